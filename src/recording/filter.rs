//! Conditions on a column, such as `area=CA1,CA3`, `repeat=1..5` or `depth>=200`.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

use crate::parse::{listed, number, quote};
use crate::{Error, Result};

#[derive(Debug)]
pub(crate) struct Filter {
    pub(crate) text: String,
    pub(crate) column: String,
    test: Test,
}

#[derive(Debug)]
enum Test {
    /// Values and ranges, with commas between them.
    Among(String),
    NotAmong(String),
    Compare(fn(&f64, &f64) -> bool, f64),
}

/// What a filter makes of a column.
pub(crate) struct Verdict {
    /// For each row.
    pub(crate) accepted: Vec<bool>,
    pub(crate) warnings: Vec<String>,
}

impl Verdict {
    /// How many `rows` ("Units") were left out, as a sentence.
    pub(crate) fn tally(&self, rows: &str, filter: &Filter) -> String {
        let left_out = self.accepted.iter().filter(|accepted| !**accepted).count();
        let all = self.accepted.len();
        format!("{rows} left out by {}: {left_out} of {all}.", filter.text)
    }
}

/// Whether `cell` is the value that a user `typed`. Letter case and spacing are ignored, and 1, 1.0 and True are one.
pub(crate) fn is_same_value(cell: &str, typed: &str) -> bool {
    let plain = |text: &str| {
        let plain = number::plain_spelling(&number::label(text, false)).to_lowercase();
        match plain.as_str() {
            "true" => "1".into(),
            "false" => "0".into(),
            _ => plain,
        }
    };
    cell == typed || plain(cell) == plain(typed)
}

impl Filter {
    /// `flag` is what the user gave it with.
    pub(crate) fn new(text: &str, flag: &str) -> Result<Self> {
        Self::parse(text).ok_or_else(|| {
            Error::usage(format!("cannot use {flag}"), format!("{text:?} is not a condition"))
                .remedy("write it like area=CA1,CA3 or repeat=1..5 or 'label!=noise' or 'depth>=200', in quotes if it holds < or >")
        })
    }

    pub(crate) fn all(texts: &[String], flag: &str) -> Result<Vec<Self>> {
        texts.iter().map(|text| Self::new(text, flag)).collect()
    }

    fn parse(text: &str) -> Option<Self> {
        let (column, rest) = text.split_at(text.find(['=', '!', '<', '>'])?);
        let sign = ["==", "!=", "<=", ">=", "=", "<", ">"]
            .into_iter()
            .find(|sign| rest.starts_with(sign))?;
        let value = rest[sign.len()..].trim();
        let compare = |how| Some(Test::Compare(how, number_in(value)?));
        let test = match sign {
            "=" | "==" => Test::Among(value.into()),
            "!=" => Test::NotAmong(value.into()),
            "<=" => compare(f64::le)?,
            ">=" => compare(f64::ge)?,
            "<" => compare(f64::lt)?,
            _ => compare(f64::gt)?,
        };
        (!column.trim().is_empty()).then(|| Self {
            text: text.into(),
            column: column.trim().into(),
            test,
        })
    }

    /// Tests the `cells` of the column, one for each `item` ("unit"). A missing one is empty, and meets no comparison.
    ///
    /// If none is accepted, the error says so, and what the values are.
    pub(crate) fn apply(&self, cells: &[&str], item: &str) -> Result<Verdict, String> {
        let values = Vec::from_iter(BTreeSet::from_iter(cells.iter().copied()));
        let mut warnings = self.doubts(&values);
        let mut unmatched = Vec::new();
        let verdicts: Vec<bool> = match &self.test {
            Test::Among(list) => among(list, &values, &mut unmatched),
            Test::NotAmong(list) => {
                let are_listed = among(list, &values, &mut unmatched);
                are_listed.into_iter().map(|is_listed| !is_listed).collect()
            }
            Test::Compare(how, limit) => {
                let meets = |value: &&str| number_in(value).is_some_and(|value| how(&value, limit));
                values.iter().map(meets).collect()
            }
        };
        let (text, known) = (&self.text, listed(&values));
        if !verdicts.contains(&true) {
            return Err(format!("no {item} meets {text}; the values are {known}"));
        }
        if !verdicts.contains(&false) {
            warnings.push(format!(
                "The filter {text} leaves nothing out: every {item} meets it. The values are {known}."
            ));
        } else if !unmatched.is_empty() {
            warnings.push(format!(
                "In the filter {text}, no {item} has {}. The values are {known}.",
                listed(unmatched)
            ));
        }
        let verdicts = BTreeMap::from_iter(values.into_iter().zip(verdicts));
        let accepted = cells.iter().map(|cell| verdicts[cell]).collect();
        Ok(Verdict { accepted, warnings })
    }

