//! A run in a few lines: for the terminal, for a pull request, and for a CI server.

use std::fmt::Write;

use serde_json::json;

use super::{Failure, Manifest, Templates};
use crate::data::notation::counted;
use crate::data::text::printable;

/// Of a scenario's tables in the terminal.
const MOST_LISTED: usize = 12;

/// A scenario's name, and its results or the first reason why it has none.
pub type Ran<'a> = (&'a str, Result<&'a Manifest, &'a str>);

/// The verdicts, then each table's peak and findings. `emphasise` may colour a verdict's word by whether it is bad.
pub fn terminal(manifest: &Manifest, emphasise: impl Fn(&str, bool) -> String) -> String {
    let mut text = String::new();
    let width = manifest.tables.iter().take(MOST_LISTED).map(|table| table.name.chars().count()).max().unwrap_or(0);
    for verdict in &manifest.verdicts {
        let word = emphasise(&format!("limit {}", verdict.word()), verdict.exceeded);
        let _ = writeln!(
            text,
            "  {:width$}  {word}, margin {}: {}",
            verdict.output,
            verdict.margin(),
            printable(&verdict.detail())
        );
    }
    for table in manifest.tables.iter().take(MOST_LISTED) {
        let peak = table.peak.as_ref().map_or(String::new(), |peak| format!(", peak {}", printable(&peak.phrase())));
        let _ = writeln!(text, "  {:width$}  {}{peak}", table.name, counted(table.rows, "row"));
        table.findings.iter().for_each(|finding| _ = writeln!(text, "  {:width$}  {}", "", printable(&finding.text)));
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
            Ok(manifest) if manifest.verdicts.is_empty() => {
                text += &markdown_row(&[&manifest.title, "", "no limits", "", &counted(manifest.tables.len(), "table")])
            }
            Ok(manifest) => text.extend(manifest.verdicts.iter().map(|verdict| {
                let word = format!("{} {}", if verdict.exceeded { "❌" } else { "✅" }, verdict.word());
                markdown_row(&[&manifest.title, &verdict.output, &word, &verdict.margin(), &verdict.detail()])
            })),
        }
    }
    text
}

/// A suite for each scenario, with a case for the run itself and one for each limit.
pub fn junit(runs: &[Ran], templates: &Templates) -> Result<String, Failure> {
    let suite = |(name, ran): &Ran| {
        let verdicts = ran.iter().flat_map(|manifest| &manifest.verdicts);
        let case = |verdict: &super::manifest::Verdict| json!({"name": verdict.output, "exceeded": verdict.exceeded, "message": printable(&format!("margin {}: {}", verdict.margin(), verdict.detail()))});
        json!({
            "name": printable(name),
            "title": ran.map_or(String::new(), |manifest| printable(&manifest.title)),
            "error": ran.err().map(printable),
            "failures": verdicts.clone().filter(|verdict| verdict.exceeded).count(),
            "cases": verdicts.map(case).collect::<Vec<_>>(),
        })
    };
    templates.render("junit.xml", json!({"suites": runs.iter().map(suite).collect::<Vec<_>>()}))
}
