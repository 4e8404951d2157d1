//! From a tracking table to the units of each neuron.

use std::collections::{HashMap, HashSet};

use super::columns::{Layout, layout};
use super::tracking::{Cells, Day, TASK, Tracking};
use crate::parse::number::{is_missing, plain_spelling};
use crate::parse::{listed, quote};
use crate::{Error, Result};

const BY_POSITION: &str = "if the cells are places counted from 1, with 0 for not found, as CellReg's are, pass --by-position";

/// One neuron, over the sessions.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Neuron {
    /// Its name in the joined recording: the tracking table's, or else that of its first unit. `None` if it is left out.
    pub name: Option<String>,
    /// The name of its unit in each session in which it was found.
    pub units: Vec<Option<String>>,
    /// The places of those units in their recordings.
    pub(super) places: Vec<Option<usize>>,
}

pub(super) struct Matched {
    pub(super) neurons: Vec<Neuron>,
    pub(super) warnings: Vec<String>,
    pub(super) assumptions: Vec<String>,
}

/// Every unit of every day is part of exactly one of the neurons.
pub(super) fn find(days: &[Day], tracking: &Tracking) -> Result<Matched> {
    let mut matched = Matched {
        neurons: Vec::new(),
        warnings: tracking.warnings.clone(),
        assumptions: tracking.assumptions.clone(),
    };
    if tracking.cells == Cells::SameNames {
        matched.neurons = with_same_names(days);
        (matched.assumptions).push("Units of the same name are the same neuron.".into());
    } else {
        matched.follow(days, tracking)?;
    }
    let n_joined = matched
        .neurons
        .iter()
        .filter(|own| own.name.is_some())
        .count();
    if n_joined == 0 {
        return Err(Error::new(TASK, "no neuron was found in all of them")
            .remedy("check that the tracking is of these sessions, or join fewer of them"));
    }
    if n_joined < matched.neurons.len() {
        let found = days
            .iter()
            .map(|day| format!("{} has {}", day.name, day.recording.units().len()));
        matched.warnings.push(format!(
            "Neurons left out, since they were not found in every session: {}. That keeps {n_joined} units, where {}.",
            matched.neurons.len() - n_joined,
            Vec::from_iter(found).join(", ")
        ));
    }
    Ok(matched)
}

impl Neuron {
    fn new(days: &[Day], places: Vec<Option<usize>>, own_name: Option<&String>) -> Self {
        let unit = |(place, day): (&Option<usize>, &Day)| {
            Some(day.recording.units()[(*place)?].name().to_string())
        };
        let units: Vec<Option<String>> = places.iter().zip(days).map(unit).collect();
        let name = own_name.or(units[0].as_ref()).cloned();
        Self {
            name: name.filter(|_| !places.contains(&None)),
            units,
            places,
        }
    }
}

fn places_by_name<'a>(day: &Day<'a>) -> HashMap<&'a str, usize> {
    let names = day.recording.units().iter().map(|unit| unit.name());
    names.zip(0..).collect()
}

fn with_same_names(days: &[Day]) -> Vec<Neuron> {
    let places: Vec<_> = days.iter().map(places_by_name).collect();
    let mut seen = HashSet::new();
    let units = days.iter().flat_map(|day| day.recording.units());
    let names = units
        .map(|unit| unit.name())
        .filter(|name| seen.insert(*name));
    let neuron = |name| {
        let places = places.iter().map(|of_day| of_day.get(name).copied());
        Neuron::new(days, places.collect(), None)
    };
    names.map(neuron).collect()
}

impl Matched {
    fn follow(&mut self, days: &[Day], tracking: &Tracking) -> Result<()> {
        let layout = layout(days, tracking)?;
        self.assumptions.push(layout.assumption.clone());
        let mut columns = Vec::new();
        for (day, &column) in days.iter().zip(&layout.sessions) {
            let cells: Vec<&str> = layout.rows.iter().map(|row| row[column].trim()).collect();
            let places = match tracking.cells {
                Cells::Positions => at_positions(&cells, day, tracking)?,
                _ => self.named(&cells, day, tracking)?,
            };
            refuse_twins(&places, &cells, day, tracking)?;
            columns.push(places);
        }
        if tracking.cells == Cells::Positions {
            let assumption = "The tracking table counts each session's units from 1, in the order in which they are read.";
            self.assumptions.push(assumption.into());
        }

        let names = own_names(&layout, tracking)?;
        for row in 0..layout.rows.len() {
            let places: Vec<Option<usize>> = columns.iter().map(|column| column[row]).collect();
            if places.iter().any(Option::is_some) {
                let name = names.as_ref().map(|names| names[row]);
                self.neurons.push(Neuron::new(days, places, name));
            }
        }
        // A unit that the table lacks is a neuron that was found only once.
        for (at, (day, column)) in days.iter().zip(&columns).enumerate() {
            let tracked: HashSet<usize> = column.iter().flatten().copied().collect();
            for place in (0..day.recording.units().len()).filter(|own| !tracked.contains(own)) {
                let places = (0..days.len()).map(|other| (other == at).then_some(place));
                self.neurons.push(Neuron::new(days, places.collect(), None));
            }
        }
        Ok(())
    }

