//! One nonlinear element or bias within a load.

use std::f64::consts::TAU;
use std::sync::Arc;

use super::diode::{Diode, DiodeJunction};
use super::resistors::{CurrentCurve, Varistor};
use super::{JUNCTION_RESISTANCE, JunctionState};
use crate::numerics::complex::Complex;

/// As in SPICE, each junction leaks this many siemens, so that a node between blocking diodes has a voltage.
const LEAKAGE: f64 = 1e-12;

/// A nonlinear element or a bias, which only a scenario can make.
#[derive(Clone, Debug, PartialEq)]
pub struct Device {
    pub(crate) kind: DeviceKind,
    /// The voltage across its junction at the DC operating point.
    pub(crate) rest: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub enum DeviceKind {
    /// The `sense` is 1 with the anode first, and −1 with the cathode first.
    Diode {
        junction: DiodeJunction,
        sense: f64,
    },
    Varistor(Varistor),
    Curve(Arc<CurrentCurve>),
    /// A DC source of this voltage, plus first.
    Bias(f64),
}

impl DeviceKind {
    pub fn diode(diode: Diode, is_reversed: bool) -> Self {
        Self::Diode { junction: DiodeJunction::new(diode), sense: if is_reversed { -1.0 } else { 1.0 } }
    }
}

impl Device {
    pub(crate) fn new(kind: DeviceKind) -> Self {
        Self { kind, rest: 0.0 }
    }

    pub(crate) fn is_bias(&self) -> bool {
        matches!(self.kind, DeviceKind::Bias(_))
    }

    /// Whether it drives a current without any wave.
    pub(crate) fn is_source(&self) -> bool {
        self.is_bias() || self.at(0.0).current != 0.0
    }

    pub(crate) fn series_resistance(&self) -> f64 {
        if let DeviceKind::Diode { junction, .. } = &self.kind { junction.diode.resistance } else { 0.0 }
    }

    /// Its impedance for small signals around the operating point.
    pub(in crate::physics) fn impedance(&self, frequency: f64) -> Complex {
        if self.is_bias() {
            return Complex::ZERO;
        }
        let state = self.at(self.rest);
        self.series_resistance() + Complex::new(state.conductance, TAU * frequency * state.capacitance).inv()
    }

    /// Its junction at a voltage.
    #[inline]
    pub(crate) fn at(&self, voltage: f64) -> JunctionState {
        let state = match &self.kind {
            DeviceKind::Diode { junction, sense } => {
                let own = junction.at(sense * voltage);
                JunctionState { current: sense * own.current, charge: sense * own.charge, ..own }
            }
            DeviceKind::Varistor(varistor) => varistor.at(voltage),
            DeviceKind::Curve(curve) => curve.at(voltage),
            DeviceKind::Bias(_) => JunctionState::default(),
        };
        JunctionState { current: state.current + LEAKAGE * voltage, conductance: state.conductance + LEAKAGE, ..state }
    }

    /// How far a step of Newton's method may go `from` one voltage `to` another.
    #[inline]
    pub(crate) fn limited(&self, from: f64, to: f64) -> f64 {
        match &self.kind {
            DeviceKind::Diode { junction, sense } => sense * junction.limited(sense * from, sense * to),
            DeviceKind::Varistor(varistor) => varistor.limited(from, to),
            DeviceKind::Curve(_) | DeviceKind::Bias(_) => to,
        }
    }

    /// The change of voltage `from` one that goes a `distance` along the curve, as [`JunctionState::stretch`] measures it.
    pub(crate) fn change_along_curve(&self, from: f64, distance: f64, rate: f64) -> f64 {
        const MOST_ITERATIONS: usize = 100;
        let start = self.at(from);
        let mut change = distance / start.stretch(rate);
        if self.is_straight(from, from + change) {
            return change;
        }
        // The way is never shorter than the change of voltage, so that lies between these.
        let mut bounds = [distance.min(0.0), distance.max(0.0)];
        change = self.limited(from, from + change) - from;
        for _ in 0..MOST_ITERATIONS {
            let state = self.at(from + change);
            let gone =
                change + JUNCTION_RESISTANCE * (state.current - start.current + rate * (state.charge - start.charge));
            bounds[usize::from(gone > distance || (gone.is_nan() && distance > 0.0))] = change;
            let next = change + (distance - gone) / state.stretch(rate);
            if self.is_straight(from + change, from + next) {
                return next;
            }
            let limited = self.limited(from + change, from + next) - from;
            change = if bounds[0] < limited && limited < bounds[1] { limited } else { (bounds[0] + bounds[1]) / 2.0 };
        }
        change
    }

    /// Whether the tangent at one voltage is as good as the curve up to the other.
    #[inline]
    pub(crate) fn is_straight(&self, from: f64, to: f64) -> bool {
        match &self.kind {
            DeviceKind::Diode { junction, sense } => junction.is_straight(sense * from, sense * to),
            DeviceKind::Varistor(varistor) => varistor.is_straight(from, to),
            DeviceKind::Curve(curve) => curve.is_straight(from, to),
            DeviceKind::Bias(_) => true,
        }
    }

    /// The end of its measured curve that a voltage has passed.
    #[inline]
    pub(crate) fn passed_end(&self, voltage: f64) -> Option<f64> {
        let DeviceKind::Curve(curve) = &self.kind else { return None };
        let [lowest, highest] = curve.range();
        let slack = 1e-6 * (highest - lowest);
        (voltage < lowest - slack || voltage > highest + slack).then(|| voltage.clamp(lowest, highest))
    }
}
