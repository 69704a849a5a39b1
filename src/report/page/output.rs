//! The section that one output has in a report.

use std::io;

use serde_json::{Value, json};

use super::figure::panel_group_context;
use super::ranking::ranking_context;
use super::trials::causes_context;
use crate::data::notation::{counted, short};
use crate::data::text::printable;
use crate::data::unit::typeset;
use crate::evaluate::{Column, Finding, OutputResult, Role, Scale, Table};
use crate::report::chart::Figure;
use crate::report::file_names::{OutputFile, address};
use crate::report::manifest::{MOST_SHOWN_FINDINGS, TableEntry};
use crate::report::{csv_file, words};

/// A table of up to so many rows is shown beside its chart.
const MOST_LISTED_ROWS: usize = 16;
/// The files of further combinations lie in the folder without a link.
const MOST_LINKED_NETWORKS: usize = 12;

pub fn output_context(output: &OutputResult, entry: &TableEntry, figure: &Figure) -> io::Result<Value> {
    let causes = causes_context(output);
    let mut findings = Vec::new();
    for (located, worded) in output.findings.iter().zip(&entry.findings).take(MOST_SHOWN_FINDINGS) {
        let is_shown_as_bars = causes.is_some() && matches!(located.finding, Finding::SpreadCauses { .. });
        if !is_shown_as_bars {
            findings.push(&worded.text);
        }
    }
    let groups: Vec<Value> = figure.blocks.iter().map(|group| panel_group_context(group, &entry.title)).collect();
    let table = if entry.rows <= MOST_LISTED_ROWS { Some(table_context(&output.table)?) } else { None };
    Ok(json!({
        "name": entry.name,
        "title": entry.title,
        "subject": words::subject(output),
        "peak": entry.peak.as_ref().map(|peak| peak.phrase()),
        "findings": findings,
        "more_findings": entry.findings.len().saturating_sub(MOST_SHOWN_FINDINGS),
    "causes": causes,
        "ranking": ranking_context(output),
        "blocks": groups,
        "notes": figure.notes,
        "table": table,
        "links": links(output, entry),
    }))
}

/// The address and the label of each of the output's files.
fn links(output: &OutputResult, entry: &TableEntry) -> Vec<Value> {
    let mut links = Vec::new();
    for file in OutputFile::all_of(output) {
        let label = match file {
            OutputFile::Table => format!("CSV, {}", counted(entry.rows, "row")),
            OutputFile::Chart => "SVG".into(),
            OutputFile::NecDeck => "NEC deck".into(),
            OutputFile::Touchstone(_) if output.networks.len() == 1 => "Touchstone".into(),
            OutputFile::Touchstone(index) if index < MOST_LINKED_NETWORKS => {
                format!("Touchstone, {}", output.networks[index].combination)
            }
            OutputFile::Touchstone(_) => continue,
        };
        links.push(json!([address(&file.name(output)), label]));
    }
    links
}

/// A small table with its values rounded for reading.
fn table_context(table: &Table) -> io::Result<Value> {
    let headings: Vec<String> = csv_file::columns(table).iter().map(|column| printable(column.name)).collect();
    let mut rows = Vec::new();
    table.scan(|_, indices, values| rows.push(row_cells(table, indices, values)))?;
    Ok(json!({"headings": headings, "rows": rows}))
}

fn row_cells(table: &Table, indices: &[usize], values: &[f64]) -> Vec<String> {
    let mut cells = Vec::new();
    for (axis, &index) in table.grid.axes.iter().zip(indices) {
        for member in &axis.members {
            cells.push(member.describe(index));
        }
    }
    for (column, &value) in table.columns.iter().zip(values) {
        match &column.role {
            Role::Internal | Role::Aid(_) => {}
            Role::Choice(member) => cells.push(member.describe(value as usize)),
            _ => cells.push(number_cell(column, value)),
        }
    }
    cells
}

fn number_cell(column: &Column, value: f64) -> String {
    if column.scale == Scale::Decibel && value.is_finite() {
        // Adding 0 turns −0 into 0.
        let level = (100.0 * value).round() / 100.0 + 0.0;
        format!("{level:.2} {}", typeset(&column.unit)).replace('-', "−")
    } else if column.unit.is_empty() {
        short(value, 4)
    } else {
        column.describe(value)
    }
}
