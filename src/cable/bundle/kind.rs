//! A bundle's keys as a kind of line, and its wires and groups as one list.

use std::iter::successors;
use std::sync::Arc;

use super::full_wave;
use super::geometry::BundleGeometry;
use super::solver::BundleSolver;
use crate::cable::built_line::SolverCache;
use crate::cable::line_kind::{LineKind, OptionalKey};
use crate::cable::netlist::Netlist;
use crate::cable::seam::Cable;
use crate::physics;
use crate::scenario::model::{BundleKeys, ByName, CircuitPart, Load, MemberKeys, TransferImpedance};
use crate::scenario::{At, Problem, TextPlace};

#[derive(Clone, Copy)]
pub struct NamedMember<'a> {
    pub name: &'a At<String>,
    pub keys: &'a MemberKeys,
    /// The index of the group that holds it.
    pub group: Option<usize>,
}

/// Each group comes before its members.
pub fn members(keys: &BundleKeys) -> Vec<NamedMember<'_>> {
    let mut all = Vec::new();
    append(&keys.wires, None, &mut all);
    all
}

/// The members that are conductors, in the order in which outputs and the physics number them.
pub fn conductors(keys: &BundleKeys) -> Vec<NamedMember<'_>> {
    members(keys).into_iter().filter(|member| member.keys.is_conductor()).collect()
}

/// The conductors that the member with the index `named` is or holds.
pub fn wires_under(keys: &BundleKeys, named: usize) -> Vec<usize> {
    let members = members(keys);
    let is_under = |member: usize| successors(Some(member), |&inner| members[inner].group).any(|outer| outer == named);
    let conductors = (0..members.len()).filter(|&member| members[member].keys.is_conductor());
    conductors.enumerate().filter(|&(_, member)| is_under(member)).map(|(conductor, _)| conductor).collect()
}

fn append<'a>(siblings: &'a ByName<MemberKeys>, group: Option<usize>, all: &mut Vec<NamedMember<'a>>) {
    for (name, keys) in &siblings.0 {
        all.push(NamedMember { name, keys, group });
        if let MemberKeys::Group(inner) = keys {
            append(&inner.wires, Some(all.len() - 1), all);
        }
    }
}

pub struct BundleLine(pub Arc<BundleKeys>);

impl LineKind for BundleLine {
    fn wire_names(&self) -> Vec<&str> {
        conductors(&self.0).iter().map(|conductor| conductor.name.as_str()).collect()
    }

    fn wires_under(&self, name: &str) -> Option<Vec<usize>> {
        let named = members(&self.0).iter().position(|member| member.name.as_str() == name)?;
        Some(wires_under(&self.0, named))
    }

    fn loads(&self) -> Vec<&Load> {
        let mut loads: Vec<&Load> = conductors(&self.0).iter().filter_map(|it| it.keys.loads()).flatten().collect();
        for part in self.0.circuit.iter().flatten() {
            if let CircuitPart::Element(element) = part {
                loads.push(&element.load);
            }
        }
        loads
    }

    fn corner_frequencies(&self) -> Vec<f64> {
        let mut corners = Vec::new();
        for part in self.0.circuit.iter().flatten() {
            if let CircuitPart::MultiPort(multiport) = part {
                corners.extend(&multiport.network.frequencies);
            }
        }
        for shield in members(&self.0).iter().filter_map(|member| member.keys.shield()) {
            if let Some(TransferImpedance::Measured(table)) = &shield.transfer_impedance {
                corners.extend(table.frequencies());
            }
        }
        corners
    }

    fn optional_keys(&self) -> Vec<OptionalKey> {
        let keys = &self.0;
        let lacks_metal = |keys: &MemberKeys| match (keys, keys.shield()) {
            (MemberKeys::Wire(wire), _) => wire.conductivity.is_none(),
            (_, shield) => {
                shield.is_some_and(|shield| shield.conductivity.is_none() && shield.transfer_impedance.is_none())
            }
        };
        let needs_metal = conductors(keys).iter().any(|conductor| lacks_metal(conductor.keys));
        let needs_height =
            keys.points.as_ref().is_none_or(|points| points.0.iter().any(|(_, point)| point.up.is_none()));
        let needs_route = keys.wires.0.iter().any(|(_, member)| member.placement().route.is_none());
        [
            OptionalKey::find(&keys.places, "conductivity", needs_metal, "a wire that has none of its own"),
            OptionalKey::find(&keys.places, "height", needs_height, "a point that has none of its own"),
            OptionalKey::find(&keys.places, "route", needs_route, "a wire that has none of its own"),
            OptionalKey::find(&keys.places, "refine", keys.is_full_wave(), "`model: full_wave`"),
        ]
        .into_iter()
        .flatten()
        .collect()
    }

    fn key_at_fault(&self, _: &physics::Error) -> TextPlace {
        self.0.places.whole
    }

    fn build(self: Arc<Self>, wavelength: Option<f64>, cache: &SolverCache) -> Result<Cable, Problem> {
        let keys = &self.0;
        let bundle = BundleGeometry::new(keys.clone(), wavelength, cache)?;
        let refinement = full_wave::refinement(keys)?;
        if refinement.is_some() {
            bundle.check_room_for_full_wave()?;
        }
        let mut end_loads = Vec::new();
        for member in conductors(keys) {
            for (key, load) in ["near", "far"].into_iter().zip(member.keys.loads().into_iter().flatten()) {
                end_loads.push(At { value: load, place: member.keys.places().of(key) });
            }
        }
        let parts = At { value: keys.circuit.as_deref().unwrap_or_default(), place: keys.places.of("circuit") };
        Ok(Cable {
            netlist: Netlist::with_circuit(&self.wire_names(), &end_loads, parts)?,
            solver: Arc::new(BundleSolver {
                keys: keys.clone(),
                bundle: bundle.solved.clone(),
                risers: None,
                refinement,
            }),
            geometry: bundle.into_geometry().into(),
            kind: self,
        })
    }
}
