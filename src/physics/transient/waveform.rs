//! The shapes of pulses and bursts.

use std::f64::consts::{PI, SQRT_2, TAU};
use std::sync::Arc;

use super::detail::{Detail, Details};

/// No step in time resolves a jump, so it is taken as an edge that lasts this share of a table or of a burst's period.
const JUMP_SHARE: f64 = 1e-4;

/// The edge at a table's start also lasts no more than this share of its first step, so that it hides no row.
const FIRST_JUMP_SHARE: f64 = 1e-3;

/// A trace is first sampled so finely that straight lines between the samples miss no row by more than this.
const TRACE_MISS: f64 = 0.02;

/// After so many time constants, less than 1 % of a decaying pulse is left.
const DECAYS_TO_END: f64 = 5.0;

#[derive(Clone)]
pub enum Shape {
    /// exp(−αt) − exp(−βt), with β > α.
    DoubleExponential {
        alpha: f64,
        beta: f64,
    },
    /// exp(−πft/Q)·sin 2πft.
    DampedSine {
        frequency: f64,
        quality: f64,
    },
    Trapezoid {
        rise: f64,
        hold: f64,
        fall: f64,
    },
    /// √2·sin 2πft.
    Burst {
        frequency: f64,
        duration: f64,
    },
    Table(Arc<Trace>),
}

/// A shape that is 0 before t = 0. All but a burst are scaled to a peak of 1.
#[derive(Clone)]
pub struct Waveform {
    pub shape: Shape,
    scale: f64,
}

/// Recorded values, with straight lines between them.
pub struct Trace {
    /// The first time as it was recorded.
    pub start: f64,
    /// Rising from 0.
    times: Vec<f64>,
    values: Vec<f64>,
    peak: f64,
    resolving_step: f64,
    details: Details,
}

impl Shape {
    /// The early-time pulse of a nuclear explosion at high altitude, which rises in 2.5 ns and is 23 ns wide.
    pub const HEMP_E1: Self = Self::DoubleExponential { alpha: 4e7, beta: 6e8 };

    /// When it first has its largest magnitude, or for a step nearly that.
    pub fn time_of_peak(&self) -> f64 {
        match *self {
            Self::DoubleExponential { alpha: 0.0, beta } => DECAYS_TO_END / beta,
            Self::DoubleExponential { alpha, beta } => libm::log(beta / alpha) / (beta - alpha),
            Self::DampedSine { frequency, quality } => libm::atan(2.0 * quality) / (TAU * frequency),
            Self::Trapezoid { rise, .. } => rise,
            Self::Burst { frequency, duration } => duration.min(0.25 / frequency),
            Self::Table(ref trace) => {
                trace.times[trace.values.iter().position(|value| value.abs() == trace.peak).unwrap_or(0)]
            }
        }
    }

    /// When it is over, or as good as that.
    pub fn end(&self) -> f64 {
        match *self {
            Self::DoubleExponential { alpha, .. } => self.time_of_peak() + DECAYS_TO_END / alpha,
            Self::DampedSine { frequency, quality } => self.time_of_peak() + DECAYS_TO_END * quality / (PI * frequency),
            Self::Trapezoid { rise, hold, fall } => rise + hold + fall,
            Self::Burst { duration, .. } => duration,
            Self::Table(ref trace) => trace.duration(),
        }
    }

    fn at(&self, time: f64) -> f64 {
        match *self {
            _ if time <= 0.0 => 0.0,
            Self::DoubleExponential { alpha, beta } => -libm::exp(-alpha * time) * libm::expm1((alpha - beta) * time),
            Self::DampedSine { frequency, quality } => {
                libm::exp(-PI * frequency * time / quality) * libm::sin(TAU * frequency * time)
            }
            Self::Trapezoid { rise, hold, fall } => {
                (time / rise).min((rise + hold + fall - time) / fall).clamp(0.0, 1.0)
            }
            Self::Burst { frequency, duration } => {
                let gate = (1.0 - (time - duration) * frequency / JUMP_SHARE).clamp(0.0, 1.0);
                gate * SQRT_2 * libm::sin(TAU * frequency * time.min(duration))
            }
            Self::Table(ref trace) => {
                let last_edge = JUMP_SHARE * trace.duration();
                let first_edge = last_edge.min(FIRST_JUMP_SHARE * trace.times[1]);
                (time / first_edge).min(1.0 - (time - trace.duration()) / last_edge).clamp(0.0, 1.0) * trace.at(time)
            }
        }
    }
}

