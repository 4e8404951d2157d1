//! Dropping the spikes that a stimulus's light or current makes at its edges.

use rayon::prelude::*;

use super::{Event, Intervals, Recording, Time, Window};
use crate::{Error, Result};

const TASK: &str = "cannot use --blank";

impl Recording {
    /// The recording without the spikes in some moments of every presented event. That time stays observed.
    ///
    /// A moment is `START:END` in ms from the onset, such as `-0.5:1`, or `offset:START:END` from the offset.
    ///
    /// # Errors
    /// If a moment is spelt otherwise, no event has the edge that it names, or the activity is binned.
    pub(crate) fn blanked(&self, moments: &[String]) -> Result<Self> {
        if moments.is_empty() {
            return Ok(self.clone());
        }
        if self.binned.is_some() {
            return Err(Error::usage(TASK, "binned activity has no spike times")
                .remedy("leave it out, and set the spoilt bins to NaN"));
        }
        let mut windows = Vec::new();
        for moment in moments {
            windows.extend(in_each_event(moment, self.presented())?);
        }
        let always = Intervals::from_iter([Window::new(-Time::LIMIT, Time::LIMIT)]);
        let kept = always.without(&windows.into_iter().collect());
        let mut blanked = self.clone();
        blanked
            .units
            .par_iter_mut()
            .for_each(|unit| unit.spikes.retain_inside(&kept));
        blanked.assume(format!(
            "Spikes dropped by --blank {}: {} of {}.",
            moments.join(", "),
            self.n_spikes() - blanked.n_spikes(),
            self.n_spikes()
        ));
        Ok(blanked)
    }
}

fn in_each_event(moment: &str, events: &[Event]) -> Result<Vec<Window>> {
    let after_offset = moment.trim().strip_prefix("offset:");
    let Some(lags) = lags_in(after_offset.unwrap_or(moment)) else {
        let cause = format!("{moment:?} is not a start and a later end");
        return Err(Error::usage(TASK, cause)
            .remedy("give START:END in ms from the onset, such as 0:1.5, or offset:START:END"));
    };
    let edge = |event: &Event| match after_offset {
        Some(_) => event.offset,
        None => Some(event.onset),
    };
    let edges = events.iter().filter_map(edge);
    let windows: Vec<Window> = edges.map(|edge| lags.shifted(edge)).collect();
    if windows.is_empty() {
        let cause = format!("no event has the edge from which {moment:?} is timed");
        return Err(Error::usage(TASK, cause)
            .remedy("give the events with --events, and their offsets with --offset-column"));
    }
    Ok(windows)
}

fn lags_in(text: &str) -> Option<Window> {
    let lag = |text: &str| {
        let millis = text.trim().parse().ok().filter(|ms: &f64| ms.abs() < 1e8)?;
        Time::from_scaled(millis, 1e6)
    };
    let (start, end) = text.split_once(':')?;
    Some(Window::new(lag(start)?, lag(end)?)).filter(|lags| !lags.is_empty())
}
