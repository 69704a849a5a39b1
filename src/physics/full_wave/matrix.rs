//! The impedance matrix Zₘₙ = (jkη/4π)·(Aₘₙ − Φₘₙ/k²), with G = e^(−jkR)/R, R² = distance² + radius² and
//!
//! ```text
//! Aₘₙ = ∬ fₘ·fₙ G ds ds′        Φₘₙ = ∬ (div fₘ)(div fₙ) G ds ds′
//! ```
//!
//! over the wires and their images. Every pair of segments gets 2 × 2 Gauss points. Near pairs get in addition what
//! those miss of the terms 1/R and −k²R/2, which is worked out once for a mesh.

use std::f64::consts::PI;

use faer::Mat;

use super::super::line::wire_impedance;
use super::super::{WAVE_IMPEDANCE, wavenumber};
use super::mesh::{Mesh, Plane, Run, mirrored};
use super::route::Wire;
use crate::numerics::complex::Complex;
use crate::numerics::lanes::{Block, LANES, Lanes, Phasor, turn, vectorized};
use crate::numerics::quadrature::gauss_legendre;
use crate::numerics::vector::{Vector, cross, dot, length, minus, scaled, step};

/// The two Gauss points on [0, 1].
const GAUSS: [f64; 2] = [0.21132486540518713, 0.7886751345948129];

/// Pairs whose centres are closer than this many lengths of the longer segment are near.
const NEAR: f64 = 4.5;

/// For two segments: A for (falling, rising) × (falling, rising) currents, then the mean of G, which gives Φ.
type Coupling<T> = [T; 5];

/// What of the matrix does not depend on the frequency.
pub(super) struct Assembly {
    plane: Plane,
    sources: Vec<Sources>,
    /// For each segment, the near ones from itself on, with the corrections for 1/R and for R.
    near: Vec<Vec<(usize, [Coupling<f64>; 2])>>,
}

/// Eight segments.
struct Sources {
    start: [Block; 3],
    step: [Block; 3],
    radius: Block,
}

impl Plane {
    /// An image's current along the mirrored path, and its charge, per unit of the original's.
    fn image_sign(self) -> f64 {
        if self == Plane::Conducting { -1.0 } else { 1.0 }
    }
}

impl Assembly {
    pub fn new(mesh: &Mesh, wires: &[Wire], plane: Plane) -> Self {
        let gather = |segments: &[Run]| {
            let each = |f: &dyn Fn(&Run) -> f64| std::array::from_fn(|lane| f(&segments[lane.min(segments.len() - 1)]));
            Sources {
                start: [0, 1, 2].map(|axis| each(&|segment| segment.start[axis])),
                step: [0, 1, 2].map(|axis| each(&|segment| segment.step[axis])),
                radius: each(&|segment| wires[segment.wire].radius),
            }
        };
        let rule: Vec<(f64, f64)> =
            gauss_legendre(5).iter().map(|(x, weight)| ((x + 1.0) / 2.0, weight / 2.0)).collect();
        let near_ones = |(index, observer): (usize, &Run)| {
            let is_near = |(_, source): &(usize, &Run)| {
                let offset = minus(step(observer.start, 0.5, observer.step), step(source.start, 0.5, source.step));
                length(offset) < NEAR * length(observer.step).max(length(source.step))
            };
            let correct = |(other, source): (usize, &Run)| {
                let thickness = wires[observer.wire].radius * wires[source.wire].radius;
                let image = Run { start: mirrored(source.start), step: mirrored(source.step), ..*source };
                let [direct, image] = [source, &image].map(|source| missed(observer, source, thickness, &rule));
                (
                    other,
                    [0, 1]
                        .map(|power| std::array::from_fn(|n| direct[power][n] + plane.image_sign() * image[power][n])),
                )
            };
            mesh.segments.iter().enumerate().skip(index).filter(is_near).map(correct).collect()
        };
        let sources = mesh.segments.chunks(LANES).map(gather).collect();
        Self { plane, sources, near: mesh.segments.iter().enumerate().map(near_ones).collect() }
    }

