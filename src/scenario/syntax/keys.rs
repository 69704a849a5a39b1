//! Reads mappings with fixed keys, and keywords. The macros `keys!`, `keywords!` and `tagged!` expand to calls of these.

use std::borrow::Cow;

use super::key_table::{KeyTable, first_sentence};
use super::node::{Entry, Node, NodeKind};
use super::reader::{Read, Reader};
use crate::data::quantity::starts_as_number;
use crate::data::quoted;
use crate::scenario::Problem;
use crate::scenario::diagnostic::{TextPlace, choices, nearest};

/// A set of keys, which may share its mapping with other sets.
pub trait Keys: Sized {
    const TABLE: &'static KeyTable;

    /// Reads every key even after one has failed, so that all errors are reported.
    fn take(node: &Node, reader: &mut Reader, missing: &mut Vec<&'static str>) -> Option<Self>;
}

/// Where a mapping and its values stand.
#[derive(Clone, Debug, Default)]
pub struct KeyPlaces {
    pub whole: TextPlace,
    values: Vec<ValuePlace>,
}

#[derive(Clone, Debug)]
struct ValuePlace {
    key: &'static str,
    place: TextPlace,
}

impl KeyPlaces {
    pub fn new(node: &Node, reader: &Reader) -> Self {
        Self { whole: reader.place(node.span), values: Vec::new() }
    }

    /// Reads the value of `key` in `mapping`, and notes its place. A required key that is left out is added to `missing`.
    #[inline(never)]
    pub fn take<T: Read>(
        &mut self,
        key: &'static str,
        mapping: &Node,
        reader: &mut Reader,
        missing: &mut Vec<&'static str>,
    ) -> Option<T> {
        let Some(written) = mapping.get(key) else {
            if T::WHEN_ABSENT.is_none() {
                missing.push(key);
            }
            return T::WHEN_ABSENT;
        };
        let outer_use = reader.used_at;
        let value = self.substitute(key, written, reader)?;
        let outer_key = std::mem::replace(&mut reader.key, key);
        let result = T::read(&value, reader);
        reader.key = outer_key;
        reader.used_at = outer_use;
        result
    }

    /// Replaces a `$name` as [`Reader::substitute`] does, and notes where the value stands.
    #[inline(never)]
    fn substitute<'n, 'a: 'n>(
        &mut self,
        key: &'static str,
        written: &'n Node,
        reader: &mut Reader<'a>,
    ) -> Option<Cow<'n, Node>> {
        let value = reader.substitute(written)?;
        self.values.push(ValuePlace { key, place: reader.place(value.span) });
        Some(value)
    }

    /// Adds the places of another set of keys in the same mapping.
    #[inline(never)]
    pub fn include(&mut self, part: &Self) {
        self.values.extend_from_slice(&part.values);
    }

    /// The place of a key's value; `None` if the mapping lacks the key.
    pub fn find(&self, key: &str) -> Option<TextPlace> {
        self.values.iter().find(|value| value.key == key).map(|value| value.place)
    }

    /// The place of a key's value, or of the mapping if it lacks the key.
    pub fn of(&self, key: &str) -> TextPlace {
        self.find(key).unwrap_or(self.whole)
    }

    /// Refuses the first of the `keys` that is given. The cause is its name, followed by the `fault`.
    pub fn refuse(&self, keys: &[&str], fault: &str, hint: &str) -> Result<(), Problem> {
        let given = keys.iter().find_map(|key| Some((key, self.find(key)?)));
        given.map_or(Ok(()), |(key, place)| Err(Problem::error(place, format!("`{key}` {fault}"), hint)))
    }
}

/// Reads a mapping that has the keys of `T` and no others. With a `type_word` it has the key `type` too.
pub fn read_keys<T: Keys>(node: &Node, reader: &mut Reader, type_word: Option<&str>) -> Option<T> {
    check_is_mapping(T::TABLE, node, reader)?;
    let mut missing = Vec::new();
    let keys = T::take(node, reader, &mut missing);
    check_keys(T::TABLE, node, reader, type_word, missing)?;
    keys
}

#[inline(never)]
fn check_is_mapping(table: &KeyTable, node: &Node, reader: &mut Reader) -> Option<()> {
    if !node.is_mapping() {
        return reader.mismatch(node, "a mapping", format!("its keys are `{}`", table.names().join("`, `")));
    }
    Some(())
}

