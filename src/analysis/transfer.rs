//! Whether a predictor that was fitted elsewhere predicts responses to stimuli (Luczak et al. 2022, Fig. 6c).
//!
//! In the paper it is fitted to spontaneous packets. It is scored and tested as in [`prediction`](super::prediction).
//! The published statistic takes the model of the groups. The test on disjoint trials takes that of equal slices
//! along each principal component, so that its verdict hangs neither on the seed nor on one packet.
//!
//! ```
//! use spikecast::Silent;
//! use spikecast::analysis::{Verdict, groups, packets, predictor::Predictor, responses, transfer};
//! use spikecast::synth::{Design, World, synthesize};
//!
//! let recording = synthesize(&Design::new(World::Static), 0)?.recording;
//! let packets = packets::detect(&recording, &Default::default(), 0, &Silent)?;
//! let groups = groups::cluster(&packets, &Default::default(), 0, &Silent)?;
//! let predictor = Predictor::fit_to_packets(&recording, &packets, &groups, &Default::default())?;
//!
//! let responses = responses::measure(&recording, &Default::default(), &Silent)?;
//! let transfer = transfer::test(&predictor, &responses, &Default::default(), 0, &Silent)?;
//! assert_eq!(transfer.summary().verdict, Verdict::AboveChance);
//! # Ok::<(), spikecast::Error>(())
//! ```

use super::outcome::ForUnit;
use super::prediction::{Predictions, score};
use super::predictor::{Modelled, Predictor};
use super::responses::Responses;
use super::{TestSettings, Verdict};
use crate::{Error, Progress, Result};

/// Applies `predictor` to each condition's mean early response, and tests the result.
///
/// The predictor must not have seen these trials: one that is fitted to them predicts them well for no good reason.
///
/// # Errors
/// [`NotApplicable`](crate::ErrorKind::NotApplicable) without four conditions, or without a responsive unit that has a
/// model and is driven in packets.
pub fn test(
    predictor: &Predictor,
    responses: &Responses,
    settings: &TestSettings,
    seed: u64,
    progress: &dyn Progress,
) -> Result<Predictions> {
    let units = predictor.for_responsive(responses)?;
    let units: Vec<_> = units
        .into_iter()
        .map(|unit| unit.and_then(driven_in_packets))
        .collect();
    if units.iter().all(Result::is_err) {
        return Err(Error::not_applicable(
            "no responsive unit's rate in packets is above its threshold",
            "lower --threshold-sd",
        ));
    }
    let mut transfer = score(
        &units,
        predictor.windows,
        responses,
        settings,
        seed,
        progress,
    )?;
    if predictor.rests_on_chance {
        transfer.summary.verdict = Verdict::Untested;
    }
    Ok(transfer)
}

/// The paper keeps the units whose rate in packets exceeds the threshold that their responses have to exceed.
fn driven_in_packets(unit: Modelled) -> ForUnit<Modelled> {
    match (unit.model.packet_hz, unit.unit.threshold_hz) {
        (Some(rate), Some(threshold)) if rate <= threshold => {
            Err("rate in packets not above threshold")
        }
        _ => Ok(unit),
    }
}
