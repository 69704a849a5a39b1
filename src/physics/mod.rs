//! Lines, terminations, waves and test environments, usable without scenarios or reports.
//!
//! # Conventions
//! SI units, except that angles are in degrees. The time factor is exp(+jωt), and every field, voltage and current is
//! an rms phasor. Numbers in square brackets are equations of M. Magdowski, *Vergleich der Einkopplung
//! deterministischer und statistischer elektromagnetischer Felder in Leitungen*, dissertation, Magdeburg 2012.
//!
//! ```text
//!   x (up)
//!   ↑   near ┌─────────────────────┐ far      the conductor at x = h
//!   │        ▯                     ▯          the terminations
//!   └──→ z  ─┴─────────────────────┴─         the ground, or the plane midway between two wires
//!            0                     l
//! ```
//!
//! A structure at one frequency is a [`Receiver`]: a linear map from a plane wave to one voltage or current.
//! Every environment is written against that.
//!
//! # Example
//! ```
//! use emcouple::physics::{Conductor, Line, Model, Place, PlaneWave, Quantity, Termination};
//!
//! let line = Line::over_ground(1.5, 0.032, Conductor::Radius(1.13e-3))?;
//! let ends = [Termination::resistor(50.0), Termination::resistor(50.0)];
//! let receiver = line.receiver(210e6, Model::Classical, &ends, Quantity::Voltage, Place::Near)?;
//!
//! let in_chamber = 60.0 * receiver.chamber_rms();
//! assert!((in_chamber - 0.775).abs() < 1e-3);
//!
//! let from_above = receiver.response(&PlaneWave::from_site(90.0, 0.0, 0.0));
//! assert!(from_above.norm() <= receiver.worst_case().response);
//! # Ok::<(), emcouple::physics::Error>(())
//! ```

pub(crate) mod chamber;
pub(crate) mod comparison;
mod error;
pub(crate) mod field;
pub(crate) mod field_probes;
mod full_wave;
mod line;
mod monte_carlo;
mod receiver;
mod sampled_load;
mod sphere;
mod termination;
mod turntable;
mod wave;

pub use error::Error;
pub use full_wave::{Harness, Wire};
pub use line::{Conductor, Line, Model};
pub use monte_carlo::MonteCarlo;
pub use num_complex::Complex64;
pub use receiver::{Place, Quantity, Receiver, WorstCase};
pub use sampled_load::SampledLoad;
pub use termination::Termination;
pub use turntable::Turntable;
pub use wave::PlaneWave;

pub(crate) use error::Culprit;
pub(crate) use full_wave::{FullWaveCache, HarnessSolution};
pub(crate) use line::LineSolution;
pub(crate) use monte_carlo::Simulation;
pub(crate) use receiver::{amplified, best_polarisation};
pub(crate) use turntable::Trials;

/// c, in m/s.
pub const SPEED_OF_LIGHT: f64 = 299_792_458.0;

/// η, the wave impedance of free space, in Ω.
pub const WAVE_IMPEDANCE: f64 = 376.730313667;

/// k = 2πf/c, in rad/m.
pub(crate) fn wavenumber(frequency: f64) -> f64 {
    std::f64::consts::TAU * frequency / SPEED_OF_LIGHT
}
