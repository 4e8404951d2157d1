//! What every format gives.

use crate::Result;
use crate::io::read::activity::{Activity, Stored, Take};
use crate::io::read::population::Population;
use crate::io::read::reader::Reader;
use crate::io::read::table::Table;

/// An opened file or folder.
pub(in crate::io::read) trait Source {
    /// What `inspect` calls it.
    fn format(&self) -> &'static str;

    /// Whether it may need [`Reader::listed_trials`] to tell its units from its trials.
    fn needs_trial_count(&self) -> bool {
        false
    }

    /// `None` if it holds only events.
    fn spikes(&mut self, _reader: &mut Reader) -> Result<Option<Population>> {
        Ok(None)
    }

    /// Its array of binned activity or of frames, if it has one.
    fn activity(&mut self, _reader: &mut Reader) -> Result<Option<Activity>> {
        Ok(None)
    }

    /// Passes on the values of the array that [`Source::activity`] has found.
    fn pour(&mut self, _array: &Stored, _take: Take) -> Result<()> {
        Ok(())
    }

    /// Its events and intervals. A table that [`Source::spikes`] has used is no longer among them.
    fn tables(&mut self, _reader: &mut Reader) -> Result<Vec<Table>> {
        Ok(Vec::new())
    }
}

/// Spikes, with tables that lie beside them.
pub(super) struct Bundle {
    pub(super) format: &'static str,
    pub(super) main: Box<dyn Source>,
    pub(super) others: Vec<Other>,
}

/// Reads more tables.
pub(super) type Other = Box<dyn FnOnce(&mut Reader) -> Result<Vec<Table>>>;

impl Source for Bundle {
    fn format(&self) -> &'static str {
        self.format
    }

    fn spikes(&mut self, reader: &mut Reader) -> Result<Option<Population>> {
        self.main.spikes(reader)
    }

    fn tables(&mut self, reader: &mut Reader) -> Result<Vec<Table>> {
        let mut tables = self.main.tables(reader)?;
        for other in self.others.drain(..) {
            tables.extend(other(reader)?);
        }
        Ok(tables)
    }
}

/// What an acquisition system says of its digital lines.
pub(super) struct Pulses {
    pub(super) format: &'static str,
    pub(super) tables: Vec<Table>,
}

impl Source for Pulses {
    fn format(&self) -> &'static str {
        self.format
    }

    fn spikes(&mut self, reader: &mut Reader) -> Result<Option<Population>> {
        reader.warn(format!(
            "These {} are the edges of pulses, not spike trains. Pass them with --events.",
            self.format
        ));
        Ok(None)
    }

    fn tables(&mut self, _: &mut Reader) -> Result<Vec<Table>> {
        Ok(std::mem::take(&mut self.tables))
    }
}

/// Whether pulses come every second from the recording's start on, as those that synchronise two devices do.
pub(super) fn is_sync_wave(onsets: &[f64]) -> bool {
    // It skips a beat where two runs were joined.
    let is_beat = |pair: &&[f64]| (pair[1] - pair[0] - 1.0).abs() < 0.002;
    onsets.len() >= 10
        && onsets[0] < 1.1
        && onsets.windows(2).filter(is_beat).count() * 10 >= (onsets.len() - 1) * 9
}

/// For each start, the stop that comes before the next start, or NaN.
pub(super) fn next_stops(starts: &[f64], stops: &[f64]) -> Vec<f64> {
    let stop_of = |(at, &start): (usize, &f64)| {
        let stop = stops
            .get(stops.partition_point(|&stop| stop <= start))
            .copied();
        stop.filter(|&stop| starts.get(at + 1).is_none_or(|&next| stop <= next))
            .unwrap_or(f64::NAN)
    };
    starts.iter().enumerate().map(stop_of).collect()
}
