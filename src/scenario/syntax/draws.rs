//! What a random parameter has drawn, and the trials that it has drawn for.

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
