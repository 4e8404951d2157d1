//! Packets grouped by which units take part in them (Luczak et al. 2022, Fig. 6b).

use ndarray::{Array2, Axis};
use rand::RngCore;
use rand::seq::index::sample;
use rayon::prelude::*;

use crate::analysis::raster::Raster;
use crate::analysis::results::GroupSummary;
use crate::analysis::{Settings, Skip};
use crate::stats::kmeans::{KMeans, adjusted_rand_index, inertia};
use crate::stats::mean;
use crate::stats::pca::{Components, SparseRow, principal_components};
use crate::stats::random::stream;
use crate::{Time, Window};

/// Stability is measured on at most this many packets.
const STABILITY_PACKETS: usize = 4_000;
/// The units whose counts in every packet are held at once.
const DENSE_UNITS: usize = 128;

pub(in crate::analysis) struct Groups {
    pub(super) components: Components,
    /// One for each packet.
    pub(in crate::analysis) labels: Vec<usize>,
    pub(super) summary: GroupSummary,
}

impl Groups {
    pub(super) fn new(
        rasters: &[Raster],
        n_packets: usize,
        settings: &Settings,
        seed: u64,
    ) -> Result<Self, Skip> {
        let counts = counts(
            rasters,
            n_packets,
            Window::new(Time::ZERO, settings.activity.span),
        );
        let components = principal_components(&counts, rasters.len(), settings.components)
            .ok_or_else(|| {
                Skip::new(
                    "all packets hold the same spike counts",
                    "check whether they are a repeating artefact",
                )
            })?;
        let scores = components.scores.view();
        let (labels, stability) = match &settings.given_groups {
            Some(given) => (renumbered(given, |label| label as i64), None),
            None => {
                let labels =
                    KMeans::fit(scores, settings.groups, settings.restarts, seed).assign(scores);
                let size = |label: usize| labels.iter().filter(|&&other| other == label).count();
                (
                    renumbered(&labels, |label| -(size(label) as i64)),
                    stability(&components.scores, settings, seed),
                )
            }
        };
        let mut sizes = vec![0; labels.iter().max().map_or(0, |last| last + 1)];
        labels.iter().for_each(|&label| sizes[label] += 1);
        let summary = GroupSummary {
            sizes,
            inertia: inertia(scores, &labels),
            stability,
        };
        Ok(Self {
            components,
            labels,
            summary,
        })
    }
}

/// A row for each packet, with the spikes of each unit in `window`.
fn counts(rasters: &[Raster], n_packets: usize, window: Window) -> Vec<SparseRow> {
    let mut rows: Vec<SparseRow> = vec![Vec::new(); n_packets];
    for (first, rasters) in (0u32..)
        .step_by(DENSE_UNITS)
        .zip(rasters.chunks(DENSE_UNITS))
    {
        let column = |raster: &Raster| {
            let mut counts = vec![0u32; n_packets];
            raster
                .within(window)
                .for_each(|(packet, _)| counts[packet] += 1);
            counts
        };
        let columns: Vec<Vec<u32>> = rasters.par_iter().map(column).collect();
        rows.par_iter_mut().enumerate().for_each(|(packet, row)| {
            // Every count is written and only those above zero are kept, which spares a branch that cannot be foreseen.
            let (mut entries, mut kept) = ([(0, 0); DENSE_UNITS], 0);
            for (unit, column) in (first..).zip(&columns) {
                entries[kept] = (unit, column[packet]);
                kept += usize::from(column[packet] > 0);
            }
            row.extend_from_slice(&entries[..kept]);
        });
    }
    rows
}

/// The same groups, numbered from 0 without gaps in order of `key`.
fn renumbered(labels: &[usize], key: impl Fn(usize) -> i64) -> Vec<usize> {
    let mut order = labels.to_vec();
    order.sort_unstable();
    order.dedup();
    order.sort_by_cached_key(|&label| key(label));
    labels
        .iter()
        .filter_map(|label| order.iter().position(|other| other == label))
        .collect()
}

/// How well groups found in two random halves of the packets agree, when each is used to sort both halves.
fn stability(scores: &Array2<f64>, settings: &Settings, seed: u64) -> Option<f64> {
    let agreements: Vec<f64> = (0..settings.stability_splits as u64)
        .into_par_iter()
        .filter_map(|split| {
            let mut generator = stream(seed, "group stability", split);
            let drawn = sample(
                &mut generator,
                scores.nrows(),
                scores.nrows().min(STABILITY_PACKETS),
            )
            .into_vec();
            let points = scores.select(Axis(0), &drawn);
            let (first, second) = points.view().split_at(Axis(0), drawn.len() / 2);
            let [first, second] = [first, second].map(|half| {
                KMeans::fit(
                    half,
                    settings.groups,
                    settings.restarts,
                    generator.next_u64(),
                )
                .assign(points.view())
            });
            adjusted_rand_index(&first, &second)
        })
        .collect();
    mean(&agreements)
}
