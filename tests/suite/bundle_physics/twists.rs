//! Twisted groups that keep step, and the warnings where the model of twists ends.

use super::observing::{Complex, assert_phasors, phasor_output, phasors, run};
use crate::harness::{Lab, Ran, assert_close, edited};

/// One pair is driven, and the other observed. Their loads are balanced within 1 %.
const TWO_PAIRS: &str = "\
version: 1
frequency: 10 MHz
lines:
  loom:
    type: bundle
    length: 0.4 m
    height: 20 mm
    wires:
      first:
        twist: 40 mm
        offset: [-1.5 mm, 0]
        wires:
          a: &left {radius: 0.3 mm, offset: [0.6 mm, 0], near: 50 ohm, far: 50 ohm}
          b: &right {radius: 0.3 mm, offset: [-0.6 mm, 0], near: 50 ohm, far: 50.5 ohm}
      second: {twist: 4 cm, offset: [1.5 mm, 0], wires: {c: *left, d: *right}}
environments:
  driver: {type: source, voltage: 1 V, wires: [a, b], mode: differential, at: near}
outputs:
  out: {type: coupling, line: loom, environment: driver, quantity: voltage, wires: [c, d], mode: differential, at: near, values: [value]}
";

fn evaluated(edits: &[(&str, &str)]) -> Ran {
    Lab::new().evaluate(&edited(TWO_PAIRS, edits)).ends(0)
}

#[test]
fn pairs_of_one_pitch_couple_far_more_than_the_mean_over_their_angles() {
    let lab = Lab::new();
    assert_eq!(lab.evaluate(TWO_PAIRS).ends(0).stderr, "");
    assert_close(&lab.column("value"), &[105e-6], 0.01);
    assert!(lab.read("reports/s/index.html").contains("Some twists keep step"));
    assert_eq!(lab.evaluate(&edited(TWO_PAIRS, &[("4 cm", "25 mm")])).ends(0).stderr, "");
    assert_close(&lab.column("value"), &[0.67e-6], 0.01);
}

/// The values are those of the cascade in `tests/bundle_references.py`.
#[test]
fn pairs_in_step_pick_up_a_wave_as_a_cascade_of_short_sections_does() {
    let wire = |offset: &str, loads: &str| format!("{{radius: 0.25 mm, offset: [{offset} mm, 0], {loads}}}");
    let [a, b] = [wire("0.6", "near: 10 ohm, far: 50 ohm"), wire("-0.6", "near: 1 kohm, far: 200 ohm")];
    let [c, d] = [wire("0.6", "near: 60 ohm, far: 60 ohm"), wire("-0.6", "near: 60 ohm, far: 61 ohm")];
    // What the model leaves out grows with the frequency. The mean over all angles is off by 16 to 136 %.
    for (pitch, frequency, tolerance, wanted) in [
        (40, "100 MHz", 0.03, [(2.567468e-3, 4.966948e-3), (3.542668e-5, -1.229236e-5)]),
        (40, "400 MHz", 0.07, [(-2.122139e-3, -6.376720e-3), (2.604064e-4, 6.834089e-5)]),
        (42, "100 MHz", 0.03, [(2.568805e-3, 4.967404e-3), (2.924480e-5, 3.019721e-5)]),
        (42, "400 MHz", 0.07, [(-2.126627e-3, -6.361465e-3), (2.151159e-4, 2.023244e-4)]),
    ] {
        let line = format!(
            "{{type: bundle, length: 0.83 m, height: 40 mm, wires: {{\
                first: {{twist: 40 mm, offset: [-1.5 mm, 0], wires: {{a: {a}, b: {b}}}}}, \
                second: {{twist: {pitch} mm, offset: [1.5 mm, 0], wires: {{c: {c}, d: {d}}}}}}}}}"
        );
        let differential = |pair| format!("wires: [{pair}], mode: differential, at: near");
        let lab =
            run(frequency, &line, &["a, b", "c, d"].map(|it| phasor_output("oblique", "voltage", &differential(it))));
        let wanted = wanted.map(|(real, imaginary)| Complex::new(real, imaginary));
        assert_phasors(&[phasors(&lab, 0), phasors(&lab, 1)].concat(), &wanted, tolerance);
    }
}

