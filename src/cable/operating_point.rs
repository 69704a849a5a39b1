//! The DC voltages and currents of a cable with a bias, before any wave arrives.

use std::sync::Arc;

use super::ported::{Drive, PortedCable, Reading};
use super::seam::Cable;
use crate::physics::Termination;
use crate::physics::device::Device;
use crate::physics::nonlinear::{JunctionSolver, Regime};
use crate::scenario::Problem;

/// More amperes than this from a bias mean that nothing limits its current.
const SHORTED_BIAS: f64 = 1e5;

struct OperatingPoint {
    junction_voltages: Vec<f64>,
    readings: Vec<f64>,
}

/// The cable with each junction at its DC voltage.
pub fn at_operating_point(cable: &Cable) -> Result<Arc<Cable>, Problem> {
    Ok(with_junctions_at(cable, solve(cable, &[], Drive::Nothing)?.junction_voltages.into_iter()))
}

/// A line's cable with its junctions where they rest once the `drive` is in place. Only a clamp's own impedance moves
/// them, since a bias must drive its current through that.
pub fn at_rest_under(cable: &Arc<Cable>, drive: Drive) -> Result<Arc<Cable>, Problem> {
    let has_junctions = || cable.netlist.loads().any(Termination::is_nonlinear);
    if !(matches!(drive, Drive::Lumped { impedance: Some(_), .. }) && is_biased(cable) && has_junctions()) {
        return Ok(cable.clone());
    }
    let unbiased = with_junctions_at(cable, std::iter::repeat(0.0));
    Ok(with_junctions_at(&unbiased, solve(&unbiased, &[], drive)?.junction_voltages.into_iter()))
}

pub fn readings_at_rest(cable: &Cable, readings: &[Reading], drive: Drive) -> Result<Vec<f64>, Problem> {
    if !is_biased(cable) {
        return Ok(vec![0.0; readings.len()]);
    }
    Ok(solve(&with_junctions_at(cable, std::iter::repeat(0.0)), readings, drive)?.readings)
}

fn is_biased(cable: &Cable) -> bool {
    cable.netlist.loads().any(|load| load.has_device(Device::is_source))
}

fn with_junctions_at(cable: &Cable, mut voltages: impl Iterator<Item = f64>) -> Arc<Cable> {
    let mut at_next_voltage = |part: &Termination| {
        let mut part = part.clone();
        if let Termination::Device(device) = &mut part
            && !device.is_bias()
        {
            device.rest = voltages.next().expect("there is a voltage for each junction");
        }
        part
    };
    cable.with_loads(cable.netlist.loads().map(|load| load.with_parts(&mut at_next_voltage)))
}

/// The cable's junctions must be at 0 V.
fn solve(cable: &Cable, readings: &[Reading], drive: Drive) -> Result<OperatingPoint, Problem> {
    let ported = PortedCable::at_operating_point(cable);
    let responses = ported.respond_at_dc(readings, drive)?;
    let network = &ported.network;
    let matrix = ported.solve_loads(&responses, Regime::DirectCurrent)?;
    let junctions = network.junctions.len();
    let first_bias = junctions + network.port_count();
    let mut inputs: Vec<f64> = std::iter::repeat_n(0.0, first_bias).chain(network.biases()).collect();
    let output = |row: usize, inputs: &[f64]| -> f64 {
        inputs.iter().enumerate().map(|(column, input)| matrix.get(row, column).re * input).sum()
    };

    let unloaded: Vec<f64> = (0..junctions).map(|row| output(row, &inputs)).collect();
    let mut solver = JunctionSolver::at_dc(&network.junctions, |row, column| matrix.get(row, column).re);
    let solved = solver.settle(&unloaded, &mut inputs[..junctions]).and_then(|()| solver.check_curves());
    if (first_bias..inputs.len()).any(|row| output(row, &inputs).abs() > SHORTED_BIAS) {
        let biased = cable.loads().into_iter().find(|load| load.termination.has_device(Device::is_bias));
        let hint = "a wire, an inductor and a conducting diode are shorts at DC: put the supply's resistance in `series` with it";
        let cause = "a `bias` is short-circuited";
        return Err(Problem::error(biased.map(|load| load.key).unwrap_or_default(), cause, hint));
    }
    solved.map_err(|fault| ported.explain(fault, "at the DC operating point"))?;

    let emfs: Vec<f64> = (junctions..first_bias).map(|row| output(row, &inputs)).collect();
    let reading =
        |index: usize| emfs.iter().enumerate().map(|(port, emf)| responses.reading(index, port).re * emf).sum();
    Ok(OperatingPoint {
        junction_voltages: solver.voltages().collect(),
        readings: (0..readings.len()).map(reading).collect(),
    })
}
