//! suite2p's folders: each cell's fluorescence or deconvolved activity, frame by frame.

use std::path::{Path, PathBuf};

use super::npy::{Npy, NpyFile};
use super::source::Source;
use crate::io::read::activity::{Activity, FrameClock, Stored, Take};
use crate::io::read::choice::{Choice, Fit};
use crate::io::read::files::{folders_under, relative};
use crate::io::read::options::Axis;
use crate::io::read::reader::{Reader, file_name, unreadable};
use crate::parse::number::label_of;
use crate::parse::pickle;
use crate::{Result, Signal, Unit};

const TRACES: [(&str, Fit); 5] = [
    ("spks", Fit::Stated),
    ("F", Fit::Likely),
    ("Fneu", Fit::Possible),
    ("F_chan2", Fit::Possible),
    ("Fneu_chan2", Fit::Possible),
];

pub(super) struct Suite2p {
    /// What the user named.
    root: PathBuf,
    plane: PathBuf,
    /// The trace that the user named by its file.
    named: Option<String>,
    file: Option<NpyFile>,
}

fn is_plane(folder: &Path) -> bool {
    let holds = |name: &&str| folder.join(name).is_file();
    let (traces, others) = (
        ["spks.npy", "F.npy"],
        ["iscell.npy", "ops.npy", "stat.npy", "Fneu.npy"],
    );
    traces.iter().all(holds) || (traces.iter().any(holds) && others.iter().any(holds))
}

impl Suite2p {
    /// A plane's folder, or one up to two levels above it.
    pub(super) fn in_folder(folder: &Path, reader: &mut Reader) -> Result<Option<Self>> {
        let mut choice = Choice::new("planes of suite2p", "--spikes NAME");
        for plane in folders_under(folder, 2)
            .into_iter()
            .filter(|plane| is_plane(plane))
        {
            let is_whole = plane == folder || file_name(&plane) == "combined";
            choice.offer(
                relative(&plane, folder),
                if is_whole { Fit::Stated } else { Fit::Likely },
                plane,
            );
        }
        let plane = choice.settle(folder, reader.wanted_spikes, reader)?;
        Ok(plane.map(|plane| Self {
            root: folder.into(),
            plane,
            named: None,
            file: None,
        }))
    }

    /// One of a plane's files.
    pub(super) fn of_file(name: &str, folder: &Path) -> Option<Self> {
        let stem = name.strip_suffix(".npy")?;
        let is_trace = TRACES.iter().any(|(trace, _)| *trace == stem);
        let is_part = is_trace || ["iscell", "ops", "stat"].contains(&stem);
        (is_part && is_plane(folder)).then(|| Self {
            root: folder.into(),
            plane: folder.into(),
            named: is_trace.then(|| stem.into()),
            file: None,
        })
    }

    /// The frame rate among the settings. They are pickled, so they are searched and never run.
    fn frame_rate(&self, reader: &mut Reader) -> Result<Option<f64>> {
        for name in ["ops.npy", "settings.npy"] {
            let path = self.plane.join(name);
            if path.is_file()
                && let Some(rate) = pickle::number_under(&reader.bytes(&path)?, "fs")
            {
                return Ok(Some(rate));
            }
        }
        Ok(None)
    }
}

/// Adds what suite2p implies of a trace, whether it lies in a folder or in `Fall.mat`. `iscell` has its two columns.
pub(super) fn describe(
    activity: &mut Activity,
    iscell: &[Vec<f64>],
    rate: Option<f64>,
    reader: &mut Reader,
) {
    activity.axes = Some(vec![Axis::Units, Axis::Time]);
    activity.signal = Some(Signal::Continuous);
    activity.counts_from_zero = true;
    activity.unwanted = &["noise"];
    activity.frames = rate
        .filter(|&rate| rate > 0.0)
        .map(|rate| FrameClock::Regular { start: 0.0, rate });
    activity.units = iscell.first().map(|verdicts| {
        let unit = |(roi, &verdict): (usize, &f64)| {
            let probability = iscell
                .get(1)
                .map(|column| ("cell_probability", label_of(column[roi])));
            Unit::new(roi.to_string(), Vec::new())
                .with_metadata([("label", label(verdict))])
                .with_metadata(probability)
        };
        verdicts.iter().enumerate().map(unit).collect()
    });
    if activity.array.name == "F" {
        reader.assume(
            "F is used as it is: no neuropil is subtracted, and it is not divided by a baseline.",
        );
    }
}

/// The label of a region that `iscell` judges.
pub(super) fn label(verdict: f64) -> &'static str {
    if verdict == 0.0 { "noise" } else { "good" }
}

impl Source for Suite2p {
    fn format(&self) -> &'static str {
        "suite2p folder"
    }

    fn activity(&mut self, reader: &mut Reader) -> Result<Option<Activity>> {
        let mut choice = Choice::new("traces", "--array NAME");
        for (name, fit) in TRACES {
            let path = self.plane.join(format!("{name}.npy"));
            if path.is_file() {
                choice.offer(name, fit, path);
            }
        }
        let wanted = reader.options.array.as_deref().or(self.named.as_deref());
        let wanted = wanted.map(|name| name.trim_end_matches(".npy"));
        let Some(path) = choice.settle(&self.plane, wanted, reader)? else {
            return Ok(None);
        };
        let array = self.file.insert(NpyFile::open(&path, reader)?).stored();
        if array.shape.len() != 2 {
            let cause = format!(
                "its array is {}, and not cells by frames",
                array.spelt_shape()
            );
            return Err(unreadable(&path, cause)
                .remedy("move it out of suite2p's folder, if it is not suite2p's"));
        }
        let mut activity = Activity {
            folder: Some(self.root.clone()),
            ..Activity::in_file(&path, array)
        };
        let verdicts = self.plane.join("iscell.npy");
        let iscell = match verdicts.is_file() {
            true => Npy::open(&verdicts, reader)?.columns()?,
            false => Vec::new(),
        };
        let rate = self.frame_rate(reader)?;
        describe(&mut activity, &iscell, rate, reader);
        Ok(Some(activity))
    }

    fn pour(&mut self, array: &Stored, take: Take) -> Result<()> {
        self.file
            .as_mut()
            .map_or(Ok(()), |file| file.pour(array, take))
    }
}
