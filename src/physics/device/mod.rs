//! Diodes, varistors, measured curves and bias, each by itself: what a junction carries at a voltage.

mod current_curve;
mod diode;
mod element;
mod junction_state;
mod varistor;

pub use current_curve::CurrentCurve;
pub use diode::{Diode, ROOM_TEMPERATURE, thermal_voltage};
pub use element::{Device, DeviceKind};
pub(super) use junction_state::{JUNCTION_RESISTANCE, JunctionState};
pub use varistor::Varistor;
