//! How large a bundle is at one frequency, estimated without solving it.

use super::constants::{CrossSectionCost, domain_costs};
use super::metals::MetalImpedances;
use super::solver::Bundle;
use crate::physics::materials::wavenumber;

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

impl Bundle {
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
