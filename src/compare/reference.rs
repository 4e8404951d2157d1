//! The virtual recordings of every rule, and where a recording falls among them.

use ndarray::Array2;

use super::classifier::{Classifier, Examples, MEMBERS};
use super::fit::Fit;
use super::results::{Answer, Confusion, FamilyWeight, MethodScore, RuleWeight, Weights};
use super::runs::{Run, Runs};
use super::scaling::{Scaling, has_all};
use super::size::{SizeModel, SizedRun};
use super::weights::{Candidates, consensus};
use super::{DECISIVE, FIT_SHARE, too_little};
use crate::analysis::Skip;
use crate::analysis::signature::{Part, Parts, Signature};
use crate::models::arg_max;
use crate::synth::{Family, Rule};
use crate::{Progress, Result};

/// A part is used if at least this share of every rule's virtual recordings have it.
const COMMON: f64 = 0.8;

#[derive(Debug)]
pub(crate) struct Reference {
    pub(crate) candidates: Candidates,
    /// The parts that the weights rest on.
    pub(crate) weighed: Vec<Part>,
    /// Parts that were wanted, but that many virtual recordings lack.
    pub(crate) n_dropped_parts: usize,
    /// Virtual recordings that lack one of the weighed parts.
    pub(crate) n_lost: usize,
    /// The virtual recordings that have every part measured, rule by rule.
    pub(crate) shown: Vec<Shown>,
    pub(super) confusion: Confusion,
    scaling: Scaling,
    classifier: Classifier,
    fit: Fit,
    /// For each family of learning.
    sizes: Vec<SizeModel>,
}

/// A virtual recording for the report's figures and tables.
#[derive(Debug)]
pub(crate) struct Shown {
    pub(crate) rule: Rule,
    pub(crate) size: f64,
    pub(crate) signature: Signature,
    /// In the order of [`Candidates::families`], from the classifiers that were not trained on it.
    pub(crate) family_weights: Vec<f64>,
}

impl Reference {
    /// Simulates every rule. `wanted` are the parts to weigh, among those that were `recorded`.
    pub(super) fn simulate(
        runs: &Runs,
        candidates: Candidates,
        wanted: &[Part],
        recorded: &Parts,
        progress: &dyn Progress,
    ) -> Result<Result<Self, Skip>> {
        let rules: Vec<Rule> = candidates.rules().collect();
        let n_runs = rules.len() * runs.per_rule;
        progress.stage("Simulating learning rules", n_runs as u64);
        let mut runs_made = runs.simulate(&rules, progress)?;
        let weighed = common_parts(wanted.iter().copied(), rules.len(), runs_made.iter());
        runs_made.retain(|run| has_all(&run.signature.parts, &weighed));
        let is_enough = |&rule: &Rule| {
            let of_rule = runs_made.iter().filter(|run| run.rule == rule);
            of_rule.filter(|run| run.is_shown).count() >= 2 * MEMBERS
        };
        if !(rules.iter().all(is_enough) && weighed.iter().any(|p| p.is_about_surprise())) {
            let reason = "virtual recordings of this size seldom have a signature";
            return Ok(Err(too_little(reason)));
        }

        progress.stage("Learning to tell the rules apart", 0);
        let signatures: Vec<&Parts> = runs_made.iter().map(|run| &run.signature.parts).collect();
        let scaling = Scaling::compressed(&weighed, &signatures);
        let rows = scaling.rows(&signatures);
        let classes: Vec<usize> = runs_made.iter().map(|run| run.rule.index()).collect();
        let examples = Examples {
            rows: rows.view(),
            classes: &classes,
            n_classes: rules.len(),
        };
        let classifier = Classifier::train(&examples, runs.seed, progress)?;
        let rule_weights: Vec<Vec<f64>> = classifier
            .held_out
            .rows()
            .into_iter()
            .map(|logs| candidates.posterior(logs))
            .collect();

        // Predictability says how a circuit is built, and nothing of how it learns.
        let compared = recorded
            .keys()
            .copied()
            .filter(|&part| part != Part::Predictability);
        let shown_runs = runs_made.iter().filter(|run| run.is_shown);
        let compared = common_parts(compared, rules.len(), shown_runs.clone());
        let fit = Fit::new(compared, &rules, shown_runs);
        Ok(Ok(Self {
            n_dropped_parts: wanted.len() - weighed.len(),
            n_lost: n_runs - runs_made.len(),
            confusion: confusion(candidates, &runs_made, &rule_weights),
            sizes: size_models(candidates, &runs_made, &rows, &rule_weights),
            shown: shown(candidates, runs_made, &rule_weights),
            candidates,
            weighed,
            scaling,
            classifier,
            fit,
        }))
    }

