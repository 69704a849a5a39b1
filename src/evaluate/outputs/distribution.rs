//! Densities and distribution functions, with a simulated sample over its law.

use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};
use std::sync::Arc;

use super::super::job::{Cell, Cost, Drawn, Ensemble, Job, Outline, Work};
use super::super::outcome::Conclusion;
use super::super::statistics::Size;
use super::super::target::{Effort, Observer};
use super::super::{Column, Finding, Role, Scale, Table};
use super::field::Probed;
use crate::data::notation::{hertz, short};
use crate::data::quoted;
use crate::data::unit::Dimension;
use crate::grid::Axis;
use crate::numerics::laws::{self, Gaussian, Law, Normal, SharedLaw};
use crate::numerics::sample::{Fit, mean};
use crate::physics::{MonteCarlo, Receiver};
use crate::scenario::Problem;
use crate::scenario::model::ValueKind::{self, Cdf, NormalCdf, NormalPdf, Pdf, SimulatedCdf, SimulatedPdf};
use crate::scenario::model::{
    AnyObserved, Distribution, Environment, EnvironmentKind, Named, PresentationKeys, Taken, Variable,
};

const SIMULATED: &[ValueKind] = &[SimulatedPdf, SimulatedCdf];
const NORMAL: &[ValueKind] = &[NormalPdf, NormalCdf];

/// The probability beyond each end of the values shown.
const TAIL: f64 = 5e-4;

const MOST_SIMULATED: u64 = 4_000_000;

enum Subject<'a> {
    Variable(Variable, u32),
    Field(&'a Named<Environment>, Probed<'a>),
    Coupled(&'a Named<Environment>, Observer<'a>),
}

impl Distribution {
    fn subject(&self) -> Result<Subject<'_>, Problem> {
        let only = |keys: &[&str], with: &str| {
            let place = |key: &str| self.places.find(key).or(self.probe.places.find(key));
            let stray = keys.iter().find_map(|key| Some((key, place(key)?)));
            stray.map_or(Ok(()), |(key, place)| {
                Err(Problem::error(place, format!("`{key}` does not apply to {with}"), "remove it"))
            })
        };
        let lacking = |keys: &str| {
            Problem::error(
                self.places.whole,
                format!("this distribution needs {keys}"),
                "give `variable` and `stirrer_positions`; or `environment` and `quantity`, with `line` and `at` for a coupled quantity",
            )
        };
        match (self.variable, &self.environment, self.quantity) {
            (Some(variable), ..) => {
                only(
                    &["environment", "quantity", "line", "at", "wire", "of", "relative", "trials", "kind", "component"],
                    "an uncertainty variable",
                )?;
                Ok(Subject::Variable(
                    variable,
                    self.stirrer_positions.ok_or_else(|| lacking("`stirrer_positions`"))?.small(),
                ))
            }
            (None, Some(environment), Some(AnyObserved::Field(quantity))) => {
                only(&["stirrer_positions", "line", "at", "wire"], "the field of an environment")?;
                super::chamber(environment, self.places.of("environment"))?;
                Ok(Subject::Field(environment, Probed(&self.probe, quantity)))
            }
            (None, Some(environment), Some(AnyObserved::Coupled(quantity))) => {
                only(&["stirrer_positions", "kind", "component"], "a coupled quantity")?;
                match environment.kind {
                    EnvironmentKind::Turntable(_) => only(&["of", "relative", "trials"], "a turntable")?,
                    _ => drop(super::chamber(environment, self.places.of("environment"))?),
                }
                let (line, at) = self.line.as_ref().zip(self.at.as_ref()).ok_or_else(|| lacking("`line` and `at`"))?;
                Ok(Subject::Coupled(
                    environment,
                    Observer::single(line, at, self.wire.as_ref(), quantity, self.places.whole),
                ))
            }
            _ => Err(lacking("a `variable`, or an `environment` and a `quantity`")),
        }
    }

    fn taken(&self) -> Taken {
        self.of.unwrap_or(Taken::Single)
    }

    fn count(&self) -> usize {
        self.points.map_or(201, |points| points.0 as usize)
    }

    /// The simulation, with as many times the positions as there are trials of a mean or an extreme.
    fn waves(&self, frequency: f64) -> Result<Option<MonteCarlo>, Problem> {
        let waves = self.environment.as_ref().and_then(|environment| environment.chamber()?.simulation(frequency));
        let Some(waves) = waves.filter(|_| self.asks_for(SIMULATED)) else { return Ok(None) };
        let trials = if matches!(self.taken(), Taken::Single | Taken::Real) {
            self.trials.map_or(1, |trials| trials.0)
        } else {
            self.trials.map_or(200, |trials| trials.0)
        };
        match trials * u64::from(waves.positions) {
            positions @ ..=MOST_SIMULATED => Ok(Some(MonteCarlo { positions: positions as u32, ..waves })),
            positions => Err(Problem::error(
                self.places.of("trials"),
                format!("this simulates {positions} positions; the limit is {MOST_SIMULATED}"),
                "take fewer `trials`",
            )),
        }
    }

    /// The law of what is taken of a variable with mean square 1, and its standard deviation if it is a mean.
    fn law(&self, single: Gaussian, positions: u32) -> (SharedLaw, f64) {
        let law: SharedLaw = match self.taken() {
            Taken::Single => Arc::new(single),
            Taken::Real => Arc::new(Normal),
            Taken::Mean => single.over(laws::Statistic::Mean, positions),
            Taken::Max => single.over(laws::Statistic::Maximum, positions),
            Taken::Min => single.over(laws::Statistic::Minimum, positions),
        };
        (law, single.deviation() / f64::from(positions).sqrt())
    }

    /// What is taken of each trial's `positions`, of responses whose rms value is `rms`, as draws from the law.
    fn sample(&self, drawn: Drawn, single: Gaussian, positions: u32, rms: f64) -> Vec<f64> {
        if self.taken() == Taken::Real {
            return drawn.phasors(0).iter().map(|phasor| phasor.re / rms).collect();
        }
        let size = Size { factor: 1.0 / rms, squared: single.squared };
        let values: Vec<f64> =
            drawn.squares(single.components as usize).into_iter().map(|square| size.of(size.shape(square))).collect();
        let trials = values.chunks(positions as usize).map(|trial| trial.iter().copied());
        match self.taken() {
            Taken::Mean => trials.map(mean).collect(),
            Taken::Max => trials.map(|trial| trial.fold(0.0, f64::max)).collect(),
            Taken::Min => trials.map(|trial| trial.fold(f64::MAX, f64::min)).collect(),
            Taken::Single | Taken::Real => values,
        }
    }

    fn curves(&self, scale: f64, law: Option<(SharedLaw, f64)>, frequency: f64) -> Result<Curves<'_>, Problem> {
        if !scale.is_normal() {
            let cause = format!(
                "at {} the response is {}, so it has no distribution",
                hertz(frequency),
                if scale > 1.0 { "infinite" } else { "0" }
            );
            return Err(Problem::error(
                self.places.whole,
                cause,
                "choose another frequency or quantity, or set `relative: true`",
            ));
        }
        let axis = self.outline()?.response("x", Role::Coordinate, self.common.unit.as_ref()).0;
        let mut ends = [None; 2];
        for (end, given) in ends.iter_mut().zip([&self.from, &self.to]) {
            let Some(given) = given else { continue };
            let unfit = || {
                Problem::error(
                    given.place,
                    axis.mismatch(given.0.dimension),
                    "give it in the output's unit, and above 0 if that is in dB",
                )
            };
            *end = Some(axis.express(given.0).filter(|end| end.is_finite()).ok_or_else(unfit)?);
        }
        Ok(Curves { job: self, axis, ends, scale, law })
    }
}

