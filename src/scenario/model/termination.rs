//! Loads as a scenario spells them.

use std::borrow::Cow;
use std::sync::Arc;

use schemars::{JsonSchema, Schema, SchemaGenerator};

use super::amount::{Count, Sign, read_quantity};
use super::device::{BiasKeys, CurveKeys, DEVICE_KEYS, DiodeLoadKeys, VaristorLoadKeys, read_device};
use super::profile::check_covered;
use crate::data::notation::{hertz, short};
use crate::data::quantity::{Amount, parse_complex_impedance, starts_as_number};
use crate::data::quoted;
use crate::data::unit::Dimension;
use crate::numerics::complex::abs;
use crate::physics::{SampledLoad, Termination};
use crate::scenario::data_files::{Fixture, TableOptions, load_impedance_table, load_touchstone_port};
use crate::scenario::syntax::{At, Node, NodeKind, Read, Reader, SectionName, Text, TextPlace, keys, schema};
use crate::scenario::{Problem, choices};

/// One termination has no more parts than this, with its names written out.
const MOST_PARTS: usize = 1000;

/// Names that refer to each other can stand for billions of parts, so one reading stops after so many loads.
const MOST_LOADS_READ: usize = 100 * MOST_PARTS;

/// How deep named terminations may be nested.
const MOST_LEVELS: usize = 30;

/// Of a measured load with more rows than this in a band, evenly spaced ones stand for all.
const MOST_CORNER_FREQUENCIES: usize = 2000;

const KEYWORDS: [(&str, Termination); 3] =
    [("open", Termination::Open), ("short", Termination::SHORT), ("matched", Termination::MATCHED)];

/// The names and the inductances of the artificial networks. A scenario's own termination of such a name comes first.
const ARTIFICIAL_NETWORKS: [(&str, f64); 2] = [("an_5uH", 5e-6), ("an_50uH", 50e-6)];

/// A termination, with what is needed to report on the measured data in it.
#[derive(Clone)]
pub struct Load {
    pub termination: Termination,
    /// Where it is given or named.
    pub place: TextPlace,
    /// Given if it is one of the scenario's `terminations`, or an artificial network.
    pub name: Option<Arc<str>>,
    /// The measured loads in it, with the places that name their files.
    sampled: Vec<At<Arc<SampledLoad>>>,
}

keys! {
    /// Loads in series.
    pub struct SeriesKeys {
        /// Terminations, which may be networks again.
        series: Vec<Load>,
    }
}

keys! {
    /// Loads in parallel.
    pub struct ParallelKeys {
        /// Terminations, which may be networks again.
        parallel: Vec<Load>,
    }
}

keys! {
    /// The impedance behind one port's reflection, with the other ports at their reference resistance.
    pub struct TouchstoneKeys {
        /// A Touchstone file, version 1 or 2, relative to this file.
        touchstone: At<Text>,
        /// The port, counted from 1. It may be left out for a one-port.
        port: Option<Count<1, 128>>,
        /// Takes a two-port as the single part that was measured in it, without the other port's resistance.
        fixture: Option<At<Fixture>>,
    }
}

keys! {
    /// Impedances over frequency.
    pub struct ImpedanceTableKeys [options: TableOptions] {
        /// A file with columns of frequency, resistance and reactance, relative to this file.
        /// Headings may name another pair instead, such as |Z| and phase, Rp and Xp, or G and B.
        table: At<Text>,
    }
}

/// Stands in the schema for the forms of a load.
struct LoadForms;

schema!(LoadForms => String | f64 | SeriesKeys | ParallelKeys | TouchstoneKeys | ImpedanceTableKeys
    | DiodeLoadKeys | VaristorLoadKeys | CurveKeys | BiasKeys);

/// A load has a definition of its own, so that a network can refer to it.
impl JsonSchema for Load {
    fn schema_name() -> Cow<'static, str> {
        "Termination".into()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        let help = "`50 ohm`, `50+25j ohm`, `2 Zc`, `100 pF`, `10 nH`, `open`, `short`, `matched`, `an_5uH`, `an_50uH`, \
            a termination's name, a network, or a nonlinear element.";
        let mut schema = LoadForms::json_schema(generator);
        schema.insert("description".into(), help.into());
        schema
    }
}

