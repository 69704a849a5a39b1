//! The sentences on a study's trials.

use crate::data::notation::{decibels, engineering, short};
use crate::data::quoted;
use crate::data::text::printable;
use crate::evaluate::{SpreadCause, TrialFigure};
use crate::scenario::model::ValueKind;

const MOST_TOLD: usize = 6;
/// A smaller share of the spread is not worth naming.
const NOTABLE_SHARE: f64 = 0.02;

pub fn worst_trial(number: usize, draws: &[(String, String)], figure: &TrialFigure, value: f64) -> String {
    let result = match figure {
        TrialFigure::Margin => format!("The worst trial is {number}, with a margin of {}", decibels(value)),
        TrialFigure::Peak { column, unit } => {
            format!("The highest {column} is that of trial {number}, with {}", engineering(value, unit, 4))
        }
    };
    let mut drawn: Vec<String> =
        draws.iter().take(MOST_TOLD).map(|(name, value)| format!("{} = {value}", printable(name))).collect();
    if draws.len() > MOST_TOLD {
        drawn.push("…".into());
    }
    let drawn = if drawn.is_empty() { String::new() } else { format!(" It drew {}.", drawn.join(", ")) };
    format!("{result}.{drawn} `--trial {number}` runs it alone.")
}

pub fn spread_causes(figure: &TrialFigure, causes: &[SpreadCause]) -> String {
    let of = match figure {
        TrialFigure::Margin => "the margin".into(),
        TrialFigure::Peak { column, .. } => format!("the highest {column}"),
    };
    let percent = |share: f64| format!("{} %", (100.0 * share).round());
    let notable = causes.iter().filter(|cause| cause.share >= NOTABLE_SHARE).take(MOST_TOLD);
    let told: Vec<String> =
        notable.clone().map(|cause| format!("{} {}", quoted(&cause.parameter), percent(cause.share))).collect();
    let others = "the parameters acting together and from a `lay`, if there is one";
    if told.is_empty() {
        return format!("No parameter alone explains the spread of {of}. It comes from {others}.");
    }
    let rest = 1.0 - notable.map(|cause| cause.share).sum::<f64>();
    let rest = if rest >= 0.1 {
        format!(" The other {} come from weaker parameters, from {others}.", percent(rest))
    } else {
        String::new()
    };
    format!("What explains the spread of {of}: {}.{rest}", told.join(", "))
}

pub fn chance(kind: ValueKind, chance: f64, at: &str) -> String {
    let event = if kind == ValueKind::FailureProbability {
        "A random unit fails a random test"
    } else {
        "For a random unit the chamber is harsher"
    };
    let percent = if chance < 1e-8 { "less than 0.000001".into() } else { short(100.0 * chance, 3) };
    match at {
        "" => format!("{event} with a chance of {percent} %."),
        _ => format!("{event} with a chance of up to {percent} % at one point, which is {at}."),
    }
}
