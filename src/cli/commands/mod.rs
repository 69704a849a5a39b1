//! The commands. Each of the larger ones has a file or a folder.

mod check;
mod init;
mod merge;
mod run;
mod watch;

use clap::CommandFactory;

use super::arguments::{Arguments, Command, DiffArguments};
use super::console::Console;
use super::outcome::Status;
use crate::evaluate::Failure;
use crate::report::diff::Diff;

pub fn dispatch(mut command: Command, console: &Console) -> Result<Status, Failure> {
    match &mut command {
        Command::Run(arguments) => arguments.inputs.add_trial_to_overrides(),
        Command::Check(arguments) => arguments.inputs.add_trial_to_overrides(),
        Command::Watch(arguments) => arguments.inputs.add_trial_to_overrides(),
        _ => {}
    }
    match command {
        Command::Run(arguments) => run::run(&arguments, console),
        Command::Check(arguments) => check::check(&arguments, console),
        Command::Watch(arguments) => watch::watch(&arguments, console),
        Command::Diff(arguments) => diff(&arguments, console),
        Command::Merge(arguments) => merge::merge(&arguments, console),
        Command::Init(arguments) => init::init(&arguments, console),
        Command::Schema => print_schema(console),
        Command::Completions { shell } => print_completions(shell, console),
    }
}

fn print_schema(console: &Console) -> Result<Status, Failure> {
    console.emit(crate::scenario::schema().as_bytes())?;
    Ok(Status::Done)
}

fn print_completions(shell: clap_complete::Shell, console: &Console) -> Result<Status, Failure> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Arguments::command(), "emcouple", &mut script);
    console.emit(&script)?;
    Ok(Status::Done)
}

fn diff(arguments: &DiffArguments, console: &Console) -> Result<Status, Failure> {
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
