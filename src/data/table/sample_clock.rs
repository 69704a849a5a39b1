//! An oscilloscope's export that has no column of times, but states when its samples were taken. Either a setting
//! has its value beside it, or a second line of headings has the values:
//!
//! ```text
//! CH1V,t0 = -5e-9, tInc = 1e-9        Sample Interval,1e-9        X,CH1,Start,Increment,
//!                                                                 Sequence,Volt,-5e-9,1e-9
//! ```

use std::ops::Range;

use super::column::DataColumn;
use super::heading::name_and_unit;
use super::layout::SETTING_COLUMNS;
use super::meaning::ColumnSubject;
use super::records::{self, MARKS, Separator, comment, unquoted};
use super::{MOST_SETTINGS, cell, preamble};
use crate::data::quantity::{Amount, starts_as_number};
use crate::data::unit::Dimension;
use crate::data::{Fault, place_in};

// The names of settings, in lower case and without spaces.
const INTERVALS: &str = "tinc xinc xincr xincrement increment timeincrement dt δt deltat deltax timestep interval \
    timeinterval sampleinterval samplinginterval sampleperiod samplingperiod hresolution horizontalinterval \
    horizinterval abtastintervall";
const RATES: &str = "samplerate samplingrate samplefrequency samplingfrequency abtastrate";
const STARTS: &str = "t0 x0 start xstart starttime xorg xorigin xzero hoffset";

/// Settings are looked for in no more cells of a line than this.
const MOST_CELLS: usize = 64;

/// A longer line is neither a setting nor a row of samples.
const LONGEST_LINE: usize = 2000;

#[derive(Clone, Copy, PartialEq)]
enum SettingKind {
    Interval,
    Rate,
    Start,
}

struct ClockSetting<'a> {
    kind: SettingKind,
    name: &'a str,
    /// The value as the file has it.
    written: &'a str,
    /// In seconds, or for a rate in hertz.
    value: f64,
    has_unit: bool,
}

pub struct SampleClock {
    pub start: f64,
    pub interval: f64,
    /// Where the value of the interval or the rate stands.
    pub place: Range<usize>,
    /// What sets the cells of that setting's line apart.
    pub separator: Separator,
    /// The byte at which the first row of samples starts.
    pub first_sample: usize,
    /// Why the times that it gives cannot be relied on.
    pub doubt: Option<Fault>,
}

impl SampleClock {
    /// The clock that the lines above the numbers state, unless they contradict each other.
    pub fn find(text: &str) -> Option<Self> {
        let lines = records::lines(text).filter(|line| !line.trim().is_empty());
        let lines: Vec<&str> = lines.take(MOST_SETTINGS).take_while(|line| line.len() <= LONGEST_LINE).collect();
        let (above, samples) = lines.split_at(lines.iter().position(|line| is_row_of_samples(line))?);
        if has_samples_beside_settings(above.first()?) {
            return None;
        }
        let mut settings = Vec::new();
        for (index, line) in above.iter().enumerate() {
            settings.extend(settings_in(line, above.get(index + 1).copied()));
        }
        let of_kind = |kind: SettingKind| settings.iter().filter(move |setting| setting.kind == kind);
        // An export may leave samples out, so that only the interval holds for its rows.
        let pace = of_kind(SettingKind::Interval).next().or(of_kind(SettingKind::Rate).next())?;
        if pace.value <= 0.0 || of_kind(pace.kind).any(|other| other.value != pace.value) {
            return None;
        }
        // Some oscilloscopes state the unit of their screen, but write seconds.
        let other_unit = preamble::time_unit(above).filter(|unit| unit.exponent != 0);
        let doubt = other_unit.filter(|_| pace.kind == SettingKind::Interval && !pace.has_unit).map(|unit| {
            let cause = format!("this interval could be in seconds, or in the {} that the file states", unit.symbol);
            Fault::new(cause, "write its unit after it").at_slice(text, pace.written)
        });
        Some(Self {
            doubt,
            start: of_kind(SettingKind::Start).next().map_or(0.0, |start| start.value),
            interval: if pace.kind == SettingKind::Rate { 1.0 / pace.value } else { pace.value },
            place: place_in(text, pace.written)?,
            separator: separator_of(above.iter().find(|line| place_in(line, pace.name).is_some())?),
            first_sample: place_in(text, samples[0])?.start,
        })
    }

