//! The emfs by which the field of a bundle's summed current acts back on its wires.
//!
//! The dense system is solved with a resistor R at every end, for 1 V behind each. Any other circuit acts as such
//! voltages w = R·I − U would, with the current I out of the end. So other loads cost only a system for those.

use std::sync::Arc;

use super::runs::{MeshMemo, Runs, RunsShape};
use crate::numerics::complex::Complex;
use crate::numerics::dense::DenseFactors;
use crate::numerics::matrix::Matrix;
use crate::numerics::memo::Memo;
use crate::physics::bundle::constants::PerUnitLength;
use crate::physics::bundle::layout::Layout;
use crate::physics::bundle::metals::MetalImpedances;
use crate::physics::bundle::network::{BundleNetwork, DrivenNetwork, Meshed, NetworkFault, NetworkSetup, Tap};
use crate::physics::full_wave::MeshedTubes;
use crate::physics::loads::circuit::{Circuit, Element, Side, Terminal, WireEnd};
use crate::physics::loads::termination::Termination;

/// So many columns of Y·D are found at a time, which bounds the memory for a network of many pieces.
const COLUMNS_AT_A_TIME: usize = 32;

/// The keys of the runs, and the bits of the frequency, the refinement and the metals' impedances.
type Key = (Arc<[u64]>, Vec<u64>);

/// What serves all circuits on one geometry.
pub struct FeedbackMemos {
    meshes: MeshMemo,
    of_ends: Memo<Key, Result<Arc<EndResponses>, NetworkFault>>,
    /// Only probes between the ends need the dense system itself again.
    systems: Memo<Key, Result<Arc<DenseSystem>, NetworkFault>>,
}

impl Default for FeedbackMemos {
    fn default() -> Self {
        const MEGABYTE: usize = 1 << 20;
        Self { meshes: Memo::new(32 * MEGABYTE), of_ends: Memo::new(128 * MEGABYTE), systems: Memo::new(48 * MEGABYTE) }
    }
}

/// With a column for 1 V behind the resistor at each end.
struct EndResponses {
    emfs: Matrix,
    /// The summed currents of line theory alone.
    currents: Matrix,
}

struct DenseSystem {
    /// D.
    impedances: Matrix,
    /// Of 1 + Y·D.
    factors: DenseFactors,
}

impl DenseSystem {
    fn new(network: &BundleNetwork, tubes: &MeshedTubes) -> Result<Self, NetworkFault> {
        let size = tubes.unknowns();
        let symmetric = tubes.beyond_line_theory(network.setup.frequency);
        let impedances = Matrix::from_fn(size, size, |row, column| symmetric[(column, row)]);
        drop(symmetric);
        let all_rows = Vec::from_iter(0..size);
        let mut matrix = Matrix::identity(size);
        for first in (0..size).step_by(COLUMNS_AT_A_TIME) {
            let emfs = impedances.part(&all_rows, first..size.min(first + COLUMNS_AT_A_TIME));
            matrix.add_to_columns(first, &network.summed_currents(&network.solve_for_emfs(&emfs), &emfs));
        }
        Ok(Self { impedances, factors: DenseFactors::new(matrix).ok_or(NetworkFault::Singular)? })
    }

    /// The emfs where line theory alone has these summed `currents`.
    fn emfs(&self, currents: Matrix) -> Matrix {
        self.impedances.times(&self.factors.solve(currents)).scaled(-Complex::ONE)
    }
}

/// The feedback on one network.
pub struct Feedback {
    resistance: f64,
    of_ends: Arc<EndResponses>,
    /// Given if the network has cuts.
    system: Option<Arc<DenseSystem>>,
    /// Of 1 − W, where W are the voltages w that the emfs of each w bring about in the network.
    factors: DenseFactors,
}

/// A bundle's runs, cut as finely as one frequency needs.
pub struct FeedbackSetup<'a> {
    pub layout: &'a Layout,
    pub shape: &'a RunsShape,
    pub runs: &'a Runs,
    pub of_stretches: &'a [&'a [PerUnitLength]],
    pub refinement: f64,
    pub memos: &'a FeedbackMemos,
}

