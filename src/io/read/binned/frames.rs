//! Cuts the frames of a continuous recording into trials. A bin is one frame, and nothing is interpolated.

use std::path::Path;

use super::axes::Known;
use super::tables::Tables;
use crate::io::read::activity::{Activity, FrameClock};
use crate::io::read::formats::detect;
use crate::io::read::options::Axis;
use crate::io::read::reader::{Of, Reader, unreadable};
use crate::io::read::spans;
use crate::io::read::table::Table;
use crate::recording::EventTable;
use crate::{Event, Intervals, Result, Time, Window};

const TIMES: &str = "frame_times frame_time frame_timestamps timestamps time times t";
/// A `--sample-rate` up to this, in Hz, is that of the frames.
const FASTEST_HZ: f64 = 1000.0;
/// By default a trial reaches at most this far before its onset, and this far past the longest stimulus.
const LONGEST_BEFORE: Time = Time::from_millis(2000);
const LONGEST_AFTER: Time = Time::from_millis(5000);
const MOST_BINS: i64 = 100_000;

/// What is said of the frames, before the array's axes are known.
pub(super) enum Stated {
    Regular {
        start: f64,
        rate: f64,
    },
    /// With what lists them.
    Stamped(Vec<Option<Time>>, String),
}

pub(super) struct Frames {
    /// They rise.
    times: Vec<Time>,
    /// The usual time from one to the next.
    step: Time,
}

pub(super) struct Cut {
    pub(super) trials: EventTable,
    pub(super) bins: Vec<Window>,
    /// For each frame, the trial and the bin of each place that it goes to.
    pub(super) of_frames: Vec<Vec<(usize, usize)>>,
}

impl Stated {
    pub(super) fn find(activity: &Activity, tables: &Tables, reader: &mut Reader) -> Result<Self> {
        let options = reader.options;
        let stamped = |table: &Table, column: usize, reader: &mut Reader| {
            Ok(Self::Stamped(
                table.times(column, Of::Intervals, reader)?,
                table.name.clone(),
            ))
        };
        if let Some(path) = &options.frame_times {
            let table = detect::only_table(path, reader)?;
            let only = (table.names.len() == 1).then_some(0);
            let column = only.or(table.time_columns().next());
            let column = column.ok_or_else(|| table.lacks("no column is called time", ""))?;
            return stamped(&table, column, reader);
        }
        let is_as_long =
            |(table, _): &(&Table, usize)| activity.array.shape.contains(&table.n_rows());
        let own = tables.own_columns(TIMES).find(is_as_long);
        let slow_rate = options.sample_rate.filter(|&rate| rate <= FASTEST_HZ);
        let stated = match (options.frame_rate, activity.frames.clone(), own) {
            (Some(rate), Some(FrameClock::Regular { start, .. }), _) => {
                Self::Regular { start, rate }
            }
            (Some(rate), Some(FrameClock::Stamped(times)), _) => {
                reader
                    .warn("The frames' own time stamps are not used, since --frame-rate is given.");
                let start = times.first().copied().unwrap_or_default();
                Self::Regular { start, rate }
            }
            (Some(rate), None, _) => Self::Regular { start: 0.0, rate },
            (None, Some(FrameClock::Stamped(times)), _) => {
                let times = times.into_iter().map(Time::from_seconds);
                Self::Stamped(times.collect(), "its list of time stamps".into())
            }
            (None, _, Some((table, column))) => stamped(table, column, reader)?,
            (None, Some(FrameClock::Regular { start, rate }), None) => Self::Regular {
                start,
                rate: slow_rate.unwrap_or(rate),
            },
            (None, None, None) if let Some(rate) = slow_rate => Self::Regular { start: 0.0, rate },
            (None, None, None) => {
                let cause = format!(
                    "its array is {}, so it is taken as the activity of units in frames, and nothing states the frame rate",
                    activity.array.spelt_shape()
                );
                return Err(unreadable(&activity.path, cause).remedy(
                    "pass --frame-rate HZ, or --frame-times FILE with each frame's time on the clock of the events\n\
                     binned trials need three dimensions: trials by units by bins",
                ));
            }
        };
        if let Self::Regular { start, rate } = stated {
            reader.assume(format!(
                "Frames are taken to come at exactly {rate} Hz, the first at {start} s on the clock of the events; see --frame-rate and --frame-times."
            ));
            // Events may be given in frames.
            reader.sample_rate.get_or_insert(rate);
        }
        Ok(stated)
    }

