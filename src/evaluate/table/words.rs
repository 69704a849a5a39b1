//! The words for a column in legends and sentences, and for where a row lies. Files use a column's name instead.

use std::io;

use super::column::Role;
use super::rows::Table;
use crate::data::notation::short;
use crate::data::text::listed;
use crate::data::unit::Dimension;
use crate::grid::Axis;
use crate::scenario::TRIAL;
use crate::scenario::model::{RequestedValue, ValueKind};

/// Such as "median of the maximum". It is empty where the caption of the axis says it all.
pub fn value_label(value: &RequestedValue) -> String {
    use ValueKind::*;
    let Some(kind) = value.kind else { return value.name.clone() };
    let rank = percentile_label(value.share);
    let tests = format!("{} % of the tests", short(100.0 * value.share, 8));
    let label = match kind {
        Value | Magnitude | Level | Phase | Field | Energy | IndependentPositions => "",
        Real => "real part",
        Imag => "imaginary part",
        Theta => "θ",
        Phi => "φ",
        Alpha => "α",
        Mean => "mean",
        Rms => "rms",
        Std => "standard deviation",
        Max => "maximum",
        Min => "minimum",
        Peak => "largest magnitude",
        Percentile | Loss => &rank,
        MaxPercentile | MinPercentile | MeanPercentile | PredictedMeanPercentile => {
            &format!("{rank} of the {}", subject_of_percentile(kind))
        }
        RealMean => "mean of the real part",
        ImagMean => "mean of the imaginary part",
        RealStd => "standard deviation of the real part",
        ImagStd => "standard deviation of the imaginary part",
        MaxToMean => "maximum over mean",
        MeanToMin => "mean over minimum",
        StirringRatio => "maximum over minimum",
        FailureProbability => "probability of failure",
        FailureField => &format!("to fail {tests}"),
        ChamberField => &format!("to fail {tests} in the chamber"),
        DeterministicField => &format!("to fail {tests} in the hall"),
        ChamberHarsher => "probability that the chamber is harsher",
        Sample | SamplePhase => "one stirrer position",
        SampleX => "x component",
        SampleY => "y component",
        SampleZ => "z component",
        Theory | Pdf | Cdf => "theory",
        Simulated | SimulatedPdf | SimulatedCdf => "simulated",
        NormalPdf | NormalCdf => "normal approximation",
        PredictedMean => "predicted mean",
        PredictedStd => "predicted standard deviation",
        PredictedMax => "predicted maximum",
        Uniformity => "all axes",
        UniformityX => "x axis",
        UniformityY => "y axis",
        UniformityZ => "z axis",
    };
    label.to_owned()
}

/// The band between a percentile and its opposite, such as "maximum, 5th to 95th percentile".
pub fn band_label(value: &RequestedValue) -> String {
    let lower = value.share.min(1.0 - value.share);
    let span = format!("{} to {} percentile", ordinal(lower), ordinal(1.0 - lower));
    let subject = match value.kind {
        Some(ValueKind::FailureField) => "for failure",
        Some(ValueKind::ChamberField) => "in the chamber",
        Some(ValueKind::DeterministicField) => "in the hall",
        kind => kind.map_or("", subject_of_percentile),
    };
    joined(subject, &span)
}

/// Both with a comma between them, or the one that is not empty.
pub fn joined(label: &str, addition: &str) -> String {
    if label.is_empty() || addition.is_empty() { format!("{label}{addition}") } else { format!("{label}, {addition}") }
}

fn subject_of_percentile(kind: ValueKind) -> &'static str {
    match kind {
        ValueKind::MaxPercentile => "maximum",
        ValueKind::MinPercentile => "minimum",
        ValueKind::MeanPercentile => "mean",
        ValueKind::PredictedMeanPercentile => "predicted mean",
        _ => "",
    }
}

fn percentile_label(share: f64) -> String {
    if share == 0.5 { "median".into() } else { format!("{} percentile", ordinal(share)) }
}

