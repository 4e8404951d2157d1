//! Learning from surprise: how large it is, whether its rivals would explain it, and what could have been missed.
//!
//! [`plasticity`](super::plasticity) asks whether surprise goes with change. These stages say what that is worth.
//! `docs/methods.md` has the method.
//!
//! ```
//! use spikecast::Silent;
//! use spikecast::analysis::learning::{self, Change};
//! use spikecast::analysis::{Verdict, responses};
//! use spikecast::synth::{Design, World, synthesize};
//!
//! let recording = synthesize(&Design::new(World::BellSharpening), 0)?.recording;
//! let responses = responses::measure(&recording, &Default::default(), &Silent)?;
//! let mut settings = learning::Settings::default();
//! settings.plantings = 10;
//!
//! // Sharpening gives a positive k, and the test of specificity is not taken in by it.
//! assert!(learning::effect(&responses)?.k > Some(0.0));
//! assert_eq!(learning::specificity(&responses, &settings)?.verdict, Verdict::NotAboveChance);
//! assert!(learning::changes(&responses, &settings)?.summary().seen.contains(&Change::Sharpening));
//! println!("{:?}", learning::sensitivity(&responses, &settings, 0, &Silent)?.detectable_k);
//! # Ok::<(), spikecast::Error>(())
//! ```
//!
//! Inside, `estimate` counts each unit's trials for the arithmetic of `within`, whose `evidence` gives the `effect` and
//! the test of what is `specific`. `across` has the size across units.

mod across;
mod changes;
mod course;
mod effect;
mod estimate;
pub(crate) mod evidence;
mod population;
pub(crate) mod search;
mod sensitivity;
mod specific;
mod summary;
pub(crate) mod within;

use serde::{Deserialize, Serialize};

pub use super::slide::Slide;
pub(crate) use changes::N_KINDS;
pub use changes::{Change, ChangeSummary, Measured};
pub use course::Changes;
pub(crate) use course::{TuningPoint, tables};
pub use effect::{Basis, Course, Effect, Limit, Reach};
pub(crate) use effect::{Sums, k_from_kappa};
pub use estimate::Estimate;
pub use population::{Pilot, Population};
pub use sensitivity::Sensitivity;
pub use specific::Specificity;
pub(crate) use specific::better_window;
pub(super) use summary::Inputs;
pub use summary::{Answer, Learning};
pub(crate) use within::{FEWEST_FAST_TRIALS, FEWEST_STIMULI, FEWEST_TRIALS};
pub use within::{Shape, ShapePoint, Step};

use super::change::{self, EarlyAndLate};
use super::predictor::Predictor;
use super::responses::Responses;
use crate::{Error, Progress, Result, Silent};
use estimate::{Session, Within};

/// With fewer units, their scatter says little.
pub(crate) const FEWEST_UNITS: usize = 8;

/// The settings of the stages that test something.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Settings {
    /// The significance level.
    pub alpha: f64,
    /// How often effects are planted to measure the sensitivity.
    pub plantings: usize,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            alpha: 0.05,
            plantings: 100,
        }
    }
}

impl Settings {
    fn check(&self) -> Result<()> {
        Error::unless_in_range([
            ("alpha", self.alpha, 0.0, 1.0),
            ("plantings", self.plantings as f64, 5.0, 1e5),
        ])
    }
}

fn require_units(found: usize) -> Result<()> {
    if found >= FEWEST_UNITS {
        return Ok(());
    }
    let reason = format!(
        "it needs {FEWEST_UNITS} responsive units with early and late spikes, and has {found}"
    );
    Err(Error::not_applicable(
        reason,
        "include more units, or widen --early and --late",
    ))
}

/// [`effect()`] and [`specificity`] at once, with the limits for each window and course.
///
/// # Errors
/// As for [`specificity`], and if the work is cancelled.
pub fn estimate(
    responses: &Responses,
    settings: &Settings,
    progress: &dyn Progress,
) -> Result<Estimate> {
    settings.check()?;
    Within::measure(responses, progress)?.estimate(settings, progress)
}

/// The share of the starting surprise that became change in the late window, from each unit's conditions.
///
/// # Errors
/// [`NotApplicable`](crate::ErrorKind::NotApplicable) without eight responsive units, or without two stimuli of eight
/// trials each. A unit with a continuous signal counts only if that is clearly above zero in both windows.
pub fn effect(responses: &Responses) -> Result<Effect> {
    Ok(Within::measure(responses, &Silent)?.effect())
}

/// That share from the units, with surprise measured against `predictor`. One stimulus is enough.
///
/// # Errors
/// [`NotApplicable`](crate::ErrorKind::NotApplicable) without eight responsive units that have a model, or if the
/// predictor's packets are no more frequent than chance.
pub fn effect_across_units(responses: &Responses, predictor: &Predictor) -> Result<Effect> {
    let (units, n_conditions) = across::unit_changes(responses, predictor)?;
    Ok(across::effect(
        &units,
        n_conditions,
        Session::of(responses).course(),
    ))
}

/// Tests whether change follows surprise, and not just the late response as it would under sharpening or BCM.
///
/// # Errors
/// As for [`effect()`], and if a setting is out of range.
pub fn specificity(responses: &Responses, settings: &Settings) -> Result<Specificity> {
    settings.check()?;
    Ok(Within::measure(responses, &Silent)?.specificity(settings.alpha))
}

/// The smallest k that [`specificity`] would find 8 times in 10, from effects planted in these responses.
///
/// # Errors
/// As for [`specificity`], and if the work is cancelled.
pub fn sensitivity(
    responses: &Responses,
    settings: &Settings,
    seed: u64,
    progress: &dyn Progress,
) -> Result<Sensitivity> {
    settings.check()?;
    sensitivity::within_units(
        &Within::measure(responses, progress)?.measured,
        settings,
        seed,
        progress,
    )
}

/// The smallest k that [`effect_across_units`] would put above zero 8 times in 10.
///
/// # Errors
/// As for [`effect_across_units`], and if a setting is out of range or the work is cancelled.
pub fn sensitivity_across_units(
    responses: &Responses,
    predictor: &Predictor,
    settings: &Settings,
    seed: u64,
    progress: &dyn Progress,
) -> Result<Sensitivity> {
    settings.check()?;
    let (units, _) = across::unit_changes(responses, predictor)?;
    sensitivity::across_units(&units, settings, seed, progress)
}

/// What changed over the session, whatever the cause: the time course, the tuning, and the kinds of change that are seen.
///
/// It reads them from the late window of the [`change`] stage, with that stage's default shuffles and a seed of 0.
///
/// # Errors
/// [`NotApplicable`](crate::ErrorKind::NotApplicable) without a responsive unit, or a condition of eight trials.
pub fn changes(responses: &Responses, settings: &Settings) -> Result<Changes> {
    settings.check()?;
    let settings = change::Settings {
        alpha: settings.alpha,
        ..Default::default()
    };
    let measured = EarlyAndLate::new(responses, &[], &settings, 0, &Silent)?;
    Changes::new(measured.kinds.needed()?, responses, settings.alpha)
}

/// How the units fire, for [`plan`](crate::plan) to simulate larger experiments from.
///
/// # Errors
/// As for [`effect()`], and if the tuning cannot be told from noise or the signal is continuous.
pub fn pilot(responses: &Responses) -> Result<Pilot> {
    Pilot::new(&Within::measure(responses, &Silent)?.measured, responses)
}
