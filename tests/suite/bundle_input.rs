//! Bundles as their users write them: slips, extremes, and runs that must give the same bytes.

use crate::harness::*;

const LOOM: &str = "\
version: 1
frequency: [1 MHz, 200 MHz]
lines:
  loom:
    type: bundle
    height: 50 mm
    conductivity: copper
    points: {ecu: [0, 0], fork: [40 cm, 0], sensor: [70 cm, 30 cm], lamp: [80 cm, -40 cm, 80 mm]}
    route: [ecu, fork, sensor]
    wires:
      supply: {awg: 16, route: [ecu, fork, lamp], near: 1 ohm, far: 12 ohm}
      can:
        twist: 25 mm
        wires:
          high: {radius: 0.3 mm, offset: [1 mm, 0], near: open, far: 20 pF}
          low: {radius: 0.3 mm, offset: [-1 mm, 0], near: open, far: 22 pF}
    circuit:
      - {between: [high.near, split], load: 60 ohm}
      - {between: [low.near, split], load: 61 ohm}
      - {between: [split, ground], load: 4.7 nF}
      - {between: [high.far, low.far], load: 120 ohm}
environments:
  wave: {type: plane_wave, field: 10 V/m, elevation: 30 deg, azimuth: 20 deg, polarization: vertical}
  room: {type: reverberation, field: 10 V/m, stirrer_positions: 12}
  simulated: {type: reverberation, field: 10 V/m, stirrer_positions: 12, monte_carlo: {waves: 10}}
  hall: {type: turntable, field: 10 V/m, orientations: 20}
outputs:
  out:
    {line: loom, wires: [high, low], mode: differential, at: far,
     type: coupling, environment: wave, quantity: voltage, values: [value]}
";

const BAND: &str = "[1 MHz, 200 MHz]";
const SUPPLY_ROUTE: &str = "[ecu, fork, lamp]";
const LAMP: &str = "[80 cm, -40 cm, 80 mm]";
const FAR_LOAD: &str = "{between: [high.far, low.far], load: 120 ohm}";
const PAIR: &str = "wires: [high, low], mode: differential, at: far";
const COUPLING: &str = "type: coupling, environment: wave, quantity: voltage, values: [value]";
const NETWORK: &str = "{touchstone: series.s2p, ports: [high.far, low.far]}";
const READINGS: &str = "f [MHz],a [V],b [V],c [V]\n1,1,2,3\n200,2,1,3\n";

