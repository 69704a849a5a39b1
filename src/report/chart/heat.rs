//! A value over two axes, as colours.

use std::fmt::Write;
use std::io;

use super::canvas::{Canvas, escaped, units};
use super::layout::key;
use super::legend::colour_bar;
use super::palette::{LIMIT, PAPER, hex, ramp};
use super::plot::Frame;
use super::scale::ChartAxis;
use super::{Figure, Key, Panel, PanelGroup, panel_size};
use crate::data::notation::count;
use crate::evaluate::{Abscissa, AxisScale, Column, OutputResult, Role, Table};

pub const LEVELS: usize = 24;

const MOST_PANELS: usize = 12;

/// An axis cut into cells.
pub struct Strips {
    pub axis: ChartAxis,
    /// The cell of each of the axis's values, if they are few enough to each have one.
    cells: Option<Vec<usize>>,
    /// As shares of the axis; one more than there are cells.
    edges: Vec<f64>,
}

impl Strips {
    pub fn new(table: &Table, at: Abscissa, scale: Option<AxisScale>, most: usize) -> Self {
        let (len, member) = (table.grid.axes[at.axis].len, &table.grid.axes[at.axis].members[at.member]);
        let axis = ChartAxis::of_member(member, len, scale);
        if len > 100_000 {
            return Self { axis, cells: None, edges: (0..=most).map(|edge| edge as f64 / most as f64).collect() };
        }
        let mut order: Vec<usize> = (0..len).collect();
        order.sort_by(|&a, &b| member.number(a).total_cmp(&member.number(b)));
        let (per_cell, mut cells) = (len.div_ceil(most), vec![0; len]);
        order.iter().enumerate().for_each(|(rank, &index)| cells[index] = rank / per_cell);
        let share = |rank: usize| axis.share(member.number(order[rank]));
        let inner = (per_cell..len).step_by(per_cell).map(|rank| (share(rank - 1) + share(rank)) / 2.0);
        Self { edges: [0.0].into_iter().chain(inner).chain([1.0]).collect(), cells: Some(cells), axis }
    }

    pub fn len(&self) -> usize {
        self.edges.len() - 1
    }

    pub fn cell(&self, index: usize, value: f64) -> usize {
        self.cells.as_ref().map_or_else(
            || ((self.axis.share(value) * self.len() as f64) as usize).min(self.len() - 1),
            |cells| cells[index],
        )
    }
}

/// The axis of the colours, from the smallest value to the largest.
pub fn colour_axis(
    column: &Column,
    values: impl Iterator<Item = f64> + Clone,
    scale: Option<AxisScale>,
    ends: [Option<f64>; 2],
) -> ChartAxis {
    let roomy = ChartAxis::of_values(column, values.clone(), scale, ends);
    let finite = values.filter(|value| value.is_finite());
    let (least, most) = (finite.clone().fold(f64::MAX, f64::min), finite.fold(f64::MIN, f64::max));
    ChartAxis::new(
        &column.caption,
        &column.unit,
        (ends[0].unwrap_or(least.max(roomy.low)), ends[1].unwrap_or(most)),
        roomy.log,
    )
}

