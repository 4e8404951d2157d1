//! SpikeInterface's sortings: an `.npz`, packed or not, and the folders of `save` and of a sorting analyzer.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::archive::Archive;
use super::loose::Array;
use super::npy::{self, Npy};
use crate::io::read::zero::Zero;

use super::source::Source;
use crate::io::read::choice::{Choice, Fit};
use crate::io::read::files::{files_in, parent, split_name};
use crate::io::read::metadata;
use crate::io::read::population::Population;
use crate::io::read::reader::{Clock, Reader, damaged};
use crate::io::read::table::{Labels, Table, Values, text};
use crate::io::read::trains::Trains;
use crate::parse::limits::RATES;
use crate::{Result, Unit};

const INFO: &str = "numpysorting_info.json";
/// Where a folder of the older kind, or a sorter, keeps its archive.
const ARCHIVES: [&str; 2] = ["sorting_cached.npz", "firings.npz"];

pub(super) struct Folder(pub(super) PathBuf);

pub(super) fn is_sorting(folder: &Path) -> bool {
    [INFO, "spike_indexes_seg0.npy"]
        .iter()
        .chain(&ARCHIVES)
        .any(|name| folder.join(name).is_file())
}

/// Whether naming this file names its folder.
pub(super) fn is_part(name: &str) -> bool {
    [INFO, "spikes.npy", ARCHIVES[0]].contains(&name)
}

pub(super) fn is_npz_sorting(arrays: &[Array]) -> bool {
    arrays
        .iter()
        .any(|array| array.name == "spike_indexes_seg0")
}

impl Source for Folder {
    fn format(&self) -> &'static str {
        "SpikeInterface folder"
    }

    fn spikes(&mut self, reader: &mut Reader) -> Result<Option<Population>> {
        let folder = &self.0;
        let archive = ARCHIVES
            .iter()
            .map(|name| folder.join(name))
            .find(|path| path.is_file());
        let mut population = match archive {
            _ if folder.join(INFO).is_file() => from_spike_vector(folder, reader)?,
            Some(path) => from_npz(
                &path,
                Archive::open(&path, reader)?
                    .map(|archive| archive.arrays)
                    .unwrap_or_default(),
                reader,
            )?,
            None => from_npz(folder, arrays_in(folder, reader), reader)?,
        };
        add_properties(folder, &mut population.units, reader);
        Ok(Some(population))
    }
}

fn arrays_in(folder: &Path, reader: &mut Reader) -> Vec<Array> {
    let files = files_in(folder, |name| name.ends_with(".npy"));
    files
        .iter()
        .map(|path| Array::of(&split_name(path).0, Npy::open(path, reader)))
        .collect()
}

/// The spikes of one stretch of recording, which counts its samples from zero.
#[derive(Default)]
struct Segment {
    samples: Vec<f64>,
    /// Places in the list of ids.
    units: Vec<u32>,
}

/// `spikes.npy` has a record for each spike.
fn from_spike_vector(folder: &Path, reader: &mut Reader) -> Result<Population> {
    let (info_path, path) = (folder.join(INFO), folder.join("spikes.npy"));
    let info: serde_json::Value = serde_json::from_str(&reader.text(&info_path)?)
        .map_err(|cause| damaged(&info_path, cause))?;
    let ids = info["unit_ids"]
        .as_array()
        .ok_or_else(|| damaged(&info_path, "it lists no unit_ids"))?;
    let ids: Vec<String> = ids
        .iter()
        .map(|id| id.as_str().map_or_else(|| id.to_string(), String::from))
        .collect();
    let mut fields: HashMap<String, Values> =
        Npy::open(&path, reader)?.fields()?.into_iter().collect();
    let mut field = |name: &str| match fields.remove(name) {
        Some(Values::Numbers(values)) => Ok(values),
        _ => Err(damaged(&path, format!("its records have no {name}"))),
    };
    let (samples, units, of_segments) = (
        field("sample_index")?,
        field("unit_index")?,
        field("segment_index")?,
    );
    let mut segments = std::collections::BTreeMap::<usize, Segment>::new();
    for ((sample, unit), segment) in samples.into_iter().zip(units).zip(of_segments) {
        if !(0.0..ids.len() as f64).contains(&unit) {
            return Err(damaged(
                &path,
                format!("a spike belongs to unit {unit} of {}", ids.len()),
            ));
        }
        let segment = segments.entry(segment as usize).or_default();
        segment.samples.push(sample);
        segment.units.push(unit as u32);
    }
    deal(
        folder,
        &ids,
        info["sampling_frequency"].as_f64(),
        segments,
        reader,
    )
}

