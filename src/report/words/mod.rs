//! The sentences of a report, made from the data of a run, and the phrases that several of them share.

mod answers;
mod findings;
mod subjects;
mod test_methods;
pub mod trials;

use crate::cable::Band;
use crate::data::notation::{counted, decibels, rough_hertz};
use crate::data::text::listed;
use crate::evaluate::LARGEST_MARGIN_DB;

pub use answers::{FindingRank, exceeded_bands, further_sentences, marked_sentence, rank};
pub use findings::{finding_numbers, finding_sentence};
pub use subjects::{scenario_title, subject, title, with_alternatives};

/// A sentence in the terminal names so many.
pub const MOST_BANDS_TOLD: usize = 4;

/// Such as "from 1 MHz to 4 MHz and at 90 MHz". The bands after the first `most_told` are only counted.
pub fn in_bands(bands: &[Band], most_told: usize) -> String {
    let in_words = |band: &Band| match [band.lowest, band.highest].map(rough_hertz) {
        [lowest, highest] if lowest == highest => format!("at {lowest}"),
        [lowest, highest] => format!("from {lowest} to {highest}"),
    };
    // One further band is as quickly told as counted.
    let told = if bands.len() <= most_told + 1 { bands.len() } else { most_told };
    let mut parts: Vec<String> = bands[..told].iter().map(in_words).collect();
    if let [further @ .., last] = &bands[told..] {
        parts.push(format!("in {} up to {}", counted(further.len() + 1, "further band"), rough_hertz(last.highest)));
    }
    listed(&parts, "and")
}

/// Such as "+3.2 dB". The digits of a huge margin would be only rounding.
pub fn margin_in_words(margin_db: f64) -> String {
    if margin_db > LARGEST_MARGIN_DB { format!("over {LARGEST_MARGIN_DB} dB") } else { decibels(margin_db) }
}
