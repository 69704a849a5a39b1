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
pub(crate) mod device;
pub(crate) mod environments;
mod error;
mod full_wave;
mod line;
pub(crate) mod loads;
pub(crate) mod materials;
pub(crate) mod nonlinear;
pub(crate) mod receiving;
mod sphere;
pub(crate) mod transient;

pub use environments::monte_carlo::MonteCarlo;
pub(crate) use environments::monte_carlo::Simulation;
pub use environments::turntable::Turntable;
pub(crate) use environments::turntable::TurntableSquares;
pub(crate) use error::Culprit;
pub use error::Error;
pub(crate) use full_wave::{FullWaveCache, NodeCurrents, SolvedWires, check_refinement};
pub use full_wave::{Harness, Wire};
pub use line::{Conductor, Line, Model};
pub(crate) use line::{LineSolution, Risers};
pub use loads::sampled_load::SampledLoad;
pub use loads::termination::Termination;
pub(crate) use materials::wavenumber;
pub use materials::{SPEED_OF_LIGHT, WAVE_IMPEDANCE};
pub use num_complex::Complex64;
pub(crate) use receiving::pattern::best_polarisation;
pub(crate) use receiving::receiver::amplified;
pub use receiving::receiver::{Place, Quantity, Receiver, WorstCase};
pub use receiving::wave::PlaneWave;
pub(crate) use receiving::wave::in_field_axes;
