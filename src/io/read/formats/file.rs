//! Tells one file's format by its content.

use std::io::{Read, Seek, SeekFrom};
use std::path::Path;

use super::source::Source;
use super::{catgt, evt, mat, nex, npy, npz, nwb, open_ephys, plain};
use crate::io::read::choice::{Choice, Fit, Verdict};
use crate::io::read::reader::{Reader, faulty, file_name, listed, unreadable};
use crate::io::read::table::{Purpose, Table, parquet, text, xlsx};
use crate::parse::{acquisition, impostor};
use crate::{Error, Result};

const HDF5: &[u8] = b"\x89HDF\r\n\x1a\n";

pub(super) fn open_file(path: &Path, reader: &mut Reader) -> Result<Box<dyn Source>> {
    let (mut file, mut start) = (reader.open(path)?, Vec::new());
    let failed = |error| Error::io("read", path, &error);
    (&mut file)
        .take(1024)
        .read_to_end(&mut start)
        .map_err(failed)?;
    impostor::refuse(&start).map_err(faulty(path))?;
    if let Some(events) = open_ephys::of_file(path, reader)? {
        return Ok(Box::new(events));
    }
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
    let one =
        |format, table| -> Box<dyn Source> { Box::new(plain::Plain::new(format, vec![table])) };
    Ok(match &start[..] {
        _ if catgt::is_named_so(&file_name(path)) => Box::new(catgt::of_file(path, reader)?),
        _ if start.starts_with(acquisition::LEGACY_MAGIC)
            && file_name(path).ends_with(".events") =>
        {
            Box::new(open_ephys::of_legacy_file(path, reader)?)
        }
        [] => return Err(unreadable(path, "the file is empty").remedy("copy or export it again")),
        _ if is_matlab => Box::new(mat::Mat::open(path, reader)?),
        _ if is_hdf5 => Box::new(nwb::Nwb::open(path, reader)?),
        [b'N', b'E', b'X', b'1' | b'5', ..] if start.contains(&0) => {
            Box::new(nex::Nex::open(path, reader)?)
        }
        [b'P', b'A', b'R', b'1', ..] => one("Parquet table", parquet::open(path, reader)?),
        [0x93, b'N', b'U', b'M', b'P', b'Y', ..] => Box::new(npy::NpyFile::open(path, reader)?),
        [b'P', b'K', 3, 4, ..] if let Some(archive) = npz::Npz::open(path, reader)? => {
            Box::new(archive)
        }
        [b'P', b'K', 3, 4, ..] => Box::new(plain::Plain::new(
            "Excel workbook",
            xlsx::open(path, reader)?,
        )),
        _ if evt::is_named_so(&file_name(path)) => Box::new(evt::Evt(path.into())),
        _ => one("text table", text::open(path, reader)?),
    })
}

/// The table of a file that should hold just one.
pub(in crate::io::read) fn only_table(path: &Path, reader: &mut Reader) -> Result<Table> {
    let tables = open_file(path, reader)?.tables(reader)?;
    let mut choice = Choice::new("tables", "");
    for table in &tables {
        choice.offer(
            &table.name,
            if table.purpose == Purpose::Unlikely {
                Fit::Possible
            } else {
                Fit::Likely
            },
            table,
        );
    }
    match choice.verdict() {
        Verdict::Clear(&only) => Ok(only.clone()),
        _ => {
            let names = listed(tables.iter().map(|table| &table.name));
            Err(
                unreadable(path, format!("it should hold one table, and holds {names}"))
                    .remedy("save that table on its own, as CSV"),
            )
        }
    }
}