/// Such as "1st" for a share of 0.01, or "99.9th" for 0.999.
fn ordinal(share: f64) -> String {
    let number = short(100.0 * share, 8);
    let ending = match number.parse::<u32>() {
        Ok(11..=13) | Err(_) => "th",
        Ok(whole) => ["th", "st", "nd", "rd"].get(whole as usize % 10).unwrap_or(&"th"),
    };
    number + ending
}

/// What the value of one axis says of a row.
enum PartOfPlace {
    /// A frequency or a time, with which the place starts.
    Point(String),
    /// The value of a parameter. All of them are listed behind one "for".
    Setting(String),
    /// A phrase with its own preposition, such as "on wire signal".
    Phrase(String),
}

impl Table {
    /// Such as "at 291 MHz, for length = 50 cm, at the far end". It is empty if the table has no axes.
    pub fn place_in_words(&self, row: usize) -> io::Result<String> {
        let mut points = Vec::new();
        let mut settings = Vec::new();
        let mut phrases = Vec::new();
        for (axis, index) in self.grid.axes.iter().zip(self.grid.indices(row)) {
            if axis.members.is_empty() || self.is_idle_frequency(axis) {
                continue;
            }
            match self.part_of_place(axis, index) {
                PartOfPlace::Point(point) => points.push(format!("at {point}")),
                PartOfPlace::Setting(setting) => settings.push(setting),
                PartOfPlace::Phrase(phrase) => phrases.push(phrase),
            }
        }
        for index in self.columns_in(&Role::Coordinate) {
            let column = &self.columns[index];
            let value = column.describe(self.read(row..row + 1)?[index]);
            match column.name.as_str() {
                "at" => phrases.push(format!("at position {value}")),
                name => settings.push(format!("{name} = {value}")),
            }
        }
        let settings = (!settings.is_empty()).then(|| format!("for {}", listed(&settings, "and")));
        Ok(points.into_iter().chain(settings).chain(phrases).collect::<Vec<_>>().join(", "))
    }

    /// Where sizes are swept in wavelengths, the one frequency that turns them into metres tells nothing.
    fn is_idle_frequency(&self, axis: &Axis) -> bool {
        axis.name == "frequency"
            && axis.len == 1
            && self.grid.members().any(|member| member.dimension == Dimension::Wavelengths)
    }

    /// Only then is an axis called `position` not the user's own parameter.
    fn has_stirrer_positions(&self) -> bool {
        use ValueKind::{Sample, SamplePhase, SampleX, SampleY, SampleZ};
        self.columns
            .iter()
            .any(|column| matches!(column.origin, Some(Sample | SamplePhase | SampleX | SampleY | SampleZ)))
    }

    fn part_of_place(&self, axis: &Axis, index: usize) -> PartOfPlace {
        let first = &axis.members[0];
        let value = first.describe(index);
        // The members of a mapping have other names than their axis, and so are never taken for one of these.
        match first.name.as_str() {
            "frequency" => PartOfPlace::Point(value),
            "time" if first.dimension == Dimension::Time => PartOfPlace::Point(value),
            "theta" => PartOfPlace::Setting(format!("θ = {value}")),
            "phi" => PartOfPlace::Setting(format!("φ = {value}")),
            "at" if value == "near" || value == "far" => PartOfPlace::Phrase(format!("at the {value} end")),
            "at" => PartOfPlace::Phrase(format!("at position {value}")),
            "position" if self.has_stirrer_positions() => PartOfPlace::Phrase(format!("at stirrer position {value}")),
            "wire" if !first.is_numeric() => PartOfPlace::Phrase(format!("on wire {value}")),
            TRIAL if first.is_numeric() && first.dimension == Dimension::Number => {
                PartOfPlace::Phrase(format!("in trial {}", first.number(index)))
            }
            _ => PartOfPlace::Setting(axis.describe(index)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn percentiles_are_put_into_words() {
        let labels =
            ["p50", "p1", "p12", "max_p99.9", "loss_p22"].map(|name| value_label(&RequestedValue::named(name)));
        let wanted =
            ["median", "1st percentile", "12th percentile", "99.9th percentile of the maximum", "22nd percentile"];
        assert_eq!(labels, wanted);
        assert_eq!(band_label(&RequestedValue::named("max_p95")), "maximum, 5th to 95th percentile");
    }
}
