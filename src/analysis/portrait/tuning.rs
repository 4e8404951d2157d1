//! The responsive units' spike counts, and their mean tuning, on which virtual recordings are anchored.

use std::cmp::Reverse;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::Window;
use crate::analysis::Settings;
use crate::analysis::epochs;
use crate::analysis::responses::Responses;
use crate::analysis::signature::counts::{Cells, DEAL, Schedule, UnitCounts, by_condition, total};
use crate::analysis::signature::lines::{DISPERSIONS, dispersion};
use crate::recording::template::{MeanCounts, Template, UnitRates};
use crate::stats::mean;

/// A comparison takes time in proportion to its units times its conditions. It keeps to about this many, four times
/// the paper's, and to a number of units within the range below.
const MOST_RESPONSES: usize = 2_600;
const MOST_UNITS: std::ops::RangeInclusive<usize> = 20..=250;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Tuning {
    pub(crate) units: Vec<MeanCounts>,
    /// Responsive units beyond those that a comparison has time for.
    pub(crate) n_left_out: usize,
    /// The variance of a count over its mean.
    pub(crate) dispersion: f32,
}

/// The counts of the units that the signature rests on.
pub(super) struct Counts {
    pub(super) units: Vec<UnitCounts>,
    /// The place of each in the recording.
    places: Vec<usize>,
    n_left_out: usize,
}

fn most_units(schedule: &Schedule) -> usize {
    (MOST_RESPONSES / schedule.conditions.len().max(1))
        .clamp(*MOST_UNITS.start(), *MOST_UNITS.end())
}

impl Counts {
    pub(super) fn new(responses: &Responses, schedule: &Schedule, settings: &Settings) -> Self {
        let mut places: Vec<usize> = (0..responses.units.len())
            .filter(|&unit| responses.units[unit].responsive.is_ok())
            .collect();
        let n_responsive = places.len();
        // The window with fewer spikes limits what a unit can show. The rest breaks ties without regard to order.
        places.sort_by_cached_key(|&unit| {
            let unit = &responses.units[unit];
            let [early, late] =
                [settings.early, settings.late].map(|window| unit.raster.total(window) as u64);
            Reverse([
                early.min(late),
                early,
                late,
                unit.baseline_hz.map_or(0, f64::to_bits),
            ])
        });
        places.truncate(most_units(schedule));

        // As in the schedule, the conditions of the onsets come first.
        let trials = &responses.trials;
        let label = |trial| trials.condition_of(trial).edge as usize * trials.conditions.len();
        let labels = trials
            .list
            .iter()
            .map(|trial| Some(label(trial) + trial.condition));
        let cells = epochs::Cells::deal(labels, DEAL);
        let count = |&place: &usize| {
            let unit = &responses.units[place];
            let in_window = |window: Window| by_condition(&unit.raster.tally(window, &cells));
            let resting = responses.resting_rates(unit);
            let halves = <[&[f64]; 2]>::from(resting.split_at(resting.len() / 2));
            UnitCounts {
                early: in_window(settings.early),
                late: in_window(settings.late),
                resting_hz: halves.map(|rates| mean(rates).unwrap_or_default() as f32),
            }
        };
        Self {
            units: places.par_iter().map(count).collect(),
            n_left_out: n_responsive - places.len(),
            places,
        }
    }

    pub(super) fn tuning(&self, schedule: &Schedule) -> Tuning {
        let means = |counts: &[Cells]| {
            let conditions = schedule.conditions.iter().zip(counts);
            conditions
                .map(|(condition, counts)| condition.mean(counts))
                .collect()
        };
        let of_unit = |(&unit, counts): (&usize, &UnitCounts)| MeanCounts {
            unit,
            early: means(&counts.early),
            late: means(&counts.late),
        };
        Tuning {
            units: self.places.iter().zip(&self.units).map(of_unit).collect(),
            n_left_out: self.n_left_out,
            dispersion: dispersion(schedule, &self.units),
        }
    }
}

impl Tuning {
    pub(super) fn fits(&self, template: &Template) -> bool {
        let n_conditions = Schedule::new(template).conditions.len();
        let is_sound = |counts: &Vec<f32>| {
            counts.len() == n_conditions && counts.iter().all(|count| (0.0..1e6).contains(count))
        };
        let fits = |unit: &MeanCounts| {
            unit.unit < template.units.len() && is_sound(&unit.early) && is_sound(&unit.late)
        };
        DISPERSIONS.contains(&self.dispersion) && self.units.iter().all(fits)
    }
}

/// For a result that holds no tuning: the units whose mean rates make them responsive, alike in all conditions.
pub(super) fn untuned(template: &Template, settings: &Settings) -> Vec<MeanCounts> {
    let schedule = Schedule::new(template);
    let spikes = |unit: &UnitRates, window: Window| -> Vec<f32> {
        let conditions = schedule.conditions.iter();
        let spikes = conditions.map(|condition| template.spikes_in(unit, condition.edge, window));
        spikes.map(|spikes| spikes as f32).collect()
    };
    let whole = Window::new(settings.early.start, settings.late.end);
    let n_trials: Vec<f32> = schedule
        .conditions
        .iter()
        .map(|c| total(&c.n_trials))
        .collect();
    let n_baselines = template
        .presentations
        .iter()
        .filter(|shown| shown.has_baseline)
        .count();
    let is_responsive = |unit: &UnitRates| {
        let by_condition = spikes(unit, whole).into_iter().zip(&n_trials);
        let count = f64::from(by_condition.map(|(spikes, n)| spikes * n).sum::<f32>());
        let seconds = f64::from(n_trials.iter().sum::<f32>()) * whole.duration().seconds();
        // The SD over baseline bins was not saved. This is what Poisson spikes give.
        let sd = (unit.resting_hz / (n_baselines.max(1) as f64 * settings.bin.seconds())).sqrt();
        count >= settings.min_spikes as f64
            && count / seconds > unit.resting_hz + settings.threshold_sd * sd
    };
    (template.units.iter().enumerate())
        .filter(|(_, rates)| is_responsive(rates))
        .take(most_units(&schedule))
        .map(|(unit, rates)| MeanCounts {
            unit,
            early: spikes(rates, settings.early),
            late: spikes(rates, settings.late),
        })
        .collect()
}
