//! The manifest's entries in words, for the page, the terminal and the summaries.

use super::format::{BoundKind, PeakEntry, RowPlace, VerdictEntry, YieldEntry};
use crate::cable::Band;
use crate::data::notation::{readable, round_to, short};
use crate::numerics::yields::excused_trials;
use crate::report::words::{MOST_BANDS_TOLD, in_bands, margin_in_words};

/// No more of a table's findings are shown, since a sweep may give thousands.
pub const MOST_SHOWN_FINDINGS: usize = 100;

/// How a verdict is to be taken, from the best to the worst.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standing {
    Kept,
    /// The output has a warning.
    Doubted,
    /// The solver has failed in some row.
    Undecided,
    ExceededBetweenRows,
    Exceeded,
}

impl Standing {
    /// The name of its colour on a page.
    pub fn class(self) -> &'static str {
        match self {
            Self::Kept => "good",
            Self::Doubted | Self::Undecided => "doubtful",
            Self::ExceededBetweenRows | Self::Exceeded => "bad",
        }
    }

    /// What follows the word "limit".
    pub fn words(self) -> &'static str {
        match self {
            Self::Kept | Self::Doubted => "kept",
            Self::Undecided => "undecided",
            Self::ExceededBetweenRows => "exceeded between the rows",
            Self::Exceeded => "exceeded",
        }
    }
}

impl VerdictEntry {
    pub fn standing(&self) -> Standing {
        if self.exceeded {
            Standing::Exceeded
        } else if self.between_rows.is_some() {
            Standing::ExceededBetweenRows
        } else if self.undecided {
            Standing::Undecided
        } else if self.is_doubted() {
            Standing::Doubted
        } else {
            Standing::Kept
        }
    }

    /// An excess between the rows, the yield, and then the deciding row, as far as there are any.
    pub fn detail(&self) -> String {
        let mut parts = Vec::from_iter(self.hidden_excess());
        parts.extend(self.yield_phrase());
        if self.between_rows.is_some() || self.margin_basis().is_some() {
            parts.push(self.margin_of_rows());
        }
        parts.push(self.deciding_row());
        parts.join("; ")
    }

    /// Such as "max = 6.3 V against a limit of 2 V at 295 MHz"; `None` unless the limit is exceeded between the rows.
    pub fn hidden_excess(&self) -> Option<String> {
        let excess = self.between_rows.as_ref()?;
        let [value, limit] = [excess.value, excess.limit].map(|number| readable(number.0, &self.unit));
        Some(format!("{} = {value} against a limit of {limit} at {}", self.of, excess.at))
    }

    /// Such as "margin +5.2 dB counted from the 24 V at rest".
    pub fn margin_of_rows(&self) -> String {
        let which = if self.between_rows.is_some() { "in the rows, " } else { "" };
        let basis = self.margin_basis().map_or_else(String::new, |basis| format!(" {basis}"));
        format!("{which}margin {}{basis}", self.margin())
    }

    /// What a reader must know to understand the margin; `None` if it is the plain ratio in the worst row of all.
    pub fn margin_basis(&self) -> Option<String> {
        let rest =
            self.rest.map(|rest| format!("counted from the {} at rest", readable(round_to(rest.0, 3), &self.unit)));
        let positions = self.listed_positions.then(|| "at the listed positions only".to_owned());
        let mean = self.averaged.then(|| "for the mean over the pulses' period".to_owned());
        let parts: Vec<String> = [rest, mean, positions, self.excused_trials()].into_iter().flatten().collect();
        (!parts.is_empty()).then(|| parts.join(", "))
    }

    /// Such as "without the 2 worst trials, which the yield excuses"; `None` if the margin is the worst of all.
    pub fn excused_trials(&self) -> Option<String> {
        let outcome = self.trial_yield.as_ref()?;
        match excused_trials(outcome.required.0, outcome.trials) {
            0 => None,
            1 => Some("without the worst trial, which the yield excuses".into()),
            excused => Some(format!("without the {excused} worst trials, which the yield excuses")),
        }
    }