/// Reports the unknown keys of a mapping, and the `missing` ones.
#[inline(never)]
fn check_keys(
    table: &KeyTable,
    mapping: &Node,
    reader: &mut Reader,
    type_word: Option<&str>,
    mut missing: Vec<&'static str>,
) -> Option<()> {
    let mut are_all_known = true;
    for entry in mapping.entries() {
        let is_type = type_word.is_some() && &*entry.key == "type";
        if is_type || table.contains(&entry.key) {
            continue;
        }
        are_all_known = false;
        let names = table.names();
        report_unknown_key(entry, &names, type_word, reader);
        // A misspelt key is one error, not also a missing one.
        let meant = nearest(&entry.key, &names);
        missing.retain(|&key| Some(key) != meant);
    }
    if !missing.is_empty() {
        let list = missing.join("`, `");
        let verb = if missing.len() == 1 { "is" } else { "are" };
        let hints: Vec<String> = missing.iter().map(|key| table.hint_to_add(key, reader)).collect();
        return reader.refuse(mapping.span, format!("`{list}` {verb} missing"), hints.join("; "));
    }
    are_all_known.then_some(())
}

fn report_unknown_key(entry: &Entry, names: &[&str], type_word: Option<&str>, reader: &mut Reader) {
    let key = quoted(&entry.key);
    let has_no_value = matches!(entry.value.kind, NodeKind::Empty);
    if has_no_value && starts_as_number(&entry.key) {
        let cause = format!("{key} is ambiguous: between braces, YAML takes the comma before it to end a value");
        reader.report(entry.span, cause, "use a decimal point".into());
    } else if has_no_value && entry.key.contains(':') {
        reader.report(entry.span, format!("{key} lacks a space after its colon"), "add one".into());
    } else {
        let cause = match type_word {
            Some(word) => format!("{key} is not a key of the type `{word}`"),
            None => format!("{key} is not a known key"),
        };
        reader.report(entry.span, cause, choices(&entry.key, names.iter().copied()));
    }
}

/// The index of the word that `node` spells, in any letter case.
pub fn read_keyword(node: &Node, reader: &mut Reader, words: &[&'static str]) -> Option<usize> {
    read_explained_keyword(node, reader, words, &[])
}

/// The index of the word that `node` spells, among words that each have a help.
#[inline(never)]
pub fn read_explained_keyword(
    node: &Node,
    reader: &mut Reader,
    words: &[&'static str],
    helps: &[&str],
) -> Option<usize> {
    let text = node.scalar().unwrap_or_default();
    let typed = text.trim();
    if let Some(index) = words.iter().position(|word| is_same_word(word, typed)) {
        return Some(index);
    }
    let cause = format!("`{}` cannot be {}", reader.key, node.described());
    let hint = reader.with_sweep_hint(node, &keyword_choices(&text, words, helps));
    reader.refuse(node.span, cause, hint)
}

/// Symbols such as `Z` say nothing by themselves, so they are offered with their `helps`.
pub fn keyword_choices(given: &str, words: &[&'static str], helps: &[&str]) -> String {
    if helps.is_empty() || !words.iter().all(|word| word.starts_with(char::is_uppercase)) {
        return choices(given, words.iter().copied());
    }
    let explained = words.iter().zip(helps).map(|(word, help)| format!("`{word}` is {}", first_sentence(help)));
    explained.collect::<Vec<_>>().join("; ")
}

/// Letter case does not count, and a space or a hyphen is as good as an underscore.
fn is_same_word(first: &str, second: &str) -> bool {
    let plain = |byte: u8| if byte == b' ' || byte == b'-' { b'_' } else { byte.to_ascii_lowercase() };
    first.bytes().map(plain).eq(second.bytes().map(plain))
}

/// The index of the `type` of the mapping `node`.
#[inline(never)]
pub fn read_tagged(node: &Node, reader: &mut Reader, types: &[&'static str]) -> Option<usize> {
    let Some(written) = node.get("type") else { return refuse_missing_type(node, reader, types) };
    let outer_key = std::mem::replace(&mut reader.key, "type");
    let index = reader.with(written, |word, reader| read_keyword(word, reader, types));
    reader.key = outer_key;
    index
}

fn refuse_missing_type(node: &Node, reader: &mut Reader, types: &[&'static str]) -> Option<usize> {
    for entry in node.entries() {
        if strsim::damerau_levenshtein(&entry.key.to_lowercase(), "type") <= 1 {
            let cause = format!("{} is not a known key", quoted(&entry.key));
            return reader.refuse(entry.span, cause, "did you mean `type`?");
        }
    }
    reader.refuse(node.span, "this needs a mapping with a `type`", choices("", types.iter().copied()))
}
