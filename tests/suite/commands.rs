//! `run`, `check`, `init` and `completions`.

use crate::harness::*;

#[test]
fn the_starter_runs_without_warnings_and_is_never_overwritten() {
    let lab = Lab::new();
    lab.run("init").ends(0);
    assert_eq!(lab.run("run scenario.yaml").ends(0).says(&["limit kept"]).stderr, "");
    lab.write("scenario.yaml", "mine").run("init").ends(2).says(&["exists already"]);
    assert_eq!(lab.read("scenario.yaml"), "mine");
}

#[test]
fn check_counts_rows_estimates_and_writes_nothing() {
    let lab = Lab::new();
    lab.write("s.yaml", wire(&[("1.5 m", "$size")]) + "parameters: {size: {from: 1 m, to: 2 m, points: 1000000}}");
    lab.run("check s.yaml").ends(0).says(&[
        "out  3 000 000 rows (1 000 000 size × 3 frequency)",
        "estimate:",
        "MB on disk",
    ]);
    assert_eq!(tree(&lab.path(".")).len(), 1);
}

#[test]
fn in_a_folder_the_good_scenarios_run_and_get_an_index() {
    let lab = Lab::new();
    lab.write("in/good one.yaml", WIRE)
        .write("in/bad.yml", "version: 1")
        .write("in/a/twin.yaml", WIRE)
        .write("in/b/Twin.yaml", WIRE);
    lab.run("run in").ends(2).says(&["bad.yml:1:1", "same name"]);
    assert_eq!(lab.numbers("good one/out", "rms").len(), 3);
    assert!(!lab.path("reports/twin").exists() && lab.read("reports/index.html").contains("good%20one"));
}

#[test]
fn bad_usage_ends_with_2() {
    let lab = Lab::of(WIRE);
    for arguments in [
        "run",
        "run absent.yaml",
        "run s.yaml --threads 0",
        "run s.yaml --shard 0/2",
        "run s.yaml --out s.yaml",
        "diff reports absent",
        "merge reports",
        "watch absent.yaml",
    ] {
        assert!(!lab.run(arguments).ends(2).stderr.is_empty());
    }
}

#[test]
fn completions_know_the_flags() {
    Lab::new().run("completions bash").ends(0).says(&["--shard", "--poll"]);
}

#[test]
fn files_are_the_same_bytes_for_any_thread_count_vector_width_and_folder() {
    let outputs = "  simulated: {type: reverberation, field: 1 V/m, stirrer_positions: 50, monte_carlo: {}}
  redrawn: {type: reverberation, field: 1 V/m, stirrer_positions: 9, monte_carlo: {redraw: true, waves: 20}}
  hall: {type: turntable, field: 1 V/m, orientations: 300}\noutputs:";
    let edits = [
        ("[200 MHz, 500 MHz, 1 GHz]", "{from: 10 MHz, to: 300 MHz, points: 70}"),
        ("outputs:", outputs),
        ("environment: site", "environment: $site"),
        ("1 kohm", "1 kohm, model: $model"),
    ];
    let scenario = wire(&edits)
        + "parameters: {site: [site, simulated, redrawn, hall], model: [classical, finite_height, full_wave]}";
    let files = |threads: &str, width: &str| {
        let lab = Lab::new();
        lab.write("s.yaml", &scenario)
            .run_with(
                lab.command()
                    .arg("run")
                    .arg(lab.path("s.yaml"))
                    .args(["--threads", threads])
                    .env("EMCOUPLE_SIMD", width),
            )
            .ends(0);
        tree(&lab.path("reports"))
    };
    let widest = files("1", "");
    assert!(widest == files("5", "baseline") && widest == files("2", "avx2"));
}

#[test]
fn check_says_how_much_of_its_estimate_is_the_search_of_a_kept_limit() {
    let lab = Lab::new();
    let long = wire(&[("1.5 m", "$size"), ("[rms]", "[rms], limit: {upper: 1 kV}")]);
    lab.write("s.yaml", long + "parameters: {size: {from: 9 km, to: 10 km, points: 1000}}");
    let ran = lab.run_with(lab.command().args(["check", "s.yaml"]).env("RAYON_NUM_THREADS", "1"));
    ran.ends(0).says(&["on 1 core", "go into searching between the rows"]);
}

#[test]
fn init_takes_a_new_folder_with_a_dot_in_its_name() {
    let lab = Lab::new();
    lab.run("init v1.2/").ends(0);
    assert_eq!(tree(&lab.path("v1.2")).len(), 1);
}
