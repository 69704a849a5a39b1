//! The response of a uniform line to a plane wave, by line theory.
//!
//! With u = cosθ, p = (k_z e_x − k_x e_z)/k and q = e_x, a stretch of length d sends these waves out of its two ends:
//!
//! ```text
//! a = −h (jk·p + γ·q) d · E(−(γ + jku) d)                 backwards, with E(x) = (eˣ − 1)/x
//! b =  h (jk·p − γ·q) d · E(−(γ − jku) d) e^(−jkud)       forwards
//! ```
//!
//! The point z splits the line into the stretches 1 and 2, of lengths z and y = l − z. With Δ = 1 − Γ₁Γ₂e^(−2γl):
//!
//! ```text
//! F = b₁ + Γ₁e^(−γz) a₁        U·Δ    = (1 + Γ₂e^(−2γy)) F + (1 + Γ₁e^(−2γz)) B
//! B = a₂ + Γ₂e^(−γy) b₂        I·Zc·Δ = (1 − Γ₂e^(−2γy)) F − (1 − Γ₁e^(−2γz)) B
//! ```
//!
//! On a lossless line this is \[4.18\], without its 0/0 and without the loss of digits near the ends.
//! Since p and q are sums of cosα cosφ and sinα sinφ, so is every response: cosα cosφ·S(u) + sinα sinφ·D(u).

use super::super::receiver::{AxialSeries, Extent, Pattern, Tests, strongest_by_responses};
use super::super::termination::End;
use super::super::wave::{Angles, PlaneWave, Waves};
use super::{Error, Line, Model, Place, Quantity, Receiver, Termination, wavenumber};
use crate::numerics::chebyshev::{self, Pair};
use crate::numerics::complex::{Complex, abs, cis, exp, exp_m1};
use crate::numerics::lanes::{Block, LANES, Lanes, Phasor, Real, sinc, turn, vectorized};
use crate::physics::Culprit;

/// Below this |Δ| a line of more than one radian is on a resonance.
const RESONANT: f64 = 1e-12;

pub(super) struct LinePattern {
    /// One stretch for an end, two for a point between them.
    stretches: [Option<Stretch>; 2],
    pub kl: f64,
    /// 0 in the classical model.
    pub kh: f64,
    /// Set at an end of a lossless line in air, which has closed forms.
    pub lossless_end: Option<LosslessEnd>,
}

#[derive(Clone, Copy)]
pub(super) struct LosslessEnd {
    pub far: bool,
    /// Γ of the other end.
    pub reflection: Complex,
}

#[derive(Clone, Copy)]
struct Stretch {
    kd: f64,
    gamma_d: Complex,
    /// e^(−αd) − 1.
    decay_m1: f64,
    /// What a and b are multiplied by.
    weights: [Complex; 2],
}

/// A line between its terminations at one frequency.
pub(crate) struct LineSolution {
    line: Line,
    k: f64,
    /// 0 in the classical model.
    kh: f64,
    gamma: Complex,
    zc: Complex,
    near: End,
    far: End,
    /// e^(−γl) − 1.
    delay_m1: Complex,
    /// Δ, which is exactly 0 on a resonance.
    delta: Complex,
}

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Near,
    Far,
}

impl LineSolution {
    pub(super) fn new(line: &Line, frequency: f64, model: Model, ends: &[Termination; 2]) -> Result<Self, Error> {
        let k = wavenumber(frequency);
        let (gamma, zc) = line.constants(frequency);
        let near = ends[0].end(frequency, zc, Culprit::NearLoad)?;
        let far = ends[1].end(frequency, zc, Culprit::FarLoad)?;
        let delay_m1 = exp_m1(-gamma * line.length);
        // This form of 1 − Γ₁Γ₂e^(−2γl) keeps its digits on a very short line between like ends.
        let mut delta = (near.voltage * far.current + near.current * far.voltage) / 2.0
            - near.reflection * far.reflection * delay_m1 * (delay_m1 + 2.0);
        if abs(delta) < RESONANT && gamma.im * line.length > 1.0 {
            delta = Complex::ZERO;
        }
        let kh = if model == Model::FiniteHeight { k * line.height } else { 0.0 };
        Ok(Self { line: *line, k, kh, gamma, zc, near, far, delay_m1, delta })
    }

