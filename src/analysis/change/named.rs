//! Which stimuli and which units changed, at a false discovery rate, and the tables that name them.

use rayon::prelude::*;

use super::curves::{Curve, Steps};
use super::estimate::{Estimate, Trend};
use super::fit::Ends;
use super::in_window::{InWindow, UnitFit};
use super::sample::Sample;
use super::summary::{StimulusChange, UnitCounts};
use crate::stats::inference::false_discovery_q;
use crate::table::Table;

/// The learning curve of one stimulus has at most this many points.
const MOST_POINTS: usize = 20;

/// One unit's change, along the course that the population took.
#[derive(Debug, Clone)]
pub(crate) struct UnitChange {
    pub(crate) name: String,
    fit: Option<UnitFit>,
    q: Option<f64>,
    q_by_stimulus: Option<f64>,
}

/// Each stimulus's change and its learning curve. `by_stimulus` has each one's p against the others, or is empty.
pub(super) fn stimuli(
    sample: &Sample,
    whole: &InWindow,
    by_stimulus: &[Option<f64>],
    alpha: f64,
) -> (Vec<StimulusChange>, Vec<Curve>) {
    let (evoked, tests) = (&whole.evoked, &whole.stimuli);
    let of_stimulus = |stimulus: usize| {
        let design = sample.design.of_stimulus(stimulus);
        let trials = &sample.design.stimuli()[stimulus];
        let values: Vec<f64> = trials.iter().map(|&trial| evoked[trial]).collect();
        let tested = tests[stimulus];
        let estimate = Estimate::new(&Ends::new(&design, tested.span), &values, tested.p, alpha);
        let steps = Steps::new(&design, tested.span, MOST_POINTS);
        (
            steps.curve(&design, &values, estimate.as_ref()),
            estimate.map(|estimate| estimate.trend),
        )
    };
    let (curves, trends): (Vec<Curve>, Vec<Option<Trend>>) =
        (0..tests.len()).into_par_iter().map(of_stimulus).unzip();
    let q = q_values(trends.iter().map(|trend| Some(trend.as_ref()?.p)));
    let q_by_stimulus = q_values(by_stimulus.iter().copied());
    let changes = trends
        .into_iter()
        .enumerate()
        .map(|(stimulus, trend)| StimulusChange {
            stimulus: sample.stimuli[stimulus].clone(),
            n_trials: sample.design.stimuli()[stimulus].len(),
            trend,
            q: q[stimulus],
            q_by_stimulus: q_by_stimulus.get(stimulus).copied().flatten(),
        });
    (changes.collect(), curves)
}

impl StimulusChange {
    /// The lower of its two q.
    pub(crate) fn lowest_q(&self) -> f64 {
        self.q
            .into_iter()
            .chain(self.q_by_stimulus)
            .fold(1.0, f64::min)
    }
}

/// `by_stimulus` has each unit's p for a change of tuning, or is empty.
pub(super) fn units<'a>(
    names: impl Iterator<Item = &'a str>,
    fits: &[Option<UnitFit>],
    by_stimulus: &[Option<f64>],
) -> Vec<UnitChange> {
    let q = q_values(fits.iter().map(|fit| Some(fit.as_ref()?.p)));
    let q_by_stimulus = q_values(by_stimulus.iter().copied());
    let of_unit = |(unit, name): (usize, &str)| UnitChange {
        name: name.into(),
        fit: fits[unit],
        q: q[unit],
        q_by_stimulus: q_by_stimulus.get(unit).copied().flatten(),
    };
    names.enumerate().map(of_unit).collect()
}

impl UnitChange {
    /// Its evoked rate at the start and at the end.
    pub(crate) fn ends(&self) -> Option<[f64; 2]> {
        let fit = self.fit?.fit;
        Some([fit.start, fit.start + fit.change])
    }

    pub(crate) fn has_changed(&self, alpha: f64) -> bool {
        self.q.is_some_and(|q| q <= alpha)
    }
}

impl UnitCounts {
    pub(super) fn new(units: &[UnitChange], alpha: f64) -> Self {
        let changed = units.iter().filter(|unit| unit.has_changed(alpha));
        let changes: Vec<f64> = changed
            .filter_map(|unit| Some(unit.fit?.fit.change))
            .collect();
        let tunings: Vec<f64> = units.iter().filter_map(|unit| unit.q_by_stimulus).collect();
        Self {
            n_tested: units.iter().filter(|unit| unit.fit.is_some()).count(),
            n_rose: changes.iter().filter(|&&change| change > 0.0).count(),
            n_fell: changes.iter().filter(|&&change| change < 0.0).count(),
            n_by_stimulus: (!tunings.is_empty())
                .then(|| tunings.iter().filter(|&&q| q <= alpha).count()),
        }
    }
}

/// The q of each test that ran, among those.
fn q_values(p: impl Iterator<Item = Option<f64>> + Clone) -> Vec<Option<f64>> {
    let mut q = false_discovery_q(&p.clone().flatten().collect::<Vec<_>>()).into_iter();
    p.map(|p| p.and_then(|_| q.next())).collect()
}

pub(super) fn stimuli_table(stimuli: &[StimulusChange]) -> Table {
    let number =
        |value: fn(&Trend) -> Option<f64>| move |row: &StimulusChange| value(row.trend.as_ref()?);
    Table::of("change_stimuli", stimuli)
        .column("stimulus", |row| row.stimulus.as_str())
        .column("n_trials", |row| row.n_trials)
        .column("span", |row| Some(row.trend.as_ref()?.span.name()))
        .column("start", number(|trend| Some(trend.start)))
        .column("end", number(|trend| Some(trend.end)))
        .column("size", number(|trend| trend.size))
        .column("size_low", number(|trend| Some(trend.ci?[0])))
        .column("size_high", number(|trend| Some(trend.ci?[1])))
        .column("half_repeats", number(|trend| trend.half_repeats))
        .column("p", number(|trend| Some(trend.p)))
        .column("q", |row| row.q)
        .column("q_by_stimulus", |row| row.q_by_stimulus)
        .finish()
}

pub(super) fn units_table(units: &[UnitChange]) -> Table {
    Table::of("change_units", units)
        .column("unit", |unit| unit.name.as_str())
        .column("start", |unit| Some(unit.ends()?[0]))
        .column("end", |unit| Some(unit.ends()?[1]))
        .column("difference", |unit| Some(unit.fit?.fit.change))
        .column("sem", |unit| Some(unit.fit?.fit.variance.sqrt()))
        .column("p", |unit| Some(unit.fit?.p))
        .column("q", |unit| unit.q)
        .column("q_by_stimulus", |unit| unit.q_by_stimulus)
        .finish()
}
