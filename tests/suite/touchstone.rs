//! Touchstone files as loads, as reflections, and in folders.

use num_complex::Complex64;

use crate::harness::*;

const MEASUREMENT: &str = "\
version: 1
outputs:
  out: {type: measurement, data: {touchstone: vna, power: 2 W}, quantity: voltage, values: [mean]}
";

/// A lab with two stirrer positions, whose files have these rows with `T` for S21: 0.1 in one and 0.3 in the other.
fn chamber(rows: &str) -> Lab {
    let lab = Lab::new();
    for (name, transfer) in [("vna/1.s2p", "0.1"), ("vna/2.s2p", "0.3")] {
        lab.write(name, format!("# MHz S RI\n{}", rows.replace('T', transfer)));
    }
    lab
}

#[test]
fn a_load_against_changing_port_impedances_gives_what_its_impedance_gives() {
    let wanted = Lab::of(&wire(&[("1 kohm", "300-60j ohm")])).column("rms");
    // (Z − Z₀)/(Z + Z₀) is 0.5, 0.2 and −0.2 for these port impedances.
    let file = "\
! Data is not renormalized
# MHZ S MA
500 0.2 0
! Gamma ! 0 10.5
! Port Impedance200 -40
200 0.5 0
! Gamma ! 0 4.2
! Port Impedance100 -20
1000 0.2 180
! Gamma ! 0 21
! Port Impedance450 -90
";
    let lab = Lab::new();
    let ran = lab.write("z.s1p", file).evaluate(&wire(&[("1 kohm", "{touchstone: z.s1p}")]));
    assert_eq!(ran.ends(0).stderr, "");
    assert_close(&lab.column("rms"), &wanted, 1e-10);
}

#[test]
fn a_folder_skips_zero_hertz() {
    let lab = chamber("0 0 0 T 0 T 0 0 0\n100 0 0 T 0 T 0 0 0");
    lab.write("vna/3.s2p", "# MHz S RI\n100 0 0 0.2 0 0.2 0 0 0").evaluate(MEASUREMENT).ends(0);
    assert_eq!(lab.column("frequency"), [1e8]);
    assert_close(&lab.column("mean"), &[2.0], 1e-11);
    chamber("0 0 0 T 0 T 0 0 0").evaluate(MEASUREMENT).ends(2).says(&["no frequency above 0 Hz"]);
}

#[test]
fn a_folder_reads_into_the_port_impedance_of_its_files() {
    let lab = chamber("100 0 0 T 0 T 0 0 0\n! Port Impedance 50 0 200 0");
    lab.evaluate(MEASUREMENT).ends(0);
    assert_close(&lab.column("mean"), &[4.0], 1e-11);
}

#[test]
fn a_folder_follows_a_swept_table_of_powers() {
    let lab = chamber("100 0 0 T 0 T 0 0 0");
    lab.write("low.csv", "f [MHz],P [W]\n50,2\n150,2\n").write("high.csv", "f [MHz],P [W]\n50,100\n150,300\n");
    let edits = [("version: 1", "version: 1\nparameters: {p: [low.csv, high.csv]}"), ("2 W", "{table: $p}")];
    lab.evaluate(&edited(MEASUREMENT, &edits)).ends(0);
    assert_close(&lab.column("mean"), &[2.0, 20.0], 1e-11);
}

#[test]
fn a_port_that_was_not_measured_is_named_wherever_it_is_used() {
    let lab = chamber("100 0.5 0 T 0 0 0 0 0\n2000 0.4 0 T 0 0 0 0 0");
    assert_eq!(lab.evaluate(MEASUREMENT).ends(0).stderr, "");
    let backwards = lab.evaluate(&edited(MEASUREMENT, &[("2 W", "2 W, from_port: 2, to_port: 1")])).ends(0);
    assert_eq!(backwards.stderr.matches("seems not to be measured").count(), 1);
    backwards.says(&["warning", "S12 of `vna/1.s2p`"]);

    let reflection = [("values:", "reflection: {touchstone: vna/1.s2p, port: 2}, values:")];
    lab.evaluate(&edited(MEASUREMENT, &reflection)).ends(2).says(&["S22 of `vna/1.s2p`"]);

    lab.evaluate(&wire(&[("1 kohm", "{touchstone: vna/1.s2p, port: 2}")])).ends(0).says(&["warning", "S22 of"]);
    assert_eq!(lab.evaluate(&wire(&[("1 kohm", "{touchstone: vna/1.s2p, port: 1}")])).ends(0).stderr, "");
}

