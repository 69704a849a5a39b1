//! Newton's method for the voltages of all junctions at one instant.
//!
//! With each junction's emf x = U − R·I(U), the linear rest of the circuit gives U = U₀ + M·x. Voltages, currents and
//! charges are counted from the operating point.

use super::load_network::Junction;
use crate::numerics::real_system::RealSystem;
use crate::physics::device::{JUNCTION_RESISTANCE, JunctionState};

const MOST_ITERATIONS: usize = 300;

/// From this iteration on, steps that go back and forth are shortened.
const FIRST_DAMPED_ITERATION: usize = 8;

/// Why a junction, given by its index, has no voltage.
#[derive(Clone, Copy)]
pub enum JunctionFault {
    NoConvergence(usize),
    /// It has passed the `end` of its measured curve, which is a voltage.
    PastCurve {
        junction: usize,
        end: f64,
    },
}

/// Shortens the steps of Newton's method where it jumps to and fro, as it can between the corners of a curve.
struct Damping {
    share: f64,
    last_changes: Vec<f64>,
}

impl Damping {
    fn new() -> Self {
        Self { share: 1.0, last_changes: Vec::new() }
    }

    /// The share of these `changes` that is to be taken.
    #[inline]
    fn share(&mut self, iteration: usize, changes: &[f64]) -> f64 {
        if iteration >= FIRST_DAMPED_ITERATION {
            let has_turned = changes.iter().zip(&self.last_changes).map(|(a, b)| a * b).sum::<f64>() < 0.0;
            self.share = if has_turned { self.share / 2.0 } else { (1.25 * self.share).min(1.0) };
            self.last_changes = changes.to_vec();
        }
        self.share
    }
}

pub struct JunctionSolver<'a> {
    junctions: &'a [Junction],
    /// M, row by row.
    coupling: Vec<f64>,
    /// 1/step, or 0 at DC.
    rate: f64,
    states: Vec<TrackedJunction>,
    jacobian: RealSystem,
    changes: Vec<f64>,
}

#[derive(Default)]
struct TrackedJunction {
    at_rest: JunctionState,
    voltage: f64,
    /// At the last instant and at the one before.
    past_voltages: [f64; 2],
    past_charges: [f64; 2],
    /// The following are at `voltage`.
    state: JunctionState,
    emf: f64,
    emf_slope: f64,
}

impl<'a> JunctionSolver<'a> {
    /// For instants that lie one `step` apart, from the operating point on.
    pub fn in_time(junctions: &'a [Junction], coupling: impl Fn(usize, usize) -> f64, step: f64) -> Self {
        let mut solver = Self::at_dc(junctions, coupling);
        solver.rate = 1.0 / step;
        for (state, Junction { device, .. }) in solver.states.iter_mut().zip(junctions) {
            state.at_rest = device.at(device.rest);
        }
        solver
    }

    /// For the operating point itself.
    pub fn at_dc(junctions: &'a [Junction], coupling: impl Fn(usize, usize) -> f64) -> Self {
        let count = junctions.len();
        Self {
            junctions,
            coupling: (0..count * count).map(|entry| coupling(entry / count, entry % count)).collect(),
            rate: 0.0,
            states: junctions.iter().map(|_| TrackedJunction::default()).collect(),
            jacobian: RealSystem::new(count),
            changes: vec![0.0; count],
        }
    }

    pub fn voltages(&self) -> impl Iterator<Item = f64> {
        self.states.iter().zip(self.junctions).map(|(state, junction)| junction.device.rest + state.voltage)
    }

    /// Refuses a voltage that lies beyond a measured curve.
    #[inline]
    pub fn check_curves(&self) -> Result<(), JunctionFault> {
        for (junction, voltage) in self.voltages().enumerate() {
            if let Some(end) = self.junctions[junction].device.passed_end(voltage) {
                return Err(JunctionFault::PastCurve { junction, end });
            }
        }
        Ok(())
    }

    /// Finds the operating point. Where Newton's method fails from 0 V, the bias is turned up little by little.
    pub fn settle(&mut self, unloaded: &[f64], emfs: &mut [f64]) -> Result<(), JunctionFault> {
        const BIAS_STEPS: usize = 400;
        if self.advance(unloaded, emfs).is_ok() {
            return Ok(());
        }
        for step in 1..=BIAS_STEPS {
            // The junctions take up the first volt, so the first steps are the shortest.
            let share = libm::pow(step as f64 / BIAS_STEPS as f64, 3.0);
            let scaled: Vec<f64> = unloaded.iter().map(|voltage| share * voltage).collect();
            self.advance(&scaled, emfs)?;
        }
        Ok(())
    }

