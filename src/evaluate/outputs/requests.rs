//! The values that an output is asked for.

use crate::scenario::model::{PresentationKeys, ValueKind};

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
