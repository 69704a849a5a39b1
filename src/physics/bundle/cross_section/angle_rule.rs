//! The angles at which a cross-section's twisted groups are sampled.
//!
//! This is a lattice rule: in sample i, a group with the multiplier z stands at i·z/samples of a turn. So each group takes
//! evenly spaced angles. Two groups look locked to each other only in the harmonics a and b with a·z₁ + b·z₂ ≡ 0, and the
//! multipliers are chosen so that those are high for groups that lie close.

use std::f64::consts::TAU;

use super::domain::Domain;
use crate::numerics::complex::{Complex, abs};

const SAMPLES_OF_ONE_GROUP: usize = 24;
/// A prime, so that every multiplier visits every angle.
const SAMPLES_OF_SEVERAL: usize = 61;
const HIGHEST_HARMONIC: usize = 8;

pub struct AngleRule {
    pub samples: usize,
    groups: Vec<TurningGroup>,
}

struct TurningGroup {
    twist: usize,
    /// The mean of the centres of what it moves, and the largest radius that those sweep.
    centre: Complex,
    radius: f64,
    multiplier: usize,
}

impl AngleRule {
    pub fn for_domain(domain: &Domain) -> Self {
        let twists = domain.twists();
        let samples = match twists.len() {
            0 => 1,
            1 => SAMPLES_OF_ONE_GROUP,
            _ => SAMPLES_OF_SEVERAL,
        };
        let mut groups: Vec<TurningGroup> = Vec::new();
        for twist in twists {
            let mut group = TurningGroup::new(domain, twist);
            let locking =
                |multiplier: usize| groups.iter().map(|other| group.locking(multiplier, other, samples)).sum::<f64>();
            let lockings = (1..samples).map(|multiplier| (multiplier, locking(multiplier)));
            group.multiplier = lockings.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(1, |(multiplier, _)| multiplier);
            groups.push(group);
        }
        Self { samples, groups }
    }

    pub fn angle(&self, sample: usize, twist: usize) -> f64 {
        let multiplier = self.groups.iter().find(|group| group.twist == twist).map_or(0, |group| group.multiplier);
        TAU * (sample * multiplier % self.samples) as f64 / self.samples as f64
    }
}

impl TurningGroup {
    fn new(domain: &Domain, twist: usize) -> Self {
        let moved: Vec<_> =
            domain.conductors.iter().filter(|it| it.orbit.arms.iter().any(|arm| arm.twist == twist)).collect();
        let centre = moved.iter().map(|it| it.orbit.centre).sum::<Complex>() / moved.len() as f64;
        let radius = moved.iter().map(|it| it.orbit.swing() + it.shape.outer_radius).fold(0.0, f64::max);
        Self { twist, centre, radius, multiplier: 1 }
    }

    /// An estimate of the error from the harmonics that it would share with the `other`, which fall with their distance.
    fn locking(&self, multiplier: usize, other: &Self, samples: usize) -> f64 {
        let touching = self.radius + other.radius;
        let fall = 0.5 * touching / abs(self.centre - other.centre).max(touching);
        let mut sum = 0.0;
        for a in 1..=HIGHEST_HARMONIC {
            for b in 1..=HIGHEST_HARMONIC {
                let [own, theirs] = [a * multiplier % samples, b * other.multiplier % samples];
                if own == theirs || own + theirs == samples {
                    sum += libm::pow(fall, (a + b) as f64);
                }
            }
        }
        sum
    }
}
