//! A kept limit comes with its caveats, and a sound scenario has none.

use proptest::prelude::*;

use crate::harness::*;

const RESONANT: &str = "\
version: 1
frequency: {from: 20 MHz, to: 120 MHz, step: 12 MHz}
lines:
  wire: {type: wire_over_ground, length: 1.5 m, height: 5 mm, radius: 0.4 mm, conductivity: copper, near: 10 kohm, far: 1 ohm}
environments:
  site: {type: worst_case, field: 100 V/m}
outputs:
  out: {type: coupling, line: wire, environment: site, quantity: voltage, at: near, values: [value], limit: {upper: 15 V}}
";

fn warnings(lab: &Lab) -> Vec<String> {
    let warnings = lab.manifest("s")["warnings"].as_array().unwrap().clone();
    warnings.iter().map(|warning| warning["message"].as_str().unwrap().to_owned()).collect()
}

#[track_caller]
fn assert_warns(scenario: &str, parts: &[&str]) {
    let all = warnings(&Lab::of(scenario));
    assert!(all.iter().any(|warning| parts.iter().all(|part| warning.contains(part))), "no {parts:?} in {all:?}");
}

#[track_caller]
fn assert_silent(scenario: &str) {
    assert_eq!(warnings(&Lab::of(scenario)), Vec::<String>::new());
}

fn peak(lab: &Lab) -> f64 {
    lab.manifest("s")["tables"][0]["peak"]["value"].as_f64().unwrap()
}

proptest! {
    #![proptest_config(seeded(16))]

    /// The truth is a sweep in steps of 10 kHz.
    #[test]
    fn a_hidden_peak_is_warned_of_exactly_if_it_exceeds_the_limit(
        centimetres in 80..400, points in 2..9, far_ohms in 1..20, degrees in 5..85, is_plane_wave: bool
    ) {
        let wave = format!("plane_wave, elevation: {degrees} deg, azimuth: {degrees} deg, polarization: vertical");
        let scenario = edited(RESONANT, &[
            ("1.5 m", &format!("{centimetres} cm")),
            ("far: 1 ohm", &format!("far: {far_ohms} ohm")),
            ("worst_case", if is_plane_wave { &wave } else { "worst_case" }),
        ]);
        let truth = peak(&Lab::of(&edited(&scenario, &[("12 MHz", "10 kHz"), ("15 V", "1 kV")])));
        let warns = |bound: f64| {
            let lab = Lab::new();
            let edits = [("step: 12 MHz", &*format!("points: {points}")), ("15 V", &*format!("{bound} V"))];
            let ran = lab.evaluate(&edited(&scenario, &edits));
            ran.status == 1 || ran.stderr.contains("exceeded between")
        };
        prop_assert!(warns(0.98 * truth));
        prop_assert!(!warns(1.02 * truth));
    }
}

#[test]
fn the_warning_gives_the_hidden_peak_in_every_environment_and_model() {
    let environments = [
        ("worst_case", "value"),
        ("reverberation, stirrer_positions: 36", "max_p99"),
        ("reverberation, stirrer_positions: 36, monte_carlo: {}", "max"),
        ("turntable, orientations: 50", "max"),
    ];
    for (environment, value) in environments {
        let scenario = edited(RESONANT, &[("worst_case", environment), ("[value]", &format!("[{value}]"))]);
        assert_warns(&scenario, &["exceeded between the rows at 44 MHz and 56 MHz", "at 49.8"]);
    }
    assert_warns(&edited(RESONANT, &[("copper", "copper, model: full_wave")]), &["44 MHz and 56 MHz", "at 49."]);
}

#[test]
fn a_sharp_resonance_of_a_neighbouring_wire_is_found_between_rows() {
    let bundles = [
        ("2.315 m", ["10 kohm, far: 10 kohm", "open, far: 1 nF", "1 nF, far: 10 kohm"], "121.83 MHz"),
        ("1.961 m", ["10 kohm, far: short", "10 kohm, far: 50 ohm", "short, far: short"], "68.228 MHz"),
        ("2.644 m", ["10 kohm, far: 10 kohm", "open, far: 50 ohm", "1 nF, far: open"], "38.14 MHz"),
    ];
    for (length, ends, resonance) in bundles {
        let coated = "radius: 0.4 mm, insulation: {thickness: 0.35 mm, permittivity: 3.2}";
        let wires = [0, 1, 2].map(|index| format!("w{index}: {{{coated}, near: {}}}", ends[index])).join(", ");
        let scenario = |frequency: &str, limit: &str| {
            format!(
                "version: 1\nfrequency: {frequency}\n\
                 lines: {{loom: {{type: bundle, length: {length}, height: 20 mm, conductivity: copper, wires: {{{wires}}}}}}}\n\
                 environments: {{site: {{type: reverberation, field: 60 V/m, stirrer_positions: 36}}}}\n\
                 outputs:\n  out: {{type: coupling, line: loom, environment: site, quantity: voltage, at: near, wire: w0, \
                 values: [rms]{limit}}}"
            )
        };
        let peak = Lab::of(&scenario(resonance, "")).column("rms")[0];
        let coarse =
            scenario("{from: 10 MHz, to: 200 MHz, points: 8}", &format!(", limit: {{upper: {} V}}", 0.9 * peak));
        Lab::new().evaluate(&coarse).ends(0).says(&["exceeded between the rows"]);
    }
}

