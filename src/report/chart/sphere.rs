//! A value over all directions: as lobes in space, as polar cuts and as a map.

use std::f64::consts::PI;
use std::fmt::Write;
use std::io;

use plotters::style::RGBColor;
use rayon::prelude::*;

use super::canvas::{Align, Canvas, Point, Stroke, TextStyle, fitted, units};
use super::heat::{self, LEVELS, Strips};
use super::layout::key;
use super::legend::{colour_bar, legend};
use super::palette::{CURVES, DASHES, GRID, INK, LIMIT, MUTED, hex, ramp};
use super::plot::Series;
use super::scale::ChartAxis;
use super::{Figure, Key, Panel, PanelGroup, WIDTH};
use crate::data::notation::{count, engineering};
use crate::evaluate::{Abscissa, OutputResult, Scale, View};
use crate::numerics::vector::{Vector, cross, dot, length, minus, scaled, step};

/// Patterns in one report, and in one of its figures.
const MOST_IN_REPORT: usize = 48;
const MOST_IN_FIGURE: usize = 16;

/// The centre of a pattern in dB lies this far below its top.
const DEPTH_DB: f64 = 30.0;

const CUT_STROKES: [Stroke; 2] = [
    Stroke { colour: CURVES[0], width: 1.7, dashes: &[] },
    Stroke { colour: CURVES[1], width: 1.7, dashes: DASHES[1] },
];

/// One combination's values, ring by ring from θ = 0, each from φ = 0 to 360°.
struct SpherePattern<'a> {
    values: Vec<f64>,
    /// Steps in a right angle.
    quarter: usize,
    key: Key,
    radius: &'a ChartAxis,
    wires: &'a [Vec<Vector>],
}

pub fn figure(outcome: &OutputResult, outcomes: usize) -> io::Result<Figure> {
    let (table, chart, mut notes) = (&outcome.table, &outcome.chart, Vec::new());
    let (grid, theta) = (&table.grid, table.grid.axes.len() - 2);
    let (quarter, rows) = (grid.axes[theta].len / 2, grid.axes[theta].len * grid.axes[theta + 1].len);
    let others: Vec<usize> = (0..theta).filter(|&axis| grid.axes[axis].len > 1).collect();
    let all = grid.rows() / rows;
    let mut shown: Vec<usize> = (0..all.min((MOST_IN_REPORT / outcomes).clamp(1, MOST_IN_FIGURE))).collect();
    if shown.len() < all {
        let highest = outcome.peak.map_or(0, |peak| peak.row / rows);
        shown.iter_mut().last().into_iter().for_each(|last| *last = highest.max(*last));
        notes.push(format!(
            "{} of the {} patterns are shown, the highest among them; the table has all.",
            shown.len(),
            count(all as u64)
        ));
    }
    let (column, top) = (&table.columns[0], outcome.peak.map_or(1.0, |peak| peak.value));
    let floor = if column.scale == Scale::Decibel { top - DEPTH_DB } else { 0.0 };
    let radius = ChartAxis::new(
        &column.caption,
        &column.unit,
        (chart.y_ends[0].unwrap_or(floor), chart.y_ends[1].unwrap_or(top)),
        false,
    );
    let read = |&number: &usize| {
        Ok(SpherePattern {
            values: table.read(number * rows..(number + 1) * rows)?.into_owned(),
            quarter,
            key: key(grid, &others, number),
            radius: &radius,
            wires: chart.wires.get(&number).map_or(&[], Vec::as_slice),
        })
    };
    let patterns: Vec<SpherePattern> = shown.iter().map(read).collect::<io::Result<_>>()?;

    let across = match patterns.len() {
        1 | 2 | 4 => 2,
        3 | 5 | 6 | 9 => 3,
        _ => 4,
    };
    let side = WIDTH / across as f64;
    let strips = [(theta + 1, 121), (theta, 61)].map(|(axis, most)| {
        Strips::new(table, Abscissa { axis, member: 0 }, None, if patterns.len() > 4 { most / 2 + 1 } else { most })
    });
    let draw = |view: View, pattern: &SpherePattern| match view {
        View::Lobes => pattern.lobes((side, 0.7 * side + 60.0)),
        View::Cuts => pattern.cuts((side, 0.7 * side + 60.0)),
        View::Map => pattern.map(&strips, super::panel_size(patterns.len())),
    };
    let names = ["upright plane through the line (φ = 0°, 180°)", "level plane (φ = 90°, 270°)"];
    let cuts: Vec<Series> = names
        .into_iter()
        .zip(CUT_STROKES)
        .map(|(name, stroke)| Series::line(name.into(), stroke, Vec::new()))
        .collect();
    let block = |&view: &View| PanelGroup {
        legend: if view == View::Cuts { legend(cuts.iter()) } else { Some(colour_bar(&radius, LEVELS)) },
        panels: patterns.par_iter().map(|pattern| draw(view, pattern)).collect(),
    };
    notes.push("Directions are those that the wave travels to. The red mark is the worst one.".into());
    Ok(Figure { blocks: chart.views.iter().map(block).collect(), notes })
}

