//! A table's columns: which values an output can give, and in which units.

use super::job::Outline;
use crate::data::notation::engineering;
use crate::data::quantity::Amount;
use crate::data::quoted;
use crate::data::unit::{Dimension, Unit};
use crate::grid::Member;
use crate::scenario::model::{OutputUnit, PresentationKeys, RequestedValue, ValueKind};
use crate::scenario::{Problem, choices};

#[derive(Clone, PartialEq)]
pub struct Column {
    pub name: String,
    /// In ASCII; empty for a plain number.
    pub unit: String,
    /// What the y axis is called. Columns with the same caption share a chart.
    pub caption: String,
    pub scale: Scale,
    pub role: Role,
    /// For a percentile, the name that it shares with its siblings and its share. Opposite ones make a band.
    pub percentile: Option<(String, f64)>,
    /// Whether its largest value is worth telling, as that of a cdf is not.
    pub has_peak: bool,
    /// What the value is before it is converted.
    native: Dimension,
    conversion: Conversion,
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
}

impl Column {
    pub fn new(name: &str, caption: &str, native: Dimension, scale: Scale, role: Role) -> Self {
        let (name, unit, caption) = (name.into(), native.symbol().into(), caption.into());
        Self {
            name,
            unit,
            caption,
            scale,
            role,
            percentile: None,
            has_peak: true,
            native,
            conversion: Conversion::Divide(1.0),
        }
    }

    /// A plain number that is not drawn.
    pub fn hidden(name: &str, role: Role) -> Self {
        Self::new(name, "", Dimension::Number, Scale::Linear, role)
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

    /// The native value of `shown`, and its derivative.
    pub fn revert(&self, shown: f64) -> (f64, f64) {
        match self.conversion {
            Conversion::Divide(size) => (shown * size, size),
            Conversion::Level { per_decade, reference } => {
                let value = reference * libm::exp10(shown / per_decade);
                (value, value * std::f64::consts::LN_10 / per_decade)
            }
        }
    }

    /// The column in the unit of `other`, if both hold the same quantity.
    pub fn in_unit_of(&self, other: &Self) -> Option<Self> {
        let Self { unit, scale, conversion, .. } = other.clone();
        ((&self.caption, self.native) == (&other.caption, other.native)).then(|| Self {
            unit,
            scale,
            conversion,
            ..self.clone()
        })
    }

    /// The unit of the value before it is converted, in ASCII.
    pub fn native_unit(&self) -> &'static str {
        self.native.symbol()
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
        engineering(value, &self.unit, 4)
    }

