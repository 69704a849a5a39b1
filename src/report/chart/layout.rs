//! Decides which curves share a panel, and how they are told apart.

use std::io;

use rayon::prelude::*;

use super::canvas::Stroke;
use super::curves::{Abscissae, Bucket, edges, line, thinned};
use super::legend::legend;
use super::palette::{CURVES, DASHES, INK, LIMIT, MUTED};
use super::plot::{Frame, Look, Series};
use super::scale::ChartAxis;
use super::{Figure, Key, PanelGroup, panel_size};
use crate::data::notation::count;
use crate::evaluate::{Column, OutputResult, Overlay, OverlayKind, Role, Table};
use crate::grid::Grid;

const MOST_PANELS: usize = 16;

/// Panels that the scenario asks for.
const MOST_ASKED_PANELS: usize = 48;

/// Up to so many curves are drawn faintly inside their envelope.
const MOST_FAINT: usize = 64;

/// What becomes of each axis other than x.
struct Arrangement {
    panels: Vec<usize>,
    colours: Vec<usize>,
    /// Drawn only as the range that their curves cover.
    merged: Vec<usize>,
}

impl Arrangement {
    /// As many curves in a panel as can be told apart, then panels, then an envelope.
    fn choose(grid: &Grid, others: &[usize], asked: Option<&[usize]>, most_colours: usize) -> Self {
        let size = |axes: &[usize]| grid.restricted(axes).rows();
        let without =
            |axes: &[usize]| -> Vec<usize> { others.iter().copied().filter(|axis| !axes.contains(axis)).collect() };
        if let Some(panels) = asked.filter(|panels| size(panels) <= MOST_ASKED_PANELS) {
            let (panels, rest) = (panels.to_vec(), without(panels));
            return if size(&rest) <= 2 * CURVES.len() {
                Self { panels, colours: rest, merged: Vec::new() }
            } else {
                Self { panels, colours: Vec::new(), merged: rest }
            };
        }
        let subsets = (0..1usize << others.len().min(8)).map(|bits| {
            others.iter().enumerate().filter(|(bit, _)| bits >> bit & 1 == 1).map(|(_, &axis)| axis).collect::<Vec<_>>()
        });
        let fitting = subsets.filter(|colours| size(colours) <= most_colours && size(&without(colours)) <= MOST_PANELS);
        if let Some(colours) = fitting.max_by_key(|colours| size(colours)) {
            return Self { panels: without(&colours), colours, merged: Vec::new() };
        }
        let is_choice = |&axis: &usize| {
            grid.axes[axis].len <= 4 && grid.axes[axis].members.iter().any(|member| !member.is_numeric())
        };
        let panels: Vec<usize> = others.iter().copied().filter(is_choice).take(1).collect();
        Self { merged: without(&panels), panels, colours: Vec::new() }
    }
}

/// One column, or the two opposite percentiles of a band.
type Slot = Vec<usize>;

fn slots(table: &Table, columns: &[usize]) -> Vec<Slot> {
    let percentile = |column: usize| table.columns[columns[column]].percentile.as_ref();
    let opposite = |a: usize, b: usize| {
        a != b
            && percentile(a)
                .zip(percentile(b))
                .is_some_and(|(a, b)| a.family == b.family && (a.share + b.share - 1.0).abs() < 1e-9)
    };
    let slot = |column: usize| match (0..columns.len()).find(|&other| opposite(column, other)) {
        None => Some(vec![column]),
        Some(other) => (percentile(column)?.share < 0.5).then(|| vec![column, other]),
    };
    let mut slots: Vec<Slot> = (0..columns.len()).filter_map(slot).collect();
    // Lines first, then bands from the outside in.
    slots.sort_by_key(|slot| {
        percentile(slot[0]).filter(|_| slot.len() == 2).map(|percentile| percentile.share.to_bits())
    });
    slots
}

pub fn key(grid: &Grid, axes: &[usize], number: usize) -> Key {
    let part = grid.restricted(axes);
    Key(part
        .axes
        .iter()
        .zip(part.indices(number))
        .map(|(axis, index)| (axis.name.clone(), axis.describe(index)))
        .collect())
}

