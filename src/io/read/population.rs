//! Units as a file gives them, and the cleaning that all formats share.

use std::collections::HashMap;
use std::path::Path;

use rayon::prelude::*;

use super::reader::{Reader, listed, unreadable};
use super::trials::TrialIndex;
use crate::parse::number;
use crate::recording::{Spikes, natural_order};
use crate::{Intervals, Time, Unit};

/// Units whose spikes are still in the file's order.
#[derive(Default)]
pub(super) struct Population {
    pub(super) units: Vec<Unit>,
    /// Set if the times count from each trial's onset.
    pub(super) trials: Option<TrialIndex>,
    /// By unit name, where the file says.
    pub(super) observed: HashMap<String, Intervals>,
    /// The labels that are left out by default.
    pub(super) unwanted: &'static [&'static str],
    /// As in [`Clock`](super::reader::Clock).
    pub(super) doubt: Option<&'static str>,
    /// Whether the format promises nothing about the order of spikes.
    pub(super) any_order: bool,
}

impl Population {
    /// The units of several probes or shanks as one population. Each gets its `column`, whose value leads its name.
    pub(super) fn joined(column: &str, parts: Vec<(String, Self)>) -> Self {
        let mut whole = Self::default();
        for (place, mut part) in parts {
            for mut unit in part.units {
                let name = format!("{place}.{}", unit.name);
                whole.observed.extend(
                    part.observed
                        .remove(&unit.name)
                        .map(|time| (name.clone(), time)),
                );
                unit.metadata.entry("cluster".into()).or_insert(unit.name);
                unit.metadata.insert(column.into(), place.clone());
                whole.units.push(Unit { name, ..unit });
            }
            whole.unwanted =
                std::cmp::max_by_key(whole.unwanted, part.unwanted, |labels| labels.len());
            whole.doubt = whole.doubt.or(part.doubt);
        }
        whole
    }

    /// Drops the spikes before time zero, and reports them as `what`.
    pub(super) fn drop_negative(&mut self, reader: &mut Reader, what: &str) {
        let drop_from = |unit: &mut Unit| {
            let before = unit.spikes.len();
            if unit.spikes.has_negative() {
                unit.spikes
                    .edit(|times| times.retain(|&time| time >= Time::ZERO));
            }
            before - unit.spikes.len()
        };
        reader.dropped(what, self.units.par_iter_mut().map(drop_from).sum());
    }

    /// Puts units and spikes in order, and reports what the disorder says about the file.
    pub(super) fn tidy(&mut self, path: &Path, reader: &mut Reader) {
        let nameless: usize = self
            .units
            .extract_if(.., |unit| unit.name.is_empty())
            .map(|unit| unit.spikes.len())
            .sum();
        reader.dropped("Spikes without a unit", nameless);
        self.check_names(reader);
        self.units.sort_by(|a, b| natural_order(&a.name, &b.name));
        self.drop_placeholders(reader);
        let orders: Vec<Order> = self
            .units
            .par_iter_mut()
            .filter(|unit| !unit.spikes.is_sorted())
            .map(|unit| unit.spikes.edit(|times| Order::restore(times)))
            .collect();
        let unsorted = orders.len();
        let resets = orders
            .iter()
            .filter(|&&order| order == Order::Reset)
            .count();
        if resets > 0
            && resets * 2
                >= self
                    .units
                    .iter()
                    .filter(|unit| unit.spikes.len() >= 10)
                    .count()
        {
            let cause = format!(
                "the spike times of {resets} units jump back and start again, as after a clock reset or when trials or \
                 sessions are joined; sorting lays those pieces on top of each other"
            );
            if self.any_order || reader.options.allow_resets {
                reader.warn(format!(
                    "Unless the rows are merely in another order, the results are wrong: {cause}."
                ));
            } else {
                reader.problem(
                    unreadable(path, cause).remedy(
                        "put the pieces on one clock, or pass --allow-resets if they already are",
                    ),
                    None,
                );
            }
        } else if unsorted > 0 {
            reader.assume(format!(
                "Units whose spikes were not in time order, and were sorted: {unsorted}."
            ));
        }
        if reader.options.drop_repeats {
            let drop_repeats = |unit: &mut Unit| {
                let before = unit.spikes.len();
                unit.spikes.edit(Vec::dedup);
                before - unit.spikes.len()
            };
            let n_repeats = self.units.iter_mut().map(drop_repeats).sum();
            reader.dropped("Spikes that repeat another of the same unit", n_repeats);
        }
    }

