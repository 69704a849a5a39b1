//! Lays a design's members along their routes.

use std::collections::HashMap;
use std::f64::consts::TAU;

use super::clearance::{LayoutFault, check_clearances};
use super::placement::Placement;
use super::stretch::{Strand, Stretch};
use crate::numerics::complex::Complex;
use crate::numerics::vector::{Vector, step};
use crate::physics::bundle::design::{CoatedMetal, Design};

pub struct Layout {
    pub design: Design,
    /// The member that each conductor is.
    pub conductors: Vec<usize>,
    pub stretches: Vec<Stretch>,
    /// Each conductor's way from its near to its far end.
    pub routes: Vec<Vec<Leg>>,
    /// The radians per metre by which each group turns its members, its own groups' turning included.
    turn_rates: Vec<f64>,
}

/// One stretch of a conductor's route.
#[derive(Clone, Copy)]
pub struct Leg {
    pub stretch: usize,
    pub strand: usize,
}

/// A place on the axis.
#[derive(Clone, Copy, PartialEq)]
pub struct RoutePosition {
    pub stretch: usize,
    /// From the stretch's first point.
    pub distance: f64,
}

impl Layout {
    /// Every route must have two points or more, and none may stay on the spot or take a stretch twice.
    pub fn new(design: Design) -> Result<Self, LayoutFault> {
        let rate = |member: usize| design.members[member].twist().map_or(0.0, |twist| TAU / twist);
        let turn_rates = (0..design.members.len()).map(|member| design.with_groups(member).map(rate).sum()).collect();
        let mut layout =
            Self { conductors: design.conductors(), design, stretches: Vec::new(), routes: Vec::new(), turn_rates };
        layout.lay_routes();
        layout.place_strands();
        check_clearances(&layout.design, &layout.conductors, &layout.stretches)?;
        Ok(layout)
    }

    fn lay_routes(&mut self) {
        let mut stretch_between = HashMap::new();
        for (conductor, &member) in self.conductors.iter().enumerate() {
            let mut legs = Vec::new();
            let mut distance = 0.0;
            for &[from, to] in self.design.members[member].route.array_windows() {
                let index = *stretch_between.entry([from.min(to), from.max(to)]).or_insert(self.stretches.len());
                if index == self.stretches.len() {
                    self.stretches.push(Stretch::new([from, to], &self.design.points));
                }
                let stretch = &mut self.stretches[index];
                let runs_with_stretch = stretch.points[0] == from;
                legs.push(Leg { stretch: index, strand: stretch.strands.len() });
                stretch.strands.push(Strand {
                    conductor,
                    leg: legs.len() - 1,
                    sense: if runs_with_stretch { 1.0 } else { -1.0 },
                    orbit: Default::default(),
                    distance_at_start: if runs_with_stretch { distance } else { distance + stretch.length },
                });
                distance += stretch.length;
            }
            self.routes.push(legs);
        }
    }

    fn place_strands(&mut self) {
        let placement = Placement::new(&self.design);
        let has_offsets = placement.given_offsets(&self.design.members_of(None)).is_some();
        let orbits: Vec<_> = self.conductors.iter().map(|&member| placement.orbit(member)).collect();
        let outermost = |strand: &Strand| {
            let member = self.conductors[strand.conductor];
            self.design.with_groups(member).last().unwrap_or(member)
        };
        let mut packings: HashMap<Vec<usize>, Vec<Complex>> = HashMap::new();
        for stretch in &mut self.stretches {
            let mut present: Vec<usize> = stretch.strands.iter().map(outermost).collect();
            present.dedup();
            for strand in &mut stretch.strands {
                let member = outermost(strand);
                let own_offset = self.design.members[member].offset.unwrap_or_default();
                let along_route = orbits[strand.conductor].clone().moved(own_offset, None);
                strand.orbit = if strand.sense > 0.0 { along_route } else { along_route.mirrored() };
                if !has_offsets {
                    let packing = packings.entry(present.clone()).or_insert_with(|| placement.packed(&present));
                    strand.orbit.centre += packing[present.partition_point(|&other| other < member)];
                }
            }
        }
    }

    pub fn strand(&self, leg: Leg) -> &Strand {
        &self.stretches[leg.stretch].strands[leg.strand]
    }

    pub fn shape(&self, conductor: usize) -> CoatedMetal {
        self.design.members[self.conductors[conductor]].shape().expect("a conductor is a member with a shape")
    }

    /// The twisted group in which these two are like wires on opposite sides of the axis, if there is one.
    pub fn balanced_twisted_pair(&self, pair: [usize; 2]) -> Option<usize> {
        let [first, second] = pair.map(|conductor| &self.strand(self.routes[conductor][0]).orbit);
        let [body, other_body] = pair.map(|conductor| &self.design.members[self.conductors[conductor]].body);
        let arm = first.arms.first()?;
        let across_axis = first.clone().moved(-2.0 * arm.offset, Some(arm.twist));
        let is_opposite = across_axis.minus(second).farthest() < 1e-9 * self.shape(pair[0]).radius;
        (is_opposite && body == other_body).then_some(arm.twist)
    }

    /// Without its risers.
    pub fn route_length(&self, conductor: usize) -> f64 {
        self.routes[conductor].iter().map(|leg| self.stretches[leg.stretch].length).sum()
    }

    /// The place at a `distance` along a conductor's route, which must lie on it. A corner belongs to the stretch before.
    pub fn position_on_route(&self, conductor: usize, distance: f64) -> RoutePosition {
        let legs = &self.routes[conductor];
        let mut remaining = distance;
        let mut index = 0;
        while index + 1 < legs.len() && remaining > self.stretches[legs[index].stretch].length * (1.0 + 1e-12) {
            remaining -= self.stretches[legs[index].stretch].length;
            index += 1;
        }
        let length = self.stretches[legs[index].stretch].length;
        let from_start = if self.strand(legs[index]).sense > 0.0 { remaining } else { length - remaining };
        RoutePosition { stretch: legs[index].stretch, distance: from_start.clamp(0.0, length) }
    }

    pub fn turn_rate(&self, twist: usize) -> f64 {
        self.turn_rates[twist]
    }

    /// The angle of a group on a strand, at a `distance` from the stretch's first point and seen along the stretch.
    /// A helix has the same hand from either end, so the angle always grows with the distance.
    pub fn twist_angle(&self, strand: &Strand, twist: usize, distance: f64) -> f64 {
        self.turn_rates[twist] * (distance + strand.sense * strand.distance_at_start)
    }

    /// The centre of a leg's conductor at a `distance` from the stretch's first point.
    pub fn point_of(&self, leg: Leg, distance: f64) -> Vector {
        let stretch = &self.stretches[leg.stretch];
        let strand = self.strand(leg);
        let offset = strand.orbit.position(|twist| self.twist_angle(strand, twist, distance));
        step(step(stretch.start, distance, stretch.forward), 1.0, stretch.across(offset))
    }

    /// Where the conductor enters the leg's stretch, and where it leaves it.
    pub fn ends_of(&self, leg: Leg) -> [Vector; 2] {
        let [first, last] = [0.0, self.stretches[leg.stretch].length].map(|distance| self.point_of(leg, distance));
        if self.strand(leg).sense > 0.0 { [first, last] } else { [last, first] }
    }
}
