//! A recording as `compare` needs it, so that it never has to be opened again.

mod rates;
mod tuning;

use serde::{Deserialize, Serialize};

use super::packets::Packets;
use super::pipeline::Stages;
use super::signature::counts::Schedule;
use super::signature::{Part, Signature, halves, lines};
use super::{Align, Latency, PacketRule, Settings};
use crate::recording::template::{MeanCounts, Template, Windows};
use crate::{Error, Recording, Result, Signal, Window};
use tuning::{Counts, Tuning};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Portrait {
    pub(crate) template: Template,
    /// The recording's settings, with whatever they took from the data filled in.
    pub(crate) settings: Settings,
    pub(crate) signature: Signature,
    /// Whether stimuli came in blocks.
    pub(crate) blocked: bool,
    /// Results of version 0.1 lack this, and the parts of the signature that come from lines.
    #[serde(default)]
    pub(crate) tuning: Option<Tuning>,
}

impl Portrait {
    /// It is skipped for the recordings that the virtual ones cannot be made to resemble.
    pub(super) fn new(recording: &Recording, stages: &Stages, settings: &Settings) -> Result<Self> {
        let responses = stages.responses.needed()?;
        let refusal = |reason: &str, remedy: &str| Err(Error::not_applicable(reason, remedy));
        if !settings.plasticity {
            return refusal(
                "plasticity was turned off",
                "analyse the recording with --plasticity true",
            );
        }
        if responses.signal == Signal::Continuous {
            return refusal(
                "the virtual recordings hold spike counts, and this one a continuous signal",
                "give counts, if there are any",
            );
        }
        if settings.phases.is_some() {
            return refusal(
                "the virtual recordings learn gradually over one session, and not between phases",
                "analyse the recording without --phases",
            );
        }
        let trusts_packets = !stages.packets.ok().is_some_and(Packets::are_chance);
        let mut signature = halves::of_responses(responses);
        let plasticity = &stages.plasticity;
        if let Some(test) = plasticity
            .summary
            .across_units
            .ok()
            .filter(|_| trusts_packets)
        {
            signature.add_across_units(test.r, &plasticity.across);
        }
        // The packets matter only if models were learnt from them.
        let is_modelled = signature.parts.contains_key(&Part::SurpriseAcrossUnits);
        let packets = stages.packets.ok().filter(|_| is_modelled);

        let uses_offsets = responses.population.len() > 1;
        let mut settings = Settings {
            latency: Latency::Fixed(responses.latency),
            align: if uses_offsets {
                Align::Both
            } else {
                Align::Onset
            },
            given_groups: None,
            ..settings.clone()
        };
        if let Some(packets) = packets {
            settings.packet_rule = PacketRule::Fixed;
            settings.silence = packets.rule.silence;
            settings.activity = packets.rule.activity;
        }

        let template = rates::template(recording, responses, packets, &settings);
        let schedule = Schedule::new(&template);
        let counts = Counts::new(responses, &schedule, &settings);
        signature
            .parts
            .extend(lines::measure(&schedule, &counts.units));
        Ok(Self {
            tuning: Some(counts.tuning(&schedule)),
            blocked: responses.trials.are_blocked(),
            template,
            settings,
            signature,
        })
    }

    pub(crate) fn windows(&self) -> Windows {
        let millis = |window: Window| [window.start, window.end].map(|time| time.millis() as f32);
        Windows {
            early: millis(self.settings.early),
            late: millis(self.settings.late),
        }
    }

    /// Those of the units that the signature rests on.
    pub(crate) fn mean_counts(&self) -> Vec<MeanCounts> {
        match &self.tuning {
            Some(tuning) => tuning.units.clone(),
            None => tuning::untuned(&self.template, &self.settings),
        }
    }

    /// Whether the parts fit together and every number is plausible, as they may not in a file that was edited.
    pub(crate) fn is_sound(&self) -> bool {
        self.template.is_sound()
            && self.settings.check().is_ok()
            && self
                .signature
                .parts
                .values()
                .all(|value| value.abs() < 1e100)
            && (self.tuning.iter()).all(|tuning| tuning.fits(&self.template))
    }
}
