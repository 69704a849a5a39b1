//! Sorts the sentences of an output's findings by where the page shows them.

use crate::evaluate::{Finding, LocatedFinding, OutputResult};
use crate::report::manifest::MOST_SHOWN_FINDINGS;
use crate::report::words::{self, FindingRank};

#[derive(Default)]
pub struct ShownFindings {
    pub answers: Vec<String>,
    pub details: Vec<String>,
    pub solver_notes: Vec<String>,
    /// The ranking of the wires, for the top of the page. The output's own section has it as a table.
    pub ranking: Option<String>,
    /// How many more there are than a page shows.
    pub left_out: usize,
}

impl ShownFindings {
    pub fn of(output: &OutputResult, has_bars_of_causes: bool) -> Self {
        let mut shown = Self::default();
        let mut to_show =
            output.findings.iter().filter(|located| words::rank(&located.finding) != FindingRank::Unshown);
        for located in to_show.by_ref().take(MOST_SHOWN_FINDINGS) {
            let text = text_on_page(located, output);
            match (&located.finding, words::rank(&located.finding)) {
                (Finding::WireRanking(_), _) => shown.ranking = Some(text),
                (Finding::SpreadCauses { .. }, _) if has_bars_of_causes => {}
                (Finding::ChamberAgainstHall(_), FindingRank::Answer) => shown.answers.insert(0, text),
                (_, FindingRank::Answer) => shown.answers.push(text),
                (_, FindingRank::Detail) => shown.details.push(text),
                (_, FindingRank::SolverNote) => shown.solver_notes.push(text),
                (_, FindingRank::Unshown) => {}
            }
        }
        shown.left_out = to_show.count();
        shown
    }
}

/// Such as "For length = 1 m: The probes give a median E₀ of 20 V/m."
fn text_on_page(located: &LocatedFinding, output: &OutputResult) -> String {
    let sentence = words::finding_sentence(&located.finding, output);
    match &located.combination {
        Some(combination) => format!("For {combination}: {sentence}"),
        None => sentence,
    }
}
