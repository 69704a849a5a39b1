//! YAML as people write it: repeated anchors, a bare `%`, closing markers, and a range with one end.

use crate::harness::*;

const LINE: &str = "type: wire_over_ground, length: 1.5 m, height: 32 mm, area: 4 mm^2";
const RELATIVE_FIELD: &str = "type: distribution, environment: site, quantity: component, relative: true";

fn table(scenario: &str) -> String {
    Lab::of(scenario).read("reports/s/out.csv")
}

/// The `line:column` at which `part` first stands in `text`.
fn place_of(part: &str, text: &str) -> String {
    let before = &text[..text.find(part).unwrap()];
    format!("{}:{}", before.split('\n').count(), before.rsplit('\n').next().unwrap().chars().count() + 1)
}

#[test]
fn an_alias_means_the_latest_anchor_of_its_name() {
    let wanted = table(WIRE);
    for terminations in [
        "terminations: {a: &z 1 ohm, b: &z 1 kohm, c: &other 3 ohm, load: *z}",
        "terminations: {a: {series: &z [1]}, b: {series: &z [1 kohm]}, c: {series: &y [3]}, load: {series: *z}}",
        "terminations:\n  a: &z\n    series: [1]\n  b: &z\n    series: [1 kohm]\n  c: &y 3\n  load:\n    <<: *z",
        "terminations: {a: &z {series: [1 ohm, &z 1 kohm]}, b: &y 3, load: *z}",
        "terminations:\n  a: &z 1\n  b: &z 1 kohm # &z 2\n  c: &y 3\n  load: *z",
    ] {
        let scenario = wire(&[("far: 1 kohm", "far: load")]) + terminations;
        assert_eq!(table(&scenario), wanted, "{terminations}");
    }
}

#[test]
fn anchors_repeat_in_included_files_and_in_overrides() {
    let wanted = Lab::of(WIRE).column("rms");
    let lab = Lab::new();
    lab.write("loads.yaml", "terminations: {a: &z 1, b: &z 1 kohm, c: &y 3, load: *z}\n---\n");
    lab.evaluate(&(wire(&[("far: 1 kohm", "far: load")]) + "include: loads.yaml")).ends(0);
    assert_eq!(lab.column("rms"), wanted);

    lab.write("s.yaml", wire(&[("far: 1 kohm", "far: $p.load")]) + "parameters: {p: [{load: 5}]}");
    let set = "p=[{a: &z 1, b: &z 1 kohm, c: &y 3, load: *z}]";
    lab.run_with(lab.command().args(["run", "s.yaml", "--set", set])).ends(0);
    assert_eq!(lab.column("rms"), wanted);
}

#[test]
fn signs_in_text_stay_text() {
    for (written, meant) in [
        ("R &z D *z %", "R &z D *z %"),
        ("'&z it''s *z'", "&z it's *z"),
        (r#""\" &z *z""#, "\" &z *z"),
        ("R\n  &z D\n  *z\n  %", "R &z D *z %"),
        (">-\n  &z D\n  *z: %\n  ---", "&z D *z: % ---"),
    ] {
        let loads = format!("terminations: {{a: &z 1, b: &z 2}}\ntitle: {written}");
        assert_eq!(Lab::of(&wire(&[("title: A wire", &loads)])).manifest("s")["title"], meant);
    }
}

#[test]
fn diagnostics_keep_their_places() {
    let loads = "near: &long_name 5 Ω, far: &long_name 6 Ω";
    for (rest, culprit) in [
        ("colour: red", "colour"),
        ("model: &long_name exact", "exact"),
        ("refine: %", "%"),
        ("refine: %, model: exact", "exact"),
        ("refine: *nowhere", "*nowhere"),
        ("refine: *1", "*1"),
        ("refine: %, model: @", "@"),
    ] {
        let scenario = wire(&[("near: 50 ohm, far: 1 kohm", &format!("{loads}, {rest}"))]);
        Lab::new().evaluate(&scenario).ends(2).says(&[&format!("s.yaml:{}", place_of(culprit, &scenario))]);
    }
    let scenario = wire(&[(LINE, &format!("{loads}, insulation: [1}}"))]);
    let bracket = place_of("[1}", &scenario).replace(':', " column ");
    Lab::new().evaluate(&scenario).ends(2).says(&[&format!("sequence at line {bracket}\n")]);
}

#[test]
fn a_percent_sign_needs_no_quotes() {
    let flow = "{type: distribution, variable: q, stirrer_positions: 9, values: [cdf], unit: %}";
    let block = "\n    type: distribution\n    variable: q\n    unit: % # of the mean\n    stirrer_positions: 9\n    values: [cdf]";
    let output = format!("{{{OUTPUT}}}");
    let wanted = table(&wire(&[(&output, &flow.replace('%', "'%'"))]));
    assert!(wanted.contains("[%]"));
    assert_eq!(table(&wire(&[(&output, flow)])), wanted);
    assert_eq!(table(&wire(&[(&output, block)])), wanted);

    let lab = Lab::new();
    lab.write("s.yaml", wire(&[(&output, &flow.replace('%', "$unit"))]) + "parameters: {unit: dB}");
    lab.run("run s.yaml --set unit=%").ends(0);
    assert!(lab.header().contains("[%]"));
}

#[test]
fn a_closing_marker_is_no_second_document() {
    let wanted = table(WIRE);
    for ending in ["---", "---\n", "...\n", "--- # end\n\n# notes: [\n", "...\n---\n...\n", "---\r\n"] {
        assert_eq!(table(&format!("---\n{WIRE}{ending}")), wanted, "{ending}");
    }
    let two = format!("{WIRE}---\ntitle: Another\n---\n");
    Lab::new().evaluate(&two).ends(2).says(&["more than one YAML document", &place_of("---", &two)]);
}

#[test]
fn a_distribution_rises_from_the_one_end_that_is_given() {
    let x_of = |keys: &str| {
        let output = format!("{RELATIVE_FIELD}, {keys}, values: [pdf, cdf]");
        let lab = Lab::of(&wire(&[(OUTPUT, &output), ("[200 MHz, 500 MHz, 1 GHz]", "1 GHz")]));
        let x = lab.column("x");
        assert!(x.is_sorted_by(|a, b| a < b), "{keys}: {x:?}");
        assert!(lab.column("cdf").is_sorted() && lab.column("pdf").iter().all(|&density| density >= 0.0), "{keys}");
        [x[0], x[x.len() - 1]]
    };
    let [low, high] = x_of("of: max");
    assert_close(&x_of("of: max, from: 10"), &[10.0, 10.0 + high - low], 1e-9);
    assert_eq!(x_of("of: max, to: 0.5"), [0.0, 0.5]);
    let [low, high] = x_of("of: real");
    assert_close(&x_of("of: real, to: -5"), &[-5.0 - (high - low), -5.0], 1e-9);
    assert_eq!(x_of("to: 0")[1], 0.0);
    assert_eq!(x_of("from: 1e3")[0], 1e3);
}

#[test]
fn a_distribution_in_decibels_rises_too() {
    for end in ["from: 170 dBuV", "to: -20 dBuV"] {
        let output = format!("type: distribution, line: wire, environment: site, quantity: voltage, at: near, {end}");
        let output = output + ", unit: dBuV, values: [cdf]";
        let x = Lab::of(&wire(&[(OUTPUT, &output), ("[200 MHz, 500 MHz, 1 GHz]", "1 GHz")])).column("x");
        assert!(x.is_sorted_by(|a, b| a < b) && (x[0] == 170.0 || x[200] == -20.0), "{end}: {x:?}");
    }
}
