//! Bad input: its place, its cause, a hint, and status 2.

use crate::harness::*;

const FREQUENCY: &str = "[200 MHz, 500 MHz, 1 GHz]";

#[test]
fn each_fault_is_named_at_its_place() {
    let faults: &[(&str, &str, &[&str])] = &[
        ("length", "lenght", &[":5:34", "did you mean `length`"]),
        ("length: 1.5 m", "length: 1.5 m, length: 2 m", &[":5:49", "given twice"]),
        ("height", "spacing", &[":5:49", "not a key of the type `wire_over_ground`"]),
        ("1.5 m", "1,5 m", &[":5:44", "ambiguous", "decimal point"]),
        ("1.5 m", "[1 m, 2 m]", &["is a list", "`parameters`"]),
        ("1.5 m", "1e9 m", &["wavelengths; the limit is"]),
        ("1.5 m", ".nan", &["not a number"]),
        ("32 mm", "1 mm", &["touches the ground"]),
        ("area: 4 mm^2", "area: 4 mm^2, radius: 1 mm", &["given twice"]),
        ("area: 4 mm^2, ", "", &["size is missing"]),
        ("50 ohm", "-50 ohm", &["0 or more"]),
        ("50 ohm", "opne", &["did you mean `open`"]),
        ("1 kohm", "1 kohm, velocity_factor: 1.2", &["at most 1"]),
        ("1 kohm", "1 kohm, conductivity: coper", &["did you mean `copper`"]),
        ("1 kohm", "1 kohm, model: full_wave, loss_tangent: 0.01", &["only as a wire's coat"]),
        ("1.5 m", "300 m, model: full_wave", &["unknowns", "the limit is 4000"]),
        (FREQUENCY, "0 Hz", &[":3:12", "above 0"]),
        (FREQUENCY, "1,500 MHz", &["1.500 or 1500"]),
        (FREQUENCY, "[0,5 GHz]", &["`0.5 GHz`"]),
        (FREQUENCY, "[200, 500 MHz]", &["has no unit"]),
        (FREQUENCY, "{from: 1 MHz, to: 2 MHz, step: 0}", &["does not lead"]),
        (FREQUENCY, "{from: 1 MHz, to: 2 m, points: 3}", &["a length"]),
        (FREQUENCY, "[]", &["empty list"]),
        ("frequency: [200 MHz, 500 MHz, 1 GHz]\n", "", &["needs a `frequency`"]),
        ("36", "2.5", &["whole number"]),
        ("36", "36, monte_carlo: {overlap: 1}", &["one new wave"]),
        ("field: 10 V/m", "power: 1 W", &["`quality_factor`, `volume` are missing"]),
        (CHAMBER, "type: plane_wave, field: 1 V/m, theta: 60, phi: 0, alpha: 0", &["ambiguous without a unit"]),
        (CHAMBER, "type: plane_wave, field: 1 V/m, theta: 0, azimuth: 0", &["other convention"]),
        ("at: near", "at: 1.6 m", &[":9:79", "1.5 m long"]),
        ("voltage, at: near", "power, at: 1 m", &["in a load"]),
        ("[rms]", "[phase]", &["a reverberation chamber cannot give `phase`", "`max_pN`"]),
        ("[rms]", "[failure_probability]", &["without a `threshold`"]),
        ("[rms]", "[p100]", &["no percentile"]),
        ("[rms]", "[rms], unit: dBm", &["`dBuV`"]),
        ("[rms]", "[rms], chart: {x: length}", &["not swept"]),
        ("[rms]", "[rms], limit: {upper: 1 A}", &["is a current"]),
        ("[rms]", "[rms], limit: {upper: [[1 MHz, 1 V], [2 MHz, 1 V]]}", &["covers no row"]),
        ("  out:", "  ../out:", &["not a valid name"]),
        ("  out:", "\tout:", &[":9:1", "tab"]),
        ("A wire", "A \u{1B}[31m wire", &[":2:10", "U+001B"]),
        ("title: A wire", "terminations: {a: {series: [b]}, b: a}", &["contains itself"]),
        ("version: 1", "", &["`version` is missing"]),
    ];
    let lab = Lab::new();
    for (old, new, message) in faults {
        lab.evaluate(&wire(&[(old, new)])).says(message).says(&["s.yaml:", "hint: "]).ends(2);
    }
    assert!(!lab.path("reports").exists());
}

#[test]
fn all_errors_of_a_file_come_in_one_go() {
    let edits = [
        ("1.5 m", "$size"),
        ("32 mm", "32 MHz"),
        ("[rms]", "[rsm]"),
        ("title", "titel"),
        ("environments:", "environments:\n  unused: {type: hall}"),
    ];
    let ran = Lab::new().evaluate(&wire(&edits)).ends(2).says(&["`size`", "`32 MHz`", "`rsm`", "`titel`", "`hall`"]);
    assert_eq!(ran.stderr.matches("error:").count(), 5, "{}", ran.stderr);
}

