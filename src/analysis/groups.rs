//! Packets grouped by which units take part in them (Luczak et al. 2022, Fig. 6b).
//!
//! Each packet is a vector of all units' spike counts. Those are projected on their principal components, and
//! clustered by k-means.
//!
//! ```
//! use spikecast::Silent;
//! use spikecast::analysis::{groups, packets};
//! use spikecast::synth::{Design, World, synthesize};
//!
//! let recording = synthesize(&Design::new(World::Static), 0)?.recording;
//! let packets = packets::detect(&recording, &Default::default(), 0, &Silent)?;
//! let groups = groups::cluster(&packets, &Default::default(), 0, &Silent)?;
//! assert_eq!(groups.scores().dim(), (packets.list().len(), 3));
//!
//! // Or bring groups of your own, one for each packet.
//! let by_size: Vec<usize> = packets.list().iter().map(|packet| usize::from(packet.n_spikes > 30)).collect();
//! let groups = groups::Groups::from_labels(&packets, &by_size, &Default::default())?;
//! assert_eq!(groups.labels(), by_size);
//! # Ok::<(), spikecast::Error>(())
//! ```

use std::cmp::Reverse;

use ndarray::{ArrayView1, ArrayView2, Axis};
use polars::prelude::DataFrame;
use rand::RngCore;
use rand::seq::index::sample;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::epochs::{Cells, Deal};
use super::limits::check_count;
use super::packets::{Packet, PacketRule, Packets, packets_table};
use crate::stats::kmeans::{KMeans, adjusted_rand_index, inertia};
use crate::stats::mean;
use crate::stats::pca::{Components, principal_components};
use crate::stats::random::stream;
use crate::{Error, Progress, Result};

/// Stability is measured on at most this many packets.
const STABILITY_PACKETS: usize = 4_000;
/// Each principal component cuts the packets into at least this many slices.
const FEWEST_SLICES: usize = 4;
/// Above this pooled rate, about twice the one that the published thresholds suit, silences that deep are rare.
const DENSE_HZ: f64 = 400.0;

/// How packets are grouped.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// The packets that grouping needs.
    pub min_packets: usize,
    /// The principal components on which packets are grouped.
    pub components: usize,
    /// The number of groups.
    pub groups: usize,
    /// The restarts of k-means.
    pub restarts: usize,
    /// The random halvings by which the groups' stability is measured; 0 leaves it out.
    pub stability_splits: usize,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            min_packets: 100,
            components: 3,
            groups: 10,
            restarts: 10,
            stability_splits: 3,
        }
    }
}

impl Settings {
    pub(super) fn check(&self) -> Result<()> {
        check_count("components", self.components, 1, 100.0)?;
        check_count("groups", self.groups, 2, 1_000.0)?;
        check_count("min-packets", self.min_packets, self.groups, 1e9)?;
        check_count("restarts", self.restarts, 1, 1_000.0)?;
        check_count("stability-splits", self.stability_splits, 0, 1_000.0)
    }
}

/// Groups of similar packets.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct GroupSummary {
    /// The packets in each group.
    pub sizes: Vec<usize>,
    /// The summed squared distance of packets from their group's mean, in component space.
    pub inertia: f64,
    /// The adjusted Rand index between groups found in separate halves of the packets.
    pub stability: Option<f64>,
}

/// Each packet's group, and its place in principal component space.
#[derive(Debug, Clone)]
pub struct Groups {
    /// With their groups and scores filled in.
    pub(crate) packets: Vec<Packet>,
    labels: Vec<usize>,
    components: Components,
    summary: GroupSummary,
}

/// Clusters the packets. Groups are numbered from 0, the largest first.
///
/// # Errors
/// [`NotApplicable`](crate::ErrorKind::NotApplicable) if the packets are too few, or all alike.
pub fn cluster(
    packets: &Packets,
    settings: &Settings,
    seed: u64,
    progress: &dyn Progress,
) -> Result<Groups> {
    progress.stage("Grouping packets", 0);
    let components = components(packets, settings)?;
    let scores = components.scores.view();
    let clusters =
        KMeans::fit(scores, settings.groups, settings.restarts, seed, progress)?.assign(scores);
    let sizes = group_sizes(&clusters);
    let labels = renumbered(&clusters, |cluster| Reverse(sizes[cluster]));
    let stability = stability(scores, settings, seed, progress)?;
    Ok(Groups::new(packets, components, labels, stability))
}

impl Groups {
    /// Takes groups that were found in another way: a label for each packet, in time order.
    ///
    /// They are numbered anew from 0, in the order of their labels.
    ///
    /// # Errors
    /// If the labels are not one for each packet, and as [`cluster`].
    pub fn from_labels(packets: &Packets, labels: &[usize], settings: &Settings) -> Result<Self> {
        check_one_each(labels, packets.list.len())?;
        let components = components(packets, settings)?;
        Ok(Self::new(
            packets,
            components,
            renumbered(labels, |label| label),
            None,
        ))
    }

    fn new(
        packets: &Packets,
        components: Components,
        labels: Vec<usize>,
        stability: Option<f64>,
    ) -> Self {
        let mut packets = packets.list.clone();
        for (index, packet) in packets.iter_mut().enumerate() {
            packet.group = Some(labels[index]);
            packet.scores = components.scores.row(index).to_vec();
        }
        let inertia = inertia(components.scores.view(), &labels);
        let summary = GroupSummary {
            sizes: group_sizes(&labels),
            inertia,
            stability,
        };
        Self {
            packets,
            labels,
            components,
            summary,
        }
    }

