//! The shape of an output's table, which values it can hold, and which it is asked for.

use crate::data::unit::Dimension;
use crate::evaluate::table::Column;
use crate::grid::Axis;
use crate::scenario::model::{Environment, PresentationKeys, ValueKind};

pub struct OutputLayout {
    /// What a message calls the source of the values, such as "a turntable".
    pub source: &'static str,
    pub offered: Vec<ValueKind>,
    pub withheld: Vec<Withheld>,
    pub quantity: OwnQuantity,
    /// The values that may be negative.
    pub signed: &'static [ValueKind],
    /// Whether `value` is a curve over time.
    pub is_in_time: bool,
    /// The axes after the frequency.
    pub inner_axes: Vec<Axis>,
    pub cells: CellShape,
    /// The name of a first column that holds the output's own quantity, as the x of a distribution does.
    pub abscissa: Option<&'static str>,
    /// Columns after those asked for.
    pub extra_columns: Vec<Column>,
    /// Whether each combination has findings of its own.
    pub concludes_each_combination: bool,
    /// Whether the ends of the abscissa follow from a parameter or from the values, and so may differ between trials.
    pub has_loose_abscissa: bool,
    /// The first time in the file of a recorded waveform that drives it.
    pub recording_start: Option<f64>,
    /// What its S-parameters are taken against.
    pub reference_resistance: Option<f64>,
}

/// Values that other keys would make possible.
pub struct Withheld {
    pub kinds: &'static [ValueKind],
    /// Ends the sentence that refuses them, such as " without a `threshold`".
    pub reason: &'static str,
}

/// What most of an output's values are, and what that is called on a chart's axis.
#[derive(Clone)]
pub struct OwnQuantity {
    pub dimension: Dimension,
    pub caption: String,
    /// The caption under `unit: normalized`, if that is possible.
    pub normalized_caption: Option<String>,
}

/// Which rows are evaluated in one go.
#[derive(Clone, Copy, PartialEq)]
pub enum CellShape {
    OneRow,
    LastAxis,
    /// The last axes are θ and φ, and a cell is all φ for one θ.
    RingOfSphere,
}

impl OwnQuantity {
    pub fn ratio(caption: &str) -> Self {
        Self { dimension: Dimension::Number, caption: caption.into(), normalized_caption: None }
    }

    /// Says in the captions that the values are those at the crest of the environment's modulation, if it has one.
    pub fn at_crest_of(mut self, environment: &Environment) -> Self {
        if let Some(modulation) = environment.modulation {
            let remark = format!(", {}", modulation.label());
            self.caption += &remark;
            self.normalized_caption = self.normalized_caption.map(|caption| caption + &remark);
        }
        self
    }
}

impl OutputLayout {
    pub fn new(source: &'static str, offered: &[ValueKind], quantity: OwnQuantity) -> Self {
        Self {
            source,
            offered: offered.to_vec(),
            withheld: Vec::new(),
            quantity,
            signed: &[ValueKind::Real, ValueKind::Imag, ValueKind::RealMean, ValueKind::ImagMean],
            is_in_time: false,
            inner_axes: Vec::new(),
            cells: CellShape::OneRow,
            abscissa: None,
            extra_columns: Vec::new(),
            concludes_each_combination: false,
            has_loose_abscissa: false,
            recording_start: None,
            reference_resistance: None,
        }
    }

    /// Offers the `kinds` if that is `possible`, and otherwise remembers the `reason` why not.
    pub fn offer_if(&mut self, possible: bool, kinds: &'static [ValueKind], reason: &'static str) {
        if possible {
            self.offered.extend(kinds);
        } else {
            self.withheld.push(Withheld { kinds, reason });
        }
    }

    /// Adds an axis all of whose rows come from one computation.
    pub fn end_with_axis(&mut self, axis: Axis) {
        self.inner_axes.push(axis);
        self.cells = CellShape::LastAxis;
    }

    pub fn is_sphere(&self) -> bool {
        self.cells == CellShape::RingOfSphere
    }

    pub fn cell_rows(&self) -> usize {
        self.inner_axes.last().filter(|_| self.cells != CellShape::OneRow).map_or(1, |axis| axis.len)
    }
}

#[derive(Clone, Copy)]
pub struct Request {
    pub kind: ValueKind,
    /// A percentile's N as a share of 1.
    pub share: f64,
}

/// In the order of the table's columns.
#[derive(Clone)]
pub struct Requests(Vec<Request>);

impl Requests {
    /// A name that means nothing is left out here, and refused when the columns are made.
    pub fn of(keys: &PresentationKeys) -> Self {
        Self(keys.values.0.iter().filter_map(|value| Some(Request { kind: value.kind?, share: value.share })).collect())
    }

    pub fn iter(&self) -> impl Iterator<Item = Request> {
        self.0.iter().copied()
    }

    pub fn include_any(&self, kinds: &[ValueKind]) -> bool {
        self.iter().any(|request| kinds.contains(&request.kind))
    }

    /// One row, with a `value` for each request.
    pub fn row(&self, value: impl FnMut(Request) -> f64) -> Vec<f64> {
        self.iter().map(value).collect()
    }
}
