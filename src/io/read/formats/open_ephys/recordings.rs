//! Each pause starts a new `recordingN` folder, whose events count from its own first sample. A sorter may have had one
//! of them, or all end to end.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::lines::Log;
use super::session::{Session, is_recording, is_sorted_from};
use crate::io::read::files::{folders_under, parent, relative};
use crate::io::read::reader::{Reader, Remark, file_name};
use crate::io::read::table::{Purpose, Table};
use crate::io::read::zero::Zero;

/// Sorters leave a few spikes past the end of their data, by less than this many seconds.
const OVERHANG: f64 = 0.25;

/// A folder of events that has been read.
pub(super) struct Folder {
    pub(super) path: PathBuf,
    /// What leads the names of its tables.
    pub(super) prefix: String,
    pub(super) session: Session,
    pub(super) log: Log,
}

impl Folder {
    /// The folder of the Record Node. The recordings of different nodes run side by side.
    fn node(&self) -> &Path {
        let experiment = parent(&self.session.folder);
        if file_name(experiment).starts_with("experiment") {
            parent(experiment)
        } else {
            experiment
        }
    }
}

/// Where each recording of a node begins, in seconds, if the spikes show that they were sorted end to end: they outlast
/// every single one, and end within the last.
fn starts_if_joined(recordings: Vec<PathBuf>, reader: &Reader) -> Option<BTreeMap<PathBuf, f64>> {
    let last_spike = reader.last_spike?.seconds();
    let (mut starts, mut end) = (BTreeMap::new(), 0.0);
    for recording in recordings {
        let duration = Session::around(&recording, &mut reader.aside()).duration(reader)?;
        if last_spike <= duration + OVERHANG {
            return None;
        }
        starts.insert(recording, end);
        end += duration;
    }
    let last_start = starts.values().copied().fold(0.0, f64::max);
    (last_start..=end + OVERHANG)
        .contains(&last_spike)
        .then_some(starts)
}

/// The recordings of `folder`'s own experiment, and then those of its whole node, where they are several.
fn series_around(folder: &Folder) -> impl Iterator<Item = Vec<PathBuf>> {
    let is_numbered =
        |path: &PathBuf| file_name(path).starts_with("recording") && is_recording(path);
    let experiment = parent(&folder.session.folder);
    let places = [
        (experiment, 1),
        (folder.node(), 1 + usize::from(folder.node() != experiment)),
    ];
    let places = places
        .into_iter()
        .filter(move |_| is_numbered(&folder.session.folder));
    places
        .map(move |(place, depth)| {
            Vec::from_iter(folders_under(place, depth).into_iter().filter(is_numbered))
        })
        .filter(|recordings| recordings.len() > 1)
}

/// The warning for one of several recordings that the spikes outlast, although they do not fit all end to end.
fn outlasted(folder: &Folder, reader: &Reader) -> Option<Remark> {
    let (last_spike, duration) = (
        reader.last_spike?.seconds(),
        folder.session.duration(reader)?,
    );
    let is_open = last_spike > duration + OVERHANG && reader.options.event_shift.is_none();
    (is_open && series_around(folder).next().is_some()).then(|| Remark::Warning(format!(
"The events count from the start of {}, which lasts {duration:.3} s, and the spikes run to {last_spike:.3} s. \
             If other recordings were sorted before it, pass their length with --event-shift.", folder.session.name())))
}

/// The tables of all `folders`. Those of recordings that were sorted end to end also come joined.
pub(super) fn tables(folders: Vec<Folder>, root: &Path, reader: &Reader) -> Vec<Table> {
    let has_several = folders
        .iter()
        .any(|folder| folder.session.name() != folders[0].session.name());
    let has_nodes = folders
        .iter()
        .any(|folder| folder.node() != folders[0].node());
    let is_named = |folder: &Folder| is_sorted_from(&folder.session.name(), reader);
    let has_named = folders.iter().any(is_named);
    let mut joined: BTreeMap<String, Log> = BTreeMap::new();
    let mut tables = Vec::new();
    for folder in &folders {
        let starts =
            series_around(folder).find_map(|recordings| starts_if_joined(recordings, reader));
        let mut log = folder.log.clone();
        let mut is_superseded = has_named && !is_named(folder);
        if let Some(starts) = starts
            && let Some(&start) = starts.get(&folder.session.folder)
        {
            let evidence = format!(
                "The spikes outlast each of {} recordings, and fit them end to end",
                starts.len()
            );
            if start > 0.0 && reader.options.event_shift.is_none() {
                log.remarks.push(Remark::Warning(format!(
                    "{evidence}, but these events count from the start of {}. Pass --event-shift {start}, or give the folder above it.",
                    folder.session.name()
                )));
            }
            let whole_root = std::fs::canonicalize(root).unwrap_or(root.into());
            if starts
                .keys()
                .all(|recording| recording.starts_with(&whole_root))
            {
                let whole_path = std::fs::canonicalize(&folder.path).unwrap_or(folder.path.clone());
                let within = relative(&whole_path, &folder.session.folder).replace("events/", "");
                let node = if has_nodes {
                    file_name(folder.node()) + "/"
                } else {
                    String::new()
                };
                let whole = joined.entry(format!("{node}{within}/")).or_default();
                whole.append(&folder.log, start);
                whole.remarks.push(Remark::Warning(format!(
                    "{evidence}, so their events are joined in that way. If the sorter had them in another order, or with gaps, that is wrong."
                )));
                is_superseded = true;
            }
        } else {
            log.remarks.extend(outlasted(folder, reader));
        }
        let zero = if has_several {
            Zero::FirstSampleOf(folder.session.name())
        } else {
            Zero::FirstSample
        };
        let own = log
            .tables(&folder.path, &folder.prefix, &zero, reader)
            .into_iter();
        tables.extend(
            own.map(|table| table.with_purpose_if(is_superseded.then_some(Purpose::Unlikely))),
        );
    }
    let is_alone = joined.len() == 1;
    let mut wholes = Vec::new();
    for (prefix, log) in joined {
        wholes.extend(log.tables(
            root,
            if is_alone { "" } else { &prefix },
            &Zero::FirstSample,
            reader,
        ));
    }
    wholes.extend(tables);
    wholes
}
