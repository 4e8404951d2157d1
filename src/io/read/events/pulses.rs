//! Faults of a digital line, in whichever file its pulses come: listed twice, split into bursts, or stuck high.

use std::collections::{BTreeMap, HashMap};

use crate::io::read::reader::Reader;
use crate::recording::EventTable;
use crate::{Event, Time};

/// Pulses further apart than this can each have a response of their own.
const LONGEST_STEP: Time = Time::from_millis(100);
/// The pauses between bursts are at least this many times the steps within them.
const PAUSE_RATIO: i64 = 8;
/// A warning lists this many moments.
const SHOWN: usize = 5;

/// Where the rows are there twice or more, as after a join, only the first of each stays. It takes any known offset.
///
/// Where only some repeat an onset and its stimulus, they may be parts of one picture, as in sparse noise, and stay.
pub(super) fn without_repeats(presented: &EventTable, reader: &mut Reader) -> EventTable {
    let (kept, n_dropped) = merged(presented, Time::ZERO);
    if n_dropped > 0 && n_dropped < kept.analysed_rows().len() {
        if reader.options.join_pulses.is_none() {
            reader.warn(format!("Events that repeat the onset of another, and are kept: {n_dropped}. If they are different stimuli, name \
                 the column that says so with --stimulus-column. To count each onset once, pass --join-pulses 0."));
        }
        return presented.clone();
    }
    if n_dropped > 0 {
        reader.warn(format!(
            "Events that repeat the onset and the stimulus of another were dropped: {n_dropped}. \
             If they are different stimuli, name the column that says so with --stimulus-column."
        ));
    }
    kept
}

/// Each train of pulses as one event, from its first onset to its last offset.
pub(super) fn joined(presented: &EventTable, millis: f64, reader: &mut Reader) -> EventTable {
    let step = Time::from_scaled(millis, 1e6).unwrap_or_default();
    let (trains, _) = merged(presented, step);
    reader.assume(format!(
        "Pulses that begin at most {millis} ms apart are one event: {} pulses make {} events.",
        presented.events.len(),
        trains.events.len()
    ));
    trains
}

/// Merges each event into the one before it of the same stimulus, if that began at most `step` earlier. The rows keep
/// their order. Also returns how many of the analysed events went.
fn merged(presented: &EventTable, step: Time) -> (EventTable, usize) {
    struct Train {
        first_row: usize,
        last_onset: Time,
    }
    let events = &presented.events;
    let mut rows = Vec::from_iter(0..events.len());
    rows.sort_by_key(|&row| events[row].onset);
    let mut whole = presented.clone();
    let mut open: HashMap<(&str, bool), Train> = HashMap::new();
    let (mut kept, mut n_dropped) = (Vec::new(), 0);
    for row in rows {
        let (event, is_analysed) = (&events[row], presented.is_analysed[row]);
        let key = (event.stimulus.as_str(), is_analysed);
        match open.get_mut(&key) {
            Some(train) if event.onset - train.last_onset <= step => {
                train.last_onset = event.onset;
                let first = &mut whole.events[train.first_row];
                first.offset = first.offset.max(event.offset);
                n_dropped += usize::from(is_analysed);
            }
            _ => {
                open.insert(
                    key,
                    Train {
                        first_row: row,
                        last_onset: event.onset,
                    },
                );
                kept.push(row);
            }
        }
    }
    kept.sort_unstable();
    (whole.rows(&kept), n_dropped)
}

/// Warns of bursts and of stuck pulses among `events`, which are in order of onset.
pub(super) fn check(events: &[Event], reader: &mut Reader) {
    if let Some(bursts) = Bursts::among(events) {
        reader.warn(format!(
            "{} of {} events begin at most {:.1} ms after another, like the pulses of a train or of a bouncing line, \
             and each counts as a stimulus. To take each burst as one, pass --join-pulses {}.",
            bursts.n_following,
            events.len(),
            bursts.step.millis(),
            (2.0 * bursts.step.millis()).ceil()
        ));
    }
    let stuck = stuck(events);
    if !stuck.is_empty() {
        let describe = |event: &&Event| {
            format!(
                "{:.3} s at {:.3} s",
                (event.end() - event.onset).seconds(),
                event.onset.seconds()
            )
        };
        let shown: Vec<String> = stuck.iter().take(SHOWN).map(describe).collect();
        reader.warn(format!(
            "Events that last far longer than the others of their stimulus: {} ({}). If the line was stuck high, it hid \
             the onsets in that time, and any list of stimuli is out of step from there on.",
            stuck.len(),
            shown.join("; ")
        ));
    }
}

struct Bursts {
    /// The events that are not the first of their burst.
    n_following: usize,
    /// The longest step within a burst.
    step: Time,
}

impl Bursts {
    /// The intervals between onsets fall into two groups, far apart, and the short ones repeat a stimulus.
    fn among(events: &[Event]) -> Option<Self> {
        let interval = |pair: &[Event]| pair[1].onset - pair[0].onset;
        let repeats = |pair: &&[Event]| pair[0].stimulus == pair[1].stimulus;
        let mut intervals: Vec<Time> = events.windows(2).map(interval).collect();
        intervals.sort_unstable();
        let is_cut = |&at: &usize| {
            let (step, pauses) = (intervals[at - 1], &intervals[at..]);
            // The shortest intervals of a random train are far apart too, but all far below the typical one.
            step > Time::ZERO
                && step <= LONGEST_STEP
                && pauses[0] >= step * PAUSE_RATIO
                && pauses[0] * 10 >= pauses[pauses.len() / 2]
        };
        let n_short = (1..intervals.len()).rev().find(is_cut)?;
        let step = intervals[n_short - 1];
        let n_following = events
            .windows(2)
            .filter(repeats)
            .filter(|pair| interval(pair) <= step)
            .count();
        (n_following * 10 >= n_short * 9).then_some(Self { n_following, step })
    }
}

/// The events that run on to about the next onset, where a machine gives the others of their stimulus one length.
fn stuck(events: &[Event]) -> Vec<&Event> {
    let mut intervals: Vec<Time> = events
        .windows(2)
        .map(|pair| pair[1].onset - pair[0].onset)
        .collect();
    intervals.sort_unstable();
    let Some(&short_interval) = intervals.get(intervals.len() / 10) else {
        return Vec::new();
    };
    let length = |event: &Event| event.end() - event.onset;
    let mut by_stimulus: BTreeMap<&str, Vec<&Event>> = BTreeMap::new();
    for event in events.iter().filter(|event| event.offset.is_some()) {
        by_stimulus.entry(&event.stimulus).or_default().push(event);
    }
    let mut stuck = Vec::new();
    for mut own in by_stimulus.into_values().filter(|own| own.len() >= 5) {
        own.sort_by_key(|event| length(event));
        let usual = length(own[own.len() / 2]);
        let slack = usual.millis() / 20.0 + 1.0;
        let n_usual = own
            .iter()
            .filter(|event| (length(event) - usual).millis().abs() <= slack)
            .count();
        if n_usual * 5 >= own.len() * 4 && usual < short_interval {
            let limit = usual + short_interval / 5 * 4;
            stuck.extend(own.into_iter().filter(|event| length(event) >= limit));
        }
    }
    stuck.sort_by_key(|event| event.onset);
    stuck
}
