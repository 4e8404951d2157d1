//! From what a format yields to a recording.

use std::path::Path;

use rayon::prelude::*;

use super::population::Population;
use super::reader::{Reader, unreadable};
use super::table::{Purpose, Table};
use super::{Loaded, detect, events, select, spans, trial_aligned};
use crate::recording::spike_span;
use crate::{Error, Event, Intervals, Recording, Result, Time, Unit, Window};

pub(super) fn assemble(path: &Path, mut reader: Reader) -> Result<Loaded> {
    let (options, reader) = (reader.options, &mut reader);
    let mut source = detect::open(path, reader)?;
    let found = source.spikes(reader)?;
    let (own, format, has_spikes) = (source.tables(reader)?, source.format(), found.is_some());
    drop(source);
    let mut population = found.unwrap_or_default();

    let given = options
        .events
        .as_ref()
        .map(|path| detect::tables(path, reader))
        .transpose()?;
    let (tables, events_path) = (
        given.as_deref().unwrap_or(&own),
        options.events.as_deref().unwrap_or(path),
    );
    let is_only_table = !has_spikes
        && own
            .iter()
            .filter(|table| table.purpose != Purpose::Unlikely)
            .count()
            == 1;
    let chosen = events::choose(
        tables,
        events_path,
        given.is_some() || is_only_table,
        reader,
    )?;
    let laid_out = match population.trials.take() {
        Some(index) => {
            refuse_for_trials(path, &chosen, reader)?;
            Some(trial_aligned::lay_out(
                &mut population,
                index,
                chosen.first().copied(),
                reader,
            )?)
        }
        None => None,
    };

    describe_units(&mut population, &own, reader)?;
    population.tidy(path, reader);
    population.check_seconds(path, reader);
    let span = spike_span(&population.units);
    let (mut events, observed) = match laid_out {
        Some((events, observed)) => {
            select::choose_units(&mut population, path, reader)?;
            (events, Some(observed))
        }
        None => {
            let events = events::read(&chosen, reader)?;
            span.inspect(|&span| events::check_overlap(&events, span, events_path, reader));
            if has_spikes {
                select::choose_units(&mut population, path, reader)?;
            }
            // Leaving units out does not shorten the recording.
            (
                events,
                spans::observed(&population, &own, span, reader)?
                    .or(span.map(|span| std::iter::once(span).collect())),
            )
        }
    };
    let mut observed = observed.unwrap_or_default();
    if let Some(wanted) = spans::wanted(&own, path, reader)? {
        restrict(
            &mut population.units,
            &mut events,
            &mut observed,
            &wanted,
            reader,
        );
    }
    check_usable(
        &population.units,
        &observed,
        span,
        (path, has_spikes),
        reader,
    );
    if options.time_unit.is_some() && !reader.used_time_unit {
        reader.warn("--time-unit is not used, since every time has a stated unit. To override a format's, use --spike-time-unit or --event-time-unit.");
    }

    let mut recording = Recording::new(population.units, events, Some(observed))
        .map_err(|error| error.during(format!("cannot read {}", path.display())))?;
    recording.sample_rate = reader.sample_rate;
    reader
        .warnings
        .drain(..)
        .for_each(|sentence| recording.warn(sentence));
    reader
        .assumptions
        .drain(..)
        .for_each(|sentence| recording.assume(sentence));
    let is_used = |table: &Table| chosen.iter().any(|own| std::ptr::eq(*own, table));
    let offered = tables.iter().filter(|table| {
        is_used(table) || matches!(table.purpose, Purpose::Events | Purpose::Candidate)
    });
    let candidates = offered
        .map(|table| events::candidate(table, is_used(table)))
        .collect();
    Ok(Loaded {
        recording,
        format,
        candidates,
        files: std::mem::take(&mut reader.files),
        problems: std::mem::take(&mut reader.problems),
    })
}

fn refuse_for_trials(path: &Path, chosen: &[&Table], reader: &Reader) -> Result<()> {
    let options = reader.options;
    let given = [
        ("--observed", options.observed.is_some()),
        ("--state", options.state.is_some()),
        ("--event-scale", options.event_scale.is_some()),
        ("more than one --event-table", chosen.len() > 1),
    ];
    match given.into_iter().find(|(_, is_given)| *is_given) {
        Some((flag, _)) => Err(Error::new(
            format!("cannot use {flag} with {}", path.display()),
            "its spikes are trial-aligned, and have no common clock",
        )
        .remedy("give each trial's start and stop in the table of trials, and choose trials with --event-filter")),
        None => Ok(()),
    }
}

fn describe_units(population: &mut Population, own: &[Table], reader: &mut Reader) -> Result<()> {
    if let Some(table) = own.iter().find(|table| table.purpose == Purpose::Units) {
        // The recording's own list also has the units that never fired.
        let silent = select::join(&mut population.units, table)?;
        population
            .units
            .extend(silent.into_iter().map(|name| Unit::new(name, Vec::new())));
        select::join(&mut population.units, table)?;
    }
    if let Some(path) = &reader.options.unit_table {
        let unknown = select::join(&mut population.units, &detect::only_table(path, reader)?)?;
        reader.dropped("Rows of the unit table that match no unit", unknown.len());
    }
    Ok(())
}

fn restrict(
    units: &mut [Unit],
    events: &mut Vec<Event>,
    observed: &mut Intervals,
    wanted: &Intervals,
    reader: &mut Reader,
) {
    let n_spikes = |units: &[Unit]| units.iter().map(|unit| unit.spikes.len()).sum::<usize>();
    let before = (observed.duration(), n_spikes(units), events.len());
    *observed = observed.intersect(wanted);
    units
        .par_iter_mut()
        .for_each(|unit| wanted.retain_inside(&mut unit.spikes));
    // An event that ends just before stays, since what follows it is not spontaneous.
    let reach = |event: &Event| Window::new(event.onset, event.end() + Time::from_millis(1000));
    events.retain(|event| wanted.overlaps(reach(event)));
    reader.assume(format!(
        "The chosen time keeps {:.1} of {:.1} s, {} of {} spikes and {} of {} events.",
        observed.duration().seconds(),
        before.0.seconds(),
        n_spikes(units),
        before.1,
        events.len(),
        before.2
    ));
}

fn check_usable(
    units: &[Unit],
    observed: &Intervals,
    span: Option<Window>,
    (path, has_spikes): (&Path, bool),
    reader: &mut Reader,
) {
    let seconds = |window: Window| {
        format!(
            "from {:.3} to {:.3} s",
            window.start.seconds(),
            window.end.seconds()
        )
    };
    let error = match span {
        _ if !has_spikes => unreadable(path, "it holds no units with spike times")
            .remedy("give the file of sorted spikes, and pass this one with --events"),
        None => unreadable(path, "it holds no spikes").remedy("check the file"),
        Some(_) if units.is_empty() => {
            unreadable(path, "every cluster is left out for its label").remedy("pass --units all")
        }
        Some(span)
            if units
                .iter()
                .all(|unit| observed.count_outside(&unit.spikes) == unit.spikes.len()) =>
        {
            let kept = observed.span().map_or("none".into(), seconds);
            unreadable(
                path,
                format!(
                    "no spike lies in the time to be used: the spikes run {}, and that time is {kept}",
                    seconds(span)
                ),
            )
            .remedy("check --observed, --time-range and --state, and their unit of time")
        }
        Some(_) => return,
    };
    reader.problems.insert(
        0,
        super::Problem {
            error,
            suggestion: None,
        },
    );
}
