//! Folders of ordinary files: tidy tables, a CellExplorer session, a session with sortings below it, or a file for each unit.

use std::path::{Path, PathBuf};

use super::file::open_file;
use super::plain::purpose_of;
use super::probes::{self, Probes};
use super::source::{Bundle, Other, Pulses, Source};
use super::unit_files::{self, TABLE_EXTENSIONS, is_unit_file, no_recording};
use super::{catgt, open_ephys, phy, spikeinterface};
use crate::Result;
use crate::io::read::choice::{Choice, Fit};
use crate::io::read::files::{entries, files_in, folders_under, relative, split_name};
use crate::io::read::reader::{Reader, file_name};
use crate::io::read::table::{Purpose, Table};

/// As in `Record Node 101/experiment1/recording1/continuous/STREAM/kilosort4/sorter_output`.
const MAX_DEPTH: usize = 7;

fn ending(folder: &Path, ends: &[&str]) -> Vec<PathBuf> {
    files_in(folder, |name| ends.iter().any(|end| name.ends_with(end)))
}

/// The tables of a file beside the spikes. Unless they are `needed`, a fault in them is a warning.
fn tables_of(path: PathBuf, purpose: Option<Purpose>, is_needed: bool) -> Other {
    Box::new(move |reader| {
        let read = |reader: &mut Reader| open_file(&path, reader)?.tables(reader);
        let tables = if is_needed {
            read(reader)?
        } else {
            reader
                .optional("A file beside the spikes", read)
                .unwrap_or_default()
        };
        let with_purpose = |table: Table| match table.purpose {
            Purpose::Unlikely => table,
            _ => table.with_purpose_if(purpose),
        };
        Ok(tables.into_iter().map(with_purpose).collect())
    })
}

/// A folder with a table called `spikes`, as `convert` writes it.
pub(super) fn tidy(folder: &Path, reader: &mut Reader) -> Result<Option<Bundle>> {
    let mut tables = entries(folder)?;
    tables.retain(|path| path.is_file() && TABLE_EXTENSIONS.contains(&split_name(path).1.as_str()));
    let mut choice = Choice::new("tables of spikes", "--spikes NAME");
    for path in tables
        .iter()
        .filter(|path| split_name(path).0.eq_ignore_ascii_case("spikes"))
    {
        choice.offer(file_name(path), Fit::Stated, path);
    }
    let Some(spikes) = choice.settle(folder, reader.wanted_spikes, reader)? else {
        return Ok(None);
    };
    let options = reader.options;
    let is_replaced = |purpose| match purpose {
        Purpose::Events | Purpose::Stimuli => options.events.is_some(),
        Purpose::Observed => options.observed.is_some(),
        Purpose::States => options.state_file.is_some(),
        _ => false,
    };
    let other = |path: &PathBuf| {
        let purpose = purpose_of(&split_name(path).0).filter(|&purpose| !is_replaced(purpose))?;
        Some(tables_of(
            path.clone(),
            Some(purpose),
            !matches!(purpose, Purpose::Stimuli | Purpose::States),
        ))
    };
    Ok(Some(Bundle {
        format: "folder of tables",
        main: open_file(spikes, reader)?,
        others: tables.iter().filter_map(other).collect(),
    }))
}

/// The events and states that CellExplorer and buzcode keep in a session's folder.
fn scoring(folder: &Path, is_needed: bool) -> Vec<Other> {
    let files = ending(folder, &[".events.mat", ".states.mat", ".manipulation.mat"]);
    files
        .into_iter()
        .map(|path| tables_of(path, None, is_needed))
        .collect()
}

/// A sorter's files, with what CellExplorer has added to their folder.
pub(super) fn with_scoring(
    folder: &Path,
    main: Box<dyn Source>,
    reader: &mut Reader,
) -> Box<dyn Source> {
    if let Some(metrics) = ending(folder, &[".cell_metrics.cellinfo.mat"]).first() {
        reader.warn(format!(
            "The units come from the sorter's files, without any tags or curation in {}. To use those, name that file as the recording.",
            file_name(metrics)
        ));
    }
    Box::new(Bundle {
        format: main.format(),
        main,
        others: scoring(folder, false),
    })
}

/// The pulses that Open Ephys or CatGT has left in a folder.
pub(super) fn pulses(folder: &Path, reader: &mut Reader) -> Result<Option<Pulses>> {
    match catgt::in_folder(folder, reader)? {
        None => open_ephys::in_folder(folder, reader),
        found => Ok(found),
    }
}

