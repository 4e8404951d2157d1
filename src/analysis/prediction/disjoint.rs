//! Early responses from one set of trials against late responses from the other.
//!
//! Noise that is shared within a trial cannot link the two, so what is left is the part that the stimulus drives.

use rayon::prelude::*;

use super::method::row_sums;
use super::{
    Averages, CONSTANT, Method, defined, discoveries, mean_correlation, require_conditions,
    unit_tests,
};
use crate::Progress;
use crate::analysis::evoked::Trials;
use crate::analysis::outcome::ForUnit;
use crate::analysis::raster::Grouping;
use crate::analysis::results::{Disjoint, Reliability, UnitTest, Versus};
use crate::analysis::{Settings, Skip};
use crate::stats::random::Generator;
use crate::stats::shuffle::{Pairing, Series, Shuffles, shuffle_test};
use crate::stats::{mean, median, pearson};

pub(super) struct Tested {
    pub(super) summary: Disjoint,
    pub(super) tests: Vec<ForUnit<UnitTest>>,
    pub(super) null: Vec<f64>,
}

/// Sets A and B of the conditions that have a trial in each.
pub(in crate::analysis) fn sets(trials: &Trials) -> [Grouping; 2] {
    [0, 1].map(|set| trials.by_condition(2, |trial| trial.set() == set))
}

/// One unit's averages in sets A and B.
pub(in crate::analysis) struct Sets([Averages; 2]);

impl Sets {
    pub(in crate::analysis) fn new(
        method: &impl Method,
        sets: &[Grouping; 2],
        settings: &Settings,
    ) -> Self {
        Self(sets.each_ref().map(|set| method.averages(set, settings)))
    }

    /// Early from A with late from B, and the reverse.
    pub(in crate::analysis) fn crossed(&self, method: &impl Method) -> Option<Series<2>> {
        let pairing = |set: usize| Pairing {
            predictor: method.predictor(&self.0[set].early),
            target: self.0[1 - set].late.clone(),
        };
        Series::new([0, 1].map(pairing))
    }

    /// The squared error of the model, of the training mean and of the scaled early rate.
    fn errors(&self, method: &impl Method, series: &Series<2>) -> [f64; 3] {
        let mut errors = [0.0; 3];
        for (own, pairing) in self.0.iter().zip(&series.pairings) {
            let [mean, scaled] = method.baselines(&own.early, &pairing.target);
            for (error, predictions) in errors.iter_mut().zip([pairing.predictions(), mean, scaled])
            {
                *error += predictions
                    .iter()
                    .zip(&pairing.target)
                    .map(|(p, y)| (p - y).powi(2))
                    .sum::<f64>();
            }
        }
        errors
    }
}

pub(super) fn test<M: Method>(
    methods: &[ForUnit<M>],
    trials: &Trials,
    settings: &Settings,
    generator: &mut Generator,
    progress: &dyn Progress,
) -> Result<Tested, Skip> {
    let sets = sets(trials);
    let n_conditions = sets[0].len();
    require_conditions::<M>(n_conditions, " with two trials or more", settings)?;
    let units: Vec<ForUnit<(Sets, Series<2>, [f64; 3])>> = (methods.par_iter())
        .map(|method| {
            let method = method.as_ref().map_err(|reason| *reason)?;
            let own = Sets::new(method, &sets, settings);
            let series = own.crossed(method).ok_or(CONSTANT)?;
            let errors = own.errors(method, &series);
            Ok((own, series, errors))
        })
        .collect();
    let series: Vec<_> = units
        .iter()
        .map(|unit| unit.as_ref().map(|unit| unit.1.clone()).map_err(|r| *r))
        .collect();
    let tested = defined(&series)?;

    // The two directions rise and fall together, for two reasons, and each shuffle keeps one of them. Relabelling a
    // set keeps the noise that its early and late rates share; relabelling the late rates keeps the tuning that the
    // sets share. Either alone makes chance look narrower than it is when the other reason holds.
    let shuffles = Shuffles::within(
        &trials.by_edge(&sets[0]),
        n_conditions,
        settings.shuffles,
        generator,
    );
    let of_sets = shuffle_test(&tested, [&shuffles, &shuffles.inverted()], progress);
    let of_windows = shuffle_test(&tested, [&shuffles, &shuffles], progress);
    let (p_sets, p_windows) = (of_sets.p, of_windows.p);
    let test = of_sets.or_weaker(of_windows);
    let tests = unit_tests(&series, &test);

    let errors: Vec<[f64; 3]> = units.iter().flatten().map(|unit| unit.2).collect();
    let reliability = |rates: fn(&Averages) -> Vec<f64>| {
        let halves = units
            .iter()
            .flatten()
            .filter_map(|(Sets([a, b]), ..)| pearson(&rates(a), &rates(b)));
        // Spearman and Brown's step from half the trials to all of them. It has no meaning below zero.
        mean(&halves.collect::<Vec<_>>()).map(|r| 2.0 * r.max(0.0) / (1.0 + r.max(0.0)))
    };
    let versus_mean = versus(errors.iter().map(|errors| (errors[0], errors[1])));
    let summary = Disjoint {
        n_conditions,
        correlation: mean_correlation(&tested, &test),
        p_sets,
        p_windows,
        n_units_significant: discoveries(&tests, settings),
        useful: versus_mean
            .median_error_ratio
            .is_some_and(|ratio| ratio < 1.0),
        versus_mean,
        versus_scaled_early: versus(errors.iter().map(|errors| (errors[0], errors[2]))),
        reliability: Reliability {
            early: reliability(|set| row_sums(&set.early)),
            late: reliability(|set| set.late.clone()),
        },
    };
    Ok(Tested {
        summary,
        tests,
        null: test.null,
    })
}

/// From each unit's squared error with the model and with a baseline.
fn versus(errors: impl Iterator<Item = (f64, f64)>) -> Versus {
    let ratios: Vec<f64> = errors
        .map(|(model, plain)| (model / plain).sqrt())
        .filter(|ratio| !ratio.is_nan())
        .collect();
    Versus {
        median_error_ratio: median(&ratios).filter(|ratio| ratio.is_finite()),
        n_units_better: ratios.iter().filter(|&&ratio| ratio < 1.0 - 1e-9).count(),
    }
}
