//! A sweep gives what its separate runs give: rows, verdicts, warnings, findings and error estimates.

use std::collections::BTreeSet;

use proptest::prelude::*;
use proptest::sample::subsequence;
use serde_json::Value;

use crate::harness::*;

/// Every kind of key stands for a parameter here: quantities, names, keywords, counts, loads, files and bounds.
const SCENARIO: &str = "\
version: 1
frequency: {from: 40 MHz, to: 400 MHz, points: 4}
terminations:
  indirect: {series: [$resistor, 10 nH]}
lines:
  low: {type: wire_over_ground, length: $length, height: $height, awg: $gauge, near: $load, far: indirect, model: $model}
  pair: {type: two_wire, length: 40 cm, spacing: 1 cm, radius: 0.3 mm, near: $load, far: 1 kohm, conductivity: $metal}
  loom:
    type: bundle
    height: $height
    conductivity: $metal
    points: $points
    wires:
      supply: {awg: $gauge, route: $route, near: $load, far: indirect}
      bus: {twist: $twist, wires: $members}
    circuit: $circuit
environments:
  ideal: {type: reverberation, field: $field, stirrer_positions: $positions, modulation: $depth, volume: $volume}
  simulated: {type: reverberation, field: $field, stirrer_positions: 9, monte_carlo: {waves: 12, seed: $seed}}
  hall: {type: turntable, field: $field, directions: $directions, orientations: 20, seed: $seed}
outputs:
  out:
    type: coupling
    line: $line
    environment: $site
    quantity: $quantity
    at: $end
    values: [mean, max]
    unit: dBuV
    limit: {of: $judged, upper: $bound}
    measured: {table: [[40 MHz, $reading], [400 MHz, 0.1 V]]}
    chart: {x: frequency}
";

/// What the output observes on the bundle, in place of `$line`.
const ON_THE_BUNDLE: &str = "line: loom\n    wires: $observed\n    mode: $mode";

/// The keys from this index on are those of the bundle.
const FIRST_OF_BUNDLE: usize = 20;

const CHOICES: [(&str, [&str; 2]); 27] = [
    ("resistor", ["10 ohm", "20 kohm"]),
    ("length", ["1 m", "35 cm"]),
    ("height", ["2 cm", "15 cm"]),
    ("gauge", ["22", "12"]),
    ("load", ["50 ohm", "{table: load.csv}"]),
    ("model", ["classical", "full_wave"]),
    ("metal", ["perfect", "stainless_steel"]),
    ("field", ["10 V/m", "{table: field.csv}"]),
    ("positions", ["12", "50"]),
    ("depth", ["0 %", "80 %"]),
    ("volume", ["9000 m^3", "5 m^3"]),
    ("seed", ["1", "2"]),
    ("directions", ["4", "3"]),
    ("line", ["low", "pair"]),
    ("site", ["ideal", "hall"]),
    ("quantity", ["voltage", "voltage_squared"]),
    ("end", ["near", "far"]),
    ("judged", ["max", "mean"]),
    ("bound", ["0.7 V", "[[40 MHz, 0.1 V], [400 MHz, 9 V]]"]),
    ("reading", ["0.1 V", "3 V"]),
    ("points", ["{a: [0, 0], b: [30 cm, 0], c: [40 cm, 20 cm]}", "{a: [0, 0], b: [20 cm, 0], c: [40 cm, 0, 3 cm]}"]),
    ("route", ["[a, b]", "[c, b, a]"]),
    ("twist", ["4 cm", "2 m"]),
    (
        "members",
        [
            "{high: {awg: 24, near: 60 ohm, far: 1 kohm}, low: {awg: 24, near: 60 ohm, far: 1 kohm}}",
            "{low: {awg: 20, near: 9 ohm, far: open}, high: {awg: 24, near: 60 ohm, far: 5 pF}}",
        ],
    ),
    (
        "circuit",
        ["[{between: [high.far, low.far], load: 120 ohm}]", "[{touchstone: pad.s2p, ports: [high.far, supply.far]}]"],
    ),
    ("observed", ["[high, low]", "[supply, high]"]),
    ("mode", ["common", "differential"]),
];

#[derive(Clone, Copy)]
enum Subject {
    StraightLine,
    Bundle,
}

struct Run {
    status: i32,
    manifest: Value,
    axes: Vec<String>,
    maxima: Vec<f64>,
}

