//! The columns of NWB's tables: plain, ragged, coded, or pointing to another table. Each is read when it is asked for.

use std::ops::Range;
use std::rc::Rc;

use crate::Result;
use crate::io::read::hdf5::{Hdf5, Kind};
use crate::io::read::reader::{damaged, unreadable};
use crate::io::read::table::{Columns, Labels, Table, Values};
use crate::parse::names::{Name, Role};

/// A row with more values than this is data, and no label.
const MAX_JOINED: usize = 64;

/// A group whose datasets are the columns of a table.
#[derive(Clone)]
pub(super) struct Group {
    pub(super) file: Rc<Hdf5>,
    pub(super) path: String,
    pub(super) rows: usize,
}

impl Group {
    /// A table with an `id` column.
    pub(super) fn with_ids(file: &Rc<Hdf5>, path: &str) -> Option<Self> {
        let rows = file.describe(&format!("{path}/id")).ok()?.len();
        Some(Self {
            file: file.clone(),
            path: path.into(),
            rows,
        })
    }

    pub(super) fn path_of(&self, column: &str) -> String {
        format!("{}/{column}", self.path)
    }

    pub(super) fn has(&self, column: &str) -> bool {
        self.file.has(&self.path_of(column))
    }

    /// The names of the columns, without the datasets that serve them.
    pub(super) fn names(&self) -> Vec<String> {
        let serves_another = |name: &str| {
            name.strip_suffix("_index")
                .is_some_and(|column| self.is_ragged(column))
                || name
                    .strip_suffix("_elements")
                    .is_some_and(|column| self.elements(column).is_some())
        };
        // `timeseries` only says where in the signals a row lies.
        let names = self
            .file
            .members(&self.path)
            .filter(|name| self.has(name) && !serves_another(name) && *name != "timeseries");
        names.map(String::from).collect()
    }

    /// A name alone makes no index: its type does, or in a file without types, its content.
    pub(super) fn is_ragged(&self, column: &str) -> bool {
        let index = self.path_of(&format!("{column}_index"));
        if !self.has(column) || !self.file.has(&index) {
            return false;
        }
        match self.file.attribute(&index, "neurodata_type") {
            Some(kind) => kind == "VectorIndex",
            None => self
                .file
                .describe(&self.path_of(column))
                .is_ok_and(|found| {
                    self.row_ends(column, found.shape.first().copied().unwrap_or(0))
                        .is_ok()
                }),
        }
    }

    /// Whether each row of the column is one number or one text, or a few texts.
    pub(super) fn is_simple(&self, column: &str) -> bool {
        self.file
            .describe(&self.path_of(column))
            .is_ok_and(|found| match self.is_ragged(column) {
                true => found.kind == Kind::Texts || self.elements(column).is_some(),
                false => found.len() == self.rows && found.kind != Kind::Other,
            })
    }

    /// The end of each row of a ragged column, which has `len` items.
    pub(super) fn row_ends(&self, column: &str, len: usize) -> Result<Vec<usize>> {
        let (column, file) = (self.path_of(column), &self.file);
        let index = format!("{column}_index");
        if !file.has(&index) {
            return Err(damaged(file.path(), format!("{column} has no index")));
        }
        if file.describe(&index)?.kind != Kind::Numbers {
            return Err(unreadable(
                file.path(),
                "it is a beta version of NWB 2, which indexes spike times by region references",
            )
            .remedy(
                "write it again with a current pynwb or MatNWB, or export its spikes as a table",
            ));
        }
        let ends = file.numbers(&index)?;
        let are_whole = ends.iter().all(|end| *end >= 0.0 && end.fract() == 0.0);
        if !ends.is_sorted() || !are_whole || ends.last().map_or(0, |&end| end as usize) != len {
            return Err(damaged(
                file.path(),
                format!("{index} does not rise to the {len} rows of {column}"),
            ));
        }
        Ok(ends.into_iter().map(|end| end as usize).collect())
    }

    /// Where each row's values lie among all the values of a column.
    pub(super) fn spans(&self, column: &str) -> Result<Vec<Range<usize>>> {
        let found = self.file.reserve(&self.path_of(column))?;
        let len = found.shape.first().copied().unwrap_or(1);
        let ends = if self.is_ragged(column) {
            self.row_ends(column, len)?
        } else {
            (1..=len.min(found.len())).collect()
        };
        if ends.len() != self.rows {
            let cause = format!(
                "{} has {} rows, and its table has {}",
                self.path_of(column),
                ends.len(),
                self.rows
            );
            return Err(damaged(self.file.path(), cause));
        }
        let width = found.len() / len.max(1);
        Ok(ranges(&ends)
            .map(|row| row.start * width..row.end * width)
            .collect())
    }

    /// One value for each row. Where a row has several, they are joined.
    pub(super) fn values(&self, column: &str) -> Result<Values> {
        self.values_following(column, true)
    }

    /// Like [`Group::values`], but a column that points to another table gives its rows there.
    pub(super) fn row_numbers(&self, column: &str) -> Result<Values> {
        self.values_following(column, false)
    }

