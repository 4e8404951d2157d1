//! The forecast in one kind of trial against that in another.

use std::collections::BTreeSet;

use super::Forecast;
use super::results::Target;
use super::samples::{Design, FEWEST_CONDITIONS, FEWEST_TRIALS, FEWEST_UNITS, Tunings};
use super::scales::{lasting, map_counts};
use super::scores::r2_of_conditions;

use crate::analysis::epochs::Epochs;
use crate::analysis::responses::{Edge, Trials};
use crate::stats::means::Estimate;
use crate::{Error, Progress, Recording, Result, Time};

/// The R² of each side, and the first less the second.
pub(in crate::analysis) struct SideForecasts {
    pub(in crate::analysis) r2: [f64; 2],
    pub(in crate::analysis) difference: Option<Estimate>,
}

impl Forecast {
    /// The model at the best scale, fitted and scored in each side's trials. `sides` has the side of each event.
    ///
    /// R² grows with the trials, so both sides get equally many of each stimulus, and the same units.
    pub(in crate::analysis) fn by_side(
        &self,
        recording: &Recording,
        sides: &[Option<usize>],
        min_spikes: usize,
        progress: &dyn Progress,
    ) -> Result<SideForecasts> {
        let trials = Trials::new(recording, &[Edge::Onset], Time::NANOSECOND);
        let lasts = lasting(recording, &trials, self.best_scale);
        let mut by_condition = vec![[Vec::new(), Vec::new()]; trials.conditions.len()];
        for (place, trial) in trials.list.iter().enumerate() {
            if let Some(side) = sides[trial.event].filter(|_| lasts[place]) {
                by_condition[trial.condition][side].push(place);
            }
        }
        let mut is_used = [0, 1].map(|_| vec![false; trials.list.len()]);
        for places in &by_condition {
            for (is_used, places) in is_used.iter_mut().zip(paired(places)) {
                places.into_iter().for_each(|place| is_used[place] = true);
            }
        }
        let designs = is_used.map(|is_used| Design::new(&trials, &is_used, usize::MAX));
        if !designs[0].suits(Target::Conditions) {
            return Err(Error::not_applicable(
                format!(
                    "it needs {FEWEST_CONDITIONS} stimuli with {FEWEST_TRIALS} trials on each side"
                ),
                "present more stimuli on both sides",
            ));
        }

        let epochs = Epochs::new(
            recording,
            trials.list.iter().map(|trial| trial.time).collect(),
        );
        let fewest = recording.signal().fewest(min_spikes);
        let units = map_counts(&epochs, &[self.best_scale], progress, |_, counts| {
            Some((
                designs[0].tuning(counts, fewest).ok()?,
                designs[1].tuning(counts, fewest).ok()?,
            ))
        })?;
        let (first, second): (Vec<_>, Vec<_>) = units.into_iter().flatten().flatten().unzip();
        if first.len() < FEWEST_UNITS {
            return Err(Error::not_applicable(
                format!(
                    "it needs {FEWEST_UNITS} units with {min_spikes} spikes in each window on each side"
                ),
                "include more units or more trials",
            ));
        }
        let [first, second] = [first, second].map(|units| r2_of_conditions(&Tunings(&units)));
        Ok(SideForecasts {
            r2: [first.value(), second.value()],
            difference: first.against(&second),
        })
    }
}

/// All places of the rarer side, and for each of them the nearest unused one of the other.
fn paired(places: &[Vec<usize>; 2]) -> [Vec<usize>; 2] {
    let rarer = usize::from(places[1].len() < places[0].len());
    let mut unused = BTreeSet::from_iter(places[1 - rarer].iter().copied());
    let nearest = places[rarer].iter().filter_map(|&place| {
        let neighbours = unused
            .range(..place)
            .next_back()
            .into_iter()
            .chain(unused.range(place..).next());
        let nearest = *neighbours.min_by_key(|other| other.abs_diff(place))?;
        unused.take(&nearest)
    });
    let mut pairs = places.clone();
    pairs[1 - rarer] = nearest.collect();
    pairs
}
