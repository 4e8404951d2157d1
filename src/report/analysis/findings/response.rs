//! Whether the population responds, and when.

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
    let mut headline = format!(
        "The response begins at {onset} ms, peaks at {} ms and {end}.",
        peak.floor()
    );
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
    Some(Words::new(TOPIC, headline).with(method))
}
