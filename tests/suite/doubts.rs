//! No verdict is plain green that full wave would break, and a doubt shows in every summary.

use crate::harness::*;
use crate::random_lines::*;

const BARE: &str = "radius: 0.4 mm";
/// This coat changes nothing, so the bare wires in full wave are still the truth for it.
const COATED_WITH_AIR: &str = "radius: 0.4 mm, insulation: {thickness: 0.1 mm, permittivity: 1}";

fn is_plain_green(scenario: &str) -> bool {
    let lab = Lab::new();
    let status = lab.write("s.yaml", scenario).run("run s.yaml --strict").status;
    assert!(status <= 1, "{scenario}");
    status == 0
}

/// One scenario in line theory and in full wave, at one frequency or over a band that ends below kh = 1.
fn random_pair(kind: Kind, seed: u64) -> [String; 2] {
    let mut dice = Dice::new(seed);
    let line = dice.line(kind, None);
    let top = (45e6 / line.height).min(900e6) * dice.between(0.03, 1.0);
    let frequency = match dice.pick(&[1.0, 1.1, 1.1, 2.0, 10.0]) {
        1.0 => top.to_string(),
        ratio => format!("{{from: {}, to: {top}, points: 40}}", top / ratio),
    };
    let (environment, value) = match dice.pick(&[0, 0, 0, 1, 2, 3]) {
        0 => (dice.wave(), "value"),
        1 => ("type: reverberation, field: 10 V/m, stirrer_positions: 12".into(), "rms"),
        2 => ("type: worst_case, field: 10 V/m".into(), "value"),
        _ => (format!("type: source, voltage: 1 V, at: far{}", line.last_wire), "value"),
    };
    let quantity = dice.pick(&["voltage", "current"]);
    let keys =
        format!("type: coupling, environment: e, quantity: {quantity}, at: near{}, values: [{value}]", line.first_wire);
    [line.in_line_theory, line.in_full_wave]
        .map(|line| scenario(&frequency, &line, &format!("e: {{{environment}}}"), &keys))
}

/// The broken limit lies 2 % below the highest row of full wave, and the sound one 12 dB above that of either model.
fn assert_doubts_fit_full_wave(kind: Kind, wire: &str) {
    const LINES: u64 = 60;
    let (mut hidden, mut warned) = (0, 0);
    for seed in 0..LINES {
        let mut pair = random_pair(kind, seed + 1000 * kind as u64);
        pair[0] = pair[0].replace(BARE, wire);
        let peak_of = |scenario: &String| Lab::of(scenario).manifest("s")["tables"][0]["peak"]["value"].as_f64();
        // A wave that the ground or the symmetry cancels has a warning of its own.
        let [Some(in_theory @ 1e-13..), Some(truth)] = pair.each_ref().map(peak_of) else { continue };
        if in_theory < 0.98 * truth {
            hidden += 1;
            let broken = limited(&pair[0], "upper", 0.98 * truth);
            assert!(!is_plain_green(&broken), "{broken}");
        }
        warned += u64::from(!is_plain_green(&limited(&pair[0], "upper", 4.0 * truth.max(in_theory))));
    }
    println!("{kind:?}, {wire}: {hidden} limits are broken only in full wave, and {warned} sound ones have a warning");
    assert!(hidden >= LINES / 5 && warned <= LINES / 10, "{hidden} hidden, {warned} warned");
}

#[test]
fn wires_that_full_wave_breaks_are_doubted_and_sound_ones_rarely() {
    assert_doubts_fit_full_wave(Kind::Wire, BARE);
}

#[test]
fn two_wire_lines_that_full_wave_breaks_are_doubted_and_sound_ones_rarely() {
    assert_doubts_fit_full_wave(Kind::TwoWire, BARE);
}

#[test]
fn bundles_that_full_wave_breaks_are_doubted_and_sound_ones_rarely() {
    assert_doubts_fit_full_wave(Kind::Bundle, BARE);
}

#[test]
fn forks_that_full_wave_breaks_are_doubted_and_sound_ones_rarely() {
    assert_doubts_fit_full_wave(Kind::Fork, BARE);
}

