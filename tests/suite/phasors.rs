//! What the tests of shields, sources and networks share.

use std::f64::consts::TAU;

pub use num_complex::Complex64 as Complex;

use crate::harness::*;

pub const SPEED_OF_LIGHT: f64 = 299_792_458.0;
pub const WAVE_IMPEDANCE: f64 = 376.730313667;
pub const J: Complex = Complex::I;

pub fn cis(angle: f64) -> Complex {
    Complex::new(libm::cos(angle), libm::sin(angle))
}

pub fn size(phasor: Complex) -> f64 {
    phasor.norm_sqr().sqrt()
}

/// Zc of a bare wire over the ground.
pub fn over_ground(height: f64, radius: f64) -> f64 {
    WAVE_IMPEDANCE / TAU * libm::acosh(height / radius)
}

/// The columns `real` and `imag` of an output of `s.yaml`.
#[track_caller]
pub fn phasors(lab: &Lab, output: &str) -> Vec<Complex> {
    let [real, imaginary] = ["real", "imag"].map(|part| lab.numbers(&format!("s/{output}"), part));
    real.into_iter().zip(imaginary).map(|(re, im)| Complex::new(re, im)).collect()
}

#[track_caller]
pub fn assert_phasors(got: &[Complex], wanted: &[Complex], relative: f64) {
    assert_eq!(got.len(), wanted.len());
    let errors = got.iter().zip(wanted).map(|(got, wanted)| size(got - wanted) / size(*wanted));
    let largest = errors.max_by(f64::total_cmp).unwrap();
    println!("{largest:.1e} of {relative:.0e}");
    assert!(largest.abs() <= relative, "off by {largest:e}: got {got:?}, wanted {wanted:?}");
}

/// Each fault is a text of the `scenario`, what replaces it, and what `check` must then say at a place in a file.
#[track_caller]
pub fn assert_refused(lab: &Lab, scenario: &str, faults: &[(&str, &str, &str)]) {
    lab.write("s.yaml", scenario).run("check s.yaml").ends(0);
    for (old, new, message) in faults {
        lab.write("s.yaml", edited(scenario, &[(old, new)]))
            .run("check s.yaml")
            .says(&[message, "s.yaml:", "hint"])
            .ends(2);
    }
}

/// Sweeps the `new` texts in the place of `old`, and holds the `column` of the output `out` to that of separate runs.
#[track_caller]
pub fn assert_sweep_equals_runs(scenario: &str, old: &str, new: &[&str], column: &str) {
    let mut separate = Vec::new();
    for value in new {
        separate.extend(Lab::of(&edited(scenario, &[(old, value)])).cells("s/out", column));
    }
    let swept = edited(scenario, &[(old, "$swept")]) + &format!("parameters: {{swept: [{}]}}\n", new.join(", "));
    assert_eq!(Lab::of(&swept).cells("s/out", column), separate, "{old}");
    assert_ne!(separate[..separate.len() / 2], separate[separate.len() / 2..], "{old} changes nothing");
}
