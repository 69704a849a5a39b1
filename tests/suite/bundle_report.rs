//! What a report says of a bundle: its card, and the ranking of its wires.

use crate::harness::{Lab, assert_close, edited};

const HARNESS: &str = "\
version: 1
frequency: [1 MHz, 40 MHz, 90 MHz]
lines:
  loom:
    type: bundle
    height: 50 mm
    points: {ecu: [0, 0], clip: [40 cm, 0], fork: [1 m, 0], sensor: [1.3 m, 40 cm], lamp: [1.5 m, 0, 80 mm]}
    route: [ecu, clip, fork, sensor]
    wires:
      supply: {radius: 0.6 mm, route: [ecu, clip, fork, lamp], near: 1 ohm, far: 12 ohm}
      can:
        twist: 25 mm
        wires:
          high: {radius: 0.3 mm, insulation: {thickness: 0.4 mm, permittivity: 2.3}, near: 1 kohm, far: 20 pF}
          low: {radius: 0.3 mm, insulation: {thickness: 0.4 mm, permittivity: 2.3}, near: 30 ohm, far: 20 pF}
    circuit:
      - {between: [high.far, low.far], load: 120 ohm}
      - {between: [high.far, low.far], load: 47 pF}
environments:
  site: {type: reverberation, field: 10 V/m, stirrer_positions: 36}
outputs:
  out: {type: coupling, line: loom, wire: all, environment: site, quantity: voltage, at: [near, far], values: [rms]}
";

fn swept(parameter: &str, edits: &[(&str, &str)]) -> String {
    edited(&edited(HARNESS, edits), &[("version: 1", &format!("version: 1\nparameters: {{{parameter}}}"))])
}

fn page(lab: &Lab) -> String {
    lab.read("reports/s/index.html")
}

/// The texts of the cells in each row of the first table after `mark`, without the headings.
fn table_after(page: &str, mark: &str) -> Vec<Vec<String>> {
    let table = page.split_once(mark).expect(mark).1.split_once("</table>").unwrap().0;
    let text = |cell: &str| cell.split('<').filter_map(|part| Some(part.split_once('>')?.1.trim())).collect();
    table.split("<tr>").skip(2).map(|row| row.split("<td").skip(1).map(text).collect()).collect()
}

fn ranking(lab: &Lab) -> Vec<Vec<String>> {
    table_after(&page(lab), "<table class=\"ranking\">")
}

/// The number in a cell such as "2.31 V" or "12 mV", without its prefix.
fn number(cell: &str) -> f64 {
    let (digits, unit) = cell.split_once(' ').unwrap();
    digits.parse::<f64>().unwrap() * if unit.starts_with('m') { 1e-3 } else { 1.0 }
}

#[test]
fn the_card_lists_the_wires_and_the_circuit_and_draws_each_cross_section_once() {
    let page = page(&Lab::of(HARNESS));
    let wires = table_after(&page, "Wires (3)");
    let route = "ecu → clip → fork → sensor";
    assert_eq!(wires[1], ["high", "0.3 mm", "0.283 mm²", "0.4 mm", "2.3", "25 mm", route, "1.5 m", "1 kΩ", "20 pF"]);
    let circuit = table_after(&page, "Circuit (2)");
    assert_eq!(circuit, [["high.far and low.far", "120 Ω"], ["high.far and low.far", "47 pF"]]);
    assert_eq!(page.matches("aria-label=\"Cross-section").count(), 3);
    let route_on_desk = page.split("picture on-phone").next().unwrap();
    assert_eq!(route_on_desk.matches(">A: 3 wires<").count(), 2);
    assert!(page.contains(">lamp, h = 80 mm<") && page.contains("h = 50 mm unless marked"));
    assert!(!page.contains("several geometries"));
}

#[test]
fn a_pair_of_thin_wires_has_the_impedances_of_the_wide_spacing_formulas() {
    let start = HARNESS.find("    points").unwrap();
    let end = HARNESS.find("environments").unwrap();
    let pair = "    length: 1 m
    wires:
      a: {radius: 0.1 mm, offset: [5 mm, 0], near: 50 ohm, far: 50 ohm}
      b: {radius: 0.1 mm, offset: [-5 mm, 0], near: 50 ohm, far: 50 ohm}\n";
    let pairs = table_after(&page(&Lab::of(&edited(HARNESS, &[(&HARNESS[start..end], pair)]))), "Pairs (1)");
    let own = 59.9585 * libm::log(100.0 / 0.1);
    let mutual = 59.9585 * libm::log(libm::hypot(100.0, 10.0) / 10.0);
    assert_close(&[number(&pairs[0][1]), number(&pairs[0][2])], &[2.0 * (own - mutual), (own + mutual) / 2.0], 3e-4);
}

#[test]
fn a_sweep_shows_in_the_tables_and_the_drawings_own_up_to_other_geometries() {
    let of_load = page(&Lab::of(&swept("load: [12 ohm, 5 ohm]", &[("far: 12 ohm", "far: $load")])));
    assert_eq!(table_after(&of_load, "Wires (3)")[0].last().unwrap(), "5 Ω, 12 Ω");
    assert!(!of_load.contains("several geometries"));
    let of_size =
        page(&Lab::of(&swept("size: [0.6 mm, 0.7 mm, 0.8 mm, 1 mm]", &[("radius: 0.6 mm", "radius: $size")])));
    assert_eq!(table_after(&of_size, "Wires (3)")[0][1], "0.6 mm to 1 mm");
    assert!(of_size.contains("several geometries"));
}

