//! The method of moments (MoM) as a cable's solver: for a straight line with its risers or end pieces, and for routed wires,
//! which have no other.

use std::sync::Arc;

use super::built_line::SolverCache;
use super::bundle::SizeReader;
use super::cost::SolverCost;
use super::geometry::Geometry;
use super::line_kind::{LineKind, OptionalKey, blame_line, blame_line_or_probe, hint, key_name};
use super::netlist::Netlist;
use super::probe::{LumpedSource, Mode, Probe, WireTarget};
use super::seam::{Accuracy, Band, Cable, Solver, Variation};
use super::solution::Solution;
use crate::numerics::complex::Complex;
use crate::physics::receiving::currents::Currents;
use crate::physics::{self, Culprit, Harness, NodeCurrents, Quantity, Receiver, SolvedWires, Termination, Wire};
use crate::scenario::model::{Load, RoutedKeys, RoutedWireKeys};
use crate::scenario::{Caveat, Problem, TextPlace};

/// The cable of a `harness`, with that harness's loads.
pub fn cable(kind: Arc<dyn LineKind>, harness: Harness) -> Cable {
    Cable {
        geometry: Geometry::of_thin_wires(&harness, &kind.wire_names()).into(),
        netlist: Netlist::of_end_loads(&*kind, harness.ends.iter().flatten()),
        solver: Arc::new(MomentSolver { kind: kind.clone(), harness }),
        kind,
    }
}

struct MomentSolver {
    kind: Arc<dyn LineKind>,
    harness: Harness,
}

impl Solver for MomentSolver {
    fn solve<'a>(&'a self, netlist: &'a Netlist, frequency: f64) -> Result<Box<dyn Solution + 'a>, Problem> {
        let solved = self.harness.solve(frequency, netlist.loads().collect());
        let solved = solved.map_err(|error| blame_line(&*self.kind, &error))?;
        Ok(Box::new(MomentSolution { kind: &*self.kind, solved }))
    }

    fn check_frequency(&self, frequency: f64) -> Result<(), Problem> {
        self.harness.check_frequency(frequency).map_err(|error| blame_line(&*self.kind, &error))
    }

    fn check_probe(&self, _: &Netlist, _: f64, probe: &Probe) -> Result<(), Problem> {
        let WireTarget { wires, place, .. } = probe.on_wires()?;
        let checked = wires.iter().try_for_each(|&wire| self.harness.check_probe(wire, probe.quantity, place));
        checked.map_err(|error| blame_line_or_probe(&*self.kind, probe, &error))
    }

    fn warnings(&self, band: Band) -> Vec<Caveat> {
        let warning = |warning: physics::Error| {
            // Each of these grows worse with the wire's thickness.
            let radius = warning.wire.map_or(0.0, |wire| self.harness.wires[wire].shape.outer_radius);
            Caveat::new(self.kind.key_at_fault(&warning), warning.to_string(), hint(warning.culprit), radius)
        };
        self.harness.warnings(band.highest).into_iter().map(warning).collect()
    }

    fn accuracy(&self, frequency: f64) -> Accuracy {
        Accuracy { unknowns: Some(self.harness.unknowns(frequency)), ..Accuracy::default() }
    }

    fn varied(&self, variation: Variation) -> Option<Arc<dyn Solver>> {
        let Variation::Coarser = variation else { return None };
        Some(Arc::new(Self { kind: self.kind.clone(), harness: self.harness.coarser() }))
    }

    fn cost(&self, frequency: f64, probe: &Probe) -> SolverCost {
        SolverCost::of_moments(&self.harness, frequency, probe.is_between_ends())
    }
}

struct MomentSolution<'a> {
    kind: &'a dyn LineKind,
    solved: SolvedWires<'a>,
}

impl MomentSolution<'_> {
    fn node_currents(&self, probe: &Probe) -> Result<NodeCurrents, Problem> {
        let target = probe.on_wires()?;
        let currents = match target.mode {
            Mode::Single => self.solved.probe(target.wires[0], probe.quantity, target.place),
            _ => self.solved.probe_of_sum(target.weighted(probe.quantity), probe.quantity, target.place),
        };
        currents.map_err(|error| blame_line_or_probe(self.kind, probe, &error))
    }
}

