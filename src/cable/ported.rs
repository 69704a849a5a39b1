//! A cable with ports in the places of some of its loads. Each port is a resistance with an emf.

use std::f64::consts::TAU;
use std::sync::Arc;

use super::built_line::lowest_solvable;
use super::netlist::{LoadRole, PlacedLoad, ShieldLoop};
use super::probe::{LumpedSource, Probe};
use super::seam::Cable;
use crate::data::notation::engineering;
use crate::numerics::complex::{Complex, abs};
use crate::numerics::matrix::Matrix;
use crate::physics::nonlinear::{JunctionFault, LoadNetwork, Regime};
use crate::physics::receiving::currents::Field;
use crate::physics::{Quantity, Receiver, Termination};
use crate::scenario::Problem;

/// About the impedance of a shield against the ground.
const SHIELD_LOOP_RESISTANCE: f64 = 250.0;

/// A resistor within this factor of its place's reference damps well enough.
const DAMPING_RATIO: f64 = 3.0;

/// Something that is observed.
#[derive(Clone, Copy)]
pub enum Reading<'a> {
    Probe(Probe<'a>),
    /// The voltage across the load with this index, without any source that is in series with it.
    LoadVoltage(usize),
    LoadCurrent(usize),
}

/// What acts on the cable besides its ports: 1 V/m or 1 V.
#[derive(Clone, Copy)]
pub enum Drive<'a> {
    Nothing,
    Field(&'a dyn Field),
    /// A clamp may have an `impedance` of its own, in series with the summed current.
    Lumped {
        source: LumpedSource<'a>,
        impedance: Option<&'a Termination>,
    },
}

/// What stands for a load that stays in frequency, given the reference resistance of its place.
type Conversion = Box<dyn Fn(&Termination, f64) -> Termination + Send + Sync>;

/// The ports are those of the loads, then those of the shield loops, and then the measured parts within the loads.
pub struct PortedCable {
    cable: Arc<Cable>,
    /// All loads as that cable has them.
    loads: Vec<PlacedLoad>,
    /// The indices of those that are ports.
    taken: Vec<usize>,
    shield_loops: Vec<ShieldLoop>,
    measured: Vec<Termination>,
    converted: Conversion,
    pub network: LoadNetwork,
}

/// At one frequency: the currents of the ports and then the readings, for each port's emf and then for the drive.
#[derive(Clone)]
pub struct PortResponses {
    pub ports: usize,
    /// Row by row.
    pub entries: Vec<Complex>,
}

impl PortResponses {
    pub fn get(&self, row: usize, column: usize) -> Complex {
        self.entries[row * (self.ports + 1) + column]
    }

    pub fn reading(&self, index: usize, port: usize) -> Complex {
        self.get(self.ports + index, port)
    }

    /// What the drive gives in each row.
    pub fn driven(&mut self) -> impl Iterator<Item = &mut Complex> {
        self.entries.iter_mut().skip(self.ports).step_by(self.ports + 1)
    }
}

impl PortedCable {
    /// With a port for each nonlinear load.
    pub fn around_junctions(cable: &Cable) -> Self {
        Self::new(
            cable,
            |load| load.termination.is_nonlinear().then_some(load.reference),
            Vec::new(),
            |load, _| load.clone(),
        )
    }

    /// With a port for each load that has a junction or a bias, and the others as they are at DC. Capacitors leak a
    /// little, so a wire between two of them rests at 0 V.
    pub fn at_operating_point(cable: &Cable) -> Self {
        const LEAKING: f64 = 1e13;
        let reference = |load: &PlacedLoad| load.termination.has_device(|_| true).then_some(load.reference);
        Self::new(cable, reference, Vec::new(), |load, zc| load.at_dc(zc, |_| Termination::resistor(LEAKING)))
    }