#[test]
fn coated_bundles_that_full_wave_breaks_are_doubted_and_sound_ones_rarely() {
    assert_doubts_fit_full_wave(Kind::Bundle, COATED_WITH_AIR);
}

#[test]
fn coated_forks_that_full_wave_breaks_are_doubted_and_sound_ones_rarely() {
    assert_doubts_fit_full_wave(Kind::Fork, COATED_WITH_AIR);
}

/// Line theory has a resonance at 264 MHz, which the risers move to 253 MHz.
const BETWEEN_CAPACITORS: &str = "\
version: 1
frequency: {from: 230 MHz, to: 258 MHz, step: 0.25 MHz}
lines:
  line:
    type: wire_over_ground
    height: 50 mm
    length: 1.7 m
    radius: 0.4 mm
    conductivity: copper
    near: {parallel: [47 kohm, {series: [100 pF, 1.2 nH, 0.15 ohm]}]}
    far: {series: [1 nF, 2 nH, 0.3 ohm]}
environments:
  e: {type: plane_wave, field: 100 V/m, elevation: 5 deg, azimuth: 90 deg, polarization: vertical}
outputs:
  out: {type: coupling, line: line, environment: e, quantity: voltage, at: near, values: [value]}
";

fn in_full_wave(scenario: &str) -> String {
    edited(scenario, &[("copper", "copper\n    model: full_wave")])
}

#[test]
fn the_stated_error_of_line_theory_holds_for_the_loads() {
    let [in_theory, truth] =
        [BETWEEN_CAPACITORS, &in_full_wave(BETWEEN_CAPACITORS)].map(|it| highest(&Lab::of(it).column("value")));
    let error_db = 20.0 * libm::log10(truth / in_theory);
    let ran = Lab::new().evaluate(&limited(BETWEEN_CAPACITORS, "upper", 4.0)).ends(0);
    let stated: f64 = ran.stderr.split("reaches ").nth(1).unwrap().split(' ').next().unwrap().parse().unwrap();
    assert!(error_db > 20.0 && (error_db..error_db + 10.0).contains(&stated), "{stated} against {error_db}");
}

#[test]
fn the_doubt_of_a_coated_bundle_has_its_value_in_full_wave_and_names_the_key() {
    let coated = "wires: {w: {radius: 0.4 mm, insulation: {thickness: 0.1 mm, permittivity: 2}, near: 100 pF, far: 1 nF}}\nenvironments";
    let own_wire =
        &BETWEEN_CAPACITORS[BETWEEN_CAPACITORS.find("near: {").unwrap()..BETWEEN_CAPACITORS.find(":\n  e:").unwrap()];
    let bundle =
        edited(BETWEEN_CAPACITORS, &[("wire_over_ground", "bundle"), ("    radius: 0.4 mm\n", ""), (own_wire, coated)]);
    let [in_theory, truth] = [&bundle, &in_full_wave(&bundle)].map(|it| highest(&Lab::of(it).column("value")));
    assert!(truth > 4.0 * in_theory, "{truth} {in_theory}");
    let ran = Lab::new().evaluate(&limited(&bundle, "upper", 2.0 * in_theory)).ends(0).says(&["`model: full_wave`"]);
    let told: f64 =
        ran.stderr.split("in full wave, `value` is ").nth(1).unwrap().split(' ').next().unwrap().parse().unwrap();
    assert!((truth * 0.999..truth * 1.5).contains(&told), "{told} against {truth}");
}

/// The resonance lies within the band in both models, but only with the risers under the strict part of the mask.
#[test]
fn a_resonance_that_the_risers_move_under_a_mask_is_doubted() {
    let limit = "limit: {upper: [[200 MHz, 1 kV], [251 MHz, 1 kV], [251 MHz, 4 V], [255 MHz, 4 V], [255 MHz, 1 kV], [300 MHz, 1 kV]]}";
    let masked = edited(BETWEEN_CAPACITORS, &[("258 MHz", "290 MHz"), ("[value]", &format!("[value], {limit}"))]);
    Lab::new().evaluate(&in_full_wave(&masked)).ends(1);
    Lab::new().evaluate(&masked).ends(0).says(&["error of line theory"]);
}

