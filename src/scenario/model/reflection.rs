//! The measured reflection at a line's input, whose minima tell its electrical length.

use std::sync::Arc;

use super::amount::Count;
use crate::data::notation::hertz;
use crate::numerics::minima::minima_of;
use crate::scenario::data_files::{NetworkFile, load_once};
use crate::scenario::diagnostic::Problem;
use crate::scenario::syntax::{At, Node, NodeKind, Read, Reader, Text, TextPlace, keys, schema};

keys! {
    /// The reflection at a line's input.
    pub struct ReflectionKeys {
        /// A Touchstone file, relative to this one.
        touchstone: At<Text>,
        /// The port on the line; 1 unless given.
        port: Option<Count<1, 128>>,
    }
}

/// The frequencies at which a line's input reflection has its minima.
#[derive(Clone)]
pub struct Reflection {
    pub minima: Arc<[f64]>,
}

impl Reflection {
    fn load(reader: &mut Reader, written: &At<Text>, port: Option<Count<1, 128>>) -> Option<Self> {
        let port = port.map_or(1, |port| port.0 as usize);
        load_once(reader, written, &port.to_string(), |opener| {
            let file = NetworkFile::open(opener, &written.0)?;
            Self::from_magnitudes(file.frequencies(), &file.measured_reflections(port)?, written.place)
        })
    }

    fn from_magnitudes(frequencies: &[f64], magnitudes: &[f64], place: TextPlace) -> Result<Self, Problem> {
        let minima = minima_of(frequencies, magnitudes);
        if minima.is_empty() {
            let lowest = hertz(frequencies[0]);
            let highest = hertz(frequencies[frequencies.len() - 1]);
            let cause = format!("the reflection has no minimum between {lowest} and {highest}");
            let hint = "measure up to a frequency at which the line is longer than half a wavelength";
            return Err(Problem::error(place, cause, hint));
        }
        Ok(Self { minima: minima.into() })
    }
}

impl Read for Reflection {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        if matches!(node.kind, NodeKind::Map(_)) {
            let keys = ReflectionKeys::read(node, reader)?;
            return Self::load(reader, &keys.touchstone, keys.port);
        }
        let written = At::read(node, reader)?;
        Self::load(reader, &written, None)
    }
}

schema!(Reflection => String | ReflectionKeys);