    /// With a port for each nonlinear load, for a shift of the DC levels. A wire between capacitors keeps its charge.
    /// They are made so small that they block at the lowest frequency that can be solved.
    pub fn for_dc_shift(cable: &Cable) -> Self {
        const MOST_SUSCEPTANCE: f64 = 1e-7;
        let largest = MOST_SUSCEPTANCE / (TAU * nearly_dc(cable));
        let reference = |load: &PlacedLoad| load.termination.is_nonlinear().then_some(load.reference);
        Self::new(cable, reference, Vec::new(), move |load, zc| {
            load.at_dc(zc, |it| Termination::Capacitor(it.min(largest)))
        })
    }

    /// With so many ports that the cable itself rings only briefly, whatever its loads are. The signal has its main
    /// part around `frequency`.
    ///
    /// A shield keeps its bonds, and is damped in series together with its inner wires. A resistance in place of a bond
    /// would put the whole outer voltage on the inner loads, and the little that leaks in would be lost beside that.
    pub fn damped(cable: &Cable, frequency: f64) -> Self {
        let reference = |load: &PlacedLoad| {
            let parts = load.termination.parts();
            let size = load.termination.finite_impedance(frequency).map_or(f64::INFINITY, abs);
            let is_resistive = parts.iter().all(|part| matches!(part, Termination::Impedance(_)));
            let is_near_reference = (load.reference / DAMPING_RATIO..load.reference * DAMPING_RATIO).contains(&size);
            let has_capacitor = parts.iter().any(|part| matches!(part, Termination::Capacitor(_)));
            match load.role {
                _ if load.termination.is_nonlinear() => Some(load.reference),
                LoadRole::Unused => None,
                LoadRole::ShieldBond if size < load.reference => has_capacitor.then_some(size.max(0.01)),
                _ => (!(is_resistive && is_near_reference)).then_some(load.reference),
            }
        };
        Self::new(cable, reference, cable.shield_loops(), |load, _| load.clone())
    }

    /// `reference` gives the resistance of a load's port, if it gets one. What stays in frequency is `converted`.
    fn new(
        cable: &Cable,
        reference: impl Fn(&PlacedLoad) -> Option<f64>,
        shield_loops: Vec<ShieldLoop>,
        converted: impl Fn(&Termination, f64) -> Termination + Send + Sync + 'static,
    ) -> Self {
        let mut loads = cable.loads();
        let mut taken = Vec::new();
        let mut outside = Vec::new();
        for (index, load) in loads.iter_mut().enumerate() {
            if let Some(resistance) = reference(load) {
                taken.push(index);
                outside.push((std::mem::replace(&mut load.termination, Termination::resistor(resistance)), resistance));
            } else {
                load.termination = converted(&load.termination, load.reference);
            }
        }
        outside.extend(shield_loops.iter().map(|_| (Termination::SHORT, SHIELD_LOOP_RESISTANCE)));
        let network = LoadNetwork::new(outside.iter().map(|(load, resistance)| (load, *resistance)));
        Self {
            cable: cable.with_loads(loads.iter().map(|load| load.termination.clone())),
            measured: network.measured.iter().map(|part| converted(part, 0.0)).collect(),
            converted: Box::new(converted),
            loads,
            taken,
            shield_loops,
            network,
        }
    }

    fn probe_of<'a>(&'a self, reading: Reading<'a>) -> Probe<'a> {
        match reading {
            Reading::Probe(probe) => probe,
            Reading::LoadVoltage(load) | Reading::LoadCurrent(load) => self.cable.netlist.source_in(load).as_probe(),
        }
    }

    /// What the probe of a reading must be multiplied by.
    fn factor_of(&self, reading: Reading, frequency: f64) -> Complex {
        let Reading::LoadVoltage(index) = reading else { return Complex::ONE };
        let load = &self.loads[index];
        let in_ohms = load.termination.with_parts(&mut |part| match part {
            Termination::Relative(multiple) => Termination::resistor(multiple * load.reference),
            other => other.clone(),
        });
        // An open load takes no power, so its voltage does not matter.
        in_ohms.finite_impedance(frequency).unwrap_or_default()
    }

