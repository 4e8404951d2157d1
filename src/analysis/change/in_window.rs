//! The tests of one window.

use super::by_stimulus::{Found, Tunings};
use super::course::Course;
use super::design::Span;
use super::estimate::Estimate;
use super::fit::{Ends, Fit, Regressor};
use super::rates::{Rates, over_units};
use super::settings::Job;
use super::shuffles::{Shuffled, Tested};
use super::summary::WindowChange;
use crate::analysis::Outcome;
use crate::stats::inference::t_test_p;
use crate::{Error, Result, Window};

/// A [`WindowChange`], and what later steps need of its tests.
pub(super) struct InWindow<'a> {
    pub(super) summary: WindowChange,
    /// The mean unit's evoked rate in each trial.
    pub(super) evoked: Vec<f64>,
    pub(super) overall: Estimate,
    /// Each unit along the overall course.
    pub(super) units: Vec<Option<UnitFit>>,
    /// The test of each stimulus alone.
    pub(super) stimuli: Vec<Tested>,
    /// See [`Rates::strength`].
    pub(super) strength: Option<Vec<f64>>,
    pub(super) tunings: Outcome<Tunings<'a>>,
    pub(super) by_stimulus: Outcome<Found>,
}

impl<'a> InWindow<'a> {
    pub(super) fn new(
        job: &'a Job,
        rates: &'a Rates,
        window: Window,
        baseline: Option<Window>,
    ) -> Result<Self> {
        let evoked = rates.mean_evoked();
        let shuffled = job.shuffle(&evoked)?;
        let mut overall = job.estimate(&evoked, shuffled.together).ok_or_else(|| {
            Error::not_applicable(
                "there are too few trials to measure a change",
                "include more of the recording",
            )
        })?;
        let within_blocks = shuffled.within_blocks.and_then(|tested| {
            job.estimate(
                &evoked,
                Tested {
                    span: Span::Blocks,
                    ..tested
                },
            )
        });
        // A change over the session cannot explain one within blocks that goes the other way, so that one comes first.
        let mut over_session = None;
        if let Some(within) = &within_blocks
            && within.trend.p.max(overall.trend.p) <= job.alpha
            && within.trend.difference * overall.trend.difference < 0.0
        {
            over_session = Some(std::mem::replace(&mut overall, within.clone()).trend);
        }
        let units = job.fit_units(rates, overall.trend.span, overall.course)?;
        if units.iter().all(Option::is_none) {
            return Err(Error::not_applicable(
                "no unit's activity in the window varies from trial to trial",
                "move the window onto the response",
            ));
        }
        let changes: Vec<f64> = units.iter().flatten().map(|unit| unit.fit.change).collect();

        let strength = rates.strength(job.design, job.progress)?;
        let tunings = Outcome::of(Tunings::new(job, rates, strength.as_deref()))?;
        let by_stimulus = tunings.then(|tunings| tunings.test(job))?;
        let in_ms = |window: Window| [window.start.millis(), window.end.millis()];
        let summary = WindowChange {
            window_ms: in_ms(window),
            baseline_ms: baseline.map(in_ms),
            n_trials: job.design.n_trials(),
            overall: overall.trend.clone(),
            p_over_units: t_test_p(&changes),
            within_blocks: within_blocks.map(|estimate| estimate.trend),
            over_session,
            by_stimulus: by_stimulus.map(|found| found.summary.clone()),
        };
        Ok(Self {
            summary,
            evoked,
            overall,
            units,
            stimuli: shuffled.stimuli,
            strength,
            tunings,
            by_stimulus,
        })
    }
}

/// One unit's evoked rate along a course.
#[derive(Debug, Clone, Copy)]
pub(super) struct UnitFit {
    pub(super) fit: Fit,
    pub(super) p: f64,
}

impl UnitFit {
    /// The change away from zero, so that deeper suppression is growth.
    pub(super) fn growth(&self) -> f64 {
        self.fit.change * (self.fit.start + self.fit.change / 2.0).signum()
    }
}

impl Job<'_> {
    /// `values` has one for each trial.
    pub(super) fn shuffle(&self, values: &[f64]) -> Result<Shuffled> {
        Shuffled::new(
            self.design,
            &self.tried,
            values,
            self.shuffles,
            self.seed,
            self.progress,
        )
    }

    /// `None` if the trials are too few.
    pub(super) fn estimate(&self, values: &[f64], tested: Tested) -> Option<Estimate> {
        Estimate::new(
            &Ends::new(self.design, tested.span),
            values,
            tested.p,
            self.alpha,
        )
    }

    /// `None` for a unit that does not vary.
    pub(super) fn fit_units(
        &self,
        rates: &Rates,
        span: Span,
        course: Course,
    ) -> Result<Vec<Option<UnitFit>>> {
        let ends = Ends::new(self.design, span);
        let line = Regressor::new(course, &ends).zip(ends.student());
        let of_unit = |unit: usize| {
            let (regressor, student) = line.as_ref()?;
            let fit = regressor.fit(&ends.centre(&rates.evoked(unit)));
            Some(UnitFit {
                fit,
                p: fit.p(student)?,
            })
        };
        let add = |fits: &mut Vec<_>, unit: usize| fits.push(of_unit(unit));
        Ok(over_units(rates.n_units(), self.progress, Vec::new, add)?.concat())
    }
}
