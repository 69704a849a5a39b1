//! The pieces of a lay all differ in height. They share the cross-sections at a few heights, and are moved from there.
//!
//! A move changes the distance D from each conductor to each image. That adds ln(D′/D)/2πε₀ to their potential
//! coefficient and μ₀·ln(D′/D)/2π to their inductance. It leaves out only the change of the images' multipoles. That
//! error is nearly linear in 1/h, so it cancels in a weighted mean of the moves from above and from below.

use std::f64::consts::TAU;

use super::domain::{Domain, LineMatrices, PlacedConductor, Wall};
use crate::numerics::complex::{Complex, J};
use crate::numerics::frontal::inverse;
use crate::numerics::matrix::Matrix;
use crate::physics::materials::{SPEED_OF_LIGHT, WAVE_IMPEDANCE};

/// From one shared height of the lowest conductor to the next.
const RATIO_OF_HEIGHTS: f64 = 1.25;

/// A conductor's multipoles matter if it is less than so many times its size above the ground.
const FAR_FROM_GROUND: f64 = 8.0;

/// A domain at a shared height, and its weight in the mean.
pub struct SharedDomain {
    pub domain: Domain,
    pub weight: f64,
}

/// Copies of a domain at the shared heights below and above it; `None` where a move from there would not be accurate.
pub fn at_shared_heights(domain: &Domain) -> Option<[SharedDomain; 2]> {
    let Wall::Ground { height } = domain.wall else { return None };
    let is_far = |it: &PlacedConductor| {
        height + it.orbit.centre.im >= FAR_FROM_GROUND * (it.shape.outer_radius + it.orbit.swing())
    };
    if !domain.conductors.iter().all(is_far) {
        return None;
    }
    let lowest_offset = domain.conductors.iter().map(|it| it.orbit.centre.im).fold(f64::INFINITY, f64::min);
    let own = height + lowest_offset;
    let level = (libm::log(own) / libm::log(RATIO_OF_HEIGHTS)).floor();
    let [below, above] = [level, level + 1.0].map(|level| libm::pow(RATIO_OF_HEIGHTS, level));
    let weight_of_above = (1.0 / below - 1.0 / own) / (1.0 / below - 1.0 / above);
    let shared = |lowest: f64, weight: f64| {
        let wall = Wall::Ground { height: lowest - lowest_offset };
        SharedDomain { domain: Domain { wall, ..domain.clone() }, weight }
    };
    Some([shared(below, 1.0 - weight_of_above), shared(above, weight_of_above)])
}

/// The constants at a `height` between two `shared` ones, whose domains `solve` solves.
pub fn between_shared_heights(
    shared: &[SharedDomain; 2],
    height: f64,
    solve: impl Fn(&Domain) -> Option<LineMatrices>,
) -> Option<LineMatrices> {
    let mut mean = LineMatrices::zeros(shared[0].domain.conductors.len());
    for SharedDomain { domain, weight } in shared {
        mean.add_scaled(weight.into(), &moved_from(domain, &solve(domain)?, height)?);
    }
    Some(mean)
}

/// The `constants` of a `shared` domain, moved to the height `to`.
fn moved_from(shared: &Domain, constants: &LineMatrices, to: f64) -> Option<LineMatrices> {
    let Wall::Ground { height: from } = shared.wall else { return None };
    let conductors = &shared.conductors;
    let size = conductors.len();
    let added_impedances = Matrix::from_fn(size, size, |row, column| {
        let to_image = conductors[row].orbit.centre - conductors[column].orbit.centre.conj();
        let squared_distance = |height: f64| (to_image + J * (2.0 * height)).norm_sqr();
        Complex::from(WAVE_IMPEDANCE / TAU * libm::log(squared_distance(to) / squared_distance(from)) / 2.0)
    });
    let mut inductance = constants.inductance.clone();
    inductance.add_scaled((1.0 / SPEED_OF_LIGHT).into(), &added_impedances);
    let mut potential_coefficients = inverse(&constants.capacitance)?;
    potential_coefficients.add_scaled(SPEED_OF_LIGHT.into(), &added_impedances);
    Some(LineMatrices { inductance, capacitance: inverse(&potential_coefficients)? })
}
