//! Circuits at a bundle's ends: lumped formulas at 1 Hz, and Touchstone networks of several ports.

use std::f64::consts::{PI, TAU};

use super::observing::{
    Complex, MU_0, SPEED_OF_LIGHT, assert_phasors, field_from_above, phasor_output, phasors, run, scenario,
};
use crate::harness::Lab;

const LENGTH: f64 = 2.0;
const HEIGHT: f64 = 0.05;
const RADIUS: f64 = 0.5e-3;

fn at_one_hertz(wires_and_circuit: &str, outputs: &[String]) -> Lab {
    run("1 Hz", &format!("{{type: bundle, length: {LENGTH}, height: {HEIGHT}, {wires_and_circuit}}}"), outputs)
}

fn inductance() -> f64 {
    MU_0 / TAU * libm::acosh(HEIGHT / RADIUS) * LENGTH
}

/// The oblique wave and its reflection give a floating wire this voltage.
fn floating_voltage() -> f64 {
    -2.0 * HEIGHT * libm::cos(35.0_f64.to_radians())
}

#[test]
fn a_wire_between_two_shorts_carries_its_emf_over_its_impedance() {
    let emf = field_from_above(1.0, HEIGHT) * LENGTH;
    let of_copper = Complex::new(LENGTH / (58e6 * PI * RADIUS * RADIUS), TAU * MU_0 / (8.0 * PI) * LENGTH);
    for (metal, own_impedance) in [("perfect", Complex::ZERO), ("copper", of_copper)] {
        let wires = format!("wires: {{a: {{radius: {RADIUS}, conductivity: {metal}, near: short, far: short}}}}");
        let lab = at_one_hertz(&wires, &[phasor_output("above_along", "current", "at: far")]);
        assert_phasors(&phasors(&lab, 0), &[emf / (own_impedance + Complex::new(0.0, TAU * inductance()))], 1e-8);
    }
}

#[test]
fn a_floating_wire_takes_the_potential_of_its_height() {
    let wires = format!("wires: {{a: {{radius: {RADIUS}, conductivity: copper, near: open, far: open}}}}");
    let lab = at_one_hertz(&wires, &[phasor_output("oblique", "voltage", "at: [near, 30 %, far]")]);
    assert_phasors(&phasors(&lab, 0), &[floating_voltage().into(); 3], 1e-7);
}

#[test]
fn a_node_between_capacitors_divides_the_voltage() {
    let wires = format!(
        "wires: {{a: {{radius: {RADIUS}, near: open, far: open}}}}, \
         circuit: [{{between: [a.far, tap], load: 10 pF}}, {{between: [tap, ground], load: 30 pF}}]"
    );
    let lab = at_one_hertz(&wires, &[phasor_output("oblique", "voltage", "between: [tap, ground]")]);
    let capacitance = LENGTH * LENGTH / (SPEED_OF_LIGHT * SPEED_OF_LIGHT * inductance());
    let at_wire = floating_voltage() * capacitance / (capacitance + 7.5e-12);
    assert_phasors(&phasors(&lab, 0), &[(at_wire / 4.0).into()], 1e-7);
}

#[test]
fn a_floating_loop_of_perfect_wires_keeps_the_flux_out() {
    // The wires are so thin that the logarithms of wide spacing hold.
    let wires = "wires: {a: {radius: 1 um, offset: [0, 10 mm], near: open, far: open}, \
                         b: {radius: 1 um, offset: [0, -10 mm], near: open, far: open}}, \
                 circuit: [{between: [a.near, b.near], load: short}, {between: [a.far, b.far], load: short}]";
    let lab = at_one_hertz(wires, &[phasor_output("oblique", "current", "wire: a, at: far")]);
    let inductance = MU_0 / TAU * (libm::log(0.12 / 1e-6) + libm::log(0.08 / 1e-6) - 2.0 * libm::log(0.1 / 0.02));
    let flux = 2.0 / SPEED_OF_LIGHT * libm::cos(110.0_f64.to_radians()) * 0.02;
    assert_phasors(&phasors(&lab, 0), &[(flux / inductance).into()], 1e-6);
}

const FREQUENCIES: &str = "[1 kHz, 30 MHz, 400 MHz]";