    /// `None` if the signature lacks a part.
    pub(super) fn weigh(&self, signature: &Parts) -> Option<Weights> {
        if !has_all(signature, &self.weighed) {
            return None;
        }
        let row = self.scaling.rows(&[signature]);
        let opinions = self.classifier.opinions(row.view());
        let candidates = self.candidates;
        let rule_weights = candidates.posterior(consensus(&opinions).view());
        let family_weights = candidates.by_family(&rule_weights);
        let shares_as_far = self.fit.shares_as_far(signature)?;

        let rule = |name: Rule| RuleWeight {
            name,
            weight: rule_weights[name.index()],
            family: candidates.family_of(name),
            share_as_far: shares_as_far[name.index()],
            fits: shares_as_far[name.index()] > FIT_SHARE,
        };
        let family = |name: Family| FamilyWeight {
            name,
            weight: family_weights[name.index()],
            ci_weight: candidates.interval(name, &opinions),
        };
        let mut rules: Vec<RuleWeight> = candidates.rules().map(rule).collect();
        let mut families: Vec<FamilyWeight> = candidates.families().map(family).collect();
        rules.sort_by(|a, b| b.weight.total_cmp(&a.weight));
        families.sort_by(|a, b| b.weight.total_cmp(&a.weight));

        let sizes: Vec<_> = (self.sizes.iter())
            .map(|model| model.estimate(row.view(), &family_weights))
            .collect();
        let excluded_size =
            (sizes.iter()).try_fold(0.0, |largest, size| Some(size.excluded_size?.max(largest)));
        Some(Weights {
            answer: answer(&rules, &families[0], excluded_size),
            rules,
            families,
            sizes,
            excluded_size,
        })
    }

    pub(super) fn methods(&self) -> Vec<MethodScore> {
        self.classifier.methods.clone()
    }

    /// The values of one part in the shown recordings of one rule.
    pub(crate) fn values(&self, rule: Rule, part: Part) -> Vec<f64> {
        let of_rule = self.shown.iter().filter(|shown| shown.rule == rule);
        of_rule
            .filter_map(|shown| shown.signature.parts.get(&part).copied())
            .collect()
    }
}

fn answer(rules: &[RuleWeight], leader: &FamilyWeight, excluded_size: Option<f64>) -> Answer {
    let leader_fits = rules
        .iter()
        .any(|rule| rule.fits && rule.family == leader.name);
    let says_something = leader.name != Family::NoLearning || excluded_size.is_some();
    if rules.iter().all(|rule| !rule.fits) {
        Answer::NoneFits
    } else if leader.weight >= DECISIVE && leader_fits && says_something {
        Answer::Favoured
    } else {
        Answer::Undecided
    }
}

/// Those of `parts` that most runs of every rule have.
fn common_parts<'a>(
    parts: impl Iterator<Item = Part>,
    n_rules: usize,
    runs: impl Iterator<Item = &'a Run> + Clone,
) -> Vec<Part> {
    let is_common = |part: &Part| {
        let mut surplus = vec![0.0; n_rules];
        for run in runs.clone() {
            surplus[run.rule.index()] += f64::from(run.signature.parts.contains_key(part)) - COMMON;
        }
        surplus.iter().all(|&surplus| surplus >= 0.0)
    };
    parts.filter(is_common).collect()
}

fn confusion(candidates: Candidates, runs: &[Run], rule_weights: &[Vec<f64>]) -> Confusion {
    let square = |n: usize| vec![vec![0; n]; n];
    let mut confusion = Confusion {
        rules: candidates.rules().collect(),
        by_rule: square(candidates.rules().count()),
        families: candidates.families().collect(),
        by_family: square(candidates.families().count()),
    };
    for (run, weights) in runs.iter().zip(rule_weights) {
        let family = candidates.family_of(run.rule);
        confusion.by_rule[run.rule.index()][arg_max(weights)] += 1;
        confusion.by_family[family.index()][arg_max(&candidates.by_family(weights))] += 1;
    }
    confusion
}

/// A user's rule has its own kind of size, so it has no part in the model of a family that it joined.
fn size_models(
    candidates: Candidates,
    runs: &[Run],
    rows: &Array2<f64>,
    rule_weights: &[Vec<f64>],
) -> Vec<SizeModel> {
    let model = |family: Family| {
        let of_family = (0..runs.len()).filter(|&at| runs[at].rule.family() == family);
        let sized = of_family.map(|at| SizedRun {
            size: runs[at].size,
            row: rows.row(at),
            family_weights: candidates.by_family(&rule_weights[at]),
        });
        SizeModel::new(family, sized.collect())
    };
    let learning = candidates
        .families()
        .filter(|&family| family != Family::NoLearning);
    learning.map(model).collect()
}

fn shown(candidates: Candidates, runs: Vec<Run>, rule_weights: &[Vec<f64>]) -> Vec<Shown> {
    (runs.into_iter().zip(rule_weights))
        .filter(|(run, _)| run.is_shown)
        .map(|(run, weights)| Shown {
            rule: run.rule,
            size: run.size,
            signature: run.signature,
            family_weights: candidates.by_family(weights),
        })
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_learning_is_favoured_only_with_a_size_that_it_excludes() {
        let rules = |fits: bool| {
            [RuleWeight {
                name: Rule::None,
                weight: 0.95,
                family: Family::NoLearning,
                share_as_far: 0.5,
                fits,
            }]
        };
        let leader = FamilyWeight {
            name: Family::NoLearning,
            weight: 0.95,
            ci_weight: None,
        };
        assert_eq!(answer(&rules(true), &leader, Some(0.2)), Answer::Favoured);
        assert_eq!(answer(&rules(true), &leader, None), Answer::Undecided);
        assert_eq!(answer(&rules(false), &leader, Some(0.2)), Answer::NoneFits);
    }
}
