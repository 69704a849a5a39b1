//! The evaluation of readings by frequency and stirrer position \[section 5.6\].

mod electrical_length;
mod independence;
mod rayleigh;
mod uniformity;

use super::super::job::{Cell, Cost, Frequencies, Job, Outline, Work};
use super::super::outcome::Conclusion;
use super::super::statistics::{OF_SAMPLE, Size, of_law, of_sample};
use super::super::target::Observer;
use super::super::{Column, Finding, Role, Table};
use crate::data::notation::{engineering, short};
use crate::data::unit::Dimension;
use crate::numerics::sample::{mean, quantiles};
use crate::physics::Quantity;
use crate::scenario::model::ValueKind::{self, *};
use crate::scenario::model::{
    CoupledQuantity, Environment, Measurement, Named, PresentationKeys, ProbeFigures, Probes,
};
use crate::scenario::{Caveat, Problem};

const PREDICTED: &[ValueKind] = &[PredictedMean, PredictedStd, PredictedMax, PredictedMeanPercentile];

/// The columns at a row's end that only [`Job::conclude`] reads: whether the mean lies inside the predicted band, the
/// independent positions, E0 and the uniformity. Stored shards have them too.
const INTERNAL_COLUMNS: usize = 4;

fn median(values: &[f64]) -> f64 {
    quantiles(values, &[0.5], |value| value)[0]
}

impl Measurement {
    /// The squared magnitudes of the quantity at the frequency with this index.
    fn squares(&self, index: usize) -> Vec<f64> {
        let square = |&magnitude: &f64| match (self.quantity.physical(), self.data.resistance) {
            (Quantity::Voltage, Some(resistance)) => magnitude * magnitude * resistance,
            (Quantity::Current, Some(resistance)) => magnitude * magnitude / resistance,
            (Quantity::RootPower, _) if self.data.dimension == Dimension::Number => magnitude,
            _ => magnitude * magnitude,
        };
        self.data.at(index).iter().map(square).collect()
    }

    fn field(&self, frequency: f64) -> Result<Option<f64>, Problem> {
        let of_probes = self.probes.as_ref().map(|probes| probes.at(frequency).map(|figures| figures.field));
        of_probes.or_else(|| Some(self.environment.as_ref()?.field(frequency))).transpose()
    }

    fn predicts(&self) -> bool {
        self.line.is_some() && (self.probes.is_some() || self.environment.is_some())
    }
}

impl Job for Measurement {
    fn common(&self) -> &PresentationKeys {
        &self.common
    }

