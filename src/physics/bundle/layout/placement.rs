//! The place of each member in what holds it: its own offset, or that of a close packing.

use super::packing::pack;
use crate::numerics::complex::{Complex, abs};
use crate::physics::bundle::design::Design;
use crate::physics::bundle::orbit::Orbit;

/// Packing leaves so much air around a bare conductor, as a share of its radius.
const AIR_AROUND_BARE_METAL: f64 = 0.1;

pub struct Placement<'a> {
    design: &'a Design,
    /// Of each member within its group. Those of the bundle's own members depend on the stretch.
    offsets: Vec<Complex>,
    /// Of the circle that each member sweeps about its own axis.
    radii: Vec<f64>,
}

impl<'a> Placement<'a> {
    pub fn new(design: &'a Design) -> Self {
        let count = design.members.len();
        let mut placement = Self { design, offsets: vec![Complex::ZERO; count], radii: vec![0.0; count] };
        // A group's members come after it, so backwards each group finds theirs done.
        for (index, member) in design.members.iter().enumerate().rev() {
            let members = design.members_of(Some(index));
            let offsets = placement.given_offsets(&members).unwrap_or_else(|| placement.packed(&members));
            let mut radius = 0.0_f64;
            for (&inner, offset) in members.iter().zip(offsets) {
                placement.offsets[inner] = offset;
                radius = radius.max(abs(offset) + placement.radii[inner]);
            }
            placement.radii[index] = match member.shape() {
                Some(shape) if shape.has_coat() => shape.outer_radius,
                Some(shape) => shape.radius * (1.0 + AIR_AROUND_BARE_METAL),
                None => radius,
            };
        }
        placement
    }

    /// `None` if none of the `siblings` has an offset.
    pub fn given_offsets(&self, siblings: &[usize]) -> Option<Vec<Complex>> {
        let offsets = || siblings.iter().map(|&member| self.design.members[member].offset);
        offsets().any(|offset| offset.is_some()).then(|| offsets().map(Option::unwrap_or_default).collect())
    }

    /// Of the circle that a member sweeps.
    pub fn radius(&self, member: usize) -> f64 {
        self.radii[member]
    }

    pub fn packed(&self, siblings: &[usize]) -> Vec<Complex> {
        pack(&siblings.iter().map(|&member| self.radii[member]).collect::<Vec<_>>())
    }

    /// A member's place against the axis of a `group` around it, which it sees at rest. With `None`, against that of the
    /// outermost group, as seen from the ground along its route.
    pub fn orbit(&self, member: usize, group: Option<usize>) -> Orbit {
        let chain: Vec<usize> = self.design.with_groups(member).take_while(|&outer| Some(outer) != group).collect();
        let mut orbit = Orbit::default();
        for (index, &inner) in chain.iter().enumerate() {
            let twist = chain[index + 1..].iter().copied().find(|&outer| self.design.members[outer].twist().is_some());
            orbit = orbit.moved(self.offsets[inner], twist);
        }
        orbit
    }
}
