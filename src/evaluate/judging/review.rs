//! Goes through a finished table one combination at a time, and says of each what a run of it alone would say.

use std::collections::BTreeSet;
use std::sync::atomic::AtomicBool;

use rayon::prelude::*;

use super::gathering::{located_findings, networks, stacked_cdfs};
use super::nec_deck::nec_deck;
use super::results::{LocatedFinding, NetworkResult};
use super::solver_error::{LEAST_ESTIMATE_DB, SolverError};
use super::trials::{ExaminedTrials, TrialVerdicts};
use super::verdict::{Doubts, Verdict, judge_rows};
use super::verdict_caveats::KeptLimit;
use crate::cable::Band;
use crate::evaluate::control::{RunError, check_stop};
use crate::evaluate::outputs::{Conclusion, Finding, bands_where};
use crate::evaluate::planning::{Combination, Judge, OutputPlan};
use crate::evaluate::table::{Role, Scale, Table};
use crate::grid::SweptProblems;
use crate::scenario::Caveat;

pub struct Review {
    pub verdict: Option<Verdict>,
    pub doubts: Doubts,
    pub bands_beyond_limit: Vec<Band>,
    /// Each trial's margin, where there are trials and a limit.
    pub trial_margins_db: Option<Vec<f64>>,
    pub caveats: Vec<Caveat>,
    pub findings: Vec<LocatedFinding>,
    pub readings_cdf: Option<Table>,
    pub nec_deck: Option<String>,
    pub networks: Vec<NetworkResult>,
}

/// What some consecutive combinations have given.
#[derive(Default)]
struct PartialReview {
    verdict: Option<Verdict>,
    /// The indices of the frequencies at which some row is beyond its limit.
    frequencies_beyond: BTreeSet<usize>,
    by_trial: TrialVerdicts,
    doubts: Doubts,
    /// The indices of the trials that exceed the limit between their rows.
    trials_beyond: BTreeSet<usize>,
    caveats: SweptProblems,
    solver_error: Option<SolverError>,
    first_in_full_wave: Option<usize>,
    first_judged: Option<usize>,
    /// By the numbers of the combinations that have one.
    conclusions: Vec<(usize, Conclusion)>,
}

impl Review {
    pub fn of(output: &OutputPlan, table: &Table, stop: &AtomicBool) -> Result<Self, RunError> {
        let combinations = &output.combinations;
        let reviewer = Reviewer { output, table, frequencies: &output.frequencies(usize::MAX), stop };
        let reviewed = if output.needs_review { combinations.count() } else { 0 };
        let has_trials = combinations.trial_axis.is_some();
        let depth = if has_trials { Depth::VerdictOnly } else { Depth::WithCaveats { searched_share: 1.0 } };
        let mut all = reviewer.review_all((0..reviewed).collect(), depth)?;
        // A sweep over whole outputs may give only some combinations a limit. Those all have the same `yield`.
        let first_judged = all.first_judged.map(|number| output.combination(number)).transpose()?;
        let limit = first_judged.as_ref().and_then(|combination| combination.keys.common().limit.as_ref());
        let examined = limit.and_then(|limit| all.by_trial.examine(output, limit));
        let mut caveats = all.caveats.located(combinations, reviewed);
        let mut trial_margins_db = None;
        let mut findings = located_findings(&all.conclusions, combinations);
        if let Some(ExaminedTrials { verdict, to_search, relied_on, margins_db, caveat }) = examined {
            let numbers: Vec<usize> =
                (0..reviewed).filter(|number| to_search.contains(&(number % combinations.trials()))).collect();
            let depth = Depth::WithCaveats { searched_share: to_search.len() as f64 / combinations.trials() as f64 };
            let searched = reviewer.review_all(numbers, depth)?;
            caveats.extend(searched.caveats.located(combinations, reviewed));
            all.doubts = searched.doubts;
            // Trials that keep the limit beyond those which the yield needs may stand in for some that do not.
            let spare = verdict.r#yield.map_or(0, |outcome| outcome.kept.saturating_sub(relied_on));
            all.doubts.hidden_excess.take_if(|_| searched.trials_beyond.len() <= spare);
            caveats.extend(caveat);
            if to_search.len() < relied_on && output.band.is_some() {
                findings.push(Finding::SearchedTrials { searched: to_search.len(), relied_on }.into());
            }
            all.verdict = Some(verdict);
            trial_margins_db = Some(margins_db);
        }

        findings.extend(output.combination(0)?.job.sum_up(table)?.map(LocatedFinding::from));
        findings.extend(all.solver_error.map(|error| LocatedFinding::from(error.finding(combinations))));
        let in_full_wave = all.first_in_full_wave.map(|number| output.combination(number)).transpose()?;
        let mut bands_beyond_limit = Vec::new();
        if all.verdict.as_ref().is_some_and(Verdict::is_exceeded) {
            all.doubts = Doubts::default();
            let is_beyond = (0..).map(|index| all.frequencies_beyond.contains(&index));
            bands_beyond_limit = bands_where(reviewer.frequencies.iter().copied().zip(is_beyond).collect());
        }
        Ok(Self {
            verdict: all.verdict,
            doubts: all.doubts,
            bands_beyond_limit,
            trial_margins_db,
            caveats,
            findings,
            readings_cdf: stacked_cdfs(&all.conclusions, &combinations.grid)?,
            nec_deck: in_full_wave.and_then(|combination| nec_deck(output, &combination)),
            networks: networks(all.conclusions, combinations),
        })
    }
}

