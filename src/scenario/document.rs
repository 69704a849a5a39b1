//! The top level of a scenario, and of a file that it includes.

use std::marker::PhantomData;

use super::model::{Environment, Frequency, LineKeys, Load, Output};
use super::parameter::{RangeKeys, SweepOf};
use super::syntax::{At, Entry, Kind, Node, OneOrMore, Read, Reader, Text, keys, schema};
use crate::data::quoted;

/// In one section of a file.
pub const MOST_NAMES: usize = 1000;

keys! {
    /// A scenario for emcouple: lines, the fields that light them, and what to compute.
    pub struct Document [shared: Shared] {
        /// The version of the scenario format.
        version: Version,
        /// The report's heading.
        title: Option<Optional<Text>>,
        /// Text for the top of the report.
        description: Option<Optional<Text>>,
        /// Named values, lists and ranges, used elsewhere as `$name`. A list of mappings varies values together.
        parameters: Option<Section<ParameterValues>>,
        /// A frequency, a list or a range.
        frequency: Option<SweepOf<Frequency>>,
        /// What to compute. Each output becomes a table and a chart.
        outputs: Section<Output>,
    }
}

keys! {
    pub struct Shared {
        /// Files of terminations, lines and environments, relative to this one.
        include: Option<OneOrMore<At<Text>>>,
        /// Named loads.
        terminations: Option<Section<Load>>,
        /// Named lines.
        lines: Option<Section<LineKeys>>,
        /// Named fields.
        environments: Option<Section<Environment>>,
    }
}

keys! {
    /// A file that scenarios include.
    pub struct Library [shared: Shared] {
        /// The version of the scenario format.
        version: Option<Version>,
    }
}

#[derive(Clone)]
pub struct Version;

impl Read for Version {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        match node.flow().parse::<f64>() {
            Ok(1.0) => Some(Self),
            Ok(newer) if newer > 1.0 => {
                let cause = format!("the scenario is of version {}, which needs a newer emcouple", node.flow());
                reader.refuse(node.span, cause, "update emcouple; this one reads version 1")
            }
            _ => reader.mismatch(node, "to be 1", "write `version: 1`"),
        }
    }
}

schema!(Version => { "const": 1 });

/// A value that may be left empty.
#[derive(Clone)]
pub struct Optional<T>(pub Option<T>);

impl<T: Read> Read for Optional<T> {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        if matches!(node.kind, Kind::Empty) { Some(Self(None)) } else { Option::read(node, reader).map(Self) }
    }
}

schema!([T: schemars::JsonSchema] Optional<T> => T | Nothing);

struct Nothing;

schema!(Nothing => { "const": null });

/// Stands in the schema for whatever a parameter may be.
#[derive(Clone)]
pub struct ParameterValues;

schema!(ParameterValues => Text | Vec<serde_json::Value> | RangeKeys | NoRange);

struct NoRange;

schema!(NoRange => { "type": "object", "propertyNames": { "not": { "enum": ["from", "to", "points", "step"] } } });

/// Named definitions of `T`, whose names are checked here and whose values are read when they are used.
#[derive(Clone)]
pub struct Section<T>(PhantomData<T>);

impl<T> Read for Section<T> {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        if !matches!(node.kind, Kind::Map(_) | Kind::Empty) {
            return reader.mismatch(node, "a mapping of names", "give each entry a name, like `cable: …`");
        }
        if node.entries().len() > MOST_NAMES {
            let cause = format!("`{}` has {} entries; the limit is {MOST_NAMES}", reader.key, node.entries().len());
            return reader.refuse(node.span, cause, "sweep a parameter instead, or split the scenario");
        }
        let unusable = node.entries().iter().filter(|entry| !is_name(&entry.key));
        let refuse = |entry: &Entry| {
            reader.refuse(
                entry.span,
                format!("{} is not a valid name", quoted(&entry.key)),
                "use up to 100 letters, digits, `_` and `-`",
            )
        };
        let refusals: Vec<Option<()>> = unusable.map(refuse).collect();
        refusals.is_empty().then_some(Self(PhantomData))
    }
}

schema!(@impl [T: schemars::JsonSchema] Section<T>, generator => schemars::json_schema!({
    "type": ["object", "null"],
    "propertyNames": {
        "pattern": "^[-0-9A-Za-z_\u{AA}-\u{FFEF}]{1,100}$",
        "patternErrorMessage": "A name has up to 100 letters, digits, _ and -.",
    },
    "additionalProperties": generator.subschema_for::<T>(),
}));

pub fn is_name(text: &str) -> bool {
    (1..=100).contains(&text.len()) && text.chars().all(|c| c.is_alphanumeric() || c == '_' || c == '-')
}
