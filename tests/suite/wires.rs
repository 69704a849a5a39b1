//! Outputs that observe several wires of one line.

use crate::harness::{Lab, edited};

const THREE_WIRES: &str = "\
version: 1
frequency: [50 MHz, 200 MHz]
lines:
  loom:
    type: routed
    wires:
      a: {path: [[0, 0, 0], [0, 0, 5 cm], [1 m, 0, 5 cm], [1 m, 0, 0]], radius: 0.5 mm, near: 50 ohm, far: 1 kohm}
      b: {path: [[0, 3 cm, 0], [0, 3 cm, 4 cm], [60 cm, 3 cm, 4 cm], [60 cm, 3 cm, 0]], radius: 0.5 mm, near: 10 ohm, far: short}
      c: {path: [[0, 6 cm, 0], [0, 6 cm, 3 cm], [80 cm, 6 cm, 3 cm], [80 cm, 6 cm, 0]], radius: 0.5 mm, near: 1 nF, far: 75 ohm}
environments:
  site: {type: reverberation, field: 10 V/m, stirrer_positions: 36}
outputs:
  out: {type: coupling, line: loom, wire: all, environment: site, quantity: current, at: [near, 50 %], values: [rms]}
";

fn observing(wires: &str) -> Lab {
    Lab::of(&edited(THREE_WIRES, &[("wire: all", &format!("wire: {wires}"))]))
}

/// The rms values in the rows of one wire.
fn values_of(lab: &Lab, wire: &str) -> Vec<f64> {
    let names = lab.cells("s/out", "wire");
    let rows = names.iter().zip(lab.column("rms"));
    rows.filter(|(name, _)| *name == wire).map(|(_, value)| value).collect()
}

#[test]
fn each_wire_of_a_list_has_the_values_of_its_own_output() {
    let all = observing("all");
    let some = observing("[c, a]");
    assert_eq!(some.cells("s/out", "wire")[..4], ["c", "c", "a", "a"]);
    for wire in ["a", "b", "c"] {
        assert_eq!(values_of(&all, wire), observing(wire).column("rms"), "{wire}");
    }
    assert_eq!(values_of(&some, "c"), values_of(&all, "c"));
}

#[test]
fn a_list_of_wires_is_checked_name_by_name() {
    for (wires, words) in [("[a, d]", "no wire `d`"), ("[a, b, a]", "`a` is listed twice"), ("[]", "empty")] {
        let scenario = edited(THREE_WIRES, &[("wire: all", &format!("wire: {wires}"))]);
        Lab::new().evaluate(&scenario).ends(2).says(&[words]);
    }
}

#[test]
fn wires_are_ranked_by_their_lowest_failure_field() {
    let lab = Lab::of(
        "version: 1
frequency: [10 MHz, 20 MHz]
lines:
  loom:
    type: bundle
    length: 1 m
    height: 5 cm
    wires:
      sturdy: {radius: 0.5 mm, offset: [-2 cm, 0], near: 1 ohm, far: 50 ohm}
      weak: {radius: 0.5 mm, offset: [2 cm, 0], near: 1 kohm, far: 50 ohm}
environments:
  chamber: {type: reverberation, field: 10 V/m, stirrer_positions: 36}
outputs:
  out: {type: coupling, line: loom, wire: all, at: near, environment: chamber, quantity: voltage, threshold: 1 V, values: [failure_field_p50]}",
    );
    assert!(
        lab.read("reports/s/results.json")
            .contains("The lowest values (to fail 50 % of the tests) of the 2 wires: `weak` with")
    );
}
