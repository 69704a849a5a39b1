//! The limit lines and measured curves of a chart. Those that a sweep changes belong only with their own combinations.

use super::chart::{ChartPlan, Overlay, OverlayKind};
use super::limit::{Judge, LimitSide};
use super::measured;
use super::output_plan::{Combination, OutputPlan};
use crate::data::notation::count;
use crate::data::quantity::Amount;
use crate::evaluate::table::Column;
use crate::grid::evenly_spaced;
use crate::scenario::Problem;
use crate::scenario::model::Bound;

/// Of a swept limit, so many lines are drawn, and that of the verdict.
const MOST_LIMIT_LINES: usize = 16;
const MOST_MEASURED_VARIANTS: usize = 64;

/// The combinations that one of an output's keys tells apart.
struct KeyVariants<'a> {
    output: &'a OutputPlan,
    /// The axes of the parameters that stand in the key.
    axes: Vec<usize>,
}

struct KeyVariant {
    combination: Combination,
    /// Its index on each of those axes.
    conditions: Vec<(usize, usize)>,
}

impl<'a> KeyVariants<'a> {
    fn of_key(key: &str, output: &'a OutputPlan) -> Self {
        Self { output, axes: output.combinations.axes_of(&output.scenario.parameters_of_key(output.index, key)) }
    }

    fn count(&self) -> usize {
        self.output.grid.restricted(&self.axes).rows()
    }

    fn read(&self, number: usize) -> Result<KeyVariant, Vec<Problem>> {
        let indices = self.output.grid.restricted(&self.axes).indices(number);
        let first = self.output.combinations.first_with(&self.axes, &indices);
        let conditions = self.axes.iter().copied().zip(indices).collect();
        Ok(KeyVariant { combination: self.output.combination(first)?, conditions })
    }
}

/// Whether every variant has the same curves, so that the sweep makes no difference to them.
fn are_alike(curves_of_each: &[Vec<Overlay>]) -> bool {
    curves_of_each.iter().all(|curves| *curves == curves_of_each[0])
}

pub fn limit_lines(output: &OutputPlan, chart: &ChartPlan, verdict_row: usize) -> Result<Vec<Overlay>, Vec<Problem>> {
    let variants = KeyVariants::of_key("limit", output);
    let over_frequency = output.band.is_some() && chart.x.is_some_and(|x| x.axis == output.parameter_axes());
    let mut numbers: Vec<usize> = evenly_spaced(variants.count(), MOST_LIMIT_LINES).collect();
    numbers.push(output.grid.combination(&output.grid.indices(verdict_row), &variants.axes));
    numbers.sort_unstable();
    numbers.dedup();
    let drawn: Vec<KeyVariant> = numbers.into_iter().map(|number| variants.read(number)).collect::<Result<_, _>>()?;
    let lines = |variant: &KeyVariant| match Judge::of(output, &variant.combination) {
        Some(judge) => judge.sides().filter_map(|side| limit_line(side, &judge, output, over_frequency)).collect(),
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

fn limit_line(side: LimitSide, judge: &Judge, output: &OutputPlan, over_frequency: bool) -> Option<Overlay> {
    let level = match side.bound.value {
        Bound::Constant(_) => side.in_column(judge.column, None),
        Bound::Mask(_) if over_frequency => None,
        // Over another axis than the frequency, a mask is drawn at its strictest.
        Bound::Mask(_) => {
            let levels = output.frequencies(1000).into_iter().filter_map(|it| side.in_column(judge.column, Some(it)));
            Some(levels.reduce(if side.is_upper { f64::min } else { f64::max })?)
        }
    };
    Some(Overlay {
        kind: OverlayKind::Limit,
        label: match (if side.is_upper { "upper" } else { "lower" }, &judge.column.label) {
            (side, label) if label.is_empty() => format!("{side} limit"),
            (side, label) => format!("{side} limit ({label})"),
        },
        column: judge.column_index,
        conditions: Vec::new(),
        points: level.map_or_else(|| mask_points(side, judge.column), |it| vec![(f64::MIN, it), (f64::MAX, it)]),
    })
}

/// A mask's corners, with points between them: what is straight on logarithmic axes is curved on others.
fn mask_points(side: LimitSide, column: &Column) -> Vec<(f64, f64)> {
    const STEPS: u32 = 40;
    let Bound::Mask(mask) = &side.bound.value else { return Vec::new() };
    let mut points = Vec::new();
    for (index, (&corner, &value)) in mask.frequencies.iter().zip(&mask.values).enumerate() {
        points.extend(column.express(Amount { value, dimension: mask.dimension }).map(|level| (corner, level)));
        let Some(&next) = mask.frequencies.get(index + 1) else { break };
        if next > corner && mask.values[index + 1] != value {
            for step in 1..STEPS {
                let frequency = corner * libm::pow(next / corner, f64::from(step) / f64::from(STEPS));
                points.extend(side.in_column(column, Some(frequency)).map(|level| (frequency, level)));
            }
        }
    }
    points
}

/// The measured curves. What is wrong or doubtful about them is added to `problems`.
pub fn measured_curves(output: &OutputPlan, chart: &ChartPlan, problems: &mut Vec<Problem>) -> Vec<Overlay> {
    let variants = KeyVariants::of_key("measured", output);
    let mut read = Vec::new();
    let mut curves_of_each: Vec<Vec<Overlay>> = Vec::new();
    for number in 0..variants.count().min(MOST_MEASURED_VARIANTS + 1) {
        let Ok(variant) = variants.read(number) else { continue };
        let curves = variant.combination.keys.common().measured.iter().flat_map(|all| &all.0);
        let overlay = |curve| measured::overlay(curve, output, chart).map_err(|error| problems.push(error)).ok();
        // The overlays are later paired with their curves again, so a faulty curve rules out its whole set.
        let overlays: Vec<Option<Overlay>> = curves.map(overlay).collect();
        curves_of_each.push(overlays.into_iter().collect::<Option<_>>().unwrap_or_default());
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
        let curves = variant.combination.keys.common().measured.iter().flat_map(|all| &all.0);
        for (curve, overlay) in curves.zip(overlays) {
            let Some(overlay) = restricted(overlay, &variant.conditions, output) else { continue };
            measured::check(curve, &overlay, output, chart, problems);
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
