//! The worlds, and the size and strength of a synthetic recording.

use serde::{Deserialize, Serialize};

use crate::{Error, Result};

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
        }
    }

    /// Whether a unit's early tuning says anything about its late tuning.
    pub fn links_early_to_late(self) -> bool {
        !matches!(self, Self::NoLink | Self::Drift | Self::Bursty)
    }
}

/// A synthetic experiment. Each stimulus lasts 1 s and is followed by 1 s of silence, in shuffled rounds.
///
/// The defaults have the size of the paper's experiment: 55 units, 6 tones, 20 minutes.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Design {
    /// What is true of it.
    pub world: World,
    /// The number of units.
    pub n_units: usize,
    /// The number of stimuli. With none, the recording is spontaneous and lasts 2 s for each of `n_trials`.
    pub n_stimuli: usize,
    /// The presentations of each stimulus.
    pub n_trials: usize,
    /// The correlation of early with late log-tuning, in the worlds that link them.
    pub link: f64,
    /// Scales the world's change over the session.
    pub effect: f64,
    /// In the `Surprise` world, the share of each response's starting surprise that becomes change over the session.
    /// Without it, responses grow by their relative surprise, which comes to a k of about 0.9.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub k: Option<f64>,
    /// The typical unit's rate outside responses and packets, in spikes/s.
    pub background_hz: f64,
    /// Packets per second of the time that can hold them; 0 for none.
    pub packet_hz: f64,
    /// The kinds of packet.
    pub n_groups: usize,
    /// How much a unit's part differs between kinds of packet, as a standard deviation of log rate.
    pub separation: f64,
}

impl Default for Design {
    fn default() -> Self {
        Self::new(World::Surprise)
    }
}

impl Design {
    /// The paper-sized experiment in `world`.
    pub fn new(world: World) -> Self {
        Self {
            world,
            n_units: 55,
            n_stimuli: 6,
            n_trials: 100,
            link: 0.78,
            effect: 1.0,
            k: None,
            background_hz: 1.5,
            packet_hz: 2.5,
            n_groups: 10,
            separation: 0.7,
        }
    }

    /// The demo's experiment. The paper's six tones are too few to fit each unit's predictor well, so it has twelve.
    pub(crate) fn demo() -> Self {
        Self {
            n_stimuli: 12,
            ..Self::default()
        }
    }

    /// The periods of 2 s that the recording lasts.
    pub(super) fn periods(&self) -> usize {
        self.n_stimuli.max(1) * self.n_trials
    }

    pub(super) fn check(&self) -> Result<()> {
        const MOST_SPIKES: f64 = 2e9;
        let ranges = [
            ("n-units", self.n_units as f64, 1.0, 1e5),
            ("n-stimuli", self.n_stimuli as f64, 0.0, 1e4),
            ("n-trials", self.n_trials as f64, 1.0, 1e6),
            ("link", self.link, -1.0, 1.0),
            ("effect", self.effect, 0.0, 5.0),
            ("k", self.k.unwrap_or(0.0), 0.0, 3.0),
            ("background-hz", self.background_hz, 0.0, 1e3),
            ("packet-hz", self.packet_hz, 0.0, 3.5),
            ("n-groups", self.n_groups as f64, 1.0, 1e3),
            ("separation", self.separation, 0.0, 3.0),
        ];
        Error::unless_in_range(ranges)?;
        if self.k.is_some() && self.world != World::Surprise {
            let cause = format!(
                "surprise drives no change in the world {}",
                self.world.name()
            );
            return Err(Error::usage("cannot use --k", cause)
                .remedy("use --world surprise, or scale this world's change with --effect"));
        }
        let spikes = 2.0 * self.periods() as f64 * self.n_units as f64 * (self.background_hz + 2.0);
        if spikes > MOST_SPIKES {
            let cause = format!(
                "it would hold about {spikes:.1e} spikes, and the limit is {MOST_SPIKES:.0e}"
            );
            return Err(Error::usage("cannot make this recording", cause)
                .remedy("lower --n-units or --n-trials"));
        }
        Ok(())
    }
}