pub fn figure(outcome: &OutputResult, points: usize) -> io::Result<Figure> {
    let (table, chart) = (&outcome.charted, &outcome.chart);
    let axis = match chart.x.map(|x| (&table.grid.axes[x.axis], x.member)) {
        None => ChartAxis::of_words("", vec![String::new()]),
        Some((axis, member)) if member < axis.members.len() => {
            ChartAxis::of_member(&axis.members[member], axis.len, chart.x_scale)
        }
        Some(_) => {
            let (column, mut span) = (table.columns_in(&Role::Coordinate).next().unwrap_or(0), (f64::MAX, f64::MIN));
            table.scan(|_, _, values| span = (span.0.min(values[column]), span.1.max(values[column])))?;
            let caption = if table.columns[column].name == "at" { "Position" } else { &table.columns[column].caption };
            ChartAxis::new(
                caption,
                &table.columns[column].unit,
                span,
                chart.x_scale == Some(crate::evaluate::AxisScale::Log),
            )
        }
    };
    let mut groups: Vec<Vec<usize>> = Vec::new();
    for column in table.columns_in(&Role::Curve) {
        let axis_of = |column: usize| (&table.columns[column].caption, &table.columns[column].unit);
        match groups.iter_mut().find(|group| axis_of(group[0]) == axis_of(column)) {
            Some(group) => group.push(column),
            None => groups.push(vec![column]),
        }
    }
    let (across, mut figure) =
        (Abscissae { table, x: chart.x, axis }, Figure { blocks: Vec::new(), notes: Vec::new() });
    for (number, columns) in groups.iter().enumerate() {
        Group { outcome, across: &across, columns, is_first: number == 0 }.draw(points / groups.len(), &mut figure)?;
    }
    figure.notes.dedup();
    Ok(figure)
}

/// The columns that share a y axis.
struct Group<'a> {
    outcome: &'a OutputResult,
    across: &'a Abscissae<'a>,
    columns: &'a [usize],
    is_first: bool,
}

