//! Builds the manifest of a scenario's results.

use std::collections::BTreeMap;
use std::io;

use super::format::{
    BoundKind, ColumnEntry, DrawingEntry, ExcessEntry, FORMAT_VERSION, FindingEntry, LimitLine, Manifest, PeakEntry,
    RowPlace, StoredNumber, TableEntry, VerdictEntry, WarningEntry, YieldEntry,
};
use crate::evaluate::{LocatedFinding, OutputResult, Overlay, OverlayKind, Peak, Results, Role, Table, joined};
use crate::report::chart::Figure;
use crate::report::csv_file;
use crate::report::file_names::{MANIFEST, OutputFile, PAGE};
use crate::report::words::{self, FindingRank};
use crate::scenario::Diagnostic;

/// A limit of one level has no ends. It is stored from minus to plus this x, since rounding the largest finite number
/// would overflow.
const FAR_END: f64 = 1e30;

impl Manifest {
    /// The `figures` are those of the outputs, in their order.
    pub(in crate::report) fn of(results: &Results, figures: &[Figure]) -> io::Result<Self> {
        let mut verdicts = Vec::new();
        let mut tables = Vec::new();
        let mut files = vec![PAGE.to_owned(), MANIFEST.to_owned()];
        for (output, figure) in results.outputs.iter().zip(figures) {
            verdicts.extend(verdict_entry(output)?);
            tables.push(table_entry(output, figure)?);
            for file in OutputFile::all_of(output) {
                files.push(file.name(output));
            }
        }
        Ok(Self {
            version: FORMAT_VERSION,
            emcouple: env!("CARGO_PKG_VERSION").into(),
            scenario: results.name.clone(),
            title: words::scenario_title(results),
            inputs: input_hashes(results),
            settings: results.scenario.settings(),
            warnings: results.warnings.iter().map(warning_entry).collect(),
            verdicts,
            tables,
            files,
        })
    }
}

/// The hash of each file that was read, by its name.
fn input_hashes(results: &Results) -> BTreeMap<String, String> {
    let mut hashes = BTreeMap::new();
    for source in results.scenario.files.sources() {
        if !source.is_override() {
            hashes.insert(source.name.clone(), source.hash.clone());
        }
    }
    hashes
}

fn warning_entry(warning: &Diagnostic) -> WarningEntry {
    let message = warning.cause.clone();
    let hint = warning.hint.clone();
    match &warning.location {
        Some(at) => WarningEntry { message, hint, file: at.name.clone(), line: at.line, column: at.column },
        None => WarningEntry { message, hint, file: String::new(), line: 0, column: 0 },
    }
}

/// `None` if the output has no limit.
fn verdict_entry(output: &OutputResult) -> io::Result<Option<VerdictEntry>> {
    let Some(verdict) = &output.verdict else { return Ok(None) };
    let judged = output.full_table();
    let column = &judged.columns[verdict.column];
    let doubts = &output.doubts;
    Ok(Some(VerdictEntry {
        output: output.table.name.clone(),
        of: column.name.clone(),
        exceeded: verdict.is_exceeded(),
        margin_db: StoredNumber(verdict.margin.decibels),
        side: if verdict.margin.is_upper { BoundKind::Upper } else { BoundKind::Lower },
        value: StoredNumber(verdict.margin.value),
        limit: StoredNumber(verdict.margin.bound),
        unit: column.unit.clone(),
        place: row_place(judged, verdict.row)?,
        rows_judged: verdict.rows_judged,
        rows_beyond: verdict.rows_beyond,
        bands: output.bands_beyond_limit.iter().map(|band| [band.lowest, band.highest].map(StoredNumber)).collect(),
        exceedance_probability: verdict.risk.map(|risk| StoredNumber(risk.probability)),
        trial_yield: verdict.r#yield.map(|outcome| YieldEntry {
            kept: outcome.kept,
            trials: outcome.trials,
            required: StoredNumber(outcome.required),
            lowest: StoredNumber(outcome.interval[0]),
            highest: StoredNumber(outcome.interval[1]),
        }),
        warnings: output.warning_count,
        between_rows: doubts.hidden_excess.as_ref().map(|excess| ExcessEntry {
            margin_db: StoredNumber(excess.margin.decibels),
            value: StoredNumber(excess.margin.value),
            limit: StoredNumber(excess.margin.bound),
            at: excess.place.clone(),
        }),
        undecided: doubts.has_unsolved_rows,
        rest: verdict.rest.map(StoredNumber),
        averaged: verdict.is_averaged,
        listed_positions: verdict.is_of_listed_positions,
        exceedance_probability_at_most: doubts.highest_risk.map(StoredNumber),
    }))
}