    /// Z, and for each wire the row that Z has for a constant current along it. That current carries no charge, so its
    /// row is summed without Φ, whose rounding would swamp it at low frequencies.
    pub fn fill(&self, mesh: &Mesh, wires: &[Wire], frequency: f64) -> (Mat<Complex>, Vec<Vec<Complex>>) {
        let k = wavenumber(frequency);
        let (inductive, elastic) = (k * WAVE_IMPEDANCE / (4.0 * PI), -WAVE_IMPEDANCE / (4.0 * PI * k));
        let own = |wire: &Wire| {
            wire.conductivity.map_or(Complex::ZERO, |sigma| wire_impedance(frequency, wire.radius, sigma))
        };
        let per_metre: Vec<Complex> = wires.iter().map(own).collect();

        // Each pair is entered once; adding the transpose completes the matrix.
        let mut matrix = Mat::<Complex>::zeros(mesh.nodes, mesh.nodes);
        let mut loops = vec![vec![Complex::ZERO; mesh.nodes]; wires.len()];
        let mut couplings = vec![Coupling::<Phasor<Block>>::default(); self.sources.len()];
        for (index, observer) in mesh.segments.iter().enumerate() {
            let radius = wires[observer.wire].radius;
            vectorized!(zero => for (sources, coupling) in self.sources.iter().zip(&mut couplings).skip(index / LANES) {
                *coupling = self.gauss_kernel(zero, k, observer, radius, sources);
            });
            for (other, [inverse, linear]) in &self.near[index] {
                for (n, part) in couplings[other / LANES].iter_mut().enumerate() {
                    part.re[other % LANES] += inverse[n] - k * k / 2.0 * linear[n];
                }
            }
            let (m, mut rising_column) = (observer.first_node, vec![Complex::ZERO; mesh.nodes]);
            let falling_column = matrix.col_as_slice_mut(m);
            for (other, source) in mesh.segments.iter().enumerate().skip(index) {
                let part = |n: usize, factor: f64| {
                    let value = couplings[other / LANES][n].lane(other % LANES);
                    Complex::new(-value.im, value.re) * factor
                };
                let (mut a, mut phi) = ([0, 1, 2, 3].map(|n| part(n, inductive)), part(4, elastic));
                if other == index {
                    let conductor = per_metre[source.wire] * length(source.step) / 6.0;
                    a = [0, 1, 2, 3].map(|n| (a[n] + conductor * if n % 3 == 0 { 2.0 } else { 1.0 }) / 2.0);
                    phi /= 2.0;
                }
                let n = source.first_node;
                falling_column[n] += a[0] + phi;
                falling_column[n + 1] += a[1] - phi;
                rising_column[n] += a[2] - phi;
                rising_column[n + 1] += a[3] + phi;
                loops[observer.wire][n] += a[0] + a[2];
                loops[observer.wire][n + 1] += a[1] + a[3];
                loops[source.wire][m] += a[0] + a[1];
                loops[source.wire][m + 1] += a[2] + a[3];
            }
            matrix.col_as_slice_mut(m + 1).copy_from_slice(&rising_column);
        }
        for column in 0..mesh.nodes {
            for row in column..mesh.nodes {
                let sum = matrix[(row, column)] + matrix[(column, row)];
                (matrix[(row, column)], matrix[(column, row)]) = (sum, sum);
            }
        }
        (matrix, loops)
    }

    #[inline(always)]
    fn gauss_kernel<V: Lanes>(
        &self,
        zero: V,
        k: f64,
        observer: &Run,
        radius: f64,
        sources: &Sources,
    ) -> Coupling<Phasor<Block>> {
        let along = [zero.load(&sources.step[0]), zero.load(&sources.step[1]), zero.load(&sources.step[2])];
        let (upright, level) = (along[0] * observer.step[0], along[1] * observer.step[1] + along[2] * observer.step[2]);
        let (thickness, sign) = (zero.load(&sources.radius) * radius, self.plane.image_sign());
        let mut sums = [Phasor { re: zero, im: zero }; 5];
        for s in GAUSS {
            let point = step(observer.start, s, observer.step);
            for t in GAUSS {
                let x = zero.load(&sources.start[0]) + along[0] * t;
                let y = zero.load(&sources.start[1]) + along[1] * t + -point[1];
                let z = zero.load(&sources.start[2]) + along[2] * t + -point[2];
                let (aside, below, beyond) = (y * y + z * z + thickness, x + -point[0], x + point[0]);
                let (direct, image) = ((aside + below * below).root(), (aside + beyond * beyond).root());
                let direct = turn(direct * -k).scaled(zero.filled(0.25) / direct);
                let image = turn(image * -k).scaled(zero.filled(0.25 * sign) / image);
                let current = direct.scaled(level + upright) + image.scaled(level - upright);
                for (sum, share) in sums.iter_mut().zip(shares(s, t)) {
                    *sum = *sum + current.scaled(zero.filled(share));
                }
                sums[4] = sums[4] + direct + image;
            }
        }
        [sums[0].block(), sums[1].block(), sums[2].block(), sums[3].block(), sums[4].block()]
    }
}

