//! A packet rule for bursts that are large against a sparse background.
//!
//! A rule that follows the mean rate fails there. The bursts make most of that rate, so its silence is too strict and its
//! burst so small that a few units meet it by chance. This looks at the bursts themselves. It takes over only where that
//! rule fails and the bursts are beyond doubt, so that it cannot help chance crossings past the test against surrogates.

use statrs::distribution::{DiscreteCDF, Poisson};

use crate::analysis::packets::{self, SpikeLimit, Spontaneous};
use crate::analysis::pool::{map_windows, pieces, sorted};
use crate::stats::median;
use crate::{Recording, Silent, Time};

/// A burst holds at least so many times the mean count.
const BURST: f64 = 3.0;
/// The bursts must be so many, and hold this share of the spontaneous spikes.
const FEWEST_BURSTS: usize = 20;
const SHARE_OF_SPIKES: f64 = 0.25;
/// The rule that follows the rate stays if it finds so many times the packets of its surrogates.
const ABOVE_CHANCE: f64 = 1.5;
/// The background passes for silence this often.
const SILENT: f64 = 0.98;
/// About so many spikes are looked at, in pieces that are spread over spontaneous time.
const SAMPLED_SPIKES: f64 = 200_000.0;
const PIECE: Time = Time::from_millis(10_000);

#[derive(Debug, Clone, Copy)]
pub(super) struct Limits {
    pub(super) silence: SpikeLimit,
    pub(super) activity: SpikeLimit,
}

/// A burst of half the typical size after a silence that the background allows, if that asks for more than `by_rate`.
pub(super) fn rule(
    recording: &Recording,
    spontaneous: &Spontaneous,
    by_rate: Limits,
) -> Option<Limits> {
    let span = by_rate.activity.span;
    let pooled_hz = Some(spontaneous.pooled_hz()).filter(|&hz| hz > 0.0)?;
    let fewest = by_rate
        .activity
        .spikes
        .max((BURST * pooled_hz * span.seconds()).ceil() as usize);
    let stride =
        (pooled_hz * spontaneous.time.duration().seconds() / SAMPLED_SPIKES).ceil() as usize;
    let all = spontaneous
        .time
        .windows()
        .iter()
        .flat_map(|&stretch| pieces(stretch, PIECE.max(stretch.duration() / 100_000)));
    let sample = Vec::from_iter(all.step_by(stride.max(1)));

    let found = map_windows(recording.units(), &sample, |piece, trains| {
        let pooled = sorted(&trains.concat(), sample[piece]);
        (pooled.len(), burst_sizes(&pooled, span, fewest))
    });
    let n_spikes = found
        .iter()
        .map(|(n_spikes, _)| *n_spikes as f64)
        .sum::<f64>();
    let sizes = Vec::from_iter(found.into_iter().flat_map(|(_, sizes)| sizes));
    let in_bursts: f64 = sizes.iter().sum();
    let half_size = (median(&sizes)? / 2.0) as usize;
    if sizes.len() < FEWEST_BURSTS
        || in_bursts < SHARE_OF_SPIKES * n_spikes
        || half_size <= by_rate.activity.spikes
    {
        return None;
    }

    let seconds: f64 = sample.iter().map(|piece| piece.duration().seconds()).sum();
    let background_hz = (n_spikes - in_bursts) / (seconds - sizes.len() as f64 * span.seconds());
    let background = Poisson::new(background_hz * by_rate.silence.span.seconds()).ok();
    let is_allowed =
        |&spikes: &usize| background.is_none_or(|counts| counts.cdf(spikes as u64) >= SILENT);
    Some(Limits {
        silence: SpikeLimit {
            spikes: (0..half_size / 2).find(is_allowed)?,
            ..by_rate.silence
        },
        activity: SpikeLimit {
            spikes: half_size,
            ..by_rate.activity
        },
    })
}

/// Whether `limits` tell packets from chance, with the other settings as they are.
pub(super) fn suffice(limits: Limits, recording: &Recording, settings: packets::Settings) -> bool {
    let settings = packets::Settings {
        silence: limits.silence,
        activity: limits.activity,
        // Only their mean is used.
        surrogates: 5,
        alpha: 0.5,
        ..settings
    };
    let chance = packets::detect(recording, &settings, 0, &Silent).map(|found| found.chance());
    let test = chance.as_ref().ok().and_then(|chance| chance.ok());
    test.is_none_or(|test| test.count as f64 > ABOVE_CHANCE * test.null_mean_count)
}

/// The most spikes within `span`, for each burst that has `fewest` or more. Bursts do not overlap.
fn burst_sizes(pooled: &[Time], span: Time, fewest: usize) -> Vec<f64> {
    let count_from =
        |first: usize| pooled[first..].partition_point(|&time| time < pooled[first] + span);
    let mut sizes = Vec::new();
    let mut first = 0;
    while first + fewest <= pooled.len() {
        if pooled[first + fewest - 1] >= pooled[first] + span {
            first += 1;
            continue;
        }
        let fullest = (first..first + count_from(first))
            .max_by_key(|&start| count_from(start))
            .unwrap_or(first);
        sizes.push(count_from(fullest) as f64);
        first = fullest + count_from(fullest);
    }
    sizes
}