    /// Solves the next instant, at which the junctions would have the voltages `unloaded` without their `emfs`.
    #[inline]
    pub fn advance(&mut self, unloaded: &[f64], emfs: &mut [f64]) -> Result<(), JunctionFault> {
        for (state, Junction { device, .. }) in self.states.iter_mut().zip(self.junctions) {
            let [last, before] = state.past_voltages;
            state.voltage = device.limited(device.rest + last, device.rest + 2.0 * last - before) - device.rest;
        }
        let mut damping = Damping::new();
        let mut unsettled = 0;
        for iteration in 0..MOST_ITERATIONS {
            let is_at_rounding = self.find_changes(unloaded);
            if is_at_rounding && iteration > 4 * FIRST_DAMPED_ITERATION {
                // Between blocking junctions, rounding alone moves a voltage further than a tangent holds.
                self.changes.fill(0.0);
            }
            let Some(junction) = self.first_unsettled() else {
                self.accept(emfs);
                return Ok(());
            };
            unsettled = junction;
            let share = damping.share(iteration, &self.changes);
            for ((state, change), Junction { device, .. }) in
                self.states.iter_mut().zip(&self.changes).zip(self.junctions)
            {
                let from = device.rest + state.voltage;
                state.voltage = device.limited(from, from + share * change) - device.rest;
            }
        }
        Err(JunctionFault::NoConvergence(unsettled))
    }

    /// Gives whether the equations already hold as far as rounding allows.
    #[inline]
    fn find_changes(&mut self, unloaded: &[f64]) -> bool {
        const ROUNDING: f64 = 1e-12;
        let mut is_at_rounding = true;
        for (tracked, Junction { device, .. }) in self.states.iter_mut().zip(self.junctions) {
            let state = device.at(device.rest + tracked.voltage);
            let [last, before] = tracked.past_charges;
            let charging = self.rate * (1.5 * (state.charge - tracked.at_rest.charge) - 2.0 * last + 0.5 * before);
            tracked.emf = tracked.voltage - JUNCTION_RESISTANCE * (state.current - tracked.at_rest.current + charging);
            tracked.emf_slope = 1.0 - JUNCTION_RESISTANCE * (state.conductance + 1.5 * self.rate * state.capacitance);
            tracked.state = state;
        }
        let count = self.states.len();
        for (row, own) in self.states.iter().enumerate() {
            let mut voltage = unloaded[row];
            let mut size = voltage.abs() + own.voltage.abs();
            for (column, other) in self.states.iter().enumerate() {
                let coupling = self.coupling[row * count + column];
                voltage += coupling * other.emf;
                size += other.emf.abs();
                self.jacobian.entries[row * count + column] = f64::from(row == column) - coupling * other.emf_slope;
            }
            self.changes[row] = voltage - own.voltage;
            is_at_rounding &= self.changes[row].abs() <= ROUNDING * size;
        }
        self.jacobian.factorise();
        self.jacobian.solve(&mut self.changes);
        is_at_rounding
    }

    #[inline]
    fn first_unsettled(&self) -> Option<usize> {
        (0..self.states.len()).find(|&index| {
            let device = &self.junctions[index].device;
            let from = device.rest + self.states[index].voltage;
            !self.changes[index].is_finite() || !device.is_straight(from, from + self.changes[index])
        })
    }

    /// Takes the last changes along the tangents, which satisfies Kirchhoff's laws exactly.
    #[inline]
    fn accept(&mut self, emfs: &mut [f64]) {
        for ((tracked, change), emf) in self.states.iter_mut().zip(&self.changes).zip(emfs) {
            *emf = tracked.emf + tracked.emf_slope * change;
            tracked.voltage += change;
            let charge = tracked.state.charge - tracked.at_rest.charge + tracked.state.capacitance * change;
            tracked.past_charges = [charge, tracked.past_charges[0]];
            tracked.past_voltages = [tracked.voltage, tracked.past_voltages[0]];
        }
    }
}
