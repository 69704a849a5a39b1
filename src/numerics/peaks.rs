//! The maximum of a function of one variable that has many lobes.

use super::functions::square;

/// A lobe whose best sample reaches this share of the highest sample may still turn out to be the highest lobe.
pub const CONTENDING_SHARE: f64 = 0.7;

/// A place and a function's value there.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CurvePoint {
    pub place: f64,
    pub value: f64,
}

impl CurvePoint {
    fn on(f: &impl Fn(f64) -> f64, place: f64) -> Self {
        Self { place, value: f(place) }
    }
}

/// The places that divide the range from `from` to `to` into equal `intervals`, both ends included.
pub fn even_places(from: f64, to: f64, intervals: usize) -> impl Iterator<Item = f64> {
    (0..=intervals).map(move |index| from + (to - from) * (index as f64 / intervals as f64))
}

/// The top of the highest lobe of `f` ≥ 0 that shows in its `samples`. Every lobe must span several of them.
pub fn highest_lobe(samples: &[CurvePoint], f: impl Fn(f64) -> f64) -> CurvePoint {
    let highest = samples.iter().map(|sample| sample.value).fold(0.0, f64::max);
    let mut best = samples[0];
    for (index, &sample) in samples.iter().enumerate() {
        let before = samples[index.saturating_sub(1)];
        let after = samples[(index + 1).min(samples.len() - 1)];
        let is_peak = (index == 0 || sample.value > before.value) && sample.value >= after.value;
        if is_peak && sample.value >= CONTENDING_SHARE * highest {
            let top = climb([before, sample, after], &f);
            // Of equal lobes the first wins, whatever the rounding.
            if top.value > best.value * (1.0 + 1e-13) {
                best = top;
            }
        }
    }
    best
}

/// What a sampled function may do between its samples.
#[derive(Clone, Copy)]
pub enum BetweenSamples {
    /// It is smooth, so that only a flat top can hold a second peak.
    Smooth,
    /// It is the largest of several smooth functions, of which one may rise above the others anywhere. None bends more
    /// than these samples or, if that is more, by `bend` as [`sharpest_bend`] gives it.
    Envelope { bend: f64 },
}

/// The highest peak of `f` that is above `known`, which is at least what [`highest_lobe`] finds. Two peaks that lie
/// close together show as one in the samples, and a climb may end on the lower.
///
/// The samples are evenly spaced, and `f` is even about both of their ends. A function whose second difference over an
/// interval's width is at least −b rises at most b/8 above its chord. So every interval in which that could exceed
/// `known` is halved, until it cannot or a higher point turns up.
pub fn hidden_peak(
    samples: &[CurvePoint],
    between: BetweenSamples,
    known: f64,
    f: impl Fn(f64) -> f64,
) -> Option<CurvePoint> {
    /// A peak that is higher by a smaller share is not looked for.
    const TOLERANCE: f64 = 1e-9;
    /// Samples understate the bend at a peak that lies between them.
    const SAFETY: f64 = 2.0;

    let bend = match between {
        BetweenSamples::Smooth => sharpest_bend(samples),
        BetweenSamples::Envelope { bend } => sharpest_bend(samples).max(bend),
    };
    let mut best = None;
    let mut to_beat = known * (1.0 + TOLERANCE);
    let mut intervals = Vec::new();
    for index in 0..samples.len() - 1 {
        let whole = Interval { left: samples[index], right: samples[index + 1], bend: SAFETY * bend };
        let is_plain = || is_plainly_concave(samples, index) && is_plainly_concave(samples, index + 1);
        if whole.ceiling() <= to_beat || (matches!(between, BetweenSamples::Smooth) && is_plain()) {
            continue;
        }
        intervals.push(whole);
        while let Some(interval) = intervals.pop() {
            let Interval { left, right, bend } = interval;
            // The second condition ends the halving beside a sample that rounding has left above `known`.
            if interval.ceiling() <= to_beat || bend <= TOLERANCE * to_beat {
                continue;
            }
            let middle = CurvePoint::on(&f, (left.place + right.place) / 2.0);
            if middle.value > to_beat {
                let top = climb([left, middle, right], &f);
                to_beat = top.value * (1.0 + TOLERANCE);
                best = Some(top);
            }
            intervals.push(Interval { left: middle, right, bend: bend / 4.0 });
            intervals.push(Interval { left, right: middle, bend: bend / 4.0 });
        }
    }
    best
}

/// A stretch of a function whose second difference over this width is at least −`bend`.
#[derive(Clone, Copy)]
struct Interval {
    left: CurvePoint,
    right: CurvePoint,
    bend: f64,
}

impl Interval {
    /// The top of the parabola with that bend through both ends, which the function cannot exceed.
    fn ceiling(&self) -> f64 {
        let rise = (self.right.value - self.left.value).abs();
        let slope_at_higher_end = rise - self.bend / 2.0;
        let overshoot = if slope_at_higher_end < 0.0 { square(slope_at_higher_end) / (2.0 * self.bend) } else { 0.0 };
        self.left.value.max(self.right.value) + overshoot
    }
}

