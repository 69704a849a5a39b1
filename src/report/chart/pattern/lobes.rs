//! A pattern as lobes in space, with the wires through them.

use std::fmt::Write;

use plotters::style::RGBColor;

use super::{GridDirection, SpherePattern};
use crate::numerics::vector::{Vector, cross, dot, length, minus, scaled, step};
use crate::report::chart::figure::{Panel, PanelSize};
use crate::report::chart::panel::axis::span_of;
use crate::report::drawing::palette::{DOTTED, INK, LIMIT, hex, viridis};
use crate::report::drawing::{Align, Canvas, DrawingPoint, Point, Stroke, TextStyle, drawing_units};

/// The viewer's right and up. The line is seen from its left, a little from above and from its far end.
const VIEW_RIGHT: Vector = [0.0, 0.5, 0.866];
const VIEW_UP: Vector = [0.94, -0.296, 0.171];

/// The direction to the light, in the viewer's coordinates.
const LIGHT: Vector = [-0.35, 0.55, 0.76];

/// Lengths in units of the pattern's full radius.
const WIRE_REACH: f64 = 1.35;
const ARROW_LENGTH: f64 = 0.22;

/// A point in the viewer's coordinates: to the right, up, and towards the viewer.
fn as_viewed(point: Vector) -> Vector {
    [dot(point, VIEW_RIGHT), dot(point, VIEW_UP), dot(point, cross(VIEW_RIGHT, VIEW_UP))]
}

/// One four-cornered piece of the surface.
struct LobeFace {
    /// Larger for a face that is nearer to the viewer.
    nearness: f64,
    colour: RGBColor,
    corners: [DrawingPoint; 4],
}

struct LobeView<'a> {
    pattern: &'a SpherePattern<'a>,
    size: PanelSize,
    /// The pattern's full radius in pixels.
    full_radius: f64,
}

pub fn panel(pattern: &SpherePattern, size: PanelSize) -> Panel {
    let view = LobeView { pattern, size, full_radius: 0.42 * (size.height - 44.0) };
    pattern.captioned_panel(size, |canvas| view.draw(canvas))
}