    pub fn respond(&self, frequency: f64, readings: &[Reading], drive: Drive) -> Result<PortResponses, Problem> {
        let mut sources: Vec<LumpedSource> =
            self.taken.iter().map(|&load| self.cable.netlist.source_in(load)).collect();
        sources.extend(self.shield_loops.iter().map(ShieldLoop::source));
        let on_cable = sources.len();
        let mut probes = Vec::with_capacity(on_cable + readings.len() + 1);
        probes.extend(sources.iter().map(LumpedSource::as_probe));
        probes.extend(readings.iter().map(|&reading| self.probe_of(reading)));
        if let Drive::Lumped { source, impedance } = drive {
            sources.push(source);
            probes.extend(impedance.map(|_| source.as_probe()));
        }

        let solution = self.cable.solve(frequency)?;
        let mut rows =
            if sources.is_empty() { vec![Vec::new(); probes.len()] } else { solution.transfers(&sources, &probes)? };
        match drive {
            Drive::Nothing => rows.iter_mut().for_each(|row| row.push(Complex::ZERO)),
            Drive::Field(field) => {
                rows.iter_mut().zip(solution.readings(field, frequency, &probes)?).for_each(|(row, it)| row.push(it))
            }
            Drive::Lumped { impedance: Some(impedance), .. } => {
                insert_in_series(
                    &mut rows,
                    on_cable,
                    probes.len() - 1,
                    impedance.finite_impedance(frequency).unwrap_or_default(),
                );
                rows.pop();
            }
            Drive::Lumped { impedance: None, .. } => {}
        }
        for port in self.taken.len()..on_cable {
            insert_in_series(&mut rows, port, port, SHIELD_LOOP_RESISTANCE.into());
            // A port's current flows against its emf.
            rows[port].iter_mut().for_each(|entry| *entry = -*entry);
        }
        for (row, &reading) in rows[on_cable..].iter_mut().zip(readings) {
            let Reading::LoadVoltage(load) = reading else { continue };
            let impedance = self.factor_of(reading, frequency);
            row.iter_mut().for_each(|entry| *entry *= impedance);
            if let Some(port) = self.taken.iter().position(|&taken| taken == load) {
                row[port] += 1.0;
            }
        }
        Ok(self.with_measured_parts(&rows, frequency))
    }

    /// Adds a row and a column for each measured part, which is coupled to no other port.
    fn with_measured_parts(&self, rows: &[Vec<Complex>], frequency: f64) -> PortResponses {
        let ports = self.network.port_count();
        let on_cable = ports - self.measured.len();
        let mut entries = vec![Complex::ZERO; (rows.len() + self.measured.len()) * (ports + 1)];
        for (index, row) in rows.iter().enumerate() {
            let start = (ports + 1) * if index < on_cable { index } else { index + self.measured.len() };
            entries[start..start + on_cable].copy_from_slice(&row[..on_cable]);
            entries[start + ports] = row[on_cable];
        }
        for ((port, reference), part) in self.network.references().enumerate().skip(on_cable).zip(&self.measured) {
            entries[port * (ports + 2)] =
                part.finite_impedance(frequency).map_or(Complex::ZERO, |it| -(it + reference).inv());
        }
        PortResponses { ports, entries }
    }

    /// For a cable whose loads are as at DC. Measured data counts with its lowest frequency.
    /// The `drive` gives nothing at DC, but a clamp's own impedance is in the wires there too.
    pub fn respond_at_dc(&self, readings: &[Reading], drive: Drive) -> Result<PortResponses, Problem> {
        let frequency = nearly_dc(&self.cable);
        self.cable.check_frequency(frequency)?;
        let mut responses = match drive {
            Drive::Lumped { source, impedance: Some(impedance) } => {
                let at_dc = (self.converted)(impedance, 0.0);
                self.respond(frequency, readings, Drive::Lumped { source, impedance: Some(&at_dc) })?
            }
            _ => self.respond(frequency, readings, Drive::Nothing)?,
        };
        responses.driven().for_each(|entry| *entry = Complex::ZERO);
        responses.entries.iter_mut().for_each(|entry| entry.im = 0.0);
        Ok(responses)
    }

