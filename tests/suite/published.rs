//! What the repository publishes stays true: the schema, the report, the scenarios and the docs.

use serde_json::Value;

use crate::harness::*;

fn text(path: &str) -> String {
    std::fs::read_to_string(repository(path)).unwrap().replace('\r', "")
}

fn schema() -> Value {
    serde_json::from_str(&Lab::new().run("schema").stdout).unwrap()
}

fn as_json(yaml: &str) -> Value {
    let mut value: serde_yaml::Value = serde_yaml::from_str(yaml).unwrap();
    // One round leaves the merges that merged mappings have themselves.
    (0..3).for_each(|_| value.apply_merge().unwrap());
    serde_json::to_value(value).unwrap()
}

/// Every key that the schema names, with its own schema.
fn keys(schema: &Value) -> Vec<(&String, &Value)> {
    let own = schema.get("properties").and_then(Value::as_object).into_iter().flatten();
    let inner = schema
        .as_object()
        .into_iter()
        .flatten()
        .filter(|(keyword, _)| *keyword != "if")
        .map(|(_, inner)| inner)
        .chain(schema.as_array().into_iter().flatten());
    own.chain(inner.flat_map(keys)).collect()
}

#[test]
fn the_schema_is_current() {
    assert!(
        Lab::new().run("schema").stdout == text("schemas/scenario.schema.json"),
        "run: emcouple schema > schemas/scenario.schema.json"
    );
}

#[test]
fn every_key_has_a_description_and_every_key_and_value_is_in_the_reference() {
    let schema = schema();
    let reference = ["format", "bundles", "trials", "transients", "outputs", "data"]
        .map(|page| text(&format!("docs/{page}.md")))
        .concat();
    for (key, own) in keys(&schema) {
        assert!(own["description"].is_string(), "{key}");
        assert!(
            reference.contains(&format!("`{key}`")) || reference.contains(&format!("{key}:")),
            "the docs lack `{key}`"
        );
    }
    let values = schema["definitions"]["Value"]["anyOf"][0]["enum"].as_array().unwrap();
    values.iter().for_each(|value| {
        assert!(reference.contains(&format!("`{}`", value.as_str().unwrap())), "the docs lack {value}")
    });
}

#[test]
fn the_schema_accepts_every_scenario() {
    let validator = jsonschema::validator_for(&schema()).unwrap();
    let folders =
        ["scenarios", "benches", "tests/cases", "templates"].into_iter().flat_map(|folder| tree(&repository(folder)));
    let scenarios = folders.filter(|(path, _)| {
        path.extension().is_some_and(|extension| extension == "yaml") && !path.starts_with("input")
    });
    for (path, yaml) in scenarios
        .map(|(path, bytes)| (path, String::from_utf8(bytes).unwrap()))
        .filter(|(_, yaml)| yaml.contains("outputs:"))
    {
        validator
            .validate(&as_json(&yaml))
            .unwrap_or_else(|error| panic!("{}: at {}", path.display(), error.instance_path()));
    }
}

