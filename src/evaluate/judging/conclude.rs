//! Turns the values of a plan's outputs into its results.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use rayon::prelude::*;

use super::derived::companions::{waveform_of, with_curves_of};
use super::derived::difference::difference_of;
use super::derived::envelope::envelope_of;
use super::deviations::deviations;
use super::limits::numerical_error::NumericalError;
use super::peak::{Extremes, Peak, missed_peak, strongest_transmission};
use super::ranking::wire_ranking;
use super::results::{Content, LocatedFinding, OutputResult, Results, Setup};
use super::review::Review;
use super::trials::{nominal_table, study};
use crate::data::notation::counted;
use crate::data::text::printable;
use crate::evaluate::control::{Failure, RunError};
use crate::evaluate::outputs::{Finding, LoadModel};
use crate::evaluate::planning::{
    ChartPlan, Combination, DifferencePlan, EnvelopeAxes, OutputPlan, Plan, WirePaths, limit_lines, measured_curves,
};
use crate::evaluate::table::{Table, ValueStore};
use crate::scenario::{Caveat, Problem};

/// A chart shows no more patterns than this, apart from the highest.
const MOST_PATTERNS: usize = 16;
const MOST_TOUCHSTONE_FILES: usize = 1000;

/// The results, from the `values` of every output.
pub fn conclude(plan: &Plan, values: &[Arc<ValueStore>], stop: &AtomicBool) -> Result<Results, Failure> {
    let table_of = |(output, values): (&OutputPlan, &Arc<ValueStore>)| Table {
        name: output.name.clone(),
        grid: output.grid.clone(),
        columns: output.columns.clone(),
        values: values.clone(),
    };
    let tables: Vec<Table> = plan.outputs.iter().zip(values).map(table_of).collect();
    let reviews = Review::of_all(&plan.outputs, &tables, stop).map_err(|error| error.located(&plan.scenario))?;
    let reviewed = plan.outputs.par_iter().zip(reviews);
    let concluded: Vec<_> = reviewed.map(|(output, review)| conclude_output(output, review, &tables, stop)).collect();
    let mut outputs = Vec::new();
    let mut warnings = plan.warnings.clone();
    for of_output in concluded {
        let of_output = of_output.map_err(|error| error.located(&plan.scenario))?;
        outputs.extend(of_output.results);
        warnings.extend(of_output.warnings);
    }
    let warnings = plan.scenario.files.diagnose(warnings);
    Ok(Results { name: plan.name.clone(), scenario: plan.scenario.clone(), outputs, warnings })
}

struct Concluded {
    /// The output's own table, and those that derive from it.
    results: Vec<OutputResult>,
    warnings: Vec<Problem>,
}

fn conclude_output(
    output: &OutputPlan,
    review: Review,
    tables: &[Table],
    stop: &AtomicBool,
) -> Result<Concluded, RunError> {
    let table = &tables[output.index];
    let first = output.combination(0)?;
    // The title, the chart and the envelope are the same in every combination.
    let keys = first.keys.common();
    let extremes = Extremes::of(table)?;

    let title = keys.title.as_ref().map_or_else(|| output.name.clone(), |title| printable(title.0.trim()));
    let content = Content::Output { setups: setups(output), band: output.band.or(first.job.evaluator().signal_band()) };
    let mut result = OutputResult::new(title, content, table.clone(), ChartPlan::new(output, keys.chart.as_ref())?);
    result.take_extremes(&extremes);
    if !review.networks.is_empty() {
        result.strongest_transmission = strongest_transmission(&result)?;
    }
    result.bands_beyond_limit = review.bands_beyond_limit;
    result.verdict = review.verdict;
    result.doubts = review.doubts;
    result.findings = review.findings;
    result.nec_deck = review.nec_deck;
    if let Some(ranking) = wire_ranking(output, &first, &result, stop)? {
        result.findings.insert(0, Finding::WireRanking(ranking).into());
    }
    result.findings.extend(missed_peak(table)?.map(LocatedFinding::from));
    let numerical_error = NumericalError::of(output, table)?;
    result.findings.extend(numerical_error.as_ref().map(|error| error.finding().into()));
    result.waveform = waveform_of(output, &result)?;
    add_overlays(output, &mut result)?;
    if output.is_sphere {
        result.chart.wires = wires_of_patterns(output, result.peak)?;
    }
    for name in keys.chart.iter().flat_map(|chart| &chart.with).flat_map(|names| &names.0) {
        for other in tables.iter().filter(|other| other.name == name.0) {
            result.charted = with_curves_of(&result.charted, other)?;
        }
    }

    let nominal = nominal_table(output, stop)?;
    let nominal = nominal.as_ref();
    let mut derived = Vec::new();
    if let Some(cdf) = review.readings_cdf {
        let chart = ChartPlan::plain(&cdf.grid);
        derived.push(OutputResult::new(result.title.clone(), Content::ReadingsCdf, cdf, chart));
    }
    if let Some(envelope) = &keys.envelope {
        derived.push(envelope_of(&result, &EnvelopeAxes::new(envelope, output)?, output, nominal)?);
    }
    if let Some(difference) = &keys.difference {
        derived.push(difference_of(
            &result,
            &DifferencePlan::new(difference, output)?,
            output.combinations.trial_axis,
            nominal,
        )?);
    }
    derived.splice(0..0, study(output, keys, review.trial_margins_db, &mut result, nominal)?);
    let mut warnings = Caveat::worst_first(review.caveats);
    warnings.extend(numerical_error.and_then(|error| error.warning(output)));
    if review.networks.len() <= MOST_TOUCHSTONE_FILES {
        result.networks = review.networks;
    } else {
        let cause = format!(
            "`{}` writes no Touchstone files, since there would be more than {MOST_TOUCHSTONE_FILES}",
            output.name
        );
        warnings.push(Problem::warning(output.place, cause, "pick the combinations that you need with `--set`"));
    }
    warnings.extend(infinite_rows_warning(output, &first, table, &extremes)?);
    result.warning_count = output.scenario.files.diagnose([&output.warnings[..], &warnings].concat()).len();
    Ok(Concluded { results: [result].into_iter().chain(derived).collect(), warnings })
}

