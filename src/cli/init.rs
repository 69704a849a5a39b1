//! `emcouple init`.

use std::io::{ErrorKind, Write};
use std::path::Path;

use super::Status;
use super::console::{Console, shown};
use crate::report::{Failure, folder};

const STARTER: &str = include_str!("../../templates/starter.yaml");

pub fn init(path: &Path, console: &Console) -> Result<Status, Failure> {
    let is_folder = path.is_dir() || path.extension().is_none();
    let path = if is_folder { &path.join("scenario.yaml") } else { path };
    let created = path.parent().map_or(Ok(()), std::fs::create_dir_all).and_then(|()| std::fs::File::create_new(path));
    if created.as_ref().is_err_and(|error| error.kind() == ErrorKind::AlreadyExists) {
        return Err(Failure::input(
            format!("{} exists already", shown(path)),
            "give another name, like `emcouple init cable.yaml`",
        ));
    }
    created.and_then(|mut file| file.write_all(STARTER.as_bytes())).map_err(folder::about(path))?;
    console.say(&format!("Wrote {0}. Next: emcouple run {0}", shown(path)));
    Ok(Status::Done)
}
