//! Units that stop or begin to fire at one moment, as when a probe stops or a sorter splits them there.

use std::ops::RangeInclusive;

use rayon::prelude::*;
use statrs::distribution::{DiscreteCDF, Poisson};

use super::Evidence;
use super::trials::{Trials, spread};
use crate::analysis::epochs::Bins;
use crate::analysis::pool::pieces;
use crate::{Time, Window};

/// The session is cut into this many slices: at onsets, if there are enough trials, and else evenly.
const MOST_SLICES: usize = 300;
const FEWEST_TRIALS: usize = 40;
const FEWEST_UNITS: usize = 3;
/// A unit is lost if its rate and its share of all spikes both step by this factor, with this deviance.
const LOST: Bar = Bar {
    factor: 20.0,
    deviance: 40.0,
};
/// Less is asked of the others, once the moment is known.
const LOST_TOO: Bar = Bar {
    factor: 8.0,
    deviance: 16.0,
};
/// A step may as well lie wherever its deviance is within this of the largest.
const PLAUSIBLE: f64 = 10.0;

struct Bar {
    factor: f64,
    deviance: f64,
}

pub(super) struct Lost {
    /// The units' places in the recording.
    pub(super) stopping: Vec<usize>,
    pub(super) starting: Vec<usize>,
    pub(super) at: Time,
    pub(super) evidence: Evidence,
}

/// The spikes of each unit in successive slices of the session. Cut `n` lies before slice `n`.
struct Slices {
    edges: Vec<Time>,
    /// The observed seconds before each cut.
    seconds: Vec<f64>,
    /// The spikes of all units before each cut.
    pooled: Vec<f64>,
    /// Those of each unit.
    units: Vec<Vec<f64>>,
}

pub(super) fn find(trials: &Trials) -> Option<Lost> {
    let slices = Slices::new(trials)?;
    let n_slices = slices.edges.len() - 1;
    let margin = (n_slices / 20).max(4);
    let cuts = margin..=n_slices.checked_sub(margin)?;
    let steps: Vec<RangeInclusive<usize>> = (slices.units.par_iter())
        .filter_map(|unit| slices.step_of(unit, cuts.clone(), &LOST))
        .collect();
    let n_at = |cut: &usize| steps.iter().filter(|step| step.contains(cut)).count();
    let n_together = cuts.clone().map(|cut| n_at(&cut)).max()?;
    if n_together < FEWEST_UNITS.max(slices.units.len() / 20) {
        return None;
    }
    // Where many units come and go, each in its own time, some do so together by chance.
    let width =
        steps.iter().map(|step| step.clone().count()).sum::<usize>() as f64 / steps.len() as f64;
    let others = (steps.len() - n_together) as f64 + 0.25;
    let by_chance = Poisson::new(others * width / n_slices as f64).ok()?;
    if steps.len() as f64 * by_chance.sf(n_together as u64 - 2) > 0.002 {
        return None;
    }

    let total = |cut: usize| {
        let steps = slices.units.iter().map(|unit| slices.step(unit, cut));
        let lost = steps.filter(|step| step.clears(&LOST));
        lost.map(|step| step.deviance).sum::<f64>()
    };
    let totals = cuts
        .clone()
        .filter(|cut| n_at(cut) == n_together)
        .map(|cut| (cut, total(cut)));
    let (cut, _) = totals.max_by(|a, b| a.1.total_cmp(&b.1))?;
    let step = |unit: usize| slices.step(&slices.units[unit], cut);
    let steps_there = |&unit: &usize| {
        let own = || slices.step_of(&slices.units[unit], cuts.clone(), &LOST_TOO);
        slices.is_silent_beside(&slices.units[unit], cut)
            || (step(unit).clears(&LOST_TOO) && own().is_some_and(|cuts| cuts.contains(&cut)))
    };
    let (starting, stopping): (Vec<usize>, Vec<usize>) = (0..slices.units.len())
        .filter(steps_there)
        .partition(|&unit| step(unit).factor > 1.0);
    if stopping.len() + starting.len() < FEWEST_UNITS {
        return None;
    }
    let mut lost = Lost {
        evidence: Evidence::default(),
        at: slices.edges[cut],
        stopping,
        starting,
    };
    if trials.recording.binned().is_none() {
        lost.at = slices.moment_near(trials, &lost, cut);
    }
    lost.evidence = slices.evidence(trials, &lost);
    Some(lost)
}

