//! What an output says first: its verdict, its main finding or its extreme, and then how far its other curves go.

use std::io;

use super::in_bands;
use crate::data::notation::{readable, short};
use crate::data::text::listed;
use crate::evaluate::{Column, Finding, MarkReason, OutputResult, Scale};
use crate::numerics::yields::excused_trials;
use crate::scenario::TRIAL;
use crate::scenario::model::ValueKind;

const MOST_BANDS_ON_PAGE: usize = 24;
/// A sentence that lists more curves is harder to read than their chart.
const MOST_CURVES: usize = 5;

/// Extremes that lie so close to the marked one are not told one by one.
const ALIKE_DB: f64 = 0.1;

/// How a finding is shown.
#[derive(Clone, Copy, PartialEq)]
pub enum FindingRank {
    /// It answers the question that the output asks.
    Answer,
    Detail,
    /// It is about the solver, and not about the cable.
    SolverNote,
    /// It is about values that the output does not show, and stands only in `results.json`.
    Unshown,
}

pub fn rank(finding: &Finding) -> FindingRank {
    match finding {
        Finding::ChamberAgainstHall(factor) if !factor.is_drawn => FindingRank::Unshown,
        Finding::ChamberAgainstHall(_)
        | Finding::PositionsNeeded(_)
        | Finding::SampleAgainstLaw { .. }
        | Finding::ReadingsAgainstLaw { .. }
        | Finding::MeansInsideBand { .. }
        | Finding::MeasuredCurve { .. }
        | Finding::Equivalence(_)
        | Finding::ChanceOverTrials { .. }
        | Finding::DifferenceSpan { .. } => FindingRank::Answer,
        Finding::IndependentPositions { .. }
        | Finding::ProbeField { .. }
        | Finding::Uniformity { .. }
        | Finding::AxisUniformity { .. }
        | Finding::ElectricalLength { .. }
        | Finding::MissedPeak { .. }
        | Finding::AtBoost { .. }
        | Finding::WorstTrial { .. }
        | Finding::SpreadCauses { .. }
        | Finding::EnvelopePeak { .. }
        | Finding::WireRanking(_) => FindingRank::Detail,
        Finding::SolverError { .. } | Finding::NumericalError { .. } | Finding::SearchedTrials { .. } => {
            FindingRank::SolverNote
        }
    }
}

/// The sentence on the output's marked point; `None` if it has none, as a distribution function has not.
pub fn marked_sentence(output: &OutputResult) -> io::Result<Option<String>> {
    let Some(point) = output.marked_point() else { return Ok(None) };
    let table = output.unwritten_table.as_ref().filter(|_| output.verdict.is_some()).unwrap_or(&output.table);
    let column = &table.columns[point.column];
    let (noun, label) = noun_and_label(column, output);
    if output.is_zero_throughout {
        return Ok(Some(format!("{noun} is 0 in every row.")));
    }
    let place = match table.place_in_words(point.row)? {
        place if place.is_empty() => place,
        place => format!(" {place}"),
    };
    let value = column.describe_in_sentence(point.value);
    if point.reason == MarkReason::Lowest && column.is_loss() {
        let shortfall = readable(-10.0 * libm::log10(column.revert(point.value)), "dB");
        return Ok(Some(format!("The test misses the worst case by up to {shortfall}{label}{place}.")));
    }
    if point.reason == MarkReason::StrongestTransmission {
        return Ok(Some(format!("The strongest transmission is {value}{place}.")));
    }
    let Some(verdict) = &output.verdict else {
        let verb = if point.reason == MarkReason::Lowest { "falls to" } else { "reaches" };
        let verb = if table.grid.rows() == 1 { "is" } else { verb };
        return Ok(Some(format!("{noun} {verb} {value}{label}{place}.")));
    };
    let side = if verdict.margin.is_upper { "upper" } else { "lower" };
    let limit = format!("its {side} limit of {}", bound_in_words(column, verdict.margin.bound));
    let relation = if verdict.is_exceeded() { "goes furthest beyond" } else { "comes nearest to" };
    let excused = verdict.r#yield.map_or(0, |outcome| excused_trials(outcome.required, outcome.trials));
    let among = if excused > 0 { " That is the worst of the trials that count." } else { "" };
    Ok(Some(match table.grid.rows() {
        1 => format!("{noun} is {value}{label}{place}, against {limit}."),
        _ => format!("{noun}{label} {relation} {limit}{place}, where it is {value}.{among}"),
    }))
}

/// A bound on a probability keeps all its digits, however near it lies to never or always.
fn bound_in_words(column: &Column, bound: f64) -> String {
    if column.is_probability() {
        format!("{} %", short(100.0 * column.revert(bound), 8))
    } else {
        column.describe(bound)
    }
}

/// Such as "The limit is exceeded from 280 MHz to 310 MHz."; `None` if it is kept, or there are no frequencies.
pub fn exceeded_bands(output: &OutputResult) -> Option<String> {
    let verdict = output.verdict.as_ref().filter(|_| !output.bands_beyond_limit.is_empty())?;
    let who = if verdict.r#yield.is_some() { "Some trials exceed the limit" } else { "The limit is exceeded" };
    Some(format!("{who} {}.", in_bands(&output.bands_beyond_limit, MOST_BANDS_ON_PAGE)))
}

