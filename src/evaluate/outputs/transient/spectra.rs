//! A ported cable's responses at the frequencies k/T of any window T. Windows differ by powers of two, so they share many.

use std::collections::HashMap;
use std::f64::consts::TAU;
use std::sync::atomic::AtomicBool;

use rayon::prelude::*;

use super::setup::{TransientSetup, cost_of_frequency};
use crate::cable::{Drive, PortResponses, PortedCable, lowest_solvable};
use crate::evaluate::control::{RunError, check_stop};
use crate::numerics::complex::{Complex, abs, cis};

pub struct Spectra<'a> {
    setup: &'a TransientSetup<'a>,
    pub ported: PortedCable,
    /// Below this, responses are extrapolated.
    lowest: f64,
    /// The entries of [`PortResponses`] at each frequency, one after the other, and where each frequency's begin.
    entries: Vec<Complex>,
    starts: HashMap<u64, usize>,
    /// An estimate of the nanoseconds that they have taken.
    pub work: f64,
}

/// Where the responses at the frequencies of one window are kept.
pub struct Bins(Vec<usize>);

impl<'a> Spectra<'a> {
    pub fn new(setup: &'a TransientSetup<'a>, ported: PortedCable) -> Self {
        let lowest = lowest_solvable(|frequency| setup.is_solvable(frequency)).unwrap_or(setup.waveform.bandwidth());
        Self { setup, ported, lowest, entries: Vec::new(), starts: HashMap::new(), work: 0.0 }
    }

    /// The rows and the columns of [`PortResponses`].
    pub fn shape(&self) -> [usize; 2] {
        let ports = self.ported.network.port_count();
        [ports + self.setup.signal.readings.len(), ports + 1]
    }

    /// One of those entries, counted row by row. The drive's are for the level, with the time counted from the start.
    pub fn entry(&self, bins: &Bins, bin: usize, entry: usize) -> Complex {
        self.entries[bins.0[bin] + entry]
    }

    /// Solves the first `count` frequencies of a `window`, as far as they are not known.
    pub fn bins(&mut self, count: usize, window: f64, stop: &AtomicBool) -> Result<Bins, RunError> {
        // What is slower than this cannot be told from DC within the span.
        let nearly_dc = 1e-4 / window.max(self.setup.timing.duration);
        let frequencies: Vec<f64> =
            (0..count).map(|bin| if bin == 0 { nearly_dc } else { bin as f64 / window }).collect();
        let mut starts: Vec<Option<usize>> =
            frequencies.iter().map(|it| self.starts.get(&it.to_bits()).copied()).collect();
        let missing: Vec<usize> = (0..count).filter(|&bin| starts[bin].is_none()).collect();

        let nanoseconds = cost_of_frequency(&self.setup.cable, &self.setup.probe, 0.6 * count as f64 / window);
        self.work += nanoseconds * missing.len() as f64;
        let solve = |bins: &[usize]| -> Result<Vec<Complex>, RunError> {
            check_stop(stop)?;
            let mut entries = Vec::new();
            for &bin in bins {
                entries.extend(self.at(frequencies[bin])?.entries);
            }
            Ok(entries)
        };
        // Collecting all results makes the error that is told that of the lowest frequency, on any number of threads.
        let solved: Vec<_> = missing.par_chunks((1e6 / nanoseconds) as usize + 1).map(solve).collect();
        let solved: Vec<Vec<Complex>> = solved.into_iter().collect::<Result<_, _>>()?;
        let [rows, columns] = self.shape();
        self.starts.reserve(missing.len());
        for (number, &bin) in missing.iter().enumerate() {
            let start = self.entries.len() + number * rows * columns;
            starts[bin] = Some(start);
            self.starts.insert(frequencies[bin].to_bits(), start);
        }
        self.entries.extend(solved.into_iter().flatten());
        Ok(Bins(starts.into_iter().flatten().collect()))
    }

    /// About the most that the drive can give each reading at a frequency, whether the loads on the ports conduct or
    /// block. It is empty where the cable has no solution.
    pub fn largest_gains(&self, frequency: f64) -> Vec<f64> {
        let Ok(responses) = self.at(frequency) else { return Vec::new() };
        let drive = responses.ports;
        let of_reading = |reading: usize| {
            let mut gain = abs(responses.reading(reading, drive));
            for (port, reference) in self.ported.network.references().enumerate() {
                // This emf makes an open or a short of a matched port.
                let emf = 2.0 * reference * abs(responses.get(port, drive));
                gain += emf * abs(responses.reading(reading, port));
            }
            gain
        };
        (0..self.setup.signal.readings.len()).map(of_reading).collect()
    }

    fn at(&self, wanted: f64) -> Result<PortResponses, RunError> {
        let setup = self.setup;
        let frequency = wanted.max(self.lowest);
        let mut responses = self.ported.respond(frequency, &setup.signal.readings, setup.drive)?;
        if !responses.entries.iter().all(|entry| entry.is_finite()) {
            return Err(self.ported.singular().into());
        }
        let mut factor = Complex::from(setup.level);
        match (setup.drive, setup.fixture) {
            (Drive::Field(_), _) => factor *= cis(TAU * frequency * setup.timing.start),
            (Drive::Lumped { impedance, .. }, Some(fixture)) => {
                factor *= fixture + impedance.and_then(|it| it.finite_impedance(frequency)).unwrap_or_default();
            }
            _ => {}
        }
        responses.driven().for_each(|entry| *entry *= factor);
        if wanted < frequency {
            // A real part is even in frequency, and an imaginary part odd.
            responses.entries.iter_mut().for_each(|entry| entry.im *= wanted / frequency);
        }
        Ok(responses)
    }
}
