//! The table of field probes' readings: which columns it has, and how its rows belong together.

use super::long_table::{self, FrequencyGroups, Repeats};
use crate::data::notation::counted;
use crate::data::table::DataColumn;
use crate::data::table::meaning::{ColumnSubject, Summary, VectorComponent, has_any, words};
use crate::data::unit::Dimension;
use crate::physics::environments::chamber::ProbeReadings;
use crate::scenario::data_files::columns::{ColumnPicker, ColumnValues, FREQUENCY, WantedColumn};
use crate::scenario::diagnostic::Problem;

const FIELD: WantedColumn =
    WantedColumn { summaries: &[Summary::Total], ..WantedColumn::new("field strength", &[Dimension::ElectricField]) };

const POWER: WantedColumn = WantedColumn {
    subjects: &[ColumnSubject::InputPower],
    qualifiers: &[Summary::Mean],
    ..WantedColumn::new("input power", &[Dimension::Power])
};

const COLUMNS_NEEDED: &str = "it needs frequency, position, probe, and then the total field or its three components";

/// The columns of a table of field probes, row by row as the file has them.
pub struct ProbeTable {
    frequencies: Vec<f64>,
    /// The total field, or the x, y and z component, in V/m.
    fields: Vec<Vec<f64>>,
    /// In W.
    input_powers: Option<Vec<f64>>,
    /// The rows by frequency, position and probe.
    groups: FrequencyGroups,
    pub probe_count: usize,
}

impl ProbeTable {
    pub fn read(columns: &mut ColumnPicker) -> Result<Self, Problem> {
        columns.example_units = "MHz, V/m";
        let frequencies = columns.take_axis(FREQUENCY)?;
        let positions = long_table::take_positions(columns, &frequencies)?;
        let (probes, repeats) = match probe_column(columns)? {
            Some(index) => (long_table::take_labels(columns, index, "probe")?, Repeats::Refused),
            // Probes without numbers are told apart by their order.
            None => (vec![0.0; positions.len()], Repeats::Allowed),
        };
        let fields = take_fields(columns)?;
        let input_powers = take_input_powers(columns)?;
        let groups = long_table::group_by_frequency(columns.file, &frequencies, &[&positions, &probes], repeats)?;
        let probe_count = count_probes(columns, &frequencies, &positions, &groups.order)?;
        Ok(Self { frequencies: frequencies.values, fields, input_powers, groups, probe_count })
    }

    /// Whether the table gives the x, y and z component, and not just the total field.
    pub fn has_components(&self) -> bool {
        self.fields.len() == 3
    }

    /// The rising frequencies, each once.
    pub fn frequencies(&self) -> impl Iterator<Item = f64> {
        self.rows_by_frequency().map(|rows| self.frequencies[rows[0]])
    }

    /// The readings at each of the rising frequencies.
    pub fn readings(&self) -> impl Iterator<Item = ProbeReadings> {
        self.rows_by_frequency().map(|rows| self.readings_in(rows))
    }

    fn rows_by_frequency(&self) -> impl Iterator<Item = &[usize]> {
        self.groups.order.chunks(self.groups.rows_per_frequency)
    }

    fn readings_in(&self, rows: &[usize]) -> ProbeReadings {
        let in_rows = |column: &Vec<f64>| -> Vec<f64> { rows.iter().map(|&row| column[row]).collect() };
        ProbeReadings {
            components: self.fields.iter().map(in_rows).collect(),
            input_powers: self.input_powers.as_ref().map(in_rows),
            probe_count: self.probe_count,
        }
    }
}

fn is_power(column: &DataColumn) -> bool {
    column.dimension() == Some(Dimension::Power)
        || matches!(column.meaning.subject, Some(ColumnSubject::InputPower | ColumnSubject::Quantity(Dimension::Power)))
}

/// The columns that the scenario lists before that of the power.
fn listed_before_power(columns: &ColumnPicker) -> Result<Vec<usize>, Problem> {
    let mut listed = columns.listed()?;
    listed.pop_if(|last| is_power(columns.column(*last)));
    Ok(listed)
}

/// The column that says which probe a row is from, if there is one. One or three columns hold the field, so with this
/// column their count is even.
fn probe_column(columns: &ColumnPicker) -> Result<Option<usize>, Problem> {
    let listed = listed_before_power(columns)?;
    if let Some(&first) = listed.first() {
        return Ok(listed.len().is_multiple_of(2).then_some(first));
    }
    if let Some(index) = long_table::find_by_subject(columns, &[ColumnSubject::Probe, ColumnSubject::Position]) {
        return Ok(Some(index));
    }
    let Some(index) = long_table::find_unnamed_labels(columns) else { return Ok(None) };
    let may_be_fields = columns.fitting(FIELD);
    let has_one_too_many = may_be_fields.len().is_multiple_of(2);
    let has_named_fields = may_be_fields.iter().any(|&other| columns.column(other).meaning.subject.is_some());
    let names_component = columns.column(index).meaning.component.is_some();
    Ok((!names_component && (has_one_too_many || has_named_fields)).then_some(index))
}

