//! What a report says first, and that its sentences and marks are about what it draws.

use crate::harness::*;

const FREQUENCIES: &str = "[200 MHz, 500 MHz, 1 GHz]";
const SWEEP: &str = "{from: 50 MHz, to: 250 MHz, step: 1 MHz}";

fn page(lab: &Lab) -> String {
    lab.read("reports/s/index.html")
}

#[test]
fn an_exceeded_limit_lists_the_runs_of_rows_beyond_it_before_the_setup() {
    let lab = Lab::new();
    let ran = lab.evaluate(&wire(&[(FREQUENCIES, SWEEP), ("[rms]", "[rms], limit: {upper: 100 mV}")])).ends(1);
    let rows: Vec<(f64, f64)> = lab.column("frequency").into_iter().zip(lab.column("rms")).collect();
    let runs = rows.chunk_by(|a, b| (a.1 > 0.1) == (b.1 > 0.1)).filter(|run| run[0].1 > 0.1);
    let bands: Vec<[f64; 2]> = runs.map(|run| [run[0].0, run[run.len() - 1].0]).collect();
    assert!(bands.len() > 1);
    assert_eq!(lab.manifest("s")["verdicts"][0]["bands"], serde_json::json!(bands));
    let first = format!("from {} MHz to {} MHz", bands[0][0] / 1e6, bands[0][1] / 1e6);
    assert!(ran.stdout.contains(&first));
    assert!(page(&lab).find(&first).unwrap() < page(&lab).find("Set-up").unwrap());
}

#[test]
fn the_sentence_of_a_limit_is_about_the_judged_value_and_not_the_highest() {
    let lab = Lab::of(&wire(&[("[rms]", "[mean, max_p5, max_p95], limit: {of: mean, upper: 9 V}")]));
    assert!(page(&lab).contains("The voltage (mean) comes nearest to its upper limit of 9 V"));
    assert!(page(&lab).contains("maximum, 5th to 95th percentile") && !page(&lab).contains("max_p5 to"));
}

fn comparison(length: &str, more: &str) -> Lab {
    Lab::of(&format!(
        "version: 1\nfrequency: 300 MHz\nparameters: {{length: {length}}}\n\
         lines: {{pair: {{type: two_wire, length: $length, spacing: 2 mm, impedance: 300 ohm, near: matched, far: open}}}}\n\
         environments: {{worst: {{type: worst_case, field: 1 V/m}}, hall: {{type: turntable, field: 1 V/m, orientations: 200}}, \
         chamber: {{type: reverberation, field: 1 V/m, stirrer_positions: 36}}}}\n\
         outputs: {{out: {{type: comparison, line: pair, at: near, chamber: chamber, reference: ideal, unit: dB, {more}}}}}"
    ))
}

/// The factor is 3 over the directivity, which is 2 at a quarter wave and 8 at a half.
#[test]
fn whether_the_chamber_is_harsher_gets_a_plain_answer() {
    let answers = [
        ("0.25 lambda", "Yes, the chamber is harsher than the hall, by 1.8 dB"),
        ("0.5 lambda", "No, the chamber is milder than the hall, by 4.3 dB"),
        ("[0.25 lambda, 0.5 lambda]", "It depends: the chamber is harsher than the hall by up to 1.8 dB"),
    ];
    for (length, answer) in answers {
        assert!(page(&comparison(length, "deterministic: worst, values: [p50]")).contains(answer), "{answer}");
    }
}

#[test]
fn a_loss_is_told_at_its_worst_and_without_the_chamber() {
    let lab = comparison("[0.25 lambda, 1 lambda]", "deterministic: hall, values: [loss_p5, loss_p95]");
    let worst = lab.column("loss_p5").into_iter().fold(0.0, f64::min);
    assert_close(&[lab.manifest("s")["tables"][0]["lowest"]["value"].as_f64().unwrap()], &[worst], 1e-11);
    assert!(page(&lab).contains("misses the worst case by up to") && !page(&lab).contains("equal field strength"));
}

#[test]
fn the_positions_that_are_advised_are_the_first_that_keep_the_bound() {
    for variable in ["W", "T_hat", "Q"] {
        let lab = Lab::of(&format!(
            "version: 1\nparameters: {{count: {{from: 1, to: 90, step: 1}}}}\noutputs: {{out: {{type: uncertainty, \
             variable: {variable}, stirrer_positions: $count, within: 2 dB, values: [p10, p90], unit: dB}}}}"
        ));
        let mut spans = lab.column("p10").into_iter().zip(lab.column("p90"));
        let first = spans.position(|(low, high)| low >= -2.0 && high <= 2.0).unwrap() + 1;
        assert_eq!(lab.finding("s", "positions_needed"), first as f64);
        assert_eq!(lab.manifest("s")["tables"][0]["findings"].as_array().unwrap().len(), 1);
    }
}

