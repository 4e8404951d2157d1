//! The mean rate in each group of packets: of all units, and of one that a rule chooses.

use super::means::{Mean, mean_rates};
use crate::analysis::epochs::Bins;
use crate::analysis::pipeline::Stages;
use crate::analysis::settings::Settings;
use crate::{Recording, Time, Window};

#[derive(Debug, Clone)]
pub(crate) struct GroupProfiles {
    /// They reach past the late window of the packet model.
    pub(crate) bins: Bins,
    /// By group, and then by bin.
    pub(crate) population: Vec<Vec<Mean>>,
    /// The same for the unit with the median count of those that have a packet model, and its place.
    pub(crate) unit: Option<(usize, Vec<Vec<Mean>>)>,
}

impl GroupProfiles {
    pub(super) fn new(recording: &Recording, stages: &Stages, settings: &Settings) -> Option<Self> {
        let (packets, groups) = (stages.packets.ok()?, stages.groups.ok()?);
        let end = settings.activity.span.max(settings.late.end);
        let bins = Bins::equal(Window::new(Time::ZERO, end), settings.bin);
        let rasters = packets.rasters_until(recording, end).ok()?;
        let mut members = vec![Vec::new(); groups.summary().sizes.len()];
        let is_whole = packets.are_spontaneous_until(end);
        for (packet, &group) in groups.labels().iter().enumerate() {
            members[group].extend(is_whole[packet].then_some(packet));
        }

        let fits = stages
            .transfer
            .ok()
            .map_or(&[][..], |transfer| &transfer.fits);
        let modelled = (0..fits.len()).filter(|&unit| fits[unit].is_ok());
        let mut by_count: Vec<(usize, f64)> = modelled
            .map(|unit| (unit, rasters[unit].total(bins.span())))
            .collect();
        by_count.sort_by(|a, b| a.1.total_cmp(&b.1));
        let median = by_count.get(by_count.len() / 2);
        Some(Self {
            population: mean_rates(&rasters, bins.windows(), &members),
            unit: median.map(|&(unit, _)| {
                (
                    unit,
                    mean_rates(&rasters[unit..=unit], bins.windows(), &members),
                )
            }),
            bins,
        })
    }
}
