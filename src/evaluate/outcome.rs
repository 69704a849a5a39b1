//! What is said of finished tables.

use std::collections::BTreeMap;
use std::sync::Arc;

use rayon::prelude::*;

use super::drawing::Wires;
use super::job::job;
use super::review::Review;
use super::sketch::Sketches;
use super::{
    ChartPlan, OutputPlan, Plan, Role, RunError, Sketch, Table, ValueStore, Verdict, drawing, envelope, measured,
    overlays,
};
use crate::data::notation::counted;
use crate::data::text::printable;
use crate::scenario::{Caveat, ColumnNote, Diagnostic, Override, Problem, Source};

/// A chart shows no more patterns than this, apart from the highest.
const MOST_PATTERNS: usize = 16;

/// Everything that a report shows.
pub struct Results {
    pub name: String,
    pub title: String,
    pub description: Option<String>,
    pub outcomes: Vec<OutputResult>,
    pub sketches: Vec<Sketch>,
    pub assumptions: Vec<String>,
    pub warnings: Vec<Diagnostic>,
    /// The scenario's own text, then those it includes.
    pub texts: Vec<Arc<Source>>,
    /// The hash of each file that was read, by its name.
    pub inputs: BTreeMap<String, String>,
    pub column_notes: Vec<ColumnNote>,
    pub overrides: Vec<Override>,
    pub settings: BTreeMap<String, String>,
}

