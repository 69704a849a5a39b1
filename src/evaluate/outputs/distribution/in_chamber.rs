//! The distribution of the field or of a coupled quantity in a chamber: at one stirrer position, or over all of them.

use std::f64::consts::FRAC_1_SQRT_2;
use std::io;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::curves::{Available, Curves, LawWithSpread, SIMULATED};
use crate::cable::{OptionalKey, Solutions, SolverCost};
use crate::evaluate::control::RunError;
use crate::evaluate::outputs::common::environment::{EnvironmentUse, required_chamber};
use crate::evaluate::outputs::common::finding::Finding;
use crate::evaluate::outputs::common::job::{Cost, Evaluator, FrequencyJob, Job};
use crate::evaluate::outputs::common::layout::{OutputLayout, OwnQuantity};
use crate::evaluate::outputs::common::observer::Observer;
use crate::evaluate::outputs::common::sampling::{RandomWaves, Samples, Work};
use crate::evaluate::outputs::common::statistics::Scaling;
use crate::evaluate::outputs::field::ObservedField;
use crate::evaluate::table::{Role, Table};
use crate::numerics::laws::{Gaussian, Law, Normal, SharedLaw, StirrerStatistic};
use crate::numerics::sample::mean;
use crate::physics::{MonteCarlo, Receiver};
use crate::scenario::model::{Chamber, DistributionKeys, FieldQuantity, NamedEnvironment, OutputUnit, OverPositions};
use crate::scenario::{KeyPlaces, Problem};

const MOST_SIMULATED_POSITIONS: u64 = 4_000_000;
/// How often a test is simulated for the distribution of its mean or of an extreme, unless the scenario says.
const DEFAULT_TRIALS: u64 = 200;

pub enum InChamber {
    Field(ObservedField),
    Coupled(Box<Observer>),
}

pub struct ChamberDistribution {
    observed: InChamber,
    environment: NamedEnvironment,
    chamber: Chamber,
    taken: OverPositions,
    is_relative: bool,
    is_normalized: bool,
    /// The positions of all trials together.
    simulated_positions: u64,
    curves: Curves,
    places: KeyPlaces,
}

/// One cell's receivers, with the rms value of what they read together, and the scaling of that.
struct Reading {
    receivers: Vec<Receiver>,
    rms: f64,
    scaling: Scaling,
}

impl ChamberDistribution {
    pub fn new(keys: &DistributionKeys, observed: InChamber, environment: &NamedEnvironment) -> Result<Self, Problem> {
        let chamber = required_chamber(environment, keys.places.of("environment"))?;
        let taken = keys.of.unwrap_or(OverPositions::Single);
        let is_relative = keys.relative == Some(true);
        let (mut quantity, has_phase) = match &observed {
            InChamber::Field(field) => (field.own_quantity(environment), field.quantity == FieldQuantity::Component),
            InChamber::Coupled(it) => (it.own_quantity().at_crest_of(environment), !it.quantity.is_squared()),
        };
        if is_relative {
            if matches!(keys.common.unit, Some(OutputUnit::Unit(_))) {
                let cause = "a relative distribution has no unit";
                return Err(Problem::error(keys.common.places.of("unit"), cause, "remove `unit` or `relative`"));
            }
            let divisor = if taken == OverPositions::Real { "standard deviation" } else { "expectation" };
            quantity = OwnQuantity::ratio(&format!("{} over its {divisor}", quantity.caption));
        }
        let curves = Curves::new(keys, quantity)?;
        if taken == OverPositions::Real && (!has_phase || curves.is_in_decibels()) {
            let cause = "only a voltage, a current or a field component has a real part, and that has no level in dB";
            return Err(Problem::error(keys.places.of("of"), cause, "change the `quantity` or the `unit`"));
        }
        let default_trials =
            if matches!(taken, OverPositions::Single | OverPositions::Real) { 1 } else { DEFAULT_TRIALS };
        Ok(Self {
            simulated_positions: keys.trials.map_or(default_trials, |trials| trials.0) * u64::from(chamber.positions),
            environment: environment.clone(),
            is_normalized: keys.common.is_normalized(),
            places: keys.places.clone(),
            observed,
            chamber,
            taken,
            is_relative,
            curves,
        })
    }

