//! A ported cable's responses at the frequencies k/T of a window T. Windows differ by powers of two, so they share some.

use std::f64::consts::TAU;
use std::sync::atomic::AtomicBool;

use rayon::prelude::*;

use super::setup::TransientSetup;
use crate::cable::{Drive, PortResponses, PortedCable, lowest_solvable};
use crate::evaluate::control::{RunError, check_stop};
use crate::numerics::complex::{Complex, cis};

pub struct Spectra<'a> {
    setup: &'a TransientSetup<'a>,
    pub ported: PortedCable,
    /// Below this, responses are extrapolated.
    lowest: f64,
    window: f64,
    /// Those that have not been needed yet are empty.
    bins: Vec<PortResponses>,
}

impl<'a> Spectra<'a> {
    pub fn new(setup: &'a TransientSetup<'a>, ported: PortedCable) -> Self {
        let lowest = lowest_solvable(|frequency| setup.is_solvable(frequency)).unwrap_or(setup.waveform.bandwidth());
        Self { setup, ported, lowest, window: 0.0, bins: Vec::new() }
    }

    /// The first `count` frequencies. The drive's column is for the level, with the time counted from the start.
    pub fn up_to(&mut self, count: usize, window: f64, stop: &AtomicBool) -> Result<&[PortResponses], RunError> {
        let mut bins = std::mem::take(&mut self.bins);
        if window != self.window {
            let known = std::mem::replace(&mut bins, vec![PortResponses::default(); count]);
            for (bin, responses) in known.into_iter().enumerate().skip(1) {
                let moved = bin as f64 * (window / self.window);
                if moved.fract() == 0.0 && moved < count as f64 {
                    bins[moved as usize] = responses;
                }
            }
            self.window = window;
        }
        bins.resize(count.max(bins.len()), PortResponses::default());
        let nanoseconds = self.setup.cable.cost(count as f64 / window, &self.setup.probe).solve;
        let in_task = (1e6 / nanoseconds) as usize + 1;
        let fill = |(task, bins): (usize, &mut [PortResponses])| -> Result<(), RunError> {
            check_stop(stop)?;
            for (bin, responses) in (task * in_task..).zip(bins).filter(|(_, known)| known.entries.is_empty()) {
                *responses = self.at_bin(bin)?;
            }
            Ok(())
        };
        // Collecting all results makes the error that is told the one of the lowest frequency, on any number of threads.
        let filled: Vec<_> = bins[..count].par_chunks_mut(in_task).enumerate().map(fill).collect();
        self.bins = bins;
        filled.into_iter().collect::<Result<(), _>>()?;
        Ok(&self.bins[..count])
    }

    fn at_bin(&self, bin: usize) -> Result<PortResponses, RunError> {
        let setup = self.setup;
        // What is slower than this cannot be told from DC within the span.
        let nearly_dc = 1e-4 / self.window.max(setup.timing.duration);
        let wanted = if bin == 0 { nearly_dc } else { bin as f64 / self.window };
        let frequency = wanted.max(self.lowest);
        let mut responses = self.ported.respond(frequency, &setup.signal.readings, setup.drive)?;
        let mut factor = Complex::from(setup.level);
        match (setup.drive, setup.fixture) {
            (Drive::Wave(_), _) => factor *= cis(TAU * frequency * setup.timing.start),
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
