//! A chamber's readings from a folder with one Touchstone file for each stirrer position.

use std::sync::Arc;

use super::Readings;
use crate::data::quoted;
use crate::data::touchstone::Network;
use crate::data::unit::Dimension;
use crate::scenario::data_files::opener::{Opener, load_once};
use crate::scenario::data_files::touchstone::{NetworkFile, PortPair};
use crate::scenario::diagnostic::Problem;
use crate::scenario::syntax::{At, Reader, Text};

/// What a folder's files say of the transfer between two ports. It does not depend on the power, which may be swept.
pub struct FolderTransfers {
    ports: PortPair,
    /// The frequencies above 0 Hz.
    frequencies: Arc<[f64]>,
    /// Each port's reference resistance.
    references: Vec<f64>,
    /// For each stirrer position, |S| at each frequency.
    positions: Vec<Vec<f64>>,
}

impl FolderTransfers {
    /// Reads the folder that the scenario calls `written`.
    pub fn load(reader: &mut Reader, written: &At<Text>, ports: PortPair) -> Option<Arc<Self>> {
        let cache_key = format!(" from {} to {}", ports.from, ports.to);
        load_once(reader, written, &cache_key, |opener| Self::of_folder(opener, &written.0, ports).map(Arc::new))
    }

    /// The readings for an `input_power` over frequency. By the definition of S, |S|² of it is received.
    pub fn readings(&self, input_power: impl Fn(f64) -> Result<f64, Problem>) -> Result<Readings, Problem> {
        let mut magnitudes = Vec::with_capacity(self.frequencies.len() * self.positions.len());
        for (index, &frequency) in self.frequencies.iter().enumerate() {
            let incident_wave = input_power(frequency)?.sqrt();
            magnitudes.extend(self.positions.iter().map(|position| position[index] * incident_wave));
        }
        Ok(Readings {
            frequencies: self.frequencies.clone(),
            magnitudes: magnitudes.into(),
            dimension: Dimension::Power,
            resistance: Some(self.references[self.ports.to - 1]),
        })
    }

    fn of_folder(opener: &mut Opener, folder: &str, ports: PortPair) -> Result<Self, Problem> {
        let names = touchstone_names(opener, folder)?;
        let Some((first_name, other_names)) = names.split_first() else {
            let cause = format!("{} holds no Touchstone files", quoted(folder));
            return Err(opener.error(cause, "their names end like `.s2p`"));
        };
        let mut all = Self::of_file(opener, &format!("{folder}/{first_name}"), ports)?;
        for name in other_names {
            let next = Self::of_file(opener, &format!("{folder}/{name}"), ports)?;
            if !nearly_equal(&next.frequencies, &all.frequencies) || !nearly_equal(&next.references, &all.references) {
                let cause = format!(
                    "{} has other frequencies or reference resistances than {}",
                    quoted(name),
                    quoted(first_name)
                );
                return Err(opener.error(cause, "keep only the files of one measurement in the folder"));
            }
            all.positions.extend(next.positions);
        }
        Ok(all)
    }

    /// One stirrer position. A row for 0 Hz, which simulators add, says nothing of a chamber and is left out.
    fn of_file(opener: &mut Opener, written: &str, ports: PortPair) -> Result<Self, Problem> {
        let file = NetworkFile::open(opener, written)?;
        let mut magnitudes = file.magnitudes(ports)?;
        if let Some(warning) = file.placeholder_warning(ports)
            && !opener.warnings.iter().any(|earlier| earlier.hint == warning.hint)
        {
            opener.warnings.push(warning);
        }
        let Network { frequencies, references, .. } = file.network;
        let Some(first) = frequencies.iter().position(|&frequency| frequency > 0.0) else {
            let cause = format!("{} has no frequency above 0 Hz", quoted(written));
            return Err(opener.error(cause, "export a frequency sweep"));
        };
        let positions = vec![magnitudes.split_off(first)];
        Ok(Self { ports, frequencies: frequencies[first..].into(), references, positions })
    }
}

fn nearly_equal(these: &[f64], those: &[f64]) -> bool {
    these.len() == those.len() && these.iter().zip(those).all(|(this, that)| (this - that).abs() <= 1e-9 * this)
}

/// The names of the Touchstone files in a folder, in the order of the numbers in them.
fn touchstone_names(opener: &Opener, written: &str) -> Result<Vec<String>, Problem> {
    let (folder, _) = opener.files.resolve(opener.named_at.span, written);
    let listing = opener.files.list(&folder).map_err(|error| {
        let cause = format!("the folder {} cannot be read: {error}", quoted(written));
        opener.error(cause, "a path is relative to the file that names it")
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

/// A name in lower case with zeros before its numbers, so that `pos2` sorts before `pos10`.
fn with_padded_numbers(name: &str) -> String {
    let mut padded = String::new();
    for run in name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()) {
        let text = String::from_utf8_lossy(run);
        if run[0].is_ascii_digit() {
            padded += &format!("{text:0>20}");
        } else {
            padded += &text.to_lowercase();
        }
    }
    padded
}
