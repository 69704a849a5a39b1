//! Runs one line with several outputs, and compares what they read.

use std::f64::consts::TAU;

pub use num_complex::Complex64 as Complex;

use crate::harness::Lab;

pub const SPEED_OF_LIGHT: f64 = 299_792_458.0;
pub const MU_0: f64 = 1.256_637_062_12e-6;

/// Waves of 1 V/m. The two from straight above have their field along and to the left, and so none on a riser.
const ENVIRONMENTS: &str = "
  oblique: {type: plane_wave, field: 1 V/m, elevation: 35 deg, azimuth: 110 deg, polarization: vertical}
  slanted: {type: plane_wave, field: 1 V/m, elevation: 20 deg, azimuth: 40 deg, polarization: 55 deg}
  above_along: {type: plane_wave, field: 1 V/m, elevation: 90 deg, azimuth: 0 deg, polarization: vertical}
  above_left: {type: plane_wave, field: 1 V/m, elevation: 90 deg, azimuth: 0 deg, polarization: horizontal}
  worst: {type: worst_case, field: 1 V/m}
  hall: {type: turntable, field: 1 V/m, orientations: 200}
  chamber: {type: reverberation, field: 1 V/m, stirrer_positions: 12}
  simulated: {type: reverberation, field: 1 V/m, stirrer_positions: 12, monte_carlo: {waves: 20}}";

/// A scenario whose `outputs` all observe the `line`. Each is given by its other keys.
pub fn scenario(frequencies: &str, line: &str, outputs: &[String]) -> String {
    let mut text = format!("version: 1\nfrequency: {frequencies}\nlines:\n  loom: {line}\n");
    text += &format!("environments:{ENVIRONMENTS}\noutputs:\n");
    for (index, output) in outputs.iter().enumerate() {
        text += &format!("  out{index}: {{line: loom, {output}}}\n");
    }
    text
}

#[track_caller]
pub fn run(frequencies: &str, line: &str, outputs: &[String]) -> Lab {
    Lab::of(&scenario(frequencies, line, outputs))
}

pub fn phasor_output(wave: &str, quantity: &str, place: &str) -> String {
    format!("type: coupling, environment: {wave}, quantity: {quantity}, {place}, values: [real, imag]")
}

pub fn column(lab: &Lab, output: usize, name: &str) -> Vec<f64> {
    lab.numbers(&format!("s/out{output}"), name)
}

pub fn phasors(lab: &Lab, output: usize) -> Vec<Complex> {
    let parts = column(lab, output, "real").into_iter().zip(column(lab, output, "imag"));
    parts.map(|(real, imaginary)| Complex::new(real, imaginary)).collect()
}

pub fn magnitude(phasor: Complex) -> f64 {
    phasor.norm_sqr().sqrt()
}

pub fn wavenumber(frequency: f64) -> f64 {
    TAU * frequency / SPEED_OF_LIGHT
}

/// The field at a `height` of a wave from straight above, with its reflection.
pub fn field_from_above(frequency: f64, height: f64) -> Complex {
    Complex::new(0.0, 2.0 * libm::sin(wavenumber(frequency) * height))
}

/// Holds each phasor to a share of its own size. None may be 0, which would show nothing.
#[track_caller]
pub fn assert_phasors(got: &[Complex], wanted: &[Complex], relative: f64) {
    assert!(!wanted.is_empty() && got.len() == wanted.len(), "got {got:?}, wanted {wanted:?}");
    for (row, (got, wanted)) in got.iter().zip(wanted).enumerate() {
        let error = magnitude(got - wanted) / magnitude(*wanted);
        assert!(error <= relative, "row {row}: got {got:e}, wanted {wanted:e}, off by {error:e}");
    }
}
