//! What laboratories say: bands of frequency, pulses, tolerances and artificial networks; and the hints that lead there.

use std::f64::consts::TAU;

use crate::harness::*;

const FREQUENCIES: &str = "[200 MHz, 500 MHz, 1 GHz]";

#[test]
fn ranges_of_frequency_are_joined_in_rising_order() {
    let bands = "[{from: 200 MHz, to: 400 MHz, step: 50 %}, {from: 100 MHz, to: 200 MHz, step: 50 MHz}, 250 MHz]";
    let lab = Lab::of(&wire(&[(FREQUENCIES, bands)]));
    assert_close(&lab.column("frequency"), &[100e6, 150e6, 200e6, 250e6, 300e6, 400e6], 1e-12);
    let listed = Lab::of(&wire(&[(FREQUENCIES, "[100 MHz, 150 MHz, 200 MHz, 250 MHz, 300 MHz, 400 MHz]")]));
    assert_close(&lab.column("rms"), &listed.column("rms"), 1e-10);
    lab.evaluate(&wire(&[(FREQUENCIES, "[{from: 1 m, to: 2 m, points: 2}]")])).ends(2).says(&["needs a frequency"]);
}

#[test]
fn pulses_give_the_carrier_while_they_last_and_its_share_of_the_power_on_average() {
    let modulated = |keys: &str| wire(&[("36", &format!("36, modulation: {{pulse: 1 ms, {keys}}}"))]);
    let carrier = Lab::of(&wire(&[])).column("rms");
    assert_eq!(Lab::of(&modulated("period: 4 ms")).column("rms"), carrier);
    let halved: Vec<f64> = carrier.iter().map(|rms| rms / 2.0).collect();
    assert_close(&Lab::of(&modulated("period: 4 ms, average: true")).column("rms"), &halved, 1e-10);
    Lab::new().evaluate(&modulated("period: 4 us")).ends(2).says(&["cannot be longer than its `period`"]);
}

#[test]
fn a_pulse_that_is_too_short_for_the_chamber_is_warned_of() {
    let fed = "power: 1 W, quality_factor: 5000, volume: 200 m^3, modulation: {pulse: 4 us, period: 1 ms}";
    Lab::new().evaluate(&wire(&[("field: 10 V/m", fed)])).ends(0).says(&["at 200 MHz", "time constant is 4 µs"]);
}

#[test]
fn a_value_with_a_tolerance_is_a_uniform_law() {
    let study =
        |law: &str| wire(&[("1.5 m", "$length")]) + &format!("trials: {{count: 5}}\nparameters:\n  length: {law}\n");
    let wanted = Lab::of(&study("{random: uniform, mean: 50 cm, tolerance: 5 cm}")).column("length");
    for law in ["50 cm ± 5 cm", "50±5 cm", "0,5 m +- 50 mm", "500 mm +/- 10 %", "500 ± 0 050 mm"] {
        assert_close(&Lab::of(&study(law)).column("length"), &wanted, 1e-11);
    }
    let lab = Lab::new();
    lab.evaluate(&study("50 cm ± 5 foo")).ends(2).says(&["`foo` is not a known unit"]);
    lab.evaluate(&study("50 cm ± 5 V")).ends(2).says(&["the mean is a length"]);
    lab.evaluate(&edited(&study("50 cm ± 5 cm"), &[("trials: {count: 5}", "")])).ends(2).says(&["no `trials`"]);
    lab.evaluate(&wire(&[("1.5 m", "1.5 m ± 1 cm")])).ends(2).says(&["make it a whole parameter"]);
}

#[test]
fn an_artificial_network_is_its_inductor_beside_fifty_ohms() {
    for (name, inductance) in [("an_5uH", 5e-6), ("LISN 50 µH", 50e-6)] {
        let reactance = TAU * 200e3 * inductance;
        let size = 2500.0 + reactance * reactance;
        let impedance = format!("{}+{}j ohm", 50.0 * reactance * reactance / size, 2500.0 * reactance / size);
        let with = |load: &str| Lab::of(&wire(&[(FREQUENCIES, "200 kHz"), ("50 ohm", load)])).column("rms");
        assert_close(&with(name), &with(&impedance), 1e-9);
    }
    let own = Lab::of(&(wire(&[("50 ohm", "an_5uH")]) + "terminations: {an_5uH: 50 ohm}"));
    assert_eq!(own.column("rms"), Lab::of(&wire(&[])).column("rms"));
}

#[test]
fn a_missing_key_is_offered_with_its_choices() {
    let lab = Lab::new();
    lab.evaluate(&wire(&[(", values: [rms]", "")])).ends(2).says(&["`values` is missing", "`max_pN`"]);
    lab.evaluate(&wire(&[("quantity: voltage, ", "")])).ends(2).says(&["add `quantity` (the choices are `voltage`"]);
    lab.evaluate(&wire(&[("line: wire", "line: [wire, other]")])).ends(2).says(&["write `line: $line` here"]);
    let scatter = "version: 1\noutputs: {out: {type: uncertainty, stirrer_positions: 3, values: [mean]}}";
    lab.evaluate(scatter).ends(2).says(&["`W` is how much a test over-tests"]);
}

#[test]
fn every_type_of_output_asks_for_its_values() {
    for (path, bytes) in tree(&repository("scenarios")) {
        let scenario = String::from_utf8(bytes).unwrap();
        if scenario.contains("\n    values: ") && !scenario.contains("data/") {
            let kept: Vec<&str> = scenario.lines().filter(|line| !line.starts_with("    values: ")).collect();
            let lab = Lab::new();
            lab.write("laboratory.yaml", std::fs::read(repository("scenarios/practical/laboratory.yaml")).unwrap());
            let ran = lab.write("s.yaml", kept.join("\n")).run("check s.yaml");
            assert!(ran.stderr.contains("`values` is missing"), "{}: {}", path.display(), ran.stderr);
            ran.ends(2);
        }
    }
}

#[test]
fn an_example_replaces_no_file() {
    let lab = Lab::new();
    lab.run("init --example bent-harness").ends(0);
    lab.run("init --example four-sided-test").ends(0);
    lab.run("init --example bent-harness").ends(2).says(&["exists already"]);
    std::fs::remove_file(lab.path("four-sided-test.yaml")).unwrap();
    lab.write("laboratory.yaml", "# mine").run("init --example four-sided-test").ends(2);
    assert!(lab.read("laboratory.yaml") == "# mine" && !lab.path("four-sided-test.yaml").exists());
    lab.run("init --example pigtale").ends(2).says(&["did you mean `pigtail`"]);
}
