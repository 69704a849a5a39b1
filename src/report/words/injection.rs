//! The sentences on clamps and on equivalent levels.

use crate::cable::Band;
use crate::data::notation::{counted, engineering};
use crate::data::quoted;
use crate::data::unit::Dimension;
use crate::evaluate::EquivalentLevels;

const MOST_BANDS_TOLD: usize = 4;

pub fn at_boost(clamp: &str, bands: &[Band]) -> String {
    format!("The closed loop of {} stops at its `boost`, short of its current, {}.", quoted(clamp), in_bands(bands))
}

pub fn equivalence(levels: &EquivalentLevels) -> String {
    let [environment, reference] = [&levels.environment, &levels.reference].map(|name| quoted(name));
    let show = |level: f64| engineering(level, levels.dimension.symbol(), 3);
    let kind = match levels.dimension {
        Dimension::Current => "current",
        Dimension::Voltage => "voltage",
        _ => "field",
    };
    let beyond = format!("it would take more than {}", show(levels.highest_sensible));
    let Some(sensible) = levels.sensible else {
        return format!("No sensible {kind} of {environment} stands for {reference}: {beyond} at every frequency.");
    };
    let band = capitalised(&in_bands(&[sensible.band]));
    let mut text = if show(sensible.lowest) == show(sensible.highest) {
        format!("{band}, {} of {environment} stands for {reference}.", show(sensible.highest))
    } else {
        format!(
            "{band}, {} to {} of {environment} stand for {reference}. The median is {}, and the most is needed at {}.",
            show(sensible.lowest),
            show(sensible.highest),
            show(sensible.median),
            frequency(sensible.highest_at)
        )
    };
    if !levels.out_of_reach.is_empty() {
        text += &format!(" No sensible {kind} stands for it {}: {beyond}.", in_bands(&levels.out_of_reach));
    }
    text
}

fn capitalised(words: &str) -> String {
    let mut letters = words.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

fn frequency(frequency: f64) -> String {
    engineering(frequency, "Hz", 3)
}

/// Such as "from 1 MHz to 4 MHz and at 90 MHz".
fn in_bands(bands: &[Band]) -> String {
    let in_words = |band: &Band| match [band.lowest, band.highest].map(frequency) {
        [lowest, highest] if lowest == highest => format!("at {lowest}"),
        [lowest, highest] => format!("from {lowest} to {highest}"),
    };
    // One further band is as quickly told as counted.
    let told = if bands.len() <= MOST_BANDS_TOLD + 1 { bands.len() } else { MOST_BANDS_TOLD };
    let mut parts: Vec<String> = bands[..told].iter().map(in_words).collect();
    if let [further @ .., last] = &bands[told..] {
        parts.push(format!("in {} up to {}", counted(further.len() + 1, "further band"), frequency(last.highest)));
    }
    match parts.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => parts.concat(),
    }
}
