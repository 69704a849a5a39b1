//! What the drawings of a bundle are made from, collected over the combinations of a sweep.

use std::sync::Arc;

use crate::cable::{Band, BundleGeometry};
use crate::physics::bundle::ShieldWall;

pub struct BundlePicture {
    pub bundle: Arc<BundleGeometry>,
    /// The frequency at which it is drawn, if some size is given in wavelengths.
    pub frequency: Option<f64>,
    /// Whether other combinations or frequencies would be drawn differently.
    pub is_one_of_several: bool,
    /// Those of all combinations.
    pub walls: Vec<NamedWall>,
    /// That of all outputs on this bundle.
    pub band: Band,
}

pub struct NamedWall {
    pub shield: String,
    pub wall: ShieldWall,
}

impl NamedWall {
    /// Tables cannot be compared, and count as different.
    fn is_same_as(&self, other: &Self) -> bool {
        self.shield == other.shield && self.sizes().is_some() && self.sizes() == other.sizes()
    }

    /// All numbers that define it. Each kind has another count of them.
    fn sizes(&self) -> Option<Vec<f64>> {
        match self.wall {
            ShieldWall::Given { resistance, inductance } => Some(vec![resistance, inductance]),
            ShieldWall::Measured(_) => None,
            ShieldWall::Tube(tube) => Some(vec![tube.inner_radius, tube.outer_radius, tube.conductivity]),
            ShieldWall::Braid(braid) => Some(vec![
                braid.inner_radius,
                braid.carriers,
                braid.ends,
                braid.wire_diameter,
                braid.angle,
                braid.conductivity,
            ]),
        }
    }
}

impl BundlePicture {
    pub fn merge(&mut self, other: Self) {
        // That each trial has its own lay goes without saying.
        let is_lay_of_design = other.bundle.is_laid() && !self.bundle.is_laid();
        self.is_one_of_several |= !is_lay_of_design && !self.bundle.has_geometry_of(&other.bundle);
        self.band.lowest = self.band.lowest.min(other.band.lowest);
        self.band.highest = self.band.highest.max(other.band.highest);
        for wall in other.walls {
            if !self.walls.iter().any(|known| known.is_same_as(&wall)) {
                self.walls.push(wall);
            }
        }
    }
}
