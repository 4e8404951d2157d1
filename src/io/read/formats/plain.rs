//! A file that is just a table, or a workbook of them.

use super::source::Source;
use crate::Result;
use crate::io::read::choice::{Choice, Fit};
use crate::io::read::events::names_stimuli;
use crate::io::read::population::Population;
use crate::io::read::reader::Reader;
use crate::io::read::spikes;
use crate::io::read::table::{Purpose, Table};
use crate::parse::names::Role;

pub(super) struct Plain {
    pub(super) format: &'static str,
    pub(super) tables: Vec<Table>,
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
        "units" => Some(Purpose::Units),
        _ if names_stimuli(name) => Some(Purpose::Stimuli),
        _ => None,
    }
}
