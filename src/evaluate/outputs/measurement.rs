//! The evaluation of readings by frequency and stirrer position \[section 5.6\].

use super::super::job::{Cell, Cost, Frequencies, Job, Outline, Work};
use super::super::outcome::Conclusion;
use super::super::statistics::{OF_SAMPLE, Size, of_law, of_sample};
use super::super::target::Observer;
use super::super::{Column, Finding, Role, Scale, Table};
use crate::data::notation::{count, hertz, metres, short};
use crate::data::unit::Dimension;
use crate::grid::{Axis, Grid};
use crate::numerics::sample::{Fit, circular_correlation, mean, quantiles};
use crate::physics::{Quantity, SPEED_OF_LIGHT};
use crate::scenario::Problem;
use crate::scenario::model::Statistic::{self, *};
use crate::scenario::model::{Common, Coupled, Environment, Measurement, Named, Structure};

const PREDICTED: &[Statistic] = &[PredictedMean, PredictedStd, PredictedMax, PredictedMeanPercentile];

/// A fit with a smaller p-value is called a misfit.
const SIGNIFICANCE: f64 = 0.01;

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
        let of_probes = self.probes.as_ref().map(|probes| probes.at(frequency).map(|[field, _]| field));
        of_probes.or_else(|| Some(self.environment.as_ref()?.field(frequency))).transpose()
    }

    fn predicts(&self) -> bool {
        self.line.is_some() && (self.probes.is_some() || self.environment.is_some())
    }

    /// The positions over the lag, interpolated, at which the power's autocorrelation falls below the threshold.
    fn independent_positions(&self, squares: &[f64]) -> f64 {
        let (threshold, mut before) = (self.correlation_threshold.map_or(0.37, |share| share.0), 1.0);
        for lag in 1..=squares.len() / 2 {
            let correlation = circular_correlation(squares, lag);
            if correlation < threshold {
                return squares.len() as f64
                    / (lag as f64 - (threshold - correlation) / (before - correlation)).max(1.0);
            }
            before = correlation;
        }
        1.0
    }

    /// Each frequency's magnitudes over their rms value, all together, against the law of that ratio.
    /// For B Rayleigh variables it is 1 − (1 − r²/B)^(B − 1), which tends to Rayleigh's own.
    /// The test needs independent readings, so it takes only every `stride`-th position.
    fn conclude_fit(&self, name: &str, stride: usize, conclusion: &mut Conclusion) {
        let (positions, mut ratios) = (self.data.positions().div_ceil(stride) as f64, Vec::new());
        for squares in (0..self.data.frequencies.len()).map(|index| self.squares(index)) {
            let squares: Vec<f64> = squares.into_iter().step_by(stride).collect();
            let mean_square = mean(squares.iter().copied());
            ratios.extend(squares.iter().filter(|_| mean_square > 0.0).map(|square| (square / mean_square).sqrt()));
        }
        if ratios.is_empty() {
            return;
        }
        ratios.sort_unstable_by(f64::total_cmp);
        let law = |ratio: f64| 1.0 - libm::pow((1.0 - ratio * ratio / positions).max(0.0), positions - 1.0);
        let fit = Fit::of(&ratios, law);
        let thinned = if stride > 1 { format!(" that lie {stride} positions apart") } else { String::new() };
        let verdict = if fit.p_value < SIGNIFICANCE { "do not follow" } else { "agree with" };
        let text = format!(
            "The {} readings{thinned} {verdict} the Rayleigh law: their cdf lies within {} of it (Kolmogorov–Smirnov test, p = {}).",
            count(ratios.len() as u64),
            short(fit.distance, 2),
            short(fit.p_value, 2)
        );
        conclusion
            .findings
            .push(Finding { text, numbers: vec![("ks_distance", fit.distance), ("ks_p_value", fit.p_value)] });

        let axis = Axis::linear("magnitude_over_rms", Dimension::Number, 0.0, 3.0, 151);
        let row =
            |ratio: f64| [ratios.partition_point(|&other| other <= ratio) as f64 / ratios.len() as f64, law(ratio)];
        let values = (0..axis.len).flat_map(|index| row(axis.members[0].number(index))).collect();
        let columns = ["measured", "law"]
            .map(|name| Column::new(name, "Probability", Dimension::Number, Scale::Linear, Role::Curve));
        let table = Table::in_memory(format!("{name}.cdf"), Grid { axes: vec![axis] }, columns.into(), values);
        conclusion.tables.push((
            "Distribution of the readings",
            "Every reading over the rms value at its frequency, beside the Rayleigh law".into(),
            table,
        ));
    }

    /// l = nc/(2f) for the lowest minimum \[5.55\]. Its order n follows from the minima's spacing or the line's length.
    fn electrical_length(&self) -> Option<Finding> {
        let minima = &self.reflection.as_ref()?.minima;
        let nominal = || match self.line.as_ref()?.at(minima[0]).ok()? {
            Structure::Uniform(line, ..) => Some(line.length / line.velocity_factor),
            Structure::Wires(harness, _) => Some(harness.wires[self.observer()?.wire().ok()?].length()),
        };
        let spacing = minima.get(1).map(|_| (minima[minima.len() - 1] - minima[0]) / (minima.len() - 1) as f64);
        let order = spacing
            .or_else(|| Some(SPEED_OF_LIGHT / (2.0 * nominal()?)))
            .map_or(1.0, |spacing| (minima[0] / spacing).round().max(1.0));
        let length = order * SPEED_OF_LIGHT / (2.0 * minima[0]);
        let text = format!(
            "The line's electrical length is {}, taking the reflection's minimum at {} as that of order {order}.",
            metres(length),
            hertz(minima[0])
        );
        Some(Finding { text, numbers: vec![("electrical_length", length), ("resonance", minima[0]), ("order", order)] })
    }
}

