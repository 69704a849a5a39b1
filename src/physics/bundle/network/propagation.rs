//! The waves on a uniform piece of line, without its modes.
//!
//! dU/ds = −Z′I and dI/ds = −Y′U give d²I/ds² = A·I with A = Y′Z′, and so
//!
//! ```text
//! I(s) = C(s)·I(0) − S(s)·Y′U(0)      C(s) = cosh(√A·s)    = Σ Aᵐ s²ᵐ/(2m)!
//! U(s) = C(s)ᵀU(0) − Z′S(s)·I(0)      S(s) = sinh(√A·s)/√A = Σ Aᵐ s²ᵐ⁺¹/(2m + 1)!
//! ```
//!
//! The series need no eigenvectors, which bare wires in air do not define since all their modes have one speed. They are
//! summed for a short panel, and longer lengths follow by doubling.

use crate::numerics::complex::Complex;
use crate::numerics::matrix::Matrix;

/// The most radians of the slowest mode along a panel.
const PANEL_PHASE: f64 = 4.0;

/// Loss makes C grow, and rounding errors with its square. A piece is cut into sections over which it stays below this.
const MOST_GROWTH: f64 = 300.0;

/// A piece is made of equal sections, and a section of equal panels.
pub struct Propagation {
    pub sections: usize,
    pub panels_per_section: usize,
    pub panel_length: f64,
    /// An upper estimate of |γ| of any mode, and of the wavenumber in air.
    pub largest_gamma: f64,
    impedance: Matrix,
    admittance: Matrix,
    series: Series,
    half_panel: Advance,
    panel: Advance,
    /// `None` if a section is one panel.
    section: Option<Advance>,
}

/// The powers of A/`scale`, from the zeroth on.
struct Series {
    powers: Vec<Matrix>,
    scale: f64,
}

/// C, S and A·S for one length.
struct Advance {
    cosh: Matrix,
    sinh: Matrix,
    slope_of_cosh: Matrix,
}

/// The currents at one place and their derivatives along the line, with a column for each probe.
struct Currents {
    values: Matrix,
    slopes: Matrix,
}

impl Propagation {
    pub fn new(impedance: Matrix, admittance: Matrix, length: f64, wavenumber: f64) -> Self {
        let product = admittance.times(&impedance);
        let mut series = Series::new(&product);
        let largest_gamma = series.spectral_radius().sqrt().max(wavenumber);
        let panels = ((largest_gamma * length / PANEL_PHASE).ceil() as usize).next_power_of_two();
        let panel_length = length / panels as f64;
        series.extend_for(largest_gamma * panel_length / 2.0);

        let (cosh, sinh) = series.sums(panel_length / 2.0);
        let half_panel = Advance { slope_of_cosh: product.times(&sinh), cosh, sinh };
        let panel = half_panel.doubled();
        let mut section: Option<Advance> = None;
        let mut panels_per_section = 1;
        while panels_per_section < panels {
            let doubled = section.as_ref().unwrap_or(&panel).doubled();
            if doubled.cosh.norm() > MOST_GROWTH {
                break;
            }
            section = Some(doubled);
            panels_per_section *= 2;
        }
        let sections = panels / panels_per_section;
        Self {
            sections,
            panels_per_section,
            panel_length,
            largest_gamma,
            impedance,
            admittance,
            series,
            half_panel,
            panel,
            section,
        }
    }

    /// The chain parameters of one section: [[U from U, U from I], [I from U, I from I]].
    pub fn chain_matrix(&self) -> [[Matrix; 2]; 2] {
        let Advance { cosh, sinh, .. } = self.section.as_ref().unwrap_or(&self.panel);
        let minus_sinh = sinh.scaled(-Complex::ONE);
        [[cosh.transposed(), self.impedance.times(&minus_sinh)], [minus_sinh.times(&self.admittance), cosh.clone()]]
    }

    /// Calls `visit` with the currents at the `nodes` of every panel in turn, from the voltages and currents at each
    /// section's start. The nodes rise from −1 to 1, and are even in number and symmetric.
    pub fn sample(&self, starts: impl Iterator<Item = [Matrix; 2]>, nodes: &[f64], mut visit: impl FnMut(&Matrix)) {
        let outward = &nodes[nodes.len() / 2..];
        let to_nodes: Vec<_> = outward.iter().map(|node| self.series.sums(node * self.panel_length / 2.0)).collect();
        for [voltages, currents] in starts {
            let start = Currents { values: currents, slopes: self.admittance.times(&voltages).scaled(-Complex::ONE) };
            let mut middle = self.half_panel.applied_to(&start);
            for panel in 0..self.panels_per_section {
                if panel > 0 {
                    middle = self.panel.applied_to(&middle);
                }
                let mut after_middle = Vec::with_capacity(outward.len());
                for (cosh, sinh) in to_nodes.iter().rev() {
                    let mut even = cosh.times(&middle.values);
                    let odd = sinh.times(&middle.slopes);
                    let mut after = even.clone();
                    after.add_scaled(Complex::ONE, &odd);
                    after_middle.push(after);
                    even.add_scaled(-Complex::ONE, &odd);
                    visit(&even);
                }
                after_middle.iter().rev().for_each(&mut visit);
            }
        }
    }
}

impl Series {
    fn new(product: &Matrix) -> Self {
        let scale = product.norm().max(f64::MIN_POSITIVE);
        let first = product.scaled((1.0 / scale).into());
        let second = first.times(&first);
        Self { powers: vec![Matrix::identity(product.rows()), first, second], scale }
    }

    /// An upper bound of the size of A's eigenvalues.
    fn spectral_radius(&self) -> f64 {
        self.scale * self.powers[2].norm().sqrt()
    }

    /// Adds powers until the series reach rounding for |γs| up to `phase`.
    fn extend_for(&mut self, phase: f64) {
        let mut term = 1.0;
        for order in 1.. {
            term *= phase * phase / (2 * order * (2 * order - 1)) as f64;
            if term < 1e-17 || !term.is_finite() {
                break;
            }
            if order >= self.powers.len() {
                self.powers.push(self.powers[order - 1].times(&self.powers[1]));
            }
        }
    }

    /// C and S.
    fn sums(&self, distance: f64) -> (Matrix, Matrix) {
        let size = self.powers[0].rows();
        let mut cosh = Matrix::zeros(size, size);
        let mut sinh = Matrix::zeros(size, size);
        let mut factor = 1.0;
        for (order, power) in self.powers.iter().enumerate() {
            let odd = (2 * order + 1) as f64;
            cosh.add_scaled(factor.into(), power);
            sinh.add_scaled((factor * distance / odd).into(), power);
            factor *= self.scale * distance * distance / (odd * (odd + 1.0));
        }
        (cosh, sinh)
    }
}

impl Advance {
    /// By cosh 2x = 2cosh²x − 1 and sinh 2x = 2 sinh x cosh x.
    fn doubled(&self) -> Self {
        let twice_cosh = self.cosh.scaled(2.0.into());
        let mut cosh = Matrix::identity(self.cosh.rows()).scaled(-Complex::ONE);
        cosh.add_product(&twice_cosh, &self.cosh);
        Self { cosh, sinh: twice_cosh.times(&self.sinh), slope_of_cosh: twice_cosh.times(&self.slope_of_cosh) }
    }

    fn applied_to(&self, currents: &Currents) -> Currents {
        let mut values = self.cosh.times(&currents.values);
        values.add_product(&self.sinh, &currents.slopes);
        let mut slopes = self.cosh.times(&currents.slopes);
        slopes.add_product(&self.slope_of_cosh, &currents.values);
        Currents { values, slopes }
    }
}
