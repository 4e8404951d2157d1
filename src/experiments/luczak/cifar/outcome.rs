//! The errors that stand beside the paper's, and how the run departs from it.

use super::{Cifar, LAST_EPOCHS, LEARNING_IMAGES, Method};
use crate::experiments::batch::scored_on;
use crate::experiments::{Outcome, Table};
use crate::io::saved::variant_name;
use crate::stats::mean;

const NEAR_CHANCE: f64 = 85.0;

impl Cifar {
    pub(super) fn add_checks(&self, outcome: &mut Outcome, learning: &Table, scored: &str) {
        let mut last_errors = Vec::new();
        for &method in &self.methods {
            let (name, published) = match method {
                Method::Predictive => ("Predictive rule", 20.03),
                Method::Bptt => ("Backpropagation through time", 20.88),
            };
            let key = variant_name(method);
            let errors = learning.filter("method", key.as_str()).numbers(scored);
            let last = errors[errors.len() - 1];
            let late = &errors[errors.len().saturating_sub(LAST_EPOCHS)..];
            let description = format!(
                "{name}: {} error (%; chance is 90)",
                scored_on(self.holdout)
            );
            outcome
                .check(format!("{key}_{scored}"), description, last)
                .published(published);
            let description = format!("{name}: mean error of the last {} epochs (%)", late.len());
            outcome
                .check(format!("{key}_late_{scored}"), description, mean(late))
                .published(published);
            let description =
                format!("{name}: best of all scored epochs, which the authors' script prints (%)");
            let best = errors.iter().copied().reduce(f64::min);
            outcome
                .check(format!("{key}_best_{scored}"), description, best)
                .published(published);
            if last > NEAR_CHANCE {
                outcome.warnings.push(format!(
                    "Under {key} the error is near chance: training was too short, or has collapsed."
                ));
            }
            last_errors.push(if method == Method::Bptt { -last } else { last });
        }
        if last_errors.len() == 2 {
            let description = "Predictive less backpropagation (points)";
            outcome
                .check("gap_points", description, last_errors.iter().sum::<f64>())
                .published(-0.85);
        }
    }

    pub(super) fn add_notes(
        &self,
        outcome: &mut Outcome,
        updates_per_epoch: usize,
        test_images: usize,
    ) {
        if self.width != 256 || self.epochs < 600 {
            outcome.warnings.push(
                "The published errors are for 256 and 512 maps and a far longer training. This run does not reproduce them."
                    .into(),
            );
        }
        outcome.note(format!(
            "The layers have {} and {} maps. Each method starts from the same weights, and makes {updates_per_epoch} updates \
             an epoch from shifted and mirrored images. Scores are on {} images.",
            self.width, 2 * self.width, self.most_scored.min(test_images)
        ));
        if self.methods.contains(&Method::Bptt) {
            outcome.note(if self.whole_batch {
                format!("The predictive rule learns from {LEARNING_IMAGES} images in each update, and backpropagation from all {}.", self.cycle_length())
            } else {
                format!(
                    "Departure: both methods learn from the same {LEARNING_IMAGES} images in each update. The authors' \
                     backpropagation has the whole cycle, as with --whole-batch."
                )
            });
        }
        outcome.note(if self.perfect_prediction {
            "Departure: learning used the true free state in place of each unit's prediction.".into()
        } else {
            format!(
                "Each unit's predictor is fitted on {} other images for every update (the paper: 580). Departure: where \
                 those leave the fit open, a unit expects to stay at its last early activity.",
                self.fit_examples
            )
        });
        if self.rate_scale != 1.0 {
            outcome.note(format!(
                "Departure: the learning rates are {} times the published ones.",
                self.rate_scale
            ));
        }
        if self.same_corner && self.methods.contains(&Method::Predictive) {
            outcome.note(
                "Departure: a unit's actual and expected activity both reach the kernels through the corner that wins its \
                 pooling window in the nudged phase. The authors' code takes each phase's own winner.",
            );
        }
        if self.layers_in_turn {
            outcome.note(
                "Departure: the layers move one after another, where the authors' code moves them together. Both come to \
                 rest at the same point.",
            );
        }
        if self.largest_shift != 4 {
            outcome.note(format!(
                "Departure: images are shifted by up to {} pixels, and in the authors' code by up to 4.",
                self.largest_shift
            ));
        }
        if self.anneal {
            outcome.note("Departure: the learning rates fall in a straight line to zero. The paper keeps them fixed.");
        }
        outcome.note(format!(
            "Departure: a phase ends early once no unit moves by more than {:e} in a step.",
            self.tolerance
        ));
        outcome.note("As in the authors' code, the outputs are nudged by 0.01 of their error at every step of the clamped phase.");
    }
}
