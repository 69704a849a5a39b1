//! Estimates of the work, from which `check` tells the time and a run sizes its tasks.
//!
//! The figures are nanoseconds of one core, fitted with `benches/estimates.py` on a 3 GHz processor.

use crate::cable::SolverCost;
use crate::physics::{MonteCarlo, Turntable};

#[derive(Clone, Copy, Default)]
pub struct Cost {
    /// For solving the line, which the cells of one frequency share.
    pub per_frequency: f64,
    pub per_cell: f64,
    /// For drawing random waves, which the cells that are evaluated together share.
    pub per_draw: f64,
    /// How many cells are best evaluated together, if they are sampled.
    pub best_together: usize,
    /// The responses that one cell holds until it is finished.
    pub samples_per_cell: usize,
}

impl Cost {
    pub fn per_cell(per_cell: f64) -> Self {
        Self { per_cell, ..Self::default() }
    }

    /// The cost of one receiver in each cell, before anything is asked of it.
    pub fn of_receiver(solver: SolverCost) -> Self {
        Self { per_frequency: solver.solve, per_cell: solver.receiver, ..Self::default() }
    }

    /// The same with its mean square.
    pub fn of_mean_square(solver: SolverCost) -> Self {
        Self { per_frequency: solver.solve + solver.all_directions, ..Self::of_receiver(solver) }
            .plus(solver.mean_square)
    }

    /// The cost with more work for each cell.
    pub fn plus(self, nanoseconds: f64) -> Self {
        Self { per_cell: self.per_cell + nanoseconds, ..self }
    }

    /// The cost of as many `receivers` in a simulated chamber.
    pub fn in_chamber(solver: SolverCost, chamber: MonteCarlo, receivers: usize) -> Self {
        const DRAWING_A_WAVE: f64 = 6.0;
        const SERIES_TERM: f64 = 30.0;
        let positions = f64::from(chamber.positions);
        let waves = positions * f64::from(chamber.waves) * if chamber.standing { 2.0 } else { 1.0 };
        let series_terms = solver.series_terms.filter(|&terms| terms <= chamber.most_terms());
        let shares_waves = chamber.draw == 0;
        let (summing, per_draw) = match series_terms {
            Some(terms) => {
                ((positions * 0.4 + SERIES_TERM) * terms as f64, waves * (DRAWING_A_WAVE + 0.35 * terms as f64))
            }
            None if shares_waves => (waves * solver.wave, waves * DRAWING_A_WAVE),
            None => (waves * (solver.wave + DRAWING_A_WAVE), 0.0),
        };
        let samples_per_cell = chamber.positions as usize * receivers;
        Self {
            per_frequency: solver.solve,
            per_cell: receivers as f64 * (solver.receiver + summing) + 12.0 * samples_per_cell as f64,
            per_draw,
            best_together: 1024,
            samples_per_cell,
        }
    }

    /// The cost of one receiver on a turntable.
    pub fn on_turntable(solver: SolverCost, turntable: Turntable) -> Self {
        let orientations = f64::from(turntable.orientations);
        let waves = orientations * f64::from(turntable.directions * turntable.planes);
        Self {
            per_frequency: solver.solve,
            per_cell: solver.receiver + waves * solver.turntable_wave + 2.5 * orientations,
            per_draw: 6.0 * waves,
            best_together: 48,
            samples_per_cell: turntable.orientations as usize,
        }
    }
}
