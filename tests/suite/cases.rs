//! Scenarios with reference values from other methods and solvers; see `tests/cases/README.md`.

use std::path::{Path, PathBuf};

use serde_json::Value;

use crate::harness::*;

fn check(folder: &str) {
    let folder = repository("tests/cases").join(folder);
    let is_scenario = |path: &PathBuf| path.extension().is_some_and(|extension| extension == "yaml");
    let scenarios: Vec<PathBuf> = tree(&folder).into_keys().filter(is_scenario).collect();
    assert!(!scenarios.is_empty());
    for scenario in scenarios {
        check_scenario(&folder.join(scenario));
    }
}

fn texts(list: &Value) -> Vec<&str> {
    list.as_array().into_iter().flatten().map(|text| text.as_str().unwrap()).collect()
}

fn check_scenario(scenario: &Path) {
    println!("{}", scenario.display());
    let expected: Value = serde_json::from_slice(&std::fs::read(scenario.with_extension("json")).unwrap()).unwrap();
    let lab = Lab::new();
    let ran = lab.run_with(lab.command().arg("run").arg(scenario));
    if expected["doubted"] == true {
        assert!(ran.status == 1 || (ran.status == 0 && ran.stderr.contains("warning")), "{}{}", ran.stdout, ran.stderr);
        return;
    }
    let ran = ran.ends(expected["exit"].as_i64().unwrap_or(0) as i32);
    for (stream, key, is_wanted) in [
        (&ran.stdout, "stdout", true),
        (&ran.stdout, "not_stdout", false),
        (&ran.stderr, "stderr", true),
        (&ran.stderr, "not_stderr", false),
    ] {
        for text in texts(&expected[key]) {
            assert_eq!(stream.contains(text), is_wanted, "{text:?} in:\n{stream}");
        }
    }
    let name = scenario.file_stem().unwrap().to_str().unwrap();
    for (output, table) in expected["outputs"].as_object().into_iter().flatten() {
        let [relative, absolute] = ["rtol", "atol"].map(|key| table[key].as_f64().unwrap_or(0.0));
        for (column, values) in table["columns"].as_object().unwrap() {
            let wanted: Vec<f64> =
                values.as_array().unwrap().iter().map(|value| value.as_f64().unwrap_or(f64::INFINITY)).collect();
            let got = lab.numbers(&format!("{name}/{output}"), column);
            let close = |(got, wanted): (&f64, &f64)| {
                got == wanted || (wanted.is_finite() && (got - wanted).abs() <= absolute + relative * wanted.abs())
            };
            assert!(
                got.len() == wanted.len() && got.iter().zip(&wanted).all(close),
                "{name}/{output}.{column}: {got:?}, wanted {wanted:?}"
            );
        }
    }
}

macro_rules! folders {
    ($($folder:ident),*) => {$(
        #[test]
        fn $folder() {
            check(stringify!($folder));
        }
    )*};
}

folders!(
    core,
    input,
    dissertation,
    review,
    cables,
    full_wave,
    full_bundles,
    nec,
    files,
    sweeps,
    verdicts,
    doubts,
    captures,
    bundles,
    shields,
    sources,
    trials,
    transients,
    ngspice
);
