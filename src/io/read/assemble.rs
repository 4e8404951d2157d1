//! From what a format yields to a recording.

use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::activity::Activity;
use super::events::{self, Candidate};
use super::formats::detect;
use super::formats::source::Source;
use super::population::Population;
use super::reader::{Problem, Reader, unreadable};
use super::table::{Purpose, Table};
use super::trials::TrialIndex;
use super::{binned, codes, metadata, select, spans, trial_aligned};
use crate::recording::{EventTable, spike_span};
use crate::{Error, Intervals, Recording, Result, Unit, Window};

/// A recording, and what else was learnt while reading it.
pub(crate) struct Loaded {
    pub(crate) recording: Recording,
    pub(crate) format: &'static str,
    /// Every file that was read.
    pub(crate) files: Vec<PathBuf>,
    pub(crate) candidates: Vec<Candidate>,
    pub(crate) problems: Vec<Problem>,
}

impl Loaded {
    /// Fails with the first problem, if there is one.
    pub(super) fn fit_for_analysis(self) -> Result<Self> {
        match self.problems.first() {
            Some(problem) => Err(problem.error.clone()),
            None => Ok(self),
        }
    }
}

/// What was read from the files, before anything is chosen.
struct Contents<'a> {
    path: &'a Path,
    has_spikes: bool,
    /// The recording's own tables.
    tables: Vec<Table>,
    /// Those of `--events`.
    given: Option<Vec<Table>>,
}

/// The events and the observed time, on the clock of the spikes.
struct Timeline<'a> {
    events: EventTable,
    observed: Intervals,
    /// Of all spikes, before units were chosen.
    span: Option<Window>,
    /// The tables that the events come from.
    used: Vec<&'a Table>,
}

pub(super) fn assemble(
    path: &Path,
    mut source: Box<dyn Source + '_>,
    mut reader: Reader,
) -> Result<Loaded> {
    let (options, reader) = (reader.options, &mut reader);
    if let Some(events) = options
        .events
        .as_deref()
        .filter(|_| source.needs_trial_count())
    {
        let tables = detect::tables(events, &mut reader.aside()).unwrap_or_default();
        reader.listed_trials = tables
            .iter()
            .find(|table| table.purpose != Purpose::Unlikely)
            .map(Table::n_rows);
    }
    let found = find(source.as_mut(), path, reader)?;
    if let Found::Spikes(population) = &found {
        reader.last_spike = population
            .units
            .iter()
            .filter_map(|unit| unit.spikes.last())
            .max();
    }
    let (tables, format) = (source.tables(reader)?, source.format());
    let given = options
        .events
        .as_ref()
        .map(|path| detect::tables(path, reader))
        .transpose()?;
    let contents = Contents {
        path,
        has_spikes: matches!(found, Found::Spikes(_)),
        tables,
        given,
    };
    let (mut recording, candidates) = match found {
        Found::Activity(activity) => {
            if options.state_file.is_some() && options.state.is_none() {
                return Err(Error::usage(
                    "cannot use --state-file",
                    "binned activity keeps no states",
                )
                .remedy("add --state NAME, to keep the trials of one"));
            }
            let given = contents.given.as_deref();
            let (recording, used) =
                binned::read(source.as_mut(), *activity, &contents.tables, given, reader)?;
            let candidates = used.iter().map(|table| events::candidate(table, true));
            (recording, candidates.collect())
        }
        Found::Spikes(population) => {
            drop(source);
            of_spikes(*population, &contents, reader)?
        }
        Found::Nothing => of_spikes(Population::default(), &contents, reader)?,
    };
    if options.time_unit.is_some() && !reader.used_time_unit {
        reader.warn("--time-unit is not used, since every time has a stated unit. To override a format's, use --spike-time-unit or --event-time-unit.");
    }
    recording.sample_rate = reader.sample_rate;
    recording.event_scale = options.event_scale.unwrap_or(1.0);
    recording.event_shift = options.event_shift.unwrap_or(0.0);
    for sentence in reader.warnings.drain(..) {
        recording.warn(sentence);
    }
    for sentence in reader.assumptions.drain(..) {
        recording.assume(sentence);
    }
    // Without sound events these could only fail, and would hide the cause.
    if reader.problems.is_empty() {
        recording = recording.blanked(&options.blank)?;
        for condition in &reader.history_filters {
            recording = recording.select_trials(condition)?;
        }
    }
    Ok(Loaded {
        recording,
        format,
        candidates,
        files: std::mem::take(&mut reader.files),
        problems: std::mem::take(&mut reader.problems),
    })
}

