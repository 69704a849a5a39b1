//! L′ and C′ of a domain, averaged over the angles of its twisted groups.

use std::f64::consts::TAU;

use super::domain::{Domain, LineConstants, PlacedConductor};
use super::multipoles::{Circle, potential_coefficients};
use crate::numerics::complex::{Complex, abs, cis};
use crate::numerics::frontal::inverse;
use crate::numerics::matrix::Matrix;
use crate::physics::bundle::design::CoatedMetal;
use crate::physics::constants::{SPEED_OF_LIGHT, WAVE_IMPEDANCE};

const MU_0: f64 = WAVE_IMPEDANCE / SPEED_OF_LIGHT;
const EPSILON_0: f64 = 1.0 / (WAVE_IMPEDANCE * SPEED_OF_LIGHT);

/// C′ = 2πε·P⁻¹ with the coats, and L′ = μ₀/2π·P without them. `None` if the field solution fails.
pub fn line_constants(domain: &Domain) -> Option<LineConstants> {
    let size = domain.conductors.len();
    let twists = domain.twists();
    let rule = AngleRule::for_domain(twists.len(), size);
    let share = 1.0 / rule.samples as f64;
    let mut inductance = Matrix::zeros(size, size);
    let mut capacitance = Matrix::zeros(size, size);
    for sample in 0..rule.samples {
        let angle = |twist: usize| rule.angle(sample, twists.iter().take_while(|&&other| other != twist).count());
        let circles = |shape: &dyn Fn(CoatedMetal) -> CoatedMetal| -> Vec<Circle> {
            let circle = |it: &PlacedConductor| Circle { centre: it.orbit.position(angle), shape: shape(it.shape) };
            domain.conductors.iter().map(circle).collect()
        };
        let bare = potential_coefficients(&circles(&|shape| CoatedMetal::bare(shape.radius)), domain.wall)?;
        let in_filling =
            |shape: CoatedMetal| CoatedMetal { permittivity: shape.permittivity / domain.permittivity, ..shape };
        let has_coats = domain.conductors.iter().any(|conductor| conductor.shape.has_coat());
        let coated = if has_coats { &potential_coefficients(&circles(&in_filling), domain.wall)? } else { &bare };
        inductance.add_scaled((share * MU_0 / TAU).into(), &bare);
        capacitance.add_scaled(share * TAU * EPSILON_0 * domain.permittivity, &inverse(coated)?);
    }
    for twist in twists {
        let symmetries = symmetries_of(domain, twist);
        inductance = mean_over(&symmetries, &inductance);
        capacitance = mean_over(&symmetries, &capacitance);
    }
    Some(LineConstants { inductance, capacitance })
}

/// Korobov's lattice rule: in sample i, group g stands at i·generatorᵍ/samples of a turn. Each group then takes evenly
/// spaced angles, and the angles of any two are nearly independent.
struct AngleRule {
    samples: usize,
    generator: usize,
}

impl AngleRule {
    fn for_domain(twists: usize, conductors: usize) -> Self {
        /// Beyond this a sample costs much, and matters less since each wire has many neighbours.
        const MANY_CONDUCTORS: usize = 24;
        match twists {
            0 => Self { samples: 1, generator: 1 },
            1 => Self { samples: 24, generator: 1 },
            _ if conductors <= MANY_CONDUCTORS => Self { samples: 61, generator: 17 },
            _ => Self { samples: 31, generator: 12 },
        }
    }

    fn angle(&self, sample: usize, group: usize) -> f64 {
        let steps = (0..group).fold(sample, |steps, _| steps * self.generator % self.samples);
        TAU * steps as f64 / self.samples as f64
    }
}

/// The permutations of the conductors that a part of a turn of this group brings about, the identity included.
/// The exact average does not change under them, so a balanced pair stays balanced whatever the rule.
fn symmetries_of(domain: &Domain, twist: usize) -> Vec<Vec<usize>> {
    let conductors = &domain.conductors;
    let moved = conductors.iter().filter(|it| it.orbit.arms.iter().any(|arm| arm.twist == twist)).count();
    for parts in (2..=moved).rev() {
        let turned = |step: usize| permutation(conductors, twist, cis(TAU * step as f64 / parts as f64));
        if let Some(permutations) = (0..parts).map(turned).collect() {
            return permutations;
        }
    }
    vec![(0..conductors.len()).collect()]
}

/// For each conductor, the like one whose place it takes when the group makes the `turn`.
fn permutation(conductors: &[PlacedConductor], twist: usize, turn: Complex) -> Option<Vec<usize>> {
    let successor = |conductor: &PlacedConductor| {
        let mut turned = conductor.orbit.clone();
        turned.arms.iter_mut().filter(|arm| arm.twist == twist).for_each(|arm| arm.offset *= turn);
        let is_there = |other: &PlacedConductor| {
            let difference = turned.minus(&other.orbit);
            abs(difference.centre) + difference.swing() < 1e-9 * conductor.shape.radius
        };
        conductors.iter().position(|other| other.shape == conductor.shape && is_there(other))
    };
    conductors.iter().map(successor).collect()
}

fn mean_over(permutations: &[Vec<usize>], matrix: &Matrix) -> Matrix {
    Matrix::from_fn(matrix.rows(), matrix.columns(), |row, column| {
        let sum: Complex = permutations.iter().map(|to| matrix.get(to[row], to[column])).sum();
        sum / permutations.len() as f64
    })
}
