//! Refuses settings that cannot work, before any data is read.

use super::text::Spelled;
use super::{Latency, Settings};
use crate::{Error, Result, Time, Window};

/// No window reaches further than this many milliseconds, which bounds the memory that a typing error can ask for.
const LONGEST_MS: f64 = 60_000.0;
const MOST_FEATURES: usize = 100;

impl Settings {
    pub(crate) fn check(&self) -> Result<()> {
        let latency = if let Latency::Fixed(delay) = self.latency {
            delay
        } else {
            Time::ZERO
        };
        let count = |n: usize| n as f64;
        let ranges = [
            ("bin", self.bin.millis(), 0.1, LONGEST_MS),
            ("latency", latency.millis(), 0.0, LONGEST_MS),
            ("align-gap", self.align_gap.millis(), 0.0, LONGEST_MS),
            (
                "baseline",
                self.baseline.millis(),
                2.0 * self.bin.millis(),
                LONGEST_MS,
            ),
            ("threshold-sd", self.threshold_sd, -1_000.0, 1_000.0),
            ("min-spikes", count(self.min_spikes), 1.0, 1e9),
            ("recovery", self.recovery.millis(), 0.0, LONGEST_MS),
            ("silence", self.silence.span.millis(), 0.1, LONGEST_MS),
            ("silence", count(self.silence.spikes), 0.0, 1e9),
            ("activity", self.activity.span.millis(), 0.1, LONGEST_MS),
            ("activity", count(self.activity.spikes), 1.0, 1e9),
            ("silence-scale", self.silence_scale, 0.0, 100.0),
            ("activity-scale", self.activity_scale, 0.0, 100.0),
            (
                "packet-spacing",
                self.packet_spacing.millis(),
                0.1,
                LONGEST_MS,
            ),
            ("components", count(self.components), 1.0, 100.0),
            ("groups", count(self.groups), 2.0, 1_000.0),
            (
                "min-packets",
                count(self.min_packets),
                count(self.groups),
                1e9,
            ),
            ("restarts", count(self.restarts), 1.0, 1_000.0),
            ("alpha", self.alpha, 1e-5, 0.5),
            ("shuffles", count(self.shuffles), 1.0, 1e6),
            ("surrogates", count(self.surrogates), 0.0, 1e5),
            (
                "surrogate-spikes",
                count(self.surrogate_spikes),
                1_000.0,
                1e12,
            ),
            (
                "stability-splits",
                count(self.stability_splits),
                0.0,
                1_000.0,
            ),
            ("folds", count(self.folds), 2.0, 1_000.0),
            ("neighbours", count(self.neighbours), 2.0, 1_000.0),
            ("trial-shuffles", count(self.trial_shuffles), 1.0, 1e5),
        ];
        Error::unless_in_range(ranges)?;
        self.check_resolution()?;
        check_order("late", self.late)?;
        self.check_early("early", self.early)?;
        self.check_early("packet-early", self.packet_early)?;
        self.check_bins("baseline", self.baseline)
    }

    /// A test with too few draws can never reach `alpha`, and would pass for evidence that there is nothing to find.
    fn check_resolution(&self) -> Result<()> {
        // The p of plasticity is doubled, for its two tests.
        let tests = [
            ("shuffles", self.shuffles, 2.0),
            ("surrogates", self.surrogates, 1.0),
            ("trial-shuffles", self.trial_shuffles, 1.0),
        ];
        for (flag, draws, factor) in tests.into_iter().filter(|test| test.1 > 0) {
            if factor / (draws + 1) as f64 > self.alpha {
                let cause = format!(
                    "with {draws} of them, p can never be as low as --alpha, which is {}",
                    self.alpha
                );
                let needed = (factor / self.alpha).ceil() - 1.0;
                return Err(refusal(
                    flag,
                    cause,
                    format!("set --{flag} {needed} or more, or raise --alpha"),
                ));
            }
        }
        Ok(())
    }

    fn check_early(&self, flag: &str, early: Window) -> Result<()> {
        check_order(flag, early)?;
        if early.end > self.late.start {
            let cause = format!(
                "{} ms does not end before the late window, {} ms",
                early.spell(),
                self.late.spell()
            );
            return Err(refusal(
                flag,
                cause,
                format!("move --{flag} or --late, so that no spike can predict itself"),
            ));
        }
        if self.bins_in(early) > MOST_FEATURES {
            let cause = format!(
                "it holds {} bins, and the limit is {MOST_FEATURES}",
                self.bins_in(early)
            );
            return Err(refusal(flag, cause, "widen --bin".into()));
        }
        self.check_bins(flag, early.duration())
    }

    fn check_bins(&self, flag: &str, duration: Time) -> Result<()> {
        if duration.nanos() % self.bin.nanos() == 0 {
            return Ok(());
        }
        let cause = format!(
            "its {} ms are not a whole number of {} ms bins",
            duration.spell(),
            self.bin.spell()
        );
        Err(refusal(flag, cause, format!("change --{flag} or --bin")))
    }
}

fn check_order(flag: &str, window: Window) -> Result<()> {
    if window.is_empty() {
        let cause = format!("{} ms does not end after it starts", window.spell());
        return Err(refusal(
            flag,
            cause,
            "write it as START:END, with the smaller number first".into(),
        ));
    }
    if window.start < Time::ZERO || window.end.millis() > LONGEST_MS {
        let remedy = format!("keep it between 0 and {LONGEST_MS} ms after the onset");
        return Err(refusal(
            flag,
            format!("{} ms is out of range", window.spell()),
            remedy,
        ));
    }
    Ok(())
}

fn refusal(flag: &str, cause: String, remedy: String) -> Error {
    Error::usage(format!("cannot use --{flag}"), cause).remedy(remedy)
}