    /// The place of the unit that each cell names.
    fn named(
        &mut self,
        cells: &[&str],
        day: &Day,
        tracking: &Tracking,
    ) -> Result<Vec<Option<usize>>> {
        let known = places_by_name(day);
        let place = |cell: &str| {
            known
                .get(cell)
                .or(known.get(&*plain_spelling(cell)))
                .copied()
        };
        let mut unknown = cells.to_vec();
        unknown.retain(|cell| place(cell).is_none() && !is_missing(cell) && *cell != "-1");
        let places: Vec<Option<usize>> = cells.iter().map(|cell| place(cell)).collect();
        if unknown.is_empty() {
            return Ok(places);
        }
        let session = &day.name;
        if places.iter().all(Option::is_none) {
            let units = listed(day.recording.units().iter().map(|unit| unit.name()));
            let cause = format!(
                "its column for {session} holds {}, but the units there are {units}",
                listed(unknown)
            );
            return Err(
                (tracking.fault(cause)).remedy(format!("write the units' names\n{BY_POSITION}"))
            );
        }
        // Units 0 to n − 1 that are listed as 1 to n would all be matched, each with its neighbour.
        let n_units = known.len().to_string();
        if known.contains_key("0") && unknown == [&n_units] {
            let cause = format!(
                "it names a unit {n_units} in {session}, whose {n_units} units count from 0"
            );
            return Err(
                (tracking.fault(cause)).remedy(format!("{BY_POSITION}\nif not, empty that cell"))
            );
        }
        self.warnings.push(format!(
            "Units of the tracking table that {session} lacks, and that count as not found: {} ({}).",
            unknown.len(),
            listed(&unknown)
        ));
        Ok(places)
    }
}

fn at_positions(cells: &[&str], day: &Day, tracking: &Tracking) -> Result<Vec<Option<usize>>> {
    let mut places = Vec::new();
    for (row, &cell) in cells.iter().enumerate() {
        let position = if is_missing(cell) {
            Ok(0)
        } else {
            cell.parse::<usize>()
        };
        let Ok(position) = position else {
            let cause = format!(
                "neuron {} has {} for {}, which is no place",
                row + 1,
                quote(cell),
                day.name
            );
            return Err((tracking.fault(cause)).remedy("count from 1, and write 0 for not found"));
        };
        places.push(position.checked_sub(1));
    }
    // If the lists differ in length, their places do not stand for the same units.
    let n_listed = places.iter().flatten().max().map_or(0, |last| last + 1);
    let n_units = day.recording.units().len();
    if n_listed != n_units {
        let cause = format!(
            "it counts to {n_listed} in {}, which has {n_units} units",
            day.name
        );
        return Err(tracking.fault(cause).remedy(
            "give the sessions in the table's order, each with just the units that were tracked, \
             or write the units' names in the table",
        ));
    }
    Ok(places)
}

fn refuse_twins(
    places: &[Option<usize>],
    cells: &[&str],
    day: &Day,
    tracking: &Tracking,
) -> Result<()> {
    let mut rows = HashMap::new();
    for (row, place) in places.iter().enumerate() {
        let Some(earlier) = place.and_then(|place| rows.insert(place, row)) else {
            continue;
        };
        let (unit, first, second) = (quote(cells[row]), earlier + 1, row + 1);
        let cause = format!(
            "the unit {unit} of {} is both neuron {first} and neuron {second}",
            day.name
        );
        let remedy = match cells[row] {
            "0" => BY_POSITION,
            _ => {
                "give each unit to one neuron, and leave a cell empty where a neuron was not found"
            }
        };
        return Err(tracking.fault(cause).remedy(remedy));
    }
    Ok(())
}

fn own_names<'a>(layout: &Layout<'a>, tracking: &Tracking) -> Result<Option<Vec<&'a String>>> {
    let Some(column) = layout.names else {
        return Ok(None);
    };
    let names: Vec<&String> = layout.rows.iter().map(|row| &row[column]).collect();
    if names.iter().any(|name| name.is_empty()) {
        return Ok(None);
    }
    let mut seen = HashSet::new();
    match names.iter().find(|name| !seen.insert(**name)) {
        Some(twin) => {
            let cause = format!("two of its neurons are both called {}", quote(twin));
            Err((tracking.fault(cause)).remedy("give each neuron one row"))
        }
        None => Ok(Some(names)),
    }
}
