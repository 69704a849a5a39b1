//! A value with its tolerance, such as `50 mm ± 5 mm`, which is short for a uniform law.

use crate::data::quantity::Amount;
use crate::data::unit::{Dimension, Unit};
use crate::scenario::syntax::{Entry, Node, NodeKind};

const SIGNS: [&str; 3] = ["±", "+/-", "+-"];

/// The mapping that `node` is short for; `None` unless it is a value with a tolerance.
pub fn uniform_law(node: &Node) -> Option<Node> {
    let text = node.scalar()?;
    let (mean, tolerance) = SIGNS.iter().find_map(|sign| text.split_once(sign))?;
    let (mut mean, tolerance) = (mean.trim().to_owned(), tolerance.trim());
    let is_bare = Amount::parse(&mean).ok()?.dimension == Dimension::Number;
    let (_, unit) = Amount::with_unit(tolerance).ok()?;
    if is_bare && !matches!(unit.dimension, Dimension::Number | Dimension::Percent) {
        // In `50 ± 5 mm` the unit is that of both.
        mean = format!("{mean} {}", spelling_of(&unit, tolerance)?);
    }
    let entry = |key: &str, text: &str| {
        let value = Node { span: node.span, kind: NodeKind::Scalar(text.into(), Default::default()) };
        Entry { key: key.into(), span: node.span, value }
    };
    let entries = vec![entry("random", "uniform"), entry("mean", &mean), entry("tolerance", tolerance)];
    Some(Node { span: node.span, kind: NodeKind::Map(entries) })
}

/// Of a value with a tolerance, the half that is no quantity. Any other text is returned whole.
pub fn faulty_half(text: &str) -> &str {
    match SIGNS.iter().find_map(|sign| text.split_once(sign)) {
        Some((mean, tolerance)) if Amount::parse(mean).is_ok() && Amount::parse(tolerance).is_err() => tolerance.trim(),
        Some((mean, tolerance)) if Amount::parse(mean).is_err() && Amount::parse(tolerance).is_ok() => mean.trim(),
        _ => text,
    }
}

/// The shortest end of `quantity` that reads as its `unit`.
fn spelling_of<'a>(unit: &Unit, quantity: &'a str) -> Option<&'a str> {
    let mut ends = quantity.char_indices().rev().map(|(start, _)| &quantity[start..]);
    ends.find(|end| Unit::parse(end).is_ok_and(|read| read == *unit))
}
