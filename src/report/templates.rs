//! The pages' templates: built in, unless a house style has one of the same name.

use std::path::{Path, PathBuf};

use minijinja::value::Serde;
use minijinja::{Environment, Value};
use serde::Serialize;

use super::Failure;
use super::chart::canvas::escaped;
use crate::data::text::{self, printable};
use crate::scenario::{Diagnostic, Location};

macro_rules! built_in {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../../templates/", $name)))),*] };
}

const BUILT_IN: [(&str, &str); 8] = built_in!(
    "base.html",
    "report.html",
    "figure.html",
    "index.html",
    "diff.html",
    "junit.xml",
    "style.css",
    "explore.js"
);

/// Steps of a template, after which it is taken not to end.
const FUEL: u64 = 20_000_000;

#[derive(Clone, Default)]
pub struct Templates {
    pub folder: Option<PathBuf>,
}

fn source(folder: Option<&Path>, name: &str) -> Result<Option<String>, minijinja::Error> {
    let is_inside =
        name.split(['/', '\\']).all(|part| !part.is_empty() && !part.starts_with('.') && !part.contains(':'));
    match folder.map(|folder| folder.join(name)).filter(|path| is_inside && path.exists()) {
        Some(path) => text::read(&path, 16 << 20)
            .map(Some)
            .map_err(|fault| minijinja::Error::new(minijinja::ErrorKind::InvalidOperation, fault.cause)),
        // git may have checked the sources out with other line ends.
        None => Ok(BUILT_IN.iter().find(|template| template.0 == name).map(|template| template.1.replace('\r', ""))),
    }
}

/// Plain text in which what stands between backticks becomes code.
fn with_code(text: &str) -> Value {
    let parts: Vec<&str> = text.split('`').collect();
    let part = |(index, part): (usize, &&str)| {
        if index % 2 == 1 { format!("<code>{}</code>", escaped(part)) } else { escaped(part) }
    };
    Value::from_safe_string(if parts.len() % 2 == 1 {
        parts.iter().enumerate().map(part).collect()
    } else {
        escaped(text)
    })
}

impl Templates {
    pub(super) fn render(&self, name: &str, context: impl Serialize) -> Result<String, Failure> {
        let (mut environment, folder) = (Environment::new(), self.folder.clone());
        environment.set_loader(move |name| source(folder.as_deref(), name));
        environment.set_fuel(Some(FUEL));
        environment.add_filter("code", with_code);
        let is_markup =
            |name: &str| [".html", ".htm", ".xml", ".svg"].iter().any(|extension| name.ends_with(extension));
        environment.set_auto_escape_callback(move |name| {
            if is_markup(name) { minijinja::AutoEscape::Html } else { minijinja::AutoEscape::None }
        });
        let rendered = environment
            .get_template(name)
            .and_then(|template| template.render(Serde(context)))
            .map_err(|error| self.explain(&error))?;
        Ok(rendered.lines().filter(|line| !line.trim().is_empty()).flat_map(|line| [line, "\n"]).collect())
    }

    fn explain(&self, mut error: &minijinja::Error) -> Failure {
        while let Some(inner) = std::error::Error::source(error).and_then(|inner| inner.downcast_ref()) {
            error = inner;
        }
        let locate = || {
            let (name, line) = (error.name()?, error.line()?);
            let excerpt = printable(source(self.folder.as_deref(), name).ok()??.lines().nth(line.checked_sub(1)?)?);
            let path = printable(&self.folder.as_ref()?.join(name).to_string_lossy());
            Some(Location { path, name: name.into(), line, column: 1, marked: 0..excerpt.len(), excerpt })
        };
        let cause =
            printable(&format!("the template has an error: {}: {}", error.kind(), error.detail().unwrap_or("")));
        Failure::Input(vec![Diagnostic {
            location: locate(),
            ..Diagnostic::unplaced(cause, "templates are written in Jinja syntax; start from the built-in ones")
        }])
    }
}
