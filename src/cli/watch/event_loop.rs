//! The loop that looks for changes, and starts a build in the background when it finds one.

use std::path::PathBuf;
use std::thread::{Scope, ScopedJoinHandle};

use super::alarm::{Alarm, ChangeDetection};
use super::session::WatchSession;
use super::snapshot::Snapshot;
use crate::cli::discover::discover;

/// Keeps the reports of the scenarios at `paths` current, until the process ends.
pub fn follow_changes<'scope>(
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
