//! Results go to standard output; progress, warnings and errors go to standard error.

use std::fmt::Display;
use std::io::Write;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use indicatif::{HumanDuration, ProgressBar, ProgressFinish, ProgressStyle};

use crate::{Error, Progress};

pub(super) struct Console {
    /// Draws nothing unless standard error is a terminal.
    bar: ProgressBar,
    quiet: bool,
    /// The minutes of this stage for which a line has gone to a log file, in place of the bar.
    logged_minutes: AtomicU64,
}

impl Console {
    pub(super) fn new(quiet: bool) -> Self {
        let bar = if quiet {
            ProgressBar::hidden()
        } else {
            ProgressBar::no_length()
        };
        Self {
            bar: bar.with_finish(ProgressFinish::AndClear),
            quiet,
            logged_minutes: AtomicU64::new(0),
        }
    }

    /// Prints a result. A closed pipe, as after `| head`, is no failure.
    pub(super) fn print(&self, text: impl Display) {
        self.bar.finish_and_clear();
        let _ = writeln!(std::io::stdout(), "{}", printable(&text));
    }

    pub(super) fn warn(&self, text: impl Display) {
        if !self.quiet {
            let _ = self
                .bar
                .suspend(|| writeln!(std::io::stderr(), "warning: {}", printable(&text)));
        }
    }
}

impl Progress for Console {
    fn stage(&self, name: &str, steps: u64) {
        let template = if steps == 0 {
            "{spinner} {msg}"
        } else {
            "{msg} [{bar:30}] {percent}%, {eta} left"
        };
        let style = ProgressStyle::with_template(template)
            .expect("the templates are valid")
            .progress_chars("=> ");
        self.bar.set_style(style);
        self.bar.set_message(printable(&name));
        self.bar.set_length(steps);
        self.bar.reset();
        self.logged_minutes.store(0, Ordering::Relaxed);
        self.bar.enable_steady_tick(Duration::from_millis(150));
    }

    fn advance(&self, steps: u64) {
        self.bar.inc(steps);
        if self.quiet || !self.bar.is_hidden() {
            return;
        }
        let (minutes, length) = (
            self.bar.elapsed().as_secs() / 60,
            self.bar.length().unwrap_or(0),
        );
        if length > 0 && self.logged_minutes.fetch_max(minutes, Ordering::Relaxed) < minutes {
            let (percent, left) = (
                100 * self.bar.position() / length,
                HumanDuration(self.bar.eta()),
            );
            let _ = writeln!(
                std::io::stderr(),
                "{}: {percent}%, {left} left",
                self.bar.message()
            );
        }
    }
}

pub(super) fn report_error(error: &Error) {
    let _ = writeln!(std::io::stderr(), "error: {}", printable(error));
}

/// Text from a user's file must not be able to steer the terminal.
fn printable(text: &impl Display) -> String {
    text.to_string()
        .replace(|c: char| c.is_control() && c != '\n', " ")
}
