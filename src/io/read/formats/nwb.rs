//! Neurodata Without Borders 2.

use std::collections::HashMap;
use std::path::Path;

use super::Source;
use crate::io::parse::number::label_of;
use crate::io::read::detect::pick;
use crate::io::read::hdf5::{Hdf5, Kind};
use crate::io::read::population::Population;
use crate::io::read::reader::{Clock, Of, Reader, SECONDS, damaged, listed, unreadable};
use crate::io::read::table::{Purpose, Table, Values};
use crate::io::read::trains::Trains;
use crate::{Intervals, Result, Unit, Window};

const ELECTRODES: &str = "general/extracellular_ephys/electrodes";
/// Spike times are read this many at a time, so that only their final form is ever whole in memory.
const BLOCK: usize = 1 << 22;
/// A longer time series is a signal, not a list of events.
const MAX_SERIES: usize = 1_000_000;

pub(in crate::io::read) struct Nwb(Hdf5);

impl Nwb {
    pub(in crate::io::read) fn open(path: &Path) -> Result<Self> {
        let file = Hdf5::open(path)?;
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
        Ok(Self(file))
    }

    /// The end of each row of the ragged column `column`, which has `len` items.
    fn row_ends(&self, column: &str, len: usize) -> Result<Vec<usize>> {
        let index = format!("{column}_index");
        if !self.0.has(&index) {
            return Err(damaged(self.0.path(), format!("{column} has no index")));
        }
        if self.0.describe(&index)?.kind != Kind::Numbers {
            return Err(unreadable(
                self.0.path(),
                "it is a beta version of NWB 2, which indexes spike times by region references",
            )
            .remedy(
                "write it again with a current pynwb or MatNWB, or export its spikes as a table",
            ));
        }
        let ends = self.0.numbers(&index)?;
        if !ends.is_sorted()
            || ends.iter().any(|end| *end < 0.0 || end.fract() != 0.0)
            || ends.last().map_or(0, |&end| end as usize) != len
        {
            return Err(damaged(
                self.0.path(),
                format!("{index} does not rise to the {len} rows of {column}"),
            ));
        }
        Ok(ends.into_iter().map(|end| end as usize).collect())
    }

    /// A column with one value for each of `rows` rows. The values of a ragged row are joined.
    fn column(&self, path: &str, rows: usize) -> Option<Values> {
        let described = self.0.describe(path).ok()?;
        let is_ragged = self.0.has(&format!("{path}_index"));
        let len = described.len();
        let is_small = if is_ragged {
            described.kind == Kind::Texts && len <= MAX_SERIES
        } else {
            len == rows
        };
        if !is_small || described.shape.first() != Some(&len) {
            return None;
        }
        let values = match described.kind {
            Kind::Numbers => self.0.numbers(path).map(Values::Numbers),
            Kind::Texts if is_ragged => self.0.texts(path).and_then(|texts| {
                Ok(Values::Texts(
                    ranges(&self.row_ends(path, texts.len())?)
                        .map(|row| texts[row].join(", "))
                        .collect(),
                ))
            }),
            Kind::Texts => self.0.texts(path).map(Values::Texts),
            _ => return None,
        };
        Some(values.unwrap_or_else(Values::Unreadable))
            .filter(|values| values.len().is_none_or(|len| len == rows))
    }

    fn columns(&self, group: &str, rows: usize) -> Vec<(String, Values)> {
        let is_index = |name: &str| {
            name.strip_suffix("_index")
                .is_some_and(|column| self.0.has(&format!("{group}/{column}")))
        };
        let names = self.0.members(group).filter(|name| !is_index(name));
        names
            .filter_map(|name| {
                Some((
                    name.to_string(),
                    self.column(&format!("{group}/{name}"), rows)?,
                ))
            })
            .collect()
    }

    fn add_metadata(&self, group: &str, units: &mut [Unit], reader: &mut Reader) {
        let mut columns = self.columns(group, units.len());
        columns.retain(|(name, _)| !["id", "spike_times", "electrodes"].contains(&name.as_str()));
        if let Some(electrodes) = self.first_electrodes(group, units.len()) {
            let rows = self
                .0
                .describe(&format!("{ELECTRODES}/id"))
                .map_or(0, |ids| ids.len());
            for (name, values) in self.columns(ELECTRODES, rows) {
                let Ok(labels) = labels(values) else { continue };
                let is_taken = name == "id" || columns.iter().any(|(own, _)| *own == name);
                let own = electrodes.iter().map(|row| {
                    row.and_then(|row| labels.get(row).cloned())
                        .unwrap_or_default()
                });
                columns.push((
                    if is_taken {
                        format!("electrode_{name}")
                    } else {
                        name
                    },
                    Values::Texts(own.collect()),
                ));
            }
        }
        for (name, values) in columns {
            match labels(values) {
                Ok(labels) => units
                    .iter_mut()
                    .zip(labels)
                    .filter(|(_, label)| !label.is_empty())
                    .for_each(|(unit, label)| drop(unit.metadata.insert(name.clone(), label))),
                Err(error) => reader.warn(format!(
                    "A column of the units is not used, since spikecast {}.",
                    error.sentence()
                )),
            }
        }
    }