/// The subject of a sentence, such as "The voltage", and what follows its value, such as " (median)".
fn noun_and_label(column: &Column, output: &OutputResult) -> (String, String) {
    let quantity = column.quantity_in_words();
    if column.label.contains(&quantity) {
        return match column.label.split_once(", ") {
            Some((noun, statistic)) => (format!("The {noun}"), format!(" ({statistic})")),
            None => (format!("The {}", column.label), String::new()),
        };
    }
    let is_expectation = output.verdict.as_ref().is_some_and(|verdict| verdict.risk.is_some());
    let label = match &column.label {
        label if label.is_empty() => String::new(),
        label if is_expectation => format!(" (expected {label})"),
        label => format!(" ({label})"),
    };
    let is_symbol = !quantity.starts_with(char::is_lowercase) && !quantity.starts_with("DC");
    let noun = if is_symbol {
        quantity
    } else if quantity.contains(" over ") {
        "The ratio".into()
    } else {
        format!("The {quantity}")
    };
    (noun, label)
}

/// The sentences that follow the one on the marked point.
pub fn further_sentences(output: &OutputResult) -> io::Result<Vec<String>> {
    // The findings of a study speak for its trials.
    let has_trials = output.full_table().grid.axes.iter().any(|axis| axis.name == TRIAL && axis.len > 1);
    if has_trials || output.is_derived() {
        return Ok(Vec::new());
    }
    Ok(extremes_of_other_curves(output)?.into_iter().chain(chance_of_failure(output)?).collect())
}

/// Such as "The other case reaches 2 V (length = 1 m)."
fn extremes_of_other_curves(output: &OutputResult) -> io::Result<Option<String>> {
    let Some(point) = output.charted_point() else { return Ok(None) };
    let verbs = match point.reason {
        MarkReason::Highest => ["reaches", "reach"],
        MarkReason::Lowest => ["falls to", "fall to"],
        MarkReason::LeastMargin | MarkReason::StrongestTransmission => return Ok(None),
    };
    let is_chart_of_curves = output.chart.y.is_none() && output.chart.views.is_empty();
    let Some(x) = output.chart.x.filter(|_| is_chart_of_curves) else { return Ok(None) };
    let table = &output.table;
    let grid = &table.grid;
    let swept: Vec<usize> = (0..grid.axes.len()).filter(|&axis| axis != x.axis && grid.axes[axis].len > 1).collect();
    let curves = grid.restricted(&swept);
    let has_names = curves.axes.iter().all(|axis| !axis.members.is_empty());
    if !(2..=MOST_CURVES).contains(&curves.rows()) || !has_names || output.wire_ranking().is_some() {
        return Ok(None);
    }

    let column = &table.columns[point.column];
    let mut extremes: Vec<Option<f64>> = vec![None; curves.rows()];
    table.scan(|_, indices, values| {
        let value = values[point.column];
        let extreme = &mut extremes[grid.combination(indices, &swept)];
        if extreme.is_none_or(|earlier| column.severity_of(value) > column.severity_of(earlier)) {
            *extreme = Some(value);
        }
    })?;
    let is_alike = |&value: &f64| column.scale.decibels_of_sizes(value, point.value).abs() < ALIKE_DB;
    if column.scale != Scale::Linear && extremes.iter().flatten().all(is_alike) {
        return Ok(Some(format!("Every case comes within {ALIKE_DB} dB of that.")));
    }
    let marked_curve = grid.combination(&grid.indices(point.row), &swept);
    let mut told = Vec::new();
    for (curve, extreme) in extremes.into_iter().enumerate().filter(|&(curve, _)| curve != marked_curve) {
        let name = curves.describe_from(0, curve).join(", ");
        told.extend(extreme.map(|value| format!("{} ({name})", column.describe_in_sentence(value))));
    }
    let (noun, verb) = if told.len() == 1 { ("case", verbs[0]) } else { ("cases", verbs[1]) };
    Ok(Some(format!("The other {noun} {verb} {}.", listed(&told, "and"))))
}

/// `None` unless the output has a probability of failure beside the value that its marked point is about.
fn chance_of_failure(output: &OutputResult) -> io::Result<Option<String>> {
    let table = &output.table;
    let found = table.columns.iter().position(|column| column.origin == Some(ValueKind::FailureProbability));
    let marked_column = output.marked_point().map(|point| point.column);
    let Some(column) = found.filter(|&column| Some(column) != marked_column) else { return Ok(None) };
    let (highest, highest_row) = table.highest_in(column)?;
    let chance = table.columns[column].describe_in_sentence(highest);
    if table.grid.rows() == 1 {
        return Ok(Some(format!("The probability of failure is {chance}.")));
    }
    Ok(Some(format!("The probability of failure reaches {chance} {}.", table.place_in_words(highest_row)?)))
}
