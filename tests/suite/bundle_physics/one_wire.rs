//! A bundle of one bare wire is the line of the model `finite_height`, which has closed forms.

use proptest::prelude::*;

use super::observing::{assert_phasors, column, phasor_output, phasors, run};
use crate::harness::{Lab, assert_close, seeded};

/// The bundle's results and the straight line's.
fn both(frequencies: &str, size: &str, wire: &str, outputs: &[String]) -> [Lab; 2] {
    let bundle = format!("{{type: bundle, {size}, wires: {{only: {{{wire}}}}}}}");
    let straight = format!("{{type: wire_over_ground, model: finite_height, {size}, {wire}}}");
    [run(frequencies, &bundle, outputs), run(frequencies, &straight, outputs)]
}

fn assert_same_phasors(frequencies: &str, size: &str, wire: &str) {
    let place = "at: [near, 13 %, 50 %, far]";
    let outputs = [phasor_output("slanted", "voltage", place), phasor_output("slanted", "current", place)];
    let [bundle, straight] = both(frequencies, size, wire, &outputs);
    for output in 0..outputs.len() {
        assert_phasors(&phasors(&bundle, output), &phasors(&straight, output), 1e-7);
    }
}

const SIZE: &str = "length: 1.3 m, height: 40 mm";
const WIRE: &str = "radius: 0.5 mm, conductivity: copper, near: 30+20j ohm, far: {parallel: [1 kohm, 5 pF]}";

#[test]
fn phasors_agree_from_one_hertz_to_beyond_line_theory() {
    assert_same_phasors("[1 Hz, 1 kHz, 1 MHz, 115.3 MHz, 700 MHz, 3 GHz]", SIZE, WIRE);
}

#[test]
fn phasors_agree_on_a_line_that_loses_hundreds_of_nepers() {
    let wire = "radius: 0.05 mm, conductivity: stainless_steel, near: 50 ohm, far: 2 kohm";
    assert_same_phasors("[1 Hz, 10 kHz, 1 MHz, 30 MHz]", "length: 3000 m, height: 40 mm", wire);
}

#[test]
fn every_environment_and_output_agrees() {
    let coupling = "type: coupling, at: [near, 30 %], quantity";
    let cases = [
        ("type: coupling, at: [near, far], quantity: power, environment: slanted".to_owned(), "value"),
        ("type: coupling, at: [near, far], quantity: power, environment: chamber".to_owned(), "mean"),
        (format!("{coupling}: voltage, environment: worst"), "value"),
        (format!("{coupling}: current, environment: worst"), "value"),
        (format!("{coupling}: voltage, environment: hall"), "p50"),
        (format!("{coupling}: voltage, environment: chamber"), "max"),
        (format!("{coupling}: current, environment: chamber"), "rms"),
        (format!("{coupling}: current, environment: simulated"), "sample"),
        ("type: directivity, at: [far, 30 %]".to_owned(), "value"),
        ("type: comparison, at: near, deterministic: hall, chamber: chamber, reference: maximum".to_owned(), "p50"),
    ];
    let outputs: Vec<String> = cases.iter().map(|(keys, value)| format!("{keys}, values: [{value}]")).collect();
    let [bundle, straight] = both("[100 kHz, 90 MHz, 800 MHz]", SIZE, WIRE, &outputs);
    for (output, (_, value)) in cases.iter().enumerate() {
        assert_close(&column(&bundle, output, value), &column(&straight, output, value), 1e-7);
    }
}

#[test]
fn the_pattern_agrees_in_every_direction() {
    let outputs = ["type: pattern, at: far, quantity: voltage, step: 15 deg, values: [value]".to_owned()];
    let [got, wanted] = both("500 MHz", SIZE, WIRE, &outputs).map(|lab| column(&lab, 0, "value"));
    let peak = wanted.iter().copied().fold(0.0, f64::max);
    assert_eq!(got.len(), wanted.len());
    for (got, wanted) in got.iter().zip(&wanted) {
        assert!((got - wanted).abs() < 1e-8 * peak, "got {got}, wanted {wanted}");
    }
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn any_wire_agrees(
        length in 0.2..8.0,
        height in 2.0..80.0,
        radius in 0.1..1.9,
        decades in 0.0..9.0,
        near in 1.0..2000.0,
        far in 1.0..500.0,
    ) {
        assert_same_phasors(
            &format!("{} Hz", libm::pow(10.0, decades)),
            &format!("length: {length:.4} m, height: {height:.4} mm"),
            &format!("radius: {radius:.4} mm, conductivity: brass, near: {near:.2} ohm, far: {far:.2} pF"),
        );
    }
}
