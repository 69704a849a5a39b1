//! From a bundle's keys to its layout, as designed or as one trial lays it; or to what is wrong with its geometry.

use std::collections::BTreeMap;

use super::kind::{NamedMember, conductors, members};
use super::materials::{ShieldReader, SizeReader};
use super::points::Points;
use crate::data::notation::{count, metres, round_to};
use crate::data::quoted;
use crate::numerics::complex::Complex;
use crate::physics::bundle::{Body, Design, DesignMember, Lay, Layout, LayoutFault};
use crate::scenario::Problem;
use crate::scenario::model::{BundleKeys, DrawnLay, Length, MemberKeys};

const MOST_MEMBERS: usize = 600;
const MOST_ON_A_STRETCH: usize = 150;
const MOST_STRETCHES: usize = 400;
const MOST_TURNS: f64 = 100_000.0;

pub fn layout(keys: &BundleKeys, points: &Points, wavelength: Option<f64>) -> Result<Layout, Problem> {
    let named = members(keys);
    check_names(&named)?;
    let reader = MemberReader { bundle: keys, points, named: &named, wavelength };
    let routes = reader.routes()?;
    check_stretches(keys, points, &named, &routes)?;
    let mut members = Vec::new();
    for (member, route) in named.iter().zip(routes) {
        let offset = member.keys.placement().offset;
        let offset = offset.map(|offset| Complex::new(offset.left.metres(wavelength), offset.up.metres(wavelength)));
        members.push(DesignMember { group: member.group, offset, route, body: reader.body(member)? });
    }
    let layout = Layout::new(Design { points: points.positions.clone(), members });
    let layout = layout.map_err(|fault| explain(fault, keys, points))?;
    check_turns(&layout, &named)?;
    Ok(layout)
}

fn check_names(named: &[NamedMember]) -> Result<(), Problem> {
    if let Some(member) = named.get(MOST_MEMBERS) {
        let cause = format!("the bundle has more than the limit of {MOST_MEMBERS} wires and groups");
        let hint = "leave out branches that are far from the wires of interest";
        return Err(Problem::error(member.name.place, cause, hint));
    }
    for (index, member) in named.iter().enumerate() {
        if named[..index].iter().any(|earlier| earlier.name.value == member.name.value) {
            let cause = format!("the name {} is used twice in this bundle", quoted(member.name));
            return Err(Problem::error(member.name.place, cause, "give each wire and each group a name of its own"));
        }
    }
    Ok(())
}

fn check_stretches(
    keys: &BundleKeys,
    points: &Points,
    named: &[NamedMember],
    routes: &[Vec<usize>],
) -> Result<(), Problem> {
    let mut wires_on: BTreeMap<[usize; 2], usize> = BTreeMap::new();
    for (member, route) in named.iter().zip(routes).filter(|(member, _)| member.keys.is_conductor()) {
        for &[from, to] in route.array_windows() {
            let count = wires_on.entry([from.min(to), from.max(to)]).or_default();
            *count += 1;
            if *count > MOST_ON_A_STRETCH {
                let cause =
                    format!("more than the limit of {MOST_ON_A_STRETCH} wires run {}", points.between([from, to]));
                return Err(Problem::error(member.name.place, cause, "let one thick wire stand for several like ones"));
            }
        }
    }
    if wires_on.len() > MOST_STRETCHES {
        let cause = format!("the bundle has {} stretches, more than the limit of {MOST_STRETCHES}", wires_on.len());
        return Err(Problem::error(keys.places.of("points"), cause, "leave out slight bends"));
    }
    Ok(())
}

fn check_turns(layout: &Layout, named: &[NamedMember]) -> Result<(), Problem> {
    for (conductor, &member) in layout.conductors.iter().enumerate() {
        for group in layout.design.with_groups(member) {
            let twist = layout.design.members[group].twist().unwrap_or(f64::INFINITY);
            if layout.route_length(conductor) > MOST_TURNS * twist {
                let cause = format!("{} makes more than the limit of {MOST_TURNS} turns", quoted(named[group].name));
                let hint = "`twist` is the length of one turn";
                return Err(Problem::error(named[group].keys.places().of("twist"), cause, hint));
            }
        }
    }
    Ok(())
}

struct MemberReader<'a> {
    bundle: &'a BundleKeys,
    points: &'a Points,
    named: &'a [NamedMember<'a>],
    wavelength: Option<f64>,
}

