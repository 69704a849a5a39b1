//! The two-wire line and the wire over ground, and transmission-line theory as their solver.

use std::sync::Arc;

use super::built_line::SolverCache;
use super::cost::SolverCost;
use super::full_wave;
use super::geometry::Geometry;
use super::line_kind::{LineKind, OptionalKey, blame_line, blame_line_or_probe, key_name};
use super::netlist::Netlist;
use super::probe::{LumpedSource, Probe};
use super::seam::{Accuracy, Band, Cable, Solver, Variation, beyond_line_theory};
use super::solution::Solution;
use crate::data::notation::metres;
use crate::numerics::complex::Complex;
use crate::physics::receiving::currents::Currents;
use crate::physics::{
    self, Conductor, Culprit, Harness, Line, LineSolution, Model, Place, Receiver, Risers, Termination, wavenumber,
};
use crate::scenario::model::{Length, Load, ModelName, StraightKeys, TwoWireKeys, WireOverGroundKeys};
use crate::scenario::{Caveat, Problem, TextPlace};

pub struct StraightLine {
    keys: StraightKeys,
    across: Across,
    across_key: TextPlace,
}

#[derive(Clone, Copy)]
enum Across {
    Spacing(Length),
    Height(Length),
}

impl StraightLine {
    pub fn two_wire(keys: &TwoWireKeys) -> Self {
        let across_key = keys.places.of("spacing");
        Self { keys: keys.straight.clone(), across: Across::Spacing(keys.spacing), across_key }
    }

    pub fn over_ground(keys: &WireOverGroundKeys) -> Self {
        let across_key = keys.places.of("height");
        Self { keys: keys.straight.clone(), across: Across::Height(keys.height), across_key }
    }

    fn model(&self) -> ModelName {
        self.keys.model.unwrap_or(ModelName::Classical)
    }

    fn ends(&self) -> [Termination; 2] {
        [self.keys.near.termination.clone(), self.keys.far.termination.clone()]
    }

    fn velocity_factor(&self) -> f64 {
        self.keys.velocity_factor.map_or(1.0, |fraction| fraction.0)
    }

    fn conductor(&self, wavelength: Option<f64>) -> Result<Conductor, Problem> {
        let keys = &self.keys;
        let Some(impedance) = keys.impedance else {
            return keys.size.radius(wavelength).map(Conductor::Radius);
        };
        keys.size.refuse_beside(keys.places.of("impedance"))?;
        // The key is the Zc of the line as it is, and the physics takes that of the bare line in air.
        // A velocity factor of 0 is refused later.
        let velocity_factor = Some(self.velocity_factor()).filter(|&factor| factor > 0.0).unwrap_or(1.0);
        Ok(Conductor::Impedance(impedance.0 / velocity_factor))
    }

    fn line(&self, conductor: Conductor, wavelength: Option<f64>) -> Result<Line, physics::Error> {
        let keys = &self.keys;
        let length = keys.length.metres(wavelength);
        let mut line = match self.across {
            Across::Spacing(spacing) => Line::two_wire(length, spacing.metres(wavelength), conductor)?,
            Across::Height(height) => Line::over_ground(length, height.metres(wavelength), conductor)?,
        };
        if let Some(conductivity) = keys.conductivity.and_then(|conductivity| conductivity.0) {
            line = line.with_conductivity(conductivity)?;
        }
        let loss_tangent = keys.loss_tangent.map_or(0.0, |fraction| fraction.0);
        match &keys.insulation {
            Some(coat) => line.with_insulation(coat.thickness.metres(wavelength), coat.permittivity.0, loss_tangent),
            None => line.with_dielectric(self.velocity_factor(), loss_tangent),
        }
    }
}

impl LineKind for StraightLine {
    fn wire_names(&self) -> Vec<&str> {
        Vec::new()
    }

    fn loads(&self) -> Vec<&Load> {
        vec![&self.keys.near, &self.keys.far]
    }

    fn is_over_ground(&self) -> bool {
        matches!(self.across, Across::Height(_))
    }

    fn optional_keys(&self) -> Vec<OptionalKey> {
        let is_full_wave = self.model() == ModelName::FullWave;
        OptionalKey::find(&self.keys.places, "refine", is_full_wave, "`model: full_wave`").into_iter().collect()
    }

    fn key_at_fault(&self, error: &physics::Error) -> TextPlace {
        let places = &self.keys.places;
        let key = key_name(error.culprit);
        let found = match error.culprit {
            Culprit::Radius | Culprit::Path => self.keys.size.place().or(places.find("impedance")),
            Culprit::Dielectric => {
                ["insulation", "velocity_factor", "loss_tangent"].iter().find_map(|it| places.find(it))
            }
            Culprit::Thickness | Culprit::Permittivity => {
                self.keys.insulation.as_ref().zip(key).and_then(|(coat, key)| coat.places.find(key))
            }
            _ => key.and_then(|key| places.find(key)),
        };
        found.unwrap_or(places.whole)
    }

    fn build(self: Arc<Self>, wavelength: Option<f64>, cache: &SolverCache) -> Result<Cable, Problem> {
        let blame = |error| blame_line(&*self, &error);
        let conductor = self.conductor(wavelength)?;
        if self.keys.insulation.is_some() {
            let fault = "follows from the `insulation`, so it cannot be given too";
            self.keys.places.refuse(&["velocity_factor", "impedance"], fault, "remove one of the two")?;
        }
        let line = self.line(conductor, wavelength).map_err(blame)?;
        let model = match self.model() {
            ModelName::Classical => Model::Classical,
            ModelName::FiniteHeight => Model::FiniteHeight,
            ModelName::FullWave => {
                let refinement = self.keys.refine.map_or(1.0, |factor| factor.0);
                let harness =
                    Harness::of_line(&line, &self.ends()).and_then(|it| it.refined(refinement)).map_err(blame)?;
                return Ok(full_wave::cable(self, harness.sharing(cache.full_wave.clone())));
            }
        };
        Ok(Cable {
            geometry: Geometry::of_line(line, self.model()).into(),
            netlist: Netlist::of_end_loads(&*self, [&self.keys.near.termination, &self.keys.far.termination]),
            solver: Arc::new(LineSolver { kind: self.clone(), line, risers: None, model }),
            kind: self,
        })
    }
}

