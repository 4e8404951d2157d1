//! A log of a digital line lists both edges of each pulse, which would pass for two presentations.

use crate::Event;
use crate::io::read::reader::Reader;
use crate::io::read::table::Table;
use crate::parse::names::words;
use crate::parse::quote;
use crate::recording::{Filter, is_same_value};

/// The first three can mean nothing else. The others may also be a condition of alternate trials.
const EDGES: [[&str; 2]; 6] = [
    ["rising", "falling"],
    ["onset", "offset"],
    ["start", "stop"],
    ["1", "0"],
    ["1", "-1"],
    ["on", "off"],
];
/// What such logs call their column of edges.
const COLUMNS: [&str; 8] = [
    "edge", "state", "value", "level", "ttl", "data", "event", "polarity",
];

/// Which of `EDGES` the two are.
fn pair_of(first: &str, second: &str) -> Option<usize> {
    EDGES
        .iter()
        .position(|[up, down]| is_same_value(first, up) && is_same_value(second, down))
}

/// Warns of stimuli that alternate like edges.
pub(super) fn check(events: &[Event], reader: &mut Reader) {
    let Some([first, second]) = events.first_chunk().filter(|_| events.len() >= 6) else {
        return;
    };
    let alternates = events
        .windows(3)
        .all(|three| three[0].stimulus == three[2].stimulus);
    // A log of levels returns to 0 after each stimulus, and may open with that.
    let is_rest = |event: &Event| is_same_value(&event.stimulus, "0");
    let returns_to_rest = events
        .windows(2)
        .all(|pair| is_rest(&pair[0]) != is_rest(&pair[1]));
    let are_edges = pair_of(&first.stimulus, &second.stimulus)
        .or(pair_of(&second.stimulus, &first.stimulus))
        .is_some();
    if ((are_edges && alternates) || returns_to_rest) && first.offset.is_none() {
        reader.warn(format!(
            "The stimuli {} and {} alternate like the rising and falling edges of pulses. If they are, keep the onsets with --event-filter.",
            quote(&first.stimulus), quote(&second.stimulus)
        ));
    }
}

/// Whether the rows that a filter leaves out are the falling edges of those that it keeps, and so no presentations.
pub(super) fn leaves_out_ends(table: &Table, is_kept: &[bool], reader: &mut Reader) -> bool {
    let alternates = is_kept.len() >= 2
        && is_kept
            .iter()
            .enumerate()
            .all(|(row, &is_kept)| is_kept == (row % 2 == 0));
    let names_edges = |filter: &Filter| {
        let labels = table.labels(table.find(&filter.column)?).ok()?;
        let is_named_so = words(&filter.column)
            .iter()
            .any(|word| COLUMNS.contains(&word.as_str()));
        pair_of(labels.get(0), labels.get(1)).filter(|&pair| pair < 3 || is_named_so)
    };
    let filters = Filter::all(&reader.options.event_filter, "--event-filter").unwrap_or_default();
    let are_ends = alternates && filters.iter().any(|filter| names_edges(filter).is_some());
    if are_ends {
        reader.assume("The events that are left out are taken as the ends of pulses, and not as presentations.");
    }
    are_ends
}
