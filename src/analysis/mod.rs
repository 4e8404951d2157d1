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
//! println!("{}", analysis.tables()["units"]);
//! # Ok::<(), spikecast::Error>(())
//! ```
//!
//! It only chains these stages, and each can be used alone. A stage that does not apply to a recording fails with
//! [`ErrorKind::NotApplicable`](crate::ErrorKind::NotApplicable), and says what to try.
//!
//! | Stage | From | Gives |
//! |---|---|---|
//! | [`checks`] | A recording | Faults in the data that can fake a result, and their repairs |
//! | [`timing`] | A recording | When the population responds |
//! | [`forecast`] | A recording and its timing | Prediction at the recording's own timescale |
//! | [`tuning`] | The same | Which units tell the stimuli apart |
//! | [`between`] | The same | What one set of units adds to the forecast of another |
//! | [`auto`] | A recording | Settings that fit the stages below to it |
//! | [`responses`] | A recording | Trials, rates, and which units respond |
//! | [`packets`] | A recording | Spontaneous packets, and whether they exceed chance |
//! | [`groups`] | Packets | Groups of similar packets |
//! | [`predictor`] | Responses, or grouped packets | A model of each unit's late rate |
//! | [`prediction`] | Responses | How well that model does on held-out conditions |
//! | [`transfer`] | A predictor and responses | How well it does on responses that it never saw |
//! | [`single_trial`] | Responses, or packets | Prediction without averaging |
//! | [`change`] | A recording, and its timing and responses if there are any | Whether, how much and how fast responses changed |
//! | [`contrast`] | A recording, and any of its responses, forecast and packets | One kind of trial, or one state, against another |
//! | [`plasticity`] | Responses, and a predictor if there is one | Surprise against change |
//! | [`learning`] | The same | The size of that effect, its rivals, and what could have been shown |
//!
//! To analyse each area or probe as a population of its own, [`split`] the recording first. For the counts
//! of single trials, see [`epochs`].

pub mod auto;
pub mod between;
pub mod change;
pub mod checks;
pub mod contrast;
pub mod epochs;
pub(crate) mod excerpt;
pub(crate) mod explorer;
pub(crate) mod findings;
pub(crate) mod firing_order;
pub mod forecast;
pub mod groups;
pub mod learning;
mod limits;
mod outcome;
pub mod packets;
mod pipeline;
pub mod plasticity;
mod pool;
pub(crate) mod portrait;
pub mod prediction;
pub mod predictor;
pub(crate) mod quality;

pub mod responses;
pub(crate) mod robustness;
pub(crate) mod settings;
pub(crate) mod signature;
pub mod single_trial;
pub(crate) mod slide;
pub mod split;
mod stamps;
mod summary;
mod tables;
pub mod timing;
pub mod transfer;
pub mod tuning;
mod units;
mod verdict;
mod warnings;
mod whole;
mod windows;

pub use findings::{Caveat, Finding, Standing};
pub use groups::GroupSummary;
pub use outcome::{Outcome, Skip};
pub use packets::{Packet, PacketChance, PacketRule, SpikeLimit};
pub use pipeline::Stages;
pub use plasticity::{Controlled, Plasticity, PlasticityVerdict};
pub use prediction::{Disjoint, Prediction, Reliability, Versus};
pub use quality::{BinnedSummary, RecordingSummary};
pub use responses::{Align, Latency, ResponseSummary, Responsiveness};
pub use settings::{Settings, SingleTrialUse};
pub use single_trial::{SingleTrial, Source};
pub use summary::{PacketSummary, Summary};
pub use units::UnitResult;
pub use verdict::{Correlation, MeanCorrelation, TestSettings, UnitTest, Verdict};
pub use whole::{Analysis, analyze};
pub use windows::Windows;
