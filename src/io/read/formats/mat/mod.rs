//! MATLAB files of versions 5 to 7.3: CellExplorer's and buzcode's, and a lab's own.

mod leaves;
mod tables;
mod units;
mod v73;

use std::path::{Path, PathBuf};

use super::Source;
use crate::Result;
use crate::io::parse::mat::Value;
use crate::io::parse::mat5;
use crate::io::read::events::named;
use crate::io::read::population::Population;
use crate::io::read::reader::{Reader, faulty, file_name, listed, unreadable};
use crate::io::read::table::{Table, spikes};
use leaves::Selection;

pub(in crate::io::read) struct Mat {
    path: PathBuf,
    /// A struct with a field for each variable.
    root: Value,
    /// The variable that the spikes came from.
    used: Option<String>,
}

impl Mat {
    pub(in crate::io::read) fn open(
        path: &Path,
        is_hdf5: bool,
        reader: &mut Reader,
    ) -> Result<Self> {
        let variables = if is_hdf5 {
            v73::read(path)?
        } else {
            mat5::parse(&reader.bytes(path)?).map_err(faulty(path))?
        };
        Ok(Self {
            path: path.into(),
            root: Value::Struct(vec![variables]),
            used: None,
        })
    }

    fn table_spikes(&mut self, table: &Table, reader: &mut Reader) -> Result<Option<Population>> {
        self.used = Some(table.name.clone());
        reader.assume(format!("The spikes are taken from {}.", table.name));
        spikes::read(table, reader)
    }

    fn no_choice(&self, cause: String, found: &[Selection], tables: &[Table]) -> crate::Error {
        let names = found.iter().map(Selection::pattern).chain(
            tables
                .iter()
                .filter(|table| spikes::is_long(table))
                .map(|table| table.name.clone()),
        );
        unreadable(
            &self.path,
            format!("{cause}; the candidates are {}", listed(names)),
        )
        .remedy("choose with --spikes PATH, in quotes, such as --spikes 'units(:).times'")
    }
}

impl Source for Mat {
    fn format(&self) -> &'static str {
        "MATLAB file"
    }

    fn spikes(&mut self, reader: &mut Reader) -> Result<Option<Population>> {
        let (leaves, tables) = (leaves::all(&self.root), tables::all(&self.path, &self.root));
        let found = leaves::spike_like(&leaves);
        let chosen = match &reader.options.spikes {
            Some(wanted) => {
                let is_columns = |table: &Table| {
                    spikes::is_long(table)
                        || !table.has_header && table.names.len() > 1
                        || reader.options.time_column.is_some()
                };
                match (
                    named(&tables, wanted)
                        .ok()
                        .filter(|named| is_columns(named[0])),
                    leaves::select(&leaves, wanted),
                ) {
                    (Some(named), _) => return self.table_spikes(named[0], reader),
                    (None, Some(selection)) => selection,
                    (None, None) => {
                        return Err(self.no_choice(
                            format!("there are no rows or columns of numbers at {wanted}"),
                            &found,
                            &tables,
                        ));
                    }
                }
            }
            None => {
                let known = units::KNOWN.iter().find_map(|known| {
                    leaves::select(&leaves, known).filter(Selection::is_in_cells)
                });
                let well_named: Vec<&Selection> = found
                    .iter()
                    .filter(|own| own.is_named_as_spikes())
                    .collect();
                let long: Vec<&Table> = tables
                    .iter()
                    .filter(|table| spikes::is_long(table) && !table.name.contains('('))
                    .collect();
                match (known, &well_named[..], &found[..], &long[..]) {
                    (Some(known), ..) => known,
                    (_, &[only], _, []) | (_, _, [only], []) => only.clone(),
                    (_, [], _, [table]) => return self.table_spikes(table, reader),
                    (_, _, [], []) => {
                        let unread = leaves.iter().find_map(|leaf| {
                            if let Value::Unread(what) = leaf.value {
                                Some((leaf.place(), what))
                            } else {
                                None
                            }
                        });
                        if let Some((place, what)) = unread {
                            reader.warn(format!(
                                "{place} in {} is {what}, which is not read. Save times as plain arrays.",
                                file_name(&self.path)
                            ));
                        }
                        return Ok(None);
                    }
                    _ => {
                        return Err(self.no_choice(
                            "it is not clear where the spike times are".into(),
                            &found,
                            &tables,
                        ));
                    }
                }
            }
        };
        reader.assume(format!(
            "Each of {} is taken as the spike times of one unit.",
            chosen.pattern()
        ));
        self.used = Some(chosen.pattern());
        units::read(&self.path, &chosen, reader).map(Some)
    }

    fn tables(&mut self, _: &mut Reader) -> Result<Vec<Table>> {
        let mut tables = tables::all(&self.path, &self.root);
        // What lies around the spikes describes units, not events.
        let variable = |name: &str| {
            name.split(['.', '(', '{'])
                .next()
                .unwrap_or_default()
                .to_string()
        };
        let is_beside_spikes = |table: &Table| {
            self.used.as_ref().is_some_and(|used| {
                variable(used) == variable(&table.name) && !table.name.contains("states")
            })
        };
        tables
            .iter_mut()
            .filter(|table| is_beside_spikes(table))
            .for_each(|table| table.purpose = crate::io::read::table::Purpose::Unlikely);
        Ok(tables)
    }
}
