//! `emcouple watch`.
//!
//! The file system's events only wake the loop. What has changed is then found by looking at the files that each scenario
//! last read or missed, so renames, deletions and checkouts need no cases of their own, and `--poll` is the same loop.

mod server;
mod snapshot;
mod written;

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, mpsc};
use std::thread;
use std::time::{Duration, Instant};

use notify::{EventKindMask, RecommendedWatcher, RecursiveMode, Watcher};

use super::Status;
use super::arguments::Watch;
use super::build::{Builder, request};
use super::console::{Console, diagnostics_of, for_people};
use super::discover::{FoundScenario, discover};
use crate::cable::SolverCache;
use crate::data::notation::counted;
use crate::evaluate::{Plan, PlanRequest, Shard, ValueStore, conclude};
use crate::report::{Failure, IndexEntry, Manifest, PAGE, index_page};
use crate::scenario::Files;
use server::Site;
use snapshot::Snapshot;
use written::WrittenFiles;

/// An editor's save is several events; this much silence ends it.
const SETTLE: Duration = Duration::from_millis(8);

/// How often files are looked at with `--poll`, and without it in case an event was lost.
const POLL: Duration = Duration::from_millis(200);
const RECHECK: Duration = Duration::from_secs(2);

/// What is known of one scenario.
#[derive(Default)]
struct Watched {
    /// Its files as its last build found them.
    snapshot: Snapshot,
    /// Whether that build came to its end.
    is_built: bool,
    had_clash: bool,
    /// The values of its outputs by their fingerprints.
    computed: HashMap<String, Arc<ValueStore>>,
    manifest: Option<Manifest>,
    written: WrittenFiles,
}

impl Watched {
    fn has_lost_results(&self) -> bool {
        self.is_built && self.written.has_lost_any()
    }

    /// Notes the end of a build whose results belong in `folder`.
    fn record(&mut self, found: &FoundScenario, folder: PathBuf, manifest: Option<Manifest>) {
        match &manifest {
            Some(manifest) => self.written = WrittenFiles::new(folder, manifest),
            // A deletion that is still going on can make one build fail, so only the second failure gives up.
            None if self.manifest.is_none() => self.written.forget_lost(),
            None => {}
        }
        self.is_built = true;
        self.had_clash = found.clash.is_some();
        self.manifest = manifest;
    }
}

struct Session<'a> {
    arguments: &'a Watch,
    builder: Builder<'a>,
    site: Arc<Site>,
    scenarios: Mutex<BTreeMap<PathBuf, Watched>>,
    /// Kept between builds, so that changing a load does not solve the geometry again.
    cache: SolverCache,
    stop: AtomicBool,
    /// Whether the index has been written since the last change, and so should be there.
    has_written_index: AtomicBool,
}

pub fn watch(arguments: &Watch, console: &Console) -> Result<Status, Failure> {
    let (inputs, out, templates) = (&arguments.inputs, &arguments.destination.out, arguments.destination.prepare()?);
    if let Some(absent) = inputs.paths.iter().find(|path| !path.exists()) {
        return Err(Failure::input(
            format!("{}: there is no such file or folder", super::console::shown(absent)),
            "check the path, or start with `emcouple init`",
        ));
    }
    let first = discover(&inputs.paths);
    if !first.scenarios.is_empty() {
        first.check(&inputs.paths, &inputs.overrides)?;
    }
    let (site, port) = server::serve(arguments.port, out.clone())?;
    let busy = if arguments.port != 0 && port != arguments.port {
        format!(" (port {} is busy)", arguments.port)
    } else {
        String::new()
    };
    console.emit(format!("Serving at http://127.0.0.1:{port}/{busy}. Ctrl-C stops.\n").as_bytes())?;

    let builder = Builder { out, templates: &templates, console: *console };
    let session = Session {
        arguments,
        builder,
        site,
        scenarios: Mutex::default(),
        cache: SolverCache::default(),
        stop: AtomicBool::new(false),
        has_written_index: AtomicBool::new(false),
    };
    thread::scope(|scope| session.follow(scope))
}