fn run(lab: &Lab, subject: Subject, values: &[String]) -> Run {
    let scenario = match subject {
        Subject::StraightLine => SCENARIO.to_owned(),
        Subject::Bundle => edited(SCENARIO, &[("line: $line", ON_THE_BUNDLE)]),
    };
    let parameters = CHOICES.iter().zip(values).map(|((name, _), value)| format!("  {name}: {value}\n"));
    let ran = lab.evaluate(&format!("{scenario}parameters:\n{}", parameters.collect::<String>()));
    assert!(ran.status <= 1, "{}", ran.stderr);
    let axes = lab.header().split(',').map(|heading| heading.split([' ', '.']).next().unwrap().to_owned()).collect();
    Run { status: ran.status, manifest: lab.manifest("s"), axes, maxima: lab.column("max") }
}

impl Run {
    fn margin(&self) -> f64 {
        self.manifest["verdicts"][0]["margin_db"].as_f64().unwrap()
    }

    /// The kinds of warning, by their hints.
    fn warnings(&self) -> BTreeSet<String> {
        self.manifest["warnings"].as_array().unwrap().iter().map(|warning| warning["hint"].to_string()).collect()
    }

    fn findings(&self, name: &str) -> Vec<f64> {
        let findings = self.manifest["tables"][0]["findings"].as_array().unwrap();
        findings.iter().filter_map(|finding| finding["numbers"][name].as_f64()).collect()
    }
}

fn largest(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    values.into_iter().reduce(f64::max)
}

fn distinct(values: impl IntoIterator<Item = f64>) -> BTreeSet<String> {
    values.into_iter().map(|value| format!("{value:.6}")).collect()
}

/// `chosen` is the index of the value of each parameter that is not among the `swept`.
fn compare_with_separate_runs(subject: Subject, swept: &[usize], chosen: &[usize], simulates: bool) {
    let lab = Lab::new();
    lab.write("load.csv", "f [MHz],R [ohm],X [ohm]\n1,5,0\n500,9,4\n");
    lab.write("field.csv", "f [MHz],E [V/m]\n1,3\n200,30\n500,3\n");
    lab.write("pad.s2p", "# MHz S RI R 50\n1 0.1 0 0.5 0 0.5 0 0.2 0\n500 0.1 0.1 0.4 -0.1 0.4 -0.1 0.2 0\n");
    let choice = |key: usize, index: usize| match CHOICES[key].1[index] {
        "ideal" if simulates => "simulated".to_owned(),
        other => other.to_owned(),
    };
    // A list of one value, since a mask would otherwise be taken for a list of values.
    let single = |key: usize, index: usize| format!("[{}]", choice(key, index));
    let mut values: Vec<String> = chosen.iter().enumerate().map(|(key, &index)| single(key, index)).collect();
    for &key in swept {
        values[key] = format!("[{}, {}]", choice(key, 0), choice(key, 1));
    }
    let sweep = run(&lab, subject, &values);

    let reached: Vec<usize> =
        swept.iter().copied().filter(|&key| sweep.axes.iter().any(|axis| axis == CHOICES[key].0)).collect();
    let mut separate = Vec::new();
    for combination in 0..1usize << reached.len() {
        for (bit, &key) in reached.iter().rev().enumerate() {
            values[key] = single(key, combination >> bit & 1);
        }
        separate.push(run(&lab, subject, &values));
    }

    assert_eq!(sweep.maxima, separate.iter().flat_map(|run| run.maxima.clone()).collect::<Vec<f64>>());
    assert_eq!(Some(sweep.status), separate.iter().map(|run| run.status).max());
    assert_eq!(Some(-sweep.margin()), largest(separate.iter().map(|run| -run.margin())));
    assert_eq!(sweep.warnings(), separate.iter().flat_map(Run::warnings).collect());
    let of_separate = |name: &str| separate.iter().flat_map(|run| run.findings(name)).collect::<Vec<f64>>();
    assert_eq!(distinct(sweep.findings("mean_deviation")), distinct(of_separate("mean_deviation")));
    assert_eq!(largest(sweep.findings("estimated_error_db")), largest(of_separate("estimated_error_db")));
}

#[test]
fn every_kind_of_key_can_be_swept() {
    for key in 0..FIRST_OF_BUNDLE {
        compare_with_separate_runs(Subject::StraightLine, &[key], &[0; CHOICES.len()], false);
    }
}

#[test]
fn every_key_of_a_bundle_can_be_swept() {
    for key in FIRST_OF_BUNDLE..CHOICES.len() {
        compare_with_separate_runs(Subject::Bundle, &[key], &[0; CHOICES.len()], false);
    }
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn keys_can_be_swept_together(
        swept in subsequence((0..FIRST_OF_BUNDLE).collect::<Vec<_>>(), 3),
        chosen in prop::collection::vec(0..2usize, CHOICES.len()),
        simulates: bool,
    ) {
        compare_with_separate_runs(Subject::StraightLine, &swept, &chosen, simulates);
    }
}

