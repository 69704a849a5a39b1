//! A cable at one frequency, and how several outputs share that.

use std::cell::OnceCell;

use super::probe::{LumpedSource, Probe};
use super::seam::Cable;
use crate::numerics::complex::Complex;
use crate::physics::Receiver;
use crate::physics::receiving::currents::{Currents, Field, readings};
use crate::scenario::Problem;

/// A cable at one frequency. What it answers for one probe never depends on which others are asked with it.
pub trait Solution {
    /// The currents that each probe drives along the wires, for a field that changes by so many `radians_per_metre`.
    fn currents(&self, probes: &[Probe], radians_per_metre: f64) -> Result<Vec<Currents>, Problem>;

    /// What each probe reads for any plane wave.
    fn receivers(&self, probes: &[Probe]) -> Result<Vec<Receiver>, Problem>;

    /// For each probe, what it reads for each of the sources.
    fn transfers(&self, sources: &[LumpedSource], probes: &[Probe]) -> Result<Vec<Vec<Complex>>, Problem>;

    /// ln|det| of its equations, written so that it has a zero for each resonance and no pole near one.
    fn log_determinant(&self) -> Option<f64>;

    /// What each probe reads in one `field`. `frequency` is that of the solution.
    fn readings(&self, field: &dyn Field, frequency: f64, probes: &[Probe]) -> Result<Vec<Complex>, Problem> {
        Ok(match field.as_plane_wave() {
            Some(wave) => self.receivers(probes)?.iter().map(|receiver| receiver.response(&wave)).collect(),
            None => readings(&self.currents(probes, field.radians_per_metre(frequency))?, field, frequency),
        })
    }
}

/// Gives the solutions of cables at one frequency.
pub struct Solutions<'a> {
    pub frequency: f64,
    shared: Option<SharedSolution<'a>>,
}

impl<'a> Solutions<'a> {
    /// Each cable is solved whenever it is asked for.
    pub fn at(frequency: f64) -> Self {
        Self { frequency, shared: None }
    }

    /// This `cable` is solved only once, and so are the receivers of each of the sets of probes that will be asked for. A
    /// question is answered from the first set that has all its probes.
    pub fn sharing(cable: &'a Cable, frequency: f64, sets: impl IntoIterator<Item = Vec<Probe<'a>>>) -> Self {
        let sets = sets.into_iter().map(ProbeSet::new).collect();
        let shared = |solution| SharedSolution { cable, solution, sets, log_determinant: OnceCell::new() };
        Self { frequency, shared: cable.solve(frequency).ok().map(shared) }
    }

    pub fn is_sharing(&self) -> bool {
        self.shared.is_some()
    }

    /// What a `question` makes of the solution of a `cable`.
    pub fn ask<T>(
        &self,
        cable: &Cable,
        question: impl FnOnce(&dyn Solution) -> Result<T, Problem>,
    ) -> Result<T, Problem> {
        match self.shared.as_ref().filter(|shared| std::ptr::eq(shared.cable, cable)) {
            Some(shared) => question(shared),
            None => question(&*cable.solve(self.frequency)?),
        }
    }
}

struct SharedSolution<'a> {
    cable: &'a Cable,
    solution: Box<dyn Solution + 'a>,
    sets: Vec<ProbeSet<'a>>,
    log_determinant: OnceCell<Option<f64>>,
}

struct ProbeSet<'a> {
    probes: Vec<Probe<'a>>,
    /// Those of all its probes, which cost little more than one. `None` if one of them is at fault.
    receivers: OnceCell<Option<Vec<Receiver>>>,
}

impl<'a> ProbeSet<'a> {
    fn new(probes: Vec<Probe<'a>>) -> Self {
        let mut set = Self { probes: Vec::new(), receivers: OnceCell::new() };
        for probe in probes {
            // A position has a network of its own in a bundle, so nothing is gained by driving it with others.
            if !probe.is_between_ends() && set.index_of(&probe).is_none() {
                set.probes.push(probe);
            }
        }
        set
    }

    fn index_of(&self, probe: &Probe) -> Option<usize> {
        self.probes.iter().position(|known| known.reads_as(probe))
    }
}

impl Solution for SharedSolution<'_> {
    fn currents(&self, probes: &[Probe], radians_per_metre: f64) -> Result<Vec<Currents>, Problem> {
        self.solution.currents(probes, radians_per_metre)
    }

    fn receivers(&self, probes: &[Probe]) -> Result<Vec<Receiver>, Problem> {
        let from_set = |set: &ProbeSet| {
            let indices: Vec<usize> = probes.iter().map(|probe| set.index_of(probe)).collect::<Option<_>>()?;
            let receivers = set.receivers.get_or_init(|| self.solution.receivers(&set.probes).ok()).as_ref()?;
            Some(indices.into_iter().map(|index| receivers[index].shared()).collect())
        };
        self.sets.iter().find_map(from_set).map_or_else(|| self.solution.receivers(probes), Ok)
    }

    fn transfers(&self, sources: &[LumpedSource], probes: &[Probe]) -> Result<Vec<Vec<Complex>>, Problem> {
        self.solution.transfers(sources, probes)
    }

    fn log_determinant(&self) -> Option<f64> {
        *self.log_determinant.get_or_init(|| self.solution.log_determinant())
    }
}
