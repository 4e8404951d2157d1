//! Places the events of the binary format among the saved samples of the stream that was sorted.

use std::path::Path;

use super::saved::{GIVE_A_TABLE, Saved, without_first_sample};
use super::session::Session;
use crate::Result;
use crate::io::read::formats::npy::Npy;
use crate::io::read::reader::{Reader, Remark, listed, unreadable};

/// Two sound clocks never part by more than this share.
const MAX_DRIFT: f64 = 1e-3;
/// In seconds. Events that are out of order by less have only come by different paths.
const MAX_DISORDER: f64 = 1.0;

/// Seconds from the first saved sample, and what has to be said of them.
pub(super) struct Timed {
    pub(super) seconds: Vec<f64>,
    pub(super) remarks: Vec<Remark>,
}

/// One folder of events.
pub(super) struct Events<'a> {
    pub(super) folder: &'a Path,
    pub(super) session: &'a Session,
    /// Whose samples number them.
    pub(super) stream: String,
    /// Whether the user has already taken the first sample off, by a shift.
    pub(super) is_shifted: bool,
}

impl Events<'_> {
    pub(super) fn times(&self, reader: &mut Reader) -> Result<Timed> {
        let sorted = self.session.sorted_streams(reader);
        let other = sorted
            .first()
            .filter(|_| !sorted.contains(&self.stream) && !self.is_shifted);
        let moved = other
            .map(|other| self.on_stream(other, reader))
            .transpose()?
            .flatten();
        let used = other.filter(|_| moved.is_some()).unwrap_or(&self.stream);
        let mut timed = match moved {
            Some(timed) => timed,
            None => self.on_own_stream(reader)?,
        };
        let rivals: Vec<&String> = sorted.iter().filter(|stream| *stream != used).collect();
        if !rivals.is_empty() && !self.is_shifted {
            timed.remarks.push(Remark::Warning(format!(
                "The events are on the clock of {used}. Spikes from another stream ({}) drift from it, and may have \
                 another zero; see --event-scale and --event-shift.",
                listed(rivals)
            )));
        }
        Ok(timed)
    }

    fn on_own_stream(&self, reader: &mut Reader) -> Result<Timed> {
        let folder = self.folder;
        let numbers = folder.join("sample_numbers.npy");
        let has_numbers = numbers.is_file();
        let array = Npy::vector(
            &if has_numbers {
                numbers
            } else {
                folder.join("timestamps.npy")
            },
            reader,
        )?;
        let is_samples = has_numbers || array.is_integer();
        let saved = self
            .session
            .saved(&self.stream)
            .filter(|_| !self.is_shifted);
        let rate = self.session.rate(&self.stream).or(reader.sample_rate);
        let rate = rate.or((!is_samples && saved.is_none()).then_some(1.0)).ok_or_else(|| {
            unreadable(folder, "its times are in samples, and no structure.oebin above it states the sample rate")
                .remedy("pass --sample-rate HZ")
        })?;
        let mut numbers = array.numbers()?;
        if !is_samples {
            numbers.iter_mut().for_each(|value| *value *= rate);
        }
        let mut remarks = match &saved {
            Some(saved) => saved.remarks(rate, folder),
            None => vec![without_first_sample(folder, reader)],
        };
        remarks.extend(restart(&numbers, rate, folder));
        let place = |number: f64| saved.as_ref().map_or(number, |saved| saved.place(number));
        let seconds = numbers
            .into_iter()
            .map(|number| place(number) / rate)
            .collect();
        Ok(Timed { seconds, remarks })
    }

    /// By the GUI's timestamps. `None` if it has not synchronised both streams.
    fn on_stream(&self, sorted: &str, reader: &mut Reader) -> Result<Option<Timed>> {
        let [numbers, stamps] =
            ["sample_numbers.npy", "timestamps.npy"].map(|name| self.folder.join(name));
        let Some(target) = Synchronised::of(self.session, sorted)
            .filter(|_| numbers.is_file() && stamps.is_file())
        else {
            return Ok(None);
        };
        let numbers = Npy::vector(&numbers, reader)?.numbers()?;
        let mut stamps = Npy::vector(&stamps, reader)?.numbers()?;
        let Some(n_mended) = mend(&mut stamps, &numbers, self.session.rate(&self.stream)) else {
            return Ok(None);
        };
        let mut remarks = vec![Remark::Assumption(format!(
            "The events are moved to the samples of {sorted} by the GUI's synchronised timestamps."
        ))];
        if n_mended > 0 {
            remarks.push(Remark::Warning(format!(
                "Edges whose timestamps are missing or jump back: {n_mended} of {}. They are placed by their sample \
                 numbers, from the sound ones, and may drift by milliseconds.",
                stamps.len()
            )));
        }
        remarks.extend(target.saved.remarks(target.rate, self.folder));
        remarks.extend(restart(&stamps, 1.0, self.folder));
        let seconds = stamps
            .into_iter()
            .map(|stamp| target.seconds(stamp))
            .collect();
        Ok(Some(Timed { seconds, remarks }))
    }
}

