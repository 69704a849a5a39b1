//! What the marked point leaves untold: how far the other curves of a small sweep go, and how likely a failure is.

use std::io;

use crate::data::text::listed;
use crate::evaluate::{MarkReason, OutputResult, Scale};
use crate::scenario::TRIAL;
use crate::scenario::model::ValueKind;

/// A sentence that lists more curves is harder to read than their chart.
const MOST_CURVES: usize = 5;

/// Extremes that lie so close to the marked one are not told one by one.
const ALIKE_DB: f64 = 0.1;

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
