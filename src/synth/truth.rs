//! What was planted, in a few numbers.

use serde::Serialize;

use super::{Design, World};

/// The keys of `truth.json`.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Truth {
    /// What was asked for.
    pub design: Design,
    /// Whether early tuning says anything about late tuning.
    pub early_predicts_late: bool,
    /// Whether change follows surprise.
    pub surprise_drives_change: bool,
    /// The packets that were planted.
    pub n_packets: usize,
    /// The change of the mean response to onsets, from each stimulus's first trial to its last, as a share of the
    /// first. It is of the rates, without the noise of the spikes. `None` without stimuli.
    pub change: Option<f64>,
    /// The same for each stimulus, in the order of their numbers.
    pub change_by_stimulus: Vec<f64>,
}

/// The mean spikes that a stimulus's onset evokes, in its first trial and in its last.
#[derive(Debug, Clone, Copy)]
pub(super) struct Ends {
    pub(super) first: f64,
    pub(super) last: f64,
}

impl Truth {
    /// `ends` has a list for each unit, with an entry for each stimulus.
    pub(super) fn new(design: &Design, n_packets: usize, ends: &[Vec<Ends>]) -> Self {
        let change = |stimuli: std::ops::Range<usize>| {
            let all = || ends.iter().flat_map(|of_unit| &of_unit[stimuli.clone()]);
            all().map(|own| own.last).sum::<f64>() / all().map(|own| own.first).sum::<f64>() - 1.0
        };
        let learns = design.effect > 0.0 && design.k != Some(0.0);
        Self {
            design: design.clone(),
            early_predicts_late: design.world.links_early_to_late() && design.link != 0.0,
            surprise_drives_change: design.world == World::Surprise && learns,
            n_packets,
            change: (design.n_stimuli > 0).then(|| change(0..design.n_stimuli)),
            change_by_stimulus: (0..design.n_stimuli)
                .map(|own| change(own..own + 1))
                .collect(),
        }
    }
}
