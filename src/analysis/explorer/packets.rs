//! The mean rate in each group of packets: of all units, and of one that a rule chooses.

use std::ops::Range;

use ndarray::Array2;

use super::means::{Mean, mean_rates};
use crate::analysis::epochs::{Bins, Epochs};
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
        let epochs = packets.epochs(recording).ok()?;
        let all = Counts::of(&epochs, 0..epochs.n_units(), &bins);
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
        let mut by_count: Vec<(usize, f64)> =
            modelled.map(|unit| (unit, all.totals[unit])).collect();
        by_count.sort_by(|a, b| a.1.total_cmp(&b.1));
        let median = by_count.get(by_count.len() / 2);
        let of_unit =
            |unit: usize| Counts::of(&epochs, unit..unit + 1, &bins).rates(&bins, &members);
        Some(Self {
            population: all.rates(&bins, &members),
            unit: median.map(|&(unit, _)| (unit, of_unit(unit))),
            bins,
        })
    }
}

/// The spikes of some units.
struct Counts {
    /// Of all of them: packet × bin.
    summed: Array2<f64>,
    /// Of each, over all packets and bins.
    totals: Vec<f64>,
}

impl Counts {
    fn of(epochs: &Epochs, units: Range<usize>, bins: &Bins) -> Self {
        let mut summed = Array2::zeros((epochs.len(), bins.len()));
        let add = |unit: usize| {
            let mut total = 0.0;
            epochs.each(unit, bins, |packet, bin, count| {
                summed[[packet, bin]] += count;
                total += count;
            });
            total
        };
        let totals = units.map(add).collect();
        Self { summed, totals }
    }

    fn rates(&self, bins: &Bins, groups: &[Vec<usize>]) -> Vec<Vec<Mean>> {
        let per_unit = |bin: usize| (&self.summed.column(bin) / self.totals.len() as f64).to_vec();
        mean_rates(per_unit, bins.windows(), groups)
    }
}