/// A distribution at one frequency. Its law and its sample are of the variable over `scale`.
struct Curves<'a> {
    job: &'a Distribution,
    axis: Column,
    /// The ends that the scenario sets, in the axis's unit.
    ends: [Option<f64>; 2],
    scale: f64,
    /// With the standard deviation of its normal approximation.
    law: Option<(SharedLaw, f64)>,
}

impl Curves<'_> {
    /// The first and the last `x`, in the axis's unit. If the one end that is given lies beyond the default range,
    /// the range keeps its width and moves there.
    fn range(&self, default_from: f64, default_to: f64) -> [f64; 2] {
        let default_width = default_to - default_from;
        // A sample of equal values has no width to keep.
        let width_at = |end: f64| if default_width.is_normal() { default_width } else { end.abs().max(1.0) };
        match self.ends {
            [Some(from), None] if from >= default_to => [from, from + width_at(from)],
            [None, Some(to)] if to <= default_from => {
                let from = to - width_at(to);
                let is_magnitude = self.axis.scale != Scale::Decibel && to > 0.0;
                [if is_magnitude { from.max(0.0) } else { from }, to]
            }
            [from, to] => [from.unwrap_or(default_from), to.unwrap_or(default_to)],
        }
    }

    fn rows(&self, mut sample: Vec<f64>) -> Vec<f64> {
        sample.sort_by(f64::total_cmp);
        let [low, high] = self.law.as_ref().map_or_else(
            || [sample[0], sample[sample.len() - 1]],
            |law| [TAIL, 1.0 - TAIL].map(|share| law.0.quantile(share)),
        );
        let from_zero = self.axis.scale != Scale::Decibel && (0.0..0.2 * high).contains(&low);
        let shown = |value: f64| self.axis.convert(value * self.scale);
        let [low, high] = self.range(shown(if from_zero { 0.0 } else { low }), shown(high));
        let below = |x: f64| {
            sample.partition_point(|&value| value * self.scale <= self.axis.revert(x).0) as f64 / sample.len() as f64
        };
        // Rice's rule for the number of a histogram's bins.
        let bins = (2.0 * libm::cbrt(sample.len() as f64)).ceil().min(self.job.count() as f64 - 1.0);
        let width = (high - low) / bins;
        let fit =
            self.law.as_ref().filter(|_| !sample.is_empty()).map(|law| Fit::of(&sample, |value| law.0.cdf(value)));

        let mut rows = Vec::new();
        for share in (0..self.job.count()).map(|index| index as f64 / (self.job.count() - 1) as f64) {
            let (native, slope) = self.axis.revert(low + share * (high - low));
            let (x, per_x) = (native / self.scale, slope / self.scale);
            let value = |(statistic, _)| match (statistic, &self.law) {
                (Pdf, Some((law, _))) => law.pdf(x) * per_x,
                (Cdf, Some((law, _))) => law.cdf(x),
                (NormalPdf, Some((law, spread))) => {
                    Normal.pdf((x - law.mean()) / (SQRT_2 * spread)) * per_x / (SQRT_2 * spread)
                }
                (NormalCdf, Some((law, spread))) => Normal.cdf((x - law.mean()) / (SQRT_2 * spread)),
                (SimulatedCdf, _) => below(low + share * (high - low)),
                _ if width == 0.0 => f64::INFINITY,
                _ => {
                    let start = low + (share * bins).floor().min(bins - 1.0) * width;
                    (below(start + width) - below(start)) / width
                }
            };
            rows.extend(
                [native]
                    .into_iter()
                    .chain(self.job.values().map(value))
                    .chain(fit.iter().flat_map(|fit| [fit.distance, fit.p_value])),
            );
        }
        rows
    }
}

