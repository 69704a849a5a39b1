//! `emcouple init`.

use std::fs::File;
use std::io::{self, ErrorKind, Write};
use std::path::Path;

use super::console::Console;
use super::paths::printable_path;
use super::status::Status;
use crate::report::{Failure, folder};

const STARTER: &str = include_str!("../../templates/starter.yaml");

pub fn init(path: &Path, console: &Console) -> Result<Status, Failure> {
    let is_folder = path.is_dir() || path.extension().is_none();
    let file = if is_folder { path.join("scenario.yaml") } else { path.to_owned() };
    let name = printable_path(&file);
    match write_starter(&file) {
        Ok(()) => {
            console.say(&format!("Wrote {name}. Next: emcouple run {name}"));
            Ok(Status::Done)
        }
        Err(error) if error.kind() == ErrorKind::AlreadyExists => {
            Err(Failure::input(format!("{name} exists already"), "give another name, like `emcouple init cable.yaml`"))
        }
        Err(error) => Err(folder::about(&file)(error).into()),
    }
}

/// Fails rather than replace a file that exists.
fn write_starter(file: &Path) -> io::Result<()> {
    if let Some(folder) = file.parent() {
        std::fs::create_dir_all(folder)?;
    }
    File::create_new(file)?.write_all(STARTER.as_bytes())
}
