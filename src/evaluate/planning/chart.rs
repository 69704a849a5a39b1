//! How a table is to be drawn: what the scenario says of that, and what suits the table otherwise.

use std::collections::BTreeMap;

use super::output_plan::OutputPlan;
use crate::data::quoted;
use crate::evaluate::table::column_of;
use crate::grid::{Axis, Grid, Member};
use crate::numerics::vector::Vector;
use crate::scenario::model::{AnyQuantity, AxisScale, Chart, Text, View};
use crate::scenario::{At, Problem, TRIAL, choices};

/// Each wire as (x, y, z) points; a straight line only as its direction.
pub type WirePaths = Vec<Vec<Vector>>;

#[derive(Clone, Default)]
pub struct ChartPlan {
    /// `None` for a table without axes.
    pub x: Option<Abscissa>,
    /// The second axis of a heat map.
    pub y: Option<Abscissa>,
    pub x_scale: Option<AxisScale>,
    pub y_scale: Option<AxisScale>,
    /// The ends of the axis of the first value, if the scenario says.
    pub y_ends: [Option<f64>; 2],
    /// The axes whose values each get a panel, if the scenario says.
    pub panels: Option<Vec<usize>>,
    pub panel_per_value: bool,
    /// The pictures of a table whose last axes are θ and φ; none for any other.
    pub views: Vec<View>,
    /// For those pictures, the wires of each pattern by its number.
    pub wires: BTreeMap<usize, WirePaths>,
    /// The frequency from which line theory does not hold.
    pub end_of_line_theory: Option<f64>,
    /// Whether the charted table has the nominal curves and the bands of the trials, instead of the trials themselves.
    pub shows_trials_as_band: bool,
    pub overlays: Vec<Overlay>,
    /// The axis and the index of the value that a difference is taken against, which its table lacks.
    pub left_out_value: Option<(usize, usize)>,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Abscissa {
    pub axis: usize,
    /// Which of the axis's members. If it has none, the table's coordinate column stands in.
    pub member: usize,
}

/// A curve that is not in the table.
#[derive(Clone, PartialEq)]
pub struct Overlay {
    pub kind: OverlayKind,
    pub label: String,
    /// The column whose unit it has.
    pub column: usize,
    /// Axes and indices: it belongs only with the curves that have these.
    pub conditions: Vec<(usize, usize)>,
    pub points: Vec<(f64, f64)>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum OverlayKind {
    Limit,
    Measured,
}

/// The axis that a scenario names. `other_choices` are further words that the key would take.
pub fn find_axis(grid: &Grid, name: &At<Text>, other_choices: &[&'static str]) -> Result<Abscissa, Problem> {
    let unknown = || {
        let hint =
            choices(&name.0, grid.axes.iter().map(|axis| axis.name.as_str()).chain(other_choices.iter().copied()));
        Problem::error(name.place, format!("{} is not swept in this output", quoted(&name.0)), hint)
    };
    grid.find(&name.0).map(|(axis, member)| Abscissa { axis, member }).ok_or_else(unknown)
}

/// How well an axis suits as the x axis. The fields are compared in their order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Suitability {
    is_given_by_column: bool,
    has_several_values: bool,
    is_not_trial: bool,
    is_numeric: bool,
    is_not_stirrer_position: bool,
    is_time: bool,
    points: usize,
    is_frequency: bool,
}

impl Suitability {
    fn of(axis: &Axis) -> Self {
        Self {
            is_given_by_column: axis.members.is_empty(),
            has_several_values: axis.len > 1,
            is_not_trial: axis.name != TRIAL,
            is_numeric: axis.members.len() <= 1 && axis.members.iter().all(Member::is_numeric),
            is_not_stirrer_position: axis.name != "position",
            is_time: axis.name == "time",
            points: axis.len,
            is_frequency: axis.name == "frequency",
        }
    }
}

impl ChartPlan {
    /// Draws over the time, or else over the numeric axis with the most points, the frequency if there is a tie.
    pub fn plain(grid: &Grid) -> Self {
        let x = grid.axes.iter().max_by_key(|axis| Suitability::of(axis)).and_then(|axis| grid.find(&axis.name));
        Self { x: x.map(|(axis, member)| Abscissa { axis, member }), ..Self::default() }
    }

