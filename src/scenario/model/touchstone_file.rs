//! Touchstone files as a scenario names them: a folder of them as a chamber's readings, or one as a line's reflection.

use std::sync::Arc;

use super::super::syntax::{At, Kind, Node, Read, Reader, Text, keys, schema};
use super::super::{Problem, Source};
use super::amount::Count;
use super::profile::InputPower;
use super::readings::Readings;
use super::table_file::{Opener, load_once};
use crate::data::notation::{counted, hertz};
use crate::data::quoted;
use crate::data::touchstone::Network;
use crate::data::unit::Dimension;
use crate::numerics::complex::abs;

keys! {
    /// A folder with one Touchstone file for each stirrer position, in the order of the numbers in their names.
    pub struct FolderKeys {
        /// The folder, relative to this file.
        touchstone: At<Text>,
        /// The power that goes into the feeding port, for which the readings are computed.
        power: InputPower,
        /// The port that feeds the chamber; 1 unless given.
        from_port: Option<Count<1, 128>>,
        /// The port on the line; 2 unless given.
        to_port: Option<Count<1, 128>>,
    }
}

keys! {
    /// The reflection at a line's input.
    pub struct ReflectionKeys {
        /// A Touchstone file, relative to this one.
        touchstone: At<Text>,
        /// The port on the line; 1 unless given.
        port: Option<Count<1, 128>>,
    }
}

pub fn read_network(opener: &mut Opener, written: &str) -> Result<(Network, Arc<Source>), Problem> {
    let source = opener.open(written)?;
    let extension = source.path.extension().unwrap_or_default().to_string_lossy();
    Ok((Network::parse(&source.text, &extension).map_err(|fault| opener.problem(&source, fault))?, source))
}

/// S between two ports, counted from 1, and the reference resistance of the port `to`.
fn transfer(opener: &mut Opener, file: &str, to: u64, from: u64) -> Result<(Network, Vec<f64>), Problem> {
    let (network, source) = read_network(opener, file)?;
    if to.max(from) as usize > network.ports() {
        let cause =
            format!("{} has {}, so there is no port {}", quoted(file), counted(network.ports(), "port"), to.max(from));
        return Err(Problem::error(opener.named_at, cause, "set the ports that were used"));
    }
    let entries =
        network.scattering(to as usize - 1, from as usize - 1).map_err(|fault| opener.problem(&source, fault))?;
    Ok((network, entries.into_iter().map(abs).collect()))
}

impl FolderKeys {
    pub fn readings(&self, reader: &mut Reader) -> Option<Readings> {
        let variant = format!("{:?}{:?}{:?}", self.from_port, self.to_port, self.power.0.constant());
        load_once(reader, &self.touchstone, &variant, |opener| self.load(opener))
    }

    fn load(&self, opener: &mut Opener) -> Result<Readings, Problem> {
        let (place, written) = (self.touchstone.place, &self.touchstone.0);
        let folder = opener.files.resolve(place.span, written).0;

        let listing = opener.files.list(&folder).map_err(|error| {
            Problem::error(
                place,
                format!("the folder {} cannot be read: {error}", quoted(written)),
                "a path is relative to the file that names it",
            )
        })?;
        let mut names: Vec<String> = listing.into_iter().filter(|name| is_touchstone(name)).collect();
        names.sort_by_cached_key(|name| (with_padded_numbers(name), name.clone()));
        let (to, from) = (self.to_port.map_or(2, |port| port.0), self.from_port.map_or(1, |port| port.0));
        let sweeps = names
            .iter()
            .map(|name| transfer(opener, &format!("{written}/{name}"), to, from))
            .collect::<Result<Vec<_>, _>>()?;
        let (first, _) = sweeps.first().ok_or_else(|| {
            Problem::error(
                place,
                format!("{} holds no Touchstone files", quoted(written)),
                "their names end like `.s2p`",
            )
        })?;
        let same = |a: &[f64], b: &[f64]| a.len() == b.len() && a.iter().zip(b).all(|(a, b)| (a - b).abs() <= 1e-9 * a);
        if let Some(odd) = sweeps.iter().position(|(network, _)| {
            !same(&network.frequencies, &first.frequencies) || network.references != first.references
        }) {
            let cause = format!(
                "{} has other frequencies or reference resistances than {}",
                quoted(&names[odd]),
                quoted(&names[0])
            );
            return Err(Problem::error(place, cause, "keep only the files of one measurement in the folder"));
        }
        let mut magnitudes = Vec::new();
        for (index, &frequency) in first.frequencies.iter().enumerate() {
            let incident = self.power.0.at(frequency)?.sqrt();
            magnitudes.extend(sweeps.iter().map(|(_, transfers)| transfers[index] * incident));
        }
        let resistance = Some(first.references[to as usize - 1]);
        Ok(Readings {
            frequencies: first.frequencies.clone().into(),
            magnitudes: magnitudes.into(),
            dimension: Dimension::Power,
            resistance,
        })
    }
}

fn is_touchstone(name: &str) -> bool {
    let extension = name.rsplit('.').next().unwrap_or("").to_ascii_lowercase();
    let ports = extension.strip_prefix('s').and_then(|rest| rest.strip_suffix('p'));
    !name.starts_with('.') && (extension == "ts" || ports.is_some_and(|ports| ports.parse::<u32>().is_ok()))
}

/// Makes `pos2` sort before `pos10`.
fn with_padded_numbers(name: &str) -> String {
    let runs = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()).map(String::from_utf8_lossy);
    runs.map(
        |run| if run.starts_with(|c: char| c.is_ascii_digit()) { format!("{run:0>20}") } else { run.to_lowercase() },
    )
    .collect()
}

/// The frequencies at which a line's input reflection has its minima.
#[derive(Clone)]
pub struct Reflection {
    pub minima: Arc<[f64]>,
}

impl Read for Reflection {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        let (file, port) = match node.kind {
            Kind::Map(_) => {
                ReflectionKeys::read(node, reader).map(|keys| (keys.touchstone, keys.port.map_or(1, |port| port.0)))?
            }
            _ => (At::<Text>::read(node, reader)?, 1),
        };
        load_once(reader, &file, &port.to_string(), |opener| {
            let (Network { frequencies, .. }, reflections) = transfer(opener, &file.0, port, port)?;
            let minima = crate::numerics::sample::dips(&frequencies, &reflections);
            if minima.is_empty() {
                let cause = format!(
                    "the reflection has no minimum between {} and {}",
                    hertz(frequencies[0]),
                    hertz(frequencies[frequencies.len() - 1])
                );
                return Err(Problem::error(
                    file.place,
                    cause,
                    "measure up to a frequency at which the line is longer than half a wavelength",
                ));
            }
            Ok(Self { minima: minima.into() })
        })
    }
}

schema!(Reflection => String | ReflectionKeys);
