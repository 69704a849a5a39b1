//! The old and new curves through the cells of a table that changed most.

use super::rows::TableCell;
use super::stored_table::StoredTable;
use crate::data::text::printable;
use crate::data::unit::Dimension;
use crate::evaluate::{Column, Role, Scale};
use crate::report::chart::{DataPoint, Revisions};
use crate::report::manifest::{ColumnEntry, LimitLine};

/// No more of one table's columns are drawn.
const MOST_CHARTS: usize = 4;

pub struct ChangedCurves {
    pub title: String,
    pub curves: Vec<Revisions>,
}

/// The value that an axis keeps along a curve.
struct FixedAxis<'a> {
    axis: &'a ColumnEntry,
    value: f64,
}

impl ChangedCurves {
    /// `None` if the table's chart has no x axis.
    pub fn through<'a>(mut cells: Vec<TableCell<'a>>, old: &StoredTable, new: &StoredTable<'a>) -> Option<Self> {
        let x_name = new.entry.x.as_ref()?;
        let x = new.entry.columns.iter().find(|column| column.name == *x_name)?;
        if cells.is_empty() {
            // Only rows or columns have come or gone, which the first curve shows as well as any.
            cells.extend(first_common_cell(old, new));
        }
        let mut other_axes = new.axes();
        other_axes.retain(|axis| *axis != x);

        let mut curves = Vec::new();
        for cell in cells.iter().filter(|cell| cell.column != x) {
            let fixed = fixed_axes(new, &other_axes, cell.row);
            let drawing = new.entry.drawing.as_ref();
            let limits = limit_lines(new, cell.column, &fixed);
            let mut old_limits =
                if old.entry.x == new.entry.x { limit_lines(old, cell.column, &fixed) } else { Vec::new() };
            old_limits.retain(|line| !limits.contains(line));
            let name = &cell.column.name;
            let caption = drawing.and_then(|drawing| drawing.captions.get(name)).unwrap_or(name);
            let scale = cell.column.scale.unwrap_or(Scale::Linear);
            let mut column = Column::new(name, caption, Dimension::Number, scale, Role::Curve);
            column.unit.clone_from(&cell.column.unit);
            let curve = Revisions {
                x_name: x.name.clone(),
                x_unit: x.unit.clone(),
                column,
                scales: [x, cell.column].map(|column| drawing.map(|drawing| drawing.scale_of(&column.name))),
                limits,
                old_limits,
                title: new.describe_row(&other_axes, cell.row),
                old: points(old, x, cell.column, &fixed),
                new: points(new, x, cell.column, &fixed),
            };
            if !curve.new.is_empty() {
                curves.push(curve);
            }
            if curves.len() == MOST_CHARTS {
                break;
            }
        }
        Some(Self { title: printable(&new.entry.title), curves })
    }
}

/// The top cell of the first column of values that both revisions have.
fn first_common_cell<'a>(old: &StoredTable, new: &StoredTable<'a>) -> Option<TableCell<'a>> {
    let column = new.entry.columns.iter().find(|column| !column.is_axis() && old.has(column))?;
    (new.entry.rows > 0).then_some(TableCell { column, row: 0 })
}

fn fixed_axes<'a>(table: &StoredTable, axes: &[&'a ColumnEntry], row: usize) -> Vec<FixedAxis<'a>> {
    let mut fixed = Vec::new();
    for axis in axes {
        if let Some(values) = table.values(axis) {
            fixed.push(FixedAxis { axis, value: values[row] });
        }
    }
    fixed
}

/// The points of `y` over `x` in the rows whose other axes have the `fixed` values.
fn points(table: &StoredTable, x: &ColumnEntry, y: &ColumnEntry, fixed: &[FixedAxis]) -> Vec<DataPoint> {
    let (Some(xs), Some(ys)) = (table.values(x), table.values(y)) else { return Vec::new() };
    let mut rows: Vec<usize> = (0..table.entry.rows).collect();
    for FixedAxis { axis, value } in fixed {
        if let Some(values) = table.values(axis) {
            rows.retain(|&row| values[row] == *value);
        }
    }
    rows.retain(|&row| !table.is_word(xs[row]) && !table.is_word(ys[row]));
    rows.into_iter().map(|row| (xs[row], ys[row])).collect()
}

/// The lines of the limit on `y` that hold where the other axes have the `fixed` values.
fn limit_lines(table: &StoredTable, y: &ColumnEntry, fixed: &[FixedAxis]) -> Vec<Vec<DataPoint>> {
    let holds = |line: &&LimitLine| {
        let mut conditions = fixed.iter().filter(|it| line.alike_in.contains(&it.axis.name));
        let value_of_line = |axis| table.values(axis)?.get(line.row.checked_sub(1)?).copied();
        line.of == y.name && table.has(y) && conditions.all(|it| value_of_line(it.axis) == Some(it.value))
    };
    let lines = table.entry.drawing.iter().flat_map(|drawing| &drawing.limits).filter(holds);
    lines.map(|line| line.points.iter().map(|[x, y]| (x.0, y.0)).collect()).collect()
}