impl Group<'_> {
    fn column(&self, index: usize) -> &Column {
        &self.across.table.columns[self.columns[index]]
    }

    fn draw(&self, points: usize, figure: &mut Figure) -> io::Result<()> {
        let (table, chart) = (self.across.table, &self.outcome.chart);
        let grid = &table.grid;
        let others: Vec<usize> = (0..grid.axes.len())
            .filter(|&axis| grid.axes[axis].len > 1 && chart.x.is_none_or(|x| x.axis != axis))
            .collect();
        // The slots of each panel of one combination.
        let sheets: Vec<Vec<Slot>> = if chart.panel_per_value {
            (0..self.columns.len()).map(|column| vec![vec![column]]).collect()
        } else {
            vec![slots(table, self.columns)]
        };
        let most_colours = match (sheets[0].len(), sheets[0].iter().any(|slot| slot.len() == 2)) {
            (..=2, true) => 2,
            (slots @ ..=3, false) => CURVES.len() / slots,
            _ => 1,
        };
        let arrangement = Arrangement::choose(grid, &others, chart.panels.as_deref(), most_colours);
        let [panels, colours, merged] =
            [&arrangement.panels, &arrangement.colours, &arrangement.merged].map(|axes| grid.restricted(axes).rows());
        let size = panel_size(panels * sheets.len());
        let share = |curves: usize| (points / (curves * self.columns.len())).clamp(40, 2 * size.0 as usize);
        let buckets = self.across.gather(
            &[&arrangement.panels[..], &arrangement.colours].concat(),
            self.columns,
            share(4 * panels * colours / 3),
        )?;
        let shows_faint =
            (2..=MOST_FAINT).contains(&merged) && self.columns.len() == 1 && share(2 * panels * merged) >= 200;
        let faint = if shows_faint {
            self.across.gather(
                &[&arrangement.panels[..], &arrangement.merged].concat(),
                self.columns,
                share(2 * panels * merged),
            )?
        } else {
            Vec::new()
        };
        if merged > 1 {
            let names: Vec<String> =
                arrangement.merged.iter().map(|&axis| format!("`{}`", grid.axes[axis].name)).collect();
            figure.notes.push(format!(
                "Each band covers the {} curves over {}.",
                count(merged as u64),
                names.join(" and ")
            ));
        }

        let mut contents = Vec::new();
        for (panel, sheet) in (0..panels).flat_map(|panel| sheets.iter().map(move |sheet| (panel, sheet))) {
            let mut series = Vec::new();
            for colour in 0..colours {
                let own = &buckets[(panel * colours + colour) * self.columns.len()..];
                let combination = (colours > 1).then(|| (colour, key(grid, &arrangement.colours, colour)));
                series.extend(self.series(sheet, own, combination.as_ref(), merged > 1));
            }
            series.extend(faint.iter().skip(panel * merged).take(merged).enumerate().map(|(number, buckets)| {
                let key = key(grid, &arrangement.merged, number);
                Series {
                    look: Look::Faint,
                    key: key.clone(),
                    ..Series::line(key.label(), Stroke::solid(CURVES[0], 0.8), line(buckets))
                }
            }));
            let indices = grid.restricted(&arrangement.panels).indices(panel);
            let is_here = |&(axis, index): &(usize, usize)| {
                arrangement.panels.iter().zip(&indices).all(|(&own, &at)| own != axis || at == index)
            };
            let is_shown = |column: usize| sheet.iter().flatten().any(|&own| self.columns[own] == column);
            let overlays = chart
                .overlays
                .iter()
                .enumerate()
                .filter(|(_, overlay)| is_shown(overlay.column) && overlay.conditions.iter().all(is_here));
            series.extend(overlays.map(|(number, overlay)| self.overlay(overlay, number, share(panels * colours) / 2)));
            let peak = self.outcome.peak.filter(|peak| {
                is_shown(peak.column) && grid.indices(peak.row).into_iter().enumerate().all(|at| is_here(&at))
            });
            let peak = peak
                .map(|peak| {
                    Ok::<_, io::Error>((
                        self.across.position(&grid.indices(peak.row), &table.read(peak.row..peak.row + 1)?),
                        peak.value,
                    ))
                })
                .transpose()?;
            let mut key = key(grid, &arrangement.panels, panel);
            key.0.extend(chart.panel_per_value.then(|| ("values".to_owned(), self.column(sheet[0][0]).name.clone())));
            contents.push((key, series, peak));
        }

        let values = contents
            .iter()
            .flat_map(|content| &content.1)
            .flat_map(|series| &series.curves)
            .flat_map(|curve| &curve.1)
            .map(|point| point.1);
        let (scale, ends) = if self.is_first { (chart.y_scale, chart.y_ends) } else { (None, [None; 2]) };
        let y = ChartAxis::of_values(self.column(0), values, scale, ends);
        let doubtful =
            chart.end_of_line_theory.filter(|_| chart.x.is_some_and(|x| grid.axes[x.axis].name == "frequency"));
        let legend = legend(contents.iter().flat_map(|content| &content.1));
        let size = if self.is_first || contents.len() > 1 { size } else { (size.0, 250.0) };
        let panel = |(key, series, peak): (Key, _, _)| {
            let title = key.label();
            Frame::new(self.across.axis.clone(), y.clone(), size, !title.is_empty())
                .panel(key, &title, series, peak, doubtful)
        };
        figure.blocks.push(PanelGroup { legend, panels: contents.into_par_iter().map(panel).collect() });
        Ok(())
    }

    /// The curves of one combination. Among several, the colour tells the combination and the dashes the column.
    fn series(
        &self,
        slots: &[Slot],
        buckets: &[Vec<Bucket>],
        combination: Option<&(usize, Key)>,
        is_envelope: bool,
    ) -> Vec<Series> {
        let family = |slot: &Slot| &self.column(slot[0]).colour_group;
        let (mut families, mut lines) = (Vec::new(), Vec::new());
        let mut series = |slot: &Slot| {
            if !families.contains(&family(slot)) {
                families.push(family(slot));
            }
            let own = families.iter().position(|known| *known == family(slot)).unwrap_or(0);
            let (colour, siblings) = match combination {
                Some((colour, _)) => (*colour, lines.len()),
                None => (own, lines.iter().filter(|known| **known == family(slot)).count()),
            };
            let stroke = Stroke {
                colour: CURVES[colour % CURVES.len()],
                width: 1.7,
                dashes: DASHES[(siblings + colour / CURVES.len()) % DASHES.len()],
            };
            let names: Vec<&str> = slot.iter().map(|&column| self.column(column).name.as_str()).collect();
            let label = |name: &str| match combination {
                Some((_, key)) if slots.len() == 1 && slot.len() == 1 => key.label(),
                Some((_, key)) => format!("{name}, {}", key.label()),
                None => name.to_owned(),
            };
            let curves = match (&slot[..], is_envelope) {
                (&[column], false) => vec![(label(names[0]), line(&buckets[column]))],
                (&[low, high], false) => {
                    vec![(label(names[0]), line(&buckets[low])), (label(names[1]), line(&buckets[high]))]
                }
                _ => {
                    let ([lowest, _], [_, highest]) = (edges(&buckets[slot[0]]), edges(&buckets[slot[slot.len() - 1]]));
                    vec![
                        (format!("smallest {}", names[0]), lowest),
                        (format!("largest {}", names[slot.len() - 1]), highest),
                    ]
                }
            };
            let (look, stroke) = if curves.len() == 1 {
                (Look::Line, stroke)
            } else {
                (Look::Band, Stroke::solid(stroke.colour, if slots.len() == 1 || is_envelope { 1.0 } else { 0.5 }))
            };

            let key = combination.map(|combination| combination.1.clone()).unwrap_or_default();
            let mut series = Series { label: label(&names.join(" to ")), key, look, stroke, curves, is_guide: false };
            if series.is_rough() {
                series.stroke = Stroke::solid(stroke.colour, 0.7);
            } else if look == Look::Line {
                lines.push(family(slot));
            }
            series
        };
        slots.iter().map(&mut series).collect()
    }

    fn overlay(&self, overlay: &Overlay, number: usize, slices: usize) -> Series {
        let axis = &self.across.axis;
        if overlay.kind == OverlayKind::Measured {
            let colour = [INK, CURVES[3], CURVES[4], CURVES[5]][number % 4];
            return Series {
                look: Look::Dots,
                ..Series::line(
                    overlay.label.clone(),
                    Stroke::solid(colour, 1.0),
                    thinned(&overlay.points, axis, slices.min(400)),
                )
            };
        }
        // A corner beyond the chart moves to where its line leaves it.
        let mut points = Vec::new();
        for pair in overlay.points.windows(2).filter(|pair| pair[1].0 >= axis.low && pair[0].0 <= axis.high) {
            let ((x0, y0), (x1, y1)) = (pair[0], pair[1]);
            let cut = |(x, y): (f64, f64)| match x.clamp(axis.low, axis.high) {
                edge if edge == x || y0 == y1 => (edge, y),
                edge => (edge, y0 + (y1 - y0) * (edge - x0) / (x1 - x0)),
            };
            points.extend([cut(pair[0]), cut(pair[1])]);
        }
        points.dedup();
        Series {
            is_guide: true,
            ..Series::line(overlay.label.clone(), Stroke { colour: LIMIT, width: 2.0, dashes: DASHES[1] }, points)
        }
    }
}

