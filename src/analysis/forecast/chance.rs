//! One test for the whole sweep. The statistic is the best R² over the scales, and each shuffle takes its own best, so
//! that looking at several scales costs no false positives.

use multiversion::multiversion;
use rand::Rng;
use rayon::prelude::*;

use super::kernel::{Kernel, Lanes, Products, add, multiply, pack, scale, subtract, sum_of};
use super::model::Folds;
use super::samples::{Design, Tunings};
use crate::stats::inference::shuffle_p;
use crate::stats::permutations::{Shuffles, alike_in_size};
use crate::stats::random::{Generator, stream};
use crate::stats::{dot, mean};
use crate::{Progress, Result};

/// The shuffles that one task draws from its stream.
const SHUFFLES_PER_TASK: usize = 50;

/// The mean responses at one scale, ready to be relabelled.
pub(super) struct Conditions<'a> {
    /// Early A with late B, and early B with late A.
    directions: [Direction; 2],
    /// The index of each condition among all conditions.
    ids: &'a [usize],
    /// The noise of each condition's mean, up to a factor: one over the root of its number of trials.
    noise: Vec<f32>,
    /// The conditions, in classes with similar numbers of trials.
    strata: Vec<Vec<usize>>,
}

struct Direction {
    kernel: Kernel,
    early: [Vec<Lanes>; 2],
    /// Less its mean over trials, in which a rare and noisy condition counts for little.
    late: Vec<Lanes>,
    recentring: f32,
}

/// The two nulls, as in the test on disjoint trials. Each keeps one of the reasons for which the two directions agree.
#[derive(Clone, Copy)]
enum Relabel {
    /// Set B, which keeps the noise that early and late share within a set.
    ///
    /// Under this null the means are all noise, and that of a rare condition is larger in both sets. So a mean that is
    /// moved is rescaled to the noise of its new condition. Otherwise chance would look far narrower than it is.
    OneSet,
    /// The late responses of both sets alike, which keeps the tuning that the sets share.
    ///
    /// These means hold tuning, which must not be rescaled. So they move only among conditions that are as noisy.
    LateWindow,
}

/// Where a condition gets its late response from in a shuffle.
#[derive(Clone, Copy)]
struct Source {
    condition: usize,
    factor: f32,
}

/// Of the late responses, and the part of it that the model removes.
struct Squares {
    total: f64,
    explained: f64,
}

impl<'a> Conditions<'a> {
    /// No condition takes the place of one in another of `classes`, which list them among all conditions.
    pub(super) fn new(tunings: &Tunings, design: &'a Design, classes: &[Vec<usize>]) -> Self {
        let units = tunings.0;
        let sizes = design.sizes();
        let n_trials: Vec<f64> = sizes.iter().map(|&size| size as f64).collect();
        let packed = |value: &dyn Fn(usize, usize) -> f64| pack(units.len(), n_trials.len(), value);
        let directions = [0, 1].map(|set| {
            let late = |unit: usize| &units[unit][1 - set].late;
            let means: Vec<f64> = (0..units.len())
                .map(|unit| dot(late(unit), &n_trials) / design.n_trials() as f64)
                .collect();
            Direction {
                kernel: Kernel::new(&tunings.crossed(set)),
                early: [0, 1]
                    .map(|bin| packed(&|unit, condition| units[unit][set].early[condition][bin])),
                late: packed(&|unit, condition| late(unit)[condition] - means[unit]),
                recentring: tunings.recentring() as f32,
            }
        });
        let noise = n_trials.iter().map(|n| n.sqrt().recip() as f32).collect();
        let strata_of = |class: &Vec<usize>| {
            let own = class
                .iter()
                .filter_map(|id| design.sets.labels().binary_search(id).ok());
            alike_in_size(&own.collect::<Vec<_>>(), |condition| sizes[condition])
        };
        Self {
            strata: classes.iter().flat_map(strata_of).collect(),
            directions,
            ids: design.sets.labels(),
            noise,
        }
    }

    /// R² when the conditions are put in the order of their `keys`. All scales get the same keys, and so the same
    /// relabelling as far as they have the same conditions.
    fn r2(&self, keys: &[u64], relabel: Relabel, room: &mut Products) -> f64 {
        let order = self.order(keys, relabel);
        let reverse_order = match relabel {
            Relabel::OneSet => inverse(&order),
            Relabel::LateWindow => order.clone(),
        };
        let forward = self.directions[0].squares(&self.sources(&order, relabel), room);
        let backward = self.directions[1].squares(&self.sources(&reverse_order, relabel), room);
        (forward.explained + backward.explained) / (forward.total + backward.total)
    }

