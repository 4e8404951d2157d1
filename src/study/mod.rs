//! Many recordings from several animals.
//!
//! Units of one animal are not independent, so every verdict rests on one value for each animal. The units are also
//! pooled as in the paper, for comparison with it.
//!
//! [`pool`] works on analyses in memory. [`jobs::batch`](crate::jobs::batch()) runs a whole study from a manifest.
//!
//! ```
//! use spikecast::study::{Conclusion, Measure, Member, pool};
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
//!
//! let prediction = study.effect(Measure::Prediction).unwrap();
//! assert_eq!(prediction.animals.len(), 2);
//! assert_eq!(prediction.test.conclusion, Conclusion::TooFewAnimals);
//! println!("{}", study.animals_frame());
//! # Ok::<(), spikecast::Error>(())
//! ```

mod change;
mod contrasts;
pub(crate) mod draft;
mod effects;
pub(crate) mod findings;
pub(crate) mod folder;
mod forecast;
mod further;
mod groups;
mod learning;
pub(crate) mod manifest;
mod measure;
mod member;
pub(crate) mod merge;
mod pooled;
pub(crate) mod provenance;
mod results;
mod tables;

use std::collections::BTreeSet;

pub use measure::Measure;
pub use member::Member;
pub use merge::{Failure, Merged};
pub use results::*;

use crate::recording::natural_order;
pub use crate::stats::means::Estimate;
use crate::{Error, Result};

/// The statistics of a study, at the significance level `alpha`. The order of the members changes nothing.
///
/// # Errors
/// If `alpha` is out of range, or two members share an id.
pub fn pool(members: &[Member], alpha: f64) -> Result<Study> {
    Error::unless_in_range([("alpha", alpha, 1e-5, 0.5)])?;
    let members = in_order_of_id(members)?;
    let animals: BTreeSet<&String> = members.iter().map(|member| &member.animal).collect();
    let measures = Measure::every(&Vec::from_iter(
        members.iter().map(|member| &member.summary),
    ));
    let mut study = Study {
        n_recordings: members.len(),
        n_animals: animals.len(),
        n_units: members.iter().map(|member| member.units.len()).sum(),
        alpha,
        warnings: Vec::new(),
        effects: effects::over_animals(&members, alpha),
        contrasts: contrasts::between_groups(&members, &measures, alpha),
        groups: groups::each_alone(&members, alpha),
        apart: groups::standing_apart(&members, &measures, alpha),
        within_recordings: effects::of_contrast(&members, alpha),
        forecast: forecast::over_animals(&members, alpha),
        change: change::over_animals(&members, alpha),
        learning: learning::over_animals(&members, alpha),
        pooled: pooled::units(&members),
        rules: pooled::rules(&members),
        exclusions: effects::exclusions(&members),
    };
    study.warnings.extend(too_few_animals(&study));
    study.warnings.extend(with_faults(&members));
    study.warnings.extend(pooled::mixed_rules(&members));
    Ok(study)
}

/// A fixed order makes every sum, and so every last digit, independent of the order given.
fn in_order_of_id(members: &[Member]) -> Result<Vec<&Member>> {
    let mut members: Vec<&Member> = members.iter().collect();
    members.sort_by(|a, b| natural_order(&a.id, &b.id));
    if let Some(twins) = members.windows(2).find(|pair| pair[0].id == pair[1].id) {
        let cause = format!("two of them are both called {:?}", twins[0].id);
        return Err(Error::new("cannot pool the recordings", cause)
            .remedy("give each once, with an id of its own"));
    }
    Ok(members)
}

/// A warning for each recording in which the checks found a fault, with its findings that are in doubt.
fn with_faults(members: &[&Member]) -> Vec<String> {
    let warning = |member: &&Member| {
        let faults = member.summary.checks.iter().map(|fault| fault.kind.name());
        let mut findings = member.findings();
        findings.retain(|finding| finding.has(crate::analysis::Caveat::Fault));
        let keys = Vec::from_iter(findings.iter().map(|finding| finding.key.as_str()));
        let doubt = match keys.is_empty() {
            true => "None of its findings depends on that".into(),
            false => format!(
                "Its findings in doubt still count in the study: {}",
                keys.join(", ")
            ),
        };
        let faults = Vec::from_iter(faults).join(" and ");
        format!(
            "In {}, the checks found {faults}. {doubt}. Its own report gives the repair.",
            member.id
        )
    };
    let faulty = members
        .iter()
        .filter(|member| !member.summary.checks.is_empty());
    faulty.map(warning).collect()
}

/// The warning for a study in which any test lacks animals.
fn too_few_animals(study: &Study) -> Option<String> {
    let of_effects = study.effects.iter().map(|effect| &effect.test);
    let of_contrasts = study.contrasts.iter().map(|contrast| &contrast.test);
    let mut tests = of_effects.chain(of_contrasts);
    let subject = if study.n_animals < FEWEST_ANIMALS {
        "The study has"
    } else if tests.any(|test| test.conclusion == Conclusion::TooFewAnimals) {
        "Some tests have"
    } else {
        return None;
    };
    Some(format!(
        "{subject} too few animals to conclude anything: a test needs at least {FEWEST_ANIMALS}, in each group if \
         groups are compared. More units or recordings do not make up for that."
    ))
}