enum Found {
    Spikes(Box<Population>),
    Activity(Box<Activity>),
    Nothing,
}

/// Spike times come before an array of activity, unless an option asks for that.
fn find(source: &mut dyn Source, path: &Path, reader: &mut Reader) -> Result<Found> {
    let is_asked = reader.options.asks_for_activity();
    if is_asked && let Some(activity) = source.activity(reader)? {
        return Ok(Found::Activity(activity.into()));
    }
    if is_asked {
        return Err(unreadable(path, "it holds no array of activity").remedy(
            "if it holds spike times, leave out --array, --signal, --axes and the flags for bins and frames\n\
             for a table of frames, pass --axes frames,units or --axes units,frames",
        ));
    }
    let said = (reader.warnings.len(), reader.assumptions.len());
    if let Some(population) = source.spikes(reader)? {
        return Ok(Found::Spikes(population.into()));
    }
    // Why there are no spikes is of no interest if there is activity.
    let warnings = reader.warnings.split_off(said.0);
    let assumptions = reader.assumptions.split_off(said.1);
    if let Some(activity) = source.activity(reader)? {
        return Ok(Found::Activity(activity.into()));
    }
    reader.warnings.extend(warnings);
    reader.assumptions.extend(assumptions);
    Ok(Found::Nothing)
}

/// The recording, and the tables that its events could come from.
fn of_spikes(
    mut population: Population,
    contents: &Contents,
    reader: &mut Reader,
) -> Result<(Recording, Vec<Candidate>)> {
    let path = contents.path;
    let is_trial_aligned = population.trials.is_some();
    let mut timeline = match population.trials.take() {
        Some(index) => contents.lay_out_trials(&mut population, index, reader)?,
        None => contents.on_one_clock(&mut population, reader)?,
    };
    if let Some(wanted) = spans::wanted(&contents.tables, path, reader)? {
        restrict(
            &mut population.units,
            &mut timeline.events,
            &mut timeline.observed,
            &wanted,
            reader,
        );
    }
    check_usable(&population.units, &timeline, contents, reader);
    reader.progress.check()?;
    let mut recording =
        Recording::of_spikes(population.units, timeline.events, Some(timeline.observed))
            .map_err(|error| error.during(format!("cannot read {}", path.display())))?;
    recording.is_trial_aligned = is_trial_aligned;
    if !is_trial_aligned {
        for (name, time) in spans::states(&contents.tables, reader)? {
            recording = recording.with_state(&name, time);
        }
    }
    Ok((recording, contents.candidates(&timeline.used)))
}

impl Contents<'_> {
    fn event_tables(&self) -> &[Table] {
        self.given.as_deref().unwrap_or(&self.tables)
    }

    fn choose_events(&self, units: &[Unit], reader: &mut Reader) -> Result<Vec<&Table>> {
        let n_likely = self
            .tables
            .iter()
            .filter(|table| table.purpose != Purpose::Unlikely)
            .count();
        let is_given = self.given.is_some() || (!self.has_spikes && n_likely == 1);
        let path = reader.options.events.as_deref().unwrap_or(self.path);
        events::choose(self.event_tables(), path, is_given, units, reader)
    }

    fn on_one_clock(
        &self,
        population: &mut Population,
        reader: &mut Reader,
    ) -> Result<Timeline<'_>> {
        let span = self.clean(population, reader)?;
        let used = self.choose_events(&population.units, reader)?;
        let events = events::read(&used, &population.units, reader)?;
        if let Some(span) = span {
            events::check_overlap(
                &events.analysed().events,
                span,
                reader.options.events.as_deref().unwrap_or(self.path),
                reader,
            );
        }
        if self.has_spikes {
            select::choose_units(population, self.path, reader)?;
        }
        // Leaving units out does not shorten the recording.
        let stated = spans::shared_by_units(population, reader);
        let observed = spans::observed(stated, &self.tables, span, reader)?;
        let observed = observed.unwrap_or_else(|| span.into_iter().collect());
        Ok(Timeline {
            events,
            observed,
            span,
            used,
        })
    }

    fn lay_out_trials(
        &self,
        population: &mut Population,
        index: TrialIndex,
        reader: &mut Reader,
    ) -> Result<Timeline<'_>> {
        let has_table = self.given.is_some()
            || self
                .tables
                .iter()
                .any(|table| table.purpose == Purpose::Events);
        let needs_none = index.lists_all && !has_table && reader.options.event_table.is_none();
        let used = if needs_none {
            Vec::new()
        } else {
            self.choose_events(&[], reader)?
        };
        refuse_for_trials(self.path, &used, reader)?;
        let (events, observed) =
            trial_aligned::lay_out(population, index, used.first().copied(), reader)?;
        let span = self.clean(population, reader)?;
        select::choose_units(population, self.path, reader)?;
        Ok(Timeline {
            events,
            observed,
            span,
            used,
        })
    }

    /// Describes the units, sorts and checks their spikes, and returns the span of those.
    fn clean(&self, population: &mut Population, reader: &mut Reader) -> Result<Option<Window>> {
        reader.progress.check()?;
        describe_units(population, &self.tables, reader)?;
        codes::label(population, reader);
        population.tidy(self.path, reader);
        population.check_seconds(self.path, reader);
        reader.progress.check()?;
        Ok(spike_span(&population.units))
    }

    fn candidates(&self, used: &[&Table]) -> Vec<Candidate> {
        let is_used = |table: &Table| used.iter().any(|used| std::ptr::eq(*used, table));
        let is_offered = |table: &&Table| {
            is_used(table)
                || matches!(
                    table.purpose,
                    Purpose::Events | Purpose::Stimuli | Purpose::Candidate
                )
        };
        self.event_tables()
            .iter()
            .filter(is_offered)
            .map(|table| events::candidate(table, is_used(table)))
            .collect()
    }
}

