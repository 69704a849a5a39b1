//! S-parameters, their Touchstone files, and differences in dB.

use std::f64::consts::TAU;

use proptest::prelude::*;

use crate::harness::*;
use crate::phasors::*;

const SCENARIO: &str = "\
version: 1
frequency: [1 MHz, 30 MHz, 170 MHz]
lines:
  line: {type: wire_over_ground, length: 1 m, height: 10 mm, impedance: 200 ohm, near: open, far: 1 kohm}
outputs:
  out: {type: network, line: line, ports: [near, far], values: [magnitude, phase]}
";

const FREQUENCIES: [f64; 3] = [1e6, 30e6, 170e6];
const LINE: &str = "type: wire_over_ground, length: 1 m, height: 10 mm, impedance: 200 ohm, near: open, far: 1 kohm";
const VALUES: &str = "values: [magnitude, phase]";

/// The matrices of the result table, one after the other and row by row.
fn entries(lab: &Lab) -> Vec<Complex> {
    lab.column("magnitude")
        .into_iter()
        .zip(lab.column("phase"))
        .map(|(size, phase)| size * cis(phase.to_radians()))
        .collect()
}

/// Six unlike wires, with the first so many of their ends as ports.
fn with_ports(count: usize) -> String {
    let wire = |index: usize| format!("w{index}: {{radius: 0.{}5 mm, near: {}0 ohm, far: 1 nF}}", index + 1, index + 1);
    let wires: Vec<String> = (0..6).map(wire).collect();
    let ports: Vec<String> = (0..count).map(|port| format!("w{}.{}", port / 2, ["near", "far"][port % 2])).collect();
    let line = format!("type: bundle, length: 1 m, height: 10 mm, wires: {{{}}}", wires.join(", "));
    edited(SCENARIO, &[(LINE, &line), ("near, far]", &format!("{}]", ports.join(", ")))])
}

/// The largest deviation of each measured curve.
fn deviations(lab: &Lab) -> Vec<f64> {
    let manifest = lab.manifest("s");
    let findings = manifest["tables"][0]["findings"].as_array().unwrap();
    findings.iter().filter_map(|finding| finding["numbers"]["largest_deviation"].as_f64()).collect()
}

#[test]
fn a_line_has_the_s_parameters_of_its_chain_matrix() {
    for reference in [50.0, 75.0] {
        let lab = Lab::of(&edited(SCENARIO, &[(VALUES, &format!("{VALUES}, reference: {reference} ohm"))]));
        let mut wanted = Vec::new();
        for frequency in FREQUENCIES {
            let turn = cis(TAU * frequency / SPEED_OF_LIGHT);
            let ratio = 200.0 / reference;
            let through = 2.0 / (2.0 * turn.re + J * (ratio + 1.0 / ratio) * turn.im);
            let reflected = J * (ratio - 1.0 / ratio) * turn.im * through / 2.0;
            wanted.extend([reflected, through, through, reflected]);
        }
        assert_phasors(&entries(&lab), &wanted, 1e-10);
        assert_eq!(lab.cells("s/out", "parameter")[..4], ["S11", "S12", "S21", "S22"]);
    }
}

#[test]
fn an_end_that_is_no_port_keeps_its_load() {
    let lab = Lab::of(&edited(SCENARIO, &[("[near, far]", "[near], reference: 200 ohm")]));
    let wanted = FREQUENCIES.map(|frequency| 800.0 / 1200.0 * cis(-2.0 * TAU * frequency / SPEED_OF_LIGHT));
    assert_phasors(&entries(&lab), &wanted, 1e-10);
}

#[test]
fn full_wave_is_reciprocal_passive_and_near_line_theory() {
    let low = edited(SCENARIO, &[("30 MHz, 170 MHz", "10 MHz"), ("impedance: 200 ohm", "radius: 0.1 mm")]);
    let in_full_wave = entries(&Lab::of(&edited(&low, &[("near: open", "model: full_wave, near: open")])));
    // The risers make the wire 2 % longer.
    assert_phasors(&in_full_wave, &entries(&Lab::of(&low)), 0.025);
    for matrix in in_full_wave.chunks(4) {
        assert_phasors(&[matrix[1]], &[matrix[2]], 1e-9);
        assert!(matrix[0].norm_sqr() + matrix[2].norm_sqr() < 1.0 + 1e-10);
    }
}

