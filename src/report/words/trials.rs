//! The sentences on a study's trials.

use super::margin_in_words;
use crate::data::text::{capitalised, printable};
use crate::data::{notation, quoted};
use crate::evaluate::{Content, OutputResult, SpreadCause, TrialFigure};
use crate::scenario::model::ValueKind;

/// A sentence names no more draws or causes.
const MOST_TOLD: usize = 6;
/// A smaller share of the spread is not worth naming.
const NOTABLE_SHARE: f64 = 0.02;
/// A smaller share that is left unexplained may be only the error of the other shares.
const NOTABLE_REST: f64 = 0.1;

pub fn worst_trial(number: usize, draws: &[(String, String)], figure: &TrialFigure, value: f64) -> String {
    let result = match figure {
        TrialFigure::Margin => format!("The worst trial is {number}, with a margin of {}", margin_in_words(value)),
        TrialFigure::Extreme(column) => {
            let extreme = capitalised(&figure_name(figure));
            format!("{extreme} is that of trial {number}, with {}", column.describe_in_sentence(value))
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

pub fn searched(searched: usize, relied_on: usize) -> String {
    format!(
        "Only {searched} of the {relied_on} trials that the verdict relies on were searched for peaks between the rows, \
         so the steps in `frequency` must resolve the resonances."
    )
}

pub fn figure_name(figure: &TrialFigure) -> String {
    match figure {
        TrialFigure::Margin => "the margin".into(),
        TrialFigure::Extreme(column) => {
            format!("the {} {}", if column.is_worst_when_low() { "lowest" } else { "highest" }, column.as_subject())
        }
    }
}

pub fn percent(share: f64) -> String {
    format!("{} %", (100.0 * share).round())
}

/// The first of the `causes`, which come with the most telling first.
pub fn notable_causes(causes: &[SpreadCause]) -> &[SpreadCause] {
    let notable = causes.iter().take_while(|cause| cause.share >= NOTABLE_SHARE).count();
    &causes[..notable.min(MOST_TOLD)]
}

pub fn spread_causes(figure: &TrialFigure, causes: &[SpreadCause], output: &OutputResult) -> String {
    let of = figure_name(figure);
    let in_words = |cause: &SpreadCause| format!("{} {}", quoted(&cause.parameter), percent(cause.share));
    let told: Vec<String> = notable_causes(causes).iter().map(in_words).collect();
    let mut text = if told.is_empty() {
        format!("No parameter alone explains the spread of {of}.")
    } else {
        format!("What explains the spread of {of}: {}.", told.join(", "))
    };
    if let Some(rest) = rest_of_spread(causes, output) {
        text += &format!(" That leaves {} to {}.", percent(rest.share), rest.sources);
    }
    text
}

/// What the notable causes leave unexplained.
pub struct RestOfSpread {
    pub share: f64,
    pub sources: &'static str,
}

/// `None` if it is too small to tell from the error of the shares.
pub fn rest_of_spread(causes: &[SpreadCause], output: &OutputResult) -> Option<RestOfSpread> {
    let share = 1.0 - notable_causes(causes).iter().map(|cause| cause.share).sum::<f64>();
    if share < NOTABLE_REST {
        return None;
    }
    let sources = if has_lay(output) { "the `lay`, and weaker or joint effects" } else { "weaker or joint effects" };
    Some(RestOfSpread { share, sources })
}

fn has_lay(output: &OutputResult) -> bool {
    let Content::Output { setups, band: Some(band) } = &output.content else { return false };
    let mut cables = setups.iter().filter_map(|setup| setup.line.as_ref()?.at(band.lowest).ok());
    cables.any(|cable| cable.geometry.bundle().is_some_and(|bundle| bundle.lay.is_some()))
}

pub fn chance(kind: ValueKind, chance: f64, at: &str) -> String {
    let event = if kind == ValueKind::FailureProbability {
        "A random unit fails a random test"
    } else {
        "For a random unit, the chamber is harsher"
    };
    let chance = notation::chance(chance);
    match at {
        "" => format!("{event} with a chance of {chance}."),
        _ => format!("{event} most often {at}, with a chance of {chance}."),
    }
}
