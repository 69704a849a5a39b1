//! What a page says of the trials: their laws or one trial's draws, and the ranking of the causes of a spread.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use crate::data::notation::count;
use crate::data::text::printable;
use crate::evaluate::{Finding, OutputResult, Results};
use crate::report::words::trials::{figure_name, notable_causes, percent, rest_of_spread};
use crate::scenario::{Node, TRIAL};

/// `None` if the scenario has no trials.
pub fn trials_context(results: &Results) -> Option<Value> {
    let trials = results.scenario.trials()?;
    let is_single = trials.numbers.start() == trials.numbers.end();
    let mut parameters = BTreeMap::new();
    for output in &results.outputs {
        let table = output.full_table();
        let Some(axis) = table.grid.axes.iter().find(|axis| axis.name == TRIAL) else { continue };
        for member in &axis.members[1..] {
            let parameter = member.name.split_once('.').map_or(member.name.as_str(), |(parameter, _)| parameter);
            let name = if is_single { member.name.as_str() } else { parameter };
            let declared = results.scenario.parameters().iter().find(|declared| declared.name == parameter);
            let law = declared.map(|declared| law_in_words(&declared.node));
            parameters.insert(name, json!({"name": printable(name), "law": law, "drawn": member.describe(0)}));
        }
    }
    Some(json!({
        "only": is_single.then(|| *trials.numbers.start()),
        "count": count(trials.numbers.clone().count() as u64),
        "seed": trials.seed.to_string(),
        "parameters": parameters.into_values().collect::<Vec<_>>(),
    }))
}

/// Such as "normal, mean 50 mm, std 2 mm" or "one of [1 m, 2 m]".
fn law_in_words(law: &Node) -> String {
    let mut parts = Vec::new();
    for entry in law.entries() {
        let value = entry.value.on_one_line();
        match &*entry.key {
            "random" if value == "choice" => {}
            "random" => parts.push(value),
            "of" => parts.push(format!("one of {value}")),
            key => parts.push(format!("{key} {value}")),
        }
    }
    printable(&if parts.is_empty() { law.on_one_line() } else { parts.join(", ") })
}

/// `None` unless some parameter explains a notable share of the output's spread.
pub fn causes_context(output: &OutputResult) -> Option<Value> {
    let (figure, causes) = output.findings.iter().find_map(|located| match &located.finding {
        Finding::SpreadCauses { figure, causes } => Some((figure, notable_causes(causes))),
        _ => None,
    })?;
    if causes.is_empty() {
        return None;
    }
    let bar = |name: &str, share: f64| json!({"name": printable(name), "share": percent(share), "width": (100.0 * share).round() as u32});
    let bars: Vec<Value> = causes.iter().map(|cause| bar(&cause.parameter, cause.share)).collect();
    let rest = rest_of_spread(causes, output).map(|rest| bar(rest.sources, rest.share));
    Some(json!({"of": figure_name(figure), "bars": bars, "rest": rest}))
}