/// One curve in two revisions. `x` and `y` are each a caption and a unit.
pub fn old_and_new(
    x: (&str, &str),
    y: &Column,
    title: &str,
    curves: [Vec<(f64, f64)>; 2],
    half_width: bool,
) -> PanelGroup {
    let xs = || curves.iter().flatten().map(|point| point.0);
    let (low, high) = (xs().fold(f64::MAX, f64::min), xs().fold(f64::MIN, f64::max));
    let across = ChartAxis::new(
        x.0,
        x.1,
        (low, high),
        high > 30.0 * low && 2 * xs().filter(|&x| x < 0.25 * high).count() > xs().count(),
    );
    let strokes =
        [("old", Stroke { colour: MUTED, width: 1.7, dashes: DASHES[1] }), ("new", Stroke::solid(CURVES[0], 1.7))];
    let series: Vec<Series> = curves
        .iter()
        .zip(strokes)
        .map(|(points, (label, stroke))| Series::line(label.into(), stroke, thinned(points, &across, 500)))
        .collect();
    let up = ChartAxis::of_values(
        y,
        series.iter().flat_map(|series| &series.curves[0].1).map(|point| point.1),
        None,
        [None; 2],
    );
    let legend = legend(series.iter());
    PanelGroup {
        legend,
        panels: vec![Frame::new(across, up, panel_size(1 + usize::from(half_width)), !title.is_empty()).panel(
            Key::default(),
            title,
            series,
            None,
            None,
        )],
    }
}