/// How a unit's firing differs after a cut.
struct Step {
    /// Of its rate or of its share of all spikes, whichever changes less.
    factor: f64,
    deviance: f64,
}

impl Step {
    fn clears(&self, bar: &Bar) -> bool {
        self.factor.max(1.0 / self.factor) > bar.factor && self.deviance > bar.deviance
    }
}

impl Slices {
    fn new(trials: &Trials) -> Option<Self> {
        let recording = trials.recording;
        let rows = trials.analysed();
        let has_trials = rows.len() >= FEWEST_TRIALS;
        if !trials.is_counted() || !(has_trials || recording.binned().is_none()) {
            return None;
        }
        let edges: Vec<Time> = if has_trials {
            let lead = recording
                .binned()
                .map_or(Time::ZERO, |binned| binned.span().start);
            let onsets = spread(&rows, MOST_SLICES)
                .into_iter()
                .map(|row| trials.onsets[row]);
            let end = trials.onsets[rows[rows.len() - 1]] + trials.interval;
            onsets.chain([end]).map(|onset| onset + lead).collect()
        } else {
            let span = trials.observed.span()?;
            let longest = (span.duration() / MOST_SLICES as i64).max(Time::from_millis(1_000));
            pieces(span, longest)
                .map(|piece| piece.start)
                .chain([span.end])
                .collect()
        };
        let epochs = trials.epochs(&rows);
        let of_unit = |unit: usize| {
            let mut counts = vec![0.0; edges.len()];
            if let Some(binned) = recording.binned() {
                epochs.each(unit, &Bins::of(vec![binned.span()]), |trial, _, count| {
                    let start = trials.onsets[rows[trial]] + binned.span().start;
                    counts[edges
                        .partition_point(|&edge| edge <= start)
                        .min(edges.len() - 1)] += count;
                });
            } else {
                let before = recording.units()[unit].spikes.counts_before(&edges);
                for (count, ends) in counts[1..].iter_mut().zip(before.windows(2)) {
                    *count = ends[1].saturating_sub(ends[0]) as f64;
                }
            }
            for cut in 1..counts.len() {
                counts[cut] += counts[cut - 1];
            }
            counts
        };
        let units: Vec<Vec<f64>> = (0..epochs.n_units()).into_par_iter().map(of_unit).collect();
        let observed_until = |&edge: &Time| {
            let so_far = [Window::new(edges[0], edge)].into_iter().collect();
            trials.observed.intersect(&so_far).duration().seconds()
        };
        Some(Self {
            seconds: edges.iter().map(observed_until).collect(),
            pooled: (0..edges.len())
                .map(|cut| units.iter().map(|unit| unit[cut]).sum())
                .collect(),
            edges,
            units,
        })
    }

    /// The deviance is that of Poisson counts, over the unit's dispersion.
    fn step(&self, unit: &[f64], cut: usize) -> Step {
        let last = unit.len() - 1;
        let (before, after) = (unit[cut], unit[last] - unit[cut]);
        let factor_on = |exposure: &[f64]| {
            (after + 0.5) / (before + 0.5) * exposure[cut] / (exposure[last] - exposure[cut])
        };
        let factors = [factor_on(&self.seconds), factor_on(&self.pooled)];
        let factor = match factors {
            [a, b] if a > 1.0 && b > 1.0 => a.min(b),
            [a, b] if a < 1.0 && b < 1.0 => a.max(b),
            _ => 1.0,
        };
        Step {
            factor,
            deviance: self.deviance(unit, cut) / dispersion(unit),
        }
    }

    /// Whether the unit has no spike on one side of the slices at `cut`, where the other side promises a good many.
    fn is_silent_beside(&self, unit: &[f64], cut: usize) -> bool {
        let last = unit.len() - 1;
        let has_none = unit[cut - 1] == 0.0 || unit[cut + 1] == unit[last];
        let factor = self.step(unit, cut).factor;
        has_none && factor.max(1.0 / factor) > LOST.factor
    }

