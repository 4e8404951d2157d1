//! A recording as bytes, to hand to another process. It is no file format: only the same version reads it.

use std::collections::BTreeMap;

use ndarray::Array3;
use serde::{Deserialize, Serialize};

use super::{Binned, Columns, Event, EventTable, Recording, Signal, Time, Unit, Window};

/// Everything but the spike times or the binned values, which follow it as little-endian numbers.
#[derive(Serialize, Deserialize)]
struct Header {
    units: Vec<UnitHeader>,
    events: Vec<EventHeader>,
    columns: Columns,
    is_analysed: Vec<bool>,
    bins: Option<(Vec<[i64; 2]>, Signal)>,
    observed: Vec<[i64; 2]>,
    warnings: Vec<String>,
    assumptions: Vec<String>,
    sample_rate: Option<f64>,
    is_synthetic: bool,
    states: BTreeMap<String, Vec<[i64; 2]>>,
    event_scale: f64,
    event_shift: f64,
    is_trial_aligned: bool,
}

#[derive(Serialize, Deserialize)]
struct UnitHeader {
    name: String,
    metadata: BTreeMap<String, String>,
    n_spikes: usize,
}

#[derive(Serialize, Deserialize)]
struct EventHeader {
    onset: i64,
    offset: Option<i64>,
    stimulus: String,
}

impl Recording {
    /// Adds a line of JSON and then the spike times to `bytes`.
    pub(crate) fn append_to(&self, bytes: &mut Vec<u8>) {
        let units = self.units.iter().map(|unit| UnitHeader {
            name: unit.name.clone(),
            metadata: unit.metadata.clone(),
            n_spikes: unit.spikes.len(),
        });
        let events = self.presented().iter().map(|event| EventHeader {
            onset: event.onset.nanos(),
            offset: event.offset.map(Time::nanos),
            stimulus: event.stimulus.clone(),
        });
        let ends = |window: &Window| [window.start.nanos(), window.end.nanos()];
        let states = self
            .states
            .iter()
            .map(|(name, time)| (name.clone(), time.windows().iter().map(ends).collect()));
        let header = Header {
            units: units.collect(),
            events: events.collect(),
            columns: self.presented.columns.clone(),
            is_analysed: self.presented.is_analysed.clone(),
            bins: (self.binned())
                .map(|binned| (binned.bins().iter().map(ends).collect(), binned.signal())),
            observed: self.observed.windows().iter().map(ends).collect(),
            warnings: self.warnings.clone(),
            assumptions: self.assumptions.clone(),
            sample_rate: self.sample_rate,
            is_synthetic: self.is_synthetic,
            states: states.collect(),
            event_scale: self.event_scale,
            event_shift: self.event_shift,
            is_trial_aligned: self.is_trial_aligned,
        };
        bytes.extend(format!("{}\n", serde_json::json!(header)).bytes());
        bytes.reserve_exact(size_of::<Time>() * self.n_spikes());
        for time in self.units.iter().flat_map(Unit::copy_spikes) {
            bytes.extend(time.nanos().to_le_bytes());
        }
        for value in self.binned.iter().flat_map(Binned::all_series).flatten() {
            bytes.extend(value.to_le_bytes());
        }
    }

    /// Undoes [`Self::append_to`]. `None` if the bytes are anything else.
    pub(crate) fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let (line, rest) = bytes.split_at(memchr::memchr(b'\n', bytes)? + 1);
        let header: Header = serde_json::from_slice(line).ok()?;
        let mut times = rest.as_chunks().0;
        let mut units = Vec::new();
        for unit in header.units {
            let spikes = times.split_off(..unit.n_spikes)?.iter();
            let spikes = spikes.map(|&nanos| Time::from_nanos(i64::from_le_bytes(nanos)));
            units.push(Unit::new(unit.name, spikes.collect()).with_metadata(unit.metadata));
        }
        let events = header.events.into_iter().map(|event| {
            let offset = event.offset.map(Time::from_nanos);
            Event::new(Time::from_nanos(event.onset), offset, event.stimulus)
        });
        let window =
            |[start, end]: [i64; 2]| Window::new(Time::from_nanos(start), Time::from_nanos(end));
        let presented = EventTable {
            events: events.collect(),
            columns: header.columns,
            is_analysed: header.is_analysed,
        };
        let n_events = presented.events.len();
        if [presented.columns.n_rows(), presented.is_analysed.len()] != [n_events; 2] {
            return None;
        }
        let mut binned = None;
        if let Some((bins, signal)) = header.bins {
            let values = rest.as_chunks().0.iter().copied().map(f32::from_le_bytes);
            let shape = (n_events, units.len(), bins.len());
            let values = Array3::from_shape_vec(shape, values.collect()).ok()?;
            let bins = bins.into_iter().map(window).collect();
            let activity = Binned::new(values, bins, Some(signal)).ok()?;
            binned.insert(activity).place_at(&presented.events);
        }
        let observed = header.observed.into_iter().map(window).collect();
        let states = header
            .states
            .into_iter()
            .map(|(name, ends)| (name, ends.into_iter().map(window).collect()));
        Some(Self {
            binned,
            warnings: header.warnings,
            assumptions: header.assumptions,
            sample_rate: header.sample_rate,
            is_synthetic: header.is_synthetic,
            states: states.collect(),
            event_scale: header.event_scale,
            event_shift: header.event_shift,
            is_trial_aligned: header.is_trial_aligned,
            ..Self::of_spikes(units, presented, Some(observed)).ok()?
        })
    }
}
