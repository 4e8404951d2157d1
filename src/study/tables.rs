//! The tidy tables of a study.

use std::collections::HashMap;

use polars::prelude::DataFrame;

use super::measure::Measure;
use super::merge::{Listed, Merged};
use super::results::{AnimalEffect, Study, Test};
use crate::analysis::Summary;
use crate::analysis::findings::keys;
use crate::analysis::forecast::ForecastSummary;
use crate::analysis::learning::Learning;
use crate::io::csv_out::looks_like_formula;
use crate::io::saved::variant_name;
use crate::table::{Table, TableOf, Values};

/// The columns of the pooled units that name things. They stay text even where they look like numbers.
const NAMES: [&str; 4] = ["id", "animal", "group", "unit"];

impl Study {
    /// Each animal's k on each basis, as in `learning.csv`.
    pub fn learning_frame(&self) -> DataFrame {
        self.learning_table().to_frame()
    }

    fn learning_table(&self) -> Table {
        let mut rows = Vec::new();
        for learning in &self.learning {
            rows.extend(
                learning
                    .animals
                    .iter()
                    .map(|animal| (learning.basis, animal)),
            );
        }
        Table::of("learning", &rows)
            .column("basis", |(basis, _)| variant_name(basis))
            .column("animal", |(_, animal)| &*animal.animal)
            .column("n_recordings", |(_, animal)| animal.n_recordings)
            .column("k", |(_, animal)| animal.k)
            .column("k_low", |(_, animal)| Some(animal.ci_k?[0]))
            .column("k_high", |(_, animal)| Some(animal.ci_k?[1]))
            .finish()
    }

    /// Each animal's effect in each measure, as in `animals.csv`.
    pub fn animals_frame(&self) -> DataFrame {
        self.animals_table().to_frame()
    }

    /// The test of each measure over animals.
    pub fn effects_frame(&self) -> DataFrame {
        let table = Table::of("effects", &self.effects)
            .column("measure", |effect| effect.measure.key())
            .column("n_animals", |effect| effect.animals.len());
        with_test(table, |effect| &effect.test).to_frame()
    }

    /// The test of each measure between each pair of groups. Its `value` is the first group's less the second's.
    pub fn contrasts_frame(&self) -> DataFrame {
        let table = Table::of("contrasts", &self.contrasts)
            .column("measure", |contrast| contrast.measure.key())
            .column("first_group", |contrast| &*contrast.groups[0])
            .column("second_group", |contrast| &*contrast.groups[1])
            .column("paired", |contrast| contrast.paired)
            .column("n_first", |contrast| contrast.animals[0].len())
            .column("n_second", |contrast| contrast.animals[1].len())
            .column("n_animals_left_out", |contrast| contrast.n_animals_left_out);
        with_test(table, |contrast| &contrast.test).to_frame()
    }

    fn animals_table(&self) -> Table {
        struct Row<'a> {
            measure: Measure,
            animal: &'a AnimalEffect,
        }
        let mut rows = Vec::new();
        for effect in &self.effects {
            let measure = effect.measure;
            rows.extend(effect.animals.iter().map(|animal| Row { measure, animal }));
        }
        Table::of("animals", &rows)
            .column("measure", |row| row.measure.key())
            .column("animal", |row| &*row.animal.animal)
            .column("n_recordings", |row| row.animal.recording_effects.len())
            .column("n_units", |row| row.animal.n_units)
            .column("effect", |row| row.animal.effect)
            .column("sem", |row| row.animal.sem)
            .finish()
    }
}

/// Ends a table with the columns of each row's test.
fn with_test<Row>(table: TableOf<'_, Row>, test: fn(&Row) -> &Test) -> Table {
    table
        .column("value", |row| Some(test(row).estimate?.value))
        .column("sem", |row| Some(test(row).estimate?.sem))
        .column("ci_low", |row| Some(test(row).estimate?.ci[0]))
        .column("ci_high", |row| Some(test(row).estimate?.ci[1]))
        .column("df", |row| Some(test(row).estimate?.df))
        .column("p", |row| Some(test(row).estimate?.p))
        .column("p_adjusted", |row| test(row).p_adjusted)
        .column("conclusion", |row| variant_name(test(row).conclusion))
        .finish()
}

impl Merged {
    /// Each recording's status and headline figures, as in `recordings.csv`.
    pub fn recordings_frame(&self) -> DataFrame {
        self.recordings_table().to_frame()
    }

    /// The units of all recordings, as in `units.csv`.
    pub fn units_frame(&self) -> DataFrame {
        let mut table = self.units_table();
        for (name, values) in &mut table.columns {
            if let Values::Text(cells) = values
                && !NAMES.contains(&name.as_str())
                && let Some(typed) = parse_column(name, cells)
            {
                *values = typed;
            }
        }
        table.to_frame()
    }

    /// The tables of a study folder.
    pub(crate) fn tables(&self) -> Vec<Table> {
        vec![
            self.recordings_table(),
            self.units_table(),
            self.study.animals_table(),
            self.study.learning_table(),
        ]
    }

