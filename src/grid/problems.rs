//! Gathers the problems of many combinations. One that a sweep repeats is told once, for the combination where it is worst.

use std::collections::HashMap;

use super::combinations::Combinations;
use crate::data::notation::counted;
use crate::data::text::printable;
use crate::scenario::{Caveat, Problem, Severity, TextPlace};

/// Each value of a listed parameter has a place of its own. The same warning is given for up to so many of them.
const MOST_FOR_ONE_KEY: usize = 8;

#[derive(Default)]
pub struct SweptProblems {
    /// In the order in which they first came up.
    kinds: Vec<Repeated>,
    index_of_kind: HashMap<(TextPlace, Severity, String), usize>,
}

/// Problems that have the same place and the same hint.
struct Repeated {
    worst: Caveat,
    worst_combination: usize,
    last_combination: usize,
    combinations: usize,
    /// Whether their causes are worded differently.
    differ: bool,
}

impl SweptProblems {
    /// Combinations must be added in rising order.
    pub fn add(&mut self, caveat: Caveat, combination: usize) {
        self.merge(Repeated {
            worst: caveat,
            worst_combination: combination,
            last_combination: combination,
            combinations: 1,
            differ: false,
        });
    }

    /// Adds the problems of `later` combinations.
    pub fn append(&mut self, later: Self) {
        for repeated in later.kinds {
            self.merge(repeated);
        }
    }

    fn merge(&mut self, later: Repeated) {
        let Problem { place, severity, hint, .. } = &later.worst.problem;
        let index = *self.index_of_kind.entry((*place, *severity, hint.clone())).or_insert(self.kinds.len());
        let Some(known) = self.kinds.get_mut(index) else {
            self.kinds.push(later);
            return;
        };
        if later.last_combination != known.last_combination {
            known.combinations += later.combinations;
            known.differ |= later.differ || later.worst.problem.cause != known.worst.problem.cause;
        }
        known.last_combination = later.last_combination;
        if later.worst.excess > known.worst.excess {
            known.worst = later.worst;
            known.worst_combination = later.worst_combination;
        }
    }

    /// The problems, the worst first. Each names its combination unless all the `visited` ones have it alike.
    pub fn located(mut self, combinations: &Combinations, visited: usize) -> Vec<Caveat> {
        self.kinds.sort_by(|a, b| b.worst.excess.total_cmp(&a.worst.excess));
        let mut told_for_key = HashMap::new();
        let mut located = Vec::new();
        for repeated in self.kinds {
            let mut caveat = repeated.worst;
            let problem = &mut caveat.problem;
            let told = told_for_key.entry((problem.place.key(), problem.hint.clone())).or_insert(0);
            *told += 1;
            if *told > MOST_FOR_ONE_KEY && !problem.is_error() {
                continue;
            }
            let points_at_bad_value =
                problem.is_error() && problem.place.used_at.is_some() && combinations.trial_axis.is_none();
            if (repeated.differ
                || repeated.combinations < visited
                || (problem.is_error() && combinations.trial_axis.is_some() && visited == 1))
                && !points_at_bad_value
            {
                let others = match repeated.combinations - 1 {
                    0 => String::new(),
                    others => format!(", and likewise for {}", counted(others, "other combination")),
                };
                problem.cause += &format!(" (for {}{others})", combinations.describe(repeated.worst_combination));
            }
            let law = combinations.laws.iter().find(|(span, _)| *span == problem.place.span);
            if let Some((_, law)) = law.filter(|_| problem.is_error()) {
                problem.hint +=
                    &format!("; it was drawn from `{}`, which must give only possible values", printable(law));
            }
            located.push(caveat);
        }
        located
    }
}