/// Looks at the line from its left, a little from above and from its far end.
fn viewed([x, y, z]: Vector) -> Vector {
    const RIGHT: Vector = [0.0, 0.5, 0.866];
    const UP: Vector = [0.94, -0.296, 0.171];
    [dot([x, y, z], RIGHT), dot([x, y, z], UP), dot([x, y, z], cross(RIGHT, UP))]
}

impl SpherePattern<'_> {
    fn share(&self, theta: usize, phi: usize) -> f64 {
        let value = self.values[theta * (4 * self.quarter + 1) + phi];
        if value == f64::INFINITY { 0.0 } else { self.radius.share(value).clamp(0.0, 1.0) }
    }

    fn angle(&self, steps: usize) -> f64 {
        PI / 2.0 * steps as f64 / self.quarter as f64
    }

    fn direction(&self, theta: usize, phi: usize) -> Vector {
        let ((sin_theta, cos_theta), (sin_phi, cos_phi)) =
            (libm::sincos(self.angle(theta)), libm::sincos(self.angle(phi)));
        [sin_theta * cos_phi, sin_theta * sin_phi, cos_theta]
    }

    /// The steps of θ and φ of the largest value, the first of those that are equal but for rounding.
    fn worst(&self) -> (usize, usize) {
        let largest = self.values.iter().copied().filter(|value| value.is_finite()).fold(f64::MIN, f64::max);
        let index = self.values.iter().position(|value| (value - largest).abs() <= 1e-9 * largest.abs()).unwrap_or(0);
        (index / (4 * self.quarter + 1), index % (4 * self.quarter + 1))
    }

    fn canvas(&self, (width, height): (f64, f64)) -> Canvas {
        let mut canvas = Canvas::new(width, height);
        canvas.text(
            &fitted(&self.key.label(), width - 10.0, 12.5),
            (width / 2.0, 12.0),
            TextStyle::label(Align::Centre),
        );
        canvas
    }

    fn lobes(&self, size: (f64, f64)) -> Panel {
        let wires = self.wires;
        let (mut canvas, reach) = (self.canvas(size), 0.42 * (size.1 - 44.0));
        let pixel =
            |[right, up, _]: Vector| -> Point { (size.0 / 2.0 + reach * right, size.1 / 2.0 + 4.0 - reach * up) };
        let every = |len: usize, most: usize| (0..len).step_by(len.div_ceil(most)).chain([len]).collect::<Vec<_>>();
        let (thetas, phis) =
            (every(2 * self.quarter, 60), every(4 * self.quarter, if size.0 > 400.0 { 72 } else { 24 }));
        let mut faces = Vec::new();
        for (theta, phi) in thetas.windows(2).flat_map(|theta| phis.windows(2).map(move |phi| (theta, phi))) {
            let corners = [(theta[0], phi[0]), (theta[1], phi[0]), (theta[1], phi[1]), (theta[0], phi[1])];
            let points = corners.map(|(theta, phi)| viewed(scaled(self.direction(theta, phi), self.share(theta, phi))));
            let normal = cross(minus(points[2], points[0]), minus(points[3], points[1]));
            // Faces that look away, or are smaller than a tenth of a pixel, are not seen.
            if normal[2] * reach * reach > 0.2 {
                let light = 0.6 + 0.4 * (dot(normal, [-0.35, 0.55, 0.76]) / length(normal)).max(0.0);
                let RGBColor(red, green, blue) =
                    ramp(corners.iter().map(|&(theta, phi)| self.share(theta, phi)).sum::<f64>() / 4.0);
                let [red, green, blue] = [red, green, blue].map(|part| (f64::from(part) * light) as u8);
                faces.push((
                    points.iter().map(|point| point[2]).sum::<f64>(),
                    RGBColor(red, green, blue),
                    points.map(|point| units(pixel(point))),
                ));
            }
        }
        faces.sort_by(|a, b| a.0.total_cmp(&b.0));

        let all = || wires.iter().flatten();
        let middle = [0, 1, 2].map(|axis| {
            (all().map(|point| point[axis]).fold(f64::MAX, f64::min)
                + all().map(|point| point[axis]).fold(f64::MIN, f64::max))
                / 2.0
        });
        let stretch = 1.35 / all().map(|&point| length(minus(point, middle))).fold(f64::MIN_POSITIVE, f64::max);
        let paths: Vec<Vec<Point>> = wires
            .iter()
            .map(|wire| wire.iter().map(|&point| pixel(viewed(scaled(minus(point, middle), stretch)))).collect())
            .collect();
        paths.iter().for_each(|path| canvas.line(path, Stroke::solid(INK, 2.2)));
        let mut surface = String::new();
        for (_, colour, [a, b, c, d]) in faces {
            let _ = write!(
                surface,
                "<path color=\"{}\" d=\"M{} {}l{} {} {} {} {} {}z\"/>",
                hex(colour),
                a.0,
                a.1,
                b.0 - a.0,
                b.1 - a.1,
                c.0 - b.0,
                c.1 - b.1,
                d.0 - c.0,
                d.1 - c.1
            );
        }
        canvas.within("g", "fill=\"currentColor\" stroke=\"currentColor\" stroke-width=\"5\"", |canvas| {
            canvas.raw(&surface)
        });
        canvas.within("g", "opacity=\"0.45\"", |canvas| {
            paths.iter().for_each(|path| canvas.line(path, Stroke { colour: INK, width: 1.2, dashes: DASHES[2] }))
        });
        for (label, end) in paths.iter().take(1).flat_map(|path| [("near", path[0]), ("far", path[path.len() - 1])]) {
            canvas.text(label, (end.0, end.1 + 11.0), TextStyle::tick(Align::Centre));
        }
        let (theta, phi) = self.worst();
        let tip = scaled(self.direction(theta, phi), self.share(theta, phi));
        canvas.arrow(
            pixel(viewed(tip)),
            pixel(viewed(step(tip, 0.22, self.direction(theta, phi)))),
            Stroke::solid(LIMIT, 1.8),
        );
        self.finish(canvas, size)
    }

    fn cuts(&self, size: (f64, f64)) -> Panel {
        let (mut canvas, reach, centre) = (self.canvas(size), size.1 / 2.0 - 30.0, (size.0 / 2.0, size.1 / 2.0 + 2.0));
        let pixel = |share: f64, angle: f64| {
            (centre.0 + reach * share * libm::cos(angle), centre.1 - reach * share * libm::sin(angle))
        };
        for spoke in (0..6).map(|index| PI * f64::from(index) / 6.0) {
            canvas.line(&[pixel(-1.0, spoke), pixel(1.0, spoke)], Stroke::solid(GRID, 1.0));
        }
        let rings: Vec<f64> = self
            .radius
            .ticks(if reach > 120.0 { 5 } else { 3 })
            .into_iter()
            .filter(|&tick| self.radius.share(tick) > 0.1)
            .collect();
        for share in rings.iter().map(|&tick| self.radius.share(tick)).chain([1.0]) {
            canvas.ring(centre, reach * share, Stroke::solid(GRID, 1.0));
        }
        canvas.line(&[pixel(-1.0, 0.0), pixel(1.0, 0.0)], Stroke::solid(MUTED, 2.0));
        canvas.text("near", (centre.0 - reach - 3.0, centre.1), TextStyle::tick(Align::Right));
        canvas.text("far", (centre.0 + reach + 3.0, centre.1), TextStyle::tick(Align::Left));
        let (half, (worst_theta, worst_phi)) = (2 * self.quarter, self.worst());
        for (phi, stroke) in [0, self.quarter].into_iter().zip(CUT_STROKES) {
            let above = (0..=half).map(|theta| pixel(self.share(theta, phi), self.angle(theta)));
            let below = (0..=half).rev().map(|theta| pixel(self.share(theta, phi + half), -self.angle(theta)));
            canvas.line(&above.chain(below).collect::<Vec<_>>(), stroke);
        }
        for tick in rings {
            canvas.text(
                &self.radius.label(tick),
                (centre.0 + 3.0, pixel(self.radius.share(tick), PI / 2.0).1 + 7.0),
                TextStyle { size: 10.5, ..TextStyle::tick(Align::Left) },
            );
        }
        if worst_phi % self.quarter == 0 {
            let angle = self.angle(worst_theta) * if worst_phi < half { 1.0 } else { -1.0 };
            canvas.ring(pixel(self.share(worst_theta, worst_phi), angle), 4.5, Stroke::solid(LIMIT, 1.6));
        }
        self.finish(canvas, size)
    }

    fn finish(&self, mut canvas: Canvas, size: (f64, f64)) -> Panel {
        let (theta, phi) = self.worst();
        let [theta, phi] = [theta, phi].map(|steps| engineering(self.angle(steps).to_degrees(), "deg", 4));
        canvas.text(
            &format!("worst: θ = {theta}, φ = {phi}"),
            (size.0 / 2.0, size.1 - 16.0),
            TextStyle::tick(Align::Centre),
        );
        Panel { svg: canvas.finish(), key: self.key.clone(), data: None }
    }

    fn map(&self, strips: &[Strips; 2], size: (f64, f64)) -> Panel {
        let (mut cells, width) = (vec![f64::NAN; strips[0].len() * strips[1].len()], 4 * self.quarter + 1);
        for (index, &value) in self.values.iter().enumerate() {
            let cell =
                &mut cells[strips[1].cell(index / width, 0.0) * strips[0].len() + strips[0].cell(index % width, 0.0)];
            *cell = cell.max(value);
        }
        let (theta, phi) = self.worst();
        heat::panel(
            strips.each_ref(),
            &cells,
            self.radius,
            size,
            self.key.clone(),
            Some((self.angle(phi).to_degrees(), self.angle(theta).to_degrees())),
        )
    }
}
