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
    let band = in_bands(&[sensible.band]);
    let mut text = if show(sensible.lowest) == show(sensible.highest) {
        format!("{} of {environment} stands for {reference} {band}.", show(sensible.highest))
    } else {
        format!(
            "{} to {} of {environment} stand for {reference} {band}: {} in the median, and most at {}.",
            show(sensible.lowest),
            show(sensible.highest),
            show(sensible.median),
            frequency(sensible.highest_at)
        )
    };
    if !levels.out_of_reach.is_empty() {
        text += &format!(" No sensible {kind} does {}, where {beyond}.", in_bands(&levels.out_of_reach));
    }
    text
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
    let mut parts: Vec<String> = bands.iter().take(MOST_BANDS_TOLD).map(in_words).collect();
    if bands.len() > MOST_BANDS_TOLD {
        parts.push(format!("in {}", counted(bands.len() - MOST_BANDS_TOLD, "further band")));
    }
    match parts.split_last() {
        Some((last, others)) if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => parts.concat(),
    }
}
