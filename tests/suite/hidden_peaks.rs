//! The search between the rows finds what a sweep in fine steps shows.

use std::f64::consts::TAU;

use crate::harness::*;
use crate::random_lines::*;

/// The least margin in dB that a run finds, in its rows or between them.
fn least_margin(scenario: &str) -> f64 {
    let lab = Lab::new();
    assert!(lab.evaluate(scenario).status <= 1, "{scenario}");
    let verdict = &lab.manifest("s")["verdicts"][0];
    verdict["between_rows"]["margin_db"].as_f64().or(verdict["margin_db"].as_f64()).unwrap()
}

/// Holds the `coarse` scenario to finding a limit exceeded that lies 2 % below the peak of the `fine` one.
#[track_caller]
fn assert_finds_peak(coarse: &str, fine: &str, column: &str) {
    let lab = Lab::new();
    lab.evaluate(fine).ends(0);
    let limited = limited(coarse, "upper", 0.98 * highest(&lab.column(column)));
    assert!(least_margin(&limited) < 0.0, "{limited}");
}

/// From 20 to 200 MHz, in 5 points and in 4000.
fn coarse_and_fine(line: &RandomLine, environments: &str, keys: &str) -> [String; 2] {
    let band = |points| format!("{{from: 20 MHz, to: 200 MHz, points: {points}}}");
    [5, 4000].map(|points| scenario(&band(points), &line.in_line_theory, environments, keys))
}

/// A crystal's branch beside a pin's own capacitance resonates within a thousandth of the band or less.
#[test]
fn a_sharp_resonance_of_a_load_is_found_on_every_kind_of_line() {
    for seed in 0..24 {
        let mut dice = Dice::new(seed);
        let (resonance, quality, capacitance) =
            (dice.between(2e6, 14e6), dice.between(200.0, 1e5), dice.between(2e-14, 1e-12));
        let reactance = 1.0 / (TAU * resonance * capacitance);
        let branch = format!("[{} ohm, {} H, {capacitance} F]", reactance / quality, reactance / (TAU * resonance));
        let load = format!("{{parallel: [10 kohm, {} F, {{series: {branch}}}]}}", dice.between(1e-11, 2e-10));
        let line = dice.line([Kind::Wire, Kind::TwoWire, Kind::Bundle][seed as usize % 3], Some(load));
        let keys =
            format!("type: coupling, environment: e, quantity: current, at: far{}, values: [value]", line.first_wire);
        let of_line = if seed % 2 == 0 { &line.in_line_theory } else { &line.in_full_wave };
        let wave = format!("e: {{{}}}", dice.wave());
        let fine =
            format!("{{from: {}, to: {}, points: 300}}", resonance * (1.0 - 0.03), resonance * (1.0 + 1.0 / quality));
        let near = format!(
            "{{from: {}, to: {}, points: 300}}",
            resonance * (1.0 - 30.0 / quality),
            resonance * (1.0 + 1.0 / quality)
        );
        let coarse = scenario("{from: 1 MHz, to: 15 MHz, points: 4}", of_line, &wave, &keys);
        for fine in [fine, near] {
            assert_finds_peak(&coarse, &scenario(&fine, of_line, &wave, &keys), "value");
        }
    }
}

#[test]
fn the_resonances_of_a_rectifier_and_of_its_harmonics_are_found() {
    for seed in 0..9 {
        let mut dice = Dice::new(seed);
        let diode = format!(
            "{{saturation_current: 2 nA, emission: 1.7, resistance: 1.5 ohm, capacitance: {} F}}",
            dice.between(2e-12, 2e-11)
        );
        let line = format!(
            "{{type: wire_over_ground, length: {}, height: 20 mm, radius: 0.5 mm, conductivity: copper, near: {}, \
             far: {{parallel: [{} ohm, {{diode: {diode}}}]}}}}",
            dice.between(1.0, 2.0),
            dice.pick(&["2 ohm", "10 kohm"]),
            dice.between(1e3, 1e4)
        );
        let wave = format!("e: {{{}}}", dice.wave().replace("10 V/m", &format!("{} V/m", dice.between(30.0, 200.0))));
        let part = ["dc", "harmonic_2", "harmonic_4"][seed as usize % 3];
        let keys =
            format!("type: rectification, environment: e, quantity: voltage, at: far, part: {part}, values: [value]");
        let [coarse, fine] = [5, 400]
            .map(|points| scenario(&format!("{{from: 40 MHz, to: 100 MHz, points: {points}}}"), &line, &wave, &keys));
        assert_finds_peak(&coarse, &fine, "value");
    }
}

#[test]
fn the_nulls_behind_an_equivalence_are_found() {
    for seed in 0..20 {
        let mut dice = Dice::new(seed);
        let line = dice.line(Kind::Bundle, None);
        let clamp = dice.pick(&["", ", impedance: {series: [2 ohm, 300 nH]}", ", method: closed_loop"]);
        let environments = format!("e: {{{}}}, c: {{type: clamp, at: 20 %, current: 1 mA{clamp}}}", dice.wave());
        let keys =
            "type: equivalence, environment: c, reference: e, quantity: voltage, at: far, wire: w0, values: [level]";
        let [coarse, fine] = coarse_and_fine(&line, &environments, keys);
        assert_finds_peak(&coarse, &fine, "level");
    }
}

