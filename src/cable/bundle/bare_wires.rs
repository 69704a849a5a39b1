//! A bundle of bare, untwisted wires as routed wires, which the full-wave solver can take.

use crate::numerics::vector::{Vector, dot, length, minus, scaled, step};
use crate::physics::bundle::{Body, Circuit, Layout};
use crate::physics::{Harness, Wire};

/// A clamp around routed wires holds only those nearby, while that around a bundle holds all. In metres from the axis.
const FARTHEST_OFFSET: f64 = 0.02;

/// `None` if the bundle has anything that routed wires cannot have, or if they would touch.
pub fn as_routed_wires(layout: &Layout, circuit: &Circuit) -> Option<Harness> {
    let has_only_end_loads = circuit.branches().count() == 2 * layout.conductors.len();
    let is_twisted = layout.design.members.iter().any(|member| member.twist().is_some());
    let mut strands = layout.stretches.iter().flat_map(|stretch| &stretch.strands);
    if !has_only_end_loads || is_twisted || strands.any(|strand| strand.orbit.farthest() > FARTHEST_OFFSET) {
        return None;
    }
    let mut wires = Vec::new();
    for (conductor, &member) in layout.conductors.iter().enumerate() {
        let Body::Wire { shape, conductivity } = layout.design.members[member].body else { return None };
        let legs: Vec<[Vector; 2]> = layout.routes[conductor].iter().map(|&leg| layout.ends_of(leg)).collect();
        let mut wire = Wire::new(path_along(&legs), shape.radius).ok().filter(|_| !shape.has_coat())?;
        if let Some(conductivity) = conductivity {
            wire = wire.with_conductivity(conductivity).ok()?;
        }
        wires.push((wire, [0, 1].map(|side| circuit.elements[2 * conductor + side].load.clone())));
    }
    Harness::new(wires).ok()
}

/// From the ground along the straight `legs`, which are given by their ends as (x, y, z), and down again. The points are
/// \[along, left, up\].
fn path_along(legs: &[[Vector; 2]]) -> Vec<Vector> {
    let [first, last] = [legs[0][0], legs[legs.len() - 1][1]];
    let foot = |[_, y, z]: Vector| [0.0, y, z];
    let mut points = vec![foot(first), first];
    points.extend(legs.array_windows().map(|&[before, after]| corner(before, after)));
    points.extend([last, foot(last)]);
    points.into_iter().map(|[x, y, z]| [z, -y, x]).collect()
}

/// Where a wire turns from one leg into the next. Off the bundle's axis the two do not meet, so both are lengthened or
/// shortened alike until they nearly do.
fn corner(before: [Vector; 2], after: [Vector; 2]) -> Vector {
    /// Of the sum of two unit vectors. Beyond this the wire nearly turns back, and the legs would meet far away.
    const LEAST_SQUARE: f64 = 0.25;
    let direction = |[from, to]: [Vector; 2]| scaled(minus(to, from), 1.0 / length(minus(to, from)));
    let mean_direction = step(direction(before), 1.0, direction(after));
    let gap = minus(after[0], before[1]);
    let further = dot(gap, mean_direction) / dot(mean_direction, mean_direction).max(LEAST_SQUARE);
    let [leaving, entering] = [step(before[1], further, direction(before)), step(after[0], -further, direction(after))];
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
        let path = path_along(&legs);
        assert!(path.len() == 5 && path.iter().zip(wanted).all(|(&got, wanted)| length(minus(got, wanted)) < 1e-12));
    }
}