fn refuse_for_trials(path: &Path, chosen: &[&Table], reader: &Reader) -> Result<()> {
    let options = reader.options;
    let given = [
        ("--observed", options.observed.is_some()),
        ("--state", options.state.is_some()),
        ("--state-file", options.state_file.is_some()),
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

fn describe_units(
    population: &mut Population,
    tables: &[Table],
    reader: &mut Reader,
) -> Result<()> {
    let units = &mut population.units;
    if let Some(table) = tables.iter().find(|table| table.purpose == Purpose::Units) {
        // The recording's own list also has the units that never fired.
        let silent = metadata::join(units, table)?.names;
        units.extend(silent.into_iter().map(|name| Unit::new(name, Vec::new())));
        metadata::join(units, table)?;
    }
    if let Some(path) = &reader.options.unit_table {
        let unmatched = metadata::join(units, &detect::only_table(path, reader)?)?;
        reader.dropped(
            "Rows of the unit table that match no unit",
            unmatched.names.len(),
        );
        if unmatched.repeats > 0 {
            reader.warn(format!(
                "Rows of the unit table that describe a unit again, and replace the earlier row: {}. If they are other probes' units, remove them.",
                unmatched.repeats
            ));
        }
    }
    Ok(())
}

fn restrict(
    units: &mut [Unit],
    events: &mut EventTable,
    observed: &mut Intervals,
    wanted: &Intervals,
    reader: &mut Reader,
) {
    let n_spikes = |units: &[Unit]| units.iter().map(|unit| unit.spikes.len()).sum::<usize>();
    let before = (
        observed.duration(),
        n_spikes(units),
        events.analysed_rows().len(),
    );
    *observed = observed.intersect(wanted);
    units
        .par_iter_mut()
        .for_each(|unit| unit.spikes.retain_inside(wanted));
    *events = events.within(wanted);
    reader.assume(format!(
        "The chosen time keeps {:.1} of {:.1} s, {} of {} spikes and {} of {} events.",
        observed.duration().seconds(),
        before.0.seconds(),
        n_spikes(units),
        before.1,
        events.analysed_rows().len(),
        before.2
    ));
}

fn check_usable(units: &[Unit], timeline: &Timeline, contents: &Contents, reader: &mut Reader) {
    let (path, observed) = (contents.path, &timeline.observed);
    let seconds = |window: Window| {
        format!(
            "from {:.3} to {:.3} s",
            window.start.seconds(),
            window.end.seconds()
        )
    };
    let error = match timeline.span {
        _ if !contents.has_spikes => unreadable(path, "it holds no units with spike times")
            .remedy("give the file of sorted spikes, and pass this one with --events; for an array of activity, pass --array NAME"),
        None => unreadable(path, "it holds no spikes").remedy("check the file"),
        Some(_) if units.is_empty() => {
            unreadable(path, "every cluster is left out for its label").remedy("pass --units all")
        }
        Some(span)
            if units
                .iter()
                .all(|unit| unit.spikes.count_outside(observed) == unit.spikes.len()) =>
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
        Problem {
            error,
            suggestion: None,
        },
    );
}
