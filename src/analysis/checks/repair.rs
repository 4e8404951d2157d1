//! The flags and the files that repair the faults. Those of several faults agree, so that all can be given at once.

use super::Found;
use super::latency::Course;
use super::trials::Trials;
use crate::parse::names::{Name, Role};
use crate::table::Table;
use crate::{Columns, Event, Intervals, Recording, Time, Window};

/// Within the result folder, and without `.csv`.
pub(crate) const EVENTS_FILE: &str = "checks/events";
const OBSERVED_FILE: &str = "checks/observed";
/// The column that says which events are analysed.
const ANALYSED: &str = "analysed";
/// The config that `analyze` writes, with every repair in it.
pub(crate) const REPAIRED_CONFIG: &str = "repaired.toml";

#[derive(Clone, Default)]
pub(super) struct Repair {
    pub(super) flags: Vec<String>,
    /// The file that a flag names.
    pub(super) file: Option<Table>,
}

/// One repair for all faults of the events' times and labels.
pub(super) fn of_events(found: &Found, trials: &Trials) -> Repair {
    let course = found.latency.as_ref().map(|moved| moved.course);
    let has_step = trials.has_clock() && matches!(course, Some(Course::Step { .. }));
    if found.labels.is_some() || has_step {
        return with_events_file(found, trials);
    }
    if !trials.has_clock() || (found.lag.is_none() && found.latency.is_none()) {
        return Repair::default();
    }
    // The flags take the place of those that were given, so they have to do their work too.
    let recording = trials.recording;
    let stretch = match (course, &found.latency) {
        (Some(Course::Steady(span)), Some(moved)) => 1.0 + moved.ms / span.duration().millis(),
        _ => 1.0,
    };
    let scale = rounded(recording.event_scale * stretch, 9);
    let given =
        (recording.presented()[0].onset.seconds() - recording.event_shift) / recording.event_scale;
    let shift = rounded(trials.onsets[0].seconds() - scale * given, 4);
    let mut flags = vec![format!("--event-shift={shift}")];
    if scale != 1.0 {
        flags.insert(0, format!("--event-scale={scale}"));
    }
    Repair { flags, file: None }
}

pub(super) fn rounded(value: f64, decimals: i32) -> f64 {
    let factor = 10f64.powi(decimals);
    (value * factor).round() / factor + 0.0
}

/// An event with its time and its label repaired.
struct Row {
    event: Event,
    /// The row whose label and columns it has.
    source: usize,
    is_analysed: bool,
}

/// The table is laid out as `convert` writes one, so that no flag has to name its columns.
fn with_events_file(found: &Found, trials: &Trials) -> Repair {
    let recording = trials.recording;
    let events = recording.presented();
    let row = |row: usize| {
        let source = (found.labels.as_ref()).map_or(Some(row), |shifted| shifted.source(row));
        let mut unsure = found.labels.iter().flat_map(|shifted| &shifted.unsure);
        let is_sure = source.is_some() && !unsure.any(|rows| rows.contains(&row));
        let source = source.unwrap_or(row);
        let mut event = events[row].moved_to(trials.onsets[row]);
        event.stimulus.clone_from(&events[source].stimulus);
        Row {
            event,
            source,
            is_analysed: is_sure && recording.is_analysed()[source],
        }
    };
    let rows: Vec<Row> = (0..events.len()).map(row).collect();
    let mut flags = vec![format!("--events={EVENTS_FILE}.csv")];
    let mut table = Table::of(EVENTS_FILE, &rows);
    if trials.has_clock() {
        flags.push("--event-time-unit=s".into());
        table = table
            .column("onset", |row| row.event.onset)
            .column("offset", |row| row.event.offset);
    }
    table = table
        .column("stimulus", |row| row.event.stimulus.as_str())
        .column(ANALYSED, |row| row.is_analysed);
    if !trials.has_clock() {
        let duration = |event: &Event| Some((event.offset? - event.onset).millis());
        table = table.column("duration_ms", |row| duration(&events[row.source]));
    }
    Repair {
        flags,
        file: Some(table.finish().beside(&columns(trials, &rows))),
    }
}

/// The events' other columns. They move with the labels, but for those that say which spikes a trial has.
fn columns(trials: &Trials, rows: &[Row]) -> Columns {
    let mut columns = Columns::new(rows.len());
    for (name, cells) in trials.recording.presented_columns().iter() {
        let role = Name::of(name).role();
        // The table has these anew.
        if matches!(role, Some(Role::Onset | Role::Offset | Role::Duration)) {
            continue;
        }
        let stays = matches!(
            role,
            Some(Role::Trial | Role::Id | Role::Start | Role::Stop)
        );
        let cell = |(own, row): (usize, &Row)| cells[if stays { own } else { row.source }];
        let added = columns.with(name, rows.iter().enumerate().map(cell));
        columns = added.expect("the names differ, and each column has a cell for each row");
    }
    columns
}

/// One repair for the gaps and the noise: the observed time without them.
pub(super) fn of_observed(found: &Found, trials: &Trials) -> Repair {
    if !trials.has_clock() {
        return Repair::default();
    }
    let around = |&moment: &Time| Window::from_millis(-1, 2).shifted(moment);
    let moments = found.noise.iter().flat_map(|noise| &noise.moments);
    let observed = trials
        .observed
        .without(&moments.map(around).collect::<Intervals>());
    let table = Table::of(OBSERVED_FILE, observed.windows())
        .column("start_s", |window| window.start)
        .column("stop_s", |window| window.end);
    Repair {
        flags: vec![format!("--observed={OBSERVED_FILE}.csv")],
        file: Some(table.finish()),
    }
}

/// Leaves out the units at these places, unless that would be all of them.
pub(super) fn without_units(recording: &Recording, places: &[usize]) -> Repair {
    if places.len() == recording.units().len() {
        return Repair::default();
    }
    let names = places.iter().map(|&place| recording.units()[place].name());
    // A name with a comma would be two in a list.
    let (alone, listed): (Vec<&str>, Vec<&str>) = names.partition(|name| name.contains(','));
    let list = Some(listed.join(",")).filter(|list| !list.is_empty());
    let values = list.into_iter().chain(alone.into_iter().map(String::from));
    Repair {
        flags: values
            .map(|value| format!("--unit-filter=unit!={value}"))
            .collect(),
        file: None,
    }
}

/// Drops the spikes in these lags after the onsets, and after the offsets.
pub(super) fn blanking(after_onset: &[Window], after_offset: &[Window]) -> Repair {
    let flag = |edge: &str, lags: &Window| {
        format!(
            "--blank={edge}{}:{}",
            lags.start.millis(),
            lags.end.millis()
        )
    };
    let onsets = after_onset.iter().map(|lags| flag("", lags));
    let offsets = after_offset.iter().map(|lags| flag("offset:", lags));
    Repair {
        flags: onsets.chain(offsets).collect(),
        file: None,
    }
}
