//! `emcouple watch`.
//!
//! The file system's events only wake the loop. What has changed is then found by looking at the files that each scenario
//! last read or missed, so renames, deletions and checkouts need no cases of their own, and `--poll` is the same loop.

// Noticing changes and building again.
mod alarm;
mod event_loop;
mod session;
mod snapshot;
mod watched;
mod written;

// Showing the reports in a browser.
mod http;
mod routes;
mod server;
mod site;

use std::sync::Arc;

use super::arguments::{InputArguments, WatchArguments};
use super::builder::ReportBuilder;
use super::console::Console;
use super::discover::discover;
use super::status::Status;
use crate::data::text::printable_path;
use crate::report::Failure;
use alarm::ChangeDetection;
use session::WatchSession;
use site::LiveSite;

pub fn watch(arguments: &WatchArguments, console: &Console) -> Result<Status, Failure> {
    let inputs = &arguments.inputs;
    let out = &arguments.destination.out;
    let templates = arguments.destination.prepare()?;
    check_inputs(inputs)?;

    let site = Arc::new(LiveSite::new(out.clone()));
    let port = server::serve(arguments.port, site.clone())?;
    console.emit(greeting(arguments.port, port).as_bytes())?;

    let builder = ReportBuilder { out, templates: &templates, console: *console };
    let session = WatchSession::new(builder, &inputs.overrides, site);
    let detection = if arguments.poll { ChangeDetection::Polling } else { ChangeDetection::Events };
    std::thread::scope(|scope| event_loop::follow_changes(&session, &inputs.paths, detection, scope))
}

fn check_inputs(inputs: &InputArguments) -> Result<(), Failure> {
    if let Some(absent) = inputs.paths.iter().find(|path| !path.exists()) {
        return Err(Failure::input(
            format!("{}: there is no such file or folder", printable_path(absent)),
            "check the path, or start with `emcouple init`",
        ));
    }
    let discovery = discover(&inputs.paths);
    // An empty folder can be watched, since its first scenario may be about to be written.
    if discovery.scenarios.is_empty() {
        return Ok(());
    }
    discovery.check(&inputs.paths, &inputs.overrides)
}

fn greeting(wanted_port: u16, port: u16) -> String {
    let is_as_wanted = wanted_port == server::ANY_PORT || port == wanted_port;
    let remark = if is_as_wanted { String::new() } else { format!(" (port {wanted_port} is busy)") };
    format!("Serving at http://127.0.0.1:{port}/{remark}. Ctrl-C stops.\n")
}
