//! Users' text stays text, and their files stay theirs.

use std::process::Stdio;
use std::time::Duration;

use crate::harness::*;

#[test]
fn hostile_text_stays_text_in_every_format() {
    let hostile = r#""=1+1 </script><script>alert(1)</script> & [x](y) | \e[31m""#;
    let edits = [
        ("A wire", hostile),
        ("1.5 m", "$p.size"),
        (
            "[rms]",
            &format!(
                "[rms], title: {hostile}, limit: {{upper: 1 uV}}, measured: {{table: [[500 MHz, 1 V]], label: {hostile}}}"
            ),
        ),
    ];
    let scenario = wire(&edits)
        + &format!(
            "description: {hostile}\nparameters: {{p: [{{label: {hostile}, size: 1 m}}, {{label: '@x', size: 2 m}}]}}"
        );
    let lab = Lab::new();
    let name = if cfg!(windows) { "in/b&.yaml" } else { "in/<b>.yaml" };
    lab.write(name, &scenario).run("run in --out old").ends(1);
    lab.write(name, scenario.replace("10 V/m", "11 V/m").replace("title: \"=", "title: \"+"));
    let terminal = lab.run("run in --junit junit.xml --markdown run.md").ends(1).stdout
        + &lab.run("diff old reports --html diff.html --markdown diff.md").ends(1).stdout;
    assert!(terminal.contains("<script>") && !terminal.contains('\u{1B}'));

    let files = tree(&lab.path(".")).into_iter().filter(|(path, _)| !path.starts_with("in"));
    for (path, text) in files.map(|(path, bytes)| (path, String::from_utf8(bytes).unwrap())) {
        assert!(!text.contains('\u{1B}'), "{}", path.display());
        match path.extension().unwrap().to_str().unwrap() {
            "svg" | "xml" => assert!(
                roxmltree::Document::parse(&text).unwrap().descendants().all(|node| !node.has_tag_name("script"))
            ),
            "html" => assert!(!text.contains("<script>alert") && !text.contains("<b>.yaml"), "{}", path.display()),
            "md" => assert!(!text.contains('<') && !text.contains("[x]") && text.contains("\\|"), "{text}"),
            "csv" => assert!(text.contains("\n'=1+1") && text.contains("\n'@x"), "{text}"),
            _ => drop(serde_json::from_str::<serde_json::Value>(&text).unwrap()),
        }
    }
}

#[test]
fn only_files_that_emcouple_wrote_are_removed_or_replaced() {
    let lab = Lab::of(WIRE);
    lab.write("reports/s/notes.csv", "mine")
        .write("reports/index.html", "mine")
        .write("reports/s/photos/a.png", "mine");
    lab.write("s.yaml", wire(&[("  out:", "  renamed:")])).run("run .").ends(0).says(&["index.html is in the way"]);
    assert!(!lab.path("reports/s/out.csv").exists() && lab.path("reports/s/renamed.csv").exists());
    lab.evaluate(&wire(&[("  out:", "  notes:")])).ends(2).says(&["notes.csv is in the way"]);
    assert_eq!(
        ["reports/s/notes.csv", "reports/index.html", "reports/s/photos/a.png"].map(|file| lab.read(file)),
        ["mine"; 3]
    );
}

#[test]
fn a_manifest_cannot_make_a_run_delete_outside_its_folder() {
    let lab = Lab::of(WIRE);
    lab.write("precious", "mine").write(
        "reports/s/results.json",
        lab.read("reports/s/results.json").replace("\"out.svg\"", "\"../../precious\""),
    );
    lab.run("run s.yaml").ends(0);
    assert_eq!(lab.read("precious"), "mine");
}

#[test]
fn a_failed_run_leaves_the_last_results() {
    let lab = Lab::of(WIRE);
    let before = tree(&lab.path("reports"));
    lab.evaluate(&wire(&[("32 mm", "0.1 mm")])).ends(2);
    assert!(before == tree(&lab.path("reports")));
}

#[test]
fn a_killed_run_leaves_a_whole_report_and_the_next_clears_up() {
    let large = |field: u64| {
        wire(&[
            ("[200 MHz, 500 MHz, 1 GHz]", "{from: 1 MHz, to: 1 GHz, points: 60000}"),
            ("10 V/m", &format!("{field} V/m")),
        ])
    };
    let lab = Lab::of(&large(1));
    for round in 2..22 {
        let mut child =
            lab.write("s.yaml", large(round)).command().args(["run", "s.yaml"]).stdout(Stdio::null()).spawn().unwrap();
        std::thread::sleep(Duration::from_millis(8 * round));
        child.kill().unwrap();
        child.wait().unwrap();
        assert!(lab.read("reports/s/index.html").contains("</html>"));
        assert_eq!(
            (lab.read("reports/s/out.csv").lines().count(), &lab.manifest("s")["tables"][0]["rows"]),
            (60_001, &60_000.into())
        );
    }
    lab.run("run s.yaml").ends(0);
    let is_result = |path: &std::path::PathBuf| path.extension().is_some();
    assert_eq!(tree(&lab.path("reports")).into_keys().filter(is_result).count(), 4);
}

