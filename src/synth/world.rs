//! What is true of a synthetic recording.

use serde::{Deserialize, Serialize};

/// What is true of a synthetic recording. In every world but `Surprise`, surprise drives no change.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum World {
    /// Early and late responses are each tuned to the stimuli, but independently.
    NoLink,
    /// Early tuning predicts late tuning, and nothing changes.
    Static,
    /// As `Static`, but all late responses grow alike, by 30% from the first half to the second.
    Gain,
    /// As `Static`, but all responses fade alike.
    Habituation,
    /// As `Static`, but each late response drifts steadily by a random amount of its own.
    UnitChange,
    /// As `Static`, but the resting rates rise.
    BaselineShift,
    /// As `NoLink`, with all rates wandering over minutes, in part together.
    Drift,
    /// No tuning at all. Units fire in bursts, and share a gain that varies from trial to trial.
    Bursty,
    /// As `Static`, but late responses grow where they exceed what packets lead one to expect, and shrink elsewhere.
    Surprise,
    /// As `Static`, but the late tuning is raised to a growing power.
    Sharpening,
    /// As `Sharpening`, on bell-shaped tuning that is narrower late than early.
    BellSharpening,
    /// `Sharpening` and `RandomWalk` together.
    SharpeningWalk,
    /// As `Static`, but late responses above one threshold grow and those below it shrink, as under BCM.
    BcmLike,
    /// As `Static`, but late responses grow with the product of early and late.
    HebbianGrowth,
    /// As `Static`, but responses fade, the more the harder a stimulus drives the unit.
    Adaptation,
    /// As `Static`, but late responses fall, the more the stronger the early one is.
    Depression,
    /// As `Static`, but at one moment every unit's responses jump by a factor of its own.
    StateSwitch,
    /// As `Static`, but each late response wanders around its mean.
    RevertingDrift,
    /// As `Static`, but each late response takes a random walk.
    RandomWalk,
    /// As `Static`, but each unit's responses all grow or all fade, as when an electrode moves.
    ElectrodeDrift,
    /// As `Static`, but the part of the late response that the early one does not carry grows. No test on
    /// rates can tell this from surprise.
    LateInput,
    /// As `Static`, but every response starts 5 ms late, and catches up steadily.
    LatencySlide,
    /// As `Static`, but at one moment the input that only the late response has grows, and so does the noise that
    /// units share.
    StateChange,
    /// As `Static`, but the early input fades faster than the one that only the late response has.
    UnequalAdaptation,
    /// As `RevertingDrift`, but early and late responses wander together, and so do those to neighbouring stimuli.
    SharedDrift,
    /// As `Static`, but a fifth of the units are lost during the session, and a fifth are found.
    Turnover,
    /// As `Static`, but the responses to the first stimulus double.
    OneStimulus,
}

impl World {
    /// Every world.
    pub const ALL: &[Self] = &[
        Self::NoLink,
        Self::Static,
        Self::Gain,
        Self::Habituation,
        Self::UnitChange,
        Self::BaselineShift,
        Self::Drift,
        Self::Bursty,
        Self::Surprise,
        Self::Sharpening,
        Self::BellSharpening,
        Self::SharpeningWalk,
        Self::BcmLike,
        Self::HebbianGrowth,
        Self::Adaptation,
        Self::Depression,
        Self::StateSwitch,
        Self::RevertingDrift,
        Self::RandomWalk,
        Self::ElectrodeDrift,
        Self::LateInput,
        Self::LatencySlide,
        Self::StateChange,
        Self::UnequalAdaptation,
        Self::SharedDrift,
        Self::Turnover,
        Self::OneStimulus,
    ];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::NoLink => "no-link",
            Self::Static => "static",
            Self::Gain => "gain",
            Self::Habituation => "habituation",
            Self::UnitChange => "unit-change",
            Self::BaselineShift => "baseline-shift",
            Self::Drift => "drift",
            Self::Bursty => "bursty",
            Self::Surprise => "surprise",
            Self::Sharpening => "sharpening",
            Self::BellSharpening => "bell-sharpening",
            Self::SharpeningWalk => "sharpening-walk",
            Self::BcmLike => "bcm-like",
            Self::HebbianGrowth => "hebbian-growth",
            Self::Adaptation => "adaptation",
            Self::Depression => "depression",
            Self::StateSwitch => "state-switch",
            Self::RevertingDrift => "reverting-drift",
            Self::RandomWalk => "random-walk",
            Self::ElectrodeDrift => "electrode-drift",
            Self::LateInput => "late-input",
            Self::LatencySlide => "latency-slide",
            Self::StateChange => "state-change",
            Self::UnequalAdaptation => "unequal-adaptation",
            Self::SharedDrift => "shared-drift",
            Self::Turnover => "turnover",
            Self::OneStimulus => "one-stimulus",
        }
    }

    /// Whether a unit's early tuning says anything about its late tuning.
    pub fn links_early_to_late(self) -> bool {
        !matches!(self, Self::NoLink | Self::Drift | Self::Bursty)
    }
}