/// The products of the falling and rising currents at the shares s and t of two segments.
#[inline(always)]
fn shares(s: f64, t: f64) -> [f64; 4] {
    [(1.0 - s) * (1.0 - t), (1.0 - s) * t, s * (1.0 - t), s * t]
}

/// What 2 × 2 Gauss points miss of a pair's coupling by the kernels 1/R and R.
fn missed(observer: &Run, source: &Run, thickness: f64, rule: &[(f64, f64)]) -> [Coupling<f64>; 2] {
    let exact_at = |s: f64| {
        let inner = along_source(step(observer.start, s, observer.step), source, thickness);
        inner.map(|[falling, rising]| [(1.0 - s) * falling, (1.0 - s) * rising, s * falling, s * rising])
    };
    let mut sums = [[0.0; 4]; 2];
    let mut add = |weight: f64, values: [[f64; 4]; 2]| {
        sums.as_flattened_mut().iter_mut().zip(values.as_flattened()).for_each(|(sum, value)| *sum += weight * value);
    };
    // The inner integral peaks near the source's ends and where the observer crosses it: halve the intervals there.
    let mut intervals = vec![(0.0, 1.0)];
    while let Some((from, width)) = intervals.pop() {
        let middle = step(observer.start, from + width / 2.0, observer.step);
        if width * length(observer.step) > smooth_within(middle, observer.step, source, thickness) {
            intervals.extend([(from, width / 2.0), (from + width / 2.0, width / 2.0)]);
        } else {
            rule.iter().for_each(|(x, weight)| add(weight * width, exact_at(from + x * width)));
        }
    }
    for (s, t) in GAUSS.into_iter().flat_map(|s| GAUSS.map(|t| (s, t))) {
        let offset = minus(step(observer.start, s, observer.step), step(source.start, t, source.step));
        let distance = (dot(offset, offset) + thickness).sqrt();
        add(-0.25, [1.0 / distance, distance].map(|kernel| shares(s, t).map(|share| share * kernel)));
    }
    let alignment = dot(observer.step, source.step);
    sums.map(|a| [a[0] * alignment, a[1] * alignment, a[2] * alignment, a[3] * alignment, a.iter().sum()])
}

/// How far one can go from `point` along `heading` before the integral over `source` changes its character.
fn smooth_within(point: Vector, heading: Vector, source: &Run, thickness: f64) -> f64 {
    let (offset, size) = (minus(point, source.start), length(source.step));
    let foot = (dot(offset, source.step) / (size * size)).clamp(0.0, 1.0);
    let [start, end, nearest] =
        [0.0, 1.0, foot].map(|t| step(offset, -t, source.step)).map(|d| (dot(d, d) + thickness).sqrt());
    let sine = length(cross(heading, source.step)) / (length(heading) * size);
    start.min(end).min(nearest / sine)
}

/// The means of 1/R and of R over `source` as seen from `point`, weighted by its falling and its rising current.
fn along_source(point: Vector, source: &Run, thickness: f64) -> [[f64; 2]; 2] {
    let (offset, size) = (minus(point, source.start), length(source.step));
    let tangent = scaled(source.step, 1.0 / size);
    let foot = dot(offset, tangent);
    let aside = step(offset, -foot, tangent);
    let rho2 = dot(aside, aside) + thickness;
    // The antiderivatives of 1/R, t/R, R and t·R, with t counted from the foot of the perpendicular.
    let primitives = |t: f64| {
        let (r, log) = ((t * t + rho2).sqrt(), libm::asinh(t / rho2.sqrt()));
        [[log, r], [(t * r + rho2 * log) / 2.0, r * r * r / 3.0]]
    };
    let (low, high) = (primitives(-foot), primitives(size - foot));
    [0, 1].map(|power| {
        let [whole, moment] = [0, 1].map(|n| (high[power][n] - low[power][n]) / size);
        let rising = (moment + foot * whole) / size;
        [whole - rising, rising]
    })
}
