//! What each type of output gives, held against other routes to the same number.

use crate::harness::*;

fn scaled(values: &[f64], factor: f64) -> Vec<f64> {
    values.iter().map(|value| value * factor).collect()
}

#[test]
fn the_worst_direction_gives_the_worst_case_for_every_model() {
    for line in
        ["far: 1 kohm", "far: 20 pF, model: finite_height, conductivity: brass", "far: 1 kohm, model: full_wave"]
    {
        let in_site = |site: &str, values: &str| {
            Lab::of(&wire(&[
                ("[200 MHz, 500 MHz, 1 GHz]", "430 MHz"),
                ("far: 1 kohm", line),
                (CHAMBER, site),
                ("rms", values),
            ]))
        };
        let worst = in_site("type: worst_case, field: 1 V/m", "value, theta, phi, alpha");
        let [theta, phi, alpha] = ["theta", "phi", "alpha"].map(|angle| worst.column(angle)[0]);
        let wave = in_site(
            &format!("type: plane_wave, field: 1 V/m, theta: {theta} deg, phi: {phi} deg, alpha: {alpha} deg"),
            "value",
        );
        assert_close(&wave.column("value"), &worst.column("value"), 1e-9);
    }
}

#[test]
fn a_simulated_chamber_meets_its_law_for_every_model() {
    for line in [
        "far: 1 kohm, model: finite_height",
        "far: short, loss_tangent: 0.02, velocity_factor: 66 %",
        "far: 1 kohm, model: full_wave",
    ] {
        let rms = |positions| Lab::of(&wire(&[("far: 1 kohm", line), ("36", positions)])).column("rms");
        assert_close(&rms("4000, monte_carlo: {waves: 12}"), &rms("36"), 0.03);
    }
}

#[test]
fn power_is_the_voltage_squared_over_the_resistance_in_any_unit() {
    let volts = Lab::of(WIRE).column("rms");
    let of = |quantity: &str, unit: &str| {
        Lab::of(&wire(&[("voltage", quantity), ("[rms]", &format!("[mean], unit: {unit}"))])).column("mean")
    };
    assert_close(&of("power", "mW"), &volts.iter().map(|volts| 20.0 * volts * volts).collect::<Vec<_>>(), 1e-10);
    assert_close(
        &of("voltage_squared", "dBuV"),
        &volts.iter().map(|volts| 120.0 + 20.0 * libm::log10(*volts)).collect::<Vec<_>>(),
        1e-10,
    );
}

#[test]
fn at_the_failure_field_a_device_fails_with_the_chosen_probability() {
    for site in ["type: reverberation, stirrer_positions: 12, level: max_total", "type: turntable, modulation: 80 %"] {
        let with_field = |field: f64| {
            let site = format!("{site}, field: {field} V/m");
            Lab::of(&wire(&[
                ("[200 MHz, 500 MHz, 1 GHz]", "300 MHz"),
                (CHAMBER, &site),
                ("[rms]", "[failure_probability, failure_field_p90], threshold: 1 V"),
            ]))
        };
        assert_close(
            &with_field(with_field(1.0).column("failure_field_p90")[0]).column("failure_probability"),
            &[0.9],
            1e-9,
        );
    }
}

#[test]
fn a_comparison_gives_each_sites_failure_field_and_says_its_answer() {
    let both = "  hall: {type: turntable, field: 1 V/m}\noutputs:
  versus: {type: comparison, line: wire, at: near, deterministic: hall, chamber: site, reference: mean, threshold: 1 V, values: [p50, chamber_field_p50, deterministic_field_p50], unit: dB}
  hall: {type: coupling, line: wire, environment: hall, quantity: voltage, at: near, values: [p50]}";
    let lab = Lab::of(&wire(&[("outputs:", both), ("rms", "max_p50")]));
    let needed =
        |responses: Vec<f64>, field: f64| responses.iter().map(|response| field / response).collect::<Vec<_>>();
    assert_close(&lab.numbers("s/versus", "chamber_field_p50"), &needed(lab.column("max_p50"), 10.0), 1e-10);
    assert_close(
        &lab.numbers("s/versus", "deterministic_field_p50"),
        &needed(lab.numbers("s/hall", "p50"), 1.0),
        1e-10,
    );
    assert_close(
        &[lab.finding("s", "highest_median_db")],
        &[lab.numbers("s/versus", "p50").into_iter().fold(f64::MIN, f64::max)],
        1e-10,
    );
    assert!(lab.read("reports/s/index.html").contains("Single tests scatter most at"));
}

