//! Delimited text. Each column is one pass over the text, in parallel pieces.

use std::path::Path;
use std::sync::OnceLock;

use rayon::prelude::*;

use super::{Columns, Grid, Labeller, Labels, Table};
use crate::Result;
use crate::io::csv_out::looks_like_formula;

use crate::io::read::reader::{Reader, file_name, unreadable};
use crate::parse::rows::{Fields, Rows, filled_width, line_of};
use crate::parse::sniff::{Outline, sniff};
use crate::parse::{number, quote};

const PIECE_BYTES: usize = 1 << 20;
const PIECES_PER_BLOCK: usize = 16;

struct Text {
    text: String,
    outline: Outline,
    /// Where each piece begins, and where the last ends.
    cuts: Vec<usize>,
    /// Whether a number somewhere shows that commas mark thousands. It is looked for only once a number is in doubt.
    has_thousands: OnceLock<bool>,
}

/// A row that cannot be used, with the byte at which it begins.
enum Bad {
    Width(usize, usize),
    Number(usize, usize, String),
}

pub(in crate::io::read) fn open(path: &Path, reader: &mut Reader) -> Result<Table> {
    let text = reader.text(path)?;
    if text.trim().is_empty() {
        return Err(unreadable(path, "the file is empty").remedy("export it again"));
    }
    let is_cut = !text.ends_with('\n');
    let table = from_text(path, &file_name(path), text, None, reader);
    if is_cut && table.has_header {
        reader.warn(format!(
            "{} does not end with a line break. If it was truncated, its last value may be wrong.",
            table.name
        ));
    }
    Ok(table)
}

pub(in crate::io::read) fn from_text(
    path: &Path,
    name: &str,
    mut text: String,
    delimiter: Option<u8>,
    reader: &mut Reader,
) -> Table {
    let outline = sniff(
        &text,
        delimiter,
        reader.options.decimal_comma && delimiter.is_none(),
    );
    if outline.title_lines > 0 {
        reader.assume(format!(
            "Lines above the table in {name}, which are passed over: {}.",
            outline.title_lines
        ));
    }
    if outline.decimal_comma {
        reader.assume(format!("The comma is the decimal mark in {name}."));
    }
    while let Some((start, label)) = closing_summary(&text, &outline) {
        reader.warn(format!(
            "The row called {} at the end of {name} sums up the others, and is left out.",
            quote(&label)
        ));
        text.truncate(start);
    }
    let header = outline.header.clone().ok_or(outline.width);
    let cuts = cuts(&text, outline.body);
    Table::new(
        path,
        name,
        header,
        Text {
            text,
            outline,
            cuts,
            has_thousands: OnceLock::new(),
        },
    )
}

/// Where the last row begins and its label, if it is a spreadsheet's total or average.
fn closing_summary(text: &str, outline: &Outline) -> Option<(usize, String)> {
    const STATISTICS: [&str; 12] = [
        "sum", "summe", "mean", "average", "avg", "count", "median", "sd", "std", "sem", "min",
        "max",
    ];
    let is_blank = |letter: char| {
        letter.is_whitespace() || letter == '"' || letter == char::from(outline.delimiter)
    };
    let start = text.trim_end_matches(is_blank).rfind('\n')? + 1;
    let above = text
        .get(outline.body..start)
        .filter(|above| !above.is_empty())?;
    let mut fields = Vec::new();
    Rows::new(text, start, outline.delimiter).next_into(&mut fields)?;
    let first = fields.first()?.trim_end_matches(':').to_lowercase();
    let label = fields.iter().find(|field| number::is_total(field));
    let label = label.or(fields
        .first()
        .filter(|_| STATISTICS.contains(&first.as_str())))?;
    // A label that other rows have too is a unit or a stimulus.
    (!above.contains(label.as_ref())).then(|| (start, label.to_string()))
}

/// A quoted field may hold a line break, so text with quotes stays in one piece.
fn cuts(text: &str, body: usize) -> Vec<usize> {
    let bytes = text.as_bytes();
    let has_quotes = memchr::memchr(b'"', &bytes[body..]).is_some();
    let next = |&from: &usize| {
        Some(
            from + PIECE_BYTES
                + 1
                + memchr::memchr(
                    b'\n',
                    bytes.get(from + PIECE_BYTES..).filter(|_| !has_quotes)?,
                )?,
        )
    };
    std::iter::successors(Some(body), next)
        .chain([text.len()])
        .collect()
}