#[test]
fn a_notch_of_a_mask_a_bump_of_the_field_and_a_null_are_found_between_rows() {
    let matched = edited(RESONANT, &[("10 kohm", "matched"), ("far: 1 ohm", "far: matched")]);
    assert_silent(&matched);
    let mask = "[[20 MHz, 15 V], [47 MHz, 15 V], [47 MHz, 1 mV], [48 MHz, 1 mV], [48 MHz, 15 V], [120 MHz, 15 V]]";
    assert_warns(&edited(&matched, &[("15 V", mask)]), &["between the rows at 44 MHz and 56 MHz", "limit of 1 mV"]);
    let field = "{table: [[1 MHz, 1 V/m], [47 MHz, 9 kV/m], [47.1 MHz, 1 V/m], [1 GHz, 1 V/m]], interpolation: bands}";
    assert_warns(&edited(&matched, &[("100 V/m", field)]), &["between the rows at 44 MHz and 56 MHz", "at 47.1 MHz"]);
    let from_above = "plane_wave, elevation: 90 deg, azimuth: 0 deg, polarization: vertical";
    let edits = [("worst_case", from_above), ("1.5 m", "3 m"), ("upper: 15 V", "lower: 10 mV")];
    assert_warns(&edited(&matched, &edits), &["between the rows at 92 MHz and 104 MHz", "lower limit"]);
}

#[test]
fn a_search_that_would_take_too_long_says_so() {
    let edits = [("1.5 m", "20 km"), ("step: 12 MHz", "points: 2"), ("worst_case", "turntable, orientations: 100000")];
    let scenario = edited(&edited(RESONANT, &edits), &[("[value]", "[max]"), ("15 V", "15 kV")]);
    assert_warns(&scenario, &["searching for one would take too long"]);
}

#[test]
fn a_wave_that_the_ground_cancels_is_warned_of_in_either_convention_of_angles() {
    let lit = |wave: &str| edited(RESONANT, &[("worst_case", &format!("plane_wave, {wave}")), ("15 V", "1 kV")]);
    let grazing = lit("elevation: 0 deg, azimuth: 30 deg, polarization: horizontal");
    let lab = Lab::new();
    let ran = lab.evaluate(&grazing).ends(0).says(&["ground cancels", "margin over 200 dB"]);
    assert_eq!(lab.column("value"), [0.0; 10]);
    assert_eq!(ran.stderr.matches("warning").count(), 1);
    assert_warns(&lit("theta: 90 deg, phi: 90 deg, alpha: 0 deg"), &["ground cancels"]);
    assert_silent(&lit("elevation: 0 deg, azimuth: 30 deg, polarization: vertical"));
    assert_silent(&lit("elevation: 10 deg, azimuth: 30 deg, polarization: horizontal"));
}

#[test]
fn a_limit_on_what_is_always_zero_is_warned_of() {
    assert_warns(&edited(RESONANT, &[("10 kohm", "short")]), &["`value` is 0 in every row"]);

    let wave = "type: plane_wave, field: 1 V/m, elevation: 30 deg, azimuth: 40 deg, polarization: vertical";
    let signed = wire(&[("[200 MHz, 500 MHz, 1 GHz]", "20 MHz"), (CHAMBER, wave), ("[rms]", "[real]")]);
    let other_side = if Lab::of(&signed).column("real")[0] < 0.0 { "upper: 1 V" } else { "lower: -1 V" };
    assert_silent(&edited(&signed, &[("[real]", &format!("[real], limit: {{{other_side}}}"))]));
}

#[test]
fn a_bare_number_beside_a_unit_is_warned_of() {
    assert_warns(&wire(&[("[rms]", "[rms], unit: mV, limit: {upper: 120}")]), &["taken as 120 V, not in mV"]);
    let mask = "[rms], unit: dBuV, limit: {upper: [[100 MHz, 110], [1 GHz, 120]]}";
    assert_warns(&wire(&[("[rms]", mask)]), &["taken as 110 V"]);
    assert_warns(&wire(&[("[rms]", "[rms, failure_probability], unit: mV, threshold: 50")]), &["threshold 50"]);
    assert_silent(&wire(&[("[rms]", "[rms], limit: {upper: 120}")]));
}