    fn simulates(&self) -> bool {
        self.chamber.is_simulated() && self.curves.requests.include_any(SIMULATED)
    }

    /// The waves of all trials, if simulated values are asked for.
    fn simulation(&self, frequency: f64) -> Option<MonteCarlo> {
        let waves = self.chamber.simulation(frequency).filter(|_| self.simulates())?;
        Some(MonteCarlo { positions: self.simulated_positions.min(MOST_SIMULATED_POSITIONS) as u32, ..waves })
    }

    fn readings(&self, at: &Solutions, cells: &[usize]) -> Result<Vec<Reading>, Problem> {
        let frequency = at.frequency;
        let observer = match &self.observed {
            InChamber::Coupled(observer) => observer,
            InChamber::Field(field) => {
                let scaling = field.scaling(&self.environment, frequency, self.is_normalized)?;
                let receivers = field.receivers(0.0, field.components() as usize);
                return Ok(vec![Reading { receivers, rms: field.rms_share(), scaling }]);
            }
        };
        let field = observer.level_or_normalizing(self.environment.level(frequency)?, self.is_normalized, frequency)?;
        let reading = |receiver: Receiver| {
            let factor = receiver.gain * self.environment.crest() * field;
            let without_gain = Receiver { gain: 1.0, ..receiver };
            let scaling = Scaling { factor, is_squared: observer.quantity.is_squared() };
            Reading { rms: without_gain.chamber_rms(), receivers: vec![without_gain], scaling }
        };
        Ok(observer.receivers(at, cells)?.into_iter().map(reading).collect())
    }

    /// The law of what is taken of the positions, if that of one position is `single`.
    fn law(&self, single: Gaussian) -> LawWithSpread {
        let positions = self.chamber.positions;
        let law: SharedLaw = match self.taken {
            OverPositions::Single => Arc::new(single),
            OverPositions::Real => Arc::new(Normal),
            OverPositions::Mean => single.over(StirrerStatistic::Mean, positions),
            OverPositions::Max => single.over(StirrerStatistic::Maximum, positions),
            OverPositions::Min => single.over(StirrerStatistic::Minimum, positions),
        };
        LawWithSpread { law, deviation: single.deviation() / f64::from(positions).sqrt() }
    }

    /// What is taken of each trial's positions, as draws from that law.
    fn sample(&self, samples: Samples, single: Gaussian, rms: f64) -> Vec<f64> {
        if self.taken == OverPositions::Real {
            return samples.phasors(0).iter().map(|phasor| phasor.re / rms).collect();
        }
        let to_unit_rms = Scaling { factor: 1.0 / rms, is_squared: single.squared };
        let squares = samples.summed_squares(single.components as usize);
        let values: Vec<f64> = squares.into_iter().map(|square| to_unit_rms.apply_to_square(square)).collect();
        let trials = values.chunks(self.chamber.positions as usize).map(|trial| trial.iter().copied());
        match self.taken {
            OverPositions::Mean => trials.map(mean).collect(),
            OverPositions::Max => trials.map(|trial| trial.fold(0.0, f64::max)).collect(),
            OverPositions::Min => trials.map(|trial| trial.fold(f64::MAX, f64::min)).collect(),
            OverPositions::Single | OverPositions::Real => values,
        }
    }

