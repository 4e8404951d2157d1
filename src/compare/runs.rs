//! Many virtual recordings, made in parallel.

use rayon::prelude::*;

use super::OwnRule;
use super::simulator::{Experiment, Measures, Session};
use crate::analysis::signature::Signature;
use crate::stats::random::stream;
use crate::synth::Rule;
use crate::{Progress, Result};

/// This many of each rule keep their scatter of surprise against change, from which the report picks one.
const WITH_POINTS: usize = 40;

/// How to make the virtual recordings of each rule.
pub(super) struct Runs<'a> {
    pub(super) experiment: &'a Experiment,
    pub(super) own_rule: Option<&'a dyn OwnRule>,
    pub(super) per_rule: usize,
    /// The first this many have every part measured, for the report. The rest have only `measures`.
    pub(super) n_shown: usize,
    pub(super) measures: Measures,
    /// The size of learning, unless each is to draw its own.
    pub(super) size: Option<f64>,
    /// Keeps their random numbers apart from those of other runs with the same seed.
    pub(super) purpose: &'a str,
    pub(super) seed: u64,
}

/// One virtual recording.
pub(super) struct Run {
    pub(super) rule: Rule,
    pub(super) size: f64,
    pub(super) signature: Signature,
    pub(super) is_shown: bool,
}

impl Runs<'_> {
    /// Rule by rule.
    pub(super) fn simulate(&self, rules: &[Rule], progress: &dyn Progress) -> Result<Vec<Run>> {
        let run = |job: usize| {
            progress.step(1)?;
            self.run(rules[job / self.per_rule], job % self.per_rule)
        };
        (0..rules.len() * self.per_rule)
            .into_par_iter()
            .map(run)
            .collect()
    }

    fn run(&self, rule: Rule, index: usize) -> Result<Run> {
        let purpose = format!("{} {}", self.purpose, rule.name());
        let generator = stream(self.seed, &purpose, index as u64);
        let mut session =
            Session::draw(self.experiment, rule, self.own_rule, self.size, generator)?;
        let size = session.size;
        let is_shown = index < self.n_shown;
        let mut signature = session.signature(Measures {
            halves: self.measures.halves || is_shown,
            ..self.measures
        });
        if index >= WITH_POINTS.min(self.n_shown) {
            signature.points = Vec::new();
        }
        Ok(Run {
            rule,
            size,
            signature,
            is_shown,
        })
    }
}
