//! Mappings whose `type` decides their other keys.
//!
//! `tagged!` lists the types as alternatives, of which an editor would report whichever is least wrong. With an `enum` on
//! `type` and one condition for each type, it reports a wrong type as such and checks the keys of the right one.

use serde_json::{Map, Value, json};

use super::reference;
use super::words::spellings;

const TYPE_HELP: &str = "The kind, which decides the other keys.";

/// Moves each type of the tagged `definitions` into a definition of its own, and leaves the choice between them.
pub fn select_by_type(definitions: &mut Map<String, Value>) {
    let mut variants = Map::new();
    for (name, definition) in definitions.iter_mut() {
        if let Some(types) = types_of(definition) {
            let mut selector = selector(name, &types);
            if let Some(help) = definition.get("description") {
                selector["description"] = help.clone();
            }
            *definition = selector;
            for TypeSchema { word, mut schema } in types {
                schema["properties"]["type"] = json!({"description": TYPE_HELP});
                variants.insert(variant_name(name, &word), schema);
            }
        }
    }
    definitions.append(&mut variants);
}

struct TypeSchema {
    /// The value of `type`.
    word: String,
    schema: Value,
}

/// `None` if the definition is not tagged.
fn types_of(definition: &Value) -> Option<Vec<TypeSchema>> {
    let mut types = Vec::new();
    for schema in definition["anyOf"].as_array()? {
        let word = schema["properties"]["type"]["const"].as_str()?;
        types.push(TypeSchema { word: word.to_owned(), schema: schema.clone() });
    }
    Some(types)
}

fn variant_name(name: &str, word: &str) -> String {
    format!("{name}.{word}")
}

fn selector(name: &str, types: &[TypeSchema]) -> Value {
    let mut words = Vec::new();
    let mut conditions = Vec::new();
    let mut references = Vec::new();
    for TypeSchema { word, schema } in types {
        let keys = reference(&variant_name(name, word));
        words.push(json!({"const": word, "description": schema["description"]}));
        conditions.push(condition(spellings(&[word], &format!("Expected {word}.")), keys.clone()));
        references.push(keys);
    }
    // With `type: $name`, the keys of any one type will do.
    conditions.push(condition(reference("Parameter"), json!({"anyOf": references})));
    json!({
        "type": "object",
        "properties": {"type": {"description": TYPE_HELP, "anyOf": words}},
        "required": ["type"],
        "allOf": conditions,
    })
}

fn condition(type_value: Value, keys: Value) -> Value {
    json!({"if": {"properties": {"type": type_value}, "required": ["type"]}, "then": keys})
}
