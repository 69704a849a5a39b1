//! Legends. They stand above the panels, so they cover no data.

use super::canvas::{Align, Canvas, LABEL_SIZE, Stroke, Svg, TextStyle, escaped, shortened_to_fit, text_width};
use super::palette::{BAND_OPACITY, HALO_OPACITY, HEAT_LEVELS, MUTED, heat_colour};
use super::scale::ChartAxis;
use super::series::{Look, Series};
use super::size::CHART_WIDTH;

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
    /// The same in pieces, which wrap at any width of a page.
    pub html: String,
}

struct LegendEntry<'a> {
    series: &'a Series,
    /// The series' label, cut to fit.
    label: String,
    left: f64,
    middle_y: f64,
}

/// One entry for each distinct label, in rows.
pub fn legend<'a>(all_series: impl Iterator<Item = &'a Series>) -> Legend {
    legend_within(CHART_WIDTH, "", all_series)
}

/// The same for a chart of another `width`, behind a `heading` that says what all curves show. An empty one takes no room.
pub fn legend_within<'a>(width: f64, heading: &str, all_series: impl Iterator<Item = &'a Series>) -> Legend {
    let mut distinct: Vec<&Series> = Vec::new();
    for series in all_series {
        if series.look != Look::Faint && distinct.iter().all(|known| known.label != series.label) {
            distinct.push(series);
        }
    }
    let entries = place_in_rows(&distinct, heading, width);
    let last_row_y = entries.last().map_or(FIRST_ROW_Y, |entry| entry.middle_y);
    let mut canvas = Canvas::new(width, last_row_y + 11.0);
    let mut html = String::new();
    if !heading.is_empty() {
        canvas.text(heading, (MARGIN, FIRST_ROW_Y), TextStyle { colour: MUTED, ..TextStyle::label(Align::Left) });
        html += &format!("<span class=\"muted\">{}</span>\n", escaped(heading));
    }
    for (number, entry) in entries.iter().enumerate() {
        let mut sample = Canvas::new(SAMPLE_WIDTH, SAMPLE_HEIGHT);
        entry.draw_sample(&mut sample, &entries[..number]);
        let sample = sample.finish();
        canvas.raw(&sample.placed(entry.left, entry.middle_y - SAMPLE_HEIGHT / 2.0));
        canvas.text(&entry.label, (entry.left + LABEL_OFFSET, entry.middle_y), TextStyle::label(Align::Left));
        let label = escaped(&entry.series.label);
        html +=
            &format!("<span class=\"entry\" data-label=\"{label}\">{}{label}</span>\n", sample.inline("").trim_end());
    }
    Legend { svg: canvas.finish(), html }
}

fn place_in_rows<'a>(all_series: &[&'a Series], heading: &str, chart_width: f64) -> Vec<LegendEntry<'a>> {
    let mut entries = Vec::new();
    let mut left = if heading.is_empty() { MARGIN } else { MARGIN + text_width(heading, LABEL_SIZE) + GAP_AFTER_LABEL };
    let mut middle_y = FIRST_ROW_Y;
    for &series in all_series {
        let label = shortened_to_fit(&series.label, chart_width - 2.0 * MARGIN, LABEL_SIZE);
        let width = LABEL_OFFSET + text_width(&label, LABEL_SIZE) + GAP_AFTER_LABEL;
        if left + width > chart_width && left > MARGIN {
            left = MARGIN;
            middle_y += ROW_HEIGHT;
        }
        entries.push(LegendEntry { series, label, left, middle_y });
        left += width;
    }
    entries
}

impl LegendEntry<'_> {
    fn draw_sample(&self, canvas: &mut Canvas, earlier: &[LegendEntry]) {
        let y = SAMPLE_HEIGHT / 2.0;
        let stroke = self.series.stroke;
        match self.series.look {
            Look::Band => {
                canvas.rectangle((0.0, 0.0), (SAMPLE_WIDTH, SAMPLE_HEIGHT), stroke.colour, self.band_opacity(earlier));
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
        }
    }

    /// In a panel a band lies on the earlier bands of its colour and looks darker, so its sample does too.
    fn band_opacity(&self, earlier: &[LegendEntry]) -> f64 {
        let colour = self.series.stroke.colour;
        let bands_below =
            earlier.iter().filter(|entry| entry.series.look == Look::Band && entry.series.stroke.colour == colour);
        let layers = bands_below.count() + 1;
        BAND_OPACITY * layers.min(4) as f64
    }
}

/// The colours of a heat map, with the values that they stand for.
pub fn colour_bar(axis: &ChartAxis) -> Legend {
    let mut bar = Canvas::new(COLOUR_BAR_WIDTH + 2.0 * BESIDE_COLOUR_BAR, COLOUR_BAR_HEIGHT);
    let x_at = |fraction: f64| BESIDE_COLOUR_BAR + COLOUR_BAR_WIDTH * fraction;
    let start_of = |level: usize| x_at(level as f64 / HEAT_LEVELS as f64);
    for level in 0..HEAT_LEVELS {
        // Neighbours overlap a little, so that no seam shows between them.
        bar.rectangle((start_of(level), 5.0), (start_of(level + 1) + 0.4, 19.0), heat_colour(level), 1.0);
    }
    for tick in axis.ticks_across(COLOUR_BAR_WIDTH) {
        let x = x_at(axis.fraction(tick));
        bar.line(&[(x, 19.0), (x, 23.0)], Stroke::solid(MUTED, 1.0));
        bar.text(&axis.label(tick), (x, 31.0), TextStyle::tick(Align::Centre));
    }
    let bar = bar.finish();

    let mut canvas = Canvas::new(CHART_WIDTH, COLOUR_BAR_HEIGHT);
    let caption = shortened_to_fit(&axis.caption(), CHART_WIDTH - MARGIN - bar.width, LABEL_SIZE);
    canvas.text(&caption, (MARGIN, FIRST_ROW_Y), TextStyle::label(Align::Left));
    canvas.raw(&bar.placed(MARGIN + text_width(&caption, LABEL_SIZE), 0.0));
    let html =
        format!("<span>{}</span><span class=\"colours\">{}</span>", escaped(&axis.caption()), bar.inline("Colours"));
    Legend { svg: canvas.finish(), html }
}
