//! A quantity at the solver's steps, with straight lines between them.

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
