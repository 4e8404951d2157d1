//! Each unit takes its area, and the other columns of the electrodes, from the electrode on which it is largest.

use std::collections::BTreeSet;

use super::columns::Group;
use crate::Unit;
use crate::io::read::choice::{Choice, Fit};
use crate::io::read::metadata::{self, LABEL_COLUMNS};
use crate::io::read::reader::Reader;
use crate::parse::names::words;
use crate::parse::quote;

const ELECTRODES: &str = "general/extracellular_ephys/electrodes";

/// For each unit, a row of the table of electrodes.
type Rows = Vec<Option<usize>>;

pub(super) fn describe(table: &Group, units: &mut [Unit], reader: &mut Reader) {
    let file = &table.file;
    let path = file
        .referred(&table.path_of("electrodes"), "table")
        .unwrap_or(ELECTRODES.into());
    if let Some(electrodes) = Group::with_ids(file, &path) {
        let lists = listed_rows(table, "electrodes");
        let peaks = peak_rows(table, &electrodes, lists.as_deref(), reader);
        if let Some(lists) = lists.as_deref().filter(|_| peaks.is_none()) {
            check_areas(&electrodes, lists, reader);
        }
        let firsts = lists.map(|lists| lists.iter().map(|rows| rows.first().copied()).collect());
        if let Some(rows) = peaks.or(firsts) {
            copy_columns(&electrodes, &rows, units);
        }
    }
    if metadata::find(&metadata::columns(units), "area").is_none() && table.has("electrode_group") {
        let groups = file
            .references(&table.path_of("electrode_group"))
            .unwrap_or_default();
        let location = |group: Option<String>| file.attribute(&group?, "location");
        metadata::set_column(
            units,
            "location",
            groups
                .into_iter()
                .map(|group| location(group).unwrap_or_default()),
        );
    }
}

/// The rows that each unit has in a column of row numbers.
fn listed_rows(table: &Group, column: &str) -> Option<Vec<Vec<usize>>> {
    let spans = table.has(column).then(|| table.spans(column).ok())??;
    let rows = table.file.numbers(&table.path_of(column)).ok()?;
    let valid = |span: std::ops::Range<usize>| {
        rows[span]
            .iter()
            .filter(|&&row| row >= 0.0)
            .map(|&row| row as usize)
            .collect()
    };
    Some(spans.into_iter().map(valid).collect())
}

fn peak_rows(
    table: &Group,
    electrodes: &Group,
    lists: Option<&[Vec<usize>]>,
    reader: &mut Reader,
) -> Option<Rows> {
    // Where each unit has one electrode, there is nothing to choose.
    if lists.is_some_and(|lists| lists.iter().all(|rows| rows.len() == 1)) {
        return None;
    }
    let mut choice = Choice::new("columns of peak electrodes", "--unit-table");
    for name in table.names().into_iter().filter(|name| names_peak(name)) {
        let is_region = table
            .file
            .referred(&table.path_of(&name), "table")
            .is_some();
        let rows = match is_region {
            true => listed_rows(table, &name)
                .map(|lists| lists.iter().map(|rows| rows.first().copied()).collect()),
            false => looked_up(table, &name, electrodes, lists),
        };
        match rows {
            Some(rows) => choice.offer(
                &name,
                if is_region { Fit::Stated } else { Fit::Likely },
                (name.clone(), rows),
            ),
            None => reader.assume(format!(
                "{} is not used for the units' areas, since it does not single out electrodes.",
                quote(&name)
            )),
        }
    }
    let best = choice
        .at_least(Fit::Possible)
        .first()
        .map(|&best| best.clone());
    let (source, rows) =
        best.or_else(|| Some(("waveform_mean".into(), largest_waveforms(table, lists?)?)))?;
    reader.assume(format!(
        "Each unit's area and electrode are those of its peak, by {}.",
        quote(&source)
    ));
    Some(rows)
}

/// As in `max_electrode`, `peak_channel_id` or `bestChannel`.
fn names_peak(column: &str) -> bool {
    let words = words(column);
    let has = |list: &[&str]| words.iter().any(|word| list.contains(&word.as_str()));
    let (peak, electrode) = (
        ["peak", "max", "best", "main", "extremum", "primary"],
        ["electrode", "channel", "chan", "ch"],
    );
    let is_filler = |word: &String| {
        ["id", "ids", "index", "idx", "name", "waveform", "amplitude"].contains(&word.as_str())
    };
    has(&electrode)
        && words.iter().filter(|word| !is_filler(word)).count() == 1 + usize::from(has(&peak))
        && column != "electrodes"
}

