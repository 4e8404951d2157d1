//! What calls for caution in an analysis, in whole sentences. Each says what was seen, why it matters and what to try.

use super::epochs::is_mostly_missing;
use super::pipeline::Stages;
use super::responses::{Align, Edge, Responses};
use super::settings::Settings;
use super::timing::Timing;
use super::windows::spell;
use crate::{Recording, Signal};

/// With fewer conditions than this for each bin of the early window, a unit's fit is mostly noise.
const CONDITIONS_PER_BIN: usize = 5;

/// `is_fitted` says whether the settings were fitted to the recording, so that nobody is told to do that again.
pub(super) fn all(
    recording: &Recording,
    stages: &Stages,
    settings: &Settings,
    is_fitted: bool,
) -> Vec<String> {
    let timing = stages.timing.ok();
    let mut warnings = Vec::new();
    if let Some(responses) = stages.responses.ok() {
        let about_responses = [
            no_response(responses, timing),
            windows_miss(responses, timing, is_fitted),
            finer_than_spike_times(settings, timing),
            too_many_bins(responses),
            no_baseline(responses),
            blocks(responses),
            unknown_offsets(responses),
            unobserved_trials(recording, responses),
            crowded_trials(responses, settings),
        ];
        warnings.extend(about_responses.into_iter().flatten());
    }
    warnings.extend(thinned_trials(stages));
    if stages.packets.ok().is_some() {
        warnings.extend(unknown_durations(recording, stages, settings));
    }
    warnings
}

/// What binned activity made of the `given` windows, and of values that some units lack.
pub(super) fn about_bins(recording: &Recording, given: &Settings, used: &Settings) -> Vec<String> {
    let Some(binned) = recording.binned() else {
        return Vec::new();
    };
    let mut warnings = Vec::new();
    let default = Settings::default();
    let windows = [
        ("early", given.early, default.early, used.early),
        ("late", given.late, default.late, used.late),
    ];
    for (name, given, default, used) in windows {
        if given != default && given != used {
            let (given, used) = (spell(given), spell(used));
            warnings.push(format!(
                "The {name} window, {given} ms, was moved to the edges of the bins: it is {used} ms after the stimulus."
            ));
        }
    }
    let with_gaps = (0..recording.units().len()).filter(|&unit| binned.n_missing(unit) > 0);
    let (left_out, filled): (Vec<usize>, Vec<usize>) =
        with_gaps.partition(|&unit| is_mostly_missing(binned, unit));
    if let Some(&first) = left_out.first() {
        warnings.push(format!(
            "Units left out because they were not observed in a part of the session: {}, such as {:?}. To use them, keep \
             only the trials in which they were, with --event-filter.",
            left_out.len(),
            recording.units()[first].name()
        ));
    }
    if !filled.is_empty() {
        warnings.push(format!(
            "Values that are missing in only some units: {}. Each was replaced by its unit's mean in that bin, over all trials.",
            filled.iter().map(|&unit| binned.n_missing(unit)).sum::<usize>()
        ));
    }
    warnings
}

/// Whether the paper's windows lie where the population hardly responds.
pub(super) fn windows_miss_response(responses: &Responses, timing: Option<&Timing>) -> bool {
    match timing.filter(|timing| timing.response.is_some()) {
        Some(timing) => {
            let windows = responses.windows();
            timing.is_missed_by(windows.span().shifted(responses.latency))
                || timing
                    .response
                    .is_some_and(|response| windows.early.end + responses.latency <= response.onset)
        }
        None => responses.summary().windows_miss_response,
    }
}

fn no_response(responses: &Responses, timing: Option<&Timing>) -> Option<String> {
    let responds = timing.is_some_and(|timing| timing.response.is_some())
        || responses.summary().response_start_ms.is_some();
    let check = match responses.given_bins {
        Some(_) => "the bins are timed from the stimulus",
        None => "the events are on the clock of the spikes",
    };
    (!responds).then(|| {
        format!(
            "The units show no clear response to the stimuli, neither a rise nor a fall, so no latency can be measured. \
             If they should, check that {check}."
        )
    })
}

fn windows_miss(responses: &Responses, timing: Option<&Timing>, is_fitted: bool) -> Option<String> {
    if !windows_miss_response(responses, timing) {
        return None;
    }
    let summary = responses.summary();
    let response = timing.and_then(|timing| timing.response);
    let begins = response
        .map(|response| response.onset.millis())
        .or(summary.response_start_ms)?;
    let peaks = response
        .map(|response| response.peak.millis().floor())
        .or(summary.response_peak_ms)?;
    let remedy = if is_fitted {
        "Leave out --latency, --early and --late to have them chosen."
    } else {
        "Try --auto."
    };
    let windows = responses.windows();
    Some(format!(
        "The windows of the paper's analyses ({} and {} ms) miss the population's response, which begins at {begins} ms \
         and peaks at {peaks} ms. {remedy}",
        spell(windows.early.shifted(responses.latency)),
        spell(windows.late.shifted(responses.latency)),
    ))
}