/// The second difference at a sample, negated so that it is positive on a peak. Beyond the ends the samples are
/// mirrored.
fn bend_at(samples: &[CurvePoint], index: usize) -> f64 {
    let [before, after] = mirrored_neighbours(samples, index);
    2.0 * samples[index].value - samples[before].value - samples[after].value
}

fn mirrored_neighbours(samples: &[CurvePoint], index: usize) -> [usize; 2] {
    let before = if index > 0 { index - 1 } else { 1 };
    let after = if index + 1 < samples.len() { index + 1 } else { index - 1 };
    [before, after]
}

/// The largest negated second difference of evenly spaced samples.
pub fn sharpest_bend(samples: &[CurvePoint]) -> f64 {
    (0..samples.len()).map(|index| bend_at(samples, index)).fold(0.0, f64::max)
}

/// Whether the bend at a sample outweighs the fourth difference, so that it keeps its sign up to the next samples.
fn is_plainly_concave(samples: &[CurvePoint], index: usize) -> bool {
    let bend = bend_at(samples, index);
    let [before, after] = mirrored_neighbours(samples, index).map(|neighbour| bend_at(samples, neighbour));
    bend > (before + after - 2.0 * bend).abs()
}

/// Narrows three points, the middle one highest, onto the top. This is successive parabolic interpolation, with a
/// golden section at every fourth step and wherever the parabola leads outside.
fn climb([mut left, mut top, mut right]: [CurvePoint; 3], f: impl Fn(f64) -> f64) -> CurvePoint {
    const GOLDEN_SECTION: f64 = 0.382;
    let tolerance = 1e-7 * (right.place - left.place);
    for step in 0..100 {
        let before = top.place - left.place;
        let after = right.place - top.place;
        if before.max(after) <= 2.0 * tolerance {
            break;
        }
        let rise = (top.value - left.value) * after;
        let fall = (top.value - right.value) * before;
        let vertex = (rise * after - fall * before) / (2.0 * (rise + fall));
        let is_inside = -before < vertex && vertex < after;
        let wider_side = if after > before { after } else { -before };
        let offset = if step % 4 == 3 || !is_inside {
            GOLDEN_SECTION * wider_side
        } else if vertex.abs() < tolerance {
            tolerance.copysign(wider_side)
        } else {
            vertex
        };
        let trial = CurvePoint::on(&f, top.place + offset);
        if trial.value > top.value {
            if offset > 0.0 {
                left = top;
            } else {
                right = top;
            }
            top = trial;
        } else if offset > 0.0 {
            right = trial;
        } else {
            left = trial;
        }
    }
    top
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::assert_close;

    fn sampled(intervals: usize, f: impl Fn(f64) -> f64) -> Vec<CurvePoint> {
        even_places(0.0, 1.0, intervals).map(|place| CurvePoint::on(&f, place)).collect()
    }

    fn maximum(intervals: usize, f: impl Fn(f64) -> f64) -> CurvePoint {
        highest_lobe(&sampled(intervals, &f), &f)
    }

    #[test]
    fn a_peak_that_no_sample_shows_is_found_in_an_envelope() {
        let envelope = |x: f64| (1.0 - square(x - 0.5)).max(1.0001 - 1.5 * square(x - 0.55));
        let shown = maximum(10, envelope);
        assert_close(shown.value, 1.0, 1e-12);
        let hidden = hidden_peak(&sampled(10, envelope), BetweenSamples::Envelope { bend: 0.0 }, shown.value, envelope);
        assert_close(hidden.unwrap().value, 1.0001, 1e-12);
    }

    #[test]
    fn the_higher_of_two_peaks_on_a_flat_top_is_found_wherever_the_samples_fall() {
        for centre in even_places(0.45, 0.55, 50) {
            let twin = |x: f64| 1.0 - 5.0 * square(square(x - centre) - 0.0025) - 1e-4 * square(x - centre - 0.05);
            let shown = maximum(10, twin);
            let best = hidden_peak(&sampled(10, twin), BetweenSamples::Smooth, shown.value, twin).unwrap_or(shown);
            assert_close(best.value, 1.0, 1e-9);
        }
    }

    #[test]
    fn the_highest_of_many_nearly_equal_lobes_is_found() {
        let lobes = |x: f64| square(libm::cos(100.0 * (x - 0.3))) * (1.0 - 1e-4 * square(x - 0.3));
        let CurvePoint { place, value } = maximum(250, lobes);
        assert_close(place, 0.3, 1e-8);
        assert_close(value, 1.0, 1e-14);
    }

    #[test]
    fn a_maximum_at_or_just_inside_an_end_is_found() {
        assert_eq!(maximum(8, |x| x), CurvePoint { place: 1.0, value: 1.0 });
        assert_close(maximum(8, |x| 1.0 - square(x - 0.01)).value, 1.0, 1e-14);
    }
}
