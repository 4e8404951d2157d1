//! Columns that every trial gets from the trials before it, for filters and contrasts.

use std::collections::HashMap;

use super::Event;

pub(crate) const NAMES: [&str; 3] = ["repeat", "previous", "rare"];

/// Rarity is judged over this many trials before.
const RECENT: usize = 20;
/// Before so many trials, nothing is rare or common yet.
const FEWEST_RECENT: usize = 5;
/// Oddball designs give their deviants up to a fifth of the trials.
const RARE_SHARE: f64 = 0.25;

/// The column of this name, if it is one of [`NAMES`]. `events` are all that were presented, in time order.
///
/// A cell is empty where the history is too short.
pub(crate) fn column(name: &str, events: &[Event]) -> Option<Vec<String>> {
    let rows = 0..events.len();
    Some(match name {
        "repeat" => repeats(events),
        "previous" => rows.map(|row| previous(&events[..row])).collect(),
        "rare" => rows.map(|row| rare(&events[row], &events[..row])).collect(),
        _ => return None,
    })
}

/// 1 for the first trial of each stimulus.
fn repeats(events: &[Event]) -> Vec<String> {
    let mut counts: HashMap<&str, usize> = HashMap::new();
    let mut repeats = Vec::new();
    for event in events {
        let count = counts.entry(&event.stimulus).or_default();
        *count += 1;
        repeats.push(count.to_string());
    }
    repeats
}

fn previous(before: &[Event]) -> String {
    before
        .last()
        .map_or(String::new(), |last| last.stimulus.clone())
}

fn rare(event: &Event, before: &[Event]) -> String {
    if before.len() < FEWEST_RECENT {
        return String::new();
    }
    let recent = &before[before.len().saturating_sub(RECENT)..];
    let same = recent
        .iter()
        .filter(|other| other.stimulus == event.stimulus);
    let is_rare = same.count() as f64 <= RARE_SHARE * recent.len() as f64;
    is_rare.to_string()
}

#[cfg(test)]
mod tests {
    use crate::{Event, Recording, Time};

    #[test]
    fn history_counts_the_trials_that_a_filter_left_out() {
        let stimuli = "aaaaaabaab".chars().zip(0..);
        let events = stimuli.map(|(name, at)| Event::new(Time::from_millis(at), None, name));
        let whole = Recording::new(Vec::new(), events.collect(), None).unwrap();
        let column = |recording: &Recording, name| {
            let cells = recording.event_column(name).unwrap();
            Vec::from_iter(cells.into_iter().map(Option::unwrap_or_default)).join(",")
        };
        assert_eq!(column(&whole, "rare"), ",,,,,false,true,false,false,true");
        let part = whole.select_trials("previous=b").unwrap();
        assert_eq!(column(&part, "repeat"), "7");
    }
}
