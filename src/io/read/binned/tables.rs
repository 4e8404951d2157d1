//! The tables that may describe an array: those of its own file, those that the user gives, and those beside it.

use std::path::PathBuf;

use crate::Result;
use crate::io::read::files::{files_in, split_name};
use crate::io::read::formats::detect;
use crate::io::read::reader::{Reader, file_name, listed, unreadable};
use crate::io::read::table::Table;
use crate::parse::names::Name;

pub(super) struct Tables<'a> {
    pub(super) own: &'a [Table],
    /// Those of `--events`.
    pub(super) given: Option<&'a [Table]>,
    pub(super) folder: Option<PathBuf>,
}

impl Tables<'_> {
    /// The table in a file beside the array that has the first of these `names` that any has.
    pub(super) fn beside(&self, names: &[&str], reader: &mut Reader) -> Result<Option<Table>> {
        const EXTENSIONS: [&str; 5] = ["csv", "tsv", "txt", "parquet", "xlsx"];
        let Some(folder) = &self.folder else {
            return Ok(None);
        };
        for name in names {
            let is_called_so = |file: &str| {
                let (stem, extension) = split_name(file.as_ref());
                stem.eq_ignore_ascii_case(name) && EXTENSIONS.contains(&extension.as_str())
            };
            match &files_in(folder, is_called_so)[..] {
                [] => {}
                [only] => return detect::only_table(only, reader).map(Some),
                several => {
                    let files = listed(several.iter().map(|path| file_name(path)));
                    let cause = format!("it holds several tables of {name}: {files}");
                    return Err(unreadable(folder, cause).remedy("keep only one of them there"));
                }
            }
        }
        Ok(None)
    }

    /// Each of its own columns that has one of these `names`, with its table.
    pub(super) fn own_columns(&self, names: &str) -> impl Iterator<Item = (&Table, usize)> {
        let columns = self
            .own
            .iter()
            .flat_map(|table| (0..table.names.len()).map(move |column| (table, column)));
        columns.filter(move |(table, column)| is_among(&table.names[*column], names))
    }
}

/// Whether `name` is one of `names`, which have spaces between them, but for case, punctuation and unit.
pub(super) fn is_among(name: &str, names: &str) -> bool {
    (names.split(' ')).any(|other| Name::of(name).resembles(&Name::of(other)))
}
