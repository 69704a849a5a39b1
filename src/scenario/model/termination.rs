//! Loads as a scenario spells them.

use std::sync::Arc;

use super::super::syntax::{At, Kind, Node, Read, Reader, Text, TextPlace, keys, schema};
use super::super::{Problem, choices};
use super::amount::{Count, Sign, read_quantity};
use super::impedance_table::ImpedanceTable;
use super::profile::outside;
use super::table_file::load_once;
use super::touchstone_file::NetworkFile;
use crate::data::notation::{counted, hertz, short};
use crate::data::quantity::{Amount, is_minus, starts_as_number};
use crate::data::quoted;
use crate::data::unit::{Dimension, Unit};
use crate::numerics::complex::{Complex, abs};
use crate::physics::{SampledLoad, Termination};

/// In one termination, with its names written out.
const MOST_PARTS: usize = 1000;

const KEYWORDS: [(&str, Termination); 3] =
    [("open", Termination::Open), ("short", Termination::SHORT), ("matched", Termination::MATCHED)];

#[derive(Clone)]
pub struct Load {
    pub termination: Termination,
    /// The measured loads in it, with the places that name their files.
    sampled: Vec<At<Arc<SampledLoad>>>,
}

keys! {
    /// Loads in series.
    pub struct Series {
        /// Terminations, which may be networks again.
        series: Vec<Load>,
    }
}

keys! {
    /// Loads in parallel.
    pub struct Parallel {
        /// Terminations, which may be networks again.
        parallel: Vec<Load>,
    }
}

keys! {
    /// The impedance behind one port's reflection, with the other ports at their reference resistance.
    pub struct Touchstone {
        /// A Touchstone file, version 1 or 2, relative to this file.
        touchstone: At<Text>,
        /// The port, counted from 1. It may be left out for a one-port.
        port: Option<Count<1, 128>>,
    }
}

/// `50 ohm`, `50+25j ohm`, `2 Zc`, `100 pF`, `10 nH`, `open`, `short`, `matched`, a termination's name, or a network.
#[derive(schemars::JsonSchema)]
#[schemars(untagged, rename = "Termination")]
#[allow(dead_code, reason = "it only gives the schema a definition that can refer to itself")]
enum LoadSchema {
    Word(String),
    Ohms(f64),
    Series(Series),
    Parallel(Parallel),
    Touchstone(Touchstone),
    Table(ImpedanceTable),
}

schema!(Load => LoadSchema);

impl Read for Load {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        reader.terminations.1 += 1;
        if reader.terminations.1 > MOST_PARTS * 100 {
            return reader.refuse(
                reader.definitions.section("terminations").first().map_or(node.span, |first| first.span),
                too_many_parts(),
                "simplify the networks",
            );
        }
        let load = match &node.kind {
            Kind::Map(_) => Self::from_mapping(node, reader),
            Kind::Scalar(text, _) => Self::from_text(node, text.trim(), reader),
            _ => Self::from_quantity(node, reader),
        }?;
        if matches!(node.kind, Kind::Map(_)) && load.termination.parts().len() > MOST_PARTS {
            return reader.refuse(node.span, too_many_parts(), "simplify it, or give it as a table");
        }
        Some(load)
    }
}

fn too_many_parts() -> String {
    format!("with its names written out, a network has more than the limit of {MOST_PARTS} parts")
}

impl From<Termination> for Load {
    fn from(termination: Termination) -> Self {
        Self { termination, sampled: Vec::new() }
    }
}

impl Load {
    /// The termination with this index among the named ones.
    pub(in crate::scenario) fn named(index: usize, reader: &mut Reader) -> Option<Self> {
        let entry = &reader.definitions.section("terminations")[index];
        if KEYWORDS.iter().any(|keyword| keyword.0.eq_ignore_ascii_case(&entry.key))
            || Amount::parse(&entry.key).is_ok()
        {
            return reader.accept(Err(Problem::error(
                entry.span,
                format!("{} already means a load", quoted(&entry.key)),
                "choose another name",
            )));
        }
        if reader.terminations.0.contains(&index) || reader.terminations.0.len() > 30 {
            let cause =
                format!("the termination {} contains itself, or more than 30 levels of names", quoted(&entry.key));
            return reader.accept(Err(Problem::error(entry.span, cause, "give one of the terminations in it a value")));
        }
        reader.terminations.0.push(index);
        let load = reader.within("terminations", index, Self::read);
        reader.terminations.0.pop();
        load
    }

