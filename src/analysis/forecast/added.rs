//! What the early activity of some units adds to a forecast of other units' late activity.
//!
//! Three models are scored on folds that they were not fitted to, each on top of the one before:
//!
//! ```text
//! own       late ≈ slope × the unit's own early activity
//! gain      … + slope × (the source's overall gain × the unit's usual late activity)
//! pattern   … + weights · (the source's early activity, less what that gain accounts for)
//! ```
//!
//! The slopes are pooled over units as in the [forecast's model](super::model), and the weights come from ridge regression
//! on what the slopes leave. Only the pattern counts as added, since any two areas share a gain.

use linfa_linalg::cholesky::InverseC;
use ndarray::{Array1, Array2, ArrayView1, Axis};

use super::linear::{Moments, Pair};
use super::model::pooled_slopes;
use super::results::{Added, Target};
use super::share::Share;
use crate::stats::pca::leading_features;

/// The source is reduced to so many of its strongest patterns, which keeps the cost linear in its units.
const MOST_PATTERNS: usize = 40;
/// The ridge penalties that are tried. One of m expects the pattern to explain 1 / m as much as the noise does.
const PENALTIES: [f64; 4] = [0.3, 3.0, 30.0, 300.0];
/// More stimuli than this are dealt in turn into so many folds.
pub(super) const MOST_FOLDS: usize = 20;

/// One unit's activity in one window, in standard deviations of its single trials. It has a value for each sample.
#[derive(Debug, Clone)]
pub(super) struct Series {
    /// From the mean over all samples, or from that of the sample's run of trials.
    pub(super) deviations: Vec<f64>,
    /// What a gain would multiply.
    pub(super) usual: Vec<f64>,
}

/// One unit's early and late activity in the same samples: stimuli, or single trials.
#[derive(Debug, Clone)]
pub(super) struct Samples {
    pub(super) early: Series,
    pub(super) late: Series,
}

/// Which way the forecast runs.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Arrow {
    Forwards,
    Backwards,
}

impl Samples {
    fn given(&self, arrow: Arrow) -> &Series {
        match arrow {
            Arrow::Forwards => &self.early,
            Arrow::Backwards => &self.late,
        }
    }

    fn wanted(&self, arrow: Arrow) -> &Series {
        match arrow {
            Arrow::Forwards => &self.late,
            Arrow::Backwards => &self.early,
        }
    }
}

/// Squared errors: unit × fold.
struct Errors {
    mean: Array2<f64>,
    own: Array2<f64>,
    gain: Array2<f64>,
    /// For each penalty.
    pattern: Vec<Array2<f64>>,
}

impl Added {
    /// Each of `pairings` has the samples of the source's units and of the target's. Their errors are summed.
    ///
    /// `folds` lists the samples of each fold.
    pub(super) fn of(
        pairings: &[[&[Samples]; 2]],
        folds: &[Vec<usize>],
        arrow: Arrow,
        kind: Target,
    ) -> Self {
        let each = pairings
            .iter()
            .map(|[source, target]| Errors::of(source, target, folds, arrow, kind));
        let errors = each.reduce(Errors::plus).expect("there is a pairing");
        let best = errors
            .pattern
            .iter()
            .min_by(|a, b| a.sum().total_cmp(&b.sum()));
        let r2_of = |errors_of_model| Share::gained(errors_of_model, &errors.mean);
        let total = r2_of(best.expect("there is a penalty"));
        let with_gain = r2_of(&errors.gain);
        let own_r2 = r2_of(&errors.own).value();
        let added = total.less(&with_gain);
        let test = added.over_folds();
        Self {
            r2: added.value(),
            ci_r2: test.map(|test| test.ci),
            p: test.map_or(1.0, |test| {
                if test.value > 0.0 {
                    test.p / 2.0
                } else {
                    1.0 - test.p / 2.0
                }
            }),
            own_r2,
            gain_r2: with_gain.value() - own_r2,
            total_r2: total.value(),
        }
    }

    /// With Bonferroni's correction for having been the best of `n_tests`.
    pub(in crate::analysis) fn among(self, n_tests: usize) -> Self {
        Self {
            p: (self.p * n_tests as f64).min(1.0),
            ..self
        }
    }
}

/// Centred values, sample × column, and what leaving out a fold does to them.
struct Centred(Array2<f64>);

impl Centred {
    fn new(values: Array2<f64>) -> Self {
        let means = values.mean_axis(Axis(0)).expect("there are samples");
        Self(values - means)
    }

    fn of_units(units: &[Samples], value: impl Fn(&Samples, usize) -> f64) -> Self {
        let shape = (units[0].early.deviations.len(), units.len());
        Self::new(Array2::from_shape_fn(shape, |(sample, unit)| {
            value(&units[unit], sample)
        }))
    }

    fn fold(&self, samples: &[usize]) -> Fold {
        let values = self.0.select(Axis(0), samples);
        let n_training = (self.0.nrows() - samples.len()) as f64;
        Fold {
            shift: values.sum_axis(Axis(0)) / n_training,
            values,
            n_training,
        }
    }
}

