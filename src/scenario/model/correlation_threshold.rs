//! The autocorrelation below which stirrer positions count as independent.

use super::super::syntax::{Node, Read, Reader, keywords, schema};
use super::amount::Fraction;
use crate::data::quantity::starts_as_number;

#[derive(Clone, Copy)]
pub enum CorrelationThreshold {
    Fixed(f64),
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
        if node.scalar().is_some_and(|text| !starts_as_number(text.trim())) {
            return ThresholdRule::read(node, reader).map(|ThresholdRule::ByCount| Self::ByCount);
        }
        Fraction::read(node, reader).map(|share| Self::Fixed(share.0))
    }
}

schema!(CorrelationThreshold => Fraction | ThresholdRule);
