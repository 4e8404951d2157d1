//! Early responses from one set of trials against late responses from the other.
//!
//! Noise that is shared within a trial cannot link the two, so what is left is the part that the stimulus drives.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::method::Method;
use crate::analysis::epochs::{Cells, Deal, MeanRates};
use crate::analysis::outcome::{ForUnit, for_unit};
use crate::analysis::predictor::require_conditions;
use crate::analysis::responses::Trials;
use crate::analysis::verdict::{count_discoveries, exchangeable, testable, unit_tests};
use crate::analysis::{MeanCorrelation, TestSettings, UnitTest, Windows};
use crate::stats::permutations::Shuffles;
use crate::stats::random::Generator;
use crate::stats::shuffle::{Pairing, Series, Way, shuffle_test};
use crate::stats::{dot, mean, median, pearson};
use crate::{Progress, Result};

pub(super) const CONSTANT: &str = "late response or its prediction is the same throughout";

/// Early rates from one set of trials against late rates from the other.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Disjoint {
    /// The conditions that have a trial in each set.
    pub n_conditions: usize,
    /// If the conditions were too unequal to be relabelled, the trials to which the commoner ones were thinned.
    #[serde(default)]
    pub thinned_to: Option<usize>,
    /// The correlation. Its p is the larger of `p_sets` and `p_windows`.
    #[serde(flatten)]
    pub correlation: MeanCorrelation,
    /// The p when one set's conditions are relabelled.
    pub p_sets: f64,
    /// The p when the late rates of both sets are relabelled alike.
    pub p_windows: f64,
    /// Units that are above chance on their own, with false discoveries controlled.
    pub n_units_significant: usize,
    /// The mean r once the means of onsets and of offsets are taken out, if there are both. Without that, a model scores
    /// well merely by telling an onset from an offset.
    #[serde(default)]
    pub within_edges_r: Option<f64>,
    /// Whether the median unit is predicted better than by its training mean, and by more than telling onsets from
    /// offsets. Above chance need not be useful.
    pub useful: bool,
    /// The model against the mean late rate of its training data.
    pub versus_mean: Versus,
    /// The model against a fixed multiple of the early rate.
    pub versus_scaled_early: Versus,
    /// How much of the tuning is signal.
    pub reliability: Reliability,
}

/// The model's error beside that of a plain baseline.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Versus {
    /// The model's root-mean-square error over the baseline's, in the median unit. Below 1, the model is better.
    pub median_error_ratio: Option<f64>,
    /// Units for which the model is better.
    pub n_units_better: usize,
}

/// Split-half reliability of the rates across conditions, stepped up to all trials: 0 is noise, 1 is exact.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Reliability {
    /// Of the early rate.
    pub early: Option<f64>,
    /// Of the late rate.
    pub late: Option<f64>,
    /// The same without the condition that adds most to it, and without any difference between onsets and offsets.
    #[serde(default)]
    pub late_without_outlier: Option<f64>,
}

#[derive(Debug, Clone)]
pub(crate) struct DisjointTest {
    pub(crate) summary: Disjoint,
    /// One for each unit of the recording.
    pub(crate) units: Vec<ForUnit<UnitTest>>,
    /// The mean r in each shuffle.
    pub(crate) null: Vec<f64>,
}

/// One unit's predictions of late B from early A, and of late A from early B.
struct Crossed {
    /// In sets A and B.
    rates: [MeanRates; 2],
    series: Series<2>,
    errors: SquaredErrors,
}

/// Summed over conditions and both directions.
#[derive(Default)]
struct SquaredErrors {
    model: f64,
    mean: f64,
    scaled_early: f64,
}

impl Crossed {
    fn new(method: &impl Method, windows: Windows, sets: &Cells) -> ForUnit<Self> {
        let rates = method.raster().mean_rates(windows, sets).split();
        let pairings = [0, 1].map(|set| Pairing {
            predictor: method.fit(&rates[set].early),
            target: rates[1 - set].late.clone(),
        });
        let series = Series::new(pairings).ok_or(CONSTANT)?;

        let mut errors = SquaredErrors::default();
        for (rates, pairing) in rates.iter().zip(&series.pairings) {
            let late = &pairing.target;
            let baselines = method.baselines(rates, late);
            errors.model += squared_error(&pairing.predictions(), late);
            errors.mean += squared_error(&baselines.mean, late);
            errors.scaled_early += squared_error(&baselines.scaled_early, late);
        }
        Ok(Self {
            rates,
            series,
            errors,
        })
    }
}

fn squared_error(predicted: &[f64], actual: &[f64]) -> f64 {
    predicted
        .iter()
        .zip(actual)
        .map(|(predicted, actual)| (predicted - actual).powi(2))
        .sum()
}

