//! A run in a few lines: for the terminal, for a pull request, and for a CI server.

use serde::Serialize;
use serde_json::json;

use super::manifest::{MOST_SHOWN_FINDINGS, Manifest, Standing, TableEntry, VerdictEntry, WarningEntry};
use super::templates::Templates;
use crate::data::notation::counted;
use crate::data::text::printable;
use crate::evaluate::Failure;

/// The terminal lists no more of a scenario's tables.
const MOST_LISTED_TABLES: usize = 12;

/// A scenario's name, and its results or the first reason why it has none.
pub type ScenarioRun<'a> = (&'a str, Result<&'a Manifest, &'a str>);

fn symbol(standing: Standing) -> &'static str {
    match standing {
        Standing::Kept => "✅",
        Standing::Doubted | Standing::Undecided => "⚠️",
        Standing::ExceededBetweenRows | Standing::Exceeded => "❌",
    }
}

/// Such as ", with 2 warnings", or nothing.
fn with_warnings(verdict: &VerdictEntry) -> String {
    match verdict.warnings {
        0 => String::new(),
        count => format!(", with {}", counted(count, "warning")),
    }
}

/// Such as "margin +3.0 dB, with 1 warning: max = 1.4 V against the upper limit of 2 V". An excess between the rows
/// and a yield come first.
fn reason(verdict: &VerdictEntry) -> String {
    let mut parts =
        Vec::from_iter(verdict.hidden_excess().map(|it| format!("margin {}: {it}", verdict.least_margin())));
    parts.extend(verdict.yield_phrase());
    parts.push(format!("{}{}: {}", verdict.margin_of_rows(), with_warnings(verdict), verdict.deciding_row()));
    printable(&parts.join("; "))
}

fn warning_text(warning: &WarningEntry) -> String {
    let WarningEntry { message, hint, file, line, column } = warning;
    let place = if file.is_empty() { String::new() } else { format!("{file}:{line}:{column}: ") };
    printable(&format!("{place}{message} (hint: {hint})"))
}

/// The verdicts, then each table's peak and findings. `emphasise` may colour a verdict's words.
pub fn terminal(manifest: &Manifest, emphasise: impl Fn(&str, Standing) -> String) -> String {
    let listed = &manifest.tables[..manifest.tables.len().min(MOST_LISTED_TABLES)];
    let name_width = listed.iter().map(|table| table.name.chars().count()).max().unwrap_or(0);
    let line = |name: &str, text: &str| format!("  {name:name_width$}  {text}\n");

    let mut text = String::new();
    for verdict in &manifest.verdicts {
        let standing = verdict.standing();
        let words = emphasise(&format!("limit {}", standing.words()), standing);
        text += &line(&verdict.output, &format!("{words}, {}", reason(verdict)));
    }
    for table in listed {
        text += &line(&table.name, &rows_and_peak(table));
        let mut findings = table.findings.iter().filter(|finding| !finding.unshown);
        for finding in findings.by_ref().take(MOST_SHOWN_FINDINGS) {
            text += &line("", &printable(&finding.text));
        }
        let left_out = findings.count();
        if left_out > 0 {
            text += &line("", &format!("and {left_out} more in results.json"));
        }
    }
    if manifest.tables.len() > listed.len() {
        text += &format!("  and {} more\n", manifest.tables.len() - listed.len());
    }
    text
}

/// Such as "200 rows, peak 2.31 V at 291 MHz".
fn rows_and_peak(table: &TableEntry) -> String {
    let rows = counted(table.rows, "row");
    match (&table.lowest, &table.peak) {
        (Some(lowest), _) => format!("{rows}, lowest {}", printable(&lowest.phrase())),
        (None, Some(peak)) => format!("{rows}, peak {}", printable(&peak.phrase())),
        (None, None) => rows,
    }
}

/// Text that Markdown shows as it is: no markup, link, mention or formula.
pub fn markdown_text(text: &str) -> String {
    let mut escaped = String::new();
    for character in printable(text).chars() {
        match character {
            '<' | '>' | '&' | '@' | ':' => escaped += &format!("&#{};", u32::from(character)),
            '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '#' | '~' | '$' | '!' => escaped.extend(['\\', character]),
            _ => escaped.push(character),
        }
    }
    escaped
}

pub fn markdown_row(cells: &[&str]) -> String {
    let cells: Vec<String> = cells.iter().map(|cell| markdown_text(cell)).collect();
    format!("| {} |\n", cells.join(" | "))
}

pub fn markdown(runs: &[ScenarioRun]) -> String {
    let mut text = String::from("| Scenario | Output | Verdict | Margin | Detail |\n|---|---|---|--:|---|\n");
    for (name, result) in runs {
        match result {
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
        let standing = verdict.standing();
        let words = format!("{} {}{}", symbol(standing), standing.words(), with_warnings(verdict));
        rows += &markdown_row(&[title, &verdict.output, &words, &verdict.least_margin(), &verdict.detail()]);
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
    /// Whether the case fails. Users' templates know it by this name.
    exceeded: bool,
    message: String,
    /// The reason after words such as "limit kept".
    verdict: String,
}

fn test_suite((name, result): &ScenarioRun, is_strict: bool) -> TestSuite {
    let mut suite = TestSuite { name: printable(name), ..TestSuite::default() };
    let manifest = match result {
        Ok(manifest) => manifest,
        Err(cause) => return TestSuite { error: Some(printable(cause)), ..suite },
    };
    suite.title = printable(&manifest.title);
    for warning in &manifest.warnings {
        suite.warnings.push(format!("warning: {}", warning_text(warning)));
    }
    for verdict in &manifest.verdicts {
        let in_full = format!("limit {}, {}", verdict.standing().words(), reason(verdict));
        let fails = verdict.exceeded || (is_strict && verdict.is_doubted());
        suite.failures += usize::from(fails);
        suite.cases.push(TestCase {
            name: verdict.output.clone(),
            exceeded: fails,
            message: if verdict.is_doubted() { in_full.clone() } else { reason(verdict) },
            verdict: in_full,
        });
    }
    suite
}

/// A suite for each scenario, with a case for the run itself and one for each limit. If it `is_strict`, a doubted
/// limit fails as an exceeded one does.
pub fn junit(runs: &[ScenarioRun], is_strict: bool, templates: &Templates) -> Result<String, Failure> {
    let suites: Vec<TestSuite> = runs.iter().map(|run| test_suite(run, is_strict)).collect();
    templates.render("junit.xml", json!({"suites": suites}))
}
