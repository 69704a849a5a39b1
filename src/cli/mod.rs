//! The command line.

mod arguments;
mod build;
mod check;
mod console;
mod diff;
mod discover;
mod github;
mod init;
mod merge;
mod progress;
mod run;
mod watch;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::report::Failure;
use arguments::{Arguments, Command};
use console::Console;

/// How a command ended. Of several scenarios, the worst counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Status {
    Done = 0,
    /// A limit is exceeded, a result has changed, or a report is stale.
    Flagged = 1,
    BadInput = 2,
    Failed = 3,
}

impl Status {
    fn of(failure: &Failure) -> Self {
        if matches!(failure, Failure::Input(_)) { Self::BadInput } else { Self::Failed }
    }
}

/// The status with which shells report an interrupt.
const INTERRUPTED: i32 = 130;

/// Runs the `emcouple` command with the arguments of this process, and gives its exit status.
pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let console = Console::new(arguments.quiet, arguments.diagnostics);
    // Ctrl-C is how watching normally ends. Without a handler, the next run clears away what this one leaves.
    let interrupted = if matches!(arguments.command, Command::Watch(_)) { 0 } else { INTERRUPTED };
    let _ = ctrlc::set_handler(move || crate::report::folder::abandon_and_exit(interrupted));
    let outcome = std::panic::catch_unwind(|| dispatch(arguments.command, &console));
    ExitCode::from(
        outcome.map_or(Status::Failed, |outcome| outcome.unwrap_or_else(|failure| console.fail(&failure))) as u8
    )
}

fn dispatch(command: Command, console: &Console) -> Result<Status, Failure> {
    match command {
        Command::Run(arguments) => run::run(&arguments, console),
        Command::Check(arguments) => check::check(&arguments, console),
        Command::Watch(arguments) => watch::watch(&arguments, console),
        Command::Diff(arguments) => diff::diff(&arguments, console),
        Command::Merge(arguments) => merge::merge(&arguments, console),
        Command::Init { path } => init::init(&path, console),
        Command::Schema => Ok(console.emit(crate::scenario::schema().as_bytes()).map(|()| Status::Done)?),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "emcouple", &mut script);
            Ok(console.emit(&script).map(|()| Status::Done)?)
        }
    }
}
