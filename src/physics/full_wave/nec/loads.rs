//! Terminations as LD cards. NEC puts the cards of one segment in series.

use super::card::exact_card;
use super::geometry::Segment;
use crate::numerics::complex::Complex;
use crate::physics::loads::termination::Termination;

/// NEC has no open circuit.
const OPEN: f64 = 1e12;

/// What one card can hold.
#[derive(Clone, Copy)]
pub enum NecElement {
    /// R, L and 1/C in series.
    Series { resistance: f64, inductance: f64, elastance: f64 },
    /// 1/R, 1/L and C in parallel.
    Parallel { conductance: f64, reluctance: f64, capacitance: f64 },
    /// An impedance that is the same at every frequency.
    Fixed(Complex),
}

impl NecElement {
    /// The `impedance`, or an open circuit for `None`.
    pub fn fixed(impedance: Option<Complex>) -> Self {
        match impedance.unwrap_or(OPEN.into()) {
            Complex { re: resistance, im: 0.0 } => Self::Series { resistance, inductance: 0.0, elastance: 0.0 },
            impedance => Self::Fixed(impedance),
        }
    }

    pub fn card(self, Segment { tag, number }: Segment) -> String {
        // On a card, 0 stands for a part that is not there.
        let inverse = |value: f64| if value == 0.0 { 0.0 } else { 1.0 / value };
        let (kind, numbers) = match self {
            Self::Series { resistance, inductance, elastance } => (0, vec![resistance, inductance, inverse(elastance)]),
            Self::Parallel { conductance, reluctance, capacitance } => {
                (1, vec![inverse(conductance), inverse(reluctance), capacitance])
            }
            Self::Fixed(impedance) => (4, vec![impedance.re, impedance.im]),
        };
        exact_card(&format!("LD {kind} {tag} {number} {number}"), &numbers)
    }
}

/// Elements in series that equal the `load` at every frequency; `None` if there are none.
/// `zc` is the line's impedance, if that is the same at every frequency.
pub fn elements(load: &Termination, zc: Option<Complex>) -> Option<Vec<NecElement>> {
    if let Some(impedance) = constant_impedance(load, zc) {
        return Some(vec![NecElement::fixed(impedance)]);
    }
    let element = match load {
        Termination::Inductor(inductance) => {
            NecElement::Series { resistance: 0.0, inductance: *inductance, elastance: 0.0 }
        }
        Termination::Capacitor(capacitance) => {
            NecElement::Series { resistance: 0.0, inductance: 0.0, elastance: 1.0 / capacitance }
        }
        Termination::Series(parts) => return in_series(parts, zc),
        Termination::Parallel(parts) => in_parallel(parts, zc)?,
        _ => return None,
    };
    Some(vec![element])
}

/// `None` if the load changes with the frequency, and `Some(None)` if it is an open circuit.
fn constant_impedance(load: &Termination, zc: Option<Complex>) -> Option<Option<Complex>> {
    let is_constant = |part: &&Termination| match part {
        Termination::Open | Termination::Impedance(_) => true,
        Termination::Relative(_) => zc.is_some(),
        Termination::Inductor(value) | Termination::Capacitor(value) => *value == 0.0,
        _ => false,
    };
    if !load.parts().iter().all(is_constant) {
        return None;
    }
    let any_frequency = 1.0;
    load.impedance(any_frequency, zc.unwrap_or_default()).ok()
}

/// The parts' elements, with all their R, L and C in series on one card.
fn in_series(parts: &[Termination], zc: Option<Complex>) -> Option<Vec<NecElement>> {
    let mut total_resistance = 0.0;
    let mut total_inductance = 0.0;
    let mut total_elastance = 0.0;
    let mut chain = Vec::new();
    for part in parts {
        for element in elements(part, zc)? {
            if let NecElement::Series { resistance, inductance, elastance } = element {
                total_resistance += resistance;
                total_inductance += inductance;
                total_elastance += elastance;
            } else {
                chain.push(element);
            }
        }
    }
    chain.push(NecElement::Series {
        resistance: total_resistance,
        inductance: total_inductance,
        elastance: total_elastance,
    });
    Some(chain)
}

/// The one element for parts that are each an R, an L, a C, or such parts in parallel.
fn in_parallel(parts: &[Termination], zc: Option<Complex>) -> Option<NecElement> {
    let mut conductance = 0.0;
    let mut reluctance = 0.0;
    let mut capacitance = 0.0;
    let mut waiting: Vec<&Termination> = parts.iter().collect();
    while let Some(part) = waiting.pop() {
        match (constant_impedance(part, zc), part) {
            (Some(None), _) => {}
            (Some(Some(impedance)), _) if impedance == Complex::ZERO => {
                return Some(NecElement::fixed(Some(impedance)));
            }
            (Some(Some(impedance)), _) if impedance.im == 0.0 => conductance += 1.0 / impedance.re,
            (None, Termination::Inductor(inductance)) => reluctance += 1.0 / inductance,
            (None, Termination::Capacitor(value)) => capacitance += value,
            (None, Termination::Parallel(inner)) => waiting.extend(inner),
            _ => return None,
        }
    }
    Some(NecElement::Parallel { conductance, reluctance, capacitance })
}
