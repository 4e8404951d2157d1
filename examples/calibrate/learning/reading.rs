//! What the stages of learning say of many recordings, as the cells of a table's row.

use std::collections::BTreeMap;
use std::ops::Range;

use rayon::prelude::*;
use spikecast::analysis::learning::{self, Basis, Change, Effect};
use spikecast::analysis::predictor::Predictor;
use spikecast::analysis::{Settings, auto, groups, packets, plasticity, responses};
use spikecast::{ErrorKind, Recording, Result, Silent};

use crate::MOST_FALSE_POSITIVES;

const LEAST_COVERAGE: f64 = 0.92;

/// What is true of a row's recordings.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Truth {
    /// This share of surprise becomes change.
    Planted(f64),
    /// The same in a real recording, of whose size no power is demanded.
    Resampled(f64),
    /// Something else changes the tuning, so k may be anything.
    Rival,
    /// Only reported.
    Unjudged,
}

impl Truth {
    fn k(self) -> Option<f64> {
        match self {
            Self::Planted(k) | Self::Resampled(k) => Some(k),
            Self::Rival | Self::Unjudged => None,
        }
    }

    /// The shares of recordings that may get the specific answer.
    fn allowed(self) -> std::ops::RangeInclusive<f64> {
        match self {
            Self::Rival | Self::Planted(0.0) => 0.0..=MOST_FALSE_POSITIVES,
            Self::Planted(1.0..) => 0.7..=1.0,
            Self::Planted(0.5..) => 0.4..=1.0,
            _ => 0.0..=1.0,
        }
    }
}

/// One recording. A stage that does not apply leaves `None`.
struct Reading {
    link_p: Option<f64>,
    across_r: Option<f64>,
    specific_p: Option<f64>,
    effect: Option<Effect>,
    seen: Vec<Change>,
}

impl Reading {
    fn of(recording: &Recording, settings: &Settings, basis: Basis, seed: u64) -> Result<Self> {
        let mut settings = crate::tally::trimmed(settings.clone(), &[]);
        if settings.auto {
            settings = auto::fit(recording, &settings, &Silent)?.settings;
        }
        let responses = responses::measure(recording, &settings.responses(), &Silent)?;
        let predictor = match basis {
            Basis::AcrossUnits => {
                let packets = packets::detect(
                    recording,
                    &settings.packets(responses.latency()),
                    seed,
                    &Silent,
                )?;
                let groups = groups::cluster(&packets, &settings.groups(), seed, &Silent)?;
                Some(Predictor::fit_to_packets(
                    recording,
                    &packets,
                    &groups,
                    &settings.predictor(),
                )?)
            }
            _ => None,
        };
        let effect = match &predictor {
            Some(predictor) => learning::effect_across_units(&responses, predictor),
            None => learning::effect(&responses),
        };
        let link = plasticity::test(
            &responses,
            predictor.as_ref(),
            &settings.tests(),
            seed,
            &Silent,
        )?;
        let changes = if_it_applies(learning::changes(&responses, &Default::default()))?;
        Ok(Self {
            link_p: link.summary().overall.ok().map(|test| test.p),
            across_r: link.summary().across_units.ok().map(|test| test.r),
            specific_p: if_it_applies(learning::specificity(&responses, &Default::default()))?
                .map(|test| test.p),
            effect: if_it_applies(effect)?,
            seen: changes
                .map(|changes| changes.summary().seen.clone())
                .unwrap_or_default(),
        })
    }
}

fn if_it_applies<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Err(error) if error.kind() == ErrorKind::NotApplicable => Ok(None),
        other => other.map(Some),
    }
}

pub struct Readings(Vec<Reading>);

impl Readings {
    pub const HEADER: &str =
        "Runs | Link | Specific | Median k | Median limit | Covers | Changes named";

    pub fn of(
        seeds: Range<u64>,
        settings: &Settings,
        basis: Basis,
        make: impl Fn(u64) -> Result<Recording> + Sync,
    ) -> Result<Self> {
        let readings = seeds
            .into_par_iter()
            .map(|seed| Reading::of(&make(seed)?, settings, basis, seed));
        readings.collect::<Result<_>>().map(Self)
    }

