//! The stages, chained.

use super::between::{self, Between};
use super::change::{self, ResponseChange};
use super::contrast::{self, Contrast};
use super::firing_order::{self, FiringOrder};
use super::forecast::{self, Forecast};
use super::groups::{self, Groups};
use super::learning::{self, Changes, Learning};
use super::outcome::turned_off;
use super::packets::{self, Packets};
use super::plasticity::{self, SurpriseAndChange};
use super::prediction::{self, Predictions};
use super::predictor::Predictor;
use super::responses::{self, Responses};
use super::robustness::{self, Robustness};
use super::settings::{Settings, SingleTrialUse};
use super::single_trial::{self, SingleTrials};
use super::timing::Timing;
use super::tuning::{self, Tuning};
use super::{Outcome, Skip, transfer};
use crate::{Error, Progress, Recording, Result, Time};

/// What each stage gave, or why it was skipped.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Stages {
    /// From [`timing::measure`](super::timing::measure).
    pub timing: Outcome<Timing>,
    /// From [`forecast::sweep`].
    pub forecast: Outcome<Forecast>,
    /// From [`tuning::test`].
    pub tuning: Outcome<Tuning>,
    /// From [`between::test`], if a source and a target were named.
    pub between: Option<Outcome<Between>>,
    /// From [`contrast::measure`], if one was asked for.
    pub contrast: Option<Outcome<Contrast>>,
    /// From [`responses::measure`].
    pub responses: Outcome<Responses>,
    /// From [`packets::detect`].
    pub packets: Outcome<Packets>,
    /// From [`groups::cluster`], or from the given groups.
    pub groups: Outcome<Groups>,
    /// From [`prediction::cross_validate`].
    pub prediction: Outcome<Predictions>,
    /// From [`Predictor::fit_to_packets`].
    pub predictor: Outcome<Predictor>,
    /// From [`transfer::test`].
    pub transfer: Outcome<Predictions>,
    /// From [`single_trial::in_trials`] or [`single_trial::in_packets`].
    pub single_trials: Outcome<SingleTrials>,
    /// From [`change::measure`].
    pub change: Outcome<ResponseChange>,
    /// From [`plasticity::test`].
    pub plasticity: SurpriseAndChange,
    /// From [`learning::changes`].
    pub changes: Outcome<Changes>,
    pub(crate) firing_order: Outcome<FiringOrder>,
    pub(crate) robustness: Option<Robustness>,
}

/// Runs each stage on the results of those before it. A stage whose input was skipped is skipped for the same reason.
pub(super) fn run(
    recording: &Recording,
    timing: Outcome<Timing>,
    settings: &Settings,
    seed: u64,
    progress: &dyn Progress,
) -> Result<Stages> {
    // A misspelt column is refused before the long work.
    let (to_contrast, to_forecast) = (settings.contrast(), settings.between());
    if let Some(own) = &to_contrast {
        contrast::Sides::read(&own.contrast, recording)?;
    }
    if let Some(own) = &to_forecast {
        own.roles(recording)?;
    }
    let forecast = if_wanted(&timing, settings.forecast, "forecast")?
        .then(|timing| forecast::sweep(recording, timing, &settings.forecast(), seed, progress))?;

    let tests = settings.tests();
    let responses = Outcome::of(responses::measure(
        recording,
        &settings.responses(),
        progress,
    ))?;
    let latency = responses.ok().map_or(Time::ZERO, Responses::latency);

    let packets = Outcome::of(packets::detect(
        recording,
        &settings.packets(latency),
        seed,
        progress,
    ))?;
    let groups = group(&packets, settings, seed, progress)?;
    let firing_order =
        packets.then(|packets| firing_order::compare(recording, packets, responses.needed()?))?;

    let prediction = responses
        .then(|responses| prediction::cross_validate(responses, &tests, seed, progress))?;
    let predictor = packets.then(|packets| {
        responses.needed()?;
        Predictor::fit_to_packets(recording, packets, groups.needed()?, &settings.predictor())
    })?;
    let transfer = if_wanted(&responses, settings.transfer, "transfer")?
        .then(|responses| transfer::test(predictor.needed()?, responses, &tests, seed, progress))?;
    let change = Outcome::of(if settings.change {
        change::measure(
            recording,
            timing.ok(),
            responses.ok(),
            &settings.change(latency),
            seed,
            progress,
        )
    } else {
        Err(turned_off("change"))
    })?;
    let tuning = Outcome::of(if settings.tuning {
        tuning::test(
            recording,
            timing.ok(),
            &settings.tuning(latency),
            seed,
            progress,
        )
    } else {
        Err(turned_off("tuning"))
    })?;
    let between = to_forecast
        .map(|own| timing.then(|timing| between::test(recording, timing, &own, progress)));
    let earlier = contrast::Earlier {
        responses: responses.ok(),
        forecast: forecast.ok(),
        packets: packets.ok(),
        groups: groups.ok(),
    };
    let contrast = to_contrast
        .map(|own| Outcome::of(contrast::measure(recording, earlier, &own, seed, progress)));
    let for_plasticity = if_wanted(&responses, settings.plasticity, "plasticity")?;
    let mut plasticity = plasticity::test_where_possible(
        for_plasticity.clone(),
        predictor.as_ref(),
        &tests,
        seed,
        progress,
    )?;
    let changes = for_plasticity.then(|responses| {
        Changes::new(change.needed()?.kinds.needed()?, responses, settings.alpha)
    })?;
    let inputs = learning::Inputs {
        recording,
        responses: &for_plasticity,
        predictor: &predictor,
        changes: &changes,
        link: plasticity.summary.overall.ok().map(|link| link.verdict),
    };
    plasticity.summary.learning = Learning::measure(
        inputs,
        &settings.learning(),
        settings.sensitivity,
        seed,
        progress,
    )?;

    let across_conditions = prediction
        .ok()
        .is_some_and(|prediction| prediction.disjoint.ok().is_some());
    let single_trials = if across_conditions && settings.single_trial == SingleTrialUse::Auto {
        let reason = "there are enough conditions to predict across them";
        Outcome::Skipped(Skip::new(reason, "to run both, set --single-trial always"))
    } else {
        Outcome::of(predict_singly(
            recording, &responses, &packets, settings, seed, progress,
        ))?
    };
    let robustness = explore(&responses, across_conditions, settings, seed, progress)?;
    Ok(Stages {
        timing,
        forecast,
        tuning,
        between: between.transpose()?,
        contrast: contrast.transpose()?,
        responses,
        packets,
        groups,
        prediction,
        predictor,
        transfer,
        single_trials,
        change,
        plasticity,
        changes,
        firing_order,
        robustness,
    })
}

