//! One part of the steady state at one probe, with as many harmonics as it needs.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;
use std::f64::consts::SQRT_2;
use std::sync::atomic::AtomicBool;

use super::settling::{FIRST_PACE, Settled, settle};
use crate::cable::{Drive, PortResponses, PortedCable, Reading};
use crate::data::notation::hertz;
use crate::evaluate::control::{RunError, check_stop};
use crate::evaluate::outputs::common::observer::Signal;
use crate::evaluate::outputs::transient::{CableInTime, CarrierSetup, Pace};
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
        let rank = |it: Self| (it.cause == ErrorCause::NoSteadyState, it.error);
        Self { harmonics: self.harmonics.max(other.harmonics), ..if rank(other) > rank(self) { other } else { self } }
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
    pub in_time: CarrierSetup<'a>,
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
    /// The cable for each pace of a march that has been needed; `None` if there can be no such march.
    in_time: BTreeMap<Pace, Option<CableInTime>>,
    pub accuracy: Accuracy,
}

/// Where Newton's method begins.
#[derive(Clone, Copy)]
enum Start<'a> {
    /// At a state, if there is one. If that fails, the drive is raised from 0.
    Near(Option<&'a SteadyState>),
    /// Only at the last period of a march.
    Marched(&'a Settled),
}

/// The peak phasors of each reading, from DC up.
type Spectra = Vec<Vec<Complex>>;

struct Balanced {
    state: SteadyState,
    spectra: Spectra,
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
            in_time: BTreeMap::new(),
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
            return Ok(self.circuit.rectified(&at_carrier_only(&excitation)));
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
            match self.balance(harmonics, UnknownHarmonics::Matched, &excitation, Start::Near(near))? {
                Ok(finer) if enough == Some(harmonics) => {
                    let rectified = self.circuit.rectified(&finer.spectra);
                    self.last = Some((finer.state, 2 * harmonics));
                    return Ok(rectified);
                }
                Ok(finer) => {
                    let change =
                        best.as_ref().map(|(coarser, _)| self.circuit.discrepancy(&finer.spectra, &coarser.spectra));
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
                Err(_) => return self.solve_by_marching(&excitation, most, best.map(|(rough, _)| rough)),
            }
            harmonics *= 2;
        }
    }

    /// Lets the circuit settle in time, and balances up to the `most` harmonics from there. If that gives no steady state,
    /// the result is a guess: that of the march or that of a `rough` state with too few harmonics, whichever is larger.
    fn solve_by_marching(
        &mut self,
        excitation: &[Complex],
        most: usize,
        rough: Option<Balanced>,
    ) -> Result<Rectified, RunError> {
        let mut marched = None;
        let mut next_pace = Some(FIRST_PACE);
        while let Some(pace) = next_pace {
            let Some(settled) = self.march(excitation, pace)? else { break };
            let spectra = self.spectra_of_march(&settled, excitation)?;
            if settled.is_periodic()
                && let Some((balanced, accuracy)) = self.balance_after(&settled, &spectra, excitation, most)?
            {
                return self.finish(balanced, accuracy, excitation);
            }
            marched = Some(spectra);
            // A row that has one guess among its states stays a guess, so a second march would be in vain.
            let is_guess = self.accuracy.cause == ErrorCause::NoSteadyState;
            next_pace = settled.better_pace().filter(|_| pace == FIRST_PACE && !is_guess);
        }
        let guesses = marched.into_iter().chain(rough.map(|rough| rough.spectra));
        let larger = guesses.map(|it| self.circuit.rectified(&it)).max_by(|a, b| a.magnitude.total_cmp(&b.magnitude));
        // Without either, all that is known is what resistors in the places of the nonlinear loads would get.
        let direct = &excitation[self.circuit.ported.network.port_count()..];
        let guess = larger.unwrap_or_else(|| self.circuit.rectified(&at_carrier_only(direct)));
        let harmonics = guess.enough_harmonics - 1;
        self.accuracy = self.accuracy.worse(Accuracy { error: 1.0, cause: ErrorCause::NoSteadyState, harmonics });
        // No difference to a guess means anything, so a curve is not refined around it.
        Ok(Rectified { small: f64::INFINITY, enough_harmonics: LEAST_HARMONICS, ..guess })
    }

    fn march(&mut self, excitation: &[Complex], pace: Pace) -> Result<Option<Settled>, RunError> {
        let SteadyCircuit { frequency, stop, ref ported, ref in_time, .. } = self.circuit;
        let cable = match self.in_time.entry(pace) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => new.insert(in_time.in_time(frequency, pace, stop)?),
        };
        cable.as_ref().map_or(Ok(None), |cable| settle(cable, &ported.network, excitation, frequency, pace, stop))
    }

    /// The state next to the end of a march. Its error is the change from half as many harmonics, or else from `marched`.
    fn balance_after(
        &mut self,
        settled: &Settled,
        marched: &Spectra,
        excitation: &[Complex],
        most: usize,
    ) -> Result<Option<(Balanced, Accuracy)>, RunError> {
        let mut found = Vec::new();
        for harmonics in [most / 2, most] {
            found.extend(self.balance(harmonics, UnknownHarmonics::Matched, excitation, Start::Marched(settled))?.ok());
        }
        Ok(found.pop().map(|finest| {
            let error = self.circuit.discrepancy(&finest.spectra, found.first().map_or(marched, |it| &it.spectra));
            let accuracy = Accuracy { error, cause: ErrorCause::Harmonics, harmonics: finest.spectra[0].len() - 1 };
            (finest, accuracy)
        }))
    }

    /// The mean of its last periods, or for a peak the period that has the highest.
    fn spectra_of_march(&mut self, settled: &Settled, excitation: &[Complex]) -> Result<Spectra, RunError> {
        let harmonics = settled.voltages[0].len() / 2;
        self.respond_up_to(harmonics)?;
        let mut periods: Vec<Spectra> =
            settled.emfs.iter().map(|emfs| self.spectra(emfs, excitation, UnknownHarmonics::Matched)).collect();
        if self.circuit.part == SteadyPart::Peak {
            let peak = |spectra: &Spectra| self.circuit.rectified(spectra).magnitude;
            periods = Vec::from_iter(periods.into_iter().max_by(|a, b| peak(a).total_cmp(&peak(b))));
        }
        let mean = |reading: usize, harmonic: usize| {
            periods.iter().map(|spectra| spectra[reading][harmonic]).sum::<Complex>() / periods.len() as f64
        };
        let of_reading = |reading: usize| (0..harmonics).map(|harmonic| mean(reading, harmonic)).collect();
        Ok((0..self.circuit.readings.len()).map(of_reading).collect())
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
            let other =
                self.balance(harmonics, UnknownHarmonics::Low, excitation, Start::Near(Some(&balanced.state)))?;
            let of_band = other.map_or(1.0, |other| self.circuit.discrepancy(&balanced.spectra, &other.spectra));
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
        self.circuit.ported.explain(fault, &format!("in the steady state at {}", hertz(self.circuit.frequency)))
    }

    fn balance(
        &mut self,
        harmonics: usize,
        unknown: UnknownHarmonics,
        excitation: &[Complex],
        start: Start,
    ) -> Result<Result<Balanced, JunctionFault>, RunError> {
        check_stop(self.circuit.stop)?;
        if !self.balances.contains_key(&(harmonics, unknown)) {
            let matrices = self.matrices_up_to(harmonics, unknown)?;
            let balance = HarmonicBalance::new(&self.circuit.ported.network, self.circuit.frequency, matrices);
            self.balances.insert((harmonics, unknown), balance);
        }
        let balance = &self.balances[&(harmonics, unknown)];
        let driven = &excitation[..self.circuit.ported.network.port_count()];
        let state = match start {
            Start::Near(near) => balance.solve(driven, near),
            Start::Marched(settled) => balance.solve_from(driven, &settled.voltages),
        };
        Ok(state
            .map(|state| Balanced { spectra: self.spectra(&balance.port_emfs(&state), excitation, unknown), state }))
    }

    /// What the readings get from the ports' `emfs` at each harmonic, and from the wave or the source itself.
    fn spectra(&self, emfs: &[Vec<Complex>], excitation: &[Complex], unknown: UnknownHarmonics) -> Spectra {
        let direct = &excitation[self.circuit.ported.network.port_count()..];
        let beyond = self.circuit.beyond_cable(unknown);
        let phasor = |reading: usize, harmonic: usize| {
            let responses = self.responses.get(harmonic).unwrap_or(&beyond);
            let of_ports: Complex =
                emfs.iter().enumerate().map(|(port, emf)| responses.reading(reading, port) * emf[harmonic]).sum();
            if harmonic == 1 { of_ports + direct[reading] } else { of_ports }
        };
        (0..direct.len()).map(|reading| (0..emfs[0].len()).map(|it| phasor(reading, it)).collect()).collect()
    }

    /// Solves the cable at so many `harmonics`, as far as it can be. It gives how many of them that are.
    fn respond_up_to(&mut self, harmonics: usize) -> Result<usize, RunError> {
        let circuit = &self.circuit;
        let on_cable = harmonics.min(circuit.highest_harmonic + 1);
        for harmonic in self.responses.len()..on_cable {
            check_stop(circuit.stop)?;
            let frequency = harmonic as f64 * circuit.frequency;
            self.responses.push(circuit.ported.respond(frequency, &circuit.readings, circuit.drive)?);
        }
        Ok(on_cable)
    }

    fn matrices_up_to(&mut self, harmonics: usize, unknown: UnknownHarmonics) -> Result<Vec<Matrix>, RunError> {
        let on_cable = self.respond_up_to(harmonics)?;
        let circuit = &self.circuit;
        let regime = |harmonic: usize| {
            if harmonic == 0 { Regime::DirectCurrent } else { Regime::Frequency(harmonic as f64 * circuit.frequency) }
        };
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

    fn discrepancy(&self, own: &Spectra, other: &Spectra) -> f64 {
        let [own, other] = [own, other].map(|spectra| self.rectified(spectra));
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

fn at_carrier_only(phasors: &[Complex]) -> Spectra {
    phasors.iter().map(|&phasor| vec![Complex::ZERO, phasor]).collect()
}

/// One period from its peak phasors.
fn period_of(phasors: &[Complex]) -> Vec<f64> {
    let half = (OVERSAMPLING * phasors.len()).max(LEAST_INSTANTS_OF_PEAK / 2);
    let mut spectrum: Vec<Complex> = phasors.iter().map(|phasor| phasor * half as f64).collect();
    spectrum[0] *= 2.0;
    spectrum.resize(half + 1, Complex::ZERO);
    samples_of(&spectrum)
}