/// The sampled combinations. In a study their nominal cases come first, since a card draws the first that it gets.
fn setups(output: &OutputPlan) -> Vec<Setup> {
    let trials = output.combinations.trials();
    let mut all = Vec::new();
    if trials > 1 {
        let first_trials: BTreeSet<usize> = output.samples.iter().map(|number| number - number % trials).collect();
        all.extend(first_trials.into_iter().filter_map(|number| output.nominal_combination(number).ok()).map(setup));
    }
    all.extend(output.sampled().map(setup));
    all
}

fn setup(combination: Combination) -> Setup {
    Setup { line: combination.job.line().cloned(), keys: combination.keys }
}

/// Adds the measured curves with their deviations, and the lines of the limit.
fn add_overlays(output: &OutputPlan, result: &mut OutputResult) -> Result<(), RunError> {
    // Their problems were reported when the plan was made.
    result.chart.overlays = measured_curves(output, &result.chart, &mut Vec::new());
    if let Some(x) = result.chart.x {
        for measured in &result.chart.overlays {
            result
                .findings
                .extend(deviations(measured, output, &result.table, x)?.into_iter().map(LocatedFinding::from));
        }
    }
    if let Some(verdict) = &result.verdict {
        let lines = limit_lines(output, &result.chart, verdict.row)?;
        result.chart.overlays.extend(lines);
    }
    Ok(())
}

/// The wires of each pattern that a chart can show, by the pattern's number.
fn wires_of_patterns(output: &OutputPlan, peak: Option<Peak>) -> Result<BTreeMap<usize, WirePaths>, RunError> {
    let pattern_rows: usize = output.grid.axes.iter().rev().take(2).map(|axis| axis.len).product();
    let first_patterns = 0..MOST_PATTERNS.min(output.grid.rows() / pattern_rows);
    let mut wires = BTreeMap::new();
    for pattern in first_patterns.chain(peak.map(|peak| peak.row / pattern_rows)) {
        let combination = output.combination(pattern * pattern_rows / output.combination_rows())?;
        if let Some((observer, band)) = combination.job.observer().zip(output.band) {
            wires.insert(pattern, observer.line.at(band.lowest)?.geometry.paths());
        }
    }
    Ok(wires)
}

fn infinite_rows_warning(
    output: &OutputPlan,
    first: &Combination,
    table: &Table,
    extremes: &Extremes,
) -> Result<Option<Problem>, RunError> {
    let Some(row) = extremes.first_infinite_row else { return Ok(None) };
    let rows = counted(extremes.infinite_rows, "row");
    let cause = format!("`{}` is infinite in {rows}, the first at {}", output.name, table.describe(row)?);
    let hint = if first.job.load_model() == LoadModel::Nonlinear {
        "the chart has a gap there: no level that a test could have takes the loads that far"
    } else if first.job.observer().is_some() {
        "the chart has a gap there. A lossless line between fully reflecting ends has no finite response on a resonance: give it a `conductivity`"
    } else {
        "the chart has a gap there"
    };
    Ok(Some(Problem::warning(output.place, cause, hint)))
}
