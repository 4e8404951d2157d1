//! Folders of ordinary files: tidy tables, a CellExplorer session, or one file for each unit.

use std::path::{Path, PathBuf};

use super::plain::purpose_of;
use super::{Source, npy};
use crate::Result;
use crate::io::parse::names::Name;
use crate::io::read::detect::{entries, open_file, pick};
use crate::io::read::population::Population;
use crate::io::read::reader::{Of, Reader, file_name, listed, unreadable};
use crate::io::read::table::{Purpose, Table, text};
use crate::io::read::trains::Trains;

const TABLE_EXTENSIONS: [&str; 7] = ["csv", "tsv", "txt", "dat", "parquet", "xlsx", "npy"];

/// A file's name and its extension, both without `.gz`.
fn split_name(path: &Path) -> (String, String) {
    let name = file_name(path);
    let name = name.strip_suffix(".gz").unwrap_or(&name);
    name.rsplit_once('.')
        .map_or((name.into(), String::new()), |(stem, extension)| {
            (stem.into(), extension.to_lowercase())
        })
}

/// One file of spikes, with files of tables beside it.
pub(in crate::io::read) struct Bundle {
    format: &'static str,
    main: Box<dyn Source>,
    others: Vec<(PathBuf, Option<Purpose>)>,
}

impl Bundle {
    /// A folder with a table called `spikes`, as `convert` writes it.
    pub(in crate::io::read) fn tidy(folder: &Path, reader: &mut Reader) -> Result<Option<Self>> {
        let mut tables = entries(folder)?;
        tables.retain(|path| {
            path.is_file() && TABLE_EXTENSIONS.contains(&split_name(path).1.as_str())
        });
        let spikes = tables
            .iter()
            .filter(|path| split_name(path).0.eq_ignore_ascii_case("spikes"));
        let Some(spikes) = pick(
            folder,
            "tables of spikes",
            spikes.map(|path| (file_name(path), path)).collect(),
            reader,
        )?
        else {
            return Ok(None);
        };
        let options = reader.options;
        let is_replaced = |purpose| {
            (purpose == Purpose::Events && options.events.is_some())
                || (purpose == Purpose::Observed && options.observed.is_some())
        };
        let others = tables.iter().filter_map(|path| {
            Some((
                path.clone(),
                Some(purpose_of(&split_name(path).0).filter(|&own| !is_replaced(own))?),
            ))
        });
        Ok(Some(Self {
            format: "folder of tables",
            main: open_file(spikes, reader)?,
            others: others.collect(),
        }))
    }
}

impl Source for Bundle {
    fn format(&self) -> &'static str {
        self.format
    }

    fn spikes(&mut self, reader: &mut Reader) -> Result<Option<Population>> {
        self.main.spikes(reader)
    }

    fn tables(&mut self, reader: &mut Reader) -> Result<Vec<Table>> {
        let mut tables = self.main.tables(reader)?;
        for (path, purpose) in &self.others {
            let own = open_file(path, reader)?.tables(reader)?;
            tables.extend(own.into_iter().map(|table| table.with_purpose_if(*purpose)));
        }
        Ok(tables)
    }
}

