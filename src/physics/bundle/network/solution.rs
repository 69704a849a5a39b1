//! The currents that probes drive through a network.
//!
//! A probe of a current drives it with 1 V in series, and a probe of a voltage draws 1 A from its node. By reciprocity,
//! the probe's reading of any emf is that emf times the current which the probe drives at its place.

use super::assembly::BundleNetwork;
use super::unknowns::{BranchIndices, CURRENT_SCALE, NodeIndices, Piece, node_number};
use crate::numerics::complex::Complex;
use crate::numerics::matrix::Matrix;
use crate::physics::bundle::full_wave::Feedback;
use crate::physics::loads::circuit::{Circuit, Element, Terminal, WireEnd};

/// One voltage against the ground, or one current. A cut is a position at which all strands can be tapped.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Tap {
    Voltage(Terminal),
    /// Out of the conductor.
    EndCurrent(WireEnd),
    ElementCurrent(usize),
    CutVoltage {
        cut: usize,
        strand: usize,
    },
    /// In the direction of the stretch.
    CutCurrent {
        cut: usize,
        strand: usize,
    },
}

/// A probe is a sum of these.
#[derive(Clone, Copy)]
pub struct WeightedTap {
    pub tap: Tap,
    pub weight: Complex,
}

impl Tap {
    /// This tap at the cut with this number, if it is at a cut.
    pub fn at_cut(self, cut: usize) -> Self {
        match self {
            Self::CutVoltage { strand, .. } => Self::CutVoltage { cut, strand },
            Self::CutCurrent { strand, .. } => Self::CutCurrent { cut, strand },
            other => other,
        }
    }

    pub fn times(self, weight: f64) -> WeightedTap {
        WeightedTap { tap: self, weight: weight.into() }
    }
}

#[derive(Clone, Copy, Debug)]
pub enum NetworkFault {
    /// The field solution of a cross-section did not settle.
    CrossSection,
    /// A measured load or network does not cover the frequency.
    OutsideData,
    /// The equations have no single solution, as on the exact resonance of a lossless circuit.
    Singular,
}

/// Every matrix that it gives has a column for each probe.
pub struct DrivenNetwork<'a> {
    pub network: &'a BundleNetwork,
    pub probes: &'a [Vec<WeightedTap>],
    solutions: Matrix,
    /// In full wave, those at the unknowns of the mesh.
    emfs: Option<Matrix>,
}

enum TapIndices {
    Ground,
    Node(NodeIndices),
    Branch(BranchIndices),
}

impl BundleNetwork {
    /// ln|det| of its equations, whose zeros are the resonances of the wires and of the `circuit` that it was made with.
    pub fn log_determinant(&self, circuit: &Circuit) -> f64 {
        let of_load = |(element, branch): (&Element, &BranchIndices)| {
            // The scale of a load's equation would hide the poles of its impedance, and not remove them.
            let log_scale = if branch.per_volt > 0.0 { libm::log(branch.per_volt) } else { 0.0 };
            element.load.log_denominator(self.setup.frequency, Complex::ZERO) - log_scale
        };
        let of_loads: f64 = circuit.elements.iter().zip(&self.indices.elements).map(of_load).sum();
        self.factors.log_determinant() + of_loads + self.feedback.as_ref().map_or(0.0, Feedback::log_determinant)
    }

    /// For each end, the emf that would give it the voltage and the current of the `solutions` through this `resistance`.
    pub(in crate::physics::bundle) fn voltages_behind(&self, resistance: f64, solutions: &Matrix) -> Matrix {
        Matrix::from_fn(self.indices.ends.len(), solutions.columns(), |end, column| {
            let BranchIndices { current, sense, .. } = self.indices.ends[end];
            solutions.get(current, column) * (sense * resistance / CURRENT_SCALE)
                - solutions.get(self.indices.feet[end].voltage, column)
        })
    }

