//! The progress bar on standard error.

use std::sync::OnceLock;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

use crate::data::text::printable;
use crate::evaluate::Progress;

/// Work of less than this, on one core, gets no bar.
const NOTICEABLE_SECONDS: f64 = 0.5;

/// Work is reported in estimated seconds, but the bar counts whole steps.
const STEPS_PER_SECOND: f64 = 1e6;

pub struct ProgressDisplay {
    is_visible: bool,
    /// Made when work starts that is long enough to need it.
    bar: OnceLock<ProgressBar>,
}

impl ProgressDisplay {
    pub fn visible() -> Self {
        Self { is_visible: true, bar: OnceLock::new() }
    }

    pub fn hidden() -> Self {
        Self { is_visible: false, bar: OnceLock::new() }
    }
}

impl Progress for ProgressDisplay {
    fn start(&self, scenario: &str, seconds: f64) {
        if !self.is_visible || seconds < NOTICEABLE_SECONDS {
            return;
        }
        let style = ProgressStyle::with_template("{msg} [{bar:32}] {percent:>3} %, about {eta} left")
            .expect("the template is valid")
            .progress_chars("=> ");
        let steps = (STEPS_PER_SECOND * seconds) as u64;
        let bar = ProgressBar::new(steps).with_style(style).with_message(printable(scenario));
        self.bar.get_or_init(|| bar).enable_steady_tick(Duration::from_millis(200));
    }

    fn advance(&self, seconds: f64) {
        if let Some(bar) = self.bar.get() {
            bar.inc((STEPS_PER_SECOND * seconds).round() as u64);
        }
    }

    fn finish(&self) {
        if let Some(bar) = self.bar.get() {
            bar.finish_and_clear();
        }
    }
}