impl MemberReader<'_> {
    /// A route that any member of an outermost group gives holds for all of that group.
    fn routes(&self) -> Result<Vec<Vec<usize>>, Problem> {
        let of_bundle = self.bundle.route.as_ref().map(|route| self.points.route(route)).transpose()?;
        let mut routes = Vec::new();
        for family in self.named.chunk_by(|_, next| next.group.is_some()) {
            let route = match (self.route_of_family(family)?, &of_bundle) {
                (Some(route), _) => route,
                (None, Some(route)) => route.clone(),
                (None, None) => self.points.whole_route()?,
            };
            routes.extend(family.iter().map(|_| route.clone()));
        }
        Ok(routes)
    }

    fn route_of_family(&self, family: &[NamedMember]) -> Result<Option<Vec<usize>>, Problem> {
        let mut first: Option<(&NamedMember, Vec<usize>)> = None;
        for member in family {
            let Some(named) = &member.keys.placement().route else { continue };
            let route = self.points.route(named)?;
            match &first {
                Some((other, known)) if *known != route => return Err(Self::routes_differ(member, other, family)),
                Some(_) => {}
                None => first = Some((member, route)),
            }
        }
        // A member's route beside a sibling without one is likelier a mistake than meant for both.
        if let Some((giver, _)) = first.as_ref().filter(|(giver, _)| giver.group.is_some()) {
            let is_wire_without_route =
                |it: &&NamedMember| matches!(it.keys, MemberKeys::Wire(_)) && it.keys.placement().route.is_none();
            if let Some(other) = family.iter().find(is_wire_without_route) {
                return Err(Self::routes_differ(giver, other, family));
            }
        }
        Ok(first.map(|(_, route)| route))
    }

    fn routes_differ(member: &NamedMember, other: &NamedMember, family: &[NamedMember]) -> Problem {
        let group = quoted(family[0].name);
        let cause = format!(
            "{} has another route than {}, but the members of {group} share one",
            quoted(member.name),
            quoted(other.name)
        );
        Problem::error(member.keys.places().of("route"), cause, format!("give the `route` once, on {group}"))
    }

    fn body(&self, member: &NamedMember) -> Result<Body, Problem> {
        let sizes = SizeReader { wavelength: self.wavelength };
        Ok(match member.keys {
            MemberKeys::Wire(wire) => {
                let radius = SizeReader::checked(
                    wire.size.radius(self.wavelength)?,
                    wire.size.place().unwrap_or(wire.places.whole),
                )?;
                let conductivity =
                    wire.conductivity.or(self.bundle.conductivity).and_then(|conductivity| conductivity.0);
                Body::Wire { shape: sizes.coated(radius, wire.insulation.as_ref())?, conductivity }
            }
            MemberKeys::Group(group) => Body::Group {
                twist: group
                    .twist
                    .and_then(|twist| twist.0)
                    .map(|twist| sizes.size(twist, group.places.of("twist")))
                    .transpose()?,
                shield: ShieldReader { name: member.name, sizes, conductivity: self.bundle.conductivity }
                    .shield_of(group)?,
            },
        })
    }
}

fn explain(fault: LayoutFault, keys: &BundleKeys, points: &Points) -> Problem {
    let conductors = conductors(keys);
    let name = |conductor: usize| quoted(conductors[conductor].name);
    let offset_of = |conductor: usize| conductors[conductor].keys.places().find("offset");
    let size = |length: f64| metres(round_to(length, 4));
    match fault {
        LayoutFault::Overlap { conductors: [first, second], points: ends, distance, needed } => {
            let stretch = if keys.points.is_some() { format!(" {}", points.between(ends)) } else { String::new() };
            let cause = format!(
                "{} and {} overlap{stretch}: their centres come as near as {}, and they need {}",
                name(first),
                name(second),
                size(distance),
                size(needed)
            );
            let hint =
                "coats may touch, but metal may not. Move an `offset`, or leave them all out to have the wires packed";
            Problem::error(offset_of(second).unwrap_or(conductors[second].name.place), cause, hint)
        }
        LayoutFault::DoesNotFit { conductor, shield, needed } => {
            let cause = format!(
                "{} does not fit into the shield {}, which would need an inner radius of {}",
                name(conductor),
                name(shield),
                size(needed)
            );
            let place =
                conductors[shield].keys.shield().map_or(conductors[shield].name.place, |keys| keys.places.of("radius"));
            Problem::error(place, cause, "widen the shield's `radius`, or move the wire nearer to its axis by `offset`")
        }
        LayoutFault::InGround { conductor, point, height, needed } => {
            let at =
                if keys.points.is_some() { format!(" at {}", quoted(&points.names[point])) } else { String::new() };
            let cause = format!(
                "{} is in the ground{at}: its centre comes down to {}, and it needs {}",
                name(conductor),
                size(height),
                size(needed)
            );
            let has_own_height = keys.points.as_ref().is_some_and(|named| named.0[point].1.up.is_some());
            let place = if has_own_height { points.places[point] } else { keys.places.of("height") };
            let hint = "this height is that of the bundle's axis: raise it, or check the wire's `offset` and the units \
                of its sizes";
            Problem::error(place, cause, hint)
        }
    }
}