#[test]
fn the_resonances_that_a_clamp_makes_itself_are_found() {
    for seed in 0..20 {
        let mut dice = Dice::new(seed);
        let line = dice.line(Kind::Bundle, None);
        let clamp = ["impedance: {series: [0.1 ohm, 1 uH]}", "method: closed_loop, boost: 30 dB"][seed as usize % 2];
        let environments = format!("c: {{type: clamp, at: 20 %, current: 1 mA, {clamp}}}");
        let keys = "type: coupling, environment: c, quantity: voltage, at: far, wire: w0, values: [value]";
        let [coarse, fine] = coarse_and_fine(&line, &environments, keys);
        assert_finds_peak(&coarse, &fine, "value");
    }
}

/// With the ports in place of its loads, the neighbour resonates elsewhere than the line as it is described.
#[test]
fn a_network_is_searched_with_its_ports_in_place() {
    for seed in 0..12 {
        let line = Dice::new(seed).line(Kind::Fork, None);
        let keys = "type: network, ports: [w0.near, w1.far], values: [magnitude]";
        let [coarse, fine] = coarse_and_fine(&line, "", keys);
        let lowest = Lab::of(&fine).column("magnitude").into_iter().fold(f64::INFINITY, f64::min);
        assert!(least_margin(&limited(&coarse, "lower", 1.02 * lowest)) < 0.0, "{coarse}");
    }
}

const STANDING_WAVE: &str = "\
version: 1
frequency: 200 MHz
lines:
  line: {type: wire_over_ground, length: 1.5 m, height: 2 mm, radius: 0.4 mm, conductivity: copper, near: 1 ohm, far: 1 ohm}
environments:
  e: {type: source, voltage: 1 V, at: near}
outputs:
  out: {type: coupling, line: line, environment: e, quantity: voltage, at: {from: 0 %, to: 100 %, points: 3}, values: [value]}
";

/// The three positions lie in the nodes of the voltage.
#[test]
fn a_range_of_positions_is_searched_and_a_list_says_that_it_is_not() {
    for frequency in ["200 MHz", "{from: 190 MHz, to: 210 MHz, points: 2}"] {
        let coarse = edited(STANDING_WAVE, &[("200 MHz", frequency)]);
        let fine = coarse.replace("points: 2}", "points: 801}").replace("points: 3}", "points: 101}");
        let peak = highest(&Lab::of(&fine).column("value"));
        let margin = least_margin(&limited(&coarse, "upper", peak / 2.0));
        assert!((margin + 6.02).abs() < 0.05, "{margin}");
        assert!(least_margin(&limited(&coarse, "upper", 1.02 * peak)) > 0.0);
    }
    let ranged = limited(STANDING_WAVE, "upper", 10.0);
    Lab::new().evaluate(&ranged).ends(0).says(&[
        "limit exceeded between the rows",
        "at 200 MHz, at = ",
        "steps in `at`",
    ]);
    let listed = edited(&ranged, &[("{from: 0 %, to: 100 %, points: 3}", "[0 %, 50 %, 100 %]")]);
    Lab::new().evaluate(&listed).ends(0).says(&["limit kept", "at the listed positions only"]);
    let of_ends = Lab::new().evaluate(&edited(&listed, &[("[0 %, 50 %, 100 %]", "[near, far]")]));
    assert!(!of_ends.stdout.contains("listed positions"));
}

#[test]
fn a_null_between_two_positions_is_found() {
    let coarse = edited(STANDING_WAVE, &[("from: 0 %, to: 100 %, points: 3", "from: 25 %, to: 75 %, points: 2")]);
    assert!(least_margin(&limited(&coarse, "lower", 1.0)) < 0.0);
}

#[test]
fn a_narrow_pass_band_of_a_measured_part_is_found() {
    let lab = Lab::new();
    let row = |megahertz: f64, through: f64| format!("{megahertz} 0 0 {through} 0 {through} 0 0 0\n");
    let rows =
        [(1.0, 0.01), (7.0, 0.01), (7.01, 0.2), (7.02, 0.01), (20.0, 0.01)].map(|(at, through)| row(at, through));
    lab.write("filter.s2p", format!("# MHz S RI R 50\n{}", rows.concat()));
    let line = "{type: bundle, length: 0.2 m, height: 5 mm, wires: {w: {radius: 0.4 mm, near: 50 ohm, far: open}}, \
                circuit: [{touchstone: filter.s2p, ports: [w.far, pin]}, {between: [pin, ground], load: 50 ohm}]}";
    let keys = "type: coupling, environment: e, quantity: voltage, between: [pin, ground], values: [value]";
    let sweep = scenario("[2 MHz, 15 MHz]", line, "e: {type: source, voltage: 1 V, at: near, wire: w}", keys);
    lab.evaluate(&limited(&sweep, "upper", 0.05)).ends(0).says(&["exceeded between the rows", "at 7.01 MHz"]);
}
