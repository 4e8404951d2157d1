//! Tables and arrays in memory as the source of a recording.

use std::collections::HashMap;
use std::path::Path;

use super::{Arrays, EVENTS, NWB, OBSERVED, SPIKES};
use crate::io::read::activity::{Activity, FrameClock, Stored, Take};
use crate::io::read::formats::nwb::{Nwb, purpose_of};
use crate::io::read::formats::source::Source;
use crate::io::read::population::Population;
use crate::io::read::reader::{Of, Reader, SECONDS, unreadable};
use crate::io::read::table::{Purpose, Table, Values};
use crate::io::read::trains::Trains;
use crate::io::read::zero::Zero;
use crate::io::read::{signals, spikes};
use crate::parse::names::Stated;
use crate::{Intervals, Result, Time, Window};

const ACTIVITY: &str = "the activity";
const UNITS: &str = "the units";

pub(super) struct Frames {
    pub(super) spikes: Table,
    pub(super) others: Vec<Table>,
}

impl Source for Frames {
    fn format(&self) -> &'static str {
        "data frames"
    }

    fn spikes(&mut self, reader: &mut Reader) -> Result<Option<Population>> {
        spikes::read(&self.spikes, reader)
    }

    fn tables(&mut self, _: &mut Reader) -> Result<Vec<Table>> {
        Ok(std::mem::take(&mut self.others))
    }
}

pub(super) struct InMemory<'a> {
    arrays: &'a Arrays<'a>,
    nwb: Option<Nwb>,
}

impl<'a> InMemory<'a> {
    pub(super) fn open(arrays: &'a Arrays<'a>, reader: &mut Reader) -> Result<Self> {
        reader.warnings.extend(arrays.warnings.iter().cloned());
        reader
            .assumptions
            .extend(arrays.assumptions.iter().cloned());
        reader.zero = match arrays.first_sample_s.and_then(Time::from_seconds) {
            _ if arrays.has_time_stamps => Zero::OfStamps,
            Some(Time::ZERO) => Zero::FirstSample,
            Some(start) => Zero::BeforeFirstSample(start),
            None => Zero::Unstated,
        };
        let open = |path: &Path| Nwb::standing_for(NWB, path, reader);
        let nwb = arrays.nwb.as_deref().map(open).transpose()?;
        Ok(Self { arrays, nwb })
    }
}

impl Source for InMemory<'_> {
    fn format(&self) -> &'static str {
        "arrays"
    }

    fn spikes(&mut self, reader: &mut Reader) -> Result<Option<Population>> {
        match &mut self.nwb {
            Some(nwb) => nwb.spikes(reader),
            None if self.arrays.activity.is_some() => Ok(None),
            None => self.arrays.population(reader),
        }
    }

    fn activity(&mut self, reader: &mut Reader) -> Result<Option<Activity>> {
        match &mut self.nwb {
            Some(nwb) => nwb.activity(reader),
            None => Ok(self.arrays.stored()),
        }
    }

    fn pour(&mut self, array: &Stored, take: Take) -> Result<()> {
        if let Some(nwb) = &mut self.nwb {
            return nwb.pour(array, take);
        }
        let values = self
            .arrays
            .activity
            .as_ref()
            .map_or(&[][..], |array| array.values);
        let widened = |block: &[f32]| Vec::from_iter(block.iter().copied().map(f64::from));
        values
            .chunks(1 << 14)
            .try_for_each(|block| take(&widened(block)))
    }

    /// What the caller gives takes the place of the NWB object's table of the same name.
    fn tables(&mut self, reader: &mut Reader) -> Result<Vec<Table>> {
        let mut tables = self.arrays.own_tables(reader)?;
        if let Some(path) = &self.arrays.nwb_events {
            tables.push(Nwb::standing_for(EVENTS, path, reader)?.trials()?);
        }
        if let Some(nwb) = &mut self.nwb {
            let mut others = nwb.tables(reader)?;
            others.retain(|other| tables.iter().all(|table| table.name != other.name));
            tables.extend(others);
        }
        // Onsets leave no choice.
        for table in tables
            .iter_mut()
            .filter(|table| self.arrays.onsets.is_some() && table.name != EVENTS)
        {
            if matches!(table.purpose, Purpose::Events | Purpose::Stimuli) {
                table.purpose = Purpose::Unlikely;
            }
        }
        Ok(tables)
    }
}

