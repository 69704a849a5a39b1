//! The evaluation of chamber data finds what a simulation put in.

use crate::harness::*;

const EVALUATION: &str = "type: measurement, data: d.csv, quantity: voltage, values: [mean, max]";

/// A lab whose `d.csv` holds simulated readings, and `p.csv` those of eight probes.
fn simulated(positions: u32, settings: &str) -> Lab {
    let probes = "outputs:\n  probes: {type: field, environment: site, quantity: component, at: {from: 3 m, to: 10 m, points: 8}, values: [sample_x, sample_y, sample_z]}";
    let edits = [
        ("[200 MHz, 500 MHz, 1 GHz]", "{from: 200 MHz, to: 1 GHz, points: 200}"),
        ("36", &format!("{positions}, monte_carlo: {{redraw: true, {settings}}}")),
        ("rms", "sample"),
        ("outputs:", probes),
    ];
    let lab = Lab::of(&wire(&edits));
    lab.write("d.csv", lab.read("reports/s/out.csv")).write("p.csv", lab.read("reports/s/probes.csv"));
    lab
}

#[test]
fn field_band_law_and_positions_are_recovered() {
    let lab = simulated(36, "waves: 100");
    lab.evaluate(&wire(&[(OUTPUT, &format!("{EVALUATION}, probes: p.csv, line: wire, at: near"))]))
        .ends(0)
        .says(&["agree with the Rayleigh law"]);
    assert_close(&[lab.finding("s", "field")], &[10.0], 0.01);
    assert_close(&[lab.finding("s", "share_inside_band")], &[0.9], 0.07);
    assert_eq!(lab.finding("s", "independent_positions"), 36.0);
}

#[test]
fn a_wrong_field_too_few_waves_and_correlated_positions_are_noticed() {
    let lab = simulated(360, "waves: 100, overlap: 90 %");
    lab.evaluate(&wire(&[
        ("10 V/m", "20 V/m"),
        (OUTPUT, &format!("{EVALUATION}, environment: site, line: wire, at: near")),
    ]))
    .ends(0);
    assert!(lab.finding("s", "share_inside_band") < 0.1);
    // The power's correlation (1 − lag/10)² is 0.37 at a lag of 3.9.
    assert_close(&[lab.finding("s", "independent_positions")], &[360.0 / 3.9], 0.1);
    assert!(lab.finding("s", "ks_p_value") > 0.01, "correlated positions are still Rayleigh");
    simulated(36, "waves: 1")
        .evaluate(&wire(&[(OUTPUT, EVALUATION)]))
        .ends(0)
        .says(&["do not follow the Rayleigh law"]);
}

#[test]
fn long_wide_and_touchstone_data_give_the_same_table() {
    let lab = Lab::new();
    lab.write(
        "long.csv",
        "stirrer [deg];f [MHz];Re [mV];Im [mV]\n10;200;0;4000\n0;200;600;800\n0;300;2000;0\n10;300;0;-3000\n",
    );
    lab.write("wide.csv", "f [MHz],0,10\n300,2,3\n200,1,4\n");
    lab.write("vna/pos10.s2p", "# MHz S RI\n200 0 0 .4 0 0 0 0 0\n300 0 0 0 .3 0 0 0 0\n")
        .write("vna/pos2.s2p", "# MHz S RI\n200 0 0 .1 0 0 0 0 0\n300 0 0 .2 0 0 0 0 0\n");
    for data in ["long.csv", "{table: wide.csv, units: [MHz, V]}", "{touchstone: vna, power: 2 W}"] {
        lab.evaluate(&wire(&[(OUTPUT, &EVALUATION.replace("d.csv", data))])).ends(0);
        assert_eq!(
            lab.read("reports/s/out.csv"),
            "frequency [Hz],mean [V],max [V]\n200000000,2.5,4\n300000000,2.5,3\n",
            "{data}"
        );
    }
    lab.write("d.csv", "f [MHz],position,U [V]\n200,1,1\n200,2,1\n300,1,1\n")
        .evaluate(&wire(&[(OUTPUT, EVALUATION)]))
        .ends(2)
        .says(&["d.csv:4:1", "has 1 row"]);
}