    fn deviance(&self, unit: &[f64], cut: usize) -> f64 {
        let last = unit.len() - 1;
        let expected = unit[last] * self.pooled[cut] / self.pooled[last];
        let term = |seen: f64, expected: f64| {
            if seen > 0.0 {
                seen * (seen / expected).ln()
            } else {
                0.0
            }
        };
        2.0 * (term(unit[cut], expected) + term(unit[last] - unit[cut], unit[last] - expected))
    }

    /// The cuts at which the unit may have been lost or found, if it was.
    fn step_of(
        &self,
        unit: &[f64],
        cuts: RangeInclusive<usize>,
        bar: &Bar,
    ) -> Option<RangeInclusive<usize>> {
        let deviances: Vec<(usize, f64)> =
            cuts.map(|cut| (cut, self.deviance(unit, cut))).collect();
        let &(best, most) = deviances.iter().max_by(|a, b| a.1.total_cmp(&b.1))?;
        if !self.step(unit, best).clears(bar) {
            return None;
        }
        let least = most - PLAUSIBLE * dispersion(unit);
        let mut plausible = deviances.iter().filter(|(_, deviance)| *deviance >= least);
        let first = plausible.next()?.0;
        // The moment lies within a slice, so either of its edges may fit best.
        let last = plausible.next_back().map_or(first, |last| last.0);
        Some(first - 1..=last + 1)
    }

    /// The likeliest moment within two slices of `cut`.
    fn moment_near(&self, trials: &Trials, lost: &Lost, cut: usize) -> Time {
        let near = Window::new(self.edges[cut - 2], self.edges[cut + 2]);
        let last = self.edges.len() - 1;
        let seconds =
            |from: usize, to: usize| (self.edges[to] - self.edges[from]).seconds().max(1e-9);
        // Each spike speaks for its unit being there, and each second without one against.
        let (mut votes, mut slope) = (Vec::new(), 0.0);
        for (units, vote, from, to) in [
            (&lost.stopping, 1.0, 0, cut),
            (&lost.starting, -1.0, cut, last),
        ] {
            for &unit in units {
                let spikes = trials.recording.units()[unit].spikes.within(near);
                votes.extend(spikes.iter().map(|&time| (time, vote * LOST.factor.ln())));
                slope -= vote * (self.units[unit][to] - self.units[unit][from]) / seconds(from, to);
            }
        }
        votes.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        let (mut best, mut most, mut sum) = (self.edges[cut], f64::NEG_INFINITY, 0.0);
        for (time, vote) in votes {
            let score = sum + vote.max(0.0) + slope * (time - near.start).seconds();
            if score > most {
                (best, most) = (time, score);
            }
            sum += vote;
        }
        best
    }

    /// The mean rate of the larger group, and of the units that stay, over the session: in seconds, or in events.
    fn evidence(&self, trials: &Trials, lost: &Lost) -> Evidence {
        let place = |time: Time| match trials.has_clock() {
            true => time.seconds(),
            false => trials.onsets.partition_point(|&onset| onset < time) as f64,
        };
        let cuts = spread(&Vec::from_iter(0..self.edges.len()), 80);
        let rates = |units: &[usize]| {
            let rate = |ends: &[usize]| {
                let (from, to) = (ends[0], ends[1]);
                let count: f64 = units
                    .iter()
                    .map(|&unit| self.units[unit][to] - self.units[unit][from])
                    .sum();
                let exposure = (self.seconds[to] - self.seconds[from]) * units.len() as f64;
                (
                    (place(self.edges[from]) + place(self.edges[to])) / 2.0,
                    count / exposure,
                )
            };
            cuts.windows(2).map(rate).collect()
        };
        let stays = |unit: &usize| !lost.stopping.contains(unit) && !lost.starting.contains(unit);
        let larger = if lost.starting.len() > lost.stopping.len() {
            &lost.starting
        } else {
            &lost.stopping
        };
        Evidence {
            seen: rates(larger),
            against: rates(&Vec::from_iter((0..self.units.len()).filter(stays))),
            marks: vec![place(lost.at)],
            is_by_trial: !trials.has_clock(),
        }
    }
}

/// The variance of the counts from slice to slice over their mean, and at least 1.
fn dispersion(so_far: &[f64]) -> f64 {
    let differences = so_far
        .windows(3)
        .map(|ends| (ends[2] - 2.0 * ends[1] + ends[0]).powi(2));
    (differences.sum::<f64>() / (2.0 * so_far[so_far.len() - 1])).max(1.0)
}