#[test]
fn modulation_raises_the_result_and_is_labelled() {
    let carrier = Lab::of(WIRE).column("rms");
    for (modulation, factor, label) in [
        ("80 %", 1.8, "rms at the crest of 80 % AM"),
        ("{depth: 0.5, peak: instantaneous}", 1.5 * 2f64.sqrt(), "instantaneous peak of 50 % AM"),
    ] {
        let lab = Lab::of(&wire(&[("36", &format!("36, modulation: {modulation}"))]));
        assert_close(&lab.column("rms"), &scaled(&carrier, factor), 1e-10);
        assert!(lab.read("reports/s/out.svg").contains(label));
    }
}

#[test]
fn simulated_fields_meet_their_laws() {
    for (keys, rms) in [
        ("quantity: total", 10.0),
        ("quantity: component, kind: magnetic, component: z", 10.0 / 376.730313667 / 3f64.sqrt()),
    ] {
        let field = |positions| {
            Lab::of(&wire(&[
                ("36", positions),
                (OUTPUT, &format!("type: field, environment: site, {keys}, at: 0.3 m, values: [rms, mean, p95]")),
            ]))
        };
        let (law, simulated) = (field("36"), field("20000, monte_carlo: {kind: standing}"));
        assert_close(&law.column("rms"), &[rms; 3], 1e-11);
        ["rms", "mean", "p95"]
            .into_iter()
            .for_each(|value| assert_close(&simulated.column(value), &law.column(value), 0.02));
    }
}

#[test]
fn simulated_correlations_meet_their_theory() {
    let cases = [
        ("{}", "distance: [0.25 lambda, 0.5 lambda]", [2.0 / std::f64::consts::PI, 0.0]),
        ("{overlap: 75 %}", "lag: [1, 5]", [0.75, 0.0]),
    ];
    for (settings, over, theory) in cases {
        let output = format!("type: correlation, environment: site, {over}, values: [theory, simulated]");
        let lab = Lab::of(&wire(&[("36", &format!("10000, monte_carlo: {settings}")), (OUTPUT, &output)]));
        for (column, tolerance) in [("theory", 1e-11), ("simulated", 0.02)] {
            assert!(
                lab.column(column).iter().zip(theory).all(|(got, wanted)| (got - wanted).abs() < tolerance),
                "{over}: {column}"
            );
        }
    }
}

#[test]
fn densities_integrate_to_their_cdf_in_any_unit_and_samples_fit_them() {
    let coupled = "line: wire, at: far, environment: site, quantity";
    let subjects = [
        format!("{coupled}: voltage, unit: dBuV, of: max"),
        format!("{coupled}: current, of: real"),
        format!("{coupled}: power, of: min"),
        "environment: site, quantity: total, of: mean".into(),
    ];
    for subject in subjects {
        let output = format!("type: distribution, {subject}, trials: 300, values: [pdf, cdf, simulated_cdf]");
        let lab = Lab::of(&wire(&[
            ("[200 MHz, 500 MHz, 1 GHz]", "300 MHz"),
            ("36", "6, monte_carlo: {waves: 300}"),
            (OUTPUT, &output),
        ]));
        let (x, pdf, cdf) = (lab.column("x"), lab.column("pdf"), lab.column("cdf"));
        let area: f64 = pdf.windows(2).map(|pair| (pair[0] + pair[1]) / 2.0 * (x[1] - x[0])).sum();
        assert_close(&[area], &[cdf[200] - cdf[0]], 2e-4);
        assert!(lab.finding("s", "ks_p_value") > 0.01, "{subject}");
    }
}

#[test]
fn one_wave_a_position_is_not_rayleigh_and_the_fit_says_so() {
    let output = "type: distribution, environment: site, quantity: component, values: [cdf, simulated_cdf]";
    assert!(
        Lab::of(&wire(&[("36", "2000, monte_carlo: {waves: 1}"), (OUTPUT, output)])).finding("s", "ks_p_value") < 1e-6
    );
}

