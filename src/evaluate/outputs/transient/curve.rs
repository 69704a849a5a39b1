//! A quantity at the solver's steps, with straight lines between them, and how far two such curves are apart.

use std::ops::RangeInclusive;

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

impl TimeCurve {
    fn time_of(&self, node: usize) -> f64 {
        self.start + node as f64 * self.step
    }

    pub fn at(&self, time: f64) -> f64 {
        let position = (time - self.start) / self.step;
        if position <= 0.0 {
            return self.rest;
        }
        let node = (position as usize).min(self.values.len() - 2);
        self.values[node] + (position - node as f64) * (self.values[node + 1] - self.values[node])
    }

    /// The steps that lie from one time to another.
    fn nodes_within(&self, [from, to]: [f64; 2]) -> RangeInclusive<usize> {
        let first = ((from - self.start) / self.step).ceil().max(1.0) as usize;
        first..=((to - self.start) / self.step) as usize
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

    /// How far the value at a time may be off. Two curves can cross at any one time, so the steps around it count too.
    pub fn discrepancy_at(&self, other: &Self, time: f64) -> Discrepancy {
        let around = self.nodes_within([time - 2.0 * self.step, time + 2.0 * self.step]);
        let gaps = around.map(|node| (self.values[node] - other.at(self.time_of(node))).abs());
        Discrepancy { size: gaps.fold(0.0, f64::max), time }
    }

    /// How far the highest value of `sign` times the curve may be off. The `other` has the same step or twice that.
    ///
    /// Equal peaks alone would prove nothing, since an overshoot of the method looks the same at every step. So each
    /// value gets its distance from the other curve as a margin, and the peak is held against those margins.
    pub fn discrepancy_of_peak(&self, other: &Self, span: [f64; 2], sign: f64) -> Discrepancy {
        let [lowest, highest] = self.extremes(span);
        let peak = (sign * lowest).max(sign * highest);
        let is_coarser = other.step > self.step;
        let gap = |node: usize| (self.values[node] - other.values[if is_coarser { node / 2 } else { node }]).abs();
        let mut above = Discrepancy::default();
        let mut below = Discrepancy { size: f64::INFINITY, time: span[1] };
        for time in span {
            let margin = self.discrepancy_at(other, time).size;
            let under_peak = peak - sign * self.at(time);
            above = above.larger(Discrepancy { size: margin - under_peak, time });
            below =
                if under_peak + margin < below.size { Discrepancy { size: under_peak + margin, time } } else { below };
        }
        for node in self.nodes_within(span) {
            let margin = if is_coarser && node % 2 == 1 { (gap(node - 1) + gap(node + 1)) / 2.0 } else { gap(node) };
            let under_peak = peak - sign * self.values[node];
            let time = self.time_of(node);
            above = above.larger(Discrepancy { size: margin + self.rise_after(node, sign) - under_peak, time });
            if under_peak + margin < below.size {
                below = Discrepancy { size: under_peak + margin, time };
            }
        }
        above.larger(below)
    }

    /// By how much a sharp peak before the next step could exceed the value at a `node`. That is where the line into
    /// the node meets the line out of the next one.
    fn rise_after(&self, node: usize, sign: f64) -> f64 {
        let [before, own, next] = [node - 1, node, node + 1].map(|at| sign * (self.values[at + 1] - self.values[at]));
        if before > 0.0 && next < 0.0 { before * ((own - next) / (before - next)).clamp(0.0, 1.0) } else { 0.0 }
    }
}
