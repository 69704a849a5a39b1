//! The correlation of the chamber's field vector \[3.28\], between two points or two stirrer positions.

use super::super::job::{Cell, Cost, Drawn, Ensemble, Job, Outline, Work};
use super::super::target::Effort;
use super::chamber;
use super::field::radians;
use crate::data::quoted;
use crate::data::unit::Dimension;
use crate::grid::Axis;
use crate::numerics::complex::Complex;
use crate::numerics::sinc;
use crate::physics::field::FieldProbe;
use crate::scenario::model::ValueKind::{Simulated, Theory};
use crate::scenario::model::{Correlation, Environment, Named, PresentationKeys};
use crate::scenario::{Problem, Sweep};

impl Correlation {
    /// The distance in radians and the lag, one of which is 0.
    fn separation(&self, index: usize, frequency: f64) -> Result<(f64, usize), Problem> {
        let kr = self.distance.as_ref().map_or(Ok(0.0), |distance| radians(&distance.sweep, index, frequency))?;
        let lag = self.lag.as_ref().map_or(0, |lag| lag.sweep.quantity(index).value.round() as usize);
        let positions = chamber(&self.environment, self.places.of("environment"))?.positions;
        if lag >= positions as usize {
            return Err(Problem::error(
                self.places.of("lag"),
                format!("a lag of {lag} needs more than the chamber's {positions} positions"),
                "take smaller lags or more `stirrer_positions`",
            ));
        }
        Ok((kr, lag))
    }

    fn sweep(&self) -> Result<(&'static str, &Sweep, Dimension), Problem> {
        match (&self.distance, &self.lag) {
            (Some(distance), None) => Ok(("distance", &distance.sweep, Dimension::Length)),
            (None, Some(lag)) => Ok(("lag", &lag.sweep, Dimension::Number)),
            _ => Err(Problem::error(
                self.places.of("lag"),
                "a correlation needs exactly one of `distance` and `lag`",
                "give one of them",
            )),
        }
    }
}

/// Re⟨E₁·E₂*⟩/√(⟨|E₁|²⟩⟨|E₂|²⟩) from three probes at each of two points, the second read `lag` positions later.
fn correlation(drawn: Drawn, lag: usize) -> f64 {
    let (mut product, mut first_square, mut second_square) = (Complex::ZERO, 0.0, 0.0);
    for axis in 0..3 {
        for (first, second) in drawn.phasors(axis).iter().zip(&drawn.phasors(3 + axis)[lag..]) {
            product += first * second.conj();
            first_square += first.norm_sqr();
            second_square += second.norm_sqr();
        }
    }
    product.re / (first_square * second_square).sqrt()
}

impl Job for Correlation {
    fn common(&self) -> &PresentationKeys {
        &self.common
    }

    fn environments(&self) -> Vec<&Named<Environment>> {
        vec![&self.environment]
    }

    fn outline(&self) -> Result<Outline, Problem> {
        let (chamber, (name, sweep, bare)) =
            (chamber(&self.environment, self.places.of("environment"))?, self.sweep()?);
        let between = if self.lag.is_some() { "stirrer positions" } else { "points" };
        let subject = format!("Correlation of the field between two {between} in {}", quoted(&self.environment.name));
        let mut outline = Outline::new(subject, "a correlation", &[Theory], Dimension::Number, "Correlation");
        outline.offer_if(chamber.is_simulated(), &[Simulated], " without `monte_carlo`");
        outline.inner.extend((!matches!(sweep, Sweep::Single(_))).then(|| Axis::of(name, sweep, bare)));
        Ok(outline)
    }

    fn verify(&self, frequency: f64) -> Result<(), Problem> {
        self.sweep()?.1.telling_indices().into_iter().try_for_each(|index| self.separation(index, frequency).map(drop))
    }

    fn cost(&self, frequency: f64) -> Cost {
        let waves = self
            .environment
            .chamber()
            .and_then(|chamber| chamber.simulation(frequency))
            .filter(|_| self.asks_for(&[Simulated]));
        waves.map_or(Cost::of(200.0), |waves| Effort::FIELD_PROBE.in_chamber(waves, 6))
    }

    fn evaluate(&self, cell: Cell) -> Result<Work<'_>, Problem> {
        let (kr, lag) = self.separation(cell.inner, cell.frequency)?;
        let waves = self.environment.chamber().and_then(|chamber| chamber.simulation(cell.frequency));
        // Two positions are correlated by the share of the waves that they have in common.
        let replaced = lag as f64 * waves.map_or(1.0, |waves| f64::from(waves.fresh) / f64::from(waves.waves));
        let theory = sinc(kr) * (1.0 - replaced).max(0.0);
        let row = move |simulated: f64| {
            self.values().map(|(statistic, _)| if statistic == Theory { theory } else { simulated }).collect()
        };
        let Some(waves) = waves.filter(|_| self.asks_for(&[Simulated])) else { return Ok(Work::Done(row(theory))) };
        let probes = [0.0, kr]
            .into_iter()
            .flat_map(|kz| [0, 1, 2].map(|axis| FieldProbe { axis, magnetic: false, kz }.receiver()));
        Ok(Work::Sampled(
            Ensemble::Chamber(waves),
            probes.collect(),
            Box::new(move |_, drawn| row(correlation(drawn, lag))),
        ))
    }
}