fn finer_than_spike_times(settings: &Settings, timing: Option<&Timing>) -> Option<String> {
    let step = timing?.grid_step?;
    (settings.bin.nanos() % step.nanos() != 0).then(|| {
        format!(
            "The {} ms bins of the paper's analyses do not follow the {} ms steps of the spike times, so some bins get \
             too many spikes and others too few. Try --auto, or make --bin a multiple of that step.",
            settings.bin.millis(),
            step.millis()
        )
    })
}

fn too_many_bins(responses: &Responses) -> Option<String> {
    let windows = responses.windows();
    let n_bins = windows.n_features();
    let n_conditions = responses.trials.conditions.len();
    // With under five conditions no choice of bins would help.
    let is_overfitted = n_bins > 2 && (5..CONDITIONS_PER_BIN * n_bins).contains(&n_conditions);
    is_overfitted.then(|| {
        format!(
            "The early window has {n_bins} bins, and there are only {n_conditions} conditions to fit them to, so the \
             paper's predictor overfits. Widen the bins with the window: try --bin {}.",
            (windows.early.duration() / 2).millis()
        )
    })
}

fn no_baseline(responses: &Responses) -> Option<String> {
    let counted = match responses.signal {
        Signal::Counts => format!(
            " with {} spikes in the windows",
            responses.settings.min_spikes
        ),
        Signal::Continuous => String::new(),
    };
    (responses.summary().n_baselines == 0).then(|| {
        format!(
            "No time before the stimuli was observed, so there is no baseline: every unit{counted} counts as \
             responsive, and changes in resting rate cannot be taken out."
)
})
}

fn blocks(responses: &Responses) -> Option<String> {
    responses.trials.are_blocked().then(|| {
        "The stimuli come in blocks rather than interleaved, so slow drift can pass for tuning in the prediction, \
         transfer and within-unit tests."
            .into()
    })
}

fn unknown_offsets(responses: &Responses) -> Option<String> {
    let are_missing = responses.settings.align == Align::Both && !responses.trials.has_offsets();
    if are_missing && responses.given_bins.is_some() {
        return Some("The bins follow the onsets, so offsets are not used.".into());
    }
    (are_missing && responses.trials.n_unobserved == 0).then(|| {
        "No offsets are known, so only onsets are used. Give them with --offset-column or --stimulus-duration.".into()
    })
}

fn unobserved_trials(recording: &Recording, responses: &Responses) -> Option<String> {
    let trials = &responses.trials;
    let n_onsets_used = trials
        .list
        .iter()
        .filter(|trial| trials.condition_of(trial).edge == Edge::Onset)
        .count();
    let n_onsets = recording
        .events()
        .len()
        .saturating_sub(n_onsets_used)
        .min(trials.n_unobserved);
    let n_offsets = trials.n_unobserved - n_onsets;
    let lost = match (n_onsets, n_offsets) {
        (0, 0) => return None,
        (_, 0) => format!("Onsets left out: {n_onsets}"),
        (0, _) => format!("Offsets left out: {n_offsets}"),
        _ => format!("Onsets left out: {n_onsets}, and offsets: {n_offsets}"),
    };
    let end = responses.latency + responses.windows().late.end;
    Some(format!(
        "{lost}. The {} ms after them were not wholly observed.",
        end.millis()
    ))
}

fn crowded_trials(responses: &Responses, settings: &Settings) -> Option<String> {
    let earliest = settings.early.start.min(settings.packet_early.start);
    let n_crowded = responses.trials.count_crowded(settings.late.end - earliest);
    (n_crowded > 0).then(|| {
        format!(
            "Trials whose windows overlap those of the trial before: {n_crowded}. They share spikes, which makes every \
             p-value too small."
        )
    })
}

fn thinned_trials(stages: &Stages) -> Option<String> {
    let disjoint = [&stages.prediction, &stages.transfer]
        .map(|stage| stage.ok()?.summary.disjoint.ok()?.thinned_to);
    let forecast = stages
        .forecast
        .ok()
        .and_then(|forecast| forecast.summary.thinned_to);
    let most = disjoint.into_iter().chain([forecast]).flatten().min()?;
    Some(format!(
        "The stimuli are few, and some have far more trials than others. Shuffles can only exchange stimuli that are \
         measured equally well, so the tests across stimuli use as few as {most} evenly spread trials of each."
    ))
}

/// A stimulus without an offset is taken to be over at once.
fn unknown_durations(
    recording: &Recording,
    stages: &Stages,
    settings: &Settings,
) -> Option<String> {
    let n_unknown = recording
        .presented()
        .iter()
        .filter(|event| event.offset.is_none())
        .count();
    if n_unknown == 0 {
        return None;
    }
    let latency = stages
        .responses
        .ok()
        .map(Responses::latency)
        .unwrap_or_default();
    let spontaneous_from = latency + settings.recovery;
    let response_end = stages.timing.ok().and_then(Timing::response_end);
    let still_responding = match response_end {
        Some(end) if end > spontaneous_from => format!(
            " The units still respond {} ms after the onset.",
            end.millis()
        ),
        _ => String::new(),
    };
    Some(format!(
        "Stimuli of unknown duration: {n_unknown}. Time from {} ms after their onsets is searched for packets as if it \
         were spontaneous.{still_responding} Give their length with --stimulus-duration or --offset-column.",
        spontaneous_from.millis()
    ))
}
