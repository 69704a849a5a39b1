use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

/// A scenario whose parts tests replace.
pub const WIRE: &str = "\
version: 1
title: A wire
frequency: [200 MHz, 500 MHz, 1 GHz]
lines:
  wire: {type: wire_over_ground, length: 1.5 m, height: 32 mm, area: 4 mm^2, near: 50 ohm, far: 1 kohm}
environments:
  site: {type: reverberation, field: 10 V/m, stirrer_positions: 36}
outputs:
  out: {type: coupling, line: wire, environment: site, quantity: voltage, at: near, values: [rms]}
";

pub const CHAMBER: &str = "type: reverberation, field: 10 V/m, stirrer_positions: 36";
pub const OUTPUT: &str = "type: coupling, line: wire, environment: site, quantity: voltage, at: near, values: [rms]";

/// `WIRE` with each text replaced by another. What replaces `version: 1` may add top-level keys.
#[track_caller]
pub fn wire(edits: &[(&str, &str)]) -> String {
    edited(WIRE, edits)
}

#[track_caller]
pub fn edited(text: &str, edits: &[(&str, &str)]) -> String {
    let mut text = text.to_owned();
    for (old, new) in edits {
        assert!(text.contains(old), "no {old:?} in {text}");
        text = text.replacen(old, new, 1);
    }
    text
}

pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// Every file below a folder, by its path from there.
pub fn tree(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let mut files = BTreeMap::new();
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        if entry.path().is_dir() {
            files.extend(
                tree(&entry.path()).into_iter().map(|(path, bytes)| (Path::new(&entry.file_name()).join(path), bytes)),
            );
        } else {
            files.insert(entry.file_name().into(), fs::read(entry.path()).unwrap());
        }
    }
    files
}

#[track_caller]
pub fn assert_close(got: &[f64], wanted: &[f64], relative: f64) {
    let close = |(got, wanted): (&f64, &f64)| got == wanted || (got - wanted).abs() <= relative * wanted.abs();
    assert!(got.len() == wanted.len() && got.iter().zip(wanted).all(close), "got {got:?}, wanted {wanted:?}");
}

/// A folder to run in.
pub struct Lab(tempfile::TempDir);

pub struct Ran {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Ran {
    #[track_caller]
    pub fn ends(self, status: i32) -> Self {
        assert_eq!(self.status, status, "{}{}", self.stdout, self.stderr);
        self
    }

    /// Holds both streams together to having all these `parts`.
    #[track_caller]
    pub fn says(self, parts: &[&str]) -> Self {
        let all = format!("{}{}", self.stdout, self.stderr);
        for part in parts {
            assert!(all.contains(part), "no {part:?} in:\n{all}");
        }
        self
    }
}

impl Lab {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// A lab in which `scenario` is `s.yaml` and has been run.
    #[track_caller]
    pub fn of(scenario: &str) -> Self {
        let lab = Self::new();
        lab.evaluate(scenario).ends(0);
        lab
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) -> &Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
        self
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_emcouple"));
        command.current_dir(self.0.path());
        command
    }

    pub fn run_with(&self, command: &mut Command) -> Ran {
        let output = command.output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Ran { status: output.status.code().unwrap(), stdout: text(output.stdout), stderr: text(output.stderr) }
    }

    /// Runs with `arguments` that spaces set apart.
    pub fn run(&self, arguments: &str) -> Ran {
        self.run_with(self.command().args(arguments.split(' ')))
    }

    /// Runs a file or folder of the repository.
    pub fn run_shipped(&self, path: &str) -> Ran {
        self.run_with(self.command().arg("run").arg(repository(path)))
    }

    pub fn evaluate(&self, scenario: &str) -> Ran {
        self.write("s.yaml", scenario).run("run s.yaml")
    }

    /// A column of a result table, which is named like `s/out`.
    #[track_caller]
    pub fn cells(&self, table: &str, column: &str) -> Vec<String> {
        let mut reader = csv::Reader::from_path(self.path(&format!("reports/{table}.csv"))).unwrap();
        let index = reader
            .headers()
            .unwrap()
            .iter()
            .position(|heading| heading.split(" [").next() == Some(column))
            .expect(column);
        reader.records().map(|record| record.unwrap()[index].to_owned()).collect()
    }

    #[track_caller]
    pub fn numbers(&self, table: &str, column: &str) -> Vec<f64> {
        self.cells(table, column).iter().map(|cell| cell.parse().unwrap()).collect()
    }

    /// A column of the output `out` of `s.yaml`.
    #[track_caller]
    pub fn column(&self, column: &str) -> Vec<f64> {
        self.numbers("s/out", column)
    }

    pub fn header(&self) -> String {
        self.read("reports/s/out.csv").lines().next().unwrap().into()
    }

    pub fn manifest(&self, scenario: &str) -> serde_json::Value {
        serde_json::from_str(&self.read(&format!("reports/{scenario}/results.json"))).unwrap()
    }

    /// A number from the findings of a scenario's first table.
    #[track_caller]
    pub fn finding(&self, scenario: &str, name: &str) -> f64 {
        self.manifest(scenario)["tables"][0]["findings"]
            .as_array()
            .unwrap()
            .iter()
            .find_map(|finding| finding["numbers"][name].as_f64())
            .expect(name)
    }
}

/// The same cases of a property test on every run, and no files left behind.
pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(2012);
    proptest::test_runner::Config { cases, rng_seed, failure_persistence: None, ..Default::default() }
}
