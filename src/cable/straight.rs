//! The two-wire line and the wire over ground.

use std::sync::Arc;

use super::description::{Description, StraightDescription};
use super::full_wave::FullWaveCable;
use super::hints::{blame_line, blame_line_or_probe, key_name};
use super::placed_load::PlacedLoad;
use super::ports::{EndPorts, scattering};
use super::probe::{LumpedSource, Probe};
use super::seam::{Band, Cable, LineKind, Method, OptionalKey, Ports, Solution, SolverCache, SolverCost, Variation};
use crate::data::notation::{hertz, metres, round_to};
use crate::numerics::chebyshev::terms_for;
use crate::numerics::complex::{Complex, abs};
use crate::numerics::vector::Vector;
use crate::physics::{
    self, Conductor, Culprit, Harness, Line, LineSolution, Model, Place, Quantity, Receiver, Risers, Termination,
    wavenumber,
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

    fn refuse_what_insulation_decides(&self) -> Result<(), Problem> {
        for key in ["velocity_factor", "impedance"] {
            if let Some(place) = self.keys.places.find(key).filter(|_| self.keys.insulation.is_some()) {
                let cause = format!("`{key}` follows from the `insulation`, so it cannot be given too");
                return Err(Problem::error(place, cause, "remove one of the two"));
            }
        }
        Ok(())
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

    fn can_normalize(&self) -> bool {
        true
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

    fn build(self: Arc<Self>, wavelength: Option<f64>, cache: &SolverCache) -> Result<Arc<dyn Cable>, Problem> {
        let blame = |error| blame_line(&*self, &error);
        let conductor = self.conductor(wavelength)?;
        self.refuse_what_insulation_decides()?;
        let line = self.line(conductor, wavelength).map_err(blame)?;
        let model = match self.model() {
            ModelName::Classical => Model::Classical,
            ModelName::FiniteHeight => Model::FiniteHeight,
            ModelName::FullWave => {
                let refinement = self.keys.refine.map_or(1.0, |factor| factor.0);
                let harness =
                    Harness::of_line(&line, &self.ends()).and_then(|it| it.refined(refinement)).map_err(blame)?;
                return Ok(Arc::new(FullWaveCable::new(self, harness, cache)));
            }
        };
        Ok(Arc::new(UniformCable { ends: self.ends(), line, risers: None, model, kind: self }))
    }
}

/// A straight line in line theory.
#[derive(Clone)]
struct UniformCable {
    kind: Arc<StraightLine>,
    line: Line,
    risers: Option<Risers>,
    model: Model,
    ends: [Termination; 2],
}

impl UniformCable {
    fn line_with_risers(&self) -> Line {
        self.risers.map_or(self.line, |risers| self.line.with_risers(risers))
    }

    fn too_high(&self, band: Band) -> Option<Caveat> {
        let height = self.line.height;
        let limit = 1.0 / (wavenumber(1.0) * height);
        (band.highest > limit).then(|| {
            let from = hertz(round_to(limit, 3));
            let cause =
                format!("kh exceeds 1 above {from} for h = {}, where line theory does not hold", metres(height));
            let hint = "line theory is good below about kh = 0.3; use `model: full_wave` beyond";
            Caveat::new(self.kind.across_key, cause, hint, band.highest / limit)
        })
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

impl Cable for UniformCable {
    fn method(&self) -> Method {
        Method::LineTheory { height: self.line.height }
    }

    fn wire_length(&self, _: usize) -> f64 {
        self.line.length
    }

    fn electrical_length(&self, _: usize) -> f64 {
        self.line.length / self.line.velocity_factor
    }

    fn longest_electrical_length(&self) -> f64 {
        self.electrical_length(0)
    }

    fn extent(&self) -> f64 {
        self.line.length
    }

    fn corners(&self) -> Vec<Vector> {
        let Line { length, height, .. } = self.line;
        vec![[height, 0.0, 0.0], [-height, 0.0, 0.0], [height, 0.0, length], [-height, 0.0, length]]
    }

    fn loads(&self) -> Vec<PlacedLoad> {
        PlacedLoad::at_ends(&self.kind.wire_names(), &self.kind.loads(), std::slice::from_ref(&self.ends), |_| {
            self.line.lossless_impedance()
        })
    }

    fn with_loads(&self, loads: Vec<Termination>) -> Arc<dyn Cable> {
        Arc::new(Self { ends: loads.as_chunks().0[0].clone(), ..self.clone() })
    }

    fn has_dielectric_loss(&self) -> bool {
        self.line.loss_tangent > 0.0
    }

    fn check(&self, frequency: f64, probe: &Probe) -> Result<(), Problem> {
        self.solve(frequency)?.receivers(&[*probe]).map(drop)
    }

    fn check_source(&self, source: &LumpedSource) -> Result<(), Problem> {
        let probe = source.as_probe();
        if let Place::Along(position) = probe.on_wires()?.place {
            physics::check_position(position, self.line.length)
                .map_err(|error| blame_line_or_probe(&*self.kind, &probe, &error))?;
        }
        source.check_not_open(&self.ends)
    }

    fn warnings(&self, band: Band) -> Vec<Caveat> {
        self.too_high(band).into_iter().chain(self.too_short()).collect()
    }

    fn describe(&self, frequency: f64) -> Description {
        Description::Straight(Box::new(StraightDescription {
            line: self.line,
            model: self.kind.model(),
            ends: self.ends.clone(),
            impedance: abs(self.line.impedance(frequency)),
            first_resonance: self.line.first_resonance(&self.ends),
        }))
    }

    fn cost(&self, frequency: f64, probe: &Probe) -> SolverCost {
        let line = &self.line_with_risers();
        let kl = wavenumber(frequency) * line.length;
        let has_taper = self.model == Model::FiniteHeight;
        let kh = if has_taper { wavenumber(frequency) * line.height } else { 0.0 };
        let is_between_ends = probe.is_between_ends();
        let stretches = if is_between_ends { 2.0 } else { 1.0 } + if self.risers.is_some() { 2.0 } else { 0.0 };
        let has_fast_kernel = line.is_lossless_in_air() && !is_between_ends;
        let mut cost = SolverCost {
            solve: if line.conductivity.is_some() { 450.0 } else { 100.0 },
            all_directions: 0.0,
            receiver: 150.0,
            wave: 5.0 * stretches + if has_taper { 1.5 } else { 0.0 },
            turntable_wave: if has_fast_kernel { 0.9 } else { 7.0 * stretches },
            mean_square: (32.0 + 1.4 * kl + 6.0 * kh) * if has_taper { 80.0 + 8.0 * kh } else { 20.0 },
            supremum: (4.0 * kl + 8.0 * kh + 40.0) * stretches * if has_taper { 700.0 } else { 250.0 },
            series_terms: Some(terms_for(kl) * if has_taper { 6 } else { 1 }),
        };
        let has_closed_forms = has_fast_kernel && !has_taper;
        if has_closed_forms {
            cost.mean_square = 20.0;
            cost.supremum = 200.0;
        }
        cost
    }

    fn solve(&self, frequency: f64) -> Result<Box<dyn Solution + '_>, Problem> {
        let line = self.line_with_risers();
        let solved = line.solve(frequency, self.model, &self.ends).map_err(|error| blame_line(&*self.kind, &error))?;
        Ok(Box::new(UniformSolution { kind: &self.kind, solved, riser_length: line.riser_length() }))
    }

    fn chamber_rms(&self, frequencies: &[f64], probe: &Probe) -> Result<Option<Vec<f64>>, Problem> {
        if self.risers.is_some() {
            return Ok(None);
        }
        let values =
            self.line.chamber_rms(frequencies, self.model, &self.ends, (probe.quantity, probe.on_wires()?.place));
        values.map(Some).map_err(|error| blame_line_or_probe(&*self.kind, probe, &error))
    }

    fn with_ports(&self, ports: Ports) -> Result<Arc<dyn Cable>, Problem> {
        let mut terminated = self.clone();
        EndPorts::new(ports, &[])?.terminate(std::slice::from_mut(&mut terminated.ends), ports.reference);
        Ok(Arc::new(terminated))
    }

    fn scattering(&self, frequency: f64, ports: Ports) -> Result<Vec<Complex>, Problem> {
        scattering(&*self.with_ports(ports)?.solve(frequency)?, &EndPorts::new(ports, &[])?.sources())
    }

    fn normalizing_response(&self, frequency: f64, quantity: Quantity) -> Option<f64> {
        Some(self.line.normalizing_response(frequency, quantity))
    }

    fn log_determinant(&self, frequency: f64) -> Option<f64> {
        let solved = self.line_with_risers().solve(frequency, self.model, &self.ends).ok()?;
        Some(solved.log_determinant(frequency, &self.ends))
    }

    fn varied(&self, variation: Variation) -> Option<Arc<dyn Cable>> {
        match variation {
            Variation::Risers(risers) => Some(Arc::new(Self { risers: Some(risers), ..self.clone() })),
            Variation::FullWave => {
                let harness = Harness::of_line(&self.line, &self.ends).ok()?;
                Some(Arc::new(FullWaveCable::new(self.kind.clone(), harness, &SolverCache::default())))
            }
            Variation::Coarser => None,
        }
    }
}

struct UniformSolution<'a> {
    kind: &'a StraightLine,
    solved: LineSolution,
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
}