#[test]
fn a_probability_a_network_and_a_pulse_get_the_doubt_of_line_theory_too() {
    let in_chamber = [
        (
            "plane_wave, field: 100 V/m, elevation: 5 deg, azimuth: 90 deg, polarization: vertical",
            "reverberation, field: 100 V/m, stirrer_positions: 12",
        ),
        ("values: [value]", "threshold: 6 V, values: [failure_probability], limit: {upper: 1 %}"),
    ];
    let as_network = [
        (
            "coupling, line: line, environment: e, quantity: voltage, at: near, values: [value]",
            "network, line: line, ports: [near, far], reference: 5 ohm, values: [magnitude], limit: {lower: 0.12}",
        ),
        ("from: 230 MHz, to: 258 MHz", "from: 262 MHz, to: 263 MHz"),
    ];
    let burst =
        "transient, waveform: {burst: {frequency: 253 MHz, duration: 160 ns}}, time: {to: 200 ns}, limit: {upper: 6 V}";
    let as_pulse =
        [("coupling", burst), ("[value]", "[peak]"), ("frequency: {from: 230 MHz, to: 258 MHz, step: 0.25 MHz}\n", "")];
    for edits in [&in_chamber[..], &as_network, &as_pulse] {
        let scenario = edited(BETWEEN_CAPACITORS, edits);
        Lab::new().evaluate(&in_full_wave(&scenario)).ends(1);
        Lab::new().evaluate(&scenario).ends(0).says(&["error of line theory"]);
    }
}

#[test]
fn a_network_in_full_wave_is_doubted_within_the_error_of_its_segments() {
    let network = wire(&[
        ("[200 MHz, 500 MHz, 1 GHz]", "800 MHz"),
        ("1 kohm", "1 kohm, model: full_wave"),
        (OUTPUT, "type: network, line: wire, ports: [near, far], values: [magnitude]"),
    ]);
    let peak = highest(&Lab::of(&network).column("magnitude"));
    Lab::new().evaluate(&limited(&network, "upper", 1.001 * peak)).ends(0).says(&["error of the full-wave solution"]);
    assert!(is_plain_green(&limited(&network, "upper", 1.2 * peak)));
}

#[test]
fn a_tiny_probability_is_not_told_where_the_model_cannot_vouch_for_it() {
    let with_margin = |frequency: &str, decibels: f64| {
        let scenario = wire(&[("[200 MHz, 500 MHz, 1 GHz]", frequency), ("1 kohm", "matched"), ("[rms]", "[max]")]);
        let bound = Lab::of(&scenario).column("max")[0] * libm::exp10(decibels / 20.0);
        Lab::new().evaluate(&limited(&scenario, "upper", bound)).ends(0).stdout
    };
    assert!(with_margin("20 MHz", 9.0).contains("a probability of less than 0.001 %"));
    assert!(with_margin("900 MHz", 9.0).contains("a probability of at most"));
    assert!(!with_margin("3 GHz", 30.0).contains("probability"));
}

/// `hidden` is exceeded between its rows, `close` lies within the model's error, and `sound` shares no warning with them.
const THREE_VERDICTS: &str = "\
version: 1
frequency: {from: 20 MHz, to: 120 MHz, step: 12 MHz}
lines:
  resonant: {type: wire_over_ground, length: 1.5 m, height: 5 mm, radius: 0.4 mm, conductivity: copper, near: 10 kohm, far: 1 ohm}
  matched: {type: wire_over_ground, length: 1.5 m, height: 5 mm, radius: 0.4 mm, near: matched, far: matched}
environments:
  site: {type: worst_case, field: 100 V/m}
outputs:
  hidden: {type: coupling, line: resonant, environment: site, quantity: voltage, at: near, values: [value], limit: {upper: 15 V}}
  close: {type: coupling, line: matched, environment: site, quantity: voltage, at: near, values: [value], limit: {upper: 1.01 V}}
  sound: {type: coupling, line: matched, environment: site, quantity: voltage, at: near, values: [value], limit: {upper: 15 V}}
";

