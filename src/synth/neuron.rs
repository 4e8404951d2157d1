//! One synthetic unit: its tuning, how that changes in each world, and its spikes.
//!
//! A response or a packet is two Poisson volleys. The early one lies in 2-30 ms and peaks at a time of the unit's own,
//! which gives packets their firing order. The late one begins at 25 ms and fades. So neither reaches the other's
//! default window.

use std::ops::Range;

use rand::Rng;
use rand_distr::{Exp1, Triangular};

use super::rivals::{self, Course};
use super::session::{SILENCE, Session, Volley, Wave, factor, log_normal, normal};
use super::truth::Ends;
use super::tuning::{EARLY_SPIKES, Factors, LATE_SPIKES, Tuning, edge_mean};
use super::{Design, World};
use crate::Time;
use crate::stats::random::Generator;

const OFFSET_STRENGTH: f64 = 0.8;
/// The share of a response that habituation leaves in the end.
const FADED: f64 = 0.45;
/// Standard deviations of log rate: between units, between conditions, and between packets and responses.
const UNIT_SPREAD: f64 = 0.45;
const TUNING_SPREAD: f64 = 0.6;
const MISMATCH_SPREAD: f64 = 0.3;
/// The correlation of early with late log rate over kinds of packet.
const PACKET_LINK: f64 = 0.8;
/// In the `Surprise` world, the share by which a late response grows over the session for each unit of surprise.
const LEARNING_RATE: f64 = 1.75;

pub(super) struct Neuron<'a> {
    design: &'a Design,
    session: &'a Session,
    pub(super) conditions: Vec<Tuning>,
    /// One for each condition, or none.
    courses: Vec<Course>,
    groups: Vec<Tuning>,
    early_shape: Triangular<f64>,
    background_hz: f64,
    drift: Wave,
    /// The shares of the session between which it is recorded.
    presence: Range<f64>,
}

impl<'a> Neuron<'a> {
    pub(super) fn draw(
        design: &'a Design,
        session: &'a Session,
        generator: &mut Generator,
        rival_generator: &mut Generator,
    ) -> Self {
        let size = log_normal(generator, UNIT_SPREAD);
        let (early, late) = (
            size * EARLY_SPIKES,
            size * LATE_SPIKES * log_normal(generator, 0.3),
        );
        let tuning = |strength: f64, spread: f64, link: f64, generator: &mut Generator| {
            let z = normal(generator);
            let late_z = link * z + (1.0 - link * link).sqrt() * normal(generator);
            Tuning {
                early: strength * early * factor(z, spread),
                late: strength * late * factor(late_z, spread),
                expected: strength * late * factor(z, PACKET_LINK * spread),
                growth: 0.0,
            }
        };
        let groups = (0..design.n_groups)
            .map(|_| tuning(1.0, design.separation, PACKET_LINK, generator))
            .collect();

        let spread = if design.world == World::Bursty {
            0.0
        } else {
            TUNING_SPREAD
        };
        let link = if design.world.links_early_to_late() {
            design.link
        } else {
            0.0
        };
        let (mismatch, unit_growth) = (
            log_normal(generator, MISMATCH_SPREAD),
            0.4 * normal(generator),
        );
        let mut conditions: Vec<Tuning> = (0..2 * design.n_stimuli)
            .map(|kind| {
                let mut response =
                    tuning([1.0, OFFSET_STRENGTH][kind % 2], spread, link, generator);
                response.late *= mismatch;
                let stray_growth = unit_growth + 0.3 * normal(generator);
                let growth = match design.world {
                    // A ramp of this slope makes the second half's mean 1.3 times the first's.
                    World::Gain => 12.0 / 17.0,
                    World::UnitChange => stray_growth,
                    World::Surprise => {
                        LEARNING_RATE * (response.late - response.expected)
                            / (response.late + response.expected)
                    }
                    _ => 0.0,
                };
                Tuning {
                    growth: (design.effect * growth).max(-1.0),
                    ..response
                }
            })
            .collect();
        if let Some(k) = design.k {
            plant_learning(&mut conditions, design.effect * k);
        }
        if design.world == World::BellSharpening {
            rivals::make_bell_shaped(&mut conditions, rival_generator);
        }
        let courses = rivals::courses(design, &conditions, session.switch, rival_generator);
        let early_shape = Triangular::new(0.002, 0.030, generator.gen_range(0.010..0.029))
            .expect("the peak is inside");
        let background_hz = design.background_hz * size * log_normal(generator, 0.4);
        Self {
            design,
            session,
            conditions,
            courses,
            groups,
            early_shape,
            background_hz,
            drift: Wave::draw(generator),
            presence: rivals::presence(design, rival_generator),
        }
    }

    /// The spikes of the `index`th unit.
    pub(super) fn fire(&self, index: usize, generator: &mut Generator) -> Vec<Time> {
        let mut seconds = self.background(generator);
        // The units take turns to open a packet, so that time runs from its first spike as it does from a stimulus.
        seconds.extend(
            self.session
                .packets
                .iter()
                .skip(index)
                .step_by(self.design.n_units)
                .map(|packet| packet.seconds),
        );
        for volley in &self.session.responses {
            let (tuning, strength) = self.response(volley);
            let delayed = Volley {
                seconds: volley.seconds + rivals::delay(self.design, self.session.stage(volley)),
                ..*volley
            };
            self.add_volleys(&mut seconds, &delayed, tuning, strength, generator);
        }
        for volley in &self.session.packets {
            self.add_volleys(
                &mut seconds,
                volley,
                self.groups[volley.kind],
                1.0,
                generator,
            );
        }
        if self.design.world == World::Bursty {
            for index in 0..seconds.len() {
                let mut time = seconds[index];
                while generator.gen_bool(0.3) {
                    time += generator.gen_range(0.003..0.008);
                    seconds.push(time);
                }
            }
        }
        let recorded = seconds
            .into_iter()
            .filter(|&time| self.presence.contains(&(time / self.session.seconds)));
        super::train(recorded)
    }

