//! The explorer's table: what the file says of each unit, and its main results. `units.csv` has the rest.

use std::collections::BTreeSet;

use crate::analysis::{Analysis, UnitResult};
use crate::report::words::{count, fixed, percent, significant, with_unit};

const MOST_OWN_COLUMNS: usize = 8;

pub(super) struct Cells {
    pub(super) header: Vec<String>,
    /// One for each unit.
    pub(super) rows: Vec<Vec<String>>,
}

impl Cells {
    /// Adds a column, unless it is empty throughout.
    fn add(&mut self, heading: &str, cell: impl Fn(usize) -> Option<String>) {
        let cells: Vec<Option<String>> = (0..self.rows.len()).map(cell).collect();
        if cells.iter().any(Option::is_some) {
            self.header.push(heading.into());
            for (row, cell) in self.rows.iter_mut().zip(cells) {
                row.push(cell.unwrap_or_default());
            }
        }
    }
}

type Column = (&'static str, fn(&UnitResult) -> Option<f64>);

const CORRELATIONS: [Column; 4] = [
    ("Prediction r", |unit| Some(unit.prediction_disjoint?.r)),
    ("Single-trial r", |unit| Some(unit.single_trial?.r)),
    ("Transfer r", |unit| Some(unit.transfer_disjoint?.r)),
    ("Plasticity r", |unit| unit.within_unit_r),
];

pub(super) fn cells(analysis: &Analysis) -> Cells {
    let (units, metadata) = (&analysis.units, &analysis.explorer.metadata);
    let mut table = Cells {
        header: Vec::new(),
        rows: vec![Vec::new(); units.len()],
    };
    table.add("Unit", |unit| Some(units[unit].name.clone()));
    table.add("Spikes", |unit| {
        (!analysis.is_binned).then(|| count(units[unit].n_spikes))
    });
    table.add(&with_unit("Baseline", analysis.signal), |unit| {
        Some(significant(units[unit].baseline_hz?))
    });
    table.add(&with_unit("Response", analysis.signal), |unit| {
        Some(significant(units[unit].response_hz?))
    });
    table.add("Responsive", |unit| {
        units[unit].response_hz?;
        Some(if units[unit].responsive { "yes" } else { "no" }.into())
    });
    table.add("Tuning explains", |unit| {
        Some(percent(units[unit].tuning.as_ref()?.explained))
    });
    table.add("Prefers", |unit| {
        let tuned = units[unit]
            .tuning
            .as_ref()
            .filter(|tuning| tuning.q <= analysis.settings.alpha);
        Some(tuned?.preferred.clone())
    });
    table.add("Forecast R²", |unit| {
        Some(fixed(units[unit].forecast?.r2, 2))
    });
    table.add("Share of R²", |unit| {
        Some(fixed(units[unit].forecast?.share_r2, 3))
    });
    table.add("Change", |unit| {
        let change = analysis.stages.change.ok()?;
        let [start, end] = change.units[unit].ends()?;
        let direction = if end > start { "rose" } else { "fell" };
        change.units[unit]
            .has_changed(change.summary.alpha)
            .then(|| direction.into())
    });
    for (heading, r) in CORRELATIONS {
        table.add(heading, |unit| Some(fixed(r(&units[unit])?, 2)));
    }
    // Columns of text, such as areas and labels, are the ones to search by.
    let names: BTreeSet<&String> = metadata.iter().flat_map(|own| own.keys()).collect();
    let mut names = Vec::from_iter(names);
    names.sort_by_cached_key(|&name| {
        metadata
            .iter()
            .filter_map(|own| own.get(name))
            .all(|cell| cell.parse::<f64>().is_ok())
    });
    for name in names.into_iter().take(MOST_OWN_COLUMNS) {
        table.add(name, |unit| {
            metadata[unit]
                .get(name)
                .filter(|cell| !cell.is_empty())
                .cloned()
        });
    }
    table
}