/// `cells` holds the values row by row, from the lowest y on. An infinite one stays white.
pub fn panel(
    [x, y]: [&Strips; 2],
    cells: &[f64],
    colours: &ChartAxis,
    size: (f64, f64),
    key: Key,
    peak: Option<(f64, f64)>,
) -> Panel {
    let title = key.label();
    let frame = Frame::new(x.axis.clone(), y.axis.clone(), size, !title.is_empty());
    let level =
        |value: f64| (value < f64::INFINITY).then(|| ((colours.share(value) * LEVELS as f64) as usize).min(LEVELS - 1));
    let (mut canvas, mut paths): (Canvas, _) = (frame.canvas(&title), vec![String::new(); LEVELS]);
    for (row, cells) in cells.chunks(x.len()).enumerate() {
        let mut column = 0;
        for run in cells.chunk_by(|&a, &b| level(a) == level(b)) {
            let (left, top) = units(frame.at_shares(x.edges[column], y.edges[row + 1]));
            column += run.len();
            let (right, bottom) = units(frame.at_shares(x.edges[column], y.edges[row]));
            if let Some(level) = level(run[0]) {
                let _ = write!(paths[level], "M{left} {top}H{right}V{bottom}H{left}");
            }
        }
    }
    for (level, path) in paths.iter().enumerate().filter(|(_, path)| !path.is_empty()) {
        let bound = |level: usize| {
            colours.label(crate::data::notation::round_to(colours.value_at(level as f64 / LEVELS as f64), 3))
        };
        let (colour, range) = (
            hex(ramp((level as f64 + 0.5) / LEVELS as f64)),
            escaped(&format!("{}: {} to {}", colours.caption(), bound(level), bound(level + 1))),
        );
        canvas.raw(&format!(
            "<path fill=\"{colour}\" shape-rendering=\"crispEdges\" d=\"{path}\"><title>{range}</title></path>\n"
        ));
    }
    if let Some(peak) = peak {
        canvas.ring(frame.pixel(peak), 5.0, super::canvas::Stroke::solid(PAPER, 3.4));
        frame.mark(&mut canvas, peak, LIMIT);
    }
    Panel { svg: canvas.finish(), key, data: None }
}

pub fn figure(outcome: &OutputResult, points: usize) -> io::Result<Figure> {
    let (table, chart, mut figure) =
        (&outcome.charted, &outcome.chart, Figure { blocks: Vec::new(), notes: Vec::new() });
    let (grid, Some((x, y))) = (&table.grid, chart.x.zip(chart.y)) else { return Ok(figure) };
    let mut others: Vec<usize> =
        (0..grid.axes.len()).filter(|&axis| axis != x.axis && axis != y.axis && grid.axes[axis].len > 1).collect();
    if grid.restricted(&others).rows() > MOST_PANELS {
        figure.notes.push(format!(
            "Each cell shows the largest value of {} combinations of the other parameters.",
            count(grid.restricted(&others).rows() as u64)
        ));
        others.clear();
    }
    let (panels, columns) = (grid.restricted(&others).rows(), table.columns_in(&Role::Curve).collect::<Vec<_>>());
    let side = ((points / (panels * columns.len())) as f64).sqrt().max(20.0);
    let strips = [
        Strips::new(table, x, chart.x_scale, (1.6 * side) as usize),
        Strips::new(table, y, None, (0.8 * side) as usize),
    ];
    let (area, number) = (strips[0].len() * strips[1].len(), |at: Abscissa, indices: &[usize]| {
        grid.axes[at.axis].members[at.member].number(indices[at.axis])
    });
    if area < grid.axes[x.axis].len * grid.axes[y.axis].len {
        figure.notes.push("Where a cell of the map holds several rows, it shows the largest.".into());
    }
    let mut maps = vec![vec![f64::NAN; panels * area]; columns.len()];
    table.scan(|_, indices, values| {
        let [across, up] = [(0, x), (1, y)].map(|(part, at)| strips[part].cell(indices[at.axis], number(at, indices)));
        let cell = grid.combination(indices, &others) * area + up * strips[0].len() + across;
        columns.iter().zip(&mut maps).for_each(|(&column, map)| map[cell] = map[cell].max(values[column]));
    })?;
    for (&column, map) in columns.iter().zip(&maps) {
        let (scale, ends) = if column == columns[0] { (chart.y_scale, chart.y_ends) } else { (None, [None; 2]) };
        let mut named = table.columns[column].clone();
        named.caption.extend((named.name != "value").then(|| format!(", {}", named.name)));
        let colours = colour_axis(&named, map.iter().copied(), scale, ends);
        let draw = |(index, cells): (usize, &[f64])| {
            let peak = outcome
                .peak
                .filter(|peak| peak.column == column)
                .map(|peak| grid.indices(peak.row))
                .filter(|at| grid.combination(at, &others) == index);
            panel(
                strips.each_ref(),
                cells,
                &colours,
                panel_size(panels),
                key(grid, &others, index),
                peak.map(|at| (number(x, &at), number(y, &at))),
            )
        };
        figure.blocks.push(PanelGroup {
            legend: Some(colour_bar(&colours, LEVELS)),
            panels: map.chunks(area).enumerate().map(draw).collect(),
        });
    }
    Ok(figure)
}