impl FeedbackSetup<'_> {
    /// The network of a `circuit`, with its feedback.
    pub fn network(&self, circuit: &Circuit, setup: NetworkSetup) -> Result<BundleNetwork, NetworkFault> {
        let frequency = setup.frequency;
        let tubes = self.runs.meshed(self.shape, frequency, self.refinement, &self.memos.meshes);
        let mut constants = self.of_stretches.to_vec();
        constants.extend(self.runs.of_risers.iter().map(std::slice::from_ref));
        let meshed = Meshed { risers: &self.shape.risers, nodes: &tubes.nodes, overhangs: &self.shape.overhangs };
        let network_of =
            |circuit: &Circuit, setup| BundleNetwork::new(self.layout, &constants, Some(meshed), circuit, setup);

        // This lies between the impedances of the common mode and of the modes between the wires, so none rings long.
        let conductors = self.layout.conductors.len();
        let resistance = 100.0 * (conductors as f64).sqrt();
        let with_resistors = || network_of(&resistors(conductors, resistance), NetworkSetup::at(frequency));

        let mut numbers = vec![frequency, self.refinement];
        numbers.extend(MetalImpedances::new(self.layout, frequency).ok_or(NetworkFault::OutsideData)?.numbers());
        let key: Key = (self.runs.key.clone(), numbers.into_iter().map(f64::to_bits).collect());
        let size = tubes.unknowns();
        let solve_system = || Ok(Arc::new(DenseSystem::new(&with_resistors()?, &tubes)?));
        let system = match setup.cuts.is_empty() {
            true => None,
            false => Some(self.memos.systems.get(key.clone(), 32 * size * size, solve_system)?),
        };
        let bytes = 2 * size * (2 * conductors).next_multiple_of(8) * size_of::<Complex>() + size_of_val(&*key.0);
        let of_ends = self.memos.of_ends.get(key, bytes, || {
            let network = with_resistors()?;
            let sources: Vec<_> = (0..2 * conductors).map(|end| vec![Tap::ElementCurrent(end).times(1.0)]).collect();
            let currents = network.drive_by_line_theory(&sources).summed_currents(size);
            let system = system.clone().map_or_else(|| DenseSystem::new(&network, &tubes).map(Arc::new), Ok)?;
            Ok(Arc::new(EndResponses { emfs: system.emfs(currents.clone()), currents }))
        })?;

        let mut network = network_of(circuit, setup)?;
        let mut loop_gain = Matrix::identity(2 * conductors);
        loop_gain
            .add_scaled(-Complex::ONE, &network.voltages_behind(resistance, &network.solve_for_emfs(&of_ends.emfs)));
        let factors = DenseFactors::new(loop_gain).ok_or(NetworkFault::Singular)?;
        network.feedback = Some(Feedback { resistance, of_ends, system, factors });
        Ok(network)
    }
}

/// A resistor from each end to the ground, in the order of the ends' numbers.
fn resistors(conductors: usize, resistance: f64) -> Circuit {
    let ends = (0..conductors).flat_map(|conductor| [Side::Near, Side::Far].map(|side| WireEnd { conductor, side }));
    let resistor =
        |end| Element { terminals: [Terminal::End(end), Terminal::Ground], load: Termination::resistor(resistance) };
    Circuit { elements: ends.map(resistor).collect(), ..Circuit::default() }
}

impl Feedback {
    /// Adds the emfs and their currents to a network that is `driven` by line theory alone.
    pub fn act_on(&self, driven: &mut DrivenNetwork) {
        let EndResponses { emfs, currents } = &*self.of_ends;
        let is_at_cut = |tap: Tap| matches!(tap, Tap::CutCurrent { .. } | Tap::CutVoltage { .. });
        if let Some(system) = &self.system
            && driven.probes.iter().flatten().any(|it| is_at_cut(it.tap))
        {
            // What the ends do not account for is what the probes would drive between the resistors.
            let mut of_cuts = driven.summed_currents(emfs.rows());
            of_cuts.add_scaled(-Complex::ONE, &currents.times(&driven.voltages_behind(self.resistance)));
            driven.add_emfs(system.emfs(of_cuts));
        }
        driven.add_emfs(emfs.times(&self.factors.solve(driven.voltages_behind(self.resistance))));
    }

    /// What it adds to ln|det| of the network. The factor of the bundle between resistors is left out, since that has no
    /// sharp resonance but would jump with each change of the mesh.
    pub fn log_determinant(&self) -> f64 {
        self.factors.log_determinant()
    }
}
