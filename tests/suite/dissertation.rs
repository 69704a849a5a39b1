//! Every number of `docs/validation.md` that the dissertation states.

use crate::harness::*;

/// A two-wire line with a matched near end, over `lengths` in wavelengths.
fn pair(lengths: &str, far: &str, output: &str) -> Lab {
    Lab::of(&format!(
        "version: 1\nparameters: {{length: {lengths}}}\nfrequency: 300 MHz
lines: {{pair: {{type: two_wire, length: $length, spacing: 0.1 mm, impedance: 300 ohm, near: matched, far: {far}}}}}
environments: {{hall: {{type: turntable, field: 1 V/m}}, worst: {{type: worst_case, field: 1 V/m}}, chamber: {{{CHAMBER}}}}}
outputs: {{out: {{line: pair, at: near, {output}}}}}"
    ))
}

#[track_caller]
fn assert_rounds_to(got: &[f64], printed: &[f64], half_unit: f64) {
    assert!(
        got.len() == printed.len() && got.iter().zip(printed).all(|(got, printed)| (got - printed).abs() <= half_unit),
        "{got:?} against {printed:?}"
    );
}

#[test]
fn directivities_are_6_4_3_2_and_8() {
    let directivity = |lengths, far| pair(lengths, far, "type: directivity, values: [value]").column("value");
    assert_close(&directivity("[1e-4 lambda, 500 lambda]", "matched"), &[6.0, 4.0], 1e-6);
    for far in ["short", "open"] {
        assert_close(&directivity("[1e-4 lambda, 0.25 lambda, 0.5 lambda]", far), &[3.0, 2.0, 8.0], 1e-6);
    }
}

#[test]
fn directivity_stays_finite_on_a_resonance() {
    let edits = [
        ("1.5 m", "0.5 lambda"),
        ("50 ohm", "short"),
        ("1 kohm", "short"),
        (OUTPUT, "type: directivity, line: wire, at: near, values: [value]"),
    ];
    assert_close(&Lab::of(&wire(&edits)).column("value"), &[8.0; 3], 1e-11);
}

#[test]
fn the_experiments_wire_has_242_ohm_and_resonates_where_table_5_1_says() {
    let lab = Lab::of(&wire(&[("1.5 m", "21.45 cm"), ("1 kohm", "50 ohm")]));
    let page = lab.read("reports/s/index.html");
    assert!(page.contains("Zc = 242.1 Ω") && page.contains("698.8 MHz"));
}

fn percentiles(variable: &str, positions: &str) -> Vec<Vec<f64>> {
    let lab = Lab::of(&format!(
        "version: 1\nparameters: {{b: {positions}}}
outputs: {{out: {{type: uncertainty, variable: {variable}, stirrer_positions: $b, values: [p95, p75, p50, p25, p5], unit: dB}}}}"
    ));
    let columns = ["p95", "p75", "p50", "p25", "p5"].map(|name| lab.column(name));
    (0..columns[0].len()).map(|row| columns.iter().map(|column| column[row]).collect()).collect()
}

#[test]
fn q_spans_minus_1_3_to_plus_1_1_db_at_36_positions() {
    let row = &percentiles("Q", "[36]")[0];
    assert_rounds_to(&[row[4], row[0]], &[-1.3, 1.1], 0.05);
}

#[test]
fn table_6_1_is_reproduced() {
    let printed = [(12.8, 4.8), (3.9, 1.6), (2.9, 1.2), (2.3, 0.9), (1.9, 0.8), (1.6, 0.7)];
    for (row, (outer, inner)) in percentiles("W", "[1, 12, 36, 120, 360, 1000]").iter().zip(printed) {
        assert_rounds_to(row, &[outer, inner, 0.0, -inner, -outer], 0.05);
        assert_eq!(row[2], 0.0);
    }
}

#[test]
fn table_6_2_is_reproduced_and_its_repeated_rows_corrected() {
    let rows = percentiles("T_hat", "[1, 12, 36, 120, 360, 1000]");
    let printed = [
        [12.8, 4.8, 0.0, -4.8, -12.8],
        [3.4, 1.3, -0.2, -1.6, -3.6],
        [2.3, 0.8, -0.2, -1.1, -2.5],
        [1.7, 0.6, -0.1, -0.8, -1.7],
    ];
    assert_rounds_to(&rows[..4].concat(), printed.as_flattened(), 0.05);
    assert_rounds_to(&rows[4..].concat(), &[1.42, 0.46, -0.13, -0.67, -1.36, 1.22, 0.38, -0.12, -0.56, -1.12], 0.005);
}

/// The dissertation reads these off its charts as "about" whole decibels.
#[test]
fn the_turntable_loses_what_section_4_3_3_says() {
    let output = "type: comparison, deterministic: hall, chamber: chamber, reference: ideal, values: [loss_p5, loss_p50], unit: dB";
    let (matched, mismatched) = (
        pair("{from: 0.05 lambda, to: 2 lambda, step: 0.05 lambda}", "matched", output),
        pair("[0.05 lambda, 0.75 lambda, 1 lambda]", "2 Zc", output),
    );
    let lowest = |column: &str| matched.column(column).into_iter().fold(0.0, f64::min);
    assert_rounds_to(&[lowest("loss_p50")], &[-2.0], 0.5);
    assert!(lowest("loss_p5") < -10.0);
    assert_rounds_to(&mismatched.column("loss_p50"), &[-2.0, -1.0, -4.0], 0.5);
    assert_rounds_to(&mismatched.column("loss_p5"), &[-4.0, -3.0, -15.0], 0.5);
}

#[test]
fn against_the_supremum_the_chamber_is_where_figure_6_4_says() {
    let output = "type: comparison, deterministic: worst, chamber: chamber, reference: ideal, values: [p50], unit: dB";
    assert_rounds_to(&pair("[5 lambda]", "matched", output).column("p50"), &[-1.0], 0.5);
    assert_rounds_to(&pair("[0.25 lambda, 0.5 lambda]", "open", output).column("p50"), &[1.5, -4.5], 0.5);
}

/// As printed, [4.26] has no real angle for half of all lengths.
#[test]
fn the_worst_direction_exists_for_every_length_and_gives_the_supremum() {
    let lengths = "[0.3 lambda, 0.45 lambda, 0.55 lambda, 0.7 lambda]";
    let worst = pair(lengths, "3 Zc", "type: coupling, environment: worst, quantity: voltage, values: [value, theta]");
    let pattern =
        pair(lengths, "3 Zc", "type: pattern, quantity: voltage, step: 1 deg, values: [value]").column("value");
    for (row, lobes) in pattern.chunks(181 * 361).enumerate() {
        let at_worst = lobes[361 * worst.column("theta")[row].round() as usize];
        assert_close(&[at_worst, lobes.iter().copied().fold(0.0, f64::max)], &[worst.column("value")[row]; 2], 2e-4);
    }
}