/// A unit's r is the mean of its two directions. The statistic is the mean of that over units.
pub(super) fn test<M: Method>(
    methods: &[ForUnit<M>],
    windows: Windows,
    trials: &Trials,
    settings: &TestSettings,
    generator: &Generator,
    progress: &dyn Progress,
) -> Result<DisjointTest> {
    let mut sets = trials.deal(Deal::SETS);
    let n_conditions = sets.n_conditions();
    require_conditions(
        n_conditions,
        M::conditions_needed(windows),
        " with two trials or more",
    )?;
    let edges = trials.by_edge(&sets);
    let in_set_a: Vec<usize> = sets
        .members()
        .iter()
        .map(|trials| trials.len().div_ceil(2))
        .collect();
    let exchangeable = exchangeable(&edges, &in_set_a, settings.alpha)?;
    let thinned_to = exchangeable.most_samples.map(|in_set| 2 * in_set);
    if let Some(most) = thinned_to {
        sets = trials.deal(Deal { most, ..Deal::SETS });
    }
    let crossed: Vec<_> = methods
        .par_iter()
        .map(|method| Crossed::new(&for_unit(method)?.controlled(), windows, &sets))
        .collect();
    let series: Vec<_> = crossed
        .iter()
        .map(|unit| Ok(for_unit(unit)?.series.clone()))
        .collect();
    let tested = testable(&series)?;

    // The two directions rise and fall together, for two reasons, and each shuffle keeps one of them. Relabelling a
    // set keeps the noise that its early and late rates share; relabelling the late rates keeps the tuning that the
    // sets share. Either alone makes chance look narrower than it is when the other reason holds.
    let shuffles = Shuffles::within(&exchangeable.strata, n_conditions, settings.shuffles);
    let shuffled = |ways| shuffle_test(&tested, &shuffles, ways, &mut generator.clone(), progress);
    let of_sets = shuffled([Way::Forwards, Way::Inverse])?;
    let of_windows = shuffled([Way::Forwards; 2])?;
    let p_sets = of_sets.p;
    let p_windows = of_windows.p;
    let test = of_sets.or_weaker(of_windows);
    let units = unit_tests(&series, &test);

    let crossed: Vec<&Crossed> = crossed.iter().flatten().collect();
    let versus_mean = Versus::of(&crossed, |errors| errors.mean);
    let within_edges_r = (edges.len() > 1)
        .then(|| mean_r_within(&tested, &edges))
        .flatten();
    let beats_mean = versus_mean
        .median_error_ratio
        .is_some_and(|ratio| ratio < 1.0);
    // The shuffles keep onsets and offsets apart, so their difference is part of chance.
    let tells_only_edges = within_edges_r.is_some_and(|r| r <= 0.0 || test.p > settings.alpha);
    let summary = Disjoint {
        n_conditions,
        thinned_to,
        correlation: MeanCorrelation::of(&tested, &test),
        p_sets,
        p_windows,
        n_units_significant: count_discoveries(&units, settings.alpha),
        within_edges_r,
        useful: beats_mean && !tells_only_edges,
        versus_mean,
        versus_scaled_early: Versus::of(&crossed, |errors| errors.scaled_early),
        reliability: Reliability {
            early: reliability(&crossed, MeanRates::summed_early),
            late: reliability(&crossed, |rates| rates.late.clone()),
            late_without_outlier: reliability_without_outlier(&crossed, &edges),
        },
    };
    Ok(DisjointTest {
        summary,
        units,
        null: test.null,
    })
}

/// The mean r over units and directions, with predictions and late rates both centred within each of the `groups`.
fn mean_r_within(series: &[Series<2>], groups: &[Vec<usize>]) -> Option<f64> {
    let centred = |values: &[f64]| centred_within(values, groups);
    let pairings = series.iter().flat_map(|series| &series.pairings);
    let correlations = pairings
        .filter_map(|pairing| pearson(&centred(&pairing.predictions()), &centred(&pairing.target)));
    mean(&correlations.collect::<Vec<_>>())
}

impl Versus {
    /// A unit's error ratio is √(the model's squared error / the baseline's).
    fn of(units: &[&Crossed], baseline: fn(&SquaredErrors) -> f64) -> Self {
        let ratios = units
            .iter()
            .map(|unit| (unit.errors.model / baseline(&unit.errors)).sqrt());
        let ratios: Vec<f64> = ratios.filter(|ratio| !ratio.is_nan()).collect();
        Self {
            median_error_ratio: median(&ratios).filter(|ratio| ratio.is_finite()),
            n_units_better: ratios.iter().filter(|&&ratio| ratio < 1.0 - 1e-9).count(),
        }
    }
}

/// 2r / (1 + r), where r is the correlation of set A with set B over conditions, averaged over units.
///
/// That is Spearman and Brown's step from half the trials to all of them. It has no meaning below zero.
fn reliability(units: &[&Crossed], tuning: impl Fn(&MeanRates) -> Vec<f64>) -> Option<f64> {
    let correlations = units
        .iter()
        .filter_map(|unit| pearson(&tuning(&unit.rates[0]), &tuning(&unit.rates[1])));
    let r = mean(&correlations.collect::<Vec<_>>())?.max(0.0);
    Some(2.0 * r / (1.0 + r))
}

fn reliability_without_outlier(units: &[&Crossed], edges: &[Vec<usize>]) -> Option<f64> {
    // A condition's part in each unit's correlation of set A with set B, summed over units.
    let conditions: Vec<usize> = edges.concat();
    let mut parts = vec![0.0; conditions.len()];
    for unit in units {
        let [a, b] = unit
            .rates
            .each_ref()
            .map(|set| centred_within(&set.late, edges));
        let lengths = (dot(&a, &a) * dot(&b, &b)).sqrt().max(f64::MIN_POSITIVE);
        for (place, part) in parts.iter_mut().enumerate() {
            *part += a[place] * b[place] / lengths;
        }
    }
    let outlier = conditions[(0..parts.len()).max_by(|&a, &b| parts[a].total_cmp(&parts[b]))?];
    let mut others = edges.to_vec();
    for conditions in &mut others {
        conditions.retain(|&condition| condition != outlier);
    }
    reliability(units, |rates| centred_within(&rates.late, &others))
}

/// The values of the conditions in `groups`, group after group, each less the mean of its group.
fn centred_within(values: &[f64], groups: &[Vec<usize>]) -> Vec<f64> {
    let mut centred = Vec::with_capacity(values.len());
    for group in groups {
        let centre = group
            .iter()
            .map(|&condition| values[condition])
            .sum::<f64>()
            / group.len() as f64;
        centred.extend(group.iter().map(|&condition| values[condition] - centre));
    }
    centred
}
