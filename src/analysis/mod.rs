//! What is computed from a recording. Nothing here touches a file.
//!
//! [`analyze`] runs the analysis of Luczak, McNaughton & Kubo (2022, Figs. 4-6) with controls. Its cost is linear in
//! the spikes, and it never builds a unit-by-time matrix.
//!
//! ```
//! use spikecast::analysis::{Settings, Verdict, analyze};
//! use spikecast::synth::{Design, World, synthesize};
//!
//! let synthetic = synthesize(&Design::new(World::Surprise), 0)?;
//! let analysis = analyze(&synthetic.recording, &Settings::default(), 0, &spikecast::Silent)?;
//! let prediction = analysis.summary().prediction.ok().expect("there are twelve conditions");
//! assert_eq!(prediction.verdict, Verdict::AboveChance);
//! # Ok::<(), spikecast::Error>(())
//! ```

pub(crate) mod evoked;
pub mod learning;
mod outcome;
mod packets;
pub(crate) mod plasticity;
mod pool;
pub(crate) mod portrait;
pub(crate) mod prediction;
pub(crate) mod quality;
mod raster;
mod results;
pub(crate) mod robustness;
pub(crate) mod settings;
pub(crate) mod signature;
mod single_trial;
mod units;
pub(crate) mod views;

pub use outcome::{Outcome, Skip};
pub use packets::Packet;
pub use quality::RecordingSummary;
pub use results::*;
pub use settings::{Align, Latency, PacketRule, Settings, SingleTrialUse, SpikeLimit};
pub use units::UnitResult;

use crate::{Error, Progress, Recording, Result, Time};
use evoked::Evoked;
use packets::Packets;
use packets::model::PacketModel;
use plasticity::Learning;
use portrait::Portrait;
use prediction::{AcrossConditions, FromPackets, Predicted};
use robustness::Robustness;
use signature::Signature;
use single_trial::{Samples, SingleTrials};
use views::{Excerpt, Profiles, Responses};

/// The whole analysis of one recording.
#[derive(Debug, Clone)]
pub struct Analysis {
    pub(crate) summary: Summary,
    pub(crate) units: Vec<UnitResult>,
    pub(crate) packets: Vec<Packet>,
    pub(crate) settings: Settings,
    pub(crate) seed: u64,
    pub(crate) observed: Time,
    pub(crate) responses: Option<Responses>,
    pub(crate) prediction: Option<Predicted>,
    pub(crate) transfer: Option<Predicted>,
    pub(crate) single_trials: Option<SingleTrials>,
    pub(crate) learning: Learning,
    pub(crate) robustness: Option<Robustness>,
    pub(crate) excerpt: Option<Excerpt>,
    pub(crate) group_profiles: Option<Profiles>,
    /// The packet count of each surrogate.
    pub(crate) surrogate_counts: Vec<f64>,
    /// Each unit's mean spike time in ms, in packets and after stimuli.
    pub(crate) firing_times: Vec<(f64, f64)>,
    /// `None` without trials.
    pub(crate) portrait: Option<Portrait>,
}

impl Analysis {
    /// The findings, as in `summary.json`.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }

    /// The results of each unit, in the recording's order.
    pub fn units(&self) -> &[UnitResult] {
        &self.units
    }

    /// The packets, in time order.
    pub fn packets(&self) -> &[Packet] {
        &self.packets
    }
}