pub(super) fn open(folder: &Path, reader: &mut Reader) -> Result<Box<dyn Source>> {
    let sessions =
        [".spikes.cellinfo.mat", ".cell_metrics.cellinfo.mat"].map(|end| ending(folder, &[end]));
    if let Some([main]) = sessions
        .iter()
        .map(Vec::as_slice)
        .find(|found| !found.is_empty())
    {
        return Ok(Box::new(Bundle {
            format: "CellExplorer session",
            main: open_file(main, reader)?,
            others: scoring(folder, true),
        }));
    }
    let channels = files_in(folder, |name| {
        name.starts_with("times_") && name.ends_with(".mat")
    });
    if channels.len() > 1 {
        return wave_clus_channels(folder, channels, reader);
    }
    let whole_files = ending(folder, &[".nwb", ".nex", ".nex5", ".mat", ".npz"]);
    if let Some(session) = session(folder, &whole_files, reader)? {
        return Ok(session);
    }
    let all = entries(folder)?;
    let is_events = |path: &PathBuf| {
        let name = file_name(path);
        let is_log = ["sync_messages.txt", "_offsets.txt", "_fyi.txt"]
            .iter()
            .any(|end| name.ends_with(end));
        is_log || catgt::is_named_so(&name) || open_ephys::is_part(path)
    };
    let has_units = all
        .iter()
        .any(|path| is_unit_file(path) && !is_events(path));
    match (&whole_files[..], &channels[..]) {
        (_, [only]) => open_file(only, reader),
        ([only], _) if !has_units => open_file(only, reader),
        _ if whole_files.iter().any(|path| split_name(path).1 != "npz") => Err(no_recording(
            folder,
            "it is not clear which of its files is the recording",
        )),
        _ if !has_units && let Some(pulses) = pulses(folder, reader)? => Ok(Box::new(pulses)),
        _ => {
            let (tables, others) = all
                .into_iter()
                .partition(|path| is_unit_file(path) && !is_events(path));
            unit_files::open(folder, tables, others, reader)
        }
    }
}

/// wave_clus sorts each channel on its own, into `times_CHANNEL.mat`.
fn wave_clus_channels(
    folder: &Path,
    files: Vec<PathBuf>,
    reader: &mut Reader,
) -> Result<Box<dyn Source>> {
    let mut choice = Choice::new("channels", "--spikes NAME, or several with commas");
    files
        .into_iter()
        .for_each(|path| choice.offer(file_name(&path), Fit::Stated, path));
    let wanted = reader.wanted_spikes.take().or(Some("all"));
    let mut parts = Vec::new();
    for path in choice.settle_several(folder, wanted, reader)? {
        parts.push((
            split_name(&path).0.replacen("times_", "", 1),
            open_file(&path, reader)?,
        ));
    }
    Ok(Box::new(Probes {
        column: "channel",
        parts,
        share_clock: true,
    }))
}

/// The sortings below a folder, with the pulses that were recorded beside them.
fn session(
    folder: &Path,
    whole_files: &[PathBuf],
    reader: &mut Reader,
) -> Result<Option<Box<dyn Source>>> {
    let mut sortings = folders_under(folder, MAX_DEPTH);
    sortings.retain(|folder| phy::is_sorting(folder) || spikeinterface::is_sorting(folder));
    if sortings.is_empty() {
        return Ok(None);
    }
    // A file with spikes beside the sortings was made from them, so it is the later word.
    if let [only] = whole_files {
        let aside = &mut reader.aside();
        if open_file(only, aside)
            .and_then(|mut file| file.spikes(aside))
            .is_ok_and(|found| found.is_some())
        {
            reader.assume(format!(
                "The spikes are taken from {}, and not from the sortings below it.",
                file_name(only)
            ));
            return open_file(only, reader).map(Some);
        }
    }
    let chosen = probes::choose(folder, sortings, reader)?;
    if let [only] = &chosen[..] {
        reader.assume(format!(
            "The spikes are taken from {}.",
            relative(&only.path, folder)
        ));
    }
    let share_clock = chosen
        .iter()
        .all(|sorting| !phy::adjusted_times(&sorting.path).is_empty());
    let open = |sorting: probes::Sorting| -> (String, Box<dyn Source>) {
        match phy::is_sorting(&sorting.path) {
            true => (sorting.probe, Box::new(phy::Phy(sorting.path))),
            false => (
                sorting.probe,
                Box::new(spikeinterface::Folder(sorting.path)),
            ),
        }
    };
    let main = Box::new(Probes {
        column: "probe",
        parts: chosen.into_iter().map(open).collect(),
        share_clock,
    });
    let mut others = scoring(folder, false);
    if reader.options.events.is_none() {
        let folder = folder.to_path_buf();
        others.push(Box::new(move |reader| {
            let found = reader.optional("What was recorded of the digital lines", |reader| {
                pulses(&folder, reader)
            });
            Ok(found
                .flatten()
                .map(|pulses| pulses.tables)
                .unwrap_or_default())
        }));
    }
    Ok(Some(Box::new(Bundle {
        format: main.format(),
        main,
        others,
    })))
}
