//! Bundles in full wave: against the method of moments with every wire, against line theory, and against the laws that
//! any solution must keep.

use std::f64::consts::{PI, TAU};

use proptest::prelude::*;

use super::observing::{
    Complex, SPEED_OF_LIGHT, assert_phasors, column, magnitude, phasor_output, phasors, run, scenario,
};
use crate::harness::{Lab, assert_close, edited, seeded};

const PINS: &str = "near: {series: [100 pF, 1.2 nH, 0.15 ohm]}, far: {parallel: [1 kohm, 3 pF]}";
const COAT: &str = "insulation: {thickness: 0.35 mm, permittivity: 3.2, loss_tangent: 0.02}";

/// All that a bundle can have: coats, a twist, a shield, a fork, a slope, a riser that two stretches share, and a circuit.
const HARNESS: &str = "
    type: bundle
    model: full_wave
    height: 50 mm
    conductivity: copper
    points: {a: [0, 0], b: [0.4, 0], c: [0.7, 0.3, 0.07], d: [0.6, -0.25]}
    wires:
      pair:
        twist: 25 mm
        route: [a, b, c]
        wires:
          high: &wire {radius: 0.3 mm, insulation: {thickness: 0.3 mm, permittivity: 2.3}, near: 60 ohm, far: 20 pF}
          low: {<<: *wire, near: 70 ohm, far: 27 pF}
      screen:
        route: [a, b, d]
        shield: {radius: 1 mm, permittivity: 2.25, transfer_impedance: {resistance: 14 mohm/m, inductance: 1 nH/m}}
        near: short
        far: 10 nH
        wires: {core: {radius: 0.3 mm, near: 50 ohm, far: 75 ohm}}
      feed: {<<: *wire, route: [a, b], near: {series: [1 nF, 2 nH, 0.3 ohm]}, far: 1 kohm}
      lamp: {<<: *wire, route: [b, d], near: 1 kohm, far: 12 ohm}
    circuit:
      - {between: [high.far, low.far], load: 120 ohm}
      - {between: [feed.far, lamp.near], load: 1 ohm}";

fn in_chamber(pick: &str) -> String {
    format!("type: coupling, environment: chamber, quantity: voltage, {pick}, values: [rms]")
}

/// The differences of two curves in dB, rising.
fn differences(first: &[f64], second: &[f64]) -> Vec<f64> {
    assert!(!first.is_empty() && first.len() == second.len());
    let mut decibels: Vec<f64> = first.iter().zip(second).map(|(a, b)| 20.0 * libm::log10(a / b).abs()).collect();
    decibels.sort_by(f64::total_cmp);
    decibels
}

#[track_caller]
fn assert_within(differences: &[f64], median: f64, largest: f64) {
    let got = [differences[differences.len() / 2], differences[differences.len() - 1]];
    println!("median {:.3} dB, largest {:.3} dB of {}", got[0], got[1], differences.len());
    assert!(got[0] <= median && got[1] <= largest, "{got:?}");
}

/// As a bundle, as a routed wire and as a wire over ground.
fn one_wire(keys: &str) -> [String; 3] {
    let wire = format!("{PINS}, {keys}");
    let straight = "model: full_wave, length: 0.5 m, height: 50 mm, conductivity: copper";
    let path = "[[0, 0, 0], [0, 0, 50 mm], [0.5 m, 0, 50 mm], [0.5 m, 0, 0]]";
    [
        format!("{{type: bundle, {straight}, wires: {{w: {{{wire}}}}}}}"),
        format!("{{type: routed, conductivity: copper, wires: {{w: {{path: {path}, {wire}}}}}}}"),
        // A straight line has the loss tangent beside its coat.
        format!(
            "{{type: wire_over_ground, {straight}, {}}}",
            wire.replace(", loss_tangent: 0.02}", "}, loss_tangent: 0.02")
        ),
    ]
}

