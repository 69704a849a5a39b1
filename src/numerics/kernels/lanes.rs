//! Arithmetic on eight numbers at once, on the widest instructions that the processor has.
//!
//! A kernel is a function generic over [`Real`] or [`Lanes`], marked `#[inline(always)]` and entered through
//! [`vectorized`]. It always works on eight lanes and never fuses a multiply with an add, so AVX-512, AVX2, NEON and
//! the baseline round alike. A closure in a kernel would be compiled for the baseline instructions, so kernels use
//! loops.
//!
//! A vector carries the proof that the processor has its instructions, so one can only be made from another. That is
//! why every kernel takes an argument `zero`, and why [`Real::filled`] and [`Lanes::load`] ignore the value of `self`.

use std::ops::{Add, Div, Mul, Neg, Sub};
use std::sync::LazyLock;

use fearless_simd::{Level, f64x8, prelude::*};

use crate::numerics::complex::Complex;

/// Numbers in a block.
pub const LANES: usize = 8;

/// Eight numbers in memory.
pub type Block = [f64; LANES];

/// The instruction set in use. `EMCOUPLE_SIMD=baseline` or `avx2` narrows it.
pub fn level() -> Level {
    static LEVEL: LazyLock<Level> = LazyLock::new(|| match std::env::var("EMCOUPLE_SIMD").as_deref() {
        Ok("baseline") => Level::baseline(),
        #[cfg(target_arch = "x86_64")]
        Ok("avx2") => Level::new().as_avx2().map_or_else(Level::new, Level::Avx2),
        _ => Level::new(),
    });
    *LEVEL
}

/// Runs a kernel, giving it a vector of zeros from which it makes its other vectors.
macro_rules! vectorized {
    ($zero:ident => $kernel:expr) => {
        fearless_simd::dispatch!($crate::numerics::lanes::level(), simd => {
            let $zero = <fearless_simd::f64x8<_> as fearless_simd::SimdBase<_>>::splat(simd, 0.0);
            $kernel
        })
    };
}
pub(crate) use vectorized;

/// One number or eight, so that a formula is written once for both.
pub trait Real:
    Copy
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
    + Add<f64, Output = Self>
    + Mul<f64, Output = Self>
{
    /// `value` in every lane.
    fn filled(self, value: f64) -> Self;
}

/// Eight numbers in registers.
pub trait Lanes: Real {
    /// The numbers of `block`.
    fn load(self, block: &Block) -> Self;
    /// These numbers in memory.
    fn block(self) -> Block;
    /// The square root of each lane.
    fn root(self) -> Self;
    /// The absolute value of each lane.
    fn magnitude(self) -> Self;
    /// What rounding took from self·other to give `product`. This is exact, so it is the same everywhere.
    fn product_error(self, other: Self, product: Self) -> Self;
    /// The larger of each pair of lanes.
    fn larger(self, other: Self) -> Self;
}

impl Real for f64 {
    #[inline(always)]
    fn filled(self, value: f64) -> f64 {
        value
    }
}

impl<S: Simd> Real for f64x8<S> {
    #[inline(always)]
    fn filled(self, value: f64) -> Self {
        Self::splat(self.simd, value)
    }
}

impl<S: Simd> Lanes for f64x8<S> {
    #[inline(always)]
    fn load(self, block: &Block) -> Self {
        Self::load_array_ref(self.simd, block)
    }
    #[inline(always)]
    fn block(self) -> Block {
        self.to_array()
    }
    #[inline(always)]
    fn root(self) -> Self {
        self.sqrt()
    }
    #[inline(always)]
    fn magnitude(self) -> Self {
        self.abs()
    }
    #[inline(always)]
    fn product_error(self, other: Self, product: Self) -> Self {
        self.mul_sub_precise(other, product)
    }
    #[inline(always)]
    fn larger(self, other: Self) -> Self {
        self.max(other)
    }
}

/// The whole number nearest to x, for |x| below 2⁵¹.
#[inline(always)]
pub fn nearest_whole<T: Real>(x: T) -> T {
    // A sum with 1.5·2⁵² has no bits left for a fraction.
    const ROUND: f64 = 6755399441055744.0;
    x + ROUND + -ROUND
}

/// e^(jx) within 2e-15, for |x| up to 1e7. Whole turns are taken away by Cody and Waite's argument reduction.
#[inline(always)]
pub fn turn<T: Real>(x: T) -> Phasor<T> {
    // 2π in two parts; the first has so few bits that its multiples are exact.
    const TAU_HEAD: f64 = 6.2831853069365025;
    const TAU_TAIL: f64 = 2.430840202602477e-10;
    let turns = nearest_whole(x * (1.0 / std::f64::consts::TAU));
    quadrupled((x - turns * TAU_HEAD - turns * TAU_TAIL) * 0.25)
}

/// e^(4jx) for |x| ≤ π/4, with no branch: minimax polynomials for x, then the angle doubled twice.
#[inline(always)]
fn quadrupled<T: Real>(x: T) -> Phasor<T> {
    let one = x.filled(1.0);
    let x2 = x * x;
    let x4 = x2 * x2;
    let cos_tail = (x2 * COS[1] + COS[0]) + x4 * ((x2 * COS[3] + COS[2]) + x4 * (x2 * COS[5] + COS[4]));
    let sin_x = x + x * x2 * sin_tail(x2);
    let four_cos_x = (x2 * -2.0 + 4.0) + x4 * cos_tail;
    let two_sin_2x = sin_x * four_cos_x;
    let cos_2x = one - (sin_x + sin_x) * sin_x;
    Phasor { re: one - two_sin_2x * two_sin_2x * 0.5, im: two_sin_2x * cos_2x }
}

