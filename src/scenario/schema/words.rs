//! Keywords in the schema: they complete, they may be in any letter case, and a wrong one gets a list of the right ones.
//!
//! A set of keywords becomes two alternatives. An `enum` gives the completions, and a pattern accepts the other
//! spellings. When no alternative fits, yaml-language-server reports the first, so the `enum` is put first.

use serde_json::{Value, json};

use super::reference;
use crate::data::text::listed;

/// Rewrites a schema that is a set of keywords, in any of the forms that `keywords!` and `schema!` give it.
pub fn accept_any_spelling(schema: &mut Value) {
    if schema["type"] == "boolean" {
        let message = "Expected true or false.";
        let spellings = spellings(&["true", "yes", "on", "false", "no", "off"], message);
        replace_keeping_help(schema, json!({"anyOf": [{"type": "boolean", "errorMessage": message}, spellings]}));
    } else if let Some(listed) = as_enum(schema) {
        let words = strings(&listed["enum"]);
        let spellings = spellings(&words, &expected(&words));
        replace_keeping_help(schema, json!({"anyOf": [listed, spellings]}));
    }
}

/// Puts keywords before the other alternatives of a schema, and names those others in the keywords' message.
pub fn put_keywords_first(schema: &mut Value) {
    let Some(Value::Array(alternatives)) = schema.get_mut("anyOf") else { return };
    alternatives.sort_by_key(|alternative| alternative.get("enum").is_none());
    let mut choices = Vec::new();
    for alternative in alternatives.iter() {
        choices.extend(strings(&alternative["enum"]));
        choices.extend(strings(&alternative["examples"]));
    }
    if alternatives.contains(&reference("Quantity")) {
        choices.push("a number with its unit");
    }
    let message = expected(&choices);
    if let Some(keywords) = alternatives.first_mut().filter(|first| first.get("enum").is_some()) {
        keywords["errorMessage"] = message.into();
    }
}

/// The schema of `words` in every spelling that `read_keyword` takes.
pub fn spellings(words: &[&str], message: &str) -> Value {
    let mut patterns = Vec::new();
    for word in words {
        let mut pattern = String::new();
        for character in word.chars() {
            match character {
                '_' | '-' | ' ' => pattern.push_str("[-_ ]"),
                _ if r"^$\.*+?()[]{}|/".contains(character) => pattern.extend(['\\', character]),
                _ => pattern.push(character),
            }
        }
        patterns.push(pattern);
    }
    let pattern = in_any_case(&format!("^({})$", patterns.join("|")));
    json!({"type": "string", "pattern": pattern, "patternErrorMessage": message})
}

/// Writes each letter of a pattern as a class of both its cases, since JSON Schema has no flag for that.
/// The pattern must have no letters in its own classes and escapes.
pub fn in_any_case(pattern: &str) -> String {
    let mut widened = String::new();
    for character in pattern.chars() {
        if character.is_ascii_alphabetic() {
            widened.extend(['[', character.to_ascii_uppercase(), character.to_ascii_lowercase(), ']']);
        } else {
            widened.push(character);
        }
    }
    widened
}

/// The keywords of `schema` as an `enum` with the help for each; `None` if it is no set of keywords.
fn as_enum(schema: &Value) -> Option<Value> {
    if let Some(words) = schema["enum"].as_array() {
        return words.iter().all(Value::is_string).then(|| json!({"enum": words}));
    }
    let mut words = Vec::new();
    let mut helps = Vec::new();
    for alternative in schema["anyOf"].as_array()? {
        words.push(alternative["const"].as_str()?);
        helps.push(alternative["description"].as_str().unwrap_or_default());
    }
    Some(json!({"enum": words, "enumDescriptions": helps}))
}

fn replace_keeping_help(schema: &mut Value, mut replacement: Value) {
    if let Some(help) = schema.get("description") {
        replacement["description"] = help.clone();
    }
    *schema = replacement;
}

fn strings(list: &Value) -> Vec<&str> {
    list.as_array().into_iter().flatten().filter_map(Value::as_str).collect()
}

fn expected(choices: &[&str]) -> String {
    format!("Expected {}.", listed(choices, "or"))
}
