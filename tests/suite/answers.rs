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

#[test]
fn the_top_of_the_page_gives_the_peak_of_each_case_of_a_small_sweep() {
    let lab = Lab::of(&(wire(&[("10 V/m", "$field")]) + "parameters: {field: [1 V/m, 4 V/m, 2 V/m]}"));
    let peak_at_1_v_per_m = lab.column("rms")[..3].iter().copied().fold(0.0, f64::max);
    let page = page(&lab);
    let opening = page.split("Set-up").next().unwrap();
    let told = opening.split("The other cases reach ").nth(1).unwrap();
    let numbers: Vec<f64> =
        told.split(" mV (").take(2).map(|it| it.rsplit(' ').next().unwrap().parse().unwrap()).collect();
    assert_close(&numbers, &[1e3 * peak_at_1_v_per_m, 2e3 * peak_at_1_v_per_m], 5e-4);
    assert!(opening.contains("Hz, for field = 4 V") && told.contains("(field = 1 V"));
}

#[test]
fn cases_that_hardly_differ_are_not_listed() {
    let lab = Lab::of(&(wire(&[("10 V/m", "$field")]) + "parameters: {field: [10 V/m, 10.1 V/m]}"));
    assert!(page(&lab).contains("Every case comes within 0.1 dB of that."));
}

#[test]
fn a_place_names_the_end_in_words() {
    let lab = Lab::of(&wire(&[(FREQUENCIES, "200 MHz"), ("at: near", "at: [near, far]")]));
    let end = if lab.column("rms")[0] > lab.column("rms")[1] { "near" } else { "far" };
    assert!(page(&lab).contains(&format!("(rms) at 200 MHz, at the {end} end.")));
}

/// A line that is a quarter wave long passes 2 Z R / (Z² + R²), and reflects far more at Z = 8 R.
#[test]
fn a_network_tells_its_strongest_transmission_and_not_its_reflection() {
    let lab = Lab::of(
        "version: 1\nfrequency: 100 MHz\n\
         lines: {pair: {type: two_wire, length: 0.25 lambda, spacing: 2 mm, impedance: 400 ohm, near: open, far: open}}\n\
         outputs: {out: {type: network, line: pair, ports: [near, far], values: [magnitude], unit: dB}}",
    );
    let transmission_db = 20.0 * libm::log10(2.0 * 400.0 * 50.0 / (400.0 * 400.0 + 50.0 * 50.0));
    let sentence =
        format!("The strongest transmission is −{:.2} dB at 100 MHz, for parameter = S21.", -transmission_db);
    assert!(page(&lab).contains(&sentence));
    assert!(lab.manifest("s")["tables"][0]["peak"]["value"].as_f64().unwrap() > -1.0);
}

#[test]
fn a_probability_of_failure_is_told_beside_the_value_and_is_never_rounded_to_certainty() {
    let told = |threshold: &str| {
        let lab = Lab::of(&wire(&[("[rms]", &format!("[rms, failure_probability], threshold: {threshold}"))]));
        (lab.column("failure_probability").into_iter().fold(0.0, f64::max), page(&lab))
    };
    let peak = Lab::of(WIRE).column("rms").into_iter().fold(0.0, f64::max);
    // Of 36 positions, at least one lies above x times the rms value with a probability of 1 − (1 − exp(−x²))³⁶.
    assert!(told(&format!("{} V", 2.0 * peak)).1.contains("The probability of failure reaches 48.6 % at"));
    let (nearly_certain, page) = told(&format!("{peak} V"));
    assert!(nearly_certain < 1.0 && page.contains("The probability of failure reaches more than 99.9 % at"));
}

#[test]
fn a_difference_keeps_the_colours_of_its_source_and_its_legend_names_the_value() {
    let edits = [("10 V/m", "$field"), ("[rms]", "[rms], difference: {against: {field: 1 V/m}}")];
    let page = page(&Lab::of(&(wire(&edits) + "parameters: {field: [1 V/m, 4 V/m, 2 V/m]}")));
    let entries = page.split("<span class=\"entry\" data-label=\"field = 2 V/m\">").skip(1);
    let samples: Vec<&str> = entries.map(|entry| entry.split("</svg>").next().unwrap()).collect();
    assert_eq!(samples.len(), 2);
    assert_eq!(samples[0], samples[1]);
    assert!(page.contains("<span class=\"muted\">rms:</span>"));
}

#[test]
fn a_card_names_the_loads_of_a_sweep_and_says_that_it_sketches_one_wave() {
    let wave = "type: plane_wave, field: 1 V/m, elevation: 30 deg, azimuth: $azimuth, polarization: vertical";
    let scenario = wire(&[("1 kohm", "$far"), (CHAMBER, wave), ("[rms]", "[value]")])
        + "terminations: {bare_input: {parallel: [1 kohm, 3 pF]}, filtered_input: {parallel: [1 kohm, 1 nF]}}\n";
    let swept =
        page(&Lab::of(&(scenario.clone() + "parameters: {far: [bare_input, filtered_input], azimuth: [0, 90 deg]}")));
    assert!(
        swept.contains("bare_input: 1 kΩ ∥ 3 pF; filtered_input: 1 kΩ ∥ 1 nF")
            && swept.contains("one of several waves")
    );
    let fixed = page(&Lab::of(&(scenario + "parameters: {far: bare_input, azimuth: 90 deg}")));
    assert!(!fixed.contains("one of several waves"));
}

#[test]
fn the_assumptions_are_those_of_what_is_computed() {
    let scatter = "version: 1\noutputs: {out: {type: uncertainty, variable: W, stirrer_positions: 12, values: [p95]}}";
    let of_scatter = page(&Lab::of(scatter));
    assert!(of_scatter.contains("that of an ideal chamber") && !of_scatter.contains("The time factor"));
    let of_source = page(&Lab::of(&wire(&[(CHAMBER, "type: source, voltage: 1 V, at: far"), ("[rms]", "[value]")])));
    assert!(of_source.contains("The ground is perfect") && !of_source.contains("its reflection is added"));
    assert!(page(&Lab::of(WIRE)).contains("its reflection is added"));
}
