//! The discrete Fourier transform of real samples, whose count is a power of two.
//!
//! rustfft takes its sines from the platform and picks its kernels by processor, so its last bits vary. These do not.

use std::f64::consts::PI;
use std::sync::OnceLock;

use super::complex::{Complex, J, cis};

/// e^(−jπk/`half`) for k < `half`, which is a power of two.
fn twiddles(half: usize) -> &'static [Complex] {
    static TABLES: [OnceLock<Vec<Complex>>; 32] = [const { OnceLock::new() }; 32];
    TABLES[half.ilog2() as usize].get_or_init(|| (0..half).map(|k| cis(-PI * k as f64 / half as f64)).collect())
}

/// Xₖ = Σ xₙ·e^(−2πjkn/N), by the algorithm of Cooley and Tukey.
fn transform(values: &mut [Complex]) {
    let count = values.len();
    for index in 1..count {
        let mirrored = index.reverse_bits() >> (usize::BITS - count.ilog2());
        if index < mirrored {
            values.swap(index, mirrored);
        }
    }
    let mut half = 1;
    while half < count {
        let twiddles = twiddles(half);
        for block in values.chunks_exact_mut(2 * half) {
            let (evens, odds) = block.split_at_mut(half);
            for ((even, odd), twiddle) in evens.iter_mut().zip(odds).zip(twiddles) {
                let turned = *odd * twiddle;
                *odd = *even - turned;
                *even += turned;
            }
        }
        half *= 2;
    }
}

/// X₀ to X_(N/2) of N ≥ 2 real `samples`.
pub fn spectrum_of(samples: &[f64]) -> Vec<Complex> {
    // The even and the odd samples are transformed together, as the real and the imaginary part.
    let half = samples.len() / 2;
    let mut packed: Vec<Complex> = samples.chunks_exact(2).map(|pair| Complex::new(pair[0], pair[1])).collect();
    transform(&mut packed);
    let mut spectrum = Vec::with_capacity(half + 1);
    for (k, twiddle) in twiddles(half).iter().enumerate() {
        let mirrored = packed[(half - k) & (half - 1)].conj();
        spectrum.push(0.5 * (packed[k] + mirrored - J * twiddle * (packed[k] - mirrored)));
    }
    spectrum.push((packed[0].re - packed[0].im).into());
    spectrum
}

/// The inverse of [`spectrum_of`]. Of the first and the last entry only the real parts count.
pub fn samples_of(spectrum: &[Complex]) -> Vec<f64> {
    let half = spectrum.len() - 1;
    let scale = 0.5 / half as f64;
    // The forward transform of the conjugate is the conjugate of the inverse transform.
    let mut packed = Vec::with_capacity(half);
    packed.push(Complex::new(spectrum[0].re + spectrum[half].re, spectrum[half].re - spectrum[0].re));
    for (k, twiddle) in twiddles(half).iter().enumerate().skip(1) {
        let own = spectrum[k].conj();
        packed.push(own + spectrum[half - k] - J * twiddle * (own - spectrum[half - k]));
    }
    transform(&mut packed);
    packed.iter().flat_map(|pair| [pair.re * scale, -pair.im * scale]).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numerics::complex::abs;

    #[test]
    fn the_transform_is_the_defining_sum_and_can_be_undone() {
        for count in [2, 4, 8, 64] {
            let samples: Vec<f64> = (0..count).map(|n| libm::sin((1 + n * n) as f64)).collect();
            let spectrum = spectrum_of(&samples);
            for (k, &bin) in spectrum.iter().enumerate() {
                let term = |(n, sample): (usize, &f64)| cis(-2.0 * PI * (k * n) as f64 / count as f64) * sample;
                assert!(abs(samples.iter().enumerate().map(term).sum::<Complex>() - bin) < 1e-12);
            }
            assert!(samples_of(&spectrum).iter().zip(&samples).all(|(back, sample)| (back - sample).abs() < 1e-14));
        }
    }
}
