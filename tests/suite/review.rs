//! Limits, envelopes, diffs and what CI reads.

use crate::harness::*;

fn volts() -> Vec<f64> {
    Lab::of(WIRE).column("rms")
}

fn limited(limit: &str) -> String {
    wire(&[("[rms]", &format!("[rms], limit: {limit}"))])
}

#[test]
fn a_mask_is_straight_on_logarithmic_axes_and_strict_at_a_step() {
    let (lab, middle) = (Lab::new(), volts()[1]);
    let margin = || lab.manifest("s")["verdicts"][0]["margin_db"].as_f64().unwrap();
    lab.evaluate(&limited(&format!("{{upper: [[400 MHz, {} V], [625 MHz, {} V]]}}", middle * 5.0, middle * 20.0)))
        .ends(0);
    assert_close(&[margin()], &[20.0], 1e-9);
    assert_eq!(lab.manifest("s")["verdicts"][0]["rows_judged"], 1);
    let step = format!("{{lower: [[1 MHz, 1 uV], [500 MHz, 1 uV], [500 MHz, {} V], [600 MHz, 1 uV]]}}", middle * 10.0);
    lab.evaluate(&limited(&step)).ends(1).says(&["limit exceeded, margin −20.0 dB", "at 500 MHz"]);
    assert!(lab.read("reports/s/out.svg").contains("lower limit (rms)"));
}

#[test]
fn the_margin_is_the_same_in_any_unit() {
    let margin =
        |edits: &[(&str, &str)]| Lab::of(&wire(edits)).manifest("s")["verdicts"][0]["margin_db"].as_f64().unwrap();
    let plain = margin(&[("[rms]", "[rms], limit: {upper: 1 V}")]);
    let others = [
        margin(&[("[rms]", "[rms], unit: dBuV, limit: {upper: 1000 mV}")]),
        margin(&[("voltage", "voltage_squared"), ("[rms]", "[mean], limit: {upper: 120 dBuV}")]),
    ];
    assert_close(&others, &[plain; 2], 1e-9);
}

#[test]
fn an_infinite_result_exceeds_any_maximum_and_a_limit_may_be_swept() {
    let lab = Lab::new();
    let edits = [("1.5 m", "0.5 lambda"), ("50 ohm", "open"), ("1 kohm", "open")];
    lab.evaluate(&edited(&limited("{upper: 1e20 V}"), &edits)).ends(1);
    assert_eq!(lab.manifest("s")["verdicts"][0]["margin_db"], "-inf");
    lab.evaluate(&(limited("{upper: $most}") + "parameters: {most: [1 V, 1 mV]}")).ends(1).says(&["most = 1 mV"]);
    assert_eq!(lab.manifest("s")["verdicts"][0]["rows_beyond"], 3);
}

#[test]
fn an_envelope_gives_the_extremes_and_where_they_are() {
    let scenario = wire(&[("32 mm", "$h"), ("10 V/m", "$e"), ("[rms]", "[rms], envelope: {over: [h, e]}")])
        + "parameters: {h: [32 mm], e: [3 V/m, 10 V/m, 1 V/m]}";
    let lab = Lab::of(&scenario);
    assert_eq!(lab.numbers("s/out.envelope", "rms_largest"), volts());
    assert_eq!(
        [lab.numbers("s/out.envelope", "rms_largest_e"), lab.numbers("s/out.envelope", "rms_smallest_e")],
        [[10.0; 3], [1.0; 3]]
    );
}

#[test]
fn diff_tells_what_changed_and_by_how_much() {
    let lab = Lab::new();
    lab.write("s.yaml", limited("{upper: 0.2 V}")).run("run s.yaml --out old").ends(0);
    lab.evaluate(&format!("# a remark\n{}", limited("{upper: 0.2 V}"))).ends(0);
    lab.run("diff old reports").ends(0).says(&["file s.yaml: changed", "No result"]);

    let edits = [
        ("10 V/m", "100 V/m"),
        ("200 MHz", "300 MHz"),
        ("outputs:", "outputs:\n  more: {type: directivity, line: wire, at: near, values: [value]}"),
    ];
    lab.evaluate(&edited(&limited("{upper: 0.2 V}"), &edits)).ends(1);
    let told = [
        "environments.site.field: 10 V/m → 100 V/m",
        "2 of 2 rows changed, at most by +20.0 dB",
        "rows: 1 removed",
        "rows: 1 added",
        "output more: added",
        "kept (",
        "→ exceeded",
    ];
    lab.run("diff old/s reports --html d.html --markdown d.md").ends(1).says(&told);
    assert!(
        lab.read("d.md").contains("| result | output more | added |")
            && lab.read("d.html").contains("data-label=\"old\"")
    );
}

