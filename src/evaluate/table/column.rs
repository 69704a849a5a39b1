//! A column of a table: what it holds, and how its values are converted into its unit.

use crate::data::notation::{chance, readable};
use crate::data::quantity::Amount;
use crate::data::quoted;
use crate::data::unit::{Dimension, Unit};
use crate::grid::Member;
use crate::scenario::model::{RequestedValue, ValueKind};
use crate::scenario::{At, Problem, choices};

#[derive(Clone, PartialEq)]
pub struct Column {
    pub name: String,
    /// In ASCII; empty for a plain number.
    pub unit: String,
    /// What the y axis is called. Columns with the same caption share a chart.
    pub caption: String,
    /// What tells it from others with that caption, in words. It is empty where the caption says it all.
    pub label: String,
    pub scale: Scale,
    pub role: Role,
    pub percentile: Option<Percentile>,
    pub colour_group: ColourGroup,
    /// The value that it holds, or holds a statistic of.
    pub origin: Option<ValueKind>,
    /// The statistic of the trials that it holds, if any.
    pub over_trials: Option<ValueKind>,
    /// Whether its largest value is worth telling, as that of a cdf is not.
    pub has_peak: bool,
    /// Whether it may be negative. Its peak is then the value that is furthest from 0.
    pub is_signed: bool,
    /// What the value is before it is converted.
    native: Dimension,
    conversion: Conversion,
}

/// Two columns of one family whose shares add up to 1 are drawn as a band.
#[derive(Clone, PartialEq)]
pub struct Percentile {
    pub family: String,
    pub share: f64,
    /// What a legend calls that band.
    pub band_label: String,
}

/// Columns of one group are drawn in one colour, as `mean`, `mean_p5` and `predicted_mean` are.
#[derive(Clone, PartialEq)]
pub enum ColourGroup {
    Of(ValueKind),
    Named(String),
}

/// How two values differ in dB.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Scale {
    /// By 20 log of their ratio.
    Magnitude,
    /// By 10 log of their ratio.
    Power,
    /// By their difference.
    Decibel,
    /// Not at all: an angle, a probability or a count.
    Linear,
}

#[derive(Clone, PartialEq)]
pub enum Role {
    /// A result, written and drawn.
    Curve,
    /// Where the row lies, if that differs from one curve to the next.
    Coordinate,
    /// Written but not drawn.
    Detail,
    /// An index into an axis's member, written as that cell.
    Choice(Member),
    /// Only for findings.
    Internal,
    /// Neither written nor drawn, but with a meaning that the judge knows.
    Aid(Aid),
}

