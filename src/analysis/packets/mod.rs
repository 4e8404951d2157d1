//! Spontaneous packets: finding them, testing them against chance, grouping them, and learning from them.

mod detect;
mod groups;
pub(super) mod model;
pub(super) mod order;
mod surrogates;

use rayon::prelude::*;

pub use detect::Packet;
pub(crate) use detect::Rule;

use super::raster::Raster;
use super::results::{Correlation, PacketChance, PacketSummary};
use super::{Outcome, PacketRule, Settings, Skip, robustness};
use crate::stats::quantile;
use crate::{Intervals, Progress, Recording, Time, Window};
use groups::Groups;

/// Above this pooled rate, about twice the one that the published thresholds suit, silences that deep are rare.
const DENSE_HZ: f64 = 400.0;

pub(super) struct Packets {
    pub(super) list: Vec<Packet>,
    /// Each unit's spikes after each packet's onset.
    pub(super) rasters: Vec<Raster>,
    /// Whether each packet stays in spontaneous time to the end of the late window.
    pub(super) is_whole: Vec<bool>,
    pub(super) groups: Result<Groups, Skip>,
    /// The test against surrogates, and the count in each of them.
    pub(super) chance: Result<(PacketChance, Vec<f64>), Skip>,
    pub(super) spontaneous: Intervals,
    pub(super) rule: Rule,
    pooled_hz: f64,
}

impl Packets {
    pub(super) fn find(
        recording: &Recording,
        latency: Time,
        settings: &Settings,
        seed: u64,
        progress: &dyn Progress,
    ) -> Result<Self, Skip> {
        let driven = recording
            .events()
            .iter()
            .map(|e| Window::new(e.onset, e.end() + latency + settings.recovery));
        let spontaneous = recording.observed().without(&driven.collect());
        let needed = settings.silence.span + settings.activity.span;
        if spontaneous
            .windows()
            .iter()
            .all(|window| window.duration() < needed)
        {
            let reason = format!(
                "no spontaneous stretch lasts the {} ms that a packet needs",
                needed.millis()
            );
            return Err(Skip::new(
                reason,
                "shorten --recovery, or include time between the stimuli",
            ));
        }
        let units = recording.units();
        let n_spikes = recording.n_spikes()
            - units
                .par_iter()
                .map(|u| spontaneous.count_outside(u.spikes()))
                .sum::<usize>();
        let pooled_hz = n_spikes as f64 / spontaneous.duration().seconds();
        let rule = Rule::new(settings, pooled_hz);
        let mut list = detect::detect(units, &spontaneous, rule, progress);
        let chance = surrogates::against_chance(
            units,
            (&spontaneous, n_spikes),
            rule,
            (settings, seed),
            progress,
        );

        progress.stage("Grouping packets", 0);
        let onsets: Vec<Time> = list.iter().map(|packet| packet.onset).collect();
        let span = Window::new(
            Time::ZERO,
            robustness::reach(settings).max(settings.activity.span),
        );
        let rasters: Vec<Raster> = units
            .par_iter()
            .map(|unit| Raster::new(unit.spikes(), &onsets, span))
            .collect();
        let is_whole = onsets
            .iter()
            .map(|&onset| spontaneous.covers(Window::new(onset, onset + settings.late.end)))
            .collect();
        let groups = if list.len() < settings.min_packets {
            Err(too_few(list.len(), pooled_hz, settings))
        } else if settings
            .given_groups
            .as_ref()
            .is_some_and(|given| given.len() != list.len())
        {
            Err(Skip::new(
                "the given groups are not one for each packet",
                "take them from a run with these settings",
            ))
        } else {
            Groups::new(&rasters, list.len(), settings, seed)
        };
        if let Ok(groups) = &groups {
            for ((packet, &label), scores) in list
                .iter_mut()
                .zip(&groups.labels)
                .zip(groups.components.scores.rows())
            {
                (packet.group, packet.scores) = (Some(label), scores.to_vec());
            }
        }
        Ok(Self {
            list,
            rasters,
            is_whole,
            groups,
            chance,
            spontaneous,
            rule,
            pooled_hz,
        })
    }

    /// Whether the surrogates show that these are only chance crossings of the thresholds.
    pub(super) fn are_chance(&self) -> bool {
        self.chance
            .as_ref()
            .is_ok_and(|(test, _)| !test.above_chance)
    }

    pub(super) fn summary(&self, order: Outcome<Correlation>) -> PacketSummary {
        let durations: Vec<f64> = self
            .list
            .iter()
            .filter_map(|packet| Some(packet.duration?.millis()))
            .collect();
        let groups = self.groups.as_ref().map_err(Skip::from);
        PacketSummary {
            count: self.list.len(),
            explained_variance: groups
                .as_ref()
                .map_or(Vec::new(), |groups| groups.components.explained.clone()),
            spontaneous_s: self.spontaneous.duration().seconds(),
            pooled_rate_hz: self.pooled_hz,
            silence_spikes: self.rule.silence.spikes,
            activity_spikes: self.rule.activity.spikes,
            n_durations: durations.len(),
            duration_quartiles_ms: (!durations.is_empty()).then(|| {
                [0.25, 0.5, 0.75].map(|share| quantile(&durations, share).unwrap_or_default())
            }),
            n_cut_short: self.is_whole.iter().filter(|whole| !**whole).count(),
            chance: self.chance.clone().map(|(test, _)| test).into(),
            groups: groups.map(|groups| groups.summary.clone()).into(),
            order,
        }
    }
}

fn too_few(found: usize, pooled_hz: f64, settings: &Settings) -> Skip {
    let reason = format!(
        "grouping needs {} packets, and the rule finds {found}",
        settings.min_packets
    );
    let remedy = match (pooled_hz > DENSE_HZ, settings.packet_rule) {
        (true, PacketRule::Fixed) => format!(
            "at {pooled_hz:.0} spikes/s the population is seldom silent; try --packet-rule scaled, or fewer units from one area"
        ),
        (true, PacketRule::Scaled) => {
            "keep to the units of one area, or to a state such as sleep".into()
        }
        (false, _) => "include more spontaneous time or more units, or lower --activity".into(),
    };
    Skip::new(reason, remedy)
}