#[test]
fn diff_keeps_to_its_tolerance() {
    let lab = Lab::of(WIRE);
    lab.write("s.yaml", wire(&[("10 V/m", "10.05 V/m")])).run("run s.yaml --out new").ends(0);
    lab.run("diff reports new").ends(1);
    lab.run("diff reports new --tolerance 1%").ends(0);
    lab.write("new/s/out.csv", "frequency [Hz],rms [V]\n").run("diff reports new").ends(2).says(&["out.csv"]);
}

#[test]
fn check_finds_stale_reports_and_writes_nothing() {
    let lab = Lab::of(WIRE);
    lab.write("reports/s/out.csv", lab.read("reports/s/out.csv").replace('\n', "\r\n"))
        .run("run s.yaml --check")
        .ends(0);
    let before = tree(&lab.path("reports"));
    lab.write("s.yaml", wire(&[("10 V/m", "11 V/m")])).run("run s.yaml --check").ends(1).says(&["stale", "out.csv"]);
    lab.run("run s.yaml --check --out none").ends(1);
    assert!(before == tree(&lab.path("reports")) && !lab.path("none").exists());
}

#[test]
fn ci_gets_junit_markdown_json_and_annotations() {
    let lab = Lab::new();
    lab.write("in/over.yaml", limited("{upper: 1 mV}")).write("in/broken.yaml", wire(&[("length", "lenght")]));
    let ran = lab.run("run in --junit ci/junit.xml --markdown - --diagnostics github").ends(2);
    assert!(
        ran.stdout.starts_with("| Scenario |")
            && ran.stdout.contains("❌ exceeded")
            && ran.stderr.contains("broken.yaml,line=5,col=34::`lenght`")
    );
    assert!(ran.stderr.contains("over.yaml,line=9,col=3::the limit is exceeded"));
    let junit = lab.read("ci/junit.xml");
    let count =
        |tag| roxmltree::Document::parse(&junit).unwrap().descendants().filter(|node| node.has_tag_name(tag)).count();
    assert_eq!(["testcase", "failure", "error"].map(count), [3, 1, 1]);

    let ran = lab.run("check in --diagnostics json --quiet").ends(2);
    let diagnostic: serde_json::Value = serde_json::from_str(&ran.stderr).unwrap();
    assert_eq!((ran.stdout.as_str(), &diagnostic["line"], &diagnostic["severity"]), ("", &5.into(), &"error".into()));
}

#[test]
fn a_house_style_replaces_templates_and_its_errors_have_a_place() {
    let lab = Lab::of(WIRE);
    lab.write("style/house.css", "h1 { color: teal }")
        .write("style/header.html", "<p>Lab 4: {{ title }}</p>")
        .run("run s.yaml --templates style")
        .ends(0);
    let page = lab.read("reports/s/index.html");
    assert!(page.contains("color: teal") && page.contains("Lab 4: A wire"));
    lab.write("style/report.html", "\n{% if %}").run("run s.yaml --templates style").ends(2).says(&["report.html:2:1"]);
    assert_eq!(lab.read("reports/s/index.html"), page);
}

#[test]
fn diff_takes_findings_for_results() {
    let measured = |level: &str| wire(&[("[rms]", &format!("[rms], measured: {{table: [[500 MHz, {level}]]}}"))]);
    let lab = Lab::of(&measured("50 mV"));
    let diff_with = |scenario: &str, flags: &str| {
        lab.write("s.yaml", scenario).run("run s.yaml --out new").ends(0);
        lab.run(&format!("diff reports new{flags}"))
    };
    diff_with(&measured("5 V"), "").ends(1).says(&["result  out: finding: largest_deviation"]);
    // From 50 mV to 51 mV is 0.172 dB.
    diff_with(&measured("51 mV"), " --tolerance 0.17dB").ends(1);
    diff_with(&measured("51 mV"), " --tolerance 0.18dB").ends(0);
    diff_with(WIRE, "").ends(1).says(&["out: finding: removed"]);
    lab.run("diff new reports").ends(1).says(&["out: finding: added"]);
}