/// Runs every analysis that applies to the recording; the others are skipped with their reason.
///
/// The same recording, settings and seed give the same numbers on any number of threads.
///
/// # Errors
/// If the settings cannot work, or the given groups are not one for each packet.
pub fn analyze(
    recording: &Recording,
    settings: &Settings,
    seed: u64,
    progress: &dyn Progress,
) -> Result<Analysis> {
    settings.check()?;
    progress.stage("Measuring responses", 0);
    let (quality, evoked) = rayon::join(
        || quality::summarize(recording),
        || Evoked::new(recording, settings),
    );
    let latency = evoked.as_ref().map_or(Time::ZERO, |evoked| evoked.latency);
    let packets = Packets::find(recording, latency, settings, seed, progress);
    let packet_list = packets
        .as_ref()
        .map_or(Vec::new(), |packets| packets.list.clone());
    check_given_groups(settings, packet_list.len())?;
    let packets_are_chance = packets.as_ref().is_ok_and(Packets::are_chance);

    let prediction = predict(&evoked, (settings, seed), progress);
    let models = (|| packets::model::fit(packets.as_ref()?, evoked.as_ref()?, settings))();
    let mut transfer = (|| {
        transfer(
            evoked.as_ref()?,
            models.as_ref()?,
            (settings, seed),
            progress,
        )
    })();
    if let (Ok(transfer), true) = (&mut transfer, packets_are_chance) {
        transfer.summary.verdict = Verdict::Untested;
    }
    let across_conditions = prediction
        .as_ref()
        .is_ok_and(|prediction| prediction.summary.disjoint.ok().is_some());
    let samples = if across_conditions && settings.single_trial == SingleTrialUse::Auto {
        Err(Skip::new(
            "there are enough conditions to predict across them",
            "to run both, set --single-trial always",
        ))
    } else {
        Samples::choose(evoked.as_ref().ok(), packets.as_ref().ok(), settings)
    };
    let single_trials = (|| samples.as_ref()?.evaluate(settings, seed, progress))();
    progress.stage("Testing plasticity", 0);
    let cells = (|| plasticity::Cells::new(evoked.as_ref()?, settings.late))();
    let learning = plasticity::evaluate(
        evoked.as_ref(),
        cells.as_ref(),
        models.as_ref(),
        packets_are_chance,
        (settings, seed),
    );
    let robustness = evoked
        .as_ref()
        .ok()
        .and_then(|evoked| match across_conditions {
            true => robustness::explore(
                evoked,
                cells.as_ref().ok(),
                None,
                (settings, seed),
                progress,
            ),
            false => robustness::explore(
                evoked,
                cells.as_ref().ok(),
                Some(samples.as_ref().ok()?),
                (settings, seed),
                progress,
            ),
        });
    let order = (|| packets::order::firing_order(packets.as_ref()?, evoked.as_ref()?, settings))();

    let portrait = evoked.as_ref().ok().map(|evoked| {
        let signature = Signature::new(evoked, &learning, !packets_are_chance, settings);
        let is_modelled = signature
            .parts
            .contains_key(&signature::Part::SurpriseAcrossUnits);
        Portrait::new(
            recording,
            evoked,
            packets.as_ref().ok().filter(|_| is_modelled),
            signature,
            settings,
        )
    });

    let summary = Summary {
        warnings: quality
            .warnings
            .iter()
            .cloned()
            .chain(evoked.iter().flat_map(|e| e.warnings(settings)))
            .collect(),
        recording: quality,
        responses: outcome(&evoked, |evoked| evoked.summary(settings)),
        prediction: outcome(&prediction, |prediction| prediction.summary.clone()),
        single_trial: outcome(&single_trials, |single| single.summary.clone()),
        packets: outcome(&packets, |packets| {
            packets.summary(outcome(&order, |order| order.0.clone()))
        }),
        transfer: outcome(&transfer, |transfer| transfer.summary.clone()),
        plasticity: learning.summary.clone(),
    };
    let (packets, prediction, transfer) = (packets.as_ref().ok(), prediction.ok(), transfer.ok());
    let single_trials = single_trials.ok();
    let predictions = [prediction.as_ref(), transfer.as_ref()];
    let units = units::gather(
        recording,
        evoked.as_ref().ok(),
        predictions,
        single_trials.as_ref(),
        &learning,
    );
    let rank = |unit: &UnitResult| {
        unit.prediction_r.or(unit
            .single_trial
            .filter(|_| prediction.is_none())
            .map(|t| t.r))
    };
    let ranked = units
        .iter()
        .enumerate()
        .filter(|unit| unit.1.responsive)
        .filter_map(|(i, unit)| Some((i, rank(unit)?)));
    Ok(Analysis {
        responses: evoked
            .ok()
            .map(|evoked| Responses::new(evoked, ranked.collect(), settings)),
        excerpt: Excerpt::new(recording, packets),
        group_profiles: packets.and_then(|packets| views::group_profiles(packets, settings)),
        surrogate_counts: packets
            .and_then(|packets| Some(packets.chance.as_ref().ok()?.1.clone()))
            .unwrap_or_default(),
        firing_times: order.map(|order| order.1).unwrap_or_default(),
        observed: recording.observed().duration(),
        packets: packet_list,
        settings: settings.clone(),
        summary,
        units,
        seed,
        prediction,
        transfer,
        single_trials,
        learning,
        robustness,
        portrait,
    })
}

fn predict(
    evoked: &Result<Evoked, Skip>,
    run: (&Settings, u64),
    progress: &dyn Progress,
) -> Result<Predicted, Skip> {
    let evoked = evoked.as_ref()?;
    let methods: Vec<_> = evoked
        .responsive()?
        .into_iter()
        .map(|unit| unit.map(AcrossConditions))
        .collect();
    prediction::evaluate(&methods, evoked, run, progress)
}

fn transfer(
    evoked: &Evoked,
    models: &[outcome::ForUnit<PacketModel>],
    run: (&Settings, u64),
    progress: &dyn Progress,
) -> Result<Predicted, Skip> {
    let methods: Vec<_> = (models.iter())
        .map(|model| match model {
            Ok(model) if model.is_driven => Ok(FromPackets(model)),
            Ok(_) => Err("rate in packets not above threshold"),
            Err(reason) => Err(*reason),
        })
        .collect();
    if methods.iter().all(Result::is_err) {
        return Err(Skip::new(
            "no responsive unit's rate in packets is above its threshold",
            "lower --threshold-sd",
        ));
    }
    prediction::evaluate(&methods, evoked, run, progress)
}

fn outcome<T, S>(result: &Result<T, Skip>, summarise: impl FnOnce(&T) -> S) -> Outcome<S> {
    result.as_ref().map(summarise).map_err(Skip::from).into()
}

fn check_given_groups(settings: &Settings, n_packets: usize) -> Result<()> {
    match &settings.given_groups {
        Some(given) if given.len() != n_packets => {
            let cause = format!("there are {} of them for {n_packets} packets", given.len());
            Err(
                Error::new("cannot use the given packet groups", cause).remedy(
                    "give one group for each row of the packets.csv that these settings produce",
                ),
            )
        }
        _ => Ok(()),
    }
}
