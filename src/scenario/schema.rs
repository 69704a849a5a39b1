//! The JSON schema of a scenario, from the types that the parser reads.

use schemars::generate::SchemaSettings;
use serde_json::{Value, json};

use super::document::Document;

/// The schema as it is published.
pub fn schema() -> String {
    let mut schema = SchemaSettings::draft07().into_generator().into_root_schema_for::<Document>().to_value();
    schema["title"] = "emcouple scenario".into();
    tidy(&mut schema);
    schema["properties"]["outputs"]["type"] = "object".into();
    schema["properties"]["outputs"]["minProperties"] = 1.into();
    // Parameters do not reach into the ranges that define them and the frequency.
    let fixed_range = schema["definitions"]["RangeKeys"].clone();
    for key in ["parameters", "frequency"] {
        redirect(&mut schema["properties"][key], "#/definitions/RangeKeys", "#/definitions/FixedRange");
    }
    for section in ["terminations", "lines", "environments", "outputs"] {
        allow_parameter(&mut schema["properties"][section]["additionalProperties"]);
    }
    schema["definitions"]
        .as_object_mut()
        .into_iter()
        .flat_map(|all| all.values_mut())
        .for_each(allow_parameters_within);
    schema["definitions"]["FixedRange"] = fixed_range;
    schema["definitions"]["Parameter"] = json!({
        "description": "`$name` or `$name.member`: the value of a parameter.",
        "type": "string",
        "pattern": "^\\$[^\\s.$]+(\\.[^\\s.$]+)?$",
    });
    format!("{schema:#}\n")
}

/// The schemas directly inside one.
fn children(schema: &mut Value) -> impl Iterator<Item = (&str, &mut Value)> {
    schema.as_object_mut().into_iter().flatten().flat_map(|(keyword, value)| {
        let inner: Vec<&mut Value> = match (keyword.as_str(), value) {
            ("properties" | "definitions", Value::Object(named)) => named.values_mut().collect(),
            ("anyOf" | "allOf" | "items", Value::Array(listed)) => listed.iter_mut().collect(),
            ("items" | "additionalProperties", one @ Value::Object(_)) => vec![one],
            _ => Vec::new(),
        };
        inner.into_iter().map(move |inner| (keyword.as_str(), inner))
    })
}

/// Says what the parser does where schemars assumes serde: lists are not empty, and an optional key is not null.
fn tidy(schema: &mut Value) {
    let Some(keywords) = schema.as_object_mut() else { return };
    // With `type: $name` several alternatives can fit.
    if let Some(alternatives) = keywords.shift_remove("oneOf") {
        keywords.insert("anyOf".into(), alternatives);
    }
    if let Some(Value::String(help)) = keywords.get_mut("description") {
        *help = help.replace('\n', " ");
    }
    let is_section = keywords.contains_key("propertyNames");
    if let (Some(Value::Array(types)), false) = (keywords.get_mut("type"), is_section) {
        types.retain(|name| name != "null");
        if let [only] = &types[..] {
            keywords["type"] = only.clone();
        }
    }
    if let Some(Value::Array(alternatives)) = keywords.get_mut("anyOf") {
        alternatives.retain(|alternative| *alternative != json!({"type": "null"}));
    }
    if keywords.get("type").is_some_and(|name| name == "array") {
        keywords.entry("minItems").or_insert(1.into());
    }
    if let Some(Value::Object(tag)) = keywords.get_mut("properties").and_then(|properties| properties.get_mut("type")) {
        tag.insert("description".into(), "The kind, which decides the other keys.".into());
    }
    children(schema).for_each(|(_, child)| tidy(child));
}

fn redirect(schema: &mut Value, from: &str, to: &str) {
    if schema.get("$ref").is_some_and(|target| target == from) {
        schema["$ref"] = to.into();
    }
    children(schema).for_each(|(_, child)| redirect(child, from, to));
}

fn allow_parameters_within(schema: &mut Value) {
    for (keyword, child) in children(schema) {
        if keyword.ends_with("Of") { allow_parameters_within(child) } else { allow_parameter(child) }
    }
}

fn allow_parameter(schema: &mut Value) {
    allow_parameters_within(schema);
    let help = schema.as_object_mut().and_then(|keywords| keywords.shift_remove("description"));
    let mut alternatives = match schema.as_object() {
        Some(keywords) if keywords.len() == 1 && keywords.contains_key("anyOf") => {
            schema["anyOf"].as_array().cloned().unwrap_or_default()
        }
        _ => vec![schema.take()],
    };
    alternatives.push(json!({"$ref": "#/definitions/Parameter"}));
    *schema = Value::Object(
        help.map(|help| ("description".into(), help))
            .into_iter()
            .chain([("anyOf".into(), alternatives.into())])
            .collect(),
    );
}
