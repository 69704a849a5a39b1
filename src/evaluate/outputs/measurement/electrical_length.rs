//! A line's electrical length from the minima of its reflection.

use crate::evaluate::outputs::finding::Finding;
use crate::evaluate::outputs::observer::Observer;
use crate::physics::SPEED_OF_LIGHT;

/// l = nc/(2f) for the lowest of the `minima` \[5.55\]. Its order n follows from their spacing or the line's length.
pub fn electrical_length(minima: &[f64], observer: Option<&Observer>) -> Finding {
    let resonance = minima[0];
    let spacing = match minima {
        [first, .., last] => Some((last - first) / (minima.len() - 1) as f64),
        _ => observer.and_then(|observer| nominal_spacing(observer, resonance)),
    };
    let order = spacing.map_or(1.0, |spacing| (resonance / spacing).round().max(1.0));
    Finding::ElectricalLength { length: order * SPEED_OF_LIGHT / (2.0 * resonance), resonance, order }
}

/// The spacing of the minima that the scenario's own line would have.
fn nominal_spacing(observer: &Observer, frequency: f64) -> Option<f64> {
    let cable = observer.line.at(frequency).ok()?;
    let wire = observer.probe(0, &cable, frequency).on_wires().ok()?.wires[0];
    Some(SPEED_OF_LIGHT / (2.0 * cable.geometry.wires[wire].electrical_length))
}
