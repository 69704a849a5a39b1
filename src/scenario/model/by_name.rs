//! A mapping from names of the user's choice to things of one kind, such as a line's wires.

use std::borrow::Cow;
use std::collections::BTreeMap;

use schemars::{JsonSchema, Schema, SchemaGenerator};

use crate::data::quoted;
use crate::scenario::syntax::{At, Node, Read, Reader, is_name};

/// In the order written, and never empty.
#[derive(Clone)]
pub struct ByName<T>(pub Vec<(At<String>, T)>);

/// The words with which an error shows what such a mapping looks like.
pub trait Example {
    const PLURAL: &str;
    const ENTRY: &str;
}

impl<T: Read + Example> Read for ByName<T> {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        if node.entries().is_empty() {
            let hint = format!("write it like `{}`", T::ENTRY);
            if node.is_mapping() {
                return reader.refuse(node.span, format!("there are no {} here", T::PLURAL), hint);
            }
            return reader.mismatch(node, &format!("a mapping of names to {}", T::PLURAL), hint);
        }
        // All entries are read before one of them fails, so that all their errors are told at once.
        let mut entries = Vec::new();
        for entry in node.entries() {
            let name = if is_name(&entry.key) {
                Some(At { value: entry.key.to_string(), place: entry.span.into() })
            } else {
                let cause = format!("{} is not a valid name", quoted(&entry.key));
                reader.refuse(entry.span, cause, "use letters, digits, `_` and `-`")
            };
            entries.push(name.zip(reader.read(&entry.value)));
        }
        entries.into_iter().collect::<Option<_>>().map(Self)
    }
}

impl<T: JsonSchema> JsonSchema for ByName<T> {
    fn schema_name() -> Cow<'static, str> {
        format!("{}ByName", T::schema_name()).into()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        BTreeMap::<String, T>::json_schema(generator)
    }
}
