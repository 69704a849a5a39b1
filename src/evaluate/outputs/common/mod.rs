//! What the types of output share. `job` says what each must be able to do.

pub mod chosen_wires;
pub mod columns;
pub mod environment;
pub mod finding;
pub mod injection;
pub mod job;
pub mod layout;
pub mod observer;
pub mod sampling;
pub mod statistics;