/// The two solvers share only the integrals of the kernel, and each has its own way to take a coat. A routed wire spreads
/// its loads over eight radii, which only for a thin one is short against the wavelength at 6 GHz.
#[test]
fn one_wire_is_a_routed_one_from_1_khz_to_6_ghz() {
    let cases = [("0.1 mm", "", "6 GHz"), ("0.4 mm", "", "3 GHz"), ("0.4 mm", COAT, "3 GHz")];
    let [_, bare, coated] = cases.map(|(radius, coat, highest)| {
        let [bundle, routed, straight] =
            one_wire_up_to(highest, &format!("radius: {radius}, {coat}")).map(|lab| column(&lab, 0, "rms"));
        assert_within(&differences(&bundle, &routed), 0.15, 0.8);
        // These two are one solver, whose rounding reaches 1e-8 at 1 kHz.
        assert_close(&straight, &routed, 1e-7);
        routed
    });
    assert!(differences(&bare, &coated).pop().unwrap() > 6.0, "the coat must matter");
}

fn one_wire_up_to(highest: &str, keys: &str) -> [Lab; 3] {
    let band = format!(
        "[{{from: 1 kHz, to: 100 MHz, points: 11, scale: log}}, {{from: 120 MHz, to: {highest}, points: 40, scale: log}}]"
    );
    one_wire(keys).map(|line| run(&band, &line, &[in_chamber("at: near")]))
}

/// This coat slows the wave by a tenth, which the usual segments follow only roughly at 6 GHz.
#[test]
fn the_estimated_error_covers_that_of_a_very_thick_coat() {
    let [bundle, routed, _] = one_wire_up_to("6 GHz", &format!("radius: 0.1 mm, {COAT}"));
    let differences = differences(&column(&bundle, 0, "rms"), &column(&routed, 0, "rms"));
    assert_within(&differences, 0.12, bundle.finding("s", "estimated_error_db"));
}

#[test]
fn one_wire_has_the_phasors_of_a_routed_one() {
    let [bundle, routed, _] = one_wire("radius: 0.1 mm");
    let outputs = |position: &str| {
        [phasor_output("slanted", "voltage", "at: [near, far]"), phasor_output("slanted", "current", position)]
    };
    let frequencies = "[1 kHz, 30 MHz, 410 MHz, 1.3 GHz]";
    // A bundle's positions leave out the riser.
    let [bundle, routed] =
        [(bundle, "at: 0.2 m"), (routed, "at: 0.25 m")].map(|(line, at)| run(frequencies, &line, &outputs(at)));
    (0..2).for_each(|output| assert_phasors(&phasors(&bundle, output), &phasors(&routed, output), 0.03));
}

/// Wires on a circle around the axis, as a bundle and as routed wires that follow the bends.
fn on_circle(radius: f64, length: f64, first_angle: f64, loads: &[[usize; 2]]) -> [String; 2] {
    const LOADS: [&str; 5] =
        ["50 ohm", "150 ohm", "20 ohm", "{parallel: [1 kohm, 2 pF]}", "{series: [1 nF, 2 nH, 1 ohm]}"];
    let (mut bundled, mut routed) = (Vec::new(), Vec::new());
    for (number, [near, far]) in loads.iter().enumerate() {
        let (sin, cos) = libm::sincos(first_angle + TAU * number as f64 / loads.len() as f64);
        let (left, up) = (radius * cos, radius * sin);
        let wire = format!("radius: 0.2 mm, near: {}, far: {}", LOADS[*near], LOADS[*far]);
        bundled.push(format!("w{number}: {{offset: [{left} m, {up} m], {wire}}}"));
        let corners = [(-up, 0.0), (-up, 0.05 + up), (length + up, 0.05 + up), (length + up, 0.0)];
        let path = corners.map(|(along, height)| format!("[{along} m, {left} m, {height} m]")).join(", ");
        routed.push(format!("w{number}: {{path: [{path}], {wire}}}"));
    }
    [
        format!(
            "{{type: bundle, model: full_wave, length: {length} m, height: 50 mm, wires: {{{}}}}}",
            bundled.join(", ")
        ),
        format!("{{type: routed, wires: {{{}}}}}", routed.join(", ")),
    ]
}

