//! L′ and C′ of a domain, averaged over the angles of its twisted groups.

use std::f64::consts::TAU;

use super::domain::{Circle, Domain, LineMatrices, PlacedConductor};
use super::multipoles::{Accuracy, potential_coefficients};
use super::orders::orders_of;
use crate::numerics::complex::{Complex, abs, cis};
use crate::numerics::frontal::inverse;
use crate::numerics::matrix::Matrix;
use crate::numerics::sample::mean;
use crate::physics::materials::{CoatedMetal, EPSILON_0, MU_0};

/// The most conductors of a twisted cross-section that each of its samples solves in full.
const MOST_AT_FULL_ACCURACY: usize = 12;

/// The mean over all angles. `None` if the field solution fails.
pub fn line_constants(domain: &Domain) -> Option<LineMatrices> {
    let rule = AngleRule::for_domain(domain);
    let mut mean = LineMatrices::zeros(domain.conductors.len());
    for sample in 0..rule.samples {
        add_sample(&mut mean, domain, |twist| rule.angle(sample, twist), rule.samples)?;
    }
    for twist in domain.twists() {
        mean = mean_over(&symmetries_of(domain, twist), 0, &mean);
    }
    Some(mean)
}

/// Adds to a `mean` of so many `samples` the share of that in which each group has its `angle`.
/// C′ = 2πε·P⁻¹ with the coats, and L′ = μ₀/2π·P without them.
pub fn add_sample(
    mean: &mut LineMatrices,
    domain: &Domain,
    angle: impl Fn(usize) -> f64,
    samples: usize,
) -> Option<()> {
    let accuracy = if is_solved_roughly(domain, samples) { Accuracy::OF_A_SAMPLE } else { Accuracy::FULL };
    let circles = |shape: &dyn Fn(CoatedMetal) -> CoatedMetal| -> Vec<Circle> {
        let circle = |it: &PlacedConductor| Circle { centre: it.orbit.position(&angle), shape: shape(it.shape) };
        domain.conductors.iter().map(circle).collect()
    };
    let bare = potential_coefficients(&circles(&|shape| CoatedMetal::bare(shape.radius)), domain.wall, accuracy)?;
    let in_filling =
        |shape: CoatedMetal| CoatedMetal { permittivity: shape.permittivity / domain.permittivity, ..shape };
    let has_coats = domain.conductors.iter().any(|conductor| conductor.shape.has_coat());
    let coated = if has_coats { &potential_coefficients(&circles(&in_filling), domain.wall, accuracy)? } else { &bare };
    let share = 1.0 / samples as f64;
    mean.inductance.add_scaled((share * MU_0 / TAU).into(), &bare);
    mean.capacitance.add_scaled(share * TAU * EPSILON_0 * domain.permittivity, &inverse(coated)?);
    Some(())
}

fn is_solved_roughly(domain: &Domain, samples: usize) -> bool {
    samples > 1 && domain.conductors.len() > MOST_AT_FULL_ACCURACY
}

/// The nanoseconds that [`line_constants`] takes.
pub fn cost_of_constants(domain: &Domain) -> f64 {
    cost_of_samples(domain, AngleRule::for_domain(domain).samples)
}

/// The nanoseconds that so many `samples` take, fitted to packed bundles of 2 to 100 wires.
pub fn cost_of_samples(domain: &Domain, samples: usize) -> f64 {
    const ORDERS_WHEN_PACKED: f64 = 24.0;
    let size = domain.conductors.len();
    let at_rest = |it: &PlacedConductor| Circle { centre: it.orbit.position(|_| 0.0), shape: it.shape };
    let circles: Vec<Circle> = domain.conductors.iter().map(at_rest).collect();
    let orders = mean((0..size).map(|index| orders_of(index, &circles, domain.wall) as f64));
    let of_pair = (25_000.0 + 1700.0 * size as f64) * libm::pow(orders / ORDERS_WHEN_PACKED, 1.5);
    let for_accuracy = if is_solved_roughly(domain, samples) { 0.35 } else { 1.0 };
    (samples * size * size) as f64 * of_pair * for_accuracy
}

/// The permutations of the conductors that a part of a turn of this group brings about, the identity included.
/// The exact average does not change under them, so a balanced pair stays balanced whatever the rule.
pub fn symmetries_of(domain: &Domain, twist: usize) -> Vec<Vec<usize>> {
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
        let is_there = |other: &PlacedConductor| turned.minus(&other.orbit).farthest() < 1e-9 * conductor.shape.radius;
        conductors.iter().position(|other| other.shape == conductor.shape && is_there(other))
    };
    conductors.iter().map(successor).collect()
}

