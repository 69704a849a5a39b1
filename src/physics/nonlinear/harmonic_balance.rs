//! The steady state under a carrier, by harmonic balance.
//!
//! The unknowns are the junctions' voltages at evenly spaced instants of one period, counted from the operating point.
//! Their laws are applied at each instant, and the linear rest at each harmonic. Phasors here are peak values.
//! See K. S. Kundert and A. Sangiovanni-Vincentelli, IEEE Trans. Computer-Aided Design 5 (1986).

use std::f64::consts::TAU;

use super::junction_state::JUNCTION_RESISTANCE;
use super::junctions::{Damping, JunctionFault};
use super::load_network::{Junction, LoadNetwork};
use crate::numerics::complex::{Complex, J};
use crate::numerics::fourier::{samples_of, spectrum_of};
use crate::numerics::matrix::Matrix;
use crate::numerics::real_system::RealSystem;

const MOST_ITERATIONS: usize = 80;

/// The last change of any voltage, over the largest voltage.
const SETTLED: f64 = 3e-6;

/// Old factors of the Jacobian are kept while each change is no more than this share of the last.
const QUICK_SHRINKING: f64 = 0.3;

/// Where Newton's method fails, the drive is raised in parts, but in no smaller ones than this.
const LEAST_PART_OF_DRIVE: f64 = 1.0 / 1024.0;

pub struct HarmonicBalance {
    junctions: Vec<Junction>,
    frequency: f64,
    /// The load network's matrix at DC and at each harmonic. A period has twice as many instants.
    matrices: Vec<Matrix>,
    /// For each two junctions, row by row, how the one's voltage answers an impulse of the other's.
    impulses: Vec<PeriodicImpulse>,
}

struct PeriodicImpulse {
    of_emf: Vec<f64>,
    of_charge: Vec<f64>,
}

#[derive(Clone)]
pub struct SteadyState {
    /// The current that is driven at each port.
    driven: Vec<Complex>,
    /// Each junction's voltage over one period.
    voltages: Vec<Vec<f64>>,
}

impl HarmonicBalance {
    /// The number of `matrices` is a power of two.
    pub fn new(network: &LoadNetwork, frequency: f64, matrices: Vec<Matrix>) -> Self {
        let count = network.junctions.len();
        let mut balance = Self { junctions: network.junctions.clone(), frequency, matrices, impulses: Vec::new() };
        for entry in 0..count * count {
            let mut of_emf: Vec<Complex> =
                balance.matrices.iter().map(|it| it.get(entry / count, entry % count)).collect();
            of_emf.push(Complex::ZERO);
            let of_charge: Vec<Complex> =
                of_emf.iter().enumerate().map(|(k, it)| it * balance.emf_per_charge(k)).collect();
            balance.impulses.push(PeriodicImpulse { of_emf: samples_of(&of_emf), of_charge: samples_of(&of_charge) });
        }
        balance
    }

    fn instants(&self) -> usize {
        2 * self.matrices.len()
    }

    fn emf_per_charge(&self, harmonic: usize) -> Complex {
        -J * (JUNCTION_RESISTANCE * TAU * self.frequency * harmonic as f64)
    }

    /// The state for these `driven` currents. A state `near` it, with any number of instants, saves work.
    pub fn solve(&self, driven: &[Complex], near: Option<&SteadyState>) -> Result<SteadyState, JunctionFault> {
        if let Some(near) = near {
            let voltages = near.voltages.iter().map(|period| resampled(period, self.instants())).collect();
            if let Ok(state) = self.iterate(SteadyState { driven: driven.to_vec(), voltages }) {
                return Ok(state);
            }
        }
        let mut voltages = vec![vec![0.0; self.instants()]; self.junctions.len()];
        let mut reached = 0.0;
        let mut part: f64 = 1.0;
        loop {
            let share = (reached + part).min(1.0);
            let driven = driven.iter().map(|current| current * share).collect();
            match self.iterate(SteadyState { driven, voltages: voltages.clone() }) {
                Ok(state) if share == 1.0 => return Ok(state),
                Ok(state) => {
                    voltages = state.voltages;
                    reached = share;
                    part *= 2.0;
                }
                Err(fault) if part < LEAST_PART_OF_DRIVE => return Err(fault),
                Err(_) => part /= 4.0,
            }
        }
    }

    fn iterate(&self, mut state: SteadyState) -> Result<SteadyState, JunctionFault> {
        let instants = self.instants();
        let mut jacobian = RealSystem::new(instants * self.junctions.len());
        let mut damping = Damping::new();
        let mut bent_junction = None;
        let mut needs_factors = true;
        let mut last_size = f64::INFINITY;
        for iteration in 0..MOST_ITERATIONS {
            // The last factors serve again as long as they shrink the changes quickly.
            let mismatch = self.mismatch(&state);
            let mut changes = mismatch.clone();
            if !needs_factors {
                jacobian.solve(&mut changes);
            }
            if needs_factors || largest_of(&changes) > QUICK_SHRINKING * last_size {
                self.fill(&mut jacobian, &state);
                jacobian.factorise();
                changes = mismatch;
                jacobian.solve(&mut changes);
            }
            last_size = largest_of(&changes);
            needs_factors = false;
            if changes.iter().any(|change| !change.is_finite()) {
                break;
            }
            let share = damping.share(iteration, &changes);
            bent_junction = None;
            for (index, (period, changes)) in state.voltages.iter_mut().zip(changes.chunks(instants)).enumerate() {
                let device = &self.junctions[index].device;
                for (voltage, change) in period.iter_mut().zip(changes) {
                    let from = device.rest + *voltage;
                    if device.is_straight(from, from + change) {
                        *voltage += share * change;
                    } else {
                        bent_junction = Some(index);
                        *voltage = device.limited(from, from + share * change) - device.rest;
                        needs_factors |= (device.rest + *voltage - from).abs() < 0.7 * change.abs();
                    }
                }
            }
            let largest = state.voltages.iter().map(|period| largest_of(period)).fold(0.0, f64::max);
            // The second term is the rounding of the voltages at the operating point.
            if bent_junction.is_none() && last_size <= SETTLED * largest + 1e-13 {
                return Ok(state);
            }
        }
        Err(JunctionFault::NoConvergence(bent_junction.unwrap_or(0)))
    }

