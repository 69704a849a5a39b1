//! Hand-laid harnesses.

use crate::harness::*;

const LAY: &str = "lay: {mixing_length: 25 cm, wander: 5 mm}";
const ONE_WIRE: &str = "quantity: voltage, wire: a";

const LOOM: &str = "\
version: 1
trials: {count: 4, seed: 1}
frequency: [30 MHz]
lines:
  loom:
    type: bundle
    length: 1 m
    height: 50 mm
    lay: {mixing_length: 25 cm, wander: 5 mm}
    wires:
      a: &wire {radius: 0.4 mm, insulation: {thickness: 0.35 mm, permittivity: 3.2}, near: 50 ohm, far: 1 kohm}
      b: *wire
      c: *wire
      d: {<<: *wire, near: 5 ohm, far: 5 ohm}
environments:
  site: {type: reverberation, field: 10 V/m, stirrer_positions: 36}
outputs:
  out: {type: coupling, line: loom, environment: site, quantity: voltage, wire: a, at: near, values: [rms]}
";

fn rms(edits: &[(&str, &str)]) -> Vec<f64> {
    Lab::of(&edited(LOOM, edits)).column("rms")
}

fn mean_and_deviation(values: &[f64]) -> [f64; 2] {
    let mean = values.iter().sum::<f64>() / values.len() as f64;
    let squares: f64 = values.iter().map(|value| (value - mean) * (value - mean)).sum();
    [mean, (squares / (values.len() - 1) as f64).sqrt()]
}

#[test]
fn like_wires_fare_alike() {
    let voltages = rms(&[("count: 4", "count: 64"), (", wander: 5 mm", ""), ("wire: a", "wire: [a, b, c]")]);
    for other in [1, 2] {
        let differences: Vec<f64> = voltages.chunks(3).map(|trial| trial[other] - trial[0]).collect();
        let [mean, deviation] = mean_and_deviation(&differences);
        assert!(deviation > 0.01 * voltages[0] && mean.abs() < 3.0 * deviation / 8.0, "{mean} ± {deviation}");
    }
}

#[test]
fn the_bulk_current_hardly_cares() {
    let scatter = |observed: &str| {
        let values = rms(&[("count: 4", "count: 16"), (", wander: 5 mm", ""), (ONE_WIRE, observed)]);
        let [mean, deviation] = mean_and_deviation(&values);
        deviation / mean
    };
    let of_bulk = scatter("quantity: current, wires: all, mode: common");
    let of_wire = scatter("quantity: current, wire: a");
    println!("{of_bulk} and {of_wire}");
    assert!(of_bulk < 0.01 && of_bulk < of_wire / 5.0, "{of_bulk}, {of_wire}");
}

#[test]
fn the_result_settles_as_the_step_shrinks() {
    let with_step = |step: &str| rms(&[("wander: 5 mm", &format!("wander: 5 mm, step: {step}"))]);
    let finest = with_step("4 mm");
    let error = |step: &str| {
        with_step(step).iter().zip(&finest).map(|(got, wanted)| (got / wanted - 1.0).abs()).fold(0.0, f64::max)
    };
    let errors = ["25 cm", "62.5 mm", "16 mm"].map(error);
    println!("{errors:?}");
    assert!(errors[0] > errors[1] && errors[1] > errors[2] && errors[2] < 0.02, "{errors:?}");
}

const FORK: [(&str, &str); 2] = [
    ("length: 1 m", "points: {p: [0, 0], q: [50 cm, 0], r: [1 m, 20 cm], s: [80 cm, -40 cm]}\n    route: [p, q, r]"),
    ("c: *wire", "c: {<<: *wire, route: [s, q, p]}"),
];

#[test]
fn without_wander_and_mixing_it_is_the_plain_bundle() {
    for shape in [&[][..], &FORK] {
        let scenario = edited(LOOM, shape).replace("wire: a", "wire: all");
        let plain = Lab::of(&edited(&scenario, &[(LAY, ""), ("trials: {count: 4, seed: 1}", "")])).column("rms");
        let laid = Lab::of(&edited(&scenario, &[(LAY, "lay: {wander: 0 mm}")])).column("rms");
        // A lay's cross-sections are solved at a few heights and moved from there, which is not exact.
        assert_close(&laid, &plain.repeat(4), 5e-5);
    }
}

#[test]
fn a_wire_far_from_the_axis_of_a_lay_keeps_its_own_height() {
    let scenario = |height: &str, offset: &str, lay: &str| {
        format!(
            "version: 1
{}
frequency: [1 MHz, 30 MHz]
lines:
  loom:
    type: bundle
    length: 1 m
    height: {height}
    {lay}
    wires:
      a: &wire {{radius: 0.3 mm, insulation: {{thickness: 0.2 mm, permittivity: 3.2}}, offset: [0 mm, {offset}], near: 1 ohm, far: 1 ohm}}
      b: {{<<: *wire, offset: [2 mm, 10 mm]}}
environments:
  chamber: {{type: reverberation, field: 10 V/m, stirrer_positions: 12}}
outputs:
  out: {{type: coupling, line: loom, wire: all, at: near, environment: chamber, quantity: current, values: [rms]}}",
            if lay.is_empty() { "" } else { "trials: {count: 2}" }
        )
    };
    for (height, offset) in [("48.6 mm", "-43.6 mm"), ("48.6 mm", "-48 mm"), ("2 mm", "50 mm")] {
        let plain = Lab::of(&scenario(height, offset, "")).column("rms");
        let laid = Lab::of(&scenario(height, offset, "lay: {wander: 0 mm}")).column("rms");
        assert_close(&laid, &plain.repeat(2), 2e-4);
    }
}

#[test]
fn a_route_given_backwards_through_a_fork_is_the_same_wire() {
    let backwards = rms(&[FORK[0], FORK[1], ("wire: a", "wire: [a, b, d]")]);
    let forwards = "c: {<<: *wire, route: [p, q, s], near: 1 kohm, far: 50 ohm}";
    // The branch is another draw when it is laid from its other end, so the two agree only within their scatter.
    assert_close(&backwards, &rms(&[FORK[0], ("c: *wire", forwards), ("wire: a", "wire: [a, b, d]")]), 0.1);

    let turned = rms(&[
        ("length: 1 m", "points: {p: [0, 0], q: [1 m, 0]}"),
        ("c: *wire", "c: {<<: *wire, route: [q, p], near: 1 kohm, far: 50 ohm}"),
    ]);
    assert_close(&turned, &rms(&[]), 1e-8);
}

#[test]
fn a_trial_keeps_its_lay_alone_and_among_more() {
    let lab = Lab::of(LOOM);
    let voltages = lab.column("rms");
    assert_eq!(rms(&[("count: 4", "count: 6")])[..4], voltages);
    lab.run("run s.yaml --trial 3").ends(0);
    assert_eq!(lab.column("rms"), voltages[2..3]);
}

#[test]
fn impossible_lays_are_refused_before_the_work() {
    let faults = [
        ("wander: 5 mm", "wander: 60 mm", &["into the ground", "trial = "][..]),
        ("wander: 5 mm", "wander: -5 mm", &["wander"]),
        ("wander: 5 mm", "step: 0.1 mm", &["pieces"]),
        ("25 cm", "0 cm", &["mixing_length"]),
        (LAY, "lay: {}", &["needs a `mixing_length`"]),
        ("trials: {count: 4, seed: 1}", "", &["`trials`"]),
    ];
    for (old, new, parts) in faults {
        Lab::new().write("s.yaml", edited(LOOM, &[(old, new)])).run("check s.yaml").ends(2).says(parts);
    }
}
