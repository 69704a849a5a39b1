//! Convolutions: of a whole signal, and step by step for signals that depend on the result.

use std::collections::VecDeque;
use std::ops::Range;

use super::complex::Complex;
use super::fourier::{samples_of, spectrum_of};
use super::functions::inner_product;

/// A kernel with no more taps than this that matter is summed directly.
const MOST_DIRECT_TAPS: usize = 128;
/// Taps may be left out if their magnitudes add up to less than this share of all.
const NEGLIGIBLE_SHARE: f64 = 1e-7;
/// The taps of a long kernel that are summed directly, and the length of its shortest partitions.
const FIRST_BLOCK: usize = 32;
/// By how much the partitions grow from one stage to the next.
const BLOCK_GROWTH: usize = 8;

/// The runs of taps that matter, if they are few, as those of a pure delay are.
fn few_taps(kernel: &[f64]) -> Option<Vec<Range<usize>>> {
    let total: f64 = kernel.iter().map(|tap| tap.abs()).sum();
    let least = NEGLIGIBLE_SHARE * total / 20.0;
    let mut runs: Vec<Range<usize>> = Vec::new();
    let mut left_out = 0.0;
    for (delay, tap) in kernel.iter().enumerate() {
        match runs.last_mut() {
            _ if tap.abs() <= least => left_out += tap.abs(),
            Some(run) if run.end + 2 >= delay => run.end = delay + 1,
            _ => runs.push(delay..delay + 1),
        }
    }
    let taps: usize = runs.iter().map(Range::len).sum();
    (taps <= MOST_DIRECT_TAPS && left_out <= NEGLIGIBLE_SHARE * total).then_some(runs)
}

/// Adds Σ kernel\[d\]·signal\[`first` + n − d\] to each `sums`\[n\]. The signal is 0 before its start.
pub fn add_convolution(kernel: &[f64], signal: &[f64], first: usize, sums: &mut [f64]) {
    let end = first + sums.len();
    let kernel = &kernel[..kernel.len().min(end)];
    if let Some(runs) = few_taps(kernel) {
        for delay in runs.into_iter().flatten() {
            let reached = &mut sums[delay.saturating_sub(first)..];
            for (sum, sample) in reached.iter_mut().zip(&signal[first.saturating_sub(delay)..]) {
                *sum += kernel[delay] * sample;
            }
        }
        return;
    }
    // The signal is cut into blocks, whose results overlap and are added.
    let size = (4 * kernel.len()).min(kernel.len() + end).next_power_of_two();
    let of_kernel = padded_spectrum(kernel, size);
    let block_length = size - kernel.len();
    for (number, block) in signal[..end].chunks(block_length).enumerate() {
        let mut spectrum = padded_spectrum(block, size);
        spectrum.iter_mut().zip(&of_kernel).for_each(|(bin, factor)| *bin *= factor);
        let start = number * block_length;
        let results = samples_of(&spectrum).into_iter().skip(first.saturating_sub(start));
        sums[start.saturating_sub(first)..].iter_mut().zip(results).for_each(|(sum, result)| *sum += result);
    }
}

fn padded_spectrum(values: &[f64], size: usize) -> Vec<Complex> {
    let mut padded = values.to_vec();
    padded.resize(size, 0.0);
    spectrum_of(&padded)
}

/// What the past of several signals contributes to as many sums, one step after the other.
///
/// The older a sample, the longer the block in which it is transformed, so N steps take N·log²N operations.
/// See W. G. Gardner, *Efficient convolution without input–output delay*, J. Audio Eng. Soc. 43 (1995).
pub struct RunningConvolution {
    /// Each signal so far.
    pub signals: Vec<Vec<f64>>,
    direct: Vec<DirectTaps>,
    stages: Vec<PartitionStage>,
}

struct DirectTaps {
    sum: usize,
    signal: usize,
    least_delay: usize,
    /// From the longest delay to the shortest, which is the order of the samples that they meet.
    weights: Vec<f64>,
}

/// The taps from `block` up to [`BLOCK_GROWTH`] times that, in partitions of `block` taps.
struct PartitionStage {
    block: usize,
    partitions: Vec<Partition>,
    /// For the latest blocks, the newest first: the spectrum of each signal over that block and the one before it.
    spectra: VecDeque<Vec<Vec<Complex>>>,
    /// What the stage adds to each sum during the present block.
    ahead: Vec<Vec<f64>>,
}

struct Partition {
    sum: usize,
    signal: usize,
    /// The index of the spectra that it meets.
    age: usize,
    spectrum: Vec<Complex>,
}

impl RunningConvolution {
    /// `kernels[sum][signal]`, for so many `steps`. Their taps without delay are the caller's business.
    pub fn new(kernels: &[Vec<Vec<f64>>], steps: usize) -> Self {
        let signals = kernels.iter().map(|_| Vec::with_capacity(steps)).collect();
        let mut convolution = Self { signals, direct: Vec::new(), stages: Vec::new() };
        for (sum, row) in kernels.iter().enumerate() {
            for (signal, kernel) in row.iter().enumerate() {
                convolution.add_kernel(sum, signal, &kernel[..kernel.len().min(steps)]);
            }
        }
        convolution
    }

