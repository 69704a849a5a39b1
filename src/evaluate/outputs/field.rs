//! The chamber's own electric or magnetic field \[chapter 3\].

use std::sync::atomic::AtomicBool;

use super::common::environment::{EnvironmentUse, position_axis, required_chamber};
use super::common::job::{ChamberLaw, Cost, Evaluator, FrequencyJob, Job};
use super::common::layout::{OutputLayout, OwnQuantity, Request, Requests};
use super::common::sampling::{RandomWaves, Samples, Work};
use super::common::statistics::{OF_LAW, OF_SAMPLE, RATIOS, Scaling, of_law, of_sample};
use crate::cable::{OptionalKey, Solutions, SolverCost};
use crate::data::unit::Dimension;
use crate::evaluate::control::RunError;
use crate::grid::Axis;
use crate::numerics::laws::Gaussian;
use crate::physics::environments::chamber::FieldProbe;
use crate::physics::{Receiver, WAVE_IMPEDANCE, wavenumber};
use crate::scenario::model::ValueKind::{self, Sample, SampleX, SampleY, SampleZ};
use crate::scenario::model::{
    Chamber, Component, Environment, FieldKeys, FieldKind, FieldProbeKeys, FieldQuantity, Length,
};
use crate::scenario::{KeyPlaces, Problem, Sweep};

pub struct ObservedField {
    pub quantity: FieldQuantity,
    is_magnetic: bool,
    /// The index of the component that the first receiver reads. The others follow in turn.
    first_axis: usize,
    places: KeyPlaces,
}

impl ObservedField {
    pub fn new(keys: &FieldProbeKeys, quantity: FieldQuantity) -> Self {
        let first_axis = match keys.component.unwrap_or(Component::X) {
            Component::X => 0,
            Component::Y => 1,
            Component::Z => 2,
        };
        Self { quantity, is_magnetic: keys.kind == Some(FieldKind::Magnetic), first_axis, places: keys.places.clone() }
    }

    pub fn is_squared(&self) -> bool {
        matches!(self.quantity, FieldQuantity::ComponentSquared | FieldQuantity::TotalSquared)
    }

    pub fn components(&self) -> u32 {
        if matches!(self.quantity, FieldQuantity::Total | FieldQuantity::TotalSquared) { 3 } else { 1 }
    }

    pub fn own_quantity(&self, environment: &Environment) -> OwnQuantity {
        let dimension = match (self.is_magnetic, self.is_squared()) {
            (false, false) => Dimension::ElectricField,
            (false, true) => Dimension::ElectricSquared,
            (true, false) => Dimension::MagneticField,
            (true, true) => Dimension::MagneticSquared,
        };
        let letter = if self.is_magnetic { "H" } else { "E" };
        let power = if self.is_squared() { "²" } else { "" };
        let caption = format!("|{letter}|{power}");
        let normalized_caption = Some(format!("{caption} / {letter}₀{power}"));
        OwnQuantity { dimension, caption, normalized_caption }.at_crest_of(environment)
    }

    /// From what a receiver reads in a chamber of 1 V/m to the quantity, or to that over E₀ or H₀ if it `is_normalized`.
    pub fn scaling(&self, environment: &Environment, frequency: f64, is_normalized: bool) -> Result<Scaling, Problem> {
        let impedance = if self.is_magnetic { WAVE_IMPEDANCE } else { 1.0 };
        let field = if is_normalized { 1.0 } else { environment.level(frequency)? / impedance };
        Ok(Scaling { factor: field * environment.crest(), is_squared: self.is_squared() })
    }

    /// The share of the total field's rms value that the quantity has.
    pub fn rms_share(&self) -> f64 {
        (f64::from(self.components()) / 3.0).sqrt()
    }

    /// So many receivers at `kz` radians from the origin, each for the next component.
    pub fn receivers(&self, kz: f64, count: usize) -> Vec<Receiver> {
        let probe = |turn: usize| FieldProbe { axis: (self.first_axis + turn) % 3, magnetic: self.is_magnetic, kz };
        (0..count).map(|turn| probe(turn).receiver()).collect()
    }

    /// Which of three such receivers reads the component with this index.
    pub fn receiver_of_axis(&self, axis: usize) -> usize {
        (axis + 3 - self.first_axis) % 3
    }

    pub fn component_key(&self, is_simulated: bool) -> Option<OptionalKey> {
        let has_effect = is_simulated && self.components() == 1;
        OptionalKey::find(&self.places, "component", has_effect, "a simulation of a single component")
    }
}

/// k times one of the `distances`, which must leave a phase its digits.
pub fn radians(distances: &Sweep, index: usize, frequency: f64) -> Result<f64, Problem> {
    let radians = wavenumber(frequency) * Length::<true>(distances.quantity(index)).at(frequency);
    if radians.abs() > 1e6 {
        let cause = "this distance is more than the limit of a million radians";
        return Err(Problem::error(distances.node(index).span, cause, "check its unit"));
    }
    Ok(radians)
}

const SAMPLES: &[ValueKind] = &[SampleX, SampleY, SampleZ, Sample];

pub struct FieldJob {
    keys: FieldKeys,
    chamber: Chamber,
    observed: ObservedField,
    requests: Requests,
}

