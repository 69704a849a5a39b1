//! The mutual integrals of two segments, by 2 × 2 Gauss points.

use super::mesh::{MeshSegment, SymmetryPlane};
use super::wire::Wire;
use crate::numerics::lanes::{Block, LANES, Lanes, Phasor, turn};

/// The two Gauss–Legendre points on \[0, 1\]. Each has the weight ½.
pub const GAUSS_POINTS: [f64; 2] = [0.21132486540518713, 0.7886751345948129];

/// The integrals of a kernel, such as G, over an observing segment and a source segment.
#[derive(Clone, Copy, Default)]
pub struct MutualIntegrals<T> {
    /// The parts of A, in the order of [`current_products`].
    pub currents: [T; 4],
    /// The mean of the kernel, which is the part of Φ but for its sign.
    pub charges: T,
}

/// The products of the observer's current at the share s of its length and the source's at t. They are
/// falling × falling, falling × rising, rising × falling and rising × rising.
#[inline(always)]
pub fn current_products(s: f64, t: f64) -> [f64; 4] {
    [(1.0 - s) * (1.0 - t), (1.0 - s) * t, s * (1.0 - t), s * t]
}

/// Eight source segments.
#[derive(Default)]
pub struct SourceBlock {
    start: [Block; 3],
    step: [Block; 3],
    radius: Block,
}

impl SourceBlock {
    /// Up to eight `segments`; the last fills the remaining lanes.
    pub fn of(segments: &[MeshSegment], wires: &[Wire]) -> Self {
        let mut block = Self::default();
        for lane in 0..LANES {
            let segment = &segments[lane.min(segments.len() - 1)];
            for axis in 0..3 {
                block.start[axis][lane] = segment.start[axis];
                block.step[axis][lane] = segment.step[axis];
            }
            block.radius[lane] = wires[segment.wire].radius;
        }
        block
    }

    /// With the segments' vectors d and d′, G = e^(−jkR)/R, the image's d″ and G″, and its sign σ:
    ///
    /// ```text
    /// currents = ¼ Σₛ Σₜ current_products(s, t)·(d·d′ G + σ d·d″ G″)        charges = ¼ Σₛ Σₜ (G + σG″)
    /// ```
    #[inline(always)]
    pub fn gauss_kernel<V: Lanes>(
        &self,
        zero: V,
        k: f64,
        plane: SymmetryPlane,
        observer: &MeshSegment,
        observer_radius: f64,
    ) -> MutualIntegrals<Phasor<Block>> {
        let step = [zero.load(&self.step[0]), zero.load(&self.step[1]), zero.load(&self.step[2])];
        // These are the two parts of d·d′. The image reverses the vertical one.
        let vertical = step[0] * observer.step[0];
        let horizontal = step[1] * observer.step[1] + step[2] * observer.step[2];
        let radius_squared = zero.load(&self.radius) * observer_radius;
        let image_sign = plane.image_sign();
        let mut currents = [Phasor { re: zero, im: zero }; 4];
        let mut charges = Phasor { re: zero, im: zero };
        for s in GAUSS_POINTS {
            let point = observer.point_at(s);
            for t in GAUSS_POINTS {
                let source_x = zero.load(&self.start[0]) + step[0] * t;
                let dx = source_x + -point[0];
                let image_dx = source_x + point[0];
                let dy = zero.load(&self.start[1]) + step[1] * t + -point[1];
                let dz = zero.load(&self.start[2]) + step[2] * t + -point[2];
                let aside_squared = dy * dy + dz * dz + radius_squared;
                let distance = (aside_squared + dx * dx).root();
                let image_distance = (aside_squared + image_dx * image_dx).root();
                let direct = turn(distance * -k).scaled(zero.filled(0.25) / distance);
                let image = turn(image_distance * -k).scaled(zero.filled(0.25 * image_sign) / image_distance);
                let aligned = direct.scaled(horizontal + vertical) + image.scaled(horizontal - vertical);
                for (sum, product) in currents.iter_mut().zip(current_products(s, t)) {
                    *sum = *sum + aligned.scaled(zero.filled(product));
                }
                charges = charges + direct + image;
            }
        }
        MutualIntegrals {
            currents: [currents[0].block(), currents[1].block(), currents[2].block(), currents[3].block()],
            charges: charges.block(),
        }
    }
}