#[test]
fn a_curve_that_is_all_zero_says_so() {
    assert!(page(&Lab::of(&wire(&[("50 ohm", "short")]))).contains("The voltage is 0 in every row."));
    let swept = wire(&[("50 ohm", "$load"), ("[rms]", "[rms], unit: dBuV")]) + "parameters: {load: [short, 1 ohm]}";
    assert!(page(&Lab::of(&swept)).contains("load = short (0 throughout)"));
}

#[test]
fn a_card_lists_loads_by_kind_and_resonances_as_their_lengths() {
    let edits = [("1.5 m", "$length"), ("1 kohm", "$far"), ("50 ohm", "input")];
    let more = "parameters: {length: [1 m, 2 m], far: [matched, 2 Zc, short, open]}\n\
                terminations: {input: {parallel: [10 kohm, {series: [1 nF, 2 nH]}]}}";
    let listed = page(&Lab::of(&(wire(&edits) + more)));
    assert!(listed.contains("2 Zc, matched, short, open") && listed.contains("near: input"));
    let resonances = page(&Lab::of(&(wire(&edits[..1]) + more)));
    assert!(resonances.contains("74.95 MHz, 37.47 MHz"));
}

#[test]
fn a_diff_keeps_the_limits_and_the_logarithmic_axes() {
    let lab = Lab::new();
    for (field, limit, out) in [("10 V/m", "5 V", "old"), ("12 V/m", "4 V", "new")] {
        let chart = format!("[rms], chart: {{x_scale: log, y_scale: log}}, limit: {{upper: {limit}}}");
        lab.write("s.yaml", wire(&[(FREQUENCIES, SWEEP), ("10 V/m", field), ("[rms]", &chart)]));
        lab.run(&format!("run s.yaml --out {out}")).ends(0);
    }
    let page = lab.run("diff old new --html -").ends(1).stdout;
    assert!(page.contains("data-label=\"limit\"") && page.contains("data-label=\"old limit\""));
    assert_eq!(page.matches("\"log\":true").count(), 2);
}

#[test]
fn a_requested_end_of_the_axis_holds_though_all_values_lie_beyond_it() {
    for (end, axis) in
        [("y_from: 4 V", r#""y":{"low":4.0,"high":6.0,"#), ("y_to: -2 V", r#""y":{"low":-3.0,"high":-2.0,"#)]
    {
        let page = page(&Lab::of(&wire(&[("[rms]", &format!("[rms], chart: {{{end}}}"))])));
        assert!(page.contains(axis) && page.contains("That lies beyond the chart"), "{end}");
    }
}

#[test]
fn the_range_of_the_first_axis_does_not_cut_off_a_point_on_another() {
    let network = "type: network, line: wire, ports: [near, far], values: [phase, magnitude], \
                   limit: {of: magnitude, upper: 2}, chart: {y_from: 10 deg, y_to: 90 deg}";
    let page = page(&Lab::of(&wire(&[(OUTPUT, network)])));
    assert!(page.contains("The ring in the chart marks this point.") && !page.contains("That lies beyond the chart"));
}

#[test]
fn a_drawing_of_routed_wires_says_when_the_sweep_has_other_routes() {
    let straight = "type: wire_over_ground, length: 1.5 m, height: 32 mm, area: 4 mm^2, near: 50 ohm, far: 1 kohm";
    let routed = "type: routed, wires: {a: {path: [[0, 0, 0], [0, 0, 5 cm], [$end, 0, 5 cm], [$end, 0, 0]], \
                  radius: 1 mm, near: 50 ohm, far: $load}}";
    let says_so = |parameters: &str| {
        let scenario = wire(&[(FREQUENCIES, "50 MHz"), (straight, routed)]) + parameters;
        page(&Lab::of(&scenario)).contains("several routes")
    };
    assert!(says_so("parameters: {end: [50 cm, 1 m], load: short}"));
    assert!(!says_so("parameters: {end: 1 m, load: [short, 1 kohm]}"));
}

#[test]
fn the_page_keeps_every_empty_line_of_the_scenario() {
    let page = page(&Lab::of(&wire(&[("title:", "\n\n  \ntitle:")])));
    assert!(page.contains("version: 1&#10;&#10;&#10;\ntitle: A wire\n"));
}