    /// Drops a spreadsheet's subtotals, and points out names that may be one unit typed in two ways.
    fn check_names(&mut self, reader: &mut Reader) {
        let is_total = |unit: &mut Unit| unit.spikes.len() <= 1 && number::is_total(&unit.name);
        let totals: Vec<String> = self
            .units
            .extract_if(.., is_total)
            .map(|unit| unit.name)
            .collect();
        if !totals.is_empty() {
            reader.warn(format!(
                "Rows of totals are no units, and are left out: {}.",
                listed(totals)
            ));
        }
        let mut seen = HashMap::new();
        let mut twins = Vec::new();
        for unit in &self.units {
            let earlier = seen.insert(
                number::plain_spelling(&unit.name).to_lowercase(),
                &unit.name,
            );
            twins.extend(
                earlier
                    .into_iter()
                    .flat_map(|earlier| [earlier, &unit.name]),
            );
        }
        if !twins.is_empty() {
            reader.warn(format!(
                "Some units' names differ only in letter case or spaces. They are kept apart: {}.",
                listed(twins)
            ));
        }
    }

    /// Some tools pad with -1. It is no time if nothing else is negative.
    fn drop_placeholders(&mut self, reader: &mut Reader) {
        let with_negatives = self
            .units
            .par_iter()
            .filter(|unit| unit.spikes.has_negative());
        let negatives: Vec<Time> = with_negatives
            .flat_map_iter(Unit::copy_spikes)
            .filter(|&time| time < Time::ZERO)
            .collect();
        let is_placeholder =
            |time: &Time| [-1_000_000_000, -1_000_000, -1000].contains(&time.nanos());
        if !negatives.is_empty()
            && negatives
                .iter()
                .all(|time| is_placeholder(time) && *time == negatives[0])
        {
            self.drop_negative(reader, "Spike times of -1, which look like padding,");
        }
    }

    /// Objects to times that make the recording absurdly long and sparse if they are seconds.
    pub(super) fn check_seconds(&self, path: &Path, reader: &mut Reader) {
        let Some(option) = self.doubt else { return };
        let active = || {
            self.units
                .iter()
                .map(|unit| &unit.spikes)
                .filter(|spikes| !spikes.is_empty())
        };
        let (Some(first), Some(last)) = (
            active().filter_map(Spikes::first).min(),
            active().filter_map(Spikes::last).max(),
        ) else {
            return;
        };
        let span = (last - first).seconds();
        let rate = active().map(Spikes::len).sum::<usize>() as f64 / active().count() as f64 / span;
        if span < 3600.0 || rate > 0.15 {
            return;
        }
        // Sessions days apart are sparse too, but their spikes are still close together.
        let (mut n_gaps, mut n_long) = (0, 0);
        for times in active().map(Spikes::to_vec) {
            for pair in times.windows(2) {
                n_gaps += 1;
                n_long += usize::from(pair[1] - pair[0] > Time::from_millis(2000));
            }
        }
        if 2 * n_long <= n_gaps {
            return;
        }
        let cause = format!(
            "the times run to {:.0} s ({:.1} days) at {rate:.1e} spikes/s per unit, so they are probably not seconds",
            last.seconds(),
            last.seconds() / 86_400.0
        );
        let remedy =
            format!("pass --{option} ms (or us, or samples), or --{option} s if they really are");
        reader.problem(
            unreadable(path, cause).remedy(remedy),
            (rate > 2e-4).then(|| (option, "ms".into())),
        );
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Order {
    Jumbled,
    /// Long rising runs that cover the same time.
    Reset,
}

impl Order {
    /// Sorts spikes that are out of order, and says how they were.
    fn restore(spikes: &mut [Time]) -> Self {
        let earliest = spikes.iter().copied().min().unwrap_or_default();
        let falls: Vec<&[Time]> = spikes.windows(2).filter(|pair| pair[1] < pair[0]).collect();
        let starts_again = |pair: &&[Time]| {
            pair[0] - pair[1] > ((pair[0] - earliest) / 2).max(Time::from_millis(100))
        };
        let is_rotated = falls.len() == 1 && spikes.last() <= spikes.first();
        let is_reset = falls.len() * 5 <= spikes.len()
            && spikes.len() >= 10
            && !is_rotated
            && falls.iter().any(starts_again);
        spikes.sort_unstable();
        if is_reset { Self::Reset } else { Self::Jumbled }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_reset_is_told_from_mere_disorder() {
        let order = |seconds: Vec<i32>| {
            Order::restore(
                &mut seconds
                    .iter()
                    .map(|s| Time::from_millis(s * 1000))
                    .collect::<Vec<_>>(),
            )
        };
        assert_eq!(order((0..20).chain(0..50).collect()), Order::Reset);
        assert_eq!(order((20..50).chain(0..20).collect()), Order::Jumbled);
        assert_eq!(
            order((0..50).map(|at| at * 17 % 50).collect()),
            Order::Jumbled
        );
        assert_eq!(
            order((0..20).chain([18]).chain(20..30).collect()),
            Order::Jumbled
        );
    }
}
