//! What is observed on a structure, and where.

use super::error::{Culprit, Error};

/// What a receiver observes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quantity {
    /// The conductor's voltage against the ground or the other wire, in V.
    Voltage,
    /// The current into the load at an end, or towards the far end at a position, in A.
    Current,
    /// The square root of the real power in a load, in √W.
    RootPower,
}

/// Where a receiver observes.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Place {
    /// The load at z = 0.
    Near,
    /// The load at z = l.
    Far,
    /// A distance from the near end, in m.
    Along(f64),
}

/// Refuses a `position` that is not on a wire of this `length`, allowing for the rounding of a written number.
pub(crate) fn check_position(position: f64, length: f64) -> Result<(), Error> {
    if (0.0..=length * (1.0 + 1e-11)).contains(&position) {
        return Ok(());
    }
    let rounded = |metres: f64| (metres * 1e9).round() / 1e9;
    Err(Error::new(
        Culprit::Position,
        format!("{} m is not on the wire, which is {} m long", rounded(position), rounded(length)),
    ))
}
