//! Shields against closed forms, and their transfer impedance from tables.

use std::f64::consts::TAU;

use crate::harness::*;
use crate::phasors::*;

/// A source drives the shield against the ground, and the core is loaded against the shield.
const COAX: &str = "\
version: 1
frequency: [1 MHz, 10 MHz, 100 MHz]
lines:
  loom:
    type: bundle
    length: 1 m
    height: 50 mm
    wires:
      coax:
        shield: {radius: 1.5 mm, permittivity: 2.25, transfer_impedance: {resistance: 14 mohm/m, inductance: 1 nH/m}}
        near: 250 ohm
        far: 250 ohm
        wires:
          core: {radius: 0.45 mm, near: open, far: open}
    circuit:
      - {between: [core.near, coax.near], load: 48 ohm}
      - {between: [core.far, coax.far], load: 48 ohm}
environments:
  drive: {type: source, voltage: 1 V, wire: coax, at: near}
outputs:
  out: {type: coupling, line: loom, environment: drive, quantity: voltage, wires: [core, coax], mode: differential,
        at: [near, far], values: [real, imag]}
";

const FREQUENCIES: [f64; 3] = [1e6, 1e7, 1e8];
const GIVEN: &str = "{resistance: 14 mohm/m, inductance: 1 nH/m}";
const WALL: &str = "transfer_impedance: {resistance: 14 mohm/m, inductance: 1 nH/m}";
const BRAID: &str = "conductivity: copper, braid: {carriers: 16, ends: 6, diameter: 0.12 mm, angle: 27 deg}";

fn with_table(table: &str, keys: &str) -> Lab {
    let lab = Lab::new();
    lab.write("zt.csv", table).write("s.yaml", edited(COAX, &[(GIVEN, &format!("{{table: zt.csv{keys}}}"))]));
    lab
}

#[track_caller]
fn through_table(table: &str, keys: &str) -> Vec<Complex> {
    let lab = with_table(table, keys);
    assert_eq!(lab.run("run s.yaml").ends(0).stderr, "", "{table}");
    phasors(&lab, "out")
}

/// A table of R + jωL under a `heading`. `cells` writes a row's impedance.
fn table_of(inductance: f64, heading: &str, cells: impl Fn(Complex) -> String) -> String {
    let mut table = format!("{heading}\n");
    for megahertz in [1e-6, 1.0, 10.0, 100.0] {
        table += &format!("{megahertz:e};{}\n", cells(Complex::new(0.014, TAU * megahertz * 1e6 * inductance)));
    }
    table
}

#[test]
fn inner_voltages_far_below_the_outer_one_are_those_of_two_matched_lines() {
    let outer = over_ground(50.0, 1.5);
    let inner = WAVE_IMPEDANCE / (TAU * 1.5) * libm::log(1.5 / 0.45);
    let matched = COAX.replace("250 ohm", &format!("{outer} ohm")).replace("48 ohm", &format!("{inner} ohm"));
    for resistance in [1e-5, 1e-7] {
        let inductance = resistance * 1e-9;
        let wall = format!("{{resistance: {resistance}, inductance: {inductance}}}");
        let got = phasors(&Lab::of(&edited(&matched, &[(GIVEN, &wall)])), "out");
        let mut wanted = Vec::new();
        for frequency in FREQUENCIES {
            // Each dz has the emf Zt·I₀·e^(−jkz)·dz, of which half travels to either end with the wavenumber 1.5·k.
            let k = TAU * frequency / SPEED_OF_LIGHT;
            let half_emf = Complex::new(resistance, TAU * frequency * inductance) / (4.0 * outer);
            let integral = |wavenumber: f64| (1.0 - cis(-wavenumber)) / (J * wavenumber);
            wanted.extend([-half_emf * integral(2.5 * k), half_emf * cis(-1.5 * k) * integral(-0.5 * k)]);
        }
        // The shield has 0.5 V, so these are more than 140 dB below it.
        assert!(wanted.iter().all(|&voltage| size(voltage) < 0.5e-7));
        assert_phasors(&got, &wanted, 1e-5);
    }
}

