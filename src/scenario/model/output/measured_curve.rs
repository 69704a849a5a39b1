//! A measured curve as a scenario gives it.

use std::sync::Arc;

use super::value::{RequestedValue, ValueKind};
use crate::data::quantity::Amount;
use crate::data::quoted;
use crate::data::table::meaning::{Part, Summary};
use crate::data::unit::Dimension;
use crate::scenario::data_files::{
    CurveRequest, MeasuredParameter, MeasuredPoints, MeasuredTable, PortPair, RowCondition, StatisticHeading,
    TableOptions,
};
use crate::scenario::diagnostic::Problem;
use crate::scenario::model::amount::{Sign, read_quantity};
use crate::scenario::model::table_keys::Rows;
use crate::scenario::syntax::{At, Node, NodeKind, Read, Reader, Text, TextPlace, keys, schema};

keys! {
    pub struct MeasuredKeys [options: TableOptions, common: OverlayKeys] {
        /// A file with a column for the chart's x axis and one of values, or a list of such pairs.
        table: Rows,
    }
}

keys! {
    pub struct MeasuredTouchstoneKeys [common: OverlayKeys] {
        /// A Touchstone file, relative to this one.
        touchstone: At<Text>,
        /// Which of its S-parameters, like `S31` or `S12,3`; `S21` unless given.
        parameter: Option<At<Text>>,
    }
}

keys! {
    pub struct OverlayKeys {
        /// Which of the `values` was measured; the first unless given.
        of: Option<At<RequestedValue>>,
        /// The curve's name in the legend.
        label: Option<Text>,
        /// The values of swept parameters for which it was measured. They also pick rows by the table's columns.
        r#where: Option<RowConditions>,
    }
}

/// Names of axes, each with one of its values.
#[derive(Clone)]
pub struct RowConditions(pub Vec<RowCondition>);

impl Read for RowConditions {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        if !matches!(node.kind, NodeKind::Map(_)) {
            return reader.mismatch(node, "a mapping of parameters to values", "write it like `{length: 1 m}`");
        }
        let mut conditions = Vec::new();
        for entry in node.entries() {
            conditions.push((entry.key.to_string(), reader.read(&entry.value)?));
        }
        Some(Self(conditions))
    }
}

schema!(RowConditions => std::collections::BTreeMap<String, Text>);

/// A measured curve to lay over a chart.
#[derive(Clone)]
pub struct MeasuredCurve {
    pub keys: OverlayKeys,
    /// Where its table or the name of its file stands.
    pub place: TextPlace,
    data: MeasuredData,
}

#[derive(Clone)]
enum MeasuredData {
    Inline(Arc<MeasuredPoints>),
    /// Which of its columns make the curve depends on the chart.
    File(Arc<MeasuredTable>, Box<TableOptions>),
    Touchstone(Arc<MeasuredParameter>),
}

impl MeasuredCurve {
    pub fn label(&self) -> &str {
        self.keys.label.as_ref().map_or("measured", |label| &label.0)
    }

    pub fn is_from_table_file(&self) -> bool {
        matches!(self.data, MeasuredData::File(..))
    }

    /// `None` unless it is from a Touchstone file.
    pub fn s_parameter(&self) -> Option<&MeasuredParameter> {
        if let MeasuredData::Touchstone(parameter) = &self.data { Some(parameter) } else { None }
    }

    /// The entries of `where`.
    pub fn conditions(&self) -> &[RowCondition] {
        self.keys.r#where.as_ref().map_or(&[], |conditions| &conditions.0)
    }

    /// Whether its file has a column of this name.
    pub fn has_column(&self, name: &str) -> bool {
        matches!(&self.data, MeasuredData::File(table, _) if table.column_named(name).is_some())
    }

    pub fn points(&self, request: CurveRequest) -> Result<Arc<MeasuredPoints>, Problem> {
        match &self.data {
            MeasuredData::Inline(points) => Ok(points.clone()),
            MeasuredData::File(table, options) => {
                let heading = statistic_heading(&request.value_name);
                table.points(options, self.conditions(), request, heading)
            }
            MeasuredData::Touchstone(parameter) => self.magnitudes_or_phases(parameter, &request),
        }
    }

    fn magnitudes_or_phases(
        &self,
        parameter: &MeasuredParameter,
        request: &CurveRequest,
    ) -> Result<Arc<MeasuredPoints>, Problem> {
        if !request.x_dimensions.contains(&Dimension::Frequency) {
            let cause =
                format!("a Touchstone file runs over frequency, but the chart over {}", quoted(&request.x_name));
            return Err(Problem::error(self.place, cause, "add `chart: {x: frequency}`"));
        }
        if statistic_heading(&request.value_name).part == Some(Part::Phase) {
            return Ok(parameter.phases.clone());
        }
        if !request.value_dimensions.contains(&Dimension::Decibel) {
            let cause = format!("an S-parameter is a plain ratio, but {} is not", quoted(&request.value_name));
            return Err(Problem::error(self.place, cause, "lay it over an output of the type `network`"));
        }
        Ok(parameter.magnitudes.clone())
    }