    /// For each condition, the one whose late response it gets.
    fn order(&self, keys: &[u64], relabel: Relabel) -> Vec<usize> {
        let sorted = |mut conditions: Vec<usize>| {
            conditions.sort_unstable_by_key(|&condition| keys[self.ids[condition]]);
            conditions
        };
        let mut order = Vec::from_iter(0..self.ids.len());
        if let Relabel::OneSet = relabel {
            return sorted(order);
        }
        for stratum in &self.strata {
            for (&condition, source) in stratum.iter().zip(sorted(stratum.clone())) {
                order[condition] = source;
            }
        }
        order
    }

    fn sources(&self, order: &[usize], relabel: Relabel) -> Vec<Source> {
        let source = |(&condition, noise): (&usize, &f32)| match relabel {
            Relabel::OneSet => Source {
                condition,
                factor: noise / self.noise[condition],
            },
            Relabel::LateWindow => Source {
                condition,
                factor: 1.0,
            },
        };
        order.iter().zip(&self.noise).map(source).collect()
    }
}

impl Direction {
    fn squares(&self, sources: &[Source], products: &mut Products) -> Squares {
        products.resize(self.late.len(), Default::default());
        Squares {
            total: fill_products(self, sources, products),
            explained: self.kernel.explained(products),
        }
    }
}

/// Fills in the products of early with relabelled late responses, and returns the summed squares of the late ones.
#[multiversion(targets("x86_64+avx2"))]
fn fill_products(direction: &Direction, sources: &[Source], products: &mut Products) -> f64 {
    let n_conditions = sources.len();
    let mut total = 0.0;
    for (block, products) in products.chunks_mut(n_conditions).enumerate() {
        let cells = block * n_conditions..(block + 1) * n_conditions;
        let late = &direction.late[cells.clone()];
        let first_bin = &direction.early[0][cells.clone()];
        let second_bin = &direction.early[1][cells];
        let mut sum = Lanes::default();
        for source in sources {
            sum = add(&sum, &scale(&late[source.condition], source.factor));
        }
        let centre = scale(&sum, 1.0 / n_conditions as f32);
        let mut squares = Lanes::default();
        for (condition, source) in sources.iter().enumerate() {
            let deviation = subtract(&scale(&late[source.condition], source.factor), &centre);
            let recentred = scale(&deviation, direction.recentring);
            squares = add(&squares, &multiply(&deviation, &recentred));
            products[condition] = [
                multiply(&first_bin[condition], &recentred),
                multiply(&second_bin[condition], &recentred),
            ];
        }
        total += sum_of(&squares);
    }
    total
}

fn inverse(order: &[usize]) -> Vec<usize> {
    let mut inverse = vec![0; order.len()];
    for (place, &source) in order.iter().enumerate() {
        inverse[source] = place;
    }
    inverse
}

/// The best R² against that of the shuffles.
#[derive(Debug, Clone, Copy)]
pub(super) struct Chance {
    pub(super) p: f64,
    pub(super) null_mean_r2: f64,
    pub(super) n_shuffles: usize,
}

impl Chance {
    fn of(observed: f64, null: &[f64]) -> Self {
        let null_mean_r2 = mean(null).filter(|r2| r2.is_finite()).unwrap_or_default();
        Self {
            p: shuffle_p(observed, null.iter().copied()),
            null_mean_r2,
            n_shuffles: null.len(),
        }
    }
}