/// (sin x − x)/x³ from x², for |x| ≤ π/4. Estrin's scheme has shorter chains of dependent operations than Horner's rule.
#[inline(always)]
fn sin_tail<T: Real>(x2: T) -> T {
    let x4 = x2 * x2;
    (x2 * SIN[1] + SIN[0]) + x4 * ((x2 * SIN[3] + SIN[2]) + x4 * (x2 * SIN[5] + SIN[4]))
}

/// (sin x − x)/x³ and 4(cos x − 1 + x²/2)/x⁴ as polynomials in x², fitted at Chebyshev nodes on [0, π²/16].
const SIN: [f64; 6] = [
    -0.16666666666666666,
    0.008333333333330948,
    -0.00019841269836758574,
    2.755731610255244e-06,
    -2.5051131845003624e-08,
    1.5918129294866608e-10,
];
const COS: [f64; 6] = [
    0.16666666666666666,
    -0.005555555555554959,
    9.920634919506276e-05,
    -1.1022926908691917e-06,
    8.35045850736128e-09,
    -4.553052970208687e-11,
];

/// sin(x)/x.
#[inline(always)]
pub fn sinc<T: Real>(x: T) -> T {
    // This term avoids 0/0 without a branch, and is too small to change any other argument.
    let x = x + 1e-100;
    turn(x).im / x
}

/// sin(x)/x for |x| ≤ π/4, with a third of the work.
#[inline(always)]
pub fn sinc_of_small<T: Real>(x: T) -> T {
    x * x * sin_tail(x * x) + 1.0
}

/// A complex number, or eight of them.
#[derive(Clone, Copy, Debug, Default)]
pub struct Phasor<T> {
    /// The real part.
    pub re: T,
    /// The imaginary part.
    pub im: T,
}

impl<T: Real> Phasor<T> {
    /// `value` in every lane.
    #[inline(always)]
    pub fn filled(like: T, value: Complex) -> Self {
        Self { re: like.filled(value.re), im: like.filled(value.im) }
    }

    /// The product with a real number.
    #[inline(always)]
    pub fn scaled(self, factor: T) -> Self {
        Self { re: self.re * factor, im: self.im * factor }
    }

    /// The product with one complex number.
    #[inline(always)]
    pub fn times(self, factor: Complex) -> Self {
        Self { re: self.re * factor.re - self.im * factor.im, im: self.re * factor.im + self.im * factor.re }
    }

    /// The complex conjugate.
    #[inline(always)]
    pub fn conj(self) -> Self {
        Self { re: self.re, im: -self.im }
    }

    /// |z|².
    #[inline(always)]
    pub fn square(self) -> T {
        self.re * self.re + self.im * self.im
    }
}

impl<V: Lanes> Phasor<V> {
    /// The numbers of `block`.
    #[inline(always)]
    pub fn load(like: V, block: &Phasor<Block>) -> Self {
        Self { re: like.load(&block.re), im: like.load(&block.im) }
    }

    /// These numbers in memory.
    #[inline(always)]
    pub fn block(self) -> Phasor<Block> {
        Phasor { re: self.re.block(), im: self.im.block() }
    }
}

impl Phasor<Block> {
    /// The number in one lane.
    #[inline(always)]
    pub fn lane(&self, lane: usize) -> Complex {
        Complex::new(self.re[lane], self.im[lane])
    }

    /// Puts a number into one lane.
    #[inline(always)]
    pub fn set_lane(&mut self, lane: usize, value: Complex) {
        self.re[lane] = value.re;
        self.im[lane] = value.im;
    }
}

impl From<Phasor<f64>> for Complex {
    fn from(phasor: Phasor<f64>) -> Self {
        Complex::new(phasor.re, phasor.im)
    }
}

impl<T: Real> Add for Phasor<T> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }
}

impl<T: Real> Sub for Phasor<T> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { re: self.re - other.re, im: self.im - other.im }
    }
}

impl<T: Real> Mul for Phasor<T> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self { re: self.re * other.re - self.im * other.im, im: self.re * other.im + self.im * other.re }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::numerics::complex::{abs, cis};
    use crate::numerics::{assert_close, seeded};

    proptest! {
        #![proptest_config(seeded(2000))]
        #[test]
        fn turn_agrees_with_libm_and_each_lane_with_the_scalar(x in -1.0..1.0f64, decade in -3..=7) {
            let x = x * libm::exp10(f64::from(decade));
            let scalar = Complex::from(turn(x));
            prop_assert!(abs(scalar - cis(x)) < 2e-15, "{:e}", abs(scalar - cis(x)));
            prop_assert_eq!(vectorized!(zero => turn(zero.filled(x)).block()).lane(5), scalar);
        }
    }

    #[test]
    fn small_sines_keep_their_relative_accuracy() {
        assert_close(turn(1e-12).im, 1e-12, 1e-15);
        assert_close(sinc(0.0), 1.0, 1e-15);
        for x in [1e-9, 0.1, -0.5, std::f64::consts::FRAC_PI_4] {
            assert_close(sinc_of_small(x), libm::sin(x) / x, 1e-15);
        }
    }
}
