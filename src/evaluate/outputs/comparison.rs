//! How much harsher a chamber test is than a deterministic one.

use super::super::job::{Cell, Cost, Ensemble, Job, Outline, Work};
use super::super::outcome::Conclusion;
use super::super::statistics::Exposure;
use super::super::target::Observer;
use super::super::{Column, Finding, Role, Table};
use super::chamber;
use crate::data::notation::{decibels, short};
use crate::data::quoted;
use crate::data::unit::Dimension;
use crate::numerics::laws::Uncertainty;
use crate::numerics::sample::quantiles;
use crate::physics::Receiver;
use crate::physics::comparison::ConversionFactor;
use crate::scenario::Problem;
use crate::scenario::model::ValueKind::*;
use crate::scenario::model::{
    Chamber, Comparison, CoupledQuantity, Environment, EnvironmentKind, Named, PresentationKeys, Reference,
};

/// The percentiles that the finding speaks of.
const TOLD: [f64; 3] = [0.05, 0.5, 0.95];

impl Comparison {
    fn observed(&self) -> Observer<'_> {
        let of_threshold = match self.threshold.as_ref().map(|threshold| threshold.0.dimension) {
            Some(Dimension::Voltage | Dimension::VoltageSquared) => CoupledQuantity::Voltage,
            Some(Dimension::Power) => CoupledQuantity::Power,
            _ => CoupledQuantity::Current,
        };
        Observer::of(&self.target, self.quantity.unwrap_or(of_threshold))
    }

    fn threshold_at(&self, frequency: f64) -> Result<f64, Problem> {
        self.threshold
            .as_ref()
            .map_or(Ok(0.0), |threshold| self.observed().quantity.magnitude_of(&threshold.0, frequency))
    }

    /// One row, from the hall test's largest squares.
    fn row(&self, receiver: &Receiver, squares: &[f64], chamber: &Chamber, threshold: f64) -> Vec<f64> {
        let scatter = match self.reference {
            Reference::Ideal => None,
            Reference::Maximum => Some((Uncertainty::W, chamber.positions)),
            Reference::Mean => Some((Uncertainty::THat, chamber.positions)),
        };
        let factor = ConversionFactor::new(receiver, squares, scatter);
        let (supremum, told) =
            (std::cell::LazyCell::new(|| receiver.supremum_shape()), TOLD.map(|share| factor.quantile(share)));
        let value = |(statistic, share)| match statistic {
            Percentile => TOLD
                .iter()
                .position(|&known| known == share)
                .map_or_else(|| factor.quantile(share), |known| told[known]),
            Loss => quantiles(squares, &[share], |square| square / *supremum)[0],
            ChamberHarsher => factor.chamber_harsher(),
            ChamberField => {
                Exposure::Chamber(receiver.chamber_rms(), chamber.positions)
                    .failure_field(threshold / self.chamber.crest(), share)
                    * chamber.level_ratio
            }
            _ => Exposure::Hall(receiver.gain, squares).failure_field(threshold / self.deterministic.crest(), share),
        };
        self.values().map(value).chain(told.map(|factor| 10.0 * libm::log10(factor))).collect()
    }
}

impl Job for Comparison {
    fn common(&self) -> &PresentationKeys {
        &self.common
    }

