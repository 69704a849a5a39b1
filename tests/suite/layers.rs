//! What docs/architecture.md says of the imports holds.

use crate::harness::*;

/// Fails if a file under `folder` holds one of the `words`.
fn assert_free_of(folder: &str, words: &[String]) {
    let files = tree(&repository(folder));
    assert!(!files.is_empty());
    for (path, bytes) in files {
        let text = String::from_utf8(bytes).unwrap();
        let found = words.iter().find(|word| text.contains(*word));
        assert!(found.is_none(), "{folder}/{} has {found:?}", path.display());
    }
}

#[test]
fn imports_point_only_down() {
    let layers = ["cli", "report", "evaluate", "cable", "grid", "scenario", "data", "physics", "numerics"];
    let stages = ["judging", "computing", "planning", "outputs", "table"];
    for (folder, path, order) in [("src", "crate", &layers[..]), ("src/evaluate", "evaluate", &stages)] {
        for (index, name) in order.iter().enumerate() {
            let above: Vec<String> = order[..index].iter().map(|above| format!("{path}::{above}")).collect();
            assert_free_of(&format!("{folder}/{name}"), &above);
        }
    }
}

#[test]
fn the_stages_know_no_type_of_output_of_environment_or_of_line() {
    for stage in ["judging", "computing", "planning"] {
        let kinds = [" Output::", "EnvironmentKind", "LineKeys", "Form::", "ModelName"];
        assert_free_of(&format!("src/evaluate/{stage}"), &kinds.map(String::from));
    }
}