#[derive(Clone)]
struct LineSolver {
    kind: Arc<StraightLine>,
    line: Line,
    risers: Option<Risers>,
    model: Model,
}

impl LineSolver {
    fn line_with_risers(&self) -> Line {
        self.risers.map_or(self.line, |risers| self.line.with_risers(risers))
    }

    fn too_short(&self) -> Option<Caveat> {
        let Line { length, height, .. } = self.line;
        (length < height).then(|| {
            let cause = format!(
                "at {} the line is shorter than its height h, so its ends matter more than line theory allows for",
                metres(length)
            );
            Caveat::new(self.kind.keys.places.of("length"), cause, "use `model: full_wave`", height / length)
        })
    }
}

impl Solver for LineSolver {
    fn solve<'a>(&'a self, netlist: &'a Netlist, frequency: f64) -> Result<Box<dyn Solution + 'a>, Problem> {
        let line = self.line_with_risers();
        let ends = netlist.ends_of(0);
        let solved = line.solve(frequency, self.model, ends).map_err(|error| blame_line(&*self.kind, &error))?;
        Ok(Box::new(UniformSolution { kind: &self.kind, solved, ends, frequency, riser_length: line.riser_length() }))
    }

    /// Solving is so quick that the check of each probe does it.
    fn check_frequency(&self, _: f64) -> Result<(), Problem> {
        Ok(())
    }

    fn check_probe(&self, netlist: &Netlist, frequency: f64, probe: &Probe) -> Result<(), Problem> {
        self.solve(netlist, frequency)?.receivers(&[*probe]).map(drop)
    }

    fn warnings(&self, band: Band) -> Vec<Caveat> {
        let hint = "line theory is good below about kh = 0.3; use `model: full_wave` beyond";
        let too_high = beyond_line_theory(self.line.height, band, self.kind.across_key, hint);
        too_high.into_iter().chain(self.too_short()).collect()
    }

    fn accuracy(&self, frequency: f64) -> Accuracy {
        let neglected_kh = Some(wavenumber(frequency) * self.line.height);
        Accuracy { neglected_kh, has_full_wave_model: true, ..Accuracy::default() }
    }

    fn varied(&self, variation: Variation) -> Option<Arc<dyn Solver>> {
        let Variation::Risers(risers) = variation else { return None };
        Some(Arc::new(Self { risers: Some(risers), ..self.clone() }))
    }

    fn cost(&self, frequency: f64, probe: &Probe) -> SolverCost {
        SolverCost::of_line(&self.line_with_risers(), self.model, frequency, probe.is_between_ends())
    }

    fn chamber_rms(&self, netlist: &Netlist, frequencies: &[f64], probe: &Probe) -> Result<Option<Vec<f64>>, Problem> {
        if self.risers.is_some() {
            return Ok(None);
        }
        let values = self.line.chamber_rms(
            frequencies,
            self.model,
            netlist.ends_of(0),
            (probe.quantity, probe.on_wires()?.place),
        );
        values.map(Some).map_err(|error| blame_line_or_probe(&*self.kind, probe, &error))
    }
}

struct UniformSolution<'a> {
    kind: &'a StraightLine,
    solved: LineSolution,
    ends: [&'a Termination; 2],
    frequency: f64,
    /// By so much the solved line's positions lie beyond the cable's.
    riser_length: f64,
}

impl UniformSolution<'_> {
    fn place_of(&self, probe: &Probe) -> Result<Place, Problem> {
        Ok(match probe.on_wires()?.place {
            Place::Along(position) => Place::Along(position + self.riser_length),
            end => end,
        })
    }
}

impl Solution for UniformSolution<'_> {
    fn currents(&self, probes: &[Probe], radians_per_metre: f64) -> Result<Vec<Currents>, Problem> {
        let currents = |probe: &Probe| {
            let currents = self.solved.currents(probe.quantity, self.place_of(probe)?, radians_per_metre);
            currents.map_err(|error| blame_line_or_probe(self.kind, probe, &error))
        };
        probes.iter().map(currents).collect()
    }

    fn receivers(&self, probes: &[Probe]) -> Result<Vec<Receiver>, Problem> {
        let receiver = |probe: &Probe| {
            let receiver = self.solved.receiver(probe.quantity, self.place_of(probe)?);
            receiver.map_err(|error| blame_line_or_probe(self.kind, probe, &error))
        };
        probes.iter().map(receiver).collect()
    }

    fn transfers(&self, sources: &[LumpedSource], probes: &[Probe]) -> Result<Vec<Vec<Complex>>, Problem> {
        let transfer = |source: &LumpedSource, probe: &Probe| {
            let transfer =
                self.solved.transfer(self.place_of(&source.as_probe())?, probe.quantity, self.place_of(probe)?);
            transfer.map_err(|error| blame_line_or_probe(self.kind, probe, &error))
        };
        probes.iter().map(|probe| sources.iter().map(|source| transfer(source, probe)).collect()).collect()
    }

    fn log_determinant(&self) -> Option<f64> {
        Some(self.solved.log_determinant(self.frequency, self.ends))
    }
}
