//! What GitHub Actions reads: annotations and the step summary.

use std::path::{Component, Path, PathBuf};

use super::diagnostics::severity_word;
use crate::data::text::printable;
use crate::scenario::{Diagnostic, Location};

/// Whether `file` is the step summary, to which other commands of the step write too.
pub fn is_step_summary(file: &Path) -> bool {
    std::env::var_os("GITHUB_STEP_SUMMARY").is_some_and(|summary| file == Path::new(&summary))
}

/// The diagnostic as a workflow command, like `::error file=a.yaml,line=3,col=5::cause`.
pub fn annotation(diagnostic: &Diagnostic) -> String {
    let command = severity_word(diagnostic.severity);
    let mut message = diagnostic.cause.clone();
    let mut properties = String::new();
    match &diagnostic.location {
        // The value of a `--set` lies in no file that could be annotated.
        Some(at) if at.path.starts_with("--set ") => message = format!("{}: {message}", at.path),
        Some(at) => properties = place_properties(at),
        None => {}
    }
    format!("::{command}{properties}::{}%0Ahint: {}", escaped(&message), escaped(&diagnostic.hint))
}

/// GitHub decodes `%` escapes in a workflow command, so a percent sign of our own has to be one too.
fn escaped(text: &str) -> String {
    printable(text).replace('%', "%25")
}

fn place_properties(at: &Location) -> String {
    let path = path_in_workspace(Path::new(&at.path)).to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/");
    // A colon or a comma would end the property.
    let file = escaped(&path).replace(':', "%3A").replace(',', "%2C");
    format!(" file={file},line={},col={}", at.line, at.column)
}

/// The path as the repository spells it, since GitHub finds a file by no other. One outside it is given in full.
fn path_in_workspace(path: &Path) -> PathBuf {
    let workspace = match std::env::var_os("GITHUB_WORKSPACE") {
        Some(folder) if !folder.is_empty() => resolved(Path::new(&folder)),
        _ => resolved(Path::new(".")),
    };
    let path = resolved(path);
    path.strip_prefix(workspace).unwrap_or(&path).to_owned()
}

/// The absolute path without `.`, `..` and links. The files that a merge reads from a shard need not exist.
fn resolved(path: &Path) -> PathBuf {
    if let Ok(real) = path.canonicalize() {
        return real;
    }
    let mut resolved = Path::new(".").canonicalize().unwrap_or_default();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir => {
                resolved.pop();
            }
            other => resolved.push(other),
        }
    }
    resolved
}
