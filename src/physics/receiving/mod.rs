//! What a structure picks up: of any field by its currents, and of plane waves by its receiving pattern.

pub mod currents;
pub mod pattern;
pub mod receiver;
pub mod wave;