#[test]
fn a_sweep_over_time_is_refused_at_its_option_line() {
    let lab = Lab::new();
    lab.write("z.s1p", "! An analyser\n# s S DB R 50\n0 -3 0\n2 -3 0\n");
    lab.evaluate(&wire(&[("1 kohm", "{touchstone: z.s1p}")])).ends(2).says(&["z.s1p:2:1", "a sweep over time"]);
}

/// The two-port of a chain matrix between ports of 50 Ω and of `second`, the same at all of `WIRE`'s frequencies.
fn two_port([a, b, c, d]: [Complex64; 4], second: f64) -> String {
    let sum = a * second + b + c * 50.0 * second + d * 50.0;
    let through = 2.0 * (50.0 * second).sqrt() / sum;
    let reflections = [1.0 - 2.0 * 50.0 * (c * second + d) / sum, 1.0 - 2.0 * second * (c * 50.0 + a) / sum];
    let row = [reflections[0], through, through, reflections[1]].map(|it| format!("{} {}", it.re, it.im)).join(" ");
    format!("# MHz S RI R 50 {second}\n200 {row}\n1000 {row}\n")
}

#[test]
fn a_part_in_its_fixture_is_recognised_and_can_be_taken_alone() {
    let [zero, one] = [Complex64::ZERO, Complex64::ONE];
    let lab = Lab::new();
    let run = |keys: &str| lab.evaluate(&wire(&[("1 kohm", &format!("{{touchstone: part.s2p, {keys}}}"))])).ends(0);
    for (part, second) in [(Complex64::new(0.05, -1.5), 50.0), (Complex64::new(600.0, 250.0), 75.0)] {
        let wanted = Lab::of(&wire(&[("1 kohm", &format!("{}{:+}j ohm", part.re, part.im))])).column("rms");
        let fixtures = [("series", "shunt", [one, part, zero, one]), ("shunt", "series", [one, zero, part.inv(), one])];
        for (fixture, other, chain) in fixtures {
            lab.write("part.s2p", two_port(chain, second));
            run("port: 1").says(&["warning", &format!("`fixture: {fixture}`")]);
            for port in ["", ", port: 2"] {
                assert_eq!(run(&format!("fixture: {fixture}{port}")).stderr, "");
                assert_close(&lab.column("rms"), &wanted, 1e-9);
            }
            run(&format!("fixture: {other}")).says(&["does not look like"]);
        }
    }
    let pi_filter = [Complex64::new(-1.0, 0.0), Complex64::new(0.5, 100.0), Complex64::ZERO, Complex64::new(-1.0, 0.0)];
    lab.write("part.s2p", two_port(pi_filter, 50.0));
    assert_eq!(run("port: 1").stderr, "");
}

#[test]
fn lines_that_the_standard_ignores_are_named_if_they_could_matter() {
    let files = [
        ("# MHz S RI\n100 0 0\n# GHz S RI\n2000 0 0\n", "differs from the first"),
        ("[Version] 2.0\n# MHz S RI\n[Network Data]\n100 0 0\n2000 0 0\n[End]\n3000 0 0\n", "follow [End]"),
    ];
    for (file, cause) in files {
        Lab::new().write("z.s1p", file).evaluate(&wire(&[("1 kohm", "{touchstone: z.s1p}")])).ends(0).says(&[cause]);
    }
}