/// Each segment has an array of samples and one of ids.
pub(super) fn from_npz(path: &Path, arrays: Vec<Array>, reader: &mut Reader) -> Result<Population> {
    let mut arrays: HashMap<String, Values> = arrays
        .into_iter()
        .map(|array| (array.name, array.values))
        .collect();
    let mut take = |name: &str| {
        let values = arrays
            .remove(name)
            .ok_or_else(|| damaged(path, format!("the SpikeInterface sorting has no {name}")))?;
        Ok(Table::of(path, name, vec![(name, values)]))
    };
    let ids: Labels = take("unit_ids").and_then(|ids: Table| ids.labels(0))?;
    let rate = take("sampling_frequency")?.numbers(0)?.first().copied();
    let places: HashMap<&str, u32> = ids.names.iter().map(String::as_str).zip(0..).collect();
    let mut segments = Vec::new();
    while let Ok(samples) = take(&format!("spike_indexes_seg{}", segments.len())) {
        let (samples, labels) = (
            samples.numbers(0)?,
            take(&format!("spike_labels_seg{}", segments.len()))?.labels(0)?,
        );
        let known: Option<Vec<u32>> = labels
            .names
            .iter()
            .map(|name| places.get(name.as_str()).copied())
            .collect();
        let known = known.filter(|_| labels.codes.len() == samples.len());
        let known = known
            .ok_or_else(|| damaged(path, "its labels fit neither its spikes nor its unit_ids"))?;
        segments.push(Segment {
            samples,
            units: labels
                .codes
                .iter()
                .map(|&code| known[code as usize])
                .collect(),
        });
    }
    deal(
        path,
        &ids.names,
        rate,
        segments.into_iter().enumerate(),
        reader,
    )
}

fn deal(
    path: &Path,
    ids: &[String],
    rate: Option<f64>,
    segments: impl IntoIterator<Item = (usize, Segment)>,
    reader: &mut Reader,
) -> Result<Population> {
    let mut choice = Choice::new("segments, each with a clock of its own", "--spikes NAME");
    for (number, segment) in segments
        .into_iter()
        .filter(|(_, segment)| !segment.samples.is_empty())
    {
        choice.offer(format!("segment{number}"), Fit::Stated, segment);
    }
    let segment = choice
        .settle(path, reader.wanted_spikes, reader)?
        .unwrap_or_default();
    let rate = reader.rate(path, |_| Ok(rate.filter(|rate| RATES.contains(rate))))?;
    reader.zero = Zero::FirstSample;
    reader.note_sorted(path);
    let labels = Labels {
        codes: segment.units,
        names: ids.to_vec(),
    };
    let mut trains = Trains::of(&labels, path, Clock::ticking(rate))?;
    trains.deal(&labels.codes, &segment.samples)?;
    Ok(Population {
        unwanted: &["noise"],
        ..trains.finish(reader)
    })
}

/// The sorting's properties, which are in the order of its units, and the metrics of the analyzer around it.
fn add_properties(folder: &Path, units: &mut [Unit], reader: &mut Reader) {
    let properties = folder.join("properties");
    for array in arrays_in(&properties, reader) {
        let values = match array.values {
            Values::Unreadable(_) => {
                npy::pickled_labels(&properties.join(format!("{}.npy", array.name)), reader)
            }
            plain => Some(plain),
        };
        match values.and_then(|values| values.texts().ok()) {
            Some(values) if values.len() == units.len() => {
                metadata::set_column(units, &array.name, values)
            }
            _ => {
                let sentence = format!(
                    "The property {} is left out: it is not one text or number for each unit.",
                    array.name
                );
                let is_label = metadata::LABEL_COLUMNS.contains(&array.name.as_str());
                if is_label {
                    reader.warn(sentence)
                } else {
                    reader.assume(sentence)
                }
            }
        }
    }
    for extension in ["quality_metrics", "template_metrics"] {
        let path = parent(folder)
            .join("extensions")
            .join(extension)
            .join("metrics.csv");
        if path.is_file() {
            reader.optional("A table of metrics", |reader| {
                metadata::join(units, &text::open(&path, reader)?)
            });
        }
    }
}
