//! Conditions on a column, such as `area=CA1,CA3` or `depth>=200`.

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
        let compare = |how| {
            Some(Test::Compare(
                how,
                value.parse().ok().filter(|limit: &f64| !limit.is_nan())?,
            ))
        };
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

    /// Letter case is ignored, and a missing value meets no comparison.
    pub(super) fn accepts(&self, value: &str) -> bool {
        let is_listed = |listed: &String| {
            crate::io::parse::number::label(listed, false).to_lowercase() == value.to_lowercase()
                || listed == value
        };
        match &self.test {
            Test::Among(listed) => listed.iter().any(is_listed),
            Test::NotAmong(listed) => !listed.iter().any(is_listed),
            Test::Compare(how, limit) => value.parse().is_ok_and(|value| how(&value, limit)),
        }
    }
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