#[test]
fn a_key_is_idle_only_if_no_combination_and_no_output_has_a_use_for_it() {
    assert_warns(&wire(&[("[rms]", "[rms], threshold: 1 V")]), &["`threshold` changes nothing"]);
    let refined = wire(&[("1 kohm", "1 kohm, refine: 0.5, model: $model"), ("[200 MHz, 500 MHz, 1 GHz]", "50 MHz")]);
    assert_warns(&(refined.clone() + "parameters: {model: [classical, finite_height]}"), &["`refine` changes nothing"]);
    assert_silent(&(refined + "parameters: {model: [classical, full_wave]}"));

    let comparison =
        "type: comparison, line: wire, at: near, chamber: site, deterministic: hall, reference: ideal, values: [p50]";
    let environments = format!("{CHAMBER}, monte_carlo: {{}}}}\n  hall: {{type: worst_case, field: 1 V/m");
    assert_warns(&wire(&[(CHAMBER, &environments), (OUTPUT, comparison)]), &["`monte_carlo` changes nothing"]);
    assert_silent(&(wire(&[(CHAMBER, &environments)]) + &format!("  other: {{{comparison}}}")));
}

#[test]
fn a_margin_within_the_error_of_the_model_is_warned_of() {
    let with_margin = |frequency: &str, model: &str, decibels: f64| {
        let edits = [("[200 MHz, 500 MHz, 1 GHz]", frequency), ("1 kohm", &*format!("10 kohm, model: {model}"))];
        let bound = peak(&Lab::of(&wire(&edits))) * libm::exp10(decibels / 20.0);
        edited(&wire(&edits), &[("[rms]", &format!("[rms], limit: {{upper: {bound} V}}"))])
    };
    assert_warns(&with_margin("900 MHz", "classical", 3.0), &["error of line theory", "kh = 0.6"]);
    assert_silent(&with_margin("900 MHz", "classical", 7.0));
    assert_silent(&with_margin("20 MHz", "classical", 0.5));
    assert_warns(&with_margin("900 MHz", "full_wave", 0.001), &["estimated error of the full-wave solution"]);
    assert_silent(&with_margin("900 MHz", "full_wave", 3.0));
}

/// The truth is the share of simulated tests whose maximum lies above the bound.
#[test]
fn a_limit_on_the_expected_maximum_says_how_often_a_real_test_exceeds_it() {
    for (quantity, unit, factor) in [("voltage", "V", 1.1), ("power", "W", 1.3)] {
        let scenario = wire(&[("[200 MHz, 500 MHz, 1 GHz]", "20 MHz"), ("voltage", quantity), ("[rms]", "[max]")]);
        let bound = factor * peak(&Lab::of(&scenario));
        let lab = Lab::of(&edited(&scenario, &[("[max]", &format!("[max], limit: {{upper: {bound:e} {unit}}}"))]));
        let told = lab.manifest("s")["verdicts"][0]["exceedance_probability"].as_f64().unwrap();
        assert!(warnings(&lab)[0].contains("one real test exceeds it with a probability of"));

        let tests = edited(&scenario, &[("36", "36, monte_carlo: {waves: 200, seed: $seed}")]);
        let maxima = Lab::of(&(tests + "parameters: {seed: {from: 1, to: 2000, step: 1}}")).column("max");
        let simulated = maxima.iter().filter(|&&max| max > bound).count() as f64 / 2000.0;
        assert!(told > 0.1 && (told - simulated).abs() < 0.03, "{told} against {simulated}");
    }
    let safe = wire(&[("[rms]", "[max], limit: {upper: 9 V}")]);
    assert_silent(&safe);
    Lab::new().evaluate(&safe).says(&["limit kept", "a probability of less than 0.001 %"]);
}

#[test]
fn a_probability_that_is_nil_in_every_row_is_searched_too() {
    let scenario = edited(
        RESONANT,
        &[
            ("worst_case", "reverberation, stirrer_positions: 36"),
            ("{from: 20 MHz, to: 120 MHz, step: 12 MHz}", "[25 MHz, 75 MHz]"),
            (
                "values: [value], limit: {upper: 15 V}",
                "threshold: 15 V, values: [failure_probability], limit: {upper: 1 %}",
            ),
        ],
    );
    assert!(Lab::of(&scenario).column("failure_probability").iter().all(|&probability| probability < 1e-30));
    assert_warns(&scenario, &["exceeded between the rows at 25 MHz and 75 MHz"]);
}
