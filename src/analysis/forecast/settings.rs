//! How the forecast is made.

use crate::Result;
use crate::analysis::limits::{check_count, check_resolution, check_time};
use crate::analysis::responses::Latency;

/// How the forecast is made.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// Where the early windows start. [`Latency::Auto`] is the onset of the response.
    pub onset: Latency,
    /// The spikes that a unit needs in each window, over all trials.
    pub min_spikes: usize,
    /// The shuffles of the test.
    pub shuffles: usize,
    /// The level of the verdicts.
    pub alpha: f64,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            onset: Latency::Auto,
            min_spikes: 20,
            shuffles: 999,
            alpha: 0.05,
        }
    }
}

impl Settings {
    pub(in crate::analysis) fn check(&self) -> Result<()> {
        if let Latency::Fixed(onset) = self.onset {
            check_time("forecast-onset", onset, 0.0)?;
        }
        check_count("min-spikes", self.min_spikes, 1, 1e9)?;
        check_count("shuffles", self.shuffles, 1, 1e6)?;
        check_resolution("shuffles", self.shuffles, 1, self.alpha)
    }
}
