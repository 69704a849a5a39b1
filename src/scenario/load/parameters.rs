//! Reads a scenario's parameters, and draws those that are random.

use super::open::Override;
use crate::data::quoted;
use crate::data::unit::Dimension;
use crate::scenario::diagnostic::Problem;
use crate::scenario::document::named_entries;
use crate::scenario::model::{LawName, RandomKeys, TrialKeys, uniform_law};
use crate::scenario::range::Range;
use crate::scenario::syntax::{Definitions, Entry, Node, NodeKind, Parameter, Read, Reader, Sweep, TRIAL, Trials};

/// Of all random parameters together.
const MOST_DRAWS: usize = 50_000_000;

/// `keys` are those of `trials`, if they could be read. `only_trial` is what `--trial` says.
pub fn read_parameters(
    root: &Node,
    keys: Option<&TrialKeys>,
    only_trial: Option<&Override>,
    definitions: &mut Definitions,
    reader: &mut Reader,
) {
    let written_out =
        |entry: &Entry| Entry { value: uniform_law(&entry.value).unwrap_or(entry.value.clone()), ..entry.clone() };
    let entries: &[Entry] = &named_entries(root, "parameters").iter().map(written_out).collect::<Vec<_>>();
    let trials = keys.and_then(|keys| reader.accept(trials(keys, only_trial, entries)));
    for entry in entries {
        reader.key = "parameter";
        let mut parameter = Parameter {
            name: entry.key.to_string(),
            span: entry.span,
            node: entry.value.clone(),
            sweep: None,
            draws: None,
        };
        if !is_random(&entry.value, root) {
            parameter.sweep = Sweep::read(&entry.value, reader);
        } else if root.get("trials").is_none() {
            let cause = format!("{} is random, but the scenario has no `trials`", quoted(&entry.key));
            reader.report(entry.span, cause, "add them at the top, like `trials: {count: 1000}`".into());
        } else if let (Some(keys), Some(trials)) = (RandomKeys::read(&entry.value, reader), &trials)
            && reader.accept(check_widths(&entry.value)).is_some()
            && let Some((nominal, draws)) = reader.accept(keys.draw(&entry.key, trials))
        {
            parameter.sweep = Some(Sweep::Single(nominal));
            parameter.draws = Some(draws);
        }
        definitions.parameters.push(parameter);
    }
    if let (Some(trials), Some(node)) = (&trials, root.get("trials")) {
        definitions.parameters.push(trial_parameter(trials, node));
    }
    definitions.trials = trials;
}

/// Without `trials`, a mapping may have a member `random` of its own, as long as that is no law's name.
fn is_random(value: &Node, root: &Node) -> bool {
    let names_law = |law: &Node| LawName::WORDS.contains(&law.on_one_line().to_lowercase().as_str());
    value.get("random").is_some_and(|law| root.get("trials").is_some() || names_law(law))
}

/// A level is read as the size that it stands for, so `std: 2 dBuV/m` would be 1.26 µV/m and no scatter of 2 dB.
fn check_widths(law: &Node) -> Result<(), Problem> {
    for key in ["std", "tolerance"] {
        let Some(width) = law.get(key) else { continue };
        let text = width.on_one_line().to_lowercase();
        let is_level = text.split_once("db").is_some_and(|(_, reference)| reference.contains(char::is_alphabetic));
        if is_level {
            let hint = "give it as a percentage of the mean, or draw evenly in dB with `from`, `to` and `scale: log`";
            return Err(Problem::error(width.span, format!("`{key}` is a width, and cannot be a level in dB"), hint));
        }
    }
    Ok(())
}

fn trials(keys: &TrialKeys, only_trial: Option<&Override>, parameters: &[Entry]) -> Result<Trials, Problem> {
    if let Some(entry) = parameters.iter().find(|entry| *entry.key == *TRIAL) {
        return Err(Problem::error(entry.span, "`trial` is the name of the axis of `trials`", "rename the parameter"));
    }
    let count = keys.count.0 as usize;
    if count * parameters.iter().filter(|entry| entry.value.get("random").is_some()).count() > MOST_DRAWS {
        let cause = format!("the trials would make more than the limit of {MOST_DRAWS} draws");
        return Err(Problem::error(keys.places.of("count"), cause, "take fewer trials"));
    }
    let numbers = match only_trial {
        None => 1..=count,
        Some(setting) => match setting.value.parse() {
            Ok(number) if (1..=count).contains(&number) => number..=number,
            _ => {
                let cause = format!("there is no trial {}", quoted(&setting.value));
                let hint = format!("give `--trial` a number from 1 to {count}");
                return Err(Problem::error(keys.places.of("count"), cause, hint));
            }
        },
    };
    Ok(Trials { parameter: parameters.len(), seed: keys.seed.map_or(0, |seed| seed.0), numbers })
}

/// The trial's number as a parameter. Its text holds all that the draws depend on, for fingerprints and for `diff`.
fn trial_parameter(trials: &Trials, keys: &Node) -> Parameter {
    let [first, last] = [*trials.numbers.start(), *trials.numbers.end()];
    let range = Range::linear(first as f64, last as f64, last - first + 1, Dimension::Number);
    let node = Node {
        span: keys.span,
        kind: NodeKind::Scalar(format!("{first} to {last} with the seed {}", trials.seed).into(), Default::default()),
    };
    Parameter { name: TRIAL.into(), span: keys.span, node, sweep: Some(Sweep::Range(range, keys.span)), draws: None }
}