#[test]
fn uniformity_is_that_of_the_probes_maxima() {
    let lab = Lab::new();
    lab.write("d.csv", "f [MHz],a [V],b [V]\n200,1,2\n").write(
        "p.csv",
        "f [MHz],position,probe,E [V/m]\n200,1,1,9\n200,1,2,1\n200,1,3,11\n200,2,1,2\n200,2,2,10\n200,2,3,3\n",
    );
    lab.evaluate(&wire(&[(
        OUTPUT,
        "type: measurement, data: d.csv, probes: p.csv, quantity: voltage, values: [field, uniformity]",
    )]))
    .ends(0);
    assert_close(
        &[lab.column("field")[0], lab.column("uniformity")[0]],
        &[(316.0f64 / 6.0).sqrt(), 20.0 * libm::log10(1.1)],
        1e-10,
    );
}

#[test]
fn the_shipped_example_gives_back_its_field_and_its_length() {
    let lab = Lab::new();
    lab.run_shipped("scenarios/practical/chamber-measurement.yaml").ends(0);
    assert_close(&[lab.finding("chamber-measurement", "field")], &[60.0], 0.02);
    assert_close(&[lab.finding("chamber-measurement", "electrical_length")], &[0.5155], 1e-4);
}

/// A lab with readings at 300 MHz, and eight probes whose x, y, z and input power are `probe(number)` at the first of
/// two positions, and half of these fields at the second.
fn with_probes(probe: impl Fn(usize) -> [f64; 4]) -> Lab {
    let mut table = String::from("f [MHz],position,probe,Ez [V/m],Ey [V/m],Ex [V/m],forward power [W]\n");
    for (position, share) in [(1, 1.0), (2, 0.5)] {
        for number in 0..8 {
            let [x, y, z, power] = probe(number);
            table += &format!("300,{position},{number},{},{},{},{power}\n", share * z, share * y, share * x);
        }
    }
    let lab = Lab::new();
    lab.write("d.csv", "f [MHz],a [V],b [V]\n300,1,2\n").write("p.csv", table);
    lab
}

const UNIFORMITY: &str = "type: measurement, data: d.csv, probes: p.csv, quantity: voltage, \
    values: [uniformity, uniformity_x, uniformity_y], limit: {of: uniformity, upper: 3 dB}";

#[test]
fn one_axis_beyond_the_limit_of_uniformity_is_warned_of() {
    let lab = with_probes(|number| [if number < 4 { 4.0 } else { 16.0 }, 10.0, 10.0, 1.0]);
    lab.evaluate(&wire(&[(OUTPUT, UNIFORMITY)])).ends(0).says(&["the x axis alone", "beyond the limit of 3 dB"]);
    // Eight maxima lie 6 V/m from the mean of 10 V/m, among 8 or among 24.
    let figure = |count: f64| 20.0 * libm::log10(1.0 + 0.6 * (8.0 / (count - 1.0)).sqrt());
    let got = ["uniformity", "uniformity_x", "uniformity_y"].map(|name| lab.column(name)[0]);
    assert_close(&got, &[figure(24.0), figure(8.0), 0.0], 1e-10);
    assert_close(&[lab.finding("s", "worst_uniformity_x_db")], &[figure(8.0)], 1e-10);
}

#[test]
fn a_uniform_chamber_stays_so_at_any_input_power() {
    let lab = with_probes(|number| if number < 4 { [10.0, 10.0, 10.0, 1.0] } else { [20.0, 20.0, 20.0, 4.0] });
    assert_eq!(lab.evaluate(&wire(&[(OUTPUT, UNIFORMITY)])).ends(0).stderr, "");
    assert_eq!([lab.column("uniformity"), lab.column("uniformity_x")], [[0.0], [0.0]]);
}

#[test]
fn the_threshold_can_follow_the_count_of_positions() {
    let lab = Lab::new();
    let row = |position: u32| format!("300,{position},{}\n", 2.0 + libm::cos(f64::from(position).to_radians() * 3.6));
    lab.write("d.csv", format!("f [MHz],position,P [W]\n{}", (0..100).map(row).collect::<String>()));
    let output = "type: measurement, data: d.csv, quantity: power, values: [independent_positions]";
    lab.evaluate(&wire(&[(OUTPUT, output)]))
        .ends(0)
        .says(&["threshold of 0.37", "`correlation_threshold: by_count` takes 0.3."]);
    lab.evaluate(&wire(&[(OUTPUT, &format!("{output}, correlation_threshold: by_count"))])).ends(0);
    // A cosine's autocorrelation is that cosine.
    assert_close(&lab.column("independent_positions"), &[std::f64::consts::TAU / libm::acos(0.29825)], 1e-3);
}
