//! An axis of a chart: its range, and whether it is linear or logarithmic.

use serde::Serialize;

use crate::data::notation::{engineering, short, takes_prefix};
use crate::data::text::capitalised;
use crate::data::unit::typeset;
use crate::evaluate::{AxisScale, Column, OutputResult, Scale};
use crate::grid::{Cells, Member};
use crate::report::words::with_alternatives;

/// The most that an axis of values spans unless the scenario says otherwise. What lies further down is a null.
const DEEPEST_DECADES: f64 = 7.0;
const DEEPEST_DECIBELS: f64 = 100.0;

/// Enough digits for any tick, but too few to show rounding errors.
const LABEL_DIGITS: usize = 11;

/// The smallest and the largest of some values.
#[derive(Clone, Copy, Debug)]
pub struct AxisSpan {
    pub low: f64,
    pub high: f64,
}

impl AxisSpan {
    /// The span of no values, which any value replaces.
    pub const EMPTY: Self = Self { low: f64::MAX, high: f64::MIN };

    pub fn include(&mut self, value: f64) {
        self.low = self.low.min(value);
        self.high = self.high.max(value);
    }

    pub fn length(self) -> f64 {
        self.high - self.low
    }

    /// Widens a span whose ends cannot be told apart.
    fn with_distinct_ends(self) -> Self {
        let Self { low, high } = self;
        if self.length() <= 1e-9 * high.abs().max(low.abs()) || self.length() < 1e-290 {
            let margin = if high.abs() < 1e-280 { 1.0 } else { 0.1 * high.abs() };
            return Self { low: low - margin, high: high + margin };
        }
        self
    }
}

pub fn span_of(values: impl Iterator<Item = f64>) -> AxisSpan {
    let mut span = AxisSpan::EMPTY;
    for value in values {
        span.include(value);
    }
    span
}

/// What a scenario asks of an axis of values.
#[derive(Clone, Copy, Default)]
pub struct AxisRequest {
    pub scale: Option<AxisScale>,
    pub low: Option<f64>,
    pub high: Option<f64>,
}

impl AxisRequest {
    /// A scenario's chart keys speak only of the axis of an output's first value.
    pub fn for_first_value(output: &OutputResult) -> Self {
        let [low, high] = output.chart.y_ends;
        Self { scale: output.chart.y_scale, low, high }
    }

    /// The requested ends, and those of `fallback` where none is requested.
    pub fn span_or(self, fallback: AxisSpan) -> AxisSpan {
        // Where all values lie beyond the one requested end, the other gives way. It keeps its sign for a logarithmic axis.
        let length_from = |end: f64| if end == 0.0 { 1.0 } else { 0.5 * end.abs() };
        match (self.low, self.high) {
            (Some(low), None) if low >= fallback.high => AxisSpan { low, high: low + length_from(low) },
            (None, Some(high)) if high <= fallback.low => AxisSpan { low: high - length_from(high), high },
            (low, high) => AxisSpan { low: low.unwrap_or(fallback.low), high: high.unwrap_or(fallback.high) },
        }
    }
}

/// Its ends are finite and apart, and above 0 if it is logarithmic. The page's script reads the serialized fields.
#[derive(Clone, Serialize)]
pub struct ChartAxis {
    pub low: f64,
    pub high: f64,
    #[serde(rename = "log")]
    pub is_logarithmic: bool,
    /// As it is printed.
    unit: String,
    #[serde(rename = "prefixed")]
    takes_prefix: bool,
    /// Names that stand at 0, 1, 2, … instead of numbers; none on a numeric axis.
    pub words: Vec<String>,
    #[serde(skip)]
    ascii_unit: String,
    #[serde(skip)]
    caption: String,
}

