//! Sources, clamps and their equivalence, on every kind of line.

use std::f64::consts::TAU;

use crate::harness::*;
use crate::phasors::*;

const SCENARIO: &str = "\
version: 1
frequency: [100 kHz, 5 MHz]
lines:
  line: {type: bundle, length: 2 m, height: 10 mm, wires: {a: {radius: 0.1 mm, near: 50 ohm, far: 200+100j ohm}}}
environments:
  drive: {type: clamp, at: 60 cm, current: 100 mA}
  chamber: {type: reverberation, field: 60 V/m, stirrer_positions: 36}
outputs:
  out: {type: coupling, line: line, environment: drive, quantity: voltage, at: [near, far], values: [real, imag]}
";

const FREQUENCIES: [f64; 2] = [1e5, 5e6];
const LENGTH: f64 = 2.0;
const NEAR: Complex = Complex::new(50.0, 0.0);
const FAR: Complex = Complex::new(200.0, 100.0);
const BUNDLE: &str =
    "type: bundle, length: 2 m, height: 10 mm, wires: {a: {radius: 0.1 mm, near: 50 ohm, far: 200+100j ohm}}";
const CLAMP: &str = "type: clamp, at: 60 cm, current: 100 mA";
const OBSERVED: &str = "quantity: voltage, at: [near, far], values: [real, imag]";

/// One of the ways to describe the same wire.
struct Description {
    keys: String,
    impedance: f64,
    /// In full wave, positions count the riser.
    riser: f64,
    tolerance: f64,
    has_ground: bool,
}

fn descriptions() -> Vec<Description> {
    let wire = "radius: 0.1 mm, near: 50 ohm, far: 200+100j ohm";
    let impedance = over_ground(10.0, 0.1);
    let in_line_theory = |keys: String| Description { keys, impedance, riser: 0.0, tolerance: 1e-10, has_ground: true };
    // The two risers make the wire 1 % longer than the line with which it is compared.
    let in_full_wave = |keys: String| Description { riser: 0.01, tolerance: 0.01, ..in_line_theory(keys) };
    let as_pair = |one: Description| Description { impedance: 2.0 * impedance, has_ground: false, ..one };
    let straight = format!("type: wire_over_ground, length: 2 m, height: 10 mm, {wire}");
    let pair = format!("type: two_wire, length: 2 m, spacing: 20 mm, {wire}");
    let path = "[[0, 0, 0], [0, 0, 1 cm], [2 m, 0, 1 cm], [2 m, 0, 0]]";
    vec![
        in_line_theory(BUNDLE.into()),
        in_line_theory(format!("{straight}, model: finite_height")),
        in_full_wave(format!("{straight}, model: full_wave")),
        in_line_theory(straight),
        in_full_wave(format!("type: routed, wires: {{a: {{path: {path}, {wire}}}}}")),
        as_pair(in_full_wave(format!("{pair}, model: full_wave"))),
        as_pair(in_line_theory(pair)),
    ]
}

/// A lossless line with an emf towards the far end, in series with an impedance, at one position.
struct DrivenLine {
    impedance: f64,
    frequency: f64,
    position: f64,
    emf: f64,
    in_series: Complex,
}

impl DrivenLine {
    fn clamped(impedance: f64, frequency: f64) -> Self {
        Self { impedance, frequency, position: 0.6, emf: 10.0, in_series: Complex::ZERO }
    }

    fn turn(&self, distance: f64) -> Complex {
        cis(TAU * self.frequency / SPEED_OF_LIGHT * distance)
    }

    fn input_impedance(&self, load: Complex, distance: f64) -> Complex {
        let reflection = (load - self.impedance) / (load + self.impedance) * self.turn(-2.0 * distance);
        self.impedance * (1.0 + reflection) / (1.0 - reflection)
    }

    /// Towards the far end.
    fn current(&self, at: f64) -> Complex {
        let before = self.input_impedance(NEAR, self.position);
        let after = self.input_impedance(FAR, LENGTH - self.position);
        let through_emf = self.emf / (before + after + self.in_series);
        let voltage = through_emf * if at < self.position { -before } else { after };
        let turn = self.turn(at - self.position);
        through_emf * turn.re - J * voltage / self.impedance * turn.im
    }

    /// Across the near and the far load.
    fn load_voltages(&self) -> [Complex; 2] {
        [-self.current(0.0) * NEAR, self.current(LENGTH) * FAR]
    }
}

fn at_each_frequency<const N: usize>(values: impl Fn(f64) -> [Complex; N]) -> Vec<Complex> {
    FREQUENCIES.into_iter().flat_map(values).collect()
}

