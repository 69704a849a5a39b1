//! The bands of frequency in which something holds.

use crate::cable::Band;

/// Each run of neighbouring frequencies at which it `holds`, from pairs in any order.
pub fn bands_where(mut holds: Vec<(f64, bool)>) -> Vec<Band> {
    holds.sort_by(|a, b| a.0.total_cmp(&b.0));
    let runs = holds.chunk_by(|a, b| a.1 == b.1).filter(|run| run[0].1);
    runs.map(|run| Band { lowest: run[0].0, highest: run[run.len() - 1].0 }).collect()
}
