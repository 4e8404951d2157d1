//! A table seen as one array of numbers.

use super::Table;
use crate::Result;

pub(in crate::io::read) struct Grid {
    /// Of any length, with NaN for an empty cell.
    pub(in crate::io::read) rows: Vec<Vec<f64>>,
    pub(in crate::io::read) row_names: Option<Vec<String>>,
}

/// Leaves out the cells that short lines lack, so it needs no more memory than they do.
pub(in crate::io::read) fn transposed(lines: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let mut crossing = vec![Vec::new(); lines.iter().map(Vec::len).max().unwrap_or(0)];
    lines.iter().for_each(|line| {
        crossing
            .iter_mut()
            .zip(line)
            .for_each(|(across, &value)| across.push(value))
    });
    crossing
}

impl Table {
    /// The times of a file that holds one unit, in one row or one column.
    pub(in crate::io::read) fn single_train(&self) -> Result<Option<Vec<f64>>> {
        let Grid {
            mut rows,
            row_names,
        } = self.grid()?;
        rows.retain(|row| !row.is_empty());
        Ok(
            (row_names.is_none() && (rows.len() <= 1 || rows.iter().all(|row| row.len() == 1)))
                .then(|| rows.concat()),
        )
    }
}
