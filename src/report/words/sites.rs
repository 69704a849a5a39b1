//! The sentences that compare test sites, and that say how many stirrer positions a chamber needs.

use std::cmp::Ordering;

use crate::data::notation::{count, counted, decibels, short};
use crate::evaluate::{ChamberAgainstHall, PositionsNeeded};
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