impl Job for Distribution {
    fn common(&self) -> &PresentationKeys {
        &self.common
    }

    fn observer(&self) -> Option<Observer<'_>> {
        if let Ok(Subject::Coupled(_, observer)) = self.subject() { Some(observer) } else { None }
    }

    fn environments(&self) -> Vec<&Named<Environment>> {
        self.environment.iter().collect()
    }

    fn outline(&self) -> Result<Outline, Problem> {
        let (giver, subject) = ("this distribution", self.subject()?);
        let (mut outline, has_phase) = match subject {
            Subject::Variable(variable, _) => (variable.outline(giver, &[]), false),
            Subject::Field(environment, probed) => {
                (probed.outline(environment, giver, &[]), probed.1 == crate::scenario::model::FieldQuantity::Component)
            }
            Subject::Coupled(environment, observer) => {
                let mut outline = observer.outline(&format!(" in {}", quoted(&environment.name)), giver, &[]);
                outline.label_modulation(environment);
                (outline, !observer.quantity.is_squared())
            }
        };
        let is_level = outline.response("", Role::Coordinate, self.common.unit.as_ref()).0.scale == Scale::Decibel;
        if self.taken() == Taken::Real && (!has_phase || is_level) {
            return Err(Problem::error(
                self.places.of("of"),
                "only a voltage, a current or a field component has a real part, and that has no level in dB",
                "change the `quantity` or the `unit`",
            ));
        }
        outline.subject += [
            "",
            ": the mean over the positions",
            ": the maximum over the positions",
            ": the minimum over the positions",
            ": the real part",
        ][self.taken() as usize];
        if self.relative == Some(true) {
            outline.caption +=
                if self.taken() == Taken::Real { " over its standard deviation" } else { " over its expectation" };
            (outline.dimension, outline.normalized) = (Dimension::Number, None);
            if matches!(self.common.unit, Some(crate::scenario::model::OutputUnit::Unit(_))) {
                return Err(Problem::error(
                    self.common.places.of("unit"),
                    "a relative distribution has no unit",
                    "remove `unit` or `relative`",
                ));
            }
        }
        let site = self.environment.as_ref().map(|environment| &environment.kind);
        let (in_hall, is_simulated) = (
            matches!(site, Some(EnvironmentKind::Turntable(_))),
            matches!(site, Some(EnvironmentKind::Chamber(chamber)) if chamber.is_simulated()),
        );
        outline.offer_if(!in_hall, &[Pdf, Cdf], ", since a turntable has no law in closed form");
        outline.offer_if(in_hall || is_simulated, SIMULATED, " without `monte_carlo`");
        outline.offer_if(
            self.taken() == Taken::Mean || self.variable == Some(Variable::Q),
            NORMAL,
            ", which is for a mean or for Q",
        );
        if is_simulated && self.asks_for(SIMULATED) {
            outline.extra = ["ks_distance", "ks_p_value"].map(|name| Column::hidden(name, Role::Detail)).into();
        }
        outline.inner.push(Axis { name: "x".into(), len: self.count(), members: Vec::new() });
        Ok(Outline { abscissa: Some("x"), last_axis_at_once: true, ..outline })
    }

    fn verify(&self, frequency: f64) -> Result<(), Problem> {
        self.waves(frequency)?;
        match self.curves(1.0, None, frequency)?.ends {
            [Some(from), Some(to)] if from >= to => {
                Err(Problem::error(self.places.of("to"), "`to` must lie above `from`", "swap them"))
            }
            _ => Ok(()),
        }
    }

    fn cost(&self, frequency: f64) -> Cost {
        let (effort, rows) =
            (self.observer().map_or(Effort::FIELD_PROBE, |observer| observer.effort(frequency)), self.count() as f64);
        let cost = match (self.waves(frequency), self.environment.as_ref().map(|environment| &environment.kind)) {
            (Ok(Some(waves)), _) => effort.in_chamber(waves, if self.line.is_some() { 1 } else { 3 }),
            (_, Some(EnvironmentKind::Turntable(hall))) => effort.in_hall(*hall),
            _ => Cost::of(effort.build + if self.variable.is_some() { 6e4 * rows } else { 0.0 }),
        };
        cost.plus(effort.mean_square + 1e3 * rows + 100.0 * cost.samples as f64)
    }

    fn evaluate(&self, Cell { frequency, .. }: Cell) -> Result<Work<'_>, Problem> {
        // The size of a shape, the rms value of the shapes, and how many components they have.
        let (environment, size, rms, receivers) = match self.subject()? {
            Subject::Variable(variable, positions) => {
                let law = (variable.law(positions), f64::from(positions).sqrt().recip());
                return Ok(Work::Done(self.curves(1.0, Some(law), frequency)?.rows(Vec::new())));
            }
            Subject::Field(environment, probed) => (
                environment,
                probed.size(environment, frequency, self.is_normalized())?,
                probed.rms_share(),
                probed.receivers(0.0, probed.components() as usize),
            ),
            Subject::Coupled(environment, observer) => {
                let (receiver, divisor) = observer.receiver(frequency, 0, self.is_normalized())?;
                let factor =
                    receiver.gain * environment.crest() * divisor.map_or(environment.field(frequency)?, f64::recip);
                let receiver = Receiver { gain: 1.0, ..receiver };
                (
                    environment,
                    Size { factor, squared: observer.quantity.is_squared() },
                    receiver.chamber_rms(),
                    vec![receiver],
                )
            }
        };
        if let EnvironmentKind::Turntable(hall) = environment.kind {
            let curves = self.curves(size.of(1.0), None, frequency)?;
            let finish = move |_: &[Receiver], drawn: Drawn| {
                curves.rows(drawn.squares(1).into_iter().map(|square| size.shape(square)).collect())
            };
            return Ok(Work::Sampled(Ensemble::Hall(hall), receivers, Box::new(finish)));
        }
        let single = Gaussian { components: receivers.len() as u32, squared: size.squared };
        let positions = super::chamber(environment, self.places.of("environment"))?.positions;
        let scale = match (self.relative, self.taken()) {
            (Some(true), Taken::Real) => 1.0 / FRAC_1_SQRT_2,
            (Some(true), _) => 1.0 / single.mean(),
            _ => size.of(size.shape(rms * rms)),
        };
        let curves = self.curves(scale, Some(self.law(single, positions)), frequency)?;
        Ok(match self.waves(frequency)? {
            None => Work::Done(curves.rows(Vec::new())),
            Some(waves) => Work::Sampled(
                Ensemble::Chamber(waves),
                receivers,
                Box::new(move |_, drawn| curves.rows(self.sample(drawn, single, positions, rms))),
            ),
        })
    }

    fn conclude(&self, table: &Table, conclusion: &mut Conclusion) -> std::io::Result<()> {
        let Some(first) = table.columns_in(&Role::Detail).next() else { return Ok(()) };
        let mut worst = Fit { distance: 0.0, p_value: f64::MAX };
        table.scan(|_, _, values| {
            if values[first + 1] < worst.p_value {
                worst = Fit { distance: values[first], p_value: values[first + 1] };
            }
        })?;
        let samples = table.grid.rows() / self.count();
        let which = if samples > 1 {
            format!("The worst of {samples} simulated samples")
        } else {
            "The simulated sample".into()
        };
        let text = format!(
            "{which} lies within {} of its law's cdf (Kolmogorov–Smirnov test, p = {}).",
            short(worst.distance, 2),
            short(worst.p_value, 2)
        );
        conclusion
            .findings
            .push(Finding { text, numbers: vec![("ks_distance", worst.distance), ("ks_p_value", worst.p_value)] });
        Ok(())
    }
}
