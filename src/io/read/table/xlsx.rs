//! Excel workbooks. Each sheet becomes text, so that titles and headers are found as in any other table.

use std::io::{Cursor, Read};
use std::path::Path;

use calamine::{DataRef, Reader as _, Xlsx, XlsxError};

use super::{Purpose, Table, text};
use crate::Result;
use crate::io::read::guard::guarded;
use crate::io::read::reader::{Reader, faulty, listed, unreadable};
use crate::parse::limits::{too_packed, unpacked_limit};
use crate::parse::names::words;

/// Every sheet that holds anything.
pub(in crate::io::read) fn open(path: &Path, reader: &mut Reader) -> Result<Vec<Table>> {
    let bytes = reader.bytes(path)?;
    let limit = unpacked_limit(bytes.len() as u64);
    check_archive(path, &bytes)?;
    let sheets = guarded(path, || {
        let mut workbook = Xlsx::new(Cursor::new(&bytes))?;
        let is_worksheet = |sheet: &&calamine::Sheet| sheet.typ == calamine::SheetType::WorkSheet;
        let names: Vec<String> = workbook
            .sheets_metadata()
            .iter()
            .filter(is_worksheet)
            .map(|sheet| sheet.name.clone())
            .collect();
        names
            .into_iter()
            .map(|name| Ok((as_text(&mut workbook, &name, limit)?, name)))
            .collect::<Result<Vec<_>, XlsxError>>()
    })?;
    let (mut tables, mut prose) = (Vec::new(), Vec::new());
    for (text, name) in sheets {
        let text = text.ok_or_else(|| faulty(path)(too_packed("a sheet")))?;
        if !text.trim().is_empty() {
            let said = reader.assumptions.len();
            let table = text::from_text(path, &name, text, Some(b'\t'), reader);
            if is_prose(&table) {
                reader.assumptions.truncate(said);
                prose.push(table.with_purpose(Purpose::Unlikely));
            } else {
                tables.push(table);
            }
        }
    }
    if !tables.is_empty() && !prose.is_empty() {
        let names = listed(prose.iter().map(|sheet| &sheet.name));
        reader.assume(format!(
            "Sheets that hold notes and no table are passed over: {names}."
        ));
    }
    tables.extend(prose);
    if tables.is_empty() {
        return Err(unreadable(path, "every sheet is empty").remedy("export it again"));
    }
    Ok(tables)
}

/// Whether the sheet is a read-me, a legend or a list of settings.
fn is_prose(sheet: &Table) -> bool {
    const NAMES: [&str; 9] = [
        "readme",
        "notes",
        "about",
        "info",
        "legend",
        "description",
        "instructions",
        "cover",
        "codebook",
    ];
    let columns = || 0..sheet.names.len().min(50);
    let has_numbers = |column| {
        sheet
            .numbers(column)
            .is_ok_and(|values| values.iter().any(|value| value.is_finite()))
    };
    if NAMES.contains(&words(&sheet.name).concat().as_str()) {
        return !sheet.time_columns().any(has_numbers);
    }
    let has_known_header =
        sheet.names.len() > 1 && columns().any(|column| sheet.role(column).is_some());
    if has_known_header {
        return false;
    }
    let (mut n_numbers, mut n_texts, mut has_times) = (0, 0, false);
    for labels in columns().filter_map(|column| sheet.labels(column).ok()) {
        let numbers: Vec<f64> = labels.iter().filter_map(|cell| cell.parse().ok()).collect();
        n_numbers += numbers.len();
        n_texts += labels.iter().filter(|cell| !cell.is_empty()).count() - numbers.len();
        has_times |= numbers.len() >= 5 && numbers.is_sorted();
    }
    n_numbers <= n_texts && !has_times
}

/// Unpacks each part into nothing first, since the sizes that an archive states need not be true.
fn check_archive(path: &Path, bytes: &[u8]) -> Result<()> {
    let (is_workbook, fits) = guarded(path, || {
        let mut archive = zip::ZipArchive::new(Cursor::new(bytes))?;
        let is_workbook = archive.index_for_name("xl/workbook.xml").is_some();
        let mut left = unpacked_limit(bytes.len() as u64);
        for index in (0..archive.len()).filter(|_| is_workbook) {
            let part = archive.by_index(index)?;
            if part.size() >= left {
                return Ok((true, false));
            }
            left -= std::io::copy(&mut part.take(left), &mut std::io::sink())?;
        }
        Ok::<_, zip::result::ZipError>((is_workbook, left > 0))
    })?;
    match (is_workbook, fits) {
        (false, _) => Err(unreadable(
            path,
            "it is a zip archive (such as .zip or .ods), not an Excel workbook",
        )
        .remedy("unpack it, or save the table as CSV or .xlsx")),
        (_, false) => Err(faulty(path)(too_packed("it"))),
        _ => Ok(()),
    }
}

/// Tab-separated, with every row as wide as the widest. `None` if that would be more than `limit` bytes.
fn as_text(
    workbook: &mut Xlsx<Cursor<&Vec<u8>>>,
    sheet: &str,
    limit: u64,
) -> Result<Option<String>, XlsxError> {
    let mut cells = Vec::new();
    let (mut reader, mut bytes) = (workbook.worksheet_cells_reader(sheet)?, 0);
    while let Some(cell) = reader.next_cell()? {
        let quoted = |text: &str| format!("\"{}\"", text.replace('"', "\"\"").replace('\n', " "));
        let text = match cell.get_value() {
            DataRef::Empty => continue,
            DataRef::Int(value) => value.to_string(),
            DataRef::Float(value) => value.to_string(),
            DataRef::Bool(value) => value.to_string(),
            DataRef::SharedString(text) => quoted(text),
            DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
                quoted(text)
            }
            // Its number counts days, and must not pass for seconds.
            DataRef::DateTime(value) => format!("date or time {}", value.as_f64()),
            DataRef::Error(error) => error.to_string(),
        };
        bytes += text.len() as u64;
        if bytes > limit {
            return Ok(None);
        }
        cells.push((cell.get_position(), text));
    }
    cells.sort_by_key(|cell| cell.0);
    let columns = || cells.iter().map(|((_, column), _)| *column);
    let (Some(first), Some(last), Some(((last_row, _), _))) =
        (columns().min(), columns().max(), cells.last())
    else {
        return Ok(Some(String::new()));
    };
    if (u64::from(*last_row) + 1).saturating_mul(u64::from(last - first) + 1) > limit {
        return Ok(None);
    }
    let (mut text, mut cells) = (String::new(), cells.iter().peekable());
    for row in 0..=*last_row {
        for column in first..=last {
            while let Some((_, value)) = cells.next_if(|cell| cell.0 == (row, column)) {
                text += value;
            }
            text.push(if column == last { '\n' } else { '\t' });
        }
    }
    Ok(Some(text))
}
