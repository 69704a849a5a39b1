//! A bundle that is ready to be solved at any frequency.

use std::sync::{Arc, OnceLock};

use super::beats::TwistModel;
use super::constants::{DomainMemo, PairImpedances, PerUnitLength};
use super::layout::Layout;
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
}

impl Default for BundleCache {
    fn default() -> Self {
        const MEGABYTE: usize = 1 << 20;
        Self { domains: DomainMemo::new(64 * MEGABYTE), helices: HelixMemo::new(128 * MEGABYTE) }
    }
}

pub struct Bundle {
    pub layout: Layout,
    pub twists: TwistModel,
    /// The sides of the box around all conductors and their images, as (x, y, z).
    sides: Vector,
    /// The steps of each stretch. They are solved when first needed, so that checking a scenario stays quick.
    constants: Vec<OnceLock<Option<Vec<PerUnitLength>>>>,
    cache: Arc<BundleCache>,
}

impl Bundle {
    pub fn new(layout: Layout, cache: Arc<BundleCache>) -> Self {
        let constants = layout.stretches.iter().map(|_| OnceLock::new()).collect();
        Self { sides: box_around(&layout), twists: TwistModel::of(&layout), layout, constants, cache }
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
        BundleNetwork::new(&self.layout, &constants, circuit, setup)
    }

    /// The currents that each of the `probes` drives along the wires.
    pub fn currents(
        &self,
        network: &BundleNetwork,
        probes: &[Vec<WeightedTap>],
    ) -> Result<Vec<Currents>, NetworkFault> {
        let radiators = radiators(&self.layout, &network.drive(probes)?, &self.cache.helices);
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
        let radiators = radiators(&self.layout, &network.drive(probes)?, &self.cache.helices);
        let extent = Extent { whole: k * self.diameter(), across: k * self.width(), mirrored: true };
        Ok(receivers(radiators, probes.len(), k, extent))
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