/// This is the measurement behind the error that a bundle's width is allowed, and behind the warning at 0.6 rad.
#[test]
fn the_error_of_a_fat_bundle_grows_as_is_allowed_for() {
    let mut runner = proptest::test_runner::TestRunner::deterministic();
    let bundles = (0.25..0.4, 0.0..TAU, prop::collection::vec([0..5_usize, 0..5_usize], 2..5));
    let mut by_width = [0.1, 0.3, 0.6, 1.2].map(|radians| (radians, Vec::new()));
    for radius in [3e-3, 6e-3, 12e-3].repeat(4) {
        let (length, angle, loads) = proptest::strategy::ValueTree::current(&bundles.new_tree(&mut runner).unwrap());
        for (radians, all) in &mut by_width {
            let highest = *radians * SPEED_OF_LIGHT / (TAU * radius);
            if highest < 6e9 {
                let band = format!("{{from: {} Hz, to: {highest} Hz, points: 5}}", 0.7 * highest);
                let lines = on_circle(radius, length, angle, &loads);
                let [bundle, routed] =
                    lines.map(|line| column(&run(&band, &line, &[in_chamber("wire: all, at: near")]), 0, "rms"));
                all.extend(differences(&bundle, &routed));
            }
        }
    }
    for (radians, mut all) in by_width {
        all.sort_by(f64::total_cmp);
        let [median, most, largest] = [50, 90, 100].map(|percent| all[(all.len() - 1) * percent / 100]);
        println!(
            "{radians} rad, {} points: median {median:.2}, 90 % below {most:.2}, largest {largest:.2} dB",
            all.len()
        );
        assert!(most < 5.0 * f64::sqrt(radians), "{radians}: {median} {most}");
    }
}

/// The risers are 0.5 % of these wires, which is all that line theory lacks at such frequencies.
#[test]
fn a_long_low_harness_meets_line_theory_at_low_frequencies() {
    let long = [
        ("50 mm", "10 mm"),
        ("b: [0.4, 0], c: [0.7, 0.3, 0.07], d: [0.6, -0.25]", "b: [4, 0], c: [7, 4, 0.014], d: [7, -4]"),
    ];
    let in_full_wave = edited(HARNESS, &long);
    let in_line_theory = edited(&in_full_wave, &[("full_wave", "line_theory")]);
    let outputs = [phasor_output("oblique", "voltage", "wire: [high, core, feed, lamp], at: [near, far]")];
    let [got, wanted] =
        [in_full_wave, in_line_theory].map(|line| phasors(&run("[1 Hz, 1 kHz, 100 kHz]", &line, &outputs), 0));
    assert_phasors(&got, &wanted, 0.02);
}

#[test]
fn finer_segments_converge() {
    let outputs = [
        in_chamber("wire: [high, core, feed, lamp], at: near"),
        in_chamber("wires: [high, low], mode: differential, at: far"),
    ];
    let [coarse, usual, fine, finest] = [0.5, 1.0, 2.0, 4.0].map(|refine| {
        let lab = run(
            "{from: 100 MHz, to: 2 GHz, points: 8, scale: log}",
            &format!("{HARNESS}\n    refine: {refine}"),
            &outputs,
        );
        [column(&lab, 0, "rms"), column(&lab, 1, "rms")].concat()
    });
    let [coarse, usual, fine] = [coarse, usual, fine].map(|curve| differences(&curve, &finest));
    assert_within(&usual, 0.1, 0.5);
    let mean = |differences: &[f64]| differences.iter().sum::<f64>() / differences.len() as f64;
    assert!(
        mean(&usual) < 0.6 * mean(&coarse) && mean(&fine) < 0.6 * mean(&usual),
        "{:?}",
        [coarse, usual, fine].map(|it| mean(&it))
    );
}

/// Its segments are shorter than it is thick. Its loads damp every true resonance, so any sharp bend would be a false one.
#[test]
fn a_fat_coated_bundle_has_no_spurious_resonance() {
    let wire = |number| {
        format!(
            "w{number}: {{radius: 1 mm, insulation: {{thickness: 0.6 mm, permittivity: 4}}, near: 60 ohm, far: 60 ohm}}"
        )
    };
    let wires = (0..7).map(wire).collect::<Vec<_>>().join(", ");
    let line =
        format!("{{type: bundle, model: full_wave, refine: 2, length: 0.1 m, height: 20 mm, wires: {{{wires}}}}}");
    let rms = column(
        &run("{from: 2 GHz, to: 6.5 GHz, points: 470, scale: log}", &line, &[in_chamber("wire: w0, at: near")]),
        0,
        "rms",
    );
    let bends = rms.array_windows().map(|[before, own, after]| 10.0 * libm::log10(own * own / (before * after)).abs());
    let sharpest = bends.fold(0.0, f64::max);
    assert!(rms.len() > 400 && sharpest < 0.1, "{sharpest} dB");
}

