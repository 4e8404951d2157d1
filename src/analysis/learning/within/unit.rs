//! One unit's values in the trials, and its tuning in each late window.

use super::lines::Lines;
use super::schedule::{Ramp, Schedule};
use super::sums::Residuals;
use super::tuning::Tuning;
use crate::stats::sum;

/// A unit needs this many spikes in a window, over all trials.
pub(crate) const FEWEST_SPIKES: f64 = 10.0;

/// What the responsive units did in each trial.
pub(in crate::analysis::learning) struct Activity<'a> {
    pub(in crate::analysis::learning) n_units: usize,
    /// The parts of the whole response, the late window among them.
    pub(in crate::analysis::learning) n_parts: usize,
    /// Which part the late window is.
    pub(in crate::analysis::learning) late: usize,
    /// Whether the values are counts. Otherwise they may be negative.
    pub(in crate::analysis::learning) is_counted: bool,
    /// A unit's value in every trial: in the early window, and then in each part.
    pub(in crate::analysis::learning) of_unit: Box<dyn Fn(usize) -> Vec<Vec<f64>> + Sync + 'a>,
}

/// One unit in one late window, on one schedule.
pub(super) struct Fitted<'a> {
    /// Its place among the schedules, and among the late windows.
    pub(super) edge: usize,
    pub(super) window: usize,
    pub(super) tuning: &'a Tuning,
    /// The same on the steady course.
    pub(super) steady: &'a Tuning,
    pub(super) residuals: Residuals<'a>,
    pub(super) early: &'a Lines,
    pub(super) late: &'a Lines,
}

impl Activity<'_> {
    /// The parts, and their sum as one more, which catches tuning that lasts through them.
    pub(super) fn n_windows(&self) -> usize {
        self.n_parts + usize::from(self.n_parts > 1)
    }

    /// Visits each schedule and late window in which the unit responds enough, as it must in the early window.
    pub(super) fn fit(&self, unit: usize, schedules: &[Schedule], mut visit: impl FnMut(Fitted)) {
        let mut windows = (self.of_unit)(unit);
        if self.n_windows() > self.n_parts {
            let mut total = vec![0.0; windows[0].len()];
            for part in &windows[1..] {
                total
                    .iter_mut()
                    .zip(part)
                    .for_each(|(total, value)| *total += value);
            }
            windows.push(total);
        }
        for (edge, schedule) in schedules.iter().enumerate() {
            let Some(early) = self.lines(&windows[0], schedule) else {
                continue;
            };
            for (window, values) in windows[1..].iter().enumerate() {
                let Some(late) = self.lines(values, schedule) else {
                    continue;
                };
                let tune = |early: &Lines, late: &Lines, ramp: &Ramp| {
                    Tuning::new(
                        &early.lines,
                        &late.lines,
                        &late.shared_with(early, schedule, ramp),
                    )
                };
                let tuning = tune(&early.course, &late.course, &schedule.course);
                let steady = match (&early.steady, &late.steady, &schedule.steady) {
                    (Some(early), Some(late), Some(ramp)) => Some(tune(early, late, ramp)),
                    _ => None,
                };
                visit(Fitted {
                    edge,
                    window,
                    tuning: &tuning,
                    steady: steady.as_ref().unwrap_or(&tuning),
                    residuals: Residuals {
                        conditions: &schedule.conditions,
                        early: &early.course.residuals,
                        late: &late.course.residuals,
                        steady: &late.steady.as_ref().unwrap_or(&late.course).residuals,
                    },
                    early: &early.course,
                    late: &late.course,
                });
            }
        }
    }

    /// `None` if the unit's mean is too near zero to be a divisor. A continuous signal has to be as many standard
    /// errors above zero as the fewest spikes are.
    fn lines(&self, values: &[f64], schedule: &Schedule) -> Option<BothLines> {
        let values: Vec<f64> = schedule.trials.iter().map(|&trial| values[trial]).collect();
        let course = Lines::fit(&values, schedule, &schedule.course)?;
        let is_enough = if self.is_counted {
            sum(&values) >= FEWEST_SPIKES
        } else {
            course.error_of_mean() * FEWEST_SPIKES.sqrt() <= 1.0
        };
        let on_steady = |ramp: &Ramp| Lines::fit(&values, schedule, ramp);
        is_enough.then(|| BothLines {
            course,
            steady: schedule.steady.as_ref().and_then(on_steady),
        })
    }
}

/// On the schedule's course, and on the steady one if it has that too.
struct BothLines {
    course: Lines,
    steady: Option<Lines>,
}
