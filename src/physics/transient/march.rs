//! Steps through time with the loads on the cable's ports.

use std::sync::atomic::{AtomicBool, Ordering};

use crate::numerics::convolution::RunningConvolution;
use crate::numerics::inner_product;
use crate::physics::nonlinear::{JunctionFault, JunctionSolver, LoadNetwork, Regime};

const STEPS_BETWEEN_LOOKS_AT_STOP: usize = 1024;

pub struct Marched {
    /// For each port, its emf at each step.
    pub emfs: Vec<Vec<f64>>,
    /// The first step at which a measured curve is left. The march goes on, since a finer step may stay on it.
    pub past_curve: Option<(usize, JunctionFault)>,
}

pub enum MarchFault {
    Singular,
    AtStep(usize, JunctionFault),
    Stopped,
}

/// `admittances[to][from]` are the causal impulse responses between the ports, and `driven` holds for each port the
/// current that the wave or the source drives at each step. Everything is counted from the operating point.
pub fn march(
    network: &LoadNetwork,
    admittances: &[Vec<Vec<f64>>],
    driven: &[Vec<f64>],
    step: f64,
    stop: &AtomicBool,
) -> Result<Marched, MarchFault> {
    let Some(steps) = driven.first().map(Vec::len) else { return Ok(Marched { emfs: Vec::new(), past_curve: None }) };
    let at_once = |to: usize, from: usize| admittances[to][from][0].into();
    let matrix = network.solve(at_once, Regime::TimeStep(step)).ok_or(MarchFault::Singular)?;
    let size = matrix.rows();
    let entries: Vec<f64> = (0..size * size).map(|entry| matrix.get(entry / size, entry % size).re).collect();
    let first_port = network.junctions.len();
    let first_store = first_port + driven.len();

    let mut junctions = JunctionSolver::in_time(&network.junctions, |row, column| entries[row * size + column], step);
    let mut convolution = RunningConvolution::new(admittances, steps);
    let mut inputs = vec![0.0; size];
    let mut outputs = vec![0.0; size];
    let mut earlier_states = vec![0.0; size - first_store];
    let mut past_curve = None;
    for now in 0..steps {
        if now % STEPS_BETWEEN_LOOKS_AT_STOP == 0 && stop.load(Ordering::Relaxed) {
            return Err(MarchFault::Stopped);
        }
        for (input, driven) in inputs[first_port..].iter_mut().zip(driven) {
            *input = driven[now];
        }
        convolution.add_past(&mut inputs[first_port..first_store]);
        for (index, earlier) in (first_store..).zip(&mut earlier_states) {
            inputs[index] = (4.0 * outputs[index] - *earlier) / 3.0;
            *earlier = outputs[index];
        }

        for (unloaded, row) in outputs[..first_port].iter_mut().zip(entries.chunks_exact(size)) {
            *unloaded = inner_product(&row[first_port..], &inputs[first_port..]);
        }
        let solved = junctions.advance(&outputs[..first_port], &mut inputs[..first_port]);
        solved.map_err(|fault| MarchFault::AtStep(now, fault))?;
        past_curve = past_curve.or_else(|| junctions.check_curves().err().map(|fault| (now, fault)));

        for (output, row) in outputs.iter_mut().zip(entries.chunks_exact(size)).skip(first_port) {
            *output = inner_product(row, &inputs);
        }
        convolution.push(&outputs[first_port..first_store]);
    }
    Ok(Marched { emfs: convolution.signals, past_curve })
}