    /// Each unit's first row in the table of electrodes.
    fn first_electrodes(&self, group: &str, n_units: usize) -> Option<Vec<Option<usize>>> {
        let path = format!("{group}/electrodes");
        let rows = self.0.has(&path).then(|| self.0.numbers(&path).ok())??;
        let ends = if self.0.has(&format!("{path}_index")) {
            self.row_ends(&path, rows.len()).ok()?
        } else {
            (1..=rows.len()).collect()
        };
        (ends.len() == n_units).then(|| {
            ranges(&ends)
                .map(|own| {
                    rows[own]
                        .first()
                        .filter(|row| **row >= 0.0)
                        .map(|&row| row as usize)
                })
                .collect()
        })
    }

    fn observed(
        &self,
        group: &str,
        units: &[Unit],
        clock: Clock,
    ) -> Result<HashMap<String, Intervals>> {
        let (column, path) = (format!("{group}/obs_intervals"), self.0.path());
        let mut observed = HashMap::new();
        if !self.0.has(&column) {
            return Ok(observed);
        }
        let values = self.0.numbers(&column)?;
        let pairs = values.as_chunks::<2>().0;
        let ends = self.row_ends(&column, pairs.len())?;
        if ends.len() != units.len() {
            return Err(damaged(
                path,
                format!("{column} has {} rows for {} units", ends.len(), units.len()),
            ));
        }
        for (unit, rows) in units
            .iter()
            .zip(ranges(&ends))
            .filter(|(_, rows)| !rows.is_empty())
        {
            let window = |&[start, stop]: &[f64; 2]| match (
                clock.time(start, path)?,
                clock.time(stop, path)?,
            ) {
                (Some(start), Some(stop)) if start <= stop => Ok(Window::new(start, stop)),
                _ => Err(damaged(
                    path,
                    format!(
                        "unit {} has the observed interval {start} to {stop}",
                        unit.name
                    ),
                )),
            };
            observed.insert(
                unit.name.clone(),
                pairs[rows].iter().map(window).collect::<Result<_>>()?,
            );
        }
        Ok(observed)
    }
}

impl Source for Nwb {
    fn format(&self) -> &'static str {
        "NWB file"
    }

    fn spikes(&mut self, reader: &mut Reader) -> Result<Option<Population>> {
        let path = self.0.path();
        let groups = self
            .0
            .groups_with("spike_times")
            .map(|group| (group.to_string(), group))
            .collect();
        let Some(group) = pick(path, "units tables", groups, reader)? else {
            let has_table = self.0.members("units").next().is_some();
            reader.warn(if has_table {
                "The units table has no spike_times column."
            } else {
                "The file has no units table."
            });
            return Ok(None);
        };
        let column = format!("{group}/spike_times");
        let len = self.0.describe_readable(&column)?.len();
        let ends = self.row_ends(&column, len)?;
        let ids = self
            .column(&format!("{group}/id"), ends.len())
            .map(labels)
            .transpose()?;
        let ids = ids.ok_or_else(|| {
            damaged(
                path,
                format!(
                    "{group} does not have one id for each of its {} rows",
                    ends.len()
                ),
            )
        })?;
        let are_distinct = ids.iter().collect::<std::collections::HashSet<_>>().len() == ids.len();
        if !are_distinct {
            reader.warn("Some units share an id, so units are named by their row, from 0.");
        }
        let clock = reader.clock(path, Of::Spikes, None, Some(SECONDS))?;
        let mut trains = Trains::new(path, clock);
        for (row, (id, own)) in ids.into_iter().zip(ranges(&ends)).enumerate() {
            trains.add(if are_distinct { id } else { row.to_string() }, own.len())?;
        }
        let mut unit = 0;
        for start in (0..len).step_by(BLOCK) {
            for (at, value) in (start..).zip(self.0.slice(&column, start..len.min(start + BLOCK))?)
            {
                while at >= ends[unit] {
                    unit += 1;
                }
                trains.push(unit, value)?;
            }
        }
        let mut population = trains.finish(reader);
        self.add_metadata(group, &mut population.units, reader);
        Ok(Some(Population {
            observed: self.observed(group, &population.units, clock)?,
            unwanted: &["noise"],
            ..population
        }))
    }

    fn tables(&mut self, _: &mut Reader) -> Result<Vec<Table>> {
        let mut tables = Vec::new();
        for first in ["start_time", "timestamp", "timestamps"] {
            for group in self.0.groups_with(first) {
                let rows = self.0.describe(&format!("{group}/{first}"))?.len();
                if first == "timestamps" && rows > MAX_SERIES {
                    continue;
                }
                let mut columns = self.columns(group, rows);
                columns
                    .retain(|(name, _)| first != "timestamps" || name == first || name == "data");
                let purpose = match group {
                    "intervals/trials" => Purpose::Events,
                    "intervals/invalid_times" => Purpose::Unobserved,
                    _ if rows > MAX_SERIES / 20 && first == "timestamps" => Purpose::Unlikely,
                    _ => Purpose::Candidate,
                };
                let name = group.strip_prefix("intervals/").unwrap_or(group);
                tables.push(
                    Table::of(self.0.path(), name, columns)
                        .with_unit(SECONDS)
                        .with_purpose(purpose),
                );
            }
        }
        Ok(tables)
    }
}

fn ranges(ends: &[usize]) -> impl Iterator<Item = std::ops::Range<usize>> {
    std::iter::once(&0)
        .chain(ends)
        .zip(ends)
        .map(|(&start, &end)| start..end)
}

fn labels(values: Values) -> Result<Vec<String>> {
    match values {
        Values::Numbers(values) => Ok(values.into_iter().map(label_of).collect()),
        Values::Texts(texts) => Ok(texts),
        Values::Unreadable(error) => Err(error),
    }
}