pub struct OutputResult {
    pub title: String,
    /// What the table holds, in a line.
    pub subject: String,
    pub table: Table,
    /// The table with the curves of other outputs that share its chart.
    pub charted: Table,
    pub chart: ChartPlan,
    pub peak: Option<Peak>,
    pub verdict: Option<Verdict>,
    pub findings: Vec<Finding>,
    /// More files, by their extension.
    pub attachments: Vec<(&'static str, String)>,
}

/// The largest finite value of the columns that share the first one's axis.
#[derive(Clone, Copy)]
pub struct Peak {
    pub column: usize,
    pub row: usize,
    pub value: f64,
}

/// A sentence, and its numbers for programs.
#[derive(Clone, PartialEq)]
pub struct Finding {
    pub text: String,
    pub numbers: Vec<(&'static str, f64)>,
}

/// What a type of output adds to its table.
#[derive(Default)]
pub struct Conclusion {
    pub findings: Vec<Finding>,
    /// More tables, each with its title and subject.
    pub tables: Vec<(&'static str, String, Table)>,
    pub attachments: Vec<(&'static str, String)>,
}

/// How many rows are infinite, and the first of them.
type Infinite = Option<(usize, usize)>;

impl OutputResult {
    fn new(title: String, subject: String, table: Table, drawing: ChartPlan) -> Result<(Self, Infinite), RunError> {
        let curves: Vec<usize> = table.columns_in(&Role::Curve).collect();
        let rivals: Vec<usize> = curves
            .iter()
            .copied()
            .filter(|&column| {
                table.columns[column].has_peak && table.columns[column].caption == table.columns[curves[0]].caption
            })
            .collect();
        let scan = |rows| {
            let (mut peak, mut infinite) = (None::<Peak>, None);
            table.scan_block(rows, |row, _, values| {
                for &column in rivals.iter().filter(|&&column| values[column].is_finite()) {
                    peak = Peak::higher(peak, Peak { column, row, value: values[column] });
                }
                if curves.iter().any(|&column| values[column] == f64::INFINITY) {
                    infinite.get_or_insert((0, row)).0 += 1;
                }
            })?;
            Ok((peak, infinite))
        };
        let blocks: Vec<(Option<Peak>, Infinite)> =
            table.blocks().into_par_iter().map(scan).collect::<Result<_, RunError>>()?;
        let peak = blocks.iter().filter_map(|block| block.0).fold(None, Peak::higher);
        let infinite = blocks.iter().filter_map(|block| block.1).reduce(|all, more| (all.0 + more.0, all.1));
        let (charted, verdict, findings, attachments) = (table.clone(), None, Vec::new(), Vec::new());
        Ok((Self { title, subject, table, charted, chart: drawing, peak, verdict, findings, attachments }, infinite))
    }
}

impl Peak {
    /// Of peaks that differ only by rounding, the earlier is kept.
    fn higher(earlier: Option<Self>, later: Self) -> Option<Self> {
        earlier.filter(|earlier| earlier.value >= later.value - 1e-13 * later.value.abs()).or(Some(later))
    }
}

impl Plan {
    /// The results, from the `values` of every output.
    pub fn conclude(&self, values: &[Arc<ValueStore>]) -> Result<Results, RunError> {
        let table = |(output, values): (&OutputPlan, &Arc<ValueStore>)| Table {
            name: output.name.clone(),
            grid: output.grid.clone(),
            columns: output.columns.clone(),
            values: values.clone(),
        };
        let tables: Vec<Table> = self.outputs.iter().zip(values).map(table).collect();
        let conclude = |(output, table)| self.conclude_output(output, table, &tables);
        let concluded: Vec<Result<_, RunError>> = self.outputs.par_iter().zip(&tables).map(conclude).collect();
        let (mut outcomes, mut warnings, mut sketches) = (Vec::new(), self.warnings.clone(), Sketches::default());
        for (output, concluded) in self.outputs.iter().zip(concluded) {
            let (own, warning) = concluded?;
            outcomes.extend(own);
            warnings.extend(warning);
            output.sampled(&self.scenario).for_each(|read| sketches.add(job(&read), &output.frequencies(2)));
        }
        let (scenario, sources) = (&self.scenario, self.scenario.files.sources());
        Ok(Results {
            name: self.name.clone(),
            title: printable(scenario.title.as_deref().unwrap_or(&self.name).trim()),
            description: scenario.description.clone(),
            outcomes,
            assumptions: sketches.assumptions(),
            sketches: sketches.finish(),
            warnings: scenario.files.diagnose(warnings),
            texts: scenario.texts.clone(),
            inputs: sources
                .iter()
                .filter(|source| !source.is_override())
                .map(|source| (source.name.clone(), source.hash.clone()))
                .collect(),
            column_notes: scenario.files.column_notes(),
            overrides: scenario.overridden.clone(),
            settings: scenario.settings(),
        })
    }

    /// The output's outcome and those of the tables derived from it, and the warnings that its values call for.
    fn conclude_output(
        &self,
        output: &OutputPlan,
        table: &Table,
        all: &[Table],
    ) -> Result<(Vec<OutputResult>, Vec<Problem>), RunError> {
        let first = output.combination(&self.scenario, 0)?;
        let first = job(&first.output);
        // The keys that are taken from here are the same in every combination.
        let common = first.common();
        let Review { verdict, caveats, mut conclusion } = Review::of(output, &self.scenario, table)?;
        let mut drawing = ChartPlan::new(output, common.chart.as_ref())?;
        drawing.doubtful_above = output.doubtful_above;
        drawing.overlays = overlays::measured_curves(output, &self.scenario, &drawing, &mut Vec::new());
        for overlay in &drawing.overlays {
            let scale_in_row = |row: usize| match output.combination(&self.scenario, row / output.combination_rows()) {
                Ok(combination) => output.columns_of(&combination)[overlay.column].scale,
                Err(_) => output.columns[overlay.column].scale,
            };
            conclusion.findings.extend(measured::deviations(overlay, table, &drawing, scale_in_row)?);
        }
        if let Some(verdict) = &verdict {
            drawing.overlays.extend(overlays::limit_lines(output, &self.scenario, &drawing, verdict)?);
        }
        let title = common.title.as_ref().map_or_else(|| output.name.clone(), |title| printable(title.0.trim()));
        let (mut outcome, infinite) =
            OutputResult::new(title, common_subject(&output.subjects), table.clone(), drawing)?;
        if output.is_sphere {
            outcome.chart.wires = self.wires_of_patterns(output, outcome.peak)?;
        }
        for name in common.chart.iter().flat_map(|chart| &chart.with).flat_map(|names| &names.0) {
            for other in all.iter().filter(|other| other.name == name.0) {
                outcome.charted = drawing::joined(&outcome.charted, other)?;
            }
        }
        (outcome.findings, outcome.attachments) = (conclusion.findings, conclusion.attachments);
        outcome.verdict = verdict;

        let mut derived = Vec::new();
        for (title, subject, table) in conclusion.tables {
            let drawing = ChartPlan::plain(&table.grid);
            derived.push(OutputResult {
                peak: None,
                ..OutputResult::new(format!("{}: {}", outcome.title, title.to_lowercase()), subject, table, drawing)?.0
            });
        }
        if let Some(keys) = &common.envelope {
            derived.push(envelope_outcome(&outcome, &envelope::axes(keys, output)?)?);
        }
        let warn = |(rows, row): (usize, usize)| {
            let cause = format!(
                "`{}` is infinite in {}, the first at {}",
                output.name,
                counted(rows, "row"),
                table.describe(row)?
            );
            let hint = "the chart has a gap there. A lossless line between fully reflecting ends has no finite response on a resonance: give it a `conductivity`";
            Ok::<_, RunError>(Problem::warning(
                output.place,
                cause,
                if first.observer().is_some() { hint } else { "the chart has a gap there" },
            ))
        };
        let mut warnings = Caveat::worst_first(caveats);
        warnings.extend(infinite.map(warn).transpose()?);
        Ok(([outcome].into_iter().chain(derived).collect(), warnings))
    }

    /// The wires of each pattern that a chart can show, by the pattern's number.
    fn wires_of_patterns(&self, output: &OutputPlan, peak: Option<Peak>) -> Result<BTreeMap<usize, Wires>, RunError> {
        let pattern_rows: usize = output.grid.axes.iter().rev().take(2).map(|axis| axis.len).product();
        let first_patterns = 0..MOST_PATTERNS.min(output.grid.rows() / pattern_rows);
        let mut wires = BTreeMap::new();
        for pattern in first_patterns.chain(peak.map(|peak| peak.row / pattern_rows)) {
            let combination = output.combination(&self.scenario, pattern * pattern_rows / output.combination_rows())?;
            let observer = job(&combination.output).observer();
            wires.extend(observer.map(|it| (pattern, super::sketch::wires(it.line, output.frequencies(1)[0]))));
        }
        Ok(wires)
    }
}

fn envelope_outcome(source: &OutputResult, axes: &[Vec<usize>; 2]) -> Result<OutputResult, RunError> {
    let table = envelope::table(&source.table, axes)?;
    let over: Vec<String> = axes[0].iter().map(|&axis| format!("`{}`", source.table.grid.axes[axis].name)).collect();
    let mut drawing = ChartPlan {
        doubtful_above: source.chart.doubtful_above,
        y_scale: source.chart.y_scale,
        ..ChartPlan::plain(&table.grid)
    };
    if let Some((x, kept)) = source.chart.x.and_then(|x| Some((x, axes[1].iter().position(|&axis| axis == x.axis)?))) {
        (drawing.x, drawing.x_scale) = (Some(super::Abscissa { axis: kept, ..x }), source.chart.x_scale);
        let moved = |overlay: &super::Overlay| {
            let column = table
                .columns
                .iter()
                .position(|column| column.caption == source.table.columns[overlay.column].caption)?;
            Some(super::Overlay { column, conditions: Vec::new(), ..overlay.clone() })
        };
        drawing.overlays = source.chart.overlays.iter().filter_map(moved).collect();
    }
    let subject = format!("The largest and the smallest value over {}", over.join(" and "));
    let (mut outcome, _) = OutputResult::new(format!("{}: envelope", source.title), subject, table, drawing)?;
    if let Some(peak) = outcome.peak {
        let row = outcome.table.read(peak.row..peak.row + 1)?;
        let choice = |(column, &index): (&super::Column, &f64)| match &column.role {
            Role::Choice(member) => Some(format!("{} = {}", member.name, member.describe(index as usize))),
            _ => None,
        };
        let choices: Vec<String> =
            outcome.table.columns.iter().zip(row.iter()).skip(peak.column + 1).map_while(choice).collect();
        outcome
            .findings
            .push(Finding { text: format!("The peak comes from {}.", choices.join(", ")), numbers: Vec::new() });
    }
    Ok(outcome)
}

/// One line for subjects that a sweep may vary: the words that they share, with the others as alternatives.
fn common_subject(subjects: &[String]) -> String {
    let words: Vec<Vec<&str>> = subjects.iter().map(|subject| subject.split(' ').collect()).collect();
    let shortest = words.iter().map(Vec::len).min().unwrap_or(0);
    let lead = (0..shortest).take_while(|&index| words.iter().all(|other| other[index] == words[0][index])).count();
    let from_end = |words: &[&str], index: usize| words[words.len() - 1 - index].to_owned();
    let trail = (0..shortest - lead)
        .take_while(|&index| words.iter().all(|other| from_end(other, index) == from_end(&words[0], index)))
        .count();
    let mut middles: Vec<String> = Vec::new();
    for middle in words.iter().map(|words| words[lead..words.len() - trail].join(" ")) {
        if !middles.contains(&middle) {
            middles.push(middle);
        }
    }
    let middle = if middles.len() > 4 {
        format!("{} to {}", middles[0], middles[middles.len() - 1])
    } else {
        middles.join(" or ")
    };
    [words[0][..lead].join(" "), middle, words[0][words[0].len() - trail..].join(" ")].join(" ").trim().to_owned()
}
