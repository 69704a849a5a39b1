//! What a report shows of shields, sources, clamps and networks.

use serde_json::Value;

use crate::harness::{Lab, edited};

const COAX: &str = "\
version: 1
frequency: [1 MHz, 10 MHz, 50 MHz, 100 MHz]
lines:
  loom:
    type: bundle
    length: 2 m
    height: 50 mm
    conductivity: copper
    wires:
      coax:
        shield: {radius: 1.5 mm, braid: {carriers: 16, ends: 6, diameter: 0.12 mm, angle: 27 deg}}
        near: short
        far: 20 nH
        wires: {core: {radius: 0.45 mm, near: 50 ohm, far: 50 ohm}}
environments:
  bci: {type: clamp, at: 25 %, current: 100 mA, method: closed_loop}
outputs:
  out: {type: coupling, line: loom, wire: core, environment: bci, quantity: voltage, at: far, values: [value]}
";
const BRAID: &str = "braid: {carriers: 16, ends: 6, diameter: 0.12 mm, angle: 27 deg}";

fn page(scenario: &str) -> String {
    Lab::of(scenario).read("reports/s/index.html")
}

/// What the page's script is told of each panel.
fn panels(page: &str) -> Vec<Value> {
    let scripts = page.split("<script type=\"application/json\">").skip(1);
    scripts.map(|script| serde_json::from_str(script.split_once("</script>").unwrap().0).unwrap()).collect()
}

fn series(panel: &Value) -> &[Value] {
    panel["plot"]["series"].as_array().unwrap()
}

/// The x values at which a series has no gap.
fn drawn_at(series: &Value) -> Vec<f64> {
    let numbers: Vec<f64> = series["curves"][0][1].as_str().unwrap().split(' ').map(|it| it.parse().unwrap()).collect();
    numbers.chunks(2).filter(|point| point[1].is_finite()).map(|point| point[0]).collect()
}

fn with_wires(count: usize, output: &str) -> String {
    let mut scenario = COAX[..COAX.find("      coax").unwrap()].to_owned();
    for wire in 1..=count {
        scenario += &format!("      w{wire}: {{radius: 0.4 mm, near: 50 ohm, far: {wire}0 ohm}}\n");
    }
    scenario + &format!("environments:\n  bci: {{type: clamp, at: 25 %, current: 1 A}}\noutputs:\n  out: {output}\n")
}

#[test]
fn a_braid_has_its_coverage_its_bonds_and_its_chart() {
    let page = page(COAX);
    // F = 96 · 0.12/(4π · 1.62 · cos 27°) = 0.6351, and 2F − F² = 0.8669.
    for part in [">86.7 %<", ">bond all round<", ">20 nH pigtail<", "a measured Zt is better", "transfer admittance"] {
        assert!(page.contains(part), "{part}");
    }
    assert!(page.contains("1 wire, 1 shield") && page.contains("aria-label=\"Transfer impedance\""));
    assert!(!page.contains("has no phase"));
}

#[test]
fn a_table_of_magnitudes_owns_up_to_its_phase() {
    let page = page(&edited(COAX, &[(BRAID, "transfer_impedance: {table: [[1 MHz, 9 mohm/m], [1 GHz, 2 ohm/m]]}")]));
    assert!(page.contains("That of R + jωL is assumed") && !page.contains("Coverage"));
}

#[test]
fn two_shields_are_no_pair() {
    let first = &COAX[COAX.find("      coax").unwrap()..COAX.find("environments").unwrap()];
    let second = edited(first, &[("coax", "other"), ("core", "centre")]);
    let page = page(&edited(COAX, &[("environments", &format!("{second}environments"))]));
    assert!(page.contains("Shields (2)") && !page.contains("Pairs ("));
}

#[test]
fn a_clamps_card_states_the_defaults_that_were_computed_with() {
    let by_default = Lab::of(COAX);
    let page = by_default.read("reports/s/index.html");
    assert!(page.contains("<dt>monitor at</dt><dd>50 mm</dd><dt>boost</dt><dd>6 dB</dd>"));
    assert!(page.contains(">clamp: bci<") && page.contains(">monitor: bci<") && !page.contains("field, rms"));
    assert!(page.contains("stops at its"));
    let stated = Lab::of(&edited(COAX, &[("closed_loop", "closed_loop, monitor: 50 mm, boost: 6 dB")]));
    assert_eq!(by_default.column("value"), stated.column("value"));
}

#[test]
fn a_level_from_a_table_is_told_with_its_extremes_inside_the_band() {
    let table = "{table: [[1 kHz, 1 A], [1 MHz, 20 mA], [20 MHz, 200 mA], [100 MHz, 50 mA]]}";
    assert!(page(&edited(COAX, &[("100 mA", table)])).contains("<dd>20 mA to 200 mA (table)</dd>"));
}

#[test]
fn each_curve_is_marked_where_the_monitor_falls_short() {
    let edits = [
        ("version: 1", "version: 1\nparameters: {boost: [0 dB, 12 dB]}"),
        ("closed_loop", "closed_loop, boost: $boost"),
        ("wire: core, env", "wires: all, mode: common, env"),
        ("voltage, at: far", "current, at: 50 mm"),
    ];
    let lab = Lab::of(&edited(COAX, &edits));
    let panel = &panels(&lab.read("reports/s/index.html"))[0];
    let frequencies = lab.column("frequency");
    let mut marked_rows = 0;
    for (currents, boost) in lab.column("value").chunks(4).zip(["boost = 0 dB", "boost = 12 dB"]) {
        let short: Vec<f64> = (0..4).filter(|&row| currents[row] < 0.0999).map(|row| frequencies[row]).collect();
        let halo = series(panel)
            .iter()
            .find(|it| it["label"] == "closed loop of bci stops at its boost" && it["key"][0][1] == boost);
        assert_eq!(halo.map(drawn_at).unwrap_or_default(), short);
        marked_rows += short.len();
    }
    assert!((1..8).contains(&marked_rows));
}

#[test]
fn the_worst_three_of_many_wires_are_named() {
    let output =
        "{type: coupling, line: loom, wire: all, environment: bci, quantity: voltage, at: far, values: [value]}";
    let lab = Lab::of(&with_wires(18, output));
    let mut rows: Vec<(f64, String)> = lab.column("value").into_iter().zip(lab.cells("s/out", "wire")).collect();
    rows.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut wanted = vec!["all 18 wires".to_owned()];
    for (_, wire) in rows {
        let label = format!("wire = {wire}");
        if wanted.len() < 4 && !wanted.contains(&label) {
            wanted.push(label);
        }
    }
    let page = lab.read("reports/s/index.html");
    let entries: Vec<&str> = page.split("data-label=\"").skip(1).map(|rest| rest.split('"').next().unwrap()).collect();
    assert_eq!(entries, wanted);
}

#[test]
fn each_driven_port_of_a_network_has_a_panel() {
    let output = "{type: network, line: loom, ports: [w1.near, w1.far, w2.near], values: [magnitude]}";
    let panels = panels(&page(&with_wires(2, output)));
    assert_eq!(panels.len(), 3);
    assert_eq!(panels[2]["key"][0][1], "from port 3 (w2.near)");
    let labels: Vec<&Value> = series(&panels[2]).iter().map(|series| &series["label"]).collect();
    assert_eq!(labels, ["to port 1 (w1.near)", "to port 2 (w1.far)", "to port 3 (w2.near)"]);
}