    /// Gives the times to a table of so many `rows` that has no axis, and tells which column has them.
    /// They take the place of a column that counts the samples, or else follow the file's own columns.
    pub fn add_times(&self, columns: &mut Vec<DataColumn>, rows: usize) -> Option<usize> {
        let numeric: Vec<usize> = (0..columns.len()).filter(|&index| columns[index].is_numeric).collect();
        if numeric.iter().any(|&index| preamble::is_axis(&columns[index])) {
            return None;
        }
        let times_of = |samples: &[f64]| {
            let times = samples.iter().map(|sample| self.start + sample * self.interval).collect();
            DataColumn::of_times(times, self.place.clone())
        };
        if let [first, _, ..] = numeric[..]
            && columns[first].own_unit().is_none()
        {
            let column = &mut columns[first];
            let numbers = column.values(&Dimension::Number.into());
            if column.first_bad_cell.is_some() {
                return None;
            }
            if counts_samples(column, &numbers) {
                *column = times_of(&numbers);
                return Some(first);
            }
            // Numbers that only rise are the file's own axis, although nothing says so.
            if numbers.is_sorted() && numbers.first() < numbers.last() {
                return None;
            }
        }
        columns.push(times_of(&(0..rows).map(|row| row as f64).collect::<Vec<_>>()));
        Some(columns.len() - 1)
    }
}

fn counts_samples(column: &DataColumn, numbers: &[f64]) -> bool {
    match column.meaning.subject {
        Some(subject) => subject == ColumnSubject::RowNumber,
        None => numbers.len() > 1 && numbers.windows(2).all(|pair| pair[1] - pair[0] == 1.0),
    }
}

/// The empty columns, if the last lines `above` the numbers are the two that end in `Start` and `Increment`.
pub fn columns_beside_clock(text: &str, above: &[&str], separator: Separator) -> Option<Vec<DataColumn>> {
    let mut upwards = above.iter().rev().map(|line| separator.raw_cells(line)).filter(|cells| !cells.is_empty());
    let (units, names) = (upwards.next()?, upwards.next()?);
    let increment = names.iter().position(|name| kind_named(name) == Some(SettingKind::Interval))?;
    if !starts_as_number(unquoted(units.get(increment)?)) {
        return None;
    }
    let column = |(index, name): (usize, &&str)| {
        let place = place_in(text, name).unwrap_or(0..0);
        match (unquoted(name), units.get(index).map(|unit| unquoted(unit))) {
            (_, Some("Sequence")) => DataColumn::new("index", None, place),
            // Whatever stands below, only the numbers tell whether this column counts the samples.
            ("X", _) => DataColumn::new("X", None, place),
            (name, unit) => DataColumn::new(name, unit, place),
        }
    };
    Some(names.iter().enumerate().map(column).collect())
}

/// Whether a line starts with a setting of the clock, and so is no heading.
pub fn starts_with_setting(line: &str) -> bool {
    let settings = settings_in(line, None);
    let first_cell = cells_of(line).first().copied().unwrap_or("");
    settings.first().is_some_and(|setting| place_in(first_cell, setting.name).is_some())
}

/// Whether a line has only numbers, or starts with a cell that is one.
fn is_row_of_samples(line: &str) -> bool {
    let is_gap = |character: char| character == '"' || character.is_whitespace() || MARKS.contains(&character);
    let mut words = line.split(is_gap).filter(|word| !word.is_empty()).peekable();
    // A `NaN` must be refused as a sample, and not be taken for a heading.
    let is_sample = |cell: &str| cell::is_number(cell) || cell.parse::<f64>().is_ok();
    let first_cell = separator_of(line).cells(line).into_iter().find(|cell| !cell.is_empty());
    (words.peek().is_some() && words.all(cell::is_number)) || first_cell.is_some_and(is_sample)
}

/// Whether a file starts with a Tektronix setting and a sample, so that its first samples are no rows of their own.
fn has_samples_beside_settings(first_line: &str) -> bool {
    let cells = cells_of(first_line);
    cells.first().is_some_and(|name| name.eq_ignore_ascii_case("record length"))
        && cells.get(2).is_some_and(|unit| !cell::is_number(unit))
        && cells.iter().skip(SETTING_COLUMNS).any(|cell| cell::is_number(cell))
}

