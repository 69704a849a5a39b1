//! Diodes, varistors, measured curves and bias, each by itself: what a junction carries at a voltage.

mod diode;
mod element;
mod resistors;

pub use diode::{Diode, ROOM_TEMPERATURE, thermal_voltage};
pub use element::{Device, DeviceKind};
pub use resistors::{CurrentCurve, Varistor};

/// Newton's method treats each junction as this resistance in series with an emf, which keeps its equations well
/// scaled whether the junction conducts or blocks. A junction's knee is where its own slope is the same.
pub const JUNCTION_RESISTANCE: f64 = 100.0;

/// What a junction does at one voltage.
#[derive(Clone, Copy, Default)]
pub struct JunctionState {
    pub current: f64,
    pub conductance: f64,
    pub charge: f64,
    pub capacitance: f64,
}

impl JunctionState {
    /// The slope of U + R·(I + `rate`·Q), which measures the way along a junction's curve both where it is flat and
    /// where it is steep.
    pub fn stretch(self, rate: f64) -> f64 {
        1.0 + JUNCTION_RESISTANCE * (self.conductance + rate * self.capacitance)
    }
}
