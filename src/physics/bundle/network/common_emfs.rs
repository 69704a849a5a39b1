//! Emfs that act on all wires of a run alike, at the nodes of a mesh, and the sum of the wires' currents there.
//!
//! These are how the method of moments meets line theory. Let (α, β) obey α′ = Z′β and β′ = Y′α along a section, from
//! α = 1 on every wire and β = 0 at its start. Then at any place of the section
//!
//! ```text
//! ΣI = αᵀI(0) − βᵀU(0)
//! ```
//!
//! and an emf u at that place acts on all that follows as if (U(0), I(0)) were greater by (α, β)·u. So the nodes add no
//! unknowns to the network, and between them the waves stay exact.
//!
//! An unknown of the mesh is the sum of the currents at a run's start, or its rise along a segment. The emf that belongs
//! to such a rise is −u at the segment's start and u at its end.

use std::sync::LazyLock;

use super::assembly::BundleNetwork;
use super::propagation::{Currents, Propagation, Stride};
use super::unknowns::{CURRENT_SCALE, Piece};
use crate::numerics::complex::Complex;
use crate::numerics::matrix::{Matrix, RowMultiple};
use crate::numerics::quadrature::{gauss_legendre, lagrange_basis};
use crate::physics::full_wave::TubeNodes;

/// What lies of the mesh in one panel of a piece.
pub struct MeshedPanel {
    parts: Vec<Part>,
    /// The parts' α and β, or their rises, as columns. They turn emfs into a change of the section's start.
    to_start: [Matrix; 2],
    /// They turn the voltages and currents at the section's start into the parts' readings.
    from_start: [Matrix; 2],
    /// The parts' readings for the emfs of this panel alone.
    from_own_emfs: Matrix,
}

/// A segment, or what lies of it in one panel.
#[derive(Clone, Copy)]
struct Part {
    unknown: usize,
    /// `None` for the start of a run.
    length: Option<f64>,
}

/// α and β as columns, or their rises.
type Response = [Matrix; 2];

/// The panels of a piece that begins `from` the start of a run with these `nodes`.
pub fn meshed_panels(propagation: &Propagation, nodes: &TubeNodes, from: f64, is_first: bool) -> Vec<MeshedPanel> {
    let at_start = || {
        let wires = propagation.wires();
        [Matrix::from_fn(wires, 1, |_, _| Complex::ONE), Matrix::zeros(wires, 1)]
    };
    let mut halves = Recent::default();
    let mut response = at_start();
    let mut panels = Vec::new();
    for panel in 0..propagation.sections * propagation.panels_per_section {
        if panel % propagation.panels_per_section == 0 {
            response = at_start();
        }
        let mut parts = parts_within(nodes, from + panel as f64 * propagation.panel_length, propagation.panel_length);
        if is_first && panel == 0 {
            parts.insert(0, Part { unknown: nodes.unknowns.start, length: None });
        }
        let mut rises = Vec::with_capacity(parts.len());
        let mut of_own_emf = Vec::with_capacity(parts.len());
        for part in &parts {
            let rise = match part.length {
                None => at_start(),
                Some(length) => rise_along(halves.get(length, || propagation.chain_for(length / 2.0)), &response),
            };
            of_own_emf
                .push(part.length.map_or(Complex::ZERO, |_| rise[1].dot(&response[0]) - rise[0].dot(&response[1])));
            if part.length.is_some() {
                response.iter_mut().zip(&rise).for_each(|(value, rise)| value.add_scaled(Complex::ONE, rise));
            }
            rises.push(rise);
        }
        panels.push(MeshedPanel::new(parts, &rises, &of_own_emf, propagation.wires()));
    }
    panels
}

fn parts_within(nodes: &TubeNodes, from: f64, length: f64) -> Vec<Part> {
    let mut parts = Vec::new();
    let last = nodes.distances.len() - 1;
    let mut reached = from;
    for node in nodes.distances.partition_point(|&distance| distance <= from).clamp(1, last)..=last {
        // The last segment takes whatever rounding leaves of the run.
        let end = if node == last { from + length } else { nodes.distances[node].min(from + length) };
        parts.push(Part { unknown: nodes.unknowns.start + node, length: Some(end - reached) });
        reached = end;
        if end == from + length {
            break;
        }
    }
    parts
}

