//! A run in a few lines: for the terminal, for a pull request, and for a CI server.

use std::fmt::Write;

use serde::Serialize;
use serde_json::json;

use super::manifest::{VerdictEntry, Warning};
use super::{Failure, Manifest, Templates};
use crate::data::notation::counted;
use crate::data::text::printable;

/// Of a scenario's tables in the terminal.
const MOST_LISTED: usize = 12;
/// Of a table's findings, of which a sweep may give thousands.
pub(super) const MOST_SHOWN_FINDINGS: usize = 100;

/// A scenario's name, and its results or the first reason why it has none.
pub type Ran<'a> = (&'a str, Result<&'a Manifest, &'a str>);

/// How a verdict is to be taken.
#[derive(Clone, Copy)]
pub enum Standing {
    Kept,
    /// Any warning of the scenario may bear on the verdict.
    KeptWithWarnings,
    Exceeded,
}

impl Standing {
    fn of(verdict: &VerdictEntry, manifest: &Manifest) -> Self {
        if verdict.exceeded {
            Self::Exceeded
        } else if manifest.warnings.is_empty() {
            Self::Kept
        } else {
            Self::KeptWithWarnings
        }
    }

    fn symbol(self) -> &'static str {
        match self {
            Self::Kept => "✅",
            Self::KeptWithWarnings => "⚠️",
            Self::Exceeded => "❌",
        }
    }
}

/// Such as ", with 2 warnings", or nothing.
fn caveat(manifest: &Manifest) -> String {
    match manifest.warnings.len() {
        0 => String::new(),
        count => format!(", with {}", counted(count, "warning")),
    }
}

/// Such as "margin +3.0 dB, with 1 warning: max = 1.4 V against the upper limit of 2 V".
fn reason(verdict: &VerdictEntry, manifest: &Manifest) -> String {
    printable(&format!("margin {}{}: {}", verdict.margin(), caveat(manifest), verdict.detail()))
}

fn warning_text(warning: &Warning) -> String {
    let Warning { message, hint, file, line, column, .. } = warning;
    let place = if file.is_empty() { String::new() } else { format!("{file}:{line}:{column}: ") };
    printable(&format!("{place}{message} (hint: {hint})"))
}

/// The verdicts, then each table's peak and findings. `emphasise` may colour a verdict's words.
pub fn terminal(manifest: &Manifest, emphasise: impl Fn(&str, Standing) -> String) -> String {
    let mut text = String::new();
    let width = manifest.tables.iter().take(MOST_LISTED).map(|table| table.name.chars().count()).max().unwrap_or(0);
    for verdict in &manifest.verdicts {
        let words = emphasise(&format!("limit {}", verdict.word()), Standing::of(verdict, manifest));
        let _ = writeln!(text, "  {:width$}  {words}, {}", verdict.output, reason(verdict, manifest));
    }
    for table in manifest.tables.iter().take(MOST_LISTED) {
        let peak = table.peak.as_ref().map_or(String::new(), |peak| format!(", peak {}", printable(&peak.phrase())));
        let _ = writeln!(text, "  {:width$}  {}{peak}", table.name, counted(table.rows, "row"));
        for finding in table.findings.iter().take(MOST_SHOWN_FINDINGS) {
            let _ = writeln!(text, "  {:width$}  {}", "", printable(&finding.text));
        }
        if table.findings.len() > MOST_SHOWN_FINDINGS {
            let _ = writeln!(
                text,
                "  {:width$}  and {} more in results.json",
                "",
                table.findings.len() - MOST_SHOWN_FINDINGS
            );
        }
    }
    if manifest.tables.len() > MOST_LISTED {
        let _ = writeln!(text, "  and {} more", manifest.tables.len() - MOST_LISTED);
    }
    text
}

/// Text that Markdown shows as it is: no markup, link, mention or formula.
pub fn markdown_text(text: &str) -> String {
    let mut escaped = String::new();
    for character in printable(text).chars() {
        match character {
            '<' | '>' | '&' | '@' | ':' => _ = write!(escaped, "&#{};", u32::from(character)),
            '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '#' | '~' | '$' | '!' => escaped.extend(['\\', character]),
            _ => escaped.push(character),
        }
    }
    escaped
}

pub fn markdown_row(cells: &[&str]) -> String {
    format!("| {} |\n", cells.iter().map(|cell| markdown_text(cell)).collect::<Vec<_>>().join(" | "))
}

pub fn markdown(runs: &[Ran]) -> String {
    let mut text = String::from("| Scenario | Output | Verdict | Margin | Detail |\n|---|---|---|--:|---|\n");
    for (name, ran) in runs {
        match ran {
            Err(cause) => text += &markdown_row(&[name, "", "❌ error", "", cause]),
            Ok(manifest) => text += &markdown_rows(manifest),
        }
    }
    text
}

/// A row for each verdict, and one for each warning below them.
fn markdown_rows(manifest: &Manifest) -> String {
    let title = &manifest.title;
    let mut rows = String::new();
    if manifest.verdicts.is_empty() {
        rows += &markdown_row(&[title, "", "no limits", "", &counted(manifest.tables.len(), "table")]);
    }
    for verdict in &manifest.verdicts {
        let words = format!("{} {}{}", Standing::of(verdict, manifest).symbol(), verdict.word(), caveat(manifest));
        rows += &markdown_row(&[title, &verdict.output, &words, &verdict.margin(), &verdict.detail()]);
    }
    for warning in &manifest.warnings {
        rows += &markdown_row(&[title, "", "⚠️ warning", "", &warning_text(warning)]);
    }
    rows
}

/// What the JUnit template gets for a scenario.
#[derive(Default, Serialize)]
struct TestSuite {
    name: String,
    title: String,
    error: Option<String>,
    warnings: Vec<String>,
    failures: usize,
    cases: Vec<TestCase>,
}

/// What the JUnit template gets for a limit.
#[derive(Serialize)]
struct TestCase {
    name: String,
    exceeded: bool,
    message: String,
    /// The message after "limit kept" or "limit exceeded".
    verdict: String,
}

fn test_suite((name, ran): &Ran) -> TestSuite {
    let mut suite = TestSuite { name: printable(name), ..TestSuite::default() };
    let manifest = match ran {
        Ok(manifest) => manifest,
        Err(cause) => return TestSuite { error: Some(printable(cause)), ..suite },
    };
    suite.title = printable(&manifest.title);
    for warning in &manifest.warnings {
        suite.warnings.push(format!("warning: {}", warning_text(warning)));
    }
    for verdict in &manifest.verdicts {
        let message = reason(verdict, manifest);
        suite.failures += usize::from(verdict.exceeded);
        suite.cases.push(TestCase {
            name: verdict.output.clone(),
            exceeded: verdict.exceeded,
            verdict: format!("limit {}, {message}", verdict.word()),
            message,
        });
    }
    suite
}

/// A suite for each scenario, with a case for the run itself and one for each limit.
pub fn junit(runs: &[Ran], templates: &Templates) -> Result<String, Failure> {
    let suites: Vec<TestSuite> = runs.iter().map(test_suite).collect();
    templates.render("junit.xml", json!({"suites": suites}))
}