/// A stream's samples on the clock that the GUI gives all streams.
struct Synchronised {
    saved: Saved,
    rate: f64,
    /// The stamp of its last sample, and that sample's number.
    last_stamp: f64,
    last_number: f64,
    samples_per_second: f64,
}

impl Synchronised {
    fn of(session: &Session, stream: &str) -> Option<Self> {
        let (mut stamps, rate) = (session.stamps(stream)?, session.rate(stream)?);
        let len = stamps.len();
        let listed = session
            .saved(stream)
            .filter(|saved| saved.len == Some(len as f64));
        let saved = listed.or_else(|| Saved::search(1, len, |_| Some(0.0)))?;
        let (first_stamp, last_stamp) = (stamps.at(0)?, stamps.at(len.checked_sub(1)?)?);
        let last_number = saved.last()?;
        let samples_per_second = (last_number - saved.first()) / (last_stamp - first_stamp);
        let is_sound = first_stamp >= 0.0 && (samples_per_second / rate - 1.0).abs() < MAX_DRIFT;
        is_sound.then_some(Self {
            saved,
            rate,
            last_stamp,
            last_number,
            samples_per_second,
        })
    }

    fn seconds(&self, stamp: f64) -> f64 {
        let number = self.last_number + (stamp - self.last_stamp) * self.samples_per_second;
        self.saved.place(number) / self.rate
    }
}

/// Replaces the stamps that are negative, and all from the first that jumps back, by a line through the sound ones and
/// their sample numbers. Returns how many, or `None` if that cannot be done.
fn mend(stamps: &mut [f64], numbers: &[f64], rate: Option<f64>) -> Option<usize> {
    if stamps.len() != numbers.len() {
        return None;
    }
    let mut sound: Vec<usize> = (0..stamps.len()).filter(|&at| stamps[at] >= 0.0).collect();
    let jumps_back = |pair: &[usize]| {
        stamps[pair[1]] < stamps[pair[0]] && numbers[pair[1]] > numbers[pair[0]] + 1.0
    };
    if let Some(last) = sound.windows(2).position(jumps_back) {
        sound.truncate(last + 1);
    }
    if sound.len() == stamps.len() {
        return Some(0);
    }
    let (first, last, nominal) = (*sound.first()?, *sound.last()?, rate?);
    let measured = (numbers[last] - numbers[first]) / (stamps[last] - stamps[first]);
    let rate = if (measured / nominal - 1.0).abs() < MAX_DRIFT {
        measured
    } else {
        nominal
    };
    for at in 0..stamps.len() {
        if let Err(next) = sound.binary_search(&at) {
            let near = sound[next.saturating_sub(1)];
            stamps[at] = stamps[near] + (numbers[at] - numbers[near]) / rate;
        }
    }
    Some(stamps.len() - sound.len())
}

/// The objection to a counter that begins again. A value that was listed before is a repeat, and no restart.
pub(super) fn restart(values: &[f64], per_second: f64, path: &Path) -> Option<Remark> {
    let mut seen = std::collections::HashSet::new();
    let new: Vec<f64> = values
        .iter()
        .copied()
        .filter(|value| seen.insert(value.to_bits()))
        .collect();
    let pair = new
        .windows(2)
        .find(|pair| pair[0] - pair[1] > MAX_DISORDER * per_second)?;
    let cause = format!(
        "its events jump back from {:.3} to {:.3} s, as after a restart of the clock",
        pair[0] / per_second,
        pair[1] / per_second
    );
    Some(Remark::Problem(
        unreadable(path, cause).remedy(GIVE_A_TABLE),
    ))
}
