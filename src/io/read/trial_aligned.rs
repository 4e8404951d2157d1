//! Spikes timed from each trial's onset, laid on one timeline with unobserved time between trials.

use std::collections::HashMap;

use super::events;
use super::population::Population;
use super::reader::{Of, Reader, listed};
use super::table::{Purpose, Table};
use super::trials::{TrialIndex, extents};
use crate::parse::names::Role;
use crate::recording::{EventTable, next_zero};
use crate::{Event, Intervals, Result, Time, Window};

struct Trial {
    name: String,
    /// Its place among the trials' events, which are timed from each trial's zero.
    row: usize,
    span: Option<Window>,
}

/// Moves the spikes onto one timeline, and returns the events and the observed time on it.
///
/// A trial that is left out keeps its event, but not its spikes.
pub(super) fn lay_out(
    population: &mut Population,
    index: TrialIndex,
    given: Option<&Table>,
    reader: &mut Reader,
) -> Result<(EventTable, Intervals)> {
    if given.is_none() && !index.lists_all {
        reader.warn("There is no table of trials, so trials without a spike are missing. Give one with --events.");
    }
    let table = &given.map_or(index.table.clone(), |given| index.completed(given));
    table.report(reader);
    let (trials, mut listed_events) = read_trials(table, &index, reader)?;
    let places: HashMap<&str, usize> = trials
        .iter()
        .enumerate()
        .map(|(at, trial)| (trial.name.as_str(), at))
        .collect();
    let place_of: Vec<Option<usize>> = index
        .names
        .iter()
        .map(|name| places.get(name.as_str()).copied())
        .collect();
    let spikes = || {
        let own = population
            .units
            .iter()
            .zip(&index.of_spikes)
            .flat_map(|(unit, trials)| trials.iter().zip(unit.copy_spikes()));
        own.map(|(&trial, time)| (place_of[trial as usize], time))
    };
    let (all, unlisted) = (
        spikes().count(),
        spikes().filter(|(place, _)| place.is_none()).count(),
    );
    if unlisted * 2 > all {
        let cause = format!(
            "it lacks the trials of {unlisted} of {all} spikes: it has {}, and they have {}",
            listed(trials.iter().take(5).map(|trial| &trial.name)),
            listed(index.names.iter().take(5))
        );
        return Err(table.fail(cause).remedy(
            "list every trial, under the same name; to use only some, pass --event-filter",
        ));
    }
    if unlisted > 0 && given.is_some() {
        reader.warn(
            "Some spikes belong to trials that the table of trials lacks. Check that both count from the same number.",
        );
    }
    reader.dropped("Spikes of unknown trials", unlisted);

    let extents = extents(
        trials.len(),
        spikes().filter_map(|(place, time)| Some((place?, time))),
    );
    let common = extents
        .iter()
        .flatten()
        .copied()
        .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
        .unwrap_or_default();
    let common = Window::new(common.0, common.1 + Time::NANOSECOND);
    if trials.iter().any(|trial| trial.span.is_none()) {
        reader.warn(format!(
            "Trials without a start and a stop are taken as observed from the earliest spike time to the latest, {} to {:.6} s.",
            common.start.seconds(),
            common.end.seconds()
        ));
    }
    let outside = spikes()
        .filter(|(place, time)| {
            place.is_some_and(|place| !trials[place].span.unwrap_or(common).contains(*time))
        })
        .count();
    if outside * 2 > all {
        let cause = format!(
            "{outside} of {all} spikes, which run from {} to {:.6} s, lie outside their trial's start and stop",
            common.start.seconds(),
            common.end.seconds()
        );
        return Err(table
            .fail(cause)
            .remedy("give start and stop from the stimulus onset, like the spike times, and check the unit of both"));
    }

    let (mut zeros, mut observed, mut free) = (Vec::new(), Vec::new(), Time::ZERO);
    for (trial, extent) in trials.iter().zip(extents) {
        let span = trial.span.unwrap_or(common);
        let moments = [span.start, span.end, Time::ZERO]
            .into_iter()
            .chain(extent.into_iter().flat_map(<[Time; 2]>::from));
        let (event, is_analysed) = (
            &mut listed_events.events[trial.row],
            listed_events.is_analysed[trial.row],
        );
        let ends = is_analysed.then_some([event.onset, event.end()]);
        let moments: Vec<Time> = moments.chain(ends.into_iter().flatten()).collect();
        let (low, high) = (
            moments.iter().copied().min().unwrap_or_default(),
            moments.iter().copied().max().unwrap_or_default(),
        );
        let zero = next_zero(&mut free, Window::new(low, high)).ok_or_else(|| {
            table
                .fail("the trials together last more than 73 years")
                .remedy("if the times are not seconds, pass --time-unit")
        })?;
        zeros.push(zero);
        *event = event.moved_to(event.onset + zero);
        if is_analysed {
            observed.push(span.shifted(zero));
        }
    }
    let zero_of: Vec<Option<Time>> = place_of
        .iter()
        .map(|place| {
            place
                .filter(|&place| listed_events.is_analysed[trials[place].row])
                .map(|place| zeros[place])
        })
        .collect();
    for (unit, own) in population.units.iter_mut().zip(&index.of_spikes) {
        unit.spikes.edit(|times| {
            let placed = |(&time, &trial): (&Time, &u32)| Some(time + zero_of[trial as usize]?);
            *times = times.iter().zip(own).filter_map(placed).collect();
            times.sort_unstable();
        });
    }
    reader.assume("Trials are laid on one timeline in order, with at least 1 s of unobserved time between them.");
    let events = listed_events.rows(&Vec::from_iter(trials.iter().map(|trial| trial.row)));
    Ok((events, observed.into_iter().collect()))
}

