//! Matrices, and the solvers of linear equations: dense or sparse, real or complex.

pub mod dense;
pub mod frontal;
pub mod linear;
pub mod matrix;
pub mod real_system;
