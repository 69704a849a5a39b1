//! One S-parameter of a Touchstone file, as a measured curve.

use std::sync::Arc;

use super::measured_table::MeasuredPoints;
use super::opener::load_once;
use super::touchstone_file::{NetworkFile, PortPair};
use crate::data::unit::Dimension;
use crate::numerics::complex::{abs, arg};
use crate::scenario::syntax::{At, Reader, Text};

pub struct MeasuredParameter {
    pub ports: PortPair,
    /// The reference resistances of the port that the wave leaves, and of the one that it enters.
    pub references: [f64; 2],
    /// In dB, which suits a ratio of magnitudes and one of powers alike.
    pub magnitudes: Arc<MeasuredPoints>,
    pub phases: Arc<MeasuredPoints>,
}

impl MeasuredParameter {
    /// Reads it from the file that the scenario calls `written`.
    pub fn load(reader: &mut Reader, written: &At<Text>, ports: PortPair) -> Option<Arc<Self>> {
        load_once(reader, written, &ports.name(), |opener| {
            let file = NetworkFile::open(opener, &written.0)?;
            let entries = file.entries(ports)?;
            opener.warnings.extend(file.placeholder_warning(ports));
            let mut magnitudes = Vec::new();
            let mut phases = Vec::new();
            for (&frequency, entry) in file.frequencies().iter().zip(entries) {
                magnitudes.push((frequency, 20.0 * libm::log10(abs(entry))));
                phases.push((frequency, arg(entry).to_degrees()));
            }
            let curve = |dimension, points| {
                Arc::new(MeasuredPoints::new([Dimension::Frequency, dimension], points, Vec::new()))
            };
            Ok(Arc::new(Self {
                ports,
                references: [ports.to, ports.from].map(|port| file.network.references[port - 1]),
                magnitudes: curve(Dimension::Decibel, magnitudes),
                phases: curve(Dimension::Angle, phases),
            }))
        })
    }
}