/// A twisted pair in a shield beside a wire that branches off. Every resistance but the ports' is in the `losses`.
fn harness(sizes: [f64; 4], losses: f64) -> String {
    let [radius, permittivity, fork, pigtail] = sizes;
    let coat =
        format!("insulation: {{thickness: 0.2 mm, permittivity: {permittivity}, loss_tangent: {}}}", 0.02 * losses);
    let line = format!(
        "type: bundle, height: 20 mm, points: {{a: [0, 0], b: [{fork}, 0], c: [1.2, 0.3], d: [1, -0.5, 0.04]}},
    wires: {{lone: {{radius: {radius} mm, {coat}, route: [d, b, a], near: open, far: 1 nF}},
      screen: {{route: [a, b, c], twist: 30 mm, near: short, far: {pigtail} nH,
        shield: {{radius: 2 mm, transfer_impedance: {{resistance: {losses}, inductance: 3 nH/m}}}},
        wires: {{p: {{radius: {radius} mm, {coat}, near: open, far: 5 pF}}, m: {{radius: 0.3 mm, {coat}, near: 9 pF, far: open}}}}}}}},
    circuit: [{{between: [p.far, lone.far], load: 20 pF}}]"
    );
    edited(SCENARIO, &[(LINE, &line), ("[near, far]", "[lone.near, lone.far, [p.near, m.near], p.far, m.far]")])
}

/// The power that comes out of all ports for the waves that go into them.
fn power_out(matrix: &[Complex], waves: &[Complex]) -> f64 {
    let outgoing = |row: &[Complex]| row.iter().zip(waves).map(|(entry, wave)| entry * wave).sum::<Complex>();
    matrix.chunks(waves.len()).map(|row| outgoing(row).norm_sqr()).sum()
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn a_harness_is_reciprocal_and_passive_and_keeps_the_power_without_losses(
        sizes in [0.1..0.5, 1.0..5.0, 0.1..0.8, 1.0..50.0],
        waves in prop::array::uniform5((-1.0..1.0, -1.0..1.0).prop_map(|(re, im)| Complex::new(re, im))),
    ) {
        let power_in: f64 = waves.iter().map(Complex::norm_sqr).sum();
        for losses in [0.0, 1.0] {
            for matrix in entries(&Lab::of(&harness(sizes, losses))).chunks(25) {
                for index in 0..25 {
                    prop_assert!(size(matrix[index] - matrix[index % 5 * 5 + index / 5]) < 1e-10);
                }
                let lost = 1.0 - power_out(matrix, &waves) / power_in;
                prop_assert!(if losses == 0.0 { lost.abs() < 1e-10 } else { lost > 1e-6 }, "{lost} is lost");
            }
        }
    }
}

#[test]
fn the_touchstone_file_reads_back_as_the_table() {
    for count in [1, 2, 3, 5, 12] {
        let lab = Lab::of(&with_ports(count));
        let file = format!("earlier.s{count}p");
        lab.write(&file, lab.read(&format!("reports/s/out.s{count}p")));
        let mut curves = Vec::new();
        for parameter in &lab.cells("s/out", "parameter")[count * (count - 1)..count * count] {
            for value in ["magnitude", "phase"] {
                curves.push(format!("{{touchstone: {file}, parameter: '{parameter}', of: {value}}}"));
            }
        }
        let measured = format!("{VALUES}, measured: [{}]", curves.join(", "));
        lab.evaluate(&edited(&with_ports(count), &[(VALUES, &measured)])).ends(0);
        let deviations = deviations(&lab);
        assert!(deviations.len() == 2 * count && deviations.iter().all(|it| it.abs() < 1e-12), "{deviations:?}");
    }
}

#[test]
fn a_two_port_that_is_not_reciprocal_keeps_its_directions() {
    let lab = Lab::new();
    lab.write("amplifier.s2p", "# MHz S RI R 50\n0.5 0.1 0 0.8 0 0.2 0 0.3 0\n200 0.1 0 0.8 0 0.2 0 0.3 0\n");
    let line = "type: bundle, length: 1 m, height: 1 cm, wires: {a: {awg: 20, near: 50, far: 50}},
    circuit: [{touchstone: amplifier.s2p, ports: [x, y]}, {between: [x, ground], load: 1}, {between: [y, ground], load: 1}]";
    lab.evaluate(&edited(SCENARIO, &[(LINE, line), ("[near, far]", "[x, y]")])).ends(0);
    assert_close(&lab.column("magnitude")[..4], &[0.1, 0.2, 0.8, 0.3], 1e-10);
    let written = lab.read("reports/s/out.s2p");
    let last_row: Vec<f64> =
        written.lines().last().unwrap().split(' ').skip(1).step_by(2).map(|it| it.parse().unwrap()).collect();
    assert_close(&last_row, &[0.1, 0.8, 0.2, 0.3], 1e-12);
}

