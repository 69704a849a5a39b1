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
//! summed for a short panel, and longer lengths follow by doubling and tripling.

use std::cell::LazyCell;

use crate::numerics::complex::Complex;
use crate::numerics::matrix::Matrix;

/// The most radians of the slowest mode along a panel.
const PANEL_PHASE: f64 = 8.0;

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
    series: PowerSeries,
    half_panel: Advance,
    /// A·S for half a panel.
    half_slope_of_cosh: Matrix,
    panel: Advance,
    /// `None` if a section is one panel.
    section: Option<Advance>,
}

/// The powers of A/`scale`, from the zeroth on.
struct PowerSeries {
    powers: Vec<Matrix>,
    scale: f64,
}

/// C and S for one length.
struct Advance {
    cosh: Matrix,
    sinh: Matrix,
}

/// The currents at one place and their derivatives along the line, with a column for each probe.
pub struct Currents {
    pub values: Matrix,
    pub slopes: Matrix,
}

/// Carries [`Currents`] over one length.
pub struct Stride {
    advance: Advance,
    slope_of_cosh: Matrix,
}

impl Stride {
    pub fn applied_to(&self, currents: &Currents) -> Currents {
        self.advance.applied_to(currents, &self.slope_of_cosh)
    }
}

impl Propagation {
    pub fn new(impedance: Matrix, admittance: Matrix, length: f64, wavenumber: f64) -> Self {
        let product = admittance.times(&impedance);
        let mut series = PowerSeries::new(&product);
        let largest_gamma = series.spectral_radius(length).sqrt().max(wavenumber);
        let panels = panel_count(largest_gamma * length / PANEL_PHASE);
        let panel_length = length / panels as f64;
        series.extend_for(largest_gamma * panel_length / 2.0);

        let (cosh, sinh) = series.sums(panel_length / 2.0);
        let half_slope_of_cosh = product.times(&sinh);
        let half_panel = Advance { cosh, sinh };
        let panel = half_panel.doubled();
        let mut section: Option<Advance> = None;
        let mut panels_per_section = 1;
        while panels_per_section < panels {
            let shorter = section.as_ref().unwrap_or(&panel);
            let factor = if (panels / panels_per_section).is_multiple_of(2) { 2 } else { 3 };
            let longer = if factor == 2 { shorter.doubled() } else { shorter.tripled() };
            if longer.cosh.norm() > MOST_GROWTH {
                break;
            }
            section = Some(longer);
            panels_per_section *= factor;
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
            half_slope_of_cosh,
            panel,
            section,
        }
    }

    /// The chain parameters of one section: [[U from U, U from I], [I from U, I from I]].
    pub fn chain_matrix(&self) -> [[Matrix; 2]; 2] {
        self.chain_of(self.section.as_ref().unwrap_or(&self.panel))
    }

    /// The chain parameters of a `length` of up to half a panel.
    pub fn chain_for(&self, length: f64) -> [[Matrix; 2]; 2] {
        let (cosh, sinh) = self.series.sums(length);
        self.chain_of(&Advance { cosh, sinh })
    }

    fn chain_of(&self, Advance { cosh, sinh }: &Advance) -> [[Matrix; 2]; 2] {
        let minus_sinh = sinh.scaled(-Complex::ONE);
        [[cosh.transposed(), self.impedance.times(&minus_sinh)], [minus_sinh.times(&self.admittance), cosh.clone()]]
    }

    pub fn wires(&self) -> usize {
        self.impedance.rows()
    }

    /// For a `length` of up to one panel.
    pub fn stride(&self, length: f64) -> Stride {
        let (cosh, sinh) = self.series.sums(length / 2.0);
        let advance = Advance { cosh, sinh }.doubled();
        Stride { slope_of_cosh: self.admittance.times(&self.impedance).times(&advance.sinh), advance }
    }

    pub fn currents_of(&self, [voltages, currents]: [Matrix; 2]) -> Currents {
        Currents { values: currents, slopes: self.admittance.times(&voltages).scaled(-Complex::ONE) }
    }

    /// The column by which 1 V in every wire changes the slopes of the currents.
    pub fn slopes_per_common_emf(&self) -> Matrix {
        self.admittance.times(&Matrix::from_fn(self.wires(), 1, |_, _| -Complex::ONE))
    }

