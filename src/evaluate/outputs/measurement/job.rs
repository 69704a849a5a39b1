//! A measurement's rows and findings.

use std::io;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::findings::{Independence, RelativeReadings, axis_finding, electrical_length, warn_of_one_axis};
use crate::cable::{Band, OptionalKey, Solutions, SolverCache};
use crate::data::unit::Dimension;
use crate::evaluate::control::RunError;
use crate::evaluate::outputs::common::environment::{EnvironmentUse, required_chamber};
use crate::evaluate::outputs::common::finding::{Conclusion, Finding};
use crate::evaluate::outputs::common::job::{Cost, Evaluator, FrequencyJob, Job};
use crate::evaluate::outputs::common::layout::{OutputLayout, OwnQuantity, Request, Requests};
use crate::evaluate::outputs::common::observer::{Observer, physical};
use crate::evaluate::outputs::common::sampling::Work;
use crate::evaluate::outputs::common::statistics::{OF_SAMPLE, Scaling, of_law, of_sample};
use crate::evaluate::table::{Column, Role, Table};
use crate::numerics::sample::{mean, quantiles};
use crate::physics::Quantity;
use crate::scenario::model::ValueKind::{self, *};
use crate::scenario::model::{CoupledQuantity, MeasurementKeys, ProbeFigures, Probes};
use crate::scenario::{Caveat, Problem};

const PREDICTED: &[ValueKind] = &[PredictedMean, PredictedStd, PredictedMax, PredictedMeanPercentile];

/// The columns at a row's end that only the findings need: whether the mean lies inside the predicted band, the
/// independent positions, E0 and the uniformity. Stored shards have them too.
const INTERNAL_COLUMNS: usize = 4;

pub struct MeasurementJob {
    keys: MeasurementKeys,
    observer: Option<Observer>,
    independence: Independence,
    requests: Requests,
}

impl MeasurementJob {
    pub fn new(keys: &MeasurementKeys, cache: &SolverCache) -> Result<Self, Problem> {
        check_line_keys(keys)?;
        if keys.probes.is_some() && keys.environment.is_some() {
            let cause = "the field is given twice, by `probes` and by `environment`";
            return Err(Problem::error(keys.places.of("environment"), cause, "remove one of the two"));
        }
        check_quantity(keys)?;
        let independence = Independence::new(keys)?;
        if let Some(environment) = &keys.environment {
            required_chamber(environment, keys.places.of("environment"))?;
        }
        let observer = keys.observed().map(|observed| Observer::new(observed, keys.quantity, cache)).transpose()?;
        if observer.as_ref().is_some_and(|observer| !observer.axes().is_empty()) {
            return Err(Problem::error(keys.places.of("wire"), "a measurement is of one wire", "name that one"));
        }
        Ok(Self { observer, independence, requests: Requests::of(&keys.common), keys: keys.clone() })
    }

    /// The squared magnitudes of the quantity at the frequency with this index.
    fn squares(&self, index: usize) -> Vec<f64> {
        let data = &self.keys.data;
        let square = |&magnitude: &f64| match (physical(self.keys.quantity), data.resistance) {
            (Quantity::Voltage, Some(resistance)) => magnitude * magnitude * resistance,
            (Quantity::Current, Some(resistance)) => magnitude * magnitude / resistance,
            // Powers whose unit is not given have not had their root taken.
            (Quantity::RootPower, _) if data.dimension == Dimension::Number => magnitude,
            _ => magnitude * magnitude,
        };
        data.at(index).iter().map(square).collect()
    }

    fn has_field(&self) -> bool {
        self.keys.probes.is_some() || self.keys.environment.is_some()
    }

    fn predicts(&self) -> bool {
        self.observer.is_some() && self.has_field()
    }

    /// E0 and the uniformities; each is 0 where nothing gives it.
    fn field_figures(&self, frequency: f64) -> Result<ProbeFigures, Problem> {
        match (&self.keys.probes, &self.keys.environment) {
            (Some(probes), _) => probes.at(frequency),
            (None, Some(environment)) => {
                Ok(ProbeFigures { field: environment.level(frequency)?, ..Default::default() })
            }
            (None, None) => Ok(ProbeFigures::default()),
        }
    }

