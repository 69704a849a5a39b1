//! A bundle's geometry: its points, its stretches with their cross-sections, and each wire's own way along them.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::design::{laid, layout};
use super::kind::{conductors, members};
use super::materials::SizeReader;
use super::points::Points;
use super::taps::position_on;
use crate::cable::built_line::SolverCache;
use crate::cable::geometry::{Form, Geometry, WireGeometry};
use crate::numerics::complex::{Complex, abs};
use crate::numerics::vector::{Vector, length, minus, scaled, step};
use crate::physics::Wire;
use crate::physics::bundle::{Body, Bundle, CrossSectionCost, Layout, PairImpedances, Shield, overhang};
use crate::physics::materials::CoatedMetal;
use crate::scenario::model::{BundleKeys, Length};
use crate::scenario::{Problem, TextPlace};

/// Typical impedances in Ω: inside a shield, of one wire of a pair, and of a whole bundle against the ground.
const INSIDE_SHIELD: f64 = 50.0;
const HALF_OF_PAIR: f64 = 50.0;
const AGAINST_GROUND: f64 = 250.0;

/// Its parts refer to each other by their indices.
pub struct BundleGeometry {
    /// The wires and the shields.
    pub conductors: Arc<[WireGeometry]>,
    pub points: Vec<NamedPoint>,
    pub stretches: Vec<StretchGeometry>,
    /// The points of each conductor's route.
    pub routes: Vec<Vec<usize>>,
    pub lay: Option<LayGeometry>,
    pub(super) keys: Arc<BundleKeys>,
    pub(super) named_points: Points,
    pub(super) solved: Arc<Bundle>,
    /// The layout as designed, where the bundle has that of a lay.
    pub(super) designed: Option<Layout>,
}

pub struct LayGeometry {
    pub mixing_length: Option<Length>,
    pub wander: Option<Length<true>>,
    /// Whether the bundle is one trial's, with unnamed points between the named ones. Otherwise it is as designed.
    pub is_drawn: bool,
    /// Where the named points would lie without the lay.
    pub designed_points: Vec<Vector>,
}

#[derive(Clone, PartialEq)]
pub struct NamedPoint {
    pub name: String,
    /// As (along, left, up).
    pub position: Vector,
}

#[derive(Clone, PartialEq)]
pub struct StretchGeometry {
    /// Its cross-section is seen from the first towards the second.
    pub points: [usize; 2],
    pub cross_section: CrossSection,
}

/// Places are left + j·up against the axis, with twisted groups at their starting angle.
#[derive(Clone, PartialEq)]
pub struct CrossSection {
    pub strands: Vec<PlacedStrand>,
    pub swept_circles: Vec<SweptCircle>,
}

#[derive(Clone, PartialEq)]
pub struct PlacedStrand {
    pub conductor: usize,
    pub centre: Complex,
    /// That of its metal.
    pub radius: f64,
    /// With its coat.
    pub outer_radius: f64,
    /// Only a shield is hollow.
    pub inner_radius: Option<f64>,
}

/// The room that a twisted group takes as it turns.
#[derive(Clone, PartialEq)]
pub struct SweptCircle {
    pub centre: Complex,
    pub radius: f64,
}

pub struct WirePair {
    /// That of its group; `None` if the bundle itself is the pair.
    pub name: Option<String>,
    pub wires: [usize; 2],
    /// Where the impedances hold.
    pub stretch: usize,
    pub impedances: PairImpedances,
}

impl CrossSection {
    pub fn shield_count(&self) -> usize {
        self.strands.iter().filter(|strand| strand.inner_radius.is_some()).count()
    }

    pub fn wire_count(&self) -> usize {
        self.strands.len() - self.shield_count()
    }
}

impl BundleGeometry {
    pub(super) fn new(keys: Arc<BundleKeys>, wavelength: Option<f64>, cache: &SolverCache) -> Result<Self, Problem> {
        let points = Points::new(&keys, wavelength)?;
        let designed = layout(&keys, &points, wavelength)?;
        let laid = keys.lay.as_ref().map(|lay| laid(&keys, lay, &designed, SizeReader { wavelength })).transpose()?;
        let (layout, designed) = match laid.flatten() {
            Some(laid) => (laid, Some(designed)),
            None => (designed, None),
        };
        // The points that a lay has put between the named ones have no names.
        let named_point = |(index, &position): (usize, _)| NamedPoint {
            name: points.names.get(index).cloned().unwrap_or_default(),
            position,
        };
        let described = |stretch: usize| StretchGeometry {
            points: layout.stretches[stretch].points,
            cross_section: cross_section(&layout, stretch),
        };
        let named = conductors(&keys).into_iter().enumerate();
        let feet = keys.is_full_wave().then(|| layout.feet());
        let feet_of = |conductor: usize| feet.as_ref().map(|feet| feet[conductor]);
        Ok(Self {
            conductors: named.map(|(index, member)| wire(&layout, index, member.name, feet_of(index))).collect(),
            points: layout.design.points.iter().enumerate().map(named_point).collect(),
            stretches: (0..layout.stretches.len()).map(described).collect(),
            routes: layout.conductors.iter().map(|&member| layout.design.members[member].route.clone()).collect(),
            lay: keys.lay.as_ref().map(|lay| LayGeometry {
                mixing_length: lay.keys.mixing_length,
                wander: lay.keys.wander,
                is_drawn: lay.seed.is_some(),
                designed_points: points.positions.clone(),
            }),
            keys,
            named_points: points,
            solved: Bundle::new(layout, cache.bundles.clone()).into(),
            designed,
        })
    }

