//! An oscilloscope's export whose first column only counts the samples. Its two heading lines give their times:
//!
//! ```text
//! X,CH1,Start,Increment,
//! Sequence,Volt,-5e-9,1e-9
//! ```

use super::column::DataColumn;
use super::records::{Separator, unquoted};
use crate::data::fault::place_in;
use crate::data::unit::Dimension;

pub struct SampleClock {
    start: f64,
    increment: f64,
}

impl SampleClock {
    /// The clock and the empty columns, if the last lines `above` the numbers are such a heading.
    pub fn find(text: &str, above: &[&str], separator: Separator) -> Option<(Self, Vec<DataColumn>)> {
        let [.., names, units] = above else { return None };
        let [names, units] = [names, units].map(|line| separator.raw_cells(line));
        let position = |word: &str| names.iter().position(|name| unquoted(name).eq_ignore_ascii_case(word));
        let number = |index: usize| unquoted(units.get(index)?).replace(',', ".").parse::<f64>().ok();
        let width = position("Start")?;
        let clock = Self { start: number(width)?, increment: number(position("Increment")?)? };
        if width < 2 || !(clock.start + clock.increment).is_finite() {
            return None;
        }
        let place = |index: usize| place_in(text, names[index]).unwrap_or(0..0);
        let mut columns = vec![DataColumn::new("time", Some(Dimension::Time.symbol()), place(0))];
        for channel in 1..width {
            columns.push(DataColumn::new(unquoted(names[channel]), Some(unquoted(units[channel])), place(channel)));
        }
        Some((clock, columns))
    }

    /// Turns the numbers of the samples into their times.
    pub fn apply(&self, samples: &mut DataColumn) {
        samples.map_numbers(|sample| self.start + sample * self.increment);
    }
}
