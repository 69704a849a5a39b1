//! The limit lines and measured curves of a chart. Those that a sweep changes belong only with their own combinations.

use super::job::job;
use super::output_plan::Combination;
use super::{ChartPlan, OutputPlan, Overlay, Verdict, limit, measured};
use crate::data::notation::count;
use crate::grid::evenly_spaced;
use crate::scenario::{Problem, Scenario};

/// Of a swept limit, so many lines are drawn, and that of the verdict.
const MOST_LIMIT_LINES: usize = 16;
const MOST_MEASURED_VARIANTS: usize = 64;

/// The combinations that one of an output's keys tells apart.
struct Variants<'a> {
    output: &'a OutputPlan,
    scenario: &'a Scenario,
    /// The axes of the parameters that stand in the key.
    axes: Vec<usize>,
}

struct Variant {
    combination: Combination,
    /// Its index on each of those axes.
    conditions: Vec<(usize, usize)>,
}

impl<'a> Variants<'a> {
    fn of_key(key: &str, output: &'a OutputPlan, scenario: &'a Scenario) -> Self {
        Self { output, scenario, axes: output.combinations.axes_of(&scenario.parameters_of_key(output.index, key)) }
    }

    fn count(&self) -> usize {
        self.output.grid.restricted(&self.axes).rows()
    }

    fn read(&self, number: usize) -> Result<Variant, Vec<Problem>> {
        let indices = self.output.grid.restricted(&self.axes).indices(number);
        let first = self.output.combinations.first_with(&self.axes, &indices);
        let conditions = self.axes.iter().copied().zip(indices).collect();
        Ok(Variant { combination: self.output.combination(self.scenario, first)?, conditions })
    }
}

/// Whether every variant has the same curves, so that the sweep makes no difference to them.
fn are_alike(curves_of_each: &[Vec<Overlay>]) -> bool {
    curves_of_each.iter().all(|curves| *curves == curves_of_each[0])
}

pub(super) fn limit_lines(
    output: &OutputPlan,
    scenario: &Scenario,
    drawing: &ChartPlan,
    verdict: &Verdict,
) -> Result<Vec<Overlay>, Vec<Problem>> {
    let variants = Variants::of_key("limit", output, scenario);
    let over_frequency = output.has_frequency && drawing.x.is_some_and(|x| x.axis == output.parameter_axes());
    let mut numbers: Vec<usize> = evenly_spaced(variants.count(), MOST_LIMIT_LINES).collect();
    numbers.push(output.grid.combination(&output.grid.indices(verdict.row), &variants.axes));
    numbers.sort_unstable();
    numbers.dedup();
    let drawn: Vec<Variant> = numbers.into_iter().map(|number| variants.read(number)).collect::<Result<_, _>>()?;
    let lines = |variant: &Variant| match &job(&variant.combination.output).common().limit {
        Some(limit) => limit::overlays(limit, output, output.columns_of(&variant.combination), over_frequency),
        None => Vec::new(),
    };
    let mut lines_of_each: Vec<Vec<Overlay>> = drawn.iter().map(lines).collect();
    if are_alike(&lines_of_each) {
        return Ok(lines_of_each.swap_remove(0));
    }
    let mut all = Vec::new();
    for (variant, lines) in drawn.iter().zip(lines_of_each) {
        all.extend(lines.into_iter().map(|line| Overlay { conditions: variant.conditions.clone(), ..line }));
    }
    Ok(all)
}

/// The measured curves. What is wrong or doubtful about them is added to `problems`.
pub(super) fn measured_curves(
    output: &OutputPlan,
    scenario: &Scenario,
    drawing: &ChartPlan,
    problems: &mut Vec<Problem>,
) -> Vec<Overlay> {
    let variants = Variants::of_key("measured", output, scenario);
    let mut read = Vec::new();
    let mut curves_of_each: Vec<Vec<Overlay>> = Vec::new();
    for number in 0..variants.count().min(MOST_MEASURED_VARIANTS + 1) {
        let Ok(variant) = variants.read(number) else { continue };
        let curves = job(&variant.combination.output).common().measured.iter().flat_map(|all| &all.0);
        let overlay = |curve| measured::overlay(curve, output, drawing).map_err(|error| problems.push(error)).ok();
        curves_of_each.push(curves.filter_map(overlay).collect());
        read.push(variant);
    }
    if curves_of_each.iter().all(Vec::is_empty) {
        return Vec::new();
    } else if variants.count() > MOST_MEASURED_VARIANTS {
        let cause = format!(
            "the sweep gives {} sets of measured curves; the limit is {MOST_MEASURED_VARIANTS}",
            count(variants.count() as u64)
        );
        problems.push(Problem::error(output.place, cause, "tie each file to its parameters in a list of mappings"));
        return Vec::new();
    }
    if are_alike(&curves_of_each) {
        curves_of_each.truncate(1);
        read[0].conditions.clear();
    }
    let mut all = Vec::new();
    for (variant, overlays) in read.iter().zip(curves_of_each) {
        let curves = job(&variant.combination.output).common().measured.iter().flat_map(|all| &all.0);
        for (curve, overlay) in curves.zip(overlays) {
            let Some(overlay) = restricted(overlay, &variant.conditions, output) else { continue };
            measured::check(curve, &overlay, output, drawing, problems);
            all.push(overlay);
        }
    }
    all
}

/// The curve for only the rows that meet the `conditions`; `None` if its own `where` rules those out.
fn restricted(mut overlay: Overlay, conditions: &[(usize, usize)], output: &OutputPlan) -> Option<Overlay> {
    for &(axis, index) in conditions {
        match overlay.conditions.iter().find(|own| own.0 == axis) {
            Some(own) if own.1 != index => return None,
            Some(_) => {}
            None => overlay.conditions.push((axis, index)),
        }
        overlay.label += &format!(", {}", output.grid.axes[axis].describe(index));
    }
    Some(overlay)
}
