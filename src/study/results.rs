//! What a study gives. These are the keys of `study.json`.

use serde::Serialize;

use super::measure::Measure;
use crate::analysis::forecast::Target;
use crate::analysis::learning::{Basis, Course, Limit};
use crate::analysis::{Caveat, Correlation};
use crate::compare::FamilyWeight;
use crate::stats::means::Estimate;

/// With fewer animals than this, even a unanimous result is likely by chance, and a t-test rests wholly on normality.
pub(crate) const FEWEST_ANIMALS: usize = 5;

/// The statistics over all recordings.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Study {
    /// The recordings that were analysed.
    pub n_recordings: usize,
    /// Their animals.
    pub n_animals: usize,
    /// Their units, responsive or not.
    pub n_units: usize,
    /// The significance level.
    pub alpha: f64,
    /// What calls for caution.
    pub warnings: Vec<String>,
    /// The forecast over all groups: across stimuli and within single trials, where any recording has that.
    pub forecast: Vec<PooledForecast>,
    /// One for each measure that any recording has, over all groups.
    pub effects: Vec<Effect>,
    /// One for each measure and pair of groups.
    pub contrasts: Vec<Contrast>,
    /// The forecast, change and k of each group on its own, if there are several.
    pub groups: Vec<GroupResults>,
    /// The animals that stand apart from the others of their group.
    pub apart: Vec<Apart>,
    /// Each difference of the recordings' own contrast, over the animals of all groups.
    pub within_recordings: Vec<Effect>,
    /// The change of the responses over all groups. `None` if it was measured in no recording.
    pub change: Option<PooledChange>,
    /// The size of learning over all groups: within units and across them, where any recording has that.
    pub learning: Vec<PooledLearning>,
    /// The paper's statistics, which take all units as independent.
    pub pooled: Pooled,
    /// `None` if learning rules were compared in no recording.
    pub rules: Option<PooledRules>,
    /// Results that exist but do not count.
    pub exclusions: Vec<Exclusion>,
}

impl Study {
    /// The test of one measure over animals. `None` if no recording has that measure.
    pub fn effect(&self, measure: Measure) -> Option<&Effect> {
        self.effects.iter().find(|effect| effect.measure == measure)
    }
}

/// One measure over animals.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Effect {
    /// Which one.
    pub measure: Measure,
    /// Each animal that has it.
    pub animals: Vec<AnimalEffect>,
    /// The caveats that most of its recordings have.
    #[serde(skip)]
    pub(crate) doubts: Vec<Caveat>,
    /// The t-test on their effects.
    #[serde(flatten)]
    pub test: Test,
}

/// One animal's effect: the mean over its recordings, weighted by their units.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct AnimalEffect {
    /// Its name in the manifest.
    pub animal: String,
    /// The units behind the effect.
    pub n_units: usize,
    /// The mean.
    pub effect: f64,
    /// Its standard error over this animal's units.
    pub sem: Option<f64>,
    /// The effect in each of its recordings.
    pub recording_effects: Vec<f64>,
}

/// A test over animals.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Test {
    /// `None` if there are too few animals to compute it.
    pub estimate: Option<Estimate>,
    /// Its p after Holm's correction: over the effects, or over the contrasts.
    pub p_adjusted: Option<f64>,
    /// What that shows.
    pub conclusion: Conclusion,
}

/// What a test over animals allows one to say.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Conclusion {
    /// Above chance, or higher in the first group.
    Positive,
    /// Below chance, or higher in the second group.
    Negative,
    /// No effect was shown, which is not proof that there is none.
    NotShown,
    /// Nothing can be concluded, whatever the p.
    TooFewAnimals,
}

/// The effect in one group less that in another.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Contrast {
    /// The measure.
    pub measure: Measure,
    /// The two groups.
    pub groups: [String; 2],
    /// Whether the same animals are in both. If not, the test is Welch's.
    pub paired: bool,
    /// The animals that count in each group.
    pub animals: [Vec<AnimalEffect>; 2],
    /// Those that do not: in a paired test, animals in only one group, and in the other, animals in both.
    pub n_animals_left_out: usize,
    /// The test.
    #[serde(flatten)]
    pub test: Test,
}

/// The study's results over the animals of one group.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct GroupResults {
    /// Its name in the manifest.
    pub group: String,
    /// As [`Study::forecast`].
    pub forecast: Vec<PooledForecast>,
    /// As [`Study::change`].
    pub change: Option<PooledChange>,
    /// As [`Study::learning`].
    pub learning: Vec<PooledLearning>,
}

/// An animal whose value lies far from those of the others in its group. It still counts in every statistic.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Apart {
    /// Its name in the manifest.
    pub animal: String,
    /// Its group, if it has one.
    pub group: Option<String>,
    /// In what it stands apart.
    pub measure: Measure,
    /// Its value.
    pub effect: f64,
    /// The lowest and the highest value of the others.
    pub others: [f64; 2],
    /// Two-sided, times the number of values that were looked at.
    pub p: f64,
}

/// All units taken together.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Pooled {
    /// The paper's Fig. 4.
    pub prediction: Option<PooledMean>,
    /// Its Fig. 6c.
    pub transfer: Option<PooledMean>,
    /// Its Fig. 5b.
    pub plasticity: Option<Correlation>,
}

