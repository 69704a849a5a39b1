//! Scenarios with reference values from other methods and solvers; see `tests/cases/README.md`.

use crate::harness::*;

fn check(folder: &str) {
    let folder = repository("tests/cases").join(folder);
    let scenarios: Vec<_> = tree(&folder)
        .into_keys()
        .filter(|path| path.extension().is_some_and(|extension| extension == "yaml"))
        .collect();
    assert!(!scenarios.is_empty());
    for scenario in scenarios.iter().map(|scenario| folder.join(scenario)) {
        let expected: serde_json::Value =
            serde_json::from_slice(&std::fs::read(scenario.with_extension("json")).unwrap()).unwrap();
        let (lab, name) = (Lab::new(), scenario.file_stem().unwrap().to_str().unwrap());
        let messages: Vec<&str> =
            expected["stderr"].as_array().into_iter().flatten().map(|text| text.as_str().unwrap()).collect();
        lab.run_with(lab.command().arg("run").arg(&scenario))
            .ends(expected["exit"].as_i64().unwrap_or(0) as i32)
            .says(&messages);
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
}

macro_rules! folders {
    ($($folder:ident),*) => {$(
        #[test]
        fn $folder() {
            check(stringify!($folder));
        }
    )*};
}

folders!(core, input, dissertation, review, cables, full_wave, nec);
