//! The command line.

// The commands, and the examples that `init` writes.
mod check;
mod diff;
mod examples;
mod init;
mod merge;
mod run;
mod watch;

// The steps that several commands have in common.
mod builder;
mod discover;
mod index;
mod outcome;
mod planning;

// What the user types, and what the user is told.
mod arguments;
mod console;
mod diagnostics;
mod github;
mod paths;
mod progress;
mod status;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::report::{Failure, folder};
use arguments::{Arguments, Command};
use console::Console;
use status::Status;

/// The status with which shells report an interrupt.
const INTERRUPTED: i32 = 130;

/// Runs the `emcouple` command with the arguments of this process, and gives its exit status.
pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let console = Console::new(arguments.verbosity(), arguments.diagnostics);
    clean_up_on_interrupt(&arguments.command);
    let status = match std::panic::catch_unwind(|| dispatch(arguments.command, &console)) {
        Ok(Ok(status)) => status,
        Ok(Err(failure)) => console.fail(&failure),
        // The panic has printed its own message.
        Err(_) => Status::Failed,
    };
    status.exit_code()
}

/// Makes Ctrl-C remove half-written results before the process ends.
fn clean_up_on_interrupt(command: &Command) {
    // Ctrl-C is how watching normally ends.
    let exit_status = if matches!(command, Command::Watch(_)) { 0 } else { INTERRUPTED };
    // If no handler can be set, the next run clears away what this one leaves.
    let _ = ctrlc::set_handler(move || folder::abandon_and_exit(exit_status));
}

fn dispatch(mut command: Command, console: &Console) -> Result<Status, Failure> {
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
        Command::Diff(arguments) => diff::diff(&arguments, console),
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
