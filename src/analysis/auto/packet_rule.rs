//! A packet rule for a population's rate.
//!
//! The published counts suit about 200 spikes a second. At any other rate, the counts are chosen so that independent
//! Poisson units would meet the rule as seldom as they would meet the published one there.

use statrs::distribution::{DiscreteCDF, Poisson};

use crate::analysis::packets::{Settings, SpikeLimit};

const PUBLISHED_HZ: f64 = 200.0;
/// In a large population even a slight dip is rare, but it is no silence. The rate must at least halve.
const DEEPEST_SHARE: f64 = 0.5;
/// Fewer spikes than this are no burst, however sparse the population.
const FEWEST_SPIKES: usize = 5;
/// Lets a probability equal the published one in spite of rounding.
const SLACK: f64 = 1.0 + 1e-9;

/// The count in `limit`'s span. `None` for a population without spontaneous spikes.
fn counts(pooled_hz: f64, limit: SpikeLimit) -> Option<Poisson> {
    Poisson::new(pooled_hz * limit.span.seconds())
        .ok()
        .filter(|_| pooled_hz.is_finite())
}

fn chance_of_silence(pooled_hz: f64, limit: SpikeLimit) -> f64 {
    counts(pooled_hz, limit).map_or(1.0, |counts| counts.cdf(limit.spikes as u64))
}

fn chance_of_burst(pooled_hz: f64, limit: SpikeLimit) -> f64 {
    counts(pooled_hz, limit).map_or(0.0, |counts| counts.sf(limit.spikes as u64 - 1))
}

/// The highest count that is as rare as the published silence, or zero if none is.
pub(super) fn silence(pooled_hz: f64) -> SpikeLimit {
    let published = Settings::default().silence;
    if counts(pooled_hz, published).is_none() {
        return published;
    }
    let rarity = chance_of_silence(PUBLISHED_HZ, published) * SLACK;
    let most = (DEEPEST_SHARE * pooled_hz * published.span.seconds()) as usize;
    let limits = (0..=most).map(|spikes| SpikeLimit {
        spikes,
        ..published
    });
    let rare = limits.take_while(|&limit| chance_of_silence(pooled_hz, limit) <= rarity);
    rare.last().unwrap_or(SpikeLimit {
        spikes: 0,
        ..published
    })
}

/// The lowest count that is as rare as the published burst, and rarer where `silence` is commoner than the published.
pub(super) fn activity(pooled_hz: f64, silence: SpikeLimit) -> SpikeLimit {
    let published = Settings::default();
    if counts(pooled_hz, published.activity).is_none() {
        return published.activity;
    }
    let commoner =
        chance_of_silence(pooled_hz, silence) / chance_of_silence(PUBLISHED_HZ, published.silence);
    let rarity = chance_of_burst(PUBLISHED_HZ, published.activity) / commoner.max(1.0) * SLACK;
    let mut limit = SpikeLimit {
        spikes: FEWEST_SPIKES,
        ..published.activity
    };
    while chance_of_burst(pooled_hz, limit) > rarity {
        limit.spikes += 1;
    }
    limit
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_rule_is_the_published_one_at_its_rate_and_follows_the_rate_elsewhere() {
        let rule = |hz: f64| [silence(hz).spikes, activity(hz, silence(hz)).spikes];
        assert_eq!(rule(200.0), [1, 15]);
        assert_eq!(rule(1_000.0), [15, 67]);
        assert_eq!(rule(10.0), [0, 5]);
        assert_eq!([rule(0.0), rule(f64::NAN)], [[1, 15]; 2]);
    }
}