    /// The whole geometry that it is the form of.
    pub(super) fn into_geometry(self) -> Geometry {
        let layout = &self.solved.layout;
        let wires = self.conductors.clone();
        let of_risers = if self.is_full_wave() { 2.0 * self.solved.height() } else { 0.0 };
        let longest = wires.iter().map(|wire| wire.length).fold(0.0, f64::max) + of_risers;
        let mut corners = self.solved.corners();
        if self.is_full_wave() {
            let tops = |[_, y, z]: Vector| [1.0, -1.0].map(|side| [side * self.solved.height(), y, z]);
            corners.extend(layout.feet().into_iter().flatten().flat_map(tops));
        }
        let coats = wires.iter().map(|wire| wire.shape.permittivity);
        let fillings = wires.iter().filter_map(|wire| Some(wire.shield.as_ref()?.filling));
        Geometry {
            extent: self.solved.diameter(),
            corners,
            longest_electrical_length: longest * layout.highest_permittivity().sqrt(),
            has_dielectric_loss: coats.chain(fillings).any(|permittivity| permittivity.im != 0.0),
            wires,
            form: Form::Bundle(self.into()),
        }
    }

    pub fn is_full_wave(&self) -> bool {
        self.keys.is_full_wave()
    }

    /// Whether the per-unit-length L′ and C′ follow the angles of its twisted groups, instead of being their means.
    pub fn follows_twists(&self) -> bool {
        self.solved.twists.is_followed()
    }

    /// Each shield with its index among the conductors.
    pub fn shields(&self) -> impl Iterator<Item = (usize, &Shield)> {
        self.conductors.iter().enumerate().filter_map(|(index, conductor)| Some((index, conductor.shield.as_ref()?)))
    }

    /// Whether it is the hand-laid harness of one trial.
    pub fn is_laid(&self) -> bool {
        self.lay.as_ref().is_some_and(|lay| lay.is_drawn)
    }

    /// Whether a lay has put this point between two named ones.
    pub fn is_inserted(&self, point: usize) -> bool {
        self.lay.as_ref().is_some_and(|lay| point >= lay.designed_points.len())
    }

    /// Whether one set of drawings is true for both.
    pub fn has_geometry_of(&self, other: &Self) -> bool {
        let names = self.conductors.iter().map(|conductor| &conductor.name);
        let other_names = other.conductors.iter().map(|conductor| &conductor.name);
        self.points == other.points && self.stretches == other.stretches && names.eq(other_names)
    }

    /// The work before its first solution.
    pub fn preparation_costs(&self) -> Vec<CrossSectionCost> {
        self.solved.cross_section_costs()
    }

    /// All wires on the stretch that lies at a `distance` along one of them.
    pub(in crate::cable) fn wires_beside(
        &self,
        wire: usize,
        distance: f64,
        key: TextPlace,
    ) -> Result<Vec<usize>, Problem> {
        let layout = &self.solved.layout;
        let position = position_on(layout, wire, &self.conductors[wire].name, distance, key)?;
        Ok(layout.stretches[position.stretch].strands.iter().map(|strand| strand.conductor).collect())
    }

    /// Each group of two wires, or the bundle itself if it is no more than two, on the first stretch that both take.
    /// A shield is no wire of a pair. This solves the cross-sections.
    pub fn pairs(&self) -> Vec<WirePair> {
        let layout = &self.solved.layout;
        let named = members(&self.keys);
        let pair_of = |group: Option<usize>| {
            let is_shield = |member: &usize| layout.design.members[*member].shield().is_some();
            let conductor =
                |member: &usize| layout.conductors.binary_search(member).ok().filter(|_| !is_shield(member));
            let wires: Vec<usize> = layout.design.members_of(group).iter().map(conductor).collect::<Option<_>>()?;
            let wires: [usize; 2] = wires.try_into().ok()?;
            let (stretch, strands) = layout.routes[wires[0]].iter().find_map(|leg| {
                Some((leg.stretch, [leg.strand, layout.stretches[leg.stretch].strand_of(wires[1])?]))
            })?;
            let name = group.map(|group| named[group].name.value.clone());
            Some(WirePair { name, wires, stretch, impedances: self.solved.pair_impedances(stretch, strands)? })
        };
        [None].into_iter().chain((0..named.len()).map(Some)).filter_map(pair_of).collect()
    }
}

