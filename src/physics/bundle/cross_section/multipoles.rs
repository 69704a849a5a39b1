//! The electrostatic field of round, coated conductors, by a multipole series about each.
//!
//! Points of the cross-section are complex numbers z = left + j·up. Outside its coat of radius a, a conductor at z₀ with
//! the charge 2πε gives the potential −ln|z − z₀| + Re Σₘ cₘ (a/(z − z₀))ᵐ. The wall adds an image of each term.
//! Whatever arrives at a conductor as Re gₘ ((z − z₀)/a)ᵐ is reflected as cₘ = Γₘ gₘ*, with
//!
//! ```text
//! Γₘ = (1 − εt)/(1 + εt),   t = (1 + ρ)/(1 − ρ),   ρ = (r/a)²ᵐ
//! ```
//!
//! for the metal's radius r and the coat's permittivity ε, relative to what surrounds it. Scaled by √(m/Γₘ), the real and
//! imaginary parts of all cₘ obey symmetric equations, which conjugate gradients solve. Common insulations
//! take about a dozen steps.

use std::ops::Range;

use crate::numerics::complex::{Complex, abs, sqrt};
use crate::numerics::matrix::{Matrix, RowMultiple};
use crate::physics::bundle::design::CoatedMetal;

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

/// The residual at which the iteration ends, against the first. Its square is what is left of the potentials' error.
const LAST_RESIDUAL: f64 = 1e-5;
const MOST_ITERATIONS: usize = 2000;

/// The conductor at zero potential.
#[derive(Clone, Copy)]
pub enum Wall {
    /// So far below the origin.
    Ground { height: f64 },
    /// Around the origin.
    Shield { radius: f64 },
}

#[derive(Clone, Copy)]
pub struct Circle {
    pub centre: Complex,
    /// With the permittivity relative to what surrounds it.
    pub shape: CoatedMetal,
}

/// The potential coefficients P times 2πε, with U = P·q; `None` if the iteration does not settle.
pub fn potential_coefficients(circles: &[Circle], wall: Wall) -> Option<Matrix> {
    let system = MultipoleSystem::new(circles, wall);
    let amplitudes = system.solve()?;
    // P = P₀ + Bᵀx + xᵀ(B − Ax). The last term makes the error of P quadratic in that of x.
    let mut weights = system.excitation.scaled(2.0.into());
    weights.add_scaled(-Complex::ONE, &system.apply(&amplitudes));
    let of_multipoles = amplitudes.transposed().times(&weights);
    let symmetric = |row, column| (of_multipoles.get(row, column) + of_multipoles.get(column, row)) / 2.0;
    Some(Matrix::from_fn(circles.len(), circles.len(), |row, column| {
        system.of_charges.get(row, column) + symmetric(row, column)
    }))
}

/// A source's variable a/(z − z₀), or that of its image, as (α + βw)/(1 − κw) in a receiver's variable w = (z − z₀)/a.
/// The source's charge gives the potential −ln|`distance`·(1 − κw)|.
#[derive(Clone, Copy)]
struct Translation {
    alpha: Complex,
    beta: Complex,
    kappa: Complex,
    distance: f64,
    /// An image has the opposite charge, and −cₘ* for cₘ.
    is_image: bool,
}

impl Translation {
    fn direct(receiver: &Circle, source: &Circle) -> Self {
        Self::across(receiver.centre - source.centre, receiver, source, false)
    }

    fn across(separation: Complex, receiver: &Circle, source: &Circle, is_image: bool) -> Self {
        let alpha = source.shape.outer_radius / separation;
        let kappa = -receiver.shape.outer_radius / separation;
        Self { alpha, beta: Complex::ZERO, kappa, distance: abs(separation), is_image }
    }

    fn of_image(receiver: &Circle, source: &Circle, wall: Wall) -> Self {
        match wall {
            Wall::Ground { height } => {
                let image = source.centre.conj() - Complex::new(0.0, 2.0 * height);
                Self::across(receiver.centre - image, receiver, source, true)
            }
            // Inversion in a circle of radius A turns a/(z − z₀) into az/(A² − z₀*z).
            Wall::Shield { radius } => {
                let denominator = radius * radius - source.centre.conj() * receiver.centre;
                Self {
                    alpha: source.shape.outer_radius * receiver.centre / denominator,
                    beta: source.shape.outer_radius * receiver.shape.outer_radius / denominator,
                    kappa: source.centre.conj() * receiver.shape.outer_radius / denominator,
                    distance: abs(denominator) / radius,
                    is_image: true,
                }
            }
        }
    }

    fn sign(self) -> f64 {
        if self.is_image { -1.0 } else { 1.0 }
    }

    /// Multiplies a power series in w by the source's variable.
    fn multiply(self, series: &mut [Complex]) {
        let mut previous_term = Complex::ZERO;
        let mut previous_product = Complex::ZERO;
        for term in series {
            let product = self.alpha * *term + self.beta * previous_term + self.kappa * previous_product;
            previous_term = *term;
            previous_product = product;
            *term = product;
        }
    }
}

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