/// A text of `LOOM`, what replaces it, and what the messages must then hold.
type Fault<'a> = (&'a str, &'a str, &'a [&'a str]);

fn loom(edits: &[(&str, &str)]) -> String {
    edited(LOOM, edits)
}

/// The Touchstone file of a resistor in series between two ports of 50 Ω.
fn series_resistor(ohms: f64) -> String {
    let reflected = ohms / (ohms + 100.0);
    let passed = 1.0 - reflected;
    let row = format!("{reflected} 0 {passed} 0 {passed} 0 {reflected} 0");
    format!("# MHz S RI R 50\n1 {row}\n300 {row}\n")
}

fn lab_with_data() -> Lab {
    let lab = Lab::new();
    lab.write("series.s2p", series_resistor(120.0)).write("readings.csv", READINGS);
    lab
}

#[track_caller]
fn assert_check_refuses(faults: &[Fault]) {
    let lab = lab_with_data();
    for (old, new, messages) in faults {
        lab.write("s.yaml", loom(&[(old, new)])).run("check s.yaml").ends(2).says(messages).says(&["s.yaml:", "hint"]);
    }
}

#[test]
fn faults_of_the_geometry_are_named_at_their_place() {
    assert_check_refuses(&[
        ("[-1 mm, 0]", "[0.5 mm, 0]", &[":16:33", "`high` and `low` overlap"]),
        ("50 mm", "1 mm", &[":6:13", "is in the ground at `ecu`"]),
        ("80 mm", "0.1 mm", &[":8:69", "`supply` is in the ground at `lamp`"]),
        ("80 mm", "0", &[":8:69", "`lamp`", "not above the ground"]),
        ("radius: 0.3 mm", "area: 0.35", &["`high` is in the ground", "units"]),
        ("radius: 0.3 mm", "radius: 1e30 m", &[":15:26", "between 100 nm and 1 km"]),
        ("radius: 0.3 mm, ", "", &["size is missing"]),
        ("awg: 16", "awg: 16, insulation: {thickness: 1 mm, permittivity: 0.5}", &["between 1 and 100"]),
        ("25 mm", "0", &[":13:16", "above 0"]),
        ("25 mm", "1 um", &[":13:16", "limit of 100000 turns"]),
        ("twist", "twits", &[":13:9", "did you mean `twist`"]),
        ("supply:", "low:", &[":16:11", "`low` is used twice"]),
        ("      can:", "      none: {wires: {}}\n      can:", &[":12:14", "no wires here"]),
        ("copper", "1e-30 S/m", &["limit of 2000 wavelengths", "`conductivity`"]),
        (BAND, "1000 GHz", &["limit of 2000 wavelengths"]),
    ]);
}

#[test]
fn faults_of_the_routes_are_named_at_their_place() {
    assert_check_refuses(&[
        (SUPPLY_ROUTE, "[ecu, frok]", &[":11:38", "no point `frok`", "did you mean `fork`"]),
        (SUPPLY_ROUTE, "[ecu]", &[":11:33", "at least two points"]),
        (SUPPLY_ROUTE, "[ecu, fork, ecu]", &[":11:44", "between `fork` and `ecu` twice"]),
        (LAMP, "[40 cm, 0]", &["`fork` and `lamp` are at the same place"]),
        (LAMP, "[40 cm]", &["two or three coordinates"]),
        ("low: {", "low: {route: [ecu, fork], ", &[":16:17", "`low` has another route than `high`", "on `can`"]),
        ("    height: 50 mm\n", "", &["`height` is missing"]),
        ("height: 50 mm", "height: 50 mm\n    length: 1 m", &["`length` cannot be given beside `points`"]),
    ]);
}

#[test]
fn faults_of_the_circuit_are_named_at_their_place() {
    let two_shorts = "{between: [high.far, low.far], load: short}\n      - {between: [low.far, high.far], load: 0 ohm}";
    assert_check_refuses(&[
        ("[split, ground]", "[split, gruond]", &[":20:27", "`gruond` is named only once", "did you mean `ground`"]),
        ("[split, ground]", "[split, hihg.far]", &[":20:27", "did you mean `high.far`"]),
        ("[split, ground]", "[split, high]", &["`high.near` or `high.far`"]),
        ("[split, ground]", "[split, split]", &["both nodes are `split`"]),
        ("[split, ground]", "[split]", &["exactly two nodes"]),
        ("120 ohm", "matched", &[":21:46", "no single Zc"]),
        (FAR_LOAD, two_shorts, &[":22:46", "loop of shorts", "`low.far` and `high.far`"]),
        (FAR_LOAD, "{touchstone: series.s2p, ports: [high.far]}", &["has 2 ports, but `ports` lists 1"]),
        (FAR_LOAD, "{touchstone: series.s2p, ports: [[a, b], [a, b]]}", &["nothing leads from the node `a`"]),
    ]);
}

#[test]
fn no_key_that_says_where_to_observe_is_ignored() {
    let whole = format!("line: loom, {PAIR},\n     {COUPLING}");
    let of_field = "type: distribution, environment: room, quantity: total, values: [cdf]";
    let measurement = "type: measurement, data: readings.csv, quantity: voltage, values: [mean]";
    assert_check_refuses(&[
        (PAIR, "between: [split, ground], at: near", &["`at` cannot be given beside `between`"]),
        (PAIR, "between: [split, ground], wire: high", &[":29:50", "`wire` cannot be given beside `between`"]),
        (PAIR, "between: [split, ground], mode: common", &["`mode` cannot be given beside `between`"]),
        (PAIR, "between: [splt, ground]", &["did you mean `split`"]),
        (PAIR, "wires: [high, low], at: far", &["`wires` needs a `mode`"]),
        (PAIR, "wires: all, mode: differential, at: far", &["two wires, not of 3"]),
        (PAIR, "wires: [high, supply], mode: common, at: 90 %", &["`supply` does not run beside `high`"]),
        (PAIR, "wire: all, at: 90 cm", &["not on the route of `high`"]),
        ("voltage", "power", &[":29:44", "has no `mode`"]),
        (&whole, &format!("{of_field}, wire: high"), &["`wire` does not apply"]),
        (&whole, &format!("{of_field}, between: [split, ground]"), &["`between` does not apply"]),
        (&whole, &format!("{measurement}, between: [split, ground]"), &["`between` needs a `line`"]),
    ]);
}

#[test]
fn doubtful_input_gets_a_warning() {
    let lab = Lab::new();
    assert_eq!(lab.evaluate(LOOM).ends(0).stderr, "");
    let warns = |edits: &[(&str, &str)], messages: &[&str]| drop(lab.evaluate(&loom(edits)).ends(0).says(messages));
    warns(&[("25 mm", "25")], &[":13:16", "one turn of `can` takes 25 m"]);
    warns(&[("ground]", "GND]"), ("low.far]", "GND]")], &[":20:27", "`GND` is a node of its own"]);
    warns(&[("22 pF", "20 pF"), ("61 ohm", "60 ohm")], &["`can` and its loads are perfectly balanced"]);
    warns(&[(LAMP, "[0, 1 cm]")], &["run side by side"]);
    warns(&[("50 mm", "30 cm")], &["kh exceeds 1"]);
}

#[test]
fn every_output_gives_the_same_between_two_ends_as_in_their_differential_mode() {
    let outputs = [
        (COUPLING, "value"),
        ("type: coupling, environment: simulated, quantity: voltage, values: [max]", "max"),
        ("type: directivity, quantity: voltage, values: [value]", "value"),
        ("type: distribution, environment: room, quantity: voltage, points: 3, values: [pdf]", "pdf"),
        ("type: pattern, quantity: voltage, step: 45 deg, values: [value]", "value"),
        (
            "type: measurement, data: readings.csv, quantity: voltage, environment: room, values: [predicted_mean]",
            "predicted_mean",
        ),
    ];
    let lab = lab_with_data();
    for (output, column) in outputs {
        lab.evaluate(&loom(&[(COUPLING, output)])).ends(0);
        let of_mode = lab.column(column);
        lab.evaluate(&loom(&[(COUPLING, output), (PAIR, "between: [high.far, low.far]")])).ends(0);
        assert_close(&lab.column(column), &of_mode, 1e-9);
    }
}

/// Between capacitors alone, the pair is a capacitive divider.
#[test]
fn a_pair_that_floats_has_one_voltage_from_1_hz_up() {
    let edits = [(BAND, "[1 Hz, 1 kHz]"), ("60 ohm", "1 pF"), ("61 ohm", "1 pF"), ("120 ohm", "open")];
    let voltages = Lab::of(&loom(&edits)).column("value");
    assert!(voltages[0] > 0.0);
    assert_close(&voltages[..1], &voltages[1..], 1e-6);
}

#[test]
fn a_vertical_stretch_is_the_limit_of_a_steep_one() {
    let voltages = |lamp| Lab::of(&loom(&[(LAMP, lamp), (PAIR, "wire: supply, at: far")])).column("value");
    assert_close(&voltages("[40 cm, 0, 20 cm]"), &voltages("[40.0001 cm, 0, 20 cm]"), 1e-4);
}

#[test]
fn a_ring_gives_the_same_in_either_direction() {
    let voltages = |route, observed| Lab::of(&loom(&[(SUPPLY_ROUTE, route), ("12 ohm", "1 ohm"), (PAIR, observed)]));
    let one_way = voltages("[ecu, lamp, sensor, ecu]", "wire: supply, at: near");
    let other_way = voltages("[ecu, sensor, lamp, ecu]", "wire: supply, at: far");
    assert_close(&one_way.column("value"), &other_way.column("value"), 1e-8);
}

#[test]
fn a_touchstone_network_is_the_resistor_that_its_file_holds_at_each_run() {
    let lab = Lab::new();
    for ohms in [120.0, 33.0] {
        lab.write("series.s2p", series_resistor(ohms)).evaluate(&loom(&[(FAR_LOAD, NETWORK)])).ends(0);
        let with_resistor = Lab::of(&loom(&[("120 ohm", &format!("{ohms} ohm"))]));
        assert_close(&lab.column("value"), &with_resistor.column("value"), 1e-9);
    }
    lab.evaluate(&loom(&[(FAR_LOAD, NETWORK), ("200 MHz", "400 MHz")])).ends(2).says(&["covers 1 MHz to 300 MHz"]);
}

/// A bundle of bare wires that zigzags through so many points.
fn large_bundle(wires: usize, points: usize) -> String {
    let points: Vec<String> = (0..points).map(|at| format!("p{at}: [{} cm, {} cm]", 5 * at, at % 2)).collect();
    let wires: Vec<String> = (0..wires).map(|at| format!("w{at}: {{awg: 22, near: 50 ohm, far: 1 kohm}}")).collect();
    let bundle =
        format!("type: bundle, height: 5 cm, points: {{{}}}, wires: {{{}}}", points.join(", "), wires.join(", "));
    let straight = "type: wire_over_ground, length: 1.5 m, height: 32 mm, area: 4 mm^2, near: 50 ohm, far: 1 kohm";
    wire(&[(straight, &bundle), ("at: near", "wire: w0, at: near")])
}

#[test]
fn sizes_up_to_the_limits_are_accepted_and_larger_ones_refused() {
    let lab = Lab::new();
    let check = |wires, points| lab.write("s.yaml", large_bundle(wires, points)).run("check s.yaml");
    check(150, 2).ends(0);
    check(151, 2).ends(2).says(&["limit of 150 wires"]);
    check(2, 401).ends(0);
    check(2, 402).ends(2).says(&["limit of 400"]);
}

#[test]
fn files_are_the_same_bytes_for_any_thread_count_vector_width_and_shard_split() {
    let edits = [
        (BAND, "{from: 1 MHz, to: 300 MHz, points: 7}"),
        ("awg: 16", "awg: 16, insulation: {thickness: 0.4 mm, permittivity: 3, loss_tangent: 0.02}"),
        (FAR_LOAD, NETWORK),
        (PAIR, "wire: all, at: [near, 30 %]"),
        ("environment: wave", "environment: $site"),
        ("[value]", "[mean, max]"),
    ];
    let lab = lab_with_data();
    lab.write("s.yaml", loom(&edits) + "parameters: {site: [room, simulated, hall]}");
    lab.run("run s.yaml --threads 1").ends(0);
    let wanted = tree(&lab.path("reports"));

    for (threads, width) in [("5", "baseline"), ("2", "avx2")] {
        let arguments = ["run", "s.yaml", "--threads", threads, "--out", width];
        lab.run_with(lab.command().args(arguments).env("EMCOUPLE_SIMD", width)).ends(0);
        assert!(tree(&lab.path(width)) == wanted, "{width}");
    }

    for shard in 1..=4 {
        lab.run(&format!("run s.yaml --shard {shard}/4 --out parts")).ends(0);
    }
    lab.write("series.s2p", series_resistor(33.0)).run("merge parts --expect s.yaml").ends(2).says(&["is stale"]);
    std::fs::remove_file(lab.path("series.s2p")).unwrap();
    lab.run("merge parts --out merged").ends(0);
    assert!(tree(&lab.path("merged")) == wanted);
}

#[test]
fn the_manual_s_scenario_is_free_of_warnings() {
    let manual = std::fs::read_to_string(repository("docs/bundles.md")).unwrap();
    let first_block = manual.split("```yaml\n").nth(1).unwrap().split("```").next().unwrap();
    let lab = Lab::new();
    assert_eq!(lab.write("s.yaml", first_block).run("check s.yaml").ends(0).stderr, "");
}
