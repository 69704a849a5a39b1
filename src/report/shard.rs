//! A shard file: a line of JSON, the values of its share of every output, and the SHA-256 of both.
//!
//! The first shard also holds the texts of the scenario and of all that it reads, so a merge needs nothing else.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use super::Failure;
use crate::data::text::printable;
use crate::evaluate::{Plan, Shard, ValueStore, recorder};
use crate::scenario::{Override, sha256};

/// Of this file's format.
const VERSION: u32 = 1;

pub const EXTENSION: &str = "shard";

/// Values that are copied at a time.
const BLOCK: usize = 1 << 16;

#[derive(Serialize, Deserialize)]
pub struct Header {
    version: u32,
    /// The release that wrote it.
    pub emcouple: String,
    /// The scenario's file name.
    pub scenario: String,
    /// From 1.
    pub shard: usize,
    pub of: usize,
    /// The [`inputs_fingerprint`].
    pub inputs: String,
    pub overrides: Vec<Override>,
    /// Whether the run, had it not been split, would have written an index.
    pub indexed: bool,
    /// How many values each output has here.
    values: Vec<usize>,
    pub texts: BTreeMap<PathBuf, String>,
}

/// `<scenario>.<I>-of-<N>.shard`.
pub fn file_name(scenario: &str, share: Shard) -> String {
    format!("{scenario}.{}-of-{}.{EXTENSION}", share.index + 1, share.count)
}

/// The scenario, I and N in a [`file_name`], for a file whose content no longer tells.
pub fn parse_file_name(path: &Path) -> Option<(String, usize, usize)> {
    let (scenario, numbers) = path.file_stem()?.to_str()?.rsplit_once('.')?;
    let (number, of) = numbers.split_once("-of-")?;
    Some((scenario.into(), number.parse().ok()?, of.parse().ok()?))
}

fn counts(plan: &Plan, share: Shard) -> Vec<usize> {
    plan.outputs.iter().map(|output| share.cells(output) * output.cell_values()).collect()
}

/// A hash of all texts and overrides that a plan has read.
pub fn inputs_fingerprint(plan: &Plan) -> String {
    let sources = plan.scenario.files.sources();
    let mut lines: Vec<String> = sources.iter().map(|source| format!("{} {}", source.hash, source.name)).collect();
    lines.sort();
    sha256(lines.join("\n").as_bytes())
}

pub fn write(plan: &Plan, share: Shard, values: &[Arc<ValueStore>], indexed: bool, path: &Path) -> io::Result<()> {
    let scenario = &plan.scenario;
    let header = Header {
        version: VERSION,
        emcouple: env!("CARGO_PKG_VERSION").into(),
        scenario: scenario.texts[0].name.clone(),
        shard: share.index + 1,
        of: share.count,
        inputs: inputs_fingerprint(plan),
        overrides: scenario.overridden.clone(),
        indexed,
        values: counts(plan, share),
        texts: if share.index == 0 { scenario.files.archive() } else { BTreeMap::new() },
    };
    let (mut file, mut hash) = (BufWriter::new(File::create(path)?), Sha256::new());
    let mut put = |bytes: &[u8]| {
        hash.update(bytes);
        file.write_all(bytes)
    };
    put((serde_json::to_string(&header)? + "\n").as_bytes())?;
    for (values, &count) in values.iter().zip(&header.values) {
        for start in (0..count).step_by(BLOCK) {
            put(values
                .read(start..count.min(start + BLOCK))?
                .iter()
                .map(|value| value.to_le_bytes())
                .collect::<Vec<_>>()
                .as_flattened())?;
        }
    }
    file.write_all(&hash.finalize())?;
    // A node may go down right after its task.
    file.into_inner()?.sync_all()
}

/// A shard that has been found whole.
pub struct ShardFile {
    pub path: PathBuf,
    pub header: Header,
    /// Where the values begin.
    start: u64,
}

