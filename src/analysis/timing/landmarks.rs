//! The onset, peak and end of a response, from its energy.

use super::energy::TimeCourse;
use crate::{Signal, Time};

/// A response is first looked for this soon after the stimulus, where it is not yet mixed with an offset response.
const PROMPT: Time = Time::from_millis(300);
/// The energy is averaged over the first of these numbers of bins that shows a clear response.
const SMOOTHINGS: [usize; 3] = [3, 9, 27];
/// Given bins may be so wide that one holds the whole response, and that it takes many to get past its rise.
const SMOOTHINGS_OF_GIVEN_BINS: [usize; 4] = [3, 1, 9, 27];
const FEWEST_PROMPT_BINS: usize = 30;
/// How many standard deviations of its noise make that average a clear response.
const CLEAR_SD: f64 = 5.0;
/// How many make a single bin part of the response.
const RISEN_SD: f64 = 3.0;
/// The response is under way at a fifth of its peak amplitude. Energy is the amplitude squared.
const RISEN_SHARE: f64 = 1.0 / 25.0;
/// So many bins without energy end a response's tail.
const QUIET_BINS: f64 = 20.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Landmarks {
    pub(crate) onset: Time,
    pub(crate) peak: Time,
    /// When it falls below a fifth of its peak amplitude. `None` if that is after the time for which it was followed.
    pub(crate) strong_until: Option<Time>,
    /// When even its tail is lost in the noise. `None` likewise.
    pub(crate) end: Option<Time>,
    /// The energy around the peak.
    pub(super) height: f64,
}

/// The highest mean of `width` successive bins.
#[derive(Clone, Copy)]
struct Crest {
    first_bin: usize,
    width: usize,
    height: f64,
}

impl Landmarks {
    /// The onset is the point that best splits the bins before the crest into those below a level and those above it
    /// (a cumulative-sum change point, Page 1954). Unlike the first crossing of that level, it ignores a lone noisy bin.
    pub(super) fn find(course: &TimeCourse) -> Option<Self> {
        let floor = course.floor();
        let after = course.after_onset();
        let energies: Vec<f64> = after.iter().map(|bin| bin.energy - floor).collect();
        let mut n_prompt = (PROMPT.nanos() / course.bin.nanos()) as usize;
        if course.is_binned {
            n_prompt = n_prompt.max(FEWEST_PROMPT_BINS);
        }
        let crest = clear_crest(course, &energies, n_prompt)
            .or_else(|| clear_crest(course, &energies, energies.len()))?;

        let half_height = crest.height / 2.0;
        let level = (RISEN_SHARE * crest.height)
            .max(RISEN_SD * course.noise())
            .min(half_height);
        let half_risen = means(&energies, crest.width).position(|mean| mean >= half_height)?;
        let onset = lowest_running_sum(
            energies[..half_risen + crest.width]
                .iter()
                .map(|energy| energy - level),
        );

        // A slow response may go on rising after the time in which it was found.
        let later = highest(&energies, crest.width, energies.len())
            .filter(|later| later.first_bin <= n_prompt * 2);
        let crest = later.unwrap_or(crest);
        let peak = (crest.first_bin..crest.first_bin + crest.width)
            .max_by(|&a, &b| energies[a].total_cmp(&energies[b]))?;
        let fading = (RISEN_SHARE * crest.height).max(course.noise());
        let strong_until =
            peak + lowest_running_sum(energies[peak..].iter().map(|energy| fading - energy));
        let end = strong_until + tail_length(&energies[strong_until..], course.noise());
        let if_followed =
            |bin: usize| (bin + crest.width < energies.len()).then(|| after[bin].window.start);
        Some(Self {
            onset: after.get(onset)?.window.start,
            peak: after[peak].centre,
            strong_until: if_followed(strong_until),
            end: if_followed(end),
            height: crest.height,
        })
    }
}

/// The first smoothing at which the energy stands clear of its noise, starting within the first `n_bins`.
fn clear_crest(course: &TimeCourse, energies: &[f64], n_bins: usize) -> Option<Crest> {
    // All bins share the error of the resting count, so that part of the noise does not average out.
    // A continuous signal may be so slow that none of it does.
    let shared = match course.signal {
        Signal::Counts => (1.0 / (1.0 + course.n_resting as f64)).powi(2),
        Signal::Continuous => 1.0,
    };
    let smoothings: &[usize] = if course.is_binned {
        &SMOOTHINGS_OF_GIVEN_BINS
    } else {
        &SMOOTHINGS
    };
    let noise_of_mean =
        |width: usize| course.noise() * (shared + (1.0 - shared) / width as f64).sqrt();
    let mut crests = smoothings
        .iter()
        .filter_map(|&width| highest(energies, width, n_bins));
    crests.find(|crest| crest.height > CLEAR_SD * noise_of_mean(crest.width))
}

fn highest(energies: &[f64], width: usize, n_bins: usize) -> Option<Crest> {
    let crests = means(energies, width).take(n_bins).enumerate();
    let crests = crests.map(|(first_bin, height)| Crest {
        first_bin,
        width,
        height,
    });
    crests.max_by(|a, b| a.height.total_cmp(&b.height))
}

fn means(energies: &[f64], width: usize) -> impl Iterator<Item = f64> {
    energies
        .windows(width)
        .map(move |bins| bins.iter().sum::<f64>() / width as f64)
}

/// For how many bins the energy stays above its `noise`. What follows a quiet stretch is another response, and no tail.
fn tail_length(energies: &[f64], noise: f64) -> usize {
    let mut deficit = 0.0;
    let before_quiet = energies
        .iter()
        .map(|energy| noise - energy)
        .take_while(|below| {
            deficit = f64::max(deficit + below, 0.0);
            deficit <= QUIET_BINS * noise
        });
    lowest_running_sum(before_quiet)
}

/// How many of the values have been summed when the sum is lowest.
fn lowest_running_sum(values: impl Iterator<Item = f64>) -> usize {
    let mut sum = 0.0;
    let mut lowest = 0.0;
    let mut n_summed = 0;
    for (index, value) in values.enumerate() {
        sum += value;
        if sum < lowest {
            lowest = sum;
            n_summed = index + 1;
        }
    }
    n_summed
}
