//! What an output says first: its verdict, its main finding, or its extreme.

use std::io;

use super::bands::in_bands;
use crate::data::notation::{readable, short};
use crate::evaluate::{Column, Finding, MarkReason, OutputResult};
use crate::numerics::yields::excused_trials;

const MOST_BANDS_ON_PAGE: usize = 24;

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
