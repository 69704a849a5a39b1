//! Wires that are solved by the method of moments: a routed line, or a straight one with its risers or end pieces.

use std::sync::Arc;

use super::description::{Description, RoutedDescription, StraightDescription};
use super::hints::{blame_line, blame_line_or_probe, hint};
use super::placed_load::PlacedLoad;
use super::ports::{EndPorts, scattering};
use super::probe::{LumpedSource, Mode, Probe, WireTarget};
use super::seam::{Band, Cable, DeckRequest, LineKind, Method, Ports, Solution, SolverCache, SolverCost, Variation};
use crate::data::quoted;
use crate::numerics::complex::{Complex, abs};
use crate::numerics::vector::{Vector, length, minus};
use crate::physics::in_field_axes;
use crate::physics::{self, Harness, HarnessSolution, Place, Quantity, Receiver, Termination, wavenumber};
use crate::scenario::model::ModelName;
use crate::scenario::{Caveat, Problem, TextPlace};

/// A clamp holds the wires that pass within so many metres of the one that it is placed on.
const CLAMP_APERTURE: f64 = 0.04;

pub struct FullWaveCable {
    kind: Arc<dyn LineKind>,
    harness: Harness,
}

impl FullWaveCable {
    pub fn new(kind: Arc<dyn LineKind>, harness: Harness, cache: &SolverCache) -> Self {
        Self { kind, harness: harness.sharing(cache.full_wave.clone()) }
    }

    fn check_probe(&self, probe: &Probe) -> Result<(), Problem> {
        let WireTarget { wires, place, .. } = probe.on_wires()?;
        let checked = wires.iter().try_for_each(|&wire| self.harness.check_probe(wire, probe.quantity, place));
        checked.map_err(|error| blame_line_or_probe(&*self.kind, probe, &error))
    }
}

impl Cable for FullWaveCable {
    fn method(&self) -> Method {
        Method::FullWave
    }

    fn wire_length(&self, wire: usize) -> f64 {
        self.harness.wires[wire].length()
    }

    fn electrical_length(&self, wire: usize) -> f64 {
        self.wire_length(wire)
    }

    fn longest_electrical_length(&self) -> f64 {
        self.harness.wires.iter().map(|wire| wire.length()).fold(0.0, f64::max)
    }

    fn extent(&self) -> f64 {
        self.harness.box_size().diagonal
    }

    fn corners(&self) -> Vec<Vector> {
        let points = self.harness.wires.iter().flat_map(|wire| &wire.path);
        points.copied().map(in_field_axes).flat_map(|[x, y, z]| [[x, y, z], [-x, y, z]]).collect()
    }

    fn loads(&self) -> Vec<PlacedLoad> {
        PlacedLoad::at_ends(&self.kind.wire_names(), &self.kind.loads(), &self.harness.ends, |wire| {
            self.harness.typical_impedance(wire)
        })
    }

    fn with_loads(&self, loads: Vec<Termination>) -> Arc<dyn Cable> {
        let mut harness = self.harness.clone();
        harness.ends = loads.as_chunks().0.into();
        Arc::new(Self { kind: self.kind.clone(), harness })
    }

    fn check_frequency(&self, frequency: f64) -> Result<(), Problem> {
        self.harness.check_frequency(frequency).map_err(|error| blame_line(&*self.kind, &error))
    }

    fn check(&self, _: f64, probe: &Probe) -> Result<(), Problem> {
        self.check_probe(probe)
    }

    fn check_source(&self, source: &LumpedSource) -> Result<(), Problem> {
        let probe = source.as_probe();
        for &wire in probe.on_wires()?.wires {
            source.check_not_open(&self.harness.ends[wire])?;
        }
        self.check_probe(&probe)
    }

    /// A position is measured along each wire, so the wires in one clamp must have come the same way.
    fn wires_beside(&self, wire: usize, place: Place, key: TextPlace) -> Result<Vec<usize>, Problem> {
        let wires = &self.harness.wires;
        let Place::Along(position) = place else { return Ok(vec![wire]) };
        let Some(centre) = wires[wire].point_at(position) else { return Ok(vec![wire]) };
        let mut beside = Vec::new();
        for (index, other) in wires.iter().enumerate() {
            if other.point_at(position).is_some_and(|point| length(minus(point, centre)) <= CLAMP_APERTURE) {
                beside.push(index);
            } else if other.distance_to(centre) <= CLAMP_APERTURE {
                let name = quoted(self.kind.wire_names()[index]);
                let cause =
                    format!("{name} passes through the clamp too, but at another distance from its own near end");
                return Err(Problem::error(key, cause, "let the wires begin together, or describe them as a `bundle`"));
            }
        }
        Ok(beside)
    }

    fn warnings(&self, band: Band) -> Vec<Caveat> {
        let warning = |warning: physics::Error| {
            // Each of these grows worse with the wire's thickness.
            let radius = warning.wire.map_or(0.0, |wire| self.harness.wires[wire].radius);
            Caveat::new(self.kind.key_at_fault(&warning), warning.to_string(), hint(warning.culprit), radius)
        };
        self.harness.warnings(band.highest).into_iter().map(warning).collect()
    }

