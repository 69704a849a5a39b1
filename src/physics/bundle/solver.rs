//! A bundle that is ready to be solved at any frequency, and how large it is there, estimated without solving it.

use std::sync::{Arc, OnceLock};

use super::beats::TwistModel;
use super::constants::{CrossSectionCost, DomainMemo, PairImpedances, PerUnitLength, domain_costs};
use super::full_wave::{FeedbackMemos, FeedbackSetup, Runs, RunsShape};
use super::layout::{Layout, Riser};
use super::metals::MetalImpedances;
use super::network::{BundleNetwork, NetworkFault, NetworkSetup, WeightedTap};
use super::pickup::{HelixMemo, radiators, receivers};
use crate::numerics::complex::Complex;
use crate::numerics::vector::{Vector, length};
use crate::physics::loads::circuit::Circuit;
use crate::physics::materials::wavenumber;
use crate::physics::receiving::currents::Currents;
use crate::physics::receiving::pattern::Extent;
use crate::physics::receiving::receiver::Receiver;

/// Work that depends only on cross-sections, and so serves every bundle of a run that has one of them.
pub struct BundleCache {
    domains: DomainMemo,
    helices: HelixMemo,
    feedbacks: FeedbackMemos,
}

impl Default for BundleCache {
    fn default() -> Self {
        const MEGABYTE: usize = 1 << 20;
        Self {
            domains: DomainMemo::new(64 * MEGABYTE),
            helices: HelixMemo::new(128 * MEGABYTE),
            feedbacks: FeedbackMemos::default(),
        }
    }
}

pub struct Bundle {
    pub layout: Layout,
    pub twists: TwistModel,
    /// The sides of the box around all conductors and their images, as (x, y, z).
    sides: Vector,
    /// The steps of each stretch. They are solved when first needed, so that checking a scenario stays quick.
    constants: Vec<OnceLock<Option<Vec<PerUnitLength>>>>,
    /// These two are needed in full wave only.
    runs_shape: OnceLock<RunsShape>,
    runs: OnceLock<Option<Runs>>,
    cache: Arc<BundleCache>,
}

impl Bundle {
    pub fn new(layout: Layout, cache: Arc<BundleCache>) -> Self {
        let constants = layout.stretches.iter().map(|_| OnceLock::new()).collect();
        let (runs_shape, runs) = Default::default();
        Self { sides: box_around(&layout), twists: TwistModel::of(&layout), layout, constants, runs_shape, runs, cache }
    }

    pub fn runs_shape(&self) -> &RunsShape {
        self.runs_shape.get_or_init(|| RunsShape::of(&self.layout))
    }

    /// Those that a `network` has as lines.
    fn risers_of(&self, network: &BundleNetwork) -> &[Riser] {
        if network.setup.refinement.is_some() { &self.runs_shape().risers } else { &[] }
    }

    /// The greatest height of a conductor.
    pub fn height(&self) -> f64 {
        self.sides[0] / 2.0
    }

    /// The diagonal of the box around all conductors and their images.
    pub fn diameter(&self) -> f64 {
        length(self.sides)
    }

    /// The diagonal of that box across the z axis.
    pub fn width(&self) -> f64 {
        libm::hypot(self.sides[0], self.sides[1])
    }

    /// Points that enclose the ends of all stretches and their images.
    pub fn corners(&self) -> Vec<Vector> {
        let mut corners = Vec::new();
        for stretch in &self.layout.stretches {
            let reach = stretch.strands.iter().map(|strand| strand.orbit.farthest()).fold(0.0, f64::max);
            for (left, up) in [(1.0, 1.0), (1.0, -1.0), (-1.0, 1.0), (-1.0, -1.0)] {
                let offset = stretch.across(Complex::new(left, up) * reach);
                for point in [stretch.start, stretch.end()] {
                    let [x, y, z] = [0, 1, 2].map(|axis| point[axis] + offset[axis]);
                    corners.extend([[x, y, z], [-x, y, z]]);
                }
            }
        }
        corners
    }

    fn steps_of(&self, index: usize) -> Result<&[PerUnitLength], NetworkFault> {
        let stretch = &self.layout.stretches[index];
        let solve =
            |step| PerUnitLength::new(&self.layout, stretch, step, self.twists.is_followed(), &self.cache.domains);
        let steps = self.constants[index]
            .get_or_init(|| self.twists.steps(&self.layout, index).into_iter().map(solve).collect());
        steps.as_deref().ok_or(NetworkFault::CrossSection)
    }

    /// Those of two strands at the start of a stretch.
    pub fn pair_impedances(&self, stretch: usize, strands: [usize; 2]) -> Option<PairImpedances> {
        self.steps_of(stretch).ok()?[0].pair_impedances(strands)
    }

    pub fn network(&self, circuit: &Circuit, setup: NetworkSetup) -> Result<BundleNetwork, NetworkFault> {
        let count = self.constants.len();
        // Each thread begins at another stretch, so that they share the cross-sections instead of waiting for one.
        let first = rayon::current_thread_index().unwrap_or(0) * count / rayon::current_num_threads();
        let mut constants = vec![&[][..]; count];
        for stretch in (first..count).chain(0..first) {
            constants[stretch] = self.steps_of(stretch)?;
        }
        let layout = &self.layout;
        let Some(refinement) = setup.refinement else {
            return BundleNetwork::new(layout, &constants, None, circuit, setup);
        };
        let shape = self.runs_shape();
        let runs = self
            .runs
            .get_or_init(|| Runs::new(layout, shape, &constants))
            .as_ref()
            .ok_or(NetworkFault::CrossSection)?;
        let memos = &self.cache.feedbacks;
        FeedbackSetup { layout, shape, runs, of_stretches: &constants, refinement, memos }.network(circuit, setup)
    }

