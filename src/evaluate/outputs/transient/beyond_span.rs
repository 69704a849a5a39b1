//! Looks whether a limit that is kept within a transient's span is exceeded before or after it.

use std::sync::atomic::AtomicBool;

use rayon::prelude::*;

use super::job::TransientJob;
use super::response::Response;
use super::setup::{TRANSITS_IN_WINDOW, Timing};
use crate::data::notation::engineering;
use crate::evaluate::control::RunError;
use crate::evaluate::table::Column;
use crate::scenario::model::{Bound, TransientKeys, ValueKind};
use crate::scenario::{At, Caveat};

/// The look goes on after the span for no more than so many of the steps that the waveform needs.
const MOST_STEPS_AFTER_SPAN: f64 = 32768.0;

/// A response still grows if the last quarter of the look has so many times the excursion of the quarter before it, and
/// at least the second share of the swing. The look is then made as many times longer as the third number says.
const GROWING: f64 = 1.02;
const NOTABLE_SHARE: f64 = 0.01;
const LONGER: f64 = 8.0;

const START_EARLIER: &str = "only `time` is judged: give it an earlier `from`, which may be negative";
const END_LATER: &str = "only `time` is judged: give it a later `to`. A table's first row is t = 0";
const WIDEN: &str = "only `time` is judged: let it hold the whole response";

pub struct BeyondSpan<'a> {
    pub job: &'a TransientJob,
    pub keys: &'a TransientKeys,
    pub timing: Timing,
    /// The column that the limit is about.
    pub judged: &'a Column,
    pub stop: &'a AtomicBool,
}

