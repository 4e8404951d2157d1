//! Each fault in whole sentences: what was found, where and how large, why it matters, and what to do.

use super::artefact::Artefact;
use super::doubled::{Doubled, SAME_SPIKE};
use super::dropouts::Dip;
use super::gaps::Gaps;
use super::labels::Shifted;
use super::lag::{ASSUMED_LATENCY, Lag};
use super::latency::{Course, Moved};
use super::lost::Lost;
use super::noise::Noise;
use super::repair::{self, EVENTS_FILE, REPAIRED_CONFIG, Repair, rounded};
use super::trials::Trials;
use super::{Evidence, Fault, Found, Kind};
use crate::table::Table;
use crate::{Recording, Time, Window};

/// A message lists this many items. The rest are in a file, or in the JSON.
const LISTED: usize = 5;

pub(super) fn faults(found: &Found, trials: &Trials) -> Vec<Fault> {
    let recording = trials.recording;
    let events = repair::of_events(found, trials);
    let observed = || repair::of_observed(found, trials);
    let faults = [
        (found.lag.as_ref()).map(|lag| event_lag(lag, recording, events.clone())),
        (found.labels.as_ref()).map(|shifted| label_shift(shifted, trials, events.clone())),
        (found.latency.as_ref()).map(|moved| latency(moved, trials, events.clone())),
        (found.lost.as_ref()).map(|lost| lost_units(lost, trials)),
        (found.artefact.as_ref()).map(|found| artefact(found, recording)),
        (found.doubled.as_ref()).map(|doubled| doubled_units(doubled, recording)),
        (found.gaps.as_ref()).map(|found| gaps(found, observed())),
        found.dropouts.as_ref().map(dropouts),
        (found.noise.as_ref()).map(|found| noise(found, observed())),
    ];
    faults.into_iter().flatten().collect()
}

/// A word for a shell. Names come from the user's files, and must stay text when a command is pasted.
pub(crate) fn quoted(text: &str) -> String {
    let text = text.replace(char::is_control, " ");
    let quote = |text: &str| shlex::try_quote(text).map_or(String::new(), Into::into);
    match text.split_once('=') {
        Some((flag, value)) if is_flag(flag) => format!("{flag}={}", quote(value)),
        _ => quote(&text),
    }
}

fn is_flag(text: &str) -> bool {
    text.starts_with("--") && text.chars().all(|c| c == '-' || c.is_ascii_lowercase())
}

fn fault(kind: Kind, message: String, repair: Repair, evidence: &Evidence) -> Fault {
    Fault {
        kind,
        message,
        repair: repair.flags,
        evidence: evidence.clone(),
        files: repair.file.into_iter().collect(),
    }
}

/// What follows "To repair it,".
fn advice(repair: &Repair) -> String {
    let flags = Vec::from_iter(repair.flags.iter().map(|flag| quoted(flag))).join(" ");
    let in_folder = format!(
        "analyze writes that file in its result folder, beside a {REPAIRED_CONFIG} for --config"
    );
    match &repair.file {
        Some(file) if file.name == EVENTS_FILE => {
            format!("pass {flags} in place of the flags for events ({in_folder})")
        }
        Some(_) => format!("pass {flags} ({in_folder})"),
        None => format!("pass {flags}"),
    }
}

fn first_of(items: impl ExactSizeIterator<Item = String>) -> String {
    let n_more = items.len().saturating_sub(LISTED);
    let shown = Vec::from_iter(items.take(LISTED)).join(", ");
    match n_more {
        0 => shown,
        _ => format!("{shown} and {n_more} more"),
    }
}

fn names(recording: &Recording, places: &[usize]) -> Vec<String> {
    let name = |&place: &usize| recording.units()[place].name().to_string();
    places.iter().map(name).collect()
}

/// "after the first 300 events, at 601.0 s". Trials that were cut beforehand have no time.
fn moment(trials: &Trials, row: usize, time: Time) -> String {
    match trials.has_clock() {
        true => format!("after the first {row} events, at {:.1} s", time.seconds()),
        false => format!("after the first {row} trials"),
    }
}

