//! Macros that define a type once for both the parser and the JSON schema. Doc comments become the editor's help.

use super::super::choices;
use super::{Kind, Node, Read, Reader, TextPlace};
use crate::data::quantity::starts_as_number;
use crate::data::quoted;

/// A set of keys, which may share its mapping with other sets.
pub trait Keys: Sized {
    fn names(names: &mut Vec<&'static str>);

    /// Reads every key even after one has failed, so that all errors are reported.
    fn take(node: &Node, reader: &mut Reader, missing: &mut Vec<&'static str>) -> Option<Self>;
}

/// Where a mapping and its values stand.
#[derive(Clone, Debug, Default)]
pub struct KeyPlaces {
    pub whole: TextPlace,
    values: Vec<(&'static str, TextPlace)>,
}

impl KeyPlaces {
    pub fn new(node: &Node, reader: &Reader) -> Self {
        Self { whole: reader.place(node.span), values: Vec::new() }
    }

    pub fn take<T: Read>(
        &mut self,
        key: &'static str,
        node: &Node,
        reader: &mut Reader,
        missing: &mut Vec<&'static str>,
    ) -> Option<T> {
        let Some(value) = node.get(key) else {
            return T::absent().or_else(|| {
                missing.push(key);
                None
            });
        };
        let outer = std::mem::replace(&mut reader.key, key);
        let read = reader.with(value, |value, reader| {
            self.values.push((key, reader.place(value.span)));
            T::read(value, reader)
        });
        reader.key = outer;
        read
    }

    pub fn find(&self, key: &str) -> Option<TextPlace> {
        self.values.iter().find(|value| value.0 == key).map(|value| value.1)
    }

    /// The place of a key's value, or of the mapping if it lacks the key.
    pub fn of(&self, key: &str) -> TextPlace {
        self.find(key).unwrap_or(self.whole)
    }
}

/// Reads a mapping that has the keys of `T`, the `tag` if there is one, and no others.
pub fn read_keys<T: Keys>(node: &Node, reader: &mut Reader, tag: Option<&str>) -> Option<T> {
    let mut names = Vec::with_capacity(32);
    T::names(&mut names);
    let Kind::Map(entries) = &node.kind else {
        return reader.mismatch(node, "a mapping", format!("its keys are `{}`", names.join("`, `")));
    };
    let mut missing = Vec::new();
    let read = T::take(node, reader, &mut missing);
    let mut whole = true;
    for entry in
        entries.iter().filter(|entry| !names.contains(&&*entry.key) && (tag.is_none() || &*entry.key != "type"))
    {
        let hint = choices(&entry.key, names.iter().copied());
        // A misspelt key is one error, not also a missing one.
        missing.retain(|key| !hint.starts_with(&format!("did you mean `{key}`")));
        let (cause, hint) = match (&entry.value.kind, tag) {
            (Kind::Empty, _) if starts_as_number(&entry.key) => (
                format!(
                    "{} is ambiguous: between braces, YAML takes the comma before it to end a value",
                    quoted(&entry.key)
                ),
                "use a decimal point".into(),
            ),
            (Kind::Empty, _) if entry.key.contains(':') => {
                (format!("{} lacks a space after its colon", quoted(&entry.key)), "add one".into())
            }
            (_, Some(tag)) => (format!("{} is not a key of the type `{tag}`", quoted(&entry.key)), hint),
            (_, None) => (format!("{} is not a known key", quoted(&entry.key)), hint),
        };
        whole = reader.refuse(entry.span, cause, hint).unwrap_or(false);
    }
    if !missing.is_empty() {
        let (verb, list) = (if missing.len() == 1 { "is" } else { "are" }, missing.join("`, `"));
        return reader.refuse(node.span, format!("`{list}` {verb} missing"), format!("add `{list}`"));
    }
    read.filter(|_| whole)
}

/// The index of the word that `node` spells, in any letter case.
pub fn read_keyword(node: &Node, reader: &mut Reader, words: &[&'static str]) -> Option<usize> {
    let text = node.scalar().unwrap_or_default();
    let fold = |byte: u8| if b" -".contains(&byte) { b'_' } else { byte.to_ascii_lowercase() };
    let found = words.iter().position(|word| word.bytes().map(fold).eq(text.trim().bytes().map(fold)));
    found.or_else(|| {
        reader.refuse(
            node.span,
            format!("`{}` cannot be {}", reader.key, node.described()),
            choices(&text, words.iter().copied()),
        )
    })
}

/// The index of the `type` of the mapping `node`.
pub fn read_tagged(node: &Node, reader: &mut Reader, types: &[&'static str]) -> Option<usize> {
    let Some(tag) = node.get("type") else {
        let misspelt =
            node.entries().iter().find(|entry| strsim::damerau_levenshtein(&entry.key.to_lowercase(), "type") <= 1);
        return match misspelt {
            Some(entry) => {
                reader.refuse(entry.span, format!("{} is not a known key", quoted(&entry.key)), "did you mean `type`?")
            }
            None => reader.refuse(node.span, "this needs a mapping with a `type`", choices("", types.iter().copied())),
        };
    };
    let outer = std::mem::replace(&mut reader.key, "type");
    let index = reader.with(tag, |tag, reader| read_keyword(tag, reader, types));
    reader.key = outer;
    index
}

/// A struct that is read from a mapping. The sets of keys in brackets share that mapping.
macro_rules! keys {
    (
        $(#[doc = $doc:literal])*
        pub struct $name:ident $([$($part:ident: $part_type:ty),*])? {
            $($(#[doc = $help:literal])+ $field:ident: $type:ty,)*
        }
    ) => {
        $(#[doc = $doc])*
        #[derive(Clone, schemars::JsonSchema)]
        #[schemars(deny_unknown_fields)]
        #[allow(dead_code, reason = "some keys are only checked, or read on their own")]
        pub struct $name {
            $($(#[doc = $help])+ pub $field: $type,)*
            $($(#[schemars(flatten)] pub $part: $part_type,)*)?
            #[schemars(skip)]

            pub places: $crate::scenario::syntax::KeyPlaces,
        }

        impl $crate::scenario::syntax::Keys for $name {
            fn names(names: &mut Vec<&'static str>) {
                $(names.push($crate::scenario::syntax::keys!(@name $field));)*
                $($(<$part_type>::names(names);)*)?
            }

            fn take(node: &$crate::scenario::Node, reader: &mut $crate::scenario::Reader, missing: &mut Vec<&'static str>) -> Option<Self> {
                let mut places = $crate::scenario::syntax::KeyPlaces::new(node, reader);
                $(let $field = places.take($crate::scenario::syntax::keys!(@name $field), node, reader, missing);)*
                $($(let $part = <$part_type>::take(node, reader, missing);)*)?
                Some(Self { $($field: $field?,)* $($($part: $part?,)*)? places })
            }
        }

        impl $crate::scenario::syntax::Read for $name {
            fn read(node: &$crate::scenario::Node, reader: &mut $crate::scenario::Reader) -> Option<Self> {
                $crate::scenario::syntax::read_keys(node, reader, None)
            }
        }
    };
    (@name r#where) => { "where" };
    (@name $field:ident) => { stringify!($field) };
}

/// An enum that is read from a word.
macro_rules! keywords {
    ($(#[doc = $doc:literal])* pub enum $name:ident { $($(#[doc = $help:literal])+ $variant:ident = $word:literal,)* }) => {
        $(#[doc = $doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, schemars::JsonSchema)]
        pub enum $name {
            $($(#[doc = $help])+ #[schemars(rename = $word)] $variant,)*
        }

        impl $name {
            pub const WORDS: &[&str] = &[$($word),*];

            /// As a scenario spells it.
            #[allow(dead_code, reason = "not every word is shown again")]
            pub fn word(self) -> &'static str {
                Self::WORDS[self as usize]
            }
        }

        impl $crate::scenario::syntax::Read for $name {
            fn read(node: &$crate::scenario::Node, reader: &mut $crate::scenario::Reader) -> Option<Self> {
                $crate::scenario::syntax::read_keyword(node, reader, Self::WORDS).map(|index| [$(Self::$variant),*][index])
            }
        }
    };
}

/// An enum that is read from a mapping, whose `type` says which keys it has.
macro_rules! tagged {
    ($(#[doc = $doc:literal])* pub enum $name:ident { $($(#[doc = $help:literal])+ $variant:ident($keys:ty) = $word:literal,)* }) => {
        $(#[doc = $doc])*
        #[derive(Clone, schemars::JsonSchema)]
        #[schemars(tag = "type")]
        #[allow(clippy::large_enum_variant, reason = "one is held at a time")]
        pub enum $name {
            $($(#[doc = $help])+ #[schemars(rename = $word)] $variant($keys),)*
        }

        impl $crate::scenario::syntax::Read for $name {
            fn read(node: &$crate::scenario::Node, reader: &mut $crate::scenario::Reader) -> Option<Self> {
                const TYPES: &[&str] = &[$($word),*];
                match TYPES[$crate::scenario::syntax::read_tagged(node, reader, TYPES)?] {
                    $($word => $crate::scenario::syntax::read_keys(node, reader, Some($word)).map(Self::$variant),)*
                    _ => None,
                }
            }
        }
    };
}

/// The schema of a type with a `Read` of its own: that of other types, or written out; `@shared` makes it a definition.
macro_rules! schema {
    (@shared $name:ty as $title:literal => { $($json:tt)* }) => {
        impl schemars::JsonSchema for $name {
            fn schema_name() -> std::borrow::Cow<'static, str> {
                $title.into()
            }

            fn json_schema(_: &mut schemars::SchemaGenerator) -> schemars::Schema {
                schemars::json_schema!({ $($json)* })
            }
        }
    };
    (@impl [$($generics:tt)*] $name:ty, $generator:ident => $schema:expr) => {
        impl<$($generics)*> schemars::JsonSchema for $name {
            fn schema_name() -> std::borrow::Cow<'static, str> {
                std::any::type_name::<Self>().into()
            }

            fn inline_schema() -> bool {
                true
            }

            fn json_schema($generator: &mut schemars::SchemaGenerator) -> schemars::Schema {
                $schema
            }
        }
    };
    ([$($generics:tt)*] $name:ty => { $($json:tt)* }) => {
        $crate::scenario::syntax::schema!(@impl [$($generics)*] $name, _generator => schemars::json_schema!({ $($json)* }));
    };
    ([$($generics:tt)*] $name:ty => $only:ty) => {
        $crate::scenario::syntax::schema!(@impl [$($generics)*] $name, generator => generator.subschema_for::<$only>());
    };
    ([$($generics:tt)*] $name:ty => $($choice:ty)|+) => {
        $crate::scenario::syntax::schema!(@impl [$($generics)*] $name, generator => {
            schemars::json_schema!({ "anyOf": [$(generator.subschema_for::<$choice>()),+] })
        });
    };
    ($name:ty => $($rest:tt)+) => {
        $crate::scenario::syntax::schema!([] $name => $($rest)+);
    };
}

pub(crate) use {keys, keywords, schema, tagged};