/// The null with the larger p stands. `classes` are those of the scales, and `n_conditions` counts all conditions.
pub(super) fn test_conditions(
    scales: &[Conditions],
    classes: &[Vec<usize>],
    n_conditions: usize,
    shuffles: usize,
    seed: u64,
    progress: &dyn Progress,
) -> Result<Chance> {
    let best_r2 = |keys: &[u64], relabel: Relabel| {
        let mut bests = vec![f64::NEG_INFINITY; keys.len() / n_conditions];
        let room = &mut Products::new();
        // A scale at a time, so that its matrices stay in the cache.
        for scale in scales {
            for (keys, best) in keys.chunks(n_conditions).zip(&mut bests) {
                progress.check()?;
                *best = best.max(scale.r2(keys, relabel, room));
            }
        }
        Ok(bests)
    };
    let observed = best_r2(&Vec::from_iter(0..n_conditions as u64), Relabel::LateWindow)?[0];
    let test = |relabel: Relabel, strata: &[Vec<usize>]| -> Result<Chance> {
        let null = match Shuffles::every(strata, n_conditions, shuffles) {
            Some(all) => {
                let mut null = Vec::new();
                for orders in all.batches(&mut stream(seed, "forecast", 0)) {
                    let keys = Vec::from_iter(orders.iter().flatten().map(|&key| key.into()));
                    null.extend(best_r2(&keys, relabel)?);
                }
                null
            }
            None => draw(shuffles, seed, progress, |generator, count| {
                best_r2(
                    &Vec::from_iter((0..count * n_conditions).map(|_| generator.r#gen())),
                    relabel,
                )
            })?,
        };
        Ok(Chance::of(observed, &null))
    };
    let of_sets = test(Relabel::OneSet, &[classes.concat()])?;
    let of_windows = test(Relabel::LateWindow, classes)?;
    Ok(if of_windows.p > of_sets.p {
        of_windows
    } else {
        of_sets
    })
}

/// The blocks of single trials at one scale.
pub(super) struct Blocks {
    kernel: Kernel,
    products: Products,
    n_blocks: usize,
}

impl Blocks {
    pub(super) fn new(folds: &Folds) -> Self {
        let of_bin = |bin: usize| {
            pack(folds.n_units(), folds.n_folds(), |unit, fold| {
                folds.moments[[unit, fold]].xy[bin]
            })
        };
        let products = of_bin(0)
            .into_iter()
            .zip(of_bin(1))
            .map(<[Lanes; 2]>::from)
            .collect();
        Self {
            kernel: Kernel::new(folds),
            products,
            n_blocks: folds.n_folds(),
        }
    }

    /// R² when the late deviations of all units change sign in each block whose bit is set in `flips`.
    fn r2(&self, flips: u64) -> f64 {
        let flipped = self.products.iter().enumerate().map(|(cell, products)| {
            let sign = if flips >> (cell % self.n_blocks) & 1 == 1 {
                -1.0
            } else {
                1.0
            };
            products.map(|lanes| scale(&lanes, sign))
        });
        self.kernel.explained(&flipped.collect()) / self.kernel.total_squares
    }
}

/// If early and late deviations are unrelated, their products in a block are as likely to have one sign as the other.
pub(super) fn test_blocks(
    scales: &[Blocks],
    shuffles: usize,
    seed: u64,
    progress: &dyn Progress,
) -> Result<Chance> {
    let best_r2 = |flips: u64| {
        scales
            .iter()
            .map(|scale| scale.r2(flips))
            .fold(f64::NEG_INFINITY, f64::max)
    };
    let null = draw(shuffles, seed, progress, |generator, count| {
        let flipped = (0..count).map(|_| progress.check().map(|()| best_r2(generator.r#gen())));
        flipped.collect()
    })?;
    Ok(Chance::of(best_r2(0), &null))
}

/// `statistics` draws the given number of shuffles.
fn draw(
    shuffles: usize,
    seed: u64,
    progress: &dyn Progress,
    statistics: impl Fn(&mut Generator, usize) -> Result<Vec<f64>> + Sync,
) -> Result<Vec<f64>> {
    progress.stage("Testing the forecast", shuffles as u64);
    let tasks = (0..shuffles.div_ceil(SHUFFLES_PER_TASK))
        .into_par_iter()
        .map(|task| {
            let generator = &mut stream(seed, "forecast", task as u64);
            let count = SHUFFLES_PER_TASK.min(shuffles - task * SHUFFLES_PER_TASK);
            let drawn = statistics(generator, count)?;
            progress.step(count as u64)?;
            Ok(drawn)
        });
    let tasks: Vec<Vec<f64>> = tasks.collect::<Result<_>>()?;
    Ok(tasks.into_iter().flatten().collect())
}

#[cfg(test)]
mod tests {
    use ndarray::{Array2, Axis};
    use rand_distr::StandardNormal;

    use super::super::model::SLOPE_SPREAD;
    use super::super::samples::Tuning;
    use super::*;
    use crate::analysis::epochs::{Cells, Deal};
    use crate::stats::LinearModel;

    const N_UNITS: usize = 11;
    const N_CONDITIONS: usize = 6;

    fn random_tunings() -> Vec<[Tuning; 2]> {
        let generator = &mut stream(0, "test", 0);
        let mut centred = || {
            let values: [f64; N_CONDITIONS] =
                std::array::from_fn(|_| generator.sample(StandardNormal));
            values.map(|value| value - values.iter().sum::<f64>() / N_CONDITIONS as f64)
        };
        let mut tuning = || Tuning {
            early: centred()
                .into_iter()
                .zip(centred())
                .map(<[f64; 2]>::from)
                .collect(),
            late: centred().to_vec(),
            early_mean: 0.0,
            late_mean: 0.0,
            late_sd: 1.0,
        };
        (0..N_UNITS).map(|_| [tuning(), tuning()]).collect()
    }

    /// Refits from the samples for each condition that is left out. Ridge is least squares with rows added.
    fn slow_error(tunings: &Tunings, set: usize, fixed_penalty: Option<f64>) -> f64 {
        let without_intercept = |rows: &[[f64; 3]]| {
            let mirrored: Vec<[f64; 3]> = rows
                .iter()
                .flat_map(|row| [*row, row.map(|value| -value)])
                .collect();
            let rows = Array2::from(mirrored);
            LinearModel::fit(
                rows.select(Axis(1), &[0, 1]).view(),
                &rows.column(2).to_vec(),
            )
        };
        let residual = |line: &LinearModel, row: [f64; 3]| {
            row[2] - line.predict(ndarray::array![[row[0], row[1]]].view())[0]
        };
        let mut error = 0.0;
        for left_out in 0..N_CONDITIONS {
            let centred = tunings.0.iter().map(|sets| {
                let row = |c: usize| {
                    [
                        sets[set].early[c][0],
                        sets[set].early[c][1],
                        sets[1 - set].late[c],
                    ]
                };
                let others = (0..N_CONDITIONS).filter(|&c| c != left_out);
                let mean = [0, 1, 2].map(|i| others.clone().map(|c| row(c)[i]).sum::<f64>() / 5.0);
                Vec::from_iter(
                    others
                        .chain([left_out])
                        .map(|c| [0, 1, 2].map(|i| row(c)[i] - mean[i])),
                )
            });
            let units: Vec<Vec<[f64; 3]>> = centred.collect();
            let training: Vec<[f64; 3]> =
                units.iter().flat_map(|rows| rows[..5].to_vec()).collect();
            let shared = without_intercept(&training);
            let squares: f64 = training
                .iter()
                .map(|&row| residual(&shared, row).powi(2))
                .sum();
            let root = fixed_penalty
                .unwrap_or(squares / training.len() as f64 / SLOPE_SPREAD.powi(2))
                .sqrt();
            for rows in &units {
                let mut rows: Vec<_> = rows
                    .iter()
                    .map(|&row| [row[0], row[1], residual(&shared, row)])
                    .collect();
                let held_out = rows.pop().unwrap();
                rows.extend([[root, 0.0, 0.0], [0.0, root, 0.0]]);
                error += residual(&without_intercept(&rows), held_out).powi(2);
            }
        }
        error
    }

    #[test]
    fn the_model_agrees_with_refitting_from_the_samples() {
        let units = random_tunings();
        let tunings = Tunings(&units);
        let slow = slow_error(&tunings, 0, None);
        assert!((tunings.crossed(0).errors_of_model().sum() / slow - 1.0).abs() < 1e-5);
    }

    #[test]
    fn the_kernel_agrees_with_relabelling_and_refitting() {
        let units = random_tunings();
        let tunings = Tunings(&units);
        let order = [2, 0, 1, 5, 4, 3];
        let labels = (0..N_CONDITIONS).flat_map(|condition| vec![Some(condition); 4 + condition]);
        let design = Design {
            sets: Cells::deal(labels, Deal::SETS),
            runs: Vec::new(),
        };
        let conditions = Conditions::new(&tunings, &design, &[]);
        let squares = conditions.directions[0].squares(
            &conditions.sources(&order, Relabel::LateWindow),
            &mut Vec::new(),
        );
        let fast = 1.0 - squares.explained / squares.total;

        let mut relabelled = units.clone();
        for sets in &mut relabelled {
            sets[1].late = order.iter().map(|&source| sets[1].late[source]).collect();
        }
        let relabelled = Tunings(&relabelled);
        let late = tunings.late(1);
        let n = N_CONDITIONS as f64;
        let training_variance =
            late.mapv(|y| y * y).mean().unwrap() * n * (n - 2.0) / (n - 1.0).powi(2);
        let slow = slow_error(
            &relabelled,
            0,
            Some(training_variance / SLOPE_SPREAD.powi(2)),
        );
        assert!((fast - slow / relabelled.crossed(0).errors_of_mean().sum()).abs() < 1e-4);
    }
}
