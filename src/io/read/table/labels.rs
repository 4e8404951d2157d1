//! A column of labels, with each distinct one stored once.

use std::collections::HashMap;

use crate::parse::number::label_of;

/// Cluster and trial numbers below this are looked up without hashing.
const SMALL: usize = 1 << 16;

#[derive(Debug, Clone, Default)]
pub(in crate::io::read) struct Labels {
    /// For each row, its place in `names`.
    pub(in crate::io::read) codes: Vec<u32>,
    /// A missing label is empty.
    pub(in crate::io::read) names: Vec<String>,
}

impl Labels {
    pub(in crate::io::read) fn get(&self, row: usize) -> &str {
        &self.names[self.codes[row] as usize]
    }

    pub(in crate::io::read) fn iter(&self) -> impl ExactSizeIterator<Item = &str> {
        (0..self.codes.len()).map(|row| self.get(row))
    }

    /// The rows of each name.
    pub(in crate::io::read) fn counts(&self) -> Vec<usize> {
        let mut counts = vec![0; self.names.len()];
        self.codes
            .iter()
            .for_each(|&code| counts[code as usize] += 1);
        counts
    }

    /// For each of these groups, the code of the one value that it has, if each has only one.
    pub(in crate::io::read) fn constant(&self, values: &Self) -> Option<Vec<u32>> {
        let mut found = vec![None; self.names.len()];
        let mut rows = self.codes.iter().zip(&values.codes);
        let agrees =
            rows.all(|(&group, &value)| *found[group as usize].get_or_insert(value) == value);
        found.into_iter().collect::<Option<_>>().filter(|_| agrees)
    }

    /// Joins `parts` end to end, with each name respelt.
    pub(in crate::io::read) fn joined(parts: Vec<Self>, respell: impl Fn(&str) -> String) -> Self {
        let mut whole = Labeller::with_capacity(parts.iter().map(|part| part.codes.len()).sum());
        for part in parts {
            let codes: Vec<u32> = part
                .names
                .iter()
                .map(|name| whole.code(&respell(name)))
                .collect();
            whole
                .labels
                .codes
                .extend(part.codes.iter().map(|&code| codes[code as usize]));
        }
        whole.finish()
    }
}

#[derive(Default)]
pub(in crate::io::read) struct Labeller {
    labels: Labels,
    by_name: HashMap<String, u32>,
    by_number: Vec<Option<u32>>,
}

impl Labeller {
    pub(in crate::io::read) fn with_capacity(rows: usize) -> Self {
        Self {
            labels: Labels {
                codes: Vec::with_capacity(rows),
                names: Vec::new(),
            },
            ..Self::default()
        }
    }

    #[inline]
    pub(in crate::io::read) fn push(&mut self, name: &str) {
        match name.parse::<u16>() {
            Ok(number) if !name.starts_with(['0', '+']) => self.push_number(number.into()),
            _ => {
                let code = self.code(name);
                self.labels.codes.push(code);
            }
        }
    }

    #[inline]
    pub(in crate::io::read) fn push_number(&mut self, value: f64) {
        let code = self.code_of_number(value);
        self.labels.codes.push(code);
    }

    /// The number's place in [`Self::names`], which gains it if it is new.
    #[inline]
    pub(in crate::io::read) fn code_of_number(&mut self, value: f64) -> u32 {
        // Below 2⁵², adding 2⁵² leaves a whole number in the last bits. That is far quicker than a cast.
        const WHOLE: f64 = (1u64 << 52) as f64;
        let shifted = value + WHOLE;
        let index = shifted.to_bits().wrapping_sub(WHOLE.to_bits());
        match self
            .by_number
            .get(usize::try_from(index).unwrap_or(usize::MAX))
        {
            Some(&Some(code)) if shifted - WHOLE == value => code,
            _ => self.code_of_new_number(value),
        }
    }

    /// The distinct labels so far.
    pub(in crate::io::read) fn names(&self) -> &[String] {
        &self.labels.names
    }

    /// Keeps every digit of a whole number too large for a float.
    #[inline]
    pub(in crate::io::read) fn push_integer(&mut self, value: i128) {
        match i32::try_from(value) {
            Ok(small) => self.push_number(small.into()),
            Err(_) => self.push(&value.to_string()),
        }
    }

    #[cold]
    fn code_of_new_number(&mut self, value: f64) -> u32 {
        let (code, index) = (self.code(&label_of(value)), value as usize);
        if index as f64 == value && index < SMALL {
            self.by_number
                .resize(self.by_number.len().max(index + 1), None);
            self.by_number[index] = Some(code);
        }
        code
    }

    fn code(&mut self, name: &str) -> u32 {
        if let Some(&code) = self.by_name.get(name) {
            return code;
        }
        let code = self.labels.names.len() as u32;
        self.labels.names.push(name.into());
        self.by_name.insert(name.into(), code);
        code
    }

    pub(in crate::io::read) fn finish(self) -> Labels {
        self.labels
    }
}

impl FromIterator<f64> for Labels {
    fn from_iter<I: IntoIterator<Item = f64>>(values: I) -> Self {
        let mut labeller = Labeller::default();
        values
            .into_iter()
            .for_each(|value| labeller.push_number(value));
        labeller.finish()
    }
}

impl<'a> FromIterator<&'a str> for Labels {
    fn from_iter<I: IntoIterator<Item = &'a str>>(names: I) -> Self {
        let mut labeller = Labeller::default();
        names.into_iter().for_each(|name| labeller.push(name));
        labeller.finish()
    }
}