impl PartialReview {
    fn followed_by(mut self, later: Self) -> Self {
        self.verdict = self.verdict.into_iter().chain(later.verdict).reduce(Verdict::join);
        self.solver_error = self.solver_error.into_iter().chain(later.solver_error).reduce(SolverError::worse);
        self.first_in_full_wave = self.first_in_full_wave.or(later.first_in_full_wave);
        self.first_judged = self.first_judged.or(later.first_judged);
        self.frequencies_beyond.extend(later.frequencies_beyond);
        self.by_trial.append(later.by_trial);
        self.doubts = self.doubts.join(later.doubts);
        self.trials_beyond.extend(later.trials_beyond);
        self.caveats.append(later.caveats);
        self.conclusions.extend(later.conclusions);
        self
    }
}

struct Reviewer<'a> {
    output: &'a OutputPlan,
    table: &'a Table,
    frequencies: &'a [f64],
    stop: &'a AtomicBool,
}

#[derive(Clone, Copy)]
enum Depth {
    VerdictOnly,
    /// A kept limit is also searched for what it may hide, in this share of the trials.
    WithCaveats {
        searched_share: f64,
    },
}

impl Reviewer<'_> {
    fn review_all(&self, numbers: Vec<usize>, depth: Depth) -> Result<PartialReview, RunError> {
        let each = numbers.into_par_iter().map(|number| self.review(&self.output.combination(number)?, depth));
        each.try_reduce(PartialReview::default, |earlier, later| Ok(earlier.followed_by(later)))
    }

    fn review(&self, combination: &Combination, depth: Depth) -> Result<PartialReview, RunError> {
        let Self { output, table, frequencies, stop } = *self;
        check_stop(stop)?;
        let mut review = PartialReview::default();
        let job = &combination.job;
        if job.layout().concludes_each_combination {
            review
                .conclusions
                .push((combination.number, job.conclude_combination(&output.table_of(combination, table)?)?));
        }
        if let Some((observer, band)) = job.observer().zip(output.band)
            && observer.line.accuracy(band.highest).has_segments()
        {
            let levels = self.levels(combination)?;
            review.solver_error = SolverError::estimate(observer, frequencies, &levels, combination.number);
            review.first_in_full_wave = Some(combination.number);
        }
        let Some(judge) = Judge::of(output, combination) else { return Ok(review) };
        let Some(judged) = judge_rows(&judge, output, table, combination)? else { return Ok(review) };
        if let Depth::WithCaveats { searched_share } = depth
            && !judged.verdict.is_exceeded()
        {
            let solver_error_db = review.solver_error.map_or(LEAST_ESTIMATE_DB, |error| error.decibels);
            let kept = KeptLimit {
                output,
                table,
                combination,
                judge: &judge,
                judged: &judged,
                frequencies,
                solver_error_db,
                searched_share,
                stop,
            };
            let caveats;
            (review.doubts, caveats) = kept.doubts()?;
            if review.doubts.hidden_excess.is_some() {
                review.trials_beyond.insert(combination.number % output.combinations.trials());
            }
            for caveat in caveats {
                review.caveats.add(caveat, combination.number);
            }
        }
        review.first_judged = Some(combination.number);
        review.frequencies_beyond = judged.frequencies_beyond;
        match depth {
            Depth::VerdictOnly => {
                review.by_trial.add(combination.number % output.combinations.trials(), judged.verdict)
            }
            Depth::WithCaveats { .. } => review.verdict = Some(judged.verdict),
        }
        Ok(review)
    }

    /// At each frequency, the combination's largest value in its first column that has a level, in dB.
    fn levels(&self, combination: &Combination) -> Result<Vec<f64>, RunError> {
        let columns = self.output.columns_of(combination);
        let mut levels = vec![f64::NEG_INFINITY; self.frequencies.len()];
        let mut curves = self.table.columns_in(&Role::Curve);
        let Some(column) = curves.find(|&column| columns[column].scale != Scale::Linear) else { return Ok(levels) };
        let scale = columns[column].scale;
        self.table.scan_rows(self.output.rows_of(combination), |_, indices, values| {
            let level = &mut levels[indices[self.output.parameter_axes()]];
            *level = level.max(scale.decibels_of_sizes(values[column], 1.0));
        })?;
        Ok(levels)
    }
}
