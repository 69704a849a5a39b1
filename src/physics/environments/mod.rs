//! The places of radiated tests: the reverberation chamber, the turntable in an anechoic hall, and how the two compare.

pub mod chamber;
pub mod comparison;
pub mod monte_carlo;
pub mod turntable;
