//! One part of the steady state at one probe, with as many harmonics as it needs.

use std::collections::BTreeMap;
use std::f64::consts::SQRT_2;
use std::sync::atomic::AtomicBool;

use crate::cable::{Drive, PortResponses, PortedCable, Reading};
use crate::data::notation::hertz;
use crate::evaluate::control::{RunError, check_stop};
use crate::evaluate::outputs::signal::Signal;
use crate::evaluate::table::{Aid, ErrorCause};
use crate::numerics::complex::{Complex, abs};
use crate::numerics::fourier::samples_of;
use crate::numerics::matrix::Matrix;
use crate::physics::nonlinear::{HarmonicBalance, JunctionFault, Regime, SteadyState};
use crate::scenario::Problem;
use crate::scenario::model::{CoupledQuantity, SteadyPart};

/// The change that twice as many harmonics may make.
const GOAL: f64 = 3e-3;
/// A change is not trusted to fall by more than this factor with each doubling, unless it is as small as the second.
const FASTEST_TRUSTED_FALL: f64 = 8.0;
const NO_CHANGE: f64 = 1e-6;

/// Counts of harmonics, with DC. Twice as many instants are unknown for each junction.
const LEAST_HARMONICS: usize = 8;
const MOST_HARMONICS: usize = 256;
const MOST_UNKNOWNS: usize = 1024;
/// From so many harmonics of all junctions on, two failures in a row end the search.
const GIVING_UP: usize = 64;
pub const MOST_JUNCTIONS: usize = MOST_UNKNOWNS / (4 * LEAST_HARMONICS);

/// A part counts its error against this share of the whole swing if it is smaller, and is 0 below the second share.
const SMALL_PART: f64 = 1e-4;
const ROUNDING: f64 = 1e-11;

/// A peak is looked for at so many times the solver's instants, and at no fewer than the second number.
const OVERSAMPLING: usize = 4;
const LEAST_INSTANTS_OF_PEAK: usize = 512;

#[derive(Clone, Copy)]
pub struct Rectified {
    /// The part's size, or its root if the quantity is a square or a power.
    pub magnitude: f64,
    /// Below this a difference in that does not matter.
    pub small: f64,
    /// The rms value of a closed loop's monitor at the carrier.
    pub monitored: f64,
    /// A count of harmonics that has proved to be enough.
    pub enough_harmonics: usize,
}

/// The worst of some solutions.
#[derive(Clone, Copy)]
pub struct Accuracy {
    pub error: f64,
    pub cause: ErrorCause,
    pub harmonics: usize,
}

impl Accuracy {
    pub const EXACT: Self = Self { error: 0.0, cause: ErrorCause::Harmonics, harmonics: 1 };

    /// The columns that hold [`Self::aids`].
    pub const AIDS: [Aid; 3] = [Aid::Error, Aid::Cause, Aid::Resolution];

    pub fn aids(self) -> [f64; 3] {
        [self.error, self.cause.number(), self.harmonics as f64]
    }

    pub fn worse(self, other: Self) -> Self {
        Self { harmonics: self.harmonics.max(other.harmonics), ..if other.error > self.error { other } else { self } }
    }
}

/// What a port sees at the harmonics at which the cable cannot be solved, as a multiple of its reference.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum UnknownHarmonics {
    Matched,
    /// A quarter of that, which shows how much they matter.
    Low,
}

/// A cable with its nonlinear loads at one carrier.
pub struct SteadyCircuit<'a> {
    pub ported: PortedCable,
    pub frequency: f64,
    /// The cable can be solved up to this harmonic.
    pub highest_harmonic: usize,
    pub drive: Drive<'a>,
    pub signal: Signal<'a>,
    /// Those of the signal, and then any monitor.
    pub readings: Vec<Reading<'a>>,
    pub rests: Vec<f64>,
    pub part: SteadyPart,
    pub at_dc: PortResponses,
    pub stop: &'a AtomicBool,
}

pub struct SteadySolver<'a> {
    pub circuit: SteadyCircuit<'a>,
    /// At DC and at each harmonic that has been needed.
    responses: Vec<PortResponses>,
    matrices: Vec<Matrix>,
    balances: BTreeMap<(usize, UnknownHarmonics), HarmonicBalance>,
    /// The last state, and the harmonics that it needed.
    last: Option<(SteadyState, usize)>,
    pub accuracy: Accuracy,
}

/// A state with the peak phasors of each reading, from DC up.
struct Balanced {
    state: SteadyState,
    spectra: Vec<Vec<Complex>>,
}

impl<'a> SteadySolver<'a> {
    pub fn new(circuit: SteadyCircuit<'a>) -> Result<Self, Problem> {
        let at_carrier = circuit.ported.respond(circuit.frequency, &circuit.readings, circuit.drive)?;
        let responses = vec![circuit.at_dc.clone(), at_carrier];
        Ok(Self {
            circuit,
            responses,
            matrices: Vec::new(),
            balances: BTreeMap::new(),
            last: None,
            accuracy: Accuracy::EXACT,
        })
    }