    pub(crate) fn receiver(&self, quantity: Quantity, place: Place) -> Result<Receiver, Error> {
        let position = match place {
            Place::Near => return self.at_end(Side::Near, quantity, 1.0),
            Place::Far => return self.at_end(Side::Far, quantity, 1.0),
            Place::Along(position) => position,
        };
        let is_in_load = "power is that in a load, at `near` or `far`";
        Error::unless(quantity != Quantity::RootPower, Culprit::Position, is_in_load)?;
        super::check_position(position, self.line.length)?;
        if position <= 0.0 {
            // The current into the near load flows against that along the line.
            self.at_end(Side::Near, quantity, if quantity == Quantity::Current { -1.0 } else { 1.0 })
        } else if position >= self.line.length * (1.0 - 1e-14) {
            self.at_end(Side::Far, quantity, 1.0)
        } else {
            Ok(self.between_ends(position, quantity))
        }
    }

    fn at_end(&self, side: Side, quantity: Quantity, sign: f64) -> Result<Receiver, Error> {
        let (own, other, culprit) = match side {
            Side::Near => (self.near, self.far, Culprit::NearLoad),
            Side::Far => (self.far, self.near, Culprit::FarLoad),
        };
        let mut factor = sign * own.observed(quantity, self.zc, culprit)?;
        let mut divisor = self.delta;
        if divisor == Complex::ZERO && factor == Complex::ZERO && own == other && quantity != Quantity::RootPower {
            // Between like ends (1 ± Γ)/(1 − Γ²) tends to ½ [4.32, 5.32].
            factor = if quantity == Quantity::Current { sign / self.zc } else { Complex::ONE };
            divisor = 2.0.into();
        }
        let (gain, phase) = gain_and_phase(factor, divisor);
        let length = self.line.length;
        let delay = if self.gamma.re > 0.0 { exp(-self.gamma * length) } else { self.delay_m1 + 1.0 };
        let reflected = phase * other.reflection * delay;
        let weights = if side == Side::Far { [reflected, phase] } else { [phase, reflected] };
        let is_lossless_in_air = self.gamma == Complex::new(0.0, self.k);
        let lossless_end =
            is_lossless_in_air.then_some(LosslessEnd { far: side == Side::Far, reflection: other.reflection });
        Ok(self.receiver_of(gain, [Some(self.stretch(length, weights)), None], lossless_end))
    }

    fn between_ends(&self, z: f64, quantity: Quantity) -> Receiver {
        let y = self.line.length - z;
        let is_current = quantity == Quantity::Current;
        let (gain, phase) = gain_and_phase(if is_current { self.zc.inv() } else { Complex::ONE }, self.delta);
        // 1 ± Γe^(−2γd): a wave together with its reflection from an end at the distance d.
        let with_reflection = |end: End, d: f64| {
            let change = end.reflection * exp_m1(-2.0 * self.gamma * d);
            phase * if is_current { end.current - change } else { end.voltage + change }
        };
        let forward = with_reflection(self.far, y);
        let backward = with_reflection(self.near, z) * if is_current { -1.0 } else { 1.0 };
        let first = self.stretch(z, [forward * self.near.reflection * exp(-self.gamma * z), forward]);
        let second = self.stretch(y, [backward, backward * self.far.reflection * exp(-self.gamma * y)]);
        self.receiver_of(gain, [Some(first), Some(second)], None)
    }

    fn stretch(&self, d: f64, weights: [Complex; 2]) -> Stretch {
        // A loss too small to matter keeps E(x) from 0/0 without a branch in the kernels.
        const LEAST_LOSS: f64 = 1e-100;
        let gamma_d = Complex::new((self.gamma.re * d).max(LEAST_LOSS), self.gamma.im * d);
        let decay_m1 = if self.gamma.re > 0.0 { libm::expm1(-gamma_d.re) } else { -LEAST_LOSS };
        Stretch { kd: self.k * d, gamma_d, decay_m1, weights }
    }

    fn receiver_of(&self, gain: f64, stretches: [Option<Stretch>; 2], lossless_end: Option<LosslessEnd>) -> Receiver {
        let pattern = Box::new(LinePattern { stretches, kl: self.k * self.line.length, kh: self.kh, lossless_end });
        Receiver { gain: gain * self.line.height, over_ground: self.line.over_ground, pattern }
    }
}