    /// Its tuning as the world has changed it by this response, but for its steady growth, and a factor on both volleys.
    fn response(&self, volley: &Volley) -> (Tuning, f64) {
        let (effect, stage) = (self.design.effect, self.session.stage(volley));
        let strength = match self.design.world {
            World::Habituation if volley.stage.is_some() => {
                1.0 - (1.0 - FADED.powf(effect)) * stage
            }
            World::Habituation => FADED.powf(effect * (1.0 - (-3.0 * stage).exp())),
            World::OneStimulus if volley.kind / 2 == 0 => 1.0 + effect * stage,
            _ => 1.0,
        };
        let course = self.courses.get(volley.kind);
        let factors = course.map_or(Factors::NONE, |course| course.at(stage));
        (self.conditions[volley.kind].scaled(factors), strength)
    }

    /// For each stimulus, the mean spikes that its first and its last onset evoke.
    pub(super) fn ends(&self) -> Vec<Ends> {
        let evoked = |volley: &Volley| {
            let (tuning, strength) = self.response(volley);
            let late = tuning.late * (1.0 + tuning.growth * self.session.stage(volley));
            let elapsed = volley.seconds / self.session.seconds;
            let is_present = f64::from(u8::from(self.presence.contains(&elapsed)));
            is_present * strength * self.wandering(elapsed) * (tuning.early + late)
        };
        let of_stimulus = |stimulus: usize| {
            let onsets = || (self.session.responses.iter()).filter(|own| own.kind == 2 * stimulus);
            Ends {
                first: onsets().next().map_or(0.0, evoked),
                last: onsets().next_back().map_or(0.0, evoked),
            }
        };
        (0..self.design.n_stimuli).map(of_stimulus).collect()
    }

    /// The factor on all of the unit's rates at this share of the session.
    fn wandering(&self, progress: f64) -> f64 {
        match self.design.world {
            World::Drift => (self.design.effect
                * 0.25
                * (self.session.drift.at(progress) + self.drift.at(progress)))
            .exp(),
            _ => 1.0,
        }
    }

    fn background(&self, generator: &mut Generator) -> Vec<f64> {
        let rise = if self.design.world == World::BaselineShift {
            2.0 * self.design.effect
        } else {
            0.0
        };
        let swing = if self.design.world == World::Drift {
            (0.5 * self.design.effect).exp()
        } else {
            1.0
        };
        // Candidates come at the highest rate, and are thinned to the rate of the moment.
        let highest = (1.0 + rise) * swing;
        let mut packets = self.session.packets.iter().peekable();
        let (mut time, mut spikes) = (0.0, Vec::new());
        loop {
            time += generator.sample::<f64, _>(Exp1) / (self.background_hz * highest);
            if time >= self.session.seconds {
                return spikes;
            }
            while packets.next_if(|packet| packet.seconds <= time).is_some() {}
            let is_silent = packets
                .peek()
                .is_some_and(|packet| packet.seconds - time <= SILENCE);
            let progress = time / self.session.seconds;
            if !is_silent
                && generator.r#gen::<f64>() * highest
                    < (1.0 + rise * progress) * self.wandering(progress)
            {
                spikes.push(time);
            }
        }
    }

    fn add_volleys(
        &self,
        spikes: &mut Vec<f64>,
        volley: &Volley,
        tuning: Tuning,
        strength: f64,
        generator: &mut Generator,
    ) {
        let progress = volley.seconds / self.session.seconds;
        let gain = strength * volley.gain * self.wandering(progress);
        for _ in 0..poisson(gain * tuning.early, generator) {
            spikes.push(volley.seconds + generator.sample(self.early_shape));
        }
        for _ in 0..poisson(
            gain * tuning.late * (1.0 + tuning.growth * self.session.stage(volley)),
            generator,
        ) {
            let delay =
                0.002 * generator.sample::<f64, _>(Exp1) + 0.016 * generator.sample::<f64, _>(Exp1);
            spikes.push(volley.seconds + 0.025 + delay % 0.085);
        }
    }
}

/// Makes `k` of the surprise become change: both of the unit's mean response, and of its tuning around that mean.
fn plant_learning(conditions: &mut [Tuning], k: f64) {
    let learnt = |actual: f64, expected: f64| (actual + k * (actual - expected)).max(0.0);
    for edge in 0..2 {
        let mean_late = edge_mean(conditions, edge, |tuning| tuning.late);
        let mean_expected = edge_mean(conditions, edge, |tuning| tuning.expected);
        for tuning in conditions.iter_mut().skip(edge).step_by(2) {
            let shape = learnt(tuning.late / mean_late, tuning.expected / mean_expected);
            tuning.growth = learnt(mean_late, mean_expected) * shape / tuning.late - 1.0;
        }
    }
}

/// Counts the arrivals of a unit-rate process, which is the quickest way for means near one, and allows a mean of zero.
fn poisson(mean: f64, generator: &mut Generator) -> usize {
    let mut left = mean;
    std::iter::from_fn(|| {
        left -= generator.sample::<f64, _>(Exp1);
        (left > 0.0).then_some(())
    })
    .count()
}
