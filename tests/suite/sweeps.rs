//! Parameters, ranges and the table's axes.

use crate::harness::*;

fn with_parameters(parameters: &str, edits: &[(&str, &str)]) -> Lab {
    Lab::of(&(wire(edits) + "parameters: " + parameters))
}

#[test]
fn an_output_has_only_its_own_parameters_in_the_order_declared_the_first_slowest() {
    let lab = with_parameters(
        "{load: [short, 1 kohm], other: [1, 2, 3], size: [1 m, 2 m], fixed: 32 mm}",
        &[("1.5 m", "$size"), ("1 kohm", "$load"), ("32 mm", "$fixed")],
    );
    assert_eq!(lab.header(), "load,size [m],frequency [Hz],rms [V]");
    assert_eq!(lab.column("size"), [1., 1., 1., 2., 2., 2., 1., 1., 1., 2., 2., 2.]);
    assert_eq!(lab.cells("s/out", "load")[5..7], ["short", "1 kohm"]);
    assert_eq!(lab.column("rms")[9..], Lab::of(&wire(&[("1.5 m", "2 m")])).column("rms"));
    assert!(lab.manifest("s")["warnings"][0]["message"].as_str().unwrap().contains("`other`"));
}

#[test]
fn ranges_hold_both_ends() {
    let frequencies = |range: &str| Lab::of(&wire(&[("[200 MHz, 500 MHz, 1 GHz]", range)])).column("frequency");
    assert_eq!(frequencies("{from: 0.1 GHz, to: 0.3 GHz, step: 0.1 GHz}"), [1e8, 2e8, 3e8]);
    assert_eq!(frequencies("{from: 100 MHz, to: 250 MHz, step: 100 MHz}"), [1e8, 2e8, 2.5e8]);
    assert_eq!(frequencies("{from: 100 MHz, to: 130 MHz, step: 10 %}"), [1e8, 1.1e8, 1.21e8, 1.3e8]);
    assert_eq!(frequencies("{from: 1 GHz, to: 1 MHz, points: 4, scale: log}"), [1e9, 1e8, 1e7, 1e6]);
    assert_eq!(frequencies("{from: 1 MHz, to: 1 MHz, step: 1 Hz}"), [1e6]);
}

#[test]
fn tied_values_vary_together() {
    let lab = with_parameters(
        "{ends: [{a: open, b: 50 ohm}, {a: 50 ohm, b: 1 kohm}]}",
        &[("near: 50 ohm", "near: $ends.a"), ("far: 1 kohm", "far: $ends.b")],
    );
    assert_eq!(lab.header(), "ends.a,ends.b [ohm],frequency [Hz],rms [V]");
    assert_eq!(lab.column("rms")[3..], Lab::of(WIRE).column("rms"));
}

#[test]
fn a_parameter_may_stand_for_a_name_a_keyword_a_count_a_type_or_a_network() {
    let parameters = "{name: [wire], model: [classical], count: {from: 36, to: 36.2, points: 3, round: true}, kind: reverberation, value: rms, net: [{series: [400 ohm, 600 ohm]}]}";
    let edits = [
        ("line: wire", "line: $name"),
        ("far: 1 kohm", "far: $net, model: $model"),
        ("36", "$count"),
        ("reverberation", "$kind"),
        ("[rms]", "[$value]"),
    ];
    assert_eq!(with_parameters(parameters, &edits).column("rms"), Lab::of(WIRE).column("rms"));
}

#[test]
fn set_replaces_a_parameter_or_the_frequency() {
    let lab = Lab::new();
    lab.write("s.yaml", wire(&[("1.5 m", "$size")]) + "parameters: {size: [1 m, 2 m]}");
    lab.run("run s.yaml --set size=1,5m --set frequency=[1GHz]").ends(0);
    assert_eq!(lab.column("rms"), Lab::of(WIRE).column("rms")[2..]);
    lab.run("run s.yaml --set sise=1m").ends(2).says(&["did you mean `size`"]);
    lab.run("run s.yaml --set size=3MHz").ends(2).says(&["--set size:1:1", "s.yaml:5:"]);
}

#[test]
fn positions_are_an_axis_and_may_follow_a_swept_length() {
    let ends = Lab::of(&wire(&[("at: near", "at: [near, far]")]));
    assert_eq!(ends.header(), "frequency [Hz],at,rms [V]");
    for (at, header) in [
        ("[0, 1.5 m]", "frequency [Hz],at [m],rms [V]"),
        ("{from: 0 %, to: 100 %, points: 2}", "frequency [Hz],at [%],rms [V]"),
    ] {
        let lab = Lab::of(&wire(&[("at: near", &format!("at: {at}"))]));
        assert_eq!((lab.header().as_str(), lab.column("rms")), (header, ends.column("rms")));
    }
    let lab = with_parameters(
        "{size: [1 m, 1.5 m]}",
        &[("1.5 m", "$size"), ("at: near", "at: {from: 0, to: $size, points: 2}")],
    );
    assert_eq!(lab.header(), "size [m],frequency [Hz],at [m],rms [V]");
    assert_eq!(lab.column("at")[4..8], [0.0, 1.0, 0.0, 1.5]);
    assert_eq!(lab.column("rms")[6..], ends.column("rms"));
}

#[test]
fn anchors_merge_keys_and_any_case_of_a_keyword_work() {
    let merged = wire(&[
        ("wire: {type: wire_over_ground, length: 1.5 m,", "base: &base {type: Wire_Over_Ground, length: 9 m,"),
        ("environments:", "  wire: {<<: *base, length: 1.5 m}\nenvironments:"),
        ("voltage", "VOLTAGE"),
    ]);
    assert_eq!(Lab::of(&merged).column("rms"), Lab::of(WIRE).column("rms"));
}

#[test]
fn a_simulated_row_does_not_change_with_the_grid_around_it() {
    for settings in ["{}", "{redraw: true}", "{waves: 3, kind: standing}"] {
        let simulated = format!("36, monte_carlo: {settings}");
        let rows = |frequency: &str| {
            Lab::of(&wire(&[("36", &simulated), ("[200 MHz, 500 MHz, 1 GHz]", frequency)])).column("rms")
        };
        assert_eq!(rows("{from: 100 MHz, to: 1.4 GHz, step: 100 MHz}")[4], rows("500 MHz")[0]);
    }
}
