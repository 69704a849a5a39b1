//! Finds conductors that lie too close: in each other's way, in the ground, or side by side on stretches whose coupling
//! the model leaves out.

use super::routes::{Enclosure, Layout};
use super::stretch::{Strand, Stretch};
use crate::numerics::vector::{dot, length, minus, step};
use crate::physics::bundle::design::Design;
use crate::physics::materials::CoatedMetal;

/// The narrowest gap between two metals, as a share of the larger radius. The field in a narrower one is not resolved.
const NARROWEST_GAP: f64 = 0.01;
/// Coats that are typed to touch may overlap by this share, through the rounding of their offsets.
const ROUNDING: f64 = 1e-3;

/// Conductors are given by their indices.
#[derive(Clone, Copy, Debug)]
pub enum LayoutFault {
    /// On the stretch between these points, their centres come as near as `distance`, but need more.
    Overlap { conductors: [usize; 2], points: [usize; 2], distance: f64, needed: f64 },
    /// Its shield would need this inner radius.
    DoesNotFit { conductor: usize, shield: usize, needed: f64 },
    /// At this point its centre comes as low as `height`, but needs more.
    InGround { conductor: usize, point: usize, height: f64, needed: f64 },
}

pub fn check_clearances(layout: &Layout) -> Result<(), LayoutFault> {
    let Layout { design, conductors, enclosures, stretches, .. } = layout;
    let shapes: Vec<CoatedMetal> = conductors.iter().filter_map(|&member| design.members[member].shape()).collect();
    for (conductor, enclosure) in enclosures.iter().enumerate() {
        let Some(Enclosure { shield, orbit }) = enclosure else { continue };
        let needed = orbit.farthest() + room_for(shapes[conductor]);
        if design.members[conductors[*shield]].shield().is_some_and(|it| it.inner_radius < needed * (1.0 - ROUNDING)) {
            return Err(LayoutFault::DoesNotFit { conductor, shield: *shield, needed });
        }
    }
    let shield_of = |strand: &Strand| enclosures[strand.conductor].as_ref().map(|enclosure| enclosure.shield);
    for stretch in stretches {
        for (index, strand) in stretch.strands.iter().enumerate() {
            if shield_of(strand).is_none() {
                check_height(design, stretch, strand, shapes[strand.conductor])?;
            }
            for earlier in stretch.strands[..index].iter().filter(|earlier| shield_of(earlier) == shield_of(strand)) {
                let conductors = [earlier.conductor, strand.conductor];
                let [first, second] = conductors.map(|conductor| shapes[conductor]);
                let of_metals = first.radius + second.radius + NARROWEST_GAP * first.radius.max(second.radius);
                let needed = (first.outer_radius + second.outer_radius).max(of_metals);
                let distance = strand.own_orbit.minus(&earlier.own_orbit).nearest();
                if distance < needed * (1.0 - ROUNDING) {
                    return Err(LayoutFault::Overlap { conductors, points: stretch.points, distance, needed });
                }
            }
        }
    }
    Ok(())
}

/// How far a conductor's centre must stay from the ground or from a shield's wall.
fn room_for(shape: CoatedMetal) -> f64 {
    shape.outer_radius.max(shape.radius * (1.0 + NARROWEST_GAP))
}

fn check_height(design: &Design, stretch: &Stretch, strand: &Strand, shape: CoatedMetal) -> Result<(), LayoutFault> {
    let needed = room_for(shape);
    for point in stretch.points {
        let height = design.points[point][2] + strand.orbit.centre.im - strand.orbit.swing();
        if height < needed * (1.0 - ROUNDING) {
            return Err(LayoutFault::InGround { conductor: strand.conductor, point, height, needed });
        }
    }
    Ok(())
}

/// Two lines couple by ln(1 + 4h₁h₂/d²), which is 1.6 where their distance d equals their height.
const NEAR_IN_HEIGHTS: f64 = 1.0;
/// A fork of 15° or more parts its branches within so many heights, which is no more than the model's risers leave out.
const HARMLESS_LENGTH_IN_HEIGHTS: f64 = 4.0;
const SAMPLES: usize = 32;

pub struct CloseRun {
    pub stretches: [usize; 2],
    pub length: f64,
}

impl Layout {
    /// The longest run of two stretches close to each other, if it is long enough to matter.
    pub fn longest_close_run(&self) -> Option<CloseRun> {
        let mut longest: Option<CloseRun> = None;
        for (second, later) in self.stretches.iter().enumerate() {
            for (first, earlier) in self.stretches[..second].iter().enumerate() {
                let length = close_length(earlier, later);
                if length > longest.as_ref().map_or(0.0, |run| run.length) {
                    longest = Some(CloseRun { stretches: [first, second], length });
                }
            }
        }
        longest
    }
}

/// How much of the shorter stretch lies close beside the other; 0 if that is harmless.
fn close_length(first: &Stretch, second: &Stretch) -> f64 {
    let (shorter, longer) = if first.length < second.length { (first, second) } else { (second, first) };
    let height = shorter.height_at(shorter.length / 2.0);
    let is_close = |&sample: &usize| {
        let point = step(shorter.start, shorter.length * (sample as f64 + 0.5) / SAMPLES as f64, shorter.forward);
        let along = dot(minus(point, longer.start), longer.forward);
        let distance = length(minus(point, step(longer.start, along, longer.forward)));
        (0.0..=longer.length).contains(&along) && distance < NEAR_IN_HEIGHTS * height
    };
    let close = shorter.length * (0..SAMPLES).filter(is_close).count() as f64 / SAMPLES as f64;
    if close > HARMLESS_LENGTH_IN_HEIGHTS * height { close } else { 0.0 }
}
