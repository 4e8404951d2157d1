//! How large an experiment it takes to tell two rules apart. Larger ones are simulated, not extrapolated.

use super::classifier::{Classifier, Examples, MEMBERS};
use super::results::{Separation, Size, Weights};
use super::runs::{Run, Runs};
use super::scaling::{Scaling, has_all};
use super::simulator::Experiment;
use crate::analysis::signature::{Part, Parts};
use crate::models::arg_max;
use crate::recording::template::Template;
use crate::synth::Rule;
use crate::{Progress, Result};

/// The accuracy at which two rules count as separated.
const ENOUGH: f64 = 0.9;
/// The experiments that are tried, in order.
const SCALES: [Scale; 5] = [
    Scale::new(1, 1),
    Scale::new(2, 1),
    Scale::new(2, 2),
    Scale::new(4, 2),
    Scale::new(4, 4),
];
/// Beyond the first larger experiment, none has more units times conditions than this.
const MOST_RESPONSES: usize = 5_000;
/// The most virtual recordings of each rule at each size, which fix an accuracy to about 0.015.
const MOST_RUNS: usize = 300;

struct Scale {
    copies_of_units: usize,
    sessions: usize,
}

impl Scale {
    const fn new(copies_of_units: usize, sessions: usize) -> Self {
        Self {
            copies_of_units,
            sessions,
        }
    }
}

/// What every size of experiment is simulated from.
pub(super) struct Question<'a> {
    /// Those of the comparison itself.
    pub(super) runs: &'a Runs<'a>,
    pub(super) template: &'a Template,
    pub(super) parts: &'a [Part],
    pub(super) tries_larger: bool,
}

impl Question<'_> {
    /// Sets the best rule against the best of another family, with as much learning as the recording implies.
    pub(super) fn separate(
        &self,
        weights: &Weights,
        progress: &dyn Progress,
    ) -> Result<Separation> {
        let best = &weights.rules[0];
        let rival = weights.rules.iter().find(|rule| rule.family != best.family);
        let pair = [best, rival.expect("there are several families")];
        let rules = pair.map(|rule| rule.name);
        let implied = pair.iter().find_map(|rule| weights.size_under(rule.family));
        let mut separation = Separation {
            rules,
            learning_size: implied.expect("one of two families learns").size,
            sizes: Vec::new(),
        };
        let n_scales = if self.tries_larger { SCALES.len() } else { 1 };
        for (step, scale) in SCALES[..n_scales].iter().enumerate() {
            let experiment = (self.runs.experiment).enlarged(
                scale.copies_of_units,
                self.template,
                scale.sessions,
            );
            let n_responses = experiment.n_units() * experiment.schedule.conditions.len();
            if step > 1 && n_responses > MOST_RESPONSES {
                break;
            }
            let n_trials = scale.sessions * self.template.conditions().count();
            let Some(size) = self.try_size(&separation, &experiment, n_trials, progress)? else {
                break;
            };
            let is_enough = size.separates();
            separation.sizes.push(size);
            if is_enough {
                break;
            }
        }
        Ok(separation)
    }

    /// `None` if too few of the virtual recordings have a signature.
    fn try_size(
        &self,
        separation: &Separation,
        experiment: &Experiment,
        n_trials: usize,
        progress: &dyn Progress,
    ) -> Result<Option<Size>> {
        let n_units = experiment.n_units();
        let name = format!("Trying {n_units} units and {n_trials} trials");
        let runs = Runs {
            experiment,
            per_rule: self.runs.per_rule.min(MOST_RUNS),
            n_shown: 0,
            size: Some(separation.learning_size),
            purpose: &format!("size {}", separation.sizes.len()),
            ..*self.runs
        };
        progress.stage(&name, 2 * runs.per_rule as u64);
        let mut made = runs.simulate(&separation.rules, progress)?;
        made.retain(|run| has_all(&run.signature.parts, self.parts));
        let count = |rule: Rule| made.iter().filter(|run| run.rule == rule).count();
        if separation.rules.iter().any(|&rule| count(rule) < MEMBERS) {
            return Ok(None);
        }
        Ok(Some(Size {
            n_units,
            n_trials,
            n_simulations: made.len(),
            accuracy: self.held_out_accuracy(&made, progress)?,
        }))
    }

    fn held_out_accuracy(&self, runs: &[Run], progress: &dyn Progress) -> Result<f64> {
        let signatures: Vec<&Parts> = runs.iter().map(|run| &run.signature.parts).collect();
        let rows = Scaling::compressed(self.parts, &signatures).rows(&signatures);
        let classes: Vec<usize> = (runs.iter())
            .map(|run| usize::from(run.rule != runs[0].rule))
            .collect();
        let examples = Examples {
            rows: rows.view(),
            classes: &classes,
            n_classes: 2,
        };
        let scores = Classifier::train(&examples, self.runs.seed, progress)?.held_out;
        let judged = scores.rows().into_iter().zip(&classes);
        let right = judged.filter(|(scores, class)| arg_max(&scores.to_vec()) == **class);
        Ok(right.count() as f64 / runs.len() as f64)
    }
}

impl Size {
    pub(crate) fn separates(&self) -> bool {
        self.accuracy >= ENOUGH
    }
}