    /// Calls `visit` with the number of each of the `nodes` of every panel, counted through the piece, and the currents there.
    /// `starts` are the voltages and currents at each section's start. The nodes rise from −1 to 1 and come in pairs ±x.
    pub fn sample(
        &self,
        starts: impl Iterator<Item = [Matrix; 2]>,
        nodes: &[f64],
        mut visit: impl FnMut(usize, &Matrix),
    ) {
        let pairs = nodes.len() / 2;
        let to_nodes: Vec<_> =
            nodes[pairs..].iter().map(|node| self.series.sums(node * self.panel_length / 2.0)).collect();
        let slope_of_cosh = LazyCell::new(|| self.half_panel.cosh.scaled(2.0.into()).times(&self.half_slope_of_cosh));
        let mut first_after_middle = pairs;
        for start in starts.map(|start| self.currents_of(start)) {
            let [mut even, mut odd, mut at_node] = [(); 3].map(|()| start.values.clone());
            let mut middle = self.half_panel.applied_to(&start, &self.half_slope_of_cosh);
            for panel in 0..self.panels_per_section {
                if panel > 0 {
                    middle = self.panel.applied_to(&middle, &slope_of_cosh);
                }
                for (pair, (cosh, sinh)) in to_nodes.iter().enumerate() {
                    even.set_to_product(cosh, &middle.values);
                    odd.set_to_product(sinh, &middle.slopes);
                    for (number, side) in [(first_after_middle + pair, 1.0), (first_after_middle - 1 - pair, -1.0)] {
                        at_node.set_to_sum(&even, side, &odd);
                        visit(number, &at_node);
                    }
                }
                first_after_middle += nodes.len();
            }
        }
    }
}

/// The least number of the form 2ⁿ or 3·2ⁿ that is at least `least`.
fn panel_count(least: f64) -> usize {
    let power_of_two = (least.ceil() as usize).next_power_of_two();
    let below = power_of_two / 4 * 3;
    if below as f64 >= least.max(1.0) { below } else { power_of_two }
}

impl PowerSeries {
    fn new(product: &Matrix) -> Self {
        let scale = product.norm().max(f64::MIN_POSITIVE);
        let first = product.scaled((1.0 / scale).into());
        let second = first.times(&first);
        Self { powers: vec![Matrix::identity(product.rows()), first, second], scale }
    }

    /// An upper bound of the size of A's eigenvalues. It is tightened by a higher power where a `length` needs that anyway.
    fn spectral_radius(&mut self, length: f64) -> f64 {
        let by_square = self.scale * self.powers[2].norm().sqrt();
        if by_square * length * length < 1.0 {
            return by_square;
        }
        self.extend_for(0.5);
        self.scale * libm::pow(self.powers[self.powers.len() - 1].norm(), 1.0 / (self.powers.len() - 1) as f64)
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
        let mut factors = Vec::with_capacity(self.powers.len());
        let mut factor = 1.0;
        for order in 0..self.powers.len() {
            let odd = (2 * order + 1) as f64;
            factors.push([factor, factor * distance / odd]);
            factor *= self.scale * distance * distance / (odd * (odd + 1.0));
        }
        Matrix::weighted_sums(&self.powers, &factors)
    }
}

impl Advance {
    /// By cosh 2x = 2cosh²x − 1 and sinh 2x = 2 sinh x cosh x.
    fn doubled(&self) -> Self {
        let twice_cosh = self.cosh.scaled(2.0.into());
        let mut cosh = Matrix::identity(self.cosh.rows()).scaled(-Complex::ONE);
        cosh.add_product(&twice_cosh, &self.cosh);
        Self { cosh, sinh: twice_cosh.times(&self.sinh) }
    }

    /// By cosh 3x = cosh x·(2cosh 2x − 1) and sinh 3x = sinh x·(2cosh 2x + 1).
    fn tripled(&self) -> Self {
        let identity = Matrix::identity(self.cosh.rows());
        let mut plus_one = identity.scaled(-Complex::ONE);
        plus_one.add_product(&self.cosh.scaled(4.0.into()), &self.cosh);
        let mut minus_one = plus_one.clone();
        minus_one.add_scaled((-2.0).into(), &identity);
        Self { cosh: minus_one.times(&self.cosh), sinh: plus_one.times(&self.sinh) }
    }

    /// `slope_of_cosh` is A·S.
    fn applied_to(&self, currents: &Currents, slope_of_cosh: &Matrix) -> Currents {
        let mut values = self.cosh.times(&currents.values);
        values.add_product(&self.sinh, &currents.slopes);
        let mut slopes = self.cosh.times(&currents.slopes);
        slopes.add_product(slope_of_cosh, &currents.values);
        Currents { values, slopes }
    }
}
