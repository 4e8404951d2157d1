//! From an array of activity to a recording. Its axes, trials, bins and units are settled first, and then its values
//! stream into the one array that the recording keeps.

mod axes;
mod bins;
mod fill;
mod frames;
mod tables;
mod trials;
mod units;

use super::activity::Activity;
use super::formats::source::Source;
use super::options::Axis;
use super::reader::{Reader, unreadable};
use super::table::Table;
use crate::recording::EventTable;
use crate::{Binned, Error, Recording, Result, Signal, Window};
use axes::{Axes, Known};
use fill::Places;
use tables::Tables;

/// What the array's axes other than that of the units become.
struct Design {
    axes: Axes,
    trials: EventTable,
    bins: Vec<Window>,
    /// What the tables say that the values are.
    signal: Option<Signal>,
    /// For each frame, its places among the trials and bins. `None` if the array is cut into trials already.
    of_frames: Option<Vec<Vec<(usize, usize)>>>,
    /// The tables that the trials come from.
    used: Vec<Table>,
}

/// The recording, and the tables that its trials come from. `own` are those of `source`, and `given` those of `--events`.
pub(super) fn read(
    source: &mut dyn Source,
    mut activity: Activity,
    own: &[Table],
    given: Option<&[Table]>,
    reader: &mut Reader,
) -> Result<(Recording, Vec<Table>)> {
    let tables = Tables {
        own,
        given,
        folder: activity.folder.clone(),
    };
    let listed_units = units::Listed::find(&mut activity, &tables, reader)?;
    let mut known = Known::default();
    listed_units.add_to(&mut known);
    let design = match activity.array.shape.len() {
        2 => cut_into_trials(&activity, &tables, known, reader)?,
        3 => already_cut(&activity, &tables, known, reader)?,
        _ => {
            let shape = activity.array.spelt_shape();
            let cause =
                format!("its array has the shape {shape}, and neither two dimensions nor three");
            return Err(unreadable(&activity.path, cause).remedy(
                "give trials by units by bins, with the stimuli in a table of trials; or units by frames",
            ));
        }
    };
    let path = &activity.path;
    let during = |error: Error| error.during(format!("cannot read {}", path.display()));
    let n_units = design.axes.length(Axis::Units);
    let dim = |n_units| (design.trials.events.len(), n_units, design.bins.len());
    let chosen = listed_units.choose(&activity, n_units, reader)?;
    let places = Places::new(
        dim(chosen.units.len()),
        &chosen.places,
        design.of_frames.as_deref(),
        path,
    )?;
    let values = places.fill(&design.axes, &activity, reader.progress, |take| {
        source.pour(&activity.array, take)
    })?;

    let stated = reader.options.signal.or(design.signal).or(activity.signal);
    let binned = Binned::new(values, design.bins, stated).map_err(during)?;
    if stated.is_none() {
        reader.assume(match binned.signal() {
            Signal::Counts => "The values are whole numbers of zero or more, so they are taken as spike counts; see --signal.",
            Signal::Continuous => "The values are not all whole numbers of zero or more, so they are taken as a continuous signal; see --signal.",
        });
    }
    reader.assume("Trials are laid on one timeline in order, with at least 1 s of unobserved time between them.");
    let mut recording =
        Recording::of_binned(binned, chosen.units, design.trials).map_err(during)?;
    if let Some(range) = reader
        .options
        .range()?
        .filter(|_| design.of_frames.is_none())
    {
        recording = recording.select_time(&[range].into_iter().collect())?;
    }
    Ok((recording, design.used))
}

/// Trials by units by bins, in any order.
fn already_cut(
    activity: &Activity,
    tables: &Tables,
    mut known: Known,
    reader: &mut Reader,
) -> Result<Design> {
    let options = reader.options;
    let refused = [
        ("--observed", options.observed.is_some()),
        ("--state", options.state.is_some()),
        ("--event-scale", options.event_scale.is_some()),
        ("--frame-rate", options.frame_rate.is_some()),
        ("--frame-times", options.frame_times.is_some()),
        ("--around", options.around.is_some()),
    ];
    if let Some((flag, _)) = refused.into_iter().find(|(_, is_given)| *is_given) {
        let task = format!("cannot use {flag} with {}", activity.path.display());
        return Err(Error::new(
            task,
            "it is cut into trials already, and has no common clock",
        )
        .remedy(
            "state its bins with --bins or --bin-width, and choose trials with --event-filter",
        ));
    }
    let table = trials::table(activity, tables, reader)?;
    let stated_bins = bins::Stated::find(activity, tables, reader)?;
    if let Some(table) = &table {
        known.add(Axis::Trials, vec![table.n_rows()], &table.name);
    }
    stated_bins.add_to(&mut known);
    let axes = Axes::settle(activity, &known, reader)?;
    let trials = trials::read(table.as_ref(), axes.length(Axis::Trials), reader)?;
    // The onset moves with --event-shift, and the bins count from it.
    let shift = trials
        .events
        .first()
        .map(|event| event.onset)
        .unwrap_or_default();
    let signal = stated_bins.signal()?;
    let bins = stated_bins.windows(axes.length(Axis::Time), reader)?;
    Ok(Design {
        axes,
        trials,
        bins: bins.into_iter().map(|bin| bin.shifted(-shift)).collect(),
        signal,
        of_frames: None,
        used: Vec::from_iter(table),
    })
}

/// Units by frames, or frames by units, beside the times of events.
fn cut_into_trials(
    activity: &Activity,
    tables: &Tables,
    mut known: Known,
    reader: &mut Reader,
) -> Result<Design> {
    let options = reader.options;
    if options.bins.is_some() || options.bin_width.is_some() {
        let shape = activity.array.spelt_shape();
        let cause =
            format!("bins are given, but its array has two dimensions and not three: {shape}");
        return Err(unreadable(&activity.path, cause).remedy(
            "give trials by units by bins; or for units by frames, pass --frame-rate in place of the bins",
        ));
    }
    let stated = frames::Stated::find(activity, tables, reader)?;
    stated.add_to(&mut known);
    let axes = Axes::settle(activity, &known, reader)?;
    let frames = stated.frames(axes.length(Axis::Time), &activity.path)?;
    let (events, used) = trials::on_clock(activity, tables, reader)?;
    let cut = frames.cut(events, tables.own, &activity.path, reader)?;
    Ok(Design {
        axes,
        trials: cut.trials,
        bins: cut.bins,
        signal: None,
        of_frames: Some(cut.of_frames),
        used,
    })
}
