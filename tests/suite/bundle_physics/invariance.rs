//! Two descriptions of the same harness give the same results.

use proptest::prelude::*;

use super::observing::{Complex, assert_phasors, column, phasor_output, phasors, run, scenario};
use crate::harness::{Lab, assert_close, edited, seeded};

const FREQUENCIES: &str = "[10 kHz, 37 MHz, 610 MHz]";

/// A twisted pair beside a wire. Both pass a bend, and the wire then leaves. Turns are whole on the pair's route of 1.3 m.
const HARNESS: &str = "
    type: bundle
    height: 40 mm
    conductivity: copper
    points: {a: [0, 0], b: [0.8, 0], c: [1.1, 0.4], d: [1.2, -0.3, 0.07]}
    wires:
      pair:
        twist: 26 mm
        route: [a, b, c]
        offset: [-1 mm, 0.5 mm]
        wires:
          high: {radius: 0.3 mm, offset: [0.6 mm, 0.2 mm], near: 50 ohm, far: 20 pF}
          low: {radius: 0.4 mm, offset: [-0.6 mm, 0], near: 70 ohm, far: 300 ohm}
      supply:
        radius: 0.6 mm
        insulation: {thickness: 0.4 mm, permittivity: 3.2, loss_tangent: 0.02}
        route: [a, b, d]
        offset: [2 mm, 1 mm]
        near: 2 ohm
        far: 30 ohm";

fn at_ends(quantity: &str, ends: &str) -> String {
    phasor_output("slanted", quantity, &format!("wire: all, at: {ends}"))
}

fn assert_same_everywhere(frequencies: &str, line: &str, other_line: &str) {
    let outputs = [at_ends("voltage", "[near, 35 %, far]"), at_ends("current", "[near, 35 %, far]")];
    let outputs = outputs.map(|output| output.replace("wire: all", "wire: [high, low]"));
    let first = run(frequencies, line, &outputs);
    let second = run(frequencies, other_line, &outputs);
    for output in 0..outputs.len() {
        assert_phasors(&phasors(&second, output), &phasors(&first, output), 1e-6);
    }
}

fn cut_at(line: &str, along: f64) -> String {
    edited(line, &[("b: [", &format!("cut: [{along}, 0], b: ["))]).replace("[a, b,", "[a, cut, b,")
}

#[test]
fn an_untwisted_stretch_may_be_cut_in_two() {
    let untwisted = edited(HARNESS, &[("        twist: 26 mm\n", "")]);
    assert_same_everywhere(FREQUENCIES, &untwisted, &cut_at(&untwisted, 0.317));
}

#[test]
fn a_long_and_very_lossy_stretch_may_be_cut_in_two() {
    let edits = [
        ("        twist: 26 mm\n", ""),
        ("copper", "1e4 S/m"),
        ("b: [0.8, 0], c: [1.1, 0.4], d: [1.2,", "b: [200, 0], c: [201, 0.4], d: [201,"),
    ];
    let lossy = edited(HARNESS, &edits);
    assert_same_everywhere("[1 Hz, 100 kHz, 20 MHz]", &lossy, &cut_at(&lossy, 61.0));
}

#[test]
fn a_route_may_be_given_backwards() {
    // From the other end, left is right.
    let pair_backwards = [
        ("[a, b, c]", "[c, b, a]"),
        ("[-1 mm, 0.5 mm]", "[1 mm, 0.5 mm]"),
        ("[0.6 mm, 0.2 mm], near: 50 ohm, far: 20 pF", "[-0.6 mm, 0.2 mm], far: 50 ohm, near: 20 pF"),
        ("[-0.6 mm, 0], near: 70 ohm, far: 300 ohm", "[0.6 mm, 0], far: 70 ohm, near: 300 ohm"),
    ];
    let outputs = |pair_ends: &str, pair_position: &str| {
        [
            phasor_output("slanted", "current", &format!("wire: [high, low], at: {pair_ends}")),
            phasor_output("slanted", "voltage", "wire: supply, at: [near, 20 %, far]"),
            phasor_output("slanted", "voltage", &format!("wire: high, at: {pair_position}")),
            phasor_output("slanted", "current", &format!("wires: [high, low], mode: common, at: {pair_position}")),
        ]
    };
    let forwards = run(FREQUENCIES, HARNESS, &outputs("near", "0.3 m"));
    let backwards = run(FREQUENCIES, &edited(HARNESS, &pair_backwards), &outputs("far", "1 m"));
    for output in 0..3 {
        assert_phasors(&phasors(&backwards, output), &phasors(&forwards, output), 1e-6);
    }
    let reversed: Vec<_> = phasors(&backwards, 3).iter().map(|current| -current).collect();
    assert_phasors(&reversed, &phasors(&forwards, 3), 1e-6);
}