#[test]
fn a_pattern_holds_the_plane_waves_of_its_directions() {
    let one = ("[200 MHz, 500 MHz, 1 GHz]", "300 MHz");
    for polarization in ["vertical", "horizontal"] {
        let pattern = Lab::of(&wire(&[
            one,
            (
                OUTPUT,
                &format!(
                    "type: pattern, line: wire, at: near, quantity: voltage, step: 30 deg, polarization: {polarization}, values: [value]"
                ),
            ),
        ]));
        // This direction is θ = 90°, φ = 210°.
        let site =
            format!("type: plane_wave, field: 1 V/m, elevation: 60 deg, azimuth: 90 deg, polarization: {polarization}");
        assert_close(
            &[pattern.column("value")[3 * 13 + 7]],
            &Lab::of(&wire(&[one, (CHAMBER, &site), ("rms", "value")])).column("value"),
            1e-10,
        );
    }
}

#[test]
fn a_resonance_is_infinite_with_a_warning_and_a_gap() {
    let edits = [
        ("[200 MHz, 500 MHz, 1 GHz]", "[90 MHz, 95 MHz, 99930819.333333333 Hz, 105 MHz, 110 MHz]"),
        ("50 ohm", "short"),
        ("1 kohm", "short"),
        ("voltage", "current"),
    ];
    let lab = Lab::new();
    lab.evaluate(&wire(&edits)).ends(0).says(&["warning", "infinite in 1 row"]);
    assert_eq!(lab.cells("s/out", "rms")[2], "inf");
    assert_eq!(lab.read("reports/s/out.svg").matches("stroke=\"#0072B2\"").count(), 3, "two stretches and the legend");
}

#[test]
fn leaving_the_models_range_warns_with_the_numbers() {
    let lab = Lab::new();
    lab.evaluate(&wire(&[("1 GHz", "2 GHz")])).ends(0).says(&["s.yaml:5:", "kh exceeds 1 above 1.49 GHz"]);
    assert!(lab.read("reports/s/out.svg").contains("kh &gt; 1"));
    lab.evaluate(&wire(&[("1.5 m", "2 cm")])).ends(0).says(&["shorter than its height"]);
    lab.evaluate(&wire(&[("36", "36, volume: 2 m^3")])).ends(0).says(&["below 459 MHz", "60 modes"]);
    lab.evaluate(&wire(&[("32 mm", "3 mm"), ("1 kohm", "1 kohm, model: full_wave")]))
        .ends(0)
        .says(&["too low for the thin-wire model"]);
}

#[test]
fn wire_gauges_and_metals_have_their_values() {
    let rms = |keys: &str| Lab::of(&wire(&[("area: 4 mm^2", keys)])).column("rms");
    assert_close(&rms("awg: 36, conductivity: copper"), &rms("diameter: 0.005 in, conductivity: 58 MS/m"), 1e-11);
    assert_close(&rms("awg: 4/0"), &rms("diameter: 0.46 in"), 1e-11);
}

#[test]
fn the_full_wave_error_estimate_covers_what_refining_changes() {
    let at = |refine: &str| {
        Lab::of(&wire(&[
            ("1 kohm", &format!("1 kohm, model: full_wave, refine: {refine}")),
            ("[rms]", "[rms], unit: dBuV"),
        ]))
    };
    let (chosen, fine) = (at("1"), at("3"));
    let change = chosen.column("rms").iter().zip(fine.column("rms")).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
    assert!((change..10.0 * change).contains(&chosen.finding("s", "estimated_error_db")), "{change}");
    assert!(chosen.read("reports/s/out.nec").contains("GN 1"));
}

#[test]
fn many_curves_become_an_envelope_that_keeps_the_peak() {
    let edits = [("[200 MHz, 500 MHz, 1 GHz]", "{from: 10 MHz, to: 1 GHz, points: 3000}"), ("1.5 m", "$size")];
    let lab = Lab::of(&(wire(&edits) + "parameters: {size: {from: 1 m, to: 2 m, points: 100}}"));
    let (page, peak) = (lab.read("reports/s/index.html"), lab.column("rms").into_iter().fold(0.0, f64::max));
    assert!(page.contains("covers the 100 curves") && page.len() < 200_000);
    assert!(page.contains(&format!(" {peak:.4} ")) || page.contains(&format!(" {peak:.5} ")), "{peak}");
}
