//! The methods, in short paragraphs: only what was run, with the values that were used.

use crate::Signal;
use crate::analysis::forecast::Target;
use crate::analysis::{Analysis, Latency, PacketRule, Responsiveness, Source};
use crate::report::words::{count, counted, window};

pub(super) fn paragraphs(analysis: &Analysis) -> Vec<String> {
    let opening = format!(
        "{} of {} were analysed with spikecast {} (seed {}), following Luczak, McNaughton & Kubo (2022) with \
         added controls. Rates were not smoothed, and only observed time was used.",
        match (analysis.is_binned, analysis.signal) {
            (false, _) => "Spike trains",
            (true, Signal::Counts) => "Binned spike counts",
            (true, Signal::Continuous) => "Continuous signals",
        },
        counted(analysis.summary.recording.n_units, "unit"),
        env!("CARGO_PKG_VERSION"),
        analysis.seed
    );
    let closing = format!(
        "Shuffle tests were one-sided, and the significance level was {}.",
        analysis.settings.alpha
    );
    let parts = [
        super::tuning::methods,
        forecast,
        super::between::methods,
        fitted,
        responses,
        prediction,
        packets,
        transfer,
        shuffles,
        single_trial,
        super::contrast::methods,
        super::change::methods,
        plasticity,
        super::learning::methods,
    ];
    let texts = parts.into_iter().filter_map(|part| part(analysis));
    // A long part marks where it may be broken.
    let paragraphs = texts.flat_map(|text| Vec::from_iter(text.lines().map(String::from)));
    [format!("{opening} {closing}")]
        .into_iter()
        .chain(paragraphs)
        .collect()
}

fn forecast(
    Analysis {
        summary, settings, ..
    }: &Analysis,
) -> Option<String> {
    let forecast = summary.forecast.ok()?;
    let onset = match (settings.forecast_onset, summary.timing.ok()?.onset_ms) {
        (Latency::Auto, Some(_)) => {
            "the onset of the response, found without regard to the stimuli"
        }
        (Latency::Auto, None) => "no clear response was found",
        _ => "set by hand",
    };
    let validation = match forecast.target {
        Target::Conditions => {
            "Each stimulus's trials were dealt alternately into two sets, and the mean late response in one was predicted \
             from the mean early response in the other, leaving out one stimulus at a time. The best R² over the widths was \
             tested against the best in each relabelling of the stimuli"
        }
        Target::SingleTrials => {
            "Each trial's departure from the mean of four successive trials of its stimulus was predicted, leaving out one \
             block of time at once. The best R² over the widths was tested against the best in each flip of the blocks' signs"
        }
    };
    Some(format!(
        "For the forecast, an early window of width w, in two bins, began {} ms after the stimulus ({onset}), and a late \
         window of the same width began 1.5 w later, for {}. Counts were scaled by their SD over trials. Two slopes were \
         shared by all units, from which each unit departed by ridge regression.\n{validation} (n = {}). Intervals are from \
         jackknives over units and folds.",
        forecast.onset_ms,
        counted(forecast.n_scales, "doubling width"),
        count(forecast.n_shuffles)
    ))
}

fn fitted(analysis: &Analysis) -> Option<String> {
    let chosen = &analysis.summary.auto.as_ref()?.chosen;
    let what = match ["early", "late"].map(|key| chosen.contains_key(key)) {
        [true, true] => "windows and thresholds",
        [true, false] => "the late window was given. The early one and thresholds",
        [false, true] => "the early window was given. The late one and thresholds",
        [false, false] => "the windows were given. Thresholds",
    };
    Some(format!(
        "For the analyses that follow, {what} were fitted to the response to all stimuli together and to the \
         population's mean rate, blind to stimulus identity and trial order."
    ))
}

fn responses(
    Analysis {
        summary,
        settings,
        signal,
        ..
    }: &Analysis,
) -> Option<String> {
    let responses = summary.responses.ok()?;
    let delay = match (settings.latency, responses.latency_ms) {
        (_, 0.0) => String::new(),
        (Latency::Auto, ms) => format!(
            " All windows after a stimulus were delayed by {ms} ms, taken from the rise of the pooled response."
        ),
        (_, ms) => format!(" All windows after a stimulus were delayed by {ms} ms."),
    };
    let threshold = match responses.n_baselines {
        0 => " (no baseline was observed)".into(),
        _ if settings.responsiveness == Responsiveness::Modulation => format!(
            " and their rate in the early window, the late one or both differed from that of the {} ms before onset (paired |t| > {})",
            settings.baseline.millis(),
            settings.threshold_sd
        ),
        _ => format!(
            " and their mean rate there exceeded that of the {} ms before onset by {} SD (over {} ms bins)",
            settings.baseline.millis(),
            settings.threshold_sd,
            settings.bin.millis()
        ),
    };
    Some(format!(
        "Responses were aligned to stimulus {}, giving {} and {}.{delay} Units were responsive (n = {}) if they {} in {}{threshold}.",
        if responses.uses_offsets {
            "onsets and offsets"
        } else {
            "onsets"
        },
        counted(responses.n_conditions, "condition"),
        counted(responses.n_trials, "trial"),
        responses.n_responsive,
        match signal {
            Signal::Counts => format!("fired at least {} spikes", settings.min_spikes),
            Signal::Continuous => "were observed".into(),
        },
        window(crate::Window::new(settings.early.start, settings.late.end)),
    ))
}

fn prediction(
    Analysis {
        summary, settings, ..
    }: &Analysis,
) -> Option<String> {
    summary.prediction.ok()?;
    Some(format!(
        "For each responsive unit, the trial-averaged rate in {} was predicted from the {} ms bins of {} by least \
         squares, leaving out one condition at a time, and scored by Pearson's r.",
        window(settings.late),
        settings.bin.millis(),
        window(settings.early)
    ))
}

