//! Each unit's map from its early rates to its late rate, by least squares (Luczak et al. 2022, Figs. 4 and 6c):
//!
//! ```text
//! predicted late rate = intercept + Σ slope[bin] × early rate[bin]
//! ```
//!
//! A [`Predictor`] is fitted to responses or to spontaneous packets, and can then only predict. It knows its units by
//! name, so it applies to any recording of the same units. To judge one on the conditions that it is fitted to, use
//! [`cross_validate`](super::prediction::cross_validate).
//!
//! ```
//! use spikecast::Silent;
//! use spikecast::analysis::{predictor::Predictor, responses};
//! use spikecast::synth::{Design, World, synthesize};
//!
//! let design = Design::new(World::Static);
//! let monday = responses::measure(&synthesize(&design, 0)?.recording, &Default::default(), &Silent)?;
//! let tuesday = responses::measure(&synthesize(&design, 1)?.recording, &Default::default(), &Silent)?;
//! let predicted = Predictor::fit(&monday)?.predict(&tuesday)?;
//! assert_eq!(predicted.dim(), tuesday.late_rates().dim());
//! # Ok::<(), spikecast::Error>(())
//! ```

use std::collections::HashMap;

use ndarray::{Array2, ArrayView1};
use rayon::prelude::*;

use super::Windows;
use super::epochs::{Cells, Deal, MeanRates};
use super::groups::{Groups, check_one_each};
use super::limits::{check_count, refusal};
use super::outcome::{ForUnit, for_unit};
use super::packets::Packets;
use super::responses::{Responses, UnitResponse};
use super::windows::spell;
use crate::stats::LinearModel;
use crate::{Error, Recording, Result, Time, Window};

/// How a predictor is fitted to packets.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// Counted from each packet's onset.
    pub windows: Windows,
    /// The spikes that a unit needs in those windows, over all packets, to have a model.
    pub min_spikes: usize,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            windows: Windows::for_packets(),
            min_spikes: 20,
        }
    }
}

impl Settings {
    pub(super) fn check(&self) -> Result<()> {
        self.windows.check("packet-early")?;
        check_count("min-spikes", self.min_spikes, 1, 1e9)
    }
}

/// A fitted model for each unit that fires enough to have one.
#[derive(Debug, Clone)]
pub struct Predictor {
    pub(super) windows: Windows,
    min_spikes: usize,
    models: HashMap<String, ForUnit<UnitModel>>,
    /// Whether it was fitted to packets that are no more frequent than chance. It then carries no verdict.
    pub(super) rests_on_chance: bool,
}

#[derive(Debug, Clone)]
pub(super) struct UnitModel {
    pub(super) line: LinearModel,
    /// What it was fitted to.
    pub(super) training: MeanRates,
    /// The unit's mean rate in packets, if those are what it was fitted to.
    pub(super) packet_hz: Option<f64>,
    /// If it was fitted to packets, the same model from groups that no seed or single packet can move.
    steady: Option<Box<Self>>,
}

impl UnitModel {
    fn fit(training: MeanRates, packet_hz: Option<f64>) -> Self {
        let line = LinearModel::fit(training.early.view(), &training.late);
        Self {
            line,
            training,
            packet_hz,
            steady: None,
        }
    }

    /// The model on which the verdict on transfer rests.
    pub(super) fn steady(&self) -> &Self {
        self.steady.as_deref().unwrap_or(self)
    }
}

/// A responsive unit and its model.
#[derive(Clone, Copy)]
pub(super) struct Modelled<'a> {
    pub(super) unit: &'a UnitResponse,
    pub(super) model: &'a UnitModel,
}

impl Predictor {
    /// Fits each responsive unit to its mean responses in all conditions.
    ///
    /// # Errors
    /// [`NotApplicable`](crate::ErrorKind::NotApplicable) without responsive units, or with too few conditions.
    pub fn fit(responses: &Responses) -> Result<Self> {
        let windows = responses.windows();
        let conditions = responses.trials.deal(Deal::WHOLE);
        require_conditions(conditions.len(), windows.n_features() + 2, "")?;
        let models = responses.responsive()?.into_iter().map(|unit| {
            let training = unit?.raster.mean_rates(windows, &conditions);
            Ok(UnitModel::fit(training, None))
        });
        let names = responses.units.iter().map(|unit| unit.name.clone());
        Ok(Self {
            windows,
            min_spikes: responses.settings.min_spikes,
            models: names.zip(models).collect(),
            rests_on_chance: false,
        })
    }

    /// Fits each unit to its mean activity in each group of packets. `recording` is the one that they are from.
    ///
    /// A packet whose late window leaves spontaneous time is not used.
    ///
    /// # Errors
    /// [`NotApplicable`](crate::ErrorKind::NotApplicable) if that leaves fewer than two groups.
    pub fn fit_to_packets(
        recording: &Recording,
        packets: &Packets,
        groups: &Groups,
        settings: &Settings,
    ) -> Result<Self> {
        Self::fit_to_some(
            recording,
            packets,
            groups,
            &vec![true; packets.list.len()],
            settings,
        )
    }

