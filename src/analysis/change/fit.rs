//! One course fitted to the trials by least squares, with a level for each series.

use statrs::distribution::{ContinuousCDF, StudentsT};

use super::course::Course;
use super::design::{Clock, Design, Span};
use crate::stats::{dot, mean};

/// A sum of squares below this is rounding.
pub(super) const TINY: f64 = 1e-18;

/// The trials from which a size is read, and their clock.
///
/// With phases they are the first and the last phase of the stimuli that are in both.
pub(super) struct Ends {
    pub(super) clock: Clock,
    pub(super) trials: Vec<usize>,
}

/// A series of trials, ready to have courses fitted to it.
pub(super) struct Centred {
    /// Less the mean of each series.
    deviations: Vec<f64>,
    pub(super) mean: f64,
}

impl Ends {
    pub(super) fn new(design: &Design, span: Span) -> Self {
        if span != Span::Phases {
            return Self {
                clock: design.clock(span).clone(),
                trials: (0..design.n_trials()).collect(),
            };
        }
        let last = design.n_phases - 1;
        let phase = |trial: usize| design.labels[trial].phase;
        let is_in_both =
            |trials: &&Vec<usize>| phase(trials[0]) == 0 && phase(trials[trials.len() - 1]) == last;
        let stimuli = design.stimuli().iter().filter(is_in_both);
        let is_at_an_end = |&trial: &usize| phase(trial) == 0 || phase(trial) == last;
        let trials: Vec<usize> = stimuli.flatten().copied().filter(is_at_an_end).collect();
        let labels = trials.iter().map(|&trial| design.labels[trial]).collect();
        Self {
            clock: Design::new(labels, design.n_phases).session,
            trials,
        }
    }

    /// `values` has one for each trial of the design.
    pub(super) fn centre(&self, values: &[f64]) -> Centred {
        let values: Vec<f64> = self.trials.iter().map(|&trial| values[trial]).collect();
        Centred {
            mean: values.iter().sum::<f64>() / values.len() as f64,
            deviations: self.clock.centred(&values),
        }
    }

    /// What is left for the noise, after the levels and one slope.
    pub(super) fn degrees(&self) -> usize {
        self.trials
            .len()
            .saturating_sub(self.clock.series.len() + 1)
    }

    /// Student's distribution for a slope. `None` if no trial is left for the noise.
    pub(super) fn student(&self) -> Option<StudentsT> {
        StudentsT::new(0.0, 1.0, self.degrees() as f64).ok()
    }
}

/// A course, scaled to rise by 1 from its start to its end.
pub(super) struct Regressor {
    pub(super) course: Course,
    /// Less the mean of each series.
    pub(super) centred: Vec<f64>,
    squares: f64,
    /// By how much the course rose before it was scaled.
    pub(super) rise: f64,
    /// How far it has risen at the mean trial.
    pub(super) risen: f64,
    /// What each trial's squared residual adds to the variance of the change.
    noise_weights: Vec<f64>,
    degrees: f64,
}

/// A fitted course.
#[derive(Debug, Clone, Copy)]
pub(super) struct Fit {
    /// The level at the end less that at the start.
    pub(super) change: f64,
    pub(super) start: f64,
    /// The variance of `change`.
    pub(super) variance: f64,
    /// The variance of one trial about the fit.
    pub(super) noise: f64,
    /// How many times `variance` is what equal noise in all trials would give. At least 1.
    pub(super) inflation: f64,
}

impl Regressor {
    /// `None` if the course does not rise within these series, or no trial is left for the noise.
    pub(super) fn new(course: Course, ends: &Ends) -> Option<Self> {
        let clock = &ends.clock;
        let values = course.values(clock);
        let [start, end] = course.ends(clock, &values);
        let (rise, risen) = (end - start, mean(&values)? - start);
        if rise < 1e-9 || ends.degrees() == 0 {
            return None;
        }
        let centred: Vec<f64> = clock
            .centred(&values)
            .iter()
            .map(|value| value / rise)
            .collect();
        let squares = dot(&centred, &centred);
        if squares <= TINY {
            return None;
        }
        let mut noise_weights = vec![0.0; centred.len()];
        for trials in &clock.series {
            for &trial in trials {
                let share = centred[trial].powi(2) / squares;
                let leverage = share + 1.0 / trials.len() as f64;
                noise_weights[trial] =
                    share / squares / ((1.0 - leverage) * (1.0 - share)).max(1e-6);
            }
        }
        Some(Self {
            course,
            centred,
            squares,
            rise,
            risen: risen / rise,
            noise_weights,
            degrees: ends.degrees() as f64,
        })
    }

    /// The variance of the change is the larger of the classical one and a sandwich: HC3 of MacKinnon & White (1985)
    /// for the slope's leverage, and HC2 for that of the levels.
    ///
    /// The first fails where the start is noisier than the end, and the second where a few silent trials are the start.
    pub(super) fn fit(&self, series: &Centred) -> Fit {
        let change = dot(&self.centred, &series.deviations) / self.squares;
        let (mut residual_squares, mut sandwich) = (0.0, 0.0);
        let trials = series
            .deviations
            .iter()
            .zip(&self.centred)
            .zip(&self.noise_weights);
        for ((value, course), weight) in trials {
            let square = (value - change * course).powi(2);
            residual_squares += square;
            sandwich += weight * square;
        }
        let noise = residual_squares / self.degrees;
        let classical = noise / self.squares;
        Fit {
            change,
            start: series.mean - change * self.risen,
            variance: classical.max(sandwich),
            noise,
            inflation: if classical > 0.0 {
                (sandwich / classical).max(1.0)
            } else {
                1.0
            },
        }
    }
}

impl Fit {
    /// Two-sided. `None` for a series that does not vary.
    pub(super) fn p(&self, student: &StudentsT) -> Option<f64> {
        let t = self.change.abs() / self.variance.sqrt();
        (self.variance + self.change.powi(2) > TINY).then(|| 2.0 * student.sf(t.min(1e6)))
    }
}