    fn work(&self, Reading { receivers, rms, scaling }: Reading, frequency: f64) -> Result<Work<'_>, Problem> {
        let single = Gaussian { components: receivers.len() as u32, squared: scaling.is_squared };
        let scale = match self.taken {
            OverPositions::Real if self.is_relative => 1.0 / FRAC_1_SQRT_2,
            _ if self.is_relative => 1.0 / single.mean(),
            _ => scaling.apply_to_square(rms * rms),
        };
        self.curves.check_scale(scale, frequency)?;
        let law = self.law(single);
        let Some(waves) = self.simulation(frequency) else {
            return Ok(Work::Done(self.curves.rows(scale, Some(&law), Vec::new())));
        };
        Ok(Work::sampled(RandomWaves::Chamber(waves), receivers, move |_, samples| {
            self.curves.rows(scale, Some(&law), self.sample(samples, single, rms))
        }))
    }
}

impl Job for ChamberDistribution {
    fn layout(&self) -> OutputLayout {
        let normal_approximation = self.taken == OverPositions::Mean;
        let available = Available { law: true, sample: self.chamber.is_simulated(), normal_approximation };
        self.curves.layout(self.observer().map_or(Vec::new(), Observer::axes), available)
    }

    fn evaluator(&self) -> Evaluator<'_> {
        Evaluator::PerFrequency(self)
    }

    fn observer(&self) -> Option<&Observer> {
        match &self.observed {
            InChamber::Coupled(observer) => Some(observer),
            InChamber::Field(_) => None,
        }
    }

    fn optional_keys(&self) -> Vec<OptionalKey> {
        let used = EnvironmentUse { simulation: self.simulates(), field_strength: !self.is_relative };
        let mut keys = used.optional_keys(&self.environment);
        let needs = "`simulated_pdf` or `simulated_cdf` among the `values`";
        keys.extend(OptionalKey::find(&self.places, "trials", self.simulates(), needs));
        if let InChamber::Field(field) = &self.observed {
            keys.extend(field.component_key(self.simulates()));
        }
        keys
    }

    fn sum_up(&self, whole: &Table) -> io::Result<Option<Finding>> {
        let Some(distance_column) = whole.columns_in(&Role::Detail).next() else { return Ok(None) };
        let mut ks_distance = 0.0;
        let mut ks_p_value = f64::MAX;
        whole.scan(|_, _, values| {
            if values[distance_column + 1] < ks_p_value {
                ks_distance = values[distance_column];
                ks_p_value = values[distance_column + 1];
            }
        })?;
        Ok(Some(Finding::SampleAgainstLaw { samples: whole.grid.rows() / self.curves.points, ks_distance, ks_p_value }))
    }
}

impl FrequencyJob for ChamberDistribution {
    fn check(&self, _: f64) -> Result<(), Problem> {
        if self.simulates() && self.simulated_positions > MOST_SIMULATED_POSITIONS {
            let cause = format!(
                "this simulates {} positions; the limit is {MOST_SIMULATED_POSITIONS}",
                self.simulated_positions
            );
            return Err(Problem::error(self.places.of("trials"), cause, "take fewer `trials`"));
        }
        Ok(())
    }

    fn cost(&self, frequency: f64) -> Cost {
        let (solver, receivers) = match &self.observed {
            InChamber::Coupled(observer) => (observer.cost(frequency), 1),
            InChamber::Field(field) => (SolverCost::OF_FIELD_PROBE, field.components() as usize),
        };
        let cost = match self.simulation(frequency) {
            Some(waves) => Cost::in_chamber(solver, waves, receivers),
            None => Cost::of_receiver(solver),
        };
        cost.plus(
            solver.all_directions
                + solver.mean_square
                + 500.0 * self.curves.points as f64
                + 40.0 * cost.samples_per_cell as f64,
        )
    }

    fn evaluate(&self, at: &Solutions, cells: &[usize], _: &AtomicBool) -> Result<Vec<Work<'_>>, RunError> {
        Ok(self
            .readings(at, cells)?
            .into_iter()
            .map(|reading| self.work(reading, at.frequency))
            .collect::<Result<_, _>>()?)
    }
}
