//! Tells what a file or a folder is.

use std::path::{Path, PathBuf};

pub(in crate::io::read) use super::file::only_table;
use super::file::open_file;
use super::source::Source;
use super::suite2p::Suite2p;
use super::{alf, folder, klusters, phy, spikeinterface};
use crate::io::read::files::{files_in, folders_under, parent};
use crate::io::read::reader::{Reader, file_name, unreadable};
use crate::io::read::table::Table;
use crate::{Error, Result};

pub(in crate::io::read) fn open(path: &Path, reader: &mut Reader) -> Result<Box<dyn Source>> {
    if path.is_dir() {
        return open_folder(path, reader);
    }
    let (name, folder) = (file_name(path), parent(path));
    if path.is_file() {
        // These files mean nothing without their neighbours.
        let is_adjusted = phy::is_sorting(folder)
            && phy::adjusted_times(folder)
                .iter()
                .any(|other| file_name(other) == name);
        if phy::is_part(&name) || is_adjusted {
            return Ok(Box::new(phy::Phy(folder.into())));
        } else if alf::is_spike_file(&name) {
            return Ok(alf::of_sorting(folder));
        } else if spikeinterface::is_part(&name) && spikeinterface::is_sorting(folder) {
            return Ok(Box::new(spikeinterface::Folder(folder.into())));
        } else if let Some(plane) = Suite2p::of_file(&name, folder) {
            return Ok(Box::new(plane));
        } else if let Some(session) = klusters::Klusters::of_file(path)? {
            return Ok(Box::new(session));
        }
    }
    open_file(path, reader)
}

fn open_folder(path: &Path, reader: &mut Reader) -> Result<Box<dyn Source>> {
    let holds = |name: &str| path.join(name).exists();
    if [".zgroup", ".zattrs", ".zmetadata", "zarr.json"]
        .into_iter()
        .any(holds)
    {
        return Err(zarr(path));
    }
    if holds("summary.json") && holds("report.html") {
        return Err(
            unreadable(path, "it holds results, not a recording").remedy(format!(
                "to run it again, pass --config {}",
                path.join("config.toml").display()
            )),
        );
    }
    if reader.options.asks_for_activity()
        && let Some(activity) = activity_in(path, reader)?
    {
        return Ok(activity);
    }
    if holds("spike_times.npy") || holds("spike_clusters.npy") {
        return Ok(folder::with_scoring(
            path,
            Box::new(phy::Phy(path.into())),
            reader,
        ));
    }
    if spikeinterface::is_sorting(path) {
        return Ok(Box::new(spikeinterface::Folder(path.into())));
    }
    if let Some(tidy) = folder::tidy(path, reader)? {
        return Ok(Box::new(tidy));
    }
    if let Some(session) = klusters::Klusters::in_folder(path, reader)? {
        return Ok(folder::with_scoring(path, Box::new(session), reader));
    }
    if let Some(session) = alf::in_folder(path, reader)? {
        return Ok(session);
    }
    // Sorted spikes beside or below come first, as they do within a file.
    let has_sorting = || {
        folders_under(path, 3)
            .iter()
            .any(|below| phy::is_sorting(below))
    };
    let has_container = || {
        !files_in(path, |name| {
            name.ends_with(".nwb") || name.ends_with(".cellinfo.mat")
        })
        .is_empty()
    };
    if (activity_file(path).is_some() || !(has_container() || has_sorting()))
        && let Some(activity) = activity_in(path, reader)?
    {
        return Ok(activity);
    }
    folder::open(path, reader)
}

/// The array of a folder of binned activity.
pub(in crate::io::read) fn activity_file(folder: &Path) -> Option<PathBuf> {
    ["activity.npy", "activity.npz", "activity.mat"]
        .iter()
        .find_map(|wanted| files_in(folder, |name| name.eq_ignore_ascii_case(wanted)).pop())
}

fn activity_in(folder: &Path, reader: &mut Reader) -> Result<Option<Box<dyn Source>>> {
    if let Some(file) = activity_file(folder) {
        return open_file(&file, reader).map(Some);
    }
    Ok(Suite2p::in_folder(folder, reader)?.map(|plane| Box::new(plane) as Box<dyn Source>))
}

/// Zarr's readers and codecs live in Python, so the way in is through the Python package.
fn zarr(path: &Path) -> Error {
    let quoted = serde_json::Value::from(path.to_string_lossy());
    let lines = if path.join("specifications").is_dir()
        || path.join("acquisition").is_dir()
        || file_name(path).contains(".nwb")
    {
        format!(
            "from hdmf_zarr import NWBZarrIO\n  recording = spikecast.Recording(NWBZarrIO({quoted}, \"r\").read())"
        )
    } else {
        format!(
            "import spikeinterface\n  recording = spikecast.Recording(spikeinterface.load({quoted}))"
        )
    };
    unreadable(path, "it is a Zarr folder, which the command does not read")
        .remedy(format!("read it with the Python package:\n  import spikecast\n  {lines}\n  spikecast.analyze(recording).save(\"result\")"))
}

/// The tables in a file or folder that was given for its events or intervals.
pub(in crate::io::read) fn tables(path: &Path, reader: &mut Reader) -> Result<Vec<Table>> {
    if !path.is_dir() {
        return open_file(path, reader)?.tables(reader);
    }
    if let Some(mut pulses) = folder::pulses(path, reader)? {
        return pulses.tables(reader);
    }
    open_folder(path, reader)?.tables(reader)
}
