//! x
mod numerics;
pub mod physics;
