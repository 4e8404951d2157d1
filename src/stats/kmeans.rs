//! Seeded k-means++ with restarts, and the agreement between two clusterings.
//!
//! Written here, with the points side by side in vector lanes, because the stability check clusters many times over.

use std::collections::HashMap;

use multiversion::multiversion;
use ndarray::{Array2, ArrayView2};
use rand::Rng;
use rand::distributions::{Distribution, WeightedIndex};
use rayon::prelude::*;

use super::random::{Generator, stream};
use crate::{Progress, Result};

const LANES: usize = 16;
const MOST_ROUNDS: usize = 300;
/// A run ends when a round lowers the inertia by less than this share.
const SETTLED: f64 = 1e-5;

/// The centres of clusters, one to a row.
#[derive(Debug, Clone)]
pub(crate) struct KMeans(Array2<f64>);

/// Where one run of k-means ended.
struct Run {
    centres: Array2<f64>,
    inertia: f64,
}

impl KMeans {
    /// The best of `restarts` runs. There are fewer than `k` centres if there are fewer distinct points.
    pub(crate) fn fit(
        points: ArrayView2<f64>,
        k: usize,
        restarts: usize,
        seed: u64,
        progress: &dyn Progress,
    ) -> Result<Self> {
        let blocks = Blocks::new(points);
        let runs = (0..restarts as u64).into_par_iter().map(|run| {
            let centres = spread_out(
                points,
                &blocks,
                k,
                &mut stream(seed, "k-means", run),
                progress,
            )?;
            settle(centres, points, &blocks, progress)
        });
        let runs: Vec<Run> = runs.collect::<Result<_>>()?;
        let best = runs
            .into_iter()
            .min_by(|a, b| a.inertia.total_cmp(&b.inertia));
        Ok(Self(best.expect("there is at least one restart").centres))
    }

    /// The cluster of each point.
    pub(crate) fn assign(&self, points: ArrayView2<f64>) -> Vec<usize> {
        nearest(&Blocks::new(points), &self.0).labels
    }
}

/// k-means++ (Arthur & Vassilvitskii 2007): each next centre is a point drawn by its squared distance from the others.
fn spread_out(
    points: ArrayView2<f64>,
    blocks: &Blocks,
    k: usize,
    generator: &mut Generator,
    progress: &dyn Progress,
) -> Result<Array2<f64>> {
    let mut chosen = vec![generator.gen_range(0..points.nrows())];
    loop {
        progress.check()?;
        let centres = points.select(ndarray::Axis(0), &chosen);
        match WeightedIndex::new(nearest(blocks, &centres).squared_distances) {
            Ok(by_distance) if chosen.len() < k => chosen.push(by_distance.sample(generator)),
            _ => return Ok(centres),
        }
    }
}

/// Lloyd's algorithm: points go to their nearest centre, and centres to the mean of their points.
fn settle(
    mut centres: Array2<f64>,
    points: ArrayView2<f64>,
    blocks: &Blocks,
    progress: &dyn Progress,
) -> Result<Run> {
    let mut inertia = f64::INFINITY;
    for _ in 0..MOST_ROUNDS {
        progress.check()?;
        let nearest = nearest(blocks, &centres);
        let before = inertia;
        inertia = nearest.squared_distances.iter().sum();
        if inertia >= before * (1.0 - SETTLED) {
            break;
        }
        move_to_means(&mut centres, points, &nearest.labels);
    }
    Ok(Run { centres, inertia })
}

/// Moves each centre to the mean of its points. One without points stays where it is.
fn move_to_means(centres: &mut Array2<f64>, points: ArrayView2<f64>, labels: &[usize]) {
    let mut sizes = vec![0.0; centres.nrows()];
    for &label in labels {
        sizes[label] += 1.0;
    }
    for (coordinates, mut centres) in points.columns().into_iter().zip(centres.columns_mut()) {
        let mut sums = vec![0.0; sizes.len()];
        coordinates
            .iter()
            .zip(labels)
            .for_each(|(value, &label)| sums[label] += value);
        for label in (0..sizes.len()).filter(|&label| sizes[label] > 0.0) {
            centres[label] = sums[label] / sizes[label];
        }
    }
}

/// The summed squared distance of the points from the means of their clusters.
pub(crate) fn inertia(points: ArrayView2<f64>, labels: &[usize]) -> f64 {
    let mut centres = Array2::zeros((
        labels.iter().max().map_or(0, |last| last + 1),
        points.ncols(),
    ));
    move_to_means(&mut centres, points, labels);
    points
        .indexed_iter()
        .map(|((row, column), value)| (value - centres[[labels[row], column]]).powi(2))
        .sum()
}

/// Points in blocks of `LANES`, each block one coordinate after another.
struct Blocks {
    points: usize,
    width: usize,
    coordinates: Vec<[f64; LANES]>,
}

