//! Macros that define a type once for both the parser and the JSON schema. Doc comments become the editor's help.
//!
//! There are many such types, so an expansion holds little more than a constant table and calls of shared functions.

/// A struct that is read from a mapping. The sets of keys in brackets share that mapping.
macro_rules! keys {
    (
        $(#[doc = $doc:literal])*
        pub struct $name:ident $([$($part:ident: $part_type:ty),*])? {
            $($(#[doc = $help:literal])+ $field:ident: $type:ty,)*
        }
    ) => {
        $(#[doc = $doc])*
        #[derive(Clone)]
        #[allow(dead_code, reason = "some keys are only checked, or read on their own")]
        pub struct $name {
            $($(#[doc = $help])+ pub $field: $type,)*
            $($(pub $part: $part_type,)*)?
            pub places: $crate::scenario::syntax::KeyPlaces,
        }

        // The block keeps these imports from the module that calls the macro.
        const _: () = {
            use $crate::scenario::syntax::{KeyPlaces, KeyRow, KeyTable, Keys, Node, Read, Reader, key_name, read_keys, schema};

            impl Keys for $name {
                const TABLE: &'static KeyTable = &KeyTable {
                    help: concat!($($doc, "\n"),*),
                    rows: &[$(KeyRow::of::<$type>(key_name(stringify!($field)), concat!($($help, "\n"),+))),*],
                    parts: &[$($(<$part_type>::TABLE),*)?],
                };

                #[inline(never)]
                fn take(node: &Node, reader: &mut Reader, missing: &mut Vec<&'static str>) -> Option<Self> {
                    let mut places = KeyPlaces::new(node, reader);
                    $(let $field = places.take(const { key_name(stringify!($field)) }, node, reader, missing);)*
                    $($(let $part = <$part_type>::take(node, reader, missing);)*)?
                    // One `match` compiles to less code than a `?` on each field, each with its own clean-up.
                    match ($($field,)* $($($part,)*)?) {
                        ($(Some($field),)* $($(Some($part),)*)?) => {
                            $($(places.include(&$part.places);)*)?
                            Some(Self { $($field,)* $($($part,)*)? places })
                        }
                        _ => None,
                    }
                }
            }

            impl Read for $name {
                fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
                    read_keys(node, reader, None)
                }
            }

            schema!(@definition $name, generator => Self::TABLE.schema(generator));
        };
    };
}

/// An enum that is read from a word.
macro_rules! keywords {
    (
        $(#[doc = $doc:literal])*
        pub enum $name:ident {
            $($(#[doc = $help:literal])+ $variant:ident = $word:literal,)*
        }
    ) => {
        $(#[doc = $doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $name {
            $($(#[doc = $help])+ $variant,)*
        }

        impl $name {
            pub const WORDS: &[&str] = &[$($word),*];

            /// As a scenario spells it.
            #[allow(dead_code, reason = "not every word is shown again")]
            pub fn word(self) -> &'static str {
                match self {
                    $(Self::$variant => $word,)*
                }
            }
        }

        const _: () = {
            use $crate::scenario::syntax::{Node, Read, Reader, keyword_choices, keywords_schema, read_explained_keyword, schema};

            const HELPS: &[&str] = &[$(concat!($($help, "\n"),+)),*];

            impl Read for $name {
                fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
                    const VARIANTS: &[$name] = &[$($name::$variant),*];
                    Some(VARIANTS[read_explained_keyword(node, reader, Self::WORDS, HELPS)?])
                }

                fn choices(_: &Reader) -> Option<String> {
                    Some(keyword_choices("", Self::WORDS, HELPS))
                }
            }

            schema!(@definition $name, _generator => {
                keywords_schema(concat!($($doc, "\n"),*), Self::WORDS, HELPS)
            });
        };
    };
}

/// An enum that is read from a mapping, whose `type` says which keys it has.
macro_rules! tagged {
    (
        $(#[doc = $doc:literal])*
        pub enum $name:ident {
            $($(#[doc = $help:literal])+ $variant:ident($keys:ty) = $word:literal,)*
        }
    ) => {
        $(#[doc = $doc])*
        #[derive(Clone)]
        #[allow(clippy::large_enum_variant, reason = "one is held at a time")]
        pub enum $name {
            $($(#[doc = $help])+ $variant($keys),)*
        }

        const _: () = {
            use $crate::scenario::syntax::{Keys, Node, Read, Reader, TypeRow, read_keys, read_tagged, schema, tagged_schema};

            impl Read for $name {
                fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
                    const READ_VARIANT: &[fn(&Node, &mut Reader) -> Option<$name>] =
                        &[$(|node, reader| read_keys(node, reader, Some($word)).map($name::$variant)),*];
                    let index = read_tagged(node, reader, &[$($word),*])?;
                    READ_VARIANT[index](node, reader)
                }
            }

            schema!(@definition $name, generator => {
                const TYPES: &[TypeRow] =
                    &[$(TypeRow { word: $word, help: concat!($($help, "\n"),+), keys: <$keys>::TABLE }),*];
                tagged_schema(concat!($($doc, "\n"),*), TYPES, generator)
            });
        };
    };
}

/// The schema of a type with a `Read` of its own. Generic parameters go in brackets before the type.
///
/// - `Type => Other` and `Type => One | Another` take it from other types.
/// - `Type => { … }` writes it out as JSON.
/// - `@impl [] Type, generator => …` computes it.
/// - `@shared Type as "Title" => { … }` writes it out once, as a definition that each use refers to.
/// - `@definition Type, generator => …` computes such a definition, named as the type is.
macro_rules! schema {
    (@definition $name:ident, $generator:ident => $schema:expr) => {
        impl schemars::JsonSchema for $name {
            fn schema_name() -> std::borrow::Cow<'static, str> {
                stringify!($name).into()
            }

            // Two types of the same name must not share a definition.
            fn schema_id() -> std::borrow::Cow<'static, str> {
                std::any::type_name::<Self>().into()
            }

            fn json_schema($generator: &mut schemars::SchemaGenerator) -> schemars::Schema {
                $schema
            }
        }
    };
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
            $crate::scenario::syntax::any_of_schema(&[$(schemars::SchemaGenerator::subschema_for::<$choice>),+], generator)
        });
    };
    ($name:ty => $($rest:tt)+) => {
        $crate::scenario::syntax::schema!([] $name => $($rest)+);
    };
}

pub(crate) use {keys, keywords, schema, tagged};
