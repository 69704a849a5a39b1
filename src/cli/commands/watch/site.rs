//! What the browser is shown: which reports there are, how new each one is, and which have errors.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, UNIX_EPOCH};

/// The builds announce their results here, and the server's threads read them or wait for the next.
pub struct LiveSite {
    out: PathBuf,
    state: Mutex<SiteState>,
    announced: Condvar,
}

struct SiteState {
    /// Counts the announcements. It starts from the time, so that a page notices a restarted server.
    build: u64,
    /// By the names of their scenarios.
    reports: BTreeMap<String, ServedReport>,
    index: Option<ServedIndex>,
}

#[derive(Clone, Default)]
struct ServedReport {
    /// The build that last wrote it.
    written_by: Option<u64>,
    /// What keeps it from being current.
    error: Option<String>,
}

struct ServedIndex {
    written_by: u64,
    html: String,
}

/// A page that a browser can have open.
#[derive(Clone, Copy)]
pub enum SitePage<'a> {
    Index,
    /// The report of the scenario with this name.
    Report(&'a str),
}

/// What an open page has to know in order to stay current.
pub struct PageStatus {
    /// The latest build of the whole site.
    pub build: u64,
    /// The build that last wrote this page.
    pub written_by: Option<u64>,
    pub error: Option<String>,
}

pub enum FrontPage {
    /// The index, which has no `html` until it is first written.
    Index { html: Option<String>, status: PageStatus },
    /// There is only the scenario with this name, and no index.
    OnlyReport(String),
}

impl LiveSite {
    /// A site without scenarios yet, whose reports will be in the folder `out`.
    pub fn new(out: PathBuf) -> Self {
        let build = UNIX_EPOCH.elapsed().map_or(0, |time| time.as_millis() as u64);
        let state = SiteState { build, reports: BTreeMap::new(), index: None };
        Self { out, state: Mutex::new(state), announced: Condvar::new() }
    }

    fn state(&self) -> MutexGuard<'_, SiteState> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Says which scenarios there are. Those that were there before keep their reports and errors.
    pub fn set_scenarios(&self, names: Vec<String>) {
        let mut state = self.state();
        let mut reports = BTreeMap::new();
        for name in names {
            let report = state.reports.get(&name).cloned().unwrap_or_default();
            reports.insert(name, report);
        }
        state.reports = reports;
    }

    pub fn announce_report(&self, scenario: &str) {
        self.announce(|state| {
            if let Some(report) = state.reports.get_mut(scenario) {
                *report = ServedReport { written_by: Some(state.build), error: None };
            }
        });
    }

    /// The scenario's last report stays, and the `error` is shown above it.
    pub fn announce_error(&self, scenario: &str, error: String) {
        self.announce(|state| {
            if let Some(report) = state.reports.get_mut(scenario) {
                report.error = Some(error);
            }
        });
    }

    pub fn announce_index(&self, html: String) {
        self.announce(|state| state.index = Some(ServedIndex { written_by: state.build, html }));
    }

    /// Counts a new build, makes the `change`, and wakes all who wait for it.
    fn announce(&self, change: impl FnOnce(&mut SiteState)) {
        let mut state = self.state();
        state.build += 1;
        change(&mut state);
        self.announced.notify_all();
    }

    pub fn has_scenario(&self, name: &str) -> bool {
        self.state().reports.contains_key(name)
    }

    pub fn result_folder(&self, scenario: &str) -> PathBuf {
        self.out.join(scenario)
    }

    pub fn status(&self, page: SitePage) -> PageStatus {
        self.state().status(page)
    }

    /// The page's status, as soon as the latest build is another than the one it has `seen`, or after the `timeout`.
    pub fn next_status(&self, page: SitePage, seen: Option<u64>, timeout: Duration) -> PageStatus {
        let waited = self.announced.wait_timeout_while(self.state(), timeout, |state| seen == Some(state.build));
        let (state, _timed_out) = waited.unwrap_or_else(PoisonError::into_inner);
        state.status(page)
    }

    pub fn front_page(&self) -> FrontPage {
        let state = self.state();
        if state.index.is_none()
            && state.reports.len() == 1
            && let Some(name) = state.reports.keys().next()
        {
            return FrontPage::OnlyReport(name.clone());
        }
        let html = state.index.as_ref().map(|index| index.html.clone());
        FrontPage::Index { html, status: state.status(SitePage::Index) }
    }
}

impl SiteState {
    fn status(&self, page: SitePage) -> PageStatus {
        let build = self.build;
        match page {
            SitePage::Index => {
                let written_by = self.index.as_ref().map(|index| index.written_by);
                let first_error = self.reports.values().find_map(|report| report.error.clone());
                PageStatus { build, written_by, error: first_error }
            }
            SitePage::Report(name) => match self.reports.get(name) {
                Some(report) => PageStatus { build, written_by: report.written_by, error: report.error.clone() },
                None => PageStatus { build, written_by: None, error: Some("This scenario's file is gone.".into()) },
            },
        }
    }
}