impl Solution for MomentSolution<'_> {
    fn currents(&self, probes: &[Probe], radians_per_metre: f64) -> Result<Vec<Currents>, Problem> {
        probes.iter().map(|probe| Ok(self.solved.currents(&self.node_currents(probe)?, radians_per_metre))).collect()
    }

    fn receivers(&self, probes: &[Probe]) -> Result<Vec<Receiver>, Problem> {
        probes.iter().map(|probe| Ok(self.solved.receiver(&self.node_currents(probe)?))).collect()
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

    fn log_determinant(&self) -> Option<f64> {
        Some(self.solved.log_determinant())
    }
}

impl LineKind for RoutedKeys {
    fn wire_names(&self) -> Vec<&str> {
        self.wires.0.iter().map(|(name, _)| name.as_str()).collect()
    }

    fn loads(&self) -> Vec<&Load> {
        self.wires.0.iter().flat_map(|(_, wire)| [&wire.near, &wire.far]).collect()
    }

    fn optional_keys(&self) -> Vec<OptionalKey> {
        let is_needed = self.wires.0.iter().any(|(_, wire)| wire.conductivity.is_none());
        OptionalKey::find(&self.places, "conductivity", is_needed, "a wire that has none of its own")
            .into_iter()
            .collect()
    }

    fn key_at_fault(&self, error: &physics::Error) -> TextPlace {
        let wire = error.wire.and_then(|index| self.wires.0.get(index));
        let in_wire = wire.and_then(|(_, wire)| key_in_wire(wire, error));
        in_wire.or_else(|| self.places.find(key_name(error.culprit)?)).unwrap_or(self.places.whole)
    }

    fn build(self: Arc<Self>, wavelength: Option<f64>, cache: &SolverCache) -> Result<Cable, Problem> {
        let mut wires = Vec::new();
        for (_, keys) in &self.wires.0 {
            let ends = ends(keys)?;
            wires.push((wire(&self, keys, wavelength)?, ends));
        }
        let refinement = self.refine.map_or(1.0, |factor| factor.0);
        let harness = Harness::new(wires).and_then(|harness| harness.refined(refinement));
        let harness = harness.map_err(|error| blame_line(&*self, &error))?;
        Ok(cable(self, harness.sharing(cache.full_wave.clone())))
    }
}

fn ends(keys: &RoutedWireKeys) -> Result<[Termination; 2], Problem> {
    for (key, load) in [("near", &keys.near), ("far", &keys.far)] {
        if load.termination.needs_line_impedance() {
            let cause = "a routed line has no Zc, so a load cannot be `matched` or a multiple of Zc";
            return Err(Problem::error(keys.places.of(key), cause, hint(Culprit::Wires)));
        }
    }
    Ok([keys.near.termination.clone(), keys.far.termination.clone()])
}

fn wire(line: &RoutedKeys, keys: &RoutedWireKeys, wavelength: Option<f64>) -> Result<Wire, Problem> {
    let blame = |error: physics::Error| {
        let place = key_in_wire(keys, &error).unwrap_or(keys.places.whole);
        Problem::error(place, error.to_string(), hint(error.culprit))
    };
    let path = keys.path.iter().map(|point| point.0.map(|coordinate| coordinate.metres(wavelength))).collect();
    let shape = SizeReader { wavelength }.coated(keys.size.radius(wavelength)?, keys.insulation.as_ref())?;
    let wire = Wire::coated(path, shape).map_err(blame)?;
    match keys.conductivity.or(line.conductivity).and_then(|conductivity| conductivity.0) {
        Some(conductivity) => wire.with_conductivity(conductivity).map_err(blame),
        None => Ok(wire),
    }
}

fn key_in_wire(keys: &RoutedWireKeys, error: &physics::Error) -> Option<TextPlace> {
    match (error.point, error.culprit) {
        // The physics counts the points of a path as the scenario lists them.
        (Some(point), _) => Some(keys.path[point].place),
        (None, Culprit::Radius) => keys.size.place(),
        (None, culprit) => keys.places.find(key_name(culprit)?),
    }
}