fn response(edits: &[(&str, &str)]) -> Vec<Complex> {
    phasors(&Lab::of(&edited(SCENARIO, edits)), "out")
}

#[test]
fn a_source_at_either_end_drives_every_kind_of_line_alike() {
    for Description { keys, impedance, tolerance, .. } in descriptions() {
        for (end, position, emf) in [("near", 0.0, 3.0), ("far", LENGTH, -3.0)] {
            println!("{keys} from {end}");
            let source = format!("type: source, voltage: 3 V, at: {end}");
            let line = |frequency| DrivenLine { position, emf, ..DrivenLine::clamped(impedance, frequency) };
            let voltages = at_each_frequency(|frequency| {
                let [near, far] = line(frequency).load_voltages();
                if end == "near" { [near + 3.0, far] } else { [near, far + 3.0] }
            });
            assert_phasors(&response(&[(BUNDLE, &keys), (CLAMP, &source)]), &voltages, tolerance);
            let outwards = at_each_frequency(|it| [-line(it).current(0.0), line(it).current(LENGTH)]);
            let of_current = [(BUNDLE, keys.as_str()), (CLAMP, &source), ("quantity: voltage", "quantity: current")];
            assert_phasors(&response(&of_current), &outwards, tolerance);
        }
    }
}

#[test]
fn a_clamp_drives_the_ends_and_both_of_its_sides() {
    for Description { keys, impedance, riser, tolerance, .. } in descriptions().into_iter().filter(|it| it.has_ground) {
        for (own, in_series) in [("0", Complex::ZERO), ("30+40j ohm", Complex::new(30.0, 40.0))] {
            println!("{keys} with {own}");
            let clamp = format!("type: clamp, at: {}, current: 100 mA, impedance: {own}", 0.6 + riser);
            let emf = 0.1 * size(100.0 + in_series);
            let line = |frequency| DrivenLine { emf, in_series, ..DrivenLine::clamped(impedance, frequency) };
            let voltages = at_each_frequency(|frequency| line(frequency).load_voltages());
            assert_phasors(&response(&[(BUNDLE, &keys), (CLAMP, &clamp)]), &voltages, tolerance);
            let positions = [0.2, 0.55, 0.65, 1.7];
            let along = format!("quantity: current, at: {:?}, values: [real, imag]", positions.map(|it| it + riser));
            let currents = at_each_frequency(|frequency| positions.map(|at| line(frequency).current(at)));
            assert_phasors(&response(&[(BUNDLE, &keys), (CLAMP, &clamp), (OBSERVED, &along)]), &currents, tolerance);
        }
    }
}

#[test]
fn the_voltage_steps_by_the_emf_across_a_clamp() {
    for line in descriptions().into_iter().filter(|it| it.has_ground && it.riser == 0.0) {
        let voltages = response(&[(BUNDLE, &line.keys), ("[near, far]", "[0.599999 m, 0.600001 m]")]);
        let steps: Vec<Complex> = voltages.chunks(2).map(|sides| sides[1] - sides[0]).collect();
        assert_phasors(&steps, &[Complex::new(10.0, 0.0); 2], 1e-6);
    }
}

#[test]
fn a_clamp_drives_its_level_through_the_calibration_fixture() {
    let fixture = [("[100 kHz, 5 MHz]", "1 Hz"), ("200+100j ohm", "50 ohm"), ("100 mA", "100 mA, impedance: 70 ohm")];
    assert_phasors(&response(&fixture), &[Complex::new(-5.0, 0.0), Complex::new(5.0, 0.0)], 1e-6);
}

#[test]
fn the_power_in_a_load_is_that_of_its_current() {
    for Description { keys, impedance, tolerance, .. } in descriptions() {
        let power = "quantity: power, at: [near, far], values: [value]";
        let edits = [(BUNDLE, keys.as_str()), (CLAMP, "type: source, voltage: 10 V, at: near"), (OBSERVED, power)];
        let mut wanted = Vec::new();
        for frequency in FREQUENCIES {
            let line = DrivenLine { position: 0.0, ..DrivenLine::clamped(impedance, frequency) };
            wanted.extend([line.current(0.0).norm_sqr() * NEAR.re, line.current(LENGTH).norm_sqr() * FAR.re]);
        }
        assert_close(&Lab::of(&edited(SCENARIO, &edits)).column("value"), &wanted, 2.0 * tolerance);
    }
}

