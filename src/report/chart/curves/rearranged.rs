//! Tables that are rearranged before they are drawn: S-parameters as an engineer reads them, and the spread of one trial.

use crate::data::unit::Dimension;
use crate::evaluate::ColourGroup;
use crate::evaluate::{ChartPlan, NetworkResult, OutputResult, Role, Table};
use crate::grid::{Axis, Cells};
use crate::scenario::model::ValueKind;

/// All entries of so many ports fit into one panel.
const MOST_PORTS_IN_ONE_PANEL: usize = 2;
/// Under a sweep, each entry of so many ports gets a panel.
const MOST_PORTS_WITH_PANEL_PER_ENTRY: usize = 4;

const RECIPROCITY_NOTE: &str = "In a reciprocal network S12 lies under S21.";

/// A network's table with the same rows on other axes, and the plan for those.
pub struct NetworkChart {
    pub table: Table,
    pub plan: ChartPlan,
    pub note: Option<&'static str>,
}

impl NetworkChart {
    /// `None` if the output is no network, or has its entries on the x axis.
    pub fn of(output: &OutputResult) -> Option<Self> {
        let ports = &output.networks.first()?.data.ports;
        let axes = &output.charted.grid.axes;
        let entry_axis = axes.len() - 1;
        let x_axis = output.chart.x.map(|x| x.axis).filter(|&axis| axis != entry_axis)?;
        let is_swept = (0..entry_axis).any(|axis| axis != x_axis && axes[axis].len > 1);

        let mut chart = Self { table: output.charted.clone(), plan: output.chart.clone(), note: None };
        chart.table.grid.axes[entry_axis] = shown_by_label(axes[entry_axis].clone());
        let may_arrange = chart.plan.panels.is_none() && ports.len() > 1;
        if may_arrange && is_swept && ports.len() <= MOST_PORTS_WITH_PANEL_PER_ENTRY {
            chart.plan.panels = Some(vec![entry_axis]);
        } else if may_arrange && ports.len() > MOST_PORTS_IN_ONE_PANEL {
            chart.give_each_driven_port_a_panel(&port_labels(&output.networks));
        }
        let has_panel_per_entry = chart.plan.panels.as_ref().is_some_and(|axes| axes.contains(&entry_axis));
        chart.note = (ports.len() == MOST_PORTS_IN_ONE_PANEL && !has_panel_per_entry).then_some(RECIPROCITY_NOTE);
        Some(chart)
    }

    /// The entries come row by row, so their axis splits into one of receiving and one of driven ports.
    fn give_each_driven_port_a_panel(&mut self, ports: &[String]) {
        let axes = &mut self.table.grid.axes;
        axes.pop();
        let receiving_axis = axes.len();
        let driven_axis = receiving_axis + 1;
        axes.push(port_axis("to", ports));
        axes.push(port_axis("from", ports));
        self.plan.panels = Some(vec![driven_axis]);
        for overlay in &mut self.plan.overlays {
            if let Some((_, index)) = overlay.conditions.iter_mut().find(|(axis, _)| *axis == receiving_axis) {
                let entry = *index;
                *index = entry / ports.len();
                overlay.conditions.push((driven_axis, entry % ports.len()));
            }
        }
    }
}

/// Such as "port 2 (signal.far)". A port that a sweep moves has only its number.
fn port_labels(networks: &[NetworkResult]) -> Vec<String> {
    let mut labels = Vec::new();
    for (index, port) in networks[0].data.ports.iter().enumerate() {
        let is_fixed = networks.iter().all(|network| network.data.ports.get(index) == Some(port));
        let number = index + 1;
        labels.push(if is_fixed { format!("port {number} ({port})") } else { format!("port {number}") });
    }
    labels
}

/// The `direction` is "to" or "from".
fn port_axis(direction: &str, ports: &[String]) -> Axis {
    let labels = ports.iter().map(|port| format!("{direction} {port}"));
    shown_by_label(Axis::new(direction, Dimension::Number, Cells::Words(labels.collect())))
}

/// The values of a member called `label` are shown without the name of their axis.
fn shown_by_label(mut axis: Axis) -> Axis {
    axis.members[0].name = format!("{}.label", axis.name);
    axis
}

/// In the spread of a single trial every statistic is that trial's own value. This is a copy of it with
/// one curve for each value, and so without bands.
pub fn without_bands(spread: &Table) -> Table {
    let mut table = spread.clone();
    let mut drawn = Vec::new();
    for column in table.columns.iter_mut().filter(|column| column.role == Role::Curve) {
        let (ColourGroup::Named(value), Some(statistic)) = (&column.colour_group, column.over_trials) else { continue };
        column.percentile = None;
        if statistic == ValueKind::Std {
            continue;
        } else if drawn.iter().any(|known| known == value) {
            column.role = Role::Internal;
        } else {
            column.label = format!("{value} of this trial");
            drawn.push(value.to_owned());
        }
    }
    table
}
