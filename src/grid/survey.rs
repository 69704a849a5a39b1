//! Reads something for every combination of the parameters that it depends on, and finds those parameters on the way.

use rayon::prelude::*;

use super::combinations::{Combinations, swept_parameters};
use super::problems::SweptProblems;
use crate::scenario::{Caveat, Reader, Scenario, Trace};

/// What is learnt from one combination after another.
pub trait Tally: Default + Send {
    /// Adds what was learnt from `later` combinations.
    fn append(&mut self, later: Self);
}

impl Tally for () {
    fn append(&mut self, (): Self) {}
}

pub struct Survey<T> {
    pub trace: Trace,
    pub combinations: Combinations,
    /// False if only a sample of the combinations was read.
    pub is_complete: bool,
    pub problems: Vec<Caveat>,
    pub tally: T,
}

/// One combination, as a survey hands it out.
pub struct Visit<'a, 'r, T> {
    pub combination: usize,
    pub reader: &'a mut Reader<'r>,
    /// For warnings that say how bad they are. Other problems go to the reader.
    pub caveats: &'a mut Vec<Caveat>,
    pub tally: &'a mut T,
}

/// Calls `visit` for every combination, or for a sample if there are more than `most`. It starts from the parameters in
/// `trace`, and starts again whenever a combination turns out to use another one.
pub fn survey<T: Tally>(
    scenario: &Scenario,
    mut trace: Trace,
    most: usize,
    visit: impl Fn(Visit<T>) + Sync,
) -> Survey<T> {
    loop {
        let combinations = Combinations::of(scenario, &trace.parameters);
        let is_complete = combinations.count() <= most;
        let read = |mut found: Found<T>, combination: usize| {
            found.read(scenario, &combinations, combination, &visit);
            found
        };
        // A task of several combinations is worth handing to another thread.
        const LEAST_IN_TASK: usize = 16;
        let found = if is_complete {
            let all = (0..combinations.count()).into_par_iter().with_min_len(LEAST_IN_TASK);
            all.fold(Found::default, read).reduce(Found::default, Found::followed_by)
        } else {
            combinations.sample().into_iter().fold(Found::default(), read)
        };
        trace.extend(found.trace);
        if swept_parameters(scenario, &trace.parameters).count() == combinations.parameters.len() {
            let visited = if is_complete { combinations.count() } else { combinations.sample().len() };
            let problems = found.problems.located(&combinations, visited);
            // A random parameter that turned up late adds a column, but no combinations.
            let combinations = Combinations::of(scenario, &trace.parameters);
            return Survey { trace, combinations, is_complete, problems, tally: found.tally };
        }
    }
}

#[derive(Default)]
struct Found<T> {
    trace: Trace,
    problems: SweptProblems,
    tally: T,
}

impl<T: Tally> Found<T> {
    fn read(&mut self, scenario: &Scenario, combinations: &Combinations, combination: usize, visit: impl Fn(Visit<T>)) {
        let point = combinations.point(combination);
        let mut reader = scenario.reader(&point);
        reader.trace = std::mem::take(&mut self.trace);
        let mut caveats = Vec::new();
        visit(Visit { combination, reader: &mut reader, caveats: &mut caveats, tally: &mut self.tally });
        self.trace = reader.trace;
        for caveat in reader.problems.into_iter().map(Caveat::from).chain(caveats) {
            self.problems.add(caveat, combination);
        }
    }

    fn followed_by(mut self, later: Self) -> Self {
        self.trace.extend(later.trace);
        self.problems.append(later.problems);
        self.tally.append(later.tally);
        self
    }
}