/// The part of the `constants` that has the symmetry of a term of this `order` in a group's angle. The `permutations`
/// are the group's [`symmetries_of`].
pub fn mean_over(permutations: &[Vec<usize>], order: i32, constants: &LineMatrices) -> LineMatrices {
    let parts = permutations.len() as f64;
    let turn_back = |step: usize| cis(-TAU * f64::from(order) * step as f64 / parts);
    let turns_back: Vec<Complex> = (0..permutations.len()).map(turn_back).collect();
    let mean = |matrix: &Matrix| {
        Matrix::from_fn(matrix.rows(), matrix.columns(), |row, column| {
            let terms = permutations.iter().zip(&turns_back);
            terms.map(|(to, turn_back)| matrix.get(to[row], to[column]) * turn_back).sum::<Complex>() / parts
        })
    };
    LineMatrices { inductance: mean(&constants.inductance), capacitance: mean(&constants.capacitance) }
}

const SAMPLES_OF_ONE_GROUP: usize = 24;
/// A prime, so that every multiplier visits every angle.
const SAMPLES_OF_SEVERAL: usize = 61;
const HIGHEST_HARMONIC: usize = 8;

/// The angles at which a cross-section's twisted groups are sampled.
///
/// This is a lattice rule: in sample i, a group with the multiplier z stands at i·z/samples of a turn. So each group takes
/// evenly spaced angles. Two groups look locked to each other only in the harmonics a and b with a·z₁ + b·z₂ ≡ 0, and the
/// multipliers are chosen so that those are high for groups that lie close.
struct AngleRule {
    pub samples: usize,
    groups: Vec<TurningGroup>,
}

struct TurningGroup {
    twist: usize,
    /// The mean of the centres of what it moves, and the largest radius that those sweep.
    centre: Complex,
    radius: f64,
    multiplier: usize,
}

impl AngleRule {
    pub fn for_domain(domain: &Domain) -> Self {
        let twists = domain.twists();
        let samples = match twists.len() {
            0 => 1,
            1 => SAMPLES_OF_ONE_GROUP,
            _ => SAMPLES_OF_SEVERAL,
        };
        let mut groups: Vec<TurningGroup> = Vec::new();
        for twist in twists {
            let mut group = TurningGroup::new(domain, twist);
            let locking =
                |multiplier: usize| groups.iter().map(|other| group.locking(multiplier, other, samples)).sum::<f64>();
            let lockings = (1..samples).map(|multiplier| (multiplier, locking(multiplier)));
            group.multiplier = lockings.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(1, |(multiplier, _)| multiplier);
            groups.push(group);
        }
        Self { samples, groups }
    }

    pub fn angle(&self, sample: usize, twist: usize) -> f64 {
        let multiplier = self.groups.iter().find(|group| group.twist == twist).map_or(0, |group| group.multiplier);
        TAU * (sample * multiplier % self.samples) as f64 / self.samples as f64
    }
}

impl TurningGroup {
    fn new(domain: &Domain, twist: usize) -> Self {
        let moved: Vec<_> =
            domain.conductors.iter().filter(|it| it.orbit.arms.iter().any(|arm| arm.twist == twist)).collect();
        let centre = moved.iter().map(|it| it.orbit.centre).sum::<Complex>() / moved.len() as f64;
        let radius = moved.iter().map(|it| it.orbit.swing() + it.shape.outer_radius).fold(0.0, f64::max);
        Self { twist, centre, radius, multiplier: 1 }
    }

    /// An estimate of the error from the harmonics that it would share with the `other`, which fall with their distance.
    fn locking(&self, multiplier: usize, other: &Self, samples: usize) -> f64 {
        let touching = self.radius + other.radius;
        let fall = 0.5 * touching / abs(self.centre - other.centre).max(touching);
        let mut sum = 0.0;
        for a in 1..=HIGHEST_HARMONIC {
            for b in 1..=HIGHEST_HARMONIC {
                let [own, theirs] = [a * multiplier % samples, b * other.multiplier % samples];
                if own == theirs || own + theirs == samples {
                    sum += libm::pow(fall, (a + b) as f64);
                }
            }
        }
        sum
    }
}
