//! Several sessions of the same neurons, as one recording.
//!
//! ```
//! use spikecast::days::{Day, Tracking, join};
//! use spikecast::synth::{Design, synthesize};
//!
//! let mut design = Design::default();
//! (design.days, design.n_trials) = (2, 5);
//! let synthetic = synthesize(&design, 0)?;
//! let days = [Day::new("before", &synthetic.days[0]), Day::new("after", &synthetic.days[1])];
//! let joined = join(&days, &Tracking::of_names(synthetic.tracking))?;
//! assert_eq!(joined.recording.event_columns().get("session").unwrap()[0], Some("before"));
//! println!("{}", joined.neurons_frame());
//! # Ok::<(), spikecast::Error>(())
//! ```

mod columns;
mod neurons;
mod timeline;
mod tracking;

use std::collections::BTreeSet;

use polars::prelude::DataFrame;

pub use neurons::Neuron;
pub use tracking::{Day, Tracking};

use crate::parse::{listed, quote};
use crate::recording::is_same_value;
use crate::table::Table;
use crate::{Error, Recording, Result};
use tracking::TASK;

/// Sessions that have been joined.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Joined {
    /// It has the neurons that were found in every session, and its trials have the column `session`.
    pub recording: Recording,
    /// The sessions' names, in order.
    pub sessions: Vec<String>,
    /// Every neuron of any session, also those that are left out.
    pub neurons: Vec<Neuron>,
}

/// Lays `days` one after the other, with unobserved time between them.
///
/// A neuron that was not found on some day was not silent on it, so it is left out, and counted in a warning.
///
/// # Errors
/// If there are fewer than two days, their kinds of activity or their bins differ, the tracking does not fit them, or
/// no neuron is found in all of them.
pub fn join(days: &[Day], tracking: &Tracking) -> Result<Joined> {
    check(days)?;
    let matched = neurons::find(days, tracking)?;
    let mut recording = timeline::lay_out(days, &matched.neurons)?;
    recording.is_synthetic = days.iter().all(|day| day.recording.is_synthetic);
    let warnings = remarks(days, Recording::warnings)
        .into_iter()
        .chain(matched.warnings);
    for warning in warnings.chain(unshared_stimuli(days)) {
        recording.warn(warning);
    }
    for assumption in remarks(days, Recording::assumptions)
        .into_iter()
        .chain(matched.assumptions)
    {
        recording.assume(assumption);
    }
    Ok(Joined {
        recording,
        sessions: days.iter().map(|day| day.name.clone()).collect(),
        neurons: matched.neurons,
    })
}

fn check(days: &[Day]) -> Result<()> {
    if days.len() < 2 {
        let cause = format!("it takes two or more, and there are {}", days.len());
        return Err(Error::usage(TASK, cause).remedy("give each session, in time order"));
    }
    for (place, day) in days.iter().enumerate() {
        let is_twin = |other: &Day| is_same_value(&other.name, &day.name);
        let cause = if crate::parse::number::is_missing(day.name.trim()) {
            format!("{} cannot be the name of one", quote(&day.name))
        } else if days[..place].iter().any(is_twin) {
            format!("two of them are both called {}", quote(&day.name))
        } else {
            continue;
        };
        return Err(Error::usage(TASK, cause).remedy("give each a name of its own"));
    }
    Ok(())
}

/// What all days share comes once, and each other remark names its day.
fn remarks(days: &[Day], of: fn(&Recording) -> &[String]) -> Vec<String> {
    let is_shared = |remark: &&String| days.iter().all(|day| of(day.recording).contains(remark));
    let mut remarks: Vec<String> = of(days[0].recording)
        .iter()
        .filter(is_shared)
        .cloned()
        .collect();
    for day in days {
        let own = of(day.recording).iter().filter(|remark| !is_shared(remark));
        remarks.extend(own.map(|remark| format!("{}: {remark}", day.name)));
    }
    remarks
}

fn unshared_stimuli(days: &[Day]) -> Option<String> {
    let of_days = days.iter().map(|day| {
        let stimuli = day.recording.events().iter().map(|event| &event.stimulus);
        BTreeSet::from_iter(stimuli)
    });
    let of_days: Vec<_> = of_days.filter(|stimuli| !stimuli.is_empty()).collect();
    let mut unshared: BTreeSet<&String> = of_days.iter().flatten().copied().collect();
    unshared.retain(|stimulus| !of_days.iter().all(|own| own.contains(stimulus)));
    (!unshared.is_empty()).then(|| {
        format!(
            "Stimuli that are not in every session: {}. If they are the same, spell them alike.",
            listed(unshared)
        )
    })
}

impl Joined {
    /// A row for each neuron: its `unit` in the recording, whether it is `joined`, and its name in each session.
    pub fn neurons_frame(&self) -> DataFrame {
        self.neurons_table().to_frame()
    }

    pub(crate) fn neurons_table(&self) -> Table {
        let mut table = Table::of("tracking", &self.neurons)
            .column("unit", |neuron| neuron.name.as_deref())
            .column("joined", |neuron| neuron.name.is_some());
        for (place, session) in self.sessions.iter().enumerate() {
            let name = format!("unit_in_{session}");
            table = table.column(name, |neuron| neuron.units[place].as_deref());
        }
        table.finish()
    }
}
