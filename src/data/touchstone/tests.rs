use proptest::prelude::*;

use super::*;
use crate::numerics::complex::{Complex, abs, sqrt};
use crate::numerics::seeded;

#[track_caller]
fn assert_entry(text: &str, extension: &str, ports: (usize, usize), wanted: Complex) {
    let network = Network::parse(text, extension).unwrap();
    assert_eq!(network.frequencies[0], 1e6);
    assert!(abs(network.scattering(ports.0, ports.1).unwrap()[0] - wanted) < 1e-6);
}

#[test]
fn one_load_reads_the_same_in_every_notation() {
    let files = [
        "# MHz S RI R 50\n1 0 0.5",
        "! note\n  #  r 50 ma khz ! note\n\n1000 0,5 90 ! note",
        "# Hz S dB\n1e6 -6.0206 90",
        "#\n0.001 0.5 90",
        "# MHz Z RI R 50\n1 0.6 0.8",
        "# MHz Y RI R 50\n1 0.6 -0.8",
        "[Version] 2.0\n# MHz Z RI R 1\n[Number of Ports] 1\n[Reference]\n50\n[Network Data]\n1 30\n40\n[End]\nafter",
        "[version] 2.1\n# MHz Y RI\n[Begin Information]\n[Any] thing\n[End Information]\n[Network Data]\n1 0.012 -0.016",
    ];
    files.into_iter().for_each(|text| assert_entry(text, "S1P", (0, 0), Complex::new(0.0, 0.5)));
}

#[test]
fn two_ports_have_their_own_order_and_may_end_in_noise_data() {
    let record = "1 0.11 0 0.21 0 0.12 0 0.22 0";
    assert_entry(&format!("# MHz S RI\n{record}\n1 2.0 0.5 30 0.2\n2 2.1 0.5 30 0.2"), "txt", (1, 0), 0.21.into());
    let second = format!(
        "[Version] 2.0\n# MHz S RI\n[Number of Ports] 2\n[Two-Port Data Order] 12_21\n[Network Data]\n{record}\n[Noise Data]\n1 2 3 4 5"
    );
    assert_entry(&second, "ts", (0, 1), 0.21.into());
}

#[test]
fn a_shunt_resistor_given_by_impedances_reflects_as_circuit_theory_says() {
    let text =
        "[Version] 2.0\n# MHz Z RI\n[Number of Ports] 2\n[Reference] 50 75\n[Network Data]\n1 75 0 75 0 75 0 75 0";
    assert_entry(text, "ts", (0, 0), ((37.5 - 50.0) / (37.5 + 50.0)).into());
}

#[test]
fn triangles_are_mirrored() {
    let file = |format: &str, data: &str| {
        format!("[Version] 2.0\n# MHz S RI\n[Number of Ports] 3\n[Matrix Format] {format}\n1 {data}")
    };
    assert_entry(&file("Lower", "11 0\n21 0 22 0\n31 0 32 0 33 0"), "ts", (1, 2), 32.0.into());
    assert_entry(&file("Upper", "11 0 12 0 13 0\n22 0 23 0\n33 0"), "ts", (2, 1), 23.0.into());
}

#[test]
fn damaged_files_are_refused_with_their_cause() {
    let refusals = [
        ("1 0 0", "s1p", "no option line"),
        ("# MHz S RI\n1 0 O.5", "s1p", "`O.5` is not a number"),
        ("# MHz S RI\n1 0 nan", "s1p", "not a number"),
        ("# MHz S RI\n1 0 0\n2 0 0\n3 0 0", "s2p", "a 2-port has 9"),
        ("# MHz S RI\n1 0 0 0 0 0 0 0\n2 0 0 0 0 0 0 0 0", "s2p", "has 8 numbers"),
        ("# MHz S RI\n1 0 0 0 0\n2 0 0 0 0", "s2p", "has 5 numbers"),
        ("# MHz S RI\n1 0 0 0 0 0 0 0 0\n2 0 0 0 0", "s2p", "lacks numbers"),
        ("# MHz S RI\n3 0 0 0 0\n0 0 0 0\n2 0 0 0 0\n1 0 0 0 0\n0 0 0 0", "s2p", "must end the file"),
        ("# MHz S RI\n1 0 0\n2 0 0\n2 0.5 0\n3 0 0", "s1p", "2 MHz has occurred before"),
        ("# MHz S RI\n1 0 0\n2 0 0\n1 0.01 0\n2 0.01 0", "s1p", "several sweeps"),
        ("# MHz S RI\n1 0.2 0\n1 0.21 0\n1 0.22 0", "s1p", "several sweeps"),
        ("# MHz S RI\n-10 0 0\n0 0 0", "s1p", "negative"),
        ("# s S RI R 50\n0 0 0", "s1p", "over time"),
        ("# S Z RI R 50\n0 0 0", "s1p", "over time"),
        ("# S RI R 50 ms\n0 0 0", "s1p", "over time"),
        ("# dBm S DB R 50\n0 0 0", "s1p", "over power"),
        ("!S1P File: Measurement: S11:Power Sweep\n# S DB\n0 0 0", "s1p", "time or power"),
        ("# MHz GHz S RI\n1 0 0", "s1p", "two frequency units"),
        ("# MHz S RI\n1 0 0\n! Port Impedance 75 0\n2 0 0", "s1p", "for 1 of its 2"),
        ("# MHz S RI\n1 0 0\n! Port Impedance 75 0 1", "s1p", "are 3 numbers"),
        ("# MHz S RI\n1 0 0\n! Port Impedance 0 0", "s1p", "impedance is 0"),
        ("# MHz S RI\n1 0 0\n! Port Impedance nan nan", "s1p", "`nan` is not a number"),
        ("# MHz S RI\n1 0 0 0 0 0 0", "s3p", "lacks numbers"),
        ("# MHz S RI R 0\n1 0 0", "s1p", "reference"),
        ("# MHz S RI\n1 0 0", "s99999999999p", "number of ports"),
        ("[Version] 2.0\n# MHz S RI\n[Number of Frequencies] 2\n1 0 0", "s1p", "announces 2"),
    ];
    for (text, extension, cause) in refusals {
        assert!(Network::parse(text, extension).err().unwrap().cause.contains(cause), "{text}");
    }
}