#[test]
fn a_pigtail_puts_its_own_voltage_into_the_inner_loop() {
    let edits = [
        ("[1 MHz, 10 MHz, 100 MHz]", "10 kHz"),
        (GIVEN, "{resistance: 0}"),
        ("far: 250 ohm", "far: 20 nH"),
        ("[core.far, coax.far]", "[core.far, ground]"),
    ];
    // The shield carries 1 V/250 Ω, and the two inner loads share the pigtail's voltage.
    let across_pigtail = J * TAU * 1e4 * 20e-9 / 250.0;
    assert_phasors(&phasors(&Lab::of(&edited(COAX, &edits)), "out"), &[-across_pigtail / 2.0; 2], 1e-3);
}

#[test]
fn magnitudes_in_any_unit_get_the_phase_of_a_resistance_and_an_inductance() {
    let wanted = phasors(&Lab::of(COAX), "out");
    let in_milliohms = |zt: Complex| format!("{:e}", 1e3 * size(zt));
    for heading in [
        "f [MHz];Zt [mΩ/m]",
        "Frequency (MHz);Transfer impedance (mOhm/m)",
        "Frequenz in MHz;Kopplungswiderstand in mΩ/m",
        "f/MHz;|Z_T| mohm/m",
        "f [MHz];Zt max [Ω/km]",
    ] {
        assert_phasors(&through_table(&table_of(1e-9, heading, in_milliohms), ""), &wanted, 1e-9);
    }
    for (unit, reference) in [("dBΩ/m", 1.0), ("dB(Ω/m)", 1.0), ("dBmΩ/m", 1e-3)] {
        let level = |zt: Complex| format!("{:e}", 20.0 * libm::log10(size(zt) / reference));
        assert_phasors(&through_table(&table_of(1e-9, &format!("f [MHz];Zt [{unit}]"), level), ""), &wanted, 1e-9);
    }
    let without_unit = table_of(1e-9, "Frequency;Transfer impedance", in_milliohms);
    assert_phasors(&through_table(&without_unit, ", units: [MHz, mohm/m]"), &wanted, 1e-9);
}

#[test]
fn a_phase_or_two_parts_give_what_magnitudes_cannot() {
    let wanted = phasors(&Lab::of(&edited(COAX, &[("1 nH/m", "-1 nH/m")])), "out");
    let polar = |zt: Complex| format!("{:e};{:e}", size(zt), libm::atan2(zt.im, zt.re).to_degrees());
    let radians_first = |zt: Complex| format!("{:e};{:e}", libm::atan2(zt.im, zt.re), size(zt));
    let parts = |zt: Complex| format!("{:e};{:e}", zt.re, 1e3 * zt.im);
    for (table, keys) in [
        (table_of(-1e-9, "f [MHz];|Zt| [Ω/m];Phase [°]", polar), ""),
        (table_of(-1e-9, "f [MHz];φ [rad];Kopplungswiderstand [Ω/m]", radians_first), ""),
        (table_of(-1e-9, "", polar), ", columns: [1, 2, 3], units: [MHz, ohm/m, deg]"),
        (table_of(-1e-9, "f [MHz];Re(Zt) [Ω/m];Im(Zt) [mΩ/m]", parts), ""),
        (table_of(-1e-9, "f;Real;Imag", parts), ", columns: [f, Imag, Real], units: [MHz, mohm/m, ohm/m]"),
    ] {
        assert_phasors(&through_table(&table, keys), &wanted, 1e-9);
    }
}