    fn describe(&self, frequency: f64) -> Description {
        let harness = &self.harness;
        if let Some(line) = harness.line {
            let with_risers = line.lengthened(2.0 * line.height);
            return Description::Straight(Box::new(StraightDescription {
                line,
                model: ModelName::FullWave,
                ends: harness.ends[0].clone(),
                impedance: abs(line.impedance(frequency)),
                first_resonance: with_risers.first_resonance(&harness.ends[0]),
            }));
        }
        let mut wires = Vec::new();
        for ((wire, ends), name) in harness.wires.iter().zip(&harness.ends).zip(self.kind.wire_names()) {
            wires.push(RoutedDescription {
                name: name.to_owned(),
                path: wire.path.clone(),
                length: wire.length(),
                radius: wire.radius,
                ends: ends.clone(),
            });
        }
        Description::Routed(wires)
    }

    fn cost(&self, frequency: f64, probe: &Probe) -> SolverCost {
        let unknowns = self.harness.unknowns(frequency) as f64;
        let size = self.harness.box_size();
        let diagonal = wavenumber(frequency) * size.diagonal;
        let across = wavenumber(frequency) * size.across;
        let wave = 60.0 + 1.2 * unknowns;
        let substitution = if probe.is_between_ends() { 5.0 * unknowns * unknowns } else { 0.0 };
        SolverCost {
            solve: unknowns * unknowns * (35.0 + 0.08 * unknowns),
            all_directions: 0.0,
            receiver: 2000.0 + 30.0 * unknowns + substitution,
            wave,
            turntable_wave: wave,
            mean_square: (2.0 * diagonal + 32.0) * (across / 2.0 + 8.0) * wave,
            supremum: ((3.0 * diagonal + 16.0) * (3.0 * across + 16.0) + 1000.0) * wave,
            series_terms: None,
        }
    }

    fn solve(&self, frequency: f64) -> Result<Box<dyn Solution + '_>, Problem> {
        let solved = self.harness.solve(frequency).map_err(|error| blame_line(&*self.kind, &error))?;
        Ok(Box::new(FullWaveSolution { kind: &*self.kind, solved }))
    }

    fn with_ports(&self, ports: Ports) -> Result<Arc<dyn Cable>, Problem> {
        let mut harness = self.harness.clone();
        EndPorts::new(ports, &self.kind.wire_names())?.terminate(&mut harness.ends, ports.reference);
        Ok(Arc::new(Self { kind: self.kind.clone(), harness }))
    }

    fn scattering(&self, frequency: f64, ports: Ports) -> Result<Vec<Complex>, Problem> {
        let ends = EndPorts::new(ports, &self.kind.wire_names())?;
        scattering(&*self.with_ports(ports)?.solve(frequency)?, &ends.sources())
    }

    fn log_determinant(&self, frequency: f64) -> Option<f64> {
        Some(self.harness.solve(frequency).ok()?.log_determinant())
    }

    fn normalizing_response(&self, frequency: f64, quantity: Quantity) -> Option<f64> {
        self.harness.line.map(|line| line.normalizing_response(frequency, quantity))
    }

    fn unknowns(&self, frequency: f64) -> usize {
        self.harness.unknowns(frequency)
    }

    fn varied(&self, variation: Variation) -> Option<Arc<dyn Cable>> {
        let Variation::Coarser = variation else { return None };
        Some(Arc::new(Self { kind: self.kind.clone(), harness: self.harness.coarser() }))
    }

    fn nec_deck(&self, request: &DeckRequest) -> Option<String> {
        let DeckRequest { frequencies, wave, probe, remarks } = request;
        let target = probe.on_wires().ok().filter(|target| target.mode == Mode::Single)?;
        self.harness.nec_deck(frequencies, wave, target.wires[0], target.place, remarks).ok()
    }
}

struct FullWaveSolution<'a> {
    kind: &'a dyn LineKind,
    solved: HarnessSolution<'a>,
}

impl Solution for FullWaveSolution<'_> {
    fn receivers(&self, probes: &[Probe]) -> Result<Vec<Receiver>, Problem> {
        let receiver = |probe: &Probe| {
            let target = probe.on_wires()?;
            let receiver = match target.mode {
                Mode::Single => self.solved.receiver(target.wires[0], probe.quantity, target.place),
                _ => self.solved.receiver_of_sum(target.weighted(probe.quantity), probe.quantity, target.place),
            };
            receiver.map_err(|error| blame_line_or_probe(self.kind, probe, &error))
        };
        probes.iter().map(receiver).collect()
    }

    fn transfers(&self, sources: &[LumpedSource], probes: &[Probe]) -> Result<Vec<Vec<Complex>>, Problem> {
        // Each source is one emf in each of its wires.
        let mut emfs = Vec::new();
        let mut shares = Vec::new();
        for (number, source) in sources.iter().enumerate() {
            let target = source.as_probe().on_wires()?;
            for (wire, weight) in target.weighted(Quantity::Current) {
                emfs.push((wire, target.place));
                shares.push((number, weight));
            }
        }
        let of_probe = |probe: &Probe| {
            let target = probe.on_wires()?;
            let mut sums = vec![Complex::ZERO; sources.len()];
            for (wire, weight) in target.weighted(probe.quantity) {
                let transfers = self.solved.transfers(&emfs, wire, probe.quantity, target.place);
                let transfers = transfers.map_err(|error| blame_line_or_probe(self.kind, probe, &error))?;
                for (transfer, &(source, share)) in transfers.iter().zip(&shares) {
                    sums[source] += transfer * weight * share;
                }
            }
            Ok(sums)
        };
        probes.iter().map(of_probe).collect()
    }
}
