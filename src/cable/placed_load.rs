//! A cable's loads with their places, so that they can be taken out of it.

use super::probe::{LumpedSource, Mode, Probe, ProbeTarget, WireTarget};
use crate::data::quoted;
use crate::physics::{Place, Termination};
use crate::scenario::TextPlace;
use crate::scenario::model::Load;

#[derive(Clone)]
pub struct PlacedLoad {
    pub termination: Termination,
    pub key: TextPlace,
    /// Such as "at the far end".
    pub whereabouts: String,
    /// A resistance that would reflect little in its place.
    pub reference: f64,
    pub(super) site: LoadSite,
    pub(super) role: LoadRole,
}

#[derive(Clone, Copy)]
pub enum LoadSite {
    End {
        wire: [usize; 1],
        place: Place,
    },
    /// By its index in a bundle's circuit.
    Element(usize),
}

#[derive(Clone, Copy, PartialEq)]
pub enum LoadRole {
    Ordinary,
    /// It connects a shield to something outside.
    ShieldBond,
    /// An open end across which the circuit has a load, or to which it is only a node.
    Unused,
}

/// A shield with all that it encloses, at one of its ends.
pub struct ShieldLoop {
    pub wires: Vec<usize>,
    pub place: Place,
}

impl PlacedLoad {
    /// The loads of a line without a circuit. `ends` holds each wire's near and far load, and `given` the same as the
    /// scenario has them.
    pub(super) fn at_ends(
        names: &[&str],
        given: &[&Load],
        ends: &[[Termination; 2]],
        reference: impl Fn(usize) -> f64,
    ) -> Vec<Self> {
        let mut loads = Vec::new();
        for (index, (termination, given)) in ends.as_flattened().iter().zip(given).enumerate() {
            let wire = index / 2;
            let (place, side) = if index % 2 == 0 { (Place::Near, "near") } else { (Place::Far, "far") };
            let of_wire = names.get(wire).map_or(String::new(), |name| format!(" of {}", quoted(name)));
            loads.push(Self {
                termination: termination.clone(),
                key: given.place,
                whereabouts: format!("at the {side} end{of_wire}"),
                reference: reference(wire),
                site: LoadSite::End { wire: [wire], place },
                role: LoadRole::Ordinary,
            });
        }
        loads
    }

    /// The index among those of the load that a probe lies at, if any.
    pub(super) fn at_end_of_wire(probe: &Probe) -> Vec<usize> {
        match probe.target {
            ProbeTarget::Wires(WireTarget { wires: &[wire], place: Place::Near, .. }) => vec![2 * wire],
            ProbeTarget::Wires(WireTarget { wires: &[wire], place: Place::Far, .. }) => vec![2 * wire + 1],
            _ => Vec::new(),
        }
    }

    /// An emf in series with it. As a probe, that reads the current into the load.
    pub(super) fn source(&self) -> LumpedSource<'_> {
        let target = match &self.site {
            LoadSite::End { wire, place } => ProbeTarget::Wires(WireTarget::new(wire, Mode::Single, *place)),
            LoadSite::Element(index) => ProbeTarget::Element(*index),
        };
        LumpedSource { target, key: self.key }
    }
}

impl ShieldLoop {
    /// An emf in all its wires, as a clamp has.
    pub(super) fn source(&self) -> LumpedSource<'_> {
        let target = ProbeTarget::Wires(WireTarget::new(&self.wires, Mode::Common, self.place));
        LumpedSource { target, key: TextPlace::default() }
    }
}