impl Arrays<'_> {
    fn population(&self, reader: &mut Reader) -> Result<Option<Population>> {
        if let Some(frame) = &self.spike_table {
            return spikes::read(&Table::of_frame(SPIKES, frame), reader);
        }
        let path = Path::new(SPIKES);
        let rows: Vec<&[f64]> = self.units.iter().map(|unit| unit.times).collect();
        if signals::are_signals(&rows) && !signals::are_shuffled_times(&rows) {
            signals::refuse(path, &rows)?;
        }
        let clock = reader.clock(
            path,
            Of::Spikes,
            None,
            promised(self.in_seconds.units, reader),
        )?;
        let mut trains = Trains::new(path, clock);
        let mut observed = HashMap::new();
        for unit in &self.units {
            reader.progress.check()?;
            trains.add_whole(&unit.name, unit.times)?.metadata = unit.metadata.clone();
            let Some(intervals) = &unit.observed else {
                continue;
            };
            let window = |&[start, stop]: &[f64; 2]| match (
                clock.time(start, path)?,
                clock.time(stop, path)?,
            ) {
                (Some(start), Some(stop)) if start <= stop => Ok(Window::new(start, stop)),
                _ => Err(unreadable(
                    path,
                    format!(
                        "unit {} has the observed interval {start} to {stop}",
                        unit.name
                    ),
                )
                .remedy("give each interval a start and a later stop")),
            };
            observed.insert(
                unit.name.clone(),
                intervals
                    .iter()
                    .map(window)
                    .collect::<Result<Intervals>>()?,
            );
        }
        Ok(Some(Population {
            observed,
            unwanted: &["noise"],
            ..trains.finish(reader)
        }))
    }

    fn stored(&self) -> Option<Activity> {
        let array = self.activity.as_ref()?;
        Some(Activity {
            path: ACTIVITY.into(),
            array: Stored {
                name: ACTIVITY.into(),
                shape: array.shape.clone(),
                is_column_major: array.is_column_major,
            },
            unwanted: &["noise"],
            counts_from_zero: true,
            frames: array.frame_times.clone().map(FrameClock::Stamped),
            ..Activity::default()
        })
    }

    fn own_tables(&self, reader: &Reader) -> Result<Vec<Table>> {
        let mut tables = Vec::from_iter(self.events()?);
        if let Some(bins) = self
            .activity
            .as_ref()
            .and_then(|array| array.bins_ms.as_ref())
        {
            let side = |side: usize| Values::Numbers(bins.iter().map(|bin| bin[side]).collect());
            let columns = vec![("start_ms", side(0)), ("stop_ms", side(1))];
            tables.push(
                Table::of(Path::new("bins"), "bins", columns).with_purpose(Purpose::Unlikely),
            );
        }
        if let Some(intervals) = &self.observed {
            let side = |side: usize| {
                Values::Numbers(intervals.iter().map(|interval| interval[side]).collect())
            };
            let table = Table::of(
                Path::new(OBSERVED),
                OBSERVED,
                vec![("start", side(0)), ("stop", side(1))],
            );
            tables.push(
                table
                    .with_purpose(Purpose::Observed)
                    .with_zero(reader.zero.clone()),
            );
        }
        for (name, frame) in &self.tables {
            let purpose = if name == "states" {
                Purpose::States
            } else {
                purpose_of(name)
            };
            tables.push(Table::of_frame(name, frame).with_purpose(purpose));
        }
        if let Some(frame) = &self.unit_table {
            tables.push(Table::of_frame(UNITS, frame).with_purpose(Purpose::Units));
        }
        for table in &mut tables {
            let is_stated = match table.name.as_str() {
                EVENTS => self.in_seconds.events,
                OBSERVED => self.in_seconds.observed,
                _ => self.in_seconds.tables.contains(&table.name),
            };
            table.unit = promised(is_stated, reader);
        }
        Ok(tables)
    }

    fn events(&self) -> Result<Option<Table>> {
        let path = Path::new(EVENTS);
        let columns = [
            ("onset", self.onsets.clone().map(Values::Numbers)),
            ("offset", self.offsets.clone().map(Values::Numbers)),
            ("stimulus", self.stimuli.clone().map(Values::Texts)),
        ];
        let columns: Vec<(&str, Values)> = columns
            .into_iter()
            .filter_map(|(name, values)| Some((name, values?)))
            .collect();
        let is_cut = self
            .activity
            .as_ref()
            .is_some_and(|array| array.shape.len() == 3);
        let n_trials = self.stimuli.as_ref().filter(|_| is_cut).map(Vec::len);
        let n_onsets = self.onsets.as_ref().map(Vec::len).or(n_trials).unwrap_or(0);
        if let Some((name, values)) = columns
            .iter()
            .find(|(_, values)| values.len() != Some(n_onsets))
        {
            let cause = format!(
                "there are {n_onsets} onsets and {} values of {name}",
                values.len().unwrap_or(0)
            );
            return Err(unreadable(path, cause).remedy(format!("give one {name} for each onset")));
        }
        Ok((n_onsets > 0).then(|| Table::of(path, EVENTS, columns).with_purpose(Purpose::Events)))
    }
}

/// Arrays are seconds, unless the caller says otherwise and nothing else has stated their unit.
fn promised(is_stated: bool, reader: &Reader) -> Option<Stated> {
    (is_stated || reader.options.time_unit.is_none()).then_some(SECONDS)
}
