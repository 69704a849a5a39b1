//! The JSON schema of a scenario, from the types that the parser reads.
//!
//! `errorMessage`, `patternErrorMessage` and `enumDescriptions` are for yaml-language-server; validators ignore them.

mod tagged;
mod words;

use schemars::generate::SchemaSettings;
use serde_json::{Value, json};

use super::document::{Document, Library};
use super::syntax::{Keys, SectionName};

/// The schema as it is published.
pub fn schema() -> String {
    let mut schema = SchemaSettings::draft07().into_generator().into_root_schema_for::<Document>().to_value();
    schema["title"] = "emcouple scenario".into();
    from_outside(&mut schema, &follow_parser);
    // An editor takes what follows a closing `---` for an empty document.
    schema["type"] = json!(["object", "null"]);
    schema["properties"]["outputs"]["type"] = "object".into();
    schema["properties"]["outputs"]["minProperties"] = 1.into();
    allow_included_files(&mut schema);
    describe_open_sets(&mut schema["definitions"]);
    if let Some(definitions) = schema["definitions"].as_object_mut() {
        tagged::select_by_type(definitions);
    }
    from_inside(&mut schema, &words::accept_any_spelling);
    allow_parameters(&mut schema);
    from_inside(&mut schema, &flatten_alternatives);
    from_inside(&mut schema, &words::put_keywords_first);
    format!("{schema:#}\n")
}

/// Says what the parser does where schemars assumes serde: lists are not empty, and an optional key is not null.
fn follow_parser(schema: &mut Value) {
    let Some(keywords) = schema.as_object_mut() else { return };
    if let Some(Value::String(help)) = keywords.get_mut("description") {
        *help = help.replace('\n', " ");
    }
    let is_section = keywords.contains_key("propertyNames");
    if !is_section && let Some(Value::Array(types)) = keywords.get_mut("type") {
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
}

/// Requires `version` and `outputs` only of a file that has a key which an included file cannot have.
fn allow_included_files(schema: &mut Value) {
    let mut signs_of_scenario = Vec::new();
    for key in Document::TABLE.names() {
        if !Library::TABLE.contains(key) {
            signs_of_scenario.push(json!({"required": [key]}));
        }
    }
    let required = schema.as_object_mut().and_then(|keywords| keywords.shift_remove("required"));
    schema["if"] = json!({"type": "object", "anyOf": signs_of_scenario});
    schema["then"] = json!({"required": required});
}

/// Gives completions to the values that are more than a closed set of keywords.
fn describe_open_sets(definitions: &mut Value) {
    definitions["Termination"]["examples"] = json!(["open", "short", "matched", "an_5uH", "an_50uH"]);
    for alternative in children(&mut definitions["Value"]) {
        let percentiles = alternative.schema;
        let Some(pattern) = percentiles["pattern"].as_str() else { continue };
        percentiles["pattern"] = words::in_any_case(pattern).into();
        percentiles["patternErrorMessage"] = "Expected a percentile, like p95.".into();
        percentiles["examples"] = json!(["p95", "max_p95"]);
    }
}

/// Lets `$name` stand for any value in the sections that parameters reach.
fn allow_parameters(schema: &mut Value) {
    // Parameters do not reach into the ranges that define them and the frequency.
    let fixed_range = schema["definitions"]["RangeKeys"].clone();
    let fix_range = |inner: &mut Value| {
        if inner["$ref"] == reference("RangeKeys")["$ref"] {
            inner["$ref"] = reference("FixedRange")["$ref"].take();
        }
    };
    for key in ["parameters", "frequency"] {
        from_outside(&mut schema["properties"][key], &fix_range);
    }
    for section in SectionName::ALL {
        allow_parameter(&mut schema["properties"][section.key()]["additionalProperties"]);
    }
    for child in children(schema) {
        if child.role == ChildRole::Definition {
            allow_parameters_within(child.schema);
        }
    }
    schema["definitions"]["FixedRange"] = fixed_range;
    schema["definitions"]["Parameter"] = json!({
        "description": "`$name` or `$name.member`: the value of a parameter.",
        "type": "string",
        "pattern": "^\\$[^\\s.$]+(\\.[^\\s.$]+)?$",
        "patternErrorMessage": "Expected a parameter, like $name or $name.member.",
    });
}

fn allow_parameters_within(schema: &mut Value) {
    for child in children(schema) {
        match child.role {
            ChildRole::InnerValue => allow_parameter(child.schema),
            ChildRole::SameValue | ChildRole::Definition => allow_parameters_within(child.schema),
        }
    }
}

fn allow_parameter(schema: &mut Value) {
    allow_parameters_within(schema);
    let mut widened = json!({});
    if let Some(help) = schema.as_object_mut().and_then(|keywords| keywords.shift_remove("description")) {
        widened["description"] = help;
    }
    widened["anyOf"] = json!([schema.take(), reference("Parameter")]);
    *schema = widened;
}

/// Makes one list of alternatives that are nested in alternatives.
fn flatten_alternatives(schema: &mut Value) {
    let Some(Value::Array(alternatives)) = schema.get_mut("anyOf") else { return };
    for alternative in std::mem::take(alternatives) {
        let has_one_keyword = alternative.as_object().is_some_and(|keywords| keywords.len() == 1);
        match (alternative["anyOf"].as_array(), alternative["allOf"].as_array()) {
            (Some(inner), _) if has_one_keyword => alternatives.extend_from_slice(inner),
            (_, Some(inner)) if has_one_keyword && inner.len() == 1 => alternatives.extend_from_slice(inner),
            _ => alternatives.push(alternative),
        }
    }
}

/// A schema directly inside another.
struct Child<'a> {
    pub role: ChildRole,
    pub schema: &'a mut Value,
}

#[derive(Clone, Copy, PartialEq)]
enum ChildRole {
    /// It describes the same value as its parent.
    SameValue,
    /// It describes an item of a list or the value of a key.
    InnerValue,
    Definition,
}

fn children(schema: &mut Value) -> Vec<Child<'_>> {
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
fn from_outside(schema: &mut Value, change: &dyn Fn(&mut Value)) {
    change(schema);
    for child in children(schema) {
        from_outside(child.schema, change);
    }
}

/// Applies `change` to everything in a schema, and then to the schema.
fn from_inside(schema: &mut Value, change: &dyn Fn(&mut Value)) {
    for child in children(schema) {
        from_inside(child.schema, change);
    }
    change(schema);
}

/// The schema that stands for the definition with this name.
fn reference(name: &str) -> Value {
    json!({"$ref": format!("#/definitions/{name}")})
}
