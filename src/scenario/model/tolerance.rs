//! A value with its tolerance, such as `50 mm ± 5 mm`, which is short for a uniform law.

use crate::data::quantity::Amount;
use crate::data::unit::Dimension;
use crate::scenario::syntax::{Entry, Node, NodeKind};

const SIGNS: [&str; 3] = ["±", "+/-", "+-"];

/// The mapping that `node` is short for; `None` unless it is a value with a tolerance.
pub fn uniform_law(node: &Node) -> Option<Node> {
    let text = node.scalar()?;
    let (mean, tolerance) = SIGNS.iter().find_map(|sign| text.split_once(sign))?;
    let (mut mean, tolerance) = (mean.trim().to_owned(), tolerance.trim());
    let is_bare = Amount::parse(&mean).ok()?.dimension == Dimension::Number;
    let has_unit = !matches!(Amount::parse(tolerance).ok()?.dimension, Dimension::Number | Dimension::Percent);
    if is_bare && has_unit {
        // In `50 ± 5 mm` the unit is that of both.
        mean += unit_of(tolerance);
    }
    let entry = |key: &str, text: &str| {
        let value = Node { span: node.span, kind: NodeKind::Scalar(text.into(), Default::default()) };
        Entry { key: key.into(), span: node.span, value }
    };
    let entries = vec![entry("random", "uniform"), entry("mean", &mean), entry("tolerance", tolerance)];
    Some(Node { span: node.span, kind: NodeKind::Map(entries) })
}

/// What follows the longest start that is a number.
fn unit_of(quantity: &str) -> &str {
    let is_number =
        |end: &usize| quantity.get(..*end).is_some_and(|start| start.replace(',', ".").parse::<f64>().is_ok());
    &quantity[(0..quantity.len()).rfind(is_number).unwrap_or(0)..]
}
