//! How much harsher a chamber test is than a deterministic one \[chapter 6\].

use std::cell::LazyCell;
use std::io;
use std::sync::atomic::AtomicBool;

use super::common::environment::{Ensemble, EnvironmentUse, Stimulus, Test, required_chamber};
use super::common::finding::{ChamberAgainstHall, Finding};
use super::common::job::{Cost, Evaluator, FrequencyJob, Job};
use super::common::layout::{OutputLayout, OwnQuantity, Requests};
use super::common::observer::Observer;
use super::common::sampling::{RandomWaves, Samples, Work};
use super::common::statistics::Exposure;
use crate::cable::{OptionalKey, Solutions, SolverCache};
use crate::data::quoted;
use crate::data::unit::Dimension;
use crate::evaluate::control::RunError;
use crate::evaluate::table::{Column, Role, Table};
use crate::numerics::laws::Uncertainty;
use crate::numerics::sample::quantiles;
use crate::physics::environments::comparison::ConversionFactor;
use crate::physics::{Receiver, Turntable};
use crate::scenario::Problem;
use crate::scenario::model::ValueKind::{self, ChamberField, ChamberHarsher, DeterministicField, Loss, Percentile};
use crate::scenario::model::{Chamber, ComparisonKeys, CoupledQuantity, Reference};

/// The percentiles of the conversion factor that the finding needs. Each row ends in them, in dB.
const SHARES_OF_FINDING: [f64; 3] = [0.05, 0.5, 0.95];
const FAILURE_FIELDS: &[ValueKind] = &[ChamberField, DeterministicField];

pub struct ComparisonJob {
    keys: ComparisonKeys,
    observer: Observer,
    chamber: Chamber,
    /// `None` for the worst case.
    turntable: Option<Turntable>,
    requests: Requests,
}

impl ComparisonJob {
    pub fn new(keys: &ComparisonKeys, cache: &SolverCache) -> Result<Self, Problem> {
        let observer = Observer::new(keys.target.observed(), observed_quantity(keys)?, cache)?;
        let hall = Test::new(&keys.deterministic, &observer.line, keys.places.of("deterministic"))?;
        let turntable = match hall.stimulus {
            Stimulus::Many(Ensemble::Turntable(turntable)) => Some(turntable),
            Stimulus::Many(Ensemble::WorstCase) => None,
            Stimulus::Many(Ensemble::Chamber(_)) | Stimulus::One(_) => {
                let cause = format!("{} is not a deterministic test", quoted(&keys.deterministic.name));
                let hint = "name an environment of the type `turntable` or `worst_case`";
                return Err(Problem::error(hall.key, cause, hint));
            }
        };
        Ok(Self {
            chamber: required_chamber(&keys.chamber, keys.places.of("chamber"))?,
            observer,
            requests: Requests::of(&keys.common),
            turntable,
            keys: keys.clone(),
        })
    }

    /// One row, from the hall test's largest `squares` without the receiver's gain.
    fn row(&self, receiver: &Receiver, squares: &[f64], threshold: Option<f64>) -> Vec<f64> {
        let positions = self.chamber.positions;
        let scatter = match self.keys.reference {
            Reference::Ideal => None,
            Reference::Maximum => Some((Uncertainty::W, positions)),
            Reference::Mean => Some((Uncertainty::THat, positions)),
        };
        let factor = ConversionFactor::new(receiver, squares, scatter);
        let for_finding = SHARES_OF_FINDING.map(|share| factor.quantile(share));
        let supremum = LazyCell::new(|| receiver.supremum_without_gain());
        let threshold = || threshold.expect("the failure fields are offered only with a threshold");
        let mut row = self.requests.row(|request| match request.kind {
            Percentile => match SHARES_OF_FINDING.iter().position(|&share| share == request.share) {
                Some(known) => for_finding[known],
                None => factor.quantile(request.share),
            },
            Loss => quantiles(squares, &[request.share], |square| square / *supremum)[0],
            ChamberHarsher => factor.chamber_harsher(),
            ChamberField => {
                let exposure = Exposure::Chamber { rms: receiver.chamber_rms(), positions };
                exposure.failure_field(threshold() / self.keys.chamber.crest(), request.share)
                    * self.chamber.level_ratio
            }
            _ => {
                let exposure = Exposure::Turntable { gain: receiver.gain, squares };
                exposure.failure_field(threshold() / self.keys.deterministic.crest(), request.share)
            }
        });
        row.extend(for_finding.map(|factor| 10.0 * libm::log10(factor)));
        row
    }
}

