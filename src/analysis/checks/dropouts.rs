//! The spikes that old versions of Kilosort lose at the edges of their batches.
//!
//! The first minutes are folded at each batch length that is in use, and searched for a narrow dip.

use super::Evidence;
use super::trials::{has_clock, pooled_counts};
use crate::analysis::stamps;
use crate::stats::{mean, quantile, standard_error};
use crate::{Recording, Time, Window};

/// The batch lengths of Kilosort 1 to 3, in samples.
const BATCHES: [f64; 6] = [65_600.0, 65_536.0, 32_768.0, 32_832.0, 131_136.0, 131_072.0];
const USUAL_RATES: [f64; 6] = [
    30_000.0,
    20_000.0,
    25_000.0,
    32_000.0,
    40_000.0,
    24_414.062_5,
];
const FOLDED_MS: i32 = 300_000;

/// In milliseconds: a dip, the margin that is ignored on either side of it, and the flank beyond each margin.
const DIP: usize = 4;
const MARGIN: usize = 8;
const FLANK: usize = 20;
const REACH: usize = 2 * (FLANK + MARGIN) + DIP;

pub(super) struct Dip {
    pub(super) period_ms: f64,
    pub(super) first: Time,
    /// Its rate as a share of that beside it.
    pub(super) share: f64,
    pub(super) evidence: Evidence,
    /// How many Poisson standard deviations of spikes are missing.
    z: f64,
}

pub(super) fn find(recording: &Recording) -> Option<Dip> {
    // Binned times leave whole milliseconds empty, which would pass for dropouts.
    if !has_clock(recording) || stamps::binning(recording).is_some() {
        return None;
    }
    let start = recording.spike_span()?.start;
    let folded = Window::from_millis(0, FOLDED_MS).shifted(start);
    let counts = pooled_counts(recording, folded, Time::from_millis(1));
    let rates = recording
        .sample_rate
        .as_ref()
        .map_or(&USUAL_RATES[..], std::slice::from_ref);
    let periods = rates
        .iter()
        .flat_map(|rate| BATCHES.map(|samples| 1000.0 * samples / rate));
    let dips = periods
        .filter(|period| (200.0..20_000.0).contains(period))
        .filter_map(|period| deepest_dip(&counts, period));
    // Twice the true period dips as deeply, with less evidence.
    let dip = dips.max_by(|a, b| a.z.total_cmp(&b.z))?;
    Some(Dip {
        first: start + dip.first,
        ..dip
    })
}

/// Its `first` is timed from the start of the counts.
fn deepest_dip(counts: &[u32], period_ms: f64) -> Option<Dip> {
    // Each cycle runs on into the next, so that a dip at the fold has both its flanks.
    let length = period_ms as usize + REACH;
    let cycle = |index: u32| {
        counts
            .get((f64::from(index) * period_ms).round() as usize..)?
            .get(..length)
    };
    let cycles: Vec<&[u32]> = (0..).map_while(cycle).collect();
    let mut folded = vec![0u32; length];
    for cycle in &cycles {
        for (sum, count) in folded.iter_mut().zip(*cycle) {
            *sum += count;
        }
    }
    let dips = (0..=length - REACH).filter_map(|start| dip_at(start, &folded, &cycles, period_ms));
    let dip = dips.max_by(|a, b| a.z.total_cmp(&b.z))?;
    // Responses and packets can fold into a comb. Its troughs are many and alike, where a dropout is deeper
    // than any other part of the cycle.
    let sums = folded
        .windows(DIP)
        .map(|bins| f64::from(bins.iter().sum::<u32>()));
    let sums: Vec<f64> = sums.collect();
    let (rest, found) = (quantile(&sums, 0.02)?, sums[dip.first.millis() as usize]);
    (found < 0.5 * rest && rest - found > 3.0 * rest.sqrt()).then_some(dip)
}

/// The dip whose first flank begins at `start`, if it is convincing. The quieter flank gives the rate to expect.
fn dip_at(start: usize, folded: &[u32], cycles: &[&[u32]], period_ms: f64) -> Option<Dip> {
    let sum = |counts: &[u32], from: usize, length: usize| {
        f64::from(counts[start + from..][..length].iter().sum::<u32>())
    };
    let is_first_quieter = sum(folded, 0, FLANK) < sum(folded, REACH - FLANK, FLANK);
    let flank = if is_first_quieter { 0 } else { REACH - FLANK };
    let expected = |counts: &[u32]| sum(counts, flank, FLANK) * DIP as f64 / FLANK as f64;
    let found = |counts: &[u32]| sum(counts, FLANK + MARGIN, DIP);

    let z = (expected(folded) - found(folded)) / expected(folded).sqrt();
    let share = found(folded) / expected(folded);
    if !(z > 6.0 && share < 0.5) {
        return None;
    }
    // A few bursts in the flanks are enough for that z, so the dip must also recur from cycle to cycle.
    let losses: Vec<f64> = cycles
        .iter()
        .map(|cycle| expected(cycle) - found(cycle))
        .collect();
    (mean(&losses)? > 4.0 * standard_error(&losses)?).then(|| Dip {
        period_ms,
        first: Time::from_millis((start + FLANK + MARGIN) as i32),
        share,
        evidence: evidence(&folded[start..][..REACH], cycles.len()),
        z,
    })
}

/// The spikes per second of all units in each millisecond around the dip.
fn evidence(around: &[u32], n_cycles: usize) -> Evidence {
    let rate = |(ms, &count): (usize, &u32)| {
        (
            ms as f64 - (FLANK + MARGIN) as f64,
            1000.0 * f64::from(count) / n_cycles as f64,
        )
    };
    Evidence {
        seen: around.iter().enumerate().map(rate).collect(),
        ..Evidence::default()
    }
}