fn orders_of(index: usize, circles: &[Circle], wall: Wall) -> usize {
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

/// √Γₘ for m from 1 on.
fn root_reflections(shape: CoatedMetal, orders: usize) -> Vec<Complex> {
    let radii_squared = (shape.radius / shape.outer_radius) * (shape.radius / shape.outer_radius);
    let mut rho = 1.0;
    let mut roots = Vec::with_capacity(orders);
    for _ in 0..orders {
        rho *= radii_squared;
        let loaded = shape.permittivity * (1.0 + rho);
        roots.push(sqrt((1.0 - rho - loaded) / (1.0 - rho + loaded)));
    }
    roots
}

/// (1 − T)x = B, with two unknowns for each order of each conductor and a column for each charge.
struct MultipoleSystem {
    /// The rows of −T.
    couplings: Vec<Vec<RowMultiple>>,
    excitation: Matrix,
    /// P₀, the potentials of the charges alone.
    of_charges: Matrix,
}

/// One conductor's part of the unknowns.
struct Series {
    root_reflections: Vec<Complex>,
    rows: Range<usize>,
}

impl MultipoleSystem {
    fn new(circles: &[Circle], wall: Wall) -> Self {
        let mut all_series = Vec::new();
        let mut size = 0;
        for (index, circle) in circles.iter().enumerate() {
            let orders = orders_of(index, circles, wall);
            all_series.push(Series {
                root_reflections: root_reflections(circle.shape, orders),
                rows: size..size + 2 * orders,
            });
            size += 2 * orders;
        }
        let mut system = Self {
            couplings: vec![Vec::new(); size],
            excitation: Matrix::zeros(size, circles.len()),
            of_charges: Matrix::zeros(circles.len(), circles.len()),
        };
        for (receiver, circle) in circles.iter().enumerate() {
            let CoatedMetal { radius, outer_radius, permittivity } = circle.shape;
            let across_coat = libm::log(outer_radius / radius) / permittivity;
            system.of_charges.set(receiver, receiver, across_coat - libm::log(outer_radius));
            for (source, other) in circles.iter().enumerate() {
                let direct = (source != receiver).then(|| Translation::direct(circle, other));
                for translation in direct.into_iter().chain([Translation::of_image(circle, other, wall)]) {
                    system.of_charges.add_to(
                        receiver,
                        source,
                        (-translation.sign() * libm::log(translation.distance)).into(),
                    );
                    system.add_charge(translation, &all_series[receiver], source);
                    system.add_multipoles(translation, &all_series[receiver], &all_series[source]);
                }
            }
        }
        system
    }

    /// A charge arrives as gₙ = κⁿ/n.
    fn add_charge(&mut self, translation: Translation, receiver: &Series, source: usize) {
        let mut power = Complex::from(translation.sign());
        for (index, root) in receiver.root_reflections.iter().enumerate() {
            power *= translation.kappa;
            let scale = root / ((index + 1) as f64).sqrt();
            let row = receiver.rows.start + 2 * index;
            self.excitation.add_to(row, source, scale * power.re);
            self.excitation.add_to(row + 1, source, -scale * power.im);
        }
    }

    fn add_multipoles(&mut self, translation: Translation, receiver: &Series, source: &Series) {
        // Far conductors couple only in their lowest orders.
        const NEGLIGIBLE: f64 = 1e-8;
        let mut series = vec![Complex::ZERO; receiver.root_reflections.len() + 1];
        series[0] = Complex::ONE;
        for (m, source_root) in source.root_reflections.iter().enumerate() {
            translation.multiply(&mut series);
            let column = source.rows.start + 2 * m;
            for (n, receiver_root) in receiver.root_reflections.iter().enumerate() {
                let scale = -receiver_root * source_root * ((n + 1) as f64 / (m + 1) as f64).sqrt();
                let Complex { re, im } = series[n + 1];
                if scale.norm_sqr() * series[n + 1].norm_sqr() < NEGLIGIBLE * NEGLIGIBLE {
                    continue;
                }
                // The real and the imaginary part of g*, for g = t·c or, from an image, g = −t·c*.
                let block = if translation.is_image { [[-re, -im], [im, -re]] } else { [[re, -im], [-im, -re]] };
                for (part, [from_real, from_imaginary]) in block.into_iter().enumerate() {
                    self.couplings[receiver.rows.start + 2 * n + part].extend([
                        RowMultiple { row: column, factor: scale * from_real },
                        RowMultiple { row: column + 1, factor: scale * from_imaginary },
                    ]);
                }
            }
        }
    }

    /// (1 − T)·`amplitudes`.
    fn apply(&self, amplitudes: &Matrix) -> Matrix {
        let mut result = amplitudes.clone();
        for (row, couplings) in self.couplings.iter().enumerate() {
            result.add_rows_of(row, amplitudes, couplings);
        }
        result
    }

    /// By conjugate gradients without conjugation, as complex symmetric equations need, for all columns as one vector.
    fn solve(&self) -> Option<Matrix> {
        let mut amplitudes = Matrix::zeros(self.excitation.rows(), self.excitation.columns());
        let mut residual = self.excitation.clone();
        let mut direction = residual.clone();
        let mut residual_square = residual.dot(&residual);
        let small_enough = LAST_RESIDUAL * residual.norm().min(1.0);
        for _ in 0..MOST_ITERATIONS {
            if residual.norm() <= small_enough.max(f64::EPSILON) {
                return Some(amplitudes);
            }
            let applied = self.apply(&direction);
            let step = residual_square / direction.dot(&applied);
            amplitudes.add_scaled(step, &direction);
            residual.add_scaled(-step, &applied);
            let next_square = residual.dot(&residual);
            direction = direction.scaled(next_square / residual_square);
            direction.add_scaled(Complex::ONE, &residual);
            residual_square = next_square;
        }
        None
    }
}
