//! How large a change is, in dB.

use crate::evaluate::Scale;

/// What lies this far below a column's largest value is rounding noise around a null. It is 10⁻¹² of a magnitude, which
/// leaves four of a double's sixteen digits.
const NOISE_FLOOR_DB: f64 = 240.0;

/// Values from here on are infinite, or stand for words.
const BEYOND_RESULTS: f64 = 1e300;

const HALF_TURN_DEGREES: f64 = 180.0;

/// What the changes of a column or of a single number are measured by.
#[derive(Clone, Copy)]
pub enum Measure {
    /// The ratio of magnitudes or powers, each taken as at least `floor`.
    Ratio { scale: Scale, floor: f64 },
    /// The difference of levels in dB, each taken as at least `floor`.
    Level { floor: f64 },
    /// The difference as a fraction of the column's `largest` value, for values that have no ratio.
    FractionOf { largest: f64 },
    /// The shorter way round, as a fraction of half a turn.
    Angle,
}

fn largest_magnitude(values: &[f64]) -> f64 {
    values.iter().map(|value| value.abs()).filter(|&magnitude| magnitude < BEYOND_RESULTS).fold(0.0, f64::max)
}

fn highest_level(levels: &[f64]) -> f64 {
    levels.iter().copied().filter(|level| level.abs() < BEYOND_RESULTS).fold(f64::NEG_INFINITY, f64::max)
}

impl Measure {
    pub fn of_column(scale: Scale, unit: &str, old: &[f64], new: &[f64]) -> Self {
        if unit == "deg" {
            return Self::Angle;
        }
        // The lower of the two peaks counts, so that a new resonance hides nothing.
        let peak = largest_magnitude(old).min(largest_magnitude(new));
        match scale {
            Scale::Magnitude => Self::Ratio { scale, floor: peak * libm::exp10(-NOISE_FLOOR_DB / 20.0) },
            Scale::Power => Self::Ratio { scale, floor: peak * libm::exp10(-NOISE_FLOOR_DB / 10.0) },
            Scale::Decibel => Self::Level { floor: highest_level(old).min(highest_level(new)) - NOISE_FLOOR_DB },
            Scale::Linear => Self::FractionOf { largest: peak },
        }
    }

    /// The size of the change from `old` to `new` in dB.
    pub fn change_db(self, old: f64, new: f64) -> f64 {
        if old == new || (old.is_nan() && new.is_nan()) {
            return 0.0;
        }
        if !(old < BEYOND_RESULTS && new < BEYOND_RESULTS) {
            return f64::INFINITY;
        }
        let gap = (new - old).abs();
        let change = match self {
            Self::Ratio { scale, floor } => ratio_db(scale, floor, old, new),
            Self::Level { floor } => (new.max(floor) - old.max(floor)).abs(),
            Self::FractionOf { largest } => growth_db(gap / largest),
            Self::Angle => {
                let turned = gap.rem_euclid(2.0 * HALF_TURN_DEGREES);
                growth_db(turned.min(2.0 * HALF_TURN_DEGREES - turned) / HALF_TURN_DEGREES)
            }
        };
        if change.is_nan() { f64::INFINITY } else { change }
    }
}

fn ratio_db(scale: Scale, floor: f64, old: f64, new: f64) -> f64 {
    let both_are_noise = old.abs() <= floor && new.abs() <= floor;
    let has_changed_sign = old.min(new) < -floor && old.max(new) > floor;
    if both_are_noise {
        0.0
    } else if has_changed_sign {
        // The ratio of the magnitudes would hide this change.
        growth_db((new - old).abs() / old.abs().min(new.abs()))
    } else {
        scale.decibels(new.abs().max(floor), old.abs().max(floor)).abs()
    }
}

/// By how many dB a magnitude grows when it gains a `fraction` of itself.
fn growth_db(fraction: f64) -> f64 {
    20.0 * libm::log10(1.0 + fraction)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The change of a row beside a peak of 1, as a magnitude, a square and a level.
    fn changes(old: f64, new: f64) -> [f64; 3] {
        let change = |scale: Scale, express: fn(f64) -> f64| {
            Measure::of_column(scale, "", &[1.0, old].map(express), &[1.0, new].map(express))
                .change_db(express(old), express(new))
        };
        [
            change(Scale::Magnitude, |value| value),
            change(Scale::Power, |value| value * value),
            change(Scale::Decibel, |value| 20.0 * libm::log10(value)),
        ]
    }

    #[test]
    fn the_floor_is_the_same_for_magnitudes_squares_and_levels() {
        for (old, new, wanted_db) in [(1e-11, 1e-10, 20.0), (1e-17, 1e-15, 0.0), (0.0, 1e-16, 0.0), (0.0, 1e-9, 60.0)] {
            let got = changes(old, new);
            assert!(got.iter().all(|change| (change - wanted_db).abs() < 1e-9), "{old} to {new}: {got:?}");
        }
    }

    #[test]
    fn a_change_of_sign_counts_and_a_full_turn_does_not() {
        assert!(Measure::Ratio { scale: Scale::Magnitude, floor: 1e-12 }.change_db(1e-9, -1e-9) > 6.0);
        assert_eq!(Measure::Angle.change_db(-180.0, 180.0), 0.0);
    }
}