fn s_parameters(lab: &Lab, output: usize) -> Vec<Complex> {
    let polar = column(lab, output, "magnitude").into_iter().zip(column(lab, output, "phase"));
    polar
        .map(|(size, degrees)| size * Complex::new(libm::cos(degrees.to_radians()), libm::sin(degrees.to_radians())))
        .collect()
}

proptest! {
    #![proptest_config(seeded(5))]

    /// The clamp drives the dense system from between the ends, and the probes there drive it back.
    #[test]
    fn a_clamp_and_a_current_probe_may_change_places(decades in 3.0..9.5, first in 0.02..0.38, second in 0.42..0.7) {
        let reading = |clamp: f64, probe: f64| {
            let output = phasor_output("clamp", "current", &format!("wires: all, mode: common, at: {probe} m"));
            let text = scenario(&format!("{} Hz", libm::exp10(decades)), HARNESS, &[output]);
            let clamp = format!("environments:\n  clamp: {{type: clamp, at: {clamp} m, current: 1 A}}");
            phasors(&Lab::of(&edited(&text, &[("environments:", &clamp)])), 0)
        };
        assert_phasors(&reading(first, second), &reading(second, first), 1e-7);
    }

    /// What the ports do not give back of a wave is radiated. By reciprocity a chamber of 1 V/m then gives that port the
    /// same share of λ²/(8πη). The one side comes from the matrix alone, and the other from the patterns.
    #[test]
    fn the_power_that_leaves_the_ports_is_radiated(decades in 8.3..9.4, reference in 20.0..300.0, permittivity in 1.0..4.0) {
        let wire = format!("radius: 0.4 mm, insulation: {{thickness: 0.2 mm, permittivity: {permittivity}}}, near: {reference} ohm, far: {reference} ohm");
        let line = format!(
            "{{type: bundle, model: full_wave, height: 50 mm, points: {{a: [0, 0], b: [0.3, 0], c: [0.5, 0.2, 0.08], d: [0.5, -0.3]}},
              wires: {{x: {{route: [a, b, c], {wire}}}, y: {{route: [a, b, d], {wire}}}}}}}"
        );
        let outputs = [
            format!("type: network, ports: [x.near, x.far, y.near, y.far], reference: {reference} ohm, values: [magnitude, phase]"),
            in_chamber("wire: x, at: near"),
        ];
        let frequency = libm::exp10(decades);
        let lab = run(&format!("{frequency} Hz"), &line, &outputs);
        let s = s_parameters(&lab, 0);
        let transposed: Vec<Complex> = (0..16).map(|entry| s[entry % 4 * 4 + entry / 4]).collect();
        assert_phasors(&s, &transposed, 1e-6);
        let radiated = 1.0 - s[..4].iter().map(|&it| magnitude(it) * magnitude(it)).sum::<f64>();
        let [voltage, wavelength] = [column(&lab, 1, "rms")[0], SPEED_OF_LIGHT / frequency];
        let received = voltage * voltage / reference * 8.0 * PI * 376.730313667 / (wavelength * wavelength);
        println!("radiated {radiated}, received {received}");
        assert_close(&[received], &[radiated], 0.03);
    }

    #[test]
    fn a_stretch_may_be_cut_anywhere_and_a_route_be_given_backwards(along in 0.02..0.38, decades in 3.0..9.3) {
        let frequency = format!("{} Hz", libm::exp10(decades));
        let rms = |line: &str, end: &str| {
            let lab = run(&frequency, line, &[in_chamber("wire: [high, core, feed], at: near"), in_chamber(&format!("wire: lamp, at: {end}"))]);
            [column(&lab, 0, "rms"), column(&lab, 1, "rms")].concat()
        };
        let original = rms(HARNESS, "far");
        let cut = edited(HARNESS, &[("b: [0.4", &format!("cut: [{along}, 0], b: [0.4"))]).replace("[a, b", "[a, cut, b");
        assert_close(&rms(&cut, "far"), &original, 0.03);
        let backwards = [("[b, d], near: 1 kohm, far: 12 ohm", "[d, b], far: 1 kohm, near: 12 ohm"), ("lamp.near", "lamp.far")];
        assert_close(&rms(&edited(HARNESS, &backwards), "near"), &original, 1e-7);
    }
}

