//! The settings of the stage, and what its tests share.

use super::design::Design;
use super::shuffles::Tried;
use crate::analysis::limits::{check_count, check_resolution};
use crate::analysis::windows::check_order;
use crate::{Progress, Result, Window};

/// The finding is corrected for `overall`, `by_stimulus` and `strength`.
pub(in crate::analysis) const N_TESTS: usize = 3;

/// How to measure change.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// The whole response, timed from the stimulus. `None` takes it from the timing.
    pub response: Option<Window>,
    /// The phases over which change is measured, as in [`Settings::phases`](crate::analysis::Settings::phases). The early
    /// and the late window have those of their responses.
    pub phases: Option<String>,
    /// The significance level, and the false discovery rate among stimuli and among units.
    pub alpha: f64,
    /// The shuffles of each test.
    pub shuffles: usize,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            response: None,
            phases: None,
            alpha: 0.05,
            shuffles: 999,
        }
    }
}

impl Settings {
    pub(in crate::analysis) fn check(&self) -> Result<()> {
        self.response
            .map_or(Ok(()), |window| check_order("response", window))?;
        check_count("shuffles", self.shuffles, 1, 1e6)?;
        check_resolution("shuffles", self.shuffles, N_TESTS, self.alpha)
    }
}

/// One set of trials, and how to test them.
pub(super) struct Job<'a> {
    pub(super) design: &'a Design,
    pub(super) tried: Vec<Tried>,
    pub(super) alpha: f64,
    pub(super) shuffles: usize,
    pub(super) seed: u64,
    pub(super) progress: &'a dyn Progress,
}

impl<'a> Job<'a> {
    pub(super) fn new(
        design: &'a Design,
        settings: &Settings,
        seed: u64,
        progress: &'a dyn Progress,
    ) -> Self {
        Self {
            design,
            tried: Tried::all(design),
            alpha: settings.alpha,
            shuffles: settings.shuffles,
            seed,
            progress,
        }
    }
}
