//! The command line: what the user types (`arguments`), the `commands`, the steps that several of them have in common,
//! and what the user is told (`console`).

mod arguments;
mod builder;
mod commands;
mod console;
mod discover;
mod outcome;

use std::process::ExitCode;

use clap::Parser;

use crate::report::folder;
use arguments::{Arguments, Command};
use console::Console;
use outcome::Status;

/// The status with which shells report an interrupt.
const INTERRUPTED: i32 = 130;

/// Runs the `emcouple` command with the arguments of this process, and gives its exit status.
pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let console = Console::new(arguments.verbosity(), arguments.diagnostics);
    clean_up_on_interrupt(&arguments.command);
    let status = match std::panic::catch_unwind(|| commands::dispatch(arguments.command, &console)) {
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