fn event_lag(lag: &Lag, recording: &Recording, repair: Repair) -> Fault {
    let response = (lag.shift + ASSUMED_LATENCY).seconds();
    let side = if response < 0.0 { "before" } else { "after" };
    let ambiguity = match lag.is_ambiguous {
        true => " The events are regular, so the lag may be off by whole intervals.",
        false => "",
    };
    let message = format!(
        "The units respond {:.3} s {side} the events, and not at them. Do the two clocks have different zeros? Then every \
         window misses the response. To repair it, {}. That gives the response a latency of {} ms, since the spikes cannot \
         show the true one.{ambiguity}",
        response.abs(),
        advice(&repair),
        ASSUMED_LATENCY.millis()
    );
    let seconds = rounded(recording.event_shift + lag.shift.seconds(), 4);
    fault(Kind::EventLag { seconds }, message, repair, &lag.evidence)
}

fn label_shift(shifted: &Shifted, trials: &Trials, repair: Repair) -> Fault {
    let slips = shifted.slips();
    let (from_event, shift) = (slips[0], shifted.shifts[slips[0]]);
    let (side, cause) = if shift > 0 {
        ("later", "lost")
    } else {
        ("earlier", "doubled")
    };
    let distance = if shift.abs() == 1 {
        "one event".into()
    } else {
        format!("{} events", shift.abs())
    };
    let again = match &slips[1..] {
        [] => String::new(),
        later => format!(
            " They slip again after {}.",
            first_of(later.iter().map(|row| format!("{row} events")))
        ),
    };
    let start = match from_event {
        0 => "From the first event on".into(),
        row => format!(
            "Starting {}",
            moment(trials, row, trials.recording.presented()[row].onset)
        ),
    };
    let message = format!(
        "{start}, the responses fit the labels of {distance} {side}, as if a pulse had been {cause}.{again} Wrong labels \
         hide tuning and fake change. To repair it, {}. Events whose label stays in doubt are left out there.",
        advice(&repair)
    );
    let kind = Kind::LabelShift {
        from_event,
        shift,
        again_from: slips[1..].to_vec(),
    };
    fault(kind, message, repair, &shifted.evidence)
}

fn latency(moved: &Moved, trials: &Trials, repair: Repair) -> Fault {
    let events = trials.recording.presented();
    let size = format!(
        "{:.1} ms {}",
        moved.ms.abs(),
        if moved.ms > 0.0 { "later" } else { "earlier" }
    );
    let (seen, from_event) = match moved.course {
        Course::Steady(span) => {
            let drift = match trials.has_clock() {
                true => format!(
                    ", by {:.1} ppm",
                    1e6 * moved.ms.abs() / span.duration().millis()
                ),
                false => String::new(),
            };
            let seen = format!(
                "The response slides steadily, and comes {size} at the end of the session than at its start. Does the \
                 events' clock drift{drift}?"
            );
            (seen, None)
        }
        Course::Step { row, .. } => {
            let seen = format!(
                "The response jumps {}, and comes {size} from then on. Were samples lost, or did a display slip by a frame?",
                moment(trials, row, events[row].onset)
            );
            (seen, Some(row))
        }
    };
    let (remedy, repair) = if trials.has_clock() {
        (advice(&repair), repair)
    } else {
        let rows = Vec::from_iter(events.iter().enumerate());
        let delays = Table::of("checks/delays", &rows)
            .column("event", |(row, _)| *row)
            .column("delay_ms", |(_, event)| {
                rounded(moved.delay_at(event.onset).millis(), 2)
            });
        let remedy = "cut the trials again, with each onset later by its delay in checks/delays.csv of the result folder";
        let repair = Repair {
            flags: Vec::new(),
            file: Some(delays.finish()),
        };
        (remedy.into(), repair)
    };
    let message = format!(
        "{seen} A real latency can move too, as a response adapts, but either way it can pass for change and for \
         learning. To undo it, {remedy}."
    );
    let kind = Kind::Latency {
        ms: rounded(moved.ms, 2),
        at_s: from_event.map(|row| events[row].onset.seconds()),
        from_event,
    };
    fault(kind, message, repair, &moved.evidence)
}