/// Its `feet` are given in full wave.
fn wire(layout: &Layout, conductor: usize, name: &str, feet: Option<[Vector; 2]>) -> WireGeometry {
    let design = &layout.design;
    let member = layout.conductors[conductor];
    let length = layout.route_length(conductor);
    let inside = layout.enclosures[conductor].as_ref().map(|enclosure| enclosure.shield);
    let holds = layout.enclosed_by(conductor);
    let twist = design.with_groups(member).find_map(|group| design.members[group].twist());
    let typical_impedance = match layout.enclosures.iter().filter(|enclosure| enclosure.is_none()).count() {
        _ if inside.is_some() && holds == 0 => INSIDE_SHIELD,
        1 => AGAINST_GROUND,
        // The wires share the common mode's impedance, while each pair wants a low one. This lies between the two.
        outer_conductors => (AGAINST_GROUND * outer_conductors as f64 * HALF_OF_PAIR).sqrt(),
    };
    WireGeometry {
        name: name.to_owned(),
        length,
        // A coat holds little of the field between a wire and the ground, but a shield's filling holds all of it.
        electrical_length: length * layout.filling_around(conductor).re.sqrt(),
        typical_impedance,
        shape: layout.shape(conductor),
        twist,
        shield: design.members[member].shield().cloned(),
        inside,
        holds,
        thin_wire: feet.filter(|_| twist.is_none()).and_then(|feet| as_routed_wire(layout, conductor, feet)),
    }
}

fn cross_section(layout: &Layout, stretch: usize) -> CrossSection {
    let mut strands = Vec::new();
    let mut circle_of_group = BTreeMap::new();
    for strand in &layout.stretches[stretch].strands {
        let CoatedMetal { radius, outer_radius, .. } = layout.shape(strand.conductor);
        let centre = strand.own_orbit.position(|_| 0.0);
        let member = &layout.design.members[layout.conductors[strand.conductor]];
        let inner_radius = member.shield().map(|shield| shield.inner_radius);
        strands.push(PlacedStrand { conductor: strand.conductor, centre, radius, outer_radius, inner_radius });

        // The arms lead from the wire to the axis of each twisted group around it, the innermost first.
        let mut axis = centre;
        let mut reach = outer_radius;
        for arm in &strand.own_orbit.arms {
            axis -= arm.offset;
            reach += abs(arm.offset);
            let circle = circle_of_group.entry(arm.twist).or_insert(SweptCircle { centre: axis, radius: reach });
            circle.radius = circle.radius.max(reach);
        }
    }
    CrossSection { strands, swept_circles: circle_of_group.into_values().collect() }
}

/// `None` for a shield, or a wire with a coat.
fn as_routed_wire(layout: &Layout, conductor: usize, feet: [Vector; 2]) -> Option<Wire> {
    let Body::Wire { shape, conductivity } = layout.design.members[layout.conductors[conductor]].body else {
        return None;
    };
    let legs: Vec<[Vector; 2]> = layout.routes[conductor].iter().map(|&leg| layout.ends_of(leg)).collect();
    let wire = Wire::new(path_along(&legs, feet), shape.radius).ok().filter(|_| !shape.has_coat())?;
    Some(Wire { conductivity, ..wire })
}

/// From the first of the `feet` along the straight `legs`, which are given by their ends, and down to the other. These are
/// (x, y, z), and the points of the path \[along, left, up\].
fn path_along(legs: &[[Vector; 2]], feet: [Vector; 2]) -> Vec<Vector> {
    let above = |[_, y, z]: Vector, [height, _, _]: Vector| [height, y, z];
    let mut points = vec![feet[0], above(feet[0], legs[0][0])];
    points.extend(legs.array_windows().map(|&[before, after]| corner(before, after)));
    points.extend([above(feet[1], legs[legs.len() - 1][1]), feet[1]]);
    points.into_iter().map(|[x, y, z]| [z, -y, x]).collect()
}

/// Where a wire turns from one leg into the next. Off the bundle's axis the two do not meet, so both are lengthened or
/// shortened alike until they nearly do.
fn corner(before: [Vector; 2], after: [Vector; 2]) -> Vector {
    let headings = [before, after].map(|[from, to]| scaled(minus(to, from), 1.0 / length(minus(to, from))));
    let further = overhang(headings, minus(after[0], before[1]));
    let [leaving, entering] = [step(before[1], further, headings[0]), step(after[0], -further, headings[1])];
    step(leaving, 0.5, minus(entering, leaving))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A wire 4 mm to the left of an axis that turns left at 1 m takes the inner way.
    #[test]
    fn a_wire_beside_the_axis_turns_where_its_legs_cross() {
        let legs = [[[0.05, -0.004, 0.0], [0.05, -0.004, 1.0]], [[0.05, 0.0, 0.996], [0.05, -0.5, 0.996]]];
        let wanted =
            [[0.0, 0.004, 0.0], [0.0, 0.004, 0.05], [0.996, 0.004, 0.05], [0.996, 0.5, 0.05], [0.996, 0.5, 0.0]];
        let path = path_along(&legs, [[0.0, -0.004, 0.0], [0.0, -0.5, 0.996]]);
        assert!(path.len() == 5 && path.iter().zip(wanted).all(|(&got, wanted)| length(minus(got, wanted)) < 1e-12));
    }
}