impl<'a> Session<'a> {
    fn scenarios(&self) -> MutexGuard<'_, BTreeMap<PathBuf, Watched>> {
        self.scenarios.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn follow<'scope>(&'scope self, scope: &'scope thread::Scope<'scope, '_>) -> ! {
        let (wake, woken) = mpsc::sync_channel::<()>(1);
        let mut alarm = Alarm::new(wake.clone(), self.arguments.poll);
        let (mut worker, mut known) = (None::<thread::ScopedJoinHandle<()>>, None);
        loop {
            let discovery = discover(&self.arguments.inputs.paths);
            let paths: Vec<PathBuf> = discovery.scenarios.iter().map(|found| found.path.clone()).collect();
            let snapshots: Vec<Snapshot> = self.scenarios().values().map(|watched| watched.snapshot.clone()).collect();
            let has_changed = known.as_ref() != Some(&paths)
                || snapshots.iter().any(Snapshot::has_changed)
                || self.has_lost_results();
            let mut folders = self.result_folders();
            folders.extend(snapshots.iter().flat_map(Snapshot::folders));
            folders.extend(discovery.folders.iter().cloned());
            alarm.listen_to(folders, has_changed);
            if has_changed {
                self.stop.store(true, Ordering::Relaxed);
                // A build that panicked has said so, and the next save gets a new one.
                drop(worker.take().map(thread::ScopedJoinHandle::join));
                self.stop.store(false, Ordering::Relaxed);
                self.has_written_index.store(false, Ordering::Relaxed);
                let has_index = !discovery.folders.is_empty() || paths.len() > 1;
                let (due, wake) = (self.due(discovery.scenarios), wake.clone());
                worker = Some(scope.spawn(move || self.build_all(&due, has_index, &wake)));
                known = Some(paths);
            }
            if woken.recv_timeout(if alarm.watcher.is_some() { RECHECK } else { POLL }).is_ok() {
                let began = Instant::now();
                while woken.recv_timeout(SETTLE).is_ok() && began.elapsed() < 6 * SETTLE {}
            }
        }
    }

    fn has_lost_results(&self) -> bool {
        let has_lost_index = self.has_written_index.load(Ordering::Relaxed) && !self.builder.out.join(PAGE).exists();
        has_lost_index || self.scenarios().values().any(Watched::has_lost_results)
    }

    /// The folders in which a deletion of results would show.
    fn result_folders(&self) -> BTreeSet<PathBuf> {
        let mut folders: BTreeSet<PathBuf> = self.builder.out.canonicalize().into_iter().collect();
        folders.extend(self.scenarios().values().filter_map(|watched| watched.written.folder()));
        folders
    }

    /// Forgets the scenarios that are gone, and gives those that need a build.
    fn due(&self, mut found: Vec<FoundScenario>) -> Vec<FoundScenario> {
        let mut scenarios = self.scenarios();
        scenarios.retain(|path, _| found.iter().any(|found| found.path == *path));
        self.site.list(found.iter().map(|found| found.name.clone()).collect());
        found.retain(|found| {
            let watched = scenarios.entry(found.path.clone()).or_default();
            watched.is_built &= !watched.snapshot.has_changed()
                && !watched.has_lost_results()
                && watched.had_clash == found.clash.is_some();
            if !watched.is_built {
                // Taken before the build reads them, so that a save during it counts as a change.
                let templates = self.builder.templates.folder.iter().flat_map(|folder| {
                    super::discover::walk(folder, &|_| true, &mut BTreeSet::new()).into_iter().chain([folder.clone()])
                });
                watched.snapshot = Snapshot::of(watched.snapshot.paths().chain([found.path.clone()]).chain(templates));
            }
            !watched.is_built
        });
        found
    }

    fn build_all(&self, due: &[FoundScenario], has_index: bool, wake: &mpsc::SyncSender<()>) {
        for found in due {
            let built = self.build(found, wake);
            if self.stop.load(Ordering::Relaxed) && built.is_err() {
                return;
            }
            let told = |failure: Failure| {
                self.builder.console.fail(&failure);
                diagnostics_of(&failure)
                    .iter()
                    .map(|diagnostic| for_people(diagnostic, false))
                    .collect::<Vec<_>>()
                    .join("\n\n")
            };
            let built = built.map_err(told);
            self.site.update(&found.name, built.as_ref().err().cloned());
            if let Some(watched) = self.scenarios().get_mut(&found.path) {
                watched.record(found, self.builder.out.join(&found.name), built.ok());
            }
        }
        if has_index && let Err(failure) = self.publish_index() {
            self.builder.console.fail(&failure);
        }
        // There may be new result folders to listen to.
        let _ = wake.try_send(());
    }

    fn build(&self, found: &FoundScenario, wake: &mpsc::SyncSender<()>) -> Result<Manifest, Failure> {
        let (began, since, files) = (Instant::now(), std::time::SystemTime::now(), Arc::new(Files::default()));
        let plan = request(found, &self.arguments.inputs.overrides).and_then(|request| {
            Plan::check(PlanRequest { files: files.clone(), cache: self.cache.clone(), ..request })
                .map_err(Failure::Input)
        });
        let mut computed = HashMap::new();
        self.scenarios().entry(found.path.clone()).and_modify(|watched| {
            let own_output = self.builder.out.join(&found.name).canonicalize().ok();
            let is_own = |path: &PathBuf| {
                own_output.as_ref().zip(path.canonicalize().ok()).is_some_and(|(own, path)| path.starts_with(own))
            };
            let is_template =
                |path: &PathBuf| self.builder.templates.folder.as_ref().is_some_and(|folder| path.starts_with(folder));
            let wanted = files.wanted().into_iter().filter(|path| !is_own(path)).chain([found.path.clone()]);
            watched.snapshot =
                watched.snapshot.following(wanted.chain(watched.snapshot.paths().filter(is_template)), since);
            computed = watched.computed.clone();
        });
        // There may be new folders to listen to.
        let _ = wake.try_send(());
        let plan = plan?;
        computed.retain(|fingerprint, _| plan.outputs.iter().any(|output| output.fingerprint == *fingerprint));
        let changed: Vec<_> =
            plan.outputs.iter().filter(|output| !computed.contains_key(&output.fingerprint)).collect();
        let finished = self.builder.compute(&plan, &changed, Shard::ALL, &self.stop, |output, values| {
            drop(computed.insert(output.fingerprint.clone(), values))
        });
        let values: Vec<_> =
            plan.outputs.iter().filter_map(|output| computed.get(&output.fingerprint).cloned()).collect();
        self.scenarios().entry(found.path.clone()).and_modify(|watched| watched.computed = computed);
        finished?;
        self.builder.publish(&conclude(&plan, &values, &self.stop)?, || {
            format!(
                " ({} of {} computed, {} ms)",
                changed.len(),
                counted(plan.outputs.len(), "output"),
                began.elapsed().as_millis()
            )
        })
    }

    fn publish_index(&self) -> Result<(), Failure> {
        let scenarios = self.scenarios();
        let names: Vec<String> =
            scenarios.keys().map(|path| path.file_stem().unwrap_or_default().to_string_lossy().into_owned()).collect();
        let entries: Vec<_> = names
            .iter()
            .zip(scenarios.values())
            .map(|(name, watched)| IndexEntry { name, manifest: watched.manifest.as_ref() })
            .collect();
        let page = index_page(&entries, self.builder.templates)?;
        self.builder.publish_index(|| Ok(page.clone()))?;
        self.has_written_index.store(true, Ordering::Relaxed);
        self.site.set_index(page);
        Ok(())
    }
}

