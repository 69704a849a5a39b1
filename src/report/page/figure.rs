//! What `figure.html` is given.

use serde_json::{Value, json};

use crate::report::chart::{CHART_WIDTH, Panel, PanelGroup};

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
