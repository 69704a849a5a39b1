//! What each type of output tells the machinery that checks, runs and reports it.

use std::sync::Arc;

use super::outcome::Conclusion;
use super::target::Observer;
use super::{Column, Table};
use crate::data::unit::Dimension;
use crate::grid::Axis;
use crate::numerics::complex::Complex;
use crate::numerics::laws::Gaussian;
use crate::physics::{MonteCarlo, Receiver, Simulation, Trials, Turntable};
use crate::scenario::model::{Environment, Named, Output, OutputUnit, PresentationKeys, RequestedValue, ValueKind};
use crate::scenario::{Caveat, Problem};

/// An output with its parameters at one point of the grid.
pub trait Job: Sync {
    fn common(&self) -> &PresentationKeys;

    /// The shape of the table.
    fn outline(&self) -> Result<Outline, Problem>;

    /// The line that is observed, if there is one.
    fn observer(&self) -> Option<Observer<'_>> {
        None
    }

    fn environments(&self) -> Vec<&Named<Environment>> {
        Vec::new()
    }

    /// Refuses what [`Self::evaluate`] would, beyond what the observer and the environments refuse.
    fn verify(&self, _frequency: f64) -> Result<(), Problem> {
        Ok(())
    }

    /// A warning of its own, up to the `highest` frequency.
    fn doubts(&self, _highest: f64) -> Option<Caveat> {
        None
    }

    /// Where `max` is an expectation: the law of one stirrer position, and the number of positions.
    fn chamber_law(&self) -> Option<(Gaussian, u32)> {
        None
    }

    fn cost(&self, frequency: f64) -> Cost;

    /// The rows of one cell, in native units.
    fn evaluate(&self, cell: Cell) -> Result<Work<'_>, Problem>;

    /// Adds what can be said of the finished table.
    fn conclude(&self, _table: &Table, _conclusion: &mut Conclusion) -> std::io::Result<()> {
        Ok(())
    }

    /// The values asked for, which have all been checked.
    fn values(&self) -> Values<'_> {
        Values(self.common().values.0.iter())
    }

    fn asks_for(&self, statistics: &[ValueKind]) -> bool {
        self.values().any(|(statistic, _)| statistics.contains(&statistic))
    }

    fn is_normalized(&self) -> bool {
        matches!(self.common().unit, Some(OutputUnit::Normalized))
    }
}

/// Statistics with their shares.
#[derive(Clone)]
pub struct Values<'a>(std::slice::Iter<'a, crate::scenario::At<RequestedValue>>);

impl Iterator for Values<'_> {
    type Item = (ValueKind, f64);

    fn next(&mut self) -> Option<Self::Item> {
        self.0.find_map(|value| Some((value.kind?, value.share)))
    }
}

pub fn job(output: &Output) -> &dyn Job {
    match output {
        Output::Coupling(job) => job,
        Output::Directivity(job) => job,
        Output::Comparison(job) => job,
        Output::Uncertainty(job) => job,
        Output::Field(job) => job,
        Output::Correlation(job) => job,
        Output::Distribution(job) => job,
        Output::Pattern(job) => job,
        Output::Measurement(job) => job,
    }
}

pub struct Outline {
    /// What the output is, in a line.
    pub subject: String,
    /// Who gives the values, such as "a turntable".
    pub giver: &'static str,
    pub offered: Vec<ValueKind>,
    /// Values that another key would make possible, with the words that say so.
    pub withheld: Vec<(&'static [ValueKind], &'static str)>,
    /// What the output's own quantity is, and what it is called on an axis.
    pub dimension: Dimension,
    pub caption: String,
    /// The caption under `unit: normalized`, if that is possible.
    pub normalized: Option<String>,
    pub frequencies: Frequencies,
    /// The axes after the frequency.
    pub inner: Vec<Axis>,
    /// Whether the last of those is evaluated in one go, as one cell.
    pub last_axis_at_once: bool,
    /// The name of a first column that holds the output's own quantity.
    pub abscissa: Option<&'static str>,
    /// Columns after those asked for.
    pub extra: Vec<Column>,
    /// The inner axes end in θ and φ.
    pub is_sphere: bool,
}

