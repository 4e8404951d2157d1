//! An array of activity as a format describes it, before any of its values are read.

use std::path::{Path, PathBuf};

use super::choice::{Choice, Fit};
use super::options::Axis;
use super::reader::Reader;
use crate::parse::names::words;
use crate::{Result, Signal, Unit};

/// Takes an array's values a block at a time, in the order in which they are stored.
pub(super) type Take<'a> = &'a mut dyn FnMut(&[f64]) -> Result<()>;

/// What a file may call its frame rate.
pub(super) const RATE_NAMES: [&str; 7] = [
    "fs",
    "Fs",
    "fps",
    "frame_rate",
    "frameRate",
    "framerate",
    "sampling_rate",
];

/// An array in a file.
#[derive(Debug, Clone, Default)]
pub(super) struct Stored {
    pub(super) name: String,
    /// As the program that wrote it shows it.
    pub(super) shape: Vec<usize>,
    /// Whether the first axis varies fastest, as in MATLAB, rather than the last.
    pub(super) is_column_major: bool,
}

/// Trials by units by bins, or units by frames, with what its format says of it.
#[derive(Default)]
pub(super) struct Activity {
    pub(super) path: PathBuf,
    pub(super) array: Stored,
    /// Where tables of its trials, bins and units may lie.
    pub(super) folder: Option<PathBuf>,
    pub(super) axes: Option<Vec<Axis>>,
    pub(super) signal: Option<Signal>,
    pub(super) units: Option<Vec<Unit>>,
    /// The labels of units that are left out by default.
    pub(super) unwanted: &'static [&'static str],
    /// The number of the first unit, if units have no names: 1, but 0 in Python.
    pub(super) counts_from_zero: bool,
    pub(super) frames: Option<FrameClock>,
}

/// When the frames were taken, in seconds.
#[derive(Debug, Clone)]
pub(super) enum FrameClock {
    Regular { start: f64, rate: f64 },
    Stamped(Vec<f64>),
}

impl Activity {
    /// An array in the file at `path`, of which nothing else is known.
    pub(super) fn in_file(path: &Path, array: Stored) -> Self {
        Self {
            path: path.into(),
            array,
            folder: Some(super::files::parent(path).into()),
            ..Self::default()
        }
    }
}

impl Stored {
    /// How many axes are longer than one.
    pub(super) fn n_long_axes(&self) -> usize {
        self.shape.iter().filter(|&&length| length != 1).count()
    }

    /// Such as `100 x 313 x 50`.
    pub(super) fn spelt_shape(&self) -> String {
        Vec::from_iter(self.shape.iter().map(usize::to_string)).join(" x ")
    }

    /// How well its name says that it holds activity.
    pub(super) fn fit(&self) -> Option<Fit> {
        let mut words = words(self.name.rsplit(['.', '/']).next().unwrap_or_default());
        words.push(words.concat());
        let says = |list: &str| {
            list.split(' ')
                .any(|own| words.iter().any(|word| word == own))
        };
        if says("waveform waveforms template templates image images mask masks features") {
            None
        } else if says("neuropil fneu") {
            Some(Fit::Possible)
        } else if says("activity spks deconvolved") {
            Some(Fit::Stated)
        } else if says("counts dff dfof dfoverf rates responses traces binned psth") {
            Some(Fit::Likely)
        } else if says("fluorescence") || ["F", "d"].contains(&self.name.as_str()) {
            Some(Fit::Fallback)
        } else {
            (self.shape.len() > 2).then_some(Fit::Possible)
        }
    }
}

/// The one of a file's `arrays` that holds the activity, if any could.
pub(super) fn choose(
    path: &Path,
    arrays: Vec<Stored>,
    reader: &mut Reader,
) -> Result<Option<Stored>> {
    let options = reader.options;
    let n_axes = options.stated_axes()?.map(|axes| axes.len());
    let mut choice = Choice::new("arrays of activity", "--array NAME");
    for array in arrays.into_iter().filter(|array| array.n_long_axes() >= 2) {
        let is_possible = options.asks_for_activity().then_some(Fit::Possible);
        let has_axes = n_axes.is_none_or(|n_axes| n_axes == array.shape.len());
        match array.fit().or(is_possible) {
            Some(fit) if has_axes => choice.offer(array.name.clone(), fit, array),
            // Its shape is refused later, with the reason.
            Some(_) => choice.offer(array.name.clone(), Fit::Possible, array),
            None => {}
        }
    }
    choice.settle(path, options.array.as_deref(), reader)
}
