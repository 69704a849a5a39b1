//! The pages' templates: built in, unless a house style has one of the same name.

use std::path::{Path, PathBuf};

use minijinja::value::Serde;
use minijinja::{AutoEscape, Environment, Error, ErrorKind, Value};
use serde::Serialize;

use super::drawing::escaped;
use crate::data::text::{self, printable, printable_path};
use crate::evaluate::Failure;
use crate::scenario::{Diagnostic, Location};

macro_rules! built_in {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../../templates/", $name)))),*] };
}

/// The name and the text of each built-in template.
const BUILT_IN: [(&str, &str); 9] = built_in!(
    "base.html",
    "report.html",
    "figure.html",
    "index.html",
    "diff.html",
    "junit.xml",
    "style.css",
    "refit.js",
    "explore.js"
);

/// A template that takes more steps than this is taken to loop for ever.
const MOST_STEPS: u64 = 20_000_000;

const MOST_TEMPLATE_BYTES: u64 = 16 << 20;

#[derive(Clone, Default)]
pub struct Templates {
    /// The folder of a house style.
    pub folder: Option<PathBuf>,
}

impl Templates {
    pub(super) fn render(&self, name: &str, context: impl Serialize) -> Result<String, Failure> {
        let environment = self.environment();
        let template = environment.get_template(name).map_err(|error| self.explain(&error))?;
        let rendered = template.render(Serde(context)).map_err(|error| self.explain(&error))?;
        Ok(without_empty_lines(&rendered))
    }

    fn environment(&self) -> Environment<'static> {
        let folder = self.folder.clone();
        let mut environment = Environment::new();
        environment.set_loader(move |name| template_text(folder.as_deref(), name));
        environment.set_fuel(Some(MOST_STEPS));
        environment.add_filter("code", with_code);
        environment.set_auto_escape_callback(escaping_for);
        environment
    }

    fn explain(&self, error: &Error) -> Failure {
        let error = innermost(error);
        let cause = format!("the template has an error: {}: {}", error.kind(), error.detail().unwrap_or(""));
        let hint = "templates are written in Jinja syntax; start from the built-in ones";
        let mut diagnostic = Diagnostic::unplaced(printable(&cause), hint);
        diagnostic.location = self.locate(error);
        Failure::Input(vec![diagnostic])
    }

    /// The line of the house style's template in which the error lies.
    fn locate(&self, error: &Error) -> Option<Location> {
        let folder = self.folder.as_deref()?;
        let name = error.name()?;
        let line = error.line()?;
        let Ok(Some(text)) = template_text(Some(folder), name) else { return None };
        let excerpt = printable(text.lines().nth(line.checked_sub(1)?)?);
        let path = printable_path(&folder.join(name));
        Some(Location { path, name: name.into(), line, column: 1, marked: 0..excerpt.len(), excerpt })
    }
}

/// An error in an included template is wrapped in one error for each template that includes it.
fn innermost(mut error: &Error) -> &Error {
    while let Some(inner) = std::error::Error::source(error).and_then(|inner| inner.downcast_ref()) {
        error = inner;
    }
    error
}

/// The template of that name in `folder`, or else the built-in one.
fn template_text(folder: Option<&Path>, name: &str) -> Result<Option<String>, Error> {
    if let Some(folder) = folder
        && stays_in_folder(name)
        && folder.join(name).exists()
    {
        return match text::read(&folder.join(name), MOST_TEMPLATE_BYTES) {
            Ok(text) => Ok(Some(text)),
            Err(fault) => Err(Error::new(ErrorKind::InvalidOperation, fault.cause)),
        };
    }
    for (built_in_name, text) in BUILT_IN {
        if built_in_name == name {
            // git may have checked the sources out with other line ends.
            return Ok(Some(text.replace('\r', "")));
        }
    }
    Ok(None)
}

/// Whether a path is relative, and leads neither upwards, nor to another drive, nor to a hidden file.
fn stays_in_folder(name: &str) -> bool {
    name.split(['/', '\\']).all(|part| !part.is_empty() && !part.starts_with('.') && !part.contains(':'))
}

fn escaping_for(name: &str) -> AutoEscape {
    let is_markup = [".html", ".htm", ".xml", ".svg"].iter().any(|extension| name.ends_with(extension));
    if is_markup { AutoEscape::Html } else { AutoEscape::None }
}

/// Plain text as HTML, in which what stands between backticks becomes code.
fn with_code(text: &str) -> Value {
    let has_unpaired_backtick = text.matches('`').count() % 2 == 1;
    if has_unpaired_backtick {
        return Value::from_safe_string(escaped(text));
    }
    let mut html = String::new();
    for (index, part) in text.split('`').enumerate() {
        let is_code = index % 2 == 1;
        if is_code {
            html += &format!("<code>{}</code>", escaped(part));
        } else {
            html += &escaped(part);
        }
    }
    Value::from_safe_string(html)
}

/// The lines of a template that hold only a tag leave empty lines behind.
fn without_empty_lines(text: &str) -> String {
    let mut kept = String::with_capacity(text.len());
    for line in text.lines() {
        if !line.trim().is_empty() {
            kept.push_str(line);
            kept.push('\n');
        }
    }
    kept
}
