//! The section that one output has in a report.

use std::io;

use serde_json::{Value, json};

use super::figure::panel_group_context;
use super::findings::ShownFindings;
use super::ranking::ranking_context;
use super::trials::causes_context;
use crate::data::notation::{counted, short};
use crate::data::text::{capitalised, printable};
use crate::data::unit::typeset;
use crate::evaluate::{Column, OutputResult, Role, Scale, Table};
use crate::report::chart::{Figure, parameter_caption};
use crate::report::file_names::{OutputFile, address};
use crate::report::manifest::TableEntry;
use crate::report::words;

/// A table of up to so many rows is shown beside its chart.
const MOST_LISTED_ROWS: usize = 16;
/// The top of the page gives so many of one output's answers.
const MOST_OPENING_ANSWERS: usize = 3;
/// The files of further combinations lie in the folder without a link.
const MOST_LINKED_NETWORKS: usize = 12;

pub fn output_context(output: &OutputResult, entry: &TableEntry, figure: &Figure) -> io::Result<Value> {
    let causes = causes_context(output);
    let ShownFindings { answers, details, solver_notes, ranking, left_out } =
        ShownFindings::of(output, causes.is_some());
    let marked = words::marked_sentence(output)?;
    let further = words::further_sentences(output)?;
    let is_off_chart = is_mark_off_chart(output, figure);
    // The rings of a pattern mark each panel's own worst direction, and not the point of the sentence.
    let is_own_ring = output.charted_point().is_some() && output.chart.views.is_empty();
    let has_ring = figure.has_ring() && is_own_ring && !is_off_chart;
    // A verdict has its own place at the top of the page, and a derived table would repeat the peak of its source.
    let opening: Vec<&String> = if !answers.is_empty() {
        answers.iter().take(MOST_OPENING_ANSWERS).collect()
    } else if output.verdict.is_none() && !output.is_derived() {
        ranking.iter().chain(&marked).take(1).chain(&further).collect()
    } else {
        Vec::new()
    };
    let more_answers = answers.len().saturating_sub(MOST_OPENING_ANSWERS);
    let groups: Vec<Value> = figure.groups.iter().map(|group| panel_group_context(group, &entry.title)).collect();
    let table = if entry.rows <= MOST_LISTED_ROWS { Some(table_context(&output.table)?) } else { None };
    Ok(json!({
        "name": entry.name,
        "title": entry.title,
        "subject": words::subject(output),
        "opening": opening,
        "answer_count": answers.len(),
        "more_answers": more_answers,
        "marked": marked,
        "further": further,
        "is_derived": output.is_derived(),
        "has_ring": has_ring,
        "is_off_chart": is_off_chart,
        "has_verdict": output.verdict.is_some(),
        "bands": words::exceeded_bands(output),
        "solver_notes": solver_notes,
        "peak": entry.peak.as_ref().map(|peak| peak.phrase()),
        "findings": answers.iter().chain(&details).collect::<Vec<_>>(),
        "more_findings": left_out,
        "causes": causes,
        "ranking": ranking_context(output),
        "blocks": groups,
        "notes": figure.notes,
        "table": table,
        "links": links(output, entry),
    }))
}

/// Whether `y_from` or `y_to` cuts off the marked point.
fn is_mark_off_chart(output: &OutputResult, figure: &Figure) -> bool {
    let Some(point) = output.charted_point() else { return false };
    let [low, high] = output.chart.y_ends;
    let is_outside = low.is_some_and(|low| point.value < low) || high.is_some_and(|high| point.value > high);
    is_outside && figure.columns_on_first_axis.contains(&point.column)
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
    let members = table.grid.axes.iter().flat_map(|axis| &axis.members);
    let mut headings: Vec<String> = members.map(|member| printable(&parameter_caption(&member.name))).collect();
    for column in table.columns.iter().filter(|column| column.role.is_written()) {
        headings.push(printable(&match &column.role {
            Role::Curve => capitalised(&column.in_words()),
            Role::Choice(member) => format!("for {}", member.name),
            _ => parameter_caption(&column.name),
        }));
    }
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
    } else if column.is_probability() {
        column.describe_in_sentence(value)
    } else if column.unit.is_empty() {
        short(value, 4)
    } else {
        column.describe(value)
    }
}
