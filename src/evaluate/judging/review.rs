//! Goes through a finished table one combination at a time, and says of each what a run of it alone would say.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::atomic::AtomicBool;

use rayon::prelude::*;

use super::derived::gathering::{located_findings, networks, stacked_cdfs};
use super::limits::scrutiny::{KeptLimit, scrutinise};
use super::limits::solver_error::{LEAST_ESTIMATE_DB, SolverError, nec_deck};
use super::limits::verdict::{Doubts, JudgedRows, Verdict, judge_rows};
use super::results::{LocatedFinding, NetworkResult};
use super::trials::{ExaminedTrials, TrialVerdicts};
use crate::cable::Band;
use crate::evaluate::control::{RunError, check_stop};
use crate::evaluate::outputs::{Conclusion, Finding, bands_where};
use crate::evaluate::planning::{Combination, Judge, LineGroup, Member, OutputPlan};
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
    /// That of each of the `outputs`, with its table.
    pub fn of_all(outputs: &[OutputPlan], tables: &[Table], stop: &AtomicBool) -> Result<Vec<Self>, RunError> {
        let reviewer = |(output, table)| Reviewer::new(output, table, stop);
        let reviewers: Vec<Reviewer> = outputs.iter().zip(tables).map(reviewer).collect();
        // The verdicts of all trials say which of them are worth a search.
        let studies = in_order(reviewers.par_iter().map(Reviewer::study))?;
        let searches: Vec<Search> =
            reviewers.iter().zip(&studies).map(|(it, study)| it.search(study.as_ref())).collect();
        let searched = search_all(&reviewers, &searches)?;
        let parts = reviewers.par_iter().zip(studies).zip(searched);
        in_order(parts.map(|((reviewer, study), searched)| Self::of(reviewer, study, searched)))
    }

    fn of(reviewer: &Reviewer, study: Option<Study>, searched: PartialReview) -> Result<Self, RunError> {
        let Reviewer { output, table, .. } = *reviewer;
        let combinations = &output.combinations;
        let reviewed = reviewer.combinations().len();
        let (mut all, examined) = match study {
            Some(Study { all, examined }) => (all, examined.map(|examined| (examined, searched))),
            None => (searched, None),
        };
        let mut caveats = all.caveats.located(combinations, reviewed);
        let mut trial_margins_db = None;
        let mut findings = located_findings(&all.conclusions, combinations);
        if let Some((ExaminedTrials { verdict, to_search, relied_on, margins_db, caveat }, searched)) = examined {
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

/// The results in their order, or the first error among them, whichever thread was the fastest.
fn in_order<T: Send>(results: impl ParallelIterator<Item = Result<T, RunError>>) -> Result<Vec<T>, RunError> {
    results.collect::<Vec<_>>().into_iter().collect()
}

struct Reviewer<'a> {
    output: &'a OutputPlan,
    table: &'a Table,
    frequencies: Vec<f64>,
    stop: &'a AtomicBool,
}

/// An output with trials, as far as its rows tell.
struct Study {
    all: PartialReview,
    /// Given if it has a limit.
    examined: Option<ExaminedTrials>,
}

/// The combinations of an output whose kept limits are searched for what they may hide.
struct Search {
    numbers: Vec<usize>,
    /// Their share of the trials; 1 without trials.
    share: f64,
}

/// What the `searches` give, one for each of the `reviewers`. Combinations on one line are reviewed together.
fn search_all(reviewers: &[Reviewer], searches: &[Search]) -> Result<Vec<PartialReview>, RunError> {
    let (sharing, alone): (Vec<_>, Vec<_>) = reviewers
        .iter()
        .zip(searches)
        .partition(|(it, search)| !search.numbers.is_empty() && it.output.can_share_solutions());
    let mut members = Vec::new();
    for (reviewer, search) in sharing {
        members.extend(search.numbers.iter().map(|&number| Member { output: reviewer.output, number }));
    }
    let groups = LineGroup::all_of(members);
    let of_group = |group: &LineGroup| {
        let of_output = |member: &Member| (&reviewers[member.output.index], searches[member.output.index].share);
        review_together(&group.0.iter().map(of_output).collect::<Vec<_>>(), &group.combinations()?)
    };
    let of_output = |&(reviewer, search): &(&Reviewer, &Search)| {
        let review = |combination| Ok(review_together(&[(reviewer, search.share)], &[combination])?.remove(0));
        reviewer.review_each(&search.numbers, review)
    };
    let (of_groups, of_outputs) =
        rayon::join(|| in_order(groups.par_iter().map(of_group)), || in_order(alone.par_iter().map(of_output)));

    let mut all: Vec<PartialReview> = reviewers.iter().map(|_| PartialReview::default()).collect();
    for ((reviewer, _), review) in alone.iter().zip(of_outputs?) {
        all[reviewer.output.index] = review;
    }
    for (member, review) in LineGroup::by_member(&groups, of_groups?) {
        let earlier = &mut all[member.output.index];
        *earlier = std::mem::take(earlier).followed_by(review);
    }
    Ok(all)
}

/// The review of each of some `combinations` on one line. Each has its reviewer, and the share of its output's trials that
/// are searched.
fn review_together(
    reviewers: &[(&Reviewer, f64)],
    combinations: &[Combination],
) -> Result<Vec<PartialReview>, RunError> {
    let of_rows = reviewers.par_iter().zip(combinations).map(|((reviewer, _), it)| reviewer.review_rows(it));
    let (mut reviews, judged): (Vec<_>, Vec<_>) = in_order(of_rows)?.into_iter().unzip();
    let mut places = Vec::new();
    let mut kept = Vec::new();
    for (place, (judge, judged)) in judged.iter().enumerate().filter_map(|(place, it)| Some((place, it.as_ref()?))) {
        let (&Reviewer { output, table, ref frequencies, stop }, searched_share) = reviewers[place];
        let combination = &combinations[place];
        reviews[place].verdict = Some(judged.verdict.clone());
        if !judged.verdict.is_exceeded() {
            let solver_error_db = reviews[place].solver_error.map_or(LEAST_ESTIMATE_DB, |error| error.decibels);
            places.push(place);
            kept.push(KeptLimit {
                output,
                table,
                combination,
                judge,
                judged,
                frequencies,
                solver_error_db,
                searched_share,
                stop,
            });
        }
    }
    for ((place, limit), scrutiny) in places.into_iter().zip(&kept).zip(scrutinise(&kept, reviewers[0].0.stop)?) {
        let review = &mut reviews[place];
        let number = limit.combination.number;
        if scrutiny.doubts.hidden_excess.is_some() {
            review.trials_beyond.insert(number % limit.output.combinations.trials());
        }
        review.doubts = scrutiny.doubts;
        scrutiny.caveats.into_iter().for_each(|caveat| review.caveats.add(caveat, number));
    }
    Ok(reviews)
}

impl<'a> Reviewer<'a> {
    fn new(output: &'a OutputPlan, table: &'a Table, stop: &'a AtomicBool) -> Self {
        Self { output, table, frequencies: output.frequencies(usize::MAX), stop }
    }

    /// The numbers of those that need a review.
    fn combinations(&self) -> Range<usize> {
        0..if self.output.needs_review { self.output.combinations.count() } else { 0 }
    }

    /// `None` for an output without trials.
    fn study(&self) -> Result<Option<Study>, RunError> {
        let output = self.output;
        if output.combinations.trial_axis.is_none() {
            return Ok(None);
        }
        let mut all = self.review_each(&Vec::from_iter(self.combinations()), |combination| {
            let (mut review, judged) = self.review_rows(&combination)?;
            if let Some((_, judged)) = judged {
                review.by_trial.add(combination.number % output.combinations.trials(), judged.verdict);
            }
            Ok(review)
        })?;
        // A sweep over whole outputs may give only some combinations a limit. Those all have the same `yield`.
        let first_judged = all.first_judged.map(|number| output.combination(number)).transpose()?;
        let limit = first_judged.as_ref().and_then(|combination| combination.keys.common().limit.as_ref());
        let examined = limit.and_then(|limit| std::mem::take(&mut all.by_trial).examine(output, limit));
        Ok(Some(Study { all, examined }))
    }

    fn search(&self, study: Option<&Study>) -> Search {
        let trials = self.output.combinations.trials();
        match study.map(|study| &study.examined) {
            None => Search { numbers: self.combinations().collect(), share: 1.0 },
            Some(None) => Search { numbers: Vec::new(), share: 0.0 },
            Some(Some(ExaminedTrials { to_search, .. })) => Search {
                numbers: self.combinations().filter(|number| to_search.contains(&(number % trials))).collect(),
                share: to_search.len() as f64 / trials as f64,
            },
        }
    }

    /// The reviews of the combinations with these rising `numbers`, joined.
    fn review_each(
        &self,
        numbers: &[usize],
        review: impl Fn(Combination) -> Result<PartialReview, RunError> + Sync,
    ) -> Result<PartialReview, RunError> {
        let each = numbers.par_iter().map(|&number| review(self.output.combination(number)?));
        each.try_reduce(PartialReview::default, |earlier, later| Ok(earlier.followed_by(later)))
    }

    /// All but the verdict and its doubts, and how the rows stand to the limit if there is one.
    fn review_rows<'c>(
        &self,
        combination: &'c Combination,
    ) -> Result<(PartialReview, Option<(Judge<'c>, JudgedRows)>), RunError>
    where
        'a: 'c,
    {
        let Self { output, table, stop, ref frequencies } = *self;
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
        let Some(judge) = Judge::of(output, combination) else { return Ok((review, None)) };
        let Some(mut judged) = judge_rows(&judge, output, table, combination)? else { return Ok((review, None)) };
        review.first_judged = Some(combination.number);
        review.frequencies_beyond = std::mem::take(&mut judged.frequencies_beyond);
        Ok((review, Some((judge, judged))))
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