/// The rows of one fold.
struct Fold {
    values: Array2<f64>,
    /// Adding this centres any row on the mean of the other folds.
    shift: Array1<f64>,
    n_training: f64,
}

impl Fold {
    fn held_out(&self) -> Array2<f64> {
        &self.values + &self.shift
    }

    /// The summed products of each of these columns with each of `other`, about the mean of the other folds and over
    /// their rows. `whole` is that sum over all rows.
    fn training_products(&self, other: &Self, whole: &Array2<f64>) -> Array2<f64> {
        let shifts =
            (self.shift.view().insert_axis(Axis(1))).dot(&other.shift.view().insert_axis(Axis(0)));
        whole - self.values.t().dot(&other.values) - self.n_training * shifts
    }
}

/// The gain that the source's units share: deviation ≈ gain × the unit's sensitivity × its usual activity.
struct Gain {
    of_samples: Vec<f64>,
    sensitivities: Vec<f64>,
}

impl Gain {
    /// Units follow a gain unequally, and that would leave a trace of it in their pattern. So a first gain, which all
    /// follow alike, gives their sensitivities. More rounds would drift towards the strongest pattern of any kind.
    /// Over stimuli, unequal sensitivities are tuning, and belong to the pattern.
    fn of(source: &[Samples], arrow: Arrow, kind: Target) -> Self {
        let units = Vec::from_iter(source.iter().map(|unit| unit.given(arrow)));
        let of_samples = |sensitivities: &[f64]| -> Vec<f64> {
            let of_sample = |sample: usize| {
                let units = units.iter().zip(sensitivities);
                slope(units.map(|(own, sensitivity)| {
                    [sensitivity * own.usual[sample], own.deviations[sample]]
                }))
            };
            (0..units[0].deviations.len()).map(of_sample).collect()
        };
        let alike = vec![1.0; units.len()];
        let first = of_samples(&alike);
        if kind == Target::Conditions {
            return Self {
                of_samples: first,
                sensitivities: alike,
            };
        }
        let sensitivity = |own: &&Series| {
            let samples = first.iter().zip(&own.usual).zip(&own.deviations);
            slope(samples.map(|((gain, usual), &deviation)| [gain * usual, deviation]))
        };
        let sensitivities = Vec::from_iter(units.iter().map(sensitivity));
        Self {
            of_samples: of_samples(&sensitivities),
            sensitivities,
        }
    }

    /// What it leaves of the source's deviations.
    fn patterns(&self, source: &[Samples], arrow: Arrow) -> Centred {
        Centred::new(Array2::from_shape_fn(
            (self.of_samples.len(), source.len()),
            |(sample, unit)| {
                let given = source[unit].given(arrow);
                given.deviations[sample]
                    - self.of_samples[sample] * self.sensitivities[unit] * given.usual[sample]
            },
        ))
    }
}

/// Of the line through zero and these points. 0 if they all have an x of about 0.
fn slope(points: impl Iterator<Item = Pair>) -> f64 {
    let [along, length] = points.fold([0.0; 2], |[along, length], [x, y]| {
        [along + x * y, length + x * x]
    });
    if length > 1e-12 { along / length } else { 0.0 }
}

fn moments(own: ArrayView1<f64>, gain: ArrayView1<f64>, late: ArrayView1<f64>) -> Moments {
    let samples = own.iter().zip(gain).zip(late);
    samples
        .map(|((&own, &gain), &late)| Moments::of([own, gain], late))
        .sum()
}

