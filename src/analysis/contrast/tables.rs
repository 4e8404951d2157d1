//! A contrast as tidy tables.

use polars::prelude::DataFrame;

use super::{Contrast, Point, UnitContrast};
use crate::table::Table;

impl Contrast {
    /// The mean unit's rate on both sides in each bin, as in `contrast.csv`.
    pub fn course(&self) -> DataFrame {
        course_table(&self.course).to_frame()
    }

    /// A row for each unit and window that could be tested, as in `contrast_units.csv`.
    pub fn units(&self) -> DataFrame {
        units_table(&self.units).to_frame()
    }
}

/// They are empty without a contrast.
pub(in crate::analysis) fn tables(contrast: Option<&Contrast>) -> [Table; 2] {
    [
        course_table(contrast.map_or(&[], |contrast| &contrast.course)),
        units_table(contrast.map_or(&[], |contrast| &contrast.units)),
    ]
}

fn course_table(course: &[Point]) -> Table {
    Table::of("contrast", course)
        .column("time_ms", |point| point.time_ms)
        .column("a_hz", |point| point.rates[0])
        .column("a_sem", |point| point.sems[0])
        .column("b_hz", |point| point.rates[1])
        .column("b_sem", |point| point.sems[1])
        .column("difference_low", |point| Some(point.difference?.ci[0]))
        .column("difference_high", |point| Some(point.difference?.ci[1]))
        .finish()
}

fn units_table(units: &[UnitContrast]) -> Table {
    Table::of("contrast_units", units)
        .column("unit", |test| test.unit.as_str())
        .column("window", |test| test.window)
        .column("a_hz", |test| test.rates.a)
        .column("b_hz", |test| test.rates.b)
        .column("difference_low", |test| test.rates.ci[0])
        .column("difference_high", |test| test.rates.ci[1])
        .column("p", |test| test.rates.p)
        .column("q", |test| test.q)
        .finish()
}
