//! `results.json`: what a result folder holds. Later releases must read this, so fields are only ever added.

use std::collections::BTreeMap;
use std::io;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::words::{self, Wording};
use super::{Failure, MANIFEST, PAGE, csv_file};
use crate::data::notation::{decibels, engineering, number, round_to, short};
use crate::data::text::printable;
use crate::evaluate::{LocatedFinding, OutputResult, Results, Role, Scale};

/// Of this file's format.
const VERSION: u32 = 1;

#[derive(Clone, Serialize, Deserialize)]
pub struct Manifest {
    pub version: u32,
    /// The release that wrote it.
    pub emcouple: String,
    pub scenario: String,
    pub title: String,
    /// The SHA-256 of each file's text.
    pub inputs: BTreeMap<String, String>,
    pub settings: BTreeMap<String, String>,
    pub warnings: Vec<Warning>,
    pub verdicts: Vec<VerdictEntry>,
    pub tables: Vec<TableEntry>,
    /// Every file of the folder that emcouple wrote.
    pub files: Vec<String>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Warning {
    pub message: String,
    pub hint: String,
    pub file: String,
    pub line: usize,
    pub column: usize,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct VerdictEntry {
    pub output: String,
    pub of: String,
    pub exceeded: bool,
    /// Of the worst row; negative beyond the limit.
    pub margin_db: Number,
    /// `upper` or `lower`.
    pub side: String,
    pub value: Number,
    pub limit: Number,
    pub unit: String,
    #[serde(flatten)]
    pub place: RowPlace,
    pub rows_judged: usize,
    pub rows_beyond: usize,
    /// Where a chamber's expected `max` is judged: how likely one real test is to exceed the limit, at worst.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub exceedance_probability: Option<Number>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct RowPlace {
    /// Counted from 1, below the CSV's header.
    pub row: usize,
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
    pub findings: Vec<FindingEntry>,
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
    pub of: String,
    pub value: Number,
    pub unit: String,
    #[serde(flatten)]
    pub place: RowPlace,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct FindingEntry {
    pub text: String,
    pub numbers: BTreeMap<String, Number>,
    /// The combination of parameters that it is about, if not all.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub at: Option<String>,
}

/// Twelve digits; `"inf"` and `"-inf"`, for which JSON has no number.
#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(into = "serde_json::Value", from = "serde_json::Value")]
pub struct Number(pub f64);

impl From<Number> for serde_json::Value {
    fn from(Number(value): Number) -> Self {
        if value.is_finite() { round_to(value, 12).into() } else { number(value).into() }
    }
}

impl From<serde_json::Value> for Number {
    fn from(value: serde_json::Value) -> Self {
        Self(value.as_f64().or_else(|| value.as_str()?.parse().ok()).unwrap_or(f64::NAN))
    }
}

impl VerdictEntry {
    /// Such as "max = 2.3 V against the upper limit of 2 V at 291 MHz".
    pub fn detail(&self) -> String {
        let [value, limit] = [self.value, self.limit].map(|number| engineering(number.0, &self.unit, 4));
        let risk = self.risk().map_or(String::new(), |risk| format!("; {risk}"));
        format!("{} = {value} against the {} limit of {limit}{}{risk}", self.of, self.side, self.place.phrase())
    }

    /// Such as "one real test exceeds it with a probability of 25 %".
    pub fn risk(&self) -> Option<String> {
        let probability = match 100.0 * self.exceedance_probability?.0 {
            ..0.001 => "less than 0.001".into(),
            99.5.. => "more than 99".into(),
            percent => short(percent, 2),
        };
        Some(format!("one real test exceeds it with a probability of {probability} %"))
    }

    pub fn margin(&self) -> String {
        // Beyond this only rounding tells a result from 0, so its digits would mean nothing.
        const LARGEST_DB: f64 = 200.0;
        if self.margin_db.0 > LARGEST_DB { format!("over {LARGEST_DB} dB") } else { decibels(self.margin_db.0) }
    }

    pub fn word(&self) -> &'static str {
        if self.exceeded { "exceeded" } else { "kept" }
    }
}

impl RowPlace {
    fn of(outcome: &OutputResult, row: usize) -> io::Result<Self> {
        Ok(Self { row: row + 1, at: outcome.table.describe(row)? })
    }

    fn phrase(&self) -> String {
        if self.at.is_empty() { String::new() } else { format!(" at {}", self.at) }
    }
}

impl PeakEntry {
    /// Such as "2.31 V (max) at 291 MHz".
    pub fn phrase(&self) -> String {
        let which = if self.of == "value" { String::new() } else { format!(" ({})", self.of) };
        format!("{}{which}{}", engineering(self.value.0, &self.unit, 4), self.place.phrase())
    }
}

impl TableEntry {
    fn of(outcome: &OutputResult) -> io::Result<Self> {
        let (table, name) = (&outcome.table, &outcome.table.name);
        let written = table.columns.iter().filter(|column| column.role != Role::Internal);
        let scales = table.grid.members().map(|_| None).chain(written.map(|column| Some(column.scale)));
        let peak = |peak: crate::evaluate::Peak| {
            let column = &table.columns[peak.column];
            Ok::<_, io::Error>(PeakEntry {
                of: column.name.clone(),
                value: Number(peak.value),
                unit: column.unit.clone(),
                place: RowPlace::of(outcome, peak.row)?,
            })
        };
        let finding = |finding: &LocatedFinding| {
            let Wording { text, numbers } = Wording::of(finding);
            let numbers = numbers.into_iter().map(|(name, value)| (name.to_owned(), Number(value))).collect();
            FindingEntry { text, numbers, at: finding.combination.clone() }
        };
        let x = outcome.chart.x.map(|x| {
            table.grid.axes[x.axis].members.get(x.member).map_or(&table.columns[0].name, |member| &member.name).clone()
        });
        Ok(Self {
            name: name.clone(),
            title: words::title(outcome),
            file: format!("{name}.csv"),
            chart: format!("{name}.svg"),
            rows: table.grid.rows(),
            columns: csv_file::headings(table)
                .zip(scales)
                .map(|((name, unit), scale)| ColumnEntry { name: name.into(), unit: unit.into(), scale })
                .collect(),
            x,
            peak: outcome.peak.map(peak).transpose()?,
            findings: outcome.findings.iter().map(finding).collect(),
        })
    }
}

/// The hash of each file that was read, by its name.
fn input_hashes(results: &Results) -> BTreeMap<String, String> {
    let sources = results.scenario.files.sources();
    let files = sources.iter().filter(|source| !source.is_override());
    files.map(|source| (source.name.clone(), source.hash.clone())).collect()
}

impl Manifest {
    pub(super) fn of(results: &Results) -> io::Result<Self> {
        let (mut verdicts, mut files) = (Vec::new(), vec![PAGE.to_owned(), MANIFEST.to_owned()]);
        for outcome in &results.outputs {
            let extensions = ["csv", "svg"].into_iter().chain(outcome.nec_deck.as_ref().map(|_| "nec"));
            files.extend(extensions.map(|extension| format!("{}.{extension}", outcome.table.name)));
            let Some(verdict) = &outcome.verdict else { continue };
            let column = &outcome.table.columns[verdict.column];
            verdicts.push(VerdictEntry {
                output: outcome.table.name.clone(),
                of: column.name.clone(),
                exceeded: verdict.is_exceeded(),
                margin_db: Number(verdict.margin.decibels),
                side: if verdict.margin.is_upper { "upper" } else { "lower" }.into(),
                value: Number(verdict.margin.value),
                limit: Number(verdict.margin.bound),
                unit: column.unit.clone(),
                place: RowPlace::of(outcome, verdict.row)?,
                rows_judged: verdict.rows_judged,
                rows_beyond: verdict.rows_beyond,
                exceedance_probability: verdict.risk.map(|risk| Number(risk.probability)),
            });
        }
        let warning = |warning: &crate::scenario::Diagnostic| {
            let (file, line, column) =
                warning.location.as_ref().map_or((String::new(), 0, 0), |at| (at.name.clone(), at.line, at.column));
            Warning { message: warning.cause.clone(), hint: warning.hint.clone(), file, line, column }
        };
        Ok(Self {
            version: VERSION,
            emcouple: env!("CARGO_PKG_VERSION").into(),
            scenario: results.name.clone(),
            title: words::scenario_title(results),
            inputs: input_hashes(results),
            settings: results.scenario.settings(),
            warnings: results.warnings.iter().map(warning).collect(),
            verdicts,
            tables: results.outputs.iter().map(TableEntry::of).collect::<io::Result<_>>()?,
            files,
        })
    }

    pub fn is_exceeded(&self) -> bool {
        self.verdicts.iter().any(|verdict| verdict.exceeded)
    }

    pub(super) fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("its maps have strings as keys") + "\n"
    }

    /// The manifest of a result folder. The files that it names all lie in that folder.
    pub fn read(folder: &Path) -> Result<Self, Failure> {
        let path = folder.join(MANIFEST);
        let refuse = |cause: String, hint: &str| {
            Failure::input(format!("{}: {cause}", printable(&path.to_string_lossy())), hint)
        };
        let again = "run the scenario again to write it anew";
        let text = crate::data::text::read(&path, 1 << 28).map_err(|fault| refuse(fault.cause, again))?;
        let json: serde_json::Value = serde_json::from_str(&text).map_err(|error| refuse(error.to_string(), again))?;
        if json["version"].as_u64().is_some_and(|version| version > u64::from(VERSION)) {
            return Err(refuse(format!("its format is of version {}", json["version"]), "it needs a newer emcouple"));
        }
        let manifest: Self = serde_json::from_value(json).map_err(|error| refuse(error.to_string(), again))?;
        let is_plain = |name: &String| {
            name.split('.')
                .all(|part| !part.is_empty() && part.chars().all(|c| c.is_alphanumeric() || "_-".contains(c)))
        };
        if !manifest.files.iter().chain(manifest.tables.iter().map(|table| &table.file)).all(is_plain) {
            return Err(refuse("it names a file that emcouple would not write".into(), again));
        }
        Ok(manifest)
    }
}
