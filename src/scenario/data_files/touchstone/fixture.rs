//! A part with two ends, from the two-port in which its maker has measured it.

use crate::numerics::complex::{Complex, abs};
use crate::scenario::syntax::keywords;

/// A two-port looks like a fixture if it misses that fixture's law by less than this share of both S11 and S21.
/// A plain connection and an open end keep the law too, but there one of the two vanishes.
const LIKE_FIXTURE: f64 = 0.25;

/// A two-port that misses a fixture's law by more than this is something else.
const UNLIKE_FIXTURE: f64 = 0.1;

keywords! {
    pub enum Fixture {
        /// The part lies between the two ports.
        Series = "series",
        /// The part lies from the joined ports to the ground.
        Shunt = "shunt",
    }
}

impl Fixture {
    pub const ALL: [Self; 2] = [Self::Series, Self::Shunt];

    /// What holds for any part in it, between equal reference resistances.
    pub fn law(self) -> &'static str {
        match self {
            Self::Series => "S11 + S21 = 1",
            Self::Shunt => "S21 − S11 = 1",
        }
    }
}

/// What comes out of a two-port at each frequency, for a wave that goes into one of its ports.
pub struct DrivenTwoPort {
    pub reflected: Vec<Complex>,
    pub transmitted: Vec<Complex>,
    /// The reference resistances of the driven port and of the other.
    pub references: [f64; 2],
}

impl DrivenTwoPort {
    pub fn looks_like(&self, fixture: Fixture) -> bool {
        self.mostly(fixture, |miss, smaller_wave| miss < LIKE_FIXTURE * smaller_wave)
    }

    pub fn contradicts(&self, fixture: Fixture) -> bool {
        let is_other = |&other: &Fixture| other != fixture && self.looks_like(other);
        Fixture::ALL.iter().any(is_other) || self.mostly(fixture, |miss, _| miss > UNLIKE_FIXTURE)
    }

    /// Whether something `holds` at half of the frequencies for the miss of a fixture's law and the smaller of S11 and S21.
    fn mostly(&self, fixture: Fixture, holds: impl Fn(f64, f64) -> bool) -> bool {
        let [own, other] = self.references;
        let holds_for = |&(&reflected, &transmitted): &(&Complex, &Complex)| {
            // In series both ports carry one current, and in shunt they have one voltage.
            let miss = match fixture {
                Fixture::Series => 1.0 - reflected - transmitted * (own / other).sqrt(),
                Fixture::Shunt => 1.0 + reflected - transmitted * (other / own).sqrt(),
            };
            holds(abs(miss), abs(reflected).min(abs(transmitted)))
        };
        2 * self.reflected.iter().zip(&self.transmitted).filter(holds_for).count() >= self.reflected.len()
    }

    /// The reflection factors of the part alone, against the driven port's reference. They come from S21, which an
    /// analyser measures well also where the impedance is far from its own.
    pub fn reflections_of_part(&self, fixture: Fixture) -> Vec<Complex> {
        let [own, other] = self.references;
        let reflection = |&transmitted: &Complex| {
            let lost = 2.0 * (own * other).sqrt() - (own + other) * transmitted;
            // The impedance is their quotient, which is infinite for an open circuit.
            let (voltage, current) = match fixture {
                Fixture::Series => (lost, transmitted),
                Fixture::Shunt => (own * other * transmitted, lost),
            };
            (voltage - own * current) / (voltage + own * current)
        };
        self.transmitted.iter().map(reflection).collect()
    }
}