#[test]
fn a_swept_value_is_blamed_with_the_place_of_its_use() {
    let lab = Lab::new();
    lab.write("s.yaml", wire(&[("32 mm", "$h")]) + "parameters: {h: [1 cm, -2 cm]}")
        .run("check s.yaml")
        .ends(2)
        .says(&["s.yaml:10:24", "s.yaml:5:57"]);
    lab.write("s.yaml", wire(&[("voltage", "$q")]) + "parameters: {q: [voltage, current]}")
        .run("check s.yaml")
        .ends(2)
        .says(&["changes this output's columns"]);
}

#[test]
fn a_routed_line_refuses_what_needs_a_zc_or_a_wires_name() {
    let straight = "type: wire_over_ground, length: 1.5 m, height: 32 mm, area: 4 mm^2, near: 50 ohm, far: 1 kohm";
    let routed = "type: routed, wires: {a: {path: [[0, 0, 0], [0, 0, 5 cm], [1 m, 0, 5 cm], [1 m, 0, 0]], radius: 1 mm, near: 50 ohm, far: short}}";
    let faults = [
        ("short", "matched", "has no Zc"),
        ("[rms]", "[rms], unit: normalized", "no Eh or Zc"),
        ("at: near", "at: 0.5 m", "current only"),
        ("at: near", "at: near, wire: b", "no wire `b`"),
        ("[1 m, 0, 0]", "[1 m, 0, 1 cm]", "point 4 is an end"),
        ("radius: 1 mm", "radius: 2 cm", "too thick"),
        ("200 MHz", "1 Hz", "stops at"),
    ];
    for (old, new, message) in faults {
        Lab::new().evaluate(&wire(&[(straight, routed), (old, new)])).ends(2).says(&["s.yaml:", message]);
    }
}

#[test]
fn excess_is_refused_with_its_limit() {
    let bomb: String = (1..30).map(|level| format!("a{level}: &a{level} [*a{0}, *a{0}, *a{0}]\n", level - 1)).collect();
    let doubling: String = (1..30).map(|level| format!("  t{level}: {{series: [t{0}, t{0}]}}\n", level - 1)).collect();
    let huge = "parameters: {a: &r {from: 1 m, to: 2 m, points: 1000000}, b: *r}";
    let files = [
        (format!("a0: &a0 [x]\n{bomb}"), "limit of 300000 values"),
        (format!("a: {}", "[".repeat(500_000)), "limit of 100"),
        (format!("a:\n{}x", "- ".repeat(200)), "limit of 100"),
        ("#".repeat(2 << 20), "the limit is 1048576"),
        (format!("{WIRE}terminations:\n  t0: short\n{doubling}"), "limit of 1000 parts"),
        (wire(&[("1.5 m", "$a"), ("32 mm", "$b")]) + huge, "the limit is 100 000 000"),
        (wire(&[("36", "1000000, monte_carlo: {waves: 1000000, redraw: true}")]), "the limit is 8 h for each shard"),
        (String::new(), "holds no scenario"),
    ];
    for (text, message) in files {
        Lab::new().write("s.yaml", text).run("check s.yaml").ends(2).says(&[message]);
    }
}

#[test]
fn includes_are_shared_and_their_faults_point_into_them() {
    let (lab, (own, site)) = (Lab::new(), WIRE.split_once("environments:").unwrap());
    let (site, outputs) = site.split_once("outputs:").unwrap();
    let scenario = format!("{own}include: [lab/site.yaml, lab/../lab/site.yaml]\noutputs:{outputs}");
    lab.write("lab/site.yaml", format!("environments:{site}")).evaluate(&scenario).ends(0);
    assert_eq!(lab.column("rms"), Lab::of(WIRE).column("rms"));
    lab.run("run .").ends(0);
    lab.write("lab/site.yaml", format!("environments:{}", site.replace("V/m", "V")))
        .run("run s.yaml")
        .ends(2)
        .says(&["site.yaml:2:"]);
    lab.write("lab/site.yaml", format!("include: ../s.yaml\nenvironments:{site}"))
        .run("run s.yaml")
        .ends(2)
        .says(&["site.yaml:1:", "cycle"]);
    lab.write("lab/site.yaml", format!("lines: {{wire: {{}}}}\nenvironments:{site}"))
        .run("run s.yaml")
        .ends(2)
        .says(&["defined twice", "site.yaml:1:", "s.yaml:5:"]);
}