    fn add_kernel(&mut self, sum: usize, signal: usize, kernel: &[f64]) {
        let runs = few_taps(kernel).unwrap_or_else(|| {
            self.add_partitions(sum, signal, kernel);
            std::iter::once(0..FIRST_BLOCK).collect()
        });
        for run in runs.into_iter().map(|run| run.start.max(1)..run.end).filter(|run| !run.is_empty()) {
            let least_delay = run.start;
            let weights = kernel[run].iter().rev().copied().collect();
            self.direct.push(DirectTaps { sum, signal, least_delay, weights });
        }
    }

    fn add_partitions(&mut self, sum: usize, signal: usize, kernel: &[f64]) {
        let mut block = FIRST_BLOCK;
        let mut stage = 0;
        while block < kernel.len() {
            if stage == self.stages.len() {
                let ahead = vec![vec![0.0; block]; self.signals.len()];
                self.stages.push(PartitionStage { block, partitions: Vec::new(), spectra: VecDeque::new(), ahead });
            }
            for (age, taps) in kernel[block..].chunks(block).take(BLOCK_GROWTH - 1).enumerate() {
                let spectrum = padded_spectrum(taps, 2 * block);
                self.stages[stage].partitions.push(Partition { sum, signal, age, spectrum });
            }
            block *= BLOCK_GROWTH;
            stage += 1;
        }
    }

    /// Adds to the `sums` of the next step what the earlier steps contribute.
    #[inline]
    pub fn add_past(&self, sums: &mut [f64]) {
        let now = self.signals[0].len();
        for taps in &self.direct {
            let met = &self.signals[taps.signal][..(now + 1).saturating_sub(taps.least_delay)];
            let count = met.len().min(taps.weights.len());
            sums[taps.sum] += inner_product(&taps.weights[taps.weights.len() - count..], &met[met.len() - count..]);
        }
        for stage in &self.stages {
            for (sum, ahead) in sums.iter_mut().zip(&stage.ahead) {
                *sum += ahead[now & (stage.block - 1)];
            }
        }
    }

    /// Ends a step with the sample of each signal.
    #[inline]
    pub fn push(&mut self, samples: &[f64]) {
        for (signal, &sample) in self.signals.iter_mut().zip(samples) {
            signal.push(sample);
        }
        let now = self.signals[0].len();
        for stage in self.stages.iter_mut().take_while(|stage| now & (stage.block - 1) == 0) {
            stage.look_ahead(&self.signals);
        }
    }
}

impl PartitionStage {
    fn look_ahead(&mut self, signals: &[Vec<f64>]) {
        let block = self.block;
        let latest = |signal: &Vec<f64>| match signal.len().checked_sub(2 * block) {
            Some(start) => spectrum_of(&signal[start..]),
            None => spectrum_of(&[&vec![0.0; block], &signal[..]].concat()),
        };
        self.spectra.push_front(signals.iter().map(latest).collect());
        self.spectra.truncate(BLOCK_GROWTH - 1);
        let mut sums = vec![vec![Complex::ZERO; block + 1]; signals.len()];
        for partition in &self.partitions {
            let Some(spectra) = self.spectra.get(partition.age) else { continue };
            let factors = partition.spectrum.iter().zip(&spectra[partition.signal]);
            for (bin, (of_taps, of_signal)) in sums[partition.sum].iter_mut().zip(factors) {
                bin.re += of_taps.re * of_signal.re - of_taps.im * of_signal.im;
                bin.im += of_taps.re * of_signal.im + of_taps.im * of_signal.re;
            }
        }
        for (ahead, spectrum) in self.ahead.iter_mut().zip(&sums) {
            ahead.copy_from_slice(&samples_of(spectrum)[block..]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn noise(count: usize, seed: usize) -> Vec<f64> {
        (0..count).map(|n| libm::sin((seed + n * n) as f64)).collect()
    }

    fn by_definition(kernel: &[f64], signal: &[f64], time: usize) -> f64 {
        kernel.iter().take(time + 1).enumerate().map(|(delay, tap)| tap * signal[time - delay]).sum()
    }

    fn echo() -> Vec<f64> {
        let mut kernel = vec![0.0; 700];
        kernel[..2].copy_from_slice(&[0.3, -0.2]);
        kernel[650..].copy_from_slice(&noise(50, 9));
        kernel
    }

    #[test]
    fn a_whole_signal_is_convolved_as_by_the_definition() {
        let signal = noise(3000, 1);
        for (kernel, first) in [(noise(200, 2), 0), (noise(200, 2), 1500), (noise(5000, 3), 70), (echo(), 660)] {
            let mut sums = vec![0.0; signal.len() - first];
            add_convolution(&kernel, &signal, first, &mut sums);
            for (n, sum) in sums.iter().enumerate() {
                assert!((sum - by_definition(&kernel, &signal, first + n)).abs() < 1e-10);
            }
        }
    }

    #[test]
    fn step_by_step_it_is_the_same() {
        let kernels = [vec![noise(2500, 2), echo()], vec![noise(130, 3), noise(300, 4)]];
        let signals = [noise(4500, 5), noise(4500, 6)];
        let mut convolution = RunningConvolution::new(&kernels, 4500);
        for time in 0..4500 {
            let present = [signals[0][time], signals[1][time]];
            let mut sums = kernels.each_ref().map(|row| row[0][0] * present[0] + row[1][0] * present[1]);
            convolution.add_past(&mut sums);
            convolution.push(&present);
            for (sum, row) in sums.iter().zip(&kernels).filter(|_| time % 7 == 0) {
                let wanted = by_definition(&row[0], &signals[0], time) + by_definition(&row[1], &signals[1], time);
                assert!((sum - wanted).abs() < 1e-10, "at {time}");
            }
        }
    }
}