proptest! {
    #![proptest_config(seeded(5))]

    #[test]
    fn keys_of_a_bundle_can_be_swept_with_others(
        of_bundle in subsequence((FIRST_OF_BUNDLE..CHOICES.len()).collect::<Vec<_>>(), 2),
        other in 0..FIRST_OF_BUNDLE,
        chosen in prop::collection::vec(0..2usize, CHOICES.len()),
        simulates: bool,
    ) {
        compare_with_separate_runs(Subject::Bundle, &[other, of_bundle[0], of_bundle[1]], &chosen, simulates);
    }
}

#[test]
fn an_error_in_one_of_many_combinations_is_found_by_check_and_named() {
    let lab = Lab::new();
    let edits = [("1.5 m", "$size"), ("32 mm", "$height"), ("area: 4 mm^2", "radius: $radius")];
    let radii = "[1 mm, 1.1 mm, 1.2 mm, 5 mm, 1.3 mm]";
    let heights = "[30 mm, 4 mm, 31 mm]";
    let sizes = "{from: 1 m, to: 2 m, points: 997}";
    lab.write("s.yaml", wire(&edits) + &format!("parameters: {{size: {sizes}, height: {heights}, radius: {radii}}}"));
    lab.run("check s.yaml").ends(2).says(&["touches the ground", "5 mm"]);
}

#[test]
fn a_measurement_gets_its_findings_and_its_distribution_for_each_file() {
    let lab = Lab::new();
    lab.write("a.csv", "f [MHz],a [V],b [V],c [V]\n100,1,2,3\n200,2,1,3\n");
    lab.write("b.csv", "f [MHz],a [V],b [V],c [V]\n100,1,1,1.1\n200,2,2.1,2\n");
    let output = "outputs: {out: {type: measurement, data: $file, quantity: voltage, values: [mean]}}";
    lab.write("s.yaml", format!("version: 1\nparameters: {{file: [a.csv, b.csv]}}\n{output}"));
    let mut separate = Vec::new();
    for file in ["a.csv", "b.csv"] {
        lab.run(&format!("run s.yaml --set file={file}")).ends(0);
        separate.extend(lab.numbers("s/out.cdf", "measured"));
    }
    lab.run("run s.yaml").ends(0).says(&["[file = a.csv] The 6 readings", "[file = b.csv] The"]);
    assert_eq!(lab.numbers("s/out.cdf", "measured"), separate);
}

#[test]
fn a_range_cannot_change_the_chart_any_more_than_a_list() {
    let scenario =
        wire(&[("[rms]", "[rms], chart: {y_to: $top}")]) + "parameters: {top: {from: 1 V, to: 2 V, points: 2}}";
    Lab::new()
        .evaluate(&scenario)
        .ends(2)
        .says(&["a swept parameter changes this output's title, chart, yield or derived tables"]);
}

#[test]
fn the_error_estimate_covers_what_finer_segments_change() {
    let line = "model: full_wave, refine: $refine, length: 1 m, height: 5 cm, radius: 0.5 mm, near: $load, far: $load";
    let edits = [
        ("length: 1.5 m, height: 32 mm, area: 4 mm^2, near: 50 ohm, far: 1 kohm", line),
        ("[200 MHz, 500 MHz, 1 GHz]", "{from: 100 MHz, to: 900 MHz, points: 5}"),
    ];
    let lab = Lab::of(&(wire(&edits) + "parameters: {load: [300 ohm, 10 kohm, 320 ohm], refine: 1}"));
    let estimate = lab.finding("s", "estimated_error_db");
    let coarse = lab.column("rms");
    lab.run("run s.yaml --set refine=4").ends(0);
    let changes = coarse.iter().zip(lab.column("rms")).map(|(coarse, fine)| 20.0 * libm::log10(coarse / fine).abs());
    let change = largest(changes).unwrap();
    assert!(change > 0.2 && estimate > change && estimate < 5.0 * change, "{estimate} dB for {change} dB");
}

/// On a short, thick wire the segments follow the wavelength although they are longer than a 24th of the wire.
#[test]
fn a_full_wave_row_does_not_take_the_mesh_of_another_frequency() {
    let line = "model: full_wave, length: 10 cm, height: 2 cm, radius: 2 mm";
    let rows = |frequency: &str| {
        let edits = [("length: 1.5 m, height: 32 mm, area: 4 mm^2", line), ("[200 MHz, 500 MHz, 1 GHz]", frequency)];
        let lab = Lab::new();
        lab.write("s.yaml", wire(&edits)).run("run s.yaml --threads 1").ends(0);
        lab.column("rms")
    };
    assert_eq!(rows("[100 MHz, 1.5 GHz]")[1], rows("1.5 GHz")[0]);
}