impl ChartAxis {
    /// An axis over exactly this span and with this scale, unless that cannot be drawn.
    pub fn new(caption: &str, ascii_unit: &str, span: AxisSpan, scale: AxisScale) -> Self {
        let is_valid = span.low <= span.high && span.low.is_finite() && span.high.is_finite();
        let span = if is_valid { span } else { AxisSpan { low: 0.0, high: 1.0 } };
        let AxisSpan { low, high } = span.with_distinct_ends();
        Self {
            low,
            high,
            is_logarithmic: scale == AxisScale::Log && low > 0.0,
            unit: typeset(ascii_unit),
            takes_prefix: takes_prefix(ascii_unit),
            words: Vec::new(),
            ascii_unit: ascii_unit.into(),
            caption: caption.into(),
        }
    }

    pub fn of_words(caption: &str, words: Vec<String>) -> Self {
        let span = AxisSpan { low: -0.5, high: words.len() as f64 - 0.5 };
        Self { words, ..Self::new(caption, "", span, AxisScale::Linear) }
    }

    /// The axis of a swept parameter that has `len` values.
    pub fn of_member(member: &Member, len: usize, requested: Option<AxisScale>) -> Self {
        let caption = &parameter_caption(&member.name);
        let (low, high) = member.span();
        let span = AxisSpan { low, high };
        let suitable = match &member.cells {
            Cells::Range(range) if range.logarithmic && high > 3.0 * low => AxisScale::Log,
            Cells::Range(_) => AxisScale::Linear,
            Cells::Numbers(numbers) => scale_for_samples(numbers, span),
            Cells::Words(_) => return Self::of_words(caption, (0..len).map(|index| member.describe(index)).collect()),
        };
        Self::new(caption, member.dimension.symbol(), span, requested.unwrap_or(suitable))
    }

    /// An axis with room for a column's `values`, unless the request says otherwise.
    pub fn of_values(column: &Column, values: impl Iterator<Item = f64>, request: AxisRequest) -> Self {
        let mut sorted: Vec<f64> = values.filter(|value| value.is_finite()).collect();
        sorted.sort_unstable_by(f64::total_cmp);
        let extremes =
            AxisSpan { low: sorted.first().copied().unwrap_or(0.0), high: sorted.last().copied().unwrap_or(1.0) };
        let positive = &sorted[sorted.partition_point(|&value| value <= 0.0)..];

        let allows_log = !positive.is_empty()
            && column.scale != Scale::Decibel
            && request.low.is_none_or(|end| end > 0.0)
            && request.high.is_none_or(|end| end > 0.0);
        let scale = if allows_log {
            request.scale.unwrap_or(scale_for_values(column, positive, extremes))
        } else {
            AxisScale::Linear
        };
        let span = if scale == AxisScale::Log {
            logarithmic_span(positive[0], extremes.high, request)
        } else if column.scale == Scale::Decibel {
            decibel_span(extremes)
        } else {
            linear_span(extremes)
        };
        Self::new(&column_caption(column), &column.unit, request.span_or(span), scale)
    }

    /// Where a value lies: 0 at the low end and 1 at the high one. What lies far outside is held a few lengths of
    /// the axis away, so that it still has a pixel.
    pub fn fraction(&self, value: f64) -> f64 {
        let fraction = if self.is_logarithmic {
            libm::log(value.max(0.0) / self.low) / libm::log(self.high / self.low)
        } else {
            (value - self.low) / (self.high - self.low)
        };
        fraction.clamp(-4.0, 5.0)
    }

    /// The inverse of `fraction`.
    pub fn value_at(&self, fraction: f64) -> f64 {
        if self.is_logarithmic {
            self.low * libm::pow(self.high / self.low, fraction)
        } else {
            self.low + fraction * (self.high - self.low)
        }
    }

    /// Whether a value lies between the ends, but for rounding.
    pub fn contains(&self, value: f64) -> bool {
        (-1e-9..=1.0 + 1e-9).contains(&self.fraction(value))
    }

    /// The number of a value's slice, if the axis is cut into `count` equal ones.
    pub fn slice_of(&self, value: f64, count: usize) -> usize {
        ((self.fraction(value) * count as f64) as usize).min(count - 1)
    }