#[test]
fn a_verdict_opens_with_what_was_found_and_counts_only_its_own_warnings() {
    let lab = Lab::new();
    lab.write("s.yaml", THREE_VERDICTS).write("t.yaml", WIRE);
    let ran = lab.run("run s.yaml t.yaml --markdown v.md").ends(0);
    let line_of = |name: &str| ran.stdout.lines().find_map(|line| line.trim().strip_prefix(name)).unwrap().trim();
    assert!(line_of("hidden").starts_with("limit exceeded between the rows, margin −"), "{}", ran.stdout);
    assert!(line_of("close").starts_with("limit kept") && line_of("close").contains("with 1 warning:"));
    assert!(line_of("sound").starts_with("limit kept") && !line_of("sound").contains("warning"));

    let markdown = lab.read("v.md");
    for cells in [
        "hidden | ❌ exceeded between the rows, with 1 warning | −",
        "close | ⚠️ kept, with 1 warning |",
        "sound | ✅ kept |",
    ] {
        assert!(markdown.contains(cells), "{markdown}");
    }
    let page = lab.read("reports/s/index.html");
    for badge in ["✕ Limit exceeded between the rows<", "⚠ Limit kept, see the warnings<", "✓ Limit kept<"] {
        assert_eq!(page.matches(badge).count(), 1, "{badge}");
    }
    assert!(lab.read("reports/index.html").contains("✕ exceeded between the rows"));
}

#[test]
fn strict_fails_every_doubted_verdict_in_the_status_and_in_junit() {
    let lab = Lab::new();
    let failed_cases = || {
        let text = lab.read("v.xml");
        let document = roxmltree::Document::parse(&text).unwrap();
        let failures = document.descendants().filter(|node| node.has_tag_name("failure"));
        failures.map(|failure| failure.parent().unwrap().attribute("name").unwrap().to_owned()).collect::<Vec<_>>()
    };
    lab.write("s.yaml", THREE_VERDICTS).run("run s.yaml --junit v.xml").ends(0);
    assert!(failed_cases().is_empty() && lab.read("v.xml").contains("limit exceeded between the rows"));
    lab.run("run s.yaml --shard 1/1 --out shards").ends(0);
    for command in ["run s.yaml", "run s.yaml --check", "merge shards"] {
        lab.write("v.xml", "");
        lab.run(&format!("{command} --strict --junit v.xml -q"))
            .ends(1)
            .says(&["`--strict` fails the limit of `close`"]);
        assert_eq!(failed_cases(), ["hidden", "close"]);
    }
    lab.run("run s.yaml --strict --shard 1/2").ends(2);
}

#[test]
fn a_warning_of_a_line_or_of_an_idle_key_counts_for_the_outputs_that_use_it() {
    let edits = [("far: 1 ohm", "far: 1 ohm, refine: 2"), ("15 V", "15 kV"), ("1.01 V", "20 V")];
    let lab = Lab::of(&(edited(THREE_VERDICTS, &edits) + "parameters: {unused: [1, 2]}"));
    let counts = [0, 1, 2].map(|index| lab.manifest("s")["verdicts"][index]["warnings"].as_u64());
    assert_eq!(counts, [Some(1), None, None]);
}

/// Only the trials with a low `far` have the hidden peak: all of them, or too few to break the yield.
#[test]
fn trials_are_exceeded_between_their_rows_only_if_that_breaks_the_yield() {
    let of_trials = |highest_far: &str| {
        let (head, _) = THREE_VERDICTS.split_once("  close:").unwrap();
        let edits = [("far: 1 ohm", "far: $far"), ("1.5 m", "$length"), ("15 V", "15 V, yield: 60 %")];
        let parameters = format!(
            "trials: {{count: 40}}\nparameters: {{length: 1.5 m +- 3 %, far: {{random: uniform, from: 1 ohm, to: {highest_far}}}}}"
        );
        Lab::new()
            .evaluate(&(edited(head, &edits) + &parameters))
            .ends(0)
            .says(&["the limit is exceeded between"])
            .stdout
    };
    assert!(of_trials("2 ohm").contains("limit exceeded between the rows"));
    assert!(of_trials("20 ohm").contains("limit kept"));
}

#[test]
fn a_margin_that_counts_from_a_rail_says_so() {
    let lab = Lab::new();
    lab.run_shipped("scenarios/practical/suppressor.yaml").ends(0).says(&["counted from the 24 V at rest"]);
    assert!(lab.read("reports/suppressor/index.html").contains("counted from the 24 V at rest"));
}
