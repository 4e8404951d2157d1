//! Putting trial-cut spikes together, with what the file says of each trial.

use std::path::Path;

use crate::Result;
use crate::io::read::formats::mat::leaves::{Leaf, Selection};
use crate::io::read::formats::mat::tables::{columns_of, struct_columns};
use crate::io::read::population::Population;
use crate::io::read::reader::{Clock, Reader};
use crate::io::read::table::Values;
use crate::io::read::trains::Trains;
use crate::io::read::trials::TrialIndex;
use crate::parse::mat::Value;
use crate::parse::names::{Name, Role};

/// Deals spikes to their units, and remembers the trial of each.
pub(super) struct Dealer<'a> {
    trains: Trains<'a>,
    of_spikes: Vec<Vec<u32>>,
}

impl<'a> Dealer<'a> {
    pub(super) fn new(
        path: &'a Path,
        clock: Clock,
        names: impl Iterator<Item = String>,
    ) -> Result<Self> {
        let mut dealer = Self {
            trains: Trains::new(path, clock),
            of_spikes: Vec::new(),
        };
        for name in names {
            dealer.trains.add(name, 0)?;
            dealer.of_spikes.push(Vec::new());
        }
        Ok(dealer)
    }

    pub(super) fn push(&mut self, unit: usize, trial: usize, time: f64) -> Result<()> {
        self.of_spikes[unit].extend(time.is_finite().then_some(trial as u32));
        self.trains.push(unit, time)
    }

    pub(super) fn finish(
        self,
        path: &Path,
        n_trials: usize,
        columns: Vec<(String, Values)>,
        reader: &mut Reader,
    ) -> Population {
        let trials = TrialIndex::numbered(path, n_trials, self.of_spikes, columns);
        Population {
            trials: Some(trials),
            ..self.trains.finish(reader)
        }
    }
}

/// The lists beside the spikes that have a value for each trial, and could name its stimulus.
pub(super) fn describe_trials(chosen: &Selection, n_trials: usize) -> Vec<(String, Values)> {
    let is_label = |name: &str| {
        !Name::of(name).is_time()
            && !matches!(Name::of(name).role(), Some(Role::Trial | Role::Unit))
            && !["label", "trialinfo"].contains(&name)
    };
    let mut columns = Vec::new();
    for (name, value) in chosen.structs().flatten() {
        match value.plain() {
            // As in trials(k).stimulus, or a table of trials.
            Value::Struct(_) if &**name != "trialinfo" => {
                columns.extend(struct_columns(value.plain()))
            }
            _ => columns.extend(columns_of(name, value)),
        }
    }
    columns.retain(|(name, values)| values.len() == Some(n_trials) && is_label(name));
    columns
}

pub(super) fn times<'a>(leaf: &Leaf<'a>) -> &'a [f64] {
    leaf.value.vector().unwrap_or_default()
}
