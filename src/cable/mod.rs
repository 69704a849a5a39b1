//! Every kind of line behind one seam.
//!
//! A [`BuiltLine`] is made once for a combination of parameters. It gives a [`Cable`], which is solved once for a
//! frequency. That [`Solution`] then answers any number of probes, each with a receiver for any number of waves.
//! For nonlinear loads, a [`PortedCable`] has ports in their places.
//! The files named after a kind of line adapt its keys and its physics to these traits.

mod built_line;
mod bundle;
mod bundle_description;
mod description;
mod full_wave;
mod hints;
mod operating_point;
mod placed_load;
mod ported;
mod ports;
mod probe;
mod routed;
mod seam;
mod solvable_band;
mod straight;
mod unreadable;

pub use built_line::BuiltLine;
pub use bundle_description::{BundleConductor, BundleDescription, CircuitEntry, CrossSectionDescription, PlacedStrand};
pub use description::{Description, RoutedDescription, StraightDescription};
pub use operating_point::{at_rest_under, readings_at_rest};
pub use ported::{Drive, PortResponses, PortedCable, Reading};
pub use probe::{LumpedSource, Mode, Probe, ProbeTarget, WireTarget};
pub use seam::{Band, Cable, DeckRequest, Method, OptionalKey, Ports, Solution, SolverCache, SolverCost, Variation};
pub use solvable_band::{highest_solvable, lowest_solvable};
