//! Finds a text table's delimiter, decimal mark and header from its first rows.

use std::borrow::Cow;
use std::cmp::Reverse;

use super::names::{Name, words};
use super::number;
use super::rows::{Fields, Rows, SPACES, filled_width};

/// In order of preference.
const DELIMITERS: [u8; 5] = [b'\t', b';', b'|', b',', SPACES];
const SAMPLE_ROWS: usize = 300;
const SAMPLE_BYTES: usize = 1 << 20;

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Outline {
    pub(crate) delimiter: u8,
    pub(crate) decimal_comma: bool,
    pub(crate) header: Option<Vec<String>>,
    /// The number of columns: the header's, or else the widest of the first rows.
    pub(crate) width: usize,
    /// The byte at which the data begins.
    pub(crate) body: usize,
    /// Lines of text above the table.
    pub(crate) title_lines: usize,
}

struct Row<'a> {
    fields: Fields<'a>,
    /// Where the next row begins.
    end: usize,
    is_comment: bool,
    numbers: usize,
}

/// `only` fixes the delimiter, and `decimal_comma` the decimal mark.
pub(crate) fn sniff(text: &str, only: Option<u8>, decimal_comma: bool) -> Outline {
    let delimiters = only.as_ref().map_or(&DELIMITERS[..], std::slice::from_ref);
    let mut samples: Vec<(u8, Vec<Row>)> = delimiters
        .iter()
        .map(|&delimiter| (delimiter, sample(text, delimiter)))
        .collect();
    let named = (samples.iter().enumerate())
        .filter_map(|(choice, (_, rows))| {
            named_header(rows).map(|(known, at)| (known, Reverse(choice), at))
        })
        .max();
    let choice = named.map_or_else(
        || most_numbers(&samples, decimal_comma),
        |(_, Reverse(choice), _)| choice,
    );
    let (delimiter, rows) = samples.swap_remove(choice);
    let first_data = named.map_or_else(
        || {
            rows.iter()
                .position(|row| row.numbers > 0 && !row.is_comment)
                .unwrap_or(rows.len().min(1))
        },
        |(.., header)| header + 1,
    );
    let (above, data) = rows.split_at(first_data);
    let widest = data
        .iter()
        .filter(|row| !row.is_comment)
        .map(|row| filled_width(&row.fields))
        .max()
        .unwrap_or(0);
    let header = above
        .last()
        .filter(|row| named.is_some() || (row.numbers == 0 && row.fields.len() >= widest));
    let header = header.map(|row| names(row, data, delimiter));
    Outline {
        delimiter,
        decimal_comma: decimal_comma || uses_decimal_comma(data, delimiter),
        width: header.as_ref().map_or(widest, Vec::len),
        body: above.last().map_or(0, |row| row.end),
        title_lines: above.len() - usize::from(header.is_some()),
        header,
    }
}

/// The first rows that are not blank.
fn sample(text: &str, delimiter: u8) -> Vec<Row<'_>> {
    // The cut is at a line end if there is one, so that `end` is true of every row but a giant first one.
    let limit = text.floor_char_boundary(SAMPLE_BYTES);
    let start = if limit == text.len() {
        text
    } else {
        &text[..text[..limit].rfind('\n').map_or(limit, |end| end + 1)]
    };
    let (mut rows, mut fields, mut found) =
        (Rows::new(start, 0, delimiter), Vec::new(), Vec::new());
    while found.len() < SAMPLE_ROWS && rows.next_into(&mut fields).is_some() {
        if filled_width(&fields) == 0 {
            continue;
        }
        let is_comment = fields[0].starts_with(['#', '%']) && !number::is_missing(&fields[0]);
        if is_comment {
            // NumPy writes its header behind a #.
            fields[0] = fields[0]
                .trim_start_matches(['#', '%', ' '])
                .to_string()
                .into();
            if delimiter == SPACES && fields[0].is_empty() {
                fields.remove(0);
            }
        }
        let is_above_data = found.iter().all(|row: &Row| row.numbers == 0);
        if let Some(header) = found.last_mut().filter(|_| is_above_data)
            && add_units(&mut header.fields, &fields)
        {
            header.end = rows.position();
            continue;
        }
        let numbers = fields.iter().filter(|field| is_number(field)).count();
        found.push(Row {
            fields: fields.clone(),
            end: rows.position(),
            is_comment,
            numbers,
        });
    }
    found
}

/// If `row` is one of units, such as `-,ms`, adds its units of time to the names above it.
fn add_units(names: &mut Fields, row: &Fields) -> bool {
    const OTHERS: [&str; 13] = [
        "", "-", "–", "#", "id", "hz", "khz", "db", "deg", "°", "%", "um", "µm",
    ];
    let units = || {
        row.iter()
            .map(|field| field.trim_matches(['(', ')', '[', ']']))
    };
    let is_time = |unit: &str| words(unit).len() == 1 && Name::of(unit).unit.is_some();
    let is_unit = |unit: &str| is_time(unit) || OTHERS.contains(&unit.to_lowercase().as_str());
    // Under a title, a header such as `id,ms` has more fields than the line above it fills.
    if filled_width(names) < filled_width(row).max(2)
        || names.len() != row.len()
        || !units().all(is_unit)
    {
        return false;
    }
    for (name, unit) in names.iter_mut().zip(units()) {
        if is_time(unit) && Name::of(name).unit.is_none() {
            *name = format!("{name} ({unit})").into();
        }
    }
    true
}

fn is_number(field: &str) -> bool {
    !field.is_empty()
        && (number::parse(field, false).is_some() || number::parse(field, true).is_some())
}