pub(in crate::io::read) fn open(folder: &Path, reader: &mut Reader) -> Result<Box<dyn Source>> {
    let all = entries(folder)?;
    let ending = |ends: &[&str]| {
        all.iter()
            .filter(|path| ends.iter().any(|end| file_name(path).ends_with(end)))
            .cloned()
            .collect::<Vec<_>>()
    };
    let sessions = [
        ending(&[".spikes.cellinfo.mat"]),
        ending(&[".cell_metrics.cellinfo.mat"]),
    ];
    if let Some([main]) = sessions
        .iter()
        .map(Vec::as_slice)
        .find(|found| !found.is_empty())
    {
        let others = ending(&[".events.mat", ".states.mat", ".manipulation.mat"])
            .into_iter()
            .map(|path| (path, None));
        return Ok(Box::new(Bundle {
            format: "CellExplorer session",
            main: open_file(main, reader)?,
            others: others.collect(),
        }));
    }
    let remedy = "name the file or folder that holds the spikes; `spikecast inspect --help` lists the formats";
    let no_recording = |why: &str| {
        unreadable(
            folder,
            format!(
                "{why}; it holds {}",
                listed(all.iter().map(|path| file_name(path)))
            ),
        )
        .remedy(remedy)
    };
    match &ending(&[".nwb", ".nex", ".nex5", ".mat"])[..] {
        [] => {}
        [only] if all.iter().all(|path| !is_unit_file(path)) => return open_file(only, reader),
        _ => {
            return Err(no_recording(
                "it is not clear which of its files is the recording",
            ));
        }
    }
    let extension_count = |extension: &&str| {
        all.iter()
            .filter(|path| is_unit_file(path) && split_name(path).1 == *extension)
            .count()
    };
    let commonest = TABLE_EXTENSIONS
        .into_iter()
        .rev()
        .max_by_key(extension_count)
        .unwrap_or_default();
    let (files, skipped): (Vec<_>, Vec<_>) = all
        .iter()
        .cloned()
        .partition(|path| is_unit_file(path) && split_name(path).1 == commonest);
    match &files[..] {
        [] => return Err(no_recording("it is not a recording in any known format")),
        [only] if skipped.is_empty() => return open_file(only, reader),
        _ if skipped.is_empty() => {}
        _ => reader.assume(format!(
            "Not taken as units: {}.",
            listed(skipped.iter().map(|path| file_name(path)))
        )),
    }
    Ok(Box::new(UnitFiles(folder.into(), files)))
}

fn is_unit_file(path: &Path) -> bool {
    let (stem, extension) = split_name(path);
    let is_other = |word: &str| {
        [
            "readme", "license", "notes", "events", "event", "stim", "stimuli", "stimulus",
            "trials", "onsets", "observed",
        ]
        .contains(&word)
    };
    path.is_file()
        && TABLE_EXTENSIONS.contains(&extension.as_str())
        && !stem
            .to_lowercase()
            .split(|letter: char| !letter.is_alphabetic())
            .any(is_other)
}

struct UnitFiles(PathBuf, Vec<PathBuf>);

impl Source for UnitFiles {
    fn format(&self) -> &'static str {
        "folder with a file for each unit"
    }

    fn spikes(&mut self, reader: &mut Reader) -> Result<Option<Population>> {
        // What is assumed of each file would fill the report, so it is said once.
        let said = reader.assumptions.len();
        let read = self
            .1
            .iter()
            .map(|path| train(path, reader))
            .collect::<Result<Vec<_>>>()?;
        reader.assumptions.truncate(said + 2);
        let stated = read.iter().find_map(|(name, _)| name.as_ref()?.unit);
        if let Some(at) = read.iter().position(|(name, values)| {
            !values.is_empty() && name.as_ref().and_then(|name| name.unit) != stated
        }) {
            return Err(unreadable(
                &self.1[at],
                "its header does not give the same unit of time as the others",
            )
            .remedy("use one unit in all files"));
        }
        let mut trains = Trains::new(&self.0, reader.clock(&self.0, Of::Spikes, stated, None)?);
        for (path, (_, values)) in self.1.iter().zip(read) {
            trains.add_whole(split_name(path).0, &values)?;
        }
        reader.assume(format!(
            "Each of {} files is taken as the spike times of one unit.",
            self.1.len()
        ));
        Ok(Some(trains.finish(reader)))
    }
}

/// The header, if there is one, and the times.
fn train(path: &Path, reader: &mut Reader) -> Result<(Option<Name>, Vec<f64>)> {
    let table = match split_name(path).1.as_str() {
        "npy" => npy::table(path, reader)?,
        "parquet" | "xlsx" => crate::io::read::detect::only_table(path, reader)?,
        _ => {
            let content = reader.text(path)?;
            text::from_text(path, &file_name(path), content, None, reader)
        }
    };
    let header = table
        .names
        .first()
        .filter(|_| table.has_header)
        .map(|name| Name::of(name));
    let values = table.single_train()?.filter(|values| {
        !(values.is_empty() && header.as_ref().is_some_and(|name| !name.is_time()))
    });
    let values = values.ok_or_else(|| {
        unreadable(
            path,
            "in a folder with a file for each unit, each must be one row or one column of times, and this is not",
        )
        .remedy("move it out of the folder; or if it is the table of all spikes, name it in place of the folder")
    })?;
    Ok((header, values))
}
