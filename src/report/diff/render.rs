//! The lines of a comparison: how old and new things are paired by name to give them, and how they are shown.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value, json};

use super::Diff;
use super::scenario::ScenarioChange;
use crate::data::notation::{counted, short};
use crate::data::text::printable;
use crate::evaluate::Failure;
use crate::report::chart::Revisions;
use crate::report::page::{panel_group_context, render_page};
use crate::report::summary::{markdown_row, markdown_text};
use crate::report::templates::Templates;

/// A thing and what happened to it.
pub struct Change {
    pub what: String,
    pub how: String,
}

impl Change {
    pub fn new(what: impl AsRef<str>, how: impl AsRef<str>) -> Self {
        Self { what: printable(what.as_ref()), how: printable(how.as_ref()) }
    }

    /// A change that reads "old → new".
    pub fn from_to(what: impl AsRef<str>, old: &str, new: &str) -> Self {
        Self::new(what, format!("{old} → {new}"))
    }
}

/// What has one name in the two revisions. At least one of them has it.
pub struct Namesakes<'a, T> {
    pub name: &'a str,
    pub old: Option<&'a T>,
    pub new: Option<&'a T>,
}

impl<T> Namesakes<'_, T> {
    /// What has happened to a thing that is not the same in both revisions.
    pub fn kind_of_change(&self) -> &'static str {
        match (self.old, self.new) {
            (None, _) => "added",
            (_, None) => "removed",
            _ => "changed",
        }
    }
}

/// Every name of the two maps in alphabetical order, with its value in each.
pub fn pair_by_name<'a, T>(old: &'a BTreeMap<String, T>, new: &'a BTreeMap<String, T>) -> Vec<Namesakes<'a, T>> {
    let names: BTreeSet<&String> = old.keys().chain(new.keys()).collect();
    names.into_iter().map(|name| Namesakes { name, old: old.get(name), new: new.get(name) }).collect()
}

impl Diff {
    pub fn text(&self) -> String {
        let mut text = String::new();
        for scenario in self.scenarios_that_differ() {
            text += &format!("{}\n", scenario.name);
            for [kind, what, how] in listed_changes(scenario) {
                text += &format!("  {kind:6}  {what}: {how}\n");
            }
        }
        text + &self.conclusion() + "\n"
    }

    pub fn markdown(&self) -> String {
        let mut text = format!("**{}**\n", self.conclusion());
        for scenario in self.scenarios_that_differ() {
            text += &format!("\n### {}\n\n", markdown_text(&scenario.name));
            text += "| | What | Change |\n|---|---|---|\n";
            for cells in listed_changes(scenario) {
                text += &markdown_row(&cells);
            }
        }
        text
    }

    pub fn html(&self, templates: &Templates) -> Result<String, Failure> {
        let scenarios: Vec<Value> = self.scenarios_that_differ().map(scenario_context).collect();
        let context = json!({"title": "What changed", "conclusion": self.conclusion(), "scenarios": scenarios});
        render_page(templates, "diff.html", context)
    }

    fn scenarios_that_differ(&self) -> impl Iterator<Item = &ScenarioChange> {
        self.scenarios.iter().filter(|scenario| !listed_changes(scenario).is_empty())
    }

    fn conclusion(&self) -> String {
        let all = counted(self.scenarios.len(), "scenario");
        let tolerance = short(self.tolerance_db, 3);
        let changed = self.scenarios.iter().filter(|scenario| scenario.has_changed_results()).count();
        if changed == 0 {
            format!("No result of {all} changed by more than {tolerance} dB.")
        } else {
            format!("Results changed in {changed} of {all} (tolerance {tolerance} dB).")
        }
    }
}

/// The three cells of each row in a scenario's list: the kind of change, what changed, and how.
fn listed_changes(scenario: &ScenarioChange) -> Vec<[&str; 3]> {
    let kinds = [("input", &scenario.inputs), ("result", &scenario.results), ("note", &scenario.notes)];
    let mut rows = Vec::new();
    for (kind, changes) in kinds {
        for change in changes {
            rows.push([kind, &change.what, &change.how]);
        }
    }
    rows
}

fn scenario_context(scenario: &ScenarioChange) -> Value {
    let mut tables = Vec::new();
    for table in scenario.tables.iter().filter(|table| !table.curves.is_empty()) {
        let charts = Revisions::draw_all(&table.curves);
        tables.push(json!({"title": table.title, "blocks": [panel_group_context(&charts, &table.title)]}));
    }
    json!({"name": scenario.name, "rows": listed_changes(scenario), "tables": tables})
}