    fn recordings_table(&self) -> Table {
        fn summary(row: &Listed) -> Option<&Summary> {
            Some(&row.member()?.summary)
        }
        fn forecast(row: &Listed) -> Option<&ForecastSummary> {
            summary(row)?.forecast.ok()
        }
        fn learning(row: &Listed) -> Option<&Learning> {
            Some(&summary(row)?.plasticity.learning)
        }
        let mut table = Table::of("recordings", &self.recordings)
            .column("id", |row| &*row.entry.id)
            .column("animal", |row| &*row.entry.animal)
            .column("group", |row| row.entry.group.as_deref())
            .column("status", Listed::status)
            .column("n_units", |row| Some(summary(row)?.recording.n_units))
            .column("n_responsive", |row| {
                Some(summary(row)?.responses.ok()?.n_responsive)
            })
            .column("n_trials", |row| {
                Some(summary(row)?.responses.ok()?.n_trials)
            })
            .column("n_packets", |row| Some(summary(row)?.packets.ok()?.count))
            .column("prediction_r", |row| {
                Some(summary(row)?.prediction.ok()?.same_trials.mean_r)
            })
            .column("transfer_r", |row| {
                Some(summary(row)?.transfer.ok()?.same_trials.mean_r)
            })
            .column("plasticity_r", |row| {
                Some(summary(row)?.plasticity.published.ok()?.r)
            });
        for measure in Measure::ALL {
            let name = |part: &str| format!("{}_controlled_{part}", measure.key());
            let score = |row: &Listed| row.member()?.score(measure);
            table = table
                .column(name("r"), |row| Some(score(row)?.r))
                .column(name("null_r"), |row| Some(score(row)?.chance))
                .column(name("p"), |row| Some(score(row)?.p));
        }
        table = table
            .column("error", |row| row.result.as_ref().err().cloned())
            .column("learning_answer", |row| {
                learning(row)?.answer.map(variant_name)
            })
            .column("k", |row| learning(row)?.effect.ok()?.k)
            .column("upper_k", |row| learning(row)?.effect.ok()?.upper_k)
            .column("specific_p", |row| Some(learning(row)?.specific.ok()?.p))
            .column("detectable_k", |row| {
                learning(row)?.sensitivity.ok()?.detectable_k
            })
            .column("forecast_target", |row| {
                Some(variant_name(forecast(row)?.target))
            })
            .column("forecast_answer", |row| {
                Some(variant_name(forecast(row)?.answer))
            })
            .column("forecast_onset_ms", |row| Some(forecast(row)?.onset_ms))
            .column("forecast_width_ms", |row| {
                Some(forecast(row)?.best.width_ms)
            })
            .column("forecast_r2", |row| Some(forecast(row)?.best.r2))
            .column("forecast_ceiling", |row| forecast(row)?.best.ceiling)
            .column("forecast_persistence_r2", |row| {
                Some(forecast(row)?.best.persistence_r2)
            })
            .column("forecast_p", |row| Some(forecast(row)?.p));
        for key in keys() {
            table = table.column(format!("{key}_standing"), |row| {
                Some(variant_name(summary(row)?.finding(key)?.standing))
            });
        }
        table.finish()
    }

    /// Every recording's `units.csv`, one below the other and as text, so that no digit changes. Columns are matched
    /// by name, since a later version may add some.
    fn units_table(&self) -> Table {
        struct Row<'a> {
            recording: &'a Listed,
            cells: HashMap<String, String>,
        }
        let mut columns = vec!["unit".to_string()];
        let mut rows = Vec::new();
        for recording in &self.recordings {
            let Ok(finished) = &recording.result else {
                continue;
            };
            let mut reader = csv::Reader::from_reader(finished.units_csv.as_bytes());
            let header = reader.headers().cloned().unwrap_or_default();
            for name in header.iter().map(String::from) {
                if !columns.contains(&name) {
                    columns.push(name);
                }
            }
            for record in reader.records().flatten() {
                let names = header.iter().map(String::from);
                let cells = names.zip(record.iter().map(unguarded)).collect();
                rows.push(Row { recording, cells });
            }
        }

        let mut table = Table::of("units", &rows)
            .column("id", |row| &*row.recording.entry.id)
            .column("animal", |row| &*row.recording.entry.animal)
            .column("group", |row| row.recording.entry.group.as_deref());
        for name in &columns {
            table = table.column(name, |row| {
                row.cells.get(name).filter(|cell| !cell.is_empty()).cloned()
            });
        }
        table.finish()
    }
}

/// The text without the apostrophe that kept a spreadsheet from running it. The writer puts that back.
fn unguarded(cell: &str) -> String {
    match cell.strip_prefix('\'') {
        Some(formula) if looks_like_formula(formula) => formula.into(),
        _ => cell.into(),
    }
}

/// The column as counts, numbers or flags, if all of its cells are such.
fn parse_column(name: &str, cells: &[Option<String>]) -> Option<Values> {
    fn all<T: std::str::FromStr>(cells: &[Option<String>]) -> Option<Vec<Option<T>>> {
        let parsed = |cell: &Option<String>| cell.as_deref().map(str::parse).transpose().ok();
        cells.iter().map(parsed).collect()
    }
    // A rate or an r can be whole in every row by chance, so only the name marks a count.
    if name.starts_with("n_")
        && let Some(counts) = all(cells)
    {
        return Some(Values::Counts(counts));
    }
    let numbers = all(cells).map(Values::Numbers);
    numbers.or_else(|| all(cells).map(Values::Flags))
}
