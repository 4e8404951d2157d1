//! Runs many analyses, and counts how often each test fires.

use rayon::prelude::*;
use spikecast::analysis::{Outcome, Prediction, Settings, Summary, analyze};
use spikecast::{Recording, Result, Silent};

/// A test as it appears in the tables.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Test {
    Prediction,
    Transfer,
    SingleTrial,
    Packets,
    AcrossUnits,
    WithinUnits,
    Plasticity,
    // The verdict rests on none of the following.
    PredictionSetsOnly,
    PredictionSameTrials,
    PredictionPublished,
    TransferPublished,
    PlasticityPublished,
}

impl Test {
    pub fn name(self) -> &'static str {
        match self {
            Self::Prediction => "Prediction",
            Self::Transfer => "Transfer",
            Self::SingleTrial => "Single-trial",
            Self::Packets => "Packets",
            Self::AcrossUnits => "Across units",
            Self::WithinUnits => "Within units",
            Self::Plasticity => "Plasticity verdict",
            Self::PredictionSetsOnly => "p_sets alone",
            Self::PredictionSameTrials => "Same-trial shuffle",
            Self::PredictionPublished => "Published prediction",
            Self::TransferPublished => "Published transfer",
            Self::PlasticityPublished => "Published plasticity",
        }
    }

    pub fn carries_a_verdict(self) -> bool {
        (self as u8) <= Self::Plasticity as u8
    }

    /// The p and the r of this test, if it ran.
    fn read(self, summary: &Summary) -> Option<(f64, f64)> {
        let disjoint = |outcome: &Outcome<Prediction>| {
            outcome
                .ok()?
                .disjoint
                .ok()
                .map(|own| (own.correlation.p, own.correlation.mean_r))
        };
        let t_test = |outcome: &Outcome<Prediction>| {
            outcome
                .ok()
                .and_then(|own| Some((own.t_test_p?, own.same_trials.mean_r)))
        };
        let plasticity = &summary.plasticity;
        match self {
            Self::Prediction => disjoint(&summary.prediction),
            Self::Transfer => disjoint(&summary.transfer),
            Self::SingleTrial => summary
                .single_trial
                .ok()
                .map(|own| (own.correlation.p, own.correlation.mean_r)),
            Self::Packets => summary
                .packets
                .ok()?
                .chance
                .ok()
                .map(|own| (own.p, f64::NAN)),
            Self::AcrossUnits => plasticity.across_units.ok().map(|own| (own.p, own.r)),
            Self::WithinUnits => plasticity.within_units.ok().map(|own| (own.p, own.r)),
            Self::Plasticity => plasticity.overall.ok().map(|own| (own.p, f64::NAN)),
            Self::PredictionSetsOnly => summary
                .prediction
                .ok()?
                .disjoint
                .ok()
                .map(|own| (own.p_sets, f64::NAN)),
            Self::PredictionSameTrials => summary
                .prediction
                .ok()
                .map(|own| (own.same_trials.p, f64::NAN)),
            Self::PredictionPublished => t_test(&summary.prediction),
            Self::TransferPublished => t_test(&summary.transfer),
            Self::PlasticityPublished => plasticity.published.ok().map(|own| (own.p, own.r)),
        }
    }
}

/// How one test fared.
#[derive(Debug, Clone, Copy)]
pub struct Tally {
    /// The recordings in which it could run.
    pub ran: usize,
    /// Those in which p was at most 0.05.
    pub fired: usize,
    pub mean_r: f64,
}

/// Leaves out what no test needs, and uses fewer shuffles, which changes the resolution of p but not its validity.
pub fn trimmed(mut settings: Settings, tests: &[Test]) -> Settings {
    settings.shuffles = 999;
    settings.trial_shuffles = 199;
    settings.stability_splits = 0;
    settings.robustness = false;
    settings.sensitivity = false;
    if !tests.contains(&Test::Packets) {
        settings.surrogates = 0;
    }
    settings
}

/// Analyses the recordings that `make` gives for the seeds `0..runs`.
pub fn run(
    runs: u64,
    settings: &Settings,
    tests: &[Test],
    make: impl Fn(u64) -> Result<Recording> + Sync,
) -> Result<Vec<Tally>> {
    let analysed = (0..runs).into_par_iter().map(|seed| {
        Ok(analyze(&make(seed)?, settings, seed, &Silent)?
            .summary()
            .clone())
    });
    let summaries: Vec<Summary> = analysed.collect::<Result<_>>()?;
    let tally = |test: &Test| {
        let results: Vec<(f64, f64)> = summaries
            .iter()
            .filter_map(|summary| test.read(summary))
            .collect();
        let mean_r = results.iter().map(|result| result.1).sum::<f64>() / results.len() as f64;
        Tally {
            ran: results.len(),
            fired: results.iter().filter(|result| result.0 <= 0.05).count(),
            mean_r,
        }
    };
    Ok(tests.iter().map(tally).collect())
}
