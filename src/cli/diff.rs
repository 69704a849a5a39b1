//! `emcouple diff`.

use super::arguments::DiffArguments;
use super::console::Console;
use super::status::Status;
use crate::report::Failure;
use crate::report::diff::Diff;

pub fn diff(arguments: &DiffArguments, console: &Console) -> Result<Status, Failure> {
    let console = console.quiet_if_any_is_stdout(&[arguments.markdown.as_deref(), arguments.html.as_deref()]);
    let templates = arguments.style.templates()?;
    let diff = Diff::of(&arguments.old, &arguments.new, arguments.tolerance)?;
    console.say(&diff.text());
    if let Some(file) = &arguments.markdown {
        console.deliver(file, &diff.markdown())?;
    }
    if let Some(file) = &arguments.html {
        console.deliver(file, &diff.html(&templates)?)?;
    }
    Ok(if diff.has_changes() { Status::Flagged } else { Status::Done })
}