impl Job for Measurement {
    fn common(&self) -> &Common {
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
        } else if self.correlation_threshold.is_some_and(|share| share.0 >= 1.0) {
            return refuse("correlation_threshold", "a threshold of correlation lies below 1", "the usual one is 0.37");
        } else if self.data.resistance.is_none() && given != Dimension::Number && given != own.root().unwrap_or(own) {
            let fitting = [Coupled::Voltage, Coupled::Current, Coupled::Power]
                .into_iter()
                .find(|quantity| quantity.dimension() == given);
            let cause = format!("each reading is {}, which does not give {}", given.described(), own.described());
            return refuse("quantity", &cause, &format!("set `quantity: {}`", fitting.map_or("", Coupled::word)));
        }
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
            self.probes.as_ref().is_some_and(|probes| probes.maxima > 1),
            &[Uniformity],
            " without `probes` at several places",
        );
        outline.extra = vec![Column::hidden("", Role::Internal); 4];
        Ok(Outline { frequencies: Frequencies::Own(self.data.frequencies.clone()), ..outline })
    }

    fn verify(&self, frequency: f64) -> Result<(), Problem> {
        self.field(frequency).map(drop)
    }

    fn cost(&self, frequency: f64) -> Cost {
        let prediction = self.observer().map(|observer| observer.effort(frequency));
        Cost::of(
            prediction.map_or(0.0, |effort| effort.build + effort.mean_square) + 30.0 * self.data.positions() as f64,
        )
    }

    fn evaluate(&self, cell: Cell) -> Result<Work<'_>, Problem> {
        let (squares, squared, field) = (
            self.squares(cell.frequency_index),
            self.quantity.is_squared(),
            self.field(cell.frequency)?.unwrap_or(0.0),
        );
        let rms = self.observer().map_or(Ok(0.0), |observer| {
            observer.receiver(cell.frequency, 0, false).map(|(receiver, _)| receiver.chamber_rms())
        })?;
        let crest = self.environment.as_ref().map_or(1.0, |environment| environment.crest());
        let expected = Size { factor: if field > 0.0 { field * crest * rms } else { 0.0 }, squared };
        let predicted = |statistic, share| of_law(expected, 1, squares.len() as u32, (statistic, share));
        let uniformity = self.probes.as_ref().map_or(Ok([0.0; 2]), |probes| probes.at(cell.frequency))?[1];
        let independent = self.independent_positions(&squares);
        let other = |statistic, share| match statistic {
            PredictedMean => predicted(Mean, share),
            PredictedStd => predicted(Std, share),
            PredictedMax => predicted(Max, share),
            PredictedMeanPercentile => predicted(MeanPercentile, share),
            Field => field,
            Uniformity => uniformity,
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
        let mut internal: [Vec<f64>; 4] = Default::default();
        table.scan(|_, _, values| {
            internal.iter_mut().zip(&values[values.len() - 4..]).for_each(|(all, &value)| all.push(value))
        })?;
        let [inside, independent, fields, uniformities] = internal;
        let median = |values: &[f64]| quantiles(values, &[0.5], |value| value)[0];
        let mut find = |text: String, name: &'static str, number: f64| {
            conclusion.findings.push(Finding { text, numbers: vec![(name, number)] })
        };
        if self.predicts() {
            let share = mean(inside);
            find(
                format!(
                    "{} % of the means lie inside the predicted 5 to 95 % band; chance alone leaves 90 % there.",
                    short(100.0 * share, 3)
                ),
                "share_inside_band",
                share,
            );
        }
        let typical = median(&independent);
        find(
            format!(
                "In the median over frequency, {} of the {} stirrer positions are independent.",
                short(typical, 3),
                self.data.positions()
            ),
            "independent_positions",
            typical,
        );
        if let Some(probes) = &self.probes {
            find(
                format!(
                    "The probes give a median E₀ of {}.",
                    crate::data::notation::engineering(median(&fields), "V/m", 3)
                ),
                "field",
                median(&fields),
            );
            let worst = uniformities.iter().copied().fold(0.0, f64::max);
            if probes.maxima > 1 {
                let text = format!(
                    "The field uniformity is {} dB in the median and {} dB at worst.",
                    short(median(&uniformities), 2),
                    short(worst, 2)
                );
                find(text, "worst_uniformity_db", worst);
            }
        }
        // At twice the lag of the threshold, little correlation is left.
        let (positions, lag) = (self.data.positions(), self.data.positions() as f64 / typical);
        self.conclude_fit(
            &table.name,
            if lag > 1.1 { ((2.0 * lag).ceil() as usize).min(positions / 2) } else { 1 },
            conclusion,
        );
        conclusion.findings.extend(self.electrical_length());
        Ok(())
    }
}
