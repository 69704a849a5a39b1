//! Every kind of line behind one seam.
//!
//! A [`BuiltLine`] is made once for a combination of parameters. It gives a [`Cable`]: a geometry, a netlist, and a solver
//! for the two. A cable is solved once for a frequency, and that [`Solution`] answers any number of probes. For nonlinear
//! loads, a [`PortedCable`] has ports in their places.
//!
//! Three modules make cables from their keys, each with its solver: `straight` with transmission-line theory, `bundle` with
//! its multiconductor form (MTL), and `full_wave` with the method of moments (MoM).

mod built_line;
mod bundle;
mod cost;
mod full_wave;
mod geometry;
mod line_kind;
mod netlist;
mod operating_point;
mod ported;
mod probe;
mod seam;
mod solution;
mod straight;
#[cfg(test)]
mod tests;

pub use built_line::{BuiltLine, SolverCache, highest_solvable, lowest_solvable};
pub use bundle::{BundleGeometry, CrossSection, PlacedStrand};
pub use cost::SolverCost;
pub use geometry::{Form, WireGeometry};
pub use line_kind::OptionalKey;
pub use netlist::{Netlist, Ports, TerminatedCable};
pub use operating_point::{at_rest_under, readings_at_rest};
pub use ported::{Drive, PortResponses, PortedCable, Reading};
pub use probe::{LumpedSource, Mode, Probe, ProbeTarget, WireTarget};
pub use seam::{Accuracy, Band, Cable, Variation};
pub use solution::{Solution, Solutions};