#[test]
fn long_names_move_to_a_key() {
    let name = "a_name_that_is_far_too_long_for_any_drawing_of_a_cross_section";
    let page = page(&Lab::of(&edited(HARNESS, &[("supply:", &format!("{name}:"))])));
    assert!(page.contains(&format!("<li><b>1</b> {name}</li>")) && page.contains(">1</text>"));
}

#[test]
fn file_names_and_labels_stay_text() {
    let choke = "{touchstone: \"a&lt;b.s2p\", ports: [[high.far, ground], [low.far, ground]]}";
    let edits = [("{between: [high.far, low.far], load: 47 pF}", choke), ("far: 12 ohm", "far: $case.load")];
    let lab = Lab::new();
    lab.write("a&lt;b.s2p", "# MHz S RI R 50\n1 0.1 0 0.5 0 0.5 0 0.1 0\n100 0.1 0 0.5 0 0.5 0 0.1 0\n");
    lab.evaluate(&swept("case: [{label: <u>on, load: 5 ohm}, {label: <u>off, load: open}]", &edits)).ends(0);
    assert!(!page(&lab).contains("<u>"));
    assert!(ranking(&lab)[0][3].contains("&lt;u&gt;o"));
    let ports = "port 1: high.far and ground; port 2: low.far and ground";
    assert_eq!(table_after(&page(&lab), "Circuit (2)")[1], [ports, "a&amp;lt;b.s2p"]);
}

#[test]
fn wires_are_ranked_by_the_judged_column_over_all_combinations() {
    let limit = "values: [rms, max], limit: {of: rms, upper: 1 kV}";
    let lab =
        Lab::of(&swept("load: [12 ohm, open, 50 ohm]", &[("far: 12 ohm", "far: $load"), ("values: [rms]", limit)]));
    let names = lab.cells("s/out", "wire");
    let values = lab.column("rms");
    let mut rows: Vec<usize> = (0..values.len()).collect();
    rows.sort_by(|&a, &b| values[b].total_cmp(&values[a]));
    let mut peak_rows: Vec<usize> = Vec::new();
    for row in rows {
        if peak_rows.iter().all(|&known| names[known] != names[row]) {
            peak_rows.push(row);
        }
    }
    let ranked = ranking(&lab);
    assert_eq!(ranked.len(), 3);
    for (cells, row) in ranked.iter().zip(peak_rows) {
        assert_eq!(cells[1], names[row]);
        assert_close(&[number(&cells[2])], &[values[row]], 5e-4);
        assert!(cells[3].starts_with(&format!("{} MHz", lab.column("frequency")[row] / 1e6)));
        assert!(cells[3].ends_with(&format!("at = {}", lab.cells("s/out", "at")[row])));
    }
    assert!(ranked.iter().any(|cells| cells[1] == "supply" && cells[3].contains("load = open")));
}

#[test]
fn a_wire_beyond_the_limit_is_named_even_if_its_peak_is_the_lowest() {
    let near = ("at: [near, far]", "at: near");
    let lab = Lab::of(&edited(HARNESS, &[near]));
    let mut values = lab.column("rms");
    let names = lab.cells("s/out", "wire");
    assert_eq!(ranking(&lab)[2][1], "supply");
    let mut rows = names.iter();
    values.retain(|_| rows.next().unwrap() != "supply");
    let below_the_others = 0.99 * values.into_iter().fold(f64::INFINITY, f64::min);
    let limit = format!("values: [rms], limit: {{lower: {below_the_others} V}}");
    lab.evaluate(&edited(HARNESS, &[near, ("values: [rms]", &limit)])).says(&["Beyond the limit: `supply`."]);
    let marks: Vec<bool> = ranking(&lab).iter().map(|cells| cells[4].contains('✕')).collect();
    assert_eq!(marks, [false, false, true]);
}

#[test]
fn a_parameter_called_wire_is_not_ranked() {
    let lab = Lab::of(&swept("wire: [high, low]", &[("wire: all", "wire: $wire")]));
    assert!(lab.manifest("s")["tables"][0]["findings"].as_array().unwrap().is_empty());
}

#[test]
fn a_diff_tells_changed_rows_without_repeating_the_ranking() {
    let lab = Lab::of(HARNESS);
    assert_eq!(lab.finding("s", "ranked_wires"), 3.0);
    std::fs::rename(lab.path("reports/s"), lab.path("before")).unwrap();
    lab.evaluate(&edited(HARNESS, &[("far: 12 ohm", "far: open")])).ends(0);
    let diff = lab.run("diff before reports/s").says(&["supply"]);
    assert!(diff.status != 0 && !diff.stdout.contains("finding"), "{}", diff.stdout);
}

#[test]
fn a_port_that_a_sweep_moves_is_not_named_after_its_first_place() {
    let coupling =
        "type: coupling, line: loom, wire: all, environment: site, quantity: voltage, at: [near, far], values: [rms]";
    let network =
        "type: network, line: loom, ports: [supply.near, supply.far, $port], values: [magnitude], chart: {x: port}";
    let edits = [("[1 MHz, 40 MHz, 90 MHz]", "1 MHz"), (coupling, network)];
    let page = page(&Lab::of(&swept("port: [high.near, low.near]", &edits)));
    assert!(page.contains("from port 2 (supply.far)") && page.contains("from port 3"));
    assert!(!page.contains("port 3 ("));
}

#[test]
fn a_twist_that_a_sweep_leaves_out_is_called_none() {
    let swept = [("twist: 25 mm", "twist: $twist"), ("version: 1", "version: 1\nparameters: {twist: [none, 25 mm]}")];
    let page = page(&Lab::of(&edited(HARNESS, &swept)));
    assert_eq!(table_after(&page, "Wires (3)")[1][5], "none, 25 mm");
}