    fn from_text(node: &Node, text: &str, reader: &mut Reader) -> Option<Self> {
        if node.quantity().is_some() {
            return Self::from_quantity(node, reader);
        }
        let named = reader.definitions.section("terminations");
        if let Some((_, keyword)) = KEYWORDS.into_iter().find(|keyword| keyword.0.eq_ignore_ascii_case(text)) {
            Some(keyword.into())
        } else if let Some(index) = named.iter().position(|entry| *entry.key == *text) {
            Self::named(index, reader)
        } else if text.eq_ignore_ascii_case("zc") {
            Some(Termination::MATCHED.into())
        } else if let Some(impedance) = complex_impedance(text) {
            if impedance.re < 0.0 {
                return reader.mismatch(node, "a resistance of 0 or more", "write it like `50-25j ohm`");
            }
            Some(Termination::Impedance(impedance).into())
        } else if starts_as_number(text) {
            Self::from_quantity(node, reader)
        } else {
            let words = named.iter().map(|entry| &*entry.key).chain(["open", "short", "matched"]);
            reader.refuse(
                node.span,
                format!("there is no termination {}", quoted(text)),
                format!("{}, or a value like `50 ohm`", choices(text, words)),
            )
        }
    }

    fn from_quantity(node: &Node, reader: &mut Reader) -> Option<Self> {
        let dimensions =
            [Dimension::Resistance, Dimension::LineImpedances, Dimension::Capacitance, Dimension::Inductance];
        let Amount { value, dimension } = read_quantity(
            node,
            reader,
            &dimensions,
            Sign::NotNegative,
            "50 ohm`, `50+25j ohm`, `2 Zc`, `100 pF` or `open",
        )?;
        Some(Self::from(match dimension {
            Dimension::LineImpedances => Termination::Relative(value),
            Dimension::Capacitance => Termination::Capacitor(value),
            Dimension::Inductance => Termination::Inductor(value),
            _ => Termination::resistor(value),
        }))
    }

    fn from_mapping(node: &Node, reader: &mut Reader) -> Option<Self> {
        const KINDS: [&str; 4] = ["series", "parallel", "touchstone", "table"];
        let network = |parts: Vec<Self>, join: fn(Vec<Termination>) -> Termination| Self {
            sampled: parts.iter().flat_map(|part| part.sampled.clone()).collect(),
            termination: join(parts.into_iter().map(|part| part.termination).collect()),
        };
        let sampled = |value: Arc<SampledLoad>, place: TextPlace| Self {
            termination: Termination::Sampled(value.clone()),
            sampled: vec![At { value, place }],
        };
        match KINDS.into_iter().find(|kind| node.get(kind).is_some()) {
            Some("series") => Series::read(node, reader).map(|keys| network(keys.series, Termination::Series)),
            Some("parallel") => Parallel::read(node, reader).map(|keys| network(keys.parallel, Termination::Parallel)),
            Some("touchstone") => {
                Touchstone::read(node, reader).and_then(|keys| Some(sampled(keys.load(reader)?, keys.touchstone.place)))
            }
            Some(_) => {
                ImpedanceTable::read(node, reader).and_then(|keys| Some(sampled(keys.load(reader)?, keys.table.place)))
            }
            None => {
                let (key, span) = node.entries().first().map_or(("", node.span), |entry| (&entry.key, entry.span));
                reader.refuse(span, format!("{} is not a kind of termination", quoted(key)), choices(key, KINDS))
            }
        }
    }

    /// Refuses a frequency that measured data does not cover.
    pub fn check(&self, frequency: f64) -> Result<(), Problem> {
        let uncovered = self
            .sampled
            .iter()
            .find(|load| crate::numerics::bracket(&<[f64; 2]>::from(load.range()), frequency).is_none());
        uncovered.map_or(Ok(()), |load| Err(outside(load.place, "the file", load.range(), frequency)))
    }

