//! A quantity at the solver's steps with straight lines between them, and how far two simulations of one transient are
//! apart in anything that is reported.

use std::ops::RangeInclusive;

use super::simulation::{Attempt, Simulated};

/// It reaches a few steps beyond the last time that is asked for.
pub struct TimeCurve {
    pub start: f64,
    pub step: f64,
    pub values: Vec<f64>,
    /// Its value before the start.
    pub rest: f64,
    /// The size of what is only noise in it.
    pub noise: f64,
}

impl TimeCurve {
    pub fn time_of(&self, node: usize) -> f64 {
        self.start + node as f64 * self.step
    }

    pub fn at(&self, time: f64) -> f64 {
        let position = ((time - self.start) / self.step).min((self.values.len() - 1) as f64);
        if position <= 0.0 {
            return self.rest;
        }
        let node = (position as usize).min(self.values.len() - 2);
        self.values[node] + (position - node as f64) * (self.values[node + 1] - self.values[node])
    }

    /// The steps that lie from one time to another.
    pub fn nodes_within(&self, [from, to]: [f64; 2]) -> RangeInclusive<usize> {
        let first = ((from - self.start) / self.step).ceil().max(1.0) as usize;
        first..=(((to - self.start) / self.step) as usize).min(self.values.len() - 3)
    }

    /// How far it gets from its rest at any time, but no less than its noise.
    pub fn swing(&self) -> f64 {
        self.values.iter().fold(self.noise, |swing, value| (value - self.rest).abs().max(swing))
    }

    /// The lowest and the highest value of a span.
    pub fn extremes(&self, span: [f64; 2]) -> [f64; 2] {
        let [first, last] = span.map(|time| self.at(time));
        let between = self.nodes_within(span).map(|node| self.values[node]);
        between.fold([first.min(last), first.max(last)], |[lowest, highest], it| [lowest.min(it), highest.max(it)])
    }

    /// When `sign` times the curve is highest within a span.
    pub fn time_of_extreme(&self, span: [f64; 2], sign: f64) -> f64 {
        let times = self.nodes_within(span).map(|node| self.time_of(node)).chain([span[1]]);
        times.fold(span[0], |best, time| if sign * self.at(time) > sign * self.at(best) { time } else { best })
    }

    /// The integral of a `function` of it over a span.
    pub fn integral(&self, span: [f64; 2], function: impl Fn(f64) -> f64) -> f64 {
        let mut sum = 0.0;
        let mut last = (span[0], function(self.at(span[0])));
        let at_start = (span[0] < self.start && self.start < span[1]).then_some((self.start, self.rest));
        let between = self.nodes_within(span).map(|node| (self.time_of(node), self.values[node]));
        for (time, value) in at_start.into_iter().chain(between).chain([(span[1], self.at(span[1]))]) {
            let now = (time, function(value));
            sum += (now.0 - last.0) * (now.1 + last.1) / 2.0;
            last = now;
        }
        sum
    }

    /// By how much a sharp peak before the next step could exceed the value at a `node`. That is where the line into
    /// the node meets the line out of the next one.
    pub fn rise_after(&self, node: usize, sign: f64) -> f64 {
        let [before, own, next] = [node - 1, node, node + 1].map(|at| sign * (self.values[at + 1] - self.values[at]));
        if before > 0.0 && next < 0.0 { before * ((own - next) / (before - next)).clamp(0.0, 1.0) } else { 0.0 }
    }
}

/// An edge is steep if it passes this share of the swing within the time by which it may shift.
const STEEP_EDGE: f64 = 0.1;

/// How far a result may be off, and when.
#[derive(Clone, Copy, Default)]
pub struct Discrepancy {
    pub size: f64,
    pub time: f64,
}

impl Discrepancy {
    pub fn larger(self, other: Self) -> Self {
        if other.size > self.size { other } else { self }
    }
}

/// A clamp switches far faster than the waveform. A tiny error in time then makes a large one in a row on that edge.
#[derive(Clone, Copy, PartialEq)]
pub enum Edges {
    Strict,
    /// Strict for good, since there is no junction for which that could be relaxed.
    Linear,
    MayShift,
}

pub struct Comparison<'a> {
    pub span: [f64; 2],
    /// The times within it at which the curve itself is reported.
    pub rows: &'a [f64],
    /// Whether the waveform begins with a jump. The value just before that is known, however the steps blur the jump.
    pub starts_with_jump: bool,
    pub edges: Edges,
    /// What [`Edges::MayShift`] allows.
    pub shift: f64,
}

