//! The change in the early and in the late window, as the stage of responses counted them.

use super::in_window::InWindow;
use super::kinds::Kinds;
use super::rates::{Rates, matrix};
use super::sample::Sample;
use super::settings::{Job, Settings};
use super::summary::WindowChange;
use crate::analysis::Outcome;
use crate::analysis::responses::Responses;
use crate::{Progress, Result, Time, Window};

pub(crate) struct EarlyAndLate {
    pub(super) early: Outcome<WindowChange>,
    pub(super) late: Outcome<WindowChange>,
    pub(crate) kinds: Outcome<Kinds>,
}

impl EarlyAndLate {
    /// `blocks` has each event's value of a column of that name, or is empty.
    pub(crate) fn new(
        responses: &Responses,
        blocks: &[Option<String>],
        settings: &Settings,
        seed: u64,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let sample = Sample::new(&responses.trials, blocks, settings.alpha)?;
        let job = Job::new(&sample.design, settings, seed, progress);
        let shape = (responses.units.len(), sample.trials.len());
        let has_baseline =
            |&&trial: &&usize| responses.has_baseline(responses.trials.list[trial].event);
        let baseline = (2 * sample.trials.iter().filter(has_baseline).count()
            > sample.trials.len())
        .then(|| Window::new(-responses.settings.baseline, Time::ZERO));
        let resting = |unit: usize| sample.pick(&responses.resting_rates(&responses.units[unit]));
        let count = |window: Window| {
            matrix(shape, progress, |unit| {
                let amounts = sample.pick(&responses.units[unit].raster.per_anchor(window));
                amounts
                    .iter()
                    .map(|amount| amount / window.duration().seconds())
                    .collect()
            })
        };
        let (early_window, late_window) = (responses.windows().early, responses.windows().late);

        let mut early_rates = Rates {
            response: count(early_window)?,
            baseline: baseline
                .map(|_| matrix(shape, progress, resting))
                .transpose()?,
        };
        let early = InWindow::new(
            &job,
            &early_rates,
            early_window.shifted(responses.latency),
            baseline,
        );
        let early = Outcome::of(early.map(|early| early.summary))?;

        let late_rates = Rates {
            response: count(late_window)?,
            baseline: early_rates.baseline.take(),
        };
        let late = Outcome::of(InWindow::new(
            &job,
            &late_rates,
            late_window.shifted(responses.latency),
            baseline,
        ))?;
        let kinds = late.then(|late| {
            let responsive = responses.responsive()?;
            let units: Vec<usize> = (0..responsive.len())
                .filter(|&unit| responsive[unit].is_ok())
                .collect();
            Kinds::new(&job, late, [&early_rates, &late_rates], &units)
        })?;
        Ok(Self {
            early,
            late: late.map(|late| late.summary.clone()),
            kinds,
        })
    }
}
