//! Virtual counts in the form that the plasticity tests take, so that the analysis's own code measures them.
//!
//! Counts hold neither bins within a window nor single trials. So the early window is one bin, each trial stands at the
//! middle of its cell, and the time between the windows fires as the late one does.

use super::Experiment;
use crate::analysis::plasticity::{AcrossPoint, AcrossUnits, N_SETS, SplitUnit, StratumSums};
use crate::analysis::signature::Signature;
use crate::analysis::signature::counts::{Cells, FOLDS, UnitCounts, zip_cells};
use crate::analysis::signature::halves::{self, WholeResponse};

/// All parts that compare the halves of the session, but for surprise across units.
pub(super) fn measure(experiment: &Experiment, units: &[UnitCounts]) -> Signature {
    let schedule = &experiment.schedule;
    let [early_seconds, late_seconds] = experiment.windows.seconds();
    let split = |unit: &UnitCounts| SplitUnit {
        early: vec![schedule.split(&unit.early, early_seconds)],
        late: schedule.split(&unit.late, late_seconds),
        resting: resting(experiment, unit),
    };
    let split: Vec<SplitUnit> = units.iter().map(split).collect();
    let whole: Vec<WholeResponse> = units
        .iter()
        .map(|unit| whole_response(experiment, unit))
        .collect();
    halves::measure(&schedule.splits, &Vec::from_iter(&split), &whole)
}

/// No packets are simulated. `expected` has the late spikes per trial that each unit's packet model would expect.
pub(super) fn across_units(
    experiment: &Experiment,
    units: &[UnitCounts],
    expected: impl IntoIterator<Item = f32>,
) -> Option<AcrossUnits> {
    let schedule = &experiment.schedule;
    let [_, seconds] = experiment.windows.seconds();
    let of_unit = |(index, (unit, expected)): (usize, (&UnitCounts, f32))| {
        let late = schedule.split(&unit.late, seconds);
        let expected_hz = [f64::from(expected / seconds); N_SETS];
        AcrossPoint::of_unit(
            &schedule.splits,
            index,
            &late,
            &resting(experiment, unit),
            expected_hz,
        )
    };
    let points: Vec<_> = units
        .iter()
        .zip(expected)
        .enumerate()
        .filter_map(of_unit)
        .collect();
    AcrossUnits::new(&points).ok()
}

/// Every trial has the resting rate of its half of the session.
fn resting(experiment: &Experiment, unit: &UnitCounts) -> StratumSums {
    let mut sums = experiment.schedule.splits.sizes.clone();
    for halves in sums.0.as_chunks_mut::<{ 2 * FOLDS }>().0 {
        for (stratum, size) in halves.iter_mut().enumerate() {
            *size *= f64::from(unit.resting_hz[stratum / FOLDS]);
        }
    }
    sums
}

fn whole_response(experiment: &Experiment, unit: &UnitCounts) -> WholeResponse {
    let [start, early_end] = experiment.windows.early;
    let [late_start, end] = experiment.windows.late;
    let stretch = (end - early_end) / (end - late_start);
    let weighted = |of_early: f32, of_late: f32| {
        let add = |(early, late)| {
            zip_cells(early, late, |early, late| {
                of_early * early + of_late * stretch * late
            })
        };
        let cells: Vec<Cells> = unit.early.iter().zip(&unit.late).map(add).collect();
        experiment.schedule.split(&cells, (end - start) / 1e3)
    };
    WholeResponse {
        counts: weighted(1.0, 1.0),
        lags_ms: weighted(
            f32::midpoint(start, early_end),
            f32::midpoint(early_end, end),
        )
        .sums,
    }
}
