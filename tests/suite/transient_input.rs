//! Nonlinear elements, waveforms and spans as users write them, rightly and wrongly.

use crate::harness::*;
use crate::transient_physics::{PULSE, SOURCE, TIME, WAVE};

const CARD: &str = "* Z-Diode für 5 V\n.MODEL DZ5 D (Is=0.2p Rs=1.5 Cjo=120pF\n+ Bv=5.1 Ibv=20m Nbv=9 Tt=4n)\n";

fn lab_with_files() -> Lab {
    let lab = Lab::new();
    lab.write("zener.lib", CARD)
        .write("two.lib", format!("{CARD}.subckt TVS 1 2\nD1 1 3 DZ5\nD2 2 3 DZ5\n.ends\n"))
        .write("curve.csv", "Voltage [V],Current [A]\n5,0.001\n6,0.05\n8,2\n")
        .write("short.csv", "U [V],I [mA]\n5,1\n6,5\n")
        .write("falls.csv", "U [V],I [A]\n5,0.001\n6,0.5\n7,0.4\n")
        .write("backwards.csv", "t [ns],U [V]\n0,0\n2,1\n1,0\n")
        .write("load.csv", "frequency [MHz],R [ohm],X [ohm]\n1,50,0\n10,50,0\n");
    lab
}

#[test]
fn bad_input_is_refused_with_its_place_and_its_cause() {
    let refusals: &[(&str, &str, &[&str])] = &[
        (
            "1 kohm",
            "{diode: {spice: zener.lib, model: dz6}}",
            &["s.yaml:3:", "has no model `dz6`", "did you mean `DZ5`"],
        ),
        ("1 kohm", "{diode: {spice: two.lib, model: tvs}}", &["two.lib:6:1", "`.subckt` `TVS` is more than one diode"]),
        ("1 kohm", "{diode: {spice: two.lib}}", &["has several diodes"]),
        ("1 kohm", "{diode: {spice: none.lib}}", &["there is no such file"]),
        ("1 kohm", "{diode: {model: dz5}}", &["`model` needs `spice`"]),
        ("1 kohm", "{diode: {breakdown_current: 1 A}}", &["needs `breakdown`"]),
        ("1 kohm", "{diode: {emission: 0}}", &["above 0"]),
        ("1 kohm", "{varistor: {voltage: 9 V, current: 1 mA, exponent: 0.04}}", &["from 1 to 1000"]),
        ("1 kohm", "{curve: falls.csv}", &["falls.csv:4:3", "the curve falls"]),
        (
            "1 kohm",
            "{curve: short.csv}",
            &["s.yaml:3:", "at the far end goes past the end of its `curve`, −6 V, at −3."],
        ),
        ("50 ohm, far: 1 kohm", "{bias: 3 V}, far: 1 uH", &["a `bias` is short-circuited"]),
        (
            "1 kohm",
            "{table: load.csv}",
            &["the file covers 1 MHz to 10 MHz", "the waveform reaches up to about 95.5 MHz"],
        ),
        ("2 m", "0.5 lambda", &["no size or position can be given in wavelengths"]),
        (WAVE, "type: reverberation, field: 1 V/m, stirrer_positions: 9", &["`drive` is a reverberation chamber"]),
        (WAVE, "type: turntable, field: 1 V/m", &["`drive` is a turntable"]),
        (WAVE, "type: clamp, at: 10 %, current: 1 A, method: closed_loop", &["closed loop"]),
        (WAVE, "type: clamp, at: 10 %, current: 1 A, impedance: {diode: {}}", &["nonlinear or biased"]),
        ("1 kV/m", "1 kV/m, modulation: 80 %", &["has a `modulation`"]),
        ("1 kV/m", "{table: [[1 MHz, 1 V/m], [1 GHz, 2 V/m]]}", &["varies with frequency"]),
        ("hemp_e1", "hemp", &["is not a waveform", "did you mean `hemp_e1`"]),
        ("hemp_e1", "{double_exponential: {alpha: 6e8, beta: 4e7}}", &["`beta` must be larger"]),
        ("hemp_e1", "{trapezoid: {rise: 0 ns, hold: 1 ns, fall: 1 ns}}", &["above 0"]),
        ("hemp_e1", "{table: backwards.csv}", &["backwards.csv:4:1", "not later than the one before"]),
        (TIME, "{to: 1 us, step: 0.1 ps}", &["10 000 000 steps; the limit is 4 000 000"]),
        (TIME, "{to: 1 s}", &["this waveform needs steps of", "the limit is 4 000 000"]),
        (TIME, "{from: 5 ns, to: 5 ns}", &["`to` must be later"]),
        ("[value]", "[value], unit: dBuV", &["may be negative"]),
        ("[value]", "[peak], unit: normalized", &["cannot be normalised"]),
        ("[value]", "[peak], limit: {upper: [[1 MHz, 1 V], [2 MHz, 2 V]]}", &["a mask is a bound over frequency"]),
        (
            "at: far, waveform: hemp_e1, time: {to: 80 ns, step: 2 ns}, values: [value]",
            "at: 1 m, waveform: hemp_e1, time: {to: 80 ns}, values: [energy]",
            &["`energy` is that into one load"],
        ),
    ];
    let lab = lab_with_files();
    for (old, new, words) in refusals {
        let mut ran = lab.evaluate(&edited(PULSE, &[(old, new)])).ends(2);
        ran.stderr = ran.stderr.replace('\u{202f}', " ");
        ran.says(words);
    }
}