    /// Such as "max = 2.3 V against the upper limit of 2 V at 291 MHz".
    pub fn deciding_row(&self) -> String {
        let side = match self.side {
            BoundKind::Upper => "upper",
            BoundKind::Lower => "lower",
        };
        let limit = readable(self.limit.0, &self.unit);
        let detail = format!("{} against the {side} limit of {limit}{}", self.judged_value(), self.place.phrase());
        let bands: Vec<Band> = self.bands.iter().map(|[low, high]| Band { lowest: low.0, highest: high.0 }).collect();
        let beyond = (!bands.is_empty()).then(|| format!("beyond it {}", in_bands(&bands, MOST_BANDS_TOLD)));
        let parts: Vec<String> = [detail].into_iter().chain(beyond).chain(self.risk()).collect();
        parts.join("; ")
    }

    /// Such as "yield 97.3 % of 1000 trials (96.1 to 98.1 % with 95 % confidence), 99 % required".
    pub fn yield_phrase(&self) -> Option<String> {
        let outcome = self.trial_yield.as_ref()?;
        Some(format!(
            "yield {} of {} trials ({} with 95 % confidence), {} required",
            outcome.share(),
            outcome.trials,
            outcome.interval(),
            outcome.required_share()
        ))
    }

    /// Such as "max = 2.3 V".
    pub fn judged_value(&self) -> String {
        format!("{} = {}", self.of, readable(self.value.0, &self.unit))
    }

    /// Such as "≤ 2 V".
    pub fn requirement(&self) -> String {
        let sign = match self.side {
            BoundKind::Upper => "≤",
            BoundKind::Lower => "≥",
        };
        format!("{sign} {}", readable(self.limit.0, &self.unit))
    }

    /// Such as "one real test exceeds it with a probability of 25 %". A small probability hangs on the last decibel,
    /// so it is told with what the model's error can make of it, and not at all of a doubted verdict.
    pub fn risk(&self) -> Option<String> {
        let percent = 100.0 * self.exceedance_probability?.0;
        let at_most = self.exceedance_probability_at_most.map_or(percent, |probability| 100.0 * probability.0);
        let probability = match percent {
            ..1.0 if self.is_doubted() => return None,
            ..1.0 if at_most < 0.001 => "less than 0.001".into(),
            ..1.0 => format!("at most {}", short(at_most, 2)),
            99.5.. => "more than 99".into(),
            _ => short(percent, 2),
        };
        Some(format!("one real test exceeds it with a probability of {probability} %"))
    }

    /// That of the rows, such as "+3.0 dB".
    pub fn margin(&self) -> String {
        margin_in_words(self.margin_db.0)
    }

    /// In the rows or between them.
    pub fn least_margin_db(&self) -> f64 {
        self.between_rows.as_ref().map_or(self.margin_db, |excess| excess.margin_db).0
    }

    /// In the rows or between them, such as "−10.2 dB".
    pub fn least_margin(&self) -> String {
        margin_in_words(self.least_margin_db())
    }
}

impl YieldEntry {
    /// Such as "97.3 %".
    pub fn share(&self) -> String {
        format!("{} %", self.percent(self.kept as f64 / self.trials as f64))
    }

    /// Such as "96.1 to 98.1 %".
    pub fn interval(&self) -> String {
        format!("{} to {} %", self.percent(self.lowest.0), self.percent(self.highest.0))
    }

    pub fn required_share(&self) -> String {
        format!("{} %", short(100.0 * self.required.0, 8))
    }

    fn percent(&self, share: f64) -> String {
        // So many digits tell one failure from none.
        let digits = self.trials.max(1).ilog10() as usize + 1;
        short(100.0 * share, digits.max(3))
    }
}

impl PeakEntry {
    /// Such as "2.31 V (max) at 291 MHz".
    pub fn phrase(&self) -> String {
        let value = readable(self.value.0, &self.unit);
        let place = self.place.phrase();
        // The name "value" would tell the reader nothing.
        if self.of == "value" { format!("{value}{place}") } else { format!("{value} ({}){place}", self.of) }
    }
}

impl RowPlace {
    /// Such as " at 291 MHz", or nothing for a table without axes.
    fn phrase(&self) -> String {
        if self.at.is_empty() { String::new() } else { format!(" at {}", self.at) }
    }
}
