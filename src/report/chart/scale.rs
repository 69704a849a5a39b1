//! An axis of a chart: its range, and its ticks in engineering notation.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged};
use serde::Serialize;

use super::canvas::text_width;
use crate::data::notation::{engineering, short, takes_prefix};
use crate::data::unit::typeset;
use crate::evaluate::{AxisScale, Column, Scale};
use crate::grid::{Cells, Member};

/// The most that an axis of values spans unless the scenario says: what lies further down is a null.
const DEEPEST_DECADES: f64 = 7.0;
const DEEPEST_DECIBELS: f64 = 100.0;

/// Its ends are finite and apart, and above 0 if it is logarithmic.
#[derive(Clone, Serialize)]
pub struct ChartAxis {
    pub low: f64,
    pub high: f64,
    pub log: bool,
    /// As it is printed.
    pub unit: String,
    pub prefixed: bool,
    /// Names at 0, 1, 2, …, instead of numbers.
    pub words: Vec<String>,
    #[serde(skip)]
    symbol: String,
    #[serde(skip)]
    caption: String,
}

impl ChartAxis {
    /// From `low` to `high` exactly, unless those cannot be drawn.
    pub fn new(caption: &str, symbol: &str, (mut low, mut high): (f64, f64), log: bool) -> Self {
        if !(low <= high && low.is_finite() && high.is_finite()) {
            (low, high) = (0.0, 1.0);
        }
        let log = log && low > 0.0;
        if high - low <= 1e-9 * high.abs().max(low.abs()) || high - low < 1e-290 {
            let room = if high.abs() < 1e-280 { 1.0 } else { 0.1 * high.abs() };
            (low, high) = (low - room, high + room);
        }
        let (unit, prefixed, words) = (typeset(symbol), takes_prefix(symbol), Vec::new());
        Self { low, high, log: log && low > 0.0, unit, prefixed, words, symbol: symbol.into(), caption: caption.into() }
    }

    pub fn of_words(caption: &str, words: Vec<String>) -> Self {
        let range = (-0.5, words.len() as f64 - 0.5);
        Self { words, ..Self::new(caption, "", range, false) }
    }

    pub fn of_member(member: &Member, len: usize, wanted: Option<AxisScale>) -> Self {
        let caption = match member.name.as_str() {
            "frequency" => "Frequency",
            "at" => "Position",
            "theta" => "θ",
            "phi" => "φ",
            name => &name.replace('_', " "),
        };
        let (low, high) = member.span();
        let suits_log = match &member.cells {
            Cells::Range(range) => range.logarithmic && high > 3.0 * low,
            Cells::Numbers(numbers) => {
                high > 30.0 * low && 2 * numbers.iter().filter(|&&number| number < 0.25 * high).count() > len
            }
            Cells::Words(_) => return Self::of_words(caption, (0..len).map(|index| member.describe(index)).collect()),
        };
        Self::new(
            caption,
            member.dimension.symbol(),
            (low, high),
            wanted.map_or(suits_log, |scale| scale == AxisScale::Log),
        )
    }

    /// An axis with room for `values`, unless `ends` says otherwise.
    pub fn of_values(
        column: &Column,
        values: impl Iterator<Item = f64>,
        wanted: Option<AxisScale>,
        ends: [Option<f64>; 2],
    ) -> Self {
        let mut values: Vec<f64> = values.filter(|value| value.is_finite()).collect();
        values.sort_unstable_by(f64::total_cmp);
        let (least, most) = (values.first().copied().unwrap_or(0.0), values.last().copied().unwrap_or(1.0));
        let positive = &values[values.partition_point(|&value| value <= 0.0)..];
        // A linear axis would flatten a fifth of the points onto its floor.
        let suits_log = matches!(column.scale, Scale::Magnitude | Scale::Power)
            && least >= 0.0
            && positive.get(positive.len() / 5).is_some_and(|&value| 50.0 * value < most);
        let log = wanted.map_or(suits_log, |scale| scale == AxisScale::Log)
            && !positive.is_empty()
            && column.scale != Scale::Decibel
            && ends.iter().flatten().all(|&end| end > 0.0);
        let (low, high) = if log {
            let low = positive[0].max(ends[1].unwrap_or(most) * libm::exp10(-DEEPEST_DECADES));
            let room = libm::pow(most / low, 0.05).max(1.0);
            (low / room, most * room)
        } else {
            let is_level = column.scale == Scale::Decibel;
            let low = if is_level {
                least.max(most - DEEPEST_DECIBELS)
            } else if (0.0..0.6 * most).contains(&least) {
                0.0
            } else {
                least
            };
            let room = 0.06 * (most - low);
            (if low == 0.0 && !is_level { low } else { low - room }, most + room)
        };
        Self::new(&column.caption, &column.unit, (ends[0].unwrap_or(low), ends[1].unwrap_or(high)), log)
    }

    /// 0 at the low end and 1 at the high one. What lies far outside is held just outside.
    pub fn share(&self, value: f64) -> f64 {
        let share = if self.log {
            libm::log(value.max(0.0) / self.low) / libm::log(self.high / self.low)
        } else {
            (value - self.low) / (self.high - self.low)
        };
        share.clamp(-4.0, 5.0)
    }