/// A matched line, whose S21 is 0 dB, with a file in which S21 is −6 dB and S12 is −20 dB.
fn with_bench() -> (Lab, String) {
    let lab = Lab::new();
    lab.write("bench.s2p", "# MHz S DB R 200\n1 -30 0 -6 0 -20 0 -31 0\n170 -32 0 -6 9 -20 9 -33 0\n");
    (lab, edited(SCENARIO, &[(VALUES, "reference: 200 ohm, values: [magnitude], measured: {touchstone: bench.s2p}")]))
}

#[test]
fn a_measured_s_parameter_lies_over_its_own_curve_unless_told_otherwise() {
    let (lab, scenario) = with_bench();
    for (old, new, wanted) in [
        ("[magnitude]", "[magnitude]", -6.0),
        ("[magnitude]", "[magnitude], unit: dB", -6.0),
        ("bench.s2p", "bench.s2p, parameter: s12", -20.0),
        ("bench.s2p", "bench.s2p, parameter: S11, where: {parameter: S21}", -32.0),
    ] {
        assert_eq!(lab.evaluate(&edited(&scenario, &[(old, new)])).ends(0).stderr, "");
        assert_close(&deviations(&lab), &[wanted], 1e-10);
    }
    let swept = edited(&scenario, &[("reference: 200 ohm", "reference: $r")]) + "parameters: {r: [200 ohm, 50 ohm]}";
    lab.evaluate(&swept).ends(0).says(&["against 200 Ω, but the network's against 50 Ω"]);
}

#[test]
fn a_measured_phase_that_is_whole_turns_away_does_not_deviate() {
    // The matched line turns the phase by βl, which passes −180° between the two computed frequencies.
    let phase = |megahertz: f64| -360.0 * megahertz / 299.792_458;
    let (lab, scenario) = with_bench();
    let rows =
        [140.0, 155.0, 170.0].map(|megahertz| format!("{megahertz} -30 0 0 {} 0 0 -30 0\n", phase(megahertz) - 3.0));
    lab.write("bench.s2p", format!("# MHz S DB R 200\n{}", rows.concat()));
    lab.evaluate(&edited(&scenario, &[("[magnitude]", "[phase]"), ("1 MHz, 30 MHz", "140 MHz")])).ends(0);
    assert_close(&deviations(&lab), &[-3.0], 1e-8);
}

#[test]
fn a_measured_s_parameter_lies_over_any_plain_ratio() {
    let (lab, scenario) = with_bench();
    let directivity = "type: directivity, line: line, at: far, values: [value]";
    let network = "type: network, line: line, ports: [near, far], reference: 200 ohm, values: [magnitude]";
    lab.evaluate(&edited(&scenario, &[(network, directivity)])).ends(0);
    let computed = lab.column("value");
    assert_close(&deviations(&lab), &[-6.0 - 10.0 * libm::log10(computed[0].max(computed[2]))], 1e-10);
    let scenario =
        scenario + "environments: {any: {type: worst_case, field: 1 V/m}}\nparameters: {h: [1 cm, 2 cm, 3 cm, 4 cm]}";
    let voltage = "type: coupling, environment: any, quantity: voltage, line: line, at: far, values: [value]";
    let faults = [
        (network, voltage, "is a plain ratio"),
        ("10 mm", "$h", "runs over frequency"),
        ("bench.s2p", "bench.s2p, parameter: S31", "no port 3"),
        ("bench.s2p", "bench.s2p, parameter: S20", "not the name of an S-parameter"),
        ("bench.s2p", "bench.s2p, units: [MHz]", "`units`"),
        ("[near, far]", "[near]", "has no S21"),
    ];
    assert_refused(&lab, &scenario, &faults);
}

#[test]
fn faults_of_the_ports_are_named() {
    let lab = Lab::new();
    let faults = [
        ("[near, far]", "[near, near]", "listed twice"),
        ("[near, far]", "[near, middle]", "no end `middle`"),
        ("[near, far]", "[[near, far]]", "only a bundle"),
        ("[near, far]", "[]", "empty"),
        ("[near, far]", "[near], reference: 0 ohm", "above 0"),
        ("phase", "max", "`max`"),
    ];
    assert_refused(&lab, SCENARIO, &faults);
    let faults = [
        ("w0.far]", "[ground, w0.near]]", "listed twice"),
        ("w0.far]", "w9.far]", "w9"),
        ("w0.far]", "ground]", "ground"),
    ];
    assert_refused(&lab, &with_ports(2), &faults);
}