fn lost_units(lost: &Lost, trials: &Trials) -> Fault {
    let recording = trials.recording;
    let mut places = [&lost.stopping[..], &lost.starting[..]].concat();
    places.sort_unstable();
    let units = names(recording, &places);
    let what = match (lost.stopping.len(), lost.starting.len()) {
        (stopping, 0) => format!("{stopping} stop firing"),
        (0, starting) => format!("{starting} begin to fire"),
        (stopping, starting) => format!("{stopping} stop firing and {starting} begin"),
    };
    let when = match trials.has_clock() {
        true => format!("at {:.1} s", lost.at.seconds()),
        false => {
            let n_before = recording
                .presented()
                .partition_point(|event| event.onset < lost.at);
            moment(trials, n_before, lost.at)
        }
    };
    let mut repair = repair::without_units(recording, &places);
    let remedy = match repair.flags.is_empty() {
        true => "Analyse each side of that moment alone.".into(),
        false => format!("To leave them out, {}.", advice(&repair)),
    };
    let message = format!(
        "Of {} units, {what} {when}: {}. Did a probe stop, or did the sorter split them there? That passes for change. {remedy}",
        recording.units().len(),
        first_of(units.iter().cloned())
    );
    let list = Table::of("checks/lost_units", &places)
        .column("unit", |&place| recording.units()[place].name())
        .column("stops", |place| lost.stopping.contains(place));
    repair.file = Some(list.finish());
    let at_s = rounded(lost.at.seconds(), 3);
    fault(
        Kind::LostUnits { units, at_s },
        message,
        repair,
        &lost.evidence,
    )
}

fn artefact(artefact: &Artefact, recording: &Recording) -> Fault {
    let middle = |lags: &Window| (lags.start + lags.duration() / 2).millis();
    let [ms, offset_ms] = [&artefact.after_onset, &artefact.after_offset]
        .map(|lags| Vec::from_iter(lags.iter().map(middle)));
    let edges = [(&ms, "onset"), (&offset_ms, "offset")]
        .into_iter()
        .filter(|(ms, _)| !ms.is_empty());
    let moments = edges.map(|(ms, edge)| {
        format!(
            "{} ms from the {edge}",
            first_of(ms.iter().map(f64::to_string))
        )
    });
    let units = names(recording, &artefact.units);
    let repair = repair::blanking(&artefact.after_onset, &artefact.after_offset);
    let message = format!(
        "{} units fire within the same half millisecond, at {}: {}. That is more like the stimulus's light or current than \
         neurons, and it can pass for a response and a forecast. To drop the spikes in those moments, {}.",
        units.len(),
        Vec::from_iter(moments).join(" and at "),
        first_of(units.iter().cloned()),
        advice(&repair)
    );
    fault(
        Kind::Artefact {
            units,
            ms,
            offset_ms,
        },
        message,
        repair,
        &artefact.evidence,
    )
}

