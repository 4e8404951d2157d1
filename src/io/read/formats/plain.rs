//! A file that is just a table, or a workbook of them.

use super::source::Source;
use crate::io::read::activity::{Activity, Stored, Take};
use crate::io::read::choice::{Choice, Fit};
use crate::io::read::events::names_stimuli;
use crate::io::read::options::Axis;
use crate::io::read::population::Population;
use crate::io::read::reader::Reader;
use crate::io::read::spikes;
use crate::io::read::table::{Purpose, Table};
use crate::parse::names::Role;
use crate::{Result, Unit};

pub(super) struct Plain {
    format: &'static str,
    tables: Vec<Table>,
    /// Its columns of samples, once it has been taken as units and frames.
    samples: Option<Table>,
}

impl Plain {
    pub(super) fn new(format: &'static str, tables: Vec<Table>) -> Self {
        Self {
            format,
            tables,
            samples: None,
        }
    }
}

impl Source for Plain {
    fn format(&self) -> &'static str {
        self.format
    }

    fn spikes(&mut self, reader: &mut Reader) -> Result<Option<Population>> {
        let mut choice = Choice::new("sheets", "--spikes NAME");
        let has_long = self.tables.iter().any(spikes::is_long);
        for (at, table) in self.tables.iter().enumerate() {
            let could_hold = if has_long {
                spikes::is_long(table)
            } else {
                !table.has(Role::Onset) && table.purpose != Purpose::Unlikely
            };
            if could_hold || reader.wanted_spikes.is_some() {
                choice.offer(&table.name, Fit::Likely, at);
            }
        }
        let at = match self.tables.len() {
            1 => Some(0),
            _ => choice.settle(&self.tables[0].path, reader.wanted_spikes, reader)?,
        };
        let Some(at) = at else { return Ok(None) };
        let population = spikes::read(&self.tables[at], reader)?;
        if population.is_some() {
            self.tables.remove(at);
        }
        Ok(population)
    }

    /// A table is activity only if the user gives its axes. A header then names the units, and may name a column of times.
    fn activity(&mut self, reader: &mut Reader) -> Result<Option<Activity>> {
        let (Some(axes), [table]) = (reader.options.stated_axes()?, &self.tables[..]) else {
            return Ok(None);
        };
        table.report(reader);
        let has_unit_rows = axes.first() == Some(&Axis::Units);
        let role = if has_unit_rows {
            Role::Unit
        } else {
            Role::Time
        };
        let key = table.with_role(role).next();
        let is_sample = |column: &usize| {
            let is_count = matches!(
                table.names[*column].to_lowercase().as_str(),
                "frame" | "frames"
            );
            Some(*column) != key
                && !table.index.contains(column)
                && table.role(*column) != Some(Role::Id)
                && !is_count
        };
        let samples = table.keeping((0..table.names.len()).filter(is_sample));
        let array = Stored {
            name: table.name.clone(),
            shape: vec![table.n_rows(), samples.names.len()],
            is_column_major: true,
        };
        let mut activity = Activity::in_file(&table.path, array);
        if table.has_header && !has_unit_rows {
            activity.units = Some(
                samples
                    .names
                    .iter()
                    .map(|name| Unit::new(name, Vec::new()))
                    .collect(),
            );
        }
        self.tables = Vec::from_iter(key.map(|key| table.keeping(std::iter::once(key))));
        self.samples = Some(samples);
        Ok(Some(activity))
    }

    fn pour(&mut self, _: &Stored, take: Take) -> Result<()> {
        let Some(table) = &self.samples else {
            return Ok(());
        };
        (0..table.names.len()).try_for_each(|column| table.number_blocks(column, take))
    }

    fn tables(&mut self, _: &mut Reader) -> Result<Vec<Table>> {
        let is_workbook = self.format.contains("workbook");
        let with_purpose = |table: Table| {
            let purpose = purpose_of(&table.name)
                .filter(|_| is_workbook && table.purpose != Purpose::Unlikely);
            table.with_purpose_if(purpose)
        };
        Ok(self.tables.drain(..).map(with_purpose).collect())
    }
}

/// What a sheet or a file of this name holds, beside the spikes.
pub(super) fn purpose_of(name: &str) -> Option<Purpose> {
    match name.to_lowercase().as_str() {
        "events" | "trials" => Some(Purpose::Events),
        "observed" => Some(Purpose::Observed),
        "states" => Some(Purpose::States),
        "units" => Some(Purpose::Units),
        _ if names_stimuli(name) => Some(Purpose::Stimuli),
        _ => None,
    }
}