/// The impedance at a port, at each frequency.
fn impedances(network: &Network, port: usize) -> Vec<Complex> {
    let load = network.load(port).unwrap();
    load.reflections.iter().map(|reflection| load.reference * (1.0 + reflection) / (1.0 - reflection)).collect()
}

#[test]
fn port_impedances_are_read_as_each_version_of_hfss_writes_them() {
    let comments = [
        "! Port Impedance 30 1 200 -40",
        "! Gamma ! 1 2\n! 3 4\n! Port Impedance30 1\n!   200 -40\n! Gamma 1 2\n! 3 4",
        "!PORT  IMPEDANCE\t30 1 0 0\n\n!\t0 0 2E2 -40,0",
    ];
    for comment in comments {
        let text = format!("! Port impedance: see below\n# MHz S RI\n1 0 0 0.1 0 0.1 0 0.2 0\n{comment}");
        let network = Network::parse(&text, "s2p").unwrap();
        assert!(abs(impedances(&network, 0)[0] - Complex::new(30.0, 1.0)) < 1e-12, "{comment}");
        assert!(abs(impedances(&network, 1)[0] - Complex::new(300.0, -60.0)) < 1e-12, "{comment}");
        assert!(network.warnings.is_empty());
    }
}

#[test]
fn port_impedances_stay_with_their_records_and_a_waveguide_has_none_at_zero_hertz() {
    let text = "# MHz S RI\n2 0 0\n! Port Impedance 0 20\n0 0 0\n! Port Impedance 0 0\n1 0 0\n! Port Impedance 0 10";
    let network = Network::parse(text, "s1p").unwrap();
    assert_eq!(network.frequencies, [1e6, 2e6]);
    for (impedance, reactance) in impedances(&network, 0).iter().zip([10.0, 20.0]) {
        assert!(abs(impedance - Complex::new(0.0, reactance)) < 1e-12);
    }
}

#[test]
fn a_renormalized_file_and_remarks_on_impedances_keep_the_bits() {
    for (above, below) in [("", "! Port Impedance 75 0"), ("! Port impedance 50 ohm", ""), ("! Port impedance 50", "")]
    {
        let network = Network::parse(&format!("{above}\n# MHz S RI R 75\n1 0.1 0.7\n{below}"), "s1p").unwrap();
        let load = network.load(0).unwrap();
        assert_eq!((load.reflections, load.reference), (vec![Complex::new(0.1, 0.7)], 75.0));
        assert!(network.warnings.is_empty());
    }
}

#[test]
fn doubtful_files_are_read_with_a_warning() {
    let files = [
        ("# MHz S RI R 50\n1 0 0\n! Port Impedance 75 0", "replace it"),
        ("!Data is not renormalized\n# MHz S RI\n1 0 0", "50 ohm is assumed"),
        ("! CW time sweep\n# Hz S RI\n1 0 0", "time or power"),
        ("# MHz S RI\n1 0 0\n2 0.25 0\n2 0.26 0\n3 0 0", "mean is taken"),
    ];
    for (text, cause) in files {
        let warnings = Network::parse(text, "s1p").unwrap().warnings;
        assert!(warnings.len() == 1 && warnings[0].cause.contains(cause), "{text}");
    }
    assert_entry("# MHz S RI\n1 0.25 0\n2 0 0\n1 0.27 0\n3 0 0", "s1p", (0, 0), 0.26.into());
}

