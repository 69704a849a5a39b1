//! The cells that the tables of a bundle have in common.

use crate::cable::{BundleConductor, BundleDescription};
use crate::data::notation::short;
use crate::report::cards::fact::{Fact, NOT_APPLICABLE};

pub fn not_applicable() -> Fact {
    Fact::ordered(0.0, NOT_APPLICABLE)
}

/// Data sheets give a cable's sizes in millimetres, however small they are.
pub fn millimetres(size: f64) -> Fact {
    Fact::ordered(size, format!("{} mm", short(1e3 * size, 4)))
}

pub fn route(bundle: &BundleDescription, points: &[usize]) -> Fact {
    let points: Vec<usize> = points.iter().copied().filter(|&point| !bundle.is_inserted(point)).collect();
    let names: Vec<&str> = points.iter().map(|&point| bundle.points[point].name.as_str()).collect();
    Fact::words(names.join(" → "))
}

pub fn shield_around(bundle: &BundleDescription, conductor: &BundleConductor) -> Fact {
    conductor.inside.map_or_else(not_applicable, |shield| Fact::words(&bundle.conductors[shield].name))
}
