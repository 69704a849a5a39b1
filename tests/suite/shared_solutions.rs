//! Outputs on one line share their solutions. Each must still say exactly what it says alone.

use crate::harness::*;

const HEAD: &str = "\
version: 1
parameters:
  pol: [vertical, horizontal]
  filter: [100 pF, 2.2 nF]
frequency: {from: 20 MHz, to: 320 MHz, step: 25 MHz}
environments:
  wave: {type: plane_wave, field: 100 V/m, elevation: 20 deg, azimuth: 70 deg, polarization: $pol}
  chamber: {type: reverberation, field: 100 V/m, stirrer_positions: 12}
  clamp: {type: clamp, at: 15 cm, current: 100 mA, impedance: 30 ohm}
lines:
  harness: LINE
outputs:
";

const BUNDLE: &str = "
    type: bundle
    height: 30 mm
    conductivity: copper
    points: {ecu: [0, 0], bend: [90 cm, 0], load: [1.2 m, 20 cm]}
    wires:
      a: &wire {radius: 0.4 mm, insulation: {thickness: 0.3 mm, permittivity: 3}, near: {parallel: [47 kohm, $filter]}, far: 10 pF}
      pair: {twist: 30 mm, wires: {b: {<<: *wire, near: 20 pF, far: 60 ohm}, c: {<<: *wire, near: 22 pF, far: 60 ohm}}}";

const ROUTED: &str = "
    type: routed
    wires:
      a: {path: [[0, 0, 0], [0, 0, 3 cm], [1 m, 0, 3 cm], [1 m, 0, 0]], radius: 0.4 mm, near: {parallel: [47 kohm, $filter]}, far: 10 pF}
      b: {path: [[0, 1 cm, 0], [0, 1 cm, 3 cm], [1 m, 1 cm, 3 cm], [1 m, 1 cm, 0]], radius: 0.4 mm, near: 20 pF, far: 60 ohm}
      c: {path: [[0, 2 cm, 0], [0, 2 cm, 3 cm], [1 m, 2 cm, 3 cm], [1 m, 2 cm, 0]], radius: 0.4 mm, near: 22 pF, far: 60 ohm}";

/// Where one has LIMIT, it gets one a little above its highest row.
const OUTPUTS: [(&str, &str); 8] = [
    (
        "pins",
        "type: coupling, environment: wave, quantity: voltage, wire: all, at: [near, far], values: [value, phase]",
    ),
    ("one", "type: coupling, environment: wave, quantity: voltage, wire: a, at: far, values: [value], LIMIT"),
    (
        "pair",
        "type: coupling, environment: wave, quantity: voltage, wires: [b, c], mode: differential, at: near, values: [value], LIMIT",
    ),
    ("stirred", "type: coupling, environment: chamber, quantity: current, wire: [b, a], at: far, values: [rms], LIMIT"),
    (
        "along",
        "type: coupling, environment: wave, quantity: current, wire: b, at: {from: 10 cm, to: 80 cm, points: 3}, values: [value], LIMIT",
    ),
    (
        "injected",
        "type: coupling, environment: clamp, quantity: voltage, wire: [b, c], at: far, values: [value], LIMIT",
    ),
    (
        "level",
        "type: equivalence, environment: clamp, reference: chamber, quantity: voltage, wire: b, at: far, values: [level]",
    ),
    ("lobes", "type: pattern, quantity: voltage, wire: [b, c], at: far, step: 45 deg, values: [value]"),
];

fn scenario(line: &str, outputs: &[(&str, String)]) -> String {
    let lines = outputs.iter().map(|(name, keys)| format!("  {name}: {{line: harness, {keys}}}\n"));
    HEAD.replace("LINE", line) + &lines.collect::<String>()
}

/// The outputs, with limits that lie by this factor above their rows.
fn with_limits(line: &str, factor: f64) -> Vec<(&'static str, String)> {
    let free = OUTPUTS.map(|(name, keys)| (name, keys.replace(", LIMIT", "")));
    let lab = Lab::of(&scenario(line, &free));
    let limited = |(name, keys): (&'static str, &str)| {
        if !keys.contains("LIMIT") {
            return (name, keys.to_owned());
        }
        let rows = lab.numbers(&format!("s/{name}"), if keys.contains("[rms]") { "rms" } else { "value" });
        let highest = rows.into_iter().fold(0.0, f64::max);
        (name, keys.replace("LIMIT", &format!("limit: {{upper: {}}}", factor * highest)))
    };
    OUTPUTS.map(limited).into()
}

/// The verdict on one output, and the warnings that begin with its name.
fn judged(lab: &Lab, ran: &Ran, name: &str) -> (Option<serde_json::Value>, Vec<String>) {
    let mut verdict = lab.manifest("s")["verdicts"].as_array().unwrap().iter().find(|it| it["output"] == name).cloned();
    // Run alone, an output also has the warnings of the parameters that only others use.
    verdict.iter_mut().for_each(|verdict| drop(verdict.as_object_mut().unwrap().remove("warnings")));
    let own = ran.stderr.lines().filter(|line| line.starts_with(&format!("warning: in `{name}`")));
    (verdict, own.map(str::to_owned).collect())
}

#[test]
fn each_output_has_the_table_the_verdict_and_the_doubts_that_it_has_alone() {
    let mut doubts = String::new();
    for (line, factor) in [(BUNDLE, 1.02), (BUNDLE, 2.0), (ROUTED, 1.02)] {
        let outputs = with_limits(line, factor);
        let together = Lab::new();
        let ran = together.evaluate(&scenario(line, &outputs));
        doubts += &ran.stderr;
        for output in outputs.chunks(1) {
            let (name, _) = output[0];
            let alone = Lab::new();
            let ran_alone = alone.evaluate(&scenario(line, output));
            let table = format!("reports/s/{name}.csv");
            assert!(alone.read(&table) == together.read(&table), "{name}");
            assert_eq!(judged(&alone, &ran_alone, name), judged(&together, &ran, name));
        }
    }
    assert!(doubts.contains("exceeded between the rows") && doubts.contains("the error of line theory"), "{doubts}");
}

#[test]
fn shared_solutions_give_the_same_bytes_with_any_threads_and_shards() {
    let lab = Lab::new();
    lab.write("s.yaml", scenario(BUNDLE, &with_limits(BUNDLE, 1.5)));
    lab.run("run s.yaml --threads 1");
    // With so many threads the outputs are computed one by one, and share nothing.
    for threads in [3, 40] {
        lab.run(&format!("run s.yaml --threads {threads} --out threads"));
        assert!(tree(&lab.path("threads")) == tree(&lab.path("reports")));
    }
    for index in 1..=5 {
        lab.run(&format!("run s.yaml --shard {index}/5 --out parts")).ends(0);
    }
    lab.run("merge parts --out merged");
    assert!(tree(&lab.path("merged")) == tree(&lab.path("reports")) && lab.path("merged/s/pins.csv").exists());
}
