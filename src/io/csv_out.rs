//! Tidy CSV tables in which numbers are exact and text stays text.

use std::borrow::Cow;
use std::io::Write;

use super::folder::StagedFolder;
use crate::Result;
use crate::recording::Time;
use crate::table::{Table, Values};

/// One value in a row.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Cell<'a> {
    Empty,
    Text(Cow<'a, str>),
    Integer(i64),
    /// Written with the fewest digits that read back to the same value. NaN is left empty.
    Number(f64),
    /// Written in seconds, with every nanosecond.
    Seconds(Time),
}

impl<'a> Cell<'a> {
    fn of(values: &'a Values, row: usize) -> Self {
        match values {
            Values::Text(texts) => texts[row].as_deref().into(),
            Values::Flags(flags) => flags[row].into(),
            Values::Counts(counts) => counts[row].into(),
            Values::Numbers(numbers) => numbers[row].into(),
            Values::Seconds(times) => times[row].into(),
        }
    }

    fn write(&self, out: &mut Vec<u8>) -> std::io::Result<()> {
        match self {
            Self::Empty => Ok(()),
            Self::Text(text) if looks_like_formula(text) => write!(out, "'{text}"),
            Self::Text(text) => out.write_all(text.as_bytes()),
            Self::Integer(value) => write!(out, "{value}"),
            Self::Number(value) if !value.is_finite() => Ok(()),
            Self::Number(value) if *value != 0.0 && value.abs() < 1e-6 => write!(out, "{value:e}"),
            Self::Number(value) => write!(out, "{}", value + 0.0),
            Self::Seconds(time) => {
                let nanos = time.nanos().unsigned_abs();
                let sign = if *time < Time::ZERO { "-" } else { "" };
                write!(
                    out,
                    "{sign}{}.{:09}",
                    nanos / 1_000_000_000,
                    nanos % 1_000_000_000
                )?;
                while out.ends_with(b"0") && !out.ends_with(b".0") {
                    out.pop();
                }
                Ok(())
            }
        }
    }
}

/// Whether a spreadsheet would run `text`. Such text is written behind an apostrophe.
///
/// Apostrophes in front are looked past, so that taking one off again always gives the original.
pub(crate) fn looks_like_formula(text: &str) -> bool {
    let text = text.trim_start_matches('\'');
    let is_number = text.parse::<f64>().is_ok_and(f64::is_finite);
    !is_number
        && text
            .trim_start_matches(' ')
            .starts_with(['=', '+', '-', '@', '\t', '\r'])
}

impl StagedFolder {
    /// Writes `table` under its own name.
    pub(crate) fn write_csv(&mut self, table: &Table) -> Result<()> {
        let header: Vec<&str> = table
            .columns
            .iter()
            .map(|(name, _)| name.as_str())
            .collect();
        let cells = |row| {
            table
                .columns
                .iter()
                .map(move |(_, values)| Cell::of(values, row))
        };
        self.write_table(
            &format!("{}.csv", table.name),
            &header,
            (0..table.n_rows).map(cells),
        )
    }

    /// Writes the table `name`, one row at a time.
    pub(crate) fn write_table<'a, Row: IntoIterator<Item = Cell<'a>>>(
        &mut self,
        name: &str,
        header: &[impl AsRef<str>],
        rows: impl IntoIterator<Item = Row>,
    ) -> Result<()> {
        self.write_with(name, |file| write_rows(file, header, rows))
    }
}

pub(crate) fn write_rows<'a, Row: IntoIterator<Item = Cell<'a>>>(
    file: impl Write,
    header: &[impl AsRef<str>],
    rows: impl IntoIterator<Item = Row>,
) -> std::io::Result<()> {
    let mut table = csv::Writer::from_writer(file);
    let mut field = Vec::new();
    let mut write_row = |row: &mut dyn Iterator<Item = Cell<'a>>| -> std::io::Result<()> {
        for cell in row {
            field.clear();
            cell.write(&mut field)?;
            table.write_field(&field)?;
        }
        Ok(table.write_record(None::<&[u8]>)?)
    };
    write_row(
        &mut header
            .iter()
            .map(|name| Cell::from(name.as_ref().to_owned())),
    )?;
    for row in rows {
        write_row(&mut row.into_iter())?;
    }
    table.flush()
}

impl<'a> From<&'a str> for Cell<'a> {
    fn from(text: &'a str) -> Self {
        Self::Text(text.into())
    }
}

impl From<String> for Cell<'_> {
    fn from(text: String) -> Self {
        Self::Text(text.into())
    }
}

impl From<bool> for Cell<'_> {
    fn from(flag: bool) -> Self {
        Self::Text(if flag { "true" } else { "false" }.into())
    }
}

impl From<usize> for Cell<'_> {
    fn from(count: usize) -> Self {
        Self::Integer(count as i64)
    }
}

impl From<f64> for Cell<'_> {
    fn from(value: f64) -> Self {
        Self::Number(value)
    }
}

impl From<Time> for Cell<'_> {
    fn from(time: Time) -> Self {
        Self::Seconds(time)
    }
}

impl<'a, T: Into<Cell<'a>>> From<Option<T>> for Cell<'a> {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Empty, Into::into)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn written<'a>(cell: impl Into<Cell<'a>>) -> String {
        let mut out = Vec::new();
        cell.into().write(&mut out).unwrap();
        String::from_utf8(out).unwrap()
    }

    #[test]
    fn formulas_stay_text_and_numbers_stay_numbers() {
        assert_eq!(written("=1+1"), "'=1+1");
        assert_eq!(written("-2+cmd|x"), "'-2+cmd|x");
        assert_eq!(written("'=1"), "''=1");
        assert_eq!(written("-22.5"), "-22.5");
        assert_eq!(written(f64::NAN), "");
        assert_eq!(written(-0.0), "0");
    }

    #[test]
    fn times_keep_every_nanosecond() {
        assert_eq!(
            written(Time::from_nanos(1_700_000_000_000_000_001)),
            "1700000000.000000001"
        );
        assert_eq!(written(Time::from_millis(-500)), "-0.5");
        assert_eq!(written(Time::from_millis(10_000)), "10.0");
    }
}
