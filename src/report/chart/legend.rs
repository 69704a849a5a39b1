//! Legends. They stand above the panels, so they cover no data.

use super::canvas::{Align, Canvas, LABEL_SIZE, Stroke, Svg, TextStyle, escaped, shortened_to_fit, text_width};
use super::palette::{BAND_OPACITY, HALO_OPACITY, HEAT_LEVELS, MUTED, PAPER, heat_colour};
use super::scale::ChartAxis;
use super::series::{Look, Series};
use super::size::CHART_WIDTH;

const MARGIN: f64 = 64.0;
const FIRST_ROW_Y: f64 = 12.0;
const ROW_HEIGHT: f64 = 20.0;

/// An entry is a sample of the series, then its label, then a gap.
const SAMPLE_WIDTH: f64 = 26.0;
const LABEL_OFFSET: f64 = 32.0;
const GAP_AFTER_LABEL: f64 = 14.0;

const COLOUR_BAR_WIDTH: f64 = 440.0;

struct LegendEntry<'a> {
    series: &'a Series,
    /// The series' label, cut to fit.
    label: String,
    left: f64,
    middle_y: f64,
    width: f64,
}

/// One entry for each distinct label, in rows; `None` if there is nothing to tell apart.
pub fn legend<'a>(all_series: impl Iterator<Item = &'a Series>) -> Option<Svg> {
    legend_within(CHART_WIDTH, all_series)
}

/// The same for a chart of another `width`.
pub fn legend_within<'a>(width: f64, all_series: impl Iterator<Item = &'a Series>) -> Option<Svg> {
    let mut distinct: Vec<&Series> = Vec::new();
    for series in all_series {
        if series.look != Look::Faint && distinct.iter().all(|known| known.label != series.label) {
            distinct.push(series);
        }
    }
    if distinct.len() == 1 && distinct[0].label == "value" {
        return None;
    }
    let entries = place_in_rows(&distinct, width);
    let last_row_y = entries.last().map_or(FIRST_ROW_Y, |entry| entry.middle_y);
    let mut canvas = Canvas::new(width, last_row_y + 11.0);
    for (number, entry) in entries.iter().enumerate() {
        let attributes = format!("class=\"entry\" data-label=\"{}\"", escaped(&entry.series.label));
        canvas.within("g", &attributes, |canvas| entry.draw(canvas, &entries[..number]));
    }
    Some(canvas.finish())
}

fn place_in_rows<'a>(all_series: &[&'a Series], chart_width: f64) -> Vec<LegendEntry<'a>> {
    let mut entries = Vec::new();
    let mut left = MARGIN;
    let mut middle_y = FIRST_ROW_Y;
    for &series in all_series {
        let label = shortened_to_fit(&series.label, chart_width - 2.0 * MARGIN, LABEL_SIZE);
        let width = LABEL_OFFSET + text_width(&label, LABEL_SIZE) + GAP_AFTER_LABEL;
        if left + width > chart_width && left > MARGIN {
            left = MARGIN;
            middle_y += ROW_HEIGHT;
        }
        entries.push(LegendEntry { series, label, left, middle_y, width });
        left += width;
    }
    entries
}

impl LegendEntry<'_> {
    fn draw(&self, canvas: &mut Canvas, earlier: &[LegendEntry]) {
        let x = self.left;
        let y = self.middle_y;
        let stroke = self.series.stroke;
        // An all but invisible background lets the whole entry answer to the pointer.
        canvas.rectangle((x - 3.0, y - 9.0), (x + self.width - 8.0, y + 9.0), PAPER, 0.01);
        match self.series.look {
            Look::Band => {
                canvas.rectangle((x, y - 6.0), (x + SAMPLE_WIDTH, y + 6.0), stroke.colour, self.band_opacity(earlier));
            }
            // It stands for the halos of all colours.
            Look::Halo => canvas.rectangle((x, y - 4.0), (x + SAMPLE_WIDTH, y + 4.0), MUTED, HALO_OPACITY),
            Look::Dots => canvas.dot((x + SAMPLE_WIDTH / 2.0, y), 2.8, stroke.colour),
            Look::Line | Look::Faint | Look::Limit => canvas.line(&[(x, y), (x + SAMPLE_WIDTH, y)], stroke),
        }
        canvas.text(&self.label, (x + LABEL_OFFSET, y), TextStyle::label(Align::Left));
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
pub fn colour_bar(axis: &ChartAxis) -> Svg {
    let mut canvas = Canvas::new(CHART_WIDTH, 40.0);
    let caption = shortened_to_fit(&axis.caption(), 300.0, LABEL_SIZE);
    canvas.text(&caption, (MARGIN, FIRST_ROW_Y), TextStyle::label(Align::Left));
    let left = MARGIN + text_width(&caption, LABEL_SIZE) + 24.0;
    let start_of = |level: usize| left + COLOUR_BAR_WIDTH * level as f64 / HEAT_LEVELS as f64;
    for level in 0..HEAT_LEVELS {
        // Neighbours overlap a little, so that no seam shows between them.
        canvas.rectangle((start_of(level), 5.0), (start_of(level + 1) + 0.4, 19.0), heat_colour(level), 1.0);
    }
    for tick in axis.ticks_across(COLOUR_BAR_WIDTH) {
        let x = left + COLOUR_BAR_WIDTH * axis.fraction(tick);
        canvas.line(&[(x, 19.0), (x, 23.0)], Stroke::solid(MUTED, 1.0));
        canvas.text(&axis.label(tick), (x, 31.0), TextStyle::tick(Align::Centre));
    }
    canvas.finish()
}