/// Routes through level, sloping and vertical stretches, which wires share in both directions.
const ROUTES: [&str; 6] = ["a, b, c", "a, b, c, d, e", "a, b, f", "c, b, f", "b, c", "e, d, c"];

/// A wire or a pair: the number of its route, and whether it is a pair.
type Member = (usize, bool);

/// A harness that heads so many `degrees` from along, with the members written from their other ends that `backwards`
/// says. Its outputs read the same loads either way.
fn voltages_of(members: &[Member], backwards: &[bool], degrees: f64) -> Vec<Complex> {
    let (sin, cos) = libm::sincos(degrees.to_radians());
    let corners = [
        ("a", 0.0, 0.0, 0.03),
        ("b", 0.5, 0.2, 0.03),
        ("c", 0.5, 0.2, 0.12),
        ("d", 0.3, 0.6, 0.12),
        ("e", 0.3, 0.6, 0.05),
        ("f", 0.9, -0.3, 0.06),
    ];
    let points = corners.map(|(name, along, left, up)| {
        format!("{name}: [{}, {}, {up}]", along * cos - left * sin, along * sin + left * cos)
    });
    let mut wires = Vec::new();
    let mut outputs = Vec::new();
    for (number, (&(route, is_pair), &is_backwards)) in members.iter().zip(backwards).enumerate() {
        let mut route: Vec<&str> = ROUTES[route].split(", ").collect();
        // From the other end, left is right.
        let (first, last, left) = if is_backwards { ("far", "near", -1.0) } else { ("near", "far", 1.0) };
        if is_backwards {
            route.reverse();
        }
        let place = format!("route: [{}], offset: [{} mm, {} mm]", route.join(", "), left * 3.0, 4 * number);
        let wire = format!("radius: 0.4 mm, {first}: {} ohm, {last}: {{parallel: [10 kohm, 15 pF]}}", 5 + 40 * number);
        wires.push(match is_pair {
            false => format!("w{number}: {{{wire}, {place}}}"),
            true => format!(
                "g{number}: {{{place}, wires: {{w{number}: {{{wire}, offset: [{left} mm, 0]}}, v{number}: {{{wire}}}}}}}"
            ),
        });
        outputs.push(phasor_output("slanted", "voltage", &format!("wire: w{number}, at: [{first}, {last}]")));
    }
    let line = format!("{{type: bundle, points: {{{}}}, wires: {{{}}}}}", points.join(", "), wires.join(", "));
    let azimuth = format!("azimuth: {} deg", 40.0 + degrees);
    let lab = Lab::of(&edited(&scenario("[20 MHz, 130 MHz]", &line, &outputs), &[("azimuth: 40 deg", &azimuth)]));
    (0..outputs.len()).flat_map(|output| phasors(&lab, output)).collect()
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn any_wire_may_be_written_from_its_other_end_in_a_harness_of_any_heading(
        others in prop::collection::vec((0..ROUTES.len(), any::<bool>()), 1..4),
        backwards in any::<[bool; 5]>(),
        degrees in 0.0..320.0,
    ) {
        // The last two wires pass the points that the others may leave out.
        let members = [&others[..], &[(1, false), (2, false)]].concat();
        assert_phasors(&voltages_of(&members, &backwards, degrees), &voltages_of(&members, &[false; 5], 0.0), 1e-6);
    }
}

/// The harness turned from along towards left.
fn turned(degrees: f64) -> String {
    let (sin, cos) = libm::sincos(degrees.to_radians());
    let mut line = HARNESS.to_owned();
    for (along, left) in [(0.8, 0.0), (1.1, 0.4), (1.2, -0.3)] {
        let point = format!("[{}, {}", along * cos - left * sin, along * sin + left * cos);
        line = edited(&line, &[(&format!("[{along}, {left}"), &point)]);
    }
    line
}

