//! Makes a table's columns from the values and the unit that an output asks for.

use super::layout::{OutputLayout, OwnQuantity};
use crate::data::quoted;
use crate::data::unit::Dimension;
use crate::evaluate::table::{Aid, ColourGroup, Column, Percentile, Role, Scale, aid_in, band_label, value_label};
use crate::scenario::model::{OutputUnit, PresentationKeys, RequestedValue, ValueKind};
use crate::scenario::{At, Problem, choices};

/// A column, and whether the output's `unit` could be applied to it.
pub struct Converted {
    pub column: Column,
    pub takes_unit: bool,
}

impl Converted {
    fn new(mut column: Column, unit: Option<&OutputUnit>) -> Self {
        let takes_unit = matches!(unit, Some(OutputUnit::Unit(unit)) if column.convert_to(unit));
        Self { column, takes_unit }
    }
}

impl OwnQuantity {
    fn scale(&self) -> Scale {
        if self.dimension.decibels_per_decade() == 20.0 { Scale::Magnitude } else { Scale::Power }
    }

    /// A column of this quantity, in the output's `unit` if it can be.
    pub fn column(&self, name: &str, role: Role, unit: Option<&OutputUnit>) -> Converted {
        if let (Some(OutputUnit::Normalized), Some(caption)) = (unit, &self.normalized_caption) {
            let column = Column::new(name, caption, Dimension::Number, self.scale(), role);
            return Converted { column, takes_unit: true };
        }
        Converted::new(Column::new(name, &self.caption, self.dimension, self.scale(), role), unit)
    }

    fn density_column(&self, name: &str, unit: Option<&OutputUnit>) -> Converted {
        let of = self.column("", Role::Coordinate, unit).column.unit;
        let mut column = Column::new(name, "Density", Dimension::Number, Scale::Linear, Role::Curve);
        if of.contains(['/', '^']) {
            column.unit = format!("1/({of})");
        } else if !of.is_empty() {
            column.unit = format!("1/{of}");
        }
        Converted { column, takes_unit: false }
    }
}

/// The table's columns, or every reason why there are none.
pub fn columns(layout: &OutputLayout, keys: &PresentationKeys) -> Result<Vec<Column>, Vec<Problem>> {
    if keys.values.0.is_empty() {
        let hint = format!("add `values` ({})", choices("", layout.offered.iter().map(|kind| kind.name())));
        return Err(vec![Problem::error(keys.places.whole, "`values` is missing", hint)]);
    }
    let unit = keys.unit.as_ref();
    let mut problems = Vec::new();
    let mut made: Vec<Converted> =
        layout.abscissa.iter().map(|name| layout.quantity.column(name, Role::Coordinate, unit)).collect();
    for value in &keys.values.0 {
        let Some(kind) = value.kind.filter(|kind| layout.offered.contains(kind)) else {
            problems.push(not_offered(layout, value));
            continue;
        };
        let mut converted = value_column(&layout.quantity, &value.name, kind, unit);
        let family = kind.name().strip_suffix('N');
        converted.column.percentile = family.map(|family| Percentile {
            family: family.into(),
            share: value.share,
            band_label: band_label(value),
        });
        converted.column.label = value_label(value);
        converted.column.origin = Some(kind);
        converted.column.colour_group = ColourGroup::Of(base_kind(kind));
        if made.iter().any(|known| known.column.name == value.name) {
            let cause = format!("{} is listed twice", quoted(&value.name));
            problems.push(Problem::error(value.place, cause, "remove one of the two"));
        }
        converted.column.is_signed = layout.signed.contains(&kind);
        if layout.is_in_time && kind == ValueKind::Value && converted.column.scale != Scale::Decibel {
            // A curve that passes through 0 is compared by its differences, since its ratios there mean nothing.
            converted.column.scale = Scale::Linear;
        }
        if converted.column.is_signed && converted.column.scale == Scale::Decibel {
            let cause = format!("`{}` may be negative, so it has no level in dB", value.name);
            problems.push(Problem::error(value.place, cause, "give it an output of its own, without a unit in dB"));
        }
        made.push(converted);
    }
    if !problems.is_empty() {
        return Err(problems);
    }
    if let Some(unit) = unit.filter(|_| made.iter().all(|converted| !converted.takes_unit)) {
        return Err(vec![unit_fits_nothing(layout, unit, &made[0].column, keys)]);
    }
    Ok(made.into_iter().map(|converted| converted.column).chain(layout.extra_columns.iter().cloned()).collect())
}

