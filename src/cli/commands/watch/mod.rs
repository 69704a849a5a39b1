//! `emcouple watch`.
//!
//! The file system's events only wake the loop. What has changed is then found by looking at the files that each scenario
//! last read or missed, so renames, deletions and checkouts need no cases of their own, and `--poll` is the same loop.

// Noticing changes and building again.
mod alarm;
mod session;
mod snapshot;
mod watched;

// Showing the reports in a browser.
mod http;
mod routes;
mod server;
mod site;

use std::path::PathBuf;
use std::sync::Arc;
use std::thread::{Scope, ScopedJoinHandle};

use crate::cli::arguments::{InputArguments, WatchArguments};
use crate::cli::builder::ReportBuilder;
use crate::cli::console::Console;
use crate::cli::discover::discover;
use crate::cli::outcome::Status;
use crate::data::text::printable_path;
use crate::evaluate::Failure;
use alarm::{Alarm, ChangeDetection};
use session::WatchSession;
use site::LiveSite;
use snapshot::Snapshot;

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
    std::thread::scope(|scope| follow_changes(&session, &inputs.paths, detection, scope))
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
    discovery.check_overrides(&inputs.overrides)
}

fn greeting(wanted_port: u16, port: u16) -> String {
    let is_as_wanted = wanted_port == server::ANY_PORT || port == wanted_port;
    let remark = if is_as_wanted { String::new() } else { format!(" (port {wanted_port} is busy)") };
    format!("Serving at http://127.0.0.1:{port}/{remark}. Ctrl-C stops.\n")
}

/// Keeps the reports of the scenarios at `paths` current until the process ends. A change starts a build in the
/// background.
fn follow_changes<'scope>(
    session: &'scope WatchSession,
    paths: &[PathBuf],
    detection: ChangeDetection,
    scope: &'scope Scope<'scope, '_>,
) -> ! {
    let mut alarm = Alarm::new(detection);
    let mut build_thread: Option<ScopedJoinHandle<()>> = None;
    let mut known_files: Option<Vec<PathBuf>> = None;
    loop {
        let discovery = discover(paths);
        let scenario_files: Vec<PathBuf> = discovery.scenarios.iter().map(|found| found.path.clone()).collect();
        let snapshots = session.snapshots();
        let has_changed = known_files.as_ref() != Some(&scenario_files)
            || snapshots.iter().any(Snapshot::has_changed)
            || session.has_lost_results();

        let mut folders = session.result_folders();
        folders.extend(discovery.folders.iter().cloned());
        for snapshot in &snapshots {
            folders.extend(snapshot.folders());
        }
        alarm.listen_to(folders);

        if has_changed {
            alarm.renew();
            session.cancel_build(build_thread.take());
            let pending = session.prepare_build(discovery);
            let bell = alarm.bell();
            build_thread = Some(scope.spawn(move || session.build_all(&pending, &bell)));
            known_files = Some(scenario_files);
        }
        alarm.wait();
    }
}
