//! Waveforms whose speeds lie far apart: records with a glitch or a jump, and long bursts.

use std::f64::consts::{PI, SQRT_2, TAU};

use proptest::prelude::*;

use crate::harness::*;

const TRANSIT: f64 = 1.0 / 299_792_458.0;

const LINE: &str = "\
version: 1
lines:
  line: {type: wire_over_ground, length: 1 m, height: 5 mm, impedance: 50 ohm, near: NEAR, far: FAR}
environments:
  drive: {type: source, voltage: 10 V, at: near}
outputs:
  out: {type: transient, line: line, environment: drive, quantity: voltage, REST}
";
const DETECTOR: &str =
    "{parallel: [1 kohm, {diode: {saturation_current: 2 nA, emission: 1.7, resistance: 1.5 ohm, capacitance: 2 pF}}]}";

fn scenario([near, far]: [&str; 2], rest: &str) -> String {
    edited(LINE, &[("NEAR", near), ("FAR", far), ("REST", rest)])
}

/// A lab in which `record.csv` holds these times and values.
fn with_record(rows: &[(f64, f64)]) -> Lab {
    let lab = Lab::new();
    let text: String = rows.iter().map(|(time, value)| format!("{time:e},{value:e}\n")).collect();
    lab.write("record.csv", format!("Time [s],U [V]\n{text}"));
    lab
}

/// A hump sin² of this `duration`, with a triangle on it that begins at a `share` of that.
fn hump_with_glitch(duration: f64, share: f64, [height, rise]: [f64; 2]) -> Vec<(f64, f64)> {
    let on_hump = |time: f64| (time, libm::pow(libm::sin(PI * time / duration), 2.0));
    let mut rows: Vec<(f64, f64)> = (0..=40).map(|row| on_hump(duration * f64::from(row) / 40.0)).collect();
    let [start, top, end] = [0.0, 1.0, 2.0].map(|rises| on_hump(share * duration + rises * rise));
    rows.extend([start, (top.0, top.1 + height), end]);
    rows.sort_by(|a, b| a.0.total_cmp(&b.0));
    rows
}

fn interpolated(rows: &[(f64, f64)], time: f64) -> f64 {
    let Some(pair) = rows.windows(2).find(|pair| pair[0].0 <= time && time <= pair[1].0) else { return 0.0 };
    pair[0].1 + (pair[1].1 - pair[0].1) * (time - pair[0].0) / (pair[1].0 - pair[0].0)
}

proptest! {
    #![proptest_config(seeded(4))]

    /// A shorted line behind a matched source gives half the waveform less its echo, so it shows only what changes.
    #[test]
    fn a_small_steep_glitch_counts(
        share in 0.05..0.35_f64, height in 0.002..0.015_f64, nanoseconds in 3.0..12.0_f64, has_diode: bool,
    ) {
        let rows = hump_with_glitch(20e-6, share, [height, nanoseconds * 1e-9]);
        let shown = |time: f64| 5.0 * (interpolated(&rows, time) - interpolated(&rows, time - 2.0 * TRANSIT)).abs();
        let wanted = rows.iter().flat_map(|&(time, _)| [shown(time), shown(time + 2.0 * TRANSIT)]).fold(0.0, f64::max);
        let near = if has_diode { "{parallel: [50 ohm, {series: [{diode: {}}, {bias: 10 kV}]}]}" } else { "50 ohm" };
        let lab = with_record(&rows);
        let rest = "at: near, waveform: {table: record.csv}, time: {to: 8 us}, values: [peak]";
        prop_assert_eq!(lab.evaluate(&scenario([near, "short"], rest)).ends(0).stderr, "");
        assert_close(&lab.column("peak"), &[wanted], 5e-3);
    }
}

#[test]
fn a_glitch_that_no_step_can_resolve_is_doubted_only_where_it_matters() {
    let lab = with_record(&hump_with_glitch(1.0, 0.3741, [0.005, 5e-9]));
    let rest = "at: near, waveform: {table: record.csv}, time: {to: 1 s}, values: [peak], limit: {upper: 10 mV}";
    lab.evaluate(&scenario(["50 ohm", "short"], rest)).ends(0).says(&[
        "around 374 ms",
        "too narrow",
        "smaller than the estimated numerical error",
    ]);
    assert_eq!(lab.evaluate(&scenario(["50 ohm", "50 ohm"], &rest.replace("10 mV", "10 V"))).ends(0).stderr, "");
}