fn packets(
    Analysis {
        summary, settings, ..
    }: &Analysis,
) -> Option<String> {
    let packets = summary.packets.ok()?;
    let mut text = match summary.recording.n_events {
        0 => String::new(),
        _ => format!(
            "Time from each stimulus onset to {} ms after its offset was excluded from spontaneous activity. ",
            settings.recovery.millis()
                + summary
                    .responses
                    .ok()
                    .map_or(0.0, |responses| responses.latency_ms)
        ),
    };
    let scaled = format!(
        "; {} and {} times the mean counts",
        settings.silence_scale, settings.activity_scale
    );
    text += &format!(
        "A packet began at a spike with at most {} of the population in the {} ms before it and at least {} in the {} ms \
         from it, at least {} ms after the last packet (n = {}{}).",
        counted(packets.silence_spikes, "spike"),
        settings.silence.span.millis(),
        packets.activity_spikes,
        settings.activity.span.millis(),
        settings.packet_spacing.millis(),
        count(packets.count),
        if settings.packet_rule == PacketRule::Scaled {
            &scaled
        } else {
            ""
        },
    );
    if let Some(chance) = packets.chance.ok() {
        text += &format!(
            "\nIn {:.0} s of spontaneous time, the count was compared with {} surrogates in which each unit's spikes were rotated \
             independently within short segments.",
            chance.tested_s,
            count(settings.surrogates)
        );
    }
    if let Some(groups) = packets.groups.ok() {
        text += &match settings.given_groups {
            Some(_) => format!(
                " Packets were sorted into {} groups that were supplied.",
                groups.sizes.len()
            ),
            None => format!(
                " Packets were sorted into {} groups by k-means++ ({} restarts) on the first {} of their units' spike counts.",
                groups.sizes.len(),
                settings.restarts,
                counted(packets.explained_variance.len(), "principal component")
            ),
        };
    }
    Some(text)
}

fn transfer(
    Analysis {
        summary, settings, ..
    }: &Analysis,
) -> Option<String> {
    let (transfer, plasticity) = (summary.transfer.ok(), summary.plasticity.published.ok());
    (transfer.is_some() || plasticity.is_some()).then(|| {
        format!(
            "For each responsive unit with at least {} spikes in packets, a packet model was fitted over the group \
             averages, from the {} ms bins of {} to the rate in {}.{}{}",
            settings.min_spikes,
            settings.bin.millis(),
            window(settings.packet_early),
            window(settings.late),
            transfer.map_or("", |_| {
                " For transfer, it was applied to the evoked responses of those units whose rate in packets also exceeded \
                 their threshold, if they had one."
            }),
            match transfer.is_some() {
                true => " For the test on disjoint trials, it was refitted to equal slices of the packets along each principal component.",
                false => "",
            }
        )
    })
}

fn shuffles(
    Analysis {
        summary, settings, ..
    }: &Analysis,
) -> Option<String> {
    [&summary.prediction, &summary.transfer]
        .into_iter()
        .find_map(|outcome| outcome.ok()?.disjoint.ok())?;
    Some(format!(
        "To exclude noise shared within trials, each condition's trials were dealt alternately into two sets, and early \
         rates from one were paired with late rates from the other. The mean r over units was tested against {} \
         relabellings of the conditions, the same for all units, of one set and of the late rates; the larger p is \
         reported. False discoveries among units were controlled by the Benjamini-Hochberg procedure.",
        count(settings.shuffles)
    ))
}

fn single_trial(
    Analysis {
        summary, settings, ..
    }: &Analysis,
) -> Option<String> {
    let result = summary.single_trial.ok()?;
    let (noun, early, peers) = match result.source {
        Source::Trials => ("trial", settings.early, "trials of one condition"),
        Source::Packets => ("packet", settings.packet_early, "packets"),
    };
    Some(format!(
        "In {} single {noun}s, each unit's rate in {} was predicted from the {} ms bins of {} by least squares, \
         cross-validated over {} contiguous blocks. The mean r was tested against {} shuffles of the late rates within \
         runs of {} successive {peers}.",
        count(result.n_samples),
        window(settings.late),
        settings.bin.millis(),
        window(early),
        settings.folds,
        count(settings.trial_shuffles),
        settings.neighbours
    ))
}

fn plasticity(
    Analysis {
        summary, settings, ..
    }: &Analysis,
) -> Option<String> {
    let plasticity = &summary.plasticity;
    let published = plasticity.published.ok().map(|_| {
        "Surprise (the late rate in the first half of each condition's trials, less the packet model's prediction) was \
         correlated over units with the change in late rate by the second half."
            .to_string()
    });
    let across = plasticity
        .across_units
        .ok()
        .map(|_| "across units (against the packet model)");
    let within = plasticity
        .within_units
        .ok()
        .map(|_| "within units over conditions (against the leave-one-out prediction)");
    let tests: Vec<&str> = across.into_iter().chain(within).collect();
    let controlled = (!tests.is_empty()).then(|| {
        format!(
            "In the controlled analysis, surprise was extrapolated to the start of the session from two of every four trials, \
             and change was taken from the other two, after removing pre-stimulus rates and common gain. Over all six \
             such choices, they were \
             correlated {}, and tested by {} sign flips over units, widened by the trial-to-trial noise that units share{}.",
            tests.join(" and "),
            count(settings.shuffles),
            if plasticity.overall.ok().is_some_and(|overall| overall.n_tests > 1) { ", with Bonferroni correction" } else { "" }
        )
    });
    published
        .into_iter()
        .chain(controlled)
        .reduce(|a, b| format!("{a}\n{b}"))
}
