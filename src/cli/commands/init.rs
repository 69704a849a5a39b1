//! `emcouple init`, which writes the starter or an example.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use crate::cli::arguments::InitArguments;
use crate::cli::console::Console;
use crate::cli::outcome::Status;
use crate::data::quoted;
use crate::data::text::{self, printable_path};
use crate::evaluate::Failure;
use crate::report::folder;
use crate::scenario::choices;

const STARTER: &str = include_str!("../../../templates/starter.yaml");

/// A larger file cannot be one that an example needs.
const MOST_COMPARED_BYTES: u64 = 16 << 20;

pub fn init(arguments: &InitArguments, console: &Console) -> Result<Status, Failure> {
    let example = match &arguments.example {
        None => None,
        Some(None) => return list_examples(console),
        Some(Some(name)) => Some(example_named(name)?),
    };
    let usual_name = example.map_or("scenario.yaml", |example| example.name);
    let file = match &arguments.path {
        Some(path) if names_folder(path) => path.join(usual_name),
        Some(path) => path.clone(),
        None => usual_name.into(),
    };
    let name = printable_path(&file);
    if file.symlink_metadata().is_ok() {
        return Err(Failure::input(
            format!("{name} exists already"),
            "give another name, like `emcouple init cable.yaml`",
        ));
    }
    let mut files = example.map(|example| missing_files_of(example, &file)).transpose()?.unwrap_or_default();
    files.insert(0, (file, example.map_or(STARTER.into(), ShippedFile::text)));
    // The scenario comes last, so that a failure leaves none without its data.
    for (path, text) in files.iter().rev() {
        write_new(path, text).map_err(folder::about(path))?;
    }
    let written: Vec<String> = files.iter().map(|(path, _)| printable_path(path)).collect();
    // A shell would split the path at its spaces.
    let argument = if name.contains(' ') { format!("\"{name}\"") } else { name };
    console.say(&format!("Wrote {}. Next: emcouple run {argument}", written.join(", ")));
    Ok(Status::Done)
}

/// A folder that is not there yet is told by a separator at its end, or by the lack of an extension.
fn names_folder(path: &Path) -> bool {
    path.is_dir() || path.extension().is_none() || path.to_string_lossy().ends_with(std::path::is_separator)
}

fn list_examples(console: &Console) -> Result<Status, Failure> {
    let width = EXAMPLES.iter().map(|example| example.stem().len()).max().unwrap_or(0);
    for example in EXAMPLES {
        console.emit(format!("{:width$}  {}\n", example.stem(), example.title()).as_bytes())?;
    }
    console.say("\n`emcouple init --example NAME` writes one of these with its data.");
    Ok(Status::Done)
}

fn example_named(name: &str) -> Result<&'static ShippedFile, Failure> {
    let typed = name.to_lowercase().replace([' ', '_'], "-");
    EXAMPLES.iter().find(|example| [example.stem(), example.name].contains(&typed.as_str())).ok_or_else(|| {
        let hint = choices(&typed, EXAMPLES.iter().map(ShippedFile::stem));
        Failure::input(format!("there is no example {}", quoted(name)), hint)
    })
}

/// The paths and texts of the files that the example needs beside its `scenario`, and that are not there yet.
/// Several examples may share a file, so one with the same text is no obstacle.
fn missing_files_of(example: &ShippedFile, scenario: &Path) -> Result<Vec<(PathBuf, String)>, Failure> {
    let mut missing = Vec::new();
    for needed in example.supporting_files() {
        let path = scenario.with_file_name(needed.name);
        if path.symlink_metadata().is_err() {
            missing.push((path, needed.text()));
        } else if text::read(&path, MOST_COMPARED_BYTES).ok() != Some(needed.text()) {
            let cause =
                format!("{} exists already, and is not the file that this example needs", printable_path(&path));
            let hint =
                format!("give it a folder of its own, like `emcouple init --example {} example`", example.stem());
            return Err(Failure::input(cause, hint));
        }
    }
    Ok(missing)
}

/// Fails rather than replace a file that exists.
fn write_new(file: &Path, text: &str) -> io::Result<()> {
    if let Some(folder) = file.parent() {
        std::fs::create_dir_all(folder)?;
    }
    File::create_new(file)?.write_all(text.as_bytes())
}

macro_rules! practical {
    ($($name:literal),* $(,)?) => {
        &[$(ShippedFile { name: $name, text: include_str!(concat!("../../../scenarios/practical/", $name)) }),*]
    };
}

/// A practical scenario, or a file that one needs.
struct ShippedFile {
    /// Its path from the folder of the scenarios.
    name: &'static str,
    text: &'static str,
}

const EXAMPLES: &[ShippedFile] = practical![
    "bent-harness.yaml",
    "branched-harness.yaml",
    "can-imbalance.yaml",
    "chamber-measurement.yaml",
    "crosstalk.yaml",
    "do-160-chamber.yaml",
    "do-160-section-20.yaml",
    "four-sided-test.yaml",
    "hand-laid-harness.yaml",
    "injection-or-chamber.yaml",
    "input-filter.yaml",
    "iso-11452-2.yaml",
    "iso-11452-4.yaml",
    "line-theory-or-full-wave.yaml",
    "lossy-cable.yaml",
    "measured-curve.yaml",
    "pigtail.yaml",
    "sensor-dc-shift.yaml",
    "stirrer-positions.yaml",
    "suppressor.yaml",
    "test-levels.yaml",
    "tolerances.yaml",
    "worst-length.yaml",
];

const SUPPORTING_FILES: &[ShippedFile] = practical![
    "laboratory.yaml",
    "data/simulated-ferrite.csv",
    "data/simulated-filter.s1p",
    "data/simulated-probes.csv",
    "data/simulated-readings.csv",
    "data/simulated-reflection.s1p",
    "data/simulated-voltage.csv",
];

impl ShippedFile {
    fn stem(&self) -> &'static str {
        self.name.trim_end_matches(".yaml")
    }

    /// The question that an example answers.
    fn title(&self) -> &'static str {
        self.text.lines().find_map(|line| line.strip_prefix("title: ")).unwrap_or_default().trim_matches('"')
    }

    /// Without the line that points an editor to the schema in the repository.
    fn text(&self) -> String {
        let lines = self.text.lines().filter(|line| !line.starts_with("# yaml-language-server:"));
        lines.flat_map(|line| [line, "\n"]).collect()
    }

    /// The files that an example names.
    fn supporting_files(&self) -> impl Iterator<Item = &'static Self> {
        SUPPORTING_FILES.iter().filter(|file| self.text.contains(file.name))
    }
}