impl BeyondSpan<'_> {
    /// For so many `probes`.
    pub fn doubts(&self, probes: usize) -> Result<Vec<Caveat>, RunError> {
        let peak = self.keys.waveform.shape.time_of_peak();
        let mut doubts = Vec::new();
        if peak > self.keys.time.to {
            let cause =
                format!("the limit is kept, but the waveform has its peak at {}, after the span", seconds(peak));
            doubts.push(self.doubt(cause, END_LATER, 0.0));
        }
        let of_probes: Vec<_> = (0..probes).into_par_iter().map(|probe| self.of_probe(probe)).collect();
        for of_probe in of_probes {
            doubts.extend(of_probe?);
        }
        Ok(doubts)
    }

    fn doubt(&self, cause: String, hint: &str, excess: f64) -> Caveat {
        Caveat::new(self.keys.time.place, cause, hint, excess)
    }

    fn latest_end(&self) -> f64 {
        self.keys.time.to.max(self.timing.start) + MOST_STEPS_AFTER_SPAN * self.keys.waveform.resolving_step()
    }

    fn of_probe(&self, probe: usize) -> Result<Vec<Caveat>, RunError> {
        let (from, to) = (self.keys.time.from, self.keys.time.to);
        let (response, [start, end]) = match self.whole_response(probe) {
            Ok(whole) => whole,
            Err(RunError::Input(problems)) => {
                let cause = format!("the limit is kept within the span, but outside it {}", problems[0].cause);
                return Ok(vec![self.doubt(cause, WIDEN, 0.0)]);
            }
            Err(other) => return Err(other),
        };
        let mut doubts = Vec::new();
        let rest = self.as_judged(response.rest());
        let limits_excursions = [f64::MAX, f64::MIN].iter().any(|&it| self.excess(self.as_judged(it), rest).is_some());
        if limits_excursions
            && start < from
            && excursion(&response, [start, from]) > GROWING * excursion(&response, [from, to])
        {
            let cause =
                format!("the limit is kept, but the response is strongest before the span begins at {}", seconds(from));
            doubts.push(self.doubt(cause, START_EARLIER, 0.0));
        }
        if self.judged.origin == Some(ValueKind::Energy) {
            if let Some(excess) = self.excess(response.energy(), 0.0) {
                let cause = format!(
                    "the limit is kept only within the span: from {} to {} the energy is {}",
                    seconds(start),
                    seconds(end),
                    self.in_words(response.energy())
                );
                doubts.push(self.doubt(cause, WIDEN, excess));
            }
            return Ok(doubts);
        }
        for (part, side, hint) in [([start, from], "before", START_EARLIER), ([to, end], "after", END_LATER)] {
            if let Some((time, excess)) = self.worst_within(&response, part) {
                let cause = format!(
                    "the limit is exceeded {side} the span: the {} reaches {} at {}",
                    self.judged.quantity_in_words(),
                    self.in_words(self.as_judged(response.at(time))),
                    seconds(time)
                );
                doubts.push(self.doubt(cause, hint, excess));
            }
        }
        Ok(doubts)
    }

    /// With its span, which runs from the wave's arrival until the waveform is over and the response has stopped growing.
    fn whole_response(&self, probe: usize) -> Result<(Response, [f64; 2]), RunError> {
        let Timing { start, transit, .. } = self.timing;
        let start = start.min(self.keys.time.from);
        let passed = self.timing.start + self.keys.waveform.shape.end() + TRANSITS_IN_WINDOW * transit;
        let mut end = passed.max(start + 1.25 * (self.keys.time.to - start));
        loop {
            end = end.min(self.latest_end());
            let response = self.job.response(probe, [start, end], None, self.stop)?;
            let in_quarter = |quarter: f64| {
                excursion(&response, [quarter - 1.0, quarter].map(|it| start + it / 4.0 * (end - start)))
            };
            let is_growing = in_quarter(4.0) > (GROWING * in_quarter(3.0)).max(NOTABLE_SHARE * response.swing());
            if !is_growing || end == self.latest_end() {
                return Ok((response, [start, end]));
            }
            end = start + LONGER * (end - start);
        }
    }

    /// When the response goes furthest beyond the limit in this `part` of its span, and how far; `None` if it does not.
    fn worst_within(&self, response: &Response, part: [f64; 2]) -> Option<(f64, f64)> {
        let signs: &[f64] = match self.judged.origin {
            _ if part[0] >= part[1] => &[],
            Some(ValueKind::Max) => &[1.0],
            Some(ValueKind::Min) => &[-1.0],
            _ => &[1.0, -1.0],
        };
        let rest = self.as_judged(response.rest());
        let beyond = |&sign: &f64| {
            let time = response.time_of_extreme(part, sign);
            Some((time, self.excess(self.as_judged(response.at(time)), rest)?))
        };
        signs.iter().filter_map(beyond).max_by(|a, b| a.1.total_cmp(&b.1))
    }

    fn as_judged(&self, value: f64) -> f64 {
        if self.judged.origin == Some(ValueKind::Peak) { value.abs() } else { value }
    }

    /// How far a value outside the span lies beyond a bound, in the column's unit; `None` if it does not.
    ///
    /// A bound that even the `rest` does not keep is meant for the span alone. So is one that a longer span could only
    /// help to keep, as a lower one on the highest value is.
    fn excess(&self, value: f64, rest: f64) -> Option<f64> {
        let limit = self.keys.common.limit.as_ref()?;
        let beyond = |bound: &Option<At<Bound>>, outwards: f64| {
            let Bound::Constant(amount) = bound.as_ref()?.value else { return None };
            let bound = self.judged.express(amount)?;
            let [excess, of_rest] = [value, rest].map(|it| outwards * (self.judged.convert(it) - bound));
            (excess > 0.0 && of_rest <= 0.0).then_some(excess)
        };
        match self.judged.origin {
            Some(ValueKind::Value) => beyond(&limit.upper, 1.0).or(beyond(&limit.lower, -1.0)),
            Some(ValueKind::Min) => beyond(&limit.lower, -1.0),
            _ => beyond(&limit.upper, 1.0),
        }
    }

    fn in_words(&self, value: f64) -> String {
        self.judged.describe(self.judged.convert(value))
    }
}

/// How far the response gets from its rest in this `part` of its span.
fn excursion(response: &Response, part: [f64; 2]) -> f64 {
    response.extremes(part).into_iter().map(|value| (value - response.rest()).abs()).fold(0.0, f64::max)
}

fn seconds(time: f64) -> String {
    engineering(time, "s", 3)
}
