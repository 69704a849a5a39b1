//! Transients against closed forms, against the outputs in frequency, and against what energy and causality demand.

use std::f64::consts::{PI, TAU};

use proptest::prelude::*;

use crate::harness::*;

const LIGHT: f64 = 299_792_458.0;

pub const PULSE: &str = "\
version: 1
lines:
  line: {type: wire_over_ground, length: 2 m, height: 50 mm, impedance: 300 ohm, near: 50 ohm, far: 1 kohm}
environments:
  drive: {type: plane_wave, field: 1 kV/m, elevation: 30 deg, azimuth: 130 deg, polarization: vertical}
outputs:
  out: {type: transient, line: line, environment: drive, quantity: voltage, at: far, waveform: hemp_e1, time: {to: 80 ns, step: 2 ns}, values: [value]}
";
pub const WAVE: &str = "type: plane_wave, field: 1 kV/m, elevation: 30 deg, azimuth: 130 deg, polarization: vertical";
pub const SOURCE: &str = "type: source, voltage: 10 V, at: near";
pub const TIME: &str = "{to: 80 ns, step: 2 ns}";
const STRAIGHT: &str =
    "type: wire_over_ground, length: 2 m, height: 50 mm, impedance: 300 ohm, near: 50 ohm, far: 1 kohm";

/// As a share of the largest value that is wanted.
#[track_caller]
fn assert_same_curve(got: &[f64], wanted: &[f64], share: f64) {
    let peak = wanted.iter().fold(0.0, |peak, value| value.abs().max(peak));
    assert!(wanted.iter().chain(got).all(|value| value.is_finite()), "{got:?}, wanted {wanted:?}");
    let worst = got.iter().zip(wanted).fold(0.0, |worst, (got, wanted)| (got - wanted).abs().max(worst));
    println!("differs by {:.2e} of the peak", worst / peak);
    assert!(
        got.len() == wanted.len() && worst <= share * peak,
        "off by {} of the peak: {got:?}, wanted {wanted:?}",
        worst / peak
    );
}

/// A pulse sin²(πt/T) of 20 ns, whose spectrum falls fast enough for a short sum over frequency.
const WIDTH: f64 = 20e-9;

fn smooth_pulse() -> String {
    let row = |n: u32| {
        format!("{:e},{}\n", WIDTH * f64::from(n) / 400.0, (1.0 - libm::cos(TAU * f64::from(n) / 400.0)) / 2.0)
    };
    format!("Time [s],U [V]\n{}", (0..=400).map(row).collect::<String>())
}

/// Holds a transient to the inverse Fourier transform of the same line's `coupling`, summed here term by term.
/// The frequencies are odd multiples of half the `spacing` up to the `top`, which leaves out 0 Hz.
fn assert_is_inverse_transform(line: &str, drive: &str, observed: &str, [spacing, top]: [f64; 2], share: f64) {
    let count = (top / spacing) as u32;
    let scenario = format!(
        "version: 1\nfrequency: {{from: {}, to: {}, points: {count}}}\nlines: {{line: {{{line}}}}}\nenvironments: {{drive: {{{drive}}}}}\noutputs:
  out: {{type: transient, line: line, environment: drive, {observed}, waveform: {{table: pulse.csv}}, time: {{from: -10 ns, to: 110 ns, step: 3 ns}}, values: [value]}}
  spectrum: {{type: coupling, line: line, environment: drive, {observed}, values: [real, imag]}}\n",
        spacing / 2.0,
        spacing * (f64::from(count) - 0.5),
    );
    let lab = Lab::new();
    lab.write("pulse.csv", smooth_pulse()).evaluate(&scenario).ends(0);
    let [frequencies, real, imaginary] = ["frequency", "real", "imag"].map(|column| lab.numbers("s/spectrum", column));
    let at = |time: f64| -> f64 {
        let term = |((frequency, real), imaginary): ((&f64, &f64), &f64)| {
            let x = frequency * WIDTH;
            let of_pulse = WIDTH / 2.0 * libm::sin(PI * x) / (PI * x) / (1.0 - x * x);
            let (sin, cos) = libm::sincos(TAU * frequency * (time - WIDTH / 2.0));
            2.0 * spacing * of_pulse * (real * cos - imaginary * sin)
        };
        frequencies.iter().zip(&real).zip(&imaginary).map(term).sum()
    };
    assert_same_curve(&lab.column("value"), &lab.column("time").into_iter().map(at).collect::<Vec<_>>(), share);
}