#[test]
fn levels_follow_their_tables_and_their_modulation() {
    for (environment, level, table) in [
        (CLAMP, "100 mA", "{table: [[100 kHz, 50 mA], [5 MHz, 0.3 A]]}"),
        ("type: source, at: far, voltage: 2 V", "2 V", "{table: [[100 kHz, 120 dBuV], [5 MHz, 6 V]]}"),
    ] {
        let steady = response(&[(CLAMP, environment)]);
        let wanted: Vec<Complex> =
            steady.iter().zip([0.5, 0.5, 3.0, 3.0]).map(|(it, share)| it * share * 1.8).collect();
        let modulated = format!("{table}, modulation: 80 %");
        assert_phasors(&response(&[(CLAMP, environment), (level, &modulated)]), &wanted, 1e-10);
    }
}

#[test]
fn a_closed_loop_holds_its_current_as_far_as_its_boost_allows() {
    let at_monitor = "quantity: current, at: 50 mm, values: [value]";
    let run = |boost: &str| {
        let clamp = format!("{CLAMP}, method: closed_loop{boost}");
        Lab::of(&edited(SCENARIO, &[(CLAMP, &clamp), (OBSERVED, at_monitor)]))
    };
    let ample = run(", boost: 20 dB");
    assert_close(&ample.column("value"), &[0.1, 0.1], 1e-10);
    assert!(!ample.read("reports/s/index.html").contains("stops at its"));
    let limited = run("");
    let substituted = FREQUENCIES.map(|it| size(DrivenLine::clamped(over_ground(10.0, 0.1), it).current(0.05)));
    assert_close(&limited.column("value"), &substituted.map(|current| current * libm::exp10(0.3)), 1e-9);
    assert_eq!([limited.finding("s", "at_boost_from"), limited.finding("s", "at_boost_to")], FREQUENCIES);
}

#[test]
fn the_modes_of_a_source_are_sums_of_single_ones() {
    let pair = "wires: {b: {radius: 0.3 mm, near: 10 ohm, far: 30 ohm}, a:";
    let driven = |wires: &str| {
        let source = format!("type: source, voltage: 1 V, {wires}");
        response(&[("wires: {a:", pair), (CLAMP, &source), ("quantity", "wire: all, quantity")])
    };
    let of_a = driven("wire: a, at: far");
    let of_b = driven("wire: b, at: far");
    let sum = |[a, b]: [f64; 2]| -> Vec<Complex> { of_a.iter().zip(&of_b).map(|it| a * it.0 + b * it.1).collect() };
    assert_phasors(&driven("wires: [a, b], mode: differential, at: far"), &sum([0.5, -0.5]), 1e-9);
    assert_phasors(&driven("wires: all, mode: common, at: far"), &sum([1.0, 1.0]), 1e-9);
    assert_phasors(&driven("between: [ground, a.far]"), &sum([-1.0, 0.0]), 1e-9);
}

/// Each with LEVEL for its level, and the value by which it counts.
const TESTS: [(&str, &str); 9] = [
    ("type: clamp, at: 60 cm, current: LEVEL", "value"),
    ("type: clamp, at: 60 cm, current: LEVEL, method: closed_loop, boost: 9 dB, modulation: 80 %", "value"),
    ("type: source, at: near, voltage: LEVEL", "value"),
    ("type: plane_wave, field: LEVEL, elevation: 30 deg, azimuth: 20 deg, polarization: vertical", "value"),
    ("type: worst_case, field: LEVEL, modulation: {depth: 50 %, peak: instantaneous}", "value"),
    ("type: turntable, field: LEVEL, orientations: 50", "p50"),
    ("type: reverberation, field: LEVEL, stirrer_positions: 36", "max"),
    ("type: reverberation, field: LEVEL, level: max_component, stirrer_positions: 12, modulation: 80 %", "max"),
    ("type: reverberation, field: LEVEL, level: max_total, stirrer_positions: 12", "max"),
];

#[test]
fn an_equivalent_level_does_as_much_as_the_reference() {
    let run = |sought: &str, reference: &str, output: String| {
        let head = SCENARIO.split("environments").next().unwrap();
        let environments = format!("environments: {{sought: {{{sought}}}, other: {{{reference}}}}}");
        Lab::of(&format!("{head}{environments}\noutputs: {{out: {{line: line, at: far, {output}}}}}\n"))
    };
    for (index, (sought, sought_value)) in TESTS.into_iter().enumerate() {
        let (reference, reference_value) = TESTS[(index + 4) % TESTS.len()];
        let reference = reference.replace("LEVEL", "{table: [[100 kHz, 2], [5 MHz, 3]]}");
        for quantity in ["voltage", "power"] {
            let keys = format!("type: equivalence, environment: sought, reference: other, quantity: {quantity}");
            let found = run(&sought.replace("LEVEL", "7"), &reference, keys + ", values: [level]").column("level");
            let sought =
                sought.replace("LEVEL", &format!("{{table: [[100 kHz, {}], [5 MHz, {}]]}}", found[0], found[1]));
            let stress = |name: &str, value: &str| {
                let keys = format!("type: coupling, environment: {name}, quantity: {quantity}, values: [{value}]");
                run(&sought, &reference, keys).column(value)
            };
            println!("{sought} for {reference}: {quantity}");
            assert_close(&stress("sought", sought_value), &stress("other", reference_value), 1e-9);
        }
    }
}

