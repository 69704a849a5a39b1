//! A comparison as text, as Markdown and as a page.

use std::fmt::Write;

use serde_json::json;

use super::super::chart::{PanelGroup, old_and_new};
use super::super::summary::{markdown_row, markdown_text};
use super::super::{Failure, Templates, page};
use super::change::Change;
use super::rows::TableChange;
use super::{Diff, ScenarioChange};
use crate::data::notation::{counted, short};
use crate::data::unit::Dimension;
use crate::evaluate::{Column, Role, Scale};

impl ScenarioChange {
    fn rows(&self) -> impl Iterator<Item = (&'static str, &Change)> {
        let inputs = self.inputs.iter().map(|change| ("input", change));
        let results = self.results.iter().map(|change| ("result", change));
        let notes = self.solver_notes.iter().map(|change| ("note", change));
        inputs.chain(results).chain(notes)
    }
}

impl Diff {
    fn mentioned(&self) -> impl Iterator<Item = &ScenarioChange> {
        self.scenarios.iter().filter(|scenario| scenario.rows().next().is_some())
    }

    fn conclusion(&self) -> String {
        let (all, tolerance) = (counted(self.scenarios.len(), "scenario"), short(self.tolerance, 3));
        match self.scenarios.iter().filter(|scenario| !scenario.results.is_empty()).count() {
            0 => format!("No result of {all} changed by more than {tolerance} dB."),
            changed => format!("Results changed in {changed} of {all} (tolerance {tolerance} dB)."),
        }
    }

    pub fn text(&self) -> String {
        let mut text = String::new();
        for scenario in self.mentioned() {
            let _ = writeln!(text, "{}", scenario.name);
            scenario
                .rows()
                .for_each(|(kind, change)| _ = writeln!(text, "  {kind:6}  {}: {}", change.what, change.how));
        }
        text + &self.conclusion() + "\n"
    }

    pub fn markdown(&self) -> String {
        let mut text = format!("**{}**\n", self.conclusion());
        for scenario in self.mentioned() {
            let _ = write!(text, "\n### {}\n\n| | What | Change |\n|---|---|---|\n", markdown_text(&scenario.name));
            text.extend(scenario.rows().map(|(kind, change)| markdown_row(&[kind, &change.what, &change.how])));
        }
        text
    }

    pub fn html(&self, templates: &Templates) -> Result<String, Failure> {
        let scenario = |scenario: &ScenarioChange| {
            let rows: Vec<_> = scenario.rows().map(|(kind, change)| [kind, &change.what, &change.how]).collect();
            let tables = scenario.tables.iter().filter_map(|table| {
                Some(json!({"title": table.title, "blocks": page::blocks(&[charts(table)?], &table.title)}))
            });
            json!({"name": scenario.name, "rows": rows, "tables": tables.collect::<Vec<_>>()})
        };
        let context = json!({"title": "What changed", "conclusion": self.conclusion(), "scenarios": self.mentioned().map(scenario).collect::<Vec<_>>()});
        page::render(templates, "diff.html", context)
    }
}

fn charts(table: &TableChange) -> Option<PanelGroup> {
    let blocks = table.curves.iter().map(|(entry, place, curves)| {
        let mut column =
            Column::new(&entry.name, &entry.name, Dimension::Number, entry.scale.unwrap_or(Scale::Linear), Role::Curve);
        column.unit.clone_from(&entry.unit);
        old_and_new((&table.x.name, &table.x.unit), &column, place, curves.clone(), table.curves.len() > 1)
    });
    blocks.reduce(|mut all, more| {
        all.panels.extend(more.panels);
        all
    })
}