const PAIR: &str = "type: bundle, length: 1 m, height: 30 mm, conductivity: copper, wires: {\
    a: {radius: 0.4 mm, insulation: {thickness: 0.3 mm, permittivity: 3}, near: 50 ohm, far: {parallel: [300 ohm, 10 pF]}}, \
    b: {radius: 0.4 mm, insulation: {thickness: 0.3 mm, permittivity: 3}, near: {series: [80 ohm, 50 nH]}, far: 150 ohm}}";

#[test]
fn a_linear_line_gives_the_inverse_transform_of_its_coupling() {
    let lossy = "type: two_wire, length: 1.5 m, spacing: 10 mm, radius: 0.2 mm, conductivity: stainless_steel, \
                 velocity_factor: 0.7, loss_tangent: 0.02, near: {series: [100 ohm, 200 nH]}, far: {parallel: [2 kohm, 5 pF]}";
    assert_is_inverse_transform(STRAIGHT, WAVE, "quantity: current, at: 30 %", [1e6, 2e9], 3e-3);
    assert_is_inverse_transform(lossy, WAVE, "quantity: voltage, at: far", [1e6, 2e9], 3e-3);
    assert_is_inverse_transform(lossy, SOURCE, "quantity: current, at: near", [1e6, 2e9], 3e-3);
}

#[test]
fn so_does_a_bundle() {
    assert_is_inverse_transform(
        PAIR,
        WAVE,
        "quantity: voltage, at: far, wires: [a, b], mode: differential",
        [1e6, 2e9],
        3e-3,
    );
    assert_is_inverse_transform(
        PAIR,
        "type: clamp, at: 20 %, current: 1 A, impedance: 30 ohm",
        "quantity: current, at: near, wire: b",
        [1e6, 2e9],
        3e-3,
    );
}

#[test]
fn so_does_a_line_in_full_wave() {
    let routed = "type: routed, wires: {a: {radius: 0.5 mm, near: 150 ohm, far: 400 ohm, \
                  path: [[0.1 m, 0 m, 0 m], [0.1 m, 0 m, 30 mm], [0.4 m, 0.2 m, 30 mm], [0.4 m, 0.2 m, 0 m]]}}";
    assert_is_inverse_transform(routed, WAVE, "quantity: voltage, at: far", [5e6, 4e8], 1e-2);
    let bundle = PAIR.replace("type: bundle", "type: bundle, model: full_wave");
    assert_is_inverse_transform(&bundle, WAVE, "quantity: voltage, at: far, wire: a", [1e6, 4e8], 1e-2);
}

/// A shield that is bonded at both ends rings for microseconds outside, and little of that gets in.
#[test]
fn so_does_the_core_of_a_shielded_line() {
    let coax = "type: bundle, length: 1 m, height: 20 mm, conductivity: stainless_steel, wires: {coax: {near: short, far: short, \
                shield: {radius: 1.5 mm, permittivity: 2.25, transfer_impedance: {resistance: 300 mohm/m, inductance: 1 nH/m}}, \
                wires: {core: {radius: 0.45 mm, near: 50 ohm, far: 75 ohm}}}}";
    assert_is_inverse_transform(coax, WAVE, "quantity: voltage, at: far, wire: core", [2e4, 4e8], 5e-3);
}

/// A diode that never conducts must change nothing, although the solver then marches through its port.
#[test]
fn a_blocking_diode_leaves_a_line_as_it_is() {
    let measured = "frequency [Hz],R [ohm],X [ohm]\n1,1000,0\n1e12,1000,0\n";
    let blocking = "{series: [{diode: {}}, {bias: 10 kV}]}";
    for (line, observed) in [(STRAIGHT, "at: far"), (PAIR, "at: far, wire: a")] {
        let plain = edited(PULSE, &[(STRAIGHT, line), ("at: far", observed)]).replace("150 ohm", "1 kohm");
        let wanted = Lab::of(&plain).column("value");
        for resistor in ["1 kohm", "{table: load.csv}"] {
            let lab = Lab::new();
            lab.write("load.csv", measured)
                .evaluate(&edited(&plain, &[("1 kohm", &format!("{{parallel: [{resistor}, {blocking}]}}"))]))
                .ends(0);
            assert_same_curve(&lab.column("value"), &wanted, 4e-3);
        }
    }
}

fn trapezoid(time: f64, [rise, hold, fall]: [f64; 3]) -> f64 {
    (time / rise).min((rise + hold + fall - time) / fall).clamp(0.0, 1.0)
}

