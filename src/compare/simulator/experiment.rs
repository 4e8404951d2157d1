//! What every virtual recording takes from the real one: its trials, and its responsive units' rates and tuning.

use super::timetable::Timetable;
use super::{EARLY, LATE, Response};
use crate::analysis::signature::counts::{Schedule, total};
use crate::analysis::signature::lines::FEWEST_UNITS;
use crate::recording::template::{MeanCounts, Template, Windows};

/// At most this share of a response counts as spikes that the unit would have fired at rest. Suppressed responses
/// are tuned too.
const MOST_RESTING: f32 = 0.5;
/// No response begins at less than this share of the unit's mean.
const WEAKEST: f32 = 0.03;

#[derive(Debug, Clone)]
pub(crate) struct Experiment {
    pub(crate) schedule: Schedule,
    /// One for each condition of the schedule.
    pub(super) timetables: Vec<Timetable>,
    pub(super) units: Vec<UnitProfile>,
    pub(super) windows: Windows,
    /// The variance of the recording's counts over their mean, if that was measured.
    pub(super) dispersion: Option<f32>,
    /// The seconds before the stimuli that each half of the session holds.
    pub(super) resting_seconds: f32,
    pub(super) n_packets: usize,
}

#[derive(Debug, Clone)]
pub(super) struct UnitProfile {
    pub(super) resting_hz: f32,
    /// For onsets and offsets, the spikes per trial that it would have fired at rest, and those beyond them.
    pub(super) resting: [Response; 2],
    pub(super) evoked: [Response; 2],
    /// For each condition, its evoked spikes as shares of their mean. Empty if they were not measured.
    pub(super) tuning: Vec<Response>,
    /// Its late response over that of the typical unit.
    pub(super) strength: f32,
}

impl Experiment {
    /// `units` are the ones to simulate, and `dispersion` is known only if their tuning is.
    pub(crate) fn new(
        template: &Template,
        windows: Windows,
        units: &[MeanCounts],
        dispersion: Option<f32>,
    ) -> Self {
        let schedule = Schedule::new(template);
        let late_spikes = |unit: &MeanCounts| unit.late.iter().sum::<f32>().max(1e-6);
        let mean_log = units.iter().map(|unit| late_spikes(unit).ln()).sum::<f32>();
        let typical = (mean_log / units.len() as f32).exp();
        let profile = |counts: &MeanCounts| {
            let resting_hz = template.units[counts.unit].resting_hz as f32;
            let mut unit = UnitProfile::new(&schedule, counts, resting_hz, &windows);
            unit.strength = (late_spikes(counts) / typical).clamp(0.1, 10.0);
            if let Some(dispersion) = dispersion {
                unit.tuning = unit.measured_tuning(&schedule, counts, dispersion);
            }
            unit
        };
        let presentations = template.presentations.iter();
        let n_baselines = presentations.filter(|shown| shown.has_baseline).count();
        Self {
            units: units.iter().map(profile).collect(),
            timetables: timetables(&schedule),
            schedule,
            windows,
            dispersion,
            resting_seconds: n_baselines as f32 / 2.0 * template.timing.baseline as f32 / 1e3,
            n_packets: template.n_packets,
        }
    }

    /// The same experiment with that many copies of each unit, and that many sessions of `template`.
    pub(crate) fn enlarged(&self, copies: usize, template: &Template, sessions: usize) -> Self {
        let schedule = Schedule::new(&template.repeated(sessions));
        let mut larger = Self {
            timetables: timetables(&schedule),
            schedule,
            units: (0..copies).flat_map(|_| self.units.clone()).collect(),
            resting_seconds: self.resting_seconds * sessions as f32,
            n_packets: self.n_packets * sessions,
            ..self.clone()
        };
        // More trials can bring in conditions whose tuning was not measured.
        if larger.schedule.conditions.len() != self.schedule.conditions.len() {
            larger.units.iter_mut().for_each(|unit| unit.tuning.clear());
        }
        larger
    }

    pub(crate) fn n_units(&self) -> usize {
        self.units.len()
    }

    pub(crate) fn is_usable(&self) -> bool {
        self.units.len() >= FEWEST_UNITS && !self.schedule.conditions.is_empty()
    }

    pub(super) fn knows_tuning(&self) -> bool {
        self.units.iter().all(|unit| !unit.tuning.is_empty())
    }
}

fn timetables(schedule: &Schedule) -> Vec<Timetable> {
    let conditions = schedule.conditions.iter();
    conditions
        .map(|condition| Timetable::new(condition.session_times))
        .collect()
}

impl UnitProfile {
    fn new(schedule: &Schedule, counts: &MeanCounts, resting_hz: f32, windows: &Windows) -> Self {
        let mut unit = Self {
            resting_hz,
            resting: Default::default(),
            evoked: Default::default(),
            tuning: Vec::new(),
            strength: 1.0,
        };
        for conditions in &schedule.edges {
            let edge = schedule.conditions[conditions.start].edge;
            for (window, counts) in [(EARLY, &counts.early), (LATE, &counts.late)] {
                let mean = counts[conditions.clone()].iter().sum::<f32>() / conditions.len() as f32;
                let resting = (resting_hz * windows.seconds()[window]).min(MOST_RESTING * mean);
                unit.resting[edge][window] = resting;
                unit.evoked[edge][window] = mean - resting;
            }
        }
        unit
    }

    /// The measured tuning, shrunk until its variance over conditions is what is left without the noise of counting.
    fn measured_tuning(
        &self,
        schedule: &Schedule,
        counts: &MeanCounts,
        dispersion: f32,
    ) -> Vec<Response> {
        let mut tuning = vec![[1.0; 2]; schedule.conditions.len()];
        for conditions in &schedule.edges {
            let edge = schedule.conditions[conditions.start].edge;
            for (window, counts) in [(EARLY, &counts.early), (LATE, &counts.late)] {
                let evoked = self.evoked[edge][window];
                let mean = evoked + self.resting[edge][window];
                let (mut squares, mut noise) = (0.0, 0.0);
                for condition in conditions.clone() {
                    squares += (counts[condition] - mean).powi(2);
                    noise += dispersion * mean / total(&schedule.conditions[condition].n_trials);
                }
                noise *= 1.0 - 1.0 / conditions.len() as f32;
                if squares <= noise || evoked <= 0.0 {
                    continue;
                }
                let scale = (1.0 - noise / squares).sqrt() / evoked;
                for condition in conditions.clone() {
                    let share = 1.0 + scale * (counts[condition] - mean);
                    tuning[condition][window] = share.max(WEAKEST);
                }
            }
        }
        tuning
    }
}