/// A lay without wander, of wires that are all alike, only cuts the bundle into pieces.
#[test]
fn a_lay_that_changes_nothing_gives_the_bundle_itself() {
    let wire = format!("{{radius: 0.4 mm, {COAT}, near: 50 ohm, far: 1 kohm}}");
    let line = |lay: &str| {
        format!(
            "{{type: bundle, model: full_wave, length: 0.6 m, height: 50 mm, {lay}wires: {{a: {wire}, b: {wire}}}}}"
        )
    };
    let outputs = [in_chamber("wire: a, at: near")];
    let frequencies = "[1 MHz, 300 MHz, 2 GHz]";
    let laid = Lab::of(&format!(
        "{}trials: {{count: 2}}",
        scenario(frequencies, &line("lay: {mixing_length: 20 cm}, "), &outputs)
    ));
    assert_close(&column(&laid, 0, "rms"), &column(&run(frequencies, &line(""), &outputs), 0, "rms").repeat(2), 0.02);
}

#[test]
fn a_resonance_between_the_rows_is_found_from_the_equations() {
    let wire = |number| {
        format!(
            "w{number}: {{radius: 0.4 mm, insulation: {{thickness: 0.3 mm, permittivity: 2.3}}, near: {number} nF, far: 1 nF}}"
        )
    };
    let line = format!(
        "{{type: bundle, model: full_wave, length: 0.5 m, height: 50 mm, conductivity: copper, wires: {{{}, {}}}}}",
        wire(1),
        wire(2)
    );
    let output = in_chamber("wire: w1, at: near");
    let highest =
        |band| column(&run(band, &line, std::slice::from_ref(&output)), 0, "rms").into_iter().fold(0.0, f64::max);
    let (rows, fine) = ("[150 MHz, 350 MHz]", "{from: 150 MHz, to: 350 MHz, step: 0.05 %}");
    let peak = highest(fine);
    assert!(peak > 10.0 * highest(rows));
    let limited = format!("{output}, limit: {{upper: {} V}}", 0.9 * peak);
    Lab::new()
        .evaluate(&scenario("{from: 150 MHz, to: 350 MHz, points: 2}", &line, &[limited]))
        .says(&["exceeded between the rows"]);
}

#[test]
fn what_full_wave_cannot_solve_is_refused_at_its_key() {
    let refused = |frequency: &str, edits: &[(&str, &str)], output: &str, parts: &[&str]| {
        Lab::new().evaluate(&scenario(frequency, &edited(HARNESS, edits), &[in_chamber(output)])).ends(2).says(parts);
    };
    let end = "wire: high, at: near";
    refused("1 GHz", &[("height:", "refine: 20\n    height:")], end, &["from 0.5 to 16", "refine: 20"]);
    refused("40 GHz", &[], end, &["1.5 rad off its axis", "model: full_wave"]);
    refused("6 GHz", &[("c: [0.7,", "c: [20,")], end, &["unknowns at 6 GHz; the limit is 2000"]);
    refused("1 GHz", &[("d: [0.6, -0.25]", "d: [0.1, 0.001]")], end, &["lie in each other"]);
    refused("1 GHz", &[("c: [0.7, 0.3, 0.07]", "c: [0.4, 0, 0.2]")], end, &["the riser at `c` lie in each other"]);
    refused("1 GHz", &[], "wire: high, at: 0.2 m", &["no voltage against the ground", "mode: differential"]);
}

/// At an end and just beside it, the voltage between two wires differs only by what the risers add.
#[test]
fn the_voltage_between_two_wires_is_known_along_them() {
    let low = edited(HARNESS, &[("50 mm", "5 mm")]);
    let output = phasor_output("above_along", "voltage", "wires: [high, low], mode: differential, at: [near, 0 m]");
    let voltages = phasors(&run("1 MHz", &low, &[output]), 0);
    assert_phasors(&voltages[1..], &voltages[..1], 0.01);
}

