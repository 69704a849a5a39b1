//! A bundle's bends in full wave: the risers in which its wires go down to their loads, and the longer way of a wire on
//! the outside of a bend.

use std::collections::BTreeMap;

use super::routes::{Layout, Leg};
use super::stretch::Stretch;
use crate::numerics::vector::{Vector, cross, dot, minus, scaled, step};
use crate::physics::loads::circuit::{Side, WireEnd};
use crate::physics::receiving::wave::{foot_of, in_field_axes};

/// All wires that end at one point. It runs from the ground up to that point.
pub struct Riser {
    pub point: usize,
    pub height: f64,
    /// Those that come from one stretch follow each other, in that stretch's order.
    pub wires: Vec<RiserWire>,
}

#[derive(Clone, Copy)]
pub struct RiserWire {
    pub end: WireEnd,
    /// The leg of its route that ends here.
    pub leg: Leg,
    /// Where it meets the ground, as (x, y, z).
    pub foot: Vector,
}

impl Riser {
    /// Its wires by the stretch that they come from.
    pub fn branches(&self) -> impl Iterator<Item = &[RiserWire]> {
        self.wires.chunk_by(|first, second| first.leg.stretch == second.leg.stretch)
    }

    /// Where one of its wires reaches the riser's height.
    pub fn top_of(&self, wire: &RiserWire) -> Vector {
        [self.height, wire.foot[1], wire.foot[2]]
    }
}

impl Layout {
    pub fn risers(&self) -> Vec<Riser> {
        let mut at_points: BTreeMap<usize, Vec<RiserWire>> = BTreeMap::new();
        for (conductor, legs) in self.routes.iter().enumerate() {
            for (side, leg) in [(Side::Near, legs[0]), (Side::Far, legs[legs.len() - 1])] {
                let at_last_point = (side == Side::Far) == (self.strand(leg).sense > 0.0);
                let point = self.stretches[leg.stretch].points[usize::from(at_last_point)];
                let foot = self.foot(leg, at_last_point);
                at_points.entry(point).or_default().push(RiserWire { end: WireEnd { conductor, side }, leg, foot });
            }
        }
        let riser = |(point, mut wires): (usize, Vec<RiserWire>)| {
            wires.sort_by_key(|wire| (wire.leg.stretch, wire.leg.strand));
            Riser { point, height: self.design.points[point][2], wires }
        };
        at_points.into_iter().map(riser).collect()
    }

    /// Where each conductor meets the ground at its near and at its far end, as (x, y, z).
    pub fn feet(&self) -> Vec<[Vector; 2]> {
        let mut feet = vec![[[0.0; 3]; 2]; self.routes.len()];
        for wire in self.risers().iter().flat_map(|riser| &riser.wires) {
            feet.as_flattened_mut()[wire.end.number()] = wire.foot;
        }
        feet
    }

    /// A wire's place follows the axis round the bend: left stays left, and up becomes outwards. Twists end at the bend.
    fn foot(&self, leg: Leg, at_last_point: bool) -> Vector {
        let stretch = &self.stretches[leg.stretch];
        let (distance, upwards) = if at_last_point { (stretch.length, -1.0) } else { (0.0, 1.0) };
        let place = self.place_of(leg, distance);
        let axis = foot_of(in_field_axes(self.design.points[stretch.points[usize::from(at_last_point)]]));
        step(step(axis, place.re, stretch.left), place.im, cross([upwards, 0.0, 0.0], stretch.left))
    }

    /// Those of each stretch, and then of each of the `risers`. A twisted wire has that of its group's axis.
    pub fn overhangs(&self, risers: &[Riser]) -> Vec<Overhangs> {
        let of_stretch = |stretch: &Stretch| [(); 2].map(|()| vec![0.0; stretch.strands.len()]);
        let mut all: Vec<Overhangs> = self.stretches.iter().map(of_stretch).collect();
        let heading = |leg: Leg| scaled(self.stretches[leg.stretch].forward, self.strand(leg).sense);
        let offset = |leg: Leg| self.stretches[leg.stretch].across(self.strand(leg).orbit.centre);
        let mut set = |leg: Leg, side: Side, overhang: f64| {
            let at_last_point = (side == Side::Far) == (self.strand(leg).sense > 0.0);
            all[leg.stretch][usize::from(at_last_point)][leg.strand] = overhang;
        };
        for &[before, after] in self.routes.iter().flat_map(|legs| legs.array_windows()) {
            let headings = [before, after].map(heading);
            // The many slight bends of a lay would cost far more than they change.
            if dot(headings[0], headings[1]) < COSINE_OF_SLIGHTEST_BEND {
                let overhang = overhang(headings, minus(offset(after), offset(before)));
                set(before, Side::Far, overhang);
                set(after, Side::Near, overhang);
            }
        }
        let mut of_risers = Vec::new();
        for riser in risers {
            let mut at_top = Vec::new();
            for &RiserWire { end, leg, .. } in &riser.wires {
                let outwards = scaled(heading(leg), if end.side == Side::Far { 1.0 } else { -1.0 });
                let left = self.stretches[leg.stretch].left;
                let centre = self.strand(leg).orbit.centre;
                let downwards = scaled(DOWN, dot(outwards, self.stretches[leg.stretch].forward).signum());
                let on_riser = step(scaled(left, centre.re), centre.im, cross(downwards, left));
                at_top.push(overhang([outwards, DOWN], minus(on_riser, offset(leg))));
                set(leg, end.side, at_top[at_top.len() - 1]);
            }
            of_risers.push([vec![0.0; at_top.len()], at_top]);
        }
        all.extend(of_risers);
        all
    }
}

const DOWN: Vector = [-1.0, 0.0, 0.0];
/// About cos 8°.
const COSINE_OF_SLIGHTEST_BEND: f64 = 0.99;

/// At the start and at the end of a stretch or a riser, how much longer each of its wires is than the axis.
pub type Overhangs = [Vec<f64>; 2];

/// Off the axis, two legs with these `headings` leave a `gap` at their corner. Both are so much longer where they meet.
pub fn overhang(headings: [Vector; 2], gap: Vector) -> f64 {
    /// Of the sum of two unit vectors. Beyond this the wire nearly turns back, and the legs would meet far away.
    const LEAST_SQUARE: f64 = 0.25;
    let mean_heading = step(headings[0], 1.0, headings[1]);
    dot(gap, mean_heading) / dot(mean_heading, mean_heading).max(LEAST_SQUARE)
}
