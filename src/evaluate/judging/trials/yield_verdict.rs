//! Holds the share of the trials that keep a limit to the limit's `yield`.

use std::collections::{BTreeMap, BTreeSet};

use crate::data::notation::{count, short};
use crate::evaluate::judging::limits::verdict::{Verdict, Yield};
use crate::evaluate::planning::OutputPlan;
use crate::grid::evenly_spaced;
use crate::numerics::yields::{excused_trials, wilson_interval};
use crate::scenario::model::Limit;
use crate::scenario::{Caveat, TextPlace};

/// Every trial is searched if the output takes no more than so many seconds of one core.
const SECONDS_TO_SEARCH_ALL: f64 = 1.0;

/// Otherwise so many trials are, from the one that decides the verdict on.
const EXAMINED_TRIALS: usize = 8;

/// A trial whose rows all miss its resonance seems far from the limit, so some of the farther ones are examined too.
const EXAMINED_FARTHER_TRIALS: usize = 24;

/// The verdict on all rows of each trial, by its index.
#[derive(Default)]
pub struct TrialVerdicts(BTreeMap<usize, Verdict>);

pub struct ExaminedTrials {
    /// With the margin of the worst trial that the yield does not excuse.
    pub verdict: Verdict,
    /// The indices of the kept trials that are searched for what they may hide; none if the limit is exceeded.
    pub to_search: BTreeSet<usize>,
    /// How many trials the verdict rests on, which are those that the yield does not excuse.
    pub relied_on: usize,
    /// Each trial's margin in dB; infinite where no bound applies.
    pub margins_db: Vec<f64>,
    pub caveat: Option<Caveat>,
}

impl TrialVerdicts {
    pub fn add(&mut self, trial: usize, later: Verdict) {
        let joined = match self.0.remove(&trial) {
            Some(earlier) => earlier.join(later),
            None => later,
        };
        self.0.insert(trial, joined);
    }

    pub fn append(&mut self, later: Self) {
        later.0.into_iter().for_each(|(trial, verdict)| self.add(trial, verdict));
    }

    /// `None` if no trial was judged.
    pub fn examine(self, output: &OutputPlan, limit: &Limit) -> Option<ExaminedTrials> {
        let trials = output.combinations.trials();
        let mut margins_db = vec![f64::INFINITY; trials];
        self.0.iter().for_each(|(&trial, verdict)| margins_db[trial] = verdict.margin.decibels);
        let mut worst_first: Vec<(usize, Verdict)> = self.0.into_iter().collect();
        worst_first.sort_by(|a, b| a.1.margin.decibels.total_cmp(&b.1.margin.decibels));

        let required = limit.r#yield.map_or(1.0, |share| share.0);
        let deciding = excused_trials(required, trials).min(worst_first.len().checked_sub(1)?);
        let kept = trials - worst_first.iter().filter(|(_, verdict)| verdict.is_exceeded()).count();
        let outcome = Yield { kept, trials, required, interval: wilson_interval(kept, trials) };
        let verdict = Verdict {
            rows_judged: worst_first.iter().map(|(_, verdict)| verdict.rows_judged).sum(),
            rows_beyond: worst_first.iter().map(|(_, verdict)| verdict.rows_beyond).sum(),
            r#yield: (trials > 1).then_some(outcome),
            ..worst_first[deciding].1.clone()
        };
        if verdict.is_exceeded() {
            return Some(ExaminedTrials {
                verdict,
                to_search: BTreeSet::new(),
                relied_on: 0,
                margins_db,
                caveat: None,
            });
        }
        let to_search = trials_to_search(&worst_first[deciding..], output.seconds());
        let caveat = limit.places.find("yield").filter(|_| trials > 1).and_then(|place| within_chance(outcome, place));
        Some(ExaminedTrials { verdict, to_search, relied_on: worst_first.len() - deciding, margins_db, caveat })
    }
}

/// The share of an output's trials that are searched if all keep the limit; 1 without trials.
pub fn searched_share_of_trials(output: &OutputPlan) -> f64 {
    if output.seconds() <= SECONDS_TO_SEARCH_ALL {
        return 1.0;
    }
    ((EXAMINED_TRIALS + EXAMINED_FARTHER_TRIALS) as f64 / output.combinations.trials() as f64).min(1.0)
}

/// All of a quick study. Otherwise those nearest to the limit, and others that are evenly spaced by their margins' ranks.
fn trials_to_search(worst_first: &[(usize, Verdict)], seconds: f64) -> BTreeSet<usize> {
    let nearest_count = if seconds <= SECONDS_TO_SEARCH_ALL { usize::MAX } else { EXAMINED_TRIALS };
    let (nearest, farther) = worst_first.split_at(nearest_count.min(worst_first.len()));
    let mut trials: BTreeSet<usize> = nearest.iter().map(|&(trial, _)| trial).collect();
    for rank in evenly_spaced(farther.len(), EXAMINED_FARTHER_TRIALS) {
        trials.insert(farther[rank].0);
    }
    trials
}

/// Where even a flawless run could not show the yield, that has been said before the work.
fn within_chance(outcome: Yield, place: TextPlace) -> Option<Caveat> {
    let could_show = wilson_interval(outcome.trials, outcome.trials)[0] >= outcome.required;
    (could_show && outcome.interval[0] < outcome.required).then(|| {
        let cause = format!(
            "the yield of {} % is met by these {} trials, but that of all units may be as low as {} % (95 % confidence)",
            short(100.0 * outcome.required, 6),
            count(outcome.trials as u64),
            short(100.0 * outcome.interval[0], 4)
        );
        Caveat::new(place, cause, "take more trials, or leave more margin", 0.0)
    })
}
