//! Constant tables that describe mappings and keywords, and the JSON schemas made from them.
//!
//! A derived schema would be compiled anew for each type. A table costs a few words for each key.

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde_json::{Map, Value, json};

use super::reader::{Read, Reader};

/// Gives the schema of one type, or a reference to it.
type SchemaFunction = fn(&mut SchemaGenerator) -> Schema;

/// The keys of one struct that `keys!` defines.
pub struct KeyTable {
    /// Like every help in these tables, the lines of a doc comment.
    pub help: &'static str,
    pub rows: &'static [KeyRow],
    /// The other sets of keys that share the mapping.
    pub parts: &'static [&'static KeyTable],
}

pub struct KeyRow {
    name: &'static str,
    help: &'static str,
    is_required: bool,
    schema: SchemaFunction,
    choices: fn(&Reader) -> Option<String>,
}

impl KeyRow {
    /// A key whose value is a `T`.
    pub const fn of<T: Read + JsonSchema>(name: &'static str, help: &'static str) -> Self {
        let when_absent = T::WHEN_ABSENT;
        let is_required = when_absent.is_none() || T::IS_MISSED_LATER;
        // A constant function may not drop a value of an unknown type.
        std::mem::forget(when_absent);
        // The schema of an `Option` is always written in place. To ask for it directly spares a copy of the generator's
        // large generic code.
        let schema: SchemaFunction = if is_required { SchemaGenerator::subschema_for::<T> } else { T::json_schema };
        Self { name, help, is_required, schema, choices: T::choices }
    }
}

/// One `type` of an enum that `tagged!` defines.
pub struct TypeRow {
    pub word: &'static str,
    pub help: &'static str,
    pub keys: &'static KeyTable,
}

/// The key for a field's name. A key that is a keyword of Rust, like `where`, is a field with `r#` before it.
pub const fn key_name(field: &'static str) -> &'static str {
    match field.as_bytes() {
        [b'r', b'#', ..] => field.split_at(2).1,
        _ => field,
    }
}

impl KeyTable {
    pub fn contains(&self, key: &str) -> bool {
        self.rows.iter().any(|row| row.name == key) || self.parts.iter().any(|part| part.contains(key))
    }

    /// Its own keys, then those of its parts.
    pub fn names(&self) -> Vec<&'static str> {
        self.all_rows().iter().map(|row| row.name).collect()
    }

    /// Such as "add `quantity` (the choices are …)". A key without choices is explained by its help.
    pub fn hint_to_add(&self, key: &str, reader: &Reader) -> String {
        let row = self.all_rows().into_iter().find(|row| row.name == key);
        let explained = row.map(|row| (row.choices)(reader).unwrap_or_else(|| first_sentence(row.help)));
        format!("add `{key}` ({})", explained.unwrap_or_default())
    }

    fn all_rows(&self) -> Vec<&'static KeyRow> {
        let mut rows: Vec<&KeyRow> = self.rows.iter().collect();
        for part in self.parts {
            rows.extend(part.all_rows());
        }
        rows
    }

    #[inline(never)]
    pub fn schema(&self, generator: &mut SchemaGenerator) -> Schema {
        with_help(self.mapping_schema(None, generator), self.help)
    }

    fn mapping_schema(&self, type_word: Option<&str>, generator: &mut SchemaGenerator) -> Schema {
        let mut properties = Map::new();
        let mut required = Vec::new();
        if let Some(word) = type_word {
            properties.insert("type".into(), json!({"type": "string", "const": word}));
            required.push("type");
        }
        for row in self.all_rows() {
            properties.insert(row.name.into(), with_help((row.schema)(generator), row.help).into());
            if row.is_required {
                required.push(row.name);
            }
        }
        let mut schema = json_schema!({"type": "object", "additionalProperties": false, "properties": properties});
        if !required.is_empty() {
            schema.insert("required".into(), required.into());
        }
        schema
    }
}

/// The start of a help as a part of another sentence.
pub fn first_sentence(help: &str) -> String {
    let line = help.lines().map(str::trim).collect::<Vec<_>>().join(" ");
    let sentence = line.split(". ").next().unwrap_or_default().trim_end_matches('.');
    let is_word =
        sentence.chars().nth(1).is_some_and(|second| second.is_ascii_lowercase()) || sentence.starts_with("A ");
    match sentence.split_at_checked(1) {
        Some((first, rest)) if is_word => first.to_lowercase() + rest,
        _ => sentence.into(),
    }
}

/// The schema of a choice between `words`, each with its help in `word_helps`.
#[inline(never)]
pub fn keywords_schema(help: &str, words: &[&str], word_helps: &[&str]) -> Schema {
    let mut alternatives = Vec::new();
    for (word, word_help) in words.iter().zip(word_helps) {
        alternatives.push(with_help(json_schema!({"type": "string", "const": word}), word_help));
    }
    with_help(any_of(alternatives), help)
}

/// The schema of a mapping that has one of the `types`.
#[inline(never)]
pub fn tagged_schema(help: &str, types: &[TypeRow], generator: &mut SchemaGenerator) -> Schema {
    let mut alternatives = Vec::new();
    for row in types {
        alternatives.push(with_help(row.keys.mapping_schema(Some(row.word), generator), row.help));
    }
    with_help(any_of(alternatives), help)
}

/// The schema of a value that may be of any of several types.
#[inline(never)]
pub fn any_of_schema(types: &[SchemaFunction], generator: &mut SchemaGenerator) -> Schema {
    any_of(types.iter().map(|schema_of_type| schema_of_type(generator)).collect())
}

fn any_of(alternatives: Vec<Schema>) -> Schema {
    json_schema!({"anyOf": alternatives})
}

fn with_help(mut schema: Schema, doc_comment: &str) -> Schema {
    let lines: Vec<&str> = doc_comment.lines().map(str::trim).collect();
    if !lines.is_empty() {
        schema.insert("description".into(), Value::String(lines.join(" ")));
    }
    schema
}

#[cfg(test)]
mod tests {
    use crate::scenario::files::Files;
    use crate::scenario::syntax::{Keys, Read, Reader, Text, keys, yaml};

    keys! {
        pub struct RustKeywords {
            /// A required key.
            r#yield: Text,
            /// An optional key, with help
            /// on two lines.
            r#where: Option<Text>,
        }
    }

    #[test]
    fn a_key_may_be_a_keyword_of_rust() {
        assert_eq!(RustKeywords::TABLE.names(), ["yield", "where"]);

        let files = Files::default();
        let source = files.add("s.yaml".into(), "s.yaml".into(), "{yield: high, where: here}".into());
        let node = yaml::parse(&source, &mut Vec::new()).unwrap();
        let keys = RustKeywords::read(&node, &mut Reader::without_parameters(&files)).unwrap();
        assert_eq!(keys.r#yield.0, "high");
        assert_eq!(keys.r#where.unwrap().0, "here");

        let schema = schemars::schema_for!(RustKeywords).to_value();
        assert_eq!(schema["required"], serde_json::json!(["yield"]));
        assert_eq!(schema["properties"]["where"]["description"], "An optional key, with help on two lines.");
    }
}
