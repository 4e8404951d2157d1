//! Splits text into rows and fields.
//!
//! The `csv` crate skips blank lines, which here can be silent units, and knows no runs of spaces.

use std::borrow::Cow;

/// Stands for any run of spaces and tabs.
pub(crate) const SPACES: u8 = b' ';

pub(crate) type Fields<'a> = Vec<Cow<'a, str>>;

pub(crate) struct Rows<'a> {
    text: &'a str,
    at: usize,
    delimiter: u8,
}

impl<'a> Rows<'a> {
    /// The rows of `text` from the byte `start` on. The delimiter must be ASCII.
    pub(crate) fn new(text: &'a str, start: usize, delimiter: u8) -> Self {
        Self {
            text,
            at: start,
            delimiter,
        }
    }

    /// Where the next row begins.
    pub(crate) fn position(&self) -> usize {
        self.at.min(self.text.len())
    }

    /// Puts the next row's trimmed fields into `fields`, and returns where it began.
    #[inline]
    pub(crate) fn next_into(&mut self, fields: &mut Fields<'a>) -> Option<usize> {
        let (bytes, start) = (self.text.as_bytes(), self.at);
        fields.clear();
        bytes.get(start)?;
        loop {
            while bytes
                .get(self.at)
                .is_some_and(|&byte| byte == b' ' || (byte == b'\t' && self.delimiter != b'\t'))
            {
                self.at += 1;
            }
            let quoted = if bytes.get(self.at) == Some(&b'"') {
                self.quoted()
            } else {
                None
            };
            let from = self.at;
            while bytes
                .get(self.at)
                .is_some_and(|&byte| !self.ends_field(byte))
            {
                self.at += 1;
            }
            let plain = trim(&self.text[from..self.at]);
            match quoted {
                Some(quoted) => fields.push(quoted),
                None if plain.is_empty() && self.delimiter == SPACES => {}
                None => fields.push(plain.into()),
            }
            self.at += 1;
            if bytes.get(self.at - 1).is_none_or(|&byte| byte == b'\n') {
                return Some(start);
            }
        }
    }

    /// Takes the next row and returns its field `column`, if it is just `width` fields of printable ASCII, none of them
    /// empty, and has no quote or comment mark. Nearly all rows are, and need nothing that `next_into` does.
    #[inline]
    pub(crate) fn next_if_plain(&mut self, width: usize, column: usize) -> Option<&'a str> {
        let (bytes, mut at, mut wanted) = (self.text.as_bytes(), self.at, 0..0);
        for field in 0..width {
            let from = at;
            at += bytes
                .get(at..)?
                .iter()
                .position(|&byte| byte == self.delimiter || !(b'&'..=b'~').contains(&byte))?;
            if at == from {
                return None;
            } else if field == column {
                wanted = from..at;
            }
            let is_last = field + 1 == width;
            at += usize::from(is_last && bytes[at] == b'\r');
            if *bytes.get(at)? != if is_last { b'\n' } else { self.delimiter } {
                return None;
            }
            at += 1;
        }
        let field = self.text.get(wanted).filter(|field| !field.is_empty())?;
        self.at = at;
        Some(field)
    }

    #[inline]
    fn ends_field(&self, byte: u8) -> bool {
        byte == self.delimiter || byte == b'\n' || (byte == b'\t' && self.delimiter == SPACES)
    }

    /// The field in quotes that starts here. A quote that is not closed at the end of a field is an ordinary letter.
    fn quoted(&mut self) -> Option<Cow<'a, str>> {
        let rest = &self.text[self.at + 1..];
        let mut end = rest.find('"')?;
        while rest[end + 1..].starts_with('"') {
            end += 2 + rest[end + 2..].find('"')?;
        }
        let after = rest.as_bytes()[end + 1..]
            .iter()
            .find(|&&byte| self.ends_field(byte) || !byte.is_ascii_whitespace());
        if after.is_some_and(|&byte| !self.ends_field(byte)) {
            return None;
        }
        self.at += end + 2;
        let inside = trim(&rest[..end]);
        Some(if inside.contains('"') {
            inside.replace("\"\"", "\"").into()
        } else {
            inside.into()
        })
    }
}

#[inline]
fn trim(field: &str) -> &str {
    match field.as_bytes() {
        [first, .., last] if first.is_ascii_graphic() && last.is_ascii_graphic() => field,
        _ => field.trim_matches(|letter: char| {
            letter.is_whitespace() || matches!(letter, '\u{feff}' | '\u{200b}')
        }),
    }
}

/// The number of fields up to the last that holds something.
pub(crate) fn filled_width(fields: &[Cow<str>]) -> usize {
    fields
        .iter()
        .rposition(|field| !field.is_empty())
        .map_or(0, |last| last + 1)
}

/// The line, counted from 1, of the byte `at`.
pub(crate) fn line_of(text: &str, at: usize) -> usize {
    memchr::memchr_iter(b'\n', &text.as_bytes()[..at]).count() + 1
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn split(text: &str, delimiter: u8) -> Vec<Vec<String>> {
        let (mut rows, mut fields) = (Rows::new(text, 0, delimiter), Vec::new());
        std::iter::from_fn(|| {
            rows.next_into(&mut fields)
                .map(|_| fields.iter().map(Cow::to_string).collect())
        })
        .collect()
    }

    #[test]
    fn runs_of_spaces_separate_and_blank_lines_stay() {
        assert_eq!(
            split("  a \t\"b c\"  \r\n\n1 2", SPACES),
            [vec!["a", "b c"], vec![], vec!["1", "2"]]
        );
    }

    proptest! {
        #![proptest_config(crate::testing::seeded_cases(2_000))]

        #[test]
        fn a_plain_row_is_split_as_any_other(
            text in "([1a.]{1,3}[,, \t]){0,2}[1a,# \"µ]{0,3}\r?\n?1?",
            delimiter in prop::sample::select(vec![b',', b'\t', SPACES]),
        ) {
            let (mut slow, mut fields) = (Rows::new(&text, 0, delimiter), Vec::new());
            slow.next_into(&mut fields);
            for (width, column) in (0..4).flat_map(|width| (0..width).map(move |column| (width, column))) {
                let mut fast = Rows::new(&text, 0, delimiter);
                match fast.next_if_plain(width, column) {
                    Some(field) => prop_assert_eq!((field, width, fast.at), (&*fields[column], fields.len(), slow.at)),
                    None => prop_assert_eq!(fast.at, 0),
                }
            }
        }

        #[test]
        fn what_the_csv_crate_writes_is_read_back(table in prop::collection::vec(prop::collection::vec("(a[µ,\" \n]{0,3}\"?b)?", 2), 1..5)) {
            let mut writer = csv::Writer::from_writer(Vec::new());
            table.iter().for_each(|row| writer.write_record(row).unwrap());
            prop_assert_eq!(split(&String::from_utf8(writer.into_inner().unwrap()).unwrap(), b','), table);
        }
    }
}
