//! What the templates of a report and of an index are given.

use std::io;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};

use super::cards::{DrawnCard, cards};
use super::chart::canvas::escaped;
use super::chart::{Figure, PanelGroup};
use super::manifest::TableEntry;
use super::summary::MOST_SHOWN_FINDINGS;
use super::{Failure, Manifest, Templates, csv_file, words};
use crate::data::notation::{count, counted, engineering, short};
use crate::data::text::printable;
use crate::data::unit::typeset;
use crate::evaluate::{OutputResult, Results, Role, Scale, Table};

/// Ends every page, whatever its template, so that a later run knows that it may replace it.
pub const GENERATOR: &str = "<!-- Written by emcouple. The next run replaces this file. -->";

/// A table of up to so many rows is shown beside its chart.
const MOST_LISTED_ROWS: usize = 16;

/// Of a scenario's text on the page.
const MOST_TEXT_BYTES: usize = 100_000;

/// A file's name as part of a relative address.
pub fn address(name: &str) -> String {
    const RESERVED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'_').remove(b'.');
    utf8_percent_encode(name, RESERVED).to_string()
}

pub(super) fn render(templates: &Templates, name: &str, mut context: Value) -> Result<String, Failure> {
    context["emcouple"] = env!("CARGO_PKG_VERSION").into();
    Ok(templates.render(name, context)? + GENERATOR + "\n")
}

pub(super) fn report(
    results: &Results,
    manifest: &Manifest,
    figures: &[Figure],
    templates: &Templates,
) -> Result<String, Failure> {
    let outputs = results
        .outputs
        .iter()
        .zip(&manifest.tables)
        .zip(figures)
        .map(|((outcome, entry), figure)| output(outcome, entry, figure));
    let verdict = |verdict: &super::manifest::VerdictEntry| {
        json!({
            "output": verdict.output,
            "title": manifest.tables.iter().find(|table| table.name == verdict.output).map(|table| &table.title),
            "exceeded": verdict.exceeded,
            "margin": verdict.margin(),
            "value": format!("{} = {}", verdict.of, engineering(verdict.value.0, &verdict.unit, 4)),
            "limit": format!("{} {}", if verdict.side == "upper" { "≤" } else { "≥" }, engineering(verdict.limit.0, &verdict.unit, 4)),
            "at": verdict.place.at,
            "risk": verdict.risk(),
            "rows": format!("{} of {}", count(verdict.rows_beyond as u64), count(verdict.rows_judged as u64)),
        })
    };
    let card = |card: DrawnCard| {
        let svg = card.drawing.inline(card.kind);
        json!({"name": card.name, "kind": card.kind, "facts": card.facts, "shape": card.shape, "svg": svg})
    };
    let scenario = &results.scenario;
    let text = |source: &std::sync::Arc<crate::scenario::Source>| {
        let shown = &source.text[..source.text.floor_char_boundary(MOST_TEXT_BYTES)];
        // The template's empty lines are dropped, and these must stay.
        let lines: Vec<String> = shown.trim_end().lines().map(escaped).collect();
        json!({"name": printable(&source.name), "html": lines.join("\n").replace("\n\n", "&#10;\n"), "is_cut": shown.len() < source.text.len()})
    };
    let paragraphs: Vec<String> =
        scenario.description.iter().flat_map(|text| text.split("\n\n")).map(printable).collect();
    let context = json!({
        "title": manifest.title,
        "name": printable(&results.name),
        "description": paragraphs,
        "verdicts": manifest.verdicts.iter().map(verdict).collect::<Vec<_>>(),
        "warnings": manifest.warnings,
        "sketches": cards(results).into_iter().map(card).collect::<Vec<_>>(),
        "outputs": outputs.collect::<io::Result<Vec<_>>>()?,
        "column_notes": scenario.files.column_notes().iter().map(|note| [&note.file, &note.text]).collect::<Vec<_>>(),
        "assumptions": words::assumptions(results),
        "overrides": scenario.overridden.iter().map(|set| printable(&format!("{}={}", set.name, set.value))).collect::<Vec<_>>(),
        "texts": scenario.texts.iter().map(text).collect::<Vec<_>>(),
    });
    render(templates, "report.html", context)
}

