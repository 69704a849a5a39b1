//! A bundle as its designer gives it: routes, wires, groups and shields.

use super::shield::ShieldWall;
use crate::numerics::complex::Complex;
use crate::numerics::vector::Vector;
use crate::physics::materials::CoatedMetal;

pub struct Design {
    /// The axis's corners, as (along, left, up).
    pub points: Vec<Vector>,
    /// A group comes before its members.
    pub members: Vec<DesignMember>,
}

/// A wire, or a group of members.
#[derive(Clone)]
pub struct DesignMember {
    /// The group that holds it.
    pub group: Option<usize>,
    /// left + j·up against the axis of what holds it. Where no sibling has one, they are packed.
    pub offset: Option<Complex>,
    /// The indices of its points. A group's members have that of the group.
    pub route: Vec<usize>,
    pub body: Body,
}

#[derive(Clone)]
pub enum Body {
    Wire {
        shape: CoatedMetal,
        /// In S/m; `None` for a perfect conductor.
        conductivity: Option<f64>,
    },
    Group {
        /// The length of one turn.
        twist: Option<f64>,
        /// With one, the group is a conductor itself.
        shield: Option<Shield>,
    },
}

#[derive(Clone)]
pub struct Shield {
    pub inner_radius: f64,
    /// The permittivity of what fills it.
    pub filling: Complex,
    /// Its outer surface and its jacket.
    pub shape: CoatedMetal,
    pub wall: ShieldWall,
}

impl DesignMember {
    /// `None` for a group that is no conductor.
    pub fn shape(&self) -> Option<CoatedMetal> {
        match &self.body {
            Body::Wire { shape, .. } => Some(*shape),
            Body::Group { shield, .. } => shield.as_ref().map(|shield| shield.shape),
        }
    }

    pub fn shield(&self) -> Option<&Shield> {
        match &self.body {
            Body::Wire { .. } => None,
            Body::Group { shield, .. } => shield.as_ref(),
        }
    }

    /// Whether both are wires of the same size, coat and metal.
    pub fn is_wire_like(&self, other: &Self) -> bool {
        let make = |member: &Self| match member.body {
            Body::Wire { shape, conductivity } => Some((shape, conductivity)),
            Body::Group { .. } => None,
        };
        make(self).is_some() && make(self) == make(other)
    }

    pub fn twist(&self) -> Option<f64> {
        match self.body {
            Body::Wire { .. } => None,
            Body::Group { twist, .. } => twist,
        }
    }
}

impl Design {
    /// The members of a group, or with `None` those of the bundle itself.
    pub fn members_of(&self, group: Option<usize>) -> Vec<usize> {
        (0..self.members.len()).filter(|&member| self.members[member].group == group).collect()
    }

    /// A member and the groups around it, from the inside out.
    pub fn with_groups(&self, member: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(member), |&member| self.members[member].group)
    }

    /// The shields around a member, from the inside out.
    pub fn shields_around(&self, member: usize) -> impl Iterator<Item = usize> {
        self.with_groups(member).skip(1).filter(|&group| self.members[group].shield().is_some())
    }

    /// The members that are conductors.
    pub fn conductors(&self) -> Vec<usize> {
        (0..self.members.len()).filter(|&member| self.members[member].shape().is_some()).collect()
    }
}