#[test]
fn a_bench_harness_reaches_3_2_ghz_and_a_shielded_cable_8_ghz_without_a_warning() {
    let wires: Vec<String> = (0..12).map(|number| format!("w{number}: {{area: 1.5 mm^2, {COAT}, {PINS}}}")).collect();
    let cable = format!(
        "s: {{shield: {{radius: 2.5 mm, thickness: 0.2 mm}}, near: short, far: short, wires: {{w0: {{radius: 0.5 mm, {PINS}}}}}}}"
    );
    for (wires, sound, doubtful) in [(wires.join(", "), "3.2 GHz", "8 GHz"), (cable, "8 GHz", "12 GHz")] {
        let line = format!(
            "{{type: bundle, model: full_wave, conductivity: copper, length: 1.7 m, height: 50 mm, wires: {{{wires}}}}}"
        );
        let checked = |frequency| {
            let text = scenario(frequency, &line, &[in_chamber("wire: w0, at: near")]);
            Lab::new().write("s.yaml", text).run("check s.yaml").ends(0).stderr
        };
        assert!(!checked(sound).contains("full wave"), "{}", checked(sound));
        assert!(checked(doubtful).contains("so full wave loses accuracy"));
    }
}

#[test]
fn a_margin_within_the_error_of_the_width_is_doubted() {
    let output = in_chamber("wire: feed, at: near");
    let rms = column(&run("3 GHz", HARNESS, std::slice::from_ref(&output)), 0, "rms")[0];
    let judged = |factor: f64| {
        let limited = format!("{output}, limit: {{upper: {} V}}", factor * rms);
        Lab::new().evaluate(&scenario("3 GHz", HARNESS, &[limited])).ends(0)
    };
    judged(1.05).says(&["smaller than the estimated error", "width of the bundle"]);
    assert!(!judged(1.5).stderr.contains("estimated error"));
}

#[test]
fn wires_far_apart_get_a_warning_at_any_frequency() {
    let wire = |name: &str, left: u32| {
        format!("{name}: {{radius: 0.5 mm, offset: [{left} mm, 0], near: 50 ohm, far: 50 ohm}}")
    };
    for (left, is_too_wide) in [(50, true), (10, false)] {
        let line = format!(
            "{{type: bundle, model: full_wave, length: 0.4 m, height: 40 mm, wires: {{{}, {}}}}}",
            wire("a", 0),
            wire("b", left)
        );
        let ran = Lab::new().evaluate(&scenario("1 MHz", &line, &[in_chamber("wire: a, at: near")])).ends(0);
        assert_eq!(ran.stderr.contains("crosstalk wrong at any frequency"), is_too_wide);
    }
}

/// With every wire in the method of moments this pin carries 6.92 µA. The wave nearly cancels at it, so the few
/// millimetres by which the branch lies off its axis make 0.8 dB.
#[test]
fn one_wave_near_a_null_is_allowed_more_error() {
    let fork = "{type: bundle, model: full_wave, height: 0.05, conductivity: copper,
        points: {a: [0, 0], b: [0.403, 0], c: [0.806, 0], d: [0.403, 0.236]},
        wires: {w0: {radius: 0.4 mm, route: [a, b, c], offset: [0, 0], near: 1977 ohm, far: {series: [848 pF, 4.6 nH, 0.15 ohm]}},
                w1: {radius: 0.4 mm, route: [a, b, d], offset: [4 mm, 0], near: {series: [63 nF, 1.7 nH, 0.32 ohm]}, far: {series: [1.1 ohm, 30 nH]}}}}";
    let output = "type: coupling, environment: slanted, quantity: current, wire: w0, at: near, values: [value], limit: {upper: 6.8 uA}";
    let wave = (
        "1 V/m, elevation: 20 deg, azimuth: 40 deg, polarization: 55 deg",
        "10 V/m, elevation: 75 deg, azimuth: 172 deg, polarization: horizontal",
    );
    let text = edited(&scenario("46.539 MHz", fork, &[output.into()]), &[wave]);
    Lab::new().evaluate(&text).ends(0).says(&["smaller than the estimated error"]);
}