fn table_entry(output: &OutputResult, figure: &Figure) -> io::Result<TableEntry> {
    let table = &output.table;
    let mut columns = Vec::new();
    for column in csv_file::columns(table) {
        columns.push(ColumnEntry { name: column.name.into(), unit: column.unit.into(), scale: column.scale });
    }
    let x = x_column_name(output);
    Ok(TableEntry {
        name: table.name.clone(),
        title: words::title(output),
        file: OutputFile::Table.name(output),
        chart: OutputFile::Chart.name(output),
        rows: table.grid.rows(),
        columns,
        drawing: Some(drawing_entry(output, figure, x.as_ref())),
        x,
        peak: output.peak.map(|peak| peak_entry(table, peak)).transpose()?,
        lowest: output.lowest.map(|lowest| peak_entry(table, lowest)).transpose()?,
        findings: output.findings.iter().map(|finding| finding_entry(finding, output)).collect(),
    })
}

fn x_column_name(output: &OutputResult) -> Option<String> {
    let x = output.chart.x?;
    match output.charted.grid.axes[x.axis].members.get(x.member) {
        Some(member) => Some(member.name.clone()),
        // An axis without members has its coordinates in the table's first column.
        None => Some(output.table.columns[0].name.clone()),
    }
}

fn peak_entry(table: &Table, peak: Peak) -> io::Result<PeakEntry> {
    let column = &table.columns[peak.column];
    Ok(PeakEntry {
        of: column.name.clone(),
        value: StoredNumber(peak.value),
        unit: column.unit.clone(),
        place: row_place(table, peak.row)?,
    })
}

fn finding_entry(located: &LocatedFinding, output: &OutputResult) -> FindingEntry {
    let LocatedFinding { finding, combination, .. } = located;
    let sentence = words::finding_sentence(finding, output);
    let numbers = words::finding_numbers(finding).into_iter();
    FindingEntry {
        text: match combination {
            Some(combination) => format!("[{combination}] {sentence}"),
            None => sentence,
        },
        numbers: numbers.map(|(name, value)| (name.to_owned(), StoredNumber(value))).collect(),
        at: combination.clone(),
        unshown: words::rank(finding) == FindingRank::Unshown,
    }
}

fn row_place(table: &Table, row: usize) -> io::Result<RowPlace> {
    Ok(RowPlace { row: row + 1, at: table.describe(row)? })
}

/// How a table is drawn, for `diff`.
fn drawing_entry(output: &OutputResult, figure: &Figure, x: Option<&String>) -> DrawingEntry {
    let table = &output.table;
    let curves = || table.columns_in(&Role::Curve).map(|index| &table.columns[index]);
    let mut logarithmic = Vec::from_iter(x.filter(|_| figure.has_logarithmic_x).cloned());
    logarithmic
        .extend(curves().map(|column| column.name.clone()).filter(|name| figure.logarithmic_columns.contains(name)));
    // With `full_table: false` the limit judges rows that the folder does not have.
    let is_limit = |overlay: &&Overlay| overlay.kind == OverlayKind::Limit && output.unwritten_table.is_none();
    DrawingEntry {
        captions: curves().map(|column| (column.name.clone(), joined(&column.caption, &column.label))).collect(),
        logarithmic,
        limits: output.chart.overlays.iter().filter(is_limit).map(|overlay| limit_line(overlay, table)).collect(),
    }
}

fn limit_line(overlay: &Overlay, table: &Table) -> LimitLine {
    let grid = &table.grid;
    let members = overlay.conditions.iter().flat_map(|&(axis, _)| &grid.axes[axis].members);
    LimitLine {
        of: table.columns[overlay.column].name.clone(),
        row: 1 + overlay.conditions.iter().map(|&(axis, index)| index * grid.stride(axis)).sum::<usize>(),
        alike_in: members.map(|member| member.name.clone()).collect(),
        points: overlay.points.iter().map(|&(x, y)| [x.clamp(-FAR_END, FAR_END), y].map(StoredNumber)).collect(),
    }
}
