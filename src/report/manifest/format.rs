//! The stored format of `results.json`. Later releases must read it, so fields are only ever added.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::data::notation::{number, round_to};
use crate::evaluate::{AxisScale, Scale};

pub const FORMAT_VERSION: u32 = 1;

const STORED_DIGITS: usize = 12;

#[derive(Clone, Serialize, Deserialize)]
pub struct Manifest {
    /// The version of the file's format.
    pub version: u32,
    /// The release that wrote it.
    pub emcouple: String,
    pub scenario: String,
    pub title: String,
    /// The SHA-256 of each file's text.
    pub inputs: BTreeMap<String, String>,
    pub settings: BTreeMap<String, String>,
    pub warnings: Vec<WarningEntry>,
    pub verdicts: Vec<VerdictEntry>,
    pub tables: Vec<TableEntry>,
    /// Every file of the folder that emcouple wrote.
    pub files: Vec<String>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct WarningEntry {
    pub message: String,
    pub hint: String,
    /// A warning without a place has an empty file name, and 0 as its line and column.
    pub file: String,
    pub line: usize,
    pub column: usize,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct VerdictEntry {
    pub output: String,
    /// The name of the column that is judged.
    pub of: String,
    pub exceeded: bool,
    /// The margin of the worst row, which is negative beyond the limit.
    pub margin_db: StoredNumber,
    pub side: BoundKind,
    pub value: StoredNumber,
    pub limit: StoredNumber,
    pub unit: String,
    #[serde(flatten)]
    pub place: RowPlace,
    pub rows_judged: usize,
    pub rows_beyond: usize,
    /// The lowest and the highest frequency of each run of rows beyond a limit that is exceeded.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub bands: Vec<[StoredNumber; 2]>,
    /// Where a chamber's expected `max` is judged: how likely one real test is to exceed the limit, at worst.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub exceedance_probability: Option<StoredNumber>,
    /// Given where there are trials. The margin is then that of the worst trial which the yield does not excuse.
    #[serde(default, rename = "yield", skip_serializing_if = "Option::is_none")]
    pub trial_yield: Option<YieldEntry>,
    /// How many of the scenario's warnings concern this output.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub warnings: usize,
    /// The worst place between the rows, if the rows keep the limit and that place does not.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub between_rows: Option<ExcessEntry>,
    /// Whether the rows keep the limit, but the solver has found no solution for some of them.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub undecided: bool,
    /// The value at rest from which a transient's margin counts, unless that is 0.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rest: Option<StoredNumber>,
    /// Whether the judged value is a mean over the period of a pulse modulation.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub averaged: bool,
    /// Whether `at` lists positions, between which nothing is judged.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub listed_positions: bool,
    /// What `exceedance_probability` may be if the model errs as far as it can, where the limit is kept.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub exceedance_probability_at_most: Option<StoredNumber>,
}

fn is_zero(count: &usize) -> bool {
    *count == 0
}

#[derive(Clone, Serialize, Deserialize)]
pub struct ExcessEntry {
    pub margin_db: StoredNumber,
    pub value: StoredNumber,
    pub limit: StoredNumber,
    /// Where it lies, in words.
    pub at: String,
}

/// Its shares are of 1.
#[derive(Clone, Serialize, Deserialize)]
pub struct YieldEntry {
    pub kept: usize,
    pub trials: usize,
    pub required: StoredNumber,
    /// The ends of the 95 % confidence interval.
    pub lowest: StoredNumber,
    pub highest: StoredNumber,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum BoundKind {
    Upper,
    Lower,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct RowPlace {
    /// Counted from 1, below the CSV's header.
    pub row: usize,
    /// The values of the row's axes, in words.
    pub at: String,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct TableEntry {
    pub name: String,
    pub title: String,
    pub file: String,
    pub chart: String,
    pub rows: usize,
    pub columns: Vec<ColumnEntry>,
    /// The column on the chart's x axis.
    pub x: Option<String>,
    pub peak: Option<PeakEntry>,
    /// Given where lower is worse.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub lowest: Option<PeakEntry>,
    pub findings: Vec<FindingEntry>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub drawing: Option<DrawingEntry>,
}

/// What `diff` needs to draw a table as its report does.
#[derive(Clone, Serialize, Deserialize)]
pub struct DrawingEntry {
    /// Each drawn column in words, by its name.
    pub captions: BTreeMap<String, String>,
    /// The columns that have a logarithmic axis.
    pub logarithmic: Vec<String>,
    pub limits: Vec<LimitLine>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct LimitLine {
    /// The name of the column that is judged.
    pub of: String,
    /// It holds for this row, counted from 1, and for all that have the same values in these columns.
    pub row: usize,
    pub alike_in: Vec<String>,
    pub points: Vec<[StoredNumber; 2]>,
}

impl DrawingEntry {
    pub fn scale_of(&self, column: &str) -> AxisScale {
        if self.logarithmic.iter().any(|name| name == column) { AxisScale::Log } else { AxisScale::Linear }
    }
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct ColumnEntry {
    pub name: String,
    pub unit: String,
    /// How values differ in dB; none for an axis.
    pub scale: Option<Scale>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct PeakEntry {
    /// The name of the column that has the peak.
    pub of: String,
    pub value: StoredNumber,
    pub unit: String,
    #[serde(flatten)]
    pub place: RowPlace,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct FindingEntry {
    pub text: String,
    pub numbers: BTreeMap<String, StoredNumber>,
    /// The combination of parameters that it is about, if not all.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub at: Option<String>,
    /// Whether it is about values that the output does not show. The report and the terminal then leave it out.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub unshown: bool,
}

/// A number that is stored to twelve digits. JSON has no infinite numbers, so those are the strings `"inf"` and `"-inf"`.
#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(into = "Value", from = "Value")]
pub struct StoredNumber(pub f64);

impl From<StoredNumber> for Value {
    fn from(StoredNumber(value): StoredNumber) -> Self {
        if value.is_finite() { round_to(value, STORED_DIGITS).into() } else { number(value).into() }
    }
}

impl From<Value> for StoredNumber {
    fn from(value: Value) -> Self {
        let number = match value {
            Value::Number(number) => number.as_f64(),
            Value::String(text) => text.parse().ok(),
            _ => None,
        };
        Self(number.unwrap_or(f64::NAN))
    }
}

impl VerdictEntry {
    /// Whether the rows keep the limit, but that may not be the truth. Every reason for doubt comes with a warning.
    pub fn is_doubted(&self) -> bool {
        !self.exceeded && self.warnings > 0
    }
}

impl Manifest {
    pub fn is_exceeded(&self) -> bool {
        self.verdicts.iter().any(|verdict| verdict.exceeded)
    }

    pub(in crate::report) fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("its maps have strings as keys") + "\n"
    }
}

impl ColumnEntry {
    pub fn is_axis(&self) -> bool {
        self.scale.is_none()
    }
}