    pub fn is_numeric(&self) -> bool {
        self.words.is_empty()
    }

    pub fn is_in_degrees(&self) -> bool {
        self.unit == "°"
    }

    pub fn bare_caption(&self) -> &str {
        &self.caption
    }

    /// The caption with the unit, unless the labels of the ticks carry that.
    pub fn caption(&self) -> String {
        if self.takes_prefix || self.unit.is_empty() || self.is_in_degrees() {
            self.caption.clone()
        } else {
            format!("{} ({})", self.caption, self.unit)
        }
    }

    pub fn label(&self, tick: f64) -> String {
        if let Some(word) = self.words.get(tick as usize) {
            word.clone()
        } else if (self.takes_prefix && tick != 0.0) || self.is_in_degrees() {
            engineering(tick, &self.ascii_unit, LABEL_DIGITS)
        } else {
            short(tick, LABEL_DIGITS)
        }
    }
}

/// What the captions of a sweep have in common is said once, as in "|E| or |E|² over its expectation".
pub fn column_caption(column: &Column) -> String {
    with_alternatives(&column.caption.split(" or ").map(String::from).collect::<Vec<_>>())
}

/// Such as "Sample size" for `sample_size`. A symbol keeps its case, and a mapping's `label` is not named.
pub fn parameter_caption(name: &str) -> String {
    let name = match name {
        "at" => "position",
        "theta" => "θ",
        "phi" => "φ",
        name => name,
    };
    let words = name.strip_suffix(".label").unwrap_or(name).replace(['_', '.'], " ");
    if words.chars().take(3).filter(char::is_ascii_lowercase).count() == 3 { capitalised(&words) } else { words }
}

/// Listed x values suit a logarithmic axis if they span a wide ratio and most of them crowd into the lowest quarter.
pub fn scale_for_samples(samples: &[f64], span: AxisSpan) -> AxisScale {
    let in_lowest_quarter = samples.iter().filter(|&&sample| sample < 0.25 * span.high).count();
    if span.high > 30.0 * span.low && 2 * in_lowest_quarter > samples.len() {
        AxisScale::Log
    } else {
        AxisScale::Linear
    }
}

/// Magnitudes suit a logarithmic axis if a linear one would flatten a fifth of them onto its floor.
fn scale_for_values(column: &Column, sorted_positive: &[f64], extremes: AxisSpan) -> AxisScale {
    let is_magnitude = matches!(column.scale, Scale::Magnitude | Scale::Power) && extremes.low >= 0.0;
    let top_of_lowest_fifth = sorted_positive[sorted_positive.len() / 5];
    if is_magnitude && 50.0 * top_of_lowest_fifth < extremes.high { AxisScale::Log } else { AxisScale::Linear }
}

fn logarithmic_span(smallest_positive: f64, largest: f64, request: AxisRequest) -> AxisSpan {
    let deepest = request.high.unwrap_or(largest) * libm::exp10(-DEEPEST_DECADES);
    let low = smallest_positive.max(deepest);
    let margin_factor = libm::pow(largest / low, 0.05).max(1.0);
    AxisSpan { low: low / margin_factor, high: largest * margin_factor }
}

fn decibel_span(extremes: AxisSpan) -> AxisSpan {
    with_margins(extremes.low.max(extremes.high - DEEPEST_DECIBELS), extremes.high)
}

/// The span starts at exactly 0 if the values come anywhere near it.
fn linear_span(extremes: AxisSpan) -> AxisSpan {
    let low = if (0.0..0.6 * extremes.high).contains(&extremes.low) { 0.0 } else { extremes.low };
    let span = with_margins(low, extremes.high);
    if low == 0.0 { AxisSpan { low, ..span } } else { span }
}

fn with_margins(low: f64, high: f64) -> AxisSpan {
    let margin = 0.06 * (high - low);
    AxisSpan { low: low - margin, high: high + margin }
}
