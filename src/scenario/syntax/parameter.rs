//! Parameters, their values or what they have drawn in the trials, and the `$name` that refers to one.

use std::borrow::Cow;
use std::ops::RangeInclusive;
use std::sync::Arc;

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use sha2::{Digest, Sha256};

use super::node::{Node, NodeKind};
use crate::data::quantity::Amount;
use crate::data::unit::Dimension;
use crate::scenario::diagnostic::Span;
use crate::scenario::range::Range;

/// A longer range is checked only near its ends.
const MOST_POINTS_CHECKED: usize = 16;

pub struct Parameter {
    pub name: String,
    pub span: Span,
    /// As it was written or set.
    pub node: Node,
    /// `None` if it could not be read.
    pub sweep: Option<Sweep>,
    /// Given if it is random. The sweep is then its nominal value.
    pub draws: Option<Draws>,
}

/// What is swept: a value, a list or a range.
#[derive(Clone)]
pub enum Sweep {
    Single(Node),
    List(Vec<Node>),
    Range(Range, Span),
}

impl Sweep {
    pub fn len(&self) -> usize {
        match self {
            Self::Single(_) => 1,
            Self::List(items) => items.len(),
            Self::Range(range, _) => range.len,
        }
    }

    /// The value with this index.
    pub fn node(&self, index: usize) -> Cow<'_, Node> {
        match self {
            Self::Single(node) => Cow::Borrowed(node),
            Self::List(items) => Cow::Borrowed(&items[index]),
            Self::Range(range, span) => {
                let point = Amount { value: range.value(index), dimension: range.dimension };
                Cow::Owned(Node { span: *span, kind: NodeKind::Point(point) })
            }
        }
    }

    /// The indices of the values that stand for all in a check: all of a list, and the ends of a long range with their
    /// neighbours.
    pub fn telling_indices(&self) -> Vec<usize> {
        match self {
            Self::Range(range, _) if range.len > MOST_POINTS_CHECKED => vec![0, 1, range.len - 2, range.len - 1],
            _ => (0..self.len()).collect(),
        }
    }
}

/// `$name` or `$name.member`.
#[derive(Clone, Copy)]
pub struct ParameterReference<'a> {
    pub name: &'a str,
    pub member: Option<&'a str>,
}

impl<'a> ParameterReference<'a> {
    /// `None` if `node` is an ordinary value.
    pub fn parse(node: &'a Node) -> Option<Self> {
        let NodeKind::Scalar(text, _) = &node.kind else { return None };
        let path = text.strip_prefix('$')?;
        let reference = match path.split_once('.') {
            Some((name, member)) => Self { name, member: Some(member) },
            None => Self { name: path, member: None },
        };
        (is_name(reference.name) && reference.member.is_none_or(is_name)).then_some(reference)
    }
}

/// Whether a parameter or a definition may be called `text`.
pub fn is_name(text: &str) -> bool {
    let is_allowed = |character: char| character.is_alphanumeric() || character == '_' || character == '-';
    (1..=100).contains(&text.len()) && text.chars().all(is_allowed)
}

/// The name of every parameter that stands anywhere in `node`.
pub fn parameter_names(node: &Node) -> Vec<&str> {
    match &node.kind {
        NodeKind::List(items) => items.iter().flat_map(parameter_names).collect(),
        NodeKind::Map(entries) => entries.iter().flat_map(|entry| parameter_names(&entry.value)).collect(),
        _ => match ParameterReference::parse(node) {
            Some(reference) => vec![reference.name],
            None => Vec::new(),
        },
    }
}

/// The name of the axis that all random parameters share.
pub const TRIAL: &str = "trial";

/// The index on that axis which stands for no trial, with every random parameter at its nominal value.
pub const NOMINAL: usize = usize::MAX;

#[derive(Clone)]
pub struct Trials {
    /// The axis is a parameter of its own, with this index. It comes after all others.
    pub parameter: usize,
    pub seed: u64,
    /// Counted from 1. With `--trial` there is only one.
    pub numbers: RangeInclusive<usize>,
}

impl Trials {
    /// A seed for as many random numbers as one `name` needs in the trial with this `number`.
    pub fn seed_of(&self, name: &str, number: usize) -> [u8; 32] {
        Self::generator_from(self.key_of(name), number).random()
    }

    /// A name's draws depend on nothing but this key and the trial's number.
    pub fn key_of(&self, name: &str) -> [u8; 32] {
        Sha256::new_with_prefix(self.seed.to_le_bytes()).chain_update(name).finalize().into()
    }

    pub fn generator_from(key: [u8; 32], number: usize) -> ChaCha8Rng {
        let mut generator = ChaCha8Rng::from_seed(key);
        generator.set_stream(number as u64);
        generator
    }
}

/// One value for each trial.
pub enum Draws {
    Amounts { values: Arc<[f64]>, dimension: Dimension, span: Span },
    Choices { options: Vec<Node>, chosen: Vec<usize> },
}

impl Draws {
    pub fn node(&self, index: usize) -> Cow<'_, Node> {
        match self {
            Self::Amounts { values, dimension, span } => Cow::Owned(Node {
                span: *span,
                kind: NodeKind::Point(Amount { value: values[index], dimension: *dimension }),
            }),
            Self::Choices { options, chosen } => Cow::Borrowed(&options[chosen[index]]),
        }
    }
}
