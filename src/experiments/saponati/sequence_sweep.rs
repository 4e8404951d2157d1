//! Figs. S2 and S3: how often the neuron finds the start of the sequence, as one quantity at a time is varied.

use serde::{Deserialize, Serialize};

use super::Sequence;
use super::neuron::{each, pairs, percent};
use crate::Result;
use crate::experiments::settings::settings;
use crate::experiments::table::row;
use crate::experiments::{About, Context, Experiment, Needs, Outcome, Table};
use crate::io::saved::variant_name;

/// What `sequence-sweep` varies.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Swept {
    /// The membrane's time constant, in ms.
    TauM,
    /// The voltage above which the neuron fires.
    Threshold,
    /// The initial weight of every input.
    InitialWeight,
    /// The inputs in the sequence.
    Length,
    /// The jitter in ms, with no other noise.
    Jitter,
    /// The limit on the random rates in Hz, with no other noise.
    Background,
    /// The inputs that only fire at random.
    Distractors,
}

settings! {
    /// `sequence-sweep`: How robustly the neuron finds the start of a sequence.
    ///
    /// After Saponati & Vinck 2023, Figs. S2 and S3.
    SequenceSweep {
        /// Independent runs for each value
        seeds: usize = 100, [1, 10_000];
        /// Presentations, each with fresh noise
        epochs: usize = 2000, [1, 1e6];
        /// What to vary: tau-m, threshold, initial-weight, length, jitter, background or distractors
        vary: Vec<Swept> = Swept::ALL.into();
    }
}

impl Experiment for SequenceSweep {
    const ABOUT: About = About {
        name: "sequence-sweep",
        title: "How robustly the neuron finds the start of a sequence",
        source: "Saponati & Vinck 2023, Figs. S2, S3",
        needs: Needs::Nothing,
        example: "--vary jitter,background --seeds 20",
    };
    const CHOICES: &[&str] = &["vary"];

    fn quick(self) -> Self {
        Self {
            seeds: 1,
            epochs: 1000,
            ..self
        }
    }

    fn run(&self, context: &Context) -> Result<Outcome> {
        let points: Vec<Point> = self.vary.iter().flat_map(|swept| swept.points()).collect();
        let tasks = pairs(&points, &Vec::from_iter(0..self.seeds));
        let successes = each(context, "Learning", &tasks, |&(point, run)| {
            Sequence {
                epochs: self.epochs,
                ..point.settings()
            }
            .succeeds(context, run)
        })?;

        let mut outcome = Outcome::default();
        let columns = ["varied", "value", "success_percent"];
        let mut table = Table::new("sweep", &columns);
        for (point, runs) in points.iter().zip(successes.chunks(self.seeds)) {
            let (name, value) = (variant_name(point.swept), point.value);
            let success = percent(runs.iter().copied());
            table.push(row![name.as_str(), value, success]);
            let key = format!("success_percent_{}_{value}", name.replace('-', "_"));
            outcome
                .check(
                    key,
                    format!("{name} {value}: runs that succeed (%)"),
                    success,
                )
                .claimed(point.published);
        }
        outcome.tables.push(table);
        outcome.note(
            "The neuron and the criterion are those of `sequence`, with a fixed onset and initial weights of 0.01. Jitter \
             and background are each varied with no other noise; the other sweeps have the noise of Fig. 2b. The published \
             values are read from the authors' saved plots.",
        );
        outcome.note(
            "Assumed: the number of epochs. Departure: the paper varies τm and the threshold under Adam and shows the loss \
             (Fig. S2); here they are varied under the online rule, and scored like the rest.",
        );
        Ok(outcome)
    }
}

/// One value of a sweep.
#[derive(Debug, Clone, Copy)]
struct Point {
    swept: Swept,
    value: f64,
    /// The percentage of the authors' runs that succeed.
    published: Option<&'static str>,
}

impl Swept {
    const ALL: [Self; 7] = [
        Self::TauM,
        Self::Threshold,
        Self::InitialWeight,
        Self::Length,
        Self::Jitter,
        Self::Background,
        Self::Distractors,
    ];

    fn points(self) -> Vec<Point> {
        let values: &[(f64, Option<&str>)] = match self {
            Self::TauM => &[(5.0, None), (10.0, None), (20.0, None)],
            Self::Threshold => &[(0.7, None), (1.4, None), (2.8, None)],
            Self::InitialWeight => &[
                (0.001, Some("99 to 100")),
                (0.01, Some("99 to 100")),
                (0.05, Some("99 to 100")),
                (0.1, Some("about 82")),
            ],
            Self::Length => &[(25.0, None), (100.0, None), (200.0, None)],
            Self::Jitter => &[(1.0, None), (3.0, None), (5.0, Some("about 73"))],
            Self::Background => &[
                (10.0, None),
                (20.0, Some("about 94")),
                (30.0, Some("about 57")),
                (50.0, Some("about 1")),
            ],
            Self::Distractors => &[(0.0, None), (100.0, None), (200.0, Some("about 85"))],
        };
        values
            .iter()
            .map(|&(value, published)| Point {
                swept: self,
                value,
                published,
            })
            .collect()
    }
}

impl Point {
    fn settings(self) -> Sequence {
        let clean = Sequence::without_noise();
        let noisy = Sequence {
            initial_weight: clean.initial_weight,
            onset_ms: clean.onset_ms,
            ..Sequence::default()
        };
        let count = self.value as usize;
        match self.swept {
            Swept::TauM => Sequence {
                tau_m: self.value,
                ..noisy
            },
            Swept::Threshold => Sequence {
                threshold: self.value,
                ..noisy
            },
            Swept::InitialWeight => Sequence {
                initial_weight: self.value,
                ..noisy
            },
            Swept::Length => Sequence {
                length: count,
                duration_ms: 2.0 * (self.value + 1.0) * noisy.interval_ms,
                ..noisy
            },
            Swept::Jitter => Sequence {
                jitter_ms: self.value,
                ..clean
            },
            // The authors draw whole rates below the limit.
            Swept::Background => Sequence {
                background_hz: count - 1,
                distractor_hz: count - 1,
                ..clean
            },
            Swept::Distractors => Sequence {
                distractors: count,
                ..noisy
            },
        }
    }
}