#[test]
fn rows_are_joined_on_logarithmic_axes_and_by_the_shorter_turn() {
    let table = |middle: &str| format!("f [MHz],Zt [mohm/m],phase [deg]\n1,10,160\n{middle}100,1000,-178\n");
    for (keys, middle) in
        [("", "10,100,171\n"), (", interpolation: linear", "10,100,162\n"), (", interpolation: bands", "10,10,160\n")]
    {
        assert_phasors(&through_table(&table(""), keys), &through_table(&table(middle), keys), 1e-10);
    }
    let inline = |middle: &str| {
        let table = format!("{{table: [[1 MHz, 10 mohm/m], {middle}[100 MHz, 100 ohm/m]]}}");
        phasors(&Lab::of(&edited(COAX, &[(GIVEN, &table)])), "out")
    };
    assert_phasors(&inline(""), &inline("[10 MHz, 0 dBohm/m], "), 1e-10);
    let from_zero = |middle: &str| through_table(&format!("f [MHz],Zt [mohm/m]\n0,10\n{middle}100,110\n"), "");
    assert_phasors(&from_zero(""), &from_zero("1,11\n10,20\n"), 1e-10);
}

#[test]
fn an_unclear_table_is_refused() {
    for (table, message) in [
        ("f [MHz],Zt [mohm/m],Phase\n1,10,0\n100,20,1\n", "degrees or in radians"),
        ("f [MHz],Zt [mohm/m]\n1,10\n50,20\n", "covers 1 MHz to 50 MHz"),
        ("f [MHz],Zt [mohm/m]\n1,10\n100,0\n", "must be above 0"),
        ("f [MHz],Zt [mohm]\n1,10\n100,20\n", "is a resistance"),
        ("f [MHz],Screening attenuation [dB]\n1,80\n100,60\n", "no column for the transfer impedance"),
        ("f [MHz],Re [mohm/m]\n1,10\n100,20\n", "a real part"),
        ("f [MHz],Re [dBohm/m],Im [dBohm/m]\n1,10,1\n100,20,1\n", "cannot be in dB"),
        ("f [MHz],R [mohm/m],L [nH/m]\n1,10,1\n100,20,1\n", "has an inductance"),
        ("f [MHz],RG58 [mohm/m],RG214 [mohm/m]\n1,10,1\n100,20,1\n", "not clear which column"),
    ] {
        with_table(table, "").run("check s.yaml").says(&[message]).ends(2);
    }
}

#[test]
fn faults_of_a_shield_are_named() {
    let faults = [
        ("radius: 0.45 mm", "radius: 1.6 mm", "`core` does not fit into the shield `coax`"),
        ("radius: 0.45 mm", "radius: 0.45 mm, offset: [1.2 mm, 0]", "does not fit"),
        ("ends: 6", "ends: 16", "covers more than all"),
        ("27 deg", "90 deg", "between 1° and 89°"),
        ("copper", "perfect", "needs a finite `conductivity`"),
        ("braid:", "thickness: 1 mm, braid:", "cannot be given beside `braid`"),
        (BRAID, "loss_tangent: 0", "what kind of shield"),
        ("        far: 250 ohm\n", "", "lacks its `far`"),
        (
            "type: source, voltage: 1 V, wire: coax, at: near",
            "type: clamp, at: 50 %, current: 1 A, except: core",
            "while its shield",
        ),
    ];
    assert_refused(&Lab::new(), &edited(COAX, &[(WALL, BRAID)]), &faults);
}

#[test]
fn a_sweep_of_a_shield_gives_its_separate_runs() {
    assert_sweep_equals_runs(COAX, GIVEN, &[GIVEN, "{table: [[1 MHz, 1 mohm/m], [1 GHz, 1 ohm/m]]}"], "real");
    assert_sweep_equals_runs(COAX, "2.25", &["1", "2.25"], "real");
    assert_sweep_equals_runs(&edited(COAX, &[(WALL, BRAID)]), "27 deg", &["27 deg", "45 deg"], "imag");
    let tube = edited(COAX, &[(WALL, "thickness: 30 um, conductivity: copper")]);
    assert_sweep_equals_runs(&tube, "30 um", &["30 um", "10 um"], "real");
}
