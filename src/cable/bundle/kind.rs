//! A bundle's keys as a kind of line.

use std::iter::successors;
use std::sync::Arc;

use super::cable::BundleCable;
use super::members::{conductors, members};
use crate::cable::seam::{Cable, LineKind, OptionalKey, SolverCache};
use crate::physics;
use crate::scenario::model::{BundleKeys, CircuitPart, Load, MemberKeys, TransferImpedance};
use crate::scenario::{Problem, TextPlace};

pub struct BundleLine(pub Arc<BundleKeys>);

impl LineKind for BundleLine {
    fn wire_names(&self) -> Vec<&str> {
        conductors(&self.0).iter().map(|conductor| conductor.name.as_str()).collect()
    }

    fn wires_under(&self, name: &str) -> Option<Vec<usize>> {
        let members = members(&self.0);
        let named = members.iter().position(|member| member.name.as_str() == name)?;
        let is_under =
            |member: usize| successors(Some(member), |&inner| members[inner].group).any(|outer| outer == named);
        let conductors = (0..members.len()).filter(|&member| members[member].keys.is_conductor());
        Some(conductors.enumerate().filter(|&(_, member)| is_under(member)).map(|(conductor, _)| conductor).collect())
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

    fn is_over_ground(&self) -> bool {
        true
    }

    fn can_normalize(&self) -> bool {
        false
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
        ]
        .into_iter()
        .flatten()
        .collect()
    }

    fn key_at_fault(&self, _: &physics::Error) -> TextPlace {
        self.0.places.whole
    }

    fn build(self: Arc<Self>, wavelength: Option<f64>, cache: &SolverCache) -> Result<Arc<dyn Cable>, Problem> {
        Ok(Arc::new(BundleCable::new(self.0.clone(), wavelength, cache)?))
    }
}
