//! Faults in the data that can fake a result, or hide one. No reader sees them, but the spikes show them.
//!
//! Nothing is repaired here. Each [`Fault`] says what was found and gives the flags that repair it.
//!
//! ```
//! use spikecast::analysis::checks;
//! use spikecast::synth::{Design, World, synthesize};
//!
//! let recording = synthesize(&Design::new(World::Habituation), 0)?.recording;
//! assert!(checks::run(&recording).is_empty());
//! # Ok::<(), spikecast::Error>(())
//! ```

mod artefact;
mod doubled;
mod dropouts;
mod fault;
mod gaps;
mod labels;
mod lag;
mod latency;
mod lost;
mod noise;
mod repair;
mod trials;
mod words;

pub(crate) use fault::Evidence;
pub use fault::{Fault, Kind};
pub(crate) use repair::{EVENTS_FILE, REPAIRED_CONFIG};
pub(crate) use words::quoted;

use crate::{Progress, Recording, Result, Silent};
use trials::Trials;

/// What each check found.
#[derive(Default)]
struct Found {
    lag: Option<lag::Lag>,
    labels: Option<labels::Shifted>,
    latency: Option<latency::Moved>,
    lost: Option<lost::Lost>,
    artefact: Option<artefact::Artefact>,
    doubled: Option<doubled::Doubled>,
    gaps: Option<gaps::Gaps>,
    dropouts: Option<dropouts::Dip>,
    noise: Option<noise::Noise>,
}

/// Runs every check that applies to the recording, and lists the faults that they find, the gravest first.
///
/// It draws no random number, and its time is linear in the spikes.
pub fn run(recording: &Recording) -> Vec<Fault> {
    run_unless_cancelled(recording, &Silent).expect("nothing cancels it")
}

pub(crate) fn run_unless_cancelled(
    recording: &Recording,
    progress: &dyn Progress,
) -> Result<Vec<Fault>> {
    let gaps = gaps::find(recording);
    let mut trials = Trials::new(recording, gaps.as_ref().map_or(&[], |gaps| &gaps.windows));
    let ((lost, artefact), dropouts) = rayon::join(
        || (lost::find(&trials), artefact::find(&trials)),
        || dropouts::find(recording),
    );
    progress.check()?;
    // An artefact is in many units at once, and is not to be named a second time.
    let spoilt = (artefact.as_ref()).map(|artefact| artefact.time(recording));
    let spoilt = spoilt.unwrap_or_default();
    let (doubled, noise) = rayon::join(
        || doubled::find(recording, &spoilt),
        || noise::find(recording, &spoilt),
    );
    let mut found = Found {
        lost,
        artefact,
        doubled,
        gaps,
        dropouts,
        noise,
        ..Found::default()
    };
    progress.check()?;
    check_events(&mut trials, &mut found, progress)?;
    Ok(words::faults(&found, &trials))
}

/// One fault of the events can pass for another, so each check sees them as the checks before it would repair them.
fn check_events(trials: &mut Trials, found: &mut Found, progress: &dyn Progress) -> Result<()> {
    (found.latency, found.labels) =
        rayon::join(|| latency::find(trials), || labels::find(trials, progress));
    progress.check()?;
    if let Some(moved) = &found.latency {
        trials.delay(|onset| moved.delay_at(onset));
    }
    // Labels that are shifted from the very start are also what another zero gives, if the events are regular.
    let relabelled = (found.labels.as_ref())
        .filter(|shifted| !shifted.is_from_start())
        .map(|shifted| shifted.labels(trials));
    found.lag = lag::find(trials, relabelled.as_ref().unwrap_or(&trials.labels));
    let Some(lag) = &found.lag else {
        return Ok(());
    };
    progress.check()?;
    // The response was at the edge of the windows, or beyond them, so it is measured again.
    trials.onsets = Vec::from_iter(
        trials
            .recording
            .presented()
            .iter()
            .map(|event| event.onset + lag.shift),
    );
    found.latency = latency::find(trials).or(found.latency.take());
    if let Some(moved) = &found.latency {
        trials.delay(|onset| moved.delay_at(onset));
    }
    found.labels = labels::find(trials, progress);
    progress.check()
}