/// The size and the unit phasor of `factor`/`divisor`; a factor of 0 wins over a divisor of 0.
fn gain_and_phase(factor: Complex, divisor: Complex) -> (f64, Complex) {
    if factor == Complex::ZERO || divisor == Complex::ZERO {
        return (if factor == Complex::ZERO { 0.0 } else { f64::INFINITY }, Complex::ONE);
    }
    let ratio = factor / divisor;
    (abs(ratio), ratio / abs(ratio))
}

impl Stretch {
    /// E(−αd − jy), and e^(−jy/2).
    #[inline(always)]
    fn integral<T: Real>(&self, y: T) -> (Phasor<T>, Phasor<T>) {
        let half = turn(y * -0.5);
        let chord = half.im * (2.0 * (1.0 + self.decay_m1));
        let numerator = Phasor { re: -(chord * half.im) + self.decay_m1, im: chord * half.re };
        let conjugate = Phasor { re: y.filled(-self.gamma_d.re), im: y };
        ((numerator * conjugate).scaled(y.filled(1.0) / conjugate.square()), half)
    }

    /// The stretch's share of S and D, and e^(−jkud).
    #[inline(always)]
    fn lobes<T: Real>(&self, u: T) -> ([Phasor<T>; 2], Phasor<T>) {
        let (backward, backward_half) = self.integral(u * self.kd + self.gamma_d.im);
        let (forward, forward_half) = self.integral(u * -self.kd + self.gamma_d.im);
        let delay = backward_half * forward_half.conj();
        let (a, b) = (backward.times(self.weights[0]), (forward * delay).times(self.weights[1]));
        let per_p = Phasor { re: (a.im - b.im) * self.kd, im: (b.re - a.re) * self.kd };
        let per_minus_q = (a + b).times(self.gamma_d);
        ([per_p - per_minus_q.scaled(u), per_minus_q - per_p.scaled(u)], delay)
    }
}

impl LinePattern {
    /// S(u) and D(u).
    #[inline(always)]
    pub fn lobes<T: Real>(&self, u: T) -> [Phasor<T>; 2] {
        let [Some(first), second] = &self.stretches else { unreachable!("a line has a first stretch") };
        let ([sum, difference], delay) = first.lobes(u);
        let Some(second) = second else { return [sum, difference] };
        let ([more_sum, more_difference], _) = second.lobes(u);
        [sum + more_sum * delay, difference + more_difference * delay]
    }

    pub fn lobes_at(&self, cosines: &[Block]) -> Vec<Pair> {
        let mut lobes = vec![Pair::default(); cosines.len()];
        vectorized!(zero => for (cosine, lobes) in cosines.iter().zip(&mut lobes) {
            let [sum, difference] = self.lobes(zero.load(cosine));
            *lobes = [sum.block(), difference.block()];
        });
        lobes
    }

    /// sin(kₓh)/(kₓh).
    #[inline(always)]
    fn taper_of<V: Lanes>(&self, wave: &Angles<V>) -> V {
        sinc(wave.theta.im * wave.phi.re * self.kh)
    }

    #[inline(always)]
    fn respond_kernel<V: Lanes>(&self, zero: V, waves: &[Waves], responses: &mut [Pair]) {
        for (waves, responses) in waves.iter().zip(responses) {
            let wave = Angles::load(zero, waves);
            let [sum, difference] = self.lobes(wave.theta.re);
            let phi = if self.kh == 0.0 { wave.phi } else { wave.phi.scaled(self.taper_of(&wave)) };
            *responses = [sum.scaled(phi.re).block(), difference.scaled(phi.im).block()];
        }
    }