/// In the order of their numbers, or of the table where they have other names.
fn read_trials(
    table: &Table,
    index: &TrialIndex,
    reader: &mut Reader,
) -> Result<(Vec<Trial>, EventTable)> {
    let options = reader.options;
    let column = options
        .trial_column
        .as_deref()
        .and_then(|name| table.find(name));
    let column = column.or(table.choose(None, &[Role::Trial, Role::Id], "--trial-column")?).ok_or_else(|| {
        (table.lacks("the spikes are trial-aligned, and no column here names the trial", ""))
            .remedy("add a trial column, or pass --trial-column none if the spike times are on the events' clock")
    })?;
    let names = table.labels(column)?;
    if let Some(twice) = names
        .counts()
        .iter()
        .zip(&names.names)
        .position(|(&count, name)| count > 1 && !name.is_empty())
    {
        return Err(table
            .fail(format!(
                "it lists the trial {:?} more than once",
                names.names[twice]
            ))
            .remedy("give each trial one row"));
    }
    let rows = names.codes.len();
    let mut times = |given: Option<&str>, role, flag| match table.choose(given, &[role], flag)? {
        Some(column) => table.times(column, Of::Events, reader),
        None => Ok(vec![None; rows]),
    };
    let (starts, stops) = (times(None, Role::Start, "")?, times(None, Role::Stop, "")?);
    let onsets = times(
        options.onset_column.as_deref(),
        Role::Onset,
        "--onset-column",
    )?;
    let (offsets, durations) = (
        times(
            options.offset_column.as_deref(),
            Role::Offset,
            "--offset-column",
        )?,
        times(None, Role::Duration, "")?,
    );
    if onsets.iter().flatten().any(|&onset| onset != Time::ZERO) {
        reader.warn("Trial-aligned spike times are taken to count from the stimulus onset, whatever the onset column says; see --event-shift.");
    }
    let stimuli = events::stimuli(table, &[Some(column)], rows, "event", reader)?;
    let described = index.with_columns(table, &names);
    let is_analysed = events::analysed_rows(&described, &stimuli, reader)?;
    let columns = events::kept_columns(&described, &[], &stimuli, reader)?;
    let length = |row: usize| {
        offsets[row]
            .map(|offset| offset - onsets[row].unwrap_or_default())
            .or(durations[row])
    };
    let mut events: Vec<Event> = stimuli
        .into_iter()
        .enumerate()
        .map(|(row, stimulus)| Event::new(Time::ZERO, length(row), stimulus))
        .collect();
    events::adjust(&mut events, reader)?;
    let mut trials = Vec::new();
    for (row, event) in events
        .iter()
        .enumerate()
        .filter(|&(row, _)| !names.get(row).is_empty())
    {
        let span = starts[row]
            .zip(stops[row])
            .map(|(start, stop)| Window::new(start, stop));
        if span.is_some_and(Window::is_empty) || event.end() < event.onset {
            return Err(table
                .fail(format!(
                    "the trial in {} does not end after it starts",
                    table.place(row)
                ))
                .remedy("correct or remove it"));
        }
        trials.push(Trial {
            name: names.get(row).into(),
            row,
            span,
        });
    }
    let events = EventTable {
        events,
        columns,
        is_analysed,
    };
    let number = |trial: &Trial| trial.name.parse::<f64>().unwrap_or(f64::INFINITY);
    if given_in_order(table) && trials.iter().any(|trial| number(trial).is_infinite()) {
        return Ok((trials, events));
    }
    trials.sort_by(|a, b| {
        number(a)
            .total_cmp(&number(b))
            .then_with(|| crate::recording::natural_order(&a.name, &b.name))
    });
    Ok((trials, events))
}

/// A table that was derived from the spikes has no order of its own.
fn given_in_order(table: &Table) -> bool {
    table.purpose != Purpose::Unlikely
}