#[test]
fn a_card_gives_what_its_keys_give_in_any_encoding_case_and_line_end() {
    let by_keys = "{diode: {saturation_current: 0.2 pA, resistance: 1.5 ohm, capacitance: 120 pF, breakdown: 5.1 V, \
                   breakdown_current: 20 mA, breakdown_emission: 9, transit_time: 4 ns}}";
    let wanted = Lab::of(&edited(PULSE, &[("1 kohm", by_keys)])).column("value");
    let utf_16: Vec<u8> = format!("\u{feff}{CARD}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin_1: Vec<u8> = CARD.replace('\n', "\r").chars().map(|character| character as u8).collect();
    for bytes in [utf_16, latin_1, CARD.to_lowercase().replace('\n', "\r\n").into_bytes()] {
        let lab = Lab::new();
        lab.write("z.lib", bytes)
            .evaluate(&edited(PULSE, &[("1 kohm", "{diode: {spice: z.lib, model: Dz5}}")]))
            .ends(0);
        assert_close(&lab.column("value"), &wanted, 1e-6);
    }
}

#[test]
fn a_curve_is_mirrored_and_straight_between_its_rows() {
    let slow = "{trapezoid: {rise: 1 us, hold: 3 us, fall: 1 us}}";
    let scenario = edited(
        PULSE,
        &[
            ("1 kohm", "{curve: curve.csv}"),
            (WAVE, SOURCE),
            ("hemp_e1", "{table: down.csv}"),
            (TIME, "{from: 3 us, to: 4 us}"),
            ("[value]", "[min]"),
        ],
    );
    let lab = lab_with_files();
    lab.write("down.csv", "t [us];U [mV]\n-1;0\n0;-250\n3;-250\n4;0\n");
    // The 50 Ω load line meets the curve between 6 V and 8 V: (10 − U)/50 = 0.05 + 0.975·(U − 6).
    let meeting = (0.2 - 0.05 + 5.85) / 0.995;
    lab.evaluate(&scenario).ends(0);
    assert_close(&lab.column("min"), &[-meeting], 1e-4);
    lab.evaluate(&edited(&scenario, &[("{table: down.csv}", slow)])).ends(0);
    assert_close(&lab.column("min"), &[meeting], 1e-4);
}

#[test]
fn what_is_not_causal_is_said() {
    let lab = Lab::new();
    lab.evaluate(&edited(PULSE, &[("1 kohm", "300+60j ohm, loss_tangent: 0.01")]))
        .ends(0)
        .says(&["a constant reactance is not causal", "`loss_tangent` is not causal"]);
    let with_inductor = Lab::of(&edited(PULSE, &[("1 kohm", "{series: [300 ohm, 100 nH]}, loss_tangent: 0.01")]));
    assert_close(&lab.column("value"), &with_inductor.column("value"), 1e-6);
}

#[test]
fn the_outputs_in_frequency_take_the_small_signal_impedance_and_warn_once() {
    let second = format!("{OUTPUT}}}\n  other: {{{OUTPUT}");
    let biased = "{parallel: [{series: [1 kohm, {bias: 5 V}]}, {diode: {resistance: 2 ohm, transit_time: 1 ns}}]}";
    let lab = Lab::new();
    let ran =
        lab.evaluate(&wire(&[("50 ohm", "{series: [50 ohm, 1 nF]}"), ("1 kohm", biased), (OUTPUT, &second)])).ends(0);
    assert_eq!(ran.stderr.matches("small-signal impedance").count(), 1);

    let mut current = 4e-3;
    (0..20).for_each(|_| current = (5.0 - 0.025_864_926 * libm::log(current / 1e-14)) / 1002.0);
    let slope = 0.025_864_926 / current;
    let linear =
        format!("{{parallel: [1 kohm, {{series: [2 ohm, {{parallel: [{slope} ohm, {} F]}}]}}]}}", 1e-9 / slope);
    assert_close(
        &lab.column("rms"),
        &Lab::of(&wire(&[("50 ohm", "{series: [50 ohm, 1 nF]}"), ("1 kohm", &linear)])).column("rms"),
        1e-5,
    );
}

#[test]
fn the_exports_of_oscilloscopes_give_the_same_waveform() {
    let scenario = edited(PULSE, &[("hemp_e1", "{table: scope.csv}"), ("[value]", "[peak]")]);
    let exports = [
        "t [ns],U [V]\n-5,0\n0,1\n5,3\n10,0\n",
        "TIME [NS],CH1 [V]\n-5,0\n0,1\n5,3\n10,0\n",
        "x-axis,1\nsecond,Volt\n-5E-09,0\n+0E+00,1\n+5E-09,3\n+1E-08,0\n",
        "X,CH1,Start,Increment,\nSequence,Volt,-5.0e-09,5.0e-09\n0,0,\n1,1,\n2,3,\n3,0,\n",
    ];
    let lab = Lab::new();
    let curves = exports.map(|export| {
        assert_eq!(lab.write("scope.csv", export).evaluate(&scenario).ends(0).stderr, "");
        lab.column("peak")
    });
    curves.iter().for_each(|curve| assert_close(curve, &curves[0], 1e-6));
}
