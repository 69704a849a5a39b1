//! Values that the command line sets in place of the scenario's.

use super::open::add_yaml;
use crate::scenario::diagnostic::Problem;
use crate::scenario::files::{Files, Source};
use crate::scenario::syntax::{Node, yaml};

/// A `--set NAME=VALUE` of the command line.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Override {
    pub name: String,
    pub value: String,
}

/// Replaces the values of parameters and of the frequency. Returns the overrides whose names the scenario has.
pub fn apply_overrides(
    overrides: &[Override],
    root: &mut Node,
    scenario: &Source,
    files: &Files,
    problems: &mut Vec<Problem>,
) -> Vec<Override> {
    let mut applied = Vec::new();
    for setting in overrides {
        let Some(old_value) = value_named(root, &setting.name) else { continue };
        let source = add_yaml(files, &scenario.path, format!("--set {}", setting.name), &setting.value);
        if let Some(new_value) = yaml::parse(&source, problems) {
            *old_value = new_value;
        }
        applied.push(setting.clone());
    }
    applied
}

fn value_named<'a>(root: &'a mut Node, name: &str) -> Option<&'a mut Node> {
    if name == "frequency" { root.get_mut("frequency") } else { root.get_mut("parameters")?.get_mut(name) }
}