    /// What the circuit's own drive gives in each row at the carrier.
    pub fn driven(&mut self) -> Vec<Complex> {
        self.responses[1].driven().map(|entry| *entry).collect()
    }

    /// `excitation` holds the rms phasors that the wave or the source gives in each row of [`PortResponses`].
    /// If similar excitations have shown how many harmonics are `enough`, no others are tried.
    pub fn solve(&mut self, excitation: &[Complex], enough: Option<usize>) -> Result<Rectified, RunError> {
        let excitation: Vec<Complex> = excitation.iter().map(|phasor| phasor * SQRT_2).collect();
        let junctions = self.circuit.ported.network.junctions.len();
        if junctions == 0 {
            return Ok(self
                .circuit
                .rectified(&excitation.iter().map(|&it| vec![Complex::ZERO, it]).collect::<Vec<_>>()));
        }
        let order = if let SteadyPart::Harmonic(order) = self.circuit.part { order } else { 1 };
        let least = (2 * order + 1).next_power_of_two().max(LEAST_HARMONICS);
        let most = MOST_HARMONICS.min(1 << (MOST_UNKNOWNS / (2 * junctions)).ilog2()).max(2 * least);
        let last = self.last.take();
        let mut harmonics = enough.or(last.as_ref().map(|(_, harmonics)| harmonics / 8)).unwrap_or(least).max(least);
        let near = last.as_ref().map(|(state, _)| state);
        let mut best: Option<(Balanced, usize)> = None;
        let mut earlier_change = None;
        let mut has_just_failed = false;
        loop {
            let near = best.as_ref().map(|(best, _)| &best.state).or(near);
            match self.balance(harmonics, UnknownHarmonics::Matched, &excitation, near)? {
                Ok(finer) if enough == Some(harmonics) => {
                    let rectified = self.circuit.rectified(&finer.spectra);
                    self.last = Some((finer.state, 2 * harmonics));
                    return Ok(rectified);
                }
                Ok(finer) => {
                    let change = best.as_ref().map(|(coarser, _)| self.circuit.discrepancy(&finer, coarser));
                    // Two results can agree by chance, so the change before theirs must have been small too.
                    let error = change.unwrap_or(1.0).max(earlier_change.unwrap_or(0.0) / FASTEST_TRUSTED_FALL);
                    if (error <= GOAL && (earlier_change.is_some() || error < NO_CHANGE)) || harmonics >= most {
                        let accuracy = Accuracy { error, cause: ErrorCause::Harmonics, harmonics: harmonics - 1 };
                        return self.finish(finer, accuracy, &excitation);
                    }
                    best = Some((finer, harmonics));
                    earlier_change = change;
                    has_just_failed = false;
                }
                // Too few harmonics can be the cause, but failing with many takes long.
                Err(_) if harmonics < most && (!has_just_failed || harmonics * junctions < GIVING_UP) => {
                    has_just_failed = true
                }
                Err(fault) => {
                    let (rough, harmonics) = best.ok_or_else(|| self.explain(fault))?;
                    let accuracy = Accuracy { error: 1.0, cause: ErrorCause::NoSteadyState, harmonics: harmonics - 1 };
                    return self.finish(rough, accuracy, &excitation);
                }
            }
            harmonics *= 2;
        }
    }

    fn finish(
        &mut self,
        balanced: Balanced,
        mut accuracy: Accuracy,
        excitation: &[Complex],
    ) -> Result<Rectified, RunError> {
        let harmonics = accuracy.harmonics + 1;
        let balance = &self.balances[&(harmonics, UnknownHarmonics::Matched)];
        balance.check_curves(&balanced.state).map_err(|fault| self.explain(fault))?;
        if accuracy.harmonics > self.circuit.highest_harmonic {
            let other = self.balance(harmonics, UnknownHarmonics::Low, excitation, Some(&balanced.state))?;
            let of_band = other.map_or(1.0, |other| self.circuit.discrepancy(&balanced, &other));
            accuracy.cause = if of_band > accuracy.error { ErrorCause::Band } else { accuracy.cause };
            accuracy.error += of_band;
        }
        self.accuracy = self.accuracy.worse(accuracy);
        self.last = Some((balanced.state, harmonics));
        Ok(Rectified {
            enough_harmonics: (harmonics / 2).max(LEAST_HARMONICS),
            ..self.circuit.rectified(&balanced.spectra)
        })
    }

    fn explain(&self, fault: JunctionFault) -> Problem {
        let mut problem =
            self.circuit.ported.explain(fault, &format!("in the steady state at {}", hertz(self.circuit.frequency)));
        if matches!(fault, JunctionFault::NoConvergence(_)) {
            problem.hint = ErrorCause::WITHOUT_STEADY_STATE.into();
        }
        problem
    }

