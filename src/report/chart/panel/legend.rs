//! Legends. They stand above the panels, so they cover no data.

use super::axis::ChartAxis;
use super::series::{Look, Series};
use crate::report::chart::figure::CHART_WIDTH;
use crate::report::drawing::palette::{BAND_OPACITY, HALO_OPACITY, HEAT_LEVELS, MUTED, heat_colour};
use crate::report::drawing::{
    Align, LABEL_SIZE, LegendRows, Point, Stroke, Svg, TextStyle, escaped, shortened_to_fit, text_width,
};

const MARGIN: f64 = 64.0;
const FIRST_ROW_Y: f64 = 12.0;
const ROW_HEIGHT: f64 = 20.0;

/// An entry is a sample of the series, then its label, then a gap.
const SAMPLE_WIDTH: f64 = 26.0;
const SAMPLE_HEIGHT: f64 = 12.0;
const LABEL_OFFSET: f64 = 32.0;
const GAP_AFTER_LABEL: f64 = 14.0;
/// A thinner line would not show its colour.
const THINNEST_SAMPLE: f64 = 1.1;

const COLOUR_BAR_WIDTH: f64 = 360.0;
const COLOUR_BAR_HEIGHT: f64 = 40.0;
/// Room for the labels at its ends.
const BESIDE_COLOUR_BAR: f64 = 24.0;

pub struct Legend {
    /// As wide as a chart, for a file.
    pub svg: Svg,
    /// As separate entries, which wrap at any width of a page.
    pub html: String,
}

struct LegendEntry {
    sample: Svg,
    /// The series' label, cut to fit.
    label: String,
    /// The middle of its left edge.
    place: Point,
}

/// The legend of a whole chart, with one entry for each distinct label.
pub fn legend<'a>(all_series: impl Iterator<Item = &'a Series>) -> Legend {
    legend_within(CHART_WIDTH, "", all_series)
}

/// A legend of this `width`, behind a `heading` that says what all curves show. An empty heading takes no room.
pub fn legend_within<'a>(width: f64, heading: &str, all_series: impl Iterator<Item = &'a Series>) -> Legend {
    let mut rows = LegendRows::new(MARGIN, width, FIRST_ROW_Y, ROW_HEIGHT);
    let mut html = String::new();
    if !heading.is_empty() {
        rows.place(text_width(heading, LABEL_SIZE) + GAP_AFTER_LABEL);
        html += &format!("<span class=\"muted\">{}</span>\n", escaped(heading));
    }
    let mut listed: Vec<&Series> = Vec::new();
    let mut entries = Vec::new();
    for series in all_series {
        if series.look == Look::Faint || listed.iter().any(|known| known.label == series.label) {
            continue;
        }
        let sample = sample(series, &listed);
        let label = escaped(&series.label);
        html +=
            &format!("<span class=\"entry\" data-label=\"{label}\">{}{label}</span>\n", sample.inline("").trim_end());
        let label = shortened_to_fit(&series.label, width - 2.0 * MARGIN, LABEL_SIZE);
        let place = rows.place(LABEL_OFFSET + text_width(&label, LABEL_SIZE) + GAP_AFTER_LABEL);
        entries.push(LegendEntry { sample, label, place });
        listed.push(series);
    }
    let svg = Svg::draw(width, rows.last_y() + 11.0, |canvas| {
        if !heading.is_empty() {
            canvas.text(heading, (MARGIN, FIRST_ROW_Y), TextStyle { colour: MUTED, ..TextStyle::label(Align::Left) });
        }
        for LegendEntry { sample, label, place: (x, y) } in entries {
            canvas.place(&sample, (x, y - SAMPLE_HEIGHT / 2.0));
            canvas.text(&label, (x + LABEL_OFFSET, y), TextStyle::label(Align::Left));
        }
    });
    Legend { svg, html }
}

/// A short piece of a series, which is listed after the `earlier` ones.
fn sample(series: &Series, earlier: &[&Series]) -> Svg {
    let y = SAMPLE_HEIGHT / 2.0;
    let stroke = series.stroke;
    Svg::draw(SAMPLE_WIDTH, SAMPLE_HEIGHT, |canvas| match series.look {
        Look::Band => {
            // In a panel a band lies on the earlier bands of its colour and looks darker, so its sample does too.
            let below = earlier.iter().filter(|other| other.look == Look::Band && other.stroke.colour == stroke.colour);
            let layers = (below.count() + 1).min(4);
            canvas.rectangle((0.0, 0.0), (SAMPLE_WIDTH, SAMPLE_HEIGHT), stroke.colour, BAND_OPACITY * layers as f64);
            for edge in [0.5, SAMPLE_HEIGHT - 0.5] {
                canvas.line(&[(0.0, edge), (SAMPLE_WIDTH, edge)], stroke);
            }
        }
        // It stands for the halos of all colours.
        Look::Halo => canvas.rectangle((0.0, y - 4.0), (SAMPLE_WIDTH, y + 4.0), MUTED, HALO_OPACITY),
        Look::Dots => canvas.dot((SAMPLE_WIDTH / 2.0, y), 2.8, stroke.colour),
        Look::Line | Look::Faint | Look::Limit => {
            let width = stroke.width.max(THINNEST_SAMPLE);
            canvas.line(&[(0.0, y), (SAMPLE_WIDTH, y)], Stroke { width, ..stroke });
        }
    })
}

/// The colours of a heat map, with the values that they stand for.
pub fn colour_bar(axis: &ChartAxis) -> Legend {
    let x_at = |fraction: f64| BESIDE_COLOUR_BAR + COLOUR_BAR_WIDTH * fraction;
    let start_of = |level: usize| x_at(level as f64 / HEAT_LEVELS as f64);
    let bar = Svg::draw(COLOUR_BAR_WIDTH + 2.0 * BESIDE_COLOUR_BAR, COLOUR_BAR_HEIGHT, |canvas| {
        for level in 0..HEAT_LEVELS {
            // Neighbours overlap a little, so that no seam shows between them.
            canvas.rectangle((start_of(level), 5.0), (start_of(level + 1) + 0.4, 19.0), heat_colour(level), 1.0);
        }
        for tick in axis.ticks_across(COLOUR_BAR_WIDTH) {
            let x = x_at(axis.fraction(tick));
            canvas.line(&[(x, 19.0), (x, 23.0)], Stroke::solid(MUTED, 1.0));
            canvas.text(&axis.label(tick), (x, 31.0), TextStyle::tick(Align::Centre));
        }
    });

    let caption = shortened_to_fit(&axis.caption(), CHART_WIDTH - MARGIN - bar.width, LABEL_SIZE);
    let svg = Svg::draw(CHART_WIDTH, COLOUR_BAR_HEIGHT, |canvas| {
        canvas.text(&caption, (MARGIN, FIRST_ROW_Y), TextStyle::label(Align::Left));
        canvas.place(&bar, (MARGIN + text_width(&caption, LABEL_SIZE), 0.0));
    });
    let html =
        format!("<span>{}</span><span class=\"colours\">{}</span>", escaped(&axis.caption()), bar.inline("Colours"));
    Legend { svg, html }
}
