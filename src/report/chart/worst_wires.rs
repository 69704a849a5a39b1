//! The wires that stand out of the band of many.

use crate::evaluate::{Finding, OutputResult};

const MOST_NAMED: usize = 3;

/// The first wires of an output's ranking.
pub struct WorstWires {
    pub axis: usize,
    /// The place in the table of the column that ranks them.
    pub column: usize,
    /// Their indices on the axis, the worst first.
    pub indices: Vec<usize>,
}

impl WorstWires {
    /// `None` if the output has no ranking.
    pub fn of(output: &OutputResult) -> Option<Self> {
        let ranking = output.findings.iter().find_map(|located| match &located.finding {
            Finding::WireRanking(ranking) => Some(ranking),
            _ => None,
        })?;
        // Where a spread is drawn instead of the trials, the column that ranks the wires is not.
        if output.unwritten_table.is_some() && !output.chart.shows_trials_as_band {
            return None;
        }
        let table = output.unwritten_table.as_ref().unwrap_or(&output.table);
        // A parameter may be called `wire` too, but comes earlier.
        let axis = table.grid.axes.iter().rposition(|axis| axis.name == "wire")?;
        let wires = &table.grid.axes[axis];
        let mut indices = Vec::new();
        for wire in ranking.wires.iter().take(MOST_NAMED) {
            indices.extend((0..wires.len).find(|&index| wires.members[0].describe(index) == wire.name));
        }
        Some(Self { axis, column: ranking.column, indices })
    }
}