    fn indices_of(&self, tap: Tap) -> TapIndices {
        let indices = &self.indices;
        match tap {
            Tap::Voltage(terminal) => match node_number(terminal, indices.joints.len()) {
                Some(node) => TapIndices::Node(indices.nodes[node]),
                None => TapIndices::Ground,
            },
            Tap::EndCurrent(end) => TapIndices::Branch(indices.ends[end.number()]),
            Tap::ElementCurrent(element) => TapIndices::Branch(indices.elements[element]),
            Tap::CutVoltage { cut, strand } => TapIndices::Node(indices.cuts[cut][strand].node),
            Tap::CutCurrent { cut, strand } => TapIndices::Branch(indices.cuts[cut][strand].branch),
        }
    }

    pub fn drive<'a>(&'a self, probes: &'a [Vec<WeightedTap>]) -> Result<DrivenNetwork<'a>, NetworkFault> {
        let mut driven = self.drive_by_line_theory(probes);
        if let Some(feedback) = &self.feedback {
            feedback.act_on(&mut driven);
        }
        if driven.solutions.norm().is_finite() { Ok(driven) } else { Err(NetworkFault::Singular) }
    }

    pub(in crate::physics::bundle) fn drive_by_line_theory<'a>(
        &'a self,
        probes: &'a [Vec<WeightedTap>],
    ) -> DrivenNetwork<'a> {
        let mut right_sides = Matrix::zeros(self.equations, probes.len());
        for (column, probe) in probes.iter().enumerate() {
            for &WeightedTap { tap, weight } in probe {
                match self.indices_of(tap) {
                    TapIndices::Ground => {}
                    TapIndices::Node(node) => right_sides.add_to(node.balance, column, -weight * CURRENT_SCALE),
                    TapIndices::Branch(branch) => right_sides.add_to(branch.equation, column, weight * branch.per_volt),
                }
            }
        }
        DrivenNetwork { network: self, probes, solutions: self.factors.solve(right_sides), emfs: None }
    }
}

impl DrivenNetwork<'_> {
    /// What a probe drives at a tap. At a current's tap, this is the probe's reading of 1 V that drives that current.
    pub fn reading(&self, tap: Tap, probe: usize) -> Complex {
        match self.network.indices_of(tap) {
            TapIndices::Ground => Complex::ZERO,
            TapIndices::Node(node) => self.solutions.get(node.voltage, probe),
            TapIndices::Branch(branch) => self.solutions.get(branch.current, probe) * (branch.sense / CURRENT_SCALE),
        }
    }

    /// The current of a conductor towards its far end, at the point with this index on its route.
    pub fn joint_current(&self, conductor: usize, joint: usize, probe: usize) -> Complex {
        self.solutions.get(self.network.indices.joints[conductor][joint].current, probe) / CURRENT_SCALE
    }

    /// Calls `visit` with the strands' currents at the `nodes` of each of the piece's panels.
    pub fn sample(&self, piece: &Piece, nodes: &[f64], visit: impl FnMut(usize, &Matrix)) {
        match &self.emfs {
            Some(emfs) => piece.sample_with_emfs(&self.solutions, emfs, nodes, visit),
            None => {
                let starts = (0..piece.starts.len()).map(|section| piece.start_of(section, &self.solutions));
                piece.propagation.sample(starts, nodes, visit);
            }
        }
    }

    /// Adds `emfs` at the unknowns of the network's mesh, and all that they drive.
    pub fn add_emfs(&mut self, mut emfs: Matrix) {
        self.solutions.add_scaled(Complex::ONE, &self.network.solve_for_emfs(&emfs));
        if let Some(earlier) = &self.emfs {
            emfs.add_scaled(Complex::ONE, earlier);
        }
        self.emfs = Some(emfs);
    }

    /// At so many `unknowns` of the network's mesh, before any emfs are added.
    pub fn summed_currents(&self, unknowns: usize) -> Matrix {
        self.network.summed_currents(&self.solutions, &Matrix::zeros(unknowns, self.probes.len()))
    }

    pub fn voltages_behind(&self, resistance: f64) -> Matrix {
        self.network.voltages_behind(resistance, &self.solutions)
    }
}