#[test]
fn pairs_stay_in_step_through_cuts_and_lays() {
    let cut = ("length: 0.41 m", "points: {start: [0, 0], one: [0.123, 0], two: [0.13, 0], end: [0.41, 0]}");
    let lay = [("version: 1", "version: 1\ntrials: {count: 1}"), ("    wires:", "    lay: {wander: 0 mm}\n    wires:")];
    for pitch in ["40 mm", "43 mm"] {
        let plain = edited(TWO_PAIRS, &[("0.4 m", "0.41 m"), ("4 cm", pitch)]);
        let wanted = Lab::of(&plain).column("value");
        assert_close(&Lab::of(&edited(&plain, &[cut])).column("value"), &wanted, 0.002);
        assert_close(&Lab::of(&edited(&plain, &lay)).column("value"), &wanted, 0.01);
    }
}

#[test]
fn a_position_at_the_end_reads_what_the_end_does() {
    let edits = [("0.4 m", "0.413 m"), ("at: near, values", "at: [far, 100 %], values")];
    let values = Lab::of(&edited(TWO_PAIRS, &edits)).column("value");
    assert_close(&values[1..], &values[..1], 1e-6);
}

#[test]
fn crosstalk_between_unrelated_pitches_is_doubted_where_a_part_of_a_turn_is_left() {
    let doubt = ["the crosstalk between `first` and `second` is the mean over their twists"];
    evaluated(&[("4 cm", "31 mm")]).says(&doubt);
    let pulse = "type: transient, waveform: {trapezoid: {rise: 1 us, hold: 1 us, fall: 1 us}}, time: {to: 5 us}";
    for other_type in [pulse, "type: rectification, part: peak"] {
        evaluated(&[("4 cm", "31 mm"), ("type: coupling", other_type)]).says(&doubt);
    }
    let coupling = TWO_PAIRS.split("out: ").nth(1).unwrap();
    let network = "{type: network, line: loom, ports: [[a.near, b.near], [c.near, d.near]], values: [magnitude]}";
    evaluated(&[("4 cm", "31 mm"), (coupling, network)]).says(&doubt);
    assert_eq!(evaluated(&[("4 cm", "31 mm"), ("wires: [c, d]", "wires: [b, a]")]).stderr, "");
}

#[test]
fn turns_and_beats_that_are_not_short_against_the_wavelength_are_doubted() {
    evaluated(&[("10 MHz", "200 MHz")]).says(&["above 150 MHz the crosstalk between `first` and `second`"]);
    evaluated(&[("10 MHz", "1.2 GHz")]).says(&["one turn of `first` takes 40 mm, which above 1.1 GHz"]);
    let too_many_beats = [("10 MHz", "100 MHz"), ("0.4 m", "100 m"), ("4 cm", "42 mm")];
    evaluated(&too_many_beats).says(&["the beat between the twists of `first` and `second` takes 84 cm"]);
}

#[test]
fn too_many_pitches_to_follow_are_doubted() {
    let pair = |pitch: i32| {
        format!(
            "      g{pitch}: {{twist: {pitch} mm, offset: [{pitch} mm, 0], wires: {{p{pitch}: *left, m{pitch}: *right}}}}\n"
        )
    };
    let others = [11, 17, 23, 29, 53, 67].map(pair).concat() + "environments:";
    let lab = Lab::new();
    lab.write(
        "s.yaml",
        edited(TWO_PAIRS, &[("environments:", &others), ("wires: [c, d], mode: differential", "wire: c")]),
    );
    lab.run("check s.yaml").ends(0).says(&["`first` and `second` keep step, but there are too many different pitches"]);
}