fn doubled_units(doubled: &Doubled, recording: &Recording) -> Fault {
    let name = |place: usize| recording.units()[place].name();
    let pairs = &doubled.pairs;
    let listed = (pairs.iter()).map(|pair| {
        format!(
            "{} and {} ({:.0}%)",
            name(pair.fuller),
            name(pair.sparser),
            100.0 * pair.share
        )
    });
    let mut repair = repair::without_units(recording, &doubled.surplus());
    let message = format!(
        "Pairs of units that fire within {} ms of each other so often that they may hold the same spikes: {}. They are {}{}. \
         That fakes synchrony, and so packets. To leave out the sparser unit of each, {}.",
        SAME_SPIKE.millis(),
        pairs.len(),
        first_of(listed),
        in_file(pairs.len(), "doubled_units"),
        advice(&repair)
    );
    let list = Table::of("checks/doubled_units", pairs)
        .column("unit", |pair| name(pair.fuller))
        .column("sparser_unit", |pair| name(pair.sparser))
        .column("share", |pair| rounded(pair.share, 3));
    repair.file = Some(list.finish());
    let kind = Kind::DoubledUnits {
        pairs: (pairs
            .iter()
            .map(|pair| [pair.fuller, pair.sparser].map(|unit| name(unit).into())))
        .collect(),
        shares: pairs.iter().map(|pair| rounded(pair.share, 3)).collect(),
    };
    fault(kind, message, repair, &doubled.evidence)
}

fn in_file(n_items: usize, name: &str) -> String {
    match n_items > LISTED {
        true => format!("; checks/{name}.csv in the result folder lists them all"),
        false => String::new(),
    }
}

/// How to leave time out. Trials that were cut beforehand take no `--observed`.
fn leaving_out(repair: &Repair) -> String {
    match repair.flags.is_empty() {
        true => {
            "correct the start and the stop of those trials, or leave them out with --event-filter"
                .into()
        }
        false => advice(repair),
    }
}

fn gaps(gaps: &Gaps, repair: Repair) -> Fault {
    let count = gaps.windows.len();
    let seconds: f64 = gaps
        .windows
        .iter()
        .map(|gap| gap.duration().seconds())
        .sum();
    let listed = (gaps.windows.iter()).map(|gap| {
        format!(
            "{:.1} s from {:.1} s",
            gap.duration().seconds(),
            gap.start.seconds()
        )
    });
    let message = format!(
        "No unit fires in {count} {} of at least {:.1} s: {}{}. Such gaps lower rates and fake packets. If nothing was \
         recorded then, {}.",
        if count == 1 { "gap" } else { "gaps" },
        gaps.shortest.seconds(),
        first_of(listed),
        in_file(count, "gaps"),
        leaving_out(&repair)
    );
    let evidence = Evidence {
        seen: (gaps
            .windows
            .iter()
            .map(|gap| (gap.start.seconds(), gap.duration().seconds())))
        .collect(),
        ..Evidence::default()
    };
    let seconds = rounded(seconds, 3);
    let mut fault = fault(Kind::Gaps { count, seconds }, message, repair, &evidence);
    let list = Table::of("checks/gaps", &gaps.windows)
        .column("start_s", |gap| gap.start)
        .column("stop_s", |gap| gap.end);
    fault.files.push(list.finish());
    fault
}

fn dropouts(dip: &Dip) -> Fault {
    let (period_s, at_s) = (dip.period_ms / 1000.0, rounded(dip.first.seconds(), 3));
    let message = format!(
        "Firing of all units drops to {:.0}% for a few milliseconds every {period_s:.2} s, from {at_s} s on. Kilosort before \
         2.5.2 and 3.0.1 loses spikes so at the edges of its batches, and each dropout can start a false packet. Sort again \
         with a later version.",
        100.0 * dip.share
    );
    fault(
        Kind::Dropouts { period_s, at_s },
        message,
        Repair::default(),
        &dip.evidence,
    )
}

fn noise(noise: &Noise, repair: Repair) -> Fault {
    let count = noise.moments.len();
    let message = format!(
        "In {count} single milliseconds, half of the units or more fire at once: at {}{}. That is more like electrical noise \
         than neurons, and each can start a false packet. To leave those moments out, {}.",
        first_of(
            noise
                .moments
                .iter()
                .map(|moment| format!("{:.3} s", moment.seconds()))
        ),
        in_file(count, "noise"),
        leaving_out(&repair)
    );
    let mut fault = fault(Kind::Noise { count }, message, repair, &noise.evidence);
    let list = Table::of("checks/noise", &noise.moments).column("time_s", |&moment| moment);
    fault.files.push(list.finish());
    fault
}
