//! The table of field probes' readings: which columns it has, and how its rows belong together.

use super::super::Problem;
use super::columns::{Columns, Series};
use super::long_table::{self, Groups, Repeats};
use super::wanted::{FREQUENCY, Wanted};
use crate::data::notation::counted;
use crate::data::table::Column;
use crate::data::table::meaning::{Component, Subject, Summary, has_any, words};
use crate::data::unit::Dimension;

const FIELD: Wanted = Wanted { summaries: &[Summary::Total], ..Wanted::new("field strength", &[Dimension::Electric]) };

const POWER: Wanted = Wanted {
    subjects: &[Subject::InputPower],
    qualifiers: &[Summary::Mean],
    ..Wanted::new("input power", &[Dimension::Power])
};

const COLUMNS_NEEDED: &str = "it needs frequency, position, probe, and then the total field or its three components";

pub struct ProbeTable {
    pub frequencies: Vec<f64>,
    /// The total field, or the x, y and z component, in V/m.
    pub fields: Vec<Vec<f64>>,
    /// In W.
    pub input_powers: Option<Vec<f64>>,
    /// The rows by frequency, position and probe.
    pub groups: Groups,
    pub probe_count: usize,
}

impl ProbeTable {
    pub fn read(columns: &mut Columns) -> Result<Self, Problem> {
        let frequencies = columns.take_axis(FREQUENCY)?;
        let positions = long_table::take_positions(columns, &frequencies)?;
        let (probes, repeats) = match probe_column(columns)? {
            Some(index) => (long_table::take_labels(columns, index, "probe")?, Repeats::Refused),
            // Probes without numbers are told apart by their order.
            None => (vec![0.0; positions.len()], Repeats::Allowed),
        };
        let fields = take_fields(columns)?;
        let input_powers = take_input_powers(columns)?;
        let groups = long_table::group(columns.file, &frequencies, &[&positions, &probes], repeats)?;
        let probe_count = count_probes(columns, &frequencies, &positions, &groups.order)?;
        Ok(Self { frequencies: frequencies.values, fields, input_powers, groups, probe_count })
    }
}

fn is_power(column: &Column) -> bool {
    column.dimension() == Some(Dimension::Power)
        || matches!(column.meaning.subject, Some(Subject::InputPower | Subject::Quantity(Dimension::Power)))
}

/// The columns that the scenario lists before that of the power.
fn listed_before_power(columns: &Columns) -> Result<Vec<usize>, Problem> {
    let mut listed = columns.listed()?;
    listed.pop_if(|last| is_power(&columns.file.table.columns[*last]));
    Ok(listed)
}

/// One or three columns hold the field, so a probe's number makes their count even.
fn probe_column(columns: &Columns) -> Result<Option<usize>, Problem> {
    let listed = listed_before_power(columns)?;
    if let Some(&first) = listed.first() {
        return Ok(listed.len().is_multiple_of(2).then_some(first));
    }
    let all = &columns.file.table.columns;
    let unheaded = long_table::unheaded(columns).filter(|&index| {
        let others = columns.fitting(FIELD).len() - 1;
        let has_named_fields = columns.fitting(FIELD).iter().any(|&other| all[other].meaning.subject.is_some());
        all[index].meaning.component.is_none() && (others % 2 == 1 || has_named_fields)
    });
    Ok(long_table::headed(columns, &[Subject::Probe, Subject::Position]).or(unheaded))
}

fn take_fields(columns: &mut Columns) -> Result<Vec<Vec<f64>>, Problem> {
    let listed = listed_before_power(columns)?;
    let indices = if listed.is_empty() { field_columns(columns)? } else { listed };
    if indices.len() != 1 && indices.len() != 3 {
        let cause = format!("the probes' table has {} of field strengths", counted(indices.len(), "column"));
        return Err(Problem::error(columns.file.named_at, cause, COLUMNS_NEEDED));
    }
    let what = if indices.len() == 1 { "total field" } else { "field's components" };
    let mut fields = Vec::new();
    for index in indices {
        let series = columns.take_listed(index, Wanted { what, ..FIELD })?;
        columns.require(&series, |value| value >= 0.0, "a field strength cannot be negative")?;
        fields.push(series);
    }
    let component = |series: &Series| columns.file.table.columns[series.index].meaning.component;
    if fields.iter().all(|series| component(series).is_some()) {
        fields.sort_by_key(component);
    }
    Ok(fields.into_iter().map(|series| series.values).collect())
}