#[test]
fn placeholders_are_told_from_ideal_networks() {
    let placeholders = |notation: &str, row: &str| {
        let network = Network::parse(&format!("# MHz S {notation}\n1 {row}\n2 {row}"), "s2p").unwrap();
        [(0, 0), (1, 0), (0, 1), (1, 1)].map(|(to, from)| network.is_placeholder(to, from))
    };
    assert_eq!(placeholders("RI", ".6 .1 .3 0 0 0 0 0"), [false, false, true, true]);
    assert_eq!(placeholders("DB", "-3 10 -9 20 0 0 0 0"), [false, false, true, true]);
    assert_eq!(placeholders("DB", "-3 10 -9 20 -200 0 -200 0"), [false, false, true, true]);
    assert_eq!(placeholders("RI", ".6 .1 .3 0 .3 0 0 0"), [false, false, false, true]);
    assert_eq!(placeholders("RI", "0 0 .3 0 0 0 0 0"), [true, false, true, true]);
    assert_eq!(placeholders("RI", "0 0 .5 0 .5 0 0 0"), [false; 4]);
    assert_eq!(placeholders("RI", ".5 0 .5 0 .5 0 .5 0"), [false; 4]);
}

fn any_impedance() -> impl Strategy<Value = Complex> {
    (5.0..500.0, -300.0..300.0).prop_map(|(resistance, reactance)| Complex::new(resistance, reactance))
}

/// S11, S21, S12 and S22 of a T of three impedances, by circuit theory and the `definition` of the waves.
fn scattering_of_tee(arms: [Complex; 2], shunt: Complex, ports: [Complex; 2], definition: &str) -> Vec<Complex> {
    let wave = |port: usize, sum: Complex| match definition {
        "traveling" => sum / sqrt(ports[port]),
        "pseudo" => sum * ports[port].re.sqrt() / abs(ports[port]),
        _ => sum / ports[port].re.sqrt(),
    };
    let mut entries = Vec::new();
    for from in 0..2 {
        // 1 A flows into the driven port, and the other port ends in its impedance.
        let branch = arms[1 - from] + ports[1 - from];
        let middle = shunt * branch / (shunt + branch);
        let incoming = wave(from, middle + arms[from] + ports[from]);
        for to in 0..2 {
            let current = if to == from { Complex::ONE } else { -middle / branch };
            let impedance = if definition == "power" { ports[to].conj() } else { ports[to] };
            entries.push(wave(to, middle + (arms[to] - impedance) * current) / incoming);
        }
    }
    entries
}

fn pairs(values: &[Complex]) -> String {
    values.iter().map(|value| format!(" {} {}", value.re, value.im)).collect()
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn a_tee_against_complex_ports_gives_its_circuit_back(
        arms in [any_impedance(), any_impedance()],
        shunt in any_impedance(),
        ports in [any_impedance(), any_impedance()],
        definition in prop::sample::select(vec!["traveling", "pseudo", "power"]),
    ) {
        let scattering = pairs(&scattering_of_tee(arms, shunt, ports, definition));
        let impedance_matrix = pairs(&[arms[0] + shunt, shunt, shunt, arms[1] + shunt]);
        for data in [format!("# MHz S RI\n1{scattering}"), format!("[Version] 2.0\n# MHz Z RI\n1{impedance_matrix}")] {
            let text = format!("! S-parameter uses the {definition} definition\n{data}\n! Port Impedance{}", pairs(&ports));
            let network = Network::parse(&text, "s2p").unwrap();
            let branch = arms[0] + ports[0];
            prop_assert!(abs(impedances(&network, 1)[0] - arms[1] - shunt * branch / (shunt + branch)) < 1e-9);
            for (index, wanted) in scattering_of_tee(arms, shunt, [50.0.into(); 2], "power").into_iter().enumerate() {
                prop_assert!(abs(network.scattering(index % 2, index / 2).unwrap()[0] - wanted) < 1e-12);
            }
        }
    }

    #[test]
    fn order_repeats_wrapping_and_noise_change_nothing(
        megahertz in Just(vec![1u8, 2, 2, 3, 4, 4, 5]).prop_shuffle(),
        break_after in 1..=9usize,
        noise_rows in 0..3usize,
    ) {
        let mut text = "# MHz S RI\n".to_owned();
        for frequency in megahertz {
            let row = format!("{frequency} 0.1 0 0.2{frequency} 0.5 0.3 0 0.4 0");
            let words: Vec<&str> = row.split(' ').collect();
            text += &format!("{}\n{}\n", words[..break_after].join(" "), words[break_after..].join(" "));
        }
        text += &"2 1.5 0.5 30 0.2\n".repeat(noise_rows);
        let network = Network::parse(&text, "s2p").unwrap();
        prop_assert_eq!(network.scattering(1, 0).unwrap(), [0.21, 0.22, 0.23, 0.24, 0.25].map(|re| Complex::new(re, 0.5)));
        prop_assert_eq!(network.frequencies, [1e6, 2e6, 3e6, 4e6, 5e6]);
        prop_assert!(network.warnings.is_empty());
    }
}
