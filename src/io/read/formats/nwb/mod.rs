//! Neurodata Without Borders 2.

mod columns;
mod electrodes;
mod imaging;
mod series;
mod units;

use std::path::Path;
use std::rc::Rc;

use super::source::Source;
use crate::Result;
use crate::io::read::activity::{Activity, Stored, Take};
use crate::io::read::choice::{Choice, Fit};
use crate::io::read::events::names_stimuli;
use crate::io::read::hdf5::Hdf5;
use crate::io::read::population::Population;
use crate::io::read::reader::{Reader, SECONDS, listed, unreadable};
use crate::io::read::table::{Purpose, Table};
use crate::io::read::zero::Zero;
use crate::parse::date::Date;
use columns::Group;

pub(in crate::io::read) struct Nwb(Rc<Hdf5>);

impl Nwb {
    pub(super) fn open(path: &Path, reader: &mut Reader) -> Result<Self> {
        Self::of(Hdf5::open(path)?, reader)
    }

    /// A file that was written to hand over objects in memory. Messages call it `name`.
    pub(in crate::io::read) fn standing_for(
        name: &str,
        path: &Path,
        reader: &mut Reader,
    ) -> Result<Self> {
        Self::of(Hdf5::open(path)?.called(name), reader)
    }

    fn of(mut file: Hdf5, reader: &mut Reader) -> Result<Self> {
        let path = &file.path().to_path_buf();
        if file.has("nwb_version") && file.attribute("", "nwb_version").is_none() {
            return Err(
                unreadable(path, "it is NWB 1, which spikecast does not read")
                    .remedy("convert it to NWB 2, or export its spikes as a table"),
            );
        }
        if file.attribute("", "nwb_version").is_none() && !file.has("units/spike_times") {
            return Err(unreadable(
                path,
                format!(
                    "it is HDF5, but neither NWB nor MATLAB; it holds {}",
                    listed(file.members(""))
                ),
            )
            .remedy("export its spikes as a table with the columns unit and time"));
        }
        for link in reader
            .optional("What its links lead to", |_| file.follow_links())
            .unwrap_or_default()
        {
            let sentence = format!(
                "{} is a link to {}, which cannot be followed, so it is left out.",
                link.path, link.target
            );
            // Raw signals and devices are often kept elsewhere, and are of no use here.
            let is_idle = link.path.starts_with("general/")
                || (link.path.starts_with("acquisition/") && link.path.ends_with("/data"));
            if is_idle {
                reader.assume(sentence)
            } else {
                reader.warn(sentence)
            }
        }
        Ok(Self(Rc::new(file)))
    }

    /// All times in the file count from this. It is the session's start, unless the file says otherwise.
    fn zero(&self) -> Zero {
        let stated = ["timestamps_reference_time", "session_start_time"]
            .into_iter()
            .filter(|name| self.0.has(name));
        let mut texts = stated.filter_map(|name| self.0.texts(name).ok()?.pop());
        texts
            .next()
            .and_then(|text| Date::parse(&text))
            .map_or(Zero::Unstated, Zero::Date)
    }

    /// Its table of trials, whatever columns that has.
    pub(in crate::io::read) fn trials(&self) -> Result<Table> {
        Ok(self
            .table("intervals/trials", "id")?
            .with_unit(SECONDS)
            .with_zero(self.zero()))
    }

    /// A table of intervals or events, whose first column of times is called `first`.
    fn table(&self, path: &str, first: &str) -> Result<Table> {
        let rows = self.0.describe(&format!("{path}/{first}"))?.len();
        let standard = ["intervals/trials", "intervals/invalid_times"]
            .into_iter()
            .find(|name| self.0.is_same(name, path));
        let name = standard.unwrap_or(path);
        let name = name.strip_prefix("intervals/").unwrap_or(name);
        let group = Group {
            file: self.0.clone(),
            path: path.into(),
            rows,
        };
        let columns = group.names();
        Ok(group.table(name, columns).with_purpose(purpose_of(name)))
    }
}

/// What a table of intervals is for, by its name.
pub(in crate::io::read) fn purpose_of(name: &str) -> Purpose {
    match name {
        "trials" => Purpose::Events,
        "invalid_times" => Purpose::Unobserved,
        _ if names_stimuli(name) => Purpose::Stimuli,
        _ => Purpose::Candidate,
    }
}

impl Source for Nwb {
    fn format(&self) -> &'static str {
        "NWB file"
    }

    fn spikes(&mut self, reader: &mut Reader) -> Result<Option<Population>> {
        reader.zero = self.zero();
        let mut choice = Choice::new(
            "units tables",
            "--spikes NAME, or read them as one recording with --spikes all",
        );
        for group in self.0.groups_with("spike_times") {
            choice.offer(group.clone(), Fit::Stated, group);
        }
        let groups = choice.settle_several(self.0.path(), reader.wanted_spikes, reader)?;
        match &groups[..] {
            [] => {
                let has_table = self.0.members("units").next().is_some();
                reader.warn(if has_table {
                    "The units table has no spike_times column."
                } else {
                    "The file has no units table."
                });
                Ok(None)
            }
            [only] => units::read(&self.0, only, reader).map(Some),
            _ => {
                let mut parts = Vec::new();
                for group in &groups {
                    let name = group.strip_prefix("processing/").unwrap_or(group);
                    parts.push((
                        name.strip_suffix("/units").unwrap_or(name).into(),
                        units::read(&self.0, group, reader)?,
                    ));
                }
                Ok(Some(Population::joined("table", parts)))
            }
        }
    }

    fn activity(&mut self, reader: &mut Reader) -> Result<Option<Activity>> {
        reader.zero = self.zero();
        imaging::activity(&self.0, reader)
    }

    fn pour(&mut self, array: &Stored, take: Take) -> Result<()> {
        imaging::pour(&self.0, &array.name, take)
    }

    fn tables(&mut self, reader: &mut Reader) -> Result<Vec<Table>> {
        let mut tables = Vec::new();
        for first in ["start_time", "timestamp", "timestamps", "starting_time"] {
            for path in self.0.groups_with(first) {
                let table = match first {
                    "timestamps" => reader
                        .optional("A time series", |_| series::stamped(&self.0, &path))
                        .flatten(),
                    "starting_time" => series::regular(&self.0, &path, reader)?,
                    _ => Some(self.table(&path, first)?),
                };
                if let Some(table) = table {
                    self.0.count_as_input(&format!("{path}/{first}"), reader)?;
                    tables.push(table.with_unit(SECONDS).with_zero(self.zero()));
                }
            }
        }
        Ok(tables)
    }
}
