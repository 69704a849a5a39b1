//! The pieces of a lay all differ in height. They share the cross-sections at a few heights, and are moved from there.
//!
//! A move changes the distance D from each conductor to each image. That adds ln(D′/D)/2πε₀ to their potential
//! coefficient and μ₀·ln(D′/D)/2π to their inductance. It leaves out only the change of the images' multipoles.

use std::f64::consts::TAU;
use std::sync::Arc;

use super::circle::Wall;
use super::domain::{Domain, LineMatrices, PlacedConductor};
use crate::numerics::complex::{Complex, J};
use crate::numerics::frontal::inverse;
use crate::numerics::matrix::Matrix;
use crate::physics::constants::{SPEED_OF_LIGHT, WAVE_IMPEDANCE};

/// From one shared height of the lowest conductor to the next.
const RATIO_OF_HEIGHTS: f64 = 1.05;

/// A conductor's multipoles matter if it is less than so many times its size above the ground.
const FAR_FROM_GROUND: f64 = 8.0;

/// The constants of a `domain`, which `solve` is asked for at a shared height where that is accurate.
pub fn from_shared_height(
    mut domain: Domain,
    solve: impl FnOnce(&Domain) -> Option<Arc<LineMatrices>>,
) -> Option<Arc<LineMatrices>> {
    let Wall::Ground { height } = domain.wall else { return solve(&domain) };
    let is_far = |it: &PlacedConductor| {
        height + it.orbit.centre.im >= FAR_FROM_GROUND * (it.shape.outer_radius + it.orbit.swing())
    };
    if !domain.conductors.iter().all(is_far) {
        return solve(&domain);
    }
    let lowest_offset = domain.conductors.iter().map(|it| it.orbit.centre.im).fold(f64::INFINITY, f64::min);
    let level = (libm::log(height + lowest_offset) / libm::log(RATIO_OF_HEIGHTS)).ceil();
    let shared_height = libm::pow(RATIO_OF_HEIGHTS, level) - lowest_offset;
    domain.wall = Wall::Ground { height: shared_height };
    let shared = solve(&domain)?;
    moved(&shared, &domain.conductors, shared_height, height).map(Arc::new)
}

fn moved(constants: &LineMatrices, conductors: &[PlacedConductor], from: f64, to: f64) -> Option<LineMatrices> {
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
