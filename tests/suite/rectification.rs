//! The steady state under a carrier in every environment: against a closed form, a long burst, and single waves.

use crate::harness::*;

const INPUT: &str = "\
version: 1
frequency: [60 MHz]
lines:
  line: {type: wire_over_ground, length: 1 m, height: 50 mm, impedance: 300 ohm, near: {series: [50 ohm, 100 pF]}, far: FAR}
environments:
  site: {SITE}
outputs:
  out: {type: rectification, line: line, environment: site, quantity: voltage, at: far, part: dc, values: [value]}
";
const DETECTOR: &str =
    "{parallel: [1 kohm, {diode: {saturation_current: 2 nA, emission: 1.7, resistance: 2 ohm, capacitance: 5 pF}}]}";
/// The shift rises with the level, and falls back to 0 once the diode breaks down as well.
const LIMITER: &str = "{parallel: [1 kohm, {curve: limiter.csv}, 10 pF]}";
const WAVE: &str = "type: plane_wave, field: 30 V/m, elevation: 30 deg, azimuth: 130 deg, polarization: vertical";
const ROOM: &str = "type: reverberation, field: 30 V/m, stirrer_positions: 12";

/// A second nonlinear load that does nothing, so that every wave must be solved alone.
const IDLE: (&str, &str) = ("50 ohm", "{parallel: [50 ohm, {varistor: {voltage: 1 kV, current: 1 pA, exponent: 30}}]}");

fn scenario(far: &str, site: &str, edits: &[(&str, &str)]) -> String {
    edited(&edited(INPUT, &[("FAR", far), ("SITE", site)]), edits)
}

fn run(far: &str, site: &str, edits: &[(&str, &str)]) -> Lab {
    let lab = Lab::new();
    lab.write("limiter.csv", "U [V],I [A]\n-100,-2\n-1.5,0\n0.3,0\n100,0.3\n");
    lab.evaluate(&scenario(far, site, edits)).ends(0);
    lab
}

fn value(far: &str, site: &str, edits: &[(&str, &str)]) -> f64 {
    run(far, site, edits).column("value")[0]
}

#[test]
fn a_weak_carrier_is_detected_by_the_square_law() {
    let weak = WAVE.replace("30 V/m", "10 mV/m");
    let far = "{parallel: [1 kohm, {diode: {saturation_current: 10 uA}}]}";
    let rms = value(far, &weak, &[("rectification", "coupling"), ("part: dc, ", "")]);
    let conductance = 1e-5 / 0.025_864_926;
    let shift = conductance / 0.025_864_926 * rms * rms / 2.0 / (1e-3 + conductance);
    assert_close(&[value(far, &weak, &[])], &[shift], 1e-3);
    assert_close(&[value(far, &weak, &[("dc", "fundamental")])], &[rms], 1e-3);
}

#[test]
fn a_long_burst_settles_in_the_steady_state() {
    let biased = format!("{{parallel: [{DETECTOR}, {{series: [3 kohm, {{bias: -2 V}}]}}]}}");
    for site in
        [WAVE, "type: clamp, at: 20 %, current: 30 mA, impedance: 40 ohm", "type: source, voltage: 3 V, at: near"]
    {
        for quantity in ["current, at: near", "power, at: far"] {
            let observed = ("voltage, at: far", quantity);
            let burst = "waveform: {burst: {frequency: 60 MHz, duration: 2 us}}, time: {from: 1.1 us, to: 1.2 us}, values: [peak]";
            let settled =
                run(&biased, site, &[observed, ("rectification", "transient"), ("part: dc, values: [value]", burst)]);
            assert_close(&[value(&biased, site, &[observed, ("dc", "peak")])], &settled.column("peak"), 6e-3);
        }
    }
}

#[test]
fn modulation_counts_with_its_crest() {
    let at_crest = value(DETECTOR, &WAVE.replace("30 V/m", "54 V/m"), &[]);
    for modulation in ["80 %", "{depth: 80 %, peak: instantaneous}"] {
        assert_close(&[value(DETECTOR, &format!("{WAVE}, modulation: {modulation}"), &[])], &[at_crest], 1e-9);
    }
}

#[test]
fn one_curve_gives_what_each_wave_gives_alone() {
    let sites = [format!("{ROOM}, monte_carlo: {{seed: 3}}"), "type: turntable, field: 30 V/m, orientations: 5".into()];
    for (far, part) in [(DETECTOR, "dc"), (DETECTOR, "peak"), (LIMITER, "dc")] {
        for site in &sites {
            let edits = [("dc", part), ("[value]", "[mean, max]")];
            let [mapped, alone] = [run(far, site, &edits), run(far, site, &[edits[0], edits[1], IDLE])];
            ["mean", "max"].iter().for_each(|column| assert_close(&mapped.column(column), &alone.column(column), 6e-3));
        }
    }
}