#[test]
fn a_matched_line_halves_a_record_that_starts_above_zero() {
    let rows = [(0.0, 0.5), (1e-6, 0.504), (2e-6, 0.496), (5e-4, 0.5), (6e-4, 1.0), (2.5e-3, 0.5)];
    let lab = with_record(&rows);
    let rest = "at: far, waveform: {table: record.csv}, time: {to: 2 ms}, values: [value, energy]";
    assert_eq!(lab.evaluate(&scenario(["50 ohm", "50 ohm"], rest)).ends(0).stderr, "");
    let halved = |time: f64| 5.0 * interpolated(&rows, time - TRANSIT);
    assert_close(&lab.column("value"), &lab.column("time").into_iter().map(halved).collect::<Vec<_>>(), 2e-3);
    let energy: f64 = (0..2000).map(|n| libm::pow(halved((f64::from(n) + 0.5) * 1e-6), 2.0) / 50.0 * 1e-6).sum();
    assert_close(&lab.column("energy")[..1], &[energy], 2e-3);
}

#[test]
fn the_jump_at_the_start_of_a_slow_record_overshoots_by_its_first_reflection() {
    let lab = with_record(&[(0.0, 1.0), (1e-6, 1.0), (0.1, 0.0)]);
    let rest = "at: far, waveform: {table: record.csv}, time: {to: 50 ms}, values: [peak]";
    assert_eq!(lab.evaluate(&scenario(["5 ohm", "1 kohm"], rest)).ends(0).stderr, "");
    assert_close(&lab.column("peak"), &[10.0 * 50.0 / 55.0 * 2000.0 / 1050.0], 2e-3);
}

#[test]
fn a_matched_line_halves_a_long_burst_up_to_its_end() {
    let rest = "at: far, waveform: {burst: {frequency: 10 MHz, duration: 2.00005 ms}}, \
                time: {from: 0.3 ms, to: 2.001 ms, step: 0.7123 us}, values: [value, energy]";
    let lab = Lab::of(&scenario(["50 ohm", "50 ohm"], rest));
    for (time, value) in lab.column("time").into_iter().zip(lab.column("value")) {
        let wanted =
            if time - TRANSIT < 2.00005e-3 { 5.0 * SQRT_2 * libm::sin(TAU * 1e7 * (time - TRANSIT)) } else { 0.0 };
        assert!((value - wanted).abs() < 0.015, "{value} V at {time} s, wanted {wanted} V");
    }
    assert_close(&lab.column("energy")[..1], &[25.0 / 50.0 * 1.70005e-3], 2e-3);
}

/// The capacitor charges for some hundred periods, which a shorter burst must not cut off.
#[test]
fn a_long_burst_ends_in_the_steady_state_however_slowly_it_gets_there() {
    for near in ["50 ohm", "{series: [50 ohm, 22 nF]}"] {
        let rest = "at: far, waveform: {burst: {frequency: 10 MHz, duration: 5 ms}}, time: {from: 4 ms, to: 5 ms}, values: [peak]";
        let lab = Lab::new();
        assert_eq!(lab.evaluate(&scenario([near, DETECTOR], rest)).ends(0).stderr, "");
        let steady = edited(
            &scenario([near, DETECTOR], "at: far, part: peak, values: [value]"),
            &[("transient", "rectification"), ("lines:", "frequency: 10 MHz\nlines:")],
        );
        assert_close(&lab.column("peak"), &Lab::of(&steady).column("value"), 4e-3);
    }
}

#[test]
fn a_pulse_late_in_its_record_is_not_kept_for_lying_after_the_span() {
    let rest = "at: far, waveform: {table: record.csv}, time: {to: 100 ns}, values: [peak], limit: {upper: 1 V}";
    for (delay, words) in
        [(200e-9, "exceeded after the span: the voltage reaches 5 V"), (1e-2, "has its peak at 10 ms")]
    {
        let rows = [(0.0, 0.0), (delay, 0.004), (delay + 1e-8, 1.0), (delay + 4e-8, 1.0), (delay + 6e-8, 0.0)];
        with_record(&rows).evaluate(&scenario(["50 ohm", "50 ohm"], rest)).ends(0).says(&[words]);
    }
}

#[test]
fn a_span_that_misses_the_peak_is_doubted_even_under_a_wide_limit() {
    let rows = [(0.0, 0.0), (200e-9, 0.0), (210e-9, 1.0), (240e-9, 1.0), (260e-9, 0.0)];
    let in_span = |span: &str| {
        let rest =
            format!("at: far, waveform: {{table: record.csv}}, time: {span}, values: [peak], limit: {{upper: 1 kV}}");
        with_record(&rows).evaluate(&scenario(["50 ohm", "50 ohm"], &rest)).ends(0)
    };
    in_span("{to: 205 ns}").says(&["has its peak at 210 ns, after the span"]);
    in_span("{from: 255 ns, to: 400 ns}").says(&["strongest before the span"]);
    assert_eq!(in_span("{from: 100 ns, to: 400 ns}").stderr, "");
}