    pub fn new(output: &OutputPlan, keys: Option<&Chart>) -> Result<Self, Problem> {
        let mut chart = Self { end_of_line_theory: output.end_of_line_theory, ..Self::plain(&output.grid) };
        if output.is_sphere && keys.is_none_or(|keys| keys.x.is_none()) {
            let asked = keys.and_then(|keys| keys.views.clone());
            chart.views = asked.map_or(vec![View::Lobes, View::Cuts, View::Map], |views| views.0);
        }
        let Some(keys) = keys else { return Ok(chart) };
        if keys.views.is_some() && chart.views.is_empty() {
            let cause = "`views` applies only to a pattern without `x`";
            return Err(Problem::error(keys.places.of("views"), cause, "remove it"));
        }
        chart.x = keys.x.as_ref().map(|name| find_axis(&output.grid, name, &[])).transpose()?.or(chart.x);
        chart.y = keys.y.as_ref().map(|name| find_axis(&output.grid, name, &[])).transpose()?;
        chart.x_scale = keys.x_scale;
        chart.y_scale = keys.y_scale;
        chart.y_ends = value_range(output, keys)?;
        chart.check_axes(&output.grid, keys)?;
        for name in keys.panels.iter().flat_map(|names| &names.0) {
            chart.add_panels(&output.grid, name)?;
        }
        Ok(chart)
    }

    fn check_axes(&self, grid: &Grid, keys: &Chart) -> Result<(), Problem> {
        if let (Some(x), Some(y)) = (self.x, self.y) {
            let has_moving_axis = [x, y].iter().any(|abscissa| grid.axes[abscissa.axis].members.is_empty());
            if x.axis == y.axis || !self.views.is_empty() || has_moving_axis {
                let cause = "a heat map needs two different axes whose values are the same in every row";
                return Err(Problem::error(keys.places.of("y"), cause, "name them with `x` and `y`"));
            }
        }
        let x_values = self.x.and_then(|x| grid.axes[x.axis].members.get(x.member));
        if self.x_scale == Some(AxisScale::Log) && x_values.is_some_and(|member| member.span().0 <= 0.0) {
            let cause = "a logarithmic axis needs values above 0";
            return Err(Problem::error(keys.places.of("x_scale"), cause, "remove it, or start above 0"));
        }
        Ok(())
    }

    fn add_panels(&mut self, grid: &Grid, name: &At<Text>) -> Result<(), Problem> {
        let panels = self.panels.get_or_insert_default();
        if name.0 == "values" {
            self.panel_per_value = true;
            return Ok(());
        }
        let axis = find_axis(grid, name, &["values"])?.axis;
        let is_on_an_axis = self.x.iter().chain(&self.y).any(|abscissa| abscissa.axis == axis);
        if is_on_an_axis || panels.contains(&axis) || grid.axes[axis].members.is_empty() {
            let cause = format!("{} is already in use in this chart", quoted(&name.0));
            return Err(Problem::error(name.place, cause, "remove it here, or choose another `x`"));
        }
        panels.push(axis);
        Ok(())
    }
}

/// `y_from` and `y_to` in the unit of the first value.
fn value_range(output: &OutputPlan, keys: &Chart) -> Result<[Option<f64>; 2], Problem> {
    let first = &output.columns[column_of(&output.columns, None)?];
    let end = |key: &str, given: AnyQuantity| {
        let can_be_drawn = |end: &f64| end.is_finite() && (*end > 0.0 || keys.y_scale != Some(AxisScale::Log));
        first.express(given.0).filter(can_be_drawn).ok_or_else(|| {
            let hint = "give it in that value's unit, and above 0 on a logarithmic axis";
            Problem::error(keys.places.of(key), format!("this cannot be an end of the axis of `{}`", first.name), hint)
        })
    };
    let from = keys.y_from.map(|given| end("y_from", given)).transpose()?;
    let to = keys.y_to.map(|given| end("y_to", given)).transpose()?;
    if from.zip(to).is_some_and(|(from, to)| from >= to) {
        return Err(Problem::error(keys.places.of("y_to"), "`y_to` must lie above `y_from`", "swap them"));
    }
    Ok([from, to])
}
