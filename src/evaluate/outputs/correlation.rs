//! The correlation of the chamber's field vector \[3.28\], between two points or two stirrer positions.

use std::sync::atomic::AtomicBool;

use super::common::environment::{EnvironmentUse, required_chamber};
use super::common::job::{Cost, Evaluator, FrequencyJob, Job};
use super::common::layout::{OutputLayout, OwnQuantity, Requests};
use super::common::sampling::{RandomWaves, Samples, Work};
use super::field::radians;
use crate::cable::{OptionalKey, Solutions, SolverCost};
use crate::data::unit::Dimension;
use crate::evaluate::control::RunError;
use crate::grid::Axis;
use crate::numerics::complex::Complex;
use crate::numerics::sinc;
use crate::physics::MonteCarlo;
use crate::physics::environments::chamber::FieldProbe;
use crate::scenario::model::ValueKind::{Simulated, Theory};
use crate::scenario::model::{Chamber, CorrelationKeys, NamedEnvironment};
use crate::scenario::{Problem, Sweep, TextPlace};

pub struct CorrelationJob {
    environment: NamedEnvironment,
    chamber: Chamber,
    over: Over,
    /// The distances or the lags.
    sweep: Sweep,
    lag_key: TextPlace,
    requests: Requests,
}

#[derive(Clone, Copy)]
enum Over {
    Distance,
    Lag,
}

/// What lies between the two readings. One of its parts is 0.
#[derive(Clone, Copy)]
struct Separation {
    radians: f64,
    stirrer_steps: usize,
}

impl CorrelationJob {
    pub fn new(keys: &CorrelationKeys) -> Result<Self, Problem> {
        let chamber = required_chamber(&keys.environment, keys.places.of("environment"))?;
        let lag_key = keys.places.of("lag");
        let (over, sweep) = match (&keys.distance, &keys.lag) {
            (Some(distance), None) => (Over::Distance, distance.sweep.clone()),
            (None, Some(lag)) => (Over::Lag, lag.sweep.clone()),
            _ => {
                let cause = "a correlation needs exactly one of `distance` and `lag`";
                return Err(Problem::error(lag_key, cause, "give one of them"));
            }
        };
        let requests = Requests::of(&keys.common);
        Ok(Self { environment: keys.environment.clone(), chamber, over, sweep, lag_key, requests })
    }

    fn separation(&self, index: usize, frequency: f64) -> Result<Separation, Problem> {
        if let Over::Distance = self.over {
            return Ok(Separation { radians: radians(&self.sweep, index, frequency)?, stirrer_steps: 0 });
        }
        let lag = self.sweep.quantity(index).value.round() as usize;
        if lag >= self.chamber.positions as usize {
            let cause = format!("a lag of {lag} needs more than the chamber's {} positions", self.chamber.positions);
            return Err(Problem::error(self.lag_key, cause, "take smaller lags or more `stirrer_positions`"));
        }
        Ok(Separation { radians: 0.0, stirrer_steps: lag })
    }

    /// The waves, if simulated values are asked for.
    fn simulation(&self, frequency: f64) -> Option<MonteCarlo> {
        self.chamber.simulation(frequency).filter(|_| self.requests.include_any(&[Simulated]))
    }

    /// sin(kr)/(kr) between two points \[3.29\]. Two positions are correlated by the share of waves that they have in common.
    fn theory(&self, separation: Separation, frequency: f64) -> f64 {
        let waves = self.chamber.simulation(frequency);
        let new_at_each_step = waves.map_or(1.0, |waves| f64::from(waves.fresh) / f64::from(waves.waves));
        sinc(separation.radians) * (1.0 - separation.stirrer_steps as f64 * new_at_each_step).max(0.0)
    }
}

/// Re⟨E₁·E₂*⟩/√(⟨|E₁|²⟩⟨|E₂|²⟩) from three probes at each of two points, the second read `lag` positions later.
fn simulated_correlation(samples: Samples, lag: usize) -> f64 {
    let mut product = Complex::ZERO;
    let mut first_square = 0.0;
    let mut second_square = 0.0;
    for axis in 0..3 {
        for (first, second) in samples.phasors(axis).iter().zip(&samples.phasors(3 + axis)[lag..]) {
            product += first * second.conj();
            first_square += first.norm_sqr();
            second_square += second.norm_sqr();
        }
    }
    product.re / (first_square * second_square).sqrt()
}

impl Job for CorrelationJob {
    fn layout(&self) -> OutputLayout {
        let mut layout = OutputLayout::new("a correlation", &[Theory], OwnQuantity::ratio("Correlation"));
        layout.offer_if(self.chamber.is_simulated(), &[Simulated], " without `monte_carlo`");
        if !matches!(self.sweep, Sweep::Single(_)) {
            layout.inner_axes.push(match self.over {
                Over::Distance => Axis::of("distance", &self.sweep, Dimension::Length),
                Over::Lag => Axis::of("lag", &self.sweep, Dimension::Number),
            });
        }
        layout
    }

    fn evaluator(&self) -> Evaluator<'_> {
        Evaluator::PerFrequency(self)
    }

    fn optional_keys(&self) -> Vec<OptionalKey> {
        // Even the theory of a lag depends on the simulation's overlap.
        let simulation = self.requests.include_any(&[Simulated]) || matches!(self.over, Over::Lag);
        EnvironmentUse { simulation, field_strength: false }.optional_keys(&self.environment)
    }
}

impl FrequencyJob for CorrelationJob {
    fn check(&self, frequency: f64) -> Result<(), Problem> {
        self.sweep.telling_indices().into_iter().try_for_each(|index| self.separation(index, frequency).map(drop))
    }

    fn cost(&self, frequency: f64) -> Cost {
        self.simulation(frequency)
            .map_or(Cost::per_cell(200.0), |waves| Cost::in_chamber(SolverCost::OF_FIELD_PROBE, waves, 6))
    }

    fn evaluate(&self, at: &Solutions, cells: &[usize], _: &AtomicBool) -> Result<Vec<Work<'_>>, RunError> {
        let frequency = at.frequency;
        let work = |&cell: &usize| {
            let separation = self.separation(cell, frequency)?;
            let theory = self.theory(separation, frequency);
            let Some(waves) = self.simulation(frequency) else { return Ok(Work::Done(self.requests.row(|_| theory))) };
            let mut receivers = Vec::new();
            for kz in [0.0, separation.radians] {
                receivers.extend((0..3).map(|axis| FieldProbe { axis, magnetic: false, kz }.receiver()));
            }
            Ok(Work::sampled(RandomWaves::Chamber(waves), receivers, move |_, samples| {
                let simulated = simulated_correlation(samples, separation.stirrer_steps);
                self.requests.row(|request| if request.kind == Theory { theory } else { simulated })
            }))
        };
        cells.iter().map(work).collect()
    }
}
