//! What all units of a synthetic recording have in common: the stimuli, the packets and the shared gain.

use rand::Rng;
use rand_distr::{Exp1, StandardNormal};

use super::{Design, World, schedule};
use crate::stats::random::{Generator, stream};

/// Seconds before the first stimulus.
const LEAD: f64 = 1.0;
/// No two packets begin closer together than this many seconds.
const PACKET_SPACING: f64 = 0.25;
/// The whole population is silent for this many seconds before a packet, as in a down state.
pub(super) const SILENCE: f64 = 0.08;

/// A response or a packet: a moment at which every unit may fire an early and a late volley.
#[derive(Debug, Clone, Copy)]
pub(super) struct Volley {
    pub(super) seconds: f64,
    /// A packet's group, or twice the stimulus plus one for an offset.
    pub(super) kind: usize,
    pub(super) gain: f64,
    /// The share of the world's change that has happened, if the design sets that. If not, it is the share of the time.
    pub(super) stage: Option<f64>,
}

pub(super) struct Session {
    pub(super) seconds: f64,
    pub(super) responses: Vec<Volley>,
    pub(super) packets: Vec<Volley>,
    pub(super) drift: Wave,
    /// The share of the session at which the state changes, in the world that has such a change.
    pub(super) switch: f64,
}

/// A slow rise and fall of log rate over the session.
#[derive(Debug, Clone, Copy)]
pub(super) struct Wave {
    cycles: f64,
    phase: f64,
}

impl Wave {
    pub(super) fn draw(generator: &mut Generator) -> Self {
        Self {
            cycles: generator.gen_range(0.3..2.0),
            phase: generator.r#gen(),
        }
    }

    pub(super) fn at(self, progress: f64) -> f64 {
        (std::f64::consts::TAU * (self.cycles * progress + self.phase)).sin()
    }
}

impl Session {
    /// The share of the world's change that has happened by this volley.
    pub(super) fn stage(&self, volley: &Volley) -> f64 {
        volley.stage.unwrap_or(volley.seconds / self.seconds)
    }

    pub(super) fn new(design: &Design, seed: u64) -> Self {
        let generator = &mut stream(seed, "session", 0);
        let volley = |seconds: f64, kind: usize, generator: &mut Generator| {
            let spread = if design.world == World::Bursty {
                0.5
            } else {
                0.0
            };
            Volley {
                seconds,
                kind,
                gain: log_normal(generator, spread),
                stage: None,
            }
        };
        let order = schedule::order(design, generator);
        let edges = order
            .iter()
            .flat_map(|stimulus| [2 * stimulus, 2 * stimulus + 1]);
        let mut responses: Vec<Volley> = edges
            .enumerate()
            .map(|(second, kind)| volley(LEAD + second as f64, kind, generator))
            .collect();
        for (edge, response) in responses.iter_mut().enumerate() {
            response.stage = schedule::stage(design, edge / 2);
        }

        let seconds = LEAD + 2.0 * design.periods() as f64;
        // Packets keep clear of the stimuli, so that each one can be found and none lands in a response.
        let is_free = |time: f64| {
            design.n_stimuli == 0 || (1.25..1.88).contains(&(time - LEAD).rem_euclid(2.0))
        };
        let (mut time, mut packets) = (0.0, Vec::new());
        // At a rate of zero, the first wait is endless.
        loop {
            time += PACKET_SPACING
                + (1.0 / design.packet_hz - PACKET_SPACING) * generator.sample::<f64, _>(Exp1);
            if time.is_nan() || time > seconds - PACKET_SPACING {
                break;
            }
            if is_free(time) {
                packets.push(volley(
                    time,
                    generator.gen_range(0..design.n_groups),
                    generator,
                ));
            }
        }
        let drift = Wave::draw(generator);
        let switch = generator.gen_range(0.3..0.7);
        if design.world == World::StateChange {
            for response in &mut responses {
                let is_after = (response.stage)
                    .map_or(response.seconds >= switch * seconds, |stage| {
                        stage >= switch
                    });
                response.gain = log_normal(generator, if is_after { 0.4 } else { 0.1 });
            }
        }
        Self {
            seconds,
            responses,
            packets,
            drift,
            switch,
        }
    }
}

pub(super) fn normal(generator: &mut Generator) -> f64 {
    generator.sample(StandardNormal)
}

/// A factor with mean 1, whose logarithm has the standard deviation `spread`.
pub(super) fn log_normal(generator: &mut Generator, spread: f64) -> f64 {
    factor(normal(generator), spread)
}

/// The factor of [`log_normal`] for one value of the standard normal.
pub(super) fn factor(z: f64, spread: f64) -> f64 {
    (spread * z - spread * spread / 2.0).exp()
}
