//! A structure's responses to the two polarisations of a direction, from which those to all others follow.
//!
//! If p and q are the responses at α = 0 and α = 90°, the response at any α is p·cosα + q·sinα.

use super::wave::{PlaneWave, Waves};
use crate::numerics::chebyshev::Pair;
use crate::numerics::complex::{Complex, abs};
use crate::numerics::lanes::LANES;

/// A function that writes p and q for each direction in blocks of waves.
pub(super) type Respond<'a> = &'a dyn Fn(&[Waves], &mut [Pair]);

/// A structure's size in radians, which bounds how fast its pattern varies.
#[derive(Clone, Copy)]
pub(crate) struct Extent {
    /// k times the largest distance between two of its points, images included.
    pub whole: f64,
    /// The same across the z axis.
    pub across: f64,
    /// The magnitude is the same for a wave and its mirror image in the plane x = 0.
    pub mirrored: bool,
}

/// p and q for the direction of each wave.
pub(super) fn responses_to(respond: Respond, waves: &[PlaneWave]) -> Vec<[Complex; 2]> {
    let blocks: Vec<Waves> = waves.chunks(LANES).map(Waves::of).collect();
    let mut response_blocks = vec![Pair::default(); blocks.len()];
    respond(&blocks, &mut response_blocks);
    let mut responses = Vec::with_capacity(waves.len());
    for index in 0..waves.len() {
        let [p, q] = &response_blocks[index / LANES];
        responses.push([p.lane(index % LANES), q.lane(index % LANES)]);
    }
    responses
}

/// The largest square of any linear polarisation. It is the squared major semi-axis of the polarisation ellipse of the
/// vector (p, q): (|p|² + |q|² + |p² + q²|)/2.
pub(crate) fn best_polarisation([p, q]: [Complex; 2]) -> f64 {
    (p.norm_sqr() + q.norm_sqr() + abs(p * p + q * q)) / 2.0
}

/// The α in radians that gives [`best_polarisation`].
pub(super) fn best_alpha([p, q]: [Complex; 2]) -> f64 {
    libm::atan2(2.0 * (p * q.conj()).re, p.norm_sqr() - q.norm_sqr()) / 2.0
}
