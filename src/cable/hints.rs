//! Turns a complaint of the physics into a problem at the key that caused it.

use super::probe::Probe;
use super::seam::LineKind;
use crate::physics::{self, Culprit};
use crate::scenario::Problem;

pub fn blame_line(line: &dyn LineKind, error: &physics::Error) -> Problem {
    Problem::error(line.key_at_fault(error), error.to_string(), hint(error.culprit))
}

/// The same where the probe may be at fault instead.
pub fn blame_line_or_probe(line: &dyn LineKind, probe: &Probe, error: &physics::Error) -> Problem {
    let problem = blame_line(line, error);
    if error.culprit == Culprit::Position { Problem { place: probe.key, ..problem } } else { problem }
}

/// The key of a line that gives a culprit its value, where all kinds of line call it the same.
pub fn key_name(culprit: Culprit) -> Option<&'static str> {
    Some(match culprit {
        Culprit::Length => "length",
        Culprit::Impedance => "impedance",
        Culprit::Conductivity => "conductivity",
        Culprit::VelocityFactor => "velocity_factor",
        Culprit::LossTangent => "loss_tangent",
        Culprit::Thickness => "thickness",
        Culprit::Permittivity => "permittivity",
        Culprit::Refinement => "refine",
        Culprit::Path => "path",
        Culprit::Wires => "wires",
        Culprit::NearLoad => "near",
        Culprit::FarLoad => "far",
        _ => return None,
    })
}

pub fn hint(culprit: Culprit) -> &'static str {
    match culprit {
        Culprit::Radius => "make the conductor thinner or give it more room, and check the units of both",
        Culprit::Path => {
            "a path is [along, left, up] points from the ground to the ground, clear of it and of other wires by several radii"
        }
        Culprit::Length => "check the units of the length and of the frequency",
        Culprit::Dielectric => "remove it, or use `model: classical` or `finite_height`",
        Culprit::Unknowns => "lower the highest frequency or `refine`, or shorten the wires",
        Culprit::Frequency => {
            "start at a higher frequency; below it the response is in proportion to the frequency, or constant"
        }
        Culprit::Wires => "give the loads in ohms",
        Culprit::Refinement => "1 is the default, and 2 halves the segments",
        Culprit::Position => "a position lies between 0 and the wire's length; `near` and `far` give every quantity",
        Culprit::NearLoad | Culprit::FarLoad => "check the load's data",
        _ => "check the value and its unit",
    }
}
