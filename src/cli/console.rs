//! Results go to standard output; progress, warnings and errors go to standard error.

use std::fmt::Display;
use std::io::Write;
use std::sync::OnceLock;

use std::time::Duration;

use indicatif::{
    HumanDuration, ProgressBar, ProgressFinish, ProgressState, ProgressStyle, WeakProgressBar,
};

use crate::{Error, Progress, Result};

pub(super) struct Console {
    /// Draws nothing unless standard error is a terminal.
    bar: ProgressBar,
    quiet: bool,
    /// The first failure to print a result.
    lost_output: OnceLock<Error>,
}

impl Console {
    pub(super) fn new(quiet: bool) -> Self {
        let bar = if quiet {
            ProgressBar::hidden()
        } else {
            ProgressBar::no_length()
        };
        let bar = bar.with_finish(ProgressFinish::AndClear);
        if !quiet && bar.is_hidden() {
            let watched = bar.downgrade();
            // Without a thread there is no log, which is no reason to stop.
            let _ = std::thread::Builder::new().spawn(move || log_progress(&watched));
        }
        Self {
            bar,
            quiet,

            lost_output: OnceLock::new(),
        }
    }

    /// Prints a result. If it is lost, the work goes on and [`Self::finish`] fails.
    pub(super) fn print(&self, text: impl Display) {
        self.bar.finish_and_clear();
        if let Err(error) = check_output(writeln!(std::io::stdout(), "{}", printable(&text))) {
            self.lost_output.get_or_init(|| error);
        }
    }

    /// Fails if any result could not be printed.
    pub(super) fn finish(self) -> Result<()> {
        self.lost_output.into_inner().map_or(Ok(()), Err)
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
            "{msg} [{bar:30}] {percent}%, {time_left} left"
        };
        let style = ProgressStyle::with_template(template)
            .expect("the templates are valid")
            .with_key(
                "time_left",
                |state: &ProgressState, text: &mut dyn std::fmt::Write| {
                    let left = time_left(state.elapsed(), state.pos(), state.len().unwrap_or(0));
                    let _ = write!(text, "{left:#}");
                },
            )
            .progress_chars("=> ");
        self.bar.set_style(style);
        self.bar.set_message(printable(&name));
        self.bar.set_length(steps);
        self.bar.reset();

        self.bar.enable_steady_tick(Duration::from_millis(150));
    }

    fn advance(&self, steps: u64) {
        self.bar.inc(steps);
    }
}

/// Writes a line now and then in place of the bar, until that is dropped. The pauses grow from 10 s to a minute.
fn log_progress(watched: &WeakProgressBar) {
    for seconds in [10, 20, 30].into_iter().chain(std::iter::repeat(60)) {
        std::thread::sleep(Duration::from_secs(seconds));
        let Some(bar) = watched.upgrade() else {
            return;
        };
        if !bar.is_finished() && !bar.message().is_empty() {
            let _ = writeln!(std::io::stderr(), "{}", log_line(&bar));
        }
    }
}

fn log_line(bar: &ProgressBar) -> String {
    let (done, steps) = (bar.position(), bar.length().unwrap_or(0));
    if done == 0 || steps == 0 {
        return format!("{}: {} so far", bar.message(), HumanDuration(bar.elapsed()));
    }
    let left = time_left(bar.elapsed(), done, steps);
    format!("{}: {}%, {left} left", bar.message(), 100 * done / steps)
}

/// At the mean pace so far. The bar's own estimate follows the last few seconds, and leaps whenever training pauses to score.
fn time_left(elapsed: Duration, done: u64, steps: u64) -> HumanDuration {
    let to_go = steps.saturating_sub(done) as f64 / done.max(1) as f64;
    HumanDuration(Duration::try_from_secs_f64(elapsed.as_secs_f64() * to_go).unwrap_or_default())
}

/// Fails if what was `written` to standard output is lost, as on a full disk. A closed pipe, as after `| head`, is no
/// failure.
pub(super) fn check_output(written: std::io::Result<()>) -> Result<()> {
    match written.and_then(|()| std::io::stdout().flush()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            Err(Error::io("write to", "standard output".as_ref(), &error))
        }
        _ => Ok(()),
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
