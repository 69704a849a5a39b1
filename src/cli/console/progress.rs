//! The progress bar on standard error.

use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

use crate::data::text::printable;
use crate::evaluate::Progress;

/// Work that ends sooner shows nothing.
const NOTICEABLE: Duration = Duration::from_millis(400);
const REDRAW: Duration = Duration::from_millis(200);

/// Work is reported in estimated seconds, but the bar counts whole steps.
const STEPS_PER_SECOND: f64 = 1e9;

const WHILE_CHECKING: &str = "checking the scenario, for {elapsed}";
const WHILE_COMPUTING: &str = "{msg} [{bar:32}] {percent:>3} % in {elapsed}, about {eta} left";
const WHILE_JUDGING: &str = "{msg}: judging the results, for {elapsed}";

/// It is cleared away when it is dropped.
pub struct ProgressDisplay {
    bar: ProgressBar,
    /// The thread that shows the bar after a while, unless the sender is dropped before.
    timer: Option<(Sender<()>, JoinHandle<()>)>,
}

impl ProgressDisplay {
    pub fn visible() -> Self {
        let mut display = Self::hidden();
        display.show_as(WHILE_CHECKING);
        let bar = display.bar.clone();
        let (running, ended) = mpsc::channel();
        let timer = thread::spawn(move || {
            if ended.recv_timeout(NOTICEABLE) == Err(RecvTimeoutError::Timeout) {
                bar.set_draw_target(ProgressDrawTarget::stderr());
                bar.enable_steady_tick(REDRAW);
            }
        });
        display.timer = Some((running, timer));
        display
    }

    pub fn hidden() -> Self {
        Self { bar: ProgressBar::hidden(), timer: None }
    }

    fn show_as(&self, template: &str) {
        let style = ProgressStyle::with_template(template).expect("the templates are valid");
        self.bar.set_style(style.progress_chars("=> "));
        self.bar.reset_elapsed();
    }
}

impl Progress for ProgressDisplay {
    fn start(&self, scenario: &str, seconds: f64) {
        self.bar.set_message(printable(scenario));
        self.bar.set_length((STEPS_PER_SECOND * seconds) as u64);
        self.show_as(WHILE_COMPUTING);
    }

    fn advance(&self, seconds: f64) {
        self.bar.inc((STEPS_PER_SECOND * seconds).round() as u64);
    }

    fn finish(&self) {
        self.show_as(WHILE_JUDGING);
    }
}

impl Drop for ProgressDisplay {
    fn drop(&mut self) {
        if let Some((running, timer)) = self.timer.take() {
            drop(running);
            // A bar that cannot be drawn is no reason to fail a run.
            let _ = timer.join();
        }
        self.bar.finish_and_clear();
    }
}
