//! Packet groups that the user brings, in the `group` column of a table like `packets.csv`.

use std::path::Path;

use super::read::{listed, read_labels};
use crate::{Error, Result};

pub(crate) fn read(path: &Path) -> Result<Vec<usize>> {
    let invalid = |cause: String| {
        Error::new(
            format!("cannot read packet groups from {}", path.display()),
            cause,
        )
        .remedy("give a table with a `group` column of whole numbers, one row for each packet")
    };
    let (header, rows) = read_labels(path)?;
    let column = (header
        .iter()
        .position(|name| name.eq_ignore_ascii_case("group")))
    .ok_or_else(|| invalid(format!("its columns are {}", listed(&header))))?;
    (rows.iter().enumerate())
        .map(|(at, row)| {
            row[column]
                .parse()
                .map_err(|_| invalid(format!("row {} has the group {:?}", at + 1, row[column])))
        })
        .collect()
}
