//! A pattern as polar diagrams in two planes through the line.

use std::f64::consts::PI;

use super::{GridDirection, SpherePattern};
use crate::report::chart::figure::{Panel, PanelSize};
use crate::report::chart::panel::legend::{Legend, legend};
use crate::report::chart::panel::series::{Look, Series};
use crate::report::drawing::palette::{CURVES, DASHED, GRID, LIMIT, MUTED};
use crate::report::drawing::{Align, Canvas, Point, Stroke, TextStyle};

const UPRIGHT_STROKE: Stroke = Stroke::solid(CURVES[0], 1.7);
const LEVEL_STROKE: Stroke = Stroke { colour: CURVES[1], width: 1.7, dashes: DASHED };
const GRID_STROKE: Stroke = Stroke::solid(GRID, 1.0);

pub fn legend_of_planes() -> Legend {
    let entry = |label: &str, stroke| Series::single(label.into(), Look::Line, stroke, Vec::new());
    let entries = [
        entry("upright plane through the line (φ = 0°, 180°)", UPRIGHT_STROKE),
        entry("level plane (φ = 90°, 270°)", LEVEL_STROKE),
    ];
    legend(entries.iter())
}

pub fn panel(pattern: &SpherePattern, size: PanelSize) -> Panel {
    let diagram = PolarDiagram {
        pattern,
        centre: (size.width / 2.0, size.height / 2.0 + 2.0),
        full_radius: size.height / 2.0 - 30.0,
    };
    pattern.captioned_panel(size, |canvas| {
        let ticks = diagram.ring_ticks();
        diagram.draw_grid(canvas, &ticks);
        diagram.draw_line_with_ends(canvas);
        canvas.line(&diagram.cut(0), UPRIGHT_STROKE);
        canvas.line(&diagram.cut(pattern.steps_per_right_angle), LEVEL_STROKE);
        diagram.label_rings(canvas, &ticks);
        diagram.mark_worst(canvas);
    })
}

struct PolarDiagram<'a> {
    pattern: &'a SpherePattern<'a>,
    centre: Point,
    /// In pixels.
    full_radius: f64,
}

impl PolarDiagram<'_> {
    /// The `radius` is 1 at the rim. The `angle` runs anticlockwise from the far end, which is on the right.
    fn pixel(&self, radius: f64, angle: f64) -> Point {
        let (x, y) = self.centre;
        (x + self.full_radius * radius * libm::cos(angle), y - self.full_radius * radius * libm::sin(angle))
    }

    /// Directions with φ below 180° lie in the upper half of the diagram, and the others in the lower half.
    fn pixel_of(&self, direction: GridDirection) -> Point {
        let theta = self.pattern.radians(direction.theta);
        let angle = if direction.phi < 2 * self.pattern.steps_per_right_angle { theta } else { -theta };
        self.pixel(self.pattern.radius(direction), angle)
    }

    /// The values that get a ring. One close to the centre would have no room for its label.
    fn ring_ticks(&self) -> Vec<f64> {
        let axis = self.pattern.radial_axis;
        let mut ticks = axis.ticks(if self.full_radius > 120.0 { 5 } else { 3 });
        ticks.retain(|&tick| axis.fraction(tick) > 0.1);
        ticks
    }

    /// Spokes every 30°, a ring for each tick, and the rim.
    fn draw_grid(&self, canvas: &mut Canvas, ticks: &[f64]) {
        for spoke in 0..6 {
            let angle = PI * f64::from(spoke) / 6.0;
            canvas.line(&[self.pixel(-1.0, angle), self.pixel(1.0, angle)], GRID_STROKE);
        }
        for &tick in ticks {
            canvas.ring(self.centre, self.full_radius * self.pattern.radial_axis.fraction(tick), GRID_STROKE);
        }
        canvas.ring(self.centre, self.full_radius, GRID_STROKE);
    }

    fn draw_line_with_ends(&self, canvas: &mut Canvas) {
        let (x, y) = self.centre;
        canvas.line(&[self.pixel(-1.0, 0.0), self.pixel(1.0, 0.0)], Stroke::solid(MUTED, 2.0));
        canvas.text("near", (x - self.full_radius - 3.0, y), TextStyle::tick(Align::Right));
        canvas.text("far", (x + self.full_radius + 3.0, y), TextStyle::tick(Align::Left));
    }

    /// The closed curve in the plane of `phi` and the angle opposite to it.
    fn cut(&self, phi: usize) -> Vec<Point> {
        let half_turn = 2 * self.pattern.steps_per_right_angle;
        let mut points = Vec::new();
        for theta in 0..=half_turn {
            points.push(self.pixel_of(GridDirection { theta, phi }));
        }
        for theta in (0..=half_turn).rev() {
            points.push(self.pixel_of(GridDirection { theta, phi: phi + half_turn }));
        }
        points
    }

    fn label_rings(&self, canvas: &mut Canvas, ticks: &[f64]) {
        let axis = self.pattern.radial_axis;
        let style = TextStyle { size: 10.5, ..TextStyle::tick(Align::Left) };
        for &tick in ticks {
            let (_, top_of_ring) = self.pixel(axis.fraction(tick), PI / 2.0);
            canvas.text(&axis.label(tick), (self.centre.0 + 3.0, top_of_ring + 7.0), style);
        }
    }

    /// Marks the worst direction if it lies in one of the two planes.
    fn mark_worst(&self, canvas: &mut Canvas) {
        let worst = self.pattern.worst_direction();
        if worst.phi.is_multiple_of(self.pattern.steps_per_right_angle) {
            canvas.ring(self.pixel_of(worst), 4.5, Stroke::solid(LIMIT, 1.6));
        }
    }
}
