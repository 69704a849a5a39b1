//! The first pass over a text, which learns where its scalars, lists and mappings are, and holds it to the limits.

use std::cell::Cell;
use std::fmt;

use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use super::limits::{MOST_DEPTH, MOST_EXPANDED_BYTES, MOST_VALUES, OWN_MESSAGE_MARK, too_deep, too_many_values};

/// The library does not tell here how long a number or a truth value was written, so each counts as this long.
const BYTES_OF_NUMBER: usize = 24;

/// A tree without its texts.
pub enum TreeShape {
    Empty,
    Scalar,
    List(Vec<TreeShape>),
    /// The shapes of the values.
    Map(Vec<TreeShape>),
}

pub fn read_shape(text: &str) -> Result<TreeShape, serde_yaml::Error> {
    let size = ExpandedSize::default();
    ShapePass { size: &size, depth: 0 }.deserialize(serde_yaml::Deserializer::from_str(text))
}

/// How much has been read so far, with every alias written out.
#[derive(Default)]
struct ExpandedSize {
    values: Cell<usize>,
    bytes: Cell<usize>,
}

#[derive(Clone, Copy)]
struct ShapePass<'a> {
    size: &'a ExpandedSize,
    depth: usize,
}

impl ShapePass<'_> {
    /// Counts one value of so many `bytes`, and passes its shape on unless a limit is exceeded.
    fn count<E: de::Error>(self, bytes: usize, shape: TreeShape) -> Result<TreeShape, E> {
        self.size.values.update(|values| values + 1);
        self.size.bytes.update(|sum| sum + bytes);
        if self.size.values.get() > MOST_VALUES || self.size.bytes.get() > MOST_EXPANDED_BYTES {
            return Err(E::custom(format!("{OWN_MESSAGE_MARK}{}", too_many_values())));
        }
        Ok(shape)
    }

    fn deeper<E: de::Error>(self) -> Result<Self, E> {
        if self.depth == MOST_DEPTH {
            return Err(E::custom(format!("{OWN_MESSAGE_MARK}{}", too_deep())));
        }
        Ok(Self { depth: self.depth + 1, ..self })
    }
}

impl<'de> DeserializeSeed<'de> for ShapePass<'_> {
    type Value = TreeShape;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<TreeShape, D::Error> {
        deserializer.deserialize_any(self)
    }
}

macro_rules! visit_scalars {
    ($($method:ident($type:ty)),*) => {
        $(fn $method<E: de::Error>(self, _: $type) -> Result<TreeShape, E> {
            self.count(BYTES_OF_NUMBER, TreeShape::Scalar)
        })*
    };
}

impl<'de> Visitor<'de> for ShapePass<'_> {
    type Value = TreeShape;

    fn expecting(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str("a value")
    }

    visit_scalars!(
        visit_bool(bool),
        visit_i64(i64),
        visit_u64(u64),
        visit_i128(i128),
        visit_u128(u128),
        visit_f64(f64)
    );

    fn visit_str<E: de::Error>(self, text: &str) -> Result<TreeShape, E> {
        self.count(text.len(), TreeShape::Scalar)
    }

    fn visit_unit<E: de::Error>(self) -> Result<TreeShape, E> {
        self.count(0, TreeShape::Empty)
    }

    fn visit_none<E: de::Error>(self) -> Result<TreeShape, E> {
        self.visit_unit()
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<TreeShape, A::Error> {
        let inner = self.deeper()?;
        let mut items = Vec::new();
        while let Some(item) = list.next_element_seed(inner)? {
            items.push(item);
        }
        self.count(0, TreeShape::List(items))
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<TreeShape, A::Error> {
        let inner = self.deeper()?;
        let mut values = Vec::new();
        while let Some((_, value)) = map.next_entry_seed(inner, inner)? {
            values.push(value);
        }
        self.count(0, TreeShape::Map(values))
    }
}
