//! Wires cut into segments, in the (x, y, z) = (up, −left, along) frame of the physics.

use std::f64::consts::SQRT_2;

use super::wire::{Wire, piece_length};
use crate::numerics::complex::Complex;
use crate::numerics::vector::{Vector, length, minus, scaled, step};
use crate::physics::materials::SPEED_OF_LIGHT;
use crate::physics::receiving::wave::{in_field_axes, mirrored};

/// At least so many segments to a wavelength.
const PER_WAVELENGTH: f64 = 24.0;

/// At least so many segments to a wire.
const PER_WIRE: f64 = 24.0;

/// A load spreads over so many radii of its wire, or a quarter of the piece at the foot if that is less.
/// A gap of no length would have a capacitance that grows without end as the segments shrink.
const GAP_RADII: f64 = 8.0;

/// What the plane x = 0 is.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum SymmetryPlane {
    /// The ground, or the symmetry of a two-wire line's differential mode.
    Conducting,
    /// The symmetry of its common mode.
    Magnetic,
}

impl SymmetryPlane {
    /// An image's current along the mirrored path, and its charge, per unit of the original's.
    #[inline(always)]
    pub fn image_sign(self) -> f64 {
        match self {
            Self::Conducting => -1.0,
            Self::Magnetic => 1.0,
        }
    }
}

/// How finely wires are cut. It changes with frequency in steps of √2, so that a sweep shares a few meshes.
#[derive(Clone, Copy)]
pub(super) struct Resolution {
    /// The longest segment that the wavelength allows, before the refinement.
    longest: f64,
    pub refinement: f64,
}

/// The lengths of one wire's segments.
#[derive(Clone, Copy, PartialEq)]
pub struct SegmentLengths {
    pub at_bends: f64,
    pub between_bends: f64,
}

impl SegmentLengths {
    pub fn refined(self, refinement: f64) -> Self {
        Self { at_bends: self.at_bends / refinement, between_bends: self.between_bends / refinement }
    }

    /// The number of segments of a straight `piece`.
    pub fn segments_in(self, piece: [Vector; 2]) -> usize {
        subdivide(piece_length(piece), self).iter().map(|part| part.segments).sum()
    }
}

/// The length of which a wavelength holds so many, rounded down to a power of √2.
pub fn longest_segment(frequency: f64, per_wavelength: f64) -> f64 {
    let exponent = libm::floor(2.0 * libm::log2(SPEED_OF_LIGHT / (frequency * per_wavelength)));
    let odd_factor = if exponent % 2.0 == 0.0 { 1.0 } else { SQRT_2 };
    libm::ldexp(odd_factor, libm::floor(exponent / 2.0) as i32)
}

impl Resolution {
    pub fn new(frequency: f64, refinement: f64) -> Self {
        Self { longest: longest_segment(frequency, PER_WAVELENGTH), refinement }
    }

    /// The lengths that accuracy calls for. They are shorter at bends, where charge gathers over about a height.
    fn wanted(self, wire: &Wire) -> SegmentLengths {
        let between_bends =
            self.longest.min(wire.length() / PER_WIRE).max(8.0 * wire.shape.equivalent_radius()).min(self.longest);
        let at_bends = (wire.top() / 5.0).max(8.0 * wire.shape.equivalent_radius()).min(between_bends);
        SegmentLengths { at_bends, between_bends }.refined(self.refinement)
    }

    /// The lengths that are used. The reduced kernel fails on segments shorter than the wire is thick.
    #[inline]
    pub fn lengths(self, wire: &Wire) -> SegmentLengths {
        let wanted = self.wanted(wire);
        let diameter = 2.0 * wire.shape.equivalent_radius();
        SegmentLengths { at_bends: wanted.at_bends.max(diameter), between_bends: wanted.between_bends.max(diameter) }
    }

    /// Whether the wire's thickness keeps its segments longer than wanted.
    pub fn is_limited_by(self, wire: &Wire) -> bool {
        self.lengths(wire) != self.wanted(wire)
    }
}

/// A part of a straight piece that is cut into equal segments.
#[derive(Clone, Copy)]
struct Subdivision {
    length: f64,
    segments: usize,
}

/// Cuts a straight piece. The segments double in length from both ends, until they are as long as allowed.
fn subdivide(piece_length: f64, lengths: SegmentLengths) -> Vec<Subdivision> {
    let is_short = |segment: f64| segment < lengths.between_bends / SQRT_2;
    let mut from_end = Vec::new();
    let mut middle = piece_length;
    let mut segment = lengths.at_bends;
    while is_short(segment) && middle >= 4.0 * segment {
        from_end.push(Subdivision { length: segment, segments: 1 });
        middle -= 2.0 * segment;
        segment *= 2.0;
    }
    let middle_segment = if is_short(segment) { segment } else { lengths.between_bends };
    let segments = (middle / middle_segment - 1e-9).ceil().clamp(1.0, 1e12) as usize;

    let mut parts = from_end.clone();
    parts.push(Subdivision { length: middle, segments });
    parts.extend(from_end.iter().rev());
    parts
}

/// The number of nodes that a mesh would have, without building it.
pub(super) fn unknowns(wires: &[Wire], resolution: Resolution) -> usize {
    // Each wire has one node more than it has segments.
    let mut nodes = wires.len();
    for wire in wires {
        let lengths = resolution.lengths(wire);
        nodes += wire.pieces().map(|piece| lengths.segments_in(piece)).sum::<usize>();
    }
    nodes
}

/// Equal segments in a straight row. Currents are known at their ends, the nodes, and flow from near to far.
#[derive(Clone, Copy)]
pub(super) struct SegmentRow {
    pub start: Vector,
    /// The vector from one node to the next.
    pub step: Vector,
    pub count: usize,
    pub first_node: usize,
}

