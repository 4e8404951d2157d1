//! The output folder of Kilosort 1 to 4, curated in Phy or not.

use std::path::{Path, PathBuf};

use super::Source;
use super::npy::Npy;
use crate::io::parse::params;
use crate::io::read::detect::entries;
use crate::io::read::population::Population;
use crate::io::read::reader::{Clock, Reader, faulty, file_name, unreadable};
use crate::io::read::select::join;
use crate::io::read::table::text;
use crate::io::read::trains::Trains;
use crate::{Result, Time, Unit};

/// Naming one of these names its folder.
pub(in crate::io::read) const FILES: [&str; 3] =
    ["spike_times.npy", "spike_clusters.npy", "params.py"];

pub(in crate::io::read) struct Phy(pub(in crate::io::read) PathBuf);

impl Source for Phy {
    fn format(&self) -> &'static str {
        "Kilosort or Phy folder"
    }

    fn spikes(&mut self, reader: &mut Reader) -> Result<Option<Population>> {
        let (folder, params_path) = (&self.0, self.0.join("params.py"));
        let stated = |reader: &mut Reader| match params_path.exists() {
            true => params::sample_rate(&reader.text(&params_path)?).map_err(faulty(&params_path)),
            false => Ok(None),
        };
        let clock = Clock::ticking(reader.rate(folder, stated)?);
        let mut clusters = folder.join("spike_clusters.npy");
        if !clusters.exists() && folder.join("spike_templates.npy").exists() {
            clusters.set_file_name("spike_templates.npy");
            reader.assume("There is no spike_clusters.npy, so each template is a unit.");
        }
        let mut population = paired(
            &folder.join("spike_times.npy"),
            &clusters,
            clock,
            true,
            reader,
        )?;
        population.drop_spikes(reader, "Spikes before the first sample", |time| {
            time < Time::ZERO
        });
        label(folder, &mut population.units, reader)?;
        Ok(Some(Population {
            unwanted: &["noise"],
            ..population
        }))
    }
}

/// Units from an array of times and one of cluster ids.
pub(super) fn paired(
    times_path: &Path,
    clusters_path: &Path,
    clock: Clock,
    is_samples: bool,
    reader: &mut Reader,
) -> Result<Population> {
    let (times, clusters) = (
        Npy::vector(times_path, reader)?,
        Npy::vector(clusters_path, reader)?,
    );
    if times.len() != clusters.len() {
        let cause = format!(
            "it has {} spikes, and {} has {}",
            times.len(),
            file_name(clusters_path),
            clusters.len()
        );
        return Err(unreadable(times_path, cause).remedy("take both files from the same sorting"));
    }
    let clusters = clusters.labels()?;
    let mut trains = Trains::of(&clusters, times_path, clock)?;
    let mut dealt = 0;
    times.for_each_block(|block| {
        if is_samples
            && block
                .iter()
                .step_by(1 << 10)
                .any(|time| time.fract().abs() > 0.0)
        {
            return Err(unreadable(
                times_path,
                "it holds fractions, so its times are not samples",
            )
            .remedy(
                "if they are seconds, name the files spikes.times.npy and spikes.clusters.npy",
            ));
        }
        dealt += block.len();
        trains.deal(&clusters.codes[dealt - block.len()..dealt], block)
    })?;
    Ok(trains.finish(reader))
}

fn label(folder: &Path, units: &mut [Unit], reader: &mut Reader) -> Result<()> {
    let mut paths = entries(folder)?;
    paths.retain(|path| {
        file_name(path).starts_with("cluster_")
            && path
                .extension()
                .is_some_and(|own| own == "tsv" || own == "csv")
    });
    // Later files win: Phy's export can be stale, and cluster_group.tsv is where it saves the curation.
    paths.sort_by_key(|path| {
        (
            file_name(path).starts_with("cluster_group"),
            !file_name(path).starts_with("cluster_info"),
            path.extension().is_some_and(|own| own == "tsv"),
        )
    });
    for path in paths {
        let content = reader.text(&path)?;
        if content.trim().is_empty() {
            continue;
        }
        let table = text::from_text(&path, &file_name(&path), content, None, reader);
        match join(units, &table) {
            Err(error) if table.name.starts_with("cluster_group") => return Err(error),
            Err(error) => reader.warn(format!(
                "A table of clusters is not used, since spikecast {}.",
                error.sentence()
            )),
            Ok(_) => {}
        }
    }
    // Kilosort copies its own labels to cluster_group.tsv, under the header KSLabel. Only "group" means curation.
    let has = |column: &str| {
        units.iter().any(|unit| {
            unit.metadata
                .keys()
                .any(|name| name.eq_ignore_ascii_case(column))
        })
    };
    let (column, source) = match (has("group"), has("KSLabel")) {
        (true, _) => (
            "group",
            "Labels come from the curation in Phy. Clusters without one are called unsorted.",
        ),
        (_, true) => (
            "KSLabel",
            "Labels are Kilosort's own: the folder has not been curated.",
        ),
        _ => (
            "",
            "The folder has no labels, so every cluster is called unsorted.",
        ),
    };
    reader.assume(source);
    for unit in units {
        let label = unit
            .metadata
            .iter()
            .find(|(name, _)| name.eq_ignore_ascii_case(column))
            .map(|(_, label)| label.to_lowercase());
        unit.metadata
            .insert("label".into(), label.unwrap_or("unsorted".into()));
    }
    Ok(())
}
