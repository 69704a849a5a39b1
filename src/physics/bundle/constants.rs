//! The constants per length of all conductors on one step of a stretch.

use std::f64::consts::TAU;
use std::sync::Arc;

use super::cross_section::{Domain, LineConstants, PlacedConductor, Wall, line_constants};
use super::design::Body;
use super::layout::{Layout, Step, Stretch};
use crate::numerics::complex::{Complex, J, abs};
use crate::numerics::frontal::inverse;
use crate::numerics::matrix::Matrix;
use crate::numerics::memo::Memo;
use crate::physics::skin_effect::wire_impedance;

/// The solved domains by their keys; `None` where the field solution failed.
pub type DomainMemo = Memo<Vec<u64>, Option<Arc<LineConstants>>>;

/// Rows and columns are the stretch's strands.
pub struct StepConstants {
    pub step: Step,
    constants: Arc<LineConstants>,
}

/// The characteristic impedances of two wires in Ω, without loss and with all other conductors at ground potential.
#[derive(Clone, Copy)]
pub struct PairImpedances {
    /// Between the two.
    pub differential: f64,
    /// Of both together against the ground.
    pub common: f64,
}

impl StepConstants {
    pub fn new(layout: &Layout, stretch: &Stretch, step: Step, memo: &DomainMemo) -> Option<Self> {
        let mut conductors = Vec::new();
        for strand in &stretch.strands {
            let shape = layout.shape(strand.conductor);
            conductors.push(PlacedConductor { orbit: strand.orbit.clone(), shape });
        }
        let domain = Domain { wall: Wall::Ground { height: step.height }, permittivity: Complex::ONE, conductors };
        Some(Self { step, constants: solved(&domain, memo)? })
    }

    /// Z′ = jωL′ plus the conductors' `own` impedances.
    pub fn impedance(&self, frequency: f64, own: &Matrix) -> Matrix {
        let mut impedance = own.clone();
        impedance.add_scaled(J * (TAU * frequency), &self.constants.inductance);
        impedance
    }

    /// Y′ = jωC′.
    pub fn admittance(&self, frequency: f64) -> Matrix {
        self.constants.capacitance.scaled(J * (TAU * frequency))
    }

    /// Z = 1/√(C′·L′⁻¹), with each matrix reduced to the mode's voltages.
    pub fn pair_impedances(&self, [first, second]: [usize; 2]) -> Option<PairImpedances> {
        let reluctance = inverse(&self.constants.inductance)?;
        let of_mode = |[own, other]: [f64; 2]| {
            let reduced = |matrix: &Matrix| {
                own * own * matrix.get(first, first).re
                    + 2.0 * own * other * matrix.get(first, second).re
                    + other * other * matrix.get(second, second).re
            };
            1.0 / (reduced(&self.constants.capacitance) * reduced(&reluctance)).sqrt()
        };
        Some(PairImpedances { differential: of_mode([0.5, -0.5]), common: of_mode([1.0, 1.0]) })
    }
}

fn solved(domain: &Domain, memo: &DomainMemo) -> Option<Arc<LineConstants>> {
    let count = domain.conductors.len();
    let bytes = 2 * count * count.next_multiple_of(8) * size_of::<Complex>();
    memo.get(domain.key(), bytes, || line_constants(domain).map(Arc::new))
}

/// The impedance per length of the metal of each conductor.
pub struct MetalImpedances(Vec<Complex>);

impl MetalImpedances {
    pub fn new(layout: &Layout, frequency: f64) -> Self {
        let mut impedances = Vec::with_capacity(layout.conductors.len());
        // Neighbours are mostly alike, and the Bessel functions would be a tenth of all the work.
        let mut previous = None;
        for &member in &layout.conductors {
            impedances.push(match layout.design.members[member].body {
                Body::Wire { shape, conductivity: Some(conductivity) } => {
                    let metal = (shape.radius, conductivity);
                    let known = previous.filter(|&(known, _)| known == metal).map(|(_, impedance)| impedance);
                    let impedance = known.unwrap_or_else(|| wire_impedance(frequency, shape.radius, conductivity));
                    previous = Some((metal, impedance));
                    impedance
                }
                _ => Complex::ZERO,
            });
        }
        Self(impedances)
    }

    pub fn largest(&self) -> f64 {
        self.0.iter().map(|&impedance| abs(impedance)).fold(0.0, f64::max)
    }

    /// Their part of Z′ on a stretch.
    pub fn on(&self, stretch: &Stretch) -> Matrix {
        let mut matrix = Matrix::zeros(stretch.strands.len(), stretch.strands.len());
        for (index, strand) in stretch.strands.iter().enumerate() {
            matrix.set(index, index, self.0[strand.conductor]);
        }
        matrix
    }
}
