//! Cells and structs with an array for each unit in each trial, and which of their two directions is which.

use std::path::Path;

use super::dealer::{Dealer, describe_trials, times};
use crate::Result;
use crate::io::read::choice::{Choice, Fit};
use crate::io::read::formats::mat::leaves::{Leaf, Selection, Step};
use crate::io::read::options::Layout;
use crate::io::read::population::Population;
use crate::io::read::reader::{Clock, Of, Reader, unreadable};
use crate::io::read::trials::extents;
use crate::parse::names::{Name, Role, words};

/// No trial lasts longer, in seconds, and hardly any recording is shorter.
const LONGEST_TRIAL: f64 = 30.0;

/// One direction in which the arrays are laid out.
struct Axis {
    /// Each array's place along it.
    places: Vec<usize>,
    len: usize,
    /// The words of the field that it runs within.
    words: Vec<String>,
}

impl Axis {
    fn is_named(&self, list: &[&str]) -> bool {
        self.words
            .iter()
            .any(|word| list.contains(&word.trim_end_matches('s')))
    }

    fn is_named_as_trials(&self) -> bool {
        self.is_named(&["trial", "repeat", "rep", "sweep", "raster"])
    }
}

/// `None` if the arrays have no regular layout in at most a few directions.
fn axes(chosen: &Selection) -> Option<Vec<Axis>> {
    let (mut axes, mut name) = (Vec::new(), "");
    for (depth, step) in chosen.0[0].steps.iter().enumerate() {
        let (len, grid) = match *step {
            Step::Field(..) if chosen.varies(depth) => return None,
            Step::Field(field, _) => {
                name = field;
                continue;
            }
            Step::Index { of, grid, .. } if chosen.varies(depth) => (of, grid),
            Step::Index { .. } => continue,
        };
        let place = |leaf: &&Leaf| match leaf.steps[depth] {
            Step::Index { at, of, .. } if of == len => Some(at),
            _ => None,
        };
        let places: Vec<usize> = chosen.0.iter().map(place).collect::<Option<_>>()?;
        let mut add = |len: usize, place: &dyn Fn(usize) -> usize| {
            axes.push(Axis {
                places: places.iter().map(|&at| place(at)).collect(),
                len,
                words: words(name),
            })
        };
        match grid {
            Some(shape) => {
                add(shape.rows, &|at| at % shape.rows);
                (1..shape.n_dimensions).for_each(|_| add(len / shape.rows, &|at| at / shape.rows));
            }
            None => add(len, &|at| at),
        }
    }
    Some(axes)
}

/// Whether every array covers the same few seconds, or looks like that in milliseconds.
fn is_brief(chosen: &Selection, clock: Clock) -> bool {
    let all = || chosen.0.iter().flat_map(|leaf| times(leaf)).copied();
    let span = (all().fold(f64::NAN, f64::max) - all().fold(f64::NAN, f64::min))
        * clock.nanos_per_unit
        / 1e9;
    let n_filled = chosen
        .0
        .iter()
        .filter(|leaf| !times(leaf).is_empty())
        .count();
    let rate = all().count() as f64 / n_filled as f64 / span;
    span <= LONGEST_TRIAL
        || (clock.doubt.is_some() && span <= LONGEST_TRIAL * 1000.0 && rate < 0.15)
}

/// `None` if the arrays are whole trains.
pub(super) fn read(
    path: &Path,
    chosen: &Selection,
    reader: &mut Reader,
) -> Result<Option<Population>> {
    let pattern = chosen.pattern();
    let clock = reader
        .aside()
        .clock(path, Of::Spikes, chosen.stated_unit(), None);
    let is_brief = clock.is_ok_and(|clock| is_brief(chosen, clock));
    let axes = axes(chosen).unwrap_or_default();
    let is_electrodes = axes
        .iter()
        .any(|axis| axis.is_named(&["tetrode", "tt", "shank", "probe"]));
    let is_cut = reader.options.layout.is_some()
        || (is_brief && !is_electrodes)
        || axes.iter().any(Axis::is_named_as_trials);
    match &axes[..] {
        [trials] if trials.is_named_as_trials() => {
            let units = Axis { places: vec![0; chosen.0.len()], len: 1, words: Vec::new() };
            grid(path, chosen, &units, trials, reader).map(Some)
        }
        [rows, columns] if is_cut || follow_each_other(chosen, columns) || follow_each_other(chosen, rows) => {
            let [units, trials] = orient(chosen, rows, columns, reader);
            grid(path, chosen, units, trials, reader).map(Some)
        }
        [_, _, _, ..] if is_cut => Err(unreadable(path, format!("{pattern} seems cut into trials, and has more dimensions than units and trials"))
            .remedy("reshape it to units x trials, or save a table with the columns trial, unit and time; if each array is a whole unit, pass --trial-column none")),
        [rows, columns] => {
            if !is_electrodes && chosen.0.iter().all(|leaf| !times(leaf).is_empty()) {
                reader.warn(format!(
                    "{pattern} is {} x {}, and each entry is taken as a unit. If it is units by trials, pass --layout rows, or --layout columns for trials by units.",
                    rows.len, columns.len
                ));
            }
            Ok(None)
        }
        _ => {
            if is_brief && chosen.0.len() >= 20 && !is_electrodes {
                reader.warn(format!("All {} arrays of {pattern} cover the same few seconds. If they are trials and not units, the results are wrong.", chosen.0.len()));
            }
            Ok(None)
        }
    }
}