    /// By how much the voltages that the linear rest gives exceed those of the `state`.
    fn mismatch(&self, state: &SteadyState) -> Vec<f64> {
        let emfs = self.junction_emfs(state);
        let mut mismatch = Vec::with_capacity(self.instants() * emfs.len());
        for (row, period) in state.voltages.iter().enumerate() {
            let mut spectrum = self.row_of(row, &emfs, &state.driven);
            spectrum.push(Complex::ZERO);
            mismatch.extend(samples_of(&spectrum).iter().zip(period).map(|(given, own)| given - own));
        }
        mismatch
    }

    /// The transform of each junction's emf x = U − R·(I + dQ/dt).
    fn junction_emfs(&self, state: &SteadyState) -> Vec<Vec<Complex>> {
        let mut all = Vec::new();
        for (Junction { device, .. }, period) in self.junctions.iter().zip(&state.voltages) {
            let at_rest = device.at(device.rest);
            let mut emfs = Vec::with_capacity(period.len());
            let mut charges = Vec::with_capacity(period.len());
            for voltage in period {
                let now = device.at(device.rest + voltage);
                emfs.push(voltage - JUNCTION_RESISTANCE * (now.current - at_rest.current));
                charges.push(now.charge - at_rest.charge);
            }
            let parts = spectrum_of(&emfs).into_iter().zip(spectrum_of(&charges));
            all.push(parts.enumerate().map(|(k, (emf, charge))| emf + charge * self.emf_per_charge(k)).collect());
        }
        all
    }

    /// The transform of what one row of the matrices gives.
    fn row_of(&self, row: usize, emfs: &[Vec<Complex>], driven: &[Complex]) -> Vec<Complex> {
        let of_emfs = |(k, matrix): (usize, &Matrix)| -> Complex {
            emfs.iter().enumerate().map(|(column, emf)| matrix.get(row, column) * emf[k]).sum()
        };
        let mut spectrum: Vec<Complex> = self.matrices.iter().enumerate().map(of_emfs).collect();
        for (port, current) in driven.iter().enumerate() {
            spectrum[1] += self.matrices[1].get(row, emfs.len() + port) * current * self.matrices.len() as f64;
        }
        spectrum
    }

    fn fill(&self, jacobian: &mut RealSystem, state: &SteadyState) {
        let instants = self.instants();
        let count = self.junctions.len();
        for (other, (Junction { device, .. }, period)) in self.junctions.iter().zip(&state.voltages).enumerate() {
            let states = period.iter().map(|voltage| device.at(device.rest + voltage));
            let (emf_slopes, capacitances): (Vec<f64>, Vec<f64>) =
                states.map(|it| (1.0 - JUNCTION_RESISTANCE * it.conductance, it.capacitance)).unzip();
            for (row, entries) in jacobian.entries.chunks_mut(count * instants).enumerate() {
                let impulse = &self.impulses[row / instants * count + other];
                let own = &mut entries[other * instants..][..instants];
                for instant in 0..instants {
                    let lag = (row + instants - instant) & (instants - 1);
                    own[instant] =
                        -impulse.of_emf[lag] * emf_slopes[instant] - impulse.of_charge[lag] * capacitances[instant];
                }
            }
        }
        jacobian.entries.iter_mut().step_by(count * instants + 1).for_each(|diagonal| *diagonal += 1.0);
    }

    /// For each port, its emf at DC and at each harmonic.
    pub fn port_emfs(&self, state: &SteadyState) -> Vec<Vec<Complex>> {
        let emfs = self.junction_emfs(state);
        let of_port = |port: usize| {
            let mut spectrum = self.row_of(emfs.len() + port, &emfs, &state.driven);
            spectrum.iter_mut().for_each(|bin| *bin /= self.matrices.len() as f64);
            spectrum[0] /= 2.0;
            spectrum
        };
        (0..state.driven.len()).map(of_port).collect()
    }

    /// Refuses a state that leaves a measured curve.
    pub fn check_curves(&self, state: &SteadyState) -> Result<(), JunctionFault> {
        for (junction, (Junction { device, .. }, period)) in self.junctions.iter().zip(&state.voltages).enumerate() {
            if let Some(end) = period.iter().find_map(|voltage| device.passed_end(device.rest + voltage)) {
                return Err(JunctionFault::PastCurve { junction, end });
            }
        }
        Ok(())
    }
}

fn largest_of(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |largest, value| value.abs().max(largest))
}

/// One period at another number of instants. Straight lines do not overshoot, which a junction would not forgive.
fn resampled(period: &[f64], instants: usize) -> Vec<f64> {
    let at = |instant: usize| {
        let before = instant * period.len() / instants;
        let share = (instant * period.len() % instants) as f64 / instants as f64;
        period[before] + share * (period[(before + 1) % period.len()] - period[before])
    };
    (0..instants).map(at).collect()
}