#[test]
#[cfg(unix)]
fn markers_that_a_kill_left_are_cleared_once_they_are_old() {
    let lab = Lab::new();
    for file in ["old/ready", "new/unlocked", "notes/mine.txt"] {
        lab.write(&format!("reports/.emcouple-{file}"), "");
    }
    for folder in ["old", "notes"] {
        let folder = std::fs::File::open(lab.path(&format!("reports/.emcouple-{folder}"))).unwrap();
        folder.set_modified(std::time::SystemTime::UNIX_EPOCH).unwrap();
    }
    lab.evaluate(WIRE).ends(0);
    assert_eq!(
        ["old", "new", "notes"].map(|name| lab.path(&format!("reports/.emcouple-{name}")).exists()),
        [false, true, true]
    );
}

#[test]
fn a_run_killed_between_two_renames_is_finished_by_the_next() {
    let (lab, newer) = (Lab::of(WIRE), Lab::of(&wire(&[("10 V/m", "20 V/m")])));
    for (file, bytes) in tree(&newer.path("reports/s")) {
        let folder = if file.ends_with("out.csv") { "s" } else { ".emcouple-dead/files" };
        lab.write(&format!("reports/{folder}/{}", file.display()), bytes);
    }
    lab.write("reports/.emcouple-dead/lock", "")
        .write("reports/.emcouple-dead/ready", "s")
        .write("other.yaml", WIRE)
        .run("run other.yaml")
        .ends(0);
    assert!(
        tree(&lab.path("reports/s")) == tree(&newer.path("reports/s")) && !lab.path("reports/.emcouple-dead").exists()
    );
}

#[cfg(unix)]
#[test]
fn an_interrupt_ends_a_long_run_and_leaves_nothing() {
    let lab = Lab::new();
    let mut child = lab
        .write("s.yaml", wire(&[("36", "100000, monte_carlo: {waves: 100000}")]))
        .command()
        .args(["run", "s.yaml"])
        .spawn()
        .unwrap();
    std::thread::sleep(Duration::from_millis(1000));
    std::process::Command::new("sh").args(["-c", &format!("kill -INT {}", child.id())]).status().unwrap();
    assert_eq!(child.wait().unwrap().code(), Some(130));
    assert_eq!(tree(&lab.path(".")).len(), 1);
}

/// A scenario of many files, all of which change with the parameter `field`.
fn many_outputs() -> String {
    let outputs: String = (0..20).map(|number| format!("  out{number}: {{{OUTPUT}}}\n")).collect();
    wire(&[("10 V/m", "$field")]) + &outputs + "parameters: {field: 1 V/m}"
}

#[test]
fn runs_that_race_leave_the_files_of_one_and_no_litter() {
    let lab = Lab::new();
    lab.write("in/s.yaml", many_outputs());
    let fields = ["field=1V/m", "field=2V/m", "field=3V/m"];
    let alone = fields.map(|field| {
        lab.run(&format!("run in --set {field} --out alone")).ends(0);
        tree(&lab.path("alone"))
    });
    for _ in 0..10 {
        let runs = fields.map(|field| lab.command().args(["run", "in", "--quiet", "--set", field]).spawn().unwrap());
        for mut run in runs {
            assert!(run.wait().unwrap().success());
        }
        assert!(alone.contains(&tree(&lab.path("reports"))));
        assert_eq!(std::fs::read_dir(lab.path("reports")).unwrap().count(), 2);
    }
}

#[cfg(unix)]
#[test]
fn the_folder_and_the_users_folders_and_links_in_it_stay_the_same_ones() {
    use std::os::unix::fs::{MetadataExt, symlink};
    let lab = Lab::of(WIRE);
    lab.write("reports/s/photos/a.png", "mine");
    symlink("nowhere", lab.path("reports/s/link")).unwrap();
    std::fs::rename(lab.path("reports/s"), lab.path("elsewhere")).unwrap();
    symlink("../elsewhere", lab.path("reports/s")).unwrap();
    let paths = ["reports/s", "elsewhere", "elsewhere/photos", "elsewhere/photos/a.png", "elsewhere/link"];
    let inodes = || paths.map(|path| lab.path(path).symlink_metadata().unwrap().ino());
    let before = inodes();
    lab.evaluate(&wire(&[("  out:", "  renamed:")])).ends(0);
    assert_eq!(inodes(), before);
    assert!(lab.path("elsewhere/renamed.csv").exists() && !lab.path("elsewhere/out.csv").exists());
}

#[test]
fn a_folder_with_the_name_of_a_result_is_the_users() {
    let lab = Lab::of(WIRE);
    std::fs::remove_file(lab.path("reports/s/out.csv")).unwrap();
    lab.write("reports/s/out.csv/notes", "mine").run("run s.yaml").ends(2).says(&["out.csv is in the way"]);
    lab.evaluate(&wire(&[("  out:", "  renamed:")])).ends(0);
    assert_eq!(lab.read("reports/s/out.csv/notes"), "mine");
}

#[test]
fn a_failure_after_the_results_are_in_place_does_not_call_them_unchanged() {
    let lab = Lab::of(WIRE);
    let ran = lab.run("run s.yaml --junit s.yaml/junit.xml").ends(3);
    assert!(!ran.stderr.contains("as they were"), "{}", ran.stderr);
}