    /// The currents that each of the `probes` drives along the wires.
    pub fn currents(
        &self,
        network: &BundleNetwork,
        probes: &[Vec<WeightedTap>],
    ) -> Result<Vec<Currents>, NetworkFault> {
        let radiators = radiators(&self.layout, self.risers_of(network), &network.drive(probes)?, &self.cache.helices);
        let of_probe = |probe: usize| {
            let mut currents = Currents::new(1.0, true);
            for radiator in &radiators {
                radiator.add_currents(probe, network.setup.radians_per_metre, &mut currents);
            }
            currents
        };
        Ok((0..probes.len()).map(of_probe).collect())
    }

    /// What each of the `probes` reads for any plane wave.
    pub fn receivers(
        &self,
        network: &BundleNetwork,
        probes: &[Vec<WeightedTap>],
    ) -> Result<Vec<Receiver>, NetworkFault> {
        let k = wavenumber(network.setup.frequency);
        let radiators = radiators(&self.layout, self.risers_of(network), &network.drive(probes)?, &self.cache.helices);
        let extent = Extent { whole: k * self.diameter(), across: k * self.width(), mirrored: true };
        Ok(receivers(radiators, probes.len(), k, extent))
    }

    /// |γ| is at most about k·√(ε·(1 + R′/ωL′)), and no line of two round wires has an ωL′ below k·10 Ω.
    fn largest_gamma(&self, frequency: f64) -> f64 {
        let layout = &self.layout;
        let k = wavenumber(frequency);
        let of_metal = MetalImpedances::new(layout, frequency).map_or(0.0, |metals| metals.largest());
        (layout.highest_permittivity() * k * (k + of_metal / 10.0)).sqrt()
    }

    pub fn electrical_size(&self, frequency: f64) -> ElectricalSize {
        let gamma = self.largest_gamma(frequency);
        let stretches = &self.layout.stretches;
        let strands = stretches.iter().flat_map(|stretch| &stretch.strands);
        ElectricalSize {
            of_routes: gamma * stretches.iter().map(|stretch| stretch.length).sum::<f64>().max(self.diameter()),
            of_wires: gamma
                * stretches.iter().map(|stretch| stretch.length * stretch.strands.len() as f64).sum::<f64>(),
            across: 2.0 * wavenumber(frequency) * strands.map(|strand| strand.orbit.farthest()).fold(0.0, f64::max),
        }
    }

    pub fn cross_section_costs(&self) -> Vec<CrossSectionCost> {
        let mut costs = Vec::new();
        for stretch in &self.layout.stretches {
            let of_step = |step| domain_costs(&self.layout, stretch, step, self.twists.is_followed());
            costs.extend(stretch.steps().into_iter().flat_map(of_step));
        }
        costs
    }

    pub fn work(&self, frequency: f64) -> Workload {
        let gamma = self.largest_gamma(frequency);
        let mut work = Workload::default();
        for (index, stretch) in self.layout.stretches.iter().enumerate() {
            let wires = stretch.strands.len() as f64;
            let steps = self.twists.steps(&self.layout, index).len() as f64;
            // The field reaches no wire inside a shield.
            let lit = || stretch.strands.iter().filter(|strand| self.layout.enclosures[strand.conductor].is_none());
            let is_twisted = lit().any(|strand| !strand.orbit.arms.is_empty());
            let (filaments, nodes_per_radian) =
                if is_twisted { (40.0, 3.5) } else { (lit().count().min(25) as f64, 1.7) };
            let nodes = 4.0 * steps + nodes_per_radian * gamma * stretch.length;
            // The short pieces of a lay or a beat need only a few terms of their series.
            let products =
                if stretch.is_piece_of_lay || (self.twists.is_followed() && steps > 1.0) { 20.0 } else { 40.0 };
            work.of_network += steps * (products * wires * wires * (wires + 12.0) + 8000.0);
            work.of_probe += wires * (10.0 * steps * wires + nodes * (1.5 * wires + filaments));
            work.terms += nodes * filaments + 3.0 * wires;
            work.phases += nodes + 2.0 * filaments + 4.0 * lit().count() as f64;
        }
        work
    }
}

fn box_around(layout: &Layout) -> Vector {
    let mut lowest = [f64::INFINITY; 3];
    let mut highest = [f64::NEG_INFINITY; 3];
    for stretch in &layout.stretches {
        for strand in &stretch.strands {
            let offset = stretch.across(strand.orbit.centre);
            for point in [stretch.start, stretch.end()] {
                for axis in 0..3 {
                    lowest[axis] = lowest[axis].min(point[axis] + offset[axis] - strand.orbit.swing());
                    highest[axis] = highest[axis].max(point[axis] + offset[axis] + strand.orbit.swing());
                }
            }
        }
    }
    [2.0 * highest[0], highest[1] - lowest[1], highest[2] - lowest[2]]
}

/// In radians of the slowest or most damped mode.
pub struct ElectricalSize {
    pub of_routes: f64,
    pub of_wires: f64,
    /// Of the widest cross-section, in air.
    pub across: f64,
}

/// Counts of complex products.
#[derive(Default)]
pub struct Workload {
    pub of_network: f64,
    /// For driving the network with one probe.
    pub of_probe: f64,
    /// For one wave: the terms of one probe's sum, and the phases that all probes share.
    pub terms: f64,
    pub phases: f64,
}