    pub(super) fn add_to(&self, known: &mut Known) {
        if let Self::Stamped(times, source) = self {
            known.add(Axis::Time, vec![times.len()], source);
        }
    }

    pub(super) fn frames(self, n_frames: usize, path: &Path) -> Result<Frames> {
        let refusal = |cause: String| {
            unreadable(path, cause)
                .remedy("check the frames' times and their unit, or pass --frame-rate HZ")
        };
        let times = match self {
            Self::Stamped(times, _) => times,
            Self::Regular { start, rate } => {
                let time = |frame: usize| Time::from_seconds(start + frame as f64 / rate);
                (0..n_frames).map(time).collect()
            }
        };
        let is_faulty = |&frame: &usize| {
            times[frame].is_none() || (frame > 0 && times[frame] <= times[frame - 1])
        };
        if let Some(frame) = (0..times.len()).find(is_faulty) {
            return Err(refusal(format!(
                "frame {} has no time, or none later than the frame before",
                frame + 1
            )));
        }
        let times: Vec<Time> = times.into_iter().flatten().collect();
        let mut gaps: Vec<i64> = times
            .windows(2)
            .map(|pair| (pair[1] - pair[0]).nanos())
            .collect();
        gaps.sort_unstable();
        let Some(&median) = gaps.get(gaps.len() / 2) else {
            return Err(refusal("it has fewer than two frames".into()));
        };
        gaps.retain(|gap| (gap - median).abs() <= median / 3);
        // To the microsecond, so that bins have readable edges.
        let step =
            (gaps.iter().sum::<i64>() as f64 / gaps.len() as f64 / 1e3).round() as i64 * 1000;
        if gaps.len() * 4 < (times.len() - 1) * 3 || step == 0 {
            return Err(refusal("its frames do not come at a steady rate".into()));
        }
        let step = Time::from_nanos(step);
        Ok(Frames { times, step })
    }
}

impl Frames {
    /// Bin 0 of a trial is the first frame at or after its onset. Frames from the next onset on are not its own.
    pub(super) fn cut(
        &self,
        events: EventTable,
        own: &[Table],
        path: &Path,
        reader: &mut Reader,
    ) -> Result<Cut> {
        let mut events = events.in_order_of_onset();
        let onsets: Vec<Time> = events.events.iter().map(|event| event.onset).collect();
        let whole = Window::new(self.times[0], self.times[self.times.len() - 1] + self.step);
        check_overlap(&onsets, whole, path, reader)?;
        let stated = Some([whole].into_iter().collect());
        let mut usable: Intervals = spans::observed(stated, own, None, reader)?.unwrap_or_default();
        if let Some(wanted) = spans::wanted(own, path, reader)? {
            usable = usable.intersect(&wanted);
            events = events.within(&wanted);
            reader.assume(format!(
                "The chosen time keeps {} of {} events.",
                events.events.len(),
                onsets.len()
            ));
        }

        let around = reader.options.around_events()?;
        let around = around.unwrap_or_else(|| self.default_span(&events.events, &onsets));
        let step = self.step.nanos();
        // A span that ends within a hundredth of a frame of an edge ends there.
        let first = (around.start.nanos() + step / 100).div_euclid(step);
        let end = (around.end.nanos() - step / 100).div_euclid(step) + 1;
        if !(1..=MOST_BINS).contains(&(end - first)) {
            let cause = format!(
                "each trial would have {} frames, and may have 1 to {MOST_BINS}",
                end - first
            );
            return Err(unreadable(path, cause).remedy("check --around, which is in milliseconds"));
        }
        let bins: Vec<Window> = (first..end)
            .map(|bin| Window::new(self.step * bin, self.step * (bin + 1)))
            .collect();
        reader.assume(format!(
            "Frames of {} ms are cut from {} to {} ms around each event, and not past the events next to it; see --around.",
            self.step.millis(),
            (self.step * first).millis(),
            (self.step * end).millis()
        ));

        let mut of_frames = vec![Vec::new(); self.times.len()];
        for (trial, event) in events.events.iter().enumerate() {
            let own_time = between_neighbours(&onsets, event.onset).shifted(-self.slack());
            let zero = self.first_from(event.onset);
            for (bin, window) in bins.iter().enumerate() {
                let is_usable = |&frame: &usize| {
                    own_time.contains(self.times[frame])
                        && usable.window_at(self.times[frame]).is_some()
                };
                if let Some(frame) = self.nearest(zero + window.start).filter(is_usable) {
                    of_frames[frame].push((trial, bin));
                }
            }
        }
        let original = events
            .events
            .iter()
            .map(|event| event.onset.seconds().to_string());
        events.columns = events.columns.with("original_onset_s", original)?;
        Ok(Cut {
            trials: events,
            bins,
            of_frames,
        })
    }

