//! Tables as pictures.

pub mod canvas;
mod curves;
mod heat;
mod layout;
mod legend;
pub mod palette;
mod plot;
mod scale;
mod sphere;

use std::io;

use serde::Serialize;

use crate::evaluate::OutputResult;
use canvas::{Align, Canvas, Svg, TextStyle};
pub use layout::old_and_new;

/// The width of a chart in CSS pixels.
const WIDTH: f64 = 900.0;

/// Points that one report's charts may have together. Each takes about 27 bytes, which keeps a report under 5 MB.
const REPORT_POINTS: usize = 120_000;

pub struct Figure {
    pub blocks: Vec<PanelGroup>,
    /// What the pictures leave out.
    pub notes: Vec<String>,
}

/// Panels that share a legend.
pub struct PanelGroup {
    pub legend: Option<Svg>,
    pub panels: Vec<Panel>,
}

pub struct Panel {
    pub svg: Svg,
    /// The values of parameters that all of it has.
    pub key: Key,
    /// What the page's script needs to show values.
    pub data: Option<plot::Data>,
}

/// Names of axes and descriptions of their values.
#[derive(Clone, Default, Serialize)]
pub struct Key(pub Vec<(String, String)>);

impl Key {
    fn label(&self) -> String {
        self.0.iter().map(|pair| pair.1.as_str()).collect::<Vec<_>>().join(", ")
    }
}

impl Figure {
    /// The figure of one of as many `outcomes` as its report has.
    pub fn of(outcome: &OutputResult, outcomes: usize) -> io::Result<Self> {
        let points = (REPORT_POINTS / outcomes).min(40_000);
        if !outcome.chart.views.is_empty() {
            sphere::figure(outcome, outcomes)
        } else if outcome.chart.y.is_some() {
            heat::figure(outcome, points)
        } else {
            layout::figure(outcome, points)
        }
    }

    /// All of it as one file, under a `title`.
    pub fn standalone(&self, title: &str) -> String {
        let (mut placed, mut top) = (String::new(), 34.0);
        for block in &self.blocks {
            let (mut left, mut row_height) = (0.0, 0.0);
            for svg in block.legend.iter().chain(block.panels.iter().map(|panel| &panel.svg)) {
                if left + svg.width > WIDTH + 0.5 {
                    (left, top) = (0.0, top + row_height);
                }
                placed += &svg.placed(left, top);
                (left, row_height) = (left + svg.width, svg.height);
            }
            top += row_height + 8.0;
        }
        let mut canvas = Canvas::new(WIDTH, top);
        canvas.rectangle((0.0, 0.0), (WIDTH, top), palette::PAPER, 1.0);
        canvas.text(
            &canvas::fitted(title, WIDTH - 20.0, 15.0),
            (10.0, 17.0),
            TextStyle { size: 15.0, ..TextStyle::label(Align::Left) },
        );
        canvas.raw(&placed);
        canvas.finish().document(title)
    }
}

/// The size of each of as many panels.
fn panel_size(count: usize) -> (f64, f64) {
    match count {
        1 => (WIDTH, 370.0),
        2 | 4 => (WIDTH / 2.0, 290.0),
        _ => (WIDTH / 3.0, 220.0),
    }
}
