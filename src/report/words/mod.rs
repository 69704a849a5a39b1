//! The sentences of a report, made from the data of a run.

mod answers;
mod bands;
mod findings;
mod injection;
mod margin;
mod other_curves;
mod sites;
mod subjects;
pub mod trials;

pub use answers::{FindingRank, exceeded_bands, marked_sentence, rank};
pub use bands::{MOST_BANDS_TOLD, in_bands};
pub use findings::{finding_numbers, finding_sentence};
pub use margin::margin_in_words;
pub use other_curves::further_sentences;
pub use subjects::{scenario_title, subject, title, with_alternatives};
