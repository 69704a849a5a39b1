//! Trials and random parameters as a scenario spells them.

use std::f64::consts::TAU;

use rand::RngExt;
use rand::rngs::ChaCha8Rng;

use super::amount::{AnyQuantity, Count};
use super::sweep::RangeScale;
use crate::data::notation::round_to;
use crate::data::quantity::Amount;
use crate::data::unit::Dimension;
use crate::scenario::Problem;
use crate::scenario::syntax::{At, Draws, Node, NodeKind, Trials, keys, keywords};

/// Draws are rounded as tables show them, so that a run with a shown value gives that trial's result.
const DIGITS: usize = 12;

keys! {
    pub struct TrialKeys {
        /// How many units are drawn.
        count: Count<1, 1_000_000>,
        /// Selects the draws; 0 unless given.
        seed: Option<Count<0, { u64::MAX }>>,
    }
}

keywords! {
    pub enum LawName {
        /// With a `mean` and a `std`.
        Normal = "normal",
        /// With `from` and `to`, or with a `mean` and a `tolerance`.
        Uniform = "uniform",
        /// One `of` some values, each as likely as the others.
        Choice = "choice",
    }
}

keys! {
    /// A parameter that is drawn anew in each trial.
    pub struct RandomKeys {
        /// Its law.
        random: LawName,
        /// The nominal value.
        mean: Option<At<AnyQuantity>>,
        /// The standard deviation, or that as a percentage of the mean.
        std: Option<At<AnyQuantity>>,
        /// How far it may lie on either side of the mean, or that as a percentage.
        tolerance: Option<At<AnyQuantity>>,
        /// The lowest value.
        from: Option<At<AnyQuantity>>,
        /// The highest value.
        to: Option<At<AnyQuantity>>,
        /// Whether it is uniform in itself or in its logarithm; linear unless given.
        scale: Option<RangeScale>,
        /// The values to choose from. The first is the nominal one, and one that is listed twice is twice as likely.
        of: Option<Vec<Node>>,
    }
}

enum NumberLaw {
    Normal { mean: f64, deviation: f64 },
    Uniform { from: f64, to: f64 },
    LogUniform { from: f64, to: f64 },
}

impl NumberLaw {
    fn draw(&self, generator: &mut ChaCha8Rng) -> f64 {
        let share: f64 = generator.random();
        match *self {
            Self::Normal { mean, deviation } => {
                // Box and Muller's transform.
                let radius = (-2.0 * libm::log(1.0 - share)).sqrt();
                mean + deviation * radius * libm::cos(TAU * generator.random::<f64>())
            }
            _ => self.at_share(share),
        }
    }

    /// The value below which a uniform law has this `share` of its draws. A normal law gives its mean.
    fn at_share(&self, share: f64) -> f64 {
        match *self {
            Self::Normal { mean, .. } => mean,
            Self::Uniform { from, to } => from + share * (to - from),
            Self::LogUniform { from, to } => from * libm::pow(to / from, share),
        }
    }
}

impl RandomKeys {
    /// The nominal value and the draws of the parameter with this `name`.
    pub fn draw(&self, name: &str, trials: &Trials) -> Result<(Node, Draws), Problem> {
        let key = trials.key_of(name);
        let generators = trials.numbers.clone().map(|number| Trials::generator_from(key, number));
        if self.random == LawName::Choice {
            self.check_keys(&["of"], &[])?;
            let options = self.of.clone().unwrap_or_default();
            let choose = |mut generator: ChaCha8Rng| (generator.random::<f64>() * options.len() as f64) as usize;
            let chosen = generators.map(choose).collect();
            return Ok((options[0].clone(), Draws::Choices { options, chosen }));
        }
        let (law, dimension) = self.number_law()?;
        let span = self.places.whole.span;
        let nominal =
            Node { span, kind: NodeKind::Point(Amount { value: round_to(law.at_share(0.5), DIGITS), dimension }) };
        let values = generators.map(|mut generator| round_to(law.draw(&mut generator), DIGITS)).collect();
        Ok((nominal, Draws::Amounts { values, dimension, span }))
    }

