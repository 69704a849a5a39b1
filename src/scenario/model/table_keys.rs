//! The value of a key `table`: a file's name, or rows that stand in the scenario itself.

use super::amount::AnyQuantity;
use crate::scenario::data_files::TableOptions;
use crate::scenario::syntax::{At, Keys, Node, NodeKind, Read, Reader, Text, keys, schema};

keys! {
    /// A wide table has a column for each stirrer position. A long one has frequency, position and the reading.
    pub struct TableKeys [options: TableOptions] {
        /// The file, relative to this one.
        table: At<Text>,
    }
}

impl TableKeys {
    /// Reads the keys, or just a file's name in their place.
    pub fn read_or_file_name(node: &Node, reader: &mut Reader) -> Option<Self> {
        if matches!(node.kind, NodeKind::Map(_)) {
            return Self::read(node, reader);
        }
        // A name has no keys, so every option is left out.
        let options = TableOptions::take(node, reader, &mut Vec::new())?;
        Some(Self { table: At::read(node, reader)?, places: options.places.clone(), options })
    }
}

/// A file's name, or pairs that are yet to be read.
#[derive(Clone)]
pub enum Rows {
    File(At<Text>),
    Inline(Vec<[At<Node>; 2]>),
}

/// A value of any kind, which is read once it is known what it must be.
impl Read for Node {
    fn read(node: &Node, _: &mut Reader) -> Option<Self> {
        Some(node.clone())
    }
}

schema!(Node => {});

impl Read for [At<Node>; 2] {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        match &node.kind {
            NodeKind::List(pair) if pair.len() == 2 => Some([reader.read(&pair[0])?, reader.read(&pair[1])?]),
            _ => {
                reader.refuse(node.span, "this is not a pair", "write it like `[80 MHz, 1.5 V]`, with a decimal point")
            }
        }
    }
}

impl Read for Rows {
    fn read(node: &Node, reader: &mut Reader) -> Option<Self> {
        if matches!(node.kind, NodeKind::List(_)) {
            Vec::read(node, reader).map(Self::Inline)
        } else {
            At::read(node, reader).map(Self::File)
        }
    }
}

/// How the schema describes inline rows.
pub type Pairs = Vec<[AnyQuantity; 2]>;

schema!(Rows => String | Pairs);
