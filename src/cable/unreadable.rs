//! Takes the place of a line whose keys have errors, so that the rest of an output can still be checked.

use std::sync::Arc;

use super::seam::{Cable, LineKind, OptionalKey, SolverCache};
use crate::physics;
use crate::scenario::model::Load;
use crate::scenario::{Problem, TextPlace};

/// Holds the first of the line's errors. It allows whatever an output may ask, so that it causes no further ones.
pub struct UnreadableLine(pub Problem);

impl LineKind for UnreadableLine {
    fn wire_names(&self) -> Vec<&str> {
        Vec::new()
    }

    fn loads(&self) -> Vec<&Load> {
        Vec::new()
    }

    fn is_over_ground(&self) -> bool {
        false
    }

    fn can_normalize(&self) -> bool {
        true
    }

    fn optional_keys(&self) -> Vec<OptionalKey> {
        Vec::new()
    }

    fn key_at_fault(&self, _: &physics::Error) -> TextPlace {
        self.0.place
    }

    fn build(self: Arc<Self>, _: Option<f64>, _: &SolverCache) -> Result<Arc<dyn Cable>, Problem> {
        Err(self.0.clone())
    }
}