/// Wakes the loop when anything happens in a set of folders. A file's own watch would die with a rename-save.
struct Alarm {
    /// `None` if the folders are polled.
    watcher: Option<RecommendedWatcher>,
    folders: BTreeSet<PathBuf>,
}

impl Alarm {
    fn new(wake: mpsc::SyncSender<()>, poll: bool) -> Self {
        let on_event = move |_| _ = wake.try_send(());
        let watcher = (!poll).then(|| {
            RecommendedWatcher::new(on_event, notify::Config::default().with_event_kinds(EventKindMask::CORE)).ok()
        });
        Self { watcher: watcher.flatten(), folders: BTreeSet::new() }
    }

    /// With `renew`, also those are watched again that may have been replaced by a folder of the same name.
    fn listen_to(&mut self, folders: BTreeSet<PathBuf>, renew: bool) {
        let Some(watcher) = &mut self.watcher else { return };
        // A folder that cannot be watched, or no longer is, is still looked at from time to time.
        self.folders.difference(&folders).for_each(|gone| drop(watcher.unwatch(gone)));
        folders
            .iter()
            .filter(|folder| renew || !self.folders.contains(*folder))
            .for_each(|folder| drop(watcher.watch(folder, RecursiveMode::NonRecursive)));
        self.folders = folders;
    }
}
