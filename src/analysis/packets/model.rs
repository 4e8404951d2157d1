//! Each unit's map from early to late activity, learnt from spontaneous packets alone (Luczak et al. 2022, Fig. 6c).

use rayon::prelude::*;

use super::Packets;
use crate::analysis::evoked::{Evoked, UnitResponse};
use crate::analysis::outcome::ForUnit;
use crate::analysis::prediction::Averages;
use crate::analysis::raster::Grouping;
use crate::analysis::{Settings, Skip};
use crate::stats::LinearModel;
use crate::{Time, Window};

pub(in crate::analysis) struct PacketModel<'a> {
    pub(in crate::analysis) unit: &'a UnitResponse,
    pub(in crate::analysis) line: LinearModel,
    /// The group averages that it was fitted to.
    pub(in crate::analysis) training: Averages,
    /// Whether the unit's rate in packets is above its threshold.
    pub(in crate::analysis) is_driven: bool,
}

/// A model for each responsive unit that fires enough in packets.
pub(in crate::analysis) fn fit<'a>(
    packets: &Packets,
    evoked: &'a Evoked,
    settings: &Settings,
) -> Result<Vec<ForUnit<PacketModel<'a>>>, Skip> {
    let labels = &packets.groups.as_ref()?.labels;
    let groups = Grouping::new(
        labels
            .iter()
            .zip(&packets.is_whole)
            .map(|(&label, whole)| whole.then_some(label)),
    );
    if groups.len() < 2 {
        let reason =
            "fewer than two packet groups stay in spontaneous time to the end of the late window";
        return Err(Skip::new(
            reason,
            "move --late earlier, or use --latency to delay only the evoked windows",
        ));
    }
    let burst = Window::new(Time::ZERO, settings.activity.span);
    let models: Vec<_> = (evoked.responsive()?.into_par_iter().zip(&packets.rasters))
        .map(|(unit, raster)| {
            let unit = unit?;
            let spikes = raster.within(Window::new(settings.packet_early.start, settings.late.end));
            if spikes.filter(|spike| packets.is_whole[spike.0]).count() < settings.min_spikes {
                return Err("too few spikes in packets");
            }
            let training = Averages::new(raster, settings.packet_early, &groups, settings);
            let rate =
                raster.count(burst) as f64 / (labels.len() as f64 * burst.duration().seconds());
            let is_driven = unit.threshold_hz.is_none_or(|threshold| rate > threshold);
            Ok(PacketModel {
                unit,
                line: LinearModel::fit(training.early.view(), &training.late),
                training,
                is_driven,
            })
        })
        .collect();
    if models.iter().all(Result::is_err) {
        let reason = format!(
            "no responsive unit has {} spikes in packets",
            settings.min_spikes
        );
        return Err(Skip::new(
            reason,
            "include more spontaneous time, or lower --min-spikes",
        ));
    }
    Ok(models)
}
