//! What a report shows of trials, and of limits that differ between its curves.

use std::collections::BTreeSet;

use crate::harness::{Lab, OUTPUT, edited, wire};

const STUDY: &str = "\
version: 1
trials: {count: 20, seed: 1}
parameters:
  load: {random: uniform, mean: 100 ohm, tolerance: 50 %}
frequency: [5 MHz, 10 MHz]
lines:
  loom:
    type: bundle
    length: 50 cm
    height: 50 mm
    wires:
      a: {radius: 0.4 mm, insulation: {thickness: 0.4 mm, permittivity: 3}, near: 50 ohm, far: $load}
      b: {radius: 0.4 mm, insulation: {thickness: 0.4 mm, permittivity: 3}, near: 50 ohm, far: 50 ohm}
environments:
  site: {type: reverberation, field: 10 V/m, stirrer_positions: 36}
outputs:
  out: {type: coupling, line: loom, wire: a, environment: site, quantity: voltage, at: far, values: [rms], limit: {upper: 9 V, yield: 80 %}}
";
const PAGE: &str = "reports/s/index.html";

#[test]
fn a_study_leads_with_its_yield_and_says_what_the_margin_leaves_out() {
    let lab = Lab::of(STUDY);
    lab.run("run s.yaml").says(&["limit kept, yield 100 % of 20 trials (83.9 to 100 %", "without the 4 worst trials"]);
    let page = lab.read(PAGE);
    for part in
        ["20 of 20 trials", "rms, 5th to 95th percentile of the trials", "What explains the spread", "tolerance"]
    {
        assert!(page.contains(part), "{part}");
    }
    assert!(!page.contains("Worst margin") && !page.contains("<code>lay</code>"));
}

#[test]
fn trials_alone_are_drawn_as_their_distribution() {
    let page = Lab::of(&edited(STUDY, &[("[5 MHz, 10 MHz]", "5 MHz")])).read(PAGE);
    assert!(page.contains("Trials at or below") && page.contains("upper limit (rms)"));
}

#[test]
fn one_trial_has_no_bands() {
    let lab = Lab::of(&edited(STUDY, &[("values: [rms]", "values: [rms], spread: [mean, p5, p95, min, max]")]));
    assert!(lab.read("reports/s/out.spread.svg").contains("percentile of the trials"));
    lab.run("run s.yaml --trial 3").ends(0);
    let chart = lab.read("reports/s/out.spread.svg");
    assert!(chart.contains("rms of this trial") && !chart.contains("trials"));
    assert!(lab.read("reports/s/out.svg").contains("upper limit (rms)"));
}

#[test]
fn one_trial_keeps_its_limit_line_without_the_full_table() {
    let lab = Lab::of(&edited(STUDY, &[("values: [rms]", "values: [rms], spread: [p5, p95], full_table: false")]));
    lab.run("run s.yaml --trial 3").ends(0);
    let chart = lab.read("reports/s/out.spread.svg");
    assert!(chart.contains("upper limit (rms)") && !chart.contains("percentile of the trials"));
}

#[test]
fn each_swept_output_has_a_limit_line_of_its_own() {
    let output = |end: &str, volts: u8| format!("{{{}, limit: {{upper: {volts} V}}}}", OUTPUT.replace("near", end));
    let parameters = format!("version: 1\nparameters: {{pin: [{}, {}]}}", output("near", 5), output("far", 9));
    let lab = Lab::of(&wire(&[(&format!("{{{OUTPUT}}}"), "$pin"), ("version: 1", &parameters)]));
    let page = lab.read(PAGE);
    let limits: Vec<&str> = page.split("data-label=\"upper limit (rms), ").skip(1).collect();
    assert_eq!(limits.len(), 2);
    for (entry, [end, colour]) in limits.iter().zip([["at = near", "#0072b2"], ["at = far", "#d55e00"]]) {
        let entry = entry.split("</span>").next().unwrap().to_lowercase();
        assert!(entry.contains(end) && entry.contains(colour), "{entry}");
    }
}

#[test]
fn the_lines_of_a_swept_limit_differ_where_each_judges_several_curves() {
    let lengths: Vec<String> = (1..=20).map(|metres| format!("{metres} m")).collect();
    // Two lengths get colours, and twenty vanish in an envelope.
    for lengths in [&lengths[..2], &lengths] {
        let edits = [
            ("1.5 m", "$length"),
            ("[rms]", "[rms], limit: {upper: $most}"),
            ("[200 MHz, 500 MHz, 1 GHz]", "{from: 200 MHz, to: 1 GHz, step: 10 MHz}"),
        ];
        let parameters = format!("parameters: {{length: [{}], most: [5 V, 7 V, 9 V]}}", lengths.join(", "));
        let page = Lab::of(&(wire(&edits) + &parameters)).read(PAGE);
        let entries = page.split("data-label=\"upper limit (rms), most = ").skip(1);
        let samples: BTreeSet<&str> =
            entries.map(|entry| &entry[entry.find("<svg").unwrap()..entry.find("</svg>").unwrap()]).collect();
        assert_eq!(samples.len(), 3, "{samples:?}");
    }
}

#[test]
fn a_lay_is_drawn_only_for_one_trial() {
    let lab = Lab::of(&edited(STUDY, &[("    wires:", "    lay: {mixing_length: 25 cm, wander: 2 mm}\n    wires:")]));
    let page = lab.read(PAGE);
    assert!(page.contains("lay: mixing length") && !page.contains("The axis from above"));
    lab.run("run s.yaml --trial 3").ends(0);
    let page = lab.read(PAGE);
    assert!(page.contains("This is trial 3 alone") && page.contains("The axis from above"));
}