impl ShardFile {
    /// The shard at `path`, or in a few words what is wrong with it.
    pub fn open(path: &Path) -> Result<Self, String> {
        let unreadable = |error: io::Error| format!("cannot be read ({error})");
        let (mut file, mut line) = (BufReader::new(File::open(path).map_err(unreadable)?), Vec::new());
        file.by_ref().take(1 << 31).read_until(b'\n', &mut line).map_err(unreadable)?;
        let json: serde_json::Value = serde_json::from_slice(&line).map_err(|_| "is cut off or damaged")?;
        if json["version"].as_u64().is_some_and(|version| version > u64::from(VERSION)) {
            return Err(format!("is foreign: it has format version {}, which needs a newer emcouple", json["version"]));
        }
        let header: Header = serde_json::from_value(json).map_err(|_| "is damaged")?;
        let bytes = header.values.iter().fold(0u64, |sum, &count| sum.saturating_add((count as u64).saturating_mul(8)));
        let (mut hash, mut values, mut trailer) =
            (Sha256::new_with_prefix(&line), file.by_ref().take(bytes), Vec::new());
        while let block @ [_, ..] = values.fill_buf().map_err(unreadable)? {
            hash.update(block);
            let used = block.len();
            values.consume(used);
        }
        file.take(33).read_to_end(&mut trailer).map_err(unreadable)?;
        let is_plain = Path::new(&header.scenario).file_name() == Some(header.scenario.as_ref())
            && !header.scenario.starts_with('.');
        match trailer.len() {
            ..32 => Err("is cut off".into()),
            _ if trailer[..] != hash.finalize()[..] || !(1..=header.of).contains(&header.shard) || !is_plain => {
                Err("is damaged".into())
            }
            _ => Ok(Self { path: path.to_owned(), header, start: line.len() as u64 }),
        }
    }

    fn read(&self, output: usize, range: std::ops::Range<usize>) -> io::Result<Vec<f64>> {
        // Opened for each block, since there may be more shards than a process may have files open.
        let (mut file, mut bytes) = (File::open(&self.path)?, vec![[0; 8]; range.len()]);
        file.seek(SeekFrom::Start(
            self.start + 8 * (self.header.values[..output].iter().sum::<usize>() + range.start) as u64,
        ))?;
        file.read_exact(bytes.as_flattened_mut())?;
        Ok(bytes.into_iter().map(f64::from_le_bytes).collect())
    }
}

/// The values of every output, from all `shards` in their order.
pub fn interleave(plan: &Plan, shards: &[ShardFile], scratch: &Path) -> Result<Vec<Arc<ValueStore>>, Failure> {
    let share = |index: usize| Shard { index, count: shards.len() };
    if let Some(odd) = shards.iter().find(|shard| shard.header.values != counts(plan, share(shard.header.shard - 1))) {
        let cause =
            format!("{} does not have the tables that its scenario describes", printable(&odd.path.to_string_lossy()));
        return Err(Failure::input(cause, "run it again with this emcouple"));
    }
    let mut all = Vec::new();
    for (number, output) in plan.outputs.iter().enumerate() {
        let (size, mut recorder) =
            (output.cell_values(), recorder(plan, output.cells() * output.cell_values(), scratch)?);
        let mut order: Vec<usize> = (0..shards.len()).collect();
        order.sort_by_key(|&index| share(index).first_cell(output));
        let rounds = (16 * BLOCK / (size * shards.len())).max(1);
        for first in (0..output.cells().div_ceil(shards.len())).step_by(rounds) {
            let read = |&index: &usize| {
                let cells = share(index).cells(output);
                shards[index].read(number, cells.min(first) * size..cells.min(first + rounds) * size)
            };
            let hands: Vec<Vec<f64>> = order.iter().map(read).collect::<io::Result<_>>()?;
            let dealt = (0..rounds)
                .flat_map(|round| hands.iter().filter_map(move |hand| hand.get(round * size..(round + 1) * size)));
            recorder.push(&dealt.flatten().copied().collect::<Vec<_>>())?;
        }
        all.push(recorder.finish());
    }
    Ok(all)
}
