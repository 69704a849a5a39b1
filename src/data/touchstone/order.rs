//! Puts a file's records in the order of their frequencies, with one for each.

use super::fault_at;
use crate::data::Fault;
use crate::data::notation::hertz;
use crate::numerics::complex::{Complex, abs};
use crate::numerics::sort_rows;

/// Two readings of one network differ by less than this: absolutely up to a magnitude of 1, and relatively above.
const LARGEST_SCATTER: f64 = 0.1;

/// What a file lists, frequency by frequency.
#[derive(Default)]
pub struct Records<'a> {
    pub frequencies: Vec<f64>,
    /// The line on which each record starts, for messages.
    pub first_lines: Vec<&'a str>,
    /// The matrices' entries, record by record.
    pub entries: Vec<Complex>,
    /// The ports' impedances, record by record; empty if the file lists none.
    pub port_impedances: Vec<Complex>,
}

impl Records<'_> {
    /// The records at rising frequencies. Where the segments of a sweep meet, a frequency is measured twice and its
    /// readings are averaged.
    pub fn in_rising_order(self, text: &str, warnings: &mut Vec<Fault>) -> Result<Self, Fault> {
        let order = self.usable_in_rising_order(text)?;
        if order.iter().copied().eq(0..self.frequencies.len()) && self.frequencies.is_sorted_by(|a, b| a < b) {
            return Ok(self);
        }
        let mut sorted = Self::default();
        let mut averaged = Vec::new();
        for group in order.chunk_by(|&a, &b| self.frequencies[a] == self.frequencies[b]) {
            let (&first, repeats) = group.split_first().expect("a group is not empty");
            if let Some(&other) = repeats.iter().find(|&&other| self.difference(first, other) > LARGEST_SCATTER) {
                let hint = "keep one sweep in a file, with one row for each frequency";
                return Err(self.repeated_frequency(text, other, "with quite other values", hint));
            }
            averaged.extend(repeats.iter().find(|&&other| self.difference(first, other) > 0.0));
            sorted.frequencies.push(self.frequencies[first]);
            sorted.first_lines.push(self.first_lines[first]);
            sorted.entries.extend(self.mean(&self.entries, group));
            sorted.port_impedances.extend(self.mean(&self.port_impedances, group));
        }
        if let Some(&record) = averaged.first() {
            if 2 * averaged.len() > sorted.frequencies.len() {
                let hint = "keep one frequency sweep in a file; a sweep over time or power cannot be used";
                return Err(self.repeated_frequency(
                    text,
                    record,
                    "like most in this file, so it holds several sweeps",
                    hint,
                ));
            }
            let hint = "that is usual where the segments of a sweep meet; otherwise keep one row for each frequency";
            warnings.push(self.repeated_frequency(text, record, "with other values, so their mean is taken", hint));
        }
        Ok(sorted)
    }

    /// The records' indices by rising frequency. A record at 0 Hz is left out if a port's impedance is 0 there, as a
    /// waveguide's is, since S means nothing against 0 Ω.
    fn usable_in_rising_order(&self, text: &str) -> Result<Vec<usize>, Fault> {
        let mut order = Vec::new();
        for (record, &frequency) in self.frequencies.iter().enumerate() {
            if self.of_record(&self.port_impedances, record).iter().all(|&impedance| abs(impedance) > 0.0) {
                order.push(record);
            } else if frequency > 0.0 || self.frequencies.iter().all(|&other| other == 0.0) {
                let cause = format!("a port impedance is 0 at {}", hertz(frequency));
                return Err(fault_at(text, self.first_lines[record], cause, "export the file renormalized to 50 ohm"));
            }
        }
        sort_rows(&mut order, &|a, b| self.frequencies[a].total_cmp(&self.frequencies[b]));
        Ok(order)
    }

    /// One record's share of the entries or of the port impedances.
    fn of_record<'v>(&self, values: &'v [Complex], record: usize) -> &'v [Complex] {
        let size = values.len() / self.frequencies.len();
        &values[record * size..][..size]
    }

    /// The largest difference between two records, in the measure of [`LARGEST_SCATTER`].
    fn difference(&self, one: usize, other: usize) -> f64 {
        let mut largest = 0.0f64;
        for values in [&self.entries, &self.port_impedances] {
            for (&a, &b) in self.of_record(values, one).iter().zip(self.of_record(values, other)) {
                largest = largest.max(abs(a - b) / abs(a).max(1.0));
            }
        }
        largest
    }

    /// The mean of the `records`. It is summed from their differences, so that equal ones keep their bits.
    fn mean(&self, values: &[Complex], records: &[usize]) -> Vec<Complex> {
        let first = self.of_record(values, records[0]);
        let mut mean = first.to_vec();
        for &record in &records[1..] {
            for (index, value) in self.of_record(values, record).iter().enumerate() {
                mean[index] += (value - first[index]) / records.len() as f64;
            }
        }
        mean
    }

    fn repeated_frequency(&self, text: &str, record: usize, how: &str, hint: &str) -> Fault {
        let cause = format!("{} has occurred before, {how}", hertz(self.frequencies[record]));
        fault_at(text, self.first_lines[record], cause, hint)
    }
}