/// One segment. Its current is the sum of one that falls linearly from its first node and one that rises to the next.
#[derive(Clone, Copy)]
pub(super) struct MeshSegment {
    pub start: Vector,
    /// The vector from its first node to the next.
    pub step: Vector,
    pub first_node: usize,
    pub wire: usize,
}

impl MeshSegment {
    #[inline]
    pub fn length(&self) -> f64 {
        length(self.step)
    }

    /// The point at this `share` of its length.
    #[inline(always)]
    pub fn point_at(&self, share: f64) -> Vector {
        step(self.start, share, self.step)
    }

    pub fn image(&self) -> Self {
        Self { start: mirrored(self.start), step: mirrored(self.step), ..*self }
    }
}

/// A place on a wire at which a voltage is fed in or a current is read. By reciprocity the same weights serve both.
#[derive(Clone)]
pub(super) struct MeshTap {
    pub weights: Vec<NodeWeight>,
}

#[derive(Clone, Copy)]
pub(super) struct NodeWeight {
    pub node: usize,
    pub weight: f64,
}

impl MeshTap {
    /// The current here, from the `currents` at all nodes.
    pub fn current(&self, currents: &[Complex]) -> Complex {
        self.weights.iter().map(|share| currents[share.node] * share.weight).sum()
    }

    /// The mean over a load's gap of this `width`. The `segments` start at the wire's foot, and `nodes_of` gives a
    /// segment's nodes with the one nearer to that foot first.
    fn of_gap<'a>(
        width: f64,
        segments: impl Iterator<Item = &'a MeshSegment>,
        nodes_of: fn(&MeshSegment) -> [usize; 2],
    ) -> Self {
        let mut weights = Vec::new();
        let mut remaining = width;
        for segment in segments {
            let covered = remaining.min(segment.length());
            let mean_of_rising = covered / (2.0 * segment.length());
            let [nearer, further] = nodes_of(segment);
            weights.push(NodeWeight { node: nearer, weight: covered / width * (1.0 - mean_of_rising) });
            weights.push(NodeWeight { node: further, weight: covered / width * mean_of_rising });
            remaining -= covered;
            if remaining <= 0.0 {
                break;
            }
        }
        Self { weights }
    }
}

#[derive(Default)]
pub(super) struct Mesh {
    pub rows: Vec<SegmentRow>,
    /// The segments of all rows, one by one.
    pub segments: Vec<MeshSegment>,
    pub nodes: usize,
    /// Each wire's first and last node.
    pub feet: Vec<[usize; 2]>,
    /// The near and the far gap of each wire in turn.
    pub ports: Vec<MeshTap>,
}

impl Mesh {
    pub fn new(wires: &[Wire], resolution: Resolution) -> Self {
        let mut mesh = Self::default();
        for (index, wire) in wires.iter().enumerate() {
            let first_node = mesh.nodes;
            let first_segment = mesh.segments.len();
            let lengths = resolution.lengths(wire);
            for piece in wire.pieces() {
                mesh.add_piece(index, piece, lengths);
            }
            mesh.feet.push([first_node, mesh.nodes]);
            mesh.nodes += 1;
            mesh.ports.extend(gaps_of(wire, &mesh.segments[first_segment..]));
        }
        mesh
    }

    pub fn add_piece(&mut self, wire: usize, piece: [Vector; 2], lengths: SegmentLengths) {
        let [mut start, end] = piece.map(in_field_axes);
        let tangent = scaled(minus(end, start), 1.0 / piece_length(piece));
        for part in subdivide(piece_length(piece), lengths) {
            let segment = scaled(tangent, part.length / part.segments as f64);
            self.rows.push(SegmentRow { start, step: segment, count: part.segments, first_node: self.nodes });
            for index in 0..part.segments {
                let start = step(start, index as f64, segment);
                self.segments.push(MeshSegment { start, step: segment, first_node: self.nodes, wire });
                self.nodes += 1;
            }
            start = step(start, part.length, tangent);
        }
    }

    /// The point at `position` along a wire. At either end that is the load's gap.
    pub fn tap(&self, wire: usize, mut position: f64) -> MeshTap {
        if position <= 0.0 {
            return self.ports[near_port(wire)].clone();
        }
        for segment in self.segments.iter().filter(|segment| segment.wire == wire) {
            let share = position / segment.length();
            if share < 1.0 - 1e-9 {
                let before = NodeWeight { node: segment.first_node, weight: 1.0 - share };
                let after = NodeWeight { node: segment.first_node + 1, weight: share };
                return MeshTap { weights: vec![before, after] };
            }
            position -= segment.length();
        }
        self.ports[far_port(wire)].clone()
    }
}

/// The index of the port at a wire's near end.
pub(super) fn near_port(wire: usize) -> usize {
    2 * wire
}

/// The index of the port at a wire's far end.
pub(super) fn far_port(wire: usize) -> usize {
    2 * wire + 1
}

/// The near and the far gap of a `wire` that is cut into these `segments`.
fn gaps_of(wire: &Wire, segments: &[MeshSegment]) -> [MeshTap; 2] {
    let width_on = |piece: [Vector; 2]| (piece_length(piece) / 4.0).min(GAP_RADII * wire.shape.radius);
    let last = wire.path.len() - 1;
    let near_width = width_on([wire.path[0], wire.path[1]]);
    let far_width = width_on([wire.path[last - 1], wire.path[last]]);
    let near = MeshTap::of_gap(near_width, segments.iter(), |segment| [segment.first_node, segment.first_node + 1]);
    let far = MeshTap::of_gap(far_width, segments.iter().rev(), |segment| [segment.first_node + 1, segment.first_node]);
    [near, far]
}
