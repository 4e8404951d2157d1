//! A file that is just a table, or a workbook of them.

use super::Source;
use crate::Result;
use crate::io::parse::names::Role;
use crate::io::read::detect::pick;
use crate::io::read::population::Population;
use crate::io::read::reader::Reader;
use crate::io::read::table::{Purpose, Table, spikes};

pub(in crate::io::read) struct Plain {
    pub(in crate::io::read) format: &'static str,
    pub(in crate::io::read) tables: Vec<Table>,
}

impl Source for Plain {
    fn format(&self) -> &'static str {
        self.format
    }

    fn spikes(&mut self, reader: &mut Reader) -> Result<Option<Population>> {
        let is_chosen = reader.options.spikes.is_some();
        let has_long = self.tables.iter().any(spikes::is_long);
        let could_hold = |table: &Table| {
            is_chosen
                || if has_long {
                    spikes::is_long(table)
                } else {
                    !table.has(Role::Onset)
                }
        };
        let sheets = self
            .tables
            .iter()
            .enumerate()
            .filter(|(_, table)| could_hold(table))
            .map(|(at, table)| (table.name.clone(), at));
        let at = if self.tables.len() == 1 {
            Some(0)
        } else {
            pick(&self.tables[0].path, "sheets", sheets.collect(), reader)?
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
            let purpose = purpose_of(&table.name).filter(|_| is_workbook);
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
        _ => None,
    }
}