fn value_column(quantity: &OwnQuantity, name: &str, kind: ValueKind, unit: Option<&OutputUnit>) -> Converted {
    use ValueKind::*;
    let (caption, native, scale) = match kind {
        Phase | SamplePhase => ("Phase", Dimension::Angle, Scale::Linear),
        Theta | Phi | Alpha => ("Worst direction", Dimension::Angle, Scale::Linear),
        FailureProbability | ChamberHarsher | Cdf | SimulatedCdf | NormalCdf => {
            ("Probability", Dimension::Number, Scale::Linear)
        }
        Pdf | SimulatedPdf | NormalPdf => return quantity.density_column(name, unit),
        FailureField | ChamberField | DeterministicField => {
            ("Field strength for failure", Dimension::ElectricField, Scale::Magnitude)
        }
        Magnitude => ("|S|", Dimension::Number, Scale::Magnitude),
        Energy => ("Energy", Dimension::Energy, Scale::Power),
        Field => ("E₀", Dimension::ElectricField, Scale::Magnitude),
        MaxToMean | MeanToMin | StirringRatio => ("Ratio", Dimension::Number, quantity.scale()),
        Loss => ("Test over worst case", Dimension::Number, Scale::Power),
        Theory | Simulated => ("Correlation", Dimension::Number, Scale::Linear),
        Uniformity | UniformityX | UniformityY | UniformityZ => {
            ("Field uniformity", Dimension::Decibel, Scale::Decibel)
        }
        IndependentPositions => ("Independent positions", Dimension::Number, Scale::Linear),
        _ => return quantity.column(name, Role::Curve, unit),
    };
    let mut column = Column::new(name, caption, native, scale, Role::Curve);
    column.has_peak = !matches!(kind, Cdf | SimulatedCdf | NormalCdf | Theory | Simulated);
    Converted::new(column, unit)
}

/// The value that a percentile or a prediction is about.
fn base_kind(kind: ValueKind) -> ValueKind {
    use ValueKind::*;
    match kind {
        MeanPercentile | PredictedMean | PredictedMeanPercentile => Mean,
        MaxPercentile | PredictedMax => Max,
        MinPercentile => Min,
        PredictedStd => Std,
        other => other,
    }
}

fn not_offered(layout: &OutputLayout, value: &At<RequestedValue>) -> Problem {
    let withheld = layout.withheld.iter().find(|it| value.kind.is_some_and(|kind| it.kinds.contains(&kind)));
    let reason = withheld.map_or("", |withheld| withheld.reason);
    let cause = format!("{} cannot give {}{reason}", layout.source, quoted(&value.name));
    Problem::error(value.place, cause, choices(&value.name, layout.offered.iter().map(|kind| kind.name())))
}

fn unit_fits_nothing(layout: &OutputLayout, unit: &OutputUnit, first: &Column, keys: &PresentationKeys) -> Problem {
    let fitting = match (first.native(), first.scale) {
        (Dimension::Number, Scale::Linear) => "`%`".into(),
        (Dimension::Number, _) => "`dB`".into(),
        (Dimension::Power, _) => "`mW` or `dBm`".into(),
        (native, _) if native.prefix_power() > 0 => {
            format!("`m{}` or `dBu{}`", native.symbol(), native.root().unwrap_or(native).symbol())
        }
        (native, _) => format!("`{}`", native.symbol()),
    };
    let cause = match unit {
        OutputUnit::Normalized if aid_in(&layout.extra_columns, Aid::Error).is_some() => {
            "what nonlinear loads do is not proportional to the field, so it cannot be normalised".into()
        }
        OutputUnit::Normalized if layout.quantity.normalized_caption.is_none() => {
            "there is no Eh or Zc to normalise this output by (a bundle or a routed line has no Zc, and a source no E)"
                .into()
        }
        OutputUnit::Normalized => "none of the values can be normalised".into(),
        OutputUnit::Unit(unit) => {
            format!(
                "none of the values can be given in {}: `{}` is {}",
                unit.symbol,
                first.name,
                first.native().described()
            )
        }
    };
    Problem::error(keys.places.of("unit"), cause, format!("remove `unit`, or use one like {fitting}"))
}
