//! Many recordings from several animals.
//!
//! Units of one animal are not independent, so every verdict rests on one value for each animal. The units are also
//! pooled as in the paper, for comparison with it.
//!
//! ```
//! use spikecast::study::{Measure, Member, pool};
//! use spikecast::synth::{Design, synthesize};
//! use spikecast::{Silent, analysis};
//!
//! let mut members = Vec::new();
//! for seed in 0..2 {
//!     let recording = synthesize(&Design::default(), seed)?.recording;
//!     let analysis = analysis::analyze(&recording, &analysis::Settings::default(), seed, &Silent)?;
//!     members.push(Member::new(format!("rat{seed}-day1"), format!("rat{seed}"), &analysis));
//! }
//! let study = pool(&members, 0.05)?;
//! assert_eq!((study.effects[0].measure, study.effects[0].animals.len()), (Measure::Prediction, 2));
//! assert_eq!(study.effects[0].test.conclusion, spikecast::study::Conclusion::TooFewAnimals);
//! assert!(pool(&[members[0].clone(), members[0].clone()], 0.05).is_err());
//! # Ok::<(), spikecast::Error>(())
//! ```

pub(crate) mod budget;
mod contrasts;
pub(crate) mod draft;
mod effects;
pub(crate) mod ledger;
pub(crate) mod manifest;
mod member;
pub(crate) mod merge;
mod pooled;
mod results;

use std::collections::BTreeSet;

pub use member::Member;
pub use results::*;

pub use crate::stats::means::Estimate;
use crate::{Error, Result};

/// With fewer animals than this, even a unanimous result is likely by chance, and a t-test rests wholly on normality.
pub(crate) const FEWEST_ANIMALS: usize = 5;

/// The statistics of a study, at the significance level `alpha`. The order of the members changes nothing.
///
/// # Errors
/// If `alpha` is out of range, or two members share an id.
pub fn pool(members: &[Member], alpha: f64) -> Result<Study> {
    Error::unless_in_range([("alpha", alpha, 1e-5, 0.5)])?;
    let mut members: Vec<&Member> = members.iter().collect();
    members.sort_by(|a, b| crate::recording::natural_order(&a.id, &b.id).then(a.id.cmp(&b.id)));
    if let Some(twins) = members.windows(2).find(|pair| pair[0].id == pair[1].id) {
        let cause = format!("two of them are both called {:?}", twins[0].id);
        return Err(Error::new("cannot pool the recordings", cause)
            .remedy("give each once, with an id of its own"));
    }
    let n_animals = members
        .iter()
        .map(|member| &member.animal)
        .collect::<BTreeSet<_>>()
        .len();
    let (effects, exclusions) = effects::all(&members, alpha);
    let contrasts = contrasts::all(&members, alpha);
    let tests = effects
        .iter()
        .map(|own| &own.test)
        .chain(contrasts.iter().map(|own| &own.test));
    let is_short = n_animals < FEWEST_ANIMALS
        || tests
            .into_iter()
            .any(|test| test.conclusion == Conclusion::TooFewAnimals);
    let too_few = format!(
        "{} too few animals to conclude anything: a test needs at least {FEWEST_ANIMALS}, in each group if groups are \
         compared. More units or recordings do not make up for that.",
        if n_animals < FEWEST_ANIMALS {
            "The study has"
        } else {
            "Some tests have"
        }
    );
    Ok(Study {
        n_recordings: members.len(),
        n_animals,
        n_units: members.iter().map(|member| member.units.len()).sum(),
        alpha,
        warnings: is_short.then_some(too_few).into_iter().collect(),
        effects,
        contrasts,
        pooled: pooled::units(&members),
        rules: pooled::rules(&members),
        exclusions,
    })
}
