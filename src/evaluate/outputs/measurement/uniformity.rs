//! The field's uniformity along each axis alone, which the figure of all three together can hide.

use crate::data::notation::{hertz, short};
use crate::evaluate::outputs::finding::Finding;
use crate::scenario::Caveat;
use crate::scenario::model::{MeasurementKeys, Probes, ValueKind};

const AXES: [&str; 3] = ["x", "y", "z"];

/// The worst figure of each axis at the readings' `frequencies`.
pub fn axis_finding(probes: &Probes, frequencies: &[f64]) -> Option<Finding> {
    if !probes.has_axis_uniformities() {
        return None;
    }
    let mut worst = [0.0_f64; 3];
    for &frequency in frequencies {
        for (worst, figure) in worst.iter_mut().zip(probes.at(frequency).ok()?.axis_uniformities) {
            *worst = worst.max(figure);
        }
    }
    Some(Finding::AxisUniformity { worst })
}

/// Where one axis alone lies above a limit.
struct AxisExcess {
    axis: &'static str,
    frequency: f64,
    figure: f64,
    bound: f64,
}

/// A warning if `uniformity` has an upper limit that one axis alone exceeds.
pub fn warn_of_one_axis(measurement: &MeasurementKeys) -> Option<Caveat> {
    let probes = measurement.probes.as_ref().filter(|probes| probes.has_axis_uniformities())?;
    let limit = measurement.common.limit.as_ref()?;
    let judged = limit.of.as_ref().or(measurement.common.values.0.first())?;
    let upper = limit.upper.as_ref().filter(|_| judged.kind == Some(ValueKind::Uniformity))?;
    let mut worst: Option<AxisExcess> = None;
    for &frequency in measurement.data.frequencies.iter() {
        let Some(bound) = upper.at(frequency, true) else { continue };
        for (axis, figure) in AXES.into_iter().zip(probes.at(frequency).ok()?.axis_uniformities) {
            if figure - bound > worst.as_ref().map_or(0.0, |worst| worst.figure - worst.bound) {
                worst = Some(AxisExcess { axis, frequency, figure, bound });
            }
        }
    }
    let AxisExcess { axis, frequency, figure, bound } = worst?;
    let cause = format!(
        "the {axis} axis alone has a uniformity of {} dB at {}, beyond the limit of {} dB",
        short(figure, 3),
        hertz(frequency),
        short(bound, 3)
    );
    let hint =
        format!("`uniformity` takes the three axes together; to judge this one, set a limit on `uniformity_{axis}`");
    Some(Caveat::new(upper.place, cause, hint, figure - bound))
}