fn equivalence() -> String {
    edited(SCENARIO, &[("type: coupling", "type: equivalence, reference: chamber"), ("[real, imag]", "[level]")])
}

#[test]
fn the_report_says_which_current_stands_for_the_field() {
    let lab = Lab::of(&edited(&equivalence(), &[("[level]", "[level], unit: dBuA")]));
    let highest = lab.column("level").into_iter().fold(f64::MIN, f64::max);
    assert_close(&[lab.finding("s", "highest_level")], &[1e-6 * libm::exp10(highest / 20.0)], 1e-9);
    assert!(lab.read("reports/s/index.html").contains(" stand for "));
    let strong = Lab::of(&edited(&equivalence(), &[("60 V/m", "100 kV/m")]));
    assert!(strong.read("reports/s/index.html").contains("No sensible current stands for it at 5 MHz"));
}

#[test]
fn a_sweep_of_an_injection_gives_its_separate_runs() {
    assert_sweep_equals_runs(SCENARIO, "60 cm", &["15 cm", "75 cm"], "real");
    let with_method = edited(SCENARIO, &[("100 mA", "100 mA, method: substitution")]);
    assert_sweep_equals_runs(&with_method, "substitution", &["substitution", "closed_loop"], "real");
    let source = edited(SCENARIO, &[(CLAMP, "type: source, voltage: 1 V, at: END")]);
    assert_sweep_equals_runs(&source, "END", &["near", "far"], "imag");
    assert_sweep_equals_runs(&equivalence(), "60 cm", &["15 cm", "75 cm"], "level");
    assert_sweep_equals_runs(&equivalence(), "36", &["12", "36"], "level");
}

#[test]
fn faults_of_an_injection_are_named_on_every_kind_of_line() {
    let lab = Lab::new();
    for line in descriptions() {
        println!("{}", line.keys);
        let clamped = edited(SCENARIO, &[(BUNDLE, &line.keys)]);
        let driven = edited(&clamped, &[(CLAMP, "type: source, voltage: 1 V, at: far")]);
        let of_source = [
            ("200+100j ohm", "open", "drives nothing"),
            ("1 V, at: far", "1 V", "`at` is missing"),
            ("1 V", "1 A", "needs a voltage"),
            ("1 V", "{table: [[1 MHz, 1 V], [9 MHz, 1 V]]}", "never extrapolated"),
            ("[real, imag]", "[max]", "`max`"),
        ];
        assert_refused(&lab, &driven, &of_source);
        if !line.has_ground {
            lab.write("s.yaml", clamped).run("check s.yaml").ends(2).says(&["has no ground"]);
            continue;
        }
        let of_clamp = [
            ("60 cm", "2.5 m", "is not on"),
            ("100 mA", "100 mA, method: closed_loop, monitor: 3 m", "is not on"),
            ("100 mA", "100 mA, impedance: open", "cannot be open"),
            ("[real, imag]", "[p95]", "`p95`"),
        ];
        assert_refused(&lab, &clamped, &of_clamp);
    }
    let of_names =
        [("100 mA", "100 mA, except: a", "no wire is left"), ("100 mA", "100 mA, except: b", "no wire or group `b`")];
    assert_refused(&lab, SCENARIO, &of_names);
    assert_refused(&lab, &equivalence(), &[("[level]", "[value]", "`value`"), ("60 cm", "2.5 m", "is not on")]);
}

#[test]
fn a_short_has_no_voltage_and_no_power_even_on_an_undamped_resonance() {
    for quantity in ["voltage", "power"] {
        let lab = Lab::of(&wire(&[
            ("[200 MHz, 500 MHz, 1 GHz]", "149.896229 MHz"),
            ("1.5 m", "1 m"),
            ("near: 50 ohm, far: 1 kohm", "near: short, far: short"),
            (CHAMBER, "type: source, voltage: 1 V, at: near"),
            ("quantity: voltage, at: near, values: [rms]", &format!("quantity: {quantity}, at: far, values: [value]")),
        ]));
        assert_eq!(lab.column("value"), [0.0]);
    }
}