#[test]
fn the_law_of_a_chamber_is_that_of_many_simulated_positions() {
    for far in [DETECTOR, LIMITER] {
        let values = ("[value]", "[mean, p50, p90]");
        let by_law = run(far, ROOM, &[values]);
        let simulated = run(far, &ROOM.replace("12", "20000, monte_carlo: {waves: 60}"), &[values]);
        ["mean", "p50", "p90"]
            .iter()
            .for_each(|column| assert_close(&by_law.column(column), &simulated.column(column), 0.03));
    }
}

#[test]
fn the_worst_case_of_a_curve_that_falls_again_is_its_top() {
    let site = |kind: &str, field: f64| kind.replace("30 V/m", &format!("{field} V/m"));
    let shifts: Vec<f64> = (1..=20).map(|field| value(LIMITER, &site(WAVE, field.into()), &[])).collect();
    let top = shifts.iter().copied().fold(0.0, f64::max);
    assert!(shifts[19] < 0.5 * top, "{shifts:?}");

    // At this field the worst wave couples as much as the strongest of those above.
    let worst = "type: worst_case, field: 30 V/m";
    let [of_wave, of_worst] = [WAVE, worst].map(|kind| value(LIMITER, &site(kind, 0.01), &[("dc", "fundamental")]));
    assert_close(&[value(LIMITER, &site(worst, 20.0 * of_wave / of_worst), &[])], &[top], 0.02);
}

#[test]
fn the_field_for_a_probability_of_failure_gives_that_probability() {
    let values = ("[value]", "[failure_probability, failure_field_p30], threshold: 50 mV");
    for site in [ROOM, "type: turntable, field: 30 V/m, orientations: 2000"] {
        let field = run(DETECTOR, site, &[values]).column("failure_field_p30")[0];
        let at_field = run(DETECTOR, &site.replace("30 V/m", &format!("{field} V/m")), &[values]);
        assert_close(&at_field.column("failure_probability"), &[0.3], 0.02);
    }
    let under_clamp = |current: &str| {
        let values = ("[value]", "[failure_probability], threshold: 50 mV");
        run(DETECTOR, &format!("type: clamp, at: 20 %, current: {current}"), &[values]).column("failure_probability")[0]
    };
    assert_eq!([under_clamp("1 mA"), under_clamp("100 mA")], [0.0, 1.0]);
}

#[test]
fn an_equivalent_level_gives_the_same_shift() {
    let clamp = "type: clamp, at: 20 %, current: 1 A, impedance: 40 ohm, modulation: 80 %";
    let in_room = run(DETECTOR, ROOM, &[("[value]", "[max]")]).column("max")[0];
    let edits = [
        ("site: {", &*format!("room: {{{ROOM}}}\n  site: {{")),
        ("rectification", "equivalence, reference: room"),
        ("[value]", "[level]"),
    ];
    let level = run(DETECTOR, clamp, &edits).column("level")[0];
    assert_close(&[value(DETECTOR, &clamp.replace("1 A", &format!("{level} A")), &[])], &[in_room], 2e-3);
}

#[test]
fn a_closed_loop_holds_the_fundamental_at_its_monitor() {
    let clamp = "type: clamp, at: 20 %, current: 20 mA, method: closed_loop, monitor: 10 %, boost: 30 dB";
    let monitor = [("voltage, at: far", "current, at: 10 %"), ("dc", "fundamental")];
    assert_close(&[value(DETECTOR, clamp, &monitor)], &[0.02], 2e-3);
    Lab::new().evaluate(&scenario(DETECTOR, &clamp.replace("30 dB", "0 dB"), &monitor)).ends(0).says(&["boost"]);
}

#[test]
fn a_law_is_refused_where_one_amplitude_does_not_decide() {
    let lab = Lab::new();
    let in_room = |edit| scenario(DETECTOR, ROOM, &[("[value]", "[max]"), edit]);
    lab.evaluate(&in_room(IDLE)).ends(2).says(&["more than one nonlinear load", "`monte_carlo"]);
    lab.evaluate(&in_room(("at: far, part: dc", "at: near, part: peak")))
        .ends(2)
        .says(&["away from the nonlinear load", "`monte_carlo"]);
    lab.evaluate(&in_room(("at: far, part: dc", "at: near, part: harmonic_2"))).ends(0);
    lab.evaluate(&in_room(("part: dc", "part: harmonic_0"))).ends(2).says(&["not a part of the steady state"]);
}

#[test]
fn a_kept_limit_on_the_expected_maximum_warns_of_one_real_test() {
    let expected = run(DETECTOR, ROOM, &[("[value]", "[max]")]).column("max")[0];
    let limited = scenario(DETECTOR, ROOM, &[("[value]", &format!("[max], limit: {{upper: {} V}}", 1.2 * expected))]);
    Lab::new().evaluate(&limited).ends(0).says(&["one real test exceeds it"]);
}

