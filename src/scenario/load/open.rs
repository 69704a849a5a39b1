//! Opens the YAML texts of a scenario, and those of the values that the command line sets in place of its own.

use std::path::Path;
use std::sync::Arc;

use crate::data::text::{self, STANDARD_INPUT};
use crate::data::{Fault, quoted};
use crate::scenario::diagnostic::Problem;
use crate::scenario::files::{Files, Source};
use crate::scenario::syntax::{Node, yaml};

pub fn open_yaml(files: &Files, path: &Path, name: String) -> Result<Arc<Source>, Fault> {
    match kept(files, path, &name).next() {
        Some(source) => Ok(source),
        None => Ok(add_yaml(files, path, name, &files.read(path, yaml::MOST_BYTES)?)),
    }
}

/// The texts of this path and name that an earlier loading has left in `files`.
pub fn kept(files: &Files, path: &Path, name: &str) -> impl Iterator<Item = Arc<Source>> + use<> {
    let mut sources = files.sources();
    sources.retain(|source| source.path == path && source.name == name);
    sources.into_iter()
}

pub fn add_yaml(files: &Files, path: &Path, name: String, text: &str) -> Arc<Source> {
    // Text copied from a web page may be indented with no-break spaces.
    let text = text.replace('\u{A0}', " ");
    kept(files, path, &name)
        .find(|source| source.text == text)
        .unwrap_or_else(|| files.add(path.to_owned(), name, text))
}

/// A warning if the text has characters that look wrongly decoded.
pub fn encoding_warning(source: &Source) -> Option<Problem> {
    let garbled = text::garbled(&source.text)?;
    let shown = quoted(&source.text[garbled.clone()]);
    let cause = format!("{shown} looks like another encoding than UTF-8, UTF-16 or Windows-1252, or a mix");
    Some(Problem::warning(source.span.moved(garbled), cause, "save the whole file as UTF-8"))
}

/// The name of the scenario in a file, which is the file's name without its extension.
pub fn scenario_name(file: &Path) -> String {
    if file == Path::new(STANDARD_INPUT) {
        return "scenario".into();
    }
    file.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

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
