//! Random parameters, `spread` and `yield`.

use crate::harness::*;

const FIELD: &str = "{random: uniform, from: 20 V/m, to: 80 V/m}";

const STUDY: &str = "\
version: 1
trials: {count: 20, seed: 1}
parameters:
  x: {random: uniform, from: 20 V/m, to: 80 V/m}
frequency: [5 MHz]
lines:
  wire: {type: wire_over_ground, height: 5 cm, length: 1.5 m, radius: 1 mm, near: 50 ohm, far: 300 ohm}
environments:
  site: {type: reverberation, field: $x, stirrer_positions: 36}
  hall: {type: turntable, field: $x, directions: 4, planes: 1, orientations: 50}
outputs:
  out: {type: coupling, line: wire, environment: site, quantity: voltage, at: near, values: [rms]}
";

fn study(edits: &[(&str, &str)]) -> String {
    edited(STUDY, edits)
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

fn rising(mut values: Vec<f64>) -> Vec<f64> {
    values.sort_by(f64::total_cmp);
    values
}

#[test]
fn each_law_has_its_quantiles() {
    // The values below which 15.87 %, 50 % and 97.72 % lie.
    let laws = [
        ("{random: normal, mean: 50 V/m, std: 2 V/m}", [48.0, 50.0, 54.0]),
        ("{random: normal, mean: 50 V/m, std: 10 %}", [45.0, 50.0, 60.0]),
        (FIELD, [29.52, 50.0, 78.63]),
        ("{random: uniform, mean: 50 V/m, tolerance: 10 %}", [46.587, 50.0, 54.772]),
        ("{random: uniform, from: 1 V/m, to: 100 V/m, scale: log}", [2.077, 10.0, 90.03]),
    ];
    for (law, quantiles) in laws {
        let draws = Lab::of(&study(&[("count: 20", "count: 2000"), (FIELD, law)])).column("x");
        for (quantile, share) in quantiles.into_iter().zip([0.1587_f64, 0.5, 0.9772]) {
            let below = draws.iter().filter(|&&draw| draw < quantile).count() as f64 / 2000.0;
            assert!((below - share).abs() < 3.5 * (share * (1.0 - share) / 2000.0).sqrt(), "{law}: {below}");
        }
    }
    let choice = "{random: choice, of: [1 V/m, 1 V/m, 4 V/m]}";
    let draws = Lab::of(&study(&[("count: 20", "count: 2000"), (FIELD, choice)])).column("x");
    assert_close(&[mean(&draws)], &[2.0], 0.05);
}

#[test]
fn a_trial_keeps_its_draws_until_the_seed_changes() {
    let draws = Lab::of(STUDY).column("x");
    let another = "parameters:\n  a: {random: normal, mean: 5 cm, std: 1 mm}";
    let grown =
        Lab::of(&study(&[("count: 20", "count: 30"), ("height: 5 cm", "height: $a"), ("parameters:", another)]));
    assert_eq!(grown.column("x")[..20], draws);
    assert_ne!(Lab::of(&study(&[("seed: 1", "seed: 2")])).column("x"), draws);
}

#[test]
fn a_trial_is_a_run_with_the_values_that_it_shows() {
    let another = "parameters:\n  a: {random: normal, mean: 5 cm, std: 5 mm}";
    let lab = Lab::of(&study(&[("height: 5 cm", "height: $a"), ("parameters:", another)]));
    let [heights, fields, voltages] = ["a", "x", "rms"].map(|column| lab.cells("s/out", column));
    lab.run(&format!("run s.yaml --set a={}m --set x={}V/m", heights[6], fields[6])).ends(0);
    assert_eq!(lab.cells("s/out", "rms"), voltages[6..7]);
    lab.run("run s.yaml --trial 7").ends(0);
    assert_eq!(lab.cells("s/out", "rms"), voltages[6..7]);
    for number in ["0", "21"] {
        lab.run(&format!("run s.yaml --trial {number}")).ends(2);
    }
}

#[test]
fn the_spread_of_each_type_of_output_is_that_of_its_full_table() {
    let outputs = [
        ("type: coupling, line: wire, at: [near, far], environment: site, quantity: voltage", "rms"),
        ("type: directivity, line: wire, at: near", "value"),
        ("type: comparison, line: wire, at: near, deterministic: hall, chamber: site, reference: ideal", "p50"),
        ("type: equivalence, line: wire, at: near, environment: site, reference: hall, quantity: voltage", "level"),
        ("type: network, line: wire, ports: [near, far]", "magnitude"),
        ("type: uncertainty, variable: W, stirrer_positions: $n", "p5"),
        ("type: field, environment: site, quantity: total", "mean"),
        ("type: correlation, environment: site, distance: $size", "theory"),
        ("type: pattern, line: wire, at: near, quantity: voltage, step: 30 deg", "value"),
    ];
    let parameters =
        "parameters:\n  size: {random: uniform, from: 1 m, to: 2 m}\n  n: {random: choice, of: [5, 9, 30]}";
    for (keys, value) in outputs {
        let output = format!("{keys}, values: [{value}], spread: [mean, min, p50, max]");
        let lab = Lab::of(&study(&[
            ("count: 20", "count: 5"),
            ("1.5 m", "$size"),
            ("parameters:", parameters),
            (OUTPUT, &output),
        ]));
        assert_spread_is_that_of_five_trials(&lab, value, 1);
    }
}

#[test]
fn a_swept_parameter_has_a_spread_for_each_value_with_or_without_the_full_table() {
    let scenario = study(&[
        ("count: 20", "count: 5"),
        ("1.5 m", "$size"),
        ("frequency: [5 MHz]", "  size: [1 m, 2 m, 3 m]\nfrequency: [5 MHz, 9 MHz]"),
        ("[rms]", "[rms], spread: [mean, min, p50, max]"),
    ]);
    let lab = Lab::of(&scenario);
    assert_spread_is_that_of_five_trials(&lab, "rms", 3);
    let lean = Lab::of(&edited(&scenario, &[("[rms]", "[rms], full_table: false")]));
    assert_eq!(lean.read("reports/s/out.spread.csv"), lab.read("reports/s/out.spread.csv"));
    assert!(!lean.path("reports/s/out.csv").exists());
}

#[track_caller]
fn assert_spread_is_that_of_five_trials(lab: &Lab, value: &str, swept_values: usize) {
    let full = lab.column(value);
    let rows_of_trial = full.len() / swept_values / 5;
    let mut samples = Vec::new();
    for trials in full.chunks(5 * rows_of_trial) {
        for row in 0..rows_of_trial {
            samples.push(rising(trials[row..].iter().step_by(rows_of_trial).copied().collect()));
        }
    }
    let spread = |statistic: &str| lab.numbers("s/out.spread", &format!("{value}_{statistic}"));
    let means: Vec<f64> = samples.iter().map(|sample| mean(sample)).collect();
    assert_close(&spread("mean"), &means, 1e-10);
    for (statistic, rank) in [("min", 0), ("p50", 2), ("max", 4)] {
        let wanted: Vec<f64> = samples.iter().map(|sample| sample[rank]).collect();
        assert_close(&spread(statistic), &wanted, 1e-10);
    }
}

#[test]
fn a_yield_is_kept_by_exactly_its_share_and_missed_by_one_trial_less() {
    let voltages = rising(Lab::of(STUDY).column("rms"));
    let bound = (voltages[13] + voltages[14]) / 2.0;
    for (side, share, status) in [("upper", 70.0, 0), ("upper", 70.01, 1), ("lower", 30.0, 0), ("lower", 30.01, 1)] {
        let lab = Lab::new();
        lab.evaluate(&study(&[("[rms]", &format!("[rms], limit: {{{side}: {bound} V, yield: {share} %}}"))]))
            .ends(status);
        let verdict = &lab.manifest("s")["verdicts"][0];
        assert_eq!(verdict["yield"]["kept"], if side == "upper" { 14 } else { 6 });
        assert_eq!(verdict["margin_db"].as_f64().unwrap() < 0.0, status == 1);
    }
    let all_but_one = format!("[rms], limit: {{upper: {} V}}", (voltages[18] + voltages[19]) / 2.0);
    Lab::new().evaluate(&study(&[("[rms]", &all_but_one)])).ends(1);
}

#[test]
fn a_trial_passes_only_if_it_keeps_a_mask_in_every_combination() {
    // The weak fields break the lower bound on the short wire, and the strong ones the upper on the long wire.
    let limit =
        "[rms], limit: {lower: [[4 MHz, 40 mV], [6 MHz, 40 mV]], upper: [[4 MHz, 90 mV], [6 MHz, 90 mV]], yield: 1 %}";
    let sweep = "  size: [1 m, 1.5 m]\nfrequency: [5 MHz, 20 MHz]";
    let lab = Lab::of(&study(&[("1.5 m", "$size"), ("frequency: [5 MHz]", sweep), ("[rms]", limit)]));
    let voltages = lab.column("rms");
    let is_kept = |row: usize| (0.04..=0.09).contains(&voltages[row]);
    let kept = (0..20).filter(|trial| is_kept(2 * trial) && is_kept(40 + 2 * trial)).count();
    assert!((2..18).contains(&kept));
    assert_eq!(lab.manifest("s")["verdicts"][0]["yield"]["kept"], kept);
}

#[test]
fn a_resonance_between_the_rows_is_found_in_a_rare_trial_that_seems_far_from_the_limit() {
    let resonant = "{size: 1.5 m, near: short, far: open, field: 1 V/m}";
    // The margins of the other units lie on both sides of that of the resonant one.
    let others: Vec<String> = (0..99)
        .map(|step| {
            format!("{{size: 0.2 m, near: 50 ohm, far: 50 ohm, field: {} V/m}}", 300.0 * libm::pow(0.94, step.into()))
        })
        .collect();
    let scenario = study(&[
        ("count: 20", "count: 400"),
        ("$x,", "$x.field,"),
        ("$x,", "$x.field,"),
        ("1.5 m", "$x.size"),
        ("near: 50 ohm, far: 300 ohm", "conductivity: copper, near: $x.near, far: $x.far"),
        (FIELD, &format!("{{random: choice, of: [{resonant}, {}]}}", others.join(", "))),
        ("[5 MHz]", "[20 MHz, 80 MHz]"),
        ("at: near, values: [rms]", "at: far, values: [rms], limit: {upper: 5 V}"),
    ]);
    Lab::new().evaluate(&scenario).ends(0).says(&["exceeded between the rows"]);
}

#[test]
fn a_long_study_says_how_few_of_its_trials_were_searched() {
    let sweep = ("[5 MHz]", "{from: 1 MHz, to: 5 MHz, points: 30}");
    let limit = ("[rms]", "[rms], spread: [max], full_table: false, limit: {upper: 90 V}");
    let simulated = ("positions: 36", "positions: 36, monte_carlo: {waves: 2000, redraw: true}");
    let lab = Lab::of(&study(&[("count: 20", "count: 40"), sweep, limit, simulated]));
    assert!(lab.read("reports/s/index.html").contains("Only 32 of the 40 trials"));
    assert!(
        !Lab::of(&study(&[("count: 20", "count: 40"), sweep, limit])).read("reports/s/index.html").contains("Only 32")
    );
}

#[test]
fn the_mean_cdf_over_the_trials_is_the_integral_over_the_law() {
    let distribution =
        "type: distribution, environment: site, quantity: total, from: 10 V/m, to: 90 V/m, points: 5, values: [cdf]";
    let scenario = study(&[(OUTPUT, distribution), ("  x:", "  level:"), ("$x", "$level"), ("$x", "$level")]);
    let midpoints = Lab::of(&edited(&scenario, &[(FIELD, "{from: 20.5 V/m, to: 79.5 V/m, points: 60}")])).column("cdf");
    let lab = Lab::of(&edited(&scenario, &[("[cdf]", "[cdf], spread: [mean]"), ("count: 20", "count: 1000")]));
    assert_close(&lab.numbers("s/out.spread", "x"), &[10.0, 30.0, 50.0, 70.0, 90.0], 1e-12);
    for (point, over_trials) in lab.numbers("s/out.spread", "cdf_mean").into_iter().enumerate() {
        let at_point: Vec<f64> = midpoints.iter().copied().skip(point).step_by(5).collect();
        // Three standard errors of a mean of 1000 probabilities are at most 0.048.
        assert!((over_trials - mean(&at_point)).abs() < 0.048, "{point}: {over_trials}");
    }
}

#[test]
fn the_mean_chance_of_a_failure_is_the_integral_over_the_law() {
    let midpoints = "{from: 20.5 V/m, to: 79.5 V/m, points: 60}";
    for (site, threshold) in [("site", "130 mV"), ("hall", "130 mV")] {
        let output = format!("environment: {site}, threshold: {threshold}, quantity");
        let scenario = study(&[("environment: site, quantity", &output), ("[rms]", "[failure_probability]")]);
        let integral = mean(&Lab::of(&edited(&scenario, &[(FIELD, midpoints)])).column("failure_probability"));
        let lab = Lab::of(&edited(&scenario, &[("count: 20", "count: 1000"), ("ity]", "ity], spread: [mean]")]));
        let chance = lab.numbers("s/out.spread", "failure_probability_mean")[0];
        // Three standard errors of a mean of 1000 probabilities are at most 0.048.
        assert!((0.1..0.9).contains(&integral) && (chance - integral).abs() < 0.048, "{site}: {chance}, {integral}");
    }
}

#[test]
fn the_shares_of_the_spread_are_the_sobol_indices() {
    // The margin in dB is a sum of two uniform terms, whose widths are as 2 to 1. So their shares are 4/5 and 1/5.
    let laws = "{random: uniform, from: 1 V/m, to: 4 V/m, scale: log}\n  \
                bound: {random: uniform, from: 1 V, to: 2 V, scale: log}";
    let lab =
        Lab::of(&study(&[("count: 20", "count: 2000"), (FIELD, laws), ("[rms]", "[rms], limit: {upper: $bound}")]));
    assert_close(&[lab.finding("s", "share_of_first_cause")], &[0.8], 0.04);
}

#[test]
fn shards_and_threads_give_the_same_bytes() {
    let lab = Lab::new();
    let limit = "[rms], spread: [mean, std, p5], limit: {upper: 0.1 V, yield: 50 %}";
    lab.write("s.yaml", study(&[("[5 MHz]", "[4 MHz, 5 MHz]"), ("[rms]", limit)]));
    lab.run("run s.yaml --threads 1").ends(0);
    lab.run("run s.yaml --threads 3 --out threads").ends(0);
    for shard in 1..=3 {
        lab.run(&format!("run s.yaml --shard {shard}/3 --out parts")).ends(0);
    }
    lab.run("merge parts --out merged").ends(0);
    for folder in ["threads", "merged"] {
        assert!(tree(&lab.path(folder)) == tree(&lab.path("reports")), "{folder}");
    }
}

#[test]
fn an_impossible_draw_names_its_trial_and_its_law_before_the_work() {
    for (law, trial) in [("mean: 50 mm, std: 12.5 mm", "trial = 16233"), ("mean: -50 mm, std: 1 mm", "trial = 1,")] {
        let scenario = study(&[
            ("count: 20", "count: 20000"),
            (FIELD, &format!("{{random: normal, {law}}}")),
            ("$x", "1 V/m"),
            ("$x", "1 V/m"),
            ("height: 5 cm", "height: $x"),
        ]);
        Lab::new().write("s.yaml", scenario).run("check s.yaml").ends(2).says(&[
            "`height`",
            trial,
            &format!("drawn from `{{random: normal, {law}}}`"),
        ]);
    }
}

#[test]
fn a_yield_that_the_count_cannot_show_gets_a_warning() {
    let scenario = study(&[("[rms]", "[rms], limit: {upper: 9 V, yield: 99 %}")]);
    Lab::new().evaluate(&scenario).ends(0).says(&["20 trials cannot show a yield of 99 %", "381"]);
}

#[test]
fn missing_and_wrong_keys_are_refused() {
    let faults = [
        (FIELD, "{random: normal, mean: 5 V/m}", "`std` is missing"),
        (FIELD, "{random: normal, std: 5 V/m}", "`mean` is missing"),
        (FIELD, "{random: normal, mean: 5 V/m, std: -1 V/m}", "cannot be negative"),
        (FIELD, "{random: normal, mean: 5 V/m, std: 1 m}", "but the mean is"),
        (FIELD, "{random: normal, mean: 140 dBuV/m, std: 2 dBuV/m}", "cannot be a level"),
        (FIELD, "{random: uniform, mean: 140 dBuV/m, tolerance: 2 dBuV/m}", "cannot be a level"),
        (FIELD, "{random: uniform, mean: 5 V/m}", "`tolerance` is missing"),
        (FIELD, "{random: choice}", "`of` is missing"),
        (FIELD, "{random: choice, of: []}", "empty list"),
        ("uniform", "gauss", "gauss"),
        ("from: 20 V/m, ", "", "`from` is missing"),
        (", to: 80 V/m", "", "`to` is missing"),
        ("80 V/m", "8 V/m", "lies below"),
        ("80 V/m", "80 m", "but `from` is"),
        ("80 V/m", "80 V/m, std: 1 V/m", "does not belong"),
        ("20 V/m", "0, scale: log", "above 0"),
        ("trials: {count: 20, seed: 1}\n", "", "has no `trials`"),
        ("count: 20, ", "", "`count`"),
        ("count: 20", "count: 0", "`count`"),
        ("count: 20", "count: $x", "cannot stand here"),
        ("seed: 1", "seed: -1", "`seed`"),
        ("[5 MHz]", "$x", "cannot stand here"),
        ("[5 MHz]", "{random: uniform, from: 1 MHz, to: 2 MHz}", "`random`"),
        ("positions: 36", "positions: $x", "`stirrer_positions`"),
        ("parameters:", "parameters:\n  trial: 1", "name of the axis"),
        ("[rms]", "[rms], spread: [rms]", "cannot give"),
        ("[rms]", "[rms], spread: [p5, p5]", "twice"),
        ("[rms]", "[rms], full_table: false", "no table"),
        (
            OUTPUT,
            "type: distribution, environment: site, quantity: total, values: [cdf], spread: [p5]",
            "same in every",
        ),
        ("[rms]", "[rms], limit: {upper: 1 V, yield: 0 %}", "a share above 0"),
        ("[rms]", "[rms], limit: {upper: 1 V, yield: 99}", "a share above 0"),
    ];
    for (old, new, message) in faults {
        Lab::new().evaluate(&study(&[(old, new)])).ends(2).says(&[message]);
    }
}

const LENGTH_WITH_TOLERANCE: &str = "trials: {count: 30, seed: 1}\nparameters:\n  length: 80 cm ± 5 cm\n";

#[test]
fn a_limit_that_only_a_later_combination_has_is_judged() {
    let outputs = format!(
        "  kind: [{{label: free, out: {{{OUTPUT}}}}}, {{label: held, out: {{{OUTPUT}, limit: {{upper: 1 uV}}}}}}]\n"
    );
    let scenario =
        wire(&[("1.5 m", "$length"), (&format!("{{{OUTPUT}}}"), "$kind.out")]) + LENGTH_WITH_TOLERANCE + &outputs;
    Lab::new().evaluate(&scenario).ends(1).says(&["limit exceeded", "held"]);
}

#[test]
fn the_worst_trial_of_a_failure_field_is_the_lowest() {
    let edits = [
        ("1.5 m", "$length"),
        ("[200 MHz, 500 MHz, 1 GHz]", "100 MHz"),
        ("values: [rms]", "threshold: 1 V, values: [failure_field_p50]"),
    ];
    let lab = Lab::of(&(wire(&edits) + LENGTH_WITH_TOLERANCE));
    let fields = lab.column("failure_field_p50");
    let lowest = (0..fields.len()).min_by(|&a, &b| fields[a].total_cmp(&fields[b])).unwrap();
    let sentence = format!(
        "The lowest field strength to fail 50 % of the tests is that of trial {},",
        lab.column("trial")[lowest]
    );
    assert!(lab.read("reports/s/index.html").contains(&sentence));
}