/// Two curves of one quantity. The `other` has the same step or twice that.
struct CurvePair<'a> {
    own: &'a TimeCurve,
    other: &'a TimeCurve,
    swing: f64,
    allowed_shift: f64,
    starts_with_jump: bool,
}

impl Comparison<'_> {
    pub fn allowed_shift(&self) -> f64 {
        if self.edges == Edges::MayShift { self.shift } else { 0.0 }
    }

    /// As a share of the swing, or of the energy. It is 1 from a simulation that has failed.
    pub fn discrepancy(&self, own: &Simulated, other: &Attempt) -> Discrepancy {
        let [from, to] = self.span;
        let Ok(other) = other else { return Discrepancy { size: 1.0, time: to } };
        let pair = CurvePair {
            own: &own.quantity,
            other: &other.quantity,
            swing: own.quantity.swing(),
            allowed_shift: self.allowed_shift(),
            starts_with_jump: self.starts_with_jump,
        };
        let mut largest = pair.of_peak([from, to], 1.0).larger(pair.of_peak([from, to], -1.0));
        for &time in self.rows {
            largest = largest.larger(pair.at(time, largest.size));
        }
        largest.size /= pair.swing;
        if let (Some(own), Some(other)) = (&own.power, &other.power) {
            let [energy, others] = [own, other].map(|power| power.integral([from, to], |it| it));
            // A reactive load gives back nearly all that it takes.
            let turnover = own.integral([own.start.min(from), to], f64::abs) + own.noise * (to - from);
            largest = largest
                .larger(Discrepancy { size: (energy - others).abs() / energy.abs().max(0.05 * turnover), time: to });
        }
        largest
    }
}

impl CurvePair<'_> {
    /// The `gap` at a node, or what is left of it if that lies on a steep edge which may shift.
    fn excused(&self, node: usize, gap: f64) -> f64 {
        if self.allowed_shift == 0.0 {
            return gap;
        }
        let time = self.own.time_of(node);
        let [lowest, highest] = self.other.extremes([time - self.allowed_shift, time + self.allowed_shift]);
        let value = self.own.values[node];
        if highest - lowest > STEEP_EDGE * self.swing { (value - value.clamp(lowest, highest)).abs() } else { gap }
    }

    /// How far the value at a time may be off, if that is more than is `known` already. Two curves can cross at any one
    /// time, so the steps around it count too.
    fn at(&self, time: f64, known: f64) -> Discrepancy {
        let mut size = 0.0_f64;
        if self.starts_with_jump && time <= self.own.start {
            return Discrepancy { size, time };
        }
        for node in self.own.nodes_within([time - 2.0 * self.own.step, time + 2.0 * self.own.step]) {
            let gap = (self.own.values[node] - self.other.at(self.own.time_of(node))).abs();
            size = size.max(if gap > known { self.excused(node, gap) } else { gap });
        }
        Discrepancy { size, time }
    }

    /// How far the highest value of `sign` times the curve may be off.
    ///
    /// Equal peaks alone would prove nothing, since an overshoot of the method looks the same at every step. So each
    /// value gets its distance from the other curve as a margin, and the peak is held against those margins.
    fn of_peak(&self, span: [f64; 2], sign: f64) -> Discrepancy {
        let Self { own, other, .. } = *self;
        let [lowest, highest] = own.extremes(span);
        let peak = (sign * lowest).max(sign * highest);
        let is_coarser = other.step > own.step;
        let gap = |node: usize| (own.values[node] - other.values[if is_coarser { node / 2 } else { node }]).abs();
        let mut above = Discrepancy::default();
        let mut below = Discrepancy { size: f64::INFINITY, time: span[1] };
        for time in span {
            let margin = self.at(time, 0.0).size;
            let under_peak = peak - sign * own.at(time);
            above = above.larger(Discrepancy { size: margin - under_peak, time });
            if under_peak + margin < below.size {
                below = Discrepancy { size: under_peak + margin, time };
            }
        }
        for node in own.nodes_within(span) {
            let margin = if is_coarser && node % 2 == 1 { (gap(node - 1) + gap(node + 1)) / 2.0 } else { gap(node) };
            let under_peak = peak - sign * own.values[node];
            let between_steps = if is_coarser { own.rise_after(node, sign) } else { 0.0 };
            if margin + between_steps - under_peak > above.size {
                let size = self.excused(node, margin) + between_steps - under_peak;
                above = above.larger(Discrepancy { size, time: own.time_of(node) });
            }
            if under_peak + margin < below.size {
                below = Discrepancy { size: under_peak + margin, time: own.time_of(node) };
            }
        }
        above.larger(below)
    }
}