    fn balance(
        &mut self,
        harmonics: usize,
        unknown: UnknownHarmonics,
        excitation: &[Complex],
        near: Option<&SteadyState>,
    ) -> Result<Result<Balanced, JunctionFault>, RunError> {
        check_stop(self.circuit.stop)?;
        if !self.balances.contains_key(&(harmonics, unknown)) {
            let matrices = self.matrices_up_to(harmonics, unknown)?;
            let balance = HarmonicBalance::new(&self.circuit.ported.network, self.circuit.frequency, matrices);
            self.balances.insert((harmonics, unknown), balance);
        }
        let balance = &self.balances[&(harmonics, unknown)];
        let (driven, direct) = excitation.split_at(self.circuit.ported.network.port_count());
        let beyond = self.circuit.beyond_cable(unknown);
        Ok(balance.solve(driven, near).map(|state| {
            let emfs = balance.port_emfs(&state);
            let phasor = |reading: usize, harmonic: usize| {
                let responses = self.responses.get(harmonic).unwrap_or(&beyond);
                let of_ports: Complex =
                    emfs.iter().enumerate().map(|(port, emf)| responses.reading(reading, port) * emf[harmonic]).sum();
                if harmonic == 1 { of_ports + direct[reading] } else { of_ports }
            };
            let spectra =
                (0..direct.len()).map(|reading| (0..harmonics).map(|it| phasor(reading, it)).collect()).collect();
            Balanced { state, spectra }
        }))
    }

    fn matrices_up_to(&mut self, harmonics: usize, unknown: UnknownHarmonics) -> Result<Vec<Matrix>, RunError> {
        let circuit = &self.circuit;
        let regime = |harmonic: usize| {
            if harmonic == 0 { Regime::DirectCurrent } else { Regime::Frequency(harmonic as f64 * circuit.frequency) }
        };
        let on_cable = harmonics.min(circuit.highest_harmonic + 1);
        for harmonic in self.responses.len()..on_cable {
            check_stop(circuit.stop)?;
            self.responses.push(circuit.ported.respond(
                harmonic as f64 * circuit.frequency,
                &circuit.readings,
                circuit.drive,
            )?);
        }
        for harmonic in self.matrices.len()..on_cable {
            self.matrices.push(circuit.ported.solve_loads(&self.responses[harmonic], regime(harmonic))?);
        }
        let mut matrices = self.matrices[..on_cable].to_vec();
        let beyond = circuit.beyond_cable(unknown);
        for harmonic in on_cable..harmonics {
            matrices.push(circuit.ported.solve_loads(&beyond, regime(harmonic))?);
        }
        Ok(matrices)
    }
}

impl SteadyCircuit<'_> {
    fn beyond_cable(&self, unknown: UnknownHarmonics) -> PortResponses {
        self.ported.respond_as_resistors(&self.readings, if unknown == UnknownHarmonics::Low { 0.25 } else { 1.0 })
    }

    fn discrepancy(&self, own: &Balanced, other: &Balanced) -> f64 {
        let [own, other] = [own, other].map(|balanced| self.rectified(&balanced.spectra));
        let gap = (own.magnitude - other.magnitude).abs();
        if gap == 0.0 { 0.0 } else { gap / own.magnitude.max(own.small) }
    }

    fn rectified(&self, spectra: &[Vec<Complex>]) -> Rectified {
        let signal = &self.signal;
        let is_power = signal.quantity == CoupledQuantity::Power;
        let magnitude_of = |value: f64| if signal.quantity.is_squared() { value.abs().sqrt() } else { value.abs() };
        let phasor = |reading: usize, harmonic: usize| spectra[reading].get(harmonic).copied().unwrap_or_default();
        let value = match self.part {
            SteadyPart::Dc if is_power => {
                signal.power(|it| self.rests[it] + phasor(it, 0).re) - signal.power(|it| self.rests[it])
            }
            SteadyPart::Dc => signal.value(|it| phasor(it, 0).re),
            SteadyPart::Harmonic(order) => {
                let [real, imaginary] = [|it: Complex| it.re, |it: Complex| it.im]
                    .map(|of| signal.value(|it| of(phasor(it, order)) / SQRT_2));
                if signal.quantity.is_squared() { real + imaginary } else { libm::hypot(real, imaginary) }
            }
            SteadyPart::Peak => {
                let periods: Vec<Vec<f64>> = spectra.iter().map(|spectrum| period_of(spectrum)).collect();
                let at = |instant: usize| signal.value(|it| self.rests[it] + periods[it][instant]).abs();
                (0..periods[0].len()).map(at).fold(0.0, f64::max)
            }
        };
        let swing = magnitude_of(signal.value(|it| spectra[it].iter().copied().map(abs).sum()));
        let magnitude = magnitude_of(value);
        Rectified {
            magnitude: if magnitude < ROUNDING * swing { 0.0 } else { magnitude },
            small: SMALL_PART * swing,
            monitored: abs(phasor(spectra.len() - 1, 1)) / SQRT_2,
            enough_harmonics: spectra[0].len(),
        }
    }
}

/// One period from its peak phasors.
fn period_of(phasors: &[Complex]) -> Vec<f64> {
    let half = (OVERSAMPLING * phasors.len()).max(LEAST_INSTANTS_OF_PEAK / 2);
    let mut spectrum: Vec<Complex> = phasors.iter().map(|phasor| phasor * half as f64).collect();
    spectrum[0] *= 2.0;
    spectrum.resize(half + 1, Complex::ZERO);
    samples_of(&spectrum)
}
