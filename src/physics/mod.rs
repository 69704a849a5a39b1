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

pub(crate) mod bundle;
pub(crate) mod chamber;
pub(crate) mod circuit;
pub(crate) mod comparison;
pub(crate) mod conductors;
mod constants;
pub(crate) mod currents;
pub(crate) mod device;
mod error;
pub(crate) mod field;
pub(crate) mod field_probes;
mod full_wave;
mod line;
mod line_receiver;
mod monte_carlo;
pub(crate) mod nonlinear;
mod pattern;
mod probe;
mod random_waves;
mod receiver;
mod response;
mod risers;
mod sampled_load;
mod skin_effect;
mod sphere;
mod termination;
pub(crate) mod transient;
mod turntable;
mod turntable_waves;
mod wave;

pub use constants::{SPEED_OF_LIGHT, WAVE_IMPEDANCE};
pub use error::Error;
pub use full_wave::{Harness, Wire};
pub use line::{Conductor, Line, Model};
pub use monte_carlo::MonteCarlo;
pub use num_complex::Complex64;
pub use probe::{Place, Quantity};
pub use receiver::{Receiver, WorstCase};
pub use sampled_load::SampledLoad;
pub use termination::Termination;
pub use turntable::Turntable;
pub use wave::PlaneWave;

pub(crate) use constants::wavenumber;
pub(crate) use error::Culprit;
pub(crate) use full_wave::{FullWaveCache, HarnessSolution, NodeCurrents};
pub(crate) use line::LineSolution;
pub(crate) use monte_carlo::Simulation;
pub(crate) use receiver::amplified;
pub(crate) use response::best_polarisation;
pub(crate) use risers::Risers;
pub(crate) use turntable::TurntableSquares;
pub(crate) use wave::in_field_axes;
