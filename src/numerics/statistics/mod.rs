//! What a sample says: its mean and quantiles, its correlation, its fit to a law, and the yield of trials.
//!
//! statrs does whatever it can by arithmetic alone. Its laws and p-values call the platform's `exp` and `ln`, whose last
//! bit differs between systems, while `run --check` holds every result file to its bytes, findings included. So those are
//! computed with libm, and the tests hold them against statrs.

pub mod correlation;
pub mod kolmogorov_smirnov;
pub mod sample;
pub mod yields;
