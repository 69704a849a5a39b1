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

use super::domain::{Circle, Wall};
use super::orders::orders_of;
use crate::numerics::complex::{Complex, abs, sqrt};
use crate::numerics::matrix::{Matrix, RealRowMultiple, RowMultiple};
use crate::physics::materials::CoatedMetal;

#[derive(Clone, Copy)]
pub struct Accuracy {
    /// Where the iteration ends, against the first residual. Its square is what is left of the potentials' error.
    last_residual: f64,
    /// Couplings that change the potentials by less than this are left out. Most of those between far conductors are.
    negligible: f64,
}

impl Accuracy {
    pub const FULL: Self = Self { last_residual: 1e-5, negligible: 1e-9 };
    /// For one of many samples of a large cross-section, whose average is good to 1e-3 at best.
    pub const OF_A_SAMPLE: Self = Self { last_residual: 3e-3, negligible: 3e-6 };
}

const SIZE_OF_LAST_ORDER: f64 = 0.01;
const MOST_ITERATIONS: usize = 2000;

/// The potential coefficients P times 2πε, with U = P·q; `None` if the iteration does not settle.
pub fn potential_coefficients(circles: &[Circle], wall: Wall, accuracy: Accuracy) -> Option<Matrix> {
    let system = MultipoleSystem::new(circles, wall, accuracy);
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
    accuracy: Accuracy,
    /// √Γₘ of each unknown. With these on a diagonal D, T = D·R·D, and R is real.
    root_reflections: Vec<RowMultiple>,
    /// The rows of R.
    couplings: Vec<Vec<RealRowMultiple>>,
    excitation: Matrix,
    /// P₀, the potentials of the charges alone.
    of_charges: Matrix,
}

/// One conductor's part of the unknowns.
struct MultipoleSeries {
    root_reflections: Vec<Complex>,
    /// For each order, about how large its amplitude is at most against that of the first.
    sizes: Vec<f64>,
    rows: Range<usize>,
}

impl MultipoleSystem {
    fn new(circles: &[Circle], wall: Wall, accuracy: Accuracy) -> Self {
        let mut all_series = Vec::new();
        let mut size = 0;
        for (index, circle) in circles.iter().enumerate() {
            let orders = orders_of(index, circles, wall);
            all_series.push(MultipoleSeries {
                root_reflections: root_reflections(circle.shape, orders),
                sizes: (0..orders).map(|order| libm::pow(SIZE_OF_LAST_ORDER, order as f64 / orders as f64)).collect(),
                rows: size..size + 2 * orders,
            });
            size += 2 * orders;
        }
        let of_unknowns = all_series.iter().flat_map(|series| &series.root_reflections).flat_map(|&root| [root; 2]);
        let mut system = Self {
            accuracy,
            root_reflections: of_unknowns.enumerate().map(|(row, factor)| RowMultiple { row, factor }).collect(),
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
    fn add_charge(&mut self, translation: Translation, receiver: &MultipoleSeries, source: usize) {
        let mut power = Complex::from(translation.sign());
        for (index, root) in receiver.root_reflections.iter().enumerate() {
            power *= translation.kappa;
            let scale = root / ((index + 1) as f64).sqrt();
            let row = receiver.rows.start + 2 * index;
            self.excitation.add_to(row, source, scale * power.re);
            self.excitation.add_to(row + 1, source, -scale * power.im);
        }
    }

    fn add_multipoles(&mut self, translation: Translation, receiver: &MultipoleSeries, source: &MultipoleSeries) {
        let mut series = vec![Complex::ZERO; receiver.sizes.len() + 1];
        series[0] = Complex::ONE;
        for (m, source_size) in source.sizes.iter().enumerate() {
            translation.multiply(&mut series);
            let column = source.rows.start + 2 * m;
            let smallest = self.accuracy.negligible / source_size;
            let mut is_any_kept = false;
            for (n, receiver_size) in receiver.sizes.iter().enumerate() {
                let ratio_of_orders = (n + 1) as f64 / (m + 1) as f64;
                if series[n + 1].norm_sqr() * ratio_of_orders * receiver_size * receiver_size < smallest * smallest {
                    continue;
                }
                is_any_kept = true;
                // The real and the imaginary part of g*, for g = t·c or, from an image, g = −t·c*.
                let Complex { re, im } = series[n + 1] * ratio_of_orders.sqrt();
                let block = if translation.is_image { [[-re, -im], [im, -re]] } else { [[re, -im], [-im, -re]] };
                for (part, [from_real, from_imaginary]) in block.into_iter().enumerate() {
                    self.couplings[receiver.rows.start + 2 * n + part].extend([
                        RealRowMultiple { row: column, factor: from_real },
                        RealRowMultiple { row: column + 1, factor: from_imaginary },
                    ]);
                }
            }
            if !is_any_kept {
                return;
            }
        }
    }

    /// (1 − T)·`amplitudes`.
    fn apply(&self, amplitudes: &Matrix) -> Matrix {
        let arriving = amplitudes.picked_rows(&self.root_reflections).combined_rows(&self.couplings);
        let mut result = amplitudes.clone();
        result.add_scaled(-Complex::ONE, &arriving.picked_rows(&self.root_reflections));
        result
    }

    /// By conjugate gradients without conjugation, as complex symmetric equations need, for all columns as one vector.
    fn solve(&self) -> Option<Matrix> {
        let mut amplitudes = Matrix::zeros(self.excitation.rows(), self.excitation.columns());
        let mut residual = self.excitation.clone();
        let mut direction = residual.clone();
        let mut residual_square = residual.dot(&residual);
        let small_enough = self.accuracy.last_residual * residual.norm().min(1.0);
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
