//! The page of one scenario.

use serde_json::{Value, json};

use super::output::output_context;
use super::render_page;
use super::trials::trials_context;
use crate::data::notation::count;
use crate::data::text::printable;
use crate::evaluate::{Failure, Results};
use crate::report::cards::{DrawnCard, assumptions};
use crate::report::chart::Figure;
use crate::report::drawing::escaped;
use crate::report::manifest::{Manifest, VerdictEntry};
use crate::report::templates::Templates;
use crate::scenario::{Override, Scenario, Source, TRIAL};

/// The page shows no more of a scenario file's text.
const MOST_TEXT_BYTES: usize = 100_000;

/// A set-up with more cards than this, or with a bundle, is folded.
const MOST_UNFOLDED_CARDS: usize = 4;

/// The `figures` are those of the outputs, in their order.
pub fn report_page(
    results: &Results,
    manifest: &Manifest,
    figures: &[Figure],
    cards: &[DrawnCard],
    templates: &Templates,
) -> Result<String, Failure> {
    let mut outputs = Vec::new();
    for (index, output) in results.outputs.iter().enumerate() {
        outputs.push(output_context(output, &manifest.tables[index], &figures[index])?);
    }
    let scenario = &results.scenario;
    let verdicts: Vec<Value> = manifest.verdicts.iter().map(|verdict| verdict_context(verdict, &outputs)).collect();
    let is_setup_long = cards.len() > MOST_UNFOLDED_CARDS || cards.iter().any(DrawnCard::has_cross_sections);
    let column_notes: Vec<Value> =
        scenario.files.column_notes().iter().map(|note| json!([note.file, note.text])).collect();
    // The page names the trial at its top.
    let is_setting = |setting: &&Override| setting.name != TRIAL || scenario.trials().is_none();
    let overrides: Vec<String> = scenario.overridden.iter().filter(is_setting).map(override_text).collect();
    let texts: Vec<Value> = scenario.texts.iter().map(|source| source_context(source)).collect();

    let context = json!({
        "title": manifest.title,
        "name": printable(&results.name),
        "description": description_paragraphs(scenario),
        "verdicts": verdicts,
        "warnings": manifest.warnings,
        "trials": trials_context(results),
        "sketches": cards,
        "is_setup_long": is_setup_long,
        "outputs": outputs,
        "column_notes": column_notes,
        "assumptions": assumptions(results),
        "overrides": overrides,
        "texts": texts,
    });
    render_page(templates, "report.html", context)
}

fn description_paragraphs(scenario: &Scenario) -> Vec<String> {
    match &scenario.description {
        Some(text) => text.split("\n\n").map(printable).collect(),
        None => Vec::new(),
    }
}

fn verdict_context(verdict: &VerdictEntry, outputs: &[Value]) -> Value {
    let output = outputs.iter().find(|output| output["name"] == *verdict.output).unwrap_or(&Value::Null);
    json!({
        "output": verdict.output,
        "title": output["title"],
        "sentence": output["marked"],
        "bands": output["bands"],
        "exceeded": verdict.exceeded,
        "standing": verdict.standing().class(),
        "words": verdict.standing().words(),
        "margin": verdict.margin(),
        "basis": verdict.margin_basis(),
        "hidden_excess": verdict.hidden_excess(),
        "least_margin": verdict.least_margin(),
        "value": verdict.judged_value(),
        "limit": verdict.requirement(),
        "at": verdict.place.at,
        "yield": verdict.yield_phrase(),
        "trials": verdict.trial_yield.as_ref().map(|outcome| json!({
            "share": outcome.share(),
            "interval": outcome.interval(),
            "required": outcome.required_share(),
            "kept": format!("{} of {}", count(outcome.kept as u64), count(outcome.trials as u64)),
        })),
        "excused": verdict.excused_trials(),
        "risk": verdict.risk(),
        "rows": format!("{} of {}", count(verdict.rows_beyond as u64), count(verdict.rows_judged as u64)),
    })
}

/// What followed `--set`.
fn override_text(setting: &Override) -> String {
    // A value that came from a file may hold a hundred thousand numbers.
    const MOST_BYTES: usize = 2000;
    let shown = &setting.value[..setting.value.floor_char_boundary(MOST_BYTES)];
    let ellipsis = if shown.len() < setting.value.len() { "…" } else { "" };
    printable(&format!("{}={shown}{ellipsis}", setting.name))
}

fn source_context(source: &Source) -> Value {
    let shown = &source.text[..source.text.floor_char_boundary(MOST_TEXT_BYTES)];
    let mut html = String::new();
    for (index, line) in shown.trim_end().lines().map(escaped).enumerate() {
        // Empty lines are dropped from a page, so those of the scenario are written as character references.
        if line.trim().is_empty() {
            html += "&#10;";
        } else if index == 0 {
            html += &line;
        } else {
            html += &format!("\n{line}");
        }
    }
    json!({
        "name": printable(&source.name),
        "html": html,
        "is_cut": shown.len() < source.text.len(),
    })
}
