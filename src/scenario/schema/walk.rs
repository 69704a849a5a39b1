//! Ways through a JSON schema.

use serde_json::{Value, json};

/// A schema directly inside another.
pub struct Child<'a> {
    pub role: ChildRole,
    pub schema: &'a mut Value,
}

#[derive(Clone, Copy, PartialEq)]
pub enum ChildRole {
    /// It describes the same value as its parent.
    SameValue,
    /// It describes an item of a list or the value of a key.
    InnerValue,
    Definition,
}

pub fn children(schema: &mut Value) -> Vec<Child<'_>> {
    let mut children = Vec::new();
    for (keyword, value) in schema.as_object_mut().into_iter().flatten() {
        let role = match keyword.as_str() {
            "anyOf" | "allOf" => ChildRole::SameValue,
            "properties" | "items" | "additionalProperties" => ChildRole::InnerValue,
            "definitions" => ChildRole::Definition,
            _ => continue,
        };
        let inner: Vec<&mut Value> = match (keyword.as_str(), value) {
            ("properties" | "definitions", Value::Object(named)) => named.values_mut().collect(),
            (_, Value::Array(listed)) => listed.iter_mut().collect(),
            (_, one @ Value::Object(_)) => vec![one],
            _ => Vec::new(),
        };
        children.extend(inner.into_iter().map(|schema| Child { role, schema }));
    }
    children
}

/// Applies `change` to a schema, and then to everything in the result.
pub fn from_outside(schema: &mut Value, change: &dyn Fn(&mut Value)) {
    change(schema);
    for child in children(schema) {
        from_outside(child.schema, change);
    }
}

/// Applies `change` to everything in a schema, and then to the schema.
pub fn from_inside(schema: &mut Value, change: &dyn Fn(&mut Value)) {
    for child in children(schema) {
        from_inside(child.schema, change);
    }
    change(schema);
}

/// The schema that stands for the definition with this name.
pub fn reference(name: &str) -> Value {
    json!({"$ref": format!("#/definitions/{name}")})
}
