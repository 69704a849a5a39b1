//! Finds the combinations of outputs that have the very same line and frequencies, so that one solution serves them all.

use std::collections::HashMap;

use rayon::prelude::*;

use super::output_plan::{Combination, OutputPlan};
use crate::scenario::model::NamedLine;
use crate::scenario::{Problem, SectionName};

/// A line that is solved in fewer nanoseconds than this is quicker solved again than shared.
const LEAST_SOLVE: f64 = 5000.0;
/// Of one output. Each combination is read once more to find its line, and keeps its rows in memory until all are done.
const MOST_COMBINATIONS: usize = 100_000;
/// So many combinations are held at once.
const MOST_IN_GROUP: usize = 64;

/// One combination of one output.
#[derive(Clone, Copy)]
pub struct Member<'a> {
    pub output: &'a OutputPlan,
    pub number: usize,
}

/// Members with the same line and the same frequencies. It is never empty.
pub struct LineGroup<'a>(pub Vec<Member<'a>>);

/// Equal for two members only if their lines are.
#[derive(PartialEq, Eq, Hash)]
struct LineIdentity {
    /// Among the scenario's lines.
    index: usize,
    /// For each parameter that the line depends on, the index of its value.
    values: Vec<(usize, usize)>,
}

impl OutputPlan {
    /// Random waves are shared among many frequencies instead, which gains more. A nonlinear load or a port makes a cable
    /// of its own, and a size in wavelengths one for each frequency.
    pub fn can_share_solutions(&self) -> bool {
        let has_one_cable = |combination: Combination| {
            combination.job.observer().is_some_and(|observer| !observer.line.has_sizes_in_wavelengths())
        };
        self.cost.per_frequency >= LEAST_SOLVE
            && self.cost.samples_per_cell == 0
            && self.combinations.count() <= MOST_COMBINATIONS
            && self.combination(0).is_ok_and(has_one_cable)
    }
}

impl Member<'_> {
    fn line(self) -> Option<LineIdentity> {
        let point = self.output.combinations.point(self.number);
        let mut of_output = self.output.scenario.reader(&point);
        of_output.output(self.output.index)?;
        let &(_, index) = of_output.trace.definitions.iter().find(|(section, _)| *section == SectionName::Lines)?;
        let mut of_line = self.output.scenario.reader(&point);
        NamedLine::at_index(index, &mut of_line)?;
        let values = of_line.trace.parameters.iter().map(|&parameter| (parameter, point[parameter])).collect();
        Some(LineIdentity { index, values })
    }
}

impl<'a> LineGroup<'a> {
    /// Those of all combinations of the `outputs` that can share their solutions.
    pub fn of_whole(outputs: impl Iterator<Item = &'a OutputPlan>) -> Vec<Self> {
        let members =
            |output: &'a OutputPlan| (0..output.combinations.count()).map(move |number| Member { output, number });
        Self::all_of(outputs.filter(|output| output.can_share_solutions()).flat_map(members).collect())
    }

    /// Each of the `members` is in one group, and they keep their order within it.
    pub fn all_of(members: Vec<Member<'a>>) -> Vec<Self> {
        let lines: Vec<Option<LineIdentity>> = members.par_iter().map(|member| member.line()).collect();
        let mut groups: Vec<Self> = Vec::new();
        let mut groups_of_line: HashMap<LineIdentity, Vec<usize>> = HashMap::new();
        for (member, line) in members.into_iter().zip(lines) {
            let mut alone = Vec::new();
            let known = line.map_or(&mut alone, |line| groups_of_line.entry(line).or_default());
            match known.iter().rev().find(|&&group| groups[group].has_room_for(member)) {
                Some(&group) => groups[group].0.push(member),
                None => {
                    known.push(groups.len());
                    groups.push(Self(vec![member]));
                }
            }
        }
        groups
    }

    /// Each member of the `groups` with its part of what its group has `given`. Each output's come in their order.
    pub fn by_member<T>(groups: &[Self], given: Vec<Vec<T>>) -> Vec<(Member<'a>, T)> {
        let members = groups.iter().flat_map(|group| group.0.iter().copied());
        let mut all: Vec<(Member, T)> = members.zip(given.into_iter().flatten()).collect();
        all.sort_unstable_by_key(|(member, _)| member.number);
        all
    }

    fn has_room_for(&self, member: Member) -> bool {
        self.0.len() < MOST_IN_GROUP && self.0[0].output.frequency_axis() == member.output.frequency_axis()
    }

    /// Those of its members, all on one line that is built once.
    pub fn combinations(&self) -> Result<Vec<Combination>, Vec<Problem>> {
        let mut combinations = vec![self.0[0].output.combination(self.0[0].number)?];
        for member in &self.0[1..] {
            combinations.push(member.output.combination_on(member.number, combinations[0].job.line())?);
        }
        Ok(combinations)
    }
}
