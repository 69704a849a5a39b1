//! The steady state under a carrier, by harmonic balance.
//!
//! The unknowns are the junctions' voltages at evenly spaced instants of one period, counted from the operating point.
//! Their laws are applied at each instant, and the linear rest at each harmonic. Phasors here are peak values.
//! See K. S. Kundert and A. Sangiovanni-Vincentelli, IEEE Trans. Computer-Aided Design 5 (1986).

use std::f64::consts::TAU;

use super::junctions::JunctionFault;
use super::load_network::{Junction, LoadNetwork};
use crate::numerics::complex::{Complex, J};
use crate::numerics::fourier::{samples_of, spectrum_of};
use crate::numerics::matrix::Matrix;
use crate::numerics::real_system::RealSystem;
use crate::physics::device::JUNCTION_RESISTANCE;

/// Limits on the Jacobians that are factorised: from one start, and for one state altogether.
const MOST_ITERATIONS: usize = 30;
const MOST_FACTORISATIONS: usize = 160;

/// The drive is raised in no smaller parts than this.
const LEAST_PART: f64 = 0.02;

/// A step is not shortened much below this share.
const LEAST_SHARE: f64 = 0.1;

/// The last change of any voltage, over the largest voltage.
const SETTLED: f64 = 3e-6;

/// Old factors of the Jacobian are kept while each change is no more than this share of the last.
const QUICK_SHRINKING: f64 = 0.3;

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

    /// The state for the `whole` of the driven currents. A state `near` it, with any number of instants, saves work.
    /// Where Newton's method fails, the drive is raised in parts.
    pub fn solve(&self, whole: &[Complex], near: Option<&SteadyState>) -> Result<SteadyState, JunctionFault> {
        let mut factorisations_left = MOST_FACTORISATIONS;
        if let Some(near) = near {
            let voltages = near.voltages.iter().map(|period| resampled(period, self.instants())).collect();
            if let Ok(state) = self.iterate(SteadyState { driven: whole.to_vec(), voltages }, &mut factorisations_left)
            {
                return Ok(state);
            }
        }
        let mut voltages = vec![vec![0.0; self.instants()]; self.junctions.len()];
        let mut reached = 0.0;
        let mut part: f64 = 1.0;
        loop {
            let share = (reached + part).min(1.0);
            let driven = whole.iter().map(|current| current * share).collect();
            match self.iterate(SteadyState { driven, voltages: voltages.clone() }, &mut factorisations_left) {
                Ok(state) if share == 1.0 => return Ok(state),
                Ok(state) => {
                    voltages = state.voltages;
                    reached = share;
                    part *= 2.0;
                }
                Err(_) if part < LEAST_PART || factorisations_left == 0 => {
                    // The curve of states folds back here, so the circuit jumps to another one.
                    let driven = whole.to_vec();
                    return self.iterate(self.relaxed(SteadyState { driven, voltages }), &mut { MOST_ITERATIONS });
                }
                Err(_) => part /= 8.0,
            }
        }
    }

    /// The state next to these `voltages` of the junctions over one period, which may have any number of instants.
    pub fn solve_from(&self, driven: &[Complex], voltages: &[Vec<f64>]) -> Result<SteadyState, JunctionFault> {
        let voltages = voltages.iter().map(|period| resampled(period, self.instants())).collect();
        self.iterate(SteadyState { driven: driven.to_vec(), voltages }, &mut { MOST_ITERATIONS })
    }

    /// Newton's method. Each step is shortened until the next one, with the same factors, would be shorter than itself.
    /// See P. Deuflhard, *Newton Methods for Nonlinear Problems*, Springer 2004.
    fn iterate(&self, mut state: SteadyState, factorisations_left: &mut usize) -> Result<SteadyState, JunctionFault> {
        let instants = self.instants();
        let mut jacobian = RealSystem::new(instants * self.junctions.len());
        let mut changes = vec![0.0];
        for _ in 0..MOST_ITERATIONS.min(*factorisations_left) {
            *factorisations_left -= 1;
            let stretches = self.fill(&mut jacobian, &state);
            jacobian.factorise();
            let correction = |state: &SteadyState| {
                let mut changes = self.mismatch(state);
                jacobian.solve(&mut changes);
                changes.iter_mut().zip(&stretches).for_each(|(change, stretch)| *change *= stretch);
                changes
            };
            changes = correction(&state);
            let mut share = 1.0;
            loop {
                let moved = self.moved(&state, &changes, share);
                if self.has_settled(&state, &moved) && share == 1.0 {
                    return Ok(moved);
                }
                let next = correction(&moved);
                let shrinking = length_of(&next) / length_of(&changes);
                if shrinking < QUICK_SHRINKING && share == 1.0 {
                    // The same factors serve again.
                    state = moved;
                    changes = next;
                } else if shrinking < 1.0 - share / 4.0 || (share < LEAST_SHARE && shrinking.is_finite()) {
                    state = moved;
                    break;
                } else if share < LEAST_SHARE {
                    return Err(JunctionFault::NoConvergence(0));
                } else {
                    share /= 2.0;
                }
            }
        }
        let worst = (0..changes.len()).max_by(|&a, &b| changes[a].abs().total_cmp(&changes[b].abs()));
        Err(JunctionFault::NoConvergence(worst.unwrap_or(0) / instants))
    }

    /// Lets a state drift as its mismatch pushes it, in steps that grow as that shrinks. Unlike Newton's method, this
    /// passes a local minimum of the mismatch. See C. T. Kelley and D. E. Keyes, SIAM J. Numer. Anal. 35 (1998).
    fn relaxed(&self, mut state: SteadyState) -> SteadyState {
        let size = self.instants() * self.junctions.len();
        let mut jacobian = RealSystem::new(size);
        let first_mismatch = length_of(&self.mismatch(&state));
        for _ in 0..2 * MOST_ITERATIONS {
            let mut changes = self.mismatch(&state);
            let inertia = length_of(&changes) / first_mismatch;
            if inertia < 1e-6 || inertia.is_nan() {
                break;
            }
            let stretches = self.fill(&mut jacobian, &state);
            for (diagonal, stretch) in jacobian.entries.iter_mut().step_by(size + 1).zip(&stretches) {
                *diagonal += inertia * stretch;
            }
            jacobian.factorise();
            jacobian.solve(&mut changes);
            changes.iter_mut().zip(&stretches).for_each(|(change, stretch)| *change *= stretch);
            state = self.moved(&state, &changes, 1.0);
        }
        state
    }

    /// The state after a `share` of these `changes` along each junction's curve.
    fn moved(&self, state: &SteadyState, changes: &[f64], share: f64) -> SteadyState {
        let mut moved = state.clone();
        for ((period, changes), Junction { device, .. }) in
            moved.voltages.iter_mut().zip(changes.chunks(self.instants())).zip(&self.junctions)
        {
            for (voltage, change) in period.iter_mut().zip(changes) {
                *voltage += device.change_along_curve(device.rest + *voltage, share * change, TAU * self.frequency);
            }
        }
        moved
    }

    fn has_settled(&self, before: &SteadyState, after: &SteadyState) -> bool {
        let largest = after.voltages.iter().flatten().fold(0.0, |largest, voltage| voltage.abs().max(largest));
        (0..self.junctions.len()).all(|index| {
            let device = &self.junctions[index].device;
            // The second term is the rounding of the voltages at the operating point.
            let is_close = |(from, to): (&f64, &f64)| {
                (to - from).abs() <= SETTLED * largest + 1e-13
                    && device.is_straight(device.rest + from, device.rest + to)
            };
            before.voltages[index].iter().zip(&after.voltages[index]).all(is_close)
        })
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

    /// Also gives for each unknown how far it moves along its curve for each volt.
    fn fill(&self, jacobian: &mut RealSystem, state: &SteadyState) -> Vec<f64> {
        let mut stretches = Vec::new();
        let instants = self.instants();
        let count = self.junctions.len();
        for (other, (Junction { device, .. }, period)) in self.junctions.iter().zip(&state.voltages).enumerate() {
            let states = period.iter().map(|voltage| device.at(device.rest + voltage));
            stretches.extend(states.clone().map(|it| it.stretch(TAU * self.frequency)));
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
        stretches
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

fn length_of(values: &[f64]) -> f64 {
    values.iter().map(|value| value * value).sum::<f64>().sqrt()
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