    /// At the near end of a lossless line the square is 4|x + Gy|², with x = cos(α + φ)·sin(kl(1 + u)/2),
    /// y = cos(α − φ)·sin(kl(1 − u)/2) and G = −Γ₂e^(−jkl). The far end, and the opposite wave, swap x and y.
    #[inline(always)]
    fn strongest_kernel<V: Lanes>(&self, zero: V, reflection: Complex, tests: &Tests, largest: &mut [Block]) {
        let (half, coupled) = (cis(self.kl / 2.0), -reflection * cis(-self.kl));
        let (mixed, returned) = (2.0 * coupled.re, coupled.norm_sqr());
        largest.fill([0.0; LANES]);
        let (mut test, mut left) = (0, tests.waves_per_test);
        // The sines have a loop of their own: it is short enough for the processor to overlap its long chains.
        let mut sines = [Phasor::<Block>::default(); 32];
        for (waves, sums) in tests.waves.chunks(sines.len()).zip(tests.sums.chunks(sines.len())) {
            for (wave, sines) in waves.iter().zip(&mut sines) {
                let shift = turn(zero.load(&wave.theta.re) * (self.kl / 2.0));
                let (even, odd) = (shift.re * (2.0 * half.im), shift.im * (2.0 * half.re));
                *sines = Phasor { re: even + odd, im: even - odd }.block();
            }
            for (wave, sines) in waves.iter().zip(&mut sines).filter(|_| self.kh != 0.0) {
                *sines = Phasor::load(zero, sines).scaled(self.taper_of(&Angles::load(zero, wave))).block();
            }
            for ([sum, difference], sines) in sums.iter().zip(&sines) {
                let mut top = zero.load(&largest[test]);
                for (sum, difference) in [(&sum.re, &difference.re), (&sum.im, &difference.im)] {
                    let (x, y) = (zero.load(sum) * zero.load(&sines.re), zero.load(difference) * zero.load(&sines.im));
                    let (xx, yy) = (x * x, y * y);
                    top = top.larger((xx + yy * returned).larger(yy + xx * returned) + x * y * mixed);
                }
                largest[test] = top.block();
                (test, left) = if left == 1 { (test + 1, tests.waves_per_test) } else { (test, left - 1) };
            }
        }
    }

    /// The even Chebyshev coefficients of sin(kh·x)/(kh·x), from its power series; `None` beyond line theory's range.
    fn taper_series(&self) -> Option<Vec<f64>> {
        if self.kh > 4.0 {
            return None;
        }
        // x²ⁿ = 2·4⁻ⁿ Σⱼ C(2n, n − j) T₂ⱼ(x), with the term of T₀ halved.
        let quarter = self.kh * self.kh / 4.0;
        let (mut series, mut leading) = (Vec::new(), 1.0f64);
        while leading.abs() > 1e-13 {
            let j = series.len() as f64;
            let ratio = |n: f64| -quarter * (2.0 * n - 1.0) / ((2.0 * n + 1.0) * (n - j) * (n + j));
            let sum = (1..20).rev().fold(1.0, |rest, step| 1.0 + rest * ratio(j + f64::from(step)));
            series.push(leading * sum * if series.is_empty() { 1.0 } else { 2.0 });
            leading *= -quarter / ((2.0 * j + 2.0) * (2.0 * j + 3.0));
        }
        Some(series)
    }
}

impl Pattern for LinePattern {
    fn respond(&self, waves: &[Waves], responses: &mut [Pair]) {
        vectorized!(zero => self.respond_kernel(zero, waves, responses));
    }

    fn extent(&self) -> Extent {
        Extent { whole: self.kl + 2.0 * self.kh, across: 2.0 * self.kh, mirrored: true }
    }

    fn mean_square(&self) -> f64 {
        self.closed_mean_square().unwrap_or_else(|| self.integrated_mean_square())
    }

    fn supremum(&self) -> (f64, PlaneWave) {
        self.closed_supremum().unwrap_or_else(|| self.searched_supremum())
    }

    fn strongest(&self, tests: &Tests, largest: &mut [Block]) {
        match self.lossless_end {
            Some(end) if tests.both_ways => {
                vectorized!(zero => self.strongest_kernel(zero, end.reflection, tests, largest));
            }
            _ => strongest_by_responses(self, tests, largest),
        }
    }

    fn axial_series(&self, most_terms: usize) -> Option<AxialSeries> {
        let (terms, taper) = (chebyshev::terms_for(self.kl), self.taper_series()?);
        (terms * taper.len() <= most_terms).then(|| {
            let nodes = chebyshev::nodes(terms);
            AxialSeries { lobes: chebyshev::coefficients(&nodes, &self.lobes_at(&nodes)), taper }
        })
    }
}
