//! Writes a shard file.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::sync::Arc;

use sha2::{Digest, Sha256};

use super::header::{FORMAT_VERSION, ShardHeader, inputs_fingerprint, value_counts};
use crate::evaluate::{Plan, Shard, ValueStore};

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