/// The `quantity`, or else that of the threshold, or else the current.
fn observed_quantity(keys: &ComparisonKeys) -> Result<CoupledQuantity, Problem> {
    if let Some(quantity) = keys.quantity {
        return Ok(quantity);
    }
    match keys.threshold.as_ref().map(|threshold| threshold.0.dimension) {
        Some(Dimension::Voltage | Dimension::VoltageSquared) => Ok(CoupledQuantity::Voltage),
        Some(Dimension::Power) => Ok(CoupledQuantity::Power),
        Some(Dimension::Number) => Err(Problem::error(
            keys.places.of("threshold"),
            "nothing says what this threshold is",
            "give it a unit, or set `quantity`",
        )),
        _ => Ok(CoupledQuantity::Current),
    }
}

impl Job for ComparisonJob {
    fn layout(&self) -> OutputLayout {
        let quantity = OwnQuantity::ratio("Chamber over hall");
        let mut layout = self.observer.layout("a comparison", &[Percentile, Loss, ChamberHarsher], quantity);
        layout.offer_if(self.keys.threshold.is_some(), FAILURE_FIELDS, " without a `threshold`");
        layout.extra_columns = vec![Column::hidden("", Role::Internal); SHARES_OF_FINDING.len()];
        layout
    }

    fn evaluator(&self) -> Evaluator<'_> {
        Evaluator::PerFrequency(self)
    }

    fn observer(&self) -> Option<&Observer> {
        Some(&self.observer)
    }

    fn optional_keys(&self) -> Vec<OptionalKey> {
        let gives_fields = self.requests.include_any(FAILURE_FIELDS);
        let used = EnvironmentUse { simulation: false, field_strength: gives_fields };
        let mut keys = [used.optional_keys(&self.keys.chamber), used.optional_keys(&self.keys.deterministic)].concat();
        let needs = "`chamber_field_pN` or `deterministic_field_pN` among the `values`";
        keys.extend(OptionalKey::find(&self.keys.places, "threshold", gives_fields, needs));
        keys
    }

    fn sum_up(&self, whole: &Table) -> io::Result<Option<Finding>> {
        // Of spans that differ only by rounding, the first is the widest.
        const ROUNDING_DB: f64 = 1e-9;
        let mut lowest = (f64::MAX, 0);
        let mut highest = (f64::MIN, 0);
        let mut widest_span = [0.0, f64::MIN];
        let mut widest_row = 0;
        whole.scan(|row, _, values| {
            let &[.., low, median, high] = values else { return };
            if median < lowest.0 {
                lowest = (median, row);
            }
            if median > highest.0 {
                highest = (median, row);
            }
            if high - low > widest_span[1] - widest_span[0] + ROUNDING_DB {
                widest_span = [low, high];
                widest_row = row;
            }
        })?;
        let first_value = whole.columns.iter().find_map(|column| column.origin);
        Ok(Some(Finding::ChamberAgainstHall(ChamberAgainstHall {
            lowest_median: lowest.0,
            lowest_at: whole.place_in_words(lowest.1)?,
            highest_median: highest.0,
            highest_at: whole.place_in_words(highest.1)?,
            widest_span,
            widest_at: whole.place_in_words(widest_row)?,
            is_drawn: matches!(first_value, Some(Percentile | ChamberHarsher)),
        })))
    }
}

impl FrequencyJob for ComparisonJob {
    fn check(&self, frequency: f64) -> Result<(), Problem> {
        self.observer.threshold_at(self.keys.threshold.as_ref(), frequency).map(drop)
    }

    fn cost(&self, frequency: f64) -> Cost {
        let solver = self.observer.cost(frequency);
        let scatter = if self.keys.reference == Reference::Ideal { 0.0 } else { 1.2e5 };
        let cost = match self.turntable {
            Some(turntable) => Cost::on_turntable(solver, turntable).plus(10.0 * f64::from(turntable.orientations)),
            None => Cost::of_receiver(solver).plus(8.0 * scatter),
        };
        let needs_supremum = self.turntable.is_none() || self.requests.include_any(&[Loss]);
        let supremum = if needs_supremum { solver.supremum } else { 0.0 };
        cost.plus(solver.all_directions + solver.mean_square + supremum + scatter)
    }

    fn evaluate(&self, at: &Solutions, cells: &[usize], _: &AtomicBool) -> Result<Vec<Work<'_>>, RunError> {
        let threshold = self.observer.threshold_at(self.keys.threshold.as_ref(), at.frequency)?;
        let work = |receiver: Receiver| match self.turntable {
            Some(turntable) => {
                let row = move |receivers: &[Receiver], samples: Samples| {
                    self.row(&receivers[0], &samples.squares(0), threshold)
                };
                Work::sampled(RandomWaves::Turntable(turntable), vec![receiver], row)
            }
            None => Work::Done(self.row(&receiver, &[receiver.supremum_without_gain()], threshold)),
        };
        Ok(self.observer.receivers(at, cells)?.into_iter().map(work).collect())
    }
}