/// Whether each trial's spikes come after those of the trial before, as on the session's clock.
fn follow_each_other(chosen: &Selection, trials: &Axis) -> bool {
    let spikes = chosen
        .0
        .iter()
        .zip(&trials.places)
        .flat_map(|(leaf, &trial)| times(leaf).iter().map(move |&time| (trial, time)));
    let extents: Vec<(f64, f64)> = extents(trials.len, spikes.filter(|(_, time)| time.is_finite()))
        .into_iter()
        .flatten()
        .collect();
    extents.len() >= 2 && extents.windows(2).all(|pair| pair[0].1 <= pair[1].0)
}

/// The axis of units and that of trials.
fn orient<'a>(
    chosen: &Selection,
    rows: &'a Axis,
    columns: &'a Axis,
    reader: &mut Reader,
) -> [&'a Axis; 2] {
    let mut choice = Choice::new("ways to read it", "--layout");
    for (layout, [units, trials]) in [
        (Layout::Rows, [rows, columns]),
        (Layout::Columns, [columns, rows]),
    ] {
        let has_stimuli = |axis: &Axis| {
            describe_trials(chosen, axis.len)
                .iter()
                .any(|(name, _)| Name::of(name).role() == Some(Role::Stimulus))
        };
        let is_listed = |axis: &Axis| reader.listed_trials == Some(axis.len) || has_stimuli(axis);
        let is_named = |axis: &Axis| axis.is_named_as_trials();
        let is_named_as_units = |axis: &Axis| axis.is_named(&["unit", "neuron", "cell", "cluster"]);
        let fit = if reader.options.layout == Some(layout) {
            Fit::Stated
        } else if follow_each_other(chosen, trials)
            || (is_listed(trials) && !is_listed(units))
            || (is_named(trials) && !is_named(units))
            || (is_named_as_units(units) && !is_named_as_units(trials))
        {
            Fit::Likely
        } else if dispersion(chosen, units) > 10.0 * dispersion(chosen, trials).max(1.0) {
            Fit::Fallback
        } else {
            Fit::Possible
        };
        choice.offer("", fit, [units, trials]);
    }
    // Among equals, the custom of a row for each unit comes first.
    let [units, trials] = *choice.at_least(Fit::Possible)[0];
    if choice.at_least(Fit::Likely).len() != 1 && reader.options.layout.is_none() {
        let other = if std::ptr::eq(units, rows) {
            "columns"
        } else {
            "rows"
        };
        reader.warn(format!(
            "{} is {} x {}, and is taken as {} units in {} trials. If it is the other way round, pass --layout {other}; if each entry is a whole unit, --trial-column none.",
            chosen.pattern(), rows.len, columns.len, units.len, trials.len
        ));
    }
    [units, trials]
}

/// The variance of the spike counts along an axis over their mean. Units differ in rate far more than trials do.
fn dispersion(chosen: &Selection, axis: &Axis) -> f64 {
    let mut counts = vec![0.0; axis.len];
    chosen
        .0
        .iter()
        .zip(&axis.places)
        .for_each(|(leaf, &place)| counts[place] += times(leaf).len() as f64);
    let mean = counts.iter().sum::<f64>() / axis.len as f64;
    counts
        .iter()
        .map(|count| (count - mean).powi(2))
        .sum::<f64>()
        / (axis.len - 1) as f64
        / mean
}

fn grid(
    path: &Path,
    chosen: &Selection,
    units: &Axis,
    trials: &Axis,
    reader: &mut Reader,
) -> Result<Population> {
    let clock = reader.clock(path, Of::Spikes, chosen.stated_unit(), None)?;
    let mut dealer = Dealer::new(
        path,
        clock,
        (1..=units.len).map(|number| number.to_string()),
    )?;
    for (at, leaf) in chosen.0.iter().enumerate() {
        times(leaf)
            .iter()
            .try_for_each(|&time| dealer.push(units.places[at], trials.places[at], time))?;
    }
    let mut population = dealer.finish(
        path,
        trials.len,
        describe_trials(chosen, trials.len),
        reader,
    );
    let shape = format!(
        "{} is taken as {} units in {} trials",
        chosen.pattern(),
        units.len,
        trials.len
    );
    if follow_each_other(chosen, trials) {
        population.trials = None;
        reader.assume(format!(
            "{shape}. They follow each other, so their times are on one clock."
        ));
        reader.warn("The spikes were cut into trials. Unless those leave no gaps, give their starts and stops with --observed.");
    } else {
        reader.assume(format!(
            "{shape}, timed from each trial's stimulus; see --event-shift if that comes later."
        ));
    }
    Ok(population)
}