/// The input of an analysis that `flag` can turn off.
fn if_wanted<'a, T>(input: &'a Outcome<T>, is_wanted: bool, flag: &str) -> Result<Outcome<&'a T>> {
    Outcome::of(if is_wanted {
        input.needed()
    } else {
        Err(turned_off(flag))
    })
}

fn group(
    packets: &Outcome<Packets>,
    settings: &Settings,
    seed: u64,
    progress: &dyn Progress,
) -> Result<Outcome<Groups>> {
    let Some(labels) = &settings.given_groups else {
        return packets
            .then(|packets| groups::cluster(packets, &settings.groups(), seed, progress));
    };
    // Groups that were given and cannot be used are an error, even where no packet was looked for.
    groups::check_one_each(labels, packets.ok().map_or(0, |packets| packets.list.len()))?;
    packets.then(|packets| Groups::from_labels(packets, labels, &settings.groups()))
}

/// Single trials if there are enough of them with responsive units, else single packets.
fn predict_singly(
    recording: &Recording,
    responses: &Outcome<Responses>,
    packets: &Outcome<Packets>,
    settings: &Settings,
    seed: u64,
    progress: &dyn Progress,
) -> Result<SingleTrials> {
    let single = settings.single_trials();
    let fewest_trials = single.fewest_samples();
    if let Some(responses) = responses.ok()
        && (recording.binned().is_some()
            || responses.trials.list.len() >= fewest_trials && responses.responsive().is_ok())
    {
        return single_trial::in_trials(responses, &single, seed, progress);
    }
    let fewest_packets = fewest_trials.max(settings.min_packets);
    if let Some(packets) = packets.ok().filter(|packets| !packets.are_chance()) {
        let is_used = packets.are_spontaneous_until(settings.late.end);
        if is_used.iter().filter(|&&is_used| is_used).count() >= fewest_packets {
            return single_trial::in_packets(
                recording,
                packets,
                &settings.predictor(),
                &single,
                seed,
                progress,
            );
        }
    }
    Err(Error::not_applicable(
        format!(
            "it needs {fewest_trials} trials with a responsive unit, or {fewest_packets} real packets"
        ),
        "include more of the recording",
    ))
}

/// Single trials stand in for conditions where there are too few of those.
fn explore(
    responses: &Outcome<Responses>,
    across_conditions: bool,
    settings: &Settings,
    seed: u64,
    progress: &dyn Progress,
) -> Result<Option<Robustness>> {
    if !settings.robustness {
        return Ok(None);
    }
    let single = (!across_conditions).then(|| settings.single_trials());
    let grid = responses.then(|responses| {
        robustness::explore(
            responses,
            single.as_ref(),
            settings.plasticity,
            seed,
            progress,
        )
    })?;
    Ok(grid.ok().cloned())
}
