//! The simplest values: texts, truth values, lists, optional values and values with their place.

use std::ops::Deref;

use super::macros::schema;
use super::node::{Node, NodeKind};
use super::reader::{Read, Reader};
use crate::data::quantity::starts_as_number;
use crate::data::quoted;
use crate::data::unit::Dimension;
use crate::scenario::diagnostic::{Span, TextPlace};

/// A value with its place.
#[derive(Clone, Copy, Debug)]
pub struct At<T> {
    pub value: T,
    pub place: TextPlace,
}

impl<T> Deref for At<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T: Read> Read for At<T> {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        Some(Self { place: reader.place(node.span), value: T::read(node, reader)? })
    }

    fn choices(reader: &Reader) -> Option<String> {
        T::choices(reader)
    }
}

schema!([T: schemars::JsonSchema] At<T> => T);

impl<T: Read> Read for Option<T> {
    const WHEN_ABSENT: Option<Self> = Some(None);

    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        T::read(node, reader).map(Some)
    }
}

/// Any scalar, as it was typed.
#[derive(Clone, Debug, PartialEq)]
pub struct Text(pub String);

impl Read for Text {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        match node.scalar() {
            Some(text) => Some(Self(text.into_owned())),
            None => reader.mismatch(node, "a text", "put text that holds `: ` or brackets in quotes"),
        }
    }
}

schema!(Text => { "type": ["string", "number", "boolean"] });

impl Read for bool {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        match node.on_one_line().to_ascii_lowercase().as_str() {
            "true" | "yes" | "on" => Some(true),
            "false" | "no" | "off" => Some(false),
            _ => reader.mismatch(node, "true or false", "write `true` or `false`"),
        }
    }
}

impl<T: Read> Read for Vec<T> {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        let items = items_of(node, reader)?;
        let mut values = Vec::with_capacity(items.len());
        // Every item is read even after one has failed, so that all errors are reported.
        for item in items {
            if let Some(value) = reader.read(item) {
                values.push(value);
            }
        }
        (values.len() == items.len()).then_some(values)
    }
}

/// The items of a list. Anything else has none, so that the caller can say how many are needed.
pub fn read_items<T: Read>(node: &Node, reader: &mut Reader) -> Option<Vec<T>> {
    if matches!(node.kind, NodeKind::List(_)) { Vec::read(node, reader) } else { Some(Vec::new()) }
}

/// A value, or a list of them.
#[derive(Clone, Debug)]
pub struct OneOrMore<T>(pub Vec<T>);

impl<T: Read> Read for OneOrMore<T> {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        let values = match node.kind {
            NodeKind::List(_) => Vec::read(node, reader)?,
            _ => vec![T::read(node, reader)?],
        };
        Some(Self(values))
    }
}

schema!([T: schemars::JsonSchema] OneOrMore<T> => T | Vec<T>);

#[inline(never)]
fn items_of<'a>(node: &'a Node, reader: &mut Reader) -> Option<&'a [Node]> {
    let NodeKind::List(items) = &node.kind else { return reader.mismatch(node, "a list", "put the values in [ ]") };
    check_list(node.span, items, reader)?;
    Some(items)
}

/// Refuses an empty list, and one in which YAML may have split a number at its decimal comma.
pub fn check_list(span: Span, items: &[Node], reader: &mut Reader) -> Option<()> {
    if items.is_empty() {
        return reader.refuse(span, format!("`{}` is an empty list", reader.key), "give at least one value");
    }
    let Some(with_unit) = items.iter().find(|item| has_unit(item)) else { return Some(()) };
    for (index, item) in items.iter().enumerate() {
        let Some(number) = bare_number(item) else { continue };
        if let Some(next) = items.get(index + 1)
            && could_be_decimals_of(item, next)
        {
            return refuse_decimal_comma(item, next, reader);
        }
        if number != 0.0 {
            let cause = format!(
                "the list is ambiguous: {} has no unit, but {} has one",
                item.described(),
                with_unit.described()
            );
            let hint = "give every value its unit, and use a decimal point: in a list a comma ends a value";
            return reader.refuse(item.span, cause, hint);
        }
    }
    Some(())
}

/// The value of a number that has no unit.
fn bare_number(item: &Node) -> Option<f64> {
    let quantity = item.quantity()?;
    (quantity.dimension == Dimension::Number).then_some(quantity.value)
}

fn has_unit(item: &Node) -> bool {
    item.scalar().is_some_and(|text| starts_as_number(&text)) && bare_number(item).is_none()
}

/// Whether two items look like the `1` and the `5 m` of `[1,5 m]`.
fn could_be_decimals_of(item: &Node, next: &Node) -> bool {
    if !has_unit(next) || !item.span.is_joined_to(next.span) {
        return false;
    }
    let text = next.on_one_line();
    text.starts_with(|character: char| character.is_ascii_digit()) && !text.contains('.')
}

fn refuse_decimal_comma(whole: &Node, decimals: &Node, reader: &mut Reader) -> Option<()> {
    let with_comma = quoted(&format!("{},{}", whole.on_one_line(), decimals.on_one_line()));
    let with_point = quoted(&format!("{}.{}", whole.on_one_line(), decimals.on_one_line()));
    let cause = format!("{with_comma} is ambiguous: in a list, YAML takes the comma to end a value");
    let hint = format!("write {with_point} for one value, or a space after the comma for two");
    reader.refuse(whole.span, cause, hint)
}
