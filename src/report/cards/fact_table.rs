//! A table on a card, whose cells collect their values over the combinations of a sweep.

use std::collections::HashMap;

use serde::Serialize;

use super::fact::{Facts, NOT_APPLICABLE};
use crate::data::text::printable;

pub struct FactTable {
    title: &'static str,
    /// The heading of the rows' names.
    name_heading: &'static str,
    remarks: Vec<&'static str>,
    rows: Vec<FactRow>,
    /// How many tables have been merged into this one, itself included.
    merged: usize,
}

struct FactRow {
    key: RowKey,
    /// Every row has the same labels, which are the headings of the columns.
    cells: Facts,
    /// How many of the merged tables have this row.
    merged: usize,
}

#[derive(Clone, PartialEq, Eq, Hash)]
struct RowKey {
    name: String,
    /// Keeps two loads between the same nodes apart, so that they are not taken for two values of a sweep.
    namesakes_before: usize,
}

/// A table as the page's template takes it.
#[derive(Serialize)]
pub struct WordedTable {
    title: &'static str,
    remark: String,
    headings: Vec<String>,
    rows: Vec<Vec<String>>,
}

impl FactTable {
    pub fn new(title: &'static str, name_heading: &'static str) -> Self {
        Self { title, name_heading, remarks: Vec::new(), rows: Vec::new(), merged: 1 }
    }

    pub fn add_remark(&mut self, remark: &'static str) {
        if !self.remarks.contains(&remark) {
            self.remarks.push(remark);
        }
    }

    pub fn add_row(&mut self, name: &str, cells: Facts) {
        let namesakes_before = self.rows.iter().filter(|row| row.key.name == name).count();
        self.rows.push(FactRow { key: RowKey { name: name.into(), namesakes_before }, cells, merged: 1 });
    }

    pub fn merge(&mut self, other: Self) {
        let index_of: HashMap<RowKey, usize> = self.rows.iter().map(|row| row.key.clone()).zip(0..).collect();
        for row in other.rows {
            match index_of.get(&row.key) {
                Some(&index) => {
                    self.rows[index].cells.merge(row.cells);
                    self.rows[index].merged += row.merged;
                }
                None => self.rows.push(row),
            }
        }
        for remark in other.remarks {
            self.add_remark(remark);
        }
        self.merged += other.merged;
    }

    /// `None` if it has no rows.
    pub fn worded(&self) -> Option<WordedTable> {
        let mut headings = vec![self.name_heading.to_owned()];
        headings.extend(self.rows.first()?.cells.summary().into_iter().map(|(label, _)| label));
        let mut rows: Vec<Vec<String>> = self.rows.iter().map(|row| self.worded_row(row)).collect();
        for column in (1..headings.len()).rev() {
            if rows.iter().all(|row| row[column] == NOT_APPLICABLE) {
                headings.remove(column);
                for row in &mut rows {
                    row.remove(column);
                }
            }
        }
        Some(WordedTable { title: self.title, remark: self.remarks.join(" "), headings, rows })
    }

    fn worded_row(&self, row: &FactRow) -> Vec<String> {
        let mut name = printable(&row.key.name);
        if row.merged < self.merged {
            name += " (in some combinations)";
        }
        let mut cells = vec![name];
        cells.extend(row.cells.summary().iter().map(|(_, values)| printable(values)));
        cells
    }
}
