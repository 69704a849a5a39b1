//! `run --shard` and `merge`.

use crate::harness::*;

/// A lab with a scenario that reads other files and exceeds its limit.
fn study() -> Lab {
    let more = "outputs:\n  one: {type: uncertainty, variable: W, stirrer_positions: 3, values: [p5]}
  law: {type: distribution, environment: site, quantity: total, points: 9, values: [cdf, simulated_cdf]}";
    let edits = [
        ("1.5 m", "$size"),
        ("1 kohm", "load"),
        ("36", "36, monte_carlo: {}"),
        ("outputs:", more),
        ("[rms]", "[rms], limit: {upper: 1 mV}, envelope: {over: size}"),
    ];
    let lab = Lab::new();
    lab.write(
        "in/s.yaml",
        wire(&edits) + "include: ../lab/loads.yaml\nparameters: {size: {from: 1 m, to: 2 m, points: 7}}",
    );
    lab.write("lab/loads.yaml", "terminations: {load: {table: z.csv}}")
        .write("lab/z.csv", "f [GHz],R [ohm],X [ohm]\n0.1,50,1\n1,60,9\n");
    lab
}

fn run_shards(lab: &Lab, count: usize) {
    for index in 1..=count {
        lab.run(&format!("run in --set frequency=[300MHz,400MHz] --shard {index}/{count} --out parts/{index}")).ends(0);
    }
}

#[test]
fn merged_shards_are_the_bytes_and_the_status_of_one_run_without_its_inputs() {
    for count in [1, 3, 20] {
        let lab = study();
        lab.run("run in --set frequency=[300MHz,400MHz]").ends(1);
        run_shards(&lab, count);
        ["in", "lab"].into_iter().for_each(|folder| std::fs::remove_dir_all(lab.path(folder)).unwrap());
        lab.run("merge parts --out merged").ends(1);
        assert!(tree(&lab.path("merged")) == tree(&lab.path("reports")));
    }
}

#[test]
fn each_faulty_shard_is_named() {
    let lab = study();
    run_shards(&lab, 6);
    let shard = |index: usize| lab.path(&format!("parts/{index}/s.{index}-of-6.shard"));
    std::fs::remove_file(shard(2)).unwrap();
    let mut bytes = std::fs::read(shard(3)).unwrap();
    lab.write("parts/copy/s.4-of-6.shard", std::fs::read(shard(4)).unwrap());
    bytes.truncate(bytes.len() - 40);
    std::fs::write(shard(3), bytes).unwrap();
    lab.write("lab/z.csv", lab.read("lab/z.csv").replace("60", "61"))
        .run("run in --set frequency=[300MHz,400MHz] --shard 5/6 --out parts/5")
        .ends(0);
    let ran = lab.run("merge parts --out merged").ends(2).says(&[
        "2/6 of `s` is missing",
        "3-of-6.shard) is cut off",
        "4-of-6.shard) is repeated",
        "5-of-6.shard) is foreign",
        "`--shard 5/6`",
    ]);
    assert_eq!(ran.stderr.matches("error:").count(), 4);
    assert!(!lab.path("merged").exists());
}

/// `tests/released/` holds files as released versions wrote them. They are never regenerated.
#[test]
fn released_shards_and_result_folders_still_open() {
    let (lab, released) = (Lab::new(), repository("tests/released/1"));
    lab.run_with(lab.command().arg("merge").arg(released.join("shards"))).ends(0);
    lab.run_with(lab.command().arg("diff").arg(released.join("reports")).arg("reports")).ends(0);
    for scenario in ["cable", "diode", "harness", "study"] {
        assert_eq!(
            tree(&lab.path("reports").join(scenario)).len(),
            tree(&released.join("reports").join(scenario)).len()
        );
    }
}

#[test]
fn released_scenarios_still_give_their_results() {
    let (lab, released) = (Lab::new(), repository("tests/released/1"));
    lab.run_with(lab.command().arg("run").arg(released.join("scenarios"))).ends(0);
    for scenario in ["diode", "harness", "study"] {
        let [old, new] = [released.join("reports"), lab.path("reports")].map(|folder| folder.join(scenario));
        lab.run_with(lab.command().arg("diff").arg(old).arg(new)).ends(0);
    }
}

#[test]
fn a_merge_that_knows_what_to_expect_calls_the_old_shards_stale() {
    let lab = study();
    run_shards(&lab, 3);
    let merge = "merge parts --out merged --expect in --set frequency=[300MHz,400MHz]";
    lab.write("lab/z.csv", lab.read("lab/z.csv").replace("60", "61"));
    let ran = lab.run(merge).ends(2);
    assert_eq!(ran.stderr.matches("is stale").count(), 3);

    lab.run("run in --set frequency=[300MHz,400MHz] --shard 2/3 --out parts/2").ends(0);
    let ran = lab.run(merge).ends(2).says(&["1-of-3.shard) is stale", "3-of-3.shard) is stale"]);
    assert!(!ran.stderr.contains("2-of-3") && !lab.path("merged").exists());

    let in_two = format!("{merge} --shards 2");
    lab.run(&in_two).ends(2).says(&["1/2 of `s` is missing", "2/2 of `s` is missing"]);
    run_shards(&lab, 2);
    lab.run(&in_two).ends(1).says(&["leaving out 3 stale shards"]);
    lab.run("run in --set frequency=[300MHz,400MHz]").ends(1);
    assert!(tree(&lab.path("merged")) == tree(&lab.path("reports")));
}

#[test]
fn a_merge_misses_an_expected_scenario_and_leaves_out_any_other() {
    let lab = Lab::new();
    lab.write("old.yaml", WIRE).write("new.yaml", WIRE).run("run old.yaml --shard 1/1 --out parts").ends(0);
    lab.run("merge parts --expect new.yaml").ends(2).says(&["all shards of `new` are missing", "shards of `old`"]);
    assert!(!lab.path("reports").exists());
}