/// The mean of the units' published r, tested against zero.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct PooledMean {
    /// The units that have an r.
    pub n_units: usize,
    /// The mean and its test.
    #[serde(flatten)]
    pub mean_r: Estimate,
    /// Its chance level.
    pub null_mean_r: Option<f64>,
}

/// k over animals, on one basis.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct PooledLearning {
    /// What was set against what in each recording.
    pub basis: Basis,
    /// Each animal that has a k on this basis.
    pub animals: Vec<AnimalLearning>,
    /// That of the phases if all recordings have them, and otherwise the steady one.
    pub course: Course,
    /// Recordings that are left out because their surprise cannot be told from noise. Within units, that happens only
    /// to results of version 0.2.0.
    pub n_unbounded: usize,
    /// Results of version 0.2.0 within units, which have only the late window and the steady course.
    pub n_earlier: usize,
    /// Recordings whose change was taken as steady, and came more like a step.
    pub n_steps: usize,
    /// Whether any recording's trials have no clock, so that their order had to be taken as their order in time.
    pub order_is_assumed: bool,
    /// Over all animals, in the late window. `None` with only one.
    pub k: Option<f64>,
    /// Its 95% interval; `None` if unbounded.
    pub ci_k: Option<[f64; 2]>,
    /// Its one-sided 95% upper limit; `None` if unbounded.
    pub upper_k: Option<f64>,
    /// k over all animals in each window and on each course. Empty with only one animal.
    pub limits: Vec<Limit>,
    /// The test of specificity over animals, which only the basis within units has.
    pub specific: Option<PooledSpecificity>,
}

/// One animal's k.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct AnimalLearning {
    /// Its name in the manifest.
    pub animal: String,
    /// The recordings behind it.
    pub n_recordings: usize,
    /// Theirs together, weighted by precision.
    pub k: Option<f64>,
    /// Its 95% interval; `None` if unbounded.
    pub ci_k: Option<[f64; 2]>,
}

/// Whether change follows surprise, and not its rivals, across animals.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct PooledSpecificity {
    /// The animals that have the test.
    pub n_animals: usize,
    /// One-sided: the largest p of the test's parts, each added up over animals, and corrected for the two windows.
    pub p: Option<f64>,
    /// What that shows.
    pub conclusion: Conclusion,
}

/// The comparisons of learning rules, taken together.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct PooledRules {
    /// The recordings in which rules were compared.
    pub n_recordings: usize,
    /// Those that no rule fits. They have no part in the weights.
    pub n_none_fits: usize,
    /// Each animal's mean weights over its recordings, best first.
    pub animals: Vec<AnimalRules>,
    /// The mean over those animals, best first. It describes them, and is no posterior probability.
    pub families: Vec<FamilyWeight>,
}

/// One animal's mean weights.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct AnimalRules {
    /// Its name in the manifest.
    pub animal: String,
    /// Best first.
    pub families: Vec<FamilyWeight>,
}

/// A result of one recording that does not count.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Exclusion {
    /// The recording.
    pub id: String,
    /// The result.
    pub measure: Measure,
    /// Why.
    pub reason: String,
    /// The same as a caveat.
    pub caveat: Caveat,
}

/// The forecast of one kind of target, over animals.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct PooledForecast {
    /// What was forecast in these recordings.
    pub target: Target,
    /// Each animal that has such a forecast.
    pub animals: Vec<AnimalForecast>,
    /// Recordings that are left out because their stimuli came in blocks.
    pub n_blocked: usize,
    /// The mean R² over animals. `None` with only one.
    pub r2: Option<Estimate>,
    /// The caveats that most of its recordings have.
    #[serde(skip)]
    pub(crate) doubts: Vec<Caveat>,
    /// The test of R² less its chance level. It is positive only if the mean R² is above zero too.
    pub test: Test,
}

/// One animal's forecasts.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct AnimalForecast {
    /// Its name in the manifest.
    pub animal: String,
    /// The best window width of each of its recordings.
    pub widths_ms: Vec<f64>,
    /// The mean over them of the best R².
    pub r2: f64,
    /// The same of its chance level.
    pub null_mean_r2: f64,
    /// The same of the R² of persistence.
    pub persistence_r2: f64,
}

/// The change of the whole response, over animals.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct PooledChange {
    /// Each animal in which it was measured.
    pub animals: Vec<AnimalChange>,
    /// Whether `overall` is of the animals' `size`. If any of them has none, it is of their `difference`.
    pub is_share: bool,
    /// The test of the overall change. Its p is corrected for that by stimulus too.
    pub overall: Test,
    /// How many animals have a change by stimulus. `None` if none could be tested.
    pub by_stimulus: Option<Prevalence>,
}

/// One animal's change.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct AnimalChange {
    /// Its name in the manifest.
    pub animal: String,
    /// The recordings behind it.
    pub n_recordings: usize,
    /// Their mean overall change, as a share of the start. `None` unless each has one.
    pub size: Option<f64>,
    /// The same in spikes per second, or in the signal's own units.
    pub difference: f64,
    /// The smallest of their p by stimulus, times their number. Those whose stimuli came in blocks are left out.
    pub p_by_stimulus: Option<f64>,
}

/// The animals in which a test fired.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Prevalence {
    /// Those in which it ran.
    pub n_animals: usize,
    /// Those in which it fired.
    pub n_shown: usize,
    /// The binomial chance of so many if none had the effect, corrected for the test of the overall change too.
    pub p: f64,
    /// What that shows.
    pub conclusion: Conclusion,
}