    /// What stands in where the cable cannot be solved: each port sees this `multiple` of its reference, and nothing
    /// reaches a reading away from it.
    pub fn respond_as_resistors(&self, readings: &[Reading], multiple: f64) -> PortResponses {
        let ports = self.network.port_count();
        let mut entries = vec![Complex::ZERO; (ports + readings.len()) * (ports + 1)];
        for (port, reference) in self.network.references().enumerate() {
            let current = -1.0 / (reference * (1.0 + multiple));
            entries[port * (ports + 2)] = current.into();
            for (row, &reading) in (ports..).zip(readings) {
                let probe = self.probe_of(reading);
                if self.taken.get(port).is_some_and(|load| self.cable.netlist.loads_at(&probe).contains(load)) {
                    let is_voltage = matches!(reading, Reading::LoadVoltage(_)) || probe.quantity == Quantity::Voltage;
                    entries[row * (ports + 1) + port] =
                        if is_voltage { 1.0 + reference * current } else { current }.into();
                }
            }
        }
        PortResponses { ports, entries }
    }

    /// For each row of [`PortResponses`], a receiver and what it is multiplied by. A measured part receives nothing.
    /// The cable must have no shield loops among its ports.
    pub fn receivers(&self, frequency: f64, readings: &[Reading]) -> Result<Vec<Option<(Receiver, Complex)>>, Problem> {
        let all: Vec<Reading> =
            self.taken.iter().map(|&load| Reading::LoadCurrent(load)).chain(readings.iter().copied()).collect();
        let probes: Vec<Probe> = all.iter().map(|&reading| self.probe_of(reading)).collect();
        let receivers = self.cable.solve(frequency)?.receivers(&probes)?;
        let factors = all.iter().map(|&reading| self.factor_of(reading, frequency));
        let mut rows: Vec<_> = receivers.into_iter().zip(factors).map(Some).collect();
        rows.splice(self.taken.len()..self.taken.len(), self.measured.iter().map(|_| None));
        Ok(rows)
    }

    /// The matrix of [`LoadNetwork::solve`].
    pub fn solve_loads(&self, responses: &PortResponses, regime: Regime) -> Result<Matrix, Problem> {
        self.network.solve(|row, column| responses.get(row, column), regime).ok_or_else(|| self.singular())
    }

    pub fn singular(&self) -> Problem {
        let key = self.loads[self.taken.first().copied().unwrap_or(0)].key;
        let hint = "look for a loop of loads without impedance or a node between opens, or add some loss";
        Problem::error(key, "the line and its loads have no single solution", hint)
    }

    /// `when` is such as "at 12 ns".
    pub fn explain(&self, fault: JunctionFault, when: &str) -> Problem {
        let (JunctionFault::NoConvergence(junction) | JunctionFault::PastCurve { junction, .. }) = fault;
        let load = self.taken[self.network.junctions[junction].load];
        let key = self.loads[load].key;
        let whereabouts = self.cable.netlist.whereabouts(load);
        match fault {
            JunctionFault::NoConvergence(_) => Problem::error(
                key,
                format!("Newton's method does not converge for the load {whereabouts}, {when}"),
                "check the level and the element's values; a real one has some `resistance` and `capacitance`",
            ),
            JunctionFault::PastCurve { end, .. } => Problem::error(
                key,
                format!(
                    "the load {whereabouts} goes past the end of its `curve`, {}, {when}",
                    engineering(end, "V", 4)
                ),
                "a curve is never extrapolated: add rows that reach higher, or lower the level",
            ),
        }
    }
}

/// The lowest frequency that can be solved. If there is none, any will bring out the reason.
fn nearly_dc(cable: &Cable) -> f64 {
    lowest_solvable(|frequency| cable.check_frequency(frequency).is_ok()).unwrap_or(1e6)
}

/// Puts an `impedance` in series with the source of one column, whose current is one row.
fn insert_in_series(rows: &mut [Vec<Complex>], column: usize, row: usize, impedance: Complex) {
    let drops: Vec<Complex> =
        rows[row].iter().map(|current| impedance * current / (1.0 + impedance * rows[row][column])).collect();
    for entries in rows {
        let per_volt = entries[column];
        entries.iter_mut().zip(&drops).for_each(|(entry, drop)| *entry -= per_volt * drop);
    }
}