impl Role {
    pub fn is_written(&self) -> bool {
        !matches!(self, Self::Internal | Self::Aid(_))
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Conversion {
    Divide(f64),
    Level { per_decade: f64, reference: f64 },
}

impl Scale {
    /// How many dB `value` lies above `reference`.
    pub fn decibels(self, value: f64, reference: f64) -> f64 {
        match self {
            _ if value == reference => 0.0,
            Self::Decibel => value - reference,
            _ if value <= 0.0 || reference <= 0.0 => f64::INFINITY.copysign(value - reference),
            Self::Magnitude => 20.0 * libm::log10(value / reference),
            Self::Power | Self::Linear => 10.0 * libm::log10(value / reference),
        }
    }

    /// The decibels between values that may be negative, as a real part may. They count with their sizes.
    pub fn decibels_of_sizes(self, value: f64, reference: f64) -> f64 {
        if self == Self::Decibel {
            self.decibels(value, reference)
        } else {
            self.decibels(value.abs(), reference.abs())
        }
    }
}

impl Column {
    pub fn new(name: &str, caption: &str, native: Dimension, scale: Scale, role: Role) -> Self {
        Self {
            name: name.into(),
            unit: native.symbol().into(),
            caption: caption.into(),
            label: String::new(),
            scale,
            role,
            percentile: None,
            colour_group: ColourGroup::Named(name.into()),
            origin: None,
            over_trials: None,
            has_peak: true,
            is_signed: false,
            native,
            conversion: Conversion::Divide(1.0),
        }
    }

    /// A plain number that is not drawn.
    pub fn hidden(name: &str, role: Role) -> Self {
        Self::new(name, "", Dimension::Number, Scale::Linear, role)
    }

    pub fn of_aid(aid: Aid) -> Self {
        Self::hidden("", Role::Aid(aid))
    }

    /// The column that tells where a row lies on an axis that moves.
    pub fn coordinate(member: &Member) -> Self {
        Self::new(&member.name, &member.name, member.dimension, Scale::Linear, Role::Coordinate)
    }

    /// A value in the native unit as it stands in the column.
    pub fn convert(&self, value: f64) -> f64 {
        match self.conversion {
            Conversion::Divide(size) => value / size,
            // Rounding errors around a ratio of 1 would otherwise show as twelve digits of noise.
            Conversion::Level { reference, .. } if (value / reference - 1.0).abs() < 1e-13 => 0.0,
            Conversion::Level { per_decade, reference } => per_decade * libm::log10(value / reference),
        }
    }

    /// The native value that stands in the column as `shown`.
    pub fn revert(&self, shown: f64) -> f64 {
        match self.conversion {
            Conversion::Divide(size) => shown * size,
            Conversion::Level { per_decade, reference } => reference * libm::exp10(shown / per_decade),
        }
    }

    /// The derivative of [`Self::revert`], which a density needs.
    pub fn native_per_shown(&self, shown: f64) -> f64 {
        match self.conversion {
            Conversion::Divide(size) => size,
            Conversion::Level { per_decade, .. } => self.revert(shown) * std::f64::consts::LN_10 / per_decade,
        }
    }

    /// The column in the unit of `other`, if both hold the same quantity.
    pub fn in_unit_of(&self, other: &Self) -> Option<Self> {
        let is_same_quantity = self.caption == other.caption && self.native == other.native;
        is_same_quantity.then(|| Self {
            unit: other.unit.clone(),
            scale: other.scale,
            conversion: other.conversion,
            ..self.clone()
        })
    }

    /// Whether a value of the column stands for no signal at all.
    pub fn is_zero(&self, value: f64) -> bool {
        value == if self.scale == Scale::Decibel { f64::NEG_INFINITY } else { 0.0 }
    }

    /// What values are compared by, to find the peak.
    pub fn size_of(&self, value: f64) -> f64 {
        if self.is_signed { value.abs() } else { value }
    }

    /// What the value is before it is converted.
    pub fn native(&self) -> Dimension {
        self.native
    }

    pub fn is_converted(&self) -> bool {
        self.conversion != Conversion::Divide(1.0)
    }

    /// A quantity of the scenario as it would stand in the column; `None` if it is of another kind.
    pub fn express(&self, Amount { value, dimension }: Amount) -> Option<f64> {
        let is_ratio = self.native == Dimension::Number;
        let native = match (dimension, self.scale) {
            _ if dimension == self.native || dimension == Dimension::Number => value,
            _ if self.native.root() == Some(dimension) => value * value,
            (Dimension::Percent, _) if is_ratio => value / 100.0,
            (Dimension::Decibel, Scale::Decibel) if is_ratio => return Some(value),
            (Dimension::Decibel, Scale::Magnitude) if is_ratio => libm::exp10(value / 20.0),
            (Dimension::Decibel, Scale::Power) if is_ratio => libm::exp10(value / 10.0),
            _ => return None,
        };
        Some(self.convert(native))
    }

    /// Why a quantity of `dimension` does not fit.
    pub fn mismatch(&self, dimension: Dimension) -> String {
        format!("this is {}, but `{}` is {}", dimension.described(), self.name, self.native.described())
    }

    /// A value of the column for people.
    pub fn describe(&self, value: f64) -> String {
        readable(value, &self.unit)
    }

    /// A value in words, with a probability in percent, and with no level for a signal of 0.
    pub fn describe_in_sentence(&self, value: f64) -> String {
        if self.is_probability() {
            chance(self.revert(value))
        } else if value == f64::NEG_INFINITY && self.scale == Scale::Decibel {
            "no level at all".into()
        } else {
            self.describe(value)
        }
    }

    /// The caption as a part of a sentence, such as "voltage".
    pub fn quantity_in_words(&self) -> String {
        let quantity = self.caption.split(", ").next().unwrap_or_default();
        let is_word = quantity.chars().nth(1).is_some_and(|second| second.is_ascii_lowercase());
        match quantity.split_at_checked(1) {
            Some((first, rest)) if is_word => first.to_lowercase() + rest,
            _ => quantity.into(),
        }
    }

    /// Its label, or else its quantity.
    pub fn in_words(&self) -> String {
        if self.label.is_empty() { self.quantity_in_words() } else { self.label.clone() }
    }

    /// The column as the subject of a sentence. The label of a field for failure needs its quantity for that.
    pub fn as_subject(&self) -> String {
        if self.is_failure_field() { format!("field strength {}", self.label) } else { self.in_words() }
    }

    fn is_failure_field(&self) -> bool {
        matches!(self.origin, Some(ValueKind::FailureField | ValueKind::ChamberField | ValueKind::DeterministicField))
    }

    pub fn is_probability(&self) -> bool {
        matches!(self.origin, Some(ValueKind::FailureProbability | ValueKind::ChamberHarsher))
    }

    pub fn is_density(&self) -> bool {
        matches!(self.origin, Some(ValueKind::Pdf | ValueKind::SimulatedPdf | ValueKind::NormalPdf))
    }

    /// Whether it is a test's response over the worst case.
    pub fn is_loss(&self) -> bool {
        self.origin == Some(ValueKind::Loss)
    }

    /// Whether its lowest value is the one to worry about.
    pub fn is_worst_when_low(&self) -> bool {
        self.is_loss() || self.is_failure_field()
    }

    /// A number that is the larger, the more a `value` is to be worried about.
    pub fn severity_of(&self, value: f64) -> f64 {
        if self.is_worst_when_low() { -value } else { self.size_of(value) }
    }

    /// The inverse of that, apart from the sign of a signed value.
    pub fn value_of_severity(&self, severity: f64) -> f64 {
        if self.is_worst_when_low() { -severity } else { severity }
    }

    /// Puts the column into `unit`; false if it is of another kind.
    pub fn convert_to(&mut self, unit: &Unit) -> bool {
        let per_decade = if self.scale == Scale::Magnitude { 20.0 } else { 10.0 };
        let size = unit.value_of(if unit.level { 0.0 } else { 1.0 });
        self.conversion = match (unit.dimension, self.native, self.scale) {
            (Dimension::Decibel, Dimension::Number, Scale::Magnitude | Scale::Power) => {
                Conversion::Level { per_decade, reference: 1.0 }
            }
            (Dimension::Percent, Dimension::Number, _) if self.unit.is_empty() => Conversion::Divide(0.01),
            (wanted, native, _) if wanted == native && unit.level => Conversion::Level { per_decade, reference: size },
            (wanted, native, _) if wanted == native => Conversion::Divide(size),
            (wanted, native, _) if native.root() == Some(wanted) && unit.level => {
                Conversion::Level { per_decade, reference: size * size }
            }
            _ => return false,
        };
        if matches!(self.conversion, Conversion::Level { .. }) {
            self.scale = Scale::Decibel;
        }
        self.unit.clone_from(&unit.symbol);
        true
    }
}

/// The index of the column of one of the output's values, or of the first of them if none is named.
pub fn column_of(columns: &[Column], value: Option<&At<RequestedValue>>) -> Result<usize, Problem> {
    let mut curves = columns.iter().enumerate().filter(|(_, column)| column.role == Role::Curve);
    let Some(value) = value else { return Ok(curves.next().map_or(0, |(index, _)| index)) };
    if let Some((index, _)) = curves.clone().find(|(_, column)| column.name == value.name) {
        return Ok(index);
    }
    let cause = format!("{} is not among this output's `values`", quoted(&value.name));
    Err(Problem::error(value.place, cause, choices(&value.name, curves.map(|(_, column)| column.name.as_str()))))
}

/// The index of the column that holds an aid.
pub fn aid_in(columns: &[Column], aid: Aid) -> Option<usize> {
    columns.iter().position(|column| column.role == Role::Aid(aid))
}

/// Their values are in native units.
#[derive(Clone, Copy, PartialEq)]
pub enum Aid {
    /// The quantity at the DC operating point.
    Rest,
    /// The extremes of a curve from halfway to the row before to halfway to the next.
    Lowest,
    Highest,
    /// The waveform, for a level of 1.
    Waveform,
    /// The estimated numerical error, as a share of the curve's peak or of the value.
    Error,
    /// How far the curve gets from its rest.
    Swing,
    /// The number of an [`ErrorCause`].
    Cause,
    /// When that error is largest.
    ErrorTime,
    /// By how much a steep edge may be early or late, beyond that error.
    EdgeShift,
    /// The solver's step in time, or its number of harmonics.
    Resolution,
    /// What the largest value of a chamber test exceeds in one test of a hundred.
    RareMaximum,
    /// 1 where a closed loop has stopped at its `boost`.
    AtBoost,
}

/// What contributes most to a numerical error.
#[derive(Clone, Copy, PartialEq)]
pub enum ErrorCause {
    Step = 0,
    Ringing = 1,
    Band = 2,
    Mesh = 3,
    Harmonics = 4,
    /// Neither Newton's method nor a march in time finds a state with the period of the carrier. The row holds a finite
    /// guess, and its error is given as 1.
    NoSteadyState = 5,
    /// A recorded waveform has a feature that is narrower than the solver resolves.
    Detail = 6,
}

impl ErrorCause {
    pub fn number(self) -> f64 {
        f64::from(self as u8)
    }

    pub fn of_number(number: f64) -> Self {
        let others = [Self::Ringing, Self::Band, Self::Mesh, Self::Harmonics, Self::NoSteadyState, Self::Detail];
        others.into_iter().find(|cause| cause.number() == number).unwrap_or(Self::Step)
    }
}