    /// The share of the recordings with a value in which it is true.
    fn share(&self, value: impl Fn(&Reading) -> Option<bool>) -> Option<f64> {
        let values: Vec<bool> = self.0.iter().filter_map(value).collect();
        (!values.is_empty())
            .then(|| values.iter().filter(|&&value| value).count() as f64 / values.len() as f64)
    }

    fn effects(&self) -> impl Iterator<Item = &Effect> {
        self.0.iter().filter_map(|reading| reading.effect.as_ref())
    }

    pub fn specific(&self) -> Option<f64> {
        self.share(|reading| Some(reading.specific_p? <= 0.05))
    }

    /// An unbounded limit covers every k.
    fn coverage(&self, k: f64) -> Option<f64> {
        self.share(|reading| {
            Some(
                reading
                    .effect
                    .as_ref()?
                    .upper_k
                    .is_none_or(|upper| upper >= k),
            )
        })
    }

    fn median_k(&self) -> String {
        decimal(median(
            self.effects().filter_map(|effect| effect.k).collect(),
        ))
    }

    /// The share of recordings in which any change is named, and the kinds that are in a fifth or more.
    fn changes(&self) -> String {
        let mut counts = BTreeMap::<String, usize>::new();
        for change in self.0.iter().flat_map(|reading| &reading.seen) {
            let name = serde_json::json!(change)
                .as_str()
                .unwrap_or_default()
                .replace('_', " ");
            *counts.entry(name).or_default() += 1;
        }
        let frequent: Vec<String> = counts
            .into_iter()
            .filter(|(_, n)| 5 * n >= self.0.len())
            .map(|(name, _)| name)
            .collect();
        let any = percent(self.share(|reading| Some(!reading.seen.is_empty())));
        if frequent.is_empty() {
            any
        } else {
            format!("{any}: {}", frequent.join(", "))
        }
    }

    pub fn cells(&self, truth: Truth) -> Vec<String> {
        let limits = self
            .effects()
            .map(|effect| effect.upper_k.unwrap_or(f64::INFINITY));
        vec![
            self.0.len().to_string(),
            percent(self.share(|reading| Some(reading.link_p? <= 0.05))),
            percent(self.specific()),
            self.median_k(),
            decimal(median(limits.collect())),
            percent(truth.k().and_then(|k| self.coverage(k))),
            self.changes(),
        ]
    }

    pub fn bias_cells(&self) -> Vec<String> {
        let r: Vec<f64> = self
            .0
            .iter()
            .filter_map(|reading| reading.across_r)
            .collect();
        let mean = r.iter().sum::<f64>() / r.len() as f64;
        let variance = r.iter().map(|r| (r - mean).powi(2)).sum::<f64>() / r.len() as f64;
        vec![
            r.len().to_string(),
            format!("{mean:.3}"),
            format!("{:.3}", variance.sqrt()),
            self.median_k(),
            percent(self.coverage(0.0)),
        ]
    }

    pub fn misses(&self, truth: Truth) -> usize {
        let wrong_rate = self
            .specific()
            .is_some_and(|found| !truth.allowed().contains(&found));
        let uncovered = truth
            .k()
            .and_then(|k| self.coverage(k))
            .is_some_and(|covered| covered < LEAST_COVERAGE);
        usize::from(wrong_rate) + usize::from(uncovered)
    }
}

pub fn median(mut values: Vec<f64>) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied()
}

pub fn percent(share: Option<f64>) -> String {
    share.map_or(String::new(), |share| format!("{:.1}%", 100.0 * share))
}

fn decimal(value: Option<f64>) -> String {
    match value {
        Some(f64::INFINITY) => "none".into(),
        Some(value) => format!("{:.2}", (value * 100.0).round() / 100.0 + 0.0),
        None => String::new(),
    }
}
