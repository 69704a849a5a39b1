//! Limits, sweeps, trials, measured curves, diffs, shards and the report of a transient.

use crate::harness::*;
use crate::transient_physics::{PULSE, SOURCE, TIME, WAVE};

const SUPPRESSOR: &str =
    "{parallel: [1 kohm, {diode: {breakdown: $volts, resistance: 1 ohm, capacitance: 100 pF, reversed: true}}]}";

fn swept(parameter: &str, more: &str) -> String {
    edited(
        PULSE,
        &[
            ("version: 1", &format!("version: 1\nparameters: {{volts: {parameter}}}")),
            ("1 kohm", SUPPRESSOR),
            ("[value]", &format!("[value]{more}")),
        ],
    )
}

fn margin(scenario: &str, status: i32) -> f64 {
    let lab = Lab::new();
    lab.evaluate(scenario).ends(status);
    lab.manifest("s")["verdicts"][0]["margin_db"].as_f64().unwrap()
}

#[test]
fn a_limit_judges_the_curve_between_its_rows_too() {
    let lowest = Lab::of(&edited(PULSE, &[("[value]", "[min]")])).column("min")[0];
    let coarse = edited(
        PULSE,
        &[(TIME, "{from: -20 ns, to: 80 ns, step: 50 ns}"), ("[value]", "[value], limit: {lower: -60 V}")],
    );
    let lab = Lab::new();
    lab.evaluate(&coarse).ends(1).says(&[&format!("Between the rows the curve reaches −{:.0}", -lowest.ceil())]);
    assert!(lab.column("value").iter().all(|&value| value > -60.0));
    assert_close(&[margin(&coarse, 1)], &[20.0 * libm::log10(-60.0 / lowest)], 1e-2);
}

#[test]
fn the_margin_of_a_signed_value_is_that_of_its_excursion_from_rest() {
    // Matched ends pass half of a bias of 6 V and of a pulse of 10 V, so the curve runs from 3 V to 8 V.
    let scenario = |limit: &str| {
        let edits = [
            ("50 ohm", "{series: [300 ohm, {bias: 6 V}]}"),
            ("1 kohm", "matched"),
            (WAVE, SOURCE),
            ("hemp_e1", "{trapezoid: {rise: 5 ns, hold: 20 ns, fall: 5 ns}}"),
            ("[value]", &format!("[value], limit: {{{limit}}}")),
        ];
        edited(PULSE, &edits)
    };
    let twice = 20.0 * libm::log10(2.0);
    assert_close(&[margin(&scenario("upper: 13 V, lower: 0 V"), 0)], &[twice], 1e-3);
    assert_close(&[margin(&scenario("upper: 5.5 V"), 1)], &[-twice], 1e-3);
    assert_close(&[margin(&scenario("upper: -2 V"), 1)], &[-20.0 * libm::log10(3.0)], 1e-3);
}

#[test]
fn a_margin_within_the_numerical_error_is_not_trusted() {
    let peak = Lab::of(&edited(PULSE, &[("[value]", "[peak]")])).column("peak")[0];
    let scenario = edited(PULSE, &[("[value]", &format!("[peak], limit: {{upper: {} V}}", peak * 1.000_01))]);
    Lab::new().evaluate(&scenario).ends(0).says(&["smaller than the estimated numerical error"]);
}

#[test]
fn a_sweep_gives_what_its_runs_and_its_shards_give() {
    let lab = Lab::of(&swept("[6 V, 30 V]", ", envelope: {over: volts}"));
    let alone = ["6 V", "30 V"].map(|volts| Lab::of(&swept(volts, "")).column("value"));
    assert_eq!(lab.header(), "volts [V],time [s],value [V]");
    assert_eq!(lab.column("value"), alone.concat());
    let larger: Vec<f64> = alone[0].iter().zip(&alone[1]).map(|(a, b)| a.max(*b)).collect();
    assert_eq!(lab.numbers("s/out.envelope", "value_largest"), larger);

    for shard in ["1/2", "2/2"] {
        lab.run(&format!("run s.yaml --shard {shard} --out parts")).ends(0);
    }
    lab.run("merge parts --out merged").ends(0);
    assert!(tree(&lab.path("merged/s")) == tree(&lab.path("reports/s")));
}