impl LobeView<'_> {
    /// The wires are drawn twice: solid behind the surface, and dotted over it to show where it hides them.
    fn draw(&self, canvas: &mut Canvas) {
        let wires = self.wire_pixels();
        for wire in &wires {
            canvas.line(wire, Stroke::solid(INK, 2.2));
        }
        draw_surface(canvas, &self.visible_faces());
        canvas.within("g", "opacity=\"0.45\"", |canvas| {
            for wire in &wires {
                canvas.line(wire, Stroke { colour: INK, width: 1.2, dashes: DOTTED });
            }
        });
        if let Some(wire) = wires.first() {
            for (label, (x, y)) in [("near", wire[0]), ("far", wire[wire.len() - 1])] {
                canvas.text(label, (x, y + 11.0), TextStyle::tick(Align::Centre));
            }
        }
        let worst = self.pattern.worst_direction();
        let tail = self.surface_point(worst);
        let head = step(tail, ARROW_LENGTH, self.pattern.unit_vector(worst));
        canvas.arrow(self.pixel(as_viewed(tail)), self.pixel(as_viewed(head)), Stroke::solid(LIMIT, 1.8));
    }

    /// The pixel of a point in the viewer's coordinates.
    fn pixel(&self, [right, up, _]: Vector) -> Point {
        (self.size.width / 2.0 + self.full_radius * right, self.size.height / 2.0 + 4.0 - self.full_radius * up)
    }

    fn surface_point(&self, direction: GridDirection) -> Vector {
        scaled(self.pattern.unit_vector(direction), self.pattern.radius(direction))
    }

    /// From the farthest to the nearest, so that nearer faces are painted over those that they hide.
    fn visible_faces(&self) -> Vec<LobeFace> {
        let right_angle = self.pattern.steps_per_right_angle;
        let most_faces_per_ring = if self.size.width > 400.0 { 72 } else { 24 };
        let theta_edges = face_edges(2 * right_angle, 60);
        let phi_edges = face_edges(4 * right_angle, most_faces_per_ring);
        let mut faces = Vec::new();
        for theta in theta_edges.windows(2) {
            for phi in phi_edges.windows(2) {
                faces.extend(self.face([
                    GridDirection { theta: theta[0], phi: phi[0] },
                    GridDirection { theta: theta[1], phi: phi[0] },
                    GridDirection { theta: theta[1], phi: phi[1] },
                    GridDirection { theta: theta[0], phi: phi[1] },
                ]));
            }
        }
        faces.sort_by(|a, b| a.nearness.total_cmp(&b.nearness));
        faces
    }

    /// `None` for a face that looks away, or is smaller than a tenth of a pixel.
    fn face(&self, corners: [GridDirection; 4]) -> Option<LobeFace> {
        let points = corners.map(|corner| as_viewed(self.surface_point(corner)));
        // The cross product of the diagonals is normal to the face, and as long as twice its area.
        let normal = cross(minus(points[2], points[0]), minus(points[3], points[1]));
        let is_visible = normal[2] * self.full_radius * self.full_radius > 0.2;
        if !is_visible {
            return None;
        }
        // Ambient light, and diffuse light by Lambert's cosine law.
        let brightness = 0.6 + 0.4 * (dot(normal, LIGHT) / length(normal)).max(0.0);
        let mean_radius = corners.iter().map(|&corner| self.pattern.radius(corner)).sum::<f64>() / 4.0;
        Some(LobeFace {
            nearness: points.iter().map(|point| point[2]).sum(),
            colour: dimmed(viridis(mean_radius), brightness),
            corners: points.map(|point| drawing_units(self.pixel(point))),
        })
    }

    /// The wires, centred on the pattern and scaled so that they stick out of it.
    fn wire_pixels(&self) -> Vec<Vec<Point>> {
        let points = self.pattern.wires.concat();
        let centre: Vector = std::array::from_fn(|axis| {
            let span = span_of(points.iter().map(|point| point[axis]));
            (span.low + span.high) / 2.0
        });
        let farthest = points.iter().map(|&point| length(minus(point, centre))).fold(f64::MIN_POSITIVE, f64::max);
        let scale = WIRE_REACH / farthest;
        let pixel_of = |&point: &Vector| self.pixel(as_viewed(scaled(minus(point, centre), scale)));
        self.pattern.wires.iter().map(|wire| wire.iter().map(pixel_of).collect()).collect()
    }
}

/// The steps of an angle at which faces meet, from 0 to `last_step`.
fn face_edges(last_step: usize, most_faces: usize) -> Vec<usize> {
    let mut edges: Vec<usize> = (0..last_step).step_by(last_step.div_ceil(most_faces)).collect();
    edges.push(last_step);
    edges
}

fn dimmed(RGBColor(red, green, blue): RGBColor, brightness: f64) -> RGBColor {
    let dim = |channel: u8| (f64::from(channel) * brightness) as u8;
    RGBColor(dim(red), dim(green), dim(blue))
}

/// There are thousands of faces, so each is a short relative path. An outline in its own colour closes the seams.
fn draw_surface(canvas: &mut Canvas, faces: &[LobeFace]) {
    let mut paths = String::new();
    for face in faces {
        let (x, y) = face.corners[0];
        let _ = write!(paths, "<path color=\"{}\" d=\"M{x} {y}", hex(face.colour));
        let mut separator = 'l';
        for side in face.corners.windows(2) {
            let _ = write!(paths, "{separator}{} {}", side[1].0 - side[0].0, side[1].1 - side[0].1);
            separator = ' ';
        }
        paths += "z\"/>";
    }
    canvas
        .within("g", "fill=\"currentColor\" stroke=\"currentColor\" stroke-width=\"5\"", |canvas| canvas.insert(paths));
}
