//! The HTML pages, and what their templates are given. House styles rely on the names of these values.

mod index;
mod output;
mod report;
mod trials;

use serde_json::{Value, json};

use super::chart::{CHART_WIDTH, Panel, PanelGroup};
use super::templates::Templates;
use crate::evaluate::Failure;

pub use index::{IndexEntry, index_page};
pub use report::report_page;

/// This ends every page, whatever its template, so that a later run knows that it may replace it.
pub const GENERATED_MARK: &str = "<!-- Written by emcouple. The next run replaces this file. -->";

/// Fills the template `name` with the `context` and the number of this release.
pub fn render_page(templates: &Templates, name: &str, mut context: Value) -> Result<String, Failure> {
    context["emcouple"] = env!("CARGO_PKG_VERSION").into();
    Ok(templates.render(name, context)? + GENERATED_MARK + "\n")
}

/// What `figure.html` is given.
pub fn panel_group_context(group: &PanelGroup, title: &str) -> Value {
    let legend = group.legend.as_ref().map(|legend| &legend.html);
    let panels: Vec<Value> = group.panels.iter().map(|panel| panel_context(panel, title)).collect();
    json!({"legend": legend, "panels": panels})
}

fn panel_context(panel: &Panel, title: &str) -> Value {
    let panels_in_row = (CHART_WIDTH / panel.svg.width).round() as u8;
    let data = json!({"key": panel.key, "plot": panel.data}).to_string();
    json!({
        "svg": panel.svg.inline(title),
        "across": panels_in_row,
        // The data stands between script tags, where only `<` could end it.
        "data": data.replace('<', "\\u003c"),
    })
}