#[test]
fn diff_takes_the_solvers_estimate_for_a_note() {
    let lab = Lab::of(&wire(&[("1 kohm", "1 kohm, model: full_wave"), (", 500 MHz, 1 GHz", "")]));
    lab.run("run s.yaml --out new").ends(0);
    let mut manifest = lab.manifest("s");
    manifest["tables"][0]["findings"][0]["numbers"]["estimated_error_db"] = 7.into();
    lab.write("reports/s/results.json", manifest.to_string());
    lab.run("diff reports new").ends(0).says(&["note    out: solver: estimated_error_db 7 →"]);
}

#[test]
fn diff_notices_rows_far_below_the_peak_in_any_unit() {
    let site =
        "type: worst_case, field: {table: [[1 kHz, $low], [50 kHz, 200 V/m], [1 GHz, 200 V/m]], interpolation: bands}";
    for quantity in ["voltage", "power", "power, unit: dBm"] {
        let edits = [
            ("[200 MHz, 500 MHz, 1 GHz]", "[1 kHz, 10 kHz, 1 GHz]"),
            (CHAMBER, site),
            ("voltage", quantity),
            ("[rms]", "[value]"),
        ];
        let lab = Lab::of(&(wire(&edits) + "parameters: {low: 1 V/m}"));
        lab.run("run s.yaml --set low=2V/m --out new").ends(0);
        lab.run("diff reports new").ends(1).says(&["2 of 3 rows changed, at most by +6.0"]);
    }
}

/// The texts of all elements with this `tag`.
fn element_texts(xml: &str, tag: &str) -> Vec<String> {
    let document = roxmltree::Document::parse(xml).unwrap();
    let elements = document.descendants().filter(|node| node.has_tag_name(tag));
    elements.map(|node| node.text().unwrap_or_default().to_owned()).collect()
}

#[test]
fn reasons_and_warnings_travel_with_the_verdict() {
    let lab = Lab::new();
    let too_high = |limit: &str| edited(&limited(limit), &[("32 mm", "200 mm")]);
    lab.write("in/kept.yaml", too_high("{upper: 1 kV}")).write("in/over.yaml", too_high("{upper: 1 uV}"));
    lab.write("in/broken.yaml", wire(&[("length", "lenght")]));
    let ran = lab.run("run in --junit junit.xml --markdown run.md").ends(2);
    assert!(ran.stdout.lines().any(|line| line.contains("limit kept") && line.contains(" warning")), "{}", ran.stdout);

    let warning = lab.manifest("kept")["warnings"][0]["message"].as_str().unwrap().to_owned();
    let junit = lab.read("junit.xml");
    assert!(element_texts(&junit, "error")[0].contains("lenght"));
    let failure = &element_texts(&junit, "failure")[0];
    assert!(failure.contains("against the upper limit") && failure.contains(&warning), "{failure}");
    assert!(
        element_texts(&junit, "system-out").iter().any(|text| text.contains("limit kept") && text.contains(&warning))
    );
    let markdown = lab.read("run.md");
    assert!(markdown.contains("⚠️ kept, with") && markdown.contains("⚠️ warning") && !markdown.contains('✅'));
}

#[test]
fn annotations_have_paths_from_the_workspace() {
    let lab = Lab::new();
    lab.write("emc/in/s.yaml", format!("{WIRE}include: ../lab/./loads.yaml"));
    lab.write("emc/lab/loads.yaml", "terminations: {load: {resistanse: 1 ohm}}");
    for (workspace, file) in [(lab.path("."), "file=emc/lab/loads.yaml,"), ("".into(), "file=lab/loads.yaml,")] {
        let mut command = lab.command();
        command.current_dir(lab.path("emc")).env("GITHUB_WORKSPACE", workspace);
        lab.run_with(command.args(["check", "./in/s.yaml", "--diagnostics", "github"])).ends(2).says(&[file]);
    }
}

#[test]
fn markdown_is_appended_to_the_step_summary_only() {
    let lab = Lab::of(WIRE);
    for file in ["summary.md", "other.md"] {
        let mut command = lab.write(file, "Earlier").command();
        command.env("GITHUB_STEP_SUMMARY", "summary.md");
        lab.run_with(command.args(["run", "s.yaml", "--markdown", file])).ends(0);
    }
    assert_eq!(lab.read("summary.md"), format!("Earlier\n\n{}", lab.read("other.md")));
}
