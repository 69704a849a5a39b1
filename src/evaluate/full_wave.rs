//! What a report says of a full-wave result: how far it has converged, and how to check it with NEC.

use super::job::job;
use super::outcome::Conclusion;
use super::output_plan::spread;
use super::target::Observer;
use super::{Finding, OutputPlan};
use crate::data::notation::{hertz, short};
use crate::physics::{Harness, Place, Quantity};
use crate::scenario::Scenario;
use crate::scenario::model::{ModelName, Output, Structure};

pub(super) fn conclude(output: &OutputPlan, scenario: &Scenario, conclusion: &mut Conclusion) {
    let is_full_wave =
        |read: &Output| job(read).observer().is_some_and(|observer| observer.line.model() == ModelName::FullWave);
    let reads: Vec<Output> = output.sampled(scenario).filter(is_full_wave).collect();
    let observers = spread(reads.len(), 2).filter_map(|index| job(&reads[index]).observer());
    let changes: Vec<_> = observers
        .flat_map(|observer| output.frequencies(5).into_iter().filter_map(move |frequency| change(observer, frequency)))
        .collect();
    if let Some(&(error, frequency, _)) = changes.iter().max_by(|a, b| a.0.total_cmp(&b.0)) {
        let unknowns = changes.iter().map(|change| change.2).max().unwrap_or(0);
        let text = format!(
            "Full wave with up to {unknowns} unknowns. The remaining error is estimated at {} dB: with half as many segments, the response averaged over all directions changes by that much at {}, the worst of {} tried.",
            short(error, 1),
            hertz(frequency),
            crate::data::notation::counted(changes.len(), "point"),
        );
        conclusion
            .findings
            .push(Finding { text, numbers: vec![("unknowns", unknowns as f64), ("estimated_error_db", error)] });
    }
    conclusion
        .attachments
        .extend(reads.first().and_then(|read| super::nec_deck::deck(read, output)).map(|deck| ("nec", deck)));
}

fn harness(observer: Observer, frequency: f64) -> Option<Harness> {
    if let Structure::Wires(harness, _) = observer.line.at(frequency).ok()? { Some(harness) } else { None }
}

/// The change in dB that halving the segments' number makes, the frequency, and the unknowns.
fn change(observer: Observer, frequency: f64) -> Option<(f64, f64, usize)> {
    let (fine, place) =
        (harness(observer, frequency)?, observer.place(&observer.line.at(frequency).ok()?, frequency, 0).ok()?);
    let quantity = if matches!(place, Place::Along(_)) { Quantity::Current } else { observer.quantity.physical() };
    let rms = |harness: &Harness| {
        Some(harness.receiver(frequency, observer.wire().ok()?, quantity, place).ok()?.chamber_rms())
    };
    let change = 20.0 * libm::log10(rms(&fine.coarser())? / rms(&fine)?).abs();
    change.is_finite().then(|| (change, frequency, fine.unknowns(frequency)))
}