/// The rows that a plain column means. It holds ids, names or row numbers: whichever fit every unit.
fn looked_up(
    table: &Group,
    column: &str,
    electrodes: &Group,
    lists: Option<&[Vec<usize>]>,
) -> Option<Rows> {
    let texts = |group: &Group, column: &str| group.values(column).ok()?.texts().ok();
    let wanted = texts(table, column)?;
    let n_probes = texts(electrodes, "group_name")
        .map_or(1, |names| names.iter().collect::<BTreeSet<_>>().len());
    // A bare channel number may count from each probe's first.
    let is_safe = n_probes == 1 || lists.is_some();
    let words = words(column);
    let row_numbers =
        Some((0..electrodes.rows).map(|row| row.to_string()).collect()).filter(|_| is_safe);
    let ids = texts(electrodes, "id").filter(|_| is_safe || words.iter().any(|word| word == "id"));
    let names = texts(electrodes, "channel_name");
    let is_index = words
        .iter()
        .any(|word| ["index", "idx"].contains(&word.as_str()));
    let keys = if is_index {
        [row_numbers, ids, names]
    } else {
        [ids, names, row_numbers]
    };
    keys.into_iter().flatten().find_map(|keys: Vec<String>| {
        let row = |(unit, wanted): (usize, &String)| {
            let is_listed = |row: &usize| {
                lists.is_none_or(|lists| lists[unit].is_empty() || lists[unit].contains(row))
            };
            let mut rows = (0..keys.len())
                .filter(|&row| keys[row] == *wanted)
                .filter(is_listed);
            let only = rows.next().filter(|_| rows.next().is_none());
            (only.is_some() || wanted.is_empty() || wanted == "-1").then_some(only)
        };
        wanted.iter().enumerate().map(row).collect()
    })
}

/// The listed electrode with the largest range of `waveform_mean`, whose axes are unit, sample and electrode.
fn largest_waveforms(table: &Group, lists: &[Vec<usize>]) -> Option<Rows> {
    let path = table.path_of("waveform_mean");
    let [n_units, n_samples @ (1..), width @ (1..)] = table.file.describe(&path).ok()?.shape[..]
    else {
        return None;
    };
    if n_units != lists.len() || lists.iter().map(Vec::len).max() != Some(width) {
        return None;
    }
    let values = table.file.numbers(&path).ok()?;
    let largest = |(waveform, rows): (&[f64], &Vec<usize>)| {
        let range = |at: usize| {
            let samples = || waveform.iter().copied().skip(at).step_by(width);
            (samples().fold(f64::NAN, f64::max) - samples().fold(f64::NAN, f64::min)).max(0.0)
        };
        (0..rows.len())
            .rev()
            .max_by(|&a, &b| range(a).total_cmp(&range(b)))
            .map(|at| rows[at])
    };
    Some(
        values
            .chunks(n_samples * width)
            .zip(lists)
            .map(largest)
            .collect(),
    )
}

fn check_areas(electrodes: &Group, lists: &[Vec<usize>], reader: &mut Reader) {
    let Some(areas) = electrodes
        .values("location")
        .and_then(|values| values.texts())
        .ok()
    else {
        return;
    };
    let is_spread =
        |rows: &&Vec<usize>| rows.iter().any(|&row| areas.get(row) != areas.get(rows[0]));
    let count = lists.iter().filter(is_spread).count();
    if count > 0 {
        reader.warn(format!(
            "Units whose electrodes lie in several areas, and nothing says which is the peak: {count}. They get the area of their first electrode; give better ones with --unit-table."
        ));
    }
}

fn copy_columns(electrodes: &Group, rows: &Rows, units: &mut [Unit]) {
    let taken: Vec<String> = metadata::columns(units)
        .into_iter()
        .map(String::from)
        .collect();
    let is_label = |name: &str| {
        LABEL_COLUMNS
            .iter()
            .any(|label| label.eq_ignore_ascii_case(name))
    };
    let has_curation = taken.iter().any(|name| is_label(name));
    for name in electrodes
        .names()
        .into_iter()
        .filter(|name| name != "group" && electrodes.is_simple(name))
    {
        let Ok(labels) = electrodes.values(&name).and_then(|values| values.texts()) else {
            continue;
        };
        // An electrode's label must not pass for the unit's curation.
        let needs_prefix =
            name == "id" || taken.contains(&name) || (has_curation && is_label(&name));
        let name = if needs_prefix {
            format!("electrode_{name}")
        } else {
            name
        };
        let values = rows.iter().map(|row| {
            row.and_then(|row| labels.get(row).cloned())
                .unwrap_or_default()
        });
        metadata::set_column(units, &name, values);
    }
}
