//! The watched scenarios and their builds. The loop's thread and the build's thread both use them.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::ScopedJoinHandle;
use std::time::{Instant, SystemTime};

use super::alarm::AlarmBell;
use super::site::LiveSite;
use super::snapshot::Snapshot;
use super::watched::WatchedScenario;
use crate::cable::SolverCache;
use crate::cli::builder::ReportBuilder;
use crate::cli::console::diagnostics::{as_plain_text, diagnostics_of};
use crate::cli::discover::{Discovery, FoundScenario};
use crate::cli::outcome::publish_index;
use crate::data::notation::counted;
use crate::evaluate::{Failure, OpenScenario};
use crate::report::{IndexEntry, Manifest, PAGE, index_page};
use crate::scenario::{Files, Override, scenario_name};

pub struct WatchSession<'a> {
    builder: ReportBuilder<'a>,
    overrides: &'a [Override],
    site: Arc<LiveSite>,
    /// By the paths of their files.
    scenarios: Mutex<BTreeMap<PathBuf, WatchedScenario>>,
    /// Kept between builds, so that changing a load does not solve the geometry again.
    cache: SolverCache,
    /// Asks the running build to give up.
    stop: AtomicBool,
    /// Whether the index has been written since the last change, and so should be there.
    has_written_index: AtomicBool,
}

/// What has to be built after a change.
pub struct PendingBuild {
    scenarios: Vec<FoundScenario>,
    needs_index: bool,
}

impl<'a> WatchSession<'a> {
    pub fn new(builder: ReportBuilder<'a>, overrides: &'a [Override], site: Arc<LiveSite>) -> Self {
        Self {
            builder,
            overrides,
            site,
            scenarios: Mutex::default(),
            cache: SolverCache::default(),
            stop: AtomicBool::new(false),
            has_written_index: AtomicBool::new(false),
        }
    }

    fn scenarios(&self) -> MutexGuard<'_, BTreeMap<PathBuf, WatchedScenario>> {
        self.scenarios.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The input files of each scenario as its last build found them.
    pub fn snapshots(&self) -> Vec<Snapshot> {
        self.scenarios().values().map(|watched| watched.snapshot.clone()).collect()
    }

    /// Whether someone has deleted a file that a build wrote.
    pub fn has_lost_results(&self) -> bool {
        let has_lost_index = self.has_written_index.load(Ordering::Relaxed) && !self.builder.out.join(PAGE).exists();
        has_lost_index || self.scenarios().values().any(WatchedScenario::has_lost_results)
    }

    /// The folders in which a deletion of results would show.
    pub fn result_folders(&self) -> BTreeSet<PathBuf> {
        let mut folders: BTreeSet<PathBuf> =
            self.scenarios().values().filter_map(WatchedScenario::result_folder).collect();
        if let Ok(out) = self.builder.out.canonicalize() {
            folders.insert(out);
        }
        folders
    }

    /// Stops the build that runs on this thread, if any does, and waits for its end.
    pub fn cancel_build(&self, build_thread: Option<ScopedJoinHandle<()>>) {
        let Some(thread) = build_thread else { return };
        self.stop.store(true, Ordering::Relaxed);
        // A build that panicked has said so, and the next save gets a new one.
        let _ = thread.join();
        self.stop.store(false, Ordering::Relaxed);
    }

    /// Forgets the scenarios that are gone, and gives those that need a build.
    pub fn prepare_build(&self, discovery: Discovery) -> PendingBuild {
        self.has_written_index.store(false, Ordering::Relaxed);
        let mut scenarios = self.scenarios();
        scenarios.retain(|path, _| discovery.scenarios.iter().any(|found| found.path == *path));
        self.site.set_scenarios(discovery.scenarios.iter().map(|found| found.name.clone()).collect());

        let mut pending = PendingBuild { scenarios: Vec::new(), needs_index: discovery.needs_index() };
        for found in discovery.scenarios {
            let watched = scenarios.entry(found.path.clone()).or_default();
            if watched.needs_build(&found) {
                watched.begin_build(&found, self.builder.templates);
                pending.scenarios.push(found);
            }
        }
        pending
    }

    /// Builds what is pending, and rings the `bell` whenever there may be new folders to listen to.
    pub fn build_all(&self, pending: &PendingBuild, bell: &AlarmBell) {
        for found in &pending.scenarios {
            let built = self.build(found, bell);
            let was_cancelled = built.is_err() && self.stop.load(Ordering::Relaxed);
            if was_cancelled {
                return;
            }
            self.announce(found, &built);
            if let Some(watched) = self.scenarios().get_mut(&found.path) {
                watched.end_build(found, self.builder.out, built.ok());
            }
        }
        if pending.needs_index
            && let Err(failure) = self.publish_index()
        {
            self.builder.console.fail(&failure);
        }
        bell.ring();
    }

    fn build(&self, found: &FoundScenario, bell: &AlarmBell) -> Result<Manifest, Failure> {
        let stopwatch = Instant::now();
        let began_at = SystemTime::now();
        let tables = self.scenarios().get(&found.path).map(|watched| watched.tables.clone()).unwrap_or_default();
        let scenario = OpenScenario { solvers: self.cache.clone(), tables, ..OpenScenario::new(&found.path) };
        let planned = found.open().and_then(|_| scenario.plan(self.overrides, 1).map_err(Failure::Input));
        // The files are followed even if planning failed, since a change to one of them may mend the error.
        let inputs = self.input_files(found, &scenario.files);
        if let Some(watched) = self.scenarios().get_mut(&found.path) {
            watched.follow_inputs(inputs, self.builder.templates, began_at);
        }
        bell.ring();

        let plan = planned?;
        let changed = plan.outputs.iter().filter(|output| !scenario.tables.has(output)).count();
        let results = self.builder.controlled(&self.stop, |control| scenario.results_of(&plan, control))?;
        self.builder.publish(&results, || {
            let all = counted(plan.outputs.len(), "output");
            format!(" ({changed} of {all} computed, {} ms)", stopwatch.elapsed().as_millis())
        })
    }

    /// The files that planning has read or missed. The scenario's own results are left out, or each build would start another.
    fn input_files(&self, found: &FoundScenario, files: &Files) -> Vec<PathBuf> {
        let mut inputs: Vec<PathBuf> = files.wanted().into_iter().collect();
        if let Ok(own_results) = self.builder.out.join(&found.name).canonicalize() {
            inputs.retain(|path| !path.canonicalize().is_ok_and(|real| real.starts_with(&own_results)));
        }
        inputs.push(found.path.clone());
        inputs
    }

    /// Tells the browser how a build ended, and the console too if it failed.
    fn announce(&self, found: &FoundScenario, built: &Result<Manifest, Failure>) {
        match built {
            Ok(_) => self.site.announce_report(&found.name),
            Err(failure) => {
                self.builder.console.fail(failure);
                let errors: Vec<String> = diagnostics_of(failure).iter().map(as_plain_text).collect();
                self.site.announce_error(&found.name, errors.join("\n\n"));
            }
        }
    }

    fn publish_index(&self) -> Result<(), Failure> {
        let scenarios = self.scenarios();
        let names: Vec<String> = scenarios.keys().map(|path| scenario_name(path)).collect();
        let mut entries = Vec::new();
        for (name, watched) in names.iter().zip(scenarios.values()) {
            entries.push(IndexEntry { name, manifest: watched.manifest.as_ref() });
        }
        let page = index_page(&entries, self.builder.templates)?;
        publish_index(&self.builder, || Ok(page.clone()))?;
        self.has_written_index.store(true, Ordering::Relaxed);
        self.site.announce_index(page);
        Ok(())
    }
}
