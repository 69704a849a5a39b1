//! The voltage, current or power that an environment puts on a line.

use super::super::job::{Cell, Cost, Drawn, Ensemble, Job, Outline, Work};
use super::super::statistics::{Exposure, OF_LAW, OF_SAMPLE, Size, of_law, of_sample};
use super::super::target::Observer;
use super::position_axis;
use crate::data::quoted;
use crate::numerics::complex::{Complex, abs, arg};
use crate::numerics::laws::Gaussian;
use crate::numerics::sample::{deviation, mean};
use crate::physics::Receiver;
use crate::scenario::Problem;
use crate::scenario::model::ValueKind::{self, *};
use crate::scenario::model::{Coupling, Environment, EnvironmentKind, Named, PresentationKeys};

const SAMPLES: &[ValueKind] = &[Sample, SamplePhase];
const FAILURE: &[ValueKind] = &[FailureProbability, FailureField];
const OF_MAGNITUDE: &str = " of a square or a power";

impl Job for Coupling {
    fn common(&self) -> &PresentationKeys {
        &self.common
    }

    fn observer(&self) -> Option<Observer<'_>> {
        Some(Observer::of(&self.target, self.quantity))
    }

    fn environments(&self) -> Vec<&Named<Environment>> {
        vec![&self.environment]
    }

    fn outline(&self) -> Result<Outline, Problem> {
        let (giver, offered, of_phasor): (_, &[ValueKind], &'static [ValueKind]) = match &self.environment.kind {
            EnvironmentKind::Wave(..) => ("a plane wave", &[Value], &[Phase, Real, Imag]),
            EnvironmentKind::WorstCase => ("the worst case", &[Value, Theta, Phi, Alpha], &[]),
            EnvironmentKind::Turntable(_) => ("a turntable", OF_SAMPLE, &[]),
            EnvironmentKind::Chamber(chamber) if chamber.is_simulated() => {
                ("a simulated chamber", OF_SAMPLE, &[RealMean, ImagMean, RealStd, ImagStd, SamplePhase])
            }
            EnvironmentKind::Chamber(_) => ("a reverberation chamber", OF_LAW, &[RealMean, ImagMean, RealStd, ImagStd]),
        };
        let mut outline = Observer::of(&self.target, self.quantity).outline(
            &format!(" in {}", quoted(&self.environment.name)),
            giver,
            offered,
        );
        outline.offer_if(!self.quantity.is_squared(), of_phasor, OF_MAGNITUDE);
        outline.label_modulation(&self.environment);
        if matches!(self.environment.kind, EnvironmentKind::Turntable(_) | EnvironmentKind::Chamber(_)) {
            outline.offer_if(self.threshold.is_some(), FAILURE, " without a `threshold`");
        }
        if let Some(chamber) = self.environment.chamber() {
            outline.offer_if(chamber.is_simulated(), &[Sample], " without `monte_carlo`");
            if self.asks_for(SAMPLES) {
                outline.inner.push(position_axis(chamber));
                outline.last_axis_at_once = true;
            }
        }
        Ok(outline)
    }

    fn verify(&self, frequency: f64) -> Result<(), Problem> {
        self.threshold.iter().try_for_each(|threshold| self.quantity.magnitude_of(&threshold.0, frequency).map(drop))
    }

    fn chamber_law(&self) -> Option<(Gaussian, u32)> {
        let chamber = self.environment.chamber().filter(|chamber| !chamber.is_simulated())?;
        Some((Gaussian { components: 1, squared: self.quantity.is_squared() }, chamber.positions))
    }

    fn cost(&self, frequency: f64) -> Cost {
        let effort = Observer::of(&self.target, self.quantity).effort(frequency);
        match &self.environment.kind {
            EnvironmentKind::Wave(..) => Cost::of(effort.build + 8.0 * effort.wave + 100.0),
            EnvironmentKind::WorstCase => Cost::of(effort.build + effort.supremum),
            EnvironmentKind::Turntable(hall) => effort.in_hall(*hall),
            EnvironmentKind::Chamber(chamber) => chamber
                .simulation(frequency)
                .map_or(Cost::of(effort.build + effort.mean_square), |waves| effort.in_chamber(waves, 1)),
        }
    }

    fn evaluate(&self, cell: Cell) -> Result<Work<'_>, Problem> {
        let (receiver, divisor) =
            Observer::of(&self.target, self.quantity).receiver(cell.frequency, cell.inner, self.is_normalized())?;
        let field = self.environment.field(cell.frequency)?;
        let lit = Lit {
            job: self,
            field,
            per_volt: self.environment.crest() * divisor.map_or(field, f64::recip),
            threshold: self
                .threshold
                .as_ref()
                .map_or(Ok(0.0), |threshold| self.quantity.magnitude_of(&threshold.0, cell.frequency))?,
        };
        Ok(match &self.environment.kind {
            EnvironmentKind::Wave(wave, _) => {
                Work::Done(self.values().map(|value| lit.of_phasor(receiver.response(wave), value.0)).collect())
            }
            EnvironmentKind::WorstCase => {
                let worst = receiver.worst_case();
                let value = |(statistic, _)| match [Theta, Phi, Alpha].iter().position(|angle| *angle == statistic) {
                    Some(angle) => worst.wave.angles()[angle],
                    None => lit.size(worst.response).of(1.0),
                };
                Work::Done(self.values().map(value).collect())
            }
            EnvironmentKind::Turntable(hall) => Work::Sampled(
                Ensemble::Hall(*hall),
                vec![receiver],
                Box::new(move |receivers, drawn| lit.in_hall(&receivers[0], drawn)),
            ),
            EnvironmentKind::Chamber(chamber) => match chamber.simulation(cell.frequency) {
                None => Work::Done(lit.by_law(receiver.chamber_rms(), chamber.positions)),
                Some(waves) => Work::Sampled(
                    Ensemble::Chamber(waves),
                    vec![receiver],
                    Box::new(move |receivers, drawn| lit.simulated(&receivers[0], drawn)),
                ),
            },
        })
    }
}