    /// The group of each packet, in time order.
    pub fn labels(&self) -> &[usize] {
        &self.labels
    }

    /// The principal component scores: packet × component.
    pub fn scores(&self) -> ArrayView2<'_, f64> {
        self.components.scores.view()
    }

    /// Each component's share of the total variance.
    pub fn explained_variance(&self) -> &[f64] {
        &self.components.explained
    }

    /// The groups' sizes, tightness and stability.
    pub fn summary(&self) -> &GroupSummary {
        &self.summary
    }

    /// A row for each packet, with its group and scores, as in `packets.csv`.
    pub fn table(&self) -> DataFrame {
        packets_table(&self.packets, self.components.scores.ncols()).to_frame()
    }

    /// Groups that owe nothing to the seed: along each component, the packets that are used in equal slices. There are
    /// about as many slices in all as there are groups.
    ///
    /// Packets seldom fall into clear clusters. k-means then cuts them differently for each seed, and may give one odd
    /// packet a group of its own.
    pub(super) fn slices(&self, is_used: &[bool]) -> Vec<Cells> {
        let scores = &self.components.scores;
        let n_slices = self
            .summary
            .sizes
            .len()
            .div_ceil(scores.ncols())
            .max(FEWEST_SLICES);
        let along = |scores: ArrayView1<f64>| {
            let mut rising: Vec<usize> = (0..is_used.len())
                .filter(|&packet| is_used[packet])
                .collect();
            rising.sort_by(|&a, &b| scores[a].total_cmp(&scores[b]));
            let mut labels = vec![None; is_used.len()];
            for (rank, &packet) in rising.iter().enumerate() {
                labels[packet] = Some(rank * n_slices / rising.len());
            }
            Cells::deal(labels, Deal::WHOLE)
        };
        scores.columns().into_iter().map(along).collect()
    }
}

pub(super) fn check_one_each(labels: &[usize], n_packets: usize) -> Result<()> {
    if labels.len() == n_packets {
        return Ok(());
    }
    let cause = format!("there are {} of them for {n_packets} packets", labels.len());
    Err(Error::new("cannot use the given packet groups", cause)
        .remedy("give one group for each row of the packets.csv that these settings produce"))
}

fn components(packets: &Packets, settings: &Settings) -> Result<Components> {
    settings.check()?;
    if packets.list.len() < settings.min_packets {
        return Err(too_few(packets, settings));
    }
    principal_components(&packets.counts, settings.components).ok_or_else(|| {
        Error::not_applicable(
            "all packets hold the same spike counts",
            "check whether they are a repeating artefact",
        )
    })
}

fn too_few(packets: &Packets, settings: &Settings) -> Error {
    let reason = format!(
        "grouping needs {} packets, and the rule finds {}",
        settings.min_packets,
        packets.list.len()
    );
    let pooled_hz = packets.spontaneous.pooled_hz();
    let remedy = match (pooled_hz > DENSE_HZ, packets.settings.rule) {
        (true, PacketRule::Fixed) => format!(
            "at {pooled_hz:.0} spikes/s the population is seldom silent; let --auto or --packet-rule scaled fit the \
             rule to that rate, and analyse each area apart with --split-by"
        ),
        (true, PacketRule::Scaled) => {
            "keep to the units of one area, or to a state such as sleep".into()
        }
        (false, _) => "include more spontaneous time or more units, or lower --activity".into(),
    };
    Error::not_applicable(reason, remedy)
}

fn group_sizes(labels: &[usize]) -> Vec<usize> {
    let mut sizes = vec![0; labels.iter().max().map_or(0, |last| last + 1)];
    for &label in labels {
        sizes[label] += 1;
    }
    sizes
}

/// The same groups, numbered from 0 without gaps in order of `key`.
fn renumbered<K: Ord>(labels: &[usize], key: impl Fn(usize) -> K) -> Vec<usize> {
    let mut order = labels.to_vec();
    order.sort_unstable();
    order.dedup();
    order.sort_by_key(|&label| key(label));
    labels
        .iter()
        .filter_map(|label| order.iter().position(|other| other == label))
        .collect()
}

/// How well groups found in two random halves of the packets agree, when each is used to sort both halves.
fn stability(
    scores: ArrayView2<f64>,
    settings: &Settings,
    seed: u64,
    progress: &dyn Progress,
) -> Result<Option<f64>> {
    let agreement = |split: u64| {
        let mut generator = stream(seed, "group stability", split);
        let drawn = sample(
            &mut generator,
            scores.nrows(),
            scores.nrows().min(STABILITY_PACKETS),
        )
        .into_vec();
        let points = scores.select(Axis(0), &drawn);
        let (first_half, second_half) = points.view().split_at(Axis(0), drawn.len() / 2);
        let first = KMeans::fit(
            first_half,
            settings.groups,
            settings.restarts,
            generator.next_u64(),
            progress,
        )?;
        let second = KMeans::fit(
            second_half,
            settings.groups,
            settings.restarts,
            generator.next_u64(),
            progress,
        )?;
        Ok(adjusted_rand_index(
            &first.assign(points.view()),
            &second.assign(points.view()),
        ))
    };
    let splits = (0..settings.stability_splits as u64).into_par_iter();
    let agreements: Vec<Option<f64>> = splits.map(agreement).collect::<Result<_>>()?;
    Ok(mean(&agreements.into_iter().flatten().collect::<Vec<_>>()))
}
