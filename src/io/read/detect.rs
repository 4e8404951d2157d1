//! Tells formats apart by their content.

use std::io::{Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use super::formats::{Source, alf, evt, folder, klusters, mat, nex, npy, nwb, phy, plain};
use super::reader::{Reader, file_name, listed, unreadable};
use super::table::{Table, parquet, text, xlsx};
use crate::recording::natural_order;
use crate::{Error, Result};

const HDF5: &[u8] = b"\x89HDF\r\n\x1a\n";

/// How other things begin, what they are, and what to do about it.
const IMPOSTORS: [(&[u8], &str, &str); 13] = [
    (
        b"version https://git-lfs",
        "a Git LFS pointer, not the data itself",
        "fetch the data with `git lfs pull`",
    ),
    (
        b"/annex/objects/",
        "a git-annex pointer, not the data itself",
        "fetch the data with `datalad get` or `git annex get`",
    ),
    (
        b"<!doctype html",
        "a web page, perhaps from a failed download",
        "download the file itself",
    ),
    (
        b"<html",
        "a web page, perhaps from a failed download",
        "download the file itself",
    ),
    (
        b"\xd0\xcf\x11\xe0",
        "an old or password-protected Excel workbook",
        "save it as .xlsx or CSV",
    ),
    (
        b"\x80\x04\x95",
        "a Python pickle, which is never opened since it can run code",
        "save the spikes as CSV or Parquet",
    ),
    (
        b"\x80\x05\x95",
        "a Python pickle, which is never opened since it can run code",
        "save the spikes as CSV or Parquet",
    ),
    (
        b"\x28\xb5\x2f\xfd",
        "packed with zstd",
        "unpack it, or use gzip",
    ),
    (b"\xfd7zXZ", "packed with xz", "unpack it, or use gzip"),
    (b"BZh9", "packed with bzip2", "unpack it, or use gzip"),
    (b"ARROW1", "an Arrow or Feather file", "save it as Parquet"),
    (b"%PDF", "a PDF document", "give the data file"),
    (
        b"# Created by Octave",
        "in Octave's text format",
        "save it with `save -v7`",
    ),
];

pub(super) fn refuse_impostor(path: &Path, bytes: &[u8]) -> Result<()> {
    let start = bytes.trim_ascii_start();
    match IMPOSTORS.iter().find(|(magic, ..)| {
        start
            .get(..magic.len())
            .is_some_and(|own| own.eq_ignore_ascii_case(magic))
    }) {
        Some((_, what, remedy)) => Err(unreadable(path, format!("it is {what}")).remedy(*remedy)),
        None => Ok(()),
    }
}

pub(super) fn open(path: &Path, reader: &mut Reader) -> Result<Box<dyn Source>> {
    if path.is_dir() {
        return open_folder(path, reader);
    }
    let (name, folder) = (file_name(path), parent(path));
    if path.is_file() {
        // These files mean nothing without their neighbours.
        if phy::FILES.contains(&name.as_str()) {
            return Ok(Box::new(phy::Phy(folder.into())));
        } else if alf::is_spike_file(&name) {
            return Ok(Box::new(alf::Alf::of(folder)));
        } else if let Some(session) = klusters::Klusters::of_file(path)? {
            return Ok(Box::new(session));
        }
    }
    open_file(path, reader)
}

pub(super) fn open_file(path: &Path, reader: &mut Reader) -> Result<Box<dyn Source>> {
    let (mut file, mut start) = (reader.open(path)?, Vec::new());
    let failed = |error| Error::io("read", path, &error);
    (&mut file)
        .take(1024)
        .read_to_end(&mut start)
        .map_err(failed)?;
    refuse_impostor(path, &start)?;
    let is_matlab = start.starts_with(b"MATLAB ") && start.iter().take(128).any(|&byte| byte < 8)
        || start.starts_with(b"MATLAB 5.0 MAT");
    let has_hdf5_at = |offset: u64| {
        let mut magic = [0; 8];
        file.seek(SeekFrom::Start(offset))
            .and_then(|_| file.read_exact(&mut magic))
            .is_ok()
            && magic == HDF5
    };
    let is_hdf5 = [0, 512, 1024, 2048, 4096].into_iter().any(has_hdf5_at);
    let one = |format, table| -> Box<dyn Source> {
        Box::new(plain::Plain {
            format,
            tables: vec![table],
        })
    };
    Ok(match &start[..] {
        [] => return Err(unreadable(path, "the file is empty").remedy("copy or export it again")),
        _ if is_matlab => Box::new(mat::Mat::open(
            path,
            is_hdf5 || start.starts_with(b"MATLAB 7.3"),
            reader,
        )?),
        _ if is_hdf5 => Box::new(nwb::Nwb::open(path)?),
        [b'N', b'E', b'X', b'1' | b'5', ..] if start.contains(&0) => {
            Box::new(nex::Nex::open(path, reader)?)
        }
        [b'P', b'A', b'R', b'1', ..] => one("Parquet table", parquet::open(path, reader)?),
        [0x93, b'N', b'U', b'M', b'P', b'Y', ..] => one("NumPy array", npy::table(path, reader)?),
        [b'P', b'K', 3, 4, ..] => Box::new(plain::Plain {
            format: "Excel workbook",
            tables: xlsx::open(path, reader)?,
        }),
        _ if evt::is_named_so(&file_name(path)) => Box::new(evt::Evt(path.into())),
        _ => one("text table", text::open(path, reader)?),
    })
}

fn open_folder(path: &Path, reader: &mut Reader) -> Result<Box<dyn Source>> {
    let holds = |name: &str| path.join(name).exists();
    if [".zgroup", ".zattrs", ".zmetadata", "zarr.json"]
        .into_iter()
        .any(holds)
    {
        return Err(
            unreadable(path, "it is a Zarr folder, which spikecast does not read")
                .remedy("export it as an HDF5 .nwb file with pynwb, or its spikes as a table"),
        );
    }
    if holds("summary.json") && holds("report.html") {
        return Err(
            unreadable(path, "it holds results, not a recording").remedy(format!(
                "to run it again, pass --config {}",
                path.join("config.toml").display()
            )),
        );
    }
    if holds("spike_times.npy") || holds("spike_clusters.npy") {
        return Ok(Box::new(phy::Phy(path.into())));
    }
    if let Some(tidy) = folder::Bundle::tidy(path, reader)? {
        return Ok(Box::new(tidy));
    }
    if let Some(session) = klusters::Klusters::in_folder(path, reader)? {
        return Ok(Box::new(session));
    }
    if let Some(session) = alf::Alf::in_folder(path, reader)? {
        return Ok(Box::new(session));
    }
    folder::open(path, reader)
}

/// The tables in a file that was given for its events or intervals.
pub(super) fn tables(path: &Path, reader: &mut Reader) -> Result<Vec<Table>> {
    let mut source = if path.is_dir() {
        open_folder(path, reader)?
    } else {
        open_file(path, reader)?
    };
    source.tables(reader)
}

/// The first table of a file that should hold just one.
pub(super) fn only_table(path: &Path, reader: &mut Reader) -> Result<Table> {
    let mut tables = open_file(path, reader)?.tables(reader)?;
    match tables.len() {
        1 => Ok(tables.remove(0)),
        _ => Err(unreadable(
            path,
            format!(
                "it should hold one table, and holds {}",
                listed(tables.iter().map(|table| &table.name))
            ),
        )
        .remedy("save that table on its own, as CSV")),
    }
}

pub(super) fn parent(path: &Path) -> &Path {
    path.parent()
        .filter(|parent| !parent.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

/// What a folder holds, in natural order, without hidden files and backups.
pub(super) fn entries(folder: &Path) -> Result<Vec<PathBuf>> {
    let list = || {
        std::fs::read_dir(folder)?
            .map(|entry| Ok(entry?.path()))
            .collect::<std::io::Result<Vec<_>>>()
    };
    let mut paths = list().map_err(|error| Error::io("read", folder, &error))?;
    paths
        .retain(|path| !file_name(path).starts_with(['.', '~']) && !file_name(path).ends_with('~'));
    paths.sort_by(|a, b| natural_order(&file_name(a), &file_name(b)));
    Ok(paths)
}

/// The one of `found` that `--spikes` names, or the only one.
pub(super) fn pick<T>(
    path: &Path,
    what: &str,
    mut found: Vec<(String, T)>,
    reader: &mut Reader,
) -> Result<Option<T>> {
    let wanted = reader
        .options
        .spikes
        .as_deref()
        .map(|name| name.trim_matches('/'));
    let cause = match (wanted, found.len()) {
        (_, 0) => return Ok(None),
        (None, 1) => return Ok(found.pop().map(|(_, only)| only)),
        (None, _) => format!("it holds several {what}"),
        (Some(wanted), _) => match found.iter().position(|(name, _)| name == wanted) {
            Some(at) => return Ok(Some(found.swap_remove(at).1)),
            None => format!("{wanted:?} is not among its {what}"),
        },
    };
    Err(unreadable(
        path,
        format!("{cause}: {}", listed(found.iter().map(|(name, _)| name))),
    )
    .remedy("choose one with --spikes NAME"))
}
