//! What each type of output tells the machinery that plans, computes and judges it.
//!
//! A job is an output for one combination of its parameters. Its rows are evaluated in cells: a cell is one row, or all
//! the rows of the last axis where those come from one computation.

use std::io;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use super::environment::Test;
use super::finding::{Conclusion, Finding};
use super::layout::OutputLayout;
use super::observer::Observer;
use super::sampling::Work;
use crate::cable::{Band, BuiltLine, OptionalKey, Solutions, SolverCost};
use crate::evaluate::control::RunError;
use crate::evaluate::table::{Column, Table};
use crate::numerics::laws::Gaussian;
use crate::physics::{MonteCarlo, Turntable};
use crate::scenario::model::Threshold;
use crate::scenario::{Caveat, Problem};

pub trait Job: Send + Sync {
    fn layout(&self) -> OutputLayout;

    fn evaluator(&self) -> Evaluator<'_>;

    /// What is observed on a line, if the output has one.
    fn observer(&self) -> Option<&Observer> {
        None
    }

    fn line(&self) -> Option<&BuiltLine> {
        self.observer().map(|observer| &observer.line)
    }

    /// The environments that drive its line, where it takes any kind.
    fn tests(&self) -> &[Test] {
        &[]
    }

    /// Whether nothing but single excitations drive it, so that it asks a receiver for no more than one wave.
    fn has_one_excitation(&self) -> bool {
        !self.tests().is_empty() && self.tests().iter().all(|test| test.ensemble().is_none())
    }

    /// The response at which the device fails, where the table has such responses too.
    fn threshold(&self) -> Option<&Threshold> {
        None
    }

    fn load_model(&self) -> LoadModel {
        LoadModel::SmallSignal
    }

    /// The highest multiple of the frequency whose resonances matter.
    fn highest_harmonic(&self) -> usize {
        1
    }

    /// ln|…| of functions without poles whose zeros are the sharp peaks and dips of its values. It may leave out the last
    /// ones where they cannot be computed.
    fn log_characteristics(&self, at: &Solutions) -> Vec<f64> {
        log_resonances(self, at)
    }

    /// Its keys, and those of its environments, that have an effect only together with others.
    fn optional_keys(&self) -> Vec<OptionalKey> {
        Vec::new()
    }

    /// Reasons of its own why its rows may not show the worst. They are asked for only where the `judged` column keeps
    /// its limit in every row.
    fn doubts(&self, _judged: &Column, _stop: &AtomicBool) -> Result<Vec<Caveat>, RunError> {
        Ok(Vec::new())
    }

    /// Given where the value `max` is an expectation.
    fn chamber_law(&self) -> Option<ChamberLaw> {
        None
    }

    /// What can be said of this combination's rows. It is asked for only if the layout says so.
    fn conclude_combination(&self, _rows: &Table) -> io::Result<Conclusion> {
        Ok(Conclusion::default())
    }

    /// What can be said of the rows of all combinations together. It must not depend on this one's keys.
    fn sum_up(&self, _whole: &Table) -> io::Result<Option<Finding>> {
        Ok(None)
    }
}

/// The determinants of a job's line up to its highest harmonic, and what its clamps add. A clamp's impedance moves the
/// resonances, and its closed loop makes a peak of each null at its monitor.
pub fn log_resonances(job: &(impl Job + ?Sized), at: &Solutions) -> Vec<f64> {
    let mut logarithms = job.line().map_or_else(Vec::new, |line| line.log_determinants(at, job.highest_harmonic()));
    let Some((observer, &log_determinant)) = job.observer().zip(logarithms.first()) else { return logarithms };
    for clamp in job.tests().iter().filter_map(Test::injection) {
        if clamp.own_impedance().is_some() || clamp.is_closed_loop() {
            let divisors = clamp.drive(observer, at, &[]).into_iter().flat_map(|it| it.log_divisors);
            logarithms.extend(divisors.map(|divisor| divisor + log_determinant));
        }
    }
    logarithms
}

/// How an output takes a line's nonlinear loads.
#[derive(Clone, Copy, PartialEq)]
pub enum LoadModel {
    SmallSignal,
    Nonlinear,
}

pub enum Evaluator<'a> {
    PerFrequency(&'a dyn FrequencyJob),
    WithoutFrequency(&'a dyn FrequencyFreeJob),
}

impl Evaluator<'_> {
    pub fn signal_band(&self) -> Option<Band> {
        match self {
            Self::PerFrequency(_) => None,
            Self::WithoutFrequency(job) => job.signal_band(),
        }
    }
}

/// An output whose table has an axis of frequencies.
pub trait FrequencyJob: Sync {
    /// Those of its data, where it does not take the scenario's.
    fn own_frequencies(&self) -> Option<Arc<[f64]>> {
        None
    }

    /// Refuses what [`Self::evaluate`] would, beyond what its line and its environments refuse.
    fn check(&self, _frequency: f64) -> Result<(), Problem> {
        Ok(())
    }

    /// Warnings beyond those of its line and its environments.
    fn warnings(&self, _band: Band) -> Vec<Caveat> {
        Vec::new()
    }

    fn cost(&self, frequency: f64) -> Cost;

    /// The rows of some `cells`, in native units. Cells are numbered from 0 at each frequency.
    fn evaluate(&self, at: &Solutions, cells: &[usize], stop: &AtomicBool) -> Result<Vec<Work<'_>>, RunError>;

    /// For an output with one cell at each frequency: its rows at all `frequencies`, if it has a faster way for that.
    fn evaluate_sweep(&self, _frequencies: &[f64]) -> Result<Option<Vec<f64>>, Problem> {
        Ok(None)
    }
}

/// An output whose table has no frequencies.
pub trait FrequencyFreeJob: Sync {
    /// Where its signal has its main part, if it has a line. The line is checked and described for that band.
    fn signal_band(&self) -> Option<Band> {
        None
    }

    /// Refuses what [`Self::evaluate`] would, as far as that can be told without the work.
    fn check(&self) -> Result<(), Problem> {
        Ok(())
    }

    /// Warnings beyond those of its line.
    fn warnings(&self) -> Vec<Caveat> {
        Vec::new()
    }

    fn cost(&self) -> Cost;

    /// The rows of one cell, in native units.
    fn evaluate(&self, cell: usize, stop: &AtomicBool) -> Result<Vec<f64>, RunError>;
}

/// How a value scatters over the independent stirrer positions of an ideal chamber.
#[derive(Clone, Copy)]
pub struct ChamberLaw {
    pub of_one_position: Gaussian,
    pub positions: u32,
}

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

    /// The cost of one receiver and its mean square in each cell.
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
