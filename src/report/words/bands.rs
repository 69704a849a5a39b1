//! Bands of frequency in words.

use crate::cable::Band;
use crate::data::notation::{counted, rough_hertz};
use crate::data::text::listed;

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