impl Read for Load {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        if reader.terminations.count_load() > MOST_LOADS_READ {
            let span =
                reader.definitions.section(SectionName::Terminations).first().map_or(node.span, |first| first.span);
            return reader.refuse(span, too_many_parts(), "simplify the networks");
        }
        let load = match &node.kind {
            NodeKind::Map(_) => Self::from_mapping(node, reader),
            NodeKind::Scalar(text, _) => Self::from_text(node, text.trim(), reader),
            _ => Self::from_quantity(node, reader),
        }?;
        if matches!(node.kind, NodeKind::Map(_)) && load.termination.parts().len() > MOST_PARTS {
            return reader.refuse(node.span, too_many_parts(), "simplify it, or give it as a table");
        }
        Some(Self { place: reader.place(node.span), ..load })
    }

    fn choices(_: &Reader) -> Option<String> {
        Some("a load like `50 ohm`, `100 pF`, `open`, `short` or `matched`".into())
    }
}

fn too_many_parts() -> String {
    format!("with its names written out, a network has more than the limit of {MOST_PARTS} parts")
}

impl From<Termination> for Load {
    fn from(termination: Termination) -> Self {
        Self { termination, place: TextPlace::default(), name: None, sampled: Vec::new() }
    }
}

impl Load {
    /// The termination with this index among the named ones.
    pub(in crate::scenario) fn named(index: usize, reader: &mut Reader) -> Option<Self> {
        let entry = &reader.definitions.section(SectionName::Terminations)[index];
        let name = quoted(&entry.key);
        if keyword_termination(&entry.key).is_some() || Amount::parse(&entry.key).is_ok() {
            let cause = format!("{name} already means a load");
            return reader.accept(Err(Problem::error(entry.span, cause, "choose another name")));
        }
        if reader.terminations.is_inside(index) || reader.terminations.depth() > MOST_LEVELS {
            let cause = format!("the termination {name} contains itself, or more than {MOST_LEVELS} levels of names");
            return reader.accept(Err(Problem::error(entry.span, cause, "give one of the terminations in it a value")));
        }
        reader.terminations.enter(index);
        let load = reader.read_definition(SectionName::Terminations, index, Self::read);
        reader.terminations.leave();
        Some(Self { name: Some((*entry.key).into()), ..load? })
    }

    fn from_text(node: &Node, text: &str, reader: &mut Reader) -> Option<Self> {
        if node.quantity().is_some() {
            return Self::from_quantity(node, reader);
        }
        if let Some(termination) = keyword_termination(text) {
            return Some(termination.into());
        }
        let named = reader.definitions.section(SectionName::Terminations);
        if let Some(index) = named.iter().position(|entry| *entry.key == *text) {
            return Self::named(index, reader);
        }
        if let Some(network) = Self::artificial_network(text) {
            return Some(network);
        }
        if text.eq_ignore_ascii_case("zc") {
            return Some(Termination::MATCHED.into());
        }
        if let Some(impedance) = parse_complex_impedance(text) {
            if impedance.re < 0.0 {
                return reader.mismatch(node, "a resistance of 0 or more", "write it like `50-25j ohm`");
            }
            return Some(Termination::Impedance(impedance).into());
        }
        if starts_as_number(text) {
            // It is no valid quantity, and reading it as one says why.
            return Self::from_quantity(node, reader);
        }
        let words = named.iter().map(|entry| &*entry.key).chain(KEYWORDS.map(|(word, _)| word));
        let words = words.chain(ARTIFICIAL_NETWORKS.map(|(name, _)| name));
        let hint = format!("{}, or a value like `50 ohm`", choices(text, words));
        reader.refuse(node.span, format!("there is no termination {}", quoted(text)), hint)
    }

    /// The artificial network that `text` names, also as a LISN. It has the nominal impedance: the inductor, to a supply
    /// that is a short, in parallel with the receiver's 50 Ω.
    fn artificial_network(text: &str) -> Option<Self> {
        let typed = text.to_lowercase().replace(['µ', 'μ'], "u").replace("lisn", "an").replace([' ', '-', '_'], "");
        let (name, inductance) =
            ARTIFICIAL_NETWORKS.into_iter().find(|(name, _)| name.to_lowercase().replace('_', "") == typed)?;
        let network = Termination::Parallel(vec![Termination::Inductor(inductance), Termination::resistor(50.0)]);
        Some(Self { name: Some(name.into()), ..network.into() })
    }

    fn from_quantity(node: &Node, reader: &mut Reader) -> Option<Self> {
        let dimensions =
            [Dimension::Resistance, Dimension::LineImpedances, Dimension::Capacitance, Dimension::Inductance];
        let examples = "50 ohm`, `50+25j ohm`, `2 Zc`, `100 pF` or `open";
        let Amount { value, dimension } = read_quantity(node, reader, &dimensions, Sign::NotNegative, examples)?;
        let termination = match dimension {
            Dimension::LineImpedances => Termination::Relative(value),
            Dimension::Capacitance => Termination::Capacitor(value),
            Dimension::Inductance => Termination::Inductor(value),
            _ => Termination::resistor(value),
        };
        Some(termination.into())
    }

