//! What is legal in a manifest, but more often a slip that inflates the study.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::entry::Entry;
use crate::io::read::listed;

/// A warning for each kind of slip that the entries show.
pub(super) fn about(entries: &[Entry]) -> Vec<String> {
    let mut warnings = Vec::new();
    let mut warn = |doubt: &str, names: Vec<String>| {
        if !names.is_empty() {
            warnings.push(format!("{doubt}: {}.", listed(&names)));
        }
    };
    warn(
        "Recordings that read the same data as another, and so count it twice",
        repeated_sources(entries),
    );
    warn(
        "Animals that are also spelt another way, and so count as two",
        respelt_animals(entries),
    );
    warn(
        "Recordings in no group, and so in no contrast",
        left_out_of_groups(entries),
    );
    warnings
}

/// Gives groups that differ only in letter case or spacing their first spelling, and says so.
pub(super) fn join_groups(entries: &mut [Entry]) -> Option<String> {
    let mut first_spelling = HashMap::new();
    let mut joined = BTreeSet::new();
    for group in entries.iter_mut().filter_map(|entry| entry.group.as_mut()) {
        let key: String = group.to_lowercase().split_whitespace().collect();
        let first = first_spelling.entry(key).or_insert_with(|| group.clone());
        if first != group {
            joined.insert(std::mem::replace(group, first.clone()));
        }
    }
    let doubt = "Groups that differ from an earlier one only in letter case or spaces, and are joined with it";
    (!joined.is_empty()).then(|| format!("{doubt}: {}.", listed(&joined)))
}

fn repeated_sources(entries: &[Entry]) -> Vec<String> {
    let mut seen = HashSet::new();
    let mut ids = Vec::new();
    for entry in entries {
        let source = format!("{:?} {:?}", entry.recording, entry.reading);
        if !seen.insert(source) {
            ids.push(entry.id.clone());
        }
    }
    ids
}

/// Names that differ from another only in case, spaces or punctuation.
fn respelt_animals(entries: &[Entry]) -> Vec<String> {
    let mut last_spelling = HashMap::new();
    let mut animals = Vec::new();
    for entry in entries {
        let mut letters = entry.animal.to_lowercase();
        letters.retain(char::is_alphanumeric);
        if let Some(earlier) = last_spelling.insert(letters, &entry.animal)
            && *earlier != entry.animal
        {
            animals.push(earlier.clone());
        }
    }
    animals
}

/// None, in a study that has no groups at all.
fn left_out_of_groups(entries: &[Entry]) -> Vec<String> {
    if entries.iter().all(|entry| entry.group.is_none()) {
        return Vec::new();
    }
    let ungrouped = entries.iter().filter(|entry| entry.group.is_none());
    ungrouped.map(|entry| entry.id.clone()).collect()
}