    /// The rms magnitude that the line should have in a chamber of this `field`.
    fn predicted_rms(&self, frequency: f64, field: f64) -> Result<f64, Problem> {
        let Some(observer) = self.observer.as_ref().filter(|_| field > 0.0) else { return Ok(0.0) };
        let crest = self.keys.environment.as_ref().map_or(1.0, |environment| environment.crest());
        Ok(field * crest * observer.receivers(&Solutions::at(frequency), &[0])?[0].chamber_rms())
    }

    fn row(&self, frequency: f64) -> Result<Vec<f64>, Problem> {
        let squares = self.squares(self.keys.data.frequencies.partition_point(|&other| other < frequency));
        let is_squared = self.keys.quantity.is_squared();
        let figures = self.field_figures(frequency)?;
        let expected = Scaling { factor: self.predicted_rms(frequency, figures.field)?, is_squared };
        let predicted = |kind, share| of_law(expected, 1, squares.len() as u32, Request { kind, share });
        let independent = self.independence.independent_positions(&squares);
        let as_read = Scaling { factor: 1.0, is_squared };
        let mut row = of_sample(as_read, &squares, &self.requests, |Request { kind, share }| match kind {
            PredictedMean => predicted(Mean, share),
            PredictedStd => predicted(Std, share),
            PredictedMax => predicted(Max, share),
            PredictedMeanPercentile => predicted(MeanPercentile, share),
            Field => figures.field,
            Uniformity => figures.uniformity,
            UniformityX => figures.axis_uniformities[0],
            UniformityY => figures.axis_uniformities[1],
            UniformityZ => figures.axis_uniformities[2],
            _ => independent,
        });
        let measured_mean = mean(squares.iter().map(|&square| as_read.magnitude_or_square(square)));
        let is_inside_band = self.predicts()
            && (predicted(MeanPercentile, 0.05)..=predicted(MeanPercentile, 0.95)).contains(&measured_mean);
        row.extend([f64::from(is_inside_band), independent, figures.field, figures.uniformity]);
        Ok(row)
    }

    /// How far apart two stirrer positions must be to count as independent in a test of their law.
    fn independent_stride(&self, independent_positions: f64) -> usize {
        let positions = self.keys.data.positions();
        let lag = positions as f64 / independent_positions;
        // At twice the lag of the threshold, little correlation is left.
        if lag > 1.1 { ((2.0 * lag).ceil() as usize).min(positions / 2) } else { 1 }
    }
}

/// A prediction needs a line and a place on it.
fn check_line_keys(keys: &MeasurementKeys) -> Result<(), Problem> {
    if keys.observed().is_some() {
        return Ok(());
    }
    if keys.line.is_some() || keys.at.is_some() {
        let hint = "give both for a prediction, or neither";
        return Err(Problem::error(keys.places.whole, "`line` and `at` go together", hint));
    }
    let hint = "name the `line` for a prediction, or remove this key";
    keys.places.refuse(&["wires", "mode", "between"], "needs a `line`", hint)
}

/// Refuses a `quantity` that the readings do not give. A network analyser's give every one.
fn check_quantity(keys: &MeasurementKeys) -> Result<(), Problem> {
    let wanted = keys.quantity.dimension();
    let read = keys.data.dimension;
    if keys.data.resistance.is_some() || read == Dimension::Number || read == wanted.root().unwrap_or(wanted) {
        return Ok(());
    }
    let readable = [CoupledQuantity::Voltage, CoupledQuantity::Current, CoupledQuantity::Power];
    let fitting = readable.into_iter().find(|quantity| quantity.dimension() == read);
    let cause = format!("each reading is {}, which does not give {}", read.described(), wanted.described());
    let hint = format!("set `quantity: {}`", fitting.map_or("", CoupledQuantity::word));
    Err(Problem::error(keys.places.of("quantity"), cause, hint))
}

fn median(values: &[f64]) -> f64 {
    quantiles(values, &[0.5], |value| value)[0]
}

