//! Windows on the edges of given bins. A bin that lay in both windows would predict itself.

use super::settings::{Latency, Settings};
use crate::analysis::Windows;
use crate::analysis::epochs::follows_bins;
use crate::analysis::windows::spell;
use crate::{Error, Recording, Result, Time, Window};

/// The bins whose centres lie in `window`, or else the one that it overlaps first. `None` if it overlaps none.
pub(crate) fn snapped(window: Window, bins: &[Window]) -> Option<Window> {
    let mut inside = bins
        .iter()
        .filter(|bin| window.contains(bin.start + bin.duration() / 2));
    let Some(first) = inside.next() else {
        return bins
            .iter()
            .copied()
            .find(|bin| bin.start < window.end && window.start < bin.end);
    };
    Some(Window::new(
        first.start,
        inside.next_back().unwrap_or(first).end,
    ))
}

impl Settings {
    /// The same for spike times. For binned activity the windows follow its bins, and hold any latency.
    pub(in crate::analysis) fn on_bins_of(&self, recording: &Recording) -> Result<Self> {
        let Some(binned) = recording.binned() else {
            return Ok(self.clone());
        };
        let delay = match self.latency {
            Latency::Fixed(delay) => delay,
            Latency::Auto => Time::ZERO,
        };
        let snap = |name: &str, window: Window, bins: &[Window]| {
            snapped(window.shifted(delay), bins).ok_or_else(|| {
                let (window, span) = (spell(window.shifted(delay)), spell(binned.span()));
                Error::not_applicable(
                    format!("the {name} window, {window} ms, has no bin of its own among those from {span} ms"),
                    "choose --early and --late so that each holds a whole bin after the stimulus",
                )
            })
        };
        let after = binned.bins_after_onset();
        let early = snap("early", self.windows.early, after)?;
        let later = &after[after.partition_point(|bin| bin.start < early.end)..];
        let late = snap("late", self.windows.late, later)?;

        let cut_by = |bin: Time| Windows::new(early, late, bin);
        let suits = |windows: &Windows| {
            early.duration().nanos() % windows.bin.nanos() == 0
                && windows.early_bins().all(|bin| follows_bins(recording, bin))
        };
        let halves = (early.duration() / 2).max(Time::NANOSECOND);
        let windows = [self.windows.bin, halves]
            .map(cut_by)
            .into_iter()
            .find(suits);
        let before = &binned.bins()[..binned.bins().partition_point(|bin| bin.end <= Time::ZERO)];
        let baseline =
            snapped(Window::new(-self.baseline, Time::ZERO), before).or(before.last().copied());
        Ok(Self {
            windows: windows.unwrap_or(cut_by(early.duration())),
            latency: Latency::Fixed(Time::ZERO),
            baseline: baseline.map_or(self.baseline, |baseline| -baseline.start),
            ..self.clone()
        })
    }
}
