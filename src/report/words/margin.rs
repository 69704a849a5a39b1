//! A margin to a limit.

use crate::data::notation::decibels;
use crate::evaluate::LARGEST_MARGIN_DB;

/// Such as "+3.2 dB". The digits of a huge margin would be only rounding.
pub fn margin_in_words(margin_db: f64) -> String {
    if margin_db > LARGEST_MARGIN_DB { format!("over {LARGEST_MARGIN_DB} dB") } else { decibels(margin_db) }
}
