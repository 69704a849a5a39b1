//! The rows of any distribution: its law and its sample at evenly spaced values.

use std::f64::consts::SQRT_2;

use crate::data::notation::hertz;
use crate::evaluate::outputs::common::layout::{OutputLayout, OwnQuantity, Requests};
use crate::evaluate::table::{Column, Role, Scale};
use crate::grid::Axis;
use crate::numerics::kolmogorov_smirnov::KolmogorovSmirnov;
use crate::numerics::laws::{Law, Normal, SharedLaw};
use crate::scenario::model::ValueKind::{self, Cdf, NormalCdf, NormalPdf, Pdf, SimulatedCdf, SimulatedPdf};
use crate::scenario::model::{AnyQuantity, DistributionKeys};
use crate::scenario::{At, Problem, TextPlace};

pub const SIMULATED: &[ValueKind] = &[SimulatedPdf, SimulatedCdf];
const DEFAULT_POINTS: usize = 201;
/// The probability beyond each end of the values shown by default.
const TAIL: f64 = 5e-4;

pub struct Curves {
    quantity: OwnQuantity,
    /// The column `x`, in the output's unit.
    axis: Column,
    /// The ends that the scenario sets, in that unit.
    from: Option<f64>,
    to: Option<f64>,
    has_fixed_ends: bool,
    pub points: usize,
    pub requests: Requests,
    output_place: TextPlace,
}

/// Which kinds of curve a distribution has.
pub struct Available {
    pub law: bool,
    pub sample: bool,
    pub normal_approximation: bool,
}

/// A law, with the standard deviation of its normal approximation if it is that of a mean.
pub struct LawWithSpread {
    pub law: SharedLaw,
    pub deviation: f64,
}

impl Curves {
    pub fn new(keys: &DistributionKeys, quantity: OwnQuantity) -> Result<Self, Problem> {
        let axis = quantity.column("x", Role::Coordinate, keys.common.unit.as_ref()).column;
        let end = |given: &At<AnyQuantity>| {
            let hint = "give it in the output's unit, and above 0 if that is in dB";
            let end = axis.express(given.0).filter(|end| end.is_finite());
            end.ok_or_else(|| Problem::error(given.place, axis.mismatch(given.0.dimension), hint))
        };
        let from = keys.from.as_ref().map(end).transpose()?;
        let to = keys.to.as_ref().map(end).transpose()?;
        if from.zip(to).is_some_and(|(from, to)| from >= to) {
            return Err(Problem::error(keys.places.of("to"), "`to` must lie above `from`", "swap them"));
        }
        let points = keys.points.map_or(DEFAULT_POINTS, |points| points.0 as usize);
        let is_fixed = |end: &Option<At<AnyQuantity>>| end.as_ref().is_some_and(|end| end.place.used_at.is_none());
        Ok(Self {
            has_fixed_ends: is_fixed(&keys.from) && is_fixed(&keys.to),
            quantity,
            axis,
            from,
            to,
            points,
            requests: Requests::of(&keys.common),
            output_place: keys.places.whole,
        })
    }

    pub fn is_in_decibels(&self) -> bool {
        self.axis.scale == Scale::Decibel
    }

    /// The layout, with the axis `x` after the `outer_axes`.
    pub fn layout(&self, outer_axes: Vec<Axis>, available: Available) -> OutputLayout {
        let mut layout = OutputLayout::new("this distribution", &[], self.quantity.clone());
        layout.offer_if(available.law, &[Pdf, Cdf], ", since a turntable has no law in closed form");
        layout.offer_if(available.sample, SIMULATED, " without `monte_carlo`");
        layout.offer_if(available.normal_approximation, &[NormalPdf, NormalCdf], ", which is for a mean or for Q");
        if available.law && available.sample && self.requests.include_any(SIMULATED) {
            layout.extra_columns = ["ks_distance", "ks_p_value"].map(|name| Column::hidden(name, Role::Detail)).into();
        }
        layout.inner_axes = outer_axes;
        layout.end_with_axis(Axis { name: "x".into(), len: self.points, members: Vec::new() });
        layout.abscissa = Some("x");
        layout.has_loose_abscissa = !self.has_fixed_ends;
        layout
    }