/// The row with the most familiar column names, and their number.
fn named_header(rows: &[Row]) -> Option<(usize, usize)> {
    let known = |row: &Row| {
        let words = row
            .fields
            .iter()
            .take(200)
            .filter(|field| field.contains(char::is_alphanumeric));
        words
            .filter(|field| Name::of(field).role().is_some())
            .count()
    };
    let fits = |row: &Row, next: &Row| {
        next.fields.len() >= 2 && (next.numbers > 0 || next.fields.len() == row.fields.len())
    };
    (rows.iter().enumerate().take(50))
        .filter(|&(at, row)| {
            filled_width(&row.fields) >= 2
                && row.numbers == 0
                && rows.get(at + 1).map_or(at == 0, |next| fits(row, next))
        })
        .map(|(at, row)| (known(row), at))
        .filter(|&(known, _)| known > 0)
        .max_by_key(|&(known, at)| {
            (
                known,
                rows.get(at + 1).is_some_and(|next| next.numbers > 0),
                Reverse(at),
            )
        })
}

/// The delimiter that sets the most numbers free.
fn most_numbers(samples: &[(u8, Vec<Row>)], decimal_comma: bool) -> usize {
    let mut best = (0, 0);
    for (choice, (delimiter, rows)) in samples.iter().enumerate() {
        let numbers: usize = rows
            .iter()
            .filter(|row| !row.is_comment)
            .map(|row| row.numbers)
            .sum();
        // A title such as "Unit 3" must not tip the scales towards spaces.
        let margin = if *delimiter == SPACES && best.0 > 0 {
            3
        } else {
            0
        };
        let splits_decimals = *delimiter == b',' && (decimal_comma || are_split_decimals(rows));
        if numbers > best.0 + margin && !splits_decimals {
            best = (numbers, choice);
        }
    }
    if best.0 > 0 {
        return best.1;
    }
    samples
        .iter()
        .position(|(_, rows)| rows.first().is_some_and(|row| row.fields.len() > 1))
        .unwrap_or(0)
}

/// Whether rows such as `0,035` are one column: a header of one name says so, and so does a zero after the comma.
fn are_split_decimals(rows: &[Row]) -> bool {
    let is_whole = |field: &Cow<str>| {
        !field.is_empty()
            && field
                .trim_start_matches('-')
                .bytes()
                .all(|byte| byte.is_ascii_digit())
    };
    let (above, data) = rows.split_at(rows.iter().position(|row| row.numbers > 0).unwrap_or(0));
    let has_one_name = above
        .last()
        .is_some_and(|row| row.fields.len() == 1 && Name::of(&row.fields[0]).is_time());
    data.iter()
        .all(|row| row.fields.len() <= 2 && row.fields.iter().all(is_whole))
        && (has_one_name
            || data
                .iter()
                .filter_map(|row| row.fields.get(1))
                .any(|digits| digits.len() > 1 && digits.starts_with('0')))
}

fn names(header: &Row, data: &[Row], delimiter: u8) -> Vec<String> {
    let mut names: Vec<String> = Vec::new();
    for field in &header.fields[..filled_width(&header.fields)] {
        match names.last_mut() {
            Some(name) if delimiter == SPACES && field.starts_with(['(', '[']) => {
                *name += &format!(" {field}")
            }
            _ => names.push(field.to_string()),
        }
    }
    // R's write.table numbers the rows, and gives that column no name.
    let is_numbered = |(at, row): (usize, &Row)| {
        row.fields.len() == names.len() + 1 && row.fields[0] == (at + 1).to_string()
    };
    // A delimiter at the end of each line adds a field too, but an empty one.
    let is_wider = |row: &Row| filled_width(&row.fields) > names.len();
    if data.len() > 2 && data.iter().enumerate().all(is_numbered) && data.iter().any(is_wider) {
        names.insert(0, String::new());
    }
    names
}

fn uses_decimal_comma(data: &[Row], delimiter: u8) -> bool {
    let fields = || data.iter().flat_map(|row| &row.fields);
    let only = |comma: bool| {
        fields().filter(move |field| {
            number::parse(field, comma).is_some() && number::parse(field, !comma).is_none()
        })
    };
    // 1,234 may be a thousand and more. Only semicolons, which go with decimal commas, settle that.
    let could_be_thousands =
        |field: &Cow<str>| number::parse(&format!("{field}.0"), false).is_some();
    only(true).count() > only(false).count()
        && (delimiter == b';' || !only(true).all(could_be_thousands))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> (char, bool, Option<String>, &str) {
        let outline = sniff(text, None, false);
        (
            outline.delimiter.into(),
            outline.decimal_comma,
            outline.header.map(|names| names.join("/")),
            &text[outline.body..],
        )
    }

    #[test]
    fn headers_are_found_under_titles_and_behind_comment_marks() {
        let named = Some("unit/time".to_string());
        assert_eq!(
            read("Rat 3, day 2\n\nunit;time\n1;0,5\n"),
            (';', true, named.clone(), "1;0,5\n")
        );
        assert_eq!(
            read("Spike times\n# unit time\n1 0.5\n"),
            (' ', false, named.clone(), "1 0.5\n")
        );
        assert_eq!(
            read("sep=,\nunit,time,\nleft 1 2,0.5,\n"),
            (',', false, named, "left 1 2,0.5,\n")
        );
        assert_eq!(read("Unit 3\n0.1\n0.2\n").2, Some("Unit 3".into()));
    }

    #[test]
    fn a_comma_is_a_decimal_mark_only_where_nothing_else_fits() {
        assert_eq!(read("0,035\n1,5\n"), ('\t', true, None, "0,035\n1,5\n"));
        assert_eq!(read("1,35\n2,50\n").0, ',');
        assert!(!read("unit\ttime\n1\t1,234\n").1);
        assert!(read("unit\ttime\n1\t1,234\n1\t2,5\n").1);
    }
}
