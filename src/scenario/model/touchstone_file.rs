//! Touchstone files as a scenario names them: a folder as a chamber's readings, or one as a load or a line's reflection.

use std::sync::Arc;

use super::super::syntax::{At, Kind, Node, Read, Reader, Text, keys, schema};
use super::super::{Problem, Severity, Source};
use super::amount::Count;
use super::profile::InputPower;
use super::readings::Readings;
use super::table_file::{Opener, load_once};
use crate::data::notation::{counted, hertz};
use crate::data::quoted;
use crate::data::touchstone::Network;
use crate::data::unit::Dimension;
use crate::numerics::complex::abs;
use crate::physics::SampledLoad;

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

/// A Touchstone file that has been read. Its ports are counted from 1, as in a scenario.
pub struct NetworkFile {
    pub network: Network,
    source: Arc<Source>,
    /// The path as the scenario writes it.
    written: String,
}

impl NetworkFile {
    pub fn open(opener: &mut Opener, written: &str) -> Result<Self, Problem> {
        let source = opener.open(written)?;
        let extension = source.path.extension().unwrap_or_default().to_string_lossy();
        let network = Network::parse(&source.text, &extension).map_err(|fault| opener.problem(&source, fault))?;
        for fault in &network.warnings {
            let warning = Problem { severity: Severity::Warning, ..opener.problem(&source, fault.clone()) };
            // The files of a folder share their flaws, and one warning says it for all.
            if !opener.warnings.iter().any(|earlier| earlier.cause == warning.cause) {
                opener.warnings.push(warning);
            }
        }
        Ok(Self { network, source, written: written.to_owned() })
    }

    /// The load at a `port` that the file has.
    pub fn into_load(self, opener: &mut Opener, port: usize) -> Result<SampledLoad, Problem> {
        opener.warnings.extend(self.placeholder_warning(opener, port, port));
        let load = self.network.load(port - 1).map_err(|fault| opener.problem(&self.source, fault))?;
        SampledLoad::from_reflections(self.network.frequencies, load.reflections, load.reference)
            .map_err(|error| Problem::error(opener.named_at, error.to_string(), "export the file again"))
    }

    /// |S| between two ports, at each frequency.
    fn magnitudes(&self, opener: &Opener, to: usize, from: usize) -> Result<Vec<f64>, Problem> {
        let ports = self.network.ports();
        if to.max(from) > ports {
            let name = quoted(&self.written);
            let cause = format!("{name} has {}, so there is no port {}", counted(ports, "port"), to.max(from));
            return Err(Problem::error(opener.named_at, cause, "set the ports that were used"));
        }
        let entries = self.network.scattering(to - 1, from - 1).map_err(|fault| opener.problem(&self.source, fault))?;
        Ok(entries.into_iter().map(abs).collect())
    }

    fn placeholder_warning(&self, opener: &Opener, to: usize, from: usize) -> Option<Problem> {
        if !self.network.is_placeholder(to - 1, from - 1) {
            return None;
        }
        let entry = if to.max(from) < 10 { format!("S{to}{from}") } else { format!("S{to},{from}") };
        let name = quoted(&self.written);
        let cause = format!("{entry} of {name} is the same filler at every frequency, so it seems not to be measured");
        let hint =
            "an analyser that drives one port fills in the rest of the matrix: choose the ports that it measured";
        Some(Problem::warning(opener.named_at, cause, hint))
    }
}

/// What a folder's files hold, before any power is applied.
struct Transfers {
    /// Those above 0 Hz.
    frequencies: Arc<[f64]>,
    references: Vec<f64>,
    /// For each stirrer position, |S| at each frequency.
    positions: Vec<Vec<f64>>,
}