/// Without a `mixing_length`, the axis wanders over so many metres.
const DEFAULT_WANDER_LENGTH: f64 = 0.25;
const STEPS_PER_MIXING_LENGTH: f64 = 4.0;
const MOST_PIECES: usize = 2000;
/// Swaps are drawn one by one, however long the steps are.
const MOST_MIXING_LENGTHS: usize = 100_000;

/// `None` for the nominal harness, which stays as it is designed.
pub fn laid(
    keys: &BundleKeys,
    drawn: &DrawnLay,
    nominal: &Layout,
    sizes: SizeReader,
) -> Result<Option<Layout>, Problem> {
    let lay = &drawn.keys;
    let places = &lay.places;
    let size = |length: Option<Length>, key: &str| length.map(|length| sizes.size(length, places.of(key))).transpose();
    let mixing_length = size(lay.mixing_length, "mixing_length")?;
    let wander = lay.wander.map_or(0.0, |wander| wander.metres(sizes.wavelength));
    if wander < 0.0 || (mixing_length.is_none() && lay.wander.is_none()) {
        let cause = "a `lay` needs a `mixing_length`, or a `wander` of 0 or more";
        return Err(Problem::error(places.whole, cause, "write it like `{mixing_length: 25 cm, wander: 5 mm}`"));
    }
    if mixing_length.is_some() && !nominal.can_mix() {
        let cause = "wires or groups of different sizes cannot take each other's `offset`";
        let hint = "leave out the offsets, and they are packed anew as they mix";
        return Err(Problem::error(places.of("mixing_length"), cause, hint));
    }
    let wander_length = mixing_length.unwrap_or(DEFAULT_WANDER_LENGTH);
    let step = size(lay.step, "step")?.unwrap_or(wander_length / STEPS_PER_MIXING_LENGTH);
    if nominal.pieces_in_lay(wander_length) > MOST_MIXING_LENGTHS {
        let cause =
            format!("the routes are more than the limit of {} mixing lengths long", count(MOST_MIXING_LENGTHS as u64));
        return Err(Problem::error(places.whole, cause, "check the unit of the `mixing_length`"));
    }
    if nominal.pieces_in_lay(step) > MOST_PIECES {
        let cause = format!("the lay would cut the bundle into more than the limit of {MOST_PIECES} pieces");
        return Err(Problem::error(places.whole, cause, "take a longer `mixing_length` or `step`"));
    }
    let Some(seed) = drawn.seed else { return Ok(None) };
    let laid = nominal.laid(Lay { mixing_length, wander, wander_length, step, seed });
    laid.map(Some).map_err(|fault| {
        let name = |conductor: usize| quoted(conductors(keys)[conductor].name);
        match fault {
            LayoutFault::InGround { conductor, height, .. } => {
                let cause = format!("this lay brings {} down to {}, into the ground", name(conductor), metres(round_to(height, 3)));
                let hint = "raise the bundle: over many trials it wanders by up to five times `wander`, and any wire comes to lie lowest";
                Problem::error(places.find("wander").unwrap_or(places.whole), cause, hint)
            }
            LayoutFault::Overlap { conductors: [first, second], .. } | LayoutFault::DoesNotFit { conductor: first, shield: second, .. } => {
                let cause = format!("in this lay {} and {} overlap", name(first), name(second));
                Problem::error(places.whole, cause, "leave out the offsets of the bundle's own wires and groups")
            }
        }
    })
}
