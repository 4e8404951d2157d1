//! The noise in which a sequence is hidden.

use std::ops::Range;

use rand::Rng;

use crate::models::anticipating::{Parameters, Spike};

/// Moves a spike by up to `ms` either way. As in the authors' code, the upper end is left out.
#[derive(Debug, Clone, Copy)]
pub(super) struct Jitter {
    /// The steps between possible times.
    grain: usize,
    /// In grains.
    reach: usize,
}

impl Jitter {
    pub(super) fn new(parameters: &Parameters, ms: f64, in_whole_ms: bool) -> Self {
        let grain = if in_whole_ms {
            parameters.steps(1.0).max(1)
        } else {
            1
        };
        Self {
            grain,
            reach: parameters.steps(ms) / grain,
        }
    }

    pub(super) fn draw(self, random: &mut impl Rng) -> isize {
        let reach = self.reach as i64;
        self.grain as isize
            * if reach == 0 {
                0
            } else {
                random.gen_range(-reach..reach) as isize
            }
    }

    /// The furthest that a spike is put off.
    pub(super) fn latest(self) -> usize {
        self.grain * self.reach.saturating_sub(1)
    }
}

/// Adds random spikes. Each input draws a whole rate from 0 to `most_hz`, and then fires at each step by chance.
pub(super) fn add_background(
    spikes: &mut Vec<Spike>,
    (inputs, most_hz): (Range<usize>, usize),
    (parameters, steps): (&Parameters, usize),
    random: &mut impl Rng,
) {
    for source in inputs {
        let chance = f64::from(random.gen_range(0..=most_hz as u32)) * parameters.step_ms / 1000.0;
        if chance == 0.0 {
            continue;
        }
        // Drawing the gaps costs a number for each spike, rather than for each step.
        let (log_of_miss, mut step) = ((-chance.min(1.0)).ln_1p(), 0);
        loop {
            step += ((-random.r#gen::<f64>()).ln_1p() / log_of_miss) as usize;
            if step >= steps {
                break;
            }
            spikes.push(Spike { step, source });
            step += 1;
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::stats::random::stream;

    #[test]
    fn the_background_has_the_mean_of_its_whole_rates() {
        let (mut spikes, random) = (Vec::new(), &mut stream(1, "test", 0));
        add_background(
            &mut spikes,
            (0..20_000, 9),
            (&Parameters::FIG_1, 20_000),
            random,
        );
        assert!(
            (spikes.len() as f64 / 20_000.0 - 4.5).abs() < 0.08,
            "{}",
            spikes.len()
        );
    }

    #[test]
    fn jitter_covers_the_authors_ranges() {
        let shifts = |ms, whole| {
            let (jitter, random) = (
                Jitter::new(&Parameters::FIG_1, ms, whole),
                &mut stream(1, "test", 0),
            );
            Vec::from_iter(
                (0..2000)
                    .map(|_| jitter.draw(random))
                    .collect::<BTreeSet<_>>(),
            )
        };
        assert_eq!(shifts(2.0, false), Vec::from_iter(-40..40));
        assert_eq!(
            (shifts(2.0, true), shifts(0.0, false)),
            (vec![-40, -20, 0, 20], vec![0])
        );
    }
}