impl Job for MeasurementJob {
    fn layout(&self) -> OutputLayout {
        let quantity = OwnQuantity {
            dimension: self.keys.quantity.dimension(),
            caption: self.keys.quantity.caption().into(),
            normalized_caption: None,
        };
        let probes = self.keys.probes.as_ref();
        let mut layout =
            OutputLayout::new("this measurement", &[OF_SAMPLE, &[IndependentPositions]].concat(), quantity);
        layout.offer_if(self.predicts(), PREDICTED, " without `line`, `at`, and `probes` or `environment`");
        layout.offer_if(self.has_field(), &[Field], " without `probes` or `environment`");
        layout.offer_if(
            probes.is_some_and(Probes::has_uniformity),
            &[Uniformity],
            " without `probes` at several places",
        );
        layout.offer_if(
            probes.is_some_and(Probes::has_axis_uniformities),
            &[UniformityX, UniformityY, UniformityZ],
            " without `probes` of three components at several places",
        );
        layout.extra_columns = vec![Column::hidden("", Role::Internal); INTERNAL_COLUMNS];
        layout.concludes_each_combination = true;
        layout
    }

    fn evaluator(&self) -> Evaluator<'_> {
        Evaluator::PerFrequency(self)
    }

    fn observer(&self) -> Option<&Observer> {
        self.observer.as_ref()
    }

    fn optional_keys(&self) -> Vec<OptionalKey> {
        let used = EnvironmentUse { simulation: false, field_strength: true };
        let mut keys = self.keys.environment.as_ref().map_or(Vec::new(), |environment| used.optional_keys(environment));
        let needs = "`probes` or `environment` for a prediction, or a `reflection`";
        keys.extend(OptionalKey::find(
            &self.keys.places,
            "line",
            self.has_field() || self.keys.reflection.is_some(),
            needs,
        ));
        keys
    }

    fn conclude_combination(&self, rows: &Table) -> io::Result<Conclusion> {
        let mut internal: [Vec<f64>; INTERNAL_COLUMNS] = Default::default();
        rows.scan(|_, _, values| {
            for (column, &value) in internal.iter_mut().zip(&values[values.len() - INTERNAL_COLUMNS..]) {
                column.push(value);
            }
        })?;
        let [inside_band, independent, fields, uniformities] = internal;
        let independent = median(&independent);
        let frequencies = &self.keys.data.frequencies;

        let mut findings = Vec::new();
        if self.predicts() {
            findings.push(Finding::MeansInsideBand { share: mean(inside_band) });
        }
        findings.push(self.independence.finding(independent));
        if let Some(probes) = &self.keys.probes {
            findings.push(Finding::ProbeField { median: median(&fields) });
            if probes.has_uniformity() {
                let worst = uniformities.iter().copied().fold(0.0, f64::max);
                findings.push(Finding::Uniformity { median: median(&uniformities), worst });
            }
            findings.extend(axis_finding(probes, frequencies));
        }
        let squares = (0..frequencies.len()).map(|index| self.squares(index));
        let readings = RelativeReadings::new(squares, self.independent_stride(independent));
        findings.extend(readings.as_ref().map(RelativeReadings::finding));
        findings.extend(self.keys.reflection.as_ref().map(|it| electrical_length(&it.minima, self.observer.as_ref())));
        Ok(Conclusion {
            findings,
            readings_cdf: readings.map(|readings| readings.cdf_table(&rows.name)),
            scattering: None,
        })
    }
}

impl FrequencyJob for MeasurementJob {
    fn own_frequencies(&self) -> Option<Arc<[f64]>> {
        Some(self.keys.data.frequencies.clone())
    }

    fn check(&self, frequency: f64) -> Result<(), Problem> {
        self.field_figures(frequency).map(drop)
    }

    fn warnings(&self, _: Band) -> Vec<Caveat> {
        warn_of_one_axis(&self.keys).into_iter().collect()
    }

    fn cost(&self, frequency: f64) -> Cost {
        let prediction = self.observer.as_ref().map(|observer| observer.cost(frequency));
        let cost = prediction.map_or(Cost::default(), Cost::of_mean_square);
        cost.plus(30.0 * self.keys.data.positions() as f64)
    }

    fn evaluate(&self, at: &Solutions, _: &[usize], _: &AtomicBool) -> Result<Vec<Work<'_>>, RunError> {
        Ok(vec![Work::Done(self.row(at.frequency)?)])
    }
}
