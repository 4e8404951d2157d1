//! Which of a recording's tables the events come from. The stimuli's own table beats one of trials.

use std::path::Path;

use super::columns::candidate;
use super::locking::{Locking, score};
use super::onset::{coincide, has_only_starts, preview};
use crate::io::read::choice::{Choice, Fit, Verdict};
use crate::io::read::reader::{Reader, file_name, listed, unreadable};
use crate::io::read::table::{Purpose, Table, named, no_table};
use crate::parse::names::Role;
use crate::{Result, Unit};

/// More tables than this are not scored against the spikes.
const MAX_SCORED: usize = 40;

/// `is_given` says that the user has named the file for its events. `units` is empty unless their spikes are in order
/// and on one clock.
pub(in crate::io::read) fn choose<'a>(
    tables: &'a [Table],
    path: &Path,
    is_given: bool,
    units: &[Unit],
    reader: &mut Reader,
) -> Result<Vec<&'a Table>> {
    let with = |purpose| tables.iter().filter(move |table| table.purpose == purpose);
    let offered: Vec<&Table> = with(Purpose::Events)
        .chain(with(Purpose::Stimuli))
        .chain(with(Purpose::Candidate))
        .collect();
    match reader.options.event_table.as_deref() {
        Some("none") => return Ok(Vec::new()),
        Some("all") => return Ok(offered),
        Some(names) => {
            return named(tables, names)
                .map_err(|name| no_table(tables, path, name).remedy("correct --event-table"));
        }
        None => {}
    }
    // Of the tables in a file of events, a legend or a list of settings has no times.
    let has_times = |table: &&Table| !preview(table, reader).is_empty();
    if is_given
        && (2..=MAX_SCORED).contains(&offered.len())
        && let [only] = offered
            .iter()
            .copied()
            .filter(has_times)
            .collect::<Vec<_>>()[..]
    {
        reader.assume(format!(
            "The events are taken from {}, the only table with times; see --event-table.",
            only.name
        ));
        return Ok(vec![only]);
    }
    let choice = ranked(&offered, reader);
    let has_default = with(Purpose::Events).count() == 1;
    match choice.verdict() {
        Verdict::Nothing if is_given && tables.len() == 1 => return Ok(vec![&tables[0]]),
        Verdict::Nothing if is_given => {
            let error = unreadable(path, "it holds no table of events");
            reader.problem(error.remedy("give a file with stimulus times"), None);
        }
        Verdict::Nothing => {}
        Verdict::Clear(&table) if is_given || choice.best_fit() >= Some(Fit::Fallback) => {
            report(table, &choice, &offered, units, reader);
            return Ok(vec![table]);
        }
        Verdict::Tied(tied) if has_default => {
            let tied: Vec<&Table> = tied.into_iter().copied().collect();
            let table = tied[locking(&tied, units, reader).best().unwrap_or(0)];
            report(table, &choice, &offered, units, reader);
            return Ok(vec![table]);
        }
        _ => leave_open(&offered, path, is_given, units, reader),
    }
    Ok(Vec::new())
}

