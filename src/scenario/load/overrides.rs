//! Values that the command line sets in place of the scenario's.

use std::path::Path;

use super::open::add_yaml;
use crate::data::{Fault, quoted};
use crate::scenario::diagnostic::Problem;
use crate::scenario::files::{Files, Source};
use crate::scenario::syntax::{Node, yaml};

/// The largest file with a value. It has room for as many numbers as a YAML text may hold.
const MOST_BYTES: u64 = 8 << 20;

/// A `--set NAME=VALUE` of the command line. A value `@FILE` stands for that file's text.
#[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Override {
    pub name: String,
    pub value: String,
}

impl Override {
    /// With the text of the file that it names, which a report and a shard then carry. No YAML value starts with `@`.
    fn written_out(&self, files: &Files) -> Result<Self, Fault> {
        let Some(path) = self.value.strip_prefix('@') else { return Ok(self.clone()) };
        Ok(Self { name: self.name.clone(), value: files.read(Path::new(path), MOST_BYTES)?.trim_end().into() })
    }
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
        let add_text = |text: &str| add_yaml(files, &scenario.path, format!("--set {}", setting.name), text);
        match setting.written_out(files) {
            Ok(setting) => {
                if let Some(new_value) = yaml::parse(&add_text(&setting.value), problems) {
                    *old_value = new_value;
                }
                applied.push(setting);
            }
            Err(fault) => {
                let cause = format!("{}: {}", quoted(&setting.value), fault.cause);
                let hint = "after `@` comes the path of a file with the value, from the working directory";
                problems.push(Problem::error(add_text(&setting.value).span, cause, hint));
                applied.push(setting.clone());
            }
        }
    }
    applied
}

fn value_named<'a>(root: &'a mut Node, name: &str) -> Option<&'a mut Node> {
    if name == "frequency" { root.get_mut("frequency") } else { root.get_mut("parameters")?.get_mut(name) }
}