#[derive(Clone, PartialEq)]
pub enum Frequencies {
    Scenario,
    None,
    Own(Arc<[f64]>),
}

impl Outline {
    pub fn new(
        subject: String,
        giver: &'static str,
        offered: &[ValueKind],
        dimension: Dimension,
        caption: &str,
    ) -> Self {
        Self {
            subject,
            giver,
            offered: offered.to_vec(),
            withheld: Vec::new(),
            dimension,
            caption: caption.into(),
            normalized: None,
            frequencies: Frequencies::Scenario,
            inner: Vec::new(),
            last_axis_at_once: false,
            abscissa: None,
            extra: Vec::new(),
            is_sphere: false,
        }
    }

    /// Offers `statistics` if `possible`, and otherwise remembers what they `need`.
    pub fn offer_if(&mut self, possible: bool, statistics: &'static [ValueKind], need: &'static str) {
        if possible { self.offered.extend(statistics) } else { self.withheld.push((statistics, need)) }
    }

    /// Says in the captions that the values are those at a modulation's crest.
    pub fn label_modulation(&mut self, environment: &Environment) {
        for caption in
            [Some(&mut self.caption), self.normalized.as_mut(), Some(&mut self.subject)].into_iter().flatten()
        {
            caption.extend(environment.modulation.map(|modulation| format!(", {}", modulation.label())));
        }
    }
}

/// The rows that are evaluated in one go.
#[derive(Clone, Copy)]
pub struct Cell {
    /// 0 for an output that needs none.
    pub frequency: f64,
    pub frequency_index: usize,
    /// The cell's number among those of one frequency.
    pub inner: usize,
}

/// An estimate for one core.
#[derive(Clone, Copy, Default)]
pub struct Cost {
    /// Nanoseconds for one cell.
    pub each: f64,
    /// Nanoseconds for drawing an ensemble, which cells evaluated together share.
    pub shared: f64,
    /// How many cells are best evaluated together, if they are sampled.
    pub together: usize,
    /// The responses that one cell holds until it is finished.
    pub samples: usize,
}

impl Cost {
    pub fn of(each: f64) -> Self {
        Self { each, ..Self::default() }
    }

    pub fn plus(self, nanoseconds: f64) -> Self {
        Self { each: self.each + nanoseconds, ..self }
    }
}

pub enum Work<'a> {
    Done(Vec<f64>),
    /// Receivers that wait to be put into random waves together with those of other cells.
    Sampled(Ensemble, Vec<Receiver>, Finish<'a>),
}

/// Makes a cell's rows from its receivers and what they got.
pub type Finish<'a> = Box<dyn Fn(&[Receiver], Drawn) -> Vec<f64> + Send + Sync + 'a>;

#[derive(Clone, Copy, PartialEq)]
pub enum Ensemble {
    Chamber(MonteCarlo),
    Hall(Turntable),
}

pub enum Draws {
    Chamber(Simulation),
    Hall(Trials),
}

/// A cell's part of what was drawn. Nothing in it has the receivers' gains.
#[derive(Clone, Copy)]
pub struct Drawn<'a> {
    pub draws: &'a Draws,
    pub first: usize,
}

impl Drawn<'_> {
    /// A receiver's response at each stirrer position; none in a hall.
    pub fn phasors(self, receiver: usize) -> Vec<Complex> {
        if let Draws::Chamber(simulation) = self.draws { simulation.shapes(self.first + receiver) } else { Vec::new() }
    }

    /// The squares at each position or orientation, summed over the first `receivers`.
    pub fn squares(self, receivers: usize) -> Vec<f64> {
        let of = |receiver: usize| match self.draws {
            Draws::Chamber(_) => self.phasors(receiver).iter().map(Complex::norm_sqr).collect(),
            Draws::Hall(trials) => trials.squares(self.first + receiver),
        };
        (1..receivers).fold(of(0), |sum: Vec<f64>, receiver| sum.iter().zip(of(receiver)).map(|(a, b)| a + b).collect())
    }
}
