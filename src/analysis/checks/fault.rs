//! A fault that was found, and the findings that it puts in doubt.

use serde::{Deserialize, Serialize};

use crate::table::Table;

/// A fault in the data. It is an entry of `checks` in `summary.json` and in `inspect --json`.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Fault {
    /// What it is, with its measures.
    #[serde(flatten)]
    pub kind: Kind,
    /// What was found, where and how large, and what to do.
    pub message: String,
    /// The flags that repair it, each as `--name=value`. A file's path is from the result folder. Empty if no flag does.
    pub repair: Vec<String>,
    #[serde(skip)]
    pub(crate) evidence: Evidence,
    /// The repaired tables, and the full lists of what the message names in part.
    #[serde(skip)]
    pub(crate) files: Vec<Table>,
}

/// The kinds of fault. Events are counted from 0, among all that were presented.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Kind {
    /// The spikes follow the events at another time, as if the two clocks had different zeros.
    #[non_exhaustive]
    EventLag {
        /// The value for `--event-shift`.
        seconds: f64,
    },
    /// From some event on, the responses fit the labels of other events.
    #[non_exhaustive]
    LabelShift {
        /// The first event with a wrong label.
        from_event: usize,
        /// How many events later its own label stands: 1 after a lost pulse, and -1 after a doubled one.
        shift: isize,
        /// Further events at which the shift changes.
        again_from: Vec<usize>,
    },
    /// The response moves in time over the session.
    #[non_exhaustive]
    Latency {
        /// How much later it comes at the end.
        ms: f64,
        /// When it moved, if it did so in one step.
        at_s: Option<f64>,
        /// The first event after that step.
        from_event: Option<usize>,
    },
    /// Several units stop or begin to fire at one moment.
    #[non_exhaustive]
    LostUnits {
        /// Their names.
        units: Vec<String>,
        /// That moment.
        at_s: f64,
    },
    /// Several units fire in the same half millisecond of the stimulus.
    #[non_exhaustive]
    Artefact {
        /// Their names.
        units: Vec<String>,
        /// Those moments, from the onset.
        ms: Vec<f64>,
        /// Those that keep their time only from the offset.
        offset_ms: Vec<f64>,
    },
    /// Units hold the same spikes.
    #[non_exhaustive]
    DoubledUnits {
        /// Their names, the pair that shares most first.
        pairs: Vec<[String; 2]>,
        /// For each pair, the share of the sparser unit's spikes that the other has too, beyond chance.
        shares: Vec<f64>,
    },
    /// No unit fires for a long time that counts as observed.
    #[non_exhaustive]
    Gaps {
        /// How many there are.
        count: usize,
        /// How long they last together.
        seconds: f64,
    },
    /// A sorter lost spikes at the edges of its batches.
    #[non_exhaustive]
    Dropouts {
        /// The length of a batch.
        period_s: f64,
        /// The first dropout.
        at_s: f64,
    },
    /// Most units fire in the same millisecond, and not around it.
    #[non_exhaustive]
    Noise {
        /// How often they do.
        count: usize,
    },
}

/// The numbers that show a fault. What their axes are follows from its kind.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Evidence {
    pub(crate) seen: Vec<(f64, f64)>,
    /// What that is to be compared with.
    pub(crate) against: Vec<(f64, f64)>,
    /// Where the fault lies, on the first axis.
    pub(crate) marks: Vec<f64>,
    /// Whether that axis counts trials where it would else be seconds.
    pub(crate) is_by_trial: bool,
}

impl Kind {
    /// Its `kind` in the JSON.
    pub fn key(&self) -> &'static str {
        match self {
            Self::EventLag { .. } => "event_lag",
            Self::LabelShift { .. } => "label_shift",
            Self::Latency { .. } => "latency",
            Self::LostUnits { .. } => "lost_units",
            Self::Artefact { .. } => "artefact",
            Self::DoubledUnits { .. } => "doubled_units",
            Self::Gaps { .. } => "gaps",
            Self::Dropouts { .. } => "dropouts",
            Self::Noise { .. } => "noise",
        }
    }

    /// A few words for it, within a sentence.
    pub(crate) fn name(&self) -> &'static str {
        match self {
            Self::EventLag { .. } => "events on another clock",
            Self::LabelShift { .. } => "shifted labels",
            Self::Latency { .. } => "a moving latency",
            Self::LostUnits { .. } => "lost units",
            Self::Artefact { .. } => "a stimulus artefact",
            Self::DoubledUnits { .. } => "doubled units",
            Self::Gaps { .. } => "gaps",
            Self::Dropouts { .. } => "a sorter's dropouts",
            Self::Noise { .. } => "electrical noise",
        }
    }

    /// Whether it could have made the finding with this key or, if nothing was found, have hidden one.
    pub(crate) fn bears_on(&self, finding: &str, is_found: bool) -> bool {
        let is_over_time = ["change", "plasticity"].contains(&finding);
        let is_among = |keys: &[&str]| keys.contains(&finding);
        match self {
            Self::EventLag { .. } => true,
            Self::LabelShift { .. } => !is_among(&["timing", "packets"]),
            // Both act on all stimuli alike, so they make no tuning.
            Self::Latency { .. } | Self::LostUnits { .. } => {
                let is_safe = is_among(&[
                    "timing",
                    "packets",
                    "forecast",
                    "prediction",
                    "transfer",
                    "tuning",
                    "population",
                ]);
                is_over_time || (is_found && !is_safe)
            }
            Self::Artefact { .. } => is_found && finding != "packets",
            Self::DoubledUnits { .. } => {
                is_found && is_among(&["packets", "between", "population"])
            }
            Self::Gaps { .. } | Self::Dropouts { .. } | Self::Noise { .. } => {
                is_found && finding == "packets"
            }
        }
    }
}
