//! `emcouple init`, which writes the starter or an example.

use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::arguments::InitArguments;
use super::console::Console;
use super::examples::{EXAMPLES, ShippedFile};
use super::status::Status;
use crate::data::text::printable_path;
use crate::data::{quoted, text};
use crate::report::{Failure, folder};
use crate::scenario::choices;

const STARTER: &str = include_str!("../../templates/starter.yaml");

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
