//! Finds stretches that run side by side, whose coupling the model leaves out.

use super::routes::Layout;
use super::stretch::Stretch;
use crate::numerics::vector::{dot, length, minus, step};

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