    /// A frame this little before an onset is at it, but for rounding.
    fn slack(&self) -> Time {
        self.step / 100
    }

    /// When the first frame at or after `onset` was taken, or would have been if it is missing.
    fn first_from(&self, onset: Time) -> Time {
        let from = onset - self.slack();
        let next = self.times.partition_point(|&time| time < from);
        let near = self.times[next.min(self.times.len() - 1)];
        if near >= from && near - from < self.step * 4 / 3 {
            return near;
        }
        let before = self.times[next.saturating_sub(1)];
        from + Time::from_nanos((before - from).nanos().rem_euclid(self.step.nanos()))
    }

    /// The frame within half a step of `time`.
    fn nearest(&self, time: Time) -> Option<usize> {
        let frame = self
            .times
            .partition_point(|&own| own < time - self.step / 2);
        self.times
            .get(frame)
            .filter(|&&own| own < time + self.step / 2)
            .map(|_| frame)
    }

    /// A quarter of a short interval between onsets before each, and the rest of it after.
    fn default_span(&self, events: &[Event], onsets: &[Time]) -> Window {
        let mut gaps: Vec<Time> = onsets.windows(2).map(|pair| pair[1] - pair[0]).collect();
        gaps.retain(|&gap| gap > Time::ZERO);
        gaps.sort_unstable();
        let interval = gaps.get(gaps.len() / 10).copied().unwrap_or(Time::LIMIT);
        let longest = events
            .iter()
            .map(|event| event.end() - event.onset)
            .max()
            .unwrap_or_default();
        let whole_frames =
            |time: Time| self.step * ((time + self.slack()).nanos() / self.step.nanos()).max(1);
        let before = whole_frames((interval / 4).min(LONGEST_BEFORE));
        Window::new(
            -before,
            whole_frames((interval - before).min(longest + LONGEST_AFTER)),
        )
    }
}

/// From the onset before `onset` to the one after it.
fn between_neighbours(onsets: &[Time], onset: Time) -> Window {
    let before = onsets[..onsets.partition_point(|&other| other < onset)].last();
    let after = onsets.get(onsets.partition_point(|&other| other <= onset));
    Window::new(
        *before.unwrap_or(&-Time::LIMIT),
        *after.unwrap_or(&Time::LIMIT),
    )
}

/// Objects to events that are not on the clock of the frames.
fn check_overlap(onsets: &[Time], frames: Window, path: &Path, reader: &mut Reader) -> Result<()> {
    let outside = onsets
        .iter()
        .filter(|&&onset| !frames.contains(onset))
        .count();
    let (first, last) = (onsets[0], onsets[onsets.len() - 1]);
    let ranges = format!(
        "the frames run from {:.3} to {:.3} s and the events from {:.3} to {:.3} s",
        frames.start.seconds(),
        frames.end.seconds(),
        first.seconds(),
        last.seconds()
    );
    if outside * 2 > onsets.len() {
        let cause = format!(
            "{outside} of {} events miss its frames: {ranges}",
            onsets.len()
        );
        return Err(unreadable(path, cause).remedy(
            "check --frame-rate and --event-shift; for events in frames or ms, pass --event-time-unit samples or ms",
        ));
    }
    if outside > 0 {
        reader.warn(format!(
            "{outside} of {} events lie outside the frames' time: {ranges}.",
            onsets.len()
        ));
    } else if onsets.len() >= 10 && last - first < frames.duration() / 2 {
        reader.warn(format!("The events cover less than half of the recording, as they would if the frame rate were wrong: {ranges}."));
    }
    Ok(())
}