pub(super) fn blocks(blocks: &[PanelGroup], title: &str) -> Vec<Value> {
    let panel = |panel: &super::chart::Panel| {
        // Between script tags, only `<` could end the data.
        let data = json!({"key": panel.key, "plot": panel.data}).to_string().replace('<', "\\u003c");
        json!({"svg": panel.svg.inline(title), "across": (900.0 / panel.svg.width).round() as u8, "data": data})
    };
    let block = |block: &PanelGroup| json!({"legend": block.legend.as_ref().map(|legend| legend.inline("Legend")), "panels": block.panels.iter().map(panel).collect::<Vec<_>>()});
    blocks.iter().map(block).collect()
}

fn output(outcome: &OutputResult, entry: &TableEntry, figure: &Figure) -> io::Result<Value> {
    let kinds = [("csv", format!("CSV, {}", counted(entry.rows, "row"))), ("svg", "SVG".into())];
    let attached = outcome.nec_deck.as_ref().map(|_| ("nec", "NEC deck".into()));
    let links: Vec<_> = kinds
        .into_iter()
        .chain(attached)
        .map(|(extension, label)| (address(&format!("{}.{extension}", entry.name)), label))
        .collect();
    Ok(json!({
        "name": entry.name,
        "title": entry.title,
        "subject": words::subject(outcome),
        "peak": entry.peak.as_ref().map(super::manifest::PeakEntry::phrase),
        "findings": entry.findings.iter().take(MOST_SHOWN_FINDINGS).map(|finding| &finding.text).collect::<Vec<_>>(),
        "more_findings": entry.findings.len().saturating_sub(MOST_SHOWN_FINDINGS),
        "blocks": blocks(&figure.blocks, &entry.title),
        "notes": figure.notes,
        "table": (entry.rows <= MOST_LISTED_ROWS).then(|| listed(&outcome.table)).transpose()?,
        "links": links,
    }))
}

/// A small table for people.
fn listed(table: &Table) -> io::Result<Value> {
    let mut rows: Vec<Vec<String>> = Vec::new();
    table.scan(|_, indices, values| {
        let of_axes = table
            .grid
            .axes
            .iter()
            .zip(indices)
            .flat_map(|(axis, &index)| axis.members.iter().map(move |member| member.describe(index)));
        let of_values = table.columns.iter().zip(values).filter_map(|(column, &value)| match &column.role {
            Role::Internal => None,
            Role::Choice(member) => Some(member.describe(value as usize)),
            _ if column.scale == Scale::Decibel && value.is_finite() => Some(
                format!("{:.2} {}", (100.0 * value).round() / 100.0 + 0.0, typeset(&column.unit)).replace('-', "−"),
            ),
            _ if column.unit.is_empty() => Some(short(value, 4)),
            _ => Some(column.describe(value)),
        });
        rows.push(of_axes.chain(of_values).collect());
    })?;
    Ok(
        json!({"headings": csv_file::headings(table).map(|heading| printable(heading.0)).collect::<Vec<_>>(), "rows": rows}),
    )
}

/// One scenario of a run.
pub struct IndexEntry<'a> {
    pub name: &'a str,
    /// `None` if it failed.
    pub manifest: Option<&'a Manifest>,
}

pub fn index_page(entries: &[IndexEntry], templates: &Templates) -> Result<String, Failure> {
    // By name, so that the page does not depend on the order of the arguments or of the shards.
    let mut entries: Vec<&IndexEntry> = entries.iter().collect();
    entries.sort_by_key(|entry| entry.name);
    let entry = |entry: &IndexEntry| {
        let worst = entry
            .manifest
            .and_then(|manifest| manifest.verdicts.iter().min_by(|a, b| a.margin_db.0.total_cmp(&b.margin_db.0)));
        json!({
            "name": printable(entry.name),
            "address": format!("{}/index.html", address(entry.name)),
            "title": entry.manifest.map(|manifest| &manifest.title),
            "outputs": entry.manifest.map(|manifest| manifest.tables.len()),
            "warnings": entry.manifest.map(|manifest| manifest.warnings.len()),
            "exceeded": worst.map(|verdict| verdict.exceeded),
            "margin": worst.map(super::manifest::VerdictEntry::margin),
        })
    };
    render(
        templates,
        "index.html",
        json!({"title": "Reports", "reports": entries.into_iter().map(entry).collect::<Vec<_>>()}),
    )
}
