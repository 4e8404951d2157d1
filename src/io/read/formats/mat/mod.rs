//! MATLAB files of versions 5 to 7.3: CellExplorer's and buzcode's, and a lab's own.

mod activity;
mod cellexplorer;
mod electrodes;
mod leaves;
mod tables;
mod trial_cut;
mod units;
mod v73;
mod wave_clus;

use std::io::{BufReader, Read};
use std::path::{Path, PathBuf};

use super::source::Source;
use crate::Result;
use crate::io::read::activity::{Activity, Stored, Take};
use crate::io::read::choice::{Choice, Fit, Verdict};
use crate::io::read::files::parent;
use crate::io::read::population::Population;
use crate::io::read::reader::{Reader, faulty, file_name, listed, too_large, unreadable};
use crate::io::read::table::{Purpose, Table, named};
use crate::io::read::{signals, spikes};
use crate::parse::limits::MAX_BYTES;
use crate::parse::mat::{Fields, Value};
use crate::parse::{mat5, mat5_arrays};
use leaves::{Leaf, Selection};

/// Where in a file the spikes could be.
#[derive(Clone)]
enum Found<'a> {
    /// An array for each unit.
    Arrays(Selection<'a>),
    /// A row for each spike.
    Rows(&'a Table),
}

pub(super) struct Mat {
    path: PathBuf,
    /// A struct with a field for each variable.
    root: Value,
    /// The variable that the spikes came from.
    used: Option<String>,
    /// The array that the activity comes from.
    array: Option<String>,
    is_hdf5: bool,
}

/// Large arrays stay in the file.
fn read_v5(path: &Path, reader: &mut Reader) -> Result<Fields> {
    let failed = |error| crate::Error::io("read", path, &error);
    let file = reader.open(path)?;
    if file.metadata().map_err(failed)?.len() > MAX_BYTES {
        return Err(too_large(path));
    }
    let (bytes, large) = mat5_arrays::without_large(BufReader::new(file)).map_err(failed)?;
    let mut variables = mat5::parse(&bytes).map_err(faulty(path))?;
    variables.extend(large.into_iter().map(|name| (name.into(), Value::LARGE)));
    Ok(variables)
}

impl Mat {
    pub(super) fn open(path: &Path, reader: &mut Reader) -> Result<Self> {
        // Version 7.3 is HDF5 behind a header of 512 bytes.
        let mut start = Vec::new();
        reader
            .open(path)?
            .take(516)
            .read_to_end(&mut start)
            .map_err(|error| crate::Error::io("read", path, &error))?;
        let is_hdf5 = start.starts_with(b"MATLAB 7.3") || start.get(512..) == Some(b"\x89HDF");
        let variables = if is_hdf5 {
            v73::read(path, reader.progress)?
        } else {
            read_v5(path, reader)?
        };
        Ok(Self {
            path: path.into(),
            root: Value::Struct(vec![variables]),
            used: None,
            array: None,
            is_hdf5,
        })
    }

    fn choose<'a>(
        &self,
        leaves: &'a [Leaf<'a>],
        tables: &'a [Table],
        reader: &Reader,
    ) -> Result<Option<Found<'a>>> {
        let families = leaves::spike_like(leaves);
        let long = || tables.iter().filter(|table| spikes::is_long(table));
        let no_choice = |cause: String| {
            let names = families
                .iter()
                .map(Selection::pattern)
                .chain(long().map(|table| table.name.clone()));
            unreadable(
                &self.path,
                format!("{cause}; the candidates are {}", listed(names)),
            )
            .remedy("choose with --spikes PATH, in quotes, such as --spikes 'units(:).times'")
        };
        if let Some(wanted) = reader.wanted_spikes {
            let is_columns = |table: &&Table| {
                spikes::is_long(table)
                    || !table.has_header && table.names.len() > 1
                    || reader.options.time_column.is_some()
            };
            let table = named(tables, wanted)
                .ok()
                .map(|named| named[0])
                .filter(is_columns);
            let found = table
                .map(Found::Rows)
                .or_else(|| leaves::select(leaves, wanted).map(Found::Arrays));
            return found.map(Some).ok_or_else(|| {
                no_choice(format!(
                    "there are no rows or columns of numbers at {wanted}"
                ))
            });
        }
        let mut choice = Choice::new("places of spikes", "--spikes PATH");
        let known = units::KNOWN
            .iter()
            .find_map(|known| leaves::select(leaves, known).filter(Selection::is_in_cells));
        if let Some(known) = known.or_else(|| trial_cut::fieldtrip_times(leaves)) {
            choice.offer(known.pattern(), Fit::Stated, Found::Arrays(known));
        }
        for family in &families {
            let fit = if family.is_named_as_spikes() {
                Fit::Likely
            } else {
                Fit::Possible
            };
            choice.offer(family.pattern(), fit, Found::Arrays(family.clone()));
        }
        for table in long().filter(|table| !table.name.contains('(')) {
            choice.offer(&table.name, Fit::Likely, Found::Rows(table));
        }
        match choice.verdict() {
            Verdict::Nothing => Ok(None),
            Verdict::Clear(only) => Ok(Some(only.clone())),
            Verdict::Tied(_) => Err(no_choice(
                "it is not clear where the spike times are".into(),
            )),
        }
    }

    /// Names what could not be read. It is a warning where it may well be what the user is after.
    fn name_unread(&self, leaves: &[Leaf], is_wanting: bool, reader: &mut Reader) {
        let mut minor = Vec::new();
        for leaf in leaves
            .iter()
            .filter(|leaf| self.array.is_none() || self.array != Some(leaf.place()))
        {
            let (what, is_suspect) = match leaf.value {
                Value::Object(class) => (
                    format!("a MATLAB object of the class {class}"),
                    leaf.steps.len() == 2,
                ),
                Value::Unread(what) => (what.to_string(), *leaf.value == Value::TOO_PACKED),
                _ => continue,
            };
            if is_suspect || (is_wanting && minor.is_empty()) {
                let file = file_name(&self.path);
                reader.warn(format!(
                    "{} in {file} is {what}, which is not read. Save times as plain arrays.",
                    leaf.place()
                ));
            }
            minor.push(leaf.place());
        }
        if !minor.is_empty() {
            reader.assume(format!(
                "Objects and large arrays in {} that are not read: {}.",
                file_name(&self.path),
                listed(minor)
            ));
        }
    }

    /// CellExplorer keeps its curation in a file beside that of the spikes.
    fn add_curation(&self, population: &mut Population, reader: &mut Reader) {
        let base = file_name(&self.path)
            .strip_suffix(".spikes.cellinfo.mat")
            .map(String::from);
        let beside = base
            .map(|base| parent(&self.path).join(base + ".cell_metrics.cellinfo.mat"))
            .filter(|path| path.is_file());
        let open = |path: PathBuf| {
            reader.optional("CellExplorer's curation", |reader| {
                Self::open(&path, reader)
            })
        };
        let beside = beside.and_then(open);
        if let Some(metrics) = beside.as_ref().unwrap_or(self).root.field("cell_metrics") {
            cellexplorer::describe(metrics, population, reader);
        }
    }
}

