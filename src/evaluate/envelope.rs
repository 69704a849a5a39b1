//! The largest and smallest values over some axes, and where they are: for tolerance studies.

use super::drawing::find_axis;
use super::{Column, OutputPlan, Role, Table};
use crate::data::notation::count;
use crate::scenario::Problem;
use crate::scenario::model::Envelope;

/// An envelope is gathered in memory.
const MOST_VALUES: usize = 16_000_000;

/// The axes that the extremes are taken over, and those that remain.
pub(super) fn axes(keys: &Envelope, output: &OutputPlan) -> Result<[Vec<usize>; 2], Problem> {
    let named: Vec<usize> =
        keys.over.0.iter().map(|name| Ok(find_axis(&output.grid, name, &[])?.axis)).collect::<Result<_, Problem>>()?;
    let (over, kept): (Vec<usize>, Vec<usize>) = (0..output.grid.axes.len()).partition(|axis| named.contains(axis));
    if output.columns.iter().any(|column| column.role == Role::Coordinate) {
        return Err(Problem::error(
            keys.places.whole,
            "an envelope needs axes whose values are the same in every row",
            "give positions as percentages of the line",
        ));
    }
    let values = output.grid.restricted(&kept).rows()
        * 2
        * output.columns.len()
        * (1 + output.grid.restricted(&over).members().count());
    if values > MOST_VALUES {
        let cause = format!(
            "the envelope would have {} values; the limit is {}",
            count(values as u64),
            count(MOST_VALUES as u64)
        );
        return Err(Problem::error(keys.places.whole, cause, "take it over more parameters"));
    }
    Ok([over, kept])
}

/// For each value `v`: `v_largest`, the columns `v_largest_<parameter>` that say where, and the same for `v_smallest`.
pub(super) fn table(source: &Table, [over, kept]: &[Vec<usize>; 2]) -> std::io::Result<Table> {
    let (grid, curves) = (source.grid.restricted(kept), source.columns_in(&Role::Curve).collect::<Vec<_>>());
    let members =
        || over.iter().flat_map(|&axis| source.grid.axes[axis].members.iter().map(move |member| (axis, member)));
    let mut columns = Vec::new();
    for (curve, (side, share)) in curves
        .iter()
        .flat_map(|&curve| [("largest", 1.0), ("smallest", 0.0)].map(|side| (&source.columns[curve], side)))
    {
        let (mut extreme, name) = (curve.clone(), format!("{}_{side}", curve.name));
        (extreme.name, extreme.percentile) = (name.clone(), Some((curve.name.clone(), share)));
        columns.push(extreme);
        columns.extend(
            members()
                .map(|(_, member)| Column::hidden(&format!("{name}_{}", member.name), Role::Choice(member.clone()))),
        );
    }
    let mut values = vec![f64::NAN; grid.rows() * columns.len()];
    source.scan(|_, indices, row| {
        let extremes = &mut values[source.grid.combination(indices, kept) * columns.len()..][..columns.len()];
        for (number, extreme) in extremes.chunks_mut(columns.len() / (2 * curves.len())).enumerate() {
            let value = row[curves[number / 2]];
            if extreme[0].is_nan() || if number % 2 == 0 { value > extreme[0] } else { value < extreme[0] } {
                extreme[0] = value;
                extreme[1..].iter_mut().zip(members()).for_each(|(choice, (axis, _))| *choice = indices[axis] as f64);
            }
        }
    })?;
    Ok(Table::in_memory(format!("{}.envelope", source.name), grid, columns, values))
}