/// The rise of a `response` along twice the length of a `chain`. It is taken from the middle, and not as the difference
/// of the ends, which are nearly equal at low frequencies. (α, −β) travel as voltages and currents do.
fn rise_along(chain: &[[Matrix; 2]; 2], [alpha, beta]: &Response) -> Response {
    let at_middle = |own: usize, values: [&Matrix; 2]| {
        let mut middle = chain[own][own].times(values[own]);
        middle.add_scaled(-Complex::ONE, &chain[own][1 - own].times(values[1 - own]));
        middle
    };
    [0, 1].map(|own| chain[own][1 - own].times(&at_middle(1 - own, [alpha, beta])).scaled((-2.0).into()))
}

/// What has last been worked out for a length. Most segments are as long as the one before.
struct Recent<T>(Option<(f64, T)>);

impl<T> Default for Recent<T> {
    fn default() -> Self {
        Self(None)
    }
}

impl<T> Recent<T> {
    fn get(&mut self, length: f64, compute: impl FnOnce() -> T) -> &T {
        self.0.take_if(|(known, _)| (*known - length).abs() > 1e-12 * length);
        &self.0.get_or_insert_with(|| (length, compute())).1
    }
}

impl MeshedPanel {
    fn new(parts: Vec<Part>, rises: &[Response], of_own_emf: &[Complex], wires: usize) -> Self {
        let to_start =
            [0, 1].map(|which| Matrix::from_fn(wires, parts.len(), |wire, part| rises[part][which].get(wire, 0)));
        let from_start = [to_start[1].transposed().scaled(-Complex::ONE), to_start[0].transposed()];
        let of_earlier = from_start[1].times(&to_start[1]);
        let from_own_emfs = Matrix::from_fn(parts.len(), parts.len(), |reading, emf| match reading.cmp(&emf) {
            std::cmp::Ordering::Less => Complex::ZERO,
            std::cmp::Ordering::Equal => of_own_emf[emf],
            std::cmp::Ordering::Greater => of_earlier.get(reading, emf) - of_earlier.get(emf, reading),
        });
        Self { parts, to_start, from_start, from_own_emfs }
    }

    /// A row for each of its parts.
    fn own(&self, emfs: &Matrix) -> Matrix {
        let row = |part: &Part| RowMultiple { row: part.unknown, factor: Complex::ONE };
        emfs.picked_rows(&self.parts.iter().map(row).collect::<Vec<_>>())
    }

    /// Changes the voltages and currents at a section's `start` so that they take in the panel's `own` emfs.
    fn pass(&self, start: &mut [Matrix; 2], own: &Matrix) {
        start.iter_mut().zip(&self.to_start).for_each(|(values, response)| values.add_product(response, own));
    }
}

impl Piece {
    fn meshed_sections(&self) -> impl Iterator<Item = &[MeshedPanel]> {
        self.meshed_panels.chunks(self.propagation.panels_per_section)
    }

    /// Calls `visit` with the number of each of the `nodes` of every panel and the currents there.
    ///
    /// Each of the `emfs` puts a kink into the currents. So they are those of the polynomials that have the same
    /// integral with any smooth field along the panel.
    pub(super) fn sample_with_emfs(
        &self,
        solutions: &Matrix,
        emfs: &Matrix,
        nodes: &[f64],
        mut visit: impl FnMut(usize, &Matrix),
    ) {
        let propagation = &self.propagation;
        let slopes_per_emf = propagation.slopes_per_common_emf();
        let mut strides: Recent<Stride> = Recent::default();
        let mut number = 0;
        for (section, panels) in self.meshed_sections().enumerate() {
            let mut currents = propagation.currents_of(self.start_of(section, solutions));
            for panel in panels {
                let mut at_ends_of_parts = Vec::with_capacity(4 * panel.parts.len());
                for part in &panel.parts {
                    let emf = emfs.picked_rows(&[RowMultiple { row: part.unknown, factor: Complex::ONE }]);
                    let kink = slopes_per_emf.times(&emf);
                    if let Some(length) = part.length {
                        currents.slopes.add_scaled(-Complex::ONE, &kink);
                        let next = strides.get(length, || propagation.stride(length)).applied_to(&currents);
                        let Currents { values, slopes } = std::mem::replace(&mut currents, next);
                        at_ends_of_parts.extend([values, slopes, currents.values.clone(), currents.slopes.clone()]);
                    }
                    currents.slopes.add_scaled(Complex::ONE, &kink);
                }
                for weights in panel.hermite_weights(nodes, propagation.panel_length).chunks(2) {
                    let pairs: Vec<[f64; 2]> = weights[0].iter().zip(&weights[1]).map(|(&a, &b)| [a, b]).collect();
                    let (first, second) = Matrix::weighted_sums(&at_ends_of_parts, &pairs);
                    visit(number, &first);
                    visit(number + 1, &second);
                    number += 2;
                }
            }
        }
    }
}

