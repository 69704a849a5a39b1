//! What a cable's ends are connected to, as far as it is linear.

pub mod circuit;
pub mod sampled_load;
pub mod termination;
