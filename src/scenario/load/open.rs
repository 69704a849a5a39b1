//! Opens the YAML texts of a scenario.

use std::path::Path;
use std::sync::Arc;

use crate::data::text::STANDARD_INPUT;
use crate::data::{Fault, quoted, text};
use crate::scenario::diagnostic::Problem;
use crate::scenario::files::{Files, Source};
use crate::scenario::syntax::yaml;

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
