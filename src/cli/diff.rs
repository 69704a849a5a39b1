//! `emcouple diff`.

use super::console::Console;
use super::{Status, arguments};
use crate::report::Failure;
use crate::report::diff::Diff;

pub fn diff(arguments: &arguments::Diff, console: &Console) -> Result<Status, Failure> {
    let (templates, diff) =
        (arguments.style.templates()?, Diff::of(&arguments.old, &arguments.new, arguments.tolerance)?);
    console.yielding_to([&arguments.markdown, &arguments.html]).say(&diff.text());
    if let Some(file) = &arguments.markdown {
        console.deliver(file, &diff.markdown())?;
    }
    if let Some(file) = &arguments.html {
        console.deliver(file, &diff.html(&templates)?)?;
    }
    Ok(if diff.has_changes() { Status::Flagged } else { Status::Done })
}