/// The three components if the table has them all, and otherwise the total.
fn field_columns(columns: &Columns) -> Result<Vec<usize>, Problem> {
    let all = &columns.file.table.columns;
    let mut found = columns.fitting(FIELD);
    if found.iter().any(|&index| all[index].dimension().is_some()) {
        found.retain(|&index| all[index].dimension().is_some());
    }
    let (components, others): (Vec<usize>, Vec<usize>) =
        found.iter().partition(|&&index| all[index].meaning.component.is_some());
    let count_of = |axis| components.iter().filter(|&&index| all[index].meaning.component == Some(axis)).count();
    if [Component::X, Component::Y, Component::Z].map(count_of) == [1; 3] {
        return Ok(components);
    }
    let is_total = |&index: &usize| {
        let meaning = all[index].meaning;
        meaning.summary.is_some() || meaning.part.is_some() || all[index].name.eq_ignore_ascii_case("e")
    };
    let totals: Vec<usize> = others.iter().copied().filter(is_total).collect();
    let names_probes =
        found.iter().any(|&index| has_any(&words(&all[index].name), "probe* sonde* sensor pos position p"));
    match (found.first(), &totals[..]) {
        (None, _) => Err(columns.refuse_missing(FIELD)),
        (_, &[total]) if !names_probes => Ok(vec![total]),
        (Some(&first), _) if !components.is_empty() || (found.len() > 1 && (names_probes || !totals.is_empty())) => {
            let cause =
                format!("neither the total field nor its three components are in {}", columns.names(&found, ", "));
            Err(columns.file.refuse_column(first, cause, COLUMNS_NEEDED))
        }
        _ => Ok(found),
    }
}

fn take_input_powers(columns: &mut Columns) -> Result<Option<Vec<f64>>, Problem> {
    let all = &columns.file.table.columns;
    let has_power = columns.fitting(POWER).iter().any(|&index| is_power(&all[index]));
    if columns.next_listed()?.is_none() && !has_power {
        return Ok(None);
    }
    let mut unlikely = columns.fitting(POWER);
    unlikely.retain(|&index| !is_power(&all[index]));
    unlikely.into_iter().for_each(|index| columns.set_aside(index));
    let is_listed = columns.next_listed()?.is_some();
    let powers = columns.take(POWER)?;
    if !is_listed && all[powers.index].meaning.subject != Some(Subject::InputPower) {
        let cause = format!("{} is taken as the chamber's input power", columns.file.described(powers.index));
        columns.warn(columns.file.refuse_column(powers.index, cause, "head it `input power` or `received power`"));
    }
    columns.require(&powers, |power| power > 0.0, "the input power must be above 0")?;
    Ok(Some(powers.values))
}

/// How many probes there are, which must be the same at every position.
fn count_probes(columns: &Columns, frequencies: &Series, positions: &[f64], order: &[usize]) -> Result<usize, Problem> {
    let mut settings =
        order.chunk_by(|&a, &b| positions[a] == positions[b] && frequencies.values[a] == frequencies.values[b]);
    let count = settings.next().map_or(1, <[usize]>::len);
    match settings.find(|rows| rows.len() != count) {
        Some(odd) => {
            let cause = format!("this position has {}, but the first has {count}", counted(odd.len(), "probe"));
            Err(columns.file.refuse_cell(frequencies.index, odd[0], cause, "every position needs every probe"))
        }
        None => Ok(count),
    }
}
