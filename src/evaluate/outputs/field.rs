//! The chamber's own field \[chapter 3\].

use std::sync::atomic::AtomicBool;

use super::cost::Cost;
use super::environment::{EnvironmentUse, position_axis, required_chamber};
use super::field_probe::{ObservedField, radians};
use super::job::{ChamberLaw, Evaluator, FrequencyJob, Job};
use super::layout::OutputLayout;
use super::requests::{Request, Requests};
use super::sampling::{RandomWaves, Samples, Work};
use super::statistics::{OF_LAW, OF_SAMPLE, RATIOS, Scaling, of_law, of_sample};
use crate::cable::SolverCost;
use crate::cable::{OptionalKey, Solutions};
use crate::data::unit::Dimension;
use crate::evaluate::control::RunError;
use crate::grid::Axis;
use crate::numerics::laws::Gaussian;
use crate::scenario::model::ValueKind::{self, Sample, SampleX, SampleY, SampleZ};
use crate::scenario::model::{Chamber, FieldKeys};
use crate::scenario::{Problem, Sweep};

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
