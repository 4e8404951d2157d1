//! The signatures of each rule's virtual recordings, and where a recording falls among them.

use std::collections::BTreeMap;
use std::sync::Arc;

use rand::RngCore;
use rayon::prelude::*;

use super::weights::{by_family, interval, posterior};
use super::{Confusion, FIT_SHARE, FamilyWeight, RuleWeight};
use crate::Progress;
use crate::analysis::Skip;
use crate::analysis::portrait::Portrait;
use crate::analysis::signature::{Part, Signature};
use crate::models::arg_max;
use crate::recording::template::Template;
use crate::stats::cloud::Cloud;
use crate::stats::median;
use crate::stats::random::stream;
use crate::synth::{Family, Rule, cortex};

/// A part is used if at least this share of every rule's virtual recordings have it.
const COMMON: f64 = 0.8;

#[derive(Debug, Clone)]
pub(crate) struct Reference {
    /// The parts that the weights rest on, each with its typical size.
    pub(crate) parts: Scales,
    pub(crate) dropped_parts: Vec<Part>,
    /// Virtual recordings that lack one of `parts`.
    pub(crate) n_lost: usize,
    /// In the order of [`Rule::ALL`].
    pub(crate) samples: Vec<Arc<Sample>>,
}

type Scales = BTreeMap<Part, f64>;

/// The virtual recordings of one rule.
#[derive(Debug)]
pub(crate) struct Sample {
    pub(crate) rule: Rule,
    pub(crate) signatures: Vec<Signature>,
    pub(super) points: Vec<Vec<f64>>,
    pub(super) cloud: Cloud,
    uncompressed: Cloud,
    /// For each point, the cloud of the others.
    without_each: Vec<Cloud>,
    /// For each point, its distance from the others and its log density among them.
    pub(super) held_out: Vec<(f64, f64)>,
}

impl Sample {
    pub(super) fn new(rule: Rule, signatures: Vec<Signature>, parts: &Scales) -> Option<Self> {
        let (points, signatures): (Vec<_>, Vec<_>) = signatures
            .into_iter()
            .filter_map(|own| Some((point(&own, parts)?, own)))
            .unzip();
        let expanded: Vec<Vec<f64>> = points.iter().map(|point| expand(point)).collect();
        let without = |left_out: usize| {
            let fit = |points: &[Vec<f64>]| {
                Cloud::fit(
                    points
                        .iter()
                        .enumerate()
                        .filter(|own| own.0 != left_out)
                        .map(|own| &own.1[..]),
                )
            };
            fit(&points).zip(fit(&expanded))
        };
        let held_out = |(index, point): (usize, &Vec<f64>)| {
            let (cloud, uncompressed) = without(index)?;
            Some((
                (
                    distance(&cloud, &uncompressed, point),
                    cloud.log_density(point),
                ),
                cloud,
            ))
        };
        let (held_out, without_each) = points
            .par_iter()
            .enumerate()
            .map(held_out)
            .collect::<Option<_>>()?;
        let (cloud, uncompressed) = without(usize::MAX)?;
        Some(Self {
            rule,
            cloud,
            uncompressed,
            without_each,
            held_out,
            signatures,
            points,
        })
    }

    pub(crate) fn values(&self, part: Part) -> Vec<f64> {
        self.signatures
            .iter()
            .filter_map(|own| own.parts.get(&part).copied())
            .collect()
    }
}

/// Beyond its typical size a part is compressed, or one circuit that runs away would make its rule fit anything.
fn point(signature: &Signature, parts: &Scales) -> Option<Vec<f64>> {
    parts
        .iter()
        .map(|(part, typical)| Some((signature.parts.get(part)? / typical).asinh()))
        .collect()
}

fn expand(point: &[f64]) -> Vec<f64> {
    point.iter().map(|value| value.sinh()).collect()
}

/// The larger of the two, since compression also hides a recording that is far beyond every virtual one.
fn distance(cloud: &Cloud, uncompressed: &Cloud, point: &[f64]) -> f64 {
    cloud
        .distance(point)
        .max(uncompressed.distance(&expand(point)))
}

/// The signatures of `n` virtual recordings for each of `rules`. The `purpose` keeps their seeds apart from others'.
pub(super) fn signatures(
    (portrait, template): (&Portrait, &Template),
    rules: &[Rule],
    n: usize,
    (purpose, seed): (&str, u64),
    progress: &dyn Progress,
) -> Vec<Vec<Signature>> {
    let measure = |job: usize| {
        let rule = rules[job / n];
        let seed = stream(
            seed,
            &format!("{purpose} {}", rule.name()),
            (job % n) as u64,
        )
        .next_u64();
        let signature = cortex::record(template, rule, seed).map(|(recording, _)| {
            Signature::measure(&recording, &portrait.settings, template.n_packets > 0, seed)
        });
        progress.advance(1);
        signature.unwrap_or_default()
    };
    // Jobs are handed out one by one. A thread that waited on its own job would otherwise start others, without limit.
    let mut all: Vec<(usize, Signature)> = (0..rules.len() * n)
        .par_bridge()
        .map(|job| (job, measure(job)))
        .collect();
    all.sort_unstable_by_key(|own| own.0);
    let mut all = all.into_iter().map(|own| own.1);
    rules
        .iter()
        .map(|_| all.by_ref().take(n).collect())
        .collect()
}