    pub fn value_at(&self, share: f64) -> f64 {
        if self.log {
            self.low * libm::pow(self.high / self.low, share)
        } else {
            self.low + share * (self.high - self.low)
        }
    }

    /// With the unit, unless the ticks carry that.
    pub fn caption(&self) -> String {
        if self.prefixed || self.unit.is_empty() || self.unit == "°" {
            self.caption.clone()
        } else {
            format!("{} ({})", self.caption, self.unit)
        }
    }

    pub fn label(&self, tick: f64) -> String {
        match self.words.get(tick as usize) {
            Some(word) => word.clone(),
            None if (self.prefixed && tick != 0.0) || self.unit == "°" => engineering(tick, &self.symbol, 11),
            None => short(tick, 11),
        }
    }

    /// As many ticks as have room for their labels side by side in `width` pixels.
    pub fn ticks_across(&self, width: f64) -> Vec<f64> {
        let fits = |ticks: &Vec<f64>| {
            let room = |tick: f64| text_width(&self.label(tick), 11.5).min(150.0) / 2.0 + 5.0;
            ticks
                .windows(2)
                .all(|pair| width * (self.share(pair[1]) - self.share(pair[0])) >= room(pair[0]) + room(pair[1]))
        };
        (2..=11).rev().map(|most| self.ticks(most)).find(fits).unwrap_or_else(|| self.ticks(1))
    }

    /// At most about `most` round values.
    pub fn ticks(&self, most: usize) -> Vec<f64> {
        let inside = |tick: &f64| (-1e-9..=1.0 + 1e-9).contains(&self.share(*tick));
        if !self.words.is_empty() {
            return (0..self.words.len()).step_by(self.words.len().div_ceil(most)).map(|index| index as f64).collect();
        }
        if self.log && self.high > 8.0 * self.low {
            let multiples = |factors: &[f64], every: i32| -> Vec<f64> {
                let decades = (libm::log10(self.low).floor() as i32..=libm::log10(self.high).ceil() as i32)
                    .filter(|decade| decade % every == 0);
                decades
                    .flat_map(|decade| factors.iter().map(move |factor| factor * libm::exp10(f64::from(decade))))
                    .filter(inside)
                    .collect()
            };
            let choices = [multiples(&[1.0, 2.0, 5.0], 1), multiples(&[1.0, 3.0], 1)]
                .into_iter()
                .chain((1..).map(|every| multiples(&[1.0], every)));
            return choices.take(700).find(|ticks| ticks.len() <= most).unwrap_or_default();
        }
        let least = (self.high - self.low) / most as f64;
        let decade = libm::exp10(libm::log10(least).floor());
        let in_degrees = [15.0, 30.0, 45.0, 90.0, 180.0].into_iter().filter(|_| self.unit == "°" && least > 10.0);
        let step = in_degrees
            .chain([1.0, 2.0, 5.0, 10.0].map(|factor| factor * decade))
            .find(|&step| step >= least * (1.0 - 1e-9))
            .unwrap_or(least);
        (0..=most + 1).map(|index| ((self.low / step).floor() + index as f64) * step + 0.0).filter(inside).collect()
    }

    /// The unlabelled lines of a logarithmic axis.
    pub fn fine_ticks(&self) -> Vec<f64> {
        if !self.log || !(8.0..1e5).contains(&(self.high / self.low)) {
            return Vec::new();
        }
        let first = libm::exp10(libm::log10(self.low).floor());
        let all = (0..6)
            .flat_map(|decade| (1..10).map(move |factor| f64::from(factor) * first * libm::exp10(f64::from(decade))));
        all.filter(|&tick| tick > self.low && tick < self.high).collect()
    }
}

impl Ranged for ChartAxis {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (from, to): (i32, i32)) -> i32 {
        from + (self.share(*value) * f64::from(to - from)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        self.ticks(hint.max_num_points())
    }

    fn range(&self) -> Range<f64> {
        self.low..self.high
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: &ChartAxis, most: usize) -> Vec<String> {
        axis.ticks(most).into_iter().map(|tick| axis.label(tick)).collect()
    }

    #[test]
    fn ticks_are_round_and_carry_prefixes() {
        assert_eq!(
            labels(&ChartAxis::new("", "Hz", (2e8, 8e8), true), 4),
            ["200 MHz", "400 MHz", "600 MHz", "800 MHz"]
        );
        assert_eq!(labels(&ChartAxis::new("", "V", (9e-4, 2.0), true), 5), ["1 mV", "10 mV", "100 mV", "1 V"]);
        assert_eq!(labels(&ChartAxis::new("", "dB", (-0.31, 0.25), false), 3), ["−0.2", "0", "0.2"]);
    }

    #[test]
    fn ranges_that_cannot_be_drawn_are_widened() {
        for range in [(0.0, 0.0), (4.0, 4.0), (1.0, f64::INFINITY), (f64::MAX, f64::MIN), (1e-300, 2e-300)] {
            let axis = ChartAxis::new("", "", range, true);
            assert!(axis.low < axis.high && !axis.ticks(5).is_empty() && axis.share(0.0).is_finite(), "{range:?}");
        }
    }
}