/// Three wires, of which `a.far`, `b.far` and `c.near` have nothing but the `circuit`.
fn three_wires(circuit: &str) -> String {
    format!(
        "
    type: bundle
    length: 1.1 m
    height: 30 mm
    wires:
      a: {{radius: 0.5 mm, offset: [0, 4 mm], near: 20 ohm, far: open}}
      b: {{radius: 0.4 mm, offset: [3 mm, 0], near: 150 ohm, far: open}}
      c: {{radius: 0.3 mm, offset: [-2 mm, -3 mm], near: open, far: 70 ohm}}
    circuit: [{circuit}]"
    )
}

/// Runs with a file that has these entries at every frequency.
fn run_with_network(file: &str, entries: &str, ports: &str, outputs: &[String]) -> Lab {
    let lab = Lab::new();
    lab.write(file, format!("# Hz S RI R 50\n1 {entries}\n1e9 {entries}\n"));
    let line = three_wires(&format!("{{touchstone: {file}, ports: {ports}}}"));
    lab.evaluate(&scenario(FREQUENCIES, &line, outputs)).ends(0);
    lab
}

fn assert_equals_lumped(file: &str, entries: &str, ports: &str, lumped: &str) {
    let outputs =
        ["voltage", "current"].map(|quantity| phasor_output("slanted", quantity, "wire: all, at: [near, far]"));
    let got = run_with_network(file, entries, ports, &outputs);
    let wanted = run(FREQUENCIES, &three_wires(lumped), &outputs);
    for output in 0..outputs.len() {
        assert_phasors(&phasors(&got, output), &phasors(&wanted, output), 1e-8);
    }
}

#[test]
fn a_three_port_equals_its_star_of_resistors() {
    // With 50 Ω at each port the arms have 100, 200 and 200 Ω, and so 50 Ω together.
    // Then S = 1 − 100·G + 5000·g·gᵀ, for the arms' conductances g and their diagonal matrix G.
    let entries = "0.5 0 0.25 0 0.25 0\n0.25 0 0.625 0 0.125 0\n0.25 0 0.125 0 0.625 0";
    let lumped = "{between: [a.far, star], load: 50 ohm}, {between: [b.far, star], load: 150 ohm}, \
                  {between: [c.near, star], load: 150 ohm}";
    assert_equals_lumped("star.s3p", entries, "[a.far, b.far, c.near]", lumped);
}

#[test]
fn a_two_port_off_the_ground_equals_its_resistors() {
    // The same formula, with arms of 100 and 200 Ω and 200 Ω to the common terminal.
    let entries = "0.5 0 0.25 0 0.25 0 0.625 0";
    let lumped = "{between: [a.far, star], load: 50 ohm}, {between: [b.far, star], load: 150 ohm}, \
                  {between: [c.near, star], load: 200 ohm}";
    assert_equals_lumped("tee.s2p", entries, "[[a.far, c.near], [b.far, c.near]]", lumped);
}

#[test]
fn the_waves_at_a_non_reciprocal_network_obey_its_file() {
    let outputs = [
        phasor_output("slanted", "voltage", "wire: a, at: far"),
        phasor_output("slanted", "current", "wire: a, at: far"),
        phasor_output("slanted", "voltage", "between: [b.far, c.near]"),
        phasor_output("slanted", "current", "wire: b, at: far"),
        phasor_output("slanted", "current", "wire: c, at: near"),
    ];
    let entries = "0.1 0.2 0.6 -0.3 0.05 0.1 -0.3 0.1";
    let lab = run_with_network("isolator.s2p", entries, "[a.far, [b.far, c.near]]", &outputs);
    let [voltage_1, current_1, voltage_2, current_2, returning] = [0, 1, 2, 3, 4].map(|output| phasors(&lab, output));
    for row in 0..voltage_1.len() {
        let into_1 = voltage_1[row] + 50.0 * current_1[row];
        let into_2 = voltage_2[row] + 50.0 * current_2[row];
        let out_of_1 = Complex::new(0.1, 0.2) * into_1 + Complex::new(0.05, 0.1) * into_2;
        let out_of_2 = Complex::new(0.6, -0.3) * into_1 + Complex::new(-0.3, 0.1) * into_2;
        let got = [voltage_1[row] - 50.0 * current_1[row], voltage_2[row] - 50.0 * current_2[row], returning[row]];
        assert_phasors(&got, &[out_of_1, out_of_2, -current_2[row]], 1e-8);
    }
}
