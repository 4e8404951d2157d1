//! FieldTrip's raw structure. Each cell of `time` is a trial's axis, and that of `trial` has a row for each channel.
//! `ft_appendspike` adds units as channels that count their spikes in each sample.

use std::path::Path;

use super::dealer::{Dealer, times};
use super::trial_info;
use crate::Result;
use crate::io::read::formats::loose::is_clockwork;
use crate::io::read::formats::mat::electrodes;
use crate::io::read::formats::mat::leaves::{self, Leaf, Selection, Step};
use crate::io::read::population::Population;
use crate::io::read::reader::{Of, Reader, SECONDS, listed, unreadable};
use crate::io::read::table::Values;
use crate::parse::mat::{Value, field};

/// No unit fires more often than this in one sample.
const MOST_IN_A_SAMPLE: f64 = 10.0;

pub(in crate::io::read::formats::mat) struct Raw<'a> {
    pub(in crate::io::read::formats::mat) times: Selection<'a>,
}

impl<'a> Raw<'a> {
    /// The file's raw structure, unless spike times lie beside it.
    pub(in crate::io::read::formats::mat) fn among(leaves: &'a [Leaf<'a>]) -> Option<Self> {
        let is_axis = |leaf: &Leaf| match leaf.steps[..] {
            [
                ..,
                Step::Field("time", fields),
                Step::Index { in_cell: true, .. },
            ] => field(fields, "trial").is_some() && is_clockwork(times(leaf)),
            _ => false,
        };
        let first = leaves.iter().find(|leaf| is_axis(leaf))?;
        let times = leaves::select(leaves, first.place().strip_suffix("{1}")?)?;
        let holds_spikes =
            |family: &Selection| family.is_named_as_spikes() && !is_axis(family.0[0]);
        let is_raw = times.0.iter().all(|leaf| is_axis(leaf))
            && !leaves::spike_like(leaves).iter().any(holds_spikes);
        is_raw.then_some(Self { times })
    }

    pub(in crate::io::read::formats::mat) fn read(
        &self,
        path: &Path,
        reader: &mut Reader,
    ) -> Result<Population> {
        let no_spikes = || {
            let cause = format!(
                "{} are the time axes of a raw FieldTrip structure, and no channel of it counts spikes",
                self.times.pattern()
            );
            unreadable(path, cause).remedy(
                "save a spike structure, or the signals as one array of trials, units and bins",
            )
        };
        let axes: Vec<&[f64]> = self.times.0.iter().map(|leaf| times(leaf)).collect();
        let trials = self.matrices(&axes).ok_or_else(no_spikes)?;
        let n_channels = trials[0].len() / axes[0].len();
        let series = |trial: usize, channel: usize| {
            trials[trial]
                .iter()
                .copied()
                .skip(channel)
                .step_by(n_channels)
        };
        let counts_spikes = |&channel: &usize| {
            let all = || (0..trials.len()).flat_map(|trial| series(trial, channel));
            let is_count =
                |value: f64| (0.0..=MOST_IN_A_SAMPLE).contains(&value) && value.fract() == 0.0;
            all().all(is_count) && all().filter(|&value| value > 0.0).count() * 2 < all().count()
        };
        let (units, signals): (Vec<usize>, Vec<usize>) = (0..n_channels).partition(counts_spikes);
        if units.is_empty() {
            return Err(no_spikes());
        }
        let names = electrodes::labels(&self.times, n_channels);
        let name = |&channel: &usize| {
            names
                .as_ref()
                .map_or((channel + 1).to_string(), |names| names[channel].clone())
        };
        let clock = reader.clock(path, Of::Spikes, None, Some(SECONDS))?;
        let mut dealer = Dealer::new(path, clock, units.iter().map(name))?;
        for (unit, &channel) in units.iter().enumerate() {
            for (trial, axis) in axes.iter().enumerate() {
                for (count, &time) in series(trial, channel).zip(*axis) {
                    (0..count as usize).try_for_each(|_| dealer.push(unit, trial, time))?;
                }
            }
        }
        reader.assume(format!(
            "{} are the time axes of a raw FieldTrip structure. Each channel that holds counts is a unit, with its spikes at their samples.",
            self.times.pattern()
        ));
        if !signals.is_empty() {
            reader.warn(format!(
                "Channels that do not count spikes are left out: {}.",
                listed(signals.iter().map(name))
            ));
        }
        let starts = axes.iter().map(|axis| axis[0]);
        let stops = axes
            .iter()
            .map(|axis| axis[axis.len() - 1] + (axis[1] - axis[0]));
        let mut columns = vec![
            ("start_s".into(), Values::Numbers(starts.collect())),
            ("stop_s".into(), Values::Numbers(stops.collect())),
        ];
        columns.extend(
            self.beside("trialinfo")
                .map(|info| trial_info(info, axes.len()))
                .unwrap_or_default(),
        );
        Ok(dealer.finish(path, axes.len(), columns, reader))
    }

    fn beside(&self, name: &str) -> Option<&Value> {
        field(self.times.structs().next()?, name)
    }

    /// Each trial's values, sample after sample, if all have the same channels and fit their axis.
    fn matrices(&self, axes: &[&[f64]]) -> Option<Vec<&[f64]>> {
        let Value::Cell(cells) = self.beside("trial")?.plain() else {
            return None;
        };
        let trials: Vec<&[f64]> = cells
            .iter()
            .map(|cell| match cell {
                Value::Numbers { values, .. } => Some(values.as_slice()),
                _ => None,
            })
            .collect::<Option<_>>()?;
        let n_channels = trials.first()?.len() / axes[0].len();
        let fits = |(trial, axis): (&&[f64], &&[f64])| trial.len() == n_channels * axis.len();
        (n_channels > 0 && trials.len() == axes.len() && trials.iter().zip(axes).all(fits))
            .then_some(trials)
    }
}
