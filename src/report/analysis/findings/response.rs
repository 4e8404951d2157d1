//! Whether the population responds, and when.

use crate::Time;
use crate::analysis::{Analysis, Responsiveness};
use crate::report::finding::Words;
use crate::report::words::{count, counted, tidy_ms};

const TOPIC: &str = "Response";

pub(super) fn words(analysis: &Analysis) -> Option<Words> {
    let summary = &analysis.summary;
    let timing = summary.timing.ok()?;
    let method = format!(
        "This is read from {}, in {} ms bins, without regard to which stimulus was which. A unit counts by how far it \
         departs from rest, up or down.",
        counted(timing.n_trials, "trial"),
        tidy_ms(timing.bin_ms)
    );
    let (Some(onset), Some(peak)) = (timing.onset_ms.map(tidy_ms), timing.peak_ms) else {
        let headline = format!(
            "No clear response to the stimuli within {} ms.",
            tidy_ms(timing.followed_ms)
        );
        return Some(Words::new(TOPIC, headline).with(method));
    };
    let end = match timing.end_ms.map(tidy_ms) {
        Some(end) => format!("has faded by {end} ms"),
        None => format!("lasts beyond {} ms", tidy_ms(timing.followed_ms)),
    };
    // A weak tail hardly shows in the picture, so the sentence names it only where the forecast reaches into it.
    let strong_until = timing
        .strong_until_ms
        .filter(|_| timing.strong_until_ms != timing.end_ms);
    let late_end = summary
        .forecast
        .ok()
        .map_or(0.0, |forecast| forecast.best.late_ms[1]);
    let (end, of_tail) = match strong_until.map(tidy_ms) {
        Some(strong) if late_end > strong => (
            format!("is strong until {strong} ms; a weak tail {end}"),
            None,
        ),
        Some(strong) => (
            format!("is strong until {strong} ms"),
            Some(format!(
                "A weak tail, which may take in a response to the end of the stimulus, {end}."
            )),
        ),
        None => (end, None),
    };
    // The peak is that of the units' departures from rest, which need not be where the drawn mean has its own.
    let drawn = drawn_extreme(analysis)
        .filter(|drawn| (drawn.millis - peak).abs() > drawn.tolerance_ms.max(0.15 * peak));
    let (mut headline, of_peak) = match drawn {
        None => (
            format!(
                "The response begins at {onset} ms, peaks at {} ms and {end}.",
                peak.floor()
            ),
            None,
        ),
        Some(drawn) => (
            format!(
                "The response begins at {onset} ms and {end}. The mean is {} near {:.0} ms.",
                if drawn.is_rise { "highest" } else { "lowest" },
                drawn.millis
            ),
            Some(format!(
                "Counting excited and suppressed units alike, the first peak is at {} ms.",
                peak.floor()
            )),
        ),
    };
    // The count of responsive units means little in windows that miss the response, or without a baseline.
    let responses = summary
        .responses
        .ok()
        .filter(|responses| !responses.windows_miss_response && responses.n_baselines > 0);
    if let Some(responses) = responses {
        let by = match analysis.settings.responsiveness {
            Responsiveness::Threshold => " by the paper's rule",
            Responsiveness::Modulation => "",
        };
        headline += &format!(
            " Responsive{by}: {} of {}.",
            count(responses.n_responsive),
            counted(summary.recording.n_units, "unit")
        );
    }
    Some(
        Words::new(TOPIC, headline)
            .with(method)
            .with_all(of_peak)
            .with_all(of_tail),
    )
}

/// Where the mean response that the report draws is furthest from rest.
struct Extreme {
    millis: f64,
    is_rise: bool,
    /// A time this close to it looks the same in the picture.
    tolerance_ms: f64,
}

fn drawn_extreme(analysis: &Analysis) -> Option<Extreme> {
    let activity = analysis.explorer.activity.as_ref()?;
    let rates = activity.population();
    let rest = activity.baseline().unwrap_or(rates[0].mean);
    let departures = (activity.sample.bins.windows().iter().zip(rates))
        .map(|(bin, rate)| (bin, rate.mean - rest));
    let after_onset =
        departures.filter(|(bin, departure)| bin.start >= Time::ZERO && departure.is_finite());
    let (bin, departure) = after_onset.max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))?;
    Some(Extreme {
        millis: f64::midpoint(bin.start.millis(), bin.end.millis()),
        is_rise: departure > 0.0,
        tolerance_ms: 1.5 * bin.duration().millis(),
    })
}