/// Takes the total field, or its components in the order x, y, z.
fn take_fields(columns: &mut ColumnPicker) -> Result<Vec<Vec<f64>>, Problem> {
    let listed = listed_before_power(columns)?;
    let indices = if listed.is_empty() { field_columns(columns)? } else { listed };
    if indices.len() != 1 && indices.len() != 3 {
        let cause = format!("the probes' table has {} of field strengths", counted(indices.len(), "column"));
        return Err(Problem::error(columns.file.named_at, cause, COLUMNS_NEEDED));
    }
    let what = if indices.len() == 1 { "total field" } else { "field's components" };
    let mut fields = Vec::new();
    for index in indices {
        let field = columns.take_listed(index, WantedColumn { what, ..FIELD })?;
        columns.require(&field, |value| value >= 0.0, "a field strength cannot be negative")?;
        fields.push(field);
    }
    let component = |field: &ColumnValues| columns.column(field.index).meaning.component;
    if fields.iter().all(|field| component(field).is_some()) {
        fields.sort_by_key(component);
    }
    Ok(fields.into_iter().map(|field| field.values).collect())
}

/// The three components if the table has them all, and otherwise the total.
fn field_columns(columns: &ColumnPicker) -> Result<Vec<usize>, Problem> {
    let all_columns = columns.file.columns();
    let mut found = columns.fitting(FIELD);
    if found.iter().any(|&index| all_columns[index].dimension().is_some()) {
        found.retain(|&index| all_columns[index].dimension().is_some());
    }
    let Some(&first) = found.first() else { return Err(columns.refuse_missing(FIELD)) };
    let mut components = Vec::new();
    let mut totals = Vec::new();
    for &index in &found {
        if all_columns[index].meaning.component.is_some() {
            components.push(index);
        } else if names_total_field(&all_columns[index]) {
            totals.push(index);
        }
    }
    let count_of =
        |axis| components.iter().filter(|&&index| all_columns[index].meaning.component == Some(axis)).count();
    if [VectorComponent::X, VectorComponent::Y, VectorComponent::Z].into_iter().all(|axis| count_of(axis) == 1) {
        return Ok(components);
    }
    // Three columns like `Probe 1`, `Probe 2` and `Probe 3` must not pass for the components of one probe.
    let names_probes =
        found.iter().any(|&index| has_any(&words(&all_columns[index].name), "probe* sonde* sensor pos position p"));
    if totals.len() == 1 && !names_probes {
        return Ok(totals);
    }
    let cannot_be_components = found.len() > 1 && (names_probes || !totals.is_empty());
    if !components.is_empty() || cannot_be_components {
        let cause = format!("neither the total field nor its three components are in {}", columns.names(&found, ", "));
        return Err(columns.file.refuse_column(first, cause, COLUMNS_NEEDED));
    }
    Ok(found)
}

/// Whether a heading is like `E total`, `|E|` or `E`.
fn names_total_field(column: &DataColumn) -> bool {
    column.meaning.summary.is_some() || column.meaning.part.is_some() || column.name.eq_ignore_ascii_case("e")
}

fn take_input_powers(columns: &mut ColumnPicker) -> Result<Option<Vec<f64>>, Problem> {
    let all_columns = columns.file.columns();
    let is_listed = columns.next_listed()?.is_some();
    let has_power = columns.fitting(POWER).iter().any(|&index| is_power(&all_columns[index]));
    if !is_listed && !has_power {
        return Ok(None);
    }
    // A column whose heading says nothing would fit too, but is not taken for the power.
    for index in columns.fitting(POWER) {
        if !is_power(&all_columns[index]) {
            columns.set_aside(index);
        }
    }
    let powers = columns.take(POWER)?;
    if !is_listed && all_columns[powers.index].meaning.subject != Some(ColumnSubject::InputPower) {
        let cause = format!("{} is taken as the chamber's input power", columns.file.described(powers.index));
        columns.warn(columns.file.refuse_column(powers.index, cause, "head it `input power` or `received power`"));
    }
    columns.require(&powers, |power| power > 0.0, "the input power must be above 0")?;
    Ok(Some(powers.values))
}

/// How many probes there are, which must be the same at every position.
fn count_probes(
    columns: &ColumnPicker,
    frequencies: &ColumnValues,
    positions: &[f64],
    order: &[usize],
) -> Result<usize, Problem> {
    let mut rows_by_position =
        order.chunk_by(|&a, &b| positions[a] == positions[b] && frequencies.values[a] == frequencies.values[b]);
    let count = rows_by_position.next().map_or(1, <[usize]>::len);
    match rows_by_position.find(|rows| rows.len() != count) {
        Some(odd) => {
            let cause = format!("this position has {}, but the first has {count}", counted(odd.len(), "probe"));
            Err(columns.file.refuse_cell(frequencies.index, odd[0], cause, "every position needs every probe"))
        }
        None => Ok(count),
    }
}
