//! The autocorrelation below which stirrer positions count as independent.

use super::amount::Fraction;
use crate::data::quantity::starts_as_number;
use crate::scenario::syntax::{Node, Read, Reader, keywords, schema};

#[derive(Clone, Copy)]
pub enum CorrelationThreshold {
    Fixed(f64),
    /// It depends on the number of stirrer positions.
    ByCount,
}

keywords! {
    pub enum ThresholdRule {
        /// Lower for few stirrer positions: 0.19 for 36 and 0.30 for 100.
        ByCount = "by_count",
    }
}

impl Read for CorrelationThreshold {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        let is_word = node.scalar().is_some_and(|text| !starts_as_number(text.trim()));
        if is_word {
            return match ThresholdRule::read(node, reader)? {
                ThresholdRule::ByCount => Some(Self::ByCount),
            };
        }
        let Fraction(threshold) = Fraction::read(node, reader)?;
        Some(Self::Fixed(threshold))
    }
}

schema!(CorrelationThreshold => Fraction | ThresholdRule);