#[test]
fn schema_and_parser_agree_on_structures() {
    let structures = [
        ("1.5 m", "$p.length", true),
        ("wire_over_ground", "$p.type", true),
        ("50 ohm", "{series: [$p.load, {parallel: [open, 3]}]}", true),
        ("36", "$p.count, monte_carlo: {redraw: $p.flag, seed: $p.count}", true),
        ("at: near", "at: {from: 0, to: $p.length, points: $p.count}", true),
        ("[rms]", "[$p.value, p99.9], limit: {of: $p.value, upper: [[1 MHz, $p.volts], [2 GHz, 9 V]]}", true),
        ("10 V/m", "{table: [[1 MHz, 1 V/m], [2 GHz, 2 V/m]], interpolation: bands}", true),
        ("title: A wire", "description:", true),
        ("1 kohm", "Open, conductivity: Stainless Steel, model: FINITE-HEIGHT", true),
        ("at: near", "at: Near", true),
        ("type: coupling", "type: Coupling", true),
        ("wire_over_ground", "Wire over ground", true),
        ("[rms]", "[RMS, Max_P95]", true),
        ("36", "36, monte_carlo: {redraw: Yes}", true),
        ("1 kohm", "1 kohm, conductivity: coper", false),
        ("at: near", "at: nearer", false),
        ("type: coupling", "type: couplng", false),
        ("type: coupling", "type: Coupling, colour: red", false),
        ("type: coupling, ", "", false),
        ("wire_over_ground", "$p.type, colour: red", false),
        ("version: 1", "", false),
        ("length", "lenght", false),
        ("height", "spacing", false),
        ("length: 1.5 m, ", "", false),
        ("1.5 m", "[1 m]", false),
        ("1.5 m", "long", false),
        ("1 kohm", "1 kohm, model: null", false),
        ("50 ohm", "{series: []}", false),
        ("50 ohm", "{series: [1], parallel: [1]}", false),
        ("36", "0", false),
        ("voltage", "charge", false),
        ("[rms]", "[median]", false),
        ("[200 MHz, 500 MHz, 1 GHz]", "$p.length", false),
        ("  out:", "  o/t:", false),
        ("version: 1", "version: 2", false),
    ];
    let (lab, validator) = (Lab::new(), jsonschema::validator_for(&schema()).unwrap());
    for (old, new, is_valid) in structures {
        let scenario = wire(&[(old, new)])
            + "parameters: {p: [{length: 1 m, type: wire_over_ground, load: short, count: 4, flag: true, value: rms, volts: 5 V}]}";
        assert_eq!(validator.is_valid(&as_json(&scenario)), is_valid, "{new}");
        lab.write("s.yaml", scenario).run("check s.yaml").ends(if is_valid { 0 } else { 2 });
    }
}

#[test]
fn only_an_included_file_may_lack_version_and_outputs() {
    let validator = jsonschema::validator_for(&schema()).unwrap();
    let included = text("scenarios/practical/laboratory.yaml");
    for (more, is_valid) in
        [("", true), ("version: 1", true), ("version: 1\nfrequency: 1 GHz", false), ("line: {}", false)]
    {
        assert_eq!(validator.is_valid(&as_json(&format!("{included}{more}"))), is_valid, "{more}");
    }
}

/// Every object in a JSON value.
fn objects(value: &Value) -> Vec<&Value> {
    match value {
        Value::Object(members) => members.values().flat_map(objects).chain([value]).collect(),
        Value::Array(items) => items.iter().flat_map(objects).collect(),
        _ => Vec::new(),
    }
}

#[test]
fn an_editor_shows_words_and_never_a_pattern() {
    let schema = schema();
    for object in objects(&schema) {
        if object["pattern"].is_string() {
            assert!(object["patternErrorMessage"].is_string(), "add a `patternErrorMessage` to {object}");
        }
    }
    let types = &schema["definitions"]["Output"]["properties"]["type"]["anyOf"][0];
    assert!(types["enum"].as_array().unwrap().contains(&"coupling".into()));
    assert!(types["errorMessage"].as_str().unwrap().contains("coupling, "));
}

#[test]
fn the_loads_that_an_editor_offers_are_valid() {
    let offered = schema()["definitions"]["Termination"]["examples"].take();
    assert_eq!(offered, serde_json::json!(["open", "short", "matched", "an_5uH", "an_50uH"]));
    for load in offered.as_array().unwrap() {
        Lab::new().write("s.yaml", wire(&[("50 ohm", load.as_str().unwrap())])).run("check s.yaml").ends(0);
    }
}

#[test]
fn the_committed_report_is_current() {
    let lab = Lab::new();
    lab.run_with(lab.command().current_dir(repository("")).args(["run", "scenarios/chamber-wire.yaml", "--check"]))
        .ends(0);
}

/// These would take minutes in a build for tests, so their step gives way to a few frequencies. None has a limit.
/// `.ci/run` runs them as they are.
const SLOW_SCENARIOS: [(&str, &str); 5] = [
    ("sensor-dc-shift.yaml", "step: 8 MHz"),
    ("branched-harness.yaml", "step: 1 %"),
    ("can-imbalance.yaml", "step: 2 %"),
    ("hand-laid-harness.yaml", "step: 4 %"),
    ("do-160-chamber.yaml", "step: 2.3 %"),
];

