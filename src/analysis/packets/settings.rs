//! What counts as a packet.

use serde::{Deserialize, Serialize};

use crate::analysis::limits::{
    SHORTEST_MS, check_count, check_number, check_resolution, check_time,
};
use crate::{Result, Time};

/// What counts as a packet, and how their number is tested. The defaults are the paper's.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// The time after each offset that is not yet spontaneous.
    pub recovery: Time,
    /// The latency of the responses, which is added to `recovery`.
    pub latency: Time,
    /// The most spikes before a packet.
    pub silence: SpikeLimit,
    /// The fewest spikes in a packet. Its span is also the one over which packets are compared.
    pub activity: SpikeLimit,
    /// Whether the two spike counts are taken as given, or scaled to the population's rate.
    pub rule: PacketRule,
    /// Under the scaled rule, the most spikes before a packet as a share of the mean count.
    pub silence_scale: f64,
    /// Under the scaled rule, the fewest spikes in a packet as a share of the mean count.
    pub activity_scale: f64,
    /// The shortest time from one packet's onset to the next.
    pub spacing: Time,
    /// The surrogates against which packets are counted; 0 leaves that test out.
    pub surrogates: usize,
    /// About how many spikes of spontaneous time that test uses, to bound its cost.
    pub surrogate_spikes: usize,
    /// The level of that test.
    pub alpha: f64,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            recovery: Time::from_millis(200),
            latency: Time::ZERO,
            silence: SpikeLimit {
                span: Time::from_millis(30),
                spikes: 1,
            },
            activity: SpikeLimit {
                span: Time::from_millis(60),
                spikes: 15,
            },
            rule: PacketRule::Fixed,
            silence_scale: 0.2,
            activity_scale: 1.1,
            spacing: Time::from_millis(60),
            surrogates: 99,
            surrogate_spikes: 100_000,
            alpha: 0.05,
        }
    }
}

impl Settings {
    pub(in crate::analysis) fn check(&self) -> Result<()> {
        check_time("recovery", self.recovery, 0.0)?;
        check_time("latency", self.latency, 0.0)?;
        check_time("silence", self.silence.span, SHORTEST_MS)?;
        check_count("silence", self.silence.spikes, 0, 1e9)?;
        check_time("activity", self.activity.span, SHORTEST_MS)?;
        check_count("activity", self.activity.spikes, 1, 1e9)?;
        check_number("silence-scale", self.silence_scale, 0.0, 100.0)?;
        check_number("activity-scale", self.activity_scale, 0.0, 100.0)?;
        check_time("packet-spacing", self.spacing, SHORTEST_MS)?;
        check_count("surrogates", self.surrogates, 0, 1e5)?;
        check_count("surrogate-spikes", self.surrogate_spikes, 1_000, 1e12)?;
        check_resolution("surrogates", self.surrogates, 1, self.alpha)
    }
}

/// A number of spikes of the whole population, in a span of time.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct SpikeLimit {
    /// How long spikes are counted.
    pub span: Time,
    /// The limit on that count.
    pub spikes: usize,
}

/// Where the spike counts of the packet rule come from.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum PacketRule {
    /// From the settings.
    Fixed,
    /// From the population's mean spontaneous rate.
    Scaled,
}