impl Blocks {
    fn new(points: ArrayView2<f64>) -> Self {
        let (n, width) = points.dim();
        let mut coordinates = vec![[0.0; LANES]; n.div_ceil(LANES) * width];
        points.indexed_iter().for_each(|((row, column), &x)| {
            coordinates[row / LANES * width + column][row % LANES] = x
        });
        Self {
            points: n,
            width,
            coordinates,
        }
    }
}

/// For each point.
struct Nearest {
    labels: Vec<usize>,
    squared_distances: Vec<f64>,
}

/// Each point's nearest centre, and the squared distance to it.
#[multiversion(targets("x86_64+avx512f", "x86_64+avx2"))]
fn nearest(blocks: &Blocks, centres: &Array2<f64>) -> Nearest {
    let centres: Vec<f64> = centres.iter().copied().collect();
    let padded = blocks.points.next_multiple_of(LANES);
    let (mut labels, mut distances) = (Vec::with_capacity(padded), Vec::with_capacity(padded));
    for block in blocks.coordinates.chunks(blocks.width) {
        let (mut best, mut least) = ([0; LANES], [f64::INFINITY; LANES]);
        for (label, centre) in centres.chunks(blocks.width).enumerate() {
            let mut squared = [0.0; LANES];
            for (coordinate, centre) in block.iter().zip(centre) {
                for lane in 0..LANES {
                    squared[lane] += (coordinate[lane] - centre) * (coordinate[lane] - centre);
                }
            }
            for lane in 0..LANES {
                let closer = squared[lane] < least[lane];
                best[lane] = if closer { label } else { best[lane] };
                least[lane] = if closer { squared[lane] } else { least[lane] };
            }
        }
        labels.extend(best);
        distances.extend(least);
    }
    labels.truncate(blocks.points);
    distances.truncate(blocks.points);
    Nearest {
        labels,
        squared_distances: distances,
    }
}

/// Hubert and Arabie's adjusted Rand index: 1 for the same partition, about 0 for unrelated ones.
pub(crate) fn adjusted_rand_index(a: &[usize], b: &[usize]) -> Option<f64> {
    fn pairs_alike(labels: impl Iterator<Item = (usize, usize)>) -> f64 {
        let mut sizes: HashMap<_, u64> = HashMap::new();
        labels.for_each(|label| *sizes.entry(label).or_default() += 1);
        sizes.values().map(|n| n * (n - 1) / 2).sum::<u64>() as f64
    }
    let both = pairs_alike(a.iter().copied().zip(b.iter().copied()));
    let [in_a, in_b] = [a, b].map(|labels| pairs_alike(labels.iter().map(|&label| (label, 0))));
    let expected = in_a * in_b / pairs_alike(a.iter().map(|_| (0, 0)));
    Some((both - expected) / (f64::midpoint(in_a, in_b) - expected))
        .filter(|index| index.is_finite())
}

#[cfg(test)]
mod tests {
    use linfa::DatasetBase;
    use linfa::traits::{Fit, Predict};

    use super::*;

    #[test]
    fn it_clusters_as_tightly_as_linfa_and_gives_each_point_its_nearest_centre() {
        let mut generator = stream(0, "test", 0);
        let points = Array2::from_shape_fn((403, 3), |(row, _)| {
            generator.r#gen::<f64>() * (1 + row % 3) as f64
        });
        let ours = KMeans::fit(points.view(), 6, 10, 0, &crate::Silent).unwrap();
        let labels = ours.assign(points.view());
        let theirs = linfa_clustering::KMeans::params(6)
            .fit(&DatasetBase::from(points.clone()))
            .unwrap();
        assert!(
            inertia(points.view(), &labels)
                < 1.02 * inertia(points.view(), &theirs.predict(&points).to_vec())
        );
        for (point, label) in points.rows().into_iter().zip(labels) {
            let distance = |centre: usize| (&point - &ours.0.row(centre)).mapv(|x| x * x).sum();
            assert!((0..6).all(|other| distance(label) <= distance(other) + 1e-12));
        }
    }

    #[test]
    fn identical_points_give_fewer_clusters() {
        let points = Array2::from_shape_fn((20, 2), |(row, _)| (row % 2) as f64);
        assert_eq!(
            KMeans::fit(points.view(), 5, 3, 0, &crate::Silent)
                .unwrap()
                .0
                .nrows(),
            2
        );
    }

    #[test]
    fn the_rand_index_ignores_names_and_corrects_for_chance() {
        assert_eq!(adjusted_rand_index(&[0, 0, 1, 1], &[7, 7, 3, 3]), Some(1.0));
        assert!((adjusted_rand_index(&[0, 0, 1, 1], &[0, 1, 0, 1]).unwrap() + 0.5).abs() < 1e-12);
        assert_eq!(adjusted_rand_index(&[0, 0], &[0, 0]), None);
    }
}
