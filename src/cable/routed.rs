//! Bare wires along paths over the ground, which are always solved in full wave.

use std::sync::Arc;

use super::built_line::SolverCache;
use super::full_wave;
use super::line_kind::{LineKind, OptionalKey, blame_line, hint, key_name};
use super::seam::Cable;
use crate::physics::{self, Culprit, Harness, Termination, Wire};
use crate::scenario::model::{Load, RoutedKeys, RoutedWireKeys};
use crate::scenario::{Problem, TextPlace};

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
        Ok(full_wave::cable(self, harness.sharing(cache.full_wave.clone())))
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
    let wire = Wire::new(path, keys.size.radius(wavelength)?).map_err(blame)?;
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
