//! The distribution of a turntable test's largest response over the orientations, which has no law in closed form.

use std::sync::atomic::AtomicBool;

use super::curves::{Available, Curves};
use crate::cable::{OptionalKey, Solutions};
use crate::evaluate::control::RunError;
use crate::evaluate::outputs::common::environment::EnvironmentUse;
use crate::evaluate::outputs::common::job::{Cost, Evaluator, FrequencyJob, Job};
use crate::evaluate::outputs::common::layout::OutputLayout;
use crate::evaluate::outputs::common::observer::Observer;
use crate::evaluate::outputs::common::sampling::{RandomWaves, Work};
use crate::evaluate::outputs::common::statistics::Scaling;
use crate::physics::{Receiver, Turntable};
use crate::scenario::Problem;
use crate::scenario::model::{DistributionKeys, NamedEnvironment};

pub struct TurntableDistribution {
    observer: Observer,
    environment: NamedEnvironment,
    turntable: Turntable,
    is_normalized: bool,
    curves: Curves,
}

impl TurntableDistribution {
    pub fn new(
        keys: &DistributionKeys,
        observer: Observer,
        environment: &NamedEnvironment,
        turntable: Turntable,
    ) -> Result<Self, Problem> {
        let curves = Curves::new(keys, observer.own_quantity().at_crest_of(environment))?;
        Ok(Self {
            observer,
            environment: environment.clone(),
            turntable,
            is_normalized: keys.common.is_normalized(),
            curves,
        })
    }
}

impl Job for TurntableDistribution {
    fn layout(&self) -> OutputLayout {
        self.curves.layout(self.observer.axes(), Available { law: false, sample: true, normal_approximation: false })
    }

    fn evaluator(&self) -> Evaluator<'_> {
        Evaluator::PerFrequency(self)
    }

    fn observer(&self) -> Option<&Observer> {
        Some(&self.observer)
    }

    fn optional_keys(&self) -> Vec<OptionalKey> {
        EnvironmentUse::ALL.optional_keys(&self.environment)
    }
}

impl FrequencyJob for TurntableDistribution {
    fn cost(&self, frequency: f64) -> Cost {
        let sorting = 100.0 * f64::from(self.turntable.orientations);
        Cost::on_turntable(self.observer.cost(frequency), self.turntable)
            .plus(1e3 * self.curves.points as f64 + sorting)
    }

    fn evaluate(&self, at: &Solutions, cells: &[usize], _: &AtomicBool) -> Result<Vec<Work<'_>>, RunError> {
        let frequency = at.frequency;
        let field =
            self.observer.level_or_normalizing(self.environment.level(frequency)?, self.is_normalized, frequency)?;
        let work = |receiver: Receiver| {
            let factor = receiver.gain * self.environment.crest() * field;
            let scaling = Scaling { factor, is_squared: self.observer.quantity.is_squared() };
            let scale = scaling.apply(1.0);
            self.curves.check_scale(scale, frequency)?;
            Ok(Work::sampled(RandomWaves::Turntable(self.turntable), vec![receiver], move |_, samples| {
                let squares = samples.squares(0);
                let sample = squares.iter().map(|&square| scaling.magnitude_or_square(square));
                self.curves.rows(scale, None, sample.collect())
            }))
        };
        self.observer.receivers(at, cells)?.into_iter().map(work).collect()
    }
}
