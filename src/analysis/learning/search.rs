//! How much of something it takes for one simulated recording to show an effect, and for most of them.

/// Halvings of the range. Over a hundredfold range, seven fix the answer to within 2%.
const STEPS: usize = 7;

/// The smallest amount between `low` and `high` at which `shows` holds, by bisection on a log scale.
///
/// Infinite if it holds at none that was tried.
pub(crate) fn threshold([mut low, mut high]: [f64; 2], mut shows: impl FnMut(f64) -> bool) -> f64 {
    let mut has_shown = false;
    for _ in 0..STEPS {
        let middle = (low * high).sqrt();
        if shows(middle) {
            high = middle;
            has_shown = true;
        } else {
            low = middle;
        }
    }
    if has_shown {
        (low * high).sqrt()
    } else {
        f64::INFINITY
    }
}

/// The amount that is enough for `share` of the recordings whose `thresholds` these are, in increasing order.
pub(crate) fn enough_for(share: f64, thresholds: &[f64]) -> Option<f64> {
    let needed = (share * thresholds.len() as f64).ceil() as usize;
    let amount = thresholds.get(needed.max(1) - 1)?;
    amount.is_finite().then_some(*amount)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_threshold_is_found_or_is_infinite() {
        assert!((threshold([0.03, 3.0], |k| k >= 0.4) / 0.4 - 1.0).abs() < 0.02);
        assert_eq!(threshold([0.03, 3.0], |k| k >= 4.0), f64::INFINITY);
        let thresholds = [1.0, 2.0, 3.0, 4.0, f64::INFINITY];
        assert_eq!(enough_for(0.8, &thresholds), Some(4.0));
        assert_eq!(enough_for(0.9, &thresholds), None);
    }
}
