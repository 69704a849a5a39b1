//! Puts the values of all shards back into the order of an unsplit run.
//!
//! The cells of an output go to the shards in turn. In one round each shard gets one cell, so a shard's n-th cell is that
//! of round n. The last round may end before every shard has had its turn.

use std::io;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use super::file::ShardFile;
use super::value_counts;
use crate::data::text::printable_path;
use crate::evaluate::{Failure, OutputPlan, Plan, Shard, ValueStore, recorder};

/// About so many values are read at a time, from all shards together.
const VALUES_IN_BATCH: usize = 1 << 20;

/// The values of every output, from the `files` of all shards in their order.
pub fn interleave(plan: &Plan, files: &[ShardFile], scratch: &Path) -> Result<Vec<Arc<ValueStore>>, Failure> {
    for file in files {
        let shard = Shard { index: file.header.shard - 1, count: files.len() };
        if file.header.value_counts != value_counts(plan, shard) {
            let path = printable_path(&file.path);
            let cause = format!("{path} does not have the tables that its scenario describes");
            return Err(Failure::input(cause, "run it again with this emcouple"));
        }
    }
    let mut stores = Vec::new();
    for (output_index, output) in plan.outputs.iter().enumerate() {
        let mut recorder = recorder(plan, output.cells() * output.cell_values(), Some(scratch))?;
        let round_count = output.cells().div_ceil(files.len());
        let rounds_in_batch = (VALUES_IN_BATCH / (output.cell_values() * files.len())).max(1);
        for first in (0..round_count).step_by(rounds_in_batch) {
            let end = round_count.min(first + rounds_in_batch);
            recorder.push(&read_rounds(files, output, output_index, first..end)?)?;
        }
        stores.push(recorder.finish());
    }
    Ok(stores)
}

/// The values of the cells of some `rounds`, in the order of the cells.
fn read_rounds(
    files: &[ShardFile],
    output: &OutputPlan,
    output_index: usize,
    rounds: Range<usize>,
) -> io::Result<Vec<f64>> {
    let cell_values = output.cell_values();
    let mut values_by_shard = Vec::new();
    for shard in shards_in_turn(output, files.len()) {
        let cells = shard.cells(output);
        let start = cells.min(rounds.start) * cell_values;
        let end = cells.min(rounds.end) * cell_values;
        values_by_shard.push(files[shard.index].read_values(output_index, start..end)?);
    }

    let mut interleaved = Vec::with_capacity(rounds.len() * files.len() * cell_values);
    for round in 0..rounds.len() {
        for values in &values_by_shard {
            if let Some(cell) = values.get(round * cell_values..(round + 1) * cell_values) {
                interleaved.extend_from_slice(cell);
            }
        }
    }
    Ok(interleaved)
}

/// All `count` shards in the order in which they get the cells of `output`.
fn shards_in_turn(output: &OutputPlan, count: usize) -> Vec<Shard> {
    let mut shards: Vec<Shard> = (0..count).map(|index| Shard { index, count }).collect();
    shards.sort_by_key(|shard| shard.first_cell(output));
    shards
}