/// At the near end, a clamp is a source whose impedance is in series with the load there.
#[test]
fn the_impedance_of_a_clamp_counts_at_dc() {
    let near = "{series: [50 ohm, 100 pF]}";
    // Each has the same size in series with 100 Ω at 60 MHz: 150 Ω.
    for impedance in ["50 ohm", "{parallel: [50 ohm, 1 mH]}", "{series: [50 ohm, 1 uF]}"] {
        for bias in ["", ", {bias: 2 V}"] {
            let small_signal = [("rectification", "coupling"), ("part: dc, ", "")];
            for output in [&[][..], &[("dc", "peak")], &small_signal] {
                let result = |site: &str, load: String| value(DETECTOR, site, &[&[(near, &*load)], output].concat());
                let clamp = format!("type: clamp, at: 0 m, current: 20 mA, impedance: {impedance}");
                let by_clamp = result(&clamp, format!("{{series: [25 ohm{bias}]}}"));
                let by_source =
                    result("type: source, voltage: 3 V, at: near", format!("{{series: [25 ohm, {impedance}{bias}]}}"));
                assert!(
                    (by_clamp - by_source).abs() < 1e-3 * by_source + 1e-9,
                    "{impedance}{bias}: {by_clamp}, {by_source}"
                );
            }
        }
    }
}

#[test]
fn an_average_is_the_mean_of_the_shift_over_the_period() {
    let pulsed = format!("{WAVE}, modulation: {{pulse: 1 ms, period: 10 ms, average: true}}");
    for quantity in ["voltage", "voltage_squared", "power"] {
        let edits = [("voltage", quantity)];
        assert_close(&[value(DETECTOR, &pulsed, &edits)], &[0.1 * value(DETECTOR, WAVE, &edits)], 1e-9);
    }
    let lab = Lab::new();
    let limited = scenario(DETECTOR, &pulsed, &[("[value]", "[value], limit: {upper: 10 V}")]);
    assert_eq!(lab.evaluate(&limited).ends(0).says(&["for the mean over the pulses' period"]).stderr, "");
    assert!(lab.read("reports/s/index.html").contains("The mean DC shift of the voltage"));
    lab.evaluate(&edited(&limited, &[("100 pF", "1 uF")])).ends(0).says(&["discharge too slowly"]);
    lab.evaluate(&edited(&limited, &[("dc", "peak")])).ends(0).says(&["`average` has no effect on a `peak`"]);
}

/// A source of a few ohms drives a diode that stores charge, through a line without losses.
fn driven_hard(
    frequency: &str,
    [length, near, volts]: [&str; 3],
    [resistor, capacitance, transit]: [&str; 3],
) -> String {
    let diode = "saturation_current: 2 nA, emission: 1.7, resistance: 1 ohm";
    let far = format!(
        "{{parallel: [{resistor}, {{diode: {{{diode}, capacitance: {capacitance}, transit_time: {transit}}}}}]}}"
    );
    let edits = [("60 MHz", frequency), ("1 m", length), ("{series: [50 ohm, 100 pF]}", near), ("dc", "peak")];
    scenario(&far, &format!("type: source, voltage: {volts}, at: near"), &edits)
}

/// Newton's method alone finds none of these. The peaks are those of ngspice, after 500 periods in 600 steps each, and
/// with the capacitor after 4200 in 595 each.
#[test]
fn a_march_in_time_leads_into_a_steady_state_that_is_hard_to_find() {
    for (frequency, line, load, peak) in [
        ("56 MHz", ["1.8 m", "4.9 ohm", "21 V"], ["3.6 kohm", "11 pF", "8 ns"], 18.85),
        ("34 MHz", ["1.5 m", "1.1 ohm", "15 V"], ["11 kohm", "16 pF", "5.1 ns"], 16.22),
        ("84 MHz", ["0.97 m", "{series: [4.3 ohm, 1.9 nF]}", "18 V"], ["2.1 kohm", "29 pF", "5.1 ns"], 51.03),
    ] {
        let lab = Lab::new();
        assert_eq!(lab.evaluate(&driven_hard(frequency, line, load)).ends(0).stderr, "");
        assert_close(&lab.column("value"), &[peak], 3e-3);
    }
}

#[test]
fn a_frequency_without_a_steady_state_is_marked_and_the_sweep_goes_on() {
    let lab = Lab::new();
    lab.evaluate(&driven_hard("29 MHz, 400 MHz", ["0.56 m", "4 ohm", "4.9 V"], ["4.4 kohm", "2.4 pF", "7 ns"]))
        .ends(0)
        .says(&["at 29 MHz is only a rough guess"]);
    // Its periods differ from each other in ngspice too, where the highest of 32 reaches this.
    assert_close(&lab.column("value")[..1], &[20.31], 0.05);

    let limited =
        edited(&lab.read("s.yaml"), &[("29 MHz, 400 MHz", "29 MHz"), ("[value]", "[value], limit: {upper: 10 kV}")]);
    lab.evaluate(&limited).ends(0).says(&["limit undecided", "no steady state is found at 29 MHz"]);
}
