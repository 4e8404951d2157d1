//! A recording as bytes, to hand to another process. It is no file format: only the same version reads it.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Event, Recording, Time, Unit, Window};

/// Everything but the spike times, which follow it as little-endian nanoseconds.
#[derive(Serialize, Deserialize)]
struct Header {
    units: Vec<UnitHeader>,
    events: Vec<EventHeader>,
    observed: Vec<[i64; 2]>,
    warnings: Vec<String>,
    assumptions: Vec<String>,
    sample_rate: Option<f64>,
    is_synthetic: bool,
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
        let events = self.events.iter().map(|event| EventHeader {
            onset: event.onset.nanos(),
            offset: event.offset.map(Time::nanos),
            stimulus: event.stimulus.clone(),
        });
        let ends = |window: &Window| [window.start.nanos(), window.end.nanos()];
        let header = Header {
            units: units.collect(),
            events: events.collect(),
            observed: self.observed.windows().iter().map(ends).collect(),
            warnings: self.warnings.clone(),
            assumptions: self.assumptions.clone(),
            sample_rate: self.sample_rate,
            is_synthetic: self.is_synthetic,
        };
        bytes.extend(format!("{}\n", serde_json::json!(header)).bytes());
        bytes.reserve_exact(size_of::<Time>() * self.n_spikes());
        for time in self.units.iter().flat_map(|unit| &unit.spikes) {
            bytes.extend(time.nanos().to_le_bytes());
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
        Some(Self {
            units,
            events: events.collect(),
            observed: header.observed.into_iter().map(window).collect(),
            warnings: header.warnings,
            assumptions: header.assumptions,
            sample_rate: header.sample_rate,
            is_synthetic: header.is_synthetic,
        })
    }
}
