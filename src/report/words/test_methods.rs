//! The sentences on test methods: chamber against hall, the stirrer positions needed, clamps and equivalent levels.

use std::cmp::Ordering;

use super::{MOST_BANDS_TOLD, in_bands};
use crate::cable::Band;
use crate::data::notation::{count, counted, decibels, engineering, rough_hertz, short};
use crate::data::quoted;
use crate::data::text::capitalised;
use crate::data::unit::Dimension;
use crate::evaluate::{ChamberAgainstHall, EquivalentLevels, PositionsNeeded};
use crate::scenario::model::Variable;

/// A median that is nearer to 0 dB than this makes neither site the harsher one.
const ALIKE_DB: f64 = 0.05;

/// It starts with yes, no or it depends.
pub fn chamber_against_hall(finding: &ChamberAgainstHall) -> String {
    let ChamberAgainstHall { lowest_median: lowest, highest_median: highest, .. } = *finding;
    let answer = if lowest >= ALIKE_DB {
        format!("Yes, the chamber is harsher than the hall, by {}", size_between(lowest, highest))
    } else if highest <= -ALIKE_DB {
        format!("No, the chamber is milder than the hall, by {}", size_between(-highest, -lowest))
    } else if highest < ALIKE_DB && lowest > -ALIKE_DB {
        "No, the chamber and the hall are alike".into()
    } else if highest < ALIKE_DB {
        format!("No, the chamber is as harsh as the hall, or milder by up to {} dB", size(lowest))
    } else {
        let milder = if lowest > -ALIKE_DB { "no harsher".into() } else { format!("milder by {} dB", size(lowest)) };
        format!(
            "It depends: the chamber is harsher than the hall by up to {} dB {}, but {milder} {}",
            size(highest),
            finding.highest_at,
            finding.lowest_at
        )
    };
    format!("{answer} (in the median, at equal field strength).{}", scatter(finding))
}

fn size(decibels: f64) -> String {
    format!("{:.1}", decibels.abs())
}

fn size_between(least: f64, most: f64) -> String {
    if size(least) == size(most) {
        format!("{} dB", size(most))
    } else {
        format!("{} to {} dB", size(least), size(most))
    }
}

fn scatter(finding: &ChamberAgainstHall) -> String {
    let [low, high] = finding.widest_span;
    if high <= low {
        return String::new();
    }
    format!(
        " Single tests scatter most {}: nine in ten lie from {} to {}.",
        finding.widest_at,
        decibels(low),
        decibels(high)
    )
}

pub fn positions_needed(needed: &PositionsNeeded) -> String {
    let case = match needed.variable {
        Variable::W => "With the field taken from the probe's maximum",
        Variable::THat => "With the field taken from the probe's mean",
        _ => "For the mean response",
    };
    let bound = format!("{} dB", short(needed.bound_db, 3));
    let share = format!("{} %", short(100.0 * (1.0 - needed.tail), 6));
    let Some([over, under]) = needed.against_over_and_under_testing else {
        return format!("{case}, no number of stirrer positions that a test could have keeps it within ±{bound}.");
    };
    let positions = counted(over.max(under) as usize, "stirrer position");
    let verb = if over.max(under) == 1 { "keeps" } else { "keep" };
    let sentence =
        format!("{case}, {positions} {verb} over- and under-testing within {bound}, each in {share} of the tests.");
    match over.cmp(&under) {
        Ordering::Less => format!("{sentence} Over-testing alone needs {}.", count(u64::from(over))),
        Ordering::Greater => format!("{sentence} Under-testing alone needs {}.", count(u64::from(under))),
        Ordering::Equal => sentence,
    }
}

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
