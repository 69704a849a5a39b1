//! Reciprocity and the balance of power. A wave from straight above gives a level wire a known, uniform emf.

use proptest::prelude::*;

use super::observing::{Complex, assert_phasors, column, field_from_above, phasor_output, phasors, run};
use crate::harness::{Lab, seeded};

const WIRES: [&str; 3] = ["top", "middle", "bottom"];
const HEIGHTS: [f64; 3] = [0.042, 0.040, 0.037];
const LEG_LENGTH: f64 = 0.6;
const PANELS: usize = 24;

/// Three wires above each other, which first run along and then to the left. They make no step at the bend.
fn corner(metal: &str, [near, far, link]: [f64; 3]) -> String {
    format!(
        "
    type: bundle
    height: 40 mm
    conductivity: {metal}
    points: {{a: [0, 0], b: [{LEG_LENGTH}, 0], c: [{LEG_LENGTH}, {LEG_LENGTH}]}}
    wires:
      top: {{radius: 0.5 mm, insulation: &coat {{thickness: 0.5 mm, permittivity: 3}}, offset: [0, 2 mm],
            near: {near:.2} ohm, far: 12 pF}}
      middle: {{radius: 0.5 mm, insulation: *coat, near: short, far: {far:.2} ohm}}
      bottom: {{radius: 0.8 mm, offset: [0, -3 mm], near: 100 nH, far: open}}
    circuit:
      - {{between: [top.far, bottom.far], load: {link:.2} ohm}}"
    )
}

/// An output for each wire, with its current at the nodes of a composite two-point Gauss rule on the first or second leg.
fn currents_on_leg(wave: &str, leg: usize) -> Vec<String> {
    let mut nodes = Vec::new();
    for panel in leg * PANELS..(leg + 1) * PANELS {
        for side in [-0.5, 0.5] {
            nodes.push((panel as f64 + 0.5 + side / 3.0_f64.sqrt()) * LEG_LENGTH / PANELS as f64);
        }
    }
    WIRES.iter().map(|wire| phasor_output(wave, "current", &format!("wire: {wire}, at: {nodes:?}"))).collect()
}

/// Σ ∫ E·I ds over the wires, whose currents are the outputs from `first_output` on.
fn reaction(lab: &Lab, first_output: usize, frequency: f64) -> Complex {
    let mut sum = Complex::ZERO;
    for (wire, height) in HEIGHTS.into_iter().enumerate() {
        let currents: Complex = phasors(lab, first_output + wire).iter().sum();
        sum += field_from_above(frequency, height) * currents * LEG_LENGTH / (2 * PANELS) as f64;
    }
    sum
}

proptest! {
    #![proptest_config(seeded(5))]

    #[test]
    fn each_of_two_waves_reacts_alike_with_the_currents_of_the_other(
        frequency in 1e6..1.5e8,
        loads in proptest::array::uniform3(5.0..800.0),
    ) {
        let outputs = [currents_on_leg("above_along", 1), currents_on_leg("above_left", 0)].concat();
        let lab = run(&format!("{frequency} Hz"), &corner("stainless_steel", loads), &outputs);
        assert_phasors(&[reaction(&lab, 0, frequency)], &[reaction(&lab, 3, frequency)], 1e-6);
    }

    #[test]
    fn the_resistors_take_the_power_that_the_emfs_give(
        frequency in 1e6..1.5e8,
        loads in proptest::array::uniform3(5.0..800.0),
    ) {
        let mut outputs = currents_on_leg("above_along", 0);
        for resistor in ["wire: top, at: near", "wire: middle, at: far", "between: [top.far, bottom.far]"] {
            outputs.push(format!("type: coupling, environment: above_along, quantity: power, {resistor}, values: [value]"));
        }
        let lab = run(&format!("{frequency} Hz"), &corner("perfect", loads), &outputs);
        let taken: f64 = (3..6).map(|output| column(&lab, output, "value")[0]).sum();
        // The field is imaginary, so Re(E*·I) is −Re(E·I).
        let given = -reaction(&lab, 0, frequency).re;
        assert_phasors(&[taken.into()], &[given.into()], 1e-6);
    }
}