    /// The frequencies from `low` to `high` at which measured data has its rows; of very many, evenly spaced ones.
    pub fn corner_frequencies(&self, low: f64, high: f64) -> Vec<f64> {
        const MOST: usize = 2000;
        self.sampled.iter().flat_map(|load| load.frequencies_within(low, high, MOST)).collect()
    }

    /// Warns of measured data that is active or too coarse between `low` and `high`.
    pub fn doubts(&self, low: f64, high: f64, problems: &mut Vec<Problem>) {
        for load in &self.sampled {
            if let Some(sample) = load.first_active(low, high) {
                let cause = format!(
                    "the load is active: at {} it reflects {} times what arrives",
                    hertz(sample.frequency),
                    short(abs(sample.reflection), 6)
                );
                problems.push(Problem::warning(
                    load.place,
                    cause,
                    "a passive load reflects at most 1: check the calibration, and expect resonances that are too high",
                ));
            }
            if let Some([before, after]) = load.first_coarse_step(low, high) {
                let cause = format!(
                    "the data is too coarse: from {} to {} the reflection factor moves by {}",
                    hertz(before.frequency),
                    hertz(after.frequency),
                    short(abs(after.reflection - before.reflection), 2)
                );
                problems.push(Problem::warning(
                    load.place,
                    cause,
                    "results between such points are uncertain: measure with more points",
                ));
            }
        }
    }
}

/// `50+25j ohm`, `50 - j25`, `(1+2i) kohm`, `25j ohm` or `50 ohm + 25j ohm`.
fn complex_impedance(text: &str) -> Option<Complex> {
    let text: String = text
        .chars()
        .filter(|c| !c.is_whitespace() && !"()*·".contains(*c))
        .map(|c| if is_minus(c) { '-' } else { c })
        .collect();
    let mark = text.find(['j', 'J']).or_else(|| text.find('i'))?;
    let is_sign = |&(index, _): &(usize, &str)| !text[..index].ends_with(['e', 'E']);
    let (real, imaginary) =
        text.split_at(text[..mark].match_indices(['+', '-']).rfind(is_sign).map_or(0, |sign| sign.0));
    let (imaginary, unit) = Amount::with_unit(&imaginary.replacen(&text[mark..=mark], "", 1)).ok()?;
    let (real, real_unit) = Amount::with_unit(if real.is_empty() { "0" } else { real }).ok()?;
    let is_ohms = |unit: &Unit| matches!(unit.dimension, Dimension::Resistance | Dimension::Number);
    let resistance = if real_unit.dimension == Dimension::Number { unit.value_of(real.value) } else { real.value };
    (is_ohms(&unit) && is_ohms(&real_unit)).then_some(Complex::new(resistance, imaginary.value))
}

impl Touchstone {
    fn load(&self, reader: &mut Reader) -> Option<Arc<SampledLoad>> {
        load_once(reader, &self.touchstone, &format!("{:?}", self.port), |opener| {
            let file = NetworkFile::open(opener, &self.touchstone.0)?;
            let ports = file.network.ports();
            let port = match self.port {
                Some(port) if port.0 as usize <= ports => port.0 as usize,
                None if ports == 1 => 1,
                _ => {
                    let cause = format!("the file has {}", counted(ports, "port"));
                    let hint = format!("set `port` to a number from 1 to {ports}");
                    return Err(Problem::error(self.places.of("port"), cause, hint));
                }
            };
            file.into_load(opener, port).map(Arc::new)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn complex_impedances_are_read_as_engineers_write_them() {
        for text in ["50-25j ohm", "50 − j25 Ω", "(0.05-0.025i) kohm", "5e+1-250e-1j", "50 ohm - 25j ohm"] {
            assert_eq!(complex_impedance(text), Some(Complex::new(50.0, -25.0)), "{text}");
        }
        assert_eq!(complex_impedance("j25 ohm"), Some(Complex::new(0.0, 25.0)));
        assert_eq!(["50+25j pF", "junction", "50 in", "5+j"].map(complex_impedance), [None; 4]);
    }
}