impl Errors {
    fn of(
        source: &[Samples],
        target: &[Samples],
        folds: &[Vec<usize>],
        arrow: Arrow,
        kind: Target,
    ) -> Self {
        let shared = Gain::of(source, arrow, kind);
        let gains = &shared.of_samples;
        let patterns = Centred::new(leading_features(
            shared.patterns(source, arrow).0,
            MOST_PATTERNS,
        ));
        let own = Centred::of_units(target, |unit, sample| unit.given(arrow).deviations[sample]);
        let gain = Centred::of_units(target, |unit, sample| {
            gains[sample] * unit.wanted(arrow).usual[sample]
        });
        let late = Centred::of_units(target, |unit, sample| unit.wanted(arrow).deviations[sample]);

        let units = 0..target.len();
        let of_unit = |unit| moments(own.0.column(unit), gain.0.column(unit), late.0.column(unit));
        let whole_moments: Vec<Moments> = units.clone().map(of_unit).collect();
        let [with_patterns, with_own, with_gain, with_late] =
            [&patterns, &own, &gain, &late].map(|other| patterns.0.t().dot(&other.0));
        let mean_square = with_patterns.diag().sum() / gains.len() as f64;

        let zeros = || Array2::zeros((target.len(), folds.len()));
        let mut errors = Self {
            mean: zeros(),
            own: zeros(),
            gain: zeros(),
            pattern: PENALTIES.map(|_| zeros()).into(),
        };
        for (index, samples) in folds.iter().enumerate() {
            let [patterns, own, gain, late] =
                [&patterns, &own, &gain, &late].map(|all| all.fold(samples));
            let training = units.clone().map(|unit| {
                let in_fold = moments(
                    own.values.column(unit),
                    gain.values.column(unit),
                    late.values.column(unit),
                );
                let shift = Moments::of([own.shift[unit], gain.shift[unit]], late.shift[unit]);
                whole_moments[unit] - in_fold - shift * late.n_training
            });
            let training: Vec<Moments> = training.collect();
            let without_gain = Vec::from_iter(training.iter().map(|unit| unit.of_first_feature()));
            let [alone, _] = columns(&pooled_slopes(&without_gain, late.n_training));
            let [on_own, on_gain] = columns(&pooled_slopes(&training, late.n_training));

            let left = late.held_out() - own.held_out() * &on_own - gain.held_out() * &on_gain;
            let record = |errors: &mut Array2<f64>, residuals: Array2<f64>| {
                errors
                    .column_mut(index)
                    .assign(&residuals.pow2().sum_axis(Axis(0)));
            };
            record(&mut errors.mean, late.held_out());
            record(&mut errors.own, late.held_out() - own.held_out() * &alone);
            record(&mut errors.gain, left.clone());

            let gram = patterns.training_products(&patterns, &with_patterns);
            let with_left = patterns.training_products(&late, &with_late)
                - patterns.training_products(&own, &with_own) * &on_own
                - patterns.training_products(&gain, &with_gain) * &on_gain;
            for (errors, penalty) in errors.pattern.iter_mut().zip(PENALTIES) {
                let penalised = &gram + penalty * mean_square * Array2::<f64>::eye(gram.nrows());
                // It has no inverse only if the source has no pattern, which then adds nothing.
                let inverse = penalised.invc().ok().filter(|_| mean_square > 1e-12);
                let forecast =
                    inverse.map(|inverse| patterns.held_out().dot(&inverse).dot(&with_left));
                record(
                    errors,
                    forecast.map_or(left.clone(), |forecast| &left - forecast),
                );
            }
        }
        errors
    }

    fn plus(self, other: Self) -> Self {
        let patterns = self.pattern.into_iter().zip(other.pattern);
        Self {
            mean: self.mean + other.mean,
            own: self.own + other.own,
            gain: self.gain + other.gain,
            pattern: patterns.map(|(own, other)| own + other).collect(),
        }
    }
}

/// Each unit's first slope, and each unit's second.
fn columns(slopes: &[Pair]) -> [Array1<f64>; 2] {
    [0, 1].map(|feature| slopes.iter().map(|pair| pair[feature]).collect())
}

#[cfg(test)]
mod tests {
    use rand::Rng;

    use super::*;
    use crate::stats::random::stream;

    #[test]
    fn the_sums_agree_with_refitting_from_the_other_folds() {
        let generator = &mut stream(0, "test", 0);
        let mut series = || Series {
            deviations: (0..9).map(|_| generator.r#gen()).collect(),
            usual: vec![1.0 + generator.r#gen::<f64>(); 9],
        };
        let units = Vec::from_iter((0..8).map(|_| Samples {
            early: series(),
            late: series(),
        }));
        let (source, target) = units.split_at(5);
        let folds = [vec![0, 4], vec![1, 2, 3], vec![5, 6, 7, 8]];
        let fast = Errors::of(
            source,
            target,
            &folds,
            Arrow::Forwards,
            Target::SingleTrials,
        );

        let shared = Gain::of(source, Arrow::Forwards, Target::SingleTrials);
        let gains = &shared.of_samples;
        let training = [0, 4, 5, 6, 7, 8];
        let centred =
            |all: Centred| &all.0 - all.0.select(Axis(0), &training).mean_axis(Axis(0)).unwrap();
        let patterns = shared.patterns(source, Arrow::Forwards);
        let penalty = PENALTIES[1] * patterns.0.pow2().sum() / 9.0;
        let patterns = centred(patterns);
        let own = centred(Centred::of_units(target, |unit, at| {
            unit.early.deviations[at]
        }));
        let gain = centred(Centred::of_units(target, |unit, at| {
            gains[at] * unit.late.usual[at]
        }));
        let late = centred(Centred::of_units(target, |unit, at| {
            unit.late.deviations[at]
        }));
        let of_unit = |unit: usize| {
            training
                .iter()
                .map(|&at| Moments::of([own[[at, unit]], gain[[at, unit]]], late[[at, unit]]))
                .sum()
        };
        let [on_own, on_gain] = columns(&pooled_slopes(&Vec::from_iter((0..3).map(of_unit)), 6.0));
        let left = &late - &own * &on_own - &gain * &on_gain;
        let seen = patterns.select(Axis(0), &training);
        let inverse = (seen.t().dot(&seen) + penalty * Array2::<f64>::eye(5))
            .invc()
            .unwrap();
        let weights = inverse.dot(&seen.t().dot(&left.select(Axis(0), &training)));
        let slow = (left - patterns.dot(&weights))
            .select(Axis(0), &folds[1])
            .pow2()
            .sum();
        assert!((fast.pattern[1].column(1).sum() - slow).abs() < 1e-9);
    }
}
