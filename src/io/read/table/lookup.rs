//! Finding tables by the names that a user gives.

use std::path::Path;

use super::{Purpose, Table};
use crate::Error;
use crate::io::read::reader::{listed, unreadable};

/// The tables in a list of names, or the name that fits none. A name may leave out its leading parts.
pub(in crate::io::read) fn named<'a, 'n>(
    tables: &'a [Table],
    names: &'n str,
) -> Result<Vec<&'a Table>, &'n str> {
    let find = |name: &str| {
        let name = name.trim().trim_start_matches('/').to_lowercase();
        let ends_so = |table: &&Table| {
            table
                .name
                .to_lowercase()
                .strip_suffix(&name)
                .is_some_and(|front| front.ends_with(['.', '/']))
        };
        let partial: Vec<&Table> = tables.iter().filter(ends_so).collect();
        let likely: Vec<&Table> = partial
            .iter()
            .copied()
            .filter(|table| table.purpose != Purpose::Unlikely)
            .collect();
        let only = [partial, likely]
            .into_iter()
            .find(|found| found.len() == 1)
            .map(|found| found[0]);
        tables
            .iter()
            .find(|table| table.name.to_lowercase() == name)
            .or(only)
    };
    find(names).map(|whole| Ok(vec![whole])).unwrap_or_else(|| {
        names
            .split(',')
            .map(|name| find(name).ok_or(name))
            .collect()
    })
}

pub(in crate::io::read) fn no_table(tables: &[Table], path: &Path, name: &str) -> Error {
    let names = listed(
        tables
            .iter()
            .filter(|table| table.purpose != Purpose::Unlikely)
            .map(|table| &table.name),
    );
    unreadable(
        path,
        format!("no single table is called {name:?}; it has {names}"),
    )
}