impl Source for Mat {
    fn format(&self) -> &'static str {
        "MATLAB file"
    }

    fn needs_trial_count(&self) -> bool {
        true
    }

    fn spikes(&mut self, reader: &mut Reader) -> Result<Option<Population>> {
        let is_open = reader
            .wanted_spikes
            .is_none_or(|wanted| wanted == wave_clus::VARIABLE);
        if is_open && let Some(population) = wave_clus::read(&self.path, &self.root, reader)? {
            self.used = Some(wave_clus::VARIABLE.into());
            return Ok(Some(population));
        }
        let (leaves, tables) = (leaves::all(&self.root), tables::all(&self.path, &self.root));
        if reader.wanted_spikes.is_none()
            && let Some(raw) = trial_cut::Raw::among(&leaves)
        {
            self.used = Some(raw.times.pattern());
            return raw.read(&self.path, reader).map(Some);
        }
        let found = self.choose(&leaves, &tables, reader)?;
        if let Some(Found::Arrays(chosen)) = &found {
            let rows = chosen.0.iter().filter_map(|leaf| leaf.value.vector());
            signals::refuse(&self.path, &Vec::from_iter(rows))?;
        }
        let (name, population) = match found {
            None => {
                self.name_unread(&leaves, true, reader);
                return Ok(None);
            }
            Some(Found::Rows(table)) => {
                reader.assume(format!("The spikes are taken from {}.", table.name));
                (table.name.clone(), spikes::read(table, reader)?)
            }
            Some(Found::Arrays(chosen))
                if let Some(population) = trial_cut::read(&self.path, &chosen, reader)? =>
            {
                (chosen.pattern(), Some(population))
            }
            Some(Found::Arrays(chosen)) => {
                reader.assume(format!(
                    "Each of {} is taken as the spike times of one unit.",
                    chosen.pattern()
                ));
                let mut population = units::read(&self.path, &chosen, reader)?;
                self.add_curation(&mut population, reader);
                (chosen.pattern(), Some(population))
            }
        };
        self.used = Some(name);
        Ok(population)
    }

    fn activity(&mut self, reader: &mut Reader) -> Result<Option<Activity>> {
        let found = activity::find(&self.path, self.is_hdf5, &self.root, reader)?;
        self.array = found.as_ref().map(|activity| activity.array.name.clone());
        Ok(found)
    }

    fn pour(&mut self, array: &Stored, take: Take) -> Result<()> {
        activity::pour(&self.path, self.is_hdf5, array, take)
    }

    fn tables(&mut self, reader: &mut Reader) -> Result<Vec<Table>> {
        if self.used.as_deref() == Some(wave_clus::VARIABLE) {
            return Ok(Vec::new());
        }
        let mut tables = tables::all(&self.path, &self.root);
        let has_nothing = self.used.is_none()
            && self.array.is_none()
            && tables
                .iter()
                .all(|table| table.purpose == Purpose::Unlikely);
        self.name_unread(&leaves::all(&self.root), has_nothing, reader);
        // What lies around the spikes describes units, not events.
        let variable = |name: &str| {
            name.split(['.', '(', '{'])
                .next()
                .unwrap_or_default()
                .to_string()
        };
        let is_beside_spikes = |table: &Table| {
            self.used.as_ref().is_some_and(|used| {
                variable(used) == variable(&table.name) && !table.name.contains("states")
            })
        };
        tables
            .iter_mut()
            .filter(|table| is_beside_spikes(table))
            .for_each(|table| table.purpose = Purpose::Unlikely);
        Ok(tables)
    }
}
