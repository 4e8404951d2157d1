//! Whether a recording lies within what a rule produces at all. The weights cannot say: they add to one regardless.

use ndarray::{Array1, Array2, Axis};

use super::runs::Run;
use super::scaling::{Scaling, has_all};
use crate::analysis::signature::{Part, Parts};
use crate::stats::cloud::Cloud;
use crate::synth::Rule;

/// Each virtual recording's distance is from a cloud that was fitted without its tenth of them.
const FOLDS: usize = 10;

#[derive(Debug)]
pub(super) struct Fit {
    parts: Vec<Part>,
    /// With and without compression, which would hide a recording that is far beyond every virtual one.
    scalings: [Scaling; 2],
    /// For each rule.
    ranges: Vec<Range>,
}

/// Where one rule's virtual recordings lie.
#[derive(Debug)]
struct Range {
    /// For each scaling.
    clouds: [Cloud; 2],
    held_out_distances: Vec<f64>,
}

impl Fit {
    /// Runs that lack one of `parts` are left out. If that leaves a rule too few, the parts are left out in their place.
    pub(super) fn new<'a>(
        mut parts: Vec<Part>,
        rules: &[Rule],
        runs: impl Iterator<Item = &'a Run>,
    ) -> Self {
        let runs: Vec<&Run> = runs.collect();
        let complete = |parts: &[Part], rule: Rule| -> Vec<&Parts> {
            let of_rule = runs.iter().filter(|run| run.rule == rule);
            let signatures = of_rule.map(|run| &run.signature.parts);
            signatures
                .filter(|signature| has_all(signature, parts))
                .collect()
        };
        if rules.iter().any(|&rule| complete(&parts, rule).len() < 2) {
            parts.retain(|part| {
                runs.iter()
                    .all(|run| run.signature.parts.contains_key(part))
            });
        }
        let by_rule: Vec<Vec<&Parts>> = rules.iter().map(|&r| complete(&parts, r)).collect();
        let all = by_rule.concat();
        let scalings = [
            Scaling::compressed(&parts, &all),
            Scaling::linear(&parts, &all),
        ];
        let range = |signatures: &Vec<&Parts>| {
            Range::new(scalings.each_ref().map(|scaling| scaling.rows(signatures)))
        };
        Self {
            ranges: by_rule.iter().map(range).collect(),
            parts,
            scalings,
        }
    }

    /// For each rule, the share of its virtual recordings that lie as far from their centre as `signature` does.
    pub(super) fn shares_as_far(&self, signature: &Parts) -> Option<Vec<f64>> {
        if !has_all(signature, &self.parts) {
            return None;
        }
        let rows = self
            .scalings
            .each_ref()
            .map(|scaling| scaling.rows(&[signature]));
        let share = |range: &Range| {
            let distance = distances(&range.clouds, &rows)[0];
            let others = &range.held_out_distances;
            others.iter().filter(|&&other| other >= distance).count() as f64 / others.len() as f64
        };
        Some(self.ranges.iter().map(share).collect())
    }
}

impl Range {
    fn new(rows: [Array2<f64>; 2]) -> Self {
        let fit = |rows: &[Array2<f64>; 2]| rows.each_ref().map(|rows| Cloud::fit(rows.view()));
        let mut held_out_distances = Vec::new();
        for fold in 0..FOLDS.min(rows[0].nrows()) {
            let (inside, outside): (Vec<usize>, Vec<usize>) =
                (0..rows[0].nrows()).partition(|row| row % FOLDS == fold);
            let select = |chosen: &[usize]| rows.each_ref().map(|all| all.select(Axis(0), chosen));
            held_out_distances.extend(distances(&fit(&select(&outside)), &select(&inside)));
        }
        Self {
            clouds: fit(&rows),
            held_out_distances,
        }
    }
}

/// For each row, the larger of its two Mahalanobis distances.
fn distances(clouds: &[Cloud; 2], rows: &[Array2<f64>; 2]) -> Array1<f64> {
    let [mut larger, other] = [0, 1].map(|at| clouds[at].distances(rows[at].view()));
    larger.zip_mut_with(&other, |larger, &other| *larger = larger.max(other));
    larger
}
