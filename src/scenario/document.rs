//! The top level of a scenario, and of a file that it includes.

use std::marker::PhantomData;

use super::model::{
    Environment, Frequencies, LineKeys, Load, Output, RandomKeys, RangeKeys, SIGNS_OF_RANGE, TrialKeys,
};
use super::syntax::is_name;
use super::syntax::{At, Entry, Node, NodeKind, OneOrMore, Read, Reader, Text, keys, schema};
use crate::data::quoted;

/// The most definitions in one section of a file.
const MOST_NAMES: usize = 1000;

keys! {
    /// A scenario for emcouple: lines, the fields that light them, and what to compute.
    pub struct Document [shared: SharedKeys] {
        /// The version of the scenario format.
        version: FormatVersion,
        /// The report's heading.
        title: Option<MaybeEmpty<Text>>,
        /// Text for the top of the report.
        description: Option<MaybeEmpty<Text>>,
        /// Named values, lists and ranges, used elsewhere as `$name`. A list of mappings varies values together.
        parameters: Option<NamedEntries<ParameterValues>>,
        /// How many units are drawn from the random parameters and lays.
        trials: Option<TrialKeys>,
        /// A frequency, a range, or a list of these.
        frequency: Option<Frequencies>,
        /// What to compute. Each output becomes a table and a chart.
        outputs: NamedEntries<Output>,
    }
}

keys! {
    pub struct SharedKeys {
        /// Files of terminations, lines and environments, relative to this one.
        include: Option<OneOrMore<At<Text>>>,
        /// Named loads.
        terminations: Option<NamedEntries<Load>>,
        /// Named lines.
        lines: Option<NamedEntries<LineKeys>>,
        /// Named fields.
        environments: Option<NamedEntries<Environment>>,
    }
}

keys! {
    /// A file that scenarios include.
    pub struct Library [shared: SharedKeys] {
        /// The version of the scenario format.
        version: Option<FormatVersion>,
    }
}

/// The value of `version`, which must be 1.
#[derive(Clone)]
pub struct FormatVersion;

impl FormatVersion {
    /// Refuses a version that only a later emcouple can read.
    pub fn check_not_newer(node: &Node, reader: &mut Reader) -> Option<()> {
        let written = node.on_one_line();
        if written.parse().is_ok_and(|version: f64| version > 1.0) {
            let cause = format!("the scenario is of version {written}, which needs a newer emcouple");
            return reader.refuse(node.span, cause, "update emcouple; this one reads version 1");
        }
        Some(())
    }
}

impl Read for FormatVersion {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        Self::check_not_newer(node, reader)?;
        if node.on_one_line().parse() != Ok(1.0_f64) {
            return reader.mismatch(node, "to be 1", "write `version: 1`");
        }
        Some(Self)
    }
}

schema!(FormatVersion => { "const": 1 });

/// A value that may be left empty.
#[derive(Clone)]
pub struct MaybeEmpty<T>(pub Option<T>);

impl<T: Read> Read for MaybeEmpty<T> {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        if matches!(node.kind, NodeKind::Empty) { Some(Self(None)) } else { Option::read(node, reader).map(Self) }
    }
}

schema!([T: schemars::JsonSchema] MaybeEmpty<T> => T | Nothing);

/// Stands in the schema for an empty value.
struct Nothing;

schema!(Nothing => { "const": null });

/// Stands in the schema for whatever a parameter may be.
#[derive(Clone)]
pub struct ParameterValues;

schema!(ParameterValues => Text | Vec<serde_json::Value> | RangeKeys | RandomKeys | NoRange);

/// Stands in the schema for a mapping that is not a range.
struct NoRange;

schema!(NoRange => { "type": "object", "propertyNames": { "not": { "enum": SIGNS_OF_RANGE } } });

/// Named definitions of `T`, whose names are checked here and whose values are read when they are used.
#[derive(Clone)]
pub struct NamedEntries<T>(PhantomData<T>);

impl<T> Read for NamedEntries<T> {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        check_names(node, reader)?;
        Some(Self(PhantomData))
    }
}

fn check_names(section: &Node, reader: &mut Reader) -> Option<()> {
    if !matches!(section.kind, NodeKind::Map(_) | NodeKind::Empty) {
        return reader.mismatch(section, "a mapping of names", "give each entry a name, like `cable: …`");
    }
    let entries = section.entries();
    if entries.len() > MOST_NAMES {
        let cause = format!("`{}` has {} entries; the limit is {MOST_NAMES}", reader.key, entries.len());
        return reader.refuse(section.span, cause, "sweep a parameter instead, or split the scenario");
    }
    let mut are_all_valid = true;
    for entry in entries.iter().filter(|entry| !is_name(&entry.key)) {
        let cause = format!("{} is not a valid name", quoted(&entry.key));
        reader.report(entry.span, cause, "use up to 100 letters, digits, `_` and `-`".into());
        are_all_valid = false;
    }
    are_all_valid.then_some(())
}

/// The entries under a top-level key. A section that is too long is refused as a whole, so it gives none.
pub fn named_entries<'a>(root: &'a Node, key: &str) -> &'a [Entry] {
    match root.get(key) {
        Some(section) if section.entries().len() <= MOST_NAMES => section.entries(),
        _ => &[],
    }
}

schema!(@impl [T: schemars::JsonSchema] NamedEntries<T>, generator => section_schema(generator.subschema_for::<T>()));

fn section_schema(definition: schemars::Schema) -> schemars::Schema {
    schemars::json_schema!({
        "type": ["object", "null"],
        "propertyNames": {
            "pattern": "^[-0-9A-Za-z_\u{AA}-\u{FFEF}]{1,100}$",
            "patternErrorMessage": "A name has up to 100 letters, digits, _ and -.",
        },
        "additionalProperties": definition,
    })
}