impl Waveform {
    pub fn new(shape: Shape) -> Self {
        let peak = match shape {
            Shape::DoubleExponential { alpha: 0.0, .. } => 1.0,
            Shape::DoubleExponential { .. } | Shape::DampedSine { .. } => shape.at(shape.time_of_peak()),
            Shape::Table(ref trace) => trace.peak,
            _ => 1.0,
        };
        Self { shape, scale: 1.0 / peak }
    }

    pub fn at(&self, time: f64) -> f64 {
        self.scale * self.shape.at(time)
    }

    /// The size of its jump at t = 0, which only a table can have.
    pub fn first_jump(&self) -> f64 {
        if let Shape::Table(ref trace) = self.shape { self.scale * trace.values[0].abs() } else { 0.0 }
    }

    /// The highest narrow feature of each width before a time. Only a table has any.
    pub fn details_before(&self, end: f64) -> Vec<Detail> {
        let Shape::Table(ref trace) = self.shape else { return Vec::new() };
        trace.details.highest_before(end).map(|it| Detail { height: self.scale * it.height, ..it }).collect()
    }

    /// The largest size of its integral over time, which is what drives a current through an inductance.
    pub fn largest_area(&self) -> f64 {
        let area = match self.shape {
            Shape::DoubleExponential { alpha, beta } => 1.0 / alpha - 1.0 / beta,
            Shape::DampedSine { frequency, quality } => {
                let decay = 0.5 / quality;
                (1.0 + libm::exp(-PI * decay)) / (TAU * frequency * (1.0 + decay * decay))
            }
            Shape::Trapezoid { rise, hold, fall } => hold + (rise + fall) / 2.0,
            Shape::Burst { frequency, .. } => SQRT_2 / (PI * frequency),
            Shape::Table(ref trace) => trace.largest_area(),
        };
        self.scale * area
    }

    /// A step in time that shows its shape. A table's smaller [`Detail`]s may need a finer one.
    pub fn resolving_step(&self) -> f64 {
        match self.shape {
            Shape::DoubleExponential { beta, .. } => 0.2 / beta,
            Shape::DampedSine { frequency, quality } => quality.min(1.0) / (32.0 * frequency),
            Shape::Trapezoid { rise, fall, .. } => rise.min(fall) / 16.0,
            Shape::Burst { frequency, duration } => duration.min(1.0 / frequency) / 32.0,
            Shape::Table(ref trace) => trace.resolving_step,
        }
    }

    /// The carrier's frequency, or the corner above which the spectrum of a pulse falls by 40 dB for each decade.
    pub fn bandwidth(&self) -> f64 {
        match self.shape {
            Shape::DoubleExponential { beta, .. } => beta / TAU,
            Shape::DampedSine { frequency, .. } | Shape::Burst { frequency, .. } => frequency,
            Shape::Trapezoid { rise, fall, .. } => 1.0 / (PI * rise.min(fall)),
            Shape::Table(ref trace) => trace.steepest_edge() / PI,
        }
    }
}

impl Trace {
    /// At least two rising `times`, and `values` that are not all 0.
    pub fn new(mut times: Vec<f64>, values: Vec<f64>) -> Self {
        let start = times[0];
        times.iter_mut().for_each(|time| *time -= start);
        let peak = values.iter().fold(0.0, |peak, value| value.abs().max(peak));
        let closest_rows = times.windows(2).map(|pair| pair[1] - pair[0]).fold(f64::INFINITY, f64::min);
        let duration = times[times.len() - 1];
        let resolving_step = duration / 32.0;
        let [times_to_zero, values_to_zero] =
            [(&times, (1.0 + JUMP_SHARE) * duration), (&values, 0.0)].map(|(rows, last)| [rows, &[last][..]].concat());
        let details = Details::new(&times_to_zero, &values_to_zero, resolving_step);
        let mut trace = Self { resolving_step, start, times, values, peak, details };
        while trace.resolving_step > closest_rows / 4.0 && trace.is_missed_by(trace.resolving_step) {
            trace.resolving_step /= 2.0;
        }
        // The solver compares its first step with twice that.
        trace.resolving_step /= 2.0;
        trace
    }

