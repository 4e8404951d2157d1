//! The size, the schedule and the form of a synthetic recording.

use serde::{Deserialize, Serialize};

use super::World;
use crate::{Error, Result, Time, Window};

/// The form in which a synthetic recording holds its activity.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Activity {
    /// Spike times.
    Spikes,
    /// Their counts, from 200 ms before each onset to 500 ms after it.
    Counts,
    /// Fluorescence, from 500 ms before each onset to 1 s after it. Each spike adds 1, which decays in 500 ms, and each
    /// bin has Gaussian noise with a standard deviation of 0.2.
    Calcium,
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
    /// The presentations of each stimulus, on each day.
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
    /// Makes the world's change fast and saturating: half of it has happened after so many repeats of a stimulus. With
    /// blocks, it starts afresh in each.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub half_repeats: Option<f64>,
    /// Whether the world's change is one step, between the trials whose `phase` is `before` and `after`.
    pub phases: bool,
    /// The trials of one stimulus that follow each other. With more than one, the trials have the column `block`.
    pub block: usize,
    /// The sessions. With more than one, the world's change comes in equal steps between them.
    pub days: usize,
    /// The form of the activity.
    pub activity: Activity,
    /// The width of its bins in ms. Without it, counts have 5 and calcium has 25.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bin: Option<u16>,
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
            half_repeats: None,
            phases: false,
            block: 1,
            days: 1,
            activity: Activity::Spikes,
            bin: None,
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
        self.days * self.n_stimuli.max(1) * self.n_trials
    }

    /// The bins of each trial. One of their edges is the onset.
    pub(super) fn bins(&self) -> Vec<Window> {
        let (span, usual_ms) = match self.activity {
            Activity::Spikes => return Vec::new(),
            Activity::Counts => (Window::from_millis(-200, 500), 5),
            Activity::Calcium => (Window::from_millis(-500, 1_000), 25),
        };
        let width = Time::from_millis(self.bin.map_or(usual_ms, i32::from));
        let steps = span.start.nanos().div_euclid(width.nanos())..span.end.nanos() / width.nanos();
        steps
            .map(|step| Window::new(width * step, width * (step + 1)))
            .collect()
    }

    pub(super) fn check(&self) -> Result<()> {
        const MOST_SPIKES: f64 = 2e9;
        const MOST_VALUES: f64 = 5e8;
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
            ("half-repeats", self.half_repeats.unwrap_or(1.0), 0.1, 1e4),
            ("block", self.block as f64, 1.0, 1e6),
            ("days", self.days as f64, 1.0, 100.0),
            ("bin", self.bin.unwrap_or(1).into(), 1.0, 500.0),
        ];
        Error::unless_in_range(ranges)?;
        self.check_schedule()?;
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
        let values = self.periods() as f64 * self.n_units as f64 * self.bins().len() as f64;
        if values > MOST_VALUES {
            let cause =
                format!("it would hold {values:.1e} values, and the limit is {MOST_VALUES:.0e}");
            return Err(Error::usage("cannot make this recording", cause)
                .remedy("lower --n-units or --n-trials, or raise --bin"));
        }
        Ok(())
    }

    fn check_schedule(&self) -> Result<()> {
        let is_binned = self.activity != Activity::Spikes;
        let courses = [self.half_repeats.is_some(), self.phases, self.days > 1];
        let n_courses = courses.into_iter().filter(|&is_given| is_given).count();
        let multiple = self.block * if self.phases { 2 } else { 1 };
        let (cause, remedy) = if n_courses > 1 {
            (
                "--half-repeats, --phases and --days each set the course of the change",
                "give one of them".into(),
            )
        } else if self.n_stimuli == 0 && (n_courses > 0 || is_binned || self.block > 1) {
            (
                "its design needs trials, and there are no stimuli",
                "raise --n-stimuli".into(),
            )
        } else if !self.n_trials.is_multiple_of(multiple) {
            (
                "its trials do not fill whole blocks and phases",
                format!("make --n-trials a multiple of {multiple}"),
            )
        } else if self.bin.is_some() && !is_binned {
            (
                "spike times have no bins",
                "pass --activity counts or calcium, or leave out --bin".into(),
            )
        } else {
            return Ok(());
        };
        Err(Error::usage("cannot make this recording", cause).remedy(remedy))
    }
}