    fn from_mapping(node: &Node, reader: &mut Reader) -> Option<Self> {
        if node.get("series").is_some() {
            let keys = SeriesKeys::read(node, reader)?;
            return Some(Self::network(keys.series, Termination::Series));
        }
        if node.get("parallel").is_some() {
            let keys = ParallelKeys::read(node, reader)?;
            return Some(Self::network(keys.parallel, Termination::Parallel));
        }
        if node.get("touchstone").is_some() {
            let keys = TouchstoneKeys::read(node, reader)?;
            let port = keys.port.map(|port| port.0 as usize);
            let load =
                load_touchstone_port(reader, &keys.touchstone, port, keys.places.of("port"), keys.fixture.as_ref())?;
            return Some(Self::measured(load, keys.touchstone.place));
        }
        if node.get("table").is_some() {
            let keys = ImpedanceTableKeys::read(node, reader)?;
            let load = load_impedance_table(reader, &keys.table, &keys.options)?;
            return Some(Self::measured(load, keys.table.place));
        }
        if DEVICE_KEYS.iter().any(|key| node.get(key).is_some()) {
            return Some(Termination::Device(read_device(node, reader)?.into()).into());
        }
        let first_entry = node.entries().first();
        let key = first_entry.map_or("", |entry| &entry.key);
        let span = first_entry.map_or(node.span, |entry| entry.span);
        let hint = choices(key, ["series", "parallel", "touchstone", "table"].into_iter().chain(DEVICE_KEYS));
        reader.refuse(span, format!("{} is not a kind of termination", quoted(key)), hint)
    }

    /// The `parts`, which `connect` puts in series or in parallel.
    fn network(parts: Vec<Self>, connect: fn(Vec<Termination>) -> Termination) -> Self {
        let mut terminations = Vec::new();
        let mut sampled = Vec::new();
        for part in parts {
            terminations.push(part.termination);
            sampled.extend(part.sampled);
        }
        Self { sampled, ..connect(terminations).into() }
    }

    /// A load from the file that the scenario names at `place`.
    fn measured(load: Arc<SampledLoad>, place: TextPlace) -> Self {
        Self { sampled: vec![At { value: load.clone(), place }], ..Termination::Sampled(load).into() }
    }

    pub fn is_measured(&self) -> bool {
        !self.sampled.is_empty()
    }

    /// Refuses a frequency that measured data does not cover.
    pub fn check(&self, frequency: f64) -> Result<(), Problem> {
        for load in &self.sampled {
            let (lowest, highest) = load.range();
            check_covered(load.place, "the file", &[lowest, highest], frequency)?;
        }
        Ok(())
    }

    /// The frequencies from `low` to `high` at which measured data has its rows; of very many, evenly spaced ones.
    pub fn corner_frequencies(&self, low: f64, high: f64) -> Vec<f64> {
        self.sampled.iter().flat_map(|load| load.frequencies_within(low, high, MOST_CORNER_FREQUENCIES)).collect()
    }

    /// Warnings of measured data that is active or too coarse between the frequencies `low` and `high`.
    pub fn warnings(&self, low: f64, high: f64) -> Vec<Problem> {
        let mut warnings = Vec::new();
        for load in &self.sampled {
            warnings.extend(active_load_warning(load, low, high));
            warnings.extend(coarse_data_warning(load, low, high));
        }
        warnings
    }
}

/// The termination that `open`, `short` or `matched` stands for, in any letter case.
fn keyword_termination(text: &str) -> Option<Termination> {
    let (_, termination) = KEYWORDS.into_iter().find(|(word, _)| word.eq_ignore_ascii_case(text))?;
    Some(termination)
}

fn active_load_warning(load: &At<Arc<SampledLoad>>, low: f64, high: f64) -> Option<Problem> {
    let sample = load.first_active(low, high)?;
    let cause = format!(
        "the load is active: at {} it reflects {} times what arrives",
        hertz(sample.frequency),
        short(abs(sample.reflection), 6)
    );
    let hint = "a passive load reflects at most 1: check the calibration, and expect resonances that are too high";
    Some(Problem::warning(load.place, cause, hint))
}

fn coarse_data_warning(load: &At<Arc<SampledLoad>>, low: f64, high: f64) -> Option<Problem> {
    let [before, after] = load.first_coarse_step(low, high)?;
    let cause = format!(
        "the data is too coarse: from {} to {} the reflection factor moves by {}",
        hertz(before.frequency),
        hertz(after.frequency),
        short(abs(after.reflection - before.reflection), 2)
    );
    Some(Problem::warning(load.place, cause, "results between such points are uncertain: measure with more points"))
}
