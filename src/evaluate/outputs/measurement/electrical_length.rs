//! A line's electrical length from the minima of its reflection.

use crate::data::notation::{hertz, metres};
use crate::evaluate::Finding;
use crate::evaluate::job::Job;
use crate::physics::SPEED_OF_LIGHT;
use crate::scenario::model::{Measurement, Structure};

impl Measurement {
    /// l = nc/(2f) for the lowest minimum \[5.55\]. Its order n follows from the minima's spacing or the line's length.
    pub(super) fn electrical_length(&self) -> Option<Finding> {
        let minima = &self.reflection.as_ref()?.minima;
        let nominal = || match self.line.as_ref()?.at(minima[0]).ok()? {
            Structure::Uniform(line, ..) => Some(line.length / line.velocity_factor),
            Structure::Wires(harness, _) => Some(harness.wires[self.observer()?.wire().ok()?].length()),
        };
        let spacing = minima.get(1).map(|_| (minima[minima.len() - 1] - minima[0]) / (minima.len() - 1) as f64);
        let order = spacing
            .or_else(|| Some(SPEED_OF_LIGHT / (2.0 * nominal()?)))
            .map_or(1.0, |spacing| (minima[0] / spacing).round().max(1.0));
        let length = order * SPEED_OF_LIGHT / (2.0 * minima[0]);
        let text = format!(
            "The line's electrical length is {}, taking the reflection's minimum at {} as that of order {order}.",
            metres(length),
            hertz(minima[0])
        );
        Some(Finding { text, numbers: vec![("electrical_length", length), ("resonance", minima[0]), ("order", order)] })
    }
}