    pub fn duration(&self) -> f64 {
        self.times[self.times.len() - 1]
    }

    fn at(&self, time: f64) -> f64 {
        let row = self.times.partition_point(|&row| row <= time).clamp(1, self.times.len() - 1) - 1;
        let share = ((time - self.times[row]) / (self.times[row + 1] - self.times[row])).min(1.0);
        self.values[row] + share * (self.values[row + 1] - self.values[row])
    }

    fn largest_area(&self) -> f64 {
        let mut area = 0.0_f64;
        let mut largest = 0.0_f64;
        for (times, values) in self.times.windows(2).zip(self.values.windows(2)) {
            area += (times[1] - times[0]) * (values[0] + values[1]) / 2.0;
            largest = largest.max(area.abs());
        }
        largest
    }

    fn is_missed_by(&self, step: f64) -> bool {
        self.times.iter().zip(&self.values).any(|(time, value)| {
            let before = (time / step).floor();
            let [start, end] = [before, before + 1.0].map(|sample| self.at(sample * step));
            (start + (time / step - before) * (end - start) - value).abs() > TRACE_MISS * self.peak
        })
    }

    /// The peaks per second of its steepest change by a third of the peak, which noise does not reach.
    fn steepest_edge(&self) -> f64 {
        let mut steepest = 1.0 / self.duration();
        let mut start = 0;
        for row in 1..self.times.len() {
            let change = |from: usize| (self.values[row] - self.values[from]).abs() / self.peak;
            if change(start) >= 1.0 / 3.0 {
                // The edge begins at the last row that is so far away, since a flat stretch may lead up to it.
                let from = (start..row).rfind(|&from| change(from) >= 1.0 / 3.0).unwrap_or(start);
                steepest = steepest.max(change(from) / (self.times[row] - self.times[from]));
                start = row;
            }
        }
        steepest
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::assert_close;
    use crate::numerics::search::rising_root;

    #[test]
    fn the_early_time_pulse_has_its_published_rise_and_width() {
        let pulse = Waveform::new(Shape::HEMP_E1);
        let rises_to = |share: f64| rising_root(0.0, 4.8, |nanoseconds| pulse.at(nanoseconds * 1e-9) - share);
        let falls_to_half = rising_root(4.9, 100.0, |nanoseconds| 0.5 - pulse.at(nanoseconds * 1e-9));
        assert_close(rises_to(0.9) - rises_to(0.1), 2.5, 0.02);
        assert_close(falls_to_half - rises_to(0.5), 23.0, 0.01);
    }

    fn table(nanoseconds: &[f64], values: &[f64]) -> Waveform {
        Waveform::new(Shape::Table(
            Trace::new(nanoseconds.iter().map(|it| it * 1e-9).collect(), values.to_vec()).into(),
        ))
    }

    #[test]
    fn flat_stretches_before_and_after_a_pulse_leave_its_edge_as_it_is() {
        for tail in [100.0, 1e6, 1e9] {
            let early = table(&[0.0, 1.0, 20.0, tail], &[0.0, 1.0, 0.0, 0.0]);
            let late = table(&[0.0, 50.0, 51.0, 70.0, tail], &[0.0, 0.0, 1.0, 0.0, 0.0]);
            for (pulse, start) in [(early, 0.0), (late, 50e-9)] {
                assert_close(pulse.at(start + 0.25e-9), 0.25, 1e-12);
                assert_close(pulse.at(start + 1e-9), 1.0, 1e-12);
                assert_close(pulse.bandwidth(), 1e9 / PI, 1e-12);
                assert!(pulse.resolving_step() < 1e-9);
            }
        }
    }

    #[test]
    fn pulses_have_a_peak_of_one() {
        let shapes = [
            Shape::DoubleExponential { alpha: 2.0, beta: 2.001 },
            Shape::DampedSine { frequency: 3.0, quality: 0.7 },
            Shape::Trapezoid { rise: 0.25, hold: 0.0, fall: 0.1 },
            Shape::Table(Trace::new(vec![-1.0, -0.5, 0.0], vec![2.0, -8.0, 1.0]).into()),
        ];
        for waveform in shapes.map(Waveform::new) {
            let peak = (0..20_000).map(|n| waveform.at(f64::from(n) * 1e-4).abs()).fold(0.0, f64::max);
            assert_close(peak, 1.0, 1e-6);
        }
    }
}
