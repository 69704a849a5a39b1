//! The sentences on clamps and on equivalent levels.

use super::bands::{MOST_BANDS_TOLD, in_bands};
use crate::cable::Band;
use crate::data::notation::{engineering, rough_hertz};
use crate::data::quoted;
use crate::data::text::capitalised;
use crate::data::unit::Dimension;
use crate::evaluate::EquivalentLevels;

pub fn at_boost(clamp: &str, bands: &[Band]) -> String {
    format!(
        "The closed loop of {} stops at its `boost`, short of its current, {}.",
        quoted(clamp),
        in_bands(bands, MOST_BANDS_TOLD)
    )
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
    let band = capitalised(&in_bands(&[sensible.band], MOST_BANDS_TOLD));
    let mut text = if show(sensible.lowest) == show(sensible.highest) {
        format!("{band}, {} of {environment} stands for {reference}.", show(sensible.highest))
    } else {
        format!(
            "{band}, {} to {} of {environment} stand for {reference}. The median is {}, and the most is needed at {}.",
            show(sensible.lowest),
            show(sensible.highest),
            show(sensible.median),
            rough_hertz(sensible.highest_at)
        )
    };
    if !levels.out_of_reach.is_empty() {
        text += &format!(
            " No sensible {kind} stands for it {}: {beyond}.",
            in_bands(&levels.out_of_reach, MOST_BANDS_TOLD)
        );
    }
    text
}