    /// Puts the column into `unit`; false if it is of another kind.
    fn adopt(&mut self, unit: &Unit) -> bool {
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

impl Outline {
    /// A column of the output's own quantity, in the output's `unit` if it can be; and whether it could.
    pub fn response(&self, name: &str, role: Role, unit: Option<&OutputUnit>) -> (Column, bool) {
        let scale = if self.dimension.decibels_per_decade() == 20.0 { Scale::Magnitude } else { Scale::Power };
        let mut column = Column::new(name, &self.caption, self.dimension, scale, role);
        let adopted = match (unit, &self.normalized) {
            (Some(OutputUnit::Unit(unit)), _) => column.adopt(unit),
            (Some(OutputUnit::Normalized), Some(caption)) => {
                column = Column::new(name, caption, Dimension::Number, scale, column.role);
                true
            }
            _ => false,
        };
        (column, adopted)
    }

    fn column(&self, value: &RequestedValue, statistic: ValueKind, unit: Option<&OutputUnit>) -> (Column, bool) {
        use ValueKind::*;
        let (caption, native, scale) = match statistic {
            Phase | SamplePhase => ("Phase", Dimension::Angle, Scale::Linear),
            Theta | Phi | Alpha => ("Worst direction", Dimension::Angle, Scale::Linear),
            FailureProbability | ChamberHarsher | Cdf | SimulatedCdf | NormalCdf => {
                ("Probability", Dimension::Number, Scale::Linear)
            }
            Pdf | SimulatedPdf | NormalPdf => {
                let of = self.response("", Role::Coordinate, unit).0.unit;
                let unit = if of.contains(['/', '^']) {
                    format!("1/({of})")
                } else if of.is_empty() {
                    of
                } else {
                    format!("1/{of}")
                };
                return (
                    Column {
                        unit,
                        ..Column::new(&value.name, "Density", Dimension::Number, Scale::Linear, Role::Curve)
                    },
                    false,
                );
            }
            FailureField | ChamberField | DeterministicField => {
                ("Field strength for failure", Dimension::Electric, Scale::Magnitude)
            }
            Field => ("E₀", Dimension::Electric, Scale::Magnitude),
            MaxToMean | MeanToMin | StirringRatio => {
                ("Ratio", Dimension::Number, self.response("", Role::Curve, None).0.scale)
            }
            Loss => ("Test over worst case", Dimension::Number, Scale::Power),
            Theory | Simulated => ("Correlation", Dimension::Number, Scale::Linear),
            Uniformity | UniformityX | UniformityY | UniformityZ => {
                ("Field uniformity", Dimension::Decibel, Scale::Decibel)
            }
            IndependentPositions => ("Independent positions", Dimension::Number, Scale::Linear),
            _ => return self.response(&value.name, Role::Curve, unit),
        };
        let mut column = Column::new(&value.name, caption, native, scale, Role::Curve);
        column.has_peak = !matches!(statistic, Cdf | SimulatedCdf | NormalCdf | Theory | Simulated);
        let adopted = matches!(unit, Some(OutputUnit::Unit(unit)) if column.adopt(unit));
        (column, adopted)
    }

    /// The table's columns, or every reason why there are none.
    pub fn columns(&self, common: &PresentationKeys) -> Result<Vec<Column>, Vec<Problem>> {
        let (unit, mut problems) = (common.unit.as_ref(), Vec::new());
        let mut columns: Vec<(Column, bool)> =
            self.abscissa.iter().map(|name| self.response(name, Role::Coordinate, unit)).collect();
        for value in &common.values.0 {
            let Some(statistic) = value.kind.filter(|statistic| self.offered.contains(statistic)) else {
                let hint = choices(&value.name, self.offered.iter().map(|statistic| statistic.name()));
                let withheld = self
                    .withheld
                    .iter()
                    .find(|(statistics, _)| value.kind.is_some_and(|wanted| statistics.contains(&wanted)));
                let cause = format!(
                    "{} cannot give {}{}",
                    self.giver,
                    quoted(&value.name),
                    withheld.map_or("", |withheld| withheld.1)
                );
                problems.push(Problem::error(value.place, cause, hint));
                continue;
            };
            let (mut column, adopted) = self.column(value, statistic, unit);
            column.percentile = statistic.name().strip_suffix('N').map(|family| (family.to_owned(), value.share));
            if columns.iter().any(|(known, _)| known.name == column.name) {
                problems.push(Problem::error(
                    value.place,
                    format!("{} is listed twice", quoted(&value.name)),
                    "remove one of the two",
                ));
            }
            if column.scale == Scale::Decibel
                && matches!(statistic, ValueKind::Real | ValueKind::Imag | ValueKind::RealMean | ValueKind::ImagMean)
            {
                problems.push(Problem::error(
                    value.place,
                    format!("`{}` may be negative, so it has no level in dB", value.name),
                    "give it an output of its own, without a unit in dB",
                ));
            }
            columns.push((column, adopted));
        }
        if let (Some(unit), true) = (unit, problems.is_empty() && columns.iter().all(|(_, adopted)| !adopted)) {
            problems.push(self.unfit(unit, &columns[0].0, common));
        }
        if problems.is_empty() {
            Ok(columns.into_iter().map(|(column, _)| column).chain(self.extra.iter().cloned()).collect())
        } else {
            Err(problems)
        }
    }

    fn unfit(&self, unit: &OutputUnit, first: &Column, common: &PresentationKeys) -> Problem {
        let fitting = match (first.native, first.scale) {
            (Dimension::Number, Scale::Linear) => "`%`".into(),
            (Dimension::Number, _) => "`dB`".into(),
            (Dimension::Power, _) => "`mW` or `dBm`".into(),
            (native, _) if native.prefix_power() > 0 => {
                format!("`m{}` or `dBu{}`", native.symbol(), native.root().unwrap_or(native).symbol())
            }
            (native, _) => format!("`{}`", native.symbol()),
        };
        let cause = match unit {
            OutputUnit::Normalized if self.normalized.is_none() => {
                "there is no Eh or Zc to normalise this output by (a routed line has neither)".into()
            }
            OutputUnit::Normalized => "none of the values can be normalised".into(),
            OutputUnit::Unit(unit) => format!(
                "none of the values can be given in {}: `{}` is {}",
                unit.symbol,
                first.name,
                first.native.described()
            ),
        };
        Problem::error(common.places.of("unit"), cause, format!("remove `unit`, or use one like {fitting}"))
    }
}