    fn read_table(node: &Node, reader: &mut Reader) -> Option<Self> {
        let keys = MeasuredKeys::read(node, reader)?;
        let data = match &keys.table {
            Rows::File(written) => {
                MeasuredData::File(MeasuredTable::load(reader, written, &keys.options)?, keys.options.into())
            }
            Rows::Inline(pairs) => {
                keys.options.check_unused(reader)?;
                MeasuredData::Inline(Arc::new(read_pairs(pairs, reader)?))
            }
        };
        Some(Self { place: keys.places.of("table"), keys: keys.common, data })
    }

    fn read_touchstone(node: &Node, reader: &mut Reader) -> Option<Self> {
        let keys = MeasuredTouchstoneKeys::read(node, reader)?;
        let ports = match &keys.parameter {
            Some(name) => reader.accept(PortPair::named(&name.0).ok_or_else(|| {
                let cause = format!("{} is not the name of an S-parameter", quoted(&name.0));
                Problem::error(name.place, cause, "write it like `S21`, or from ten ports on like `\"S12,3\"`")
            }))?,
            None => PortPair { to: 2, from: 1 },
        };
        let data = MeasuredData::Touchstone(MeasuredParameter::load(reader, &keys.touchstone, ports)?);
        Some(Self { place: keys.touchstone.place, keys: keys.common, data })
    }
}

impl Read for MeasuredCurve {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        if node.get("touchstone").is_some() {
            Self::read_touchstone(node, reader)
        } else {
            Self::read_table(node, reader)
        }
    }
}

schema!(MeasuredCurve => MeasuredKeys | MeasuredTouchstoneKeys);

fn read_pairs(pairs: &[[At<Node>; 2]], reader: &mut Reader) -> Option<MeasuredPoints> {
    let mut x_dimension = Dimension::Number;
    let mut value_dimension = Dimension::Number;
    let mut points = Vec::new();
    for [x, value] in pairs {
        let x = read_coordinate(x, reader, &mut x_dimension)?;
        let value = read_coordinate(value, reader, &mut value_dimension)?;
        points.push((x, value));
    }
    for (side, dimension) in [x_dimension, value_dimension].into_iter().enumerate() {
        reader.problems.extend(pairs.iter().find_map(|pair| bare_among_units(&pair[side], dimension)));
    }
    Some(MeasuredPoints::new([x_dimension, value_dimension], points, Vec::new()))
}

/// The `80` beside a `100 MHz` is 80 Hz, which is hardly meant.
fn bare_among_units(number: &At<Node>, dimension: Dimension) -> Option<Problem> {
    let amount = Amount::parse(&number.scalar()?).ok()?;
    (amount.dimension == Dimension::Number && amount.value != 0.0 && dimension != Dimension::Number).then(|| {
        let cause =
            format!("this number has no unit, unlike others in its place, and is taken in {}", dimension.symbol());
        Problem::warning(number.place, cause, "give every number its unit")
    })
}

/// The first number that has a unit settles the `dimension`, which those after it must share.
fn read_coordinate(node: &Node, reader: &mut Reader, dimension: &mut Dimension) -> Option<f64> {
    let required: &[Dimension] = if *dimension == Dimension::Number { &[] } else { &[*dimension] };
    let amount = read_quantity(node, reader, required, Sign::Any, "80 MHz")?;
    *dimension = amount.dimension;
    Some(amount.value)
}

/// What a heading may say if its column is to be compared with the value of this name.
fn statistic_heading(value_name: &str) -> StatisticHeading {
    let statistic = RequestedValue::named(value_name).kind;
    // A receiver's peak and rms detectors read the same from a steady wave.
    let detectors: &[Summary] = &[Summary::Peak, Summary::Rms];
    StatisticHeading {
        part: part_of(statistic),
        summaries: summaries_of(statistic),
        fallback_summaries: (statistic == Some(ValueKind::Value)).then_some(detectors),
        is_percentile,
    }
}

fn part_of(statistic: Option<ValueKind>) -> Option<Part> {
    match statistic? {
        ValueKind::Real | ValueKind::RealMean | ValueKind::RealStd => Some(Part::Real),
        ValueKind::Imag | ValueKind::ImagMean | ValueKind::ImagStd => Some(Part::Imaginary),
        ValueKind::Phase | ValueKind::SamplePhase => Some(Part::Phase),
        _ => None,
    }
}

/// The summaries that a heading may name if it is to be compared with a statistic.
fn summaries_of(statistic: Option<ValueKind>) -> &'static [Summary] {
    use ValueKind::*;
    match statistic {
        Some(Mean | PredictedMean | MeanPercentile | PredictedMeanPercentile | RealMean | ImagMean) => &[Summary::Mean],
        Some(Rms | Field) => &[Summary::Rms],
        Some(Max | PredictedMax | MaxPercentile | MaxToMean | StirringRatio) => &[Summary::Maximum, Summary::Peak],
        Some(Min | MinPercentile | MeanToMin) => &[Summary::Minimum],
        Some(Std | PredictedStd | RealStd | ImagStd | Uniformity | UniformityX | UniformityY | UniformityZ) => {
            &[Summary::Deviation]
        }
        Some(Percentile) => &[Summary::Percentile],
        _ => &[],
    }
}

/// The names of percentiles, like `max_pN`, end in an N that stands for the percentage.
fn is_percentile(name: &str) -> bool {
    RequestedValue::named(name).kind.is_some_and(|statistic| statistic.name().ends_with('N'))
}
