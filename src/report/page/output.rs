//! The section that one output has in a report.

use std::io;

use serde_json::{Value, json};

use super::panel_group_context;
use super::trials::causes_context;
use crate::data::notation::{counted, readable, short};
use crate::data::text::{capitalised, printable};
use crate::data::unit::typeset;
use crate::evaluate::{Column, Finding, LocatedFinding, OutputResult, RankedWire, Role, Scale, Table, WireRanking};
use crate::report::chart::{Figure, parameter_caption};
use crate::report::file_names::{OutputFile, address};
use crate::report::manifest::{MOST_SHOWN_FINDINGS, TableEntry};
use crate::report::words::{self, FindingRank, margin_in_words};

/// A table of up to so many rows is shown beside its chart.
const MOST_LISTED_ROWS: usize = 16;
/// The top of the page gives so many of one output's answers.
const MOST_OPENING_ANSWERS: usize = 3;
/// The files of further combinations lie in the folder without a link.
const MOST_LINKED_NETWORKS: usize = 12;

/// A longer ranking shows its first wires, and folds the others away.
const MOST_UNFOLDED_WIRES: usize = 16;
const WIRES_BEFORE_FOLD: usize = 10;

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

/// The sentences of an output's findings, by where the page shows them.
#[derive(Default)]
struct ShownFindings {
    answers: Vec<String>,
    details: Vec<String>,
    solver_notes: Vec<String>,
    /// The ranking of the wires, for the top of the page. The output's own section has it as a table.
    ranking: Option<String>,
    /// How many more there are than a page shows.
    left_out: usize,
}

impl ShownFindings {
    fn of(output: &OutputResult, has_bars_of_causes: bool) -> Self {
        let mut shown = Self::default();
        let mut to_show =
            output.findings.iter().filter(|located| words::rank(&located.finding) != FindingRank::Unshown);
        for located in to_show.by_ref().take(MOST_SHOWN_FINDINGS) {
            let text = text_on_page(located, output);
            match (&located.finding, words::rank(&located.finding)) {
                (Finding::WireRanking(_), _) => shown.ranking = Some(text),
                (Finding::SpreadCauses { .. }, _) if has_bars_of_causes => {}
                (Finding::ChamberAgainstHall(_), FindingRank::Answer) => shown.answers.insert(0, text),
                (_, FindingRank::Answer) => shown.answers.push(text),
                (_, FindingRank::Detail) => shown.details.push(text),
                (_, FindingRank::SolverNote) => shown.solver_notes.push(text),
                (_, FindingRank::Unshown) => {}
            }
        }
        shown.left_out = to_show.count();
        shown
    }
}

/// Such as "For length = 1 m: The probes give a median E₀ of 20 V/m."
fn text_on_page(located: &LocatedFinding, output: &OutputResult) -> String {
    let sentence = words::finding_sentence(&located.finding, output);
    match &located.combination {
        Some(combination) => format!("For {combination}: {sentence}"),
        None => sentence,
    }
}

/// The table that ranks an output's wires; `None` if it has no ranking.
fn ranking_context(output: &OutputResult) -> Option<Value> {
    let ranking = output.wire_ranking()?;
    let wires = &ranking.wires;
    let mut rows = Vec::new();
    for (index, wire) in wires.iter().enumerate() {
        rows.push(wire_context(index + 1, wire, ranking));
    }
    let shown = if wires.len() <= MOST_UNFOLDED_WIRES { wires.len() } else { WIRES_BEFORE_FOLD };
    let has_margin_beside_peak = |wire: &RankedWire| wire.margin.as_ref().is_some_and(|it| it.at != wire.peak.at);
    Some(json!({
        "column": ranking.label,
        "is_lowest": ranking.is_lowest,
        "has_places": wires.iter().any(|wire| !wire.peak.at.is_empty()),
        "has_margins": wires.iter().any(|wire| wire.margin.is_some()),
        "has_margin_places": wires.iter().any(has_margin_beside_peak),
        "shown": rows[..shown],
        "folded": rows[shown..],
        "folded_beyond_limit": wires[shown..].iter().filter(|wire| wire.is_beyond_limit()).count(),
    }))
}

fn wire_context(rank: usize, wire: &RankedWire, ranking: &WireRanking) -> Value {
    json!({
        "rank": rank,
        "name": wire.name,
        "peak": readable(wire.peak.value, &ranking.unit),
        "at": wire.peak.at,
        "margin": wire.margin.as_ref().map(|margin| margin_in_words(margin.value)),
        "margin_at": wire.margin.as_ref().map(|margin| &margin.at),
        "exceeded": wire.is_beyond_limit(),
    })
}