impl FieldJob {
    pub fn new(keys: &FieldKeys) -> Result<Self, Problem> {
        Ok(Self {
            chamber: required_chamber(&keys.environment, keys.places.of("environment"))?,
            observed: ObservedField::new(&keys.probe, keys.quantity),
            requests: Requests::of(&keys.common),
            keys: keys.clone(),
        })
    }

    fn points(&self) -> Option<&Sweep> {
        self.keys.at.as_ref().map(|at| &at.sweep)
    }

    fn receivers_needed(&self) -> usize {
        if self.requests.include_any(&[SampleX, SampleY, SampleZ]) { 3 } else { self.observed.components() as usize }
    }

    fn by_law(&self, scaling: Scaling) -> Vec<f64> {
        let scaling = Scaling { factor: scaling.factor * self.observed.rms_share(), ..scaling };
        self.requests.row(|request| of_law(scaling, self.observed.components(), self.chamber.positions, request))
    }

    fn simulated(&self, scaling: Scaling, samples: Samples) -> Vec<f64> {
        let squares = samples.summed_squares(self.observed.components() as usize);
        // The samples themselves are filled in below.
        let summary = of_sample(scaling, &squares, &self.requests, |_| 0.0);
        if !self.requests.include_any(SAMPLES) {
            return summary;
        }
        let of_axis = |axis: usize| Some(samples.squares(self.observed.receiver_of_axis(axis)).into_owned());
        let squares_of_column = |request: Request| match request.kind {
            Sample => Some(squares.clone()),
            SampleX => of_axis(0),
            SampleY => of_axis(1),
            SampleZ => of_axis(2),
            _ => None,
        };
        let columns: Vec<Option<Vec<f64>>> = self.requests.iter().map(squares_of_column).collect();
        let mut rows = Vec::with_capacity(squares.len() * columns.len());
        for position in 0..squares.len() {
            for (column, &of_all) in columns.iter().zip(&summary) {
                rows.push(column.as_ref().map_or(of_all, |squares| scaling.apply_to_square(squares[position])));
            }
        }
        rows
    }
}

impl Job for FieldJob {
    fn layout(&self) -> OutputLayout {
        let is_simulated = self.chamber.is_simulated();
        let source = if is_simulated { "a simulated field" } else { "the field of a reverberation chamber" };
        let offered = [if is_simulated { OF_SAMPLE } else { OF_LAW }, RATIOS].concat();
        let mut layout = OutputLayout::new(source, &offered, self.observed.own_quantity(&self.keys.environment));
        layout.offer_if(is_simulated, SAMPLES, " without `monte_carlo`");
        if let Some(points @ (Sweep::List(_) | Sweep::Range(..))) = self.points() {
            layout.inner_axes.push(Axis::of("at", points, Dimension::Length));
        }
        if self.requests.include_any(SAMPLES) {
            layout.end_with_axis(position_axis(&self.chamber));
        }
        layout
    }

    fn evaluator(&self) -> Evaluator<'_> {
        Evaluator::PerFrequency(self)
    }

    fn optional_keys(&self) -> Vec<OptionalKey> {
        let is_simulated = self.chamber.is_simulated();
        let needs = "`monte_carlo`, since the laws are the same everywhere";
        let mut keys = EnvironmentUse::ALL.optional_keys(&self.keys.environment);
        keys.extend(OptionalKey::find(&self.keys.places, "at", is_simulated, needs));
        keys.extend(self.observed.component_key(is_simulated));
        keys
    }

    fn chamber_law(&self) -> Option<ChamberLaw> {
        let of_one_position = Gaussian { components: self.observed.components(), squared: self.observed.is_squared() };
        (!self.chamber.is_simulated()).then_some(ChamberLaw { of_one_position, positions: self.chamber.positions })
    }
}

impl FrequencyJob for FieldJob {
    fn check(&self, frequency: f64) -> Result<(), Problem> {
        let Some(points) = self.points() else { return Ok(()) };
        points.telling_indices().into_iter().try_for_each(|index| radians(points, index, frequency).map(drop))
    }

    fn cost(&self, frequency: f64) -> Cost {
        match self.chamber.simulation(frequency) {
            Some(waves) => Cost::in_chamber(SolverCost::OF_FIELD_PROBE, waves, self.receivers_needed()),
            None => Cost::per_cell(2000.0),
        }
    }

    fn evaluate(&self, at: &Solutions, cells: &[usize], _: &AtomicBool) -> Result<Vec<Work<'_>>, RunError> {
        let frequency = at.frequency;
        let scaling = self.observed.scaling(&self.keys.environment, frequency, self.keys.common.is_normalized())?;
        let work = |&cell: &usize| {
            let Some(waves) = self.chamber.simulation(frequency) else { return Ok(Work::Done(self.by_law(scaling))) };
            let kz = self.points().map_or(Ok(0.0), |points| radians(points, cell, frequency))?;
            let receivers = self.observed.receivers(kz, self.receivers_needed());
            Ok(Work::sampled(RandomWaves::Chamber(waves), receivers, move |_, samples| {
                self.simulated(scaling, samples)
            }))
        };
        cells.iter().map(work).collect()
    }
}
