//! Legends. They stand above the panels, so they cover no data.

use plotters::style::RGBColor;

use super::WIDTH;
use super::canvas::{Align, Canvas, Stroke, Svg, TextStyle, fitted, text_width};
use super::palette::{MUTED, ramp};
use super::plot::{Look, Series};
use super::scale::ChartAxis;

const LEFT: f64 = 64.0;

/// One entry for each distinct label, in rows; none if there is nothing to tell apart.
pub fn legend<'a>(series: impl Iterator<Item = &'a Series>) -> Option<Svg> {
    let mut entries: Vec<&Series> = Vec::new();
    for series in series.filter(|series| series.look != Look::Faint) {
        if entries.iter().all(|entry| entry.label != series.label) {
            entries.push(series);
        }
    }
    if entries.len() == 1 && entries[0].label == "value" {
        return None;
    }
    let (mut x, mut y, mut placed) = (LEFT, 12.0, Vec::new());
    for entry in entries {
        let label = fitted(&entry.label, WIDTH - 2.0 * LEFT, 12.5);
        let width = 32.0 + text_width(&label, 12.5) + 14.0;
        if x + width > WIDTH && x > LEFT {
            (x, y) = (LEFT, y + 20.0);
        }
        placed.push((entry, label, x, y, width));
        x += width;
    }
    let mut canvas = Canvas::new(WIDTH, y + 11.0);
    let mut bands = Vec::new();
    for (entry, label, x, y, width) in placed {
        // A band inside another of its colour is darker.
        bands.extend((entry.look == Look::Band).then_some(entry.stroke.colour));
        let depth = bands.iter().filter(|&&colour| colour == entry.stroke.colour).count();
        canvas.within(
            "g",
            &format!("class=\"entry\" data-label=\"{}\"", super::canvas::escaped(&entry.label)),
            |canvas| {
                canvas.rectangle((x - 3.0, y - 9.0), (x + width - 8.0, y + 9.0), RGBColor(255, 255, 255), 0.01);
                match entry.look {
                    Look::Band => canvas.rectangle(
                        (x, y - 6.0),
                        (x + 26.0, y + 6.0),
                        entry.stroke.colour,
                        0.2 * depth.min(4) as f64,
                    ),
                    Look::Dots => canvas.dot((x + 13.0, y), 2.8, entry.stroke.colour),
                    Look::Line | Look::Faint => canvas.line(&[(x, y), (x + 26.0, y)], entry.stroke),
                }
                canvas.text(&label, (x + 32.0, y), TextStyle::label(Align::Left));
            },
        );
    }
    Some(canvas.finish())
}

/// The colours of a heat map, in as many `levels`.
pub fn colour_bar(axis: &ChartAxis, levels: usize) -> Svg {
    let (mut canvas, caption) = (Canvas::new(WIDTH, 40.0), fitted(&axis.caption(), 300.0, 12.5));
    let (left, width) = (LEFT + text_width(&caption, 12.5) + 24.0, 440.0);
    canvas.text(&caption, (LEFT, 12.0), TextStyle::label(Align::Left));
    for level in 0..levels {
        let x = |level: usize| left + width * level as f64 / levels as f64;
        canvas.rectangle((x(level), 5.0), (x(level + 1) + 0.4, 19.0), ramp((level as f64 + 0.5) / levels as f64), 1.0);
    }
    for tick in axis.ticks_across(width) {
        let x = left + width * axis.share(tick);
        canvas.line(&[(x, 19.0), (x, 23.0)], Stroke::solid(MUTED, 1.0));
        canvas.text(&axis.label(tick), (x, 31.0), TextStyle::tick(Align::Centre));
    }
    canvas.finish()
}
