//! NeuroExplorer files. Neurons are the units, and each event, marker or interval variable is a table.

use std::path::{Path, PathBuf};

use super::source::Source;
use crate::Result;
use crate::io::read::population::Population;
use crate::io::read::reader::{Clock, Reader, faulty};
use crate::io::read::table::{Table, Values};
use crate::io::read::trains::Trains;
use crate::parse::names::Stated;
use crate::parse::nex::{self, Kind};

pub(super) struct Nex(PathBuf, nex::Nex);

impl Nex {
    pub(super) fn open(path: &Path, reader: &mut Reader) -> Result<Self> {
        Ok(Self(
            path.into(),
            nex::parse(reader.open(path)?).map_err(faulty(path))?,
        ))
    }
}

impl Source for Nex {
    fn format(&self) -> &'static str {
        "NeuroExplorer file"
    }

    fn spikes(&mut self, reader: &mut Reader) -> Result<Option<Population>> {
        let Self(path, file) = self;
        file.ticks_per_second = reader.rate(path, |_| Ok(Some(file.ticks_per_second)))?;
        let mut trains = Trains::new(path, Clock::ticking(file.ticks_per_second));
        for neuron in file
            .variables
            .extract_if(.., |variable| matches!(variable.kind, Kind::Neuron))
        {
            trains.add_whole(neuron.name, &neuron.ticks)?;
        }
        Ok(Some(trains.finish(reader)).filter(|population| !population.units.is_empty()))
    }

    fn tables(&mut self, _: &mut Reader) -> Result<Vec<Table>> {
        let Self(path, file) = self;
        let unit = Stated::Nanos(1e9 / file.ticks_per_second);
        let table = |variable: nex::Variable| {
            let ticks = Values::Numbers(variable.ticks);
            let columns: Vec<(String, Values)> = match variable.kind {
                Kind::Neuron => return None,
                Kind::Intervals(ends) => vec![
                    ("start".into(), ticks),
                    ("stop".into(), Values::Numbers(ends)),
                ],
                Kind::Events(fields) => std::iter::once(("time".into(), ticks))
                    .chain(
                        fields
                            .into_iter()
                            .map(|(name, texts)| (name, Values::Texts(texts))),
                    )
                    .collect(),
            };
            Some(Table::of(path, &variable.name, columns).with_unit(unit))
        };
        Ok(file.variables.drain(..).filter_map(table).collect())
    }
}
