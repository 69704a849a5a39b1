//! The mutual integrals of two segments: by 2 × 2 Gauss points, and what those miss where the segments are near.
//!
//! That is found by singularity subtraction. In G = 1/R − jk − k²R/2 + …, only the terms 1/R and R are not smooth.
//! They are integrated exactly over the source and adaptively over the observer, once for all frequencies.

use std::f64::consts::FRAC_PI_2;
use std::sync::LazyLock;

use super::mesh::{Mesh, MeshSegment, SymmetryPlane};
use crate::numerics::lanes::{Block, LANES, Lanes, Phasor, turn};
use crate::numerics::quadrature::gauss_legendre;
use crate::numerics::vector::{Vector, cross, dot, length, minus, scaled, step};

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
    pub fn of(segments: &[MeshSegment], radii: &[f64]) -> Self {
        let mut block = Self::default();
        for lane in 0..LANES {
            let segment = &segments[lane.min(segments.len() - 1)];
            for axis in 0..3 {
                block.start[axis][lane] = segment.start[axis];
                block.step[axis][lane] = segment.step[axis];
            }
            block.radius[lane] = radii[segment.wire];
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

/// Pairs whose centres are closer than this many lengths of the longer segment are near.
const NEAR: f64 = 4.5;
/// Beyond so many radii a tube acts as its reduced kernel does.
const NEAR_TUBE: f64 = 10.0;

/// Where the current of a wire is taken to flow.
#[derive(Clone, Copy, PartialEq)]
pub enum Kernel {
    /// On its axis, with the field taken at its surface. That fails on segments shorter than the wire is thick.
    Reduced,
    /// On its surface, as far as 1/R is concerned. That holds for segments of any length.
    Tubular,
}

/// The squared distances between points on two concentric rings with these radii, each with its share in the mean.
fn across_rings(first: f64, second: f64) -> impl Iterator<Item = (f64, f64)> {
    static CHORDS: LazyLock<Vec<(f64, f64)>> = LazyLock::new(|| {
        // The angles are π·t², which crowds them where 1/R peaks.
        let chord = |(node, weight): (f64, f64)| {
            let t = (1.0 + node) / 2.0;
            (2.0 * libm::sin(FRAC_PI_2 * t * t), weight * t)
        };
        let chords: Vec<(f64, f64)> = gauss_legendre(5).into_iter().map(chord).collect();
        // The chords of a unit ring have the geometric mean 1, on which a long tube's inductance rests.
        let mean = libm::exp(chords.iter().map(|(chord, share)| share * libm::log(*chord)).sum());
        chords.into_iter().map(|(chord, share)| (chord / mean, share)).collect()
    });
    CHORDS
        .iter()
        .map(move |&(chord, share)| ((first - second) * (first - second) + first * second * chord * chord, share))
}

/// A value for each of the two kernels 1/R and R.
#[derive(Clone, Copy, Default)]
struct ByKernel<T> {
    inverse: T,
    linear: T,
}

/// What must be added to the Gauss sums of an observing segment with one source.
pub struct NearCorrection {
    /// The index of the source segment.
    source: usize,
    missed: ByKernel<MutualIntegrals<f64>>,
}

impl NearCorrection {
    /// Adds the missed part of 1/R − k²R/2 to the observer's `integrals`, which have a lane for each source.
    pub fn add_to(&self, integrals: &mut [MutualIntegrals<Phasor<Block>>], k: f64) {
        let block = &mut integrals[self.source / LANES];
        let lane = self.source % LANES;
        let ByKernel { inverse, linear } = &self.missed;
        for part in 0..4 {
            block.currents[part].re[lane] += inverse.currents[part] - k * k / 2.0 * linear.currents[part];
        }
        block.charges.re[lane] += inverse.charges - k * k / 2.0 * linear.charges;
    }
}

/// For each segment, the corrections for the near segments from its entry in `first_sources` on.
pub fn near_corrections(
    mesh: &Mesh,
    radii: &[f64],
    kernel: Kernel,
    plane: SymmetryPlane,
    first_sources: &[usize],
) -> Vec<Vec<NearCorrection>> {
    let rule = gauss_legendre(5);
    let mut all = Vec::with_capacity(mesh.segments.len());
    for (observer, &first_source) in mesh.segments.iter().zip(first_sources) {
        let mut corrections = Vec::new();
        for (source_index, source) in mesh.segments.iter().enumerate().skip(first_source) {
            let radii = [radii[observer.wire], radii[source.wire]];
            let tubes = (kernel == Kernel::Tubular).then_some(radii);
            if !are_near(observer, source, tubes) {
                continue;
            }
            let radius_squared = radii[0] * radii[1];
            let missed_of =
                |source, tubes| SegmentPair { observer, source, radius_squared }.missed_by_gauss_points(&rule, tubes);
            // Only a riser goes on into its image. Any other is as far from it as the reduced kernel has it.
            let are_upright = [observer, source].iter().all(|it| it.step[1] == 0.0 && it.step[2] == 0.0);
            let mirrored = source.image();
            let [direct, image] = [missed_of(source, tubes), missed_of(&mirrored, tubes.filter(|_| are_upright))];
            let missed = ByKernel {
                inverse: with_image(direct.inverse, image.inverse, plane),
                linear: with_image(direct.linear, image.linear, plane),
            };
            corrections.push(NearCorrection { source: source_index, missed });
        }
        all.push(corrections);
    }
    all
}

fn are_near(observer: &MeshSegment, source: &MeshSegment, tubes: Option<[f64; 2]>) -> bool {
    let of_tubes = tubes.map_or(0.0, |[first, second]| NEAR_TUBE * first.max(second));
    let reach = (NEAR * observer.length().max(source.length())).max(of_tubes);
    length(minus(observer.point_at(0.5), source.point_at(0.5))) < reach
}

fn with_image(direct: MutualIntegrals<f64>, image: MutualIntegrals<f64>, plane: SymmetryPlane) -> MutualIntegrals<f64> {
    let sign = plane.image_sign();
    MutualIntegrals {
        currents: std::array::from_fn(|part| direct.currents[part] + sign * image.currents[part]),
        charges: direct.charges + sign * image.charges,
    }
}

struct SegmentPair<'a> {
    observer: &'a MeshSegment,
    source: &'a MeshSegment,
    /// The product of the two radii, which the reduced kernel adds to the squared distance.
    radius_squared: f64,
}

/// An interval of the observer, in shares of its length.
struct ObserverInterval {
    from: f64,
    width: f64,
}

impl SegmentPair<'_> {
    /// The accurate integrals less their Gauss sums. The `rule` on \[−1, 1\] serves each interval of the observer.
    /// Given the radii of two `tubes`, 1/R is the mean over their surfaces.
    fn missed_by_gauss_points(&self, rule: &[(f64, f64)], tubes: Option<[f64; 2]>) -> ByKernel<MutualIntegrals<f64>> {
        let mut sums = self.accurate_integrals(rule);
        if let Some([first, second]) = tubes {
            sums.inverse = [0.0; 4];
            for (radius_squared, share) in across_rings(first, second) {
                add_weighted(
                    &mut sums.inverse,
                    share,
                    Self { radius_squared, ..*self }.accurate_integrals(rule).inverse,
                );
            }
        }
        for s in GAUSS_POINTS {
            for t in GAUSS_POINTS {
                let distance = self.reduced_distance(minus(self.observer.point_at(s), self.source.point_at(t)));
                let products = current_products(s, t);
                add_weighted(&mut sums.inverse, -0.25, products.map(|product| product * (1.0 / distance)));
                add_weighted(&mut sums.linear, -0.25, products.map(|product| product * distance));
            }
        }
        // The four products of currents add up to 1, so their sum is the mean of the kernel.
        let alignment = dot(self.observer.step, self.source.step);
        let integrals_of =
            |sums: [f64; 4]| MutualIntegrals { currents: sums.map(|sum| sum * alignment), charges: sums.iter().sum() };
        ByKernel { inverse: integrals_of(sums.inverse), linear: integrals_of(sums.linear) }
    }

    /// The means of each kernel times the [`current_products`]. The inner integral peaks near the source's ends and
    /// where the observer crosses it, so the intervals are halved there.
    fn accurate_integrals(&self, rule: &[(f64, f64)]) -> ByKernel<[f64; 4]> {
        let mut sums = ByKernel::<[f64; 4]>::default();
        let mut intervals = vec![ObserverInterval { from: 0.0, width: 1.0 }];
        while let Some(ObserverInterval { from, width }) = intervals.pop() {
            let middle = from + width / 2.0;
            if width * self.observer.length() > self.smooth_length(self.observer.point_at(middle)) {
                intervals.push(ObserverInterval { from, width: width / 2.0 });
                intervals.push(ObserverInterval { from: middle, width: width / 2.0 });
                continue;
            }
            for (node, weight) in rule {
                let s = from + (node + 1.0) / 2.0 * width;
                let inner = self.means_over_source(self.observer.point_at(s));
                add_weighted(&mut sums.inverse, weight / 2.0 * width, times_observer_currents(s, inner.inverse));
                add_weighted(&mut sums.linear, weight / 2.0 * width, times_observer_currents(s, inner.linear));
            }
        }
        sums
    }

    /// R for two points on the axes that are `offset` apart.
    fn reduced_distance(&self, offset: Vector) -> f64 {
        (dot(offset, offset) + self.radius_squared).sqrt()
    }

    /// How far one can go from `point` along the observer before coming to an end of the source, or across it.
    fn smooth_length(&self, point: Vector) -> f64 {
        let source = self.source;
        let offset = minus(point, source.start);
        let distance_to = |t: f64| self.reduced_distance(step(offset, -t, source.step));
        let nearest = (dot(offset, source.step) / (source.length() * source.length())).clamp(0.0, 1.0);
        let sine = length(cross(self.observer.step, source.step)) / (self.observer.length() * source.length());
        distance_to(0.0).min(distance_to(1.0)).min(distance_to(nearest) / sine)
    }

    /// The means of each kernel over the source as seen from `point`, weighted by its falling and its rising current.
    fn means_over_source(&self, point: Vector) -> ByKernel<[f64; 2]> {
        let source_length = self.source.length();
        let offset = minus(point, self.source.start);
        let tangent = scaled(self.source.step, 1.0 / source_length);
        // The perpendicular from the point meets the source's axis this far from its start.
        let foot = dot(offset, tangent);
        let aside = step(offset, -foot, tangent);
        let rho_squared = dot(aside, aside) + self.radius_squared;
        let low = antiderivatives(-foot, rho_squared);
        let high = antiderivatives(source_length - foot, rho_squared);
        let falling_and_rising = |low: Antiderivative, high: Antiderivative| {
            let mean = (high.of_kernel - low.of_kernel) / source_length;
            let moment = (high.of_t_times_kernel - low.of_t_times_kernel) / source_length;
            let rising = (moment + foot * mean) / source_length;
            [mean - rising, rising]
        };
        ByKernel {
            inverse: falling_and_rising(low.inverse, high.inverse),
            linear: falling_and_rising(low.linear, high.linear),
        }
    }
}

struct Antiderivative {
    of_kernel: f64,
    of_t_times_kernel: f64,
}

/// For R = √(t² + ρ²): ∫dt/R = arsinh(t/ρ), ∫t dt/R = R, ∫R dt = (tR + ρ² arsinh(t/ρ))/2 and ∫tR dt = R³/3.
fn antiderivatives(t: f64, rho_squared: f64) -> ByKernel<Antiderivative> {
    let r = (t * t + rho_squared).sqrt();
    let arsinh = libm::asinh(t / rho_squared.sqrt());
    ByKernel {
        inverse: Antiderivative { of_kernel: arsinh, of_t_times_kernel: r },
        linear: Antiderivative { of_kernel: (t * r + rho_squared * arsinh) / 2.0, of_t_times_kernel: r * r * r / 3.0 },
    }
}

/// The means over the source times the observer's currents at the share `s`, in the order of [`current_products`].
fn times_observer_currents(s: f64, [falling, rising]: [f64; 2]) -> [f64; 4] {
    [(1.0 - s) * falling, (1.0 - s) * rising, s * falling, s * rising]
}

fn add_weighted(sums: &mut [f64; 4], weight: f64, values: [f64; 4]) {
    for part in 0..4 {
        sums[part] += weight * values[part];
    }
}
