//! Lets the watch loop sleep until something may have changed.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::mpsc;
use std::time::{Duration, Instant};

use notify::{EventKindMask, RecommendedWatcher, RecursiveMode, Watcher};

/// An editor's save is several events; this much silence ends it.
const SILENCE_AFTER_SAVE: Duration = Duration::from_millis(5);

/// Events that never pause delay a build by no more than this.
const LONGEST_SAVE: Duration = Duration::from_millis(48);

/// How often files are looked at if no events announce their changes.
const POLL_INTERVAL: Duration = Duration::from_millis(200);

/// How often they are looked at otherwise, in case an event was lost.
const RECHECK_INTERVAL: Duration = Duration::from_secs(2);

#[derive(Clone, Copy)]
pub enum ChangeDetection {
    /// The operating system announces changes.
    Events,
    Polling,
}

/// Rings when anything happens in a set of folders.
///
/// It listens to folders rather than files, since many editors save by putting a new file in the place of the old one.
pub struct Alarm {
    /// `None` if the folders are polled.
    watcher: Option<RecommendedWatcher>,
    folders: BTreeSet<PathBuf>,
    bell: AlarmBell,
    rings: mpsc::Receiver<()>,
}

/// Rings the alarm from another thread.
#[derive(Clone)]
pub struct AlarmBell(mpsc::SyncSender<()>);

impl AlarmBell {
    pub fn ring(&self) {
        // If the channel is full, the alarm is ringing already.
        let _ = self.0.try_send(());
    }
}

impl Alarm {
    pub fn new(detection: ChangeDetection) -> Self {
        let (sender, rings) = mpsc::sync_channel(1);
        let bell = AlarmBell(sender);
        let watcher = match detection {
            ChangeDetection::Events => event_watcher(bell.clone()),
            ChangeDetection::Polling => None,
        };
        Self { watcher, folders: BTreeSet::new(), bell, rings }
    }

    pub fn bell(&self) -> AlarmBell {
        self.bell.clone()
    }

    /// Listens to these folders and no others.
    pub fn listen_to(&mut self, folders: BTreeSet<PathBuf>) {
        let Some(watcher) = &mut self.watcher else { return };
        for gone in self.folders.difference(&folders) {
            let _ = watcher.unwatch(gone);
        }
        for new in folders.difference(&self.folders) {
            // A folder that cannot be watched is still looked at from time to time.
            let _ = watcher.watch(new, RecursiveMode::NonRecursive);
        }
        self.folders = folders;
    }

    /// Asks for the events of all folders again, since one may have been replaced by another of the same name.
    pub fn renew(&mut self) {
        let Some(watcher) = &mut self.watcher else { return };
        for folder in &self.folders {
            let _ = watcher.watch(folder, RecursiveMode::NonRecursive);
        }
    }

    /// Sleeps until a burst of events is over, or until it is time to look at the files anyway.
    pub fn wait(&self) {
        let interval = if self.watcher.is_some() { RECHECK_INTERVAL } else { POLL_INTERVAL };
        if !self.rings_within(interval) {
            return;
        }
        let first_ring = Instant::now();
        while self.rings_within(SILENCE_AFTER_SAVE) {
            if first_ring.elapsed() >= LONGEST_SAVE {
                break;
            }
        }
    }

    fn rings_within(&self, time: Duration) -> bool {
        self.rings.recv_timeout(time).is_ok()
    }
}

/// `None` if the operating system gives no events.
fn event_watcher(bell: AlarmBell) -> Option<RecommendedWatcher> {
    let config = notify::Config::default().with_event_kinds(EventKindMask::CORE);
    RecommendedWatcher::new(move |_event| bell.ring(), config).ok()
}
