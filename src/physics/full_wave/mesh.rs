//! Wires cut into segments, in the (x, y, z) = (up, −left, along) frame of the physics.

use std::f64::consts::SQRT_2;

use super::super::SPEED_OF_LIGHT;
use super::route::{Wire, size};
use crate::numerics::complex::Complex;
use crate::numerics::vector::{Vector, length, minus, scaled, step};

/// At least so many segments to a wavelength.
const PER_WAVELENGTH: f64 = 24.0;

/// At least so many segments to a wire.
const PER_WIRE: f64 = 24.0;

/// A load spreads over so many radii of its wire, or a quarter of the piece at the foot if that is less.
/// A gap of no length would have a capacitance that grows without end as the segments shrink.
const GAP_RADII: f64 = 8.0;

/// Nodes with their shares of a voltage, which are also their weights in a current.
pub(super) type Tap = Vec<(usize, f64)>;

/// What the plane x = 0 is.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Plane {
    /// The ground, or the symmetry of a two-wire line's differential mode.
    Conducting,
    /// The symmetry of its common mode.
    Magnetic,
}

/// How finely wires are cut. It changes with frequency in steps of √2, so that a sweep shares a few meshes.
#[derive(Clone, Copy)]
pub(super) struct Resolution {
    pub longest: f64,
    pub refinement: f64,
}

impl Resolution {
    pub fn new(frequency: f64, refinement: f64) -> Self {
        let steps = libm::floor(2.0 * libm::log2(SPEED_OF_LIGHT / (frequency * PER_WAVELENGTH)));
        let longest = libm::ldexp(if steps % 2.0 == 0.0 { 1.0 } else { SQRT_2 }, libm::floor(steps / 2.0) as i32);
        Self { longest, refinement }
    }

    /// The segment lengths wanted at a wire's bends, where charge gathers over about a height, and between them.
    fn wanted(self, wire: &Wire) -> [f64; 2] {
        let between = self.longest.min(wire.length() / PER_WIRE).max(8.0 * wire.radius).min(self.longest);
        [(wire.top() / 5.0).max(8.0 * wire.radius).min(between), between].map(|length| length / self.refinement)
    }

    /// The reduced kernel fails on segments shorter than the wire is thick.
    pub fn lengths(self, wire: &Wire) -> [f64; 2] {
        self.wanted(wire).map(|length| length.max(2.0 * wire.radius))
    }

    pub fn is_limited_by(self, wire: &Wire) -> bool {
        self.lengths(wire) != self.wanted(wire)
    }
}

/// A piece as runs of (length, segments): segments double from both ends until they are as long as allowed.
fn runs_of(piece: f64, [mut next, longest]: [f64; 2]) -> Vec<(f64, usize)> {
    let (mut graded, mut middle) = (Vec::new(), piece);
    while next < longest / SQRT_2 && middle >= 4.0 * next {
        graded.push((next, 1));
        middle -= 2.0 * next;
        next *= 2.0;
    }
    let count = (middle / if next < longest / SQRT_2 { next } else { longest } - 1e-9).ceil().clamp(1.0, 1e12) as usize;
    graded.iter().copied().chain([(middle, count)]).chain(graded.iter().rev().copied()).collect()
}

pub(super) fn unknowns(wires: &[Wire], resolution: Resolution) -> usize {
    let nodes = |wire: &Wire| {
        let lengths = resolution.lengths(wire);
        1 + wire.pieces().flat_map(|piece| runs_of(size(piece), lengths)).map(|run| run.1).sum::<usize>()
    };
    wires.iter().map(nodes).sum()
}

/// Equal segments in a straight row. Currents are known at their ends, the nodes, and flow from near to far.
#[derive(Clone, Copy)]
pub(super) struct Run {
    pub start: Vector,
    /// From one node to the next.
    pub step: Vector,
    pub count: usize,
    pub first_node: usize,
    pub wire: usize,
}

pub(super) struct Mesh {
    pub runs: Vec<Run>,
    /// Each segment as a run of one.
    pub segments: Vec<Run>,
    pub nodes: usize,
    /// Each wire's first and last node.
    pub feet: Vec<[usize; 2]>,
    /// The near and the far gap of each wire in turn.
    pub ports: Vec<Tap>,
}

impl Mesh {
    pub fn new(wires: &[Wire], resolution: Resolution) -> Self {
        let (mut runs, mut feet, mut nodes) = (Vec::new(), Vec::new(), 0);
        for (index, wire) in wires.iter().enumerate() {
            let (first, lengths) = (nodes, resolution.lengths(wire));
            for piece in wire.pieces() {
                let [mut start, end] = piece.map(|[along, left, up]| [up, -left, along]);
                let tangent = scaled(minus(end, start), 1.0 / size(piece));
                for (length, count) in runs_of(size(piece), lengths) {
                    runs.push(Run {
                        start,
                        step: scaled(tangent, length / count as f64),
                        count,
                        first_node: nodes,
                        wire: index,
                    });
                    start = step(start, length, tangent);
                    nodes += count;
                }
            }
            feet.push([first, nodes]);
            nodes += 1;
        }
        let singles = |&run: &Run| {
            (0..run.count).map(move |n| Run {
                start: step(run.start, n as f64, run.step),
                count: 1,
                first_node: run.first_node + n,
                ..run
            })
        };
        let segments: Vec<Run> = runs.iter().flat_map(singles).collect();
        let mut ports = Vec::new();
        for (index, wire) in wires.iter().enumerate() {
            let own = || {
                segments
                    .iter()
                    .filter(|segment| segment.wire == index)
                    .map(|segment| (segment.first_node, length(segment.step)))
            };
            let width = |piece: Option<[Vector; 2]>| {
                piece.map_or(0.0, |piece| (size(piece) / 4.0).min(GAP_RADII * wire.radius))
            };
            ports.push(gap(width(wire.pieces().next()), own().map(|(node, size)| ([node, node + 1], size))));
            ports.push(gap(width(wire.pieces().last()), own().rev().map(|(node, size)| ([node + 1, node], size))));
        }
        Self { segments, runs, nodes, feet, ports }
    }

    /// The point at `position` along a wire. At either end that is the load's gap.
    pub fn tap(&self, wire: usize, mut position: f64) -> Tap {
        if position <= 0.0 {
            return self.ports[2 * wire].clone();
        }
        for segment in self.segments.iter().filter(|segment| segment.wire == wire) {
            let (node, share) = (segment.first_node, position / length(segment.step));
            if share < 1.0 - 1e-9 {
                return vec![(node, 1.0 - share), (node + 1, share)];
            }
            position -= length(segment.step);
        }
        self.ports[2 * wire + 1].clone()
    }
}

/// The mean over the first `width` of `segments`, each given by its nodes, the foot's side first, and its length.
fn gap(width: f64, segments: impl Iterator<Item = ([usize; 2], f64)>) -> Tap {
    let (mut tap, mut left) = (Vec::new(), width);
    for (nodes, size) in segments {
        let covered = left.min(size);
        let rising = covered / (2.0 * size);
        tap.extend([(nodes[0], covered / width * (1.0 - rising)), (nodes[1], covered / width * rising)]);
        left -= covered;
        if left <= 0.0 {
            break;
        }
    }
    tap
}

/// The current that a tap reads.
pub(super) fn tapped(tap: &Tap, currents: &[Complex]) -> Complex {
    tap.iter().map(|&(node, weight)| currents[node] * weight).sum()
}

/// The image in the plane x = 0.
pub(super) fn mirrored([x, y, z]: Vector) -> Vector {
    [-x, y, z]
}