/// A comma may be a decimal one, so it counts only after a colon or without another mark.
fn separator_of(line: &str) -> Separator {
    if line.contains(":,") {
        return Separator::COMMA;
    }
    MARKS.into_iter().find(|&mark| line.contains(mark)).map_or(Separator::COMMA, |mark| Separator::Mark(mark as u8))
}

fn cells_of(line: &str) -> Vec<&str> {
    let line = comment(line).unwrap_or(line);
    separator_of(line).cells(line)
}

fn kind_named(name: &str) -> Option<SettingKind> {
    let plain: String = name.to_lowercase().chars().filter(|character| character.is_alphanumeric()).collect();
    let lists = [(INTERVALS, SettingKind::Interval), (RATES, SettingKind::Rate), (STARTS, SettingKind::Start)];
    lists.into_iter().find(|(list, _)| list.split(' ').any(|known| known == plain)).map(|(_, kind)| kind)
}

/// The clock's settings in a line. A value stands in its name's cell, in the next one, or in the line `below`.
fn settings_in<'a>(line: &'a str, below: Option<&'a str>) -> Vec<ClockSetting<'a>> {
    let cells = cells_of(line);
    let cells_below = below.map(cells_of).unwrap_or_default();
    let mut settings = Vec::new();
    for (index, cell) in cells.iter().enumerate().take(MOST_CELLS) {
        let (heading, own_value) = name_and_value(cell);
        let (name, unit_of_name) = name_and_unit(heading);
        let Some(kind) = kind_named(name) else { continue };
        let mut beside = [own_value].into_iter().filter(|it| !it.is_empty()).chain(cells[index + 1..].iter().copied());
        let (value, next) = (beside.next().unwrap_or(""), beside.next().unwrap_or(""));
        // A line of several channels' settings starts each value like `CH1:`.
        let without_channel = |value| str::strip_prefix(value, "CH").and_then(|it| it.split_once(':')).map(|it| it.1);
        let value = without_channel(value).unwrap_or(value).trim();
        let read = |value: &str, unit: Option<&str>| read_value(kind, value, unit);
        let is_unit = |text: &&str| !text.is_empty() && read("1", Some(text)).is_some();
        let unit = unit_of_name.or(Some(next).filter(is_unit));
        let mut add = |written: &'a str, unit: Option<&str>| {
            let has_unit = unit.is_some() || written.ends_with(char::is_alphabetic);
            settings.extend(read(written, unit).map(|value| ClockSetting { kind, name, written, value, has_unit }));
        };
        if starts_as_number(value) {
            add(value, unit);
            if own_value.is_empty() {
                // The next channel's value shows whether they agree.
                add(without_channel(next).unwrap_or(next), unit);
            }
        } else if let Some(value) = cells_below.get(index).filter(|_| index > 0) {
            add(value, unit_of_name);
        }
    }
    settings
}

/// Splits `tInc = 1e-9`, `XInc: 1e-9` and `dt 1 ns`. The value is empty if the cell has only a name.
fn name_and_value(cell: &str) -> (&str, &str) {
    let before_number =
        || cell.match_indices(' ').map(|(index, _)| index).find(|&it| starts_as_number(&cell[it + 1..]));
    match cell.find(['=', ':']).or_else(before_number) {
        Some(index) => (cell[..index].trim(), cell[index + 1..].trim()),
        None => (cell, ""),
    }
}

/// A setting's value in SI units. Without a unit of its own it has that which is `stated` beside it.
fn read_value(kind: SettingKind, value: &str, stated: Option<&str>) -> Option<f64> {
    let has_unit = value.ends_with(char::is_alphabetic);
    let unit = if has_unit { "" } else { stated.unwrap_or("") };
    let text = format!("{} {unit}", value.replace(',', "."));
    let (text, dimension) = if kind == SettingKind::Rate {
        (["Sa/s", "S/s", "SPS", "Sps"].iter().fold(text, |text, it| text.replace(it, "Hz")), Dimension::Frequency)
    } else {
        // Oscilloscopes also write `0.2uS`.
        (text.to_lowercase(), Dimension::Time)
    };
    let amount = Amount::parse(&text).ok()?;
    match amount.dimension {
        Dimension::Number => Some(amount.value),
        other => (other == dimension).then_some(amount.value),
    }
}
