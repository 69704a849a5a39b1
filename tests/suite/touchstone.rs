//! Touchstone files as loads, as reflections, and in folders.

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