    fn values_following(&self, column: &str, follows_tables: bool) -> Result<Values> {
        let path = self.path_of(column);
        let found = self.file.describe(&path)?;
        if found.len() > self.rows.saturating_mul(MAX_JOINED) {
            return Err(unreadable(
                self.file.path(),
                format!("{path} has more than {MAX_JOINED} values in a row"),
            )
            .remedy("choose a column with one value in each row"));
        }
        if found.shape == [self.rows] && !self.is_ragged(column) {
            return self.items(column, follows_tables);
        }
        let spans = self.spans(column)?;
        Ok(match self.items(column, follows_tables)? {
            Values::Numbers(items) if spans.iter().all(|span| span.len() <= 1) => Values::Numbers(
                spans
                    .into_iter()
                    .map(|span| items[span].first().copied().unwrap_or(f64::NAN))
                    .collect(),
            ),
            items => {
                let texts = items.texts()?;
                Values::Texts(
                    spans
                        .into_iter()
                        .map(|span| texts[span].join(", "))
                        .collect(),
                )
            }
        })
    }

    /// The dataset of the values that a coded column's numbers stand for.
    fn elements(&self, column: &str) -> Option<String> {
        self.file.referred(&self.path_of(column), "elements")
    }

    /// Every value of a column, with codes and row numbers replaced by what they stand for.
    fn items(&self, column: &str, follows_tables: bool) -> Result<Values> {
        let (file, path) = (&self.file, self.path_of(column));
        let found = file.describe(&path)?;
        let table = file.referred(&path, "table").filter(|_| follows_tables);
        let meanings = match (
            self.elements(column),
            table.and_then(|table| Self::with_ids(file, &table)),
        ) {
            (Some(elements), _) => plain(file, &elements)?.texts()?,
            (None, Some(table)) => table.row_labels()?,
            (None, None) if found.names.is_empty() => return plain(file, &path),
            (None, None) => {
                let name = |code: f64| {
                    found
                        .names
                        .iter()
                        .find(|(value, _)| *value as f64 == code)
                        .map(|(_, name)| name.clone())
                };
                return Ok(Values::Texts(
                    file.numbers(&path)?
                        .into_iter()
                        .map(|code| name(code).unwrap_or_default())
                        .collect(),
                ));
            }
        };
        let meaning = |code: f64| match meanings.get(code as usize) {
            _ if code < 0.0 || code.is_nan() => Ok(String::new()),
            Some(meaning) => Ok(meaning.clone()),
            None => Err(damaged(
                file.path(),
                format!("{path} points to entry {code} of {}", meanings.len()),
            )),
        };
        Ok(Values::Texts(
            file.numbers(&path)?
                .into_iter()
                .map(meaning)
                .collect::<Result<_>>()?,
        ))
    }

    /// What each row stands for: its stimulus, or else all that describes it, or else its id.
    fn row_labels(&self) -> Result<Vec<String>> {
        let mut names = self.names();
        let role = |name: &str| Name::of(name).role();
        names.retain(|name| {
            self.is_simple(name)
                && !Name::of(name).is_time()
                && !matches!(role(name), Some(Role::Id | Role::Trial))
        });
        if let Some(stimulus) = names.iter().find(|name| role(name) == Some(Role::Stimulus)) {
            names = vec![stimulus.clone()];
        }
        if names.len() <= 1 {
            return self
                .values_following(names.first().map_or("id", String::as_str), false)?
                .texts();
        }
        let mut labels = vec![Vec::new(); self.rows];
        for name in names {
            let values = self.values_following(&name, false)?.texts()?;
            labels
                .iter_mut()
                .zip(values)
                .for_each(|(parts, value)| parts.push(format!("{name}={value}")));
        }
        Ok(labels.into_iter().map(|parts| parts.join(" ")).collect())
    }

    /// The table with these columns.
    pub(super) fn table(self, name: &str, columns: Vec<String>) -> Table {
        let path = self.file.path().to_path_buf();
        Table::new(&path, name, Ok(columns), self)
    }

    fn only(&self, table: &Table, column: usize) -> Result<Table> {
        let name = &table.names[column];
        Ok(Table::of(
            &table.path,
            &table.name,
            vec![(name, self.values(name)?)],
        ))
    }
}

impl Columns for Group {
    fn numbers(&self, table: &Table, column: usize) -> Result<Vec<f64>> {
        self.only(table, column)?.numbers(0)
    }

    fn labels(&self, table: &Table, column: usize) -> Result<Labels> {
        self.only(table, column)?.labels(0)
    }
}

/// A dataset as it is stored. A reference gives the name of what it points to.
fn plain(file: &Hdf5, path: &str) -> Result<Values> {
    match file.describe(path)?.kind {
        Kind::Numbers => file.numbers(path).map(Values::Numbers),
        Kind::Texts => file.texts(path).map(Values::Texts),
        Kind::References => {
            let name = |target: Option<String>| {
                target
                    .unwrap_or_default()
                    .rsplit('/')
                    .next()
                    .unwrap_or_default()
                    .to_string()
            };
            Ok(Values::Texts(
                file.references(path)?.into_iter().map(name).collect(),
            ))
        }
        Kind::Other => Err(unreadable(
            file.path(),
            format!("{path} holds records, and neither numbers nor text"),
        )
        .remedy("choose another column")),
    }
}

pub(super) fn ranges(ends: &[usize]) -> impl Iterator<Item = Range<usize>> {
    std::iter::once(&0)
        .chain(ends)
        .zip(ends)
        .map(|(&start, &end)| start..end)
}