impl Reference {
    pub(super) fn simulate(
        portrait: &Portrait,
        n: usize,
        seed: u64,
        progress: &dyn Progress,
    ) -> Result<Self, Skip> {
        let too_little = |reason| {
            Skip::new(
                reason,
                "it takes 8 responsive units, 8 trials of a condition, and either packets or 5 conditions",
            )
        };
        // Predictability says how a circuit is built, and nothing of how it learns.
        let wanted: Vec<Part> = portrait
            .signature
            .parts
            .keys()
            .copied()
            .filter(|&part| part != Part::Predictability)
            .collect();
        if !wanted.iter().any(|part| part.is_correlation()) {
            return Err(too_little(
                "the recording is too small to say which responses changed",
            ));
        }
        progress.stage("Simulating learning rules", (Rule::ALL.len() * n) as u64);
        let all = signatures(
            (portrait, &portrait.template),
            Rule::ALL,
            n,
            ("reference", seed),
            progress,
        );
        let is_common = |part: &Part| {
            all.iter().all(|own| {
                own.iter()
                    .filter(|own| own.parts.contains_key(part))
                    .count() as f64
                    >= COMMON * n as f64
            })
        };
        let (parts, dropped_parts): (Vec<Part>, Vec<Part>) =
            wanted.into_iter().partition(is_common);
        let typical = |part: Part| {
            let sizes: Vec<f64> = all
                .iter()
                .flatten()
                .filter_map(|own| Some(own.parts.get(&part)?.abs()))
                .collect();
            (part, median(&sizes).unwrap_or(1.0).max(1e-9))
        };
        let parts: Scales = parts.into_iter().map(typical).collect();
        let sample = |(&rule, signatures)| Sample::new(rule, signatures, &parts).map(Arc::new);
        let samples: Vec<Arc<Sample>> =
            (Rule::ALL.iter().zip(all).map(sample).collect::<Option<_>>())
                .filter(|_| parts.keys().any(|part| part.is_correlation()))
                .ok_or_else(|| {
                    too_little("virtual recordings of this size seldom have a signature")
                })?;
        let n_lost = samples.iter().map(|sample| n - sample.points.len()).sum();
        Ok(Self {
            parts,
            dropped_parts,
            n_lost,
            samples,
        })
    }

    pub(super) fn point(&self, signature: &Signature) -> Option<Vec<f64>> {
        point(signature, &self.parts)
    }

    pub(crate) fn sample(&self, rule: Rule) -> &Sample {
        self.samples
            .iter()
            .find(|sample| sample.rule == rule)
            .expect("every rule is simulated")
    }

    /// The rules and the families, best first.
    pub(super) fn weigh(&self, point: &[f64]) -> (Vec<RuleWeight>, Vec<FamilyWeight>) {
        let densities: Vec<f64> = self
            .samples
            .iter()
            .map(|sample| sample.cloud.log_density(point))
            .collect();
        let replicates: Vec<Vec<f64>> = (self.samples.iter())
            .map(|sample| {
                sample
                    .without_each
                    .iter()
                    .map(|cloud| cloud.log_density(point))
                    .collect()
            })
            .collect();
        let weights = posterior(densities.iter().copied());
        let standing = |(sample, &weight): (&Arc<Sample>, &f64)| {
            let distance = distance(&sample.cloud, &sample.uncompressed, point);
            let as_far = sample
                .held_out
                .iter()
                .filter(|own| own.0 >= distance)
                .count();
            let share_as_far = as_far as f64 / sample.points.len() as f64;
            RuleWeight {
                name: sample.rule,
                weight,
                family: sample.rule.family(),
                share_as_far,
                fits: share_as_far > FIT_SHARE,
            }
        };
        let mut rules: Vec<RuleWeight> = self.samples.iter().zip(&weights).map(standing).collect();
        let family = |(&name, weight)| FamilyWeight {
            name,
            weight,
            ci_weight: Some(interval(name, &densities, &replicates)),
        };
        let mut families: Vec<FamilyWeight> = Family::ALL
            .iter()
            .zip(by_family(&weights))
            .map(family)
            .collect();
        rules.sort_by(|a, b| b.weight.total_cmp(&a.weight));
        families.sort_by(|a, b| b.weight.total_cmp(&a.weight));
        (rules, families)
    }

    pub(super) fn confusion(&self) -> Confusion {
        let [mut rules, mut families] =
            [Rule::ALL.len(), Family::ALL.len()].map(|n| vec![vec![0; n]; n]);
        for (row, own) in self.samples.iter().enumerate() {
            let family = Family::ALL
                .iter()
                .position(|&family| family == own.rule.family())
                .unwrap_or_default();
            for (point, held_out) in own.points.iter().zip(&own.held_out) {
                let density = |other: &Arc<Sample>| {
                    if other.rule == own.rule {
                        held_out.1
                    } else {
                        other.cloud.log_density(point)
                    }
                };
                let weights = posterior(self.samples.iter().map(density));
                rules[row][arg_max(&weights)] += 1;
                families[family][arg_max(&by_family(&weights))] += 1;
            }
        }
        Confusion {
            rules: Rule::ALL.to_vec(),
            by_rule: rules,
            families: Family::ALL.to_vec(),
            by_family: families,
        }
    }
}