    /// The same from only those packets that `is_chosen` marks.
    pub(super) fn fit_to_some(
        recording: &Recording,
        packets: &Packets,
        groups: &Groups,
        is_chosen: &[bool],
        settings: &Settings,
    ) -> Result<Self> {
        settings.check()?;
        check_one_each(groups.labels(), packets.list.len())?;
        let windows = settings.windows;
        let mut is_used = packets.are_spontaneous_until(windows.late.end);
        for (is_used, is_chosen) in is_used.iter_mut().zip(is_chosen) {
            *is_used &= is_chosen;
        }
        let labels = groups.labels().iter().zip(&is_used);
        let labels = labels.map(|(&label, is_used)| is_used.then_some(label));
        let grouping = Cells::deal(labels, Deal::WHOLE);
        if grouping.len() < 2 {
            return Err(Error::not_applicable(
                "fewer than two packet groups stay in spontaneous time to the end of the late window",
                "move --late earlier, or use --latency to delay only the evoked windows",
            ));
        }

        let epochs = packets.epochs(recording)?;
        let kept = Window::new(Time::ZERO, windows.late.end.max(packets.burst().end));
        let slices = groups.slices(&is_used);
        let burst_seconds = packets.list.len() as f64 * packets.burst().duration().seconds();
        let models = (0..epochs.n_units()).into_par_iter().map(|unit| {
            let raster = epochs.raster(unit, kept);
            let n_spikes: f64 = raster.tally(windows.span(), &grouping).iter().sum();
            if n_spikes < settings.min_spikes as f64 {
                return Err("too few spikes in packets");
            }
            let packet_hz = raster.total(packets.burst()) / burst_seconds;
            let rates = slices.iter().map(|cells| raster.mean_rates(windows, cells));
            let steady = UnitModel::fit(
                MeanRates::stacked(&rates.collect::<Vec<_>>()),
                Some(packet_hz),
            );
            Ok(UnitModel {
                steady: Some(Box::new(steady)),
                ..UnitModel::fit(raster.mean_rates(windows, &grouping), Some(packet_hz))
            })
        });
        let names = recording
            .units()
            .par_iter()
            .map(|unit| unit.name().to_string());
        Ok(Self {
            windows,
            min_spikes: settings.min_spikes,
            models: names.zip(models).collect(),
            rests_on_chance: packets.are_chance(),
        })
    }

    /// The late rates that it expects, in spikes per second: unit × condition. NaN for a unit that has no model.
    ///
    /// # Errors
    /// If `responses` were measured with another late window, or share no unit with the predictor.
    pub fn predict(&self, responses: &Responses) -> Result<Array2<f64>> {
        self.check_applies_to(responses)?;
        let conditions = responses.trials.deal(Deal::WHOLE);
        let mut predicted = Array2::from_elem((responses.units.len(), conditions.len()), f64::NAN);
        for (unit, mut row) in responses.units.iter().zip(predicted.rows_mut()) {
            if let Ok(model) = self.model_of(unit) {
                let early = unit.raster.early_rates(self.windows, &conditions);
                row.assign(&ArrayView1::from(&model.line.predict(early.view())));
            }
        }
        Ok(predicted)
    }

    /// For each unit of `responses`, its model if it has one and is responsive.
    pub(super) fn for_responsive<'a>(
        &'a self,
        responses: &'a Responses,
    ) -> Result<Vec<ForUnit<Modelled<'a>>>> {
        self.check_applies_to(responses)?;
        let modelled = responses.responsive()?.into_iter().map(|unit| {
            let unit = unit?;
            Ok(Modelled {
                unit,
                model: self.model_of(unit)?,
            })
        });
        let modelled: Vec<_> = modelled.collect();
        if modelled.iter().all(Result::is_err) {
            return Err(Error::not_applicable(
                format!(
                    "no responsive unit has {} spikes in packets",
                    self.min_spikes
                ),
                "include more spontaneous time, or lower --min-spikes",
            ));
        }
        Ok(modelled)
    }

    fn model_of(&self, unit: &UnitResponse) -> ForUnit<&UnitModel> {
        for_unit(
            self.models
                .get(&unit.name)
                .ok_or("not among the predictor's units")?,
        )
    }

    fn check_applies_to(&self, responses: &Responses) -> Result<()> {
        if self.windows.late != responses.windows().late {
            let cause = format!(
                "the predictor was fitted to {} ms, and the responses were measured in {} ms",
                spell(self.windows.late),
                spell(responses.windows().late)
            );
            return Err(refusal("late", cause, "use one late window for both"));
        }
        if !responses
            .units
            .iter()
            .any(|unit| self.models.contains_key(&unit.name))
        {
            return Err(
                Error::new("cannot apply the predictor", "it has none of these units")
                    .remedy("give each unit the same name in both recordings"),
            );
        }
        Ok(())
    }
}

/// `qualifier` says which conditions were counted, as in " with two trials or more".
pub(super) fn require_conditions(found: usize, needed: usize, qualifier: &str) -> Result<()> {
    if found >= needed {
        return Ok(());
    }
    Err(Error::not_applicable(
        format!("it needs {needed} conditions{qualifier}, and the recording has {found}"),
        "if several stimuli were used, name their column with --stimulus-column",
    ))
}
