//! Parts of a recording. They share its spikes, or its binned values.

use super::filter::Filter;
use super::metadata;
use super::{Event, Intervals, Recording};
use crate::{Error, Result};

impl Recording {
    /// The recording in which only those trials are analysed that meet `condition`, such as `level=70`,
    /// `phase!=pairing`, `repeat=1..5` or `correct=True`. The others were still [presented](Self::presented).
    ///
    /// ```
    /// use spikecast::io::{ReadOptions, read_recording};
    ///
    /// let whole = read_recording("fixtures/synthetic", &ReadOptions::default())?;
    /// let early = whole.select_trials("onset<30")?;
    /// assert!(early.events().len() < whole.events().len());
    /// assert_eq!(early.presented(), whole.presented());
    /// # Ok::<(), spikecast::Error>(())
    /// ```
    ///
    /// # Errors
    /// If it is no condition, there is no such column, or no trial meets it.
    pub fn select_trials(&self, condition: &str) -> Result<Self> {
        let filter = Filter::new(condition, "the condition")?;
        let cells = self.event_column(&filter.column)?;
        let cells: Vec<&str> = cells
            .iter()
            .map(|cell| cell.as_deref().unwrap_or(""))
            .collect();
        let verdict = filter
            .apply(&cells, "event")
            .map_err(|cause| nothing_left("trials", cause))?;
        let mut part = self.keeping_events(&verdict.accepted);
        part.assume(verdict.tally("Events", &filter));
        part.warnings.extend(verdict.warnings);
        Ok(part)
    }

    /// The recording with only the units that meet `condition`, such as `area=CA1,CA3` or `depth=200..600`.
    ///
    /// # Errors
    /// If it is no condition, there is no such column, or no unit meets it.
    pub fn select_units(&self, condition: &str) -> Result<Self> {
        let filter = Filter::new(condition, "the condition")?;
        let cells = metadata::values(&self.units, &filter.column)?;
        let verdict = filter
            .apply(&cells, "unit")
            .map_err(|cause| nothing_left("units", cause))?;
        let mut part = self.keeping_units(&verdict.accepted);
        part.assume(verdict.tally("Units", &filter));
        part.warnings.extend(verdict.warnings);
        Ok(part)
    }

    /// Like [`Self::select_trials`], with a mark for each of [`Self::events`].
    ///
    /// # Errors
    /// If the marks are not as many, or none is set.
    pub fn mask_trials(&self, is_kept: &[bool]) -> Result<Self> {
        let tally = tally(is_kept, self.events().len(), "trials")?;
        let mut part = self.keeping_events(is_kept);
        part.assume(tally);
        Ok(part)
    }

    /// Like [`Self::select_units`], with a mark for each unit.
    ///
    /// # Errors
    /// If the marks are not as many, or none is set.
    pub fn mask_units(&self, is_kept: &[bool]) -> Result<Self> {
        let tally = tally(is_kept, self.units.len(), "units")?;
        let mut part = self.keeping_units(is_kept);
        part.assume(tally);
        Ok(part)
    }

    fn keeping_units(&self, is_kept: &[bool]) -> Self {
        self.with_only(&Vec::from_iter(
            (0..self.units.len()).filter(|&place| is_kept[place]),
        ))
    }

    /// The recording in which only `wanted` was observed, with the events that bear on that time.
    ///
    /// Spikes between the windows of `wanted` stay in [`Unit::spikes`](super::Unit::spikes), as unobserved.
    ///
    /// # Errors
    /// If none of that time was observed.
    pub fn select_time(&self, wanted: &Intervals) -> Result<Self> {
        let observed = self.observed.intersect(wanted);
        let Some(span) = observed.span() else {
            return Err(nothing_left("time", "none of it was observed".into()));
        };
        let mut part = self.clone();
        for unit in &mut part.units {
            unit.spikes.narrow(span);
        }
        let is_kept = |event: &Event| match &self.binned {
            Some(binned) => wanted.overlaps(binned.span().shifted(event.onset)),
            None => event.bears_on(wanted),
        };
        let rows = (0..self.presented().len()).filter(|&row| is_kept(&self.presented()[row]));
        let rows = Vec::from_iter(rows);
        if let Some(binned) = &mut part.binned {
            binned.keep_trials(&rows);
        }
        part.set_events(self.presented.rows(&rows));
        part.assume(format!(
            "The chosen time keeps {:.1} of {:.1} s, and {} of {} events.",
            observed.duration().seconds(),
            self.observed.duration().seconds(),
            part.events().len(),
            self.events().len()
        ));
        part.observed = observed;
        Ok(part)
    }

    /// The same recording with only the units at these places.
    pub(crate) fn with_only(&self, places: &[usize]) -> Self {
        let mut part = self.clone();
        part.units = (places.iter().map(|&place| self.units[place].clone())).collect();
        if let Some(binned) = &mut part.binned {
            binned.keep_units(places);
            part.observed = self.observed.intersect(&binned.observed());
        }
        part
    }

    /// The same recording, in which only those of [`Self::events`] are analysed that `is_kept` marks.
    pub(crate) fn keeping_events(&self, is_kept: &[bool]) -> Self {
        let mut presented = self.event_table().clone();
        for (row, &is_kept) in self.presented.analysed_rows().into_iter().zip(is_kept) {
            presented.is_analysed[row] = is_kept;
        }
        let mut part = self.clone();
        part.set_events(presented);
        part
    }
}

/// How many of `count` trials or units the marks keep, as a sentence.
fn tally(is_kept: &[bool], count: usize, what: &str) -> Result<String> {
    if is_kept.len() != count {
        let cause = format!("there are {} marks for {count} {what}", is_kept.len());
        return Err(
            Error::new(format!("cannot select the {what}"), cause).remedy("give one for each")
        );
    }
    match is_kept.iter().filter(|is_kept| **is_kept).count() {
        0 => Err(nothing_left(what, "none is marked".into())),
        kept => Ok(format!("A selection keeps {kept} of {count} {what}.")),
    }
}

fn nothing_left(what: &str, cause: String) -> Error {
    Error::new(format!("cannot select the {what}"), cause).remedy("select more")
}