/// A coupling at one frequency.
struct Lit<'a> {
    job: &'a Coupling,
    /// The carrier's field.
    field: f64,
    /// What a response to 1 V/m is multiplied by.
    per_volt: f64,
    threshold: f64,
}

impl Lit<'_> {
    fn size(&self, response: f64) -> Size {
        Size { factor: response * self.per_volt, squared: self.job.quantity.is_squared() }
    }

    fn of_phasor(&self, response: Complex, statistic: ValueKind) -> f64 {
        match statistic {
            _ if !response.is_finite() => f64::INFINITY,
            Phase | SamplePhase => arg(response).to_degrees(),
            Real => response.re * self.per_volt,
            Imag => response.im * self.per_volt,
            _ => self.size(abs(response)).of(1.0),
        }
    }

    fn failure(&self, exposure: Exposure, statistic: ValueKind, share: f64) -> f64 {
        let (environment, threshold) = (&self.job.environment, self.threshold / self.job.environment.crest());
        match statistic {
            FailureProbability => exposure.failure_probability(self.field, threshold),
            _ => {
                exposure.failure_field(threshold, share)
                    * environment.chamber().map_or(1.0, |chamber| chamber.level_ratio)
            }
        }
    }

    fn by_law(&self, rms: f64, positions: u32) -> Vec<f64> {
        let value = |(statistic, share)| match statistic {
            FailureProbability | FailureField => self.failure(Exposure::Chamber(rms, positions), statistic, share),
            RealMean | ImagMean => self.size(rms).of(0.0),
            RealStd | ImagStd => self.size(rms).of(std::f64::consts::FRAC_1_SQRT_2),
            _ => of_law(self.size(rms), 1, positions, (statistic, share)),
        };
        self.job.values().map(value).collect()
    }

    fn in_hall(&self, receiver: &Receiver, drawn: Drawn) -> Vec<f64> {
        let squares = drawn.squares(1);
        let failure = |statistic, share| self.failure(Exposure::Hall(receiver.gain, &squares), statistic, share);
        of_sample(self.size(receiver.gain), &squares, self.job.values(), failure)
    }

    fn simulated(&self, receiver: &Receiver, drawn: Drawn) -> Vec<f64> {
        let (phasors, size) = (drawn.phasors(0), self.size(receiver.gain));
        let squares: Vec<f64> = phasors.iter().map(Complex::norm_sqr).collect();
        let other = |statistic, share| {
            let parts = phasors
                .iter()
                .map(|phasor| if matches!(statistic, RealMean | RealStd) { phasor.re } else { phasor.im });
            match statistic {
                RealMean | ImagMean => size.of(mean(parts)),
                RealStd | ImagStd => size.of(deviation(parts)),
                // One simulated test either fails or does not; the law with its mean square says how likely that is.
                FailureProbability | FailureField => {
                    let rms = crate::physics::amplified(receiver.gain, mean(squares.iter().copied()).sqrt());
                    self.failure(Exposure::Chamber(rms, squares.len() as u32), statistic, share)
                }
                _ => 0.0,
            }
        };
        let summary = of_sample(size, &squares, self.job.values(), other);
        if !self.job.asks_for(SAMPLES) {
            return summary;
        }
        let row = |&phasor: &Complex| {
            let value = move |((statistic, _), &whole): ((ValueKind, f64), &f64)| {
                if SAMPLES.contains(&statistic) { self.of_phasor(phasor * receiver.gain, statistic) } else { whole }
            };
            self.job.values().zip(&summary).map(value)
        };
        phasors.iter().flat_map(row).collect()
    }
}
