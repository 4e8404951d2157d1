//! Silence of all units that comes from the equipment. Whatever follows it looks like a packet.

use crate::stats::{mean, standard_error};
use crate::{Recording, Time, Window};

/// Down states under anaesthesia last some hundreds of milliseconds.
const LONG_GAP: Time = Time::from_millis(800);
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

pub(super) fn long_gaps(recording: &Recording) -> Option<String> {
    // Sparse recordings pause for long by chance.
    let by_chance = 40.0 * recording.observed().duration().seconds() / recording.n_spikes() as f64;
    let shortest = Time::from_seconds(by_chance)?.max(LONG_GAP);
    let mut gaps = recording.observed().windows().to_vec();
    for unit in recording.units() {
        let split = |gap: Window| {
            let spikes = gap.slice(unit.spikes());
            let (starts, ends) = (
                std::iter::once(gap.start).chain(spikes.iter().copied()),
                spikes.iter().copied().chain([gap.end]),
            );
            starts
                .zip(ends)
                .map(|(start, end)| Window::new(start, end))
                .filter(|gap| gap.duration() >= shortest)
        };
        gaps = gaps.into_iter().flat_map(split).collect();
    }
    let longest = gaps.iter().max_by_key(|gap| gap.duration())?;
    Some(format!(
        "No unit fires in {} of at least {:.1} s; the longest lasts {:.1} s, from {:.1} s. If nothing was recorded then, \
         give the recorded intervals with --observed: such gaps lower rates and fake packets.",
        if gaps.len() == 1 {
            "1 gap".into()
        } else {
            format!("{} gaps", gaps.len())
        },
        shortest.seconds(),
        longest.duration().seconds(),
        longest.start.seconds()
    ))
}

/// Folds the first minutes at each batch length, and looks for a narrow dip.
pub(super) fn dropouts(recording: &Recording) -> Option<String> {
    let start = recording.spike_span()?.start;
    let mut counts = vec![0u32; FOLDED_MS as usize];
    for unit in recording.units() {
        for &spike in Window::from_millis(0, FOLDED_MS)
            .shifted(start)
            .slice(unit.spikes())
        {
            counts[((spike - start).nanos() / 1_000_000) as usize] += 1;
        }
    }
    let rates = recording
        .sample_rate
        .as_ref()
        .map_or(&USUAL_RATES[..], std::slice::from_ref);
    let periods = rates
        .iter()
        .flat_map(|rate| BATCHES.map(|samples| 1000.0 * samples / rate));
    let dips = periods
        .filter(|period| (200.0..20_000.0).contains(period))
        .filter_map(|period| Some((period, deepest_dip(&counts, period)?)));
    // Twice the true period dips as deeply, with less evidence.
    let (period, (_, share)) = dips.max_by(|a, b| a.1.0.total_cmp(&b.1.0))?;
    Some(format!(
        "Firing of all units drops to {:.0}% for a few milliseconds every {:.2} s. Kilosort before 2.5.2 and 3.0.1 loses \
         spikes so at the edges of its batches, and each dropout can start a false packet. Sort again with a later version.",
        100.0 * share,
        period / 1000.0
    ))
}

/// The z-score of the deepest convincing dip, and its rate as a share of that on either side.
fn deepest_dip(counts: &[u32], period_ms: f64) -> Option<(f64, f64)> {
    const DIP: usize = 4;
    const MARGIN: usize = 8;
    const FLANK: usize = 20;
    const REACH: usize = 2 * (FLANK + MARGIN) + DIP;
    // Each cycle runs on into the next, so that a dip at the fold has both its flanks.
    let length = period_ms as usize + REACH;
    let cycles: Vec<&[u32]> = (0..)
        .map_while(|cycle| {
            counts
                .get((f64::from(cycle) * period_ms).round() as usize..)?
                .get(..length)
        })
        .collect();
    let mut folded = vec![0u32; length];
    for cycle in &cycles {
        folded
            .iter_mut()
            .zip(*cycle)
            .for_each(|(sum, count)| *sum += count);
    }
    let dip = |at: usize| {
        let sum = |of: &[u32], from: usize, length: usize| {
            f64::from(of[at + from..][..length].iter().sum::<u32>())
        };
        let flank = if sum(&folded, 0, FLANK) < sum(&folded, REACH - FLANK, FLANK) {
            0
        } else {
            REACH - FLANK
        };
        let measure = |of: &[u32]| {
            (
                sum(of, flank, FLANK) * DIP as f64 / FLANK as f64,
                sum(of, FLANK + MARGIN, DIP),
            )
        };
        let (expected, found) = measure(&folded);
        let z = (expected - found) / expected.sqrt();
        if !(z > 6.0 && found < expected / 2.0) {
            return None;
        }
        // A few bursts in the flanks are enough for that z, so the dip must also recur from cycle to cycle.
        let losses: Vec<f64> = cycles
            .iter()
            .map(|cycle| measure(cycle))
            .map(|(expected, found)| expected - found)
            .collect();
        (mean(&losses)? > 4.0 * standard_error(&losses)?).then_some((z, found / expected))
    };
    (0..=length - REACH)
        .filter_map(dip)
        .max_by(|a, b| a.0.total_cmp(&b.0))
}