impl MeshedPanel {
    /// For each of the `nodes`, the weights of the value and the slope at the start and at the end of each part. Along a
    /// part the current is the cubic through those four, and a node gets its mean, weighted by the node's polynomial.
    fn hermite_weights(&self, nodes: &[f64], panel_length: f64) -> Vec<Vec<f64>> {
        static RULE: LazyLock<Vec<(f64, f64)>> = LazyLock::new(|| gauss_legendre(6));
        let lengths: Vec<f64> = self.parts.iter().filter_map(|part| part.length).collect();
        let mut weights = vec![vec![0.0; 4 * lengths.len()]; nodes.len()];
        let mut from = 0.0;
        for (part, &length) in lengths.iter().enumerate() {
            // A cut at the very end of a step leaves a panel of no length, which any weights serve.
            let share = if panel_length > 0.0 { length / panel_length } else { 1.0 };
            for &(node, weight) in RULE.iter() {
                let (t, rest) = ((1.0 + node) / 2.0, (1.0 - node) / 2.0);
                let cubics = [
                    rest * rest * (1.0 + 2.0 * t),
                    length * t * rest * rest,
                    t * t * (1.0 + 2.0 * rest),
                    -length * t * t * rest,
                ];
                for (of_node, polynomial) in
                    weights.iter_mut().zip(lagrange_basis(nodes, 2.0 * (from + t * share) - 1.0))
                {
                    for (sum, cubic) in of_node[4 * part..].iter_mut().zip(cubics) {
                        *sum += weight * share * polynomial * cubic;
                    }
                }
            }
            from += share;
        }
        for of_node in &mut weights {
            let of_values: f64 = of_node.iter().step_by(2).sum();
            of_node.iter_mut().for_each(|weight| *weight /= of_values);
        }
        weights
    }
}

impl BundleNetwork {
    /// The solutions for `emfs`, which have a row for each unknown of the mesh.
    pub(in crate::physics::bundle) fn solve_for_emfs(&self, emfs: &Matrix) -> Matrix {
        let mut right_sides = Matrix::zeros(self.equations, emfs.columns());
        for piece in self.pieces.iter().flatten() {
            let wires = piece.propagation.wires();
            let chain = piece.propagation.chain_matrix();
            for (panels, &first_equation) in piece.meshed_sections().zip(&piece.first_equations) {
                let mut start = [(); 2].map(|()| Matrix::zeros(wires, emfs.columns()));
                panels.iter().for_each(|panel| panel.pass(&mut start, &panel.own(emfs)));
                for (which, scale) in [1.0, CURRENT_SCALE].into_iter().enumerate() {
                    let mut at_end = chain[which][0].times(&start[0]);
                    at_end.add_product(&chain[which][1], &start[1]);
                    right_sides.add_to_rows(first_equation + which * wires.., (-scale).into(), &at_end);
                }
            }
        }
        self.factors.solve(right_sides)
    }

    /// The unknowns of the mesh in `solutions` that these `emfs` have a part in.
    pub(in crate::physics::bundle) fn summed_currents(&self, solutions: &Matrix, emfs: &Matrix) -> Matrix {
        let mut sums = Matrix::zeros(emfs.rows(), emfs.columns());
        for piece in self.pieces.iter().flatten() {
            for (section, panels) in piece.meshed_sections().enumerate() {
                let mut start = piece.start_of(section, solutions);
                for panel in panels {
                    let own = panel.own(emfs);
                    let mut readings = panel.from_own_emfs.times(&own);
                    readings.add_product(&panel.from_start[0], &start[0]);
                    readings.add_product(&panel.from_start[1], &start[1]);
                    sums.add_to_rows(panel.parts.iter().map(|part| part.unknown), Complex::ONE, &readings);
                    panel.pass(&mut start, &own);
                }
            }
        }
        sums
    }
}
