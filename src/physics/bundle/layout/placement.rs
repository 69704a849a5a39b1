//! The place of each member in what holds it: its own offset, or that of a close packing.

use std::f64::consts::{PI, TAU};

use crate::numerics::complex::{Complex, J, abs, cis};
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

/// Up to so many equal circles lie closest in a ring.
const MOST_IN_A_RING: usize = 5;

/// Packs circles with these `radii` closely, in the order given, and gives their centres around their centre of area.
pub fn pack(radii: &[f64]) -> Vec<Complex> {
    let count = radii.len();
    if (3..=MOST_IN_A_RING).contains(&count) && radii.iter().all(|&radius| radius == radii[0]) {
        let ring = radii[0] / libm::sin(PI / count as f64);
        return (0..count).map(|index| ring * cis(TAU * index as f64 / count as f64)).collect();
    }
    let mut centres = Vec::with_capacity(count);
    for (index, &radius) in radii.iter().enumerate() {
        centres.push(match index {
            0 => Complex::ZERO,
            1 => Complex::from(-radii[0] - radius),
            _ => innermost_pocket(&centres, radii, radius),
        });
    }
    let middle = centre_of_area(&centres, radii);
    centres.iter().map(|centre| centre - middle).collect()
}

fn centre_of_area(centres: &[Complex], radii: &[f64]) -> Complex {
    let moment: Complex = centres.iter().zip(radii).map(|(centre, radius)| centre * radius * radius).sum();
    moment / radii[..centres.len()].iter().map(|radius| radius * radius).sum::<f64>()
}

/// Of the free places that touch two circles, the one nearest to the middle.
fn innermost_pocket(centres: &[Complex], radii: &[f64], radius: f64) -> Complex {
    // Places that differ only by rounding count as equal, and the earlier one is taken.
    const ROUNDING: f64 = 1.0 - 1e-12;
    let middle = centre_of_area(centres, radii);
    let is_free = |place: Complex| {
        let mut circles = centres.iter().zip(radii);
        circles.all(|(centre, other)| (place - centre).norm_sqr() >= ROUNDING * (radius + other) * (radius + other))
    };
    let leftmost = centres.iter().zip(radii).map(|(centre, other)| centre.re + other).fold(0.0, f64::max);
    let mut best = Complex::from(leftmost + radius);
    let mut best_distance = f64::INFINITY;
    for first in 0..centres.len() {
        for second in 0..first {
            let touching =
                intersections(centres[second], radii[second] + radius, centres[first], radii[first] + radius);
            for place in touching.into_iter().flatten() {
                let distance = (place - middle).norm_sqr();
                if distance < ROUNDING * best_distance && is_free(place) {
                    best = place;
                    best_distance = distance;
                }
            }
        }
    }
    best
}

fn intersections(first: Complex, first_radius: f64, second: Complex, second_radius: f64) -> Option<[Complex; 2]> {
    if (second - first).norm_sqr() > (first_radius + second_radius) * (first_radius + second_radius) {
        return None;
    }
    let distance = abs(second - first);
    let along = (distance * distance + first_radius * first_radius - second_radius * second_radius) / (2.0 * distance);
    let across = (first_radius * first_radius - along * along).max(0.0).sqrt();
    Some([-across, across].map(|across| first + (second - first) / distance * (along + J * across)))
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::numerics::seeded;

    #[test]
    fn seven_equal_circles_make_a_hexagon() {
        let farthest = pack(&[1.0; 7]).into_iter().map(abs).fold(0.0, f64::max);
        assert!((farthest - 2.0).abs() < 1e-12);
    }

    proptest! {
        #![proptest_config(seeded(64))]

        #[test]
        fn circles_touch_but_never_overlap(radii in prop::collection::vec(0.3..3.0, 2..30)) {
            let centres = pack(&radii);
            for own in 0..radii.len() {
                let others = (0..radii.len()).filter(|&other| other != own);
                let gaps = others.map(|other| abs(centres[own] - centres[other]) - radii[own] - radii[other]);
                prop_assert!(gaps.fold(f64::INFINITY, f64::min).abs() < 1e-9);
            }
        }
    }
}
