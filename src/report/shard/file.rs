//! Writes a shard file; and opens one, checks that it is whole, and reads its values.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Read, Seek, SeekFrom, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde_json::Value;
use sha2::{Digest, Sha256};

use super::{FORMAT_VERSION, ShardHeader, inputs_fingerprint, value_counts};
use crate::evaluate::{Plan, Shard, ValueStore};
use crate::report::file_names::is_plain_name;

const VALUE_BYTES: usize = size_of::<f64>();
const HASH_BYTES: usize = 32;
const MOST_HEADER_BYTES: u64 = 2 << 30;

/// So many values are copied at a time.
const VALUES_IN_BLOCK: usize = 1 << 16;

/// Writes the values that `shard` has computed, of which `stores` has one store for each output.
pub fn write(plan: &Plan, shard: Shard, stores: &[Arc<ValueStore>], indexed: bool, path: &Path) -> io::Result<()> {
    let scenario = &plan.scenario;
    let header = ShardHeader {
        version: FORMAT_VERSION,
        emcouple: env!("CARGO_PKG_VERSION").into(),
        scenario: scenario.texts[0].name.clone(),
        shard: shard.index + 1,
        of: shard.count,
        inputs: inputs_fingerprint(plan),
        overrides: scenario.overridden.clone(),
        indexed,
        value_counts: value_counts(plan, shard),
        texts: if shard.index == 0 { scenario.files.archive() } else { BTreeMap::new() },
    };
    let header_line = serde_json::to_string(&header)? + "\n";

    let mut writer = HashingWriter::create(path)?;
    writer.write_bytes(header_line.as_bytes())?;
    for (store, &count) in stores.iter().zip(&header.value_counts) {
        for start in (0..count).step_by(VALUES_IN_BLOCK) {
            let end = count.min(start + VALUES_IN_BLOCK);
            writer.write_values(&store.read(start..end)?)?;
        }
    }
    writer.finish()
}

/// Writes a file that ends with the hash of all that comes before it.
struct HashingWriter {
    file: BufWriter<File>,
    hash: Sha256,
}

impl HashingWriter {
    fn create(path: &Path) -> io::Result<Self> {
        Ok(Self { file: BufWriter::new(File::create(path)?), hash: Sha256::new() })
    }

    fn write_bytes(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.hash.update(bytes);
        self.file.write_all(bytes)
    }

    fn write_values(&mut self, values: &[f64]) -> io::Result<()> {
        let bytes: Vec<_> = values.iter().map(|value| value.to_le_bytes()).collect();
        self.write_bytes(bytes.as_flattened())
    }

    fn finish(mut self) -> io::Result<()> {
        self.file.write_all(&self.hash.finalize())?;
        // The file must reach the disk, since a cluster's node may go down right after its task.
        self.file.into_inner()?.sync_all()
    }
}

/// A shard file that has been found whole.
pub struct ShardFile {
    pub path: PathBuf,
    pub header: ShardHeader,
    /// The byte at which the values begin.
    values_start: u64,
}

impl ShardFile {
    /// The shard at `path`, or in a few words what is wrong with it.
    pub fn open(path: &Path) -> Result<Self, String> {
        let mut file = BufReader::new(File::open(path).map_err(unreadable)?);
        let mut header_line = Vec::new();
        file.by_ref().take(MOST_HEADER_BYTES).read_until(b'\n', &mut header_line).map_err(unreadable)?;
        let header = parse_header(&header_line)?;

        let mut hash = Sha256::new_with_prefix(&header_line);
        let values = file.by_ref().take(bytes_of_values(&header));
        add_to_hash(values, &mut hash).map_err(unreadable)?;

        // One more byte is asked for, so that anything after the hash is noticed.
        let mut stored_hash = Vec::new();
        file.take(HASH_BYTES as u64 + 1).read_to_end(&mut stored_hash).map_err(unreadable)?;
        if stored_hash.len() < HASH_BYTES {
            return Err("is cut off".into());
        }
        if stored_hash[..] != hash.finalize()[..] || !is_plausible(&header) {
            return Err("is damaged".into());
        }
        Ok(Self { path: path.to_owned(), header, values_start: header_line.len() as u64 })
    }

    /// A `range` of the values that this shard has of the output with the index `output`.
    pub(super) fn read_values(&self, output: usize, range: Range<usize>) -> io::Result<Vec<f64>> {
        let of_earlier_outputs: usize = self.header.value_counts[..output].iter().sum();
        let offset = VALUE_BYTES as u64 * (of_earlier_outputs + range.start) as u64;

        // The file is opened for each read, since there may be more shards than a process may have files open.
        let mut file = File::open(&self.path)?;
        file.seek(SeekFrom::Start(self.values_start + offset))?;
        let mut bytes = vec![[0; VALUE_BYTES]; range.len()];
        file.read_exact(bytes.as_flattened_mut())?;
        Ok(bytes.into_iter().map(f64::from_le_bytes).collect())
    }
}

fn unreadable(error: io::Error) -> String {
    format!("cannot be read ({error})")
}

fn parse_header(line: &[u8]) -> Result<ShardHeader, String> {
    let json: Value = serde_json::from_slice(line).map_err(|_| "is cut off or damaged")?;
    if let Some(version) = json["version"].as_u64()
        && version > u64::from(FORMAT_VERSION)
    {
        return Err(format!("is foreign: it has format version {version}, which needs a newer emcouple"));
    }
    serde_json::from_value(json).map_err(|_| "is damaged".into())
}

/// The sum saturates, since a damaged header may hold any counts.
fn bytes_of_values(header: &ShardHeader) -> u64 {
    let mut values: u64 = 0;
    for &count in &header.value_counts {
        values = values.saturating_add(count as u64);
    }
    values.saturating_mul(VALUE_BYTES as u64)
}

fn add_to_hash(mut reader: impl BufRead, hash: &mut Sha256) -> io::Result<()> {
    loop {
        let block = reader.fill_buf()?;
        if block.is_empty() {
            return Ok(());
        }
        hash.update(block);
        let length = block.len();
        reader.consume(length);
    }
}

/// Whether the shard's number is in range, and the scenario's name cannot lead out of the `--out` folder.
fn is_plausible(header: &ShardHeader) -> bool {
    let name = &header.scenario;
    is_plain_name(name) && !name.starts_with('.') && (1..=header.of).contains(&header.shard)
}