#[test]
fn every_scenario_runs_and_gives_well_formed_self_contained_pictures() {
    let lab = Lab::new();
    for (path, bytes) in tree(&repository("scenarios")) {
        let text = String::from_utf8(bytes).unwrap();
        let slow = SLOW_SCENARIOS.iter().find(|(name, _)| path.ends_with(name));
        let text = slow.map_or(text.clone(), |(_, step)| edited(&text, &[(step, "points: 6, scale: log")]));
        lab.write(&format!("scenarios/{}", path.display()), text);
    }
    lab.run("run scenarios").ends(0);
    for (path, bytes) in tree(&lab.path("reports")) {
        let text = String::from_utf8(bytes).unwrap();
        assert!(!text.contains("NaN") && !text.contains("src=") && !text.contains("href=\"http"), "{}", path.display());
        match path.extension().unwrap().to_str() {
            Some("svg") => drop(roxmltree::Document::parse(&text).unwrap()),
            Some("html") => assert!(text.len() < 5_000_000),
            // One scenario is there to show where line theory ends.
            Some("json") if !path.starts_with("line-theory-or-full-wave") => {
                assert!(text.contains("\"warnings\": []"), "{}", path.display());
            }
            _ => {}
        }
    }
}

/// The YAML blocks of a page that are whole scenarios.
fn scenarios_in(page: &str) -> Vec<&str> {
    let blocks = page.split("```yaml\n").filter_map(|block| block.split("```").next());
    blocks.filter(|block| block.starts_with("version")).collect()
}

#[test]
fn the_whole_scenarios_in_the_docs_are_valid() {
    for page in ["README.md", "docs/format.md", "docs/bundles.md", "docs/trials.md"].map(text) {
        Lab::new().write("s.yaml", scenarios_in(&page)[0]).run("check s.yaml").ends(0);
    }
}

#[test]
fn each_step_of_the_tutorial_gives_the_figure_that_it_states() {
    let page = text("docs/tutorial.md");
    let lab = Lab::new();
    for (step, status) in page.split("\n## ").skip(1).zip([0, 1, 1, 0]) {
        let stated = step.rsplit("**").nth(1).unwrap();
        let ran = lab.evaluate(scenarios_in(step)[0]).ends(status);
        assert!(ran.stdout.contains(stated) && ran.stderr.is_empty(), "{stated}: {}{}", ran.stdout, ran.stderr);
    }
    let bonds: Vec<&str> = page.lines().filter(|line| line.ends_with(" dB |")).collect();
    assert_eq!(bonds.len(), 4);
    for row in bonds {
        let cells: Vec<&str> = row.split('|').map(|cell| cell.trim_matches([' ', '`'])).collect();
        let [near, far] = [format!("near: {}", cells[1]), format!("far: {}", cells[2])];
        lab.evaluate(&edited(scenarios_in(&page)[3], &[("near: 0.2 nH", &near), ("far: 0.2 nH", &far)]))
            .says(&[cells[4]]);
    }
}

#[test]
fn every_practical_scenario_is_an_example_that_works_on_its_own() {
    let listed = Lab::new().run("init --example --quiet").ends(0).stdout;
    let names: Vec<&str> = listed.lines().filter_map(|line| line.split(' ').next()).collect();
    let shipped = tree(&repository("scenarios/practical"));
    let has_outputs = |bytes: &[u8]| String::from_utf8_lossy(bytes).contains("\noutputs:");
    assert_eq!(names.len(), shipped.values().filter(|bytes| has_outputs(bytes)).count());
    for name in names {
        assert!(text("docs/questions.md").contains(&format!("`{name}`")), "{name}");
        let lab = Lab::new();
        lab.run(&format!("init --example {name}")).ends(0);
        let warnings = lab.run(&format!("check {name}.yaml")).ends(0).stderr;
        assert_eq!(warnings.is_empty(), name != "line-theory-or-full-wave", "{name}: {warnings}");
    }
}