    fn observer(&self) -> Option<Observer<'_>> {
        Some(Observer::single(
            self.line.as_ref()?,
            self.at.as_ref()?,
            self.wire.as_ref(),
            self.quantity,
            self.places.whole,
        ))
    }

    fn environments(&self) -> Vec<&Named<Environment>> {
        self.environment.iter().collect()
    }

    fn outline(&self) -> Result<Outline, Problem> {
        let refuse = |key: &str, cause: &str, hint: &str| Err(Problem::error(self.places.of(key), cause, hint));
        let (own, given) = (self.quantity.dimension(), self.data.dimension);
        if self.line.is_some() != self.at.is_some() {
            return refuse("", "`line` and `at` go together", "give both for a prediction, or neither");
        } else if self.probes.is_some() && self.environment.is_some() {
            return refuse(
                "environment",
                "the field is given twice, by `probes` and by `environment`",
                "remove one of the two",
            );
        } else if self.data.resistance.is_none() && given != Dimension::Number && given != own.root().unwrap_or(own) {
            let fitting = [CoupledQuantity::Voltage, CoupledQuantity::Current, CoupledQuantity::Power]
                .into_iter()
                .find(|quantity| quantity.dimension() == given);
            let cause = format!("each reading is {}, which does not give {}", given.described(), own.described());
            return refuse(
                "quantity",
                &cause,
                &format!("set `quantity: {}`", fitting.map_or("", CoupledQuantity::word)),
            );
        }
        self.check_threshold()?;
        self.environment
            .iter()
            .try_for_each(|environment| super::chamber(environment, self.places.of("environment")).map(drop))?;
        let whereabouts = self.observer().map_or(String::new(), |observer| format!(" {}", observer.whereabouts()));
        let subject = format!(
            "{}{whereabouts}, from readings at {} stirrer positions",
            self.quantity.caption(),
            self.data.positions()
        );
        let mut outline = Outline::new(
            subject,
            "this measurement",
            &[OF_SAMPLE, &[IndependentPositions]].concat(),
            own,
            self.quantity.caption(),
        );
        outline.offer_if(self.predicts(), PREDICTED, " without `line`, `at`, and `probes` or `environment`");
        outline.offer_if(
            self.probes.is_some() || self.environment.is_some(),
            &[Field],
            " without `probes` or `environment`",
        );
        outline.offer_if(
            self.probes.as_ref().is_some_and(Probes::give_uniformity),
            &[Uniformity],
            " without `probes` at several places",
        );
        outline.offer_if(
            self.probes.as_ref().is_some_and(Probes::give_axis_uniformities),
            &[UniformityX, UniformityY, UniformityZ],
            " without `probes` of three components at several places",
        );
        outline.extra = vec![Column::hidden("", Role::Internal); INTERNAL_COLUMNS];
        Ok(Outline { frequencies: Frequencies::Own(self.data.frequencies.clone()), ..outline })
    }

    fn verify(&self, frequency: f64) -> Result<(), Problem> {
        self.field(frequency).map(drop)
    }

    fn doubts(&self, _highest: f64) -> Option<Caveat> {
        uniformity::warn_of_one_axis(self)
    }

    fn cost(&self, frequency: f64) -> Cost {
        let prediction = self.observer().map(|observer| observer.effort(frequency));
        Cost::of(
            prediction.map_or(0.0, |effort| effort.build + effort.mean_square) + 30.0 * self.data.positions() as f64,
        )
    }

    fn evaluate(&self, cell: Cell) -> Result<Work<'_>, Problem> {
        let squares = self.squares(cell.frequency_index);
        let squared = self.quantity.is_squared();
        let field = self.field(cell.frequency)?.unwrap_or(0.0);
        let rms = self.observer().map_or(Ok(0.0), |observer| {
            observer.receiver(cell.frequency, 0, false).map(|(receiver, _)| receiver.chamber_rms())
        })?;
        let crest = self.environment.as_ref().map_or(1.0, |environment| environment.crest());
        let expected = Size { factor: if field > 0.0 { field * crest * rms } else { 0.0 }, squared };
        let predicted = |statistic, share| of_law(expected, 1, squares.len() as u32, (statistic, share));
        let ProbeFigures { uniformity, axis_uniformities, .. } =
            self.probes.as_ref().map_or(Ok(ProbeFigures::default()), |probes| probes.at(cell.frequency))?;
        let independent = self.independent_positions(&squares);
        let other = |statistic, share| match statistic {
            PredictedMean => predicted(Mean, share),
            PredictedStd => predicted(Std, share),
            PredictedMax => predicted(Max, share),
            PredictedMeanPercentile => predicted(MeanPercentile, share),
            Field => field,
            Uniformity => uniformity,
            UniformityX => axis_uniformities[0],
            UniformityY => axis_uniformities[1],
            UniformityZ => axis_uniformities[2],
            _ => independent,
        };
        let size = Size { factor: 1.0, squared };
        let measured = mean(squares.iter().map(|&square| size.shape(square)));
        let inside =
            self.predicts() && (predicted(MeanPercentile, 0.05)..=predicted(MeanPercentile, 0.95)).contains(&measured);
        let mut row = of_sample(size, &squares, self.values(), other);
        row.extend([f64::from(inside), independent, field, uniformity]);
        Ok(Work::Done(row))
    }

    fn conclude(&self, table: &Table, conclusion: &mut Conclusion) -> std::io::Result<()> {
        let mut internal: [Vec<f64>; INTERNAL_COLUMNS] = Default::default();
        table.scan(|_, _, values| {
            for (column, &value) in internal.iter_mut().zip(&values[values.len() - INTERNAL_COLUMNS..]) {
                column.push(value);
            }
        })?;
        let [inside, independent, fields, uniformities] = internal;
        let findings = &mut conclusion.findings;
        if self.predicts() {
            let share = mean(inside);
            let text = format!(
                "{} % of the means lie inside the predicted 5 to 95 % band; chance alone leaves 90 % there.",
                short(100.0 * share, 3)
            );
            findings.push(Finding { text, numbers: vec![("share_inside_band", share)] });
        }
        let typical = median(&independent);
        findings.push(self.independence_finding(typical));
        if let Some(probes) = &self.probes {
            let field = median(&fields);
            let text = format!("The probes give a median E₀ of {}.", engineering(field, "V/m", 3));
            findings.push(Finding { text, numbers: vec![("field", field)] });
            if probes.give_uniformity() {
                let worst = uniformities.iter().copied().fold(0.0, f64::max);
                let text = format!(
                    "The field uniformity is {} dB in the median and {} dB at worst.",
                    short(median(&uniformities), 2),
                    short(worst, 2)
                );
                findings.push(Finding { text, numbers: vec![("worst_uniformity_db", worst)] });
            }
            findings.extend(uniformity::axis_finding(probes, &self.data.frequencies));
        }
        // At twice the lag of the threshold, little correlation is left.
        let positions = self.data.positions();
        let lag = positions as f64 / typical;
        let stride = if lag > 1.1 { ((2.0 * lag).ceil() as usize).min(positions / 2) } else { 1 };
        self.conclude_fit(&table.name, stride, conclusion);
        conclusion.findings.extend(self.electrical_length());
        Ok(())
    }
}