impl Text {
    fn rows(&self, piece: &[usize]) -> Rows<'_> {
        Rows::new(&self.text[..piece[1]], piece[0], self.outline.delimiter)
    }

    #[inline]
    fn number(&self, field: &str) -> Option<f64> {
        number::parse(field, self.outline.decimal_comma).or_else(|| self.with_thousands(field))
    }

    /// `1,234` is a thousand and more if the table also has a number like `1,234.5` or `1,234,567`.
    #[cold]
    fn with_thousands(&self, field: &str) -> Option<f64> {
        let value = number::with_thousands(field).filter(|_| !self.outline.decimal_comma)?;
        let is_proof = |field: &str| field.contains(',') && number::parse(field, false).is_some();
        let search = || {
            let (mut rows, mut fields) =
                (self.rows(&[self.outline.body, self.text.len()]), Vec::new());
            while rows.next_into(&mut fields).is_some() {
                if fields.iter().any(|field| is_proof(field)) {
                    return true;
                }
            }
            false
        };
        self.has_thousands.get_or_init(search).then_some(value)
    }

    /// Blank rows and comments are no data. A label that starts with # fills its row, which a comment does not.
    #[inline]
    fn is_data(&self, fields: &Fields) -> bool {
        let is_comment = || {
            fields[0].starts_with(['#', '%'])
                && (fields.len() != self.outline.width || fields[0].starts_with("# "))
        };
        filled_width(fields) > 0 && !is_comment()
    }

    /// Folds the fields of `column` into one value for each piece between `cuts`. `take` returns false for a field that is no number.
    fn scan<T: Default + Send>(
        &self,
        (table, column): (&Table, usize),
        cuts: &[usize],
        take: impl Fn(&mut T, &str) -> bool + Sync,
    ) -> Result<Vec<T>> {
        let scan_piece = |piece: &[usize]| {
            let (mut rows, mut fields, mut folded) = (self.rows(piece), Vec::new(), T::default());
            while rows.position() < piece[1] {
                let at = rows.position();
                let field = match rows.next_if_plain(self.outline.width, column) {
                    Some(field) => field,
                    None if rows.next_into(&mut fields).is_none() || !self.is_data(&fields) => {
                        continue;
                    }
                    None if fields.len() < self.outline.width
                        || filled_width(&fields) > self.outline.width =>
                    {
                        return Err(Bad::Width(at, filled_width(&fields)));
                    }
                    None => &fields[column],
                };
                if !take(&mut folded, field) {
                    return Err(Bad::Number(at, column, field.into()));
                }
            }
            Ok(folded)
        };
        // Collected first, so that the error is the earliest on any number of threads.
        let pieces: Vec<Result<T, Bad>> = cuts.par_windows(2).map(scan_piece).collect();
        pieces
            .into_iter()
            .map(|piece| piece.map_err(|bad| self.explain(table, bad)))
            .collect()
    }

    fn explain(&self, table: &Table, bad: Bad) -> crate::Error {
        let width = self.outline.width;
        match bad {
            Bad::Number(at, column, text) => {
                table.not_a_number(&format!("line {}", line_of(&self.text, at)), column, &text)
            }
            Bad::Width(at, found) => {
                let is_last = !self.text[at..].trim_end().contains('\n');
                let remedy = match found < width {
                    true if is_last => {
                        "the file seems truncated, or ends in a note; copy it again, or remove that line"
                    }
                    true => "fill in or remove that line",
                    false => {
                        "put labels and decimal commas in quotes if they hold the delimiter; for a row per unit, pass --layout rows"
                    }
                };
                table
                    .fail(format!(
                        "line {} has {found} of {width} columns",
                        line_of(&self.text, at)
                    ))
                    .remedy(remedy)
            }
        }
    }
}

impl Columns for Text {
    fn numbers(&self, table: &Table, column: usize) -> Result<Vec<f64>> {
        let mut values = Vec::new();
        self.number_blocks(table, column, &mut |block| {
            values.extend_from_slice(block);
            Ok(())
        })?;
        Ok(values)
    }

    fn number_blocks(
        &self,
        table: &Table,
        column: usize,
        take: &mut dyn FnMut(&[f64]) -> Result<()>,
    ) -> Result<()> {
        let push = |values: &mut Vec<f64>, field: &str| {
            self.number(field).map(|value| values.push(value)).is_some()
        };
        for first in (0..self.cuts.len() - 1).step_by(PIECES_PER_BLOCK) {
            let cuts = &self.cuts[first..self.cuts.len().min(first + PIECES_PER_BLOCK + 1)];
            take(&self.scan((table, column), cuts, push)?.concat())?;
        }
        Ok(())
    }

    fn labels(&self, table: &Table, column: usize) -> Result<Labels> {
        let pieces = self.scan(
            (table, column),
            &self.cuts,
            |labeller: &mut Labeller, field| (labeller.push(field), true).1,
        )?;
        let respell = |text: &str| match text.strip_prefix('\'') {
            Some(guarded) if looks_like_formula(guarded) => guarded.into(),
            _ => number::label(text, self.outline.decimal_comma),
        };
        Ok(Labels::joined(
            pieces.into_iter().map(Labeller::finish).collect(),
            respell,
        ))
    }

    fn place(&self, row: usize) -> String {
        let (mut rows, mut fields) = (self.rows(&[self.outline.body, self.text.len()]), Vec::new());
        let starts = std::iter::from_fn(|| {
            rows.next_into(&mut fields)
                .map(|at| self.is_data(&fields).then_some(at))
        });
        format!(
            "line {}",
            line_of(&self.text, starts.flatten().nth(row).unwrap_or(0))
        )
    }

    fn grid(&self, table: &Table) -> Result<Grid> {
        let (mut rows, mut fields) = (self.rows(&[self.outline.body, self.text.len()]), Vec::new());
        let (mut grid, mut names) = (Vec::new(), Vec::new());
        let parse = |field: &str| self.number(field);
        let mut is_named = None;
        while let Some(at) = rows.next_into(&mut fields) {
            let fields = &fields[..filled_width(&fields)];
            if fields.first().is_some_and(|first| first.starts_with("# ")) {
                continue;
            }
            // The first row that holds anything decides whether rows start with a name.
            is_named = is_named.or(fields.first().map(|first| parse(first).is_none()));
            let skipped = usize::from(is_named == Some(true));
            names.push(
                fields
                    .first()
                    .map_or(String::new(), |name| name.to_string()),
            );
            let values = (fields.iter().enumerate().skip(skipped)).map(|(column, field)| {
                parse(field)
                    .ok_or_else(|| self.explain(table, Bad::Number(at, column, field.to_string())))
            });
            grid.push(values.collect::<Result<_>>()?);
        }
        Ok(Grid {
            rows: grid,
            row_names: (is_named == Some(true)).then_some(names),
        })
    }
}
