//! Chooses round values for the ticks of an axis.

use super::axis::ChartAxis;
use crate::report::drawing::{TICK_SIZE, text_width};

/// Longer labels below an axis are cut short.
pub const WIDEST_X_LABEL: f64 = 150.0;

/// A logarithmic axis whose ends have a smaller ratio gets the ticks of a linear one.
const SMALLEST_RATIO_FOR_DECADES: f64 = 8.0;

/// More decades than floating-point numbers span.
const LONGEST_DECADE_STEP: i32 = 698;

const DEGREE_STEPS: [f64; 5] = [15.0, 30.0, 45.0, 90.0, 180.0];

impl ChartAxis {
    /// As many ticks as have room for their labels side by side in `width` pixels.
    pub fn ticks_across(&self, width: f64) -> Vec<f64> {
        for most in (2..=11).rev() {
            let ticks = self.ticks(most);
            if ticks.windows(2).all(|pair| self.labels_fit(pair[0], pair[1], width)) {
                return ticks;
            }
        }
        self.ticks(1)
    }

    /// The ticks of an upright axis of `height` pixels. They move closer where fewer than three would be left.
    pub fn ticks_upwards(&self, height: f64) -> Vec<f64> {
        let roomy = self.ticks((height / 32.0) as usize);
        if roomy.len() < 3 { self.ticks((height / 18.0) as usize) } else { roomy }
    }

    fn labels_fit(&self, left_tick: f64, right_tick: f64, axis_width: f64) -> bool {
        let half_room = |tick: f64| text_width(&self.label(tick), TICK_SIZE).min(WIDEST_X_LABEL) / 2.0 + 5.0;
        let distance = axis_width * (self.fraction(right_tick) - self.fraction(left_tick));
        distance >= half_room(left_tick) + half_room(right_tick)
    }

    /// At most about `most` round values.
    pub fn ticks(&self, most: usize) -> Vec<f64> {
        if !self.is_numeric() {
            let step = self.words.len().div_ceil(most);
            (0..self.words.len()).step_by(step).map(|index| index as f64).collect()
        } else if self.is_logarithmic && self.high > SMALLEST_RATIO_FOR_DECADES * self.low {
            self.logarithmic_ticks(most)
        } else {
            self.linear_ticks(most)
        }
    }

    /// The densest that fit of: 1-2-5 in each decade, 1-3 in each decade, each decade, every second one, and so on.
    fn logarithmic_ticks(&self, most: usize) -> Vec<f64> {
        for factors in [&[1.0, 2.0, 5.0][..], &[1.0, 3.0]] {
            let ticks = self.multiples_of_decades(factors, 1);
            if ticks.len() <= most {
                return ticks;
            }
        }
        for decade_step in 1..=LONGEST_DECADE_STEP {
            let ticks = self.multiples_of_decades(&[1.0], decade_step);
            if ticks.len() <= most {
                return ticks;
            }
        }
        Vec::new()
    }

    fn multiples_of_decades(&self, factors: &[f64], decade_step: i32) -> Vec<f64> {
        let first = libm::log10(self.low).floor() as i32;
        let last = libm::log10(self.high).ceil() as i32;
        let mut ticks = Vec::new();
        for decade in (first..=last).filter(|decade| decade % decade_step == 0) {
            for factor in factors {
                let tick = factor * libm::exp10(f64::from(decade));
                if self.contains(tick) {
                    ticks.push(tick);
                }
            }
        }
        ticks
    }

    fn linear_ticks(&self, most: usize) -> Vec<f64> {
        let step = self.round_step((self.high - self.low) / most as f64);
        let steps_to_first = (self.low / step).floor();
        let mut ticks = Vec::new();
        for index in 0..=most + 1 {
            // Adding zero turns −0 into 0.
            let tick = (steps_to_first + index as f64) * step + 0.0;
            if self.contains(tick) {
                ticks.push(tick);
            }
        }
        ticks
    }

    /// The first round step that is no shorter than `shortest`, but for rounding.
    fn round_step(&self, shortest: f64) -> f64 {
        let mut steps = Vec::new();
        if self.is_in_degrees() && shortest > 10.0 {
            steps.extend(DEGREE_STEPS);
        }
        let decade = libm::exp10(libm::log10(shortest).floor());
        steps.extend([1.0, 2.0, 5.0, 10.0].map(|factor| factor * decade));
        steps.into_iter().find(|&step| step >= shortest * (1.0 - 1e-9)).unwrap_or(shortest)
    }

    /// The unlabelled lines of a logarithmic axis. From five decades on they would be too dense.
    pub fn fine_ticks(&self) -> Vec<f64> {
        let mut ticks = Vec::new();
        if !self.is_logarithmic || !(SMALLEST_RATIO_FOR_DECADES..1e5).contains(&(self.high / self.low)) {
            return ticks;
        }
        let first_decade = libm::exp10(libm::log10(self.low).floor());
        for decade in 0..6 {
            for factor in 1..10 {
                let tick = f64::from(factor) * first_decade * libm::exp10(f64::from(decade));
                if tick > self.low && tick < self.high {
                    ticks.push(tick);
                }
            }
        }
        ticks
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::evaluate::AxisScale::{self, Linear, Log};
    use crate::report::chart::panel::axis::AxisSpan;

    fn axis(unit: &str, low: f64, high: f64, scale: AxisScale) -> ChartAxis {
        ChartAxis::new("", unit, AxisSpan { low, high }, scale)
    }

    fn labels(axis: &ChartAxis, most: usize) -> Vec<String> {
        axis.ticks(most).into_iter().map(|tick| axis.label(tick)).collect()
    }

    #[test]
    fn ticks_are_round_and_carry_prefixes() {
        assert_eq!(labels(&axis("Hz", 2e8, 8e8, Log), 4), ["200 MHz", "400 MHz", "600 MHz", "800 MHz"]);
        assert_eq!(labels(&axis("V", 9e-4, 2.0, Log), 5), ["1 mV", "10 mV", "100 mV", "1 V"]);
        assert_eq!(labels(&axis("dB", -0.31, 0.25, Linear), 3), ["−0.2", "0", "0.2"]);
    }

    #[test]
    fn ranges_that_cannot_be_drawn_are_widened() {
        for (low, high) in [(0.0, 0.0), (4.0, 4.0), (1.0, f64::INFINITY), (f64::MAX, f64::MIN), (1e-300, 2e-300)] {
            let axis = axis("", low, high, Log);
            assert!(axis.low < axis.high, "{low} to {high}");
            assert!(!axis.ticks(5).is_empty(), "{low} to {high}");
            assert!(axis.fraction(0.0).is_finite(), "{low} to {high}");
        }
    }
}