#[test]
fn trials_give_a_yield_and_a_band() {
    let scenario = swept(
        "{random: uniform, from: 2 V, to: 6 V}",
        ", limit: {upper: 4 V, lower: -5 V, yield: 20 %}, spread: [min, max]",
    );
    let lab = Lab::of(&edited(&scenario, &[("version: 1", "version: 1\ntrials: {count: 8}")]));
    let kept = lab.column("value").chunks(41).filter(|curve| curve.iter().all(|&value| value < 4.0)).count();
    assert!((2..8).contains(&kept));
    assert_eq!(lab.manifest("s")["verdicts"][0]["yield"]["kept"], kept);
    assert!(lab.read("reports/s/out.svg").contains("nominal"));
}

#[test]
fn a_scope_s_export_is_compared_in_volts_and_a_diff_by_the_peak() {
    let lab = Lab::of(PULSE);
    let rows = lab.column("time").into_iter().zip(lab.column("value"));
    let export: String = rows.map(|(time, value)| format!("{},{}\n", time * 1e9, value + 0.5)).collect();
    lab.write("scope.csv", format!("Time (ns),CH1 (V)\n{export}"));
    lab.evaluate(&edited(PULSE, &[("[value]", "[value], measured: {table: scope.csv}")])).ends(0);
    assert_close(&[lab.finding("s", "mean_deviation")], &[0.5], 1e-6);

    lab.write("s.yaml", edited(PULSE, &[("2 m", "2.0001 m")])).run("run s.yaml --out nearly").ends(0);
    lab.write("s.yaml", PULSE).run("run s.yaml").ends(0);
    lab.run("diff reports nearly --tolerance 0.1").ends(0);
    lab.write("s.yaml", edited(PULSE, &[("1 kohm", "500 ohm")])).run("run s.yaml --out other").ends(0);
    lab.run("diff reports other --tolerance 0.1").ends(1).says(&["out: value", "at time ="]);
}

#[test]
fn the_report_shows_the_waveform_the_load_and_the_error() {
    let lab = Lab::of(&swept("[6 V, 30 V]", ""));
    let page = lab.read("reports/s/index.html");
    for text in
        ["for the early-time pulse", "Waveform over its level", "reversed 6 V diode", "estimated numerical error"]
    {
        assert!(page.contains(text), "{text}");
    }
    assert!(lab.finding("s", "estimated_error_db") < 0.02);
}

#[test]
fn a_limit_that_is_exceeded_only_outside_the_span_is_doubted() {
    let of_whole = |scenario: &str, value: &str| {
        let edits = [(TIME, "{from: -20 ns, to: 10 us}"), ("[value]", &format!("[{value}]"))];
        Lab::of(&edited(scenario, &edits)).column(value)[0]
    };
    let clamped = edited(PULSE, &[("1 kohm", &SUPPRESSOR.replace("$volts", "30 V"))]);
    let by_clamp = edited(PULSE, &[(WAVE, "type: clamp, at: 10 %, current: 1 A")]);
    // Its peak comes microseconds after the pulse has gone.
    let filtered = edited(PULSE, &[(WAVE, SOURCE), ("50 ohm", "100 uH"), ("1 kohm", "{parallel: [1 kohm, 10 nF]}")]);
    for (scenario, span, value, bound, words) in [
        (PULSE, "{from: 60 ns, to: 90 ns}", "min", "lower", "exceeded before the span"),
        (&clamped, "{from: -20 ns, to: -4 ns}", "max", "upper", "exceeded after the span"),
        (&by_clamp, "{to: 7 ns}", "peak", "upper", "exceeded after the span"),
        (&by_clamp, "{to: 15 ns}", "energy", "upper", "the energy is"),
        (&filtered, "{to: 300 ns}", "max", "upper", "exceeded after the span"),
    ] {
        let whole = of_whole(scenario, value);
        let warnings = |share: f64| {
            let limited = format!("[{value}], limit: {{{bound}: {}}}", share * whole);
            Lab::new().evaluate(&edited(scenario, &[(TIME, span), ("[value]", &limited)])).ends(0).stderr
        };
        assert!(warnings(0.95).contains(words), "{value} in {span}");
        assert!(!warnings(1.05).contains(words), "{value} in {span}");
    }
}

#[test]
fn a_bound_that_the_rest_does_not_keep_is_meant_for_the_span_alone() {
    let edits = [
        (WAVE, SOURCE),
        ("hemp_e1", "{trapezoid: {rise: 50 ns, hold: 500 ns, fall: 50 ns}}"),
        (TIME, "{from: 200 ns, to: 400 ns}"),
        ("[value]", "[value], limit: {lower: 5 V}"),
    ];
    assert!(!Lab::new().evaluate(&edited(PULSE, &edits)).ends(0).stderr.contains("span"));
}