proptest! {
    #![proptest_config(seeded(4))]

    #[test]
    fn a_twisted_stretch_may_be_cut_anywhere(along in 0.01..0.79) {
        assert_same_everywhere(FREQUENCIES, HARNESS, &cut_at(HARNESS, along));
    }

    #[test]
    fn a_harness_may_be_turned_with_the_wave(degrees in 0.0..320.0) {
        let pair = "type: coupling, quantity: voltage, wires: [high, low], mode: differential, at: far";
        let outputs = [
            at_ends("voltage", "[near, far]"),
            format!("{pair}, environment: chamber, values: [rms]"),
            format!("{pair}, environment: worst, values: [value]"),
        ];
        let original = run(FREQUENCIES, HARNESS, &outputs);
        let azimuth = format!("azimuth: {} deg", 40.0 + degrees);
        let moved = Lab::of(&edited(&scenario(FREQUENCIES, &turned(degrees), &outputs), &[("azimuth: 40 deg", &azimuth)]));
        assert_phasors(&phasors(&moved, 0), &phasors(&original, 0), 1e-7);
        assert_close(&column(&moved, 1, "rms"), &column(&original, 1, "rms"), 1e-7);
        assert_close(&column(&moved, 2, "value"), &column(&original, 2, "value"), 1e-7);
    }
}

/// The mean square of a pattern over the sphere, by the trapezoidal rule.
fn mean_square(lab: &Lab, output: usize, step_in_degrees: f64) -> f64 {
    let thetas = column(lab, output, "theta");
    let phis = column(lab, output, "phi");
    let mut sum = 0.0;
    for (row, value) in column(lab, output, "value").into_iter().enumerate() {
        // The last azimuth repeats the first.
        if phis[row] < 360.0 {
            sum += libm::sin(thetas[row].to_radians()) * value * value;
        }
    }
    let step = step_in_degrees.to_radians();
    sum * step * step / (4.0 * std::f64::consts::PI)
}

#[test]
fn the_chamber_gives_the_mean_square_of_the_pattern() {
    let pair = "quantity: voltage, wires: [high, low], mode: differential, at: far";
    let mut outputs = vec![format!("type: coupling, {pair}, environment: chamber, values: [rms]")];
    for (step, alpha) in [(3, 0), (3, 90), (6, 0), (6, 90)] {
        outputs.push(format!("type: pattern, {pair}, step: {step} deg, polarization: {alpha} deg, values: [value]"));
    }
    let lab = run("300 MHz", HARNESS, &outputs);
    let fine = (mean_square(&lab, 1, 3.0) + mean_square(&lab, 2, 3.0)) / 2.0;
    let coarse = (mean_square(&lab, 3, 6.0) + mean_square(&lab, 4, 6.0)) / 2.0;
    // The rule's error falls with the square of the step, and the ground halves a chamber's mean square.
    let extrapolated = (4.0 * fine - coarse) / 3.0;
    assert_close(&column(&lab, 0, "rms"), &[(extrapolated / 2.0).sqrt()], 1e-5);
}

#[test]
fn modes_are_sums_of_the_wires_phasors() {
    let routed = "
    type: routed
    wires:
      high: {path: [[0, 0, 0], [0, 0, 5 cm], [1 m, 0, 5 cm], [1 m, 0, 0]], radius: 0.5 mm, near: 50 ohm, far: 1 kohm}
      low: {path: [[0, 3 cm, 0], [0, 3 cm, 5 cm], [1 m, 3 cm, 5 cm], [1 m, 3 cm, 0]], radius: 0.5 mm, near: 10 ohm, far: 1 nF}";
    let cases = [
        ("voltage", "differential", "[near, far]", [1.0, -1.0]),
        ("voltage", "common", "[near, far]", [0.5, 0.5]),
        ("current", "differential", "[near, 40 cm, far]", [0.5, -0.5]),
        ("current", "common", "[near, 40 cm, far]", [1.0, 1.0]),
    ];
    for line in [routed, HARNESS] {
        for (quantity, mode, places, [of_high, of_low]) in cases {
            let picks = ["wire: high".to_owned(), "wire: low".to_owned(), format!("wires: [high, low], mode: {mode}")];
            let outputs = picks.map(|pick| phasor_output("slanted", quantity, &format!("{pick}, at: {places}")));
            let lab = run("[5 MHz, 200 MHz]", line, &outputs);
            let wires = phasors(&lab, 0).into_iter().zip(phasors(&lab, 1));
            let sums: Vec<_> = wires.map(|(high, low)| of_high * high + of_low * low).collect();
            assert_phasors(&phasors(&lab, 2), &sums, 1e-8);
        }
    }
}