    /// Refuses a lacking one of the `needed` keys, and any but those and the `allowed` ones.
    fn check_keys(&self, needed: &[&str], allowed: &[&str]) -> Result<(), Problem> {
        let hint = match self.random {
            LawName::Normal => "write it like `{random: normal, mean: 50 mm, std: 2 mm}`",
            LawName::Uniform => "give `from` and `to`, or `mean` and `tolerance`",
            LawName::Choice => "write it like `{random: choice, of: [50 ohm, open]}`",
        };
        for key in ["mean", "std", "tolerance", "from", "to", "scale", "of"] {
            match self.places.find(key) {
                None if needed.contains(&key) => {
                    return Err(Problem::error(self.places.whole, format!("`{key}` is missing"), hint));
                }
                Some(place) if !needed.contains(&key) && !allowed.contains(&key) => {
                    let cause = format!("`{key}` does not belong to this {} law", self.random.word());
                    return Err(Problem::error(place, cause, hint));
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn number_law(&self) -> Result<(NumberLaw, Dimension), Problem> {
        match (self.random, self.tolerance.is_some() || (self.mean.is_some() && self.from.is_none())) {
            (LawName::Normal, _) => self.check_keys(&["mean", "std"], &[])?,
            (_, true) => self.check_keys(&["mean", "tolerance"], &[])?,
            (_, false) => self.check_keys(&["from", "to"], &["scale"])?,
        }
        if let (Some(from), Some(to)) = (&self.from, &self.to) {
            return self.between(from, to);
        }
        let (Some(mean), Some(width)) = (&self.mean, self.std.as_ref().or(self.tolerance.as_ref())) else {
            unreachable!("the keys have been checked")
        };
        let Amount { value: mean, dimension } = mean.0;
        let width = absolute_width(width, mean, dimension)?;
        if self.random == LawName::Normal {
            return Ok((NumberLaw::Normal { mean, deviation: width }, dimension));
        }
        Ok((NumberLaw::Uniform { from: mean - width, to: mean + width }, dimension))
    }

    fn between(&self, from: &At<AnyQuantity>, to: &At<AnyQuantity>) -> Result<(NumberLaw, Dimension), Problem> {
        let is_bare_zero = |end: Amount| end.value == 0.0 && end.dimension == Dimension::Number;
        if from.0.dimension != to.0.dimension && !is_bare_zero(from.0) && !is_bare_zero(to.0) {
            let cause =
                format!("`to` is {}, but `from` is {}", to.0.dimension.described(), from.0.dimension.described());
            return Err(Problem::error(to.place, cause, "give both their units"));
        }
        if to.0.value < from.0.value {
            return Err(Problem::error(to.place, "`to` lies below `from`", "swap the two"));
        }
        let dimension = if is_bare_zero(from.0) { to.0.dimension } else { from.0.dimension };
        if self.scale != Some(RangeScale::Log) {
            return Ok((NumberLaw::Uniform { from: from.0.value, to: to.0.value }, dimension));
        }
        if from.0.value <= 0.0 {
            let cause = "a logarithmic law must start above 0";
            return Err(Problem::error(from.place, cause, "raise `from`, or remove `scale`"));
        }
        Ok((NumberLaw::LogUniform { from: from.0.value, to: to.0.value }, dimension))
    }
}

/// A standard deviation or a tolerance in the unit of the `mean`.
fn absolute_width(width: &At<AnyQuantity>, mean: f64, dimension: Dimension) -> Result<f64, Problem> {
    let Amount { value, dimension: own } = width.0;
    if value < 0.0 {
        return Err(Problem::error(width.place, "a width cannot be negative", "it counts to both sides of the mean"));
    }
    match own {
        _ if own == dimension || value == 0.0 => Ok(value),
        Dimension::Percent if mean != 0.0 => Ok(mean.abs() * value / 100.0),
        Dimension::Percent => {
            Err(Problem::error(width.place, "a percentage of a mean of 0 is no width", "give it in the mean's unit"))
        }
        _ => {
            let cause = format!("this is {}, but the mean is {}", own.described(), dimension.described());
            Err(Problem::error(width.place, cause, "give it in the mean's unit, or as a percentage of the mean"))
        }
    }
}