    /// Refuses a `scale` of 0 or infinity.
    pub fn check_scale(&self, scale: f64, frequency: f64) -> Result<(), Problem> {
        if scale.is_normal() {
            return Ok(());
        }
        let size = if scale > 1.0 { "infinite" } else { "0" };
        let cause = format!("at {} the response is {size}, so it has no distribution", hertz(frequency));
        Err(Problem::error(self.output_place, cause, "choose another frequency or quantity, or set `relative: true`"))
    }

    /// The rows for a variable that is `scale` times the one of the `law` and of the `sample`.
    pub fn rows(&self, scale: f64, law: Option<&LawWithSpread>, mut sample: Vec<f64>) -> Vec<f64> {
        sample.sort_by(f64::total_cmp);
        let [from, to] = self.range(scale, law, &sample);
        let share_below = |shown: f64| {
            sample.partition_point(|&value| value * scale <= self.axis.revert(shown)) as f64 / sample.len() as f64
        };
        // Rice's rule for the number of a histogram's bins.
        let bins = (2.0 * libm::cbrt(sample.len() as f64)).ceil().min(self.points as f64 - 1.0);
        let bin_width = (to - from) / bins;
        let histogram = |progress: f64| {
            let start = from + (progress * bins).floor().min(bins - 1.0) * bin_width;
            let share = share_below(start + bin_width) - share_below(start);
            if bin_width == 0.0 { f64::INFINITY } else { share / bin_width }
        };
        let fit =
            law.filter(|_| !sample.is_empty()).map(|it| KolmogorovSmirnov::of(&sample, |value| it.law.cdf(value)));

        let mut rows = Vec::new();
        for index in 0..self.points {
            let progress = index as f64 / (self.points - 1) as f64;
            let shown = from + progress * (to - from);
            let native = self.axis.revert(shown);
            let per_shown = self.axis.native_per_shown(shown) / scale;
            rows.push(native);
            rows.extend(self.requests.iter().map(|request| match (request.kind, law) {
                (SimulatedCdf, _) => share_below(shown),
                (SimulatedPdf, _) | (_, None) => histogram(progress),
                (kind, Some(law)) => law.value(kind, native / scale, per_shown),
            }));
            rows.extend(fit.iter().flat_map(|fit| [fit.distance, fit.p_value]));
        }
        rows
    }

    /// The first and the last `x`, in the output's unit.
    fn range(&self, scale: f64, law: Option<&LawWithSpread>, sorted_sample: &[f64]) -> [f64; 2] {
        let [low, high] = match law {
            Some(it) => [TAIL, 1.0 - TAIL].map(|share| it.law.quantile(share)),
            None => [sorted_sample[0], sorted_sample[sorted_sample.len() - 1]],
        };
        let starts_near_zero = !self.is_in_decibels() && (0.0..0.2 * high).contains(&low);
        let default_from = self.axis.convert(if starts_near_zero { 0.0 } else { low } * scale);
        let default_to = self.axis.convert(high * scale);

        // If the one end that is given lies beyond the default range, the range keeps its width and moves there.
        let default_width = default_to - default_from;
        // A sample of equal values has no width to keep.
        let width_at = |end: f64| if default_width.is_normal() { default_width } else { end.abs().max(1.0) };
        match (self.from, self.to) {
            (Some(from), None) if from >= default_to => [from, from + width_at(from)],
            (None, Some(to)) if to <= default_from => {
                let from = to - width_at(to);
                let is_magnitude = !self.is_in_decibels() && to > 0.0;
                [if is_magnitude { from.max(0.0) } else { from }, to]
            }
            (from, to) => [from.unwrap_or(default_from), to.unwrap_or(default_to)],
        }
    }
}

impl LawWithSpread {
    /// The value of a curve at `x`. `per_shown` is how fast x grows with the value that the table shows.
    fn value(&self, kind: ValueKind, x: f64, per_shown: f64) -> f64 {
        // `Normal` has the variance ½.
        let width = SQRT_2 * self.deviation;
        match kind {
            Pdf => self.law.pdf(x) * per_shown,
            NormalPdf => Normal.pdf((x - self.law.mean()) / width) * per_shown / width,
            NormalCdf => Normal.cdf((x - self.law.mean()) / width),
            _ => self.law.cdf(x),
        }
    }
}
