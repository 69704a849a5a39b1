//! Cells whose values come from random waves. Those that need the same waves are put into them together.

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::atomic::AtomicBool;

use rayon::prelude::*;

use crate::evaluate::control::{RunError, check_stop};
use crate::numerics::complex::Complex;
use crate::physics::{MonteCarlo, Receiver, Simulation, Turntable, TurntableSquares};

/// A cell that has been evaluated as far as it can be alone.
pub enum Work<'a> {
    /// Its rows, in native units.
    Done(Vec<f64>),
    Sampled(SampledCell<'a>),
}

pub struct SampledCell<'a> {
    ensemble: RandomWaves,
    receivers: Vec<Receiver>,
    rows: RowsFromSamples<'a>,
}

type RowsFromSamples<'a> = Box<dyn Fn(&[Receiver], Samples) -> Vec<f64> + Send + Sync + 'a>;

impl<'a> Work<'a> {
    /// A cell whose `rows` follow from its `receivers` and from what they get in the `ensemble`.
    pub fn sampled(
        ensemble: RandomWaves,
        receivers: Vec<Receiver>,
        rows: impl Fn(&[Receiver], Samples) -> Vec<f64> + Send + Sync + 'a,
    ) -> Self {
        Self::Sampled(SampledCell { ensemble, receivers, rows: Box::new(rows) })
    }
}

/// One draw of an ensemble.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum RandomWaves {
    Chamber(MonteCarlo),
    Turntable(Turntable),
}

/// What all the receivers in one ensemble got.
enum Responses {
    Chamber(Simulation),
    Turntable(TurntableSquares),
}

/// What one cell's receivers got, without their gains.
#[derive(Clone, Copy)]
pub struct Samples<'a> {
    responses: &'a Responses,
    first_receiver: usize,
}

impl<'a> Samples<'a> {
    /// A receiver's response at each stirrer position. A turntable keeps no phasors.
    pub fn phasors(self, receiver: usize) -> Vec<Complex> {
        match self.responses {
            Responses::Chamber(simulation) => simulation.shapes(self.first_receiver + receiver),
            Responses::Turntable(_) => Vec::new(),
        }
    }

    /// A receiver's square at each stirrer position, or its largest one in each orientation.
    pub fn squares(self, receiver: usize) -> Cow<'a, [f64]> {
        match self.responses {
            Responses::Chamber(_) => self.phasors(receiver).iter().map(Complex::norm_sqr).collect(),
            Responses::Turntable(trials) => trials.squares(self.first_receiver + receiver).into(),
        }
    }

    /// The squares summed over the first `receivers`, as the components of a field are.
    pub fn summed_squares(self, receivers: usize) -> Vec<f64> {
        let mut sums = self.squares(0).into_owned();
        for receiver in 1..receivers {
            for (sum, square) in sums.iter_mut().zip(self.squares(receiver).iter()) {
                *sum += square;
            }
        }
        sums
    }
}

/// The cells that wait for one ensemble.
struct Waiting<'a> {
    ensemble: RandomWaves,
    cells: Vec<WaitingCell<'a>>,
    receivers: Vec<&'a Receiver>,
}

struct WaitingCell<'a> {
    /// Among all the works.
    index: usize,
    cell: &'a SampledCell<'a>,
    first_receiver: usize,
}

impl Waiting<'_> {
    /// Each cell's index and rows.
    fn finish(&self, stop: &AtomicBool) -> Result<Vec<(usize, Vec<f64>)>, RunError> {
        let responses = match self.ensemble {
            RandomWaves::Chamber(chamber) => Responses::Chamber(chamber.simulate(&self.receivers, stop)),
            RandomWaves::Turntable(turntable) => Responses::Turntable(turntable.simulate(&self.receivers, stop)),
        };
        check_stop(stop)?;
        let finish_cell = |&WaitingCell { index, cell, first_receiver }: &WaitingCell| {
            (index, (cell.rows)(&cell.receivers, Samples { responses: &responses, first_receiver }))
        };
        Ok(self.cells.par_iter().map(finish_cell).collect())
    }
}

/// The rows of each of the `works`. What a cell gets does not depend on which others are finished with it.
pub fn finish_together(works: Vec<Work>, stop: &AtomicBool) -> Result<Vec<Vec<f64>>, RunError> {
    let mut groups: Vec<Waiting> = Vec::new();
    let mut group_of_ensemble = HashMap::new();
    for (index, work) in works.iter().enumerate() {
        let Work::Sampled(cell) = work else { continue };
        let known = *group_of_ensemble.entry(cell.ensemble).or_insert(groups.len());
        if known == groups.len() {
            groups.push(Waiting { ensemble: cell.ensemble, cells: Vec::new(), receivers: Vec::new() });
        }
        let group = &mut groups[known];
        group.cells.push(WaitingCell { index, cell, first_receiver: group.receivers.len() });
        group.receivers.extend(&cell.receivers);
    }
    let finished: Vec<_> = groups.par_iter().map(|group| group.finish(stop)).collect::<Result<_, _>>()?;
    let rows_so_far = |work| match work {
        Work::Done(rows) => rows,
        Work::Sampled(_) => Vec::new(),
    };
    let mut rows: Vec<Vec<f64>> = works.into_iter().map(rows_so_far).collect();
    for (index, of_cell) in finished.into_iter().flatten() {
        rows[index] = of_cell;
    }
    Ok(rows)
}
