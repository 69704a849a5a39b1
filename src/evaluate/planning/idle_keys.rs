//! Finds keys that change nothing. Whoever writes one expects an effect, and would trust a result that lacks it.
//!
//! A key is idle only if it is so in every combination of every output: `refine` beside a swept `model` is not.

use std::collections::BTreeMap;

use crate::cable::OptionalKey;
use crate::scenario::{Problem, Span};

/// The optional keys that have been seen, by where they stand.
#[derive(Clone, Default)]
pub struct KeyEffects(BTreeMap<Span, OptionalKey>);

impl KeyEffects {
    pub fn note(&mut self, keys: impl IntoIterator<Item = OptionalKey>) {
        for key in keys {
            self.0.entry(key.place.key()).or_insert(key).has_effect |= key.has_effect;
        }
    }

    pub fn append(&mut self, more: &Self) {
        self.note(more.0.values().copied());
    }

    /// A warning for each idle key that `some` outputs have.
    pub fn warnings_among(&self, some: &Self) -> Vec<Problem> {
        let warning = |(&span, key): (&Span, &OptionalKey)| {
            Problem::warning(span, format!("`{}` changes nothing here", key.name), format!("it needs {}", key.needs))
        };
        self.0.iter().filter(|(span, key)| !key.has_effect && some.0.contains_key(span)).map(warning).collect()
    }
}
