//! How many orders each conductor's multipole series needs.

use super::domain::{Circle, Wall};
use crate::numerics::complex::abs;
use crate::physics::materials::CoatedMetal;

/// A series ends where its terms have fallen to this. The potentials' error is about its square.
const LAST_TERM: f64 = 3e-5;
/// Coats that touch get at least so many orders, which common insulations need.
const LEAST_ORDERS_AT_CONTACT: f64 = 20.0;
/// The conductors share so many orders, which bounds the memory.
const ORDERS_IN_ALL: usize = 4000;
/// The bounds of one conductor's share. The lower is enough for like metals at the narrowest gap that a bundle may have.
/// It also keeps the capacitance of like coats that touch within 1e-4, up to a permittivity of 10 and down to a
/// thickness of 1 % of the radius.
const LEAST_SHARE_OF_ORDERS: usize = 110;
const LARGEST_SHARE_OF_ORDERS: usize = 800;

/// The number of terms until `ratio`ᵐ has fallen to the last term.
fn orders_for_ratio(ratio: f64) -> f64 {
    if ratio >= 1.0 { f64::INFINITY } else { libm::log(LAST_TERM) / libm::log(ratio) }
}

/// The ratio by which the terms about a circle of `radius` fall, if another one faces it at the `distance` of their centres.
/// It is the offset of their common inverse point. A negative `other_radius` is that of a circle around it.
fn convergence_ratio(radius: f64, other_radius: f64, distance: f64) -> f64 {
    let cosh =
        ((distance * distance + radius * radius - other_radius * other_radius) / (2.0 * distance * radius)).abs();
    if cosh > 1.0 { 1.0 / (cosh + (cosh * cosh - 1.0).sqrt()) } else { 1.0 }
}

/// |Γₘ| for a large m.
fn surface_reflection(shape: CoatedMetal) -> f64 {
    if shape.has_coat() { abs((1.0 - shape.permittivity) / (1.0 + shape.permittivity)) } else { 1.0 }
}

/// The radius of a bare conductor that holds the same charge at the same potential.
fn equivalent_radius(shape: CoatedMetal) -> f64 {
    shape.outer_radius * libm::pow(shape.radius / shape.outer_radius, 1.0 / abs(shape.permittivity).max(1.0))
}

/// The orders that leave the capacitance within about 1e-5 if the two touch. The factors are fitted to far longer series.
///
/// Between like, thick coats the error of n orders is about exp(1 − 4√(nλ)), with λ = −ln|Γ|. Thin coats act as a gap
/// of air that is narrower by their permittivity. A smaller neighbour crowds the field into a smaller angle.
fn orders_at_contact(own: CoatedMetal, other: CoatedMetal) -> f64 {
    let reflection = surface_reflection(own) * surface_reflection(other);
    if reflection >= 1.0 {
        return f64::INFINITY;
    }
    let damping = -libm::log(reflection) / 2.0;
    let crowding = (1.0 + own.outer_radius / other.outer_radius) / 2.0;
    let for_thick_coats = 10.0 * crowding / damping;
    let distance = own.outer_radius + other.outer_radius;
    let ratio = convergence_ratio(equivalent_radius(own), equivalent_radius(other), distance);
    let for_thin_coats = 2.0 / 3.0 * orders_for_ratio(ratio);
    libm::hypot(for_thick_coats, for_thin_coats).max(LEAST_ORDERS_AT_CONTACT)
}

fn orders_beside(own: CoatedMetal, other: CoatedMetal, distance: f64) -> f64 {
    let by_metals = convergence_ratio(own.radius, other.radius, distance) * own.radius / own.outer_radius;
    let by_surfaces = convergence_ratio(own.outer_radius, other.outer_radius, distance);
    orders_for_ratio(by_metals).max(orders_for_ratio(by_surfaces).min(orders_at_contact(own, other)))
}

/// A wall that curves around a conductor crowds the field less than a flat one, which acts as a like conductor.
fn orders_in_shield(own: CoatedMetal, shield_radius: f64, offset: f64) -> f64 {
    let by_metal = convergence_ratio(own.radius, -shield_radius, offset) * own.radius / own.outer_radius;
    let by_surface = convergence_ratio(own.outer_radius, -shield_radius, offset);
    orders_for_ratio(by_metal).max(orders_for_ratio(by_surface).min(orders_at_contact(own, own)))
}

pub fn orders_of(index: usize, circles: &[Circle], wall: Wall) -> usize {
    let Circle { centre, shape } = circles[index];
    let mut orders = match wall {
        Wall::Ground { height } => orders_beside(shape, shape, 2.0 * (height + centre.im)),
        Wall::Shield { radius } => orders_in_shield(shape, radius, abs(centre)),
    };
    for other in circles[..index].iter().chain(&circles[index + 1..]) {
        orders = orders.max(orders_beside(shape, other.shape, abs(other.centre - centre)));
    }
    let share = (ORDERS_IN_ALL / circles.len()).clamp(LEAST_SHARE_OF_ORDERS, LARGEST_SHARE_OF_ORDERS);
    (orders.ceil() as usize).clamp(1, share)
}