impl Transfers {
    /// One file's share. A row for 0 Hz, which simulators add, says nothing of a chamber.
    fn of_file(opener: &mut Opener, written: &str, to: usize, from: usize) -> Result<Self, Problem> {
        let file = NetworkFile::open(opener, written)?;
        let mut magnitudes = file.magnitudes(opener, to, from)?;
        if let Some(warning) = file.placeholder_warning(opener, to, from)
            && !opener.warnings.iter().any(|earlier| earlier.hint == warning.hint)
        {
            opener.warnings.push(warning);
        }
        let Network { frequencies, references, .. } = file.network;
        let first = frequencies.partition_point(|&frequency| frequency == 0.0);
        if first == frequencies.len() {
            let cause = format!("{} has no frequency above 0 Hz", quoted(written));
            return Err(Problem::error(opener.named_at, cause, "export a frequency sweep"));
        }
        Ok(Self { frequencies: frequencies[first..].into(), references, positions: vec![magnitudes.split_off(first)] })
    }

    fn of_folder(opener: &mut Opener, folder: &str, to: usize, from: usize) -> Result<Self, Problem> {
        let names = touchstone_names(opener, folder)?;
        let Some((first_name, other_names)) = names.split_first() else {
            let cause = format!("{} holds no Touchstone files", quoted(folder));
            return Err(Problem::error(opener.named_at, cause, "their names end like `.s2p`"));
        };
        let mut all = Self::of_file(opener, &format!("{folder}/{first_name}"), to, from)?;
        for name in other_names {
            let next = Self::of_file(opener, &format!("{folder}/{name}"), to, from)?;
            if !nearly_equal(&next.frequencies, &all.frequencies) || !nearly_equal(&next.references, &all.references) {
                let cause = format!(
                    "{} has other frequencies or reference resistances than {}",
                    quoted(name),
                    quoted(first_name)
                );
                let hint = "keep only the files of one measurement in the folder";
                return Err(Problem::error(opener.named_at, cause, hint));
            }
            all.positions.extend(next.positions);
        }
        Ok(all)
    }
}

fn nearly_equal(these: &[f64], those: &[f64]) -> bool {
    these.len() == those.len() && these.iter().zip(those).all(|(this, that)| (this - that).abs() <= 1e-9 * this)
}

impl FolderKeys {
    pub fn readings(&self, reader: &mut Reader) -> Option<Readings> {
        let to = self.to_port.map_or(2, |port| port.0 as usize);
        let from = self.from_port.map_or(1, |port| port.0 as usize);
        let transfers = load_once(reader, &self.touchstone, &format!(" from {from} to {to}"), |opener| {
            Transfers::of_folder(opener, &self.touchstone.0, to, from).map(Arc::new)
        })?;
        let mut magnitudes = Vec::with_capacity(transfers.frequencies.len() * transfers.positions.len());
        for (index, &frequency) in transfers.frequencies.iter().enumerate() {
            let incident = reader.accept(self.power.0.at(frequency))?.sqrt();
            magnitudes.extend(transfers.positions.iter().map(|position| position[index] * incident));
        }
        Some(Readings {
            frequencies: transfers.frequencies.clone(),
            magnitudes: magnitudes.into(),
            dimension: Dimension::Power,
            resistance: Some(transfers.references[to - 1]),
        })
    }
}

/// The names of the Touchstone files in a folder, in the order of the numbers in them.
fn touchstone_names(opener: &Opener, written: &str) -> Result<Vec<String>, Problem> {
    let folder = opener.files.resolve(opener.named_at.span, written).0;
    let listing = opener.files.list(&folder).map_err(|error| {
        let cause = format!("the folder {} cannot be read: {error}", quoted(written));
        Problem::error(opener.named_at, cause, "a path is relative to the file that names it")
    })?;
    let mut names: Vec<String> = listing.into_iter().filter(|name| is_touchstone(name)).collect();
    names.sort_by_cached_key(|name| (with_padded_numbers(name), name.clone()));
    Ok(names)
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
            Kind::Map(_) => ReflectionKeys::read(node, reader)
                .map(|keys| (keys.touchstone, keys.port.map_or(1, |port| port.0 as usize)))?,
            _ => (At::<Text>::read(node, reader)?, 1),
        };
        load_once(reader, &file, &port.to_string(), |opener| {
            let opened = NetworkFile::open(opener, &file.0)?;
            let reflections = opened.magnitudes(opener, port, port)?;
            // A constant has no minimum, and this says why.
            if let Some(warning) = opened.placeholder_warning(opener, port, port) {
                return Err(Problem { severity: Severity::Error, ..warning });
            }
            let frequencies = opened.network.frequencies;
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
