//! Bundles against other models, closed forms and the laws that any solution must keep.

mod circuits;
mod full_wave;
mod invariance;
mod laws;
mod observing;
mod one_wire;
mod stored;
mod twists;