    fn observer(&self) -> Option<Observer<'_>> {
        Some(self.observed())
    }

    fn environments(&self) -> Vec<&Named<Environment>> {
        vec![&self.deterministic, &self.chamber]
    }

    fn outline(&self) -> Result<Outline, Problem> {
        if !matches!(self.deterministic.kind, EnvironmentKind::Turntable(_) | EnvironmentKind::WorstCase) {
            let cause = format!("{} is not a deterministic test", quoted(&self.deterministic.name));
            return Err(Problem::error(
                self.places.of("deterministic"),
                cause,
                "name an environment of the type `turntable` or `worst_case`",
            ));
        }
        chamber(&self.chamber, self.places.of("chamber"))?;
        if self.quantity.is_none()
            && self.threshold.as_ref().is_some_and(|threshold| threshold.0.dimension == Dimension::Number)
        {
            return Err(Problem::error(
                self.places.of("threshold"),
                "nothing says what this threshold is",
                "give it a unit, or set `quantity`",
            ));
        }
        let setting = format!(": {} against {}", quoted(&self.chamber.name), quoted(&self.deterministic.name));
        let mut outline = self.observed().ratio_outline(
            "Chamber over hall",
            &setting,
            "a comparison",
            &[Percentile, Loss, ChamberHarsher],
        );
        outline.offer_if(self.threshold.is_some(), &[ChamberField, DeterministicField], " without a `threshold`");
        outline.extra = vec![Column::hidden("", Role::Internal); TOLD.len()];
        Ok(outline)
    }

    fn verify(&self, frequency: f64) -> Result<(), Problem> {
        self.threshold_at(frequency).map(drop)
    }

    fn cost(&self, frequency: f64) -> Cost {
        let effort = self.observed().effort(frequency);
        let scatter = if self.reference == Reference::Ideal { 0.0 } else { 3e5 };
        let cost = match self.deterministic.kind {
            EnvironmentKind::Turntable(hall) => effort.in_hall(hall).plus(10.0 * f64::from(hall.orientations)),
            _ => Cost::of(effort.build + 8.0 * scatter),
        };
        cost.plus(effort.mean_square + effort.supremum + scatter)
    }

    fn evaluate(&self, cell: Cell) -> Result<Work<'_>, Problem> {
        let (receiver, _) = self.observed().receiver(cell.frequency, cell.inner, false)?;
        let (chamber, threshold) =
            (chamber(&self.chamber, self.places.of("chamber"))?, self.threshold_at(cell.frequency)?);
        Ok(match self.deterministic.kind {
            EnvironmentKind::Turntable(hall) => Work::Sampled(
                Ensemble::Hall(hall),
                vec![receiver],
                Box::new(move |receivers, drawn| self.row(&receivers[0], &drawn.squares(1), chamber, threshold)),
            ),
            _ => Work::Done(self.row(&receiver, &[receiver.supremum_shape()], chamber, threshold)),
        })
    }

    fn conclude(&self, table: &Table, conclusion: &mut Conclusion) -> std::io::Result<()> {
        let (mut medians, mut narrowest, mut widest) = ((f64::MAX, f64::MIN), f64::MAX, (0, 0.0, f64::MIN));
        table.scan(|row, _, values| {
            let &[.., low, median, high] = values else { return };
            medians = (medians.0.min(median), medians.1.max(median));
            narrowest = narrowest.min(high - low);
            if high - low > widest.2 - widest.1 + 1e-9 {
                widest = (row, low, high);
            }
        })?;
        let (row, low, high) = widest;
        let mut text = if decibels(medians.0) == decibels(medians.1) {
            format!("At equal field strength the chamber differs from the hall by a median of {}", decibels(medians.0))
        } else {
            format!(
                "At equal field strength the chamber differs from the hall by a median of {} to {}",
                decibels(medians.0),
                decibels(medians.1)
            )
        };
        text += "; above 0 dB the chamber is harsher.";
        if high > low {
            let width = |span: f64| short((10.0 * span).round() / 10.0, 4);
            let at = format!("{}, where it runs from {} to {}", table.describe(row)?, decibels(low), decibels(high));
            text += &format!(
                " The 5 to 95 % span is {} to {} dB wide, and widest at {at}.",
                width(narrowest),
                width(high - low)
            );
        }
        let numbers = vec![
            ("lowest_median_db", medians.0),
            ("highest_median_db", medians.1),
            ("widest_p5_db", low),
            ("widest_p95_db", high),
        ];
        conclusion.findings.push(Finding { text, numbers });
        Ok(())
    }
}
