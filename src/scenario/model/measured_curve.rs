//! A measured curve as a scenario gives it.

use std::sync::Arc;

use super::super::Problem;
use super::super::syntax::{At, Kind, Node, Read, Reader, Text, keys, schema};
use super::amount::{Sign, read_quantity};
use super::measured_table::{CurveRequest, MeasuredPoints, MeasuredTable};
use super::profile::Rows;
use super::table_file::{TableFile, TableOptions, load_once};
use super::value::RequestedValue;
use crate::data::unit::Dimension;

keys! {
    pub struct MeasuredKeys [options: TableOptions] {
        /// A file with a column for the chart's x axis and one of values, or a list of such pairs.
        table: Rows,
        /// Which of the `values` was measured; the first unless given.
        of: Option<At<RequestedValue>>,
        /// The curve's name in the legend.
        label: Option<Text>,
        /// The values of swept parameters for which it was measured. They also pick rows by the table's columns.
        r#where: Option<Conditions>,
    }
}

#[derive(Clone)]
pub struct Conditions(pub Vec<(String, At<Node>)>);

impl Read for Conditions {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        if !matches!(node.kind, Kind::Map(_)) {
            return reader.mismatch(node, "a mapping of parameters to values", "write it like `{length: 1 m}`");
        }
        node.entries()
            .iter()
            .map(|entry| Some((entry.key.to_string(), reader.read(&entry.value)?)))
            .collect::<Option<_>>()
            .map(Self)
    }
}

schema!(Conditions => std::collections::BTreeMap<String, Text>);

#[derive(Clone)]
pub struct Measured {
    pub keys: MeasuredKeys,
    pub label: String,
    data: Data,
}

#[derive(Clone)]
enum Data {
    Inline(Arc<MeasuredPoints>),
    /// Which of its columns make the curve depends on the chart.
    File(Arc<MeasuredTable>),
}

impl Measured {
    pub fn is_from_file(&self) -> bool {
        matches!(self.data, Data::File(_))
    }

    /// The entries of `where`.
    pub fn conditions(&self) -> &[(String, At<Node>)] {
        self.keys.r#where.as_ref().map_or(&[], |conditions| &conditions.0)
    }

    /// Whether its file has a column of this name.
    pub fn has_column(&self, name: &str) -> bool {
        matches!(&self.data, Data::File(table) if table.column_named(name).is_some())
    }

    pub fn points(&self, request: CurveRequest) -> Result<Arc<MeasuredPoints>, Problem> {
        match &self.data {
            Data::Inline(points) => Ok(points.clone()),
            Data::File(table) => table.points(&self.keys.options, self.conditions(), request),
        }
    }
}

impl Read for Measured {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        let keys = MeasuredKeys::read(node, reader)?;
        let data = match &keys.table {
            Rows::File(file) => Data::File(load_once(reader, file, &keys.options.cache_key(), |opener| {
                Ok(Arc::new(MeasuredTable::new(TableFile::open(opener, &file.0, &keys.options)?)))
            })?),
            Rows::Inline(pairs) => {
                keys.options.check_unused(reader)?;
                Data::Inline(Arc::new(read_pairs(pairs, reader)?))
            }
        };
        let label = keys.label.as_ref().map_or_else(|| "measured".into(), |label| label.0.clone());
        Some(Self { keys, label, data })
    }
}

schema!(Measured => MeasuredKeys);

fn read_pairs(pairs: &[[At<Node>; 2]], reader: &mut Reader) -> Option<MeasuredPoints> {
    let mut dimensions = [Dimension::Number; 2];
    let mut points = Vec::new();
    for pair in pairs {
        let mut point = [0.0; 2];
        for side in 0..2 {
            let so_far = Some(dimensions[side]).filter(|&known| known != Dimension::Number);
            let quantity = read_quantity(&pair[side], reader, so_far.as_slice(), Sign::Any, "80 MHz")?;
            point[side] = quantity.value;
            dimensions[side] = quantity.dimension;
        }
        points.push(point.into());
    }
    Some(MeasuredPoints::new(dimensions, points, Vec::new()))
}
