//! The early window, which predicts, and the late window, which is predicted.

use super::limits::{LONGEST_MS, SHORTEST_MS, check_time, refusal};
use crate::{Result, Time, Window};

const MOST_BINS: usize = 100;

/// Where a predictor looks, counted from the start of a trial or a packet. The default is the paper's for responses.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Windows {
    /// The part that predicts.
    pub early: Window,
    /// The part that is predicted.
    pub late: Window,
    /// The early window is cut into bins of this width, and the rate in each is one feature.
    pub bin: Time,
}

impl Default for Windows {
    fn default() -> Self {
        Self::new(
            Window::from_millis(15, 25),
            Window::from_millis(30, 40),
            Time::from_millis(5),
        )
    }
}

impl Windows {
    /// A stage refuses them if they overlap, or if `early` is not a whole number of bins.
    pub const fn new(early: Window, late: Window, bin: Time) -> Self {
        Self { early, late, bin }
    }

    /// The paper's windows for spontaneous packets, whose early one starts sooner.
    pub fn for_packets() -> Self {
        Self {
            early: Window::from_millis(5, 25),
            ..Self::default()
        }
    }

    /// How many whole bins `window` holds.
    pub(crate) fn bins_in(self, window: Window) -> usize {
        (window.duration().nanos() / self.bin.nanos()) as usize
    }

    pub(crate) fn n_features(self) -> usize {
        self.bins_in(self.early)
    }

    pub(crate) fn early_bins(self) -> impl Iterator<Item = Window> {
        let first = Window::new(self.early.start, self.early.start + self.bin);
        (0..self.n_features() as i64).map(move |index| first.shifted(self.bin * index))
    }

    /// From the start of the early window to the end of the late one.
    pub(crate) fn span(self) -> Window {
        Window::new(self.early.start, self.late.end)
    }

    /// `early_flag` is the flag that sets this early window.
    pub(super) fn check(self, early_flag: &str) -> Result<()> {
        check_time("bin", self.bin, SHORTEST_MS)?;
        check_order("late", self.late)?;
        check_order(early_flag, self.early)?;
        if self.early.end > self.late.start {
            let (early, late) = (spell(self.early), spell(self.late));
            let cause = format!("{early} ms does not end before the late window, {late} ms");
            let remedy =
                format!("move --{early_flag} or --late, so that no spike can predict itself");
            return Err(refusal(early_flag, cause, remedy));
        }
        if self.n_features() > MOST_BINS {
            let cause = format!(
                "it holds {} bins, and the limit is {MOST_BINS}",
                self.n_features()
            );
            return Err(refusal(early_flag, cause, "widen --bin"));
        }
        self.check_whole_bins(early_flag, self.early.duration())
    }

    pub(super) fn check_whole_bins(self, flag: &str, duration: Time) -> Result<()> {
        if duration.nanos() % self.bin.nanos() == 0 {
            return Ok(());
        }
        let cause = format!(
            "its {} ms are not a whole number of {} ms bins",
            duration.millis(),
            self.bin.millis()
        );
        Err(refusal(flag, cause, format!("change --{flag} or --bin")))
    }
}

/// A window as a flag takes it: `15:25`.
pub(super) fn spell(window: Window) -> String {
    format!("{}:{}", window.start.millis(), window.end.millis())
}

pub(super) fn check_order(flag: &str, window: Window) -> Result<()> {
    if window.is_empty() {
        let cause = format!("{} ms does not end after it starts", spell(window));
        return Err(refusal(
            flag,
            cause,
            "write it as START:END, with the smaller number first",
        ));
    }
    if window.start < Time::ZERO || window.end.millis() > LONGEST_MS {
        let remedy = format!("keep it between 0 and {LONGEST_MS} ms after the onset");
        return Err(refusal(
            flag,
            format!("{} ms is out of range", spell(window)),
            remedy,
        ));
    }
    Ok(())
}