#[test]
fn a_lossless_line_between_a_short_and_an_open_rings_on_undamped() {
    let edits = [
        ("50 ohm", "short"),
        ("1 kohm", "open"),
        (WAVE, SOURCE),
        ("hemp_e1", "{trapezoid: {rise: 3 ns, hold: 4 ns, fall: 5 ns}}"),
        (TIME, "{from: 1.9 us, to: 2 us, step: 0.7 ns}"),
    ];
    let lab = Lab::of(&edited(PULSE, &edits));
    let echo = |time: f64, n: i32| {
        (if n % 2 == 0 { 20.0 } else { -20.0 })
            * trapezoid(time - f64::from(2 * n + 1) * 2.0 / LIGHT, [3e-9, 4e-9, 5e-9])
    };
    let wanted: Vec<f64> = lab.column("time").into_iter().map(|time| (0..200).map(|n| echo(time, n)).sum()).collect();
    assert_same_curve(&lab.column("value"), &wanted, 2e-3);
}

#[test]
fn ten_microfarads_charge_with_their_time_constant() {
    for capacitor in ["10 uF", "{parallel: [10 uF, {diode: {reversed: true}}]}"] {
        let step = "{trapezoid: {rise: 2 us, hold: 1 s, fall: 2 us}}";
        let lab = Lab::of(&edited(
            PULSE,
            &[
                ("1 kohm", capacitor),
                (WAVE, SOURCE),
                ("hemp_e1", step),
                (TIME, "{from: 0.1 ms, to: 2 ms, step: 0.1 ms}"),
            ],
        ));
        let wanted: Vec<f64> =
            lab.column("time").into_iter().map(|time| -10.0 * libm::expm1(-(time - 1e-6) / 500e-6)).collect();
        assert_same_curve(&lab.column("value"), &wanted, 1e-4);
    }
}

/// The clamped voltage is a ten-thousandth of what the wave drives, and still follows the diode's law.
#[test]
fn fifty_kilovolts_per_metre_on_an_ideal_diode_stay_on_its_curve() {
    let scenario =
        edited(PULSE, &[("1 kohm", "{diode: {reversed: true}}"), ("1 kV/m", "50 kV/m"), ("[value]", "[min]")]);
    let voltage = Lab::of(&scenario).column("min")[0];
    let current = Lab::of(&edited(&scenario, &[("voltage", "current")])).column("min")[0];
    assert!(current < -5.0, "{current}");
    assert_close(&[-voltage], &[0.025_865 * libm::log(-current / 1e-14)], 1e-3);
}

#[test]
fn a_run_starts_at_the_operating_point_whatever_its_span() {
    let biased = edited(
        PULSE,
        &[
            ("50 ohm", "{series: [1 kohm, {bias: 5 V}]}"),
            ("far: 1 kohm", "far: {diode: {}}"),
            (TIME, "{from: -40 ns, to: 80 ns, step: 2 ns}"),
        ],
    );
    let whole = Lab::of(&biased).column("value");
    assert_close(&[5.0 - whole[0]], &[1e3 * 1e-14 * libm::exp(whole[0] / 0.025_864_926)], 1e-4);
    assert_same_curve(&Lab::of(&edited(&biased, &[("-40 ns", "40 ns")])).column("value"), &whole[40..], 4e-3);
}

proptest! {
    #![proptest_config(seeded(6))]

    #[test]
    fn nothing_arrives_before_the_wave(elevation in 5.0..85.0_f64, azimuth in 0.0..360.0_f64, length in 1.0..4.0_f64) {
        // The far end hears first of the wave itself, since no way along the wire is shorter.
        let arrival = length * libm::cos(elevation.to_radians()) * libm::cos(azimuth.to_radians()) / LIGHT;
        let scenario = edited(PULSE, &[
            ("2 m", &format!("{length} m")),
            ("30 deg, azimuth: 130", &format!("{elevation} deg, azimuth: {azimuth}")),
            ("1 kohm", "{varistor: {voltage: 20 V, current: 1 mA, exponent: 20}}"),
            (TIME, &format!("{{from: {}, to: {}, step: 0.5 ns}}", arrival - 20.2e-9, arrival + 9.8e-9)),
        ]);
        let values = Lab::of(&scenario).column("value");
        let [before, after] = [&values[..41], &values[41..]].map(|part| part.iter().fold(0.0, |peak, it| it.abs().max(peak)));
        prop_assert!(before <= 2e-3 * after, "{before} before and {after} after");
    }

    #[test]
    fn what_a_source_gives_is_what_the_loads_take(level in 5.0..80.0_f64, near in 30.0..600.0_f64, picofarads in 1.0..50.0_f64) {
        let far = format!("{{parallel: [500 ohm, {{diode: {{breakdown: 12 V, resistance: 2 ohm, capacitance: {picofarads} pF, transit_time: 1 ns}}}}]}}");
        let scenario = edited(PULSE, &[
            ("50 ohm", &format!("{near} ohm")),
            ("1 kohm", &far),
            (WAVE, &format!("type: source, voltage: {level} V, at: near")),
            ("hemp_e1", "{trapezoid: {rise: 10 ns, hold: 20 ns, fall: 10 ns}}"),
            ("voltage, at: far", "current, at: [near, far]"),
            (TIME, "{to: 1 us, step: 0.25 ns}"),
            ("[value]", "[value, energy]"),
        ]);
        let lab = Lab::of(&scenario);
        let [times, currents, energies] = ["time", "value", "energy"].map(|column| lab.column(column));
        let near_rows = times.iter().zip(&currents).take(times.len() / 2);
        let given: f64 = near_rows.map(|(&time, current)| -level * trapezoid(time, [10e-9, 20e-9, 10e-9]) * current * 0.25e-9).sum();
        let taken = energies[0] + energies[energies.len() - 1];
        prop_assert!((taken / given - 1.0).abs() < 2e-3, "{given} J given, {taken} J taken");
    }
}