fn ranked<'a>(offered: &[&'a Table], reader: &Reader) -> Choice<&'a Table> {
    let options = reader.options;
    let mut choice = Choice::new("tables that could hold the stimuli", "--event-table NAME");
    let trials = offered
        .iter()
        .find(|table| table.purpose == Purpose::Events);
    let trial_starts = trials
        .filter(|_| offered.len() > 1)
        .map(|trials| preview(trials, reader));
    // The columns that the user names say which table they mean.
    let names = [&options.onset_column, &options.stimulus_column]
        .into_iter()
        .flatten();
    let names: Vec<&str> = names
        .flat_map(|names| names.split(','))
        .filter(|name| *name != "none")
        .collect();
    let has_named = |table: &Table| names.iter().all(|name| table.find(name.trim()).is_some());
    // At the same moments as the trials, a table has to bring the names of the stimuli.
    let has_labels = |table: &Table| !candidate(table, false).labels.is_empty();
    let says_more = |table: &Table, trials: &Table| match names[..] {
        [] => table.has(Role::Stimulus) || (has_labels(table) && !has_labels(trials)),
        _ => !has_named(trials),
    };
    for &table in offered {
        let fit = match table.purpose {
            Purpose::Events if options.onset_column.is_some() && has_named(table) => Fit::Stated,
            Purpose::Events if table.has(Role::Stimulus) || !has_only_starts(table, reader) => {
                Fit::Stated
            }
            Purpose::Events => Fit::Fallback,
            Purpose::Stimuli if has_named(table) => match preview(table, reader) {
                onsets if onsets.is_empty() => Fit::Possible,
                onsets
                    if trial_starts
                        .as_ref()
                        .is_some_and(|starts| coincide(starts, &onsets))
                        && !trials.is_some_and(|trials| says_more(table, trials)) =>
                {
                    Fit::Possible
                }
                _ => Fit::Likely,
            },
            _ => Fit::Possible,
        };
        choice.offer(&table.name, fit, table);
    }
    choice
}

/// Says that `used` was chosen, and warns if another table could be meant.
fn report(
    used: &Table,
    choice: &Choice<&Table>,
    offered: &[&Table],
    units: &[Unit],
    reader: &mut Reader,
) {
    if used.purpose == Purpose::Stimuli {
        reader.assume(format!(
            "The events are taken from {}, by its name; see --event-table.",
            used.name
        ));
    }
    if offered.len() == 1 {
        return;
    }
    let onsets = preview(used, reader);
    let is_settled = used.purpose == Purpose::Events && !has_only_starts(used, reader);
    let mut tables = vec![used];
    let others = offered
        .iter()
        .filter(|table| !std::ptr::eq(**table, used) && !is_settled);
    tables.extend(
        others
            .take(MAX_SCORED)
            .filter(|table| !coincide(&onsets, &preview(table, reader))),
    );
    if tables.len() == 1 {
        return;
    }
    let locking = locking(&tables, units, reader);
    let is_rival = |at: usize| {
        let is_stimulus_series = tables[at].name.starts_with("stimulus/presentation/");
        tables[at].purpose != Purpose::Candidate
            || is_stimulus_series
            || locking.beats_first() == Some(at)
    };
    let rivals: Vec<&str> = (1..tables.len())
        .filter(|&at| is_rival(at))
        .map(|at| tables[at].name.as_str())
        .collect();
    if !rivals.is_empty() {
        reader.warn(choice.doubt(&used.name, &rivals, &format!("The {}.", locking.finding())));
    }
}

/// Nothing speaks for one table, so the user has to.
fn leave_open(
    offered: &[&Table],
    path: &Path,
    is_given: bool,
    units: &[Unit],
    reader: &mut Reader,
) {
    let names = listed(offered.iter().map(|table| &table.name));
    let locking = locking(offered, units, reader);
    let best = locking.best().filter(|_| offered.len() > 1);
    if is_given {
        let evidence = best.map_or(String::new(), |_| format!("; the {}", locking.finding()));
        let error = unreadable(
            path,
            format!("it holds several tables of events: {names}{evidence}"),
        );
        let suggestion = ("event-table", offered[best.unwrap_or(0)].name.clone());
        reader.problem(
            error.remedy(
                "choose with --event-table NAME, or take each as a stimulus with --event-table all",
            ),
            Some(suggestion),
        );
    } else {
        if best.is_some() {
            reader.assume(format!(
                "Of the tables of events, the {}.",
                locking.finding()
            ));
        }
        reader.warn(format!(
            "No events are used. If {} holds the stimuli, choose among {names} with --event-table.",
            file_name(path)
        ));
    }
}

fn locking<'a>(tables: &[&'a Table], units: &[Unit], reader: &Reader) -> Locking<'a> {
    let scored = |table: &&'a Table| (table.name.as_str(), score(units, &preview(table, reader)));
    Locking(tables.iter().take(MAX_SCORED).map(scored).collect())
}