    /// Warnings about those of a column's distinct `values` that a comparison cannot take at face value.
    fn doubts(&self, values: &[&str]) -> Vec<String> {
        let is_range = |item: &str| range_in(item).is_some() && !values.contains(&item.trim());
        if let Test::Among(list) | Test::NotAmong(list) = &self.test
            && !list.split(',').any(is_range)
        {
            return Vec::new();
        }
        let values = || {
            values
                .iter()
                .copied()
                .filter(|value| !number::is_missing(value))
        };
        let mut doubts = Vec::new();
        let mut doubt = |example: Option<&str>, what: &str| {
            doubts.extend(example.map(|value| {
                format!("For {}, values such as {} {what}.", self.text, quote(value))
            }));
        };
        doubt(
            values().find(|value| number_in(value).is_none()),
            "are not numbers, and do not meet it",
        );
        doubt(
            values().find(|value| number::with_thousands(value).is_some()),
            "are read with the comma marking thousands; if it is a decimal mark, pass --decimal-comma",
        );
        // As in 420, 850, 1.250.
        let is_hundreds = |value: &str| {
            value
                .parse::<u16>()
                .is_ok_and(|whole| (100..1000).contains(&whole))
        };
        let is_dotted = |value: &str| number::with_thousands(&value.replace('.', ",")).is_some();
        if values().any(is_hundreds)
            && values().all(|value| is_dotted(value) || !value.contains('.'))
        {
            doubt(
                values().find(|value| value.find('.') == Some(1)),
                "are read with a decimal point; if it marks thousands, save them without it",
            );
        }
        doubts
    }
}

/// For each of `values`, whether `list` has it. The items of the list that match none are added to `unmatched`.
fn among<'a>(list: &'a str, values: &[&str], unmatched: &mut Vec<&'a str>) -> Vec<bool> {
    let equal_to = |item: &str| -> Vec<bool> {
        let is_same = |value: &&str| is_same_value(value, item);
        values.iter().map(is_same).collect()
    };
    // The whole comes too, since names of brain areas hold commas.
    let mut are_listed = equal_to(list);
    let is_one_name = are_listed.contains(&true);
    for item in list.split(',').map(str::trim) {
        let mut matches = equal_to(item);
        // A value that is spelt like a range, such as the ratio 1:2, is that value.
        if let Some(range) = range_in(item).filter(|_| !matches.contains(&true)) {
            let is_within = |value: &&str| number_in(value).is_some_and(|x| range.contains(&x));
            matches = values.iter().map(is_within).collect();
        }
        if !is_one_name && !matches.contains(&true) {
            unmatched.push(item);
        }
        for (is_listed, matches) in are_listed.iter_mut().zip(matches) {
            *is_listed |= matches;
        }
    }
    are_listed
}

/// `1..5` or `1:5`, with both ends. One of them may be left out.
fn range_in(text: &str) -> Option<RangeInclusive<f64>> {
    let (low, high) = text.split_once("..").or_else(|| text.split_once(':'))?;
    let end = |text: &str, open: f64| match text.trim() {
        "" => Some(open),
        text => number_in(text),
    };
    let range = end(low, f64::NEG_INFINITY)?..=end(high, f64::INFINITY)?;
    (range.start().is_finite() || range.end().is_finite()).then_some(range)
}

fn number_in(text: &str) -> Option<f64> {
    let flag = ["false", "true"].map(|word| text.eq_ignore_ascii_case(word));
    if flag.contains(&true) {
        return Some(f64::from(flag[1]));
    }
    number::parse(text, false)
        .or_else(|| number::with_thousands(text))
        .filter(|value| !value.is_nan())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn kept(text: &str, cells: &[&'static str]) -> Vec<&'static str> {
        let verdict = Filter::parse(text).unwrap().apply(cells, "row").unwrap();
        let rows = cells.iter().zip(verdict.accepted);
        rows.filter(|row| row.1).map(|row| *row.0).collect()
    }

    #[test]
    fn conditions_accept_what_they_say() {
        assert_eq!(kept("area=CA1, ca3", &["CA3", "V1"]), ["CA3"]);
        assert_eq!(kept("level=70.0", &["70", "7"]), ["70"]);
        assert_eq!(kept("depth<=200", &["200", "", "201"]), ["200"]);
        assert_eq!(kept("unit=1.1", &["1.10", "1.1"]), ["1.1"]);
        assert_eq!(kept("label!=noise", &["NOISE", ""]), [""]);
        for text in ["depth", "=3", "depth>deep"] {
            assert!(Filter::parse(text).is_none());
        }
    }

    #[test]
    fn ranges_hold_both_ends_and_give_way_to_names() {
        let cells = ["-3", "1", "1.5", "2", "10", ""];
        assert_eq!(kept("x=1..2", &cells), ["1", "1.5", "2"]);
        assert_eq!(kept("x=:1,10", &cells), ["-3", "1", "10"]);
        assert_eq!(kept("x!=-3..2", &cells), ["10", ""]);
        assert_eq!(kept("x=1:2", &["1:2", "1", "2"]), ["1:2"]);
    }

    #[test]
    fn a_boolean_is_the_same_in_every_spelling() {
        let cells = ["1", "True", "TRUE", "0", "false"];
        for text in ["x=true", "x=1.0", "x!=False", "x>0"] {
            assert_eq!(kept(text, &cells), cells[..3], "{text}");
        }
    }

    #[test]
    fn a_filter_that_does_nothing_says_so() {
        let apply = |text| Filter::parse(text).unwrap().apply(&["a", "b"], "row");
        assert!(apply("x=c").is_err_and(|cause| cause.contains("no row meets x=c")));
        assert!(apply("x!=c").unwrap().warnings[0].contains("leaves nothing out"));
        assert!(apply("x=a,c").unwrap().warnings[0].contains("no row has \"c\""));
        assert!(apply("x=a").unwrap().warnings.is_empty());
    }
}
