//! Klusters and NeuroScope: `base.res.N` and `base.clu.N` (or `base.N.res` and `base.N.clu`) for each electrode
//! group, and `base.xml`.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::evt;
use super::source::Source;
use crate::Result;
use crate::io::read::choice::{Choice, Fit};
use crate::io::read::files::{entries, parent};
use crate::io::read::population::Population;
use crate::io::read::reader::{Clock, Reader, faulty, file_name, unreadable};
use crate::io::read::table::{Labels, Table};
use crate::io::read::trains::Trains;
use crate::parse::klusters;

pub(super) struct Klusters {
    folder: PathBuf,
    /// `None` in a folder with events only.
    base: Option<String>,
}

/// The base name and the group of `base.kind.N` or `base.N.kind`.
fn numbered(path: &Path, kind: &str) -> Option<(String, u32)> {
    let name = file_name(path);
    let (base, group) = match name.strip_suffix(kind) {
        Some(front) => front.rsplit_once('.')?,
        None => name
            .rsplit_once('.')
            .and_then(|(front, group)| Some((front.strip_suffix(kind)?, group)))?,
    };
    let is_number = group.bytes().all(|byte| byte.is_ascii_digit());
    Some((base.into(), group.parse().ok().filter(|_| is_number)?))
}

/// A group's file of one kind, under whichever name it has.
fn group_file(
    folder: &Path,
    base: &str,
    group: u32,
    kind: &str,
    reader: &mut Reader,
) -> Result<PathBuf> {
    let names = [
        format!("{base}.{kind}.{group}"),
        format!("{base}.{group}.{kind}"),
    ];
    let mut choice = Choice::new("files of one electrode group", "their names");
    for (name, fit) in names
        .iter()
        .zip([Fit::Stated, Fit::Likely])
        .filter(|(name, _)| folder.join(name).exists())
    {
        choice.offer(name, fit, name);
    }
    Ok(folder.join(choice.settle(folder, None, reader)?.unwrap_or(&names[0])))
}

fn bases(folder: &Path) -> Result<BTreeSet<String>> {
    Ok(entries(folder)?
        .iter()
        .filter_map(|path| numbered(path, ".res").or(numbered(path, ".clu")))
        .map(|(base, _)| base)
        .collect())
}

impl Klusters {
    pub(super) fn of_file(path: &Path) -> Result<Option<Self>> {
        let folder = parent(path);
        let base = match file_name(path).strip_suffix(".xml") {
            Some(base) => Some(bases(folder)?.take(base).ok_or_else(|| {
                unreadable(path, format!("there is no {base}.res.N beside it"))
                    .remedy("give the folder that holds the sorted spikes")
            })?),
            None => numbered(path, ".res")
                .or(numbered(path, ".clu"))
                .map(|(base, _)| base),
        };
        Ok(base.map(|base| Self {
            folder: folder.into(),
            base: Some(base),
        }))
    }

    pub(super) fn in_folder(folder: &Path, reader: &mut Reader) -> Result<Option<Self>> {
        let mut choice = Choice::new("sessions", "--spikes NAME");
        bases(folder)?
            .into_iter()
            .for_each(|base| choice.offer(base.clone(), Fit::Stated, base));
        let base = choice.settle(folder, reader.wanted_spikes, reader)?;
        let is_own = |name: String| {
            evt::is_named_so(&name)
                || [".xml", ".md", ".json"]
                    .iter()
                    .any(|end| name.ends_with(end))
        };
        let names: Vec<String> = entries(folder)?
            .iter()
            .map(|path| file_name(path))
            .collect();
        let has_only_events =
            names.iter().any(|name| evt::is_named_so(name)) && names.into_iter().all(is_own);
        Ok((base.is_some() || has_only_events).then(|| Self {
            folder: folder.into(),
            base,
        }))
    }
}

impl Source for Klusters {
    fn format(&self) -> &'static str {
        "Klusters or NeuroScope files"
    }

    fn spikes(&mut self, reader: &mut Reader) -> Result<Option<Population>> {
        let Some(base) = &self.base else {
            return Ok(None);
        };
        let xml = self.folder.join(format!("{base}.xml"));
        let stated = |reader: &mut Reader| {
            if xml.exists() {
                klusters::sample_rate(&reader.text(&xml)?).map_err(faulty(&xml))
            } else {
                Ok(None)
            }
        };
        let mut trains = Trains::new(
            &self.folder,
            Clock::ticking(reader.rate(&self.folder, stated)?),
        );
        let files = entries(&self.folder)?;
        let groups = files
            .iter()
            .filter_map(|path| numbered(path, ".res").or(numbered(path, ".clu")));
        for group in groups
            .filter(|(own, _)| own == base)
            .map(|(_, group)| group)
            .collect::<BTreeSet<_>>()
        {
            let res = group_file(&self.folder, base, group, "res", reader)?;
            let clu = group_file(&self.folder, base, group, "clu", reader)?;
            if !clu.exists() {
                reader.warn(format!(
                    "Electrode group {group} has no .clu file, and is left out."
                ));
                continue;
            }
            let mut read =
                |path: &Path| klusters::whole_numbers(&reader.text(path)?).map_err(faulty(path));
            let (times, ids) = (read(&res)?, read(&clu)?);
            let (&stated, ids) = ids.split_first().unwrap_or((&0.0, &[]));
            if ids.len() != times.len() {
                let cause = format!(
                    "it has {} ids after its first line, and {} has {} spikes",
                    ids.len(),
                    file_name(&res),
                    times.len()
                );
                return Err(unreadable(&clu, cause)
                    .remedy("one may be truncated; take both from the same sorting"));
            }
            let clusters: Labels = ids.iter().copied().collect();
            if clusters.names.len() as f64 > stated {
                reader.warn(format!(
                    "{} says that it has {stated} clusters, and has {}.",
                    file_name(&clu),
                    clusters.names.len()
                ));
            }
            let units = clusters
                .names
                .iter()
                .zip(clusters.counts())
                .map(|(id, count)| trains.add(format!("{group}.{id}"), count));
            let units = units.collect::<Result<Vec<_>>>()?;
            trains.deal(
                &clusters
                    .codes
                    .iter()
                    .map(|&code| units[code as usize] as u32)
                    .collect::<Vec<_>>(),
                &times,
            )?;
        }
        let mut population = trains.finish(reader);
        for unit in &mut population.units {
            let (group, cluster) = unit.name.split_once('.').unwrap_or_default();
            let label = match cluster {
                "0" => "noise",
                "1" => "mua",
                _ => "good",
            };
            unit.metadata.extend(
                [("shank", group), ("cluster", cluster), ("label", label)]
                    .map(|(name, value)| (name.into(), value.into())),
            );
        }
        reader.assume("In each electrode group, cluster 0 is labelled noise, cluster 1 mua, and the rest good.");
        Ok(Some(Population {
            unwanted: &["noise", "mua"],
            ..population
        }))
    }

    fn tables(&mut self, reader: &mut Reader) -> Result<Vec<Table>> {
        let mut tables = Vec::new();
        for path in entries(&self.folder)?
            .into_iter()
            .filter(|path| evt::is_named_so(&file_name(path)) && path.is_file())
        {
            match evt::tables(&path, reader) {
                Ok(own) => tables.extend(own),
                Err(error) => reader.warn(format!(
                    "A file of events is not offered, since spikecast {}.",
                    error.sentence()
                )),
            }
        }
        Ok(tables)
    }
}
