//! Conditions on a column, such as `area=CA1,CA3` or `depth>=200`.

use crate::io::parse::{number, quote};
use crate::{Error, Result};

#[derive(Debug)]
pub(super) struct Filter {
    pub(super) text: String,
    pub(super) column: String,
    test: Test,
}

#[derive(Debug)]
enum Test {
    Among(Vec<String>),
    NotAmong(Vec<String>),
    Compare(fn(&f64, &f64) -> bool, f64),
}

impl Filter {
    pub(super) fn all(texts: &[String], flag: &str) -> Result<Vec<Self>> {
        let invalid = |text| {
            Error::usage(format!("cannot use {flag}"), format!("{text:?} is not a condition"))
                .remedy("write it like area=CA1,CA3 or 'label!=noise' or 'depth>=200', in quotes if it holds < or >")
        };
        texts
            .iter()
            .map(|text| Self::parse(text).ok_or_else(|| invalid(text)))
            .collect()
    }

    fn parse(text: &str) -> Option<Self> {
        let (column, rest) = text.split_at(text.find(['=', '!', '<', '>'])?);
        let sign = ["==", "!=", "<=", ">=", "=", "<", ">"]
            .into_iter()
            .find(|sign| rest.starts_with(sign))?;
        let value = rest[sign.len()..].trim();
        // The whole comes too, since names of brain areas hold commas.
        let listed = || {
            value
                .split(',')
                .chain([value])
                .map(|value| value.trim().to_string())
                .collect()
        };
        let compare = |how| Some(Test::Compare(how, number_in(value)?));
        let test = match sign {
            "=" | "==" => Test::Among(listed()),
            "!=" => Test::NotAmong(listed()),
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

    /// Letter case and spacing are ignored, and a missing value meets no comparison.
    pub(super) fn accepts(&self, value: &str) -> bool {
        let plain = |text: &str| number::plain_spelling(text).to_lowercase();
        let is_listed = |listed: &String| {
            plain(&number::label(listed, false)) == plain(value) || listed == value
        };
        match &self.test {
            Test::Among(listed) => listed.iter().any(is_listed),
            Test::NotAmong(listed) => !listed.iter().any(is_listed),
            Test::Compare(how, limit) => number_in(value).is_some_and(|value| how(&value, limit)),
        }
    }

    /// Warnings about those of a column's distinct `values` that a comparison cannot take at face value.
    pub(super) fn doubts(&self, values: &[&str]) -> Vec<String> {
        let Test::Compare(..) = self.test else {
            return Vec::new();
        };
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
            values()
                .find(|value| number::parse(value, false).is_none() && number_in(value).is_some()),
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

fn number_in(text: &str) -> Option<f64> {
    number::parse(text, false)
        .or_else(|| number::with_thousands(text))
        .filter(|value| !value.is_nan())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn conditions_accept_what_they_say() {
        let accepts = |text, value| Filter::parse(text).unwrap().accepts(value);
        assert!(
            accepts("area=CA1, ca3", "CA3")
                && accepts("level=70.0", "70")
                && accepts("depth>=200", "200")
        );
        assert!(
            !accepts("unit=1.1", "1.10")
                && !accepts("depth<200", "")
                && !accepts("label!=noise", "NOISE")
        );
        assert!(
            ["depth", "=3", "depth>deep"]
                .iter()
                .all(|text| Filter::parse(text).is_none())
        );
    }
}
