//! A harness as straight wires of equal segments, one GW card each.

use super::card::{COLUMNS, card, exact_card, with_decimals, with_digits};
use crate::numerics::vector::{Vector, minus, step};
use crate::physics::error::{Culprit, Error};
use crate::physics::full_wave::harness::Harness;
use crate::physics::full_wave::wire::{Wire, piece_length};
use crate::physics::receiving::receiver::Place;

/// A picometre is finer than any drawing, and hides the rounding of a coordinate.
const MOST_DECIMALS: usize = 12;

/// A segment, by its card's tag and its number there. Both count from 1.
#[derive(Clone, Copy)]
pub struct Segment {
    pub tag: usize,
    pub number: usize,
}

/// What one card describes.
struct Rod {
    ends: [Vector; 2],
    segments: usize,
    /// The index of its wire in the harness.
    wire: usize,
    /// How far along that wire it starts. The return conductor of a two-wire line has no positions.
    position: Option<f64>,
}

pub struct Geometry<'a> {
    harness: &'a Harness,
    rods: Vec<Rod>,
    /// For each wire, the segments of its near and its far load.
    pub loads: Vec<[Segment; 2]>,
}

impl<'a> Geometry<'a> {
    /// Segments for the shortest `wavelength`. Where there is room, one has its centre at the `place` on the `observed`
    /// wire.
    pub fn new(harness: &'a Harness, wavelength: f64, observed: usize, place: Place) -> Self {
        let mut geometry = Self { harness, rods: Vec::new(), loads: Vec::new() };
        for (index, wire) in harness.wires.iter().enumerate() {
            let longest = (wavelength / 40.0).min((wire.top() / 4.0).max(wire.length() / 1000.0));
            let segment = longest.max(6.0 * wire.shape.radius);
            let centre = match place {
                Place::Along(position) if index == observed => Some(position),
                _ => None,
            };
            if harness.over_ground() {
                geometry.add_over_ground(index, segment, centre);
            } else {
                geometry.add_two_wire_loop(index, segment, centre);
            }
        }
        geometry
    }

    fn add_over_ground(&mut self, wire: usize, segment: f64, centre: Option<f64>) {
        let near = Segment { tag: self.rods.len() + 1, number: 1 };
        let mut position = 0.0;
        for ends in self.harness.wires[wire].pieces() {
            self.add_piece(
                Rod { ends, segments: segments(piece_length(ends), segment), wire, position: Some(position) },
                centre,
            );
            position += piece_length(ends);
        }
        let far = Segment { tag: self.rods.len(), number: self.rods[self.rods.len() - 1].segments };
        self.loads.push([near, far]);
    }

    /// The whole loop in free space. An odd number of segments puts a load in the middle of its end piece.
    fn add_two_wire_loop(&mut self, wire: usize, segment: f64, centre: Option<f64>) {
        let near = self.harness.wires[wire].path[1];
        let far = self.harness.wires[wire].path[2];
        let below = |[along, left, up]: Vector| [along, left, -up];
        let next_odd = |count: usize| count | 1;
        let rod =
            |ends, position| Rod { ends, segments: next_odd(segments(piece_length(ends), segment)), wire, position };
        let height = near[2];

        let near_load = self.add_end_piece(rod([below(near), near], Some(-height)));
        self.add_piece(rod([near, far], Some(height)), centre);
        let far_load = self.add_end_piece(rod([far, below(far)], Some(height + piece_length([near, far]))));
        self.rods.push(rod([below(far), below(near)], None));
        self.loads.push([near_load, far_load]);
    }

    /// Adds a rod, and gives its middle segment.
    fn add_end_piece(&mut self, rod: Rod) -> Segment {
        let middle = Segment { tag: self.rods.len() + 1, number: rod.segments.div_ceil(2) };
        self.rods.push(rod);
        middle
    }

    /// Adds a rod, cut into three if the position `centre` lies well inside it, since NEC gives currents at centres
    /// only.
    fn add_piece(&mut self, rod: Rod, centre: Option<f64>) {
        let length = piece_length(rod.ends);
        let segment = length / rod.segments as f64;
        let offset = centre.zip(rod.position).map(|(centre, start)| centre - start);
        let Some(offset) = offset.filter(|&offset| offset >= segment && offset <= length - segment) else {
            self.rods.push(rod);
            return;
        };
        let [from, to] = rod.ends;
        let point = |distance: f64| step(from, distance / length, minus(to, from));
        let before = offset - segment / 2.0;
        let after = offset + segment / 2.0;
        let cuts = [(0.0, [from, point(before)]), (before, [point(before), point(after)]), (after, [point(after), to])];
        for (distance, ends) in cuts {
            let position = rod.position.map(|start| start + distance);
            self.rods.push(Rod { ends, segments: segments(piece_length(ends), segment), wire: rod.wire, position });
        }
    }

    /// The segment of a `wire` whose centre is nearest to a `position`, and the position of that centre.
    pub fn nearest_segment(&self, wire: usize, position: f64) -> (Segment, f64) {
        let mut nearest = self.loads[wire][0];
        let mut nearest_centre = f64::INFINITY;
        for (index, rod) in self.rods.iter().enumerate() {
            let Some(start) = rod.position.filter(|_| rod.wire == wire) else { continue };
            let segment = piece_length(rod.ends) / rod.segments as f64;
            let number = (((position - start) / segment).ceil() as usize).clamp(1, rod.segments);
            let centre = start + (number as f64 - 0.5) * segment;
            if (centre - position).abs() < (nearest_centre - position).abs() {
                nearest = Segment { tag: index + 1, number };
                nearest_centre = centre;
            }
        }
        (nearest, nearest_centre)
    }

    /// The GW cards, with as many decimals as the longest has room for. All have the same, so that their ends meet.
    pub fn wire_cards(&self) -> Result<Vec<String>, Error> {
        for decimals in (0..=MOST_DECIMALS).rev() {
            let cards: Vec<String> = (0..self.rods.len()).map(|index| self.wire_card(index, decimals)).collect();
            if cards.iter().all(|card| card.len() <= COLUMNS) {
                return Ok(cards);
            }
        }
        Err(Error::new(Culprit::Path, "the coordinates are too large for NEC's cards"))
    }

    fn wire_card(&self, index: usize, decimals: usize) -> String {
        let rod = &self.rods[index];
        let mut numbers: Vec<f64> = rod.ends.as_flattened().iter().map(|&x| with_decimals(x, decimals)).collect();
        // Only the logarithm of the radius enters, so it needs fewer digits.
        numbers.push(with_digits(self.wire_of(rod).shape.radius, decimals.saturating_sub(2).max(4)));
        card(&format!("GW {} {}", index + 1, rod.segments), &numbers)
    }

    /// The LD cards for the wires that are not perfect conductors.
    pub fn metal_cards(&self) -> Vec<String> {
        let mut cards = Vec::new();
        for (index, rod) in self.rods.iter().enumerate() {
            if let Some(conductivity) = self.wire_of(rod).conductivity {
                cards.push(exact_card(&format!("LD 5 {} 0 0", index + 1), &[conductivity]));
            }
        }
        cards
    }

    fn wire_of(&self, rod: &Rod) -> &Wire {
        &self.harness.wires[rod.wire]
    }
}

/// How many segments of about the `wanted` length make up a `length`.
fn segments(length: f64, wanted: f64) -> usize {
    ((length / wanted).round() as usize).max(1)
}
