//! The output folder of Kilosort 1 to 4, curated in Phy or not.

mod clock;
mod labels;

use std::path::{Path, PathBuf};

use super::npy;
use super::source::Source;
use crate::Result;
use crate::io::read::population::Population;
use crate::io::read::reader::Reader;
pub(super) use clock::adjusted_times;

pub(super) struct Phy(pub(super) PathBuf);

/// Whether naming this file names its folder.
pub(super) fn is_part(name: &str) -> bool {
    ["spike_times.npy", "spike_clusters.npy", "params.py"].contains(&name)
}

pub(super) fn is_sorting(folder: &Path) -> bool {
    let holds = |name: &str| folder.join(name).is_file();
    // Open Ephys gives the same names to the threshold crossings that it saves.
    holds("spike_times.npy")
        && (holds("spike_clusters.npy") || holds("spike_templates.npy"))
        && !holds("spike_electrode_indices.npy")
}

impl Source for Phy {
    fn format(&self) -> &'static str {
        "Kilosort or Phy folder"
    }

    fn spikes(&mut self, reader: &mut Reader) -> Result<Option<Population>> {
        let folder = &self.0;
        let times = clock::times(folder, reader)?;
        let mut clusters = folder.join("spike_clusters.npy");
        if !clusters.exists() && folder.join("spike_templates.npy").exists() {
            clusters.set_file_name("spike_templates.npy");
            reader.assume("There is no spike_clusters.npy, so each template is a unit.");
        }
        let mut population = npy::paired(
            &[times.path],
            &[clusters],
            times.clock,
            times.is_samples,
            reader,
        )?;
        if times.is_samples {
            population.drop_negative(reader, "Spikes before the first sample");
        }
        labels::add(folder, &mut population.units, reader)?;
        Ok(Some(Population {
            unwanted: &["noise"],
            ..population
        }))
    }
}