#[test]
fn a_sweep_of_a_network_gives_its_separate_runs_and_their_files() {
    assert_sweep_equals_runs(&with_ports(3), "w1.near", &["w1.near", "w4.far"], "magnitude");
    let scenario = edited(SCENARIO, &[(VALUES, &format!("{VALUES}, reference: 75 ohm"))]);
    assert_sweep_equals_runs(&scenario, "75 ohm", &["50 ohm", "75 ohm"], "phase");
    let swept = Lab::of(&(edited(&scenario, &[("75 ohm", "$r")]) + "parameters: {r: [50 ohm, 75 ohm]}"));
    let data = |file: String| file[file.find("# Hz").unwrap()..].to_owned();
    assert_eq!(data(swept.read("reports/s/out.2.s2p")), data(Lab::of(&scenario).read("reports/s/out.s2p")));
}

/// `WIRE` with three fields and two loads, and the difference against the second field.
fn with_difference(edits: &[(&str, &str)]) -> String {
    let parameters = "version: 1\nparameters: {field: [1 V/m, 10 V/m, 1000 V/m], load: [50 ohm, 5 ohm]}";
    let difference = "[rms], difference: {against: {field: 10 V/m}}";
    edited(
        &wire(&[("10 V/m", "$field"), ("50 ohm", "$load"), ("[rms]", difference), ("version: 1", parameters)]),
        edits,
    )
}

#[test]
fn a_difference_is_the_same_in_every_unit_and_for_squares() {
    let wanted = [[-20.0; 6], [40.0; 6]].concat();
    for quantity in ["voltage", "voltage, unit: dBuV", "voltage, unit: mV", "voltage_squared", "power, unit: dBm"] {
        let lab = Lab::of(&with_difference(&[("voltage", quantity)]));
        assert_close(&lab.numbers("s/out.difference", "rms"), &wanted, 1e-11);
        assert_eq!(lab.numbers("s/out.difference", "field"), [[1.0; 6], [1000.0; 6]].concat());
    }
}

#[test]
fn a_difference_along_any_axis_is_the_ratio_of_two_rows() {
    let lab = Lab::of(&with_difference(&[("{field: 10 V/m}", "{load: 50 ohm}")]));
    let in_decibels = |own: f64, reference: f64| 20.0 * libm::log10(own / reference);
    let rows = lab.column("rms");
    let wanted: Vec<f64> =
        rows.chunks(6).flat_map(|it| [0, 1, 2].map(|row| in_decibels(it[row + 3], it[row]))).collect();
    assert_close(&lab.numbers("s/out.difference", "rms"), &wanted, 1e-9);

    let lab = Lab::of(&with_difference(&[("{field: 10 V/m}", "{at: far}"), ("at: near", "at: [near, far]")]));
    let wanted: Vec<f64> = lab.column("rms").chunks(2).map(|ends| in_decibels(ends[0], ends[1])).collect();
    assert_close(&lab.numbers("s/out.difference", "rms"), &wanted, 1e-9);

    let lab =
        Lab::of(&edited(SCENARIO, &[(VALUES, &format!("{VALUES}, difference: {{against: {{parameter: S21}}}}"))]));
    let of_matrix = |matrix: &[f64]| [0, 1, 3].map(|entry| in_decibels(matrix[entry], matrix[2]));
    let wanted: Vec<f64> = lab.column("magnitude").chunks(4).flat_map(of_matrix).collect();
    let got = lab.numbers("s/out.difference", "magnitude");
    assert!(got.len() == 9 && got.iter().zip(wanted).all(|(got, wanted)| (got - wanted).abs() < 1e-9));
}

#[test]
fn faults_of_a_difference_are_named() {
    let faults = [
        ("{field: 10 V/m}", "{field: 20 V/m}", "does not take this value"),
        ("{field: 10 V/m}", "{field: 10 ohm}", "does not take this value"),
        ("{field: 10 V/m}", "{feld: 10 V/m}", "did you mean `field`"),
        ("{field: 10 V/m}", "{field: 10 V/m, load: 5 ohm}", "needs one parameter"),
    ];
    assert_refused(&Lab::new(), &with_difference(&[]), &faults);
    let of_network = edited(SCENARIO, &[(VALUES, "values: [magnitude], difference: {against: {parameter: S21}}")]);
    assert_refused(&Lab::new(), &of_network, &[("[magnitude]", "[phase]", "has a ratio in dB")]);
}
