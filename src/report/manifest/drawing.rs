//! Notes in the manifest how a table is drawn.

use super::format::{DrawingEntry, LimitLine, StoredNumber};
use crate::evaluate::{OutputResult, Overlay, OverlayKind, Role, Table, joined};
use crate::report::chart::Figure;

/// A limit of one level has no ends. It is stored from minus to plus this x, since rounding the largest finite number
/// would overflow.
const FAR_END: f64 = 1e30;

pub fn drawing_entry(output: &OutputResult, figure: &Figure, x: Option<&String>) -> DrawingEntry {
    let table = &output.table;
    let curves = || table.columns_in(&Role::Curve).map(|index| &table.columns[index]);
    let mut logarithmic = Vec::from_iter(x.filter(|_| figure.has_logarithmic_x).cloned());
    logarithmic
        .extend(curves().map(|column| column.name.clone()).filter(|name| figure.logarithmic_columns.contains(name)));
    // With `full_table: false` the limit judges rows that the folder does not have.
    let is_limit = |overlay: &&Overlay| overlay.kind == OverlayKind::Limit && output.unwritten_table.is_none();
    DrawingEntry {
        captions: curves().map(|column| (column.name.clone(), joined(&column.caption, &column.label))).collect(),
        logarithmic,
        limits: output.chart.overlays.iter().filter(is_limit).map(|overlay| limit_line(overlay, table)).collect(),
    }
}

fn limit_line(overlay: &Overlay, table: &Table) -> LimitLine {
    let grid = &table.grid;
    let members = overlay.conditions.iter().flat_map(|&(axis, _)| &grid.axes[axis].members);
    LimitLine {
        of: table.columns[overlay.column].name.clone(),
        row: 1 + overlay.conditions.iter().map(|&(axis, index)| index * grid.stride(axis)).sum::<usize>(),
        alike_in: members.map(|member| member.name.clone()).collect(),
        points: overlay.points.iter().map(|&(x, y)| [x.clamp(-FAR_END, FAR_END), y].map(StoredNumber)).collect(),
    }
}