#[test]
fn the_operating_point_is_found_between_blocking_diodes() {
    let chain = "{series: [{diode: {reversed: true}}, 3.78 ohm, {bias: 11.4 V}, \
        {diode: {saturation_current: 114 nA, emission: 0.758, resistance: 0.809, breakdown: 60.2}}, \
        {diode: {saturation_current: 6.1e-15, emission: 0.886, resistance: 0.00792, reversed: true}}, \
        {parallel: [300 ohm, {diode: {saturation_current: 42.2 nA, emission: 3.29, resistance: 0.0502, reversed: true}}]}]}";
    let far =
        "{diode: {saturation_current: 142 nA, emission: 0.963, resistance: 0.0849, breakdown: 35.2, reversed: true}}";
    let edits = [("near: 50 ohm", &*format!("near: {chain}")), ("1 kohm", far), (TIME, "{from: -60 ns, to: -50 ns}")];
    let lab = Lab::of(&edited(PULSE, &edits));
    // The blocking diode of 114 nA sets the current, and the far one passes that much just short of its own saturation.
    assert_close(&lab.column("value")[..1], &[-0.963 * 0.025_864_926 * libm::log(1.0 - 114.0 / 142.0)], 1e-3);
}

/// At the near end, a clamp's impedance is in series with the load there, just as a part of that load would be.
#[test]
fn a_bias_drives_its_current_through_the_impedance_of_a_clamp() {
    let far = "{parallel: [1 kohm, {diode: {resistance: 2 ohm}}]}";
    for impedance in ["70 ohm", "{series: [70 ohm, 1 uH]}", "{parallel: [70 ohm, 1 uH]}", "{series: [70 ohm, 1 nF]}"] {
        let at_rest = |near: &str, clamp: &str| {
            let edits = [
                ("50 ohm", &*format!("{{series: [{near}25 ohm, {{bias: 3 V}}]}}")),
                ("1 kohm", far),
                (WAVE, &format!("type: clamp, at: 1 mm, current: 1 nA{clamp}")),
                ("voltage", "current"),
                ("[value]", "[max]"),
            ];
            Lab::of(&edited(PULSE, &edits)).column("max")[0]
        };
        let [got, wanted] = [at_rest("", &format!(", impedance: {impedance}")), at_rest(&format!("{impedance}, "), "")];
        assert!((got - wanted).abs() < 1e-7, "{got} A behind {impedance}, wanted {wanted} A");
    }
}

#[test]
fn a_clamp_that_drives_far_more_than_its_current_says_so() {
    let edits = [
        ("50 ohm", "10 mohm"),
        ("1 kohm", "10 mohm"),
        (WAVE, "type: clamp, at: 10 %, current: 1 A"),
        ("voltage", "current"),
        ("hemp_e1", "{double_exponential: {alpha: 11354, beta: 647265}}"),
        (TIME, "{to: 300 us}"),
        ("[value]", "[peak]"),
    ];
    let scenario = edited(PULSE, &edits);
    let lab = Lab::new();
    lab.evaluate(&scenario).ends(0).says(&["drives roughly 3000 times its `current`"]);
    assert!((1500.0..4500.0).contains(&lab.column("peak")[0]));
    // This is what the warning advises.
    assert_eq!(lab.evaluate(&scenario.replace("1 A", "1 A, impedance: 10 kohm")).ends(0).stderr, "");
    assert_close(&lab.column("peak"), &[1.01], 3e-3);
}
