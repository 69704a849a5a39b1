//! Steps through time with the loads on the cable's ports.

use std::ops::Range;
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
    let mut march = March::new(network, admittances, step, steps).ok_or(MarchFault::Singular)?;
    let mut past_curve = None;
    for now in 0..steps {
        if now % STEPS_BETWEEN_LOOKS_AT_STOP == 0 && stop.load(Ordering::Relaxed) {
            return Err(MarchFault::Stopped);
        }
        march.advance(driven.iter().map(|of_port| of_port[now])).map_err(|fault| MarchFault::AtStep(now, fault))?;
        past_curve = past_curve.or_else(|| march.junctions.check_curves().err().map(|fault| (now, fault)));
    }
    Ok(Marched { emfs: march.convolution.signals, past_curve })
}

/// A march through time that its caller advances one step at a time, where [`march`] takes all steps at once.
pub struct March<'a> {
    pub junctions: JunctionSolver<'a>,
    convolution: RunningConvolution,
    /// The matrix of [`LoadNetwork::solve`], row by row. It turns the inputs into the outputs.
    entries: Vec<f64>,
    inputs: Vec<f64>,
    outputs: Vec<f64>,
    /// Where the ports lie among those. The junctions come before them, and each L and C after them.
    ports: Range<usize>,
    /// The state of each L and C one step before that in the outputs.
    earlier_states: Vec<f64>,
}

impl<'a> March<'a> {
    /// For so many `steps` at most; `None` if the equations are singular.
    pub fn new(network: &'a LoadNetwork, admittances: &[Vec<Vec<f64>>], step: f64, steps: usize) -> Option<Self> {
        let matrix = network.solve(|to, from| admittances[to][from][0].into(), Regime::TimeStep(step))?;
        let size = matrix.rows();
        let entries: Vec<f64> = (0..size * size).map(|entry| matrix.get(entry / size, entry % size).re).collect();
        let ports = network.junctions.len()..network.junctions.len() + network.port_count();
        Some(Self {
            junctions: JunctionSolver::in_time(&network.junctions, |row, column| entries[row * size + column], step),
            convolution: RunningConvolution::new(admittances, steps),
            entries,
            inputs: vec![0.0; size],
            outputs: vec![0.0; size],
            earlier_states: vec![0.0; size - ports.end],
            ports,
        })
    }

    /// For each port, its emf at each step so far.
    pub fn emfs(&self) -> &[Vec<f64>] {
        &self.convolution.signals
    }

    /// Takes one step, in which the ports are `driven` with these currents.
    #[inline]
    pub fn advance(&mut self, driven: impl Iterator<Item = f64>) -> Result<(), JunctionFault> {
        let Self { junctions, convolution, entries, inputs, outputs, ports, earlier_states } = self;
        let size = inputs.len();
        for (input, current) in inputs[ports.clone()].iter_mut().zip(driven) {
            *input = current;
        }
        convolution.add_past(&mut inputs[ports.clone()]);
        for (index, earlier) in (ports.end..).zip(earlier_states) {
            inputs[index] = (4.0 * outputs[index] - *earlier) / 3.0;
            *earlier = outputs[index];
        }

        for (unloaded, row) in outputs[..ports.start].iter_mut().zip(entries.chunks_exact(size)) {
            *unloaded = inner_product(&row[ports.start..], &inputs[ports.start..]);
        }
        junctions.advance(&outputs[..ports.start], &mut inputs[..ports.start])?;

        for (output, row) in outputs.iter_mut().zip(entries.chunks_exact(size)).skip(ports.start) {
            *output = inner_product(row, inputs);
        }
        convolution.push(&outputs[ports.clone()]);
        Ok(())
    }
}
