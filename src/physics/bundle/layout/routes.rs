//! Lays a design's members along their routes.

use std::collections::HashMap;
use std::f64::consts::TAU;

use super::clearance::{LayoutFault, check_clearances};
use super::placement::Placement;
use super::stretch::{Strand, Stretch};
use crate::numerics::complex::Complex;
use crate::numerics::vector::{Vector, cross, scaled, step};
use crate::physics::bundle::design::Design;
use crate::physics::bundle::orbit::Orbit;
use crate::physics::materials::CoatedMetal;

pub struct Layout {
    pub design: Design,
    /// The member that each conductor is.
    pub conductors: Vec<usize>,
    pub stretches: Vec<Stretch>,
    /// Each conductor's way from its near to its far end.
    pub routes: Vec<Vec<Leg>>,
    /// For each conductor, the innermost shield around it.
    pub enclosures: Vec<Option<Enclosure>>,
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
        Self::of_pieces(design, &HashMap::new())
    }

    /// Lays out a design in which some stretches are pieces of a lay. `places` holds their members' places by their two points.
    pub(super) fn of_pieces(design: Design, places: &HashMap<[usize; 2], Vec<Complex>>) -> Result<Self, LayoutFault> {
        let rate = |member: usize| design.members[member].twist().map_or(0.0, |twist| TAU / twist);
        let turn_rates = (0..design.members.len()).map(|member| design.with_groups(member).map(rate).sum()).collect();
        let mut layout = Self {
            conductors: design.conductors(),
            design,
            stretches: Vec::new(),
            routes: Vec::new(),
            enclosures: Vec::new(),
            turn_rates,
        };
        layout.lay_routes();
        layout.orient_vertical_stretches();
        layout.place_strands(places);
        check_clearances(&layout)?;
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
                    orbit: Orbit::default(),
                    own_orbit: Orbit::default(),
                    distance_at_start: if runs_with_stretch { distance } else { distance + stretch.length },
                });
                distance += stretch.length;
            }
            self.routes.push(legs);
        }
    }

    /// A vertical stretch keeps the left of the stretch from which its first conductor rises, or else of that into which
    /// it leads at the top. That does not depend on the end from which a route is written, nor on the harness's heading.
    fn orient_vertical_stretches(&mut self) {
        for index in 0..self.stretches.len() {
            let stretch = &self.stretches[index];
            if stretch.is_vertical()
                && let Some(left) = stretch.strands.iter().find_map(|strand| self.left_of_neighbour(stretch, strand))
            {
                let stretch = &mut self.stretches[index];
                stretch.left = left;
                stretch.up = cross(stretch.forward, left);
            }
        }
    }

    /// As it is seen along the `vertical` stretch; `None` if the strand's whole route is vertical.
    fn left_of_neighbour(&self, vertical: &Stretch, strand: &Strand) -> Option<Vector> {
        let legs = &self.routes[strand.conductor];
        let has_left = |leg: &&Leg| !self.stretches[leg.stretch].is_vertical();
        let before = legs[..strand.leg].iter().rfind(has_left);
        let after = legs[strand.leg..].iter().find(has_left);
        let rises = strand.sense * vertical.forward[0] > 0.0;
        let &leg = if rises { before.or(after) } else { after.or(before) }?;
        Some(scaled(self.stretches[leg.stretch].left, strand.sense * self.strand(leg).sense))
    }

    fn place_strands(&mut self, of_pieces: &HashMap<[usize; 2], Vec<Complex>>) {
        let placement = Placement::new(&self.design);
        let mut orbits = Vec::new();
        for &member in &self.conductors {
            let exposed = self.design.shields_around(member).last().unwrap_or(member);
            orbits.push([exposed, member].map(|member| placement.orbit(member, None)));
            self.enclosures.push(self.design.shields_around(member).next().map(|shield| Enclosure {
                shield: self.conductors.partition_point(|&other| other < shield),
                orbit: placement.orbit(member, Some(shield)),
            }));
        }
        let mut stretches = std::mem::take(&mut self.stretches);
        let mut packed: HashMap<Vec<(usize, bool)>, Vec<Complex>> = HashMap::new();
        for stretch in &mut stretches {
            let members = self.members_on(stretch);
            stretch.is_piece_of_lay = of_pieces.contains_key(&stretch.points);
            let places = of_pieces.get(&stretch.points).unwrap_or_else(|| {
                let like_stretches =
                    stretch.strands.iter().map(|strand| (strand.conductor, strand.sense > 0.0)).collect();
                packed.entry(like_stretches).or_insert_with(|| self.nominal_places(stretch, &placement))
            });
            for strand in &mut stretch.strands {
                let place = places[members.partition_point(|&other| other < self.outermost(strand.conductor))];
                [strand.orbit, strand.own_orbit] = orbits[strand.conductor].clone().map(|orbit| {
                    let along_stretch = if strand.sense > 0.0 { orbit } else { orbit.mirrored() };
                    along_stretch.moved(place, None)
                });
            }
        }
        self.stretches = stretches;
    }

    /// The one of the bundle's own members that a conductor is, or lies in.
    fn outermost(&self, conductor: usize) -> usize {
        let member = self.conductors[conductor];
        self.design.with_groups(member).last().unwrap_or(member)
    }

    /// Those of the bundle's own members that run along a stretch, in the order declared.
    pub(super) fn members_on(&self, stretch: &Stretch) -> Vec<usize> {
        let mut members: Vec<usize> = stretch.strands.iter().map(|strand| self.outermost(strand.conductor)).collect();
        members.dedup();
        members
    }

    /// The places of a stretch's members as designed, seen along the stretch.
    pub(super) fn nominal_places(&self, stretch: &Stretch, placement: &Placement) -> Vec<Complex> {
        if placement.given_offsets(&self.design.members_of(None)).is_none() {
            return placement.packed(&self.members_on(stretch));
        }
        let place = |strands: &[Strand]| {
            let offset = self.design.members[self.outermost(strands[0].conductor)].offset.unwrap_or_default();
            Complex::new(strands[0].sense * offset.re, offset.im)
        };
        stretch.strands.chunk_by(|a, b| self.outermost(a.conductor) == self.outermost(b.conductor)).map(place).collect()
    }

    /// The number of conductors inside this one. They are those that follow it.
    pub fn enclosed_by(&self, conductor: usize) -> usize {
        let shield = self.conductors[conductor];
        let is_inside = |&&member: &&usize| self.design.shields_around(member).any(|around| around == shield);
        self.conductors[conductor + 1..].iter().take_while(is_inside).count()
    }

    pub fn strand(&self, leg: Leg) -> &Strand {
        &self.stretches[leg.stretch].strands[leg.strand]
    }

    /// The permittivity of what fills the shield around a conductor, or that of air.
    pub fn filling_around(&self, conductor: usize) -> Complex {
        let enclosure = self.enclosures[conductor].as_ref();
        let shield = enclosure.and_then(|it| self.design.members[self.conductors[it.shield]].shield());
        shield.map_or(Complex::ONE, |shield| shield.filling)
    }

    /// Of all coats and fillings. No wave is slower than one in such a medium, apart from the metals' loss.
    pub fn highest_permittivity(&self) -> f64 {
        let of_conductor = |conductor| self.shape(conductor).permittivity.re.max(self.filling_around(conductor).re);
        (0..self.conductors.len()).map(of_conductor).fold(1.0, f64::max)
    }

    pub fn shape(&self, conductor: usize) -> CoatedMetal {
        self.design.members[self.conductors[conductor]].shape().expect("a conductor is a member with a shape")
    }

    /// The group in which these two are like wires with the same surroundings: on opposite sides of its axis, and either
    /// twisted or alone in its shield.
    pub fn balanced_pair(&self, pair: [usize; 2]) -> Option<usize> {
        let [member, other] = pair.map(|conductor| &self.design.members[self.conductors[conductor]]);
        let is_at = |orbit: Orbit, place: &Orbit| orbit.minus(place).farthest() < 1e-9 * self.shape(pair[0]).radius;
        let [first, second] = pair.map(|conductor| &self.strand(self.routes[conductor][0]).own_orbit);
        let by_twist =
            first.arms.first().filter(|arm| is_at(first.clone().moved(-2.0 * arm.offset, Some(arm.twist)), second));
        let by_shield = || match pair.map(|conductor| self.enclosures[conductor].as_ref()) {
            [Some(first), Some(second)] if first.shield == second.shield && self.enclosed_by(first.shield) == 2 => {
                is_at(Orbit::default().minus(&first.orbit), &second.orbit).then_some(self.conductors[first.shield])
            }
            _ => None,
        };
        by_twist.map(|arm| arm.twist).or_else(by_shield).filter(|_| member.is_wire_like(other))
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
        step(step(stretch.start, distance, stretch.forward), 1.0, stretch.across(self.place_of(leg, distance)))
    }

    /// The place of a leg's conductor in the cross-section at a `distance` from the stretch's first point.
    pub(super) fn place_of(&self, leg: Leg, distance: f64) -> Complex {
        let strand = self.strand(leg);
        strand.orbit.position(|twist| self.twist_angle(strand, twist, distance))
    }

    /// The bits of every number that says where its conductors lie and what their surfaces are.
    pub fn key(&self) -> Vec<u64> {
        let mut numbers = self.design.points.as_flattened().to_vec();
        for (conductor, &member) in self.conductors.iter().enumerate() {
            let CoatedMetal { radius, outer_radius, permittivity } = self.shape(conductor);
            numbers.extend([radius, outer_radius, permittivity.re, permittivity.im, self.turn_rates[member]]);
            let inside = self.design.members[member]
                .shield()
                .map_or([0.0; 3], |it| [it.inner_radius, it.filling.re, it.filling.im]);
            numbers.extend(inside.into_iter().chain([self.enclosed_by(conductor) as f64]));
        }
        for stretch in &self.stretches {
            let counts = [stretch.points[0], stretch.points[1], stretch.strands.len(), stretch.is_piece_of_lay.into()];
            numbers.extend(counts.map(|count| count as f64));
            for Strand { conductor, sense, own_orbit, .. } in &stretch.strands {
                let Orbit { centre, arms } = own_orbit;
                numbers.extend([*conductor as f64, *sense, centre.re, centre.im, arms.len() as f64]);
                for arm in arms {
                    numbers.extend([arm.offset.re, arm.offset.im, arm.twist as f64, self.turn_rates[arm.twist]]);
                }
            }
        }
        numbers.into_iter().map(f64::to_bits).collect()
    }

    /// Where the conductor enters the leg's stretch, and where it leaves it.
    pub fn ends_of(&self, leg: Leg) -> [Vector; 2] {
        let [first, last] = [0.0, self.stretches[leg.stretch].length].map(|distance| self.point_of(leg, distance));
        if self.strand(leg).sense > 0.0 { [first, last] } else { [last, first] }
    }
}

/// A conductor's place in a shield.
pub struct Enclosure {
    /// By its index among the conductors.
    pub shield: usize,
    /// Against the shield's axis.
    pub orbit: Orbit,
}
