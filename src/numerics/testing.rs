//! What the unit tests of the whole crate share.

/// Fails unless `got` is within the share `relative` of `wanted`.
#[track_caller]
pub fn assert_close(got: f64, wanted: f64, relative: f64) {
    assert!(got == wanted || (got - wanted).abs() <= relative * wanted.abs(), "got {got:e}, wanted {wanted:e}");
}

/// Makes a property test try the same cases on every run and leave no files behind.
pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(2012);
    proptest::test_runner::Config { cases, rng_seed, failure_persistence: None, ..Default::default() }
}
