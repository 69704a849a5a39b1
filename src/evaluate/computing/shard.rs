//! The part of a run that one machine computes.

use crate::evaluate::planning::OutputPlan;

/// Every `count`-th cell of each output. Dealt out like cards, the shards are even however the cost varies.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Shard {
    /// From 0.
    pub index: usize,
    pub count: usize,
}

impl Shard {
    pub const ALL: Self = Self { index: 0, count: 1 };

    /// The first cell of `output`. Each output starts the deal with another shard, so that small ones spread too.
    pub fn first_cell(self, output: &OutputPlan) -> usize {
        (self.index + self.count - output.index % self.count) % self.count
    }

    /// The number of cells of `output`.
    pub fn cells(self, output: &OutputPlan) -> usize {
        output.cells().saturating_sub(self.first_cell(output)).div_ceil(self.count)
    }
}
