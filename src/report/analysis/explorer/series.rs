//! Each unit's marks, by the names that the figure has places for.

use std::collections::BTreeMap;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde::Serialize;

use super::figure::{COURSES, STIMULUS_CURVES};
use crate::analysis::Analysis;
use crate::analysis::explorer::{Activity, COLUMNS, Marks, Mean};
use crate::stats::quantile;

/// The byte that stands for a missing value. Those below it span the range evenly.
const MISSING: u8 = 255;
/// A heat map is darkest from this quantile of its magnitudes on, so that one artefact does not blank it.
const DARKEST: f64 = 0.995;
const MOST_POINTS: usize = 200;

pub(super) type AllSeries = BTreeMap<&'static str, Series>;

#[derive(Serialize)]
#[serde(tag = "kind", content = "data", rename_all = "snake_case")]
pub(super) enum Series {
    /// A line with a band of one standard error.
    Curve {
        mean: Packed,
        sem: Packed,
        #[serde(skip_serializing_if = "Option::is_none")]
        label: Option<String>,
    },
    Scatter {
        x: Packed,
        y: Packed,
    },
    /// See [`Marks::Spikes`].
    Spikes {
        stride: usize,
        columns: usize,
        bytes: String,
    },
    Heat {
        stride: usize,
        values: Packed,
        range: [f32; 2],
    },
    // These are a figure's own kinds of marks.
    Horizontal(f32),
    Lines([[[f32; 2]; 2]; 1]),
    Note(&'static str),
}

/// Numbers to a 254th of their range, which is finer than a figure shows.
#[derive(Serialize)]
pub(super) struct Packed {
    low: f32,
    high: f32,
    bytes: String,
}

fn range(values: &[f64]) -> [f64; 2] {
    let finite = || values.iter().copied().filter(|value| value.is_finite());
    [finite().reduce(f64::min), finite().reduce(f64::max)].map(Option::unwrap_or_default)
}

impl Packed {
    fn new(values: &[f64]) -> Self {
        Self::within(values, range(values))
    }

    fn within(values: &[f64], [low, high]: [f64; 2]) -> Self {
        let top = f64::from(MISSING - 1);
        let byte = |value: &f64| match value.is_finite() {
            true => (top * (value - low) / (high - low)).round().clamp(0.0, top) as u8,
            false => MISSING,
        };
        let bytes: Vec<u8> = values.iter().map(byte).collect();
        Self {
            low: low as f32,
            high: high as f32,
            bytes: STANDARD.encode(bytes),
        }
    }
}

fn curve(means: &[Mean], label: Option<String>) -> Series {
    let packed = |part: fn(&Mean) -> f64| Packed::new(&Vec::from_iter(means.iter().map(part)));
    Series::Curve {
        mean: packed(|own| own.mean),
        sem: packed(|own| own.sem),
        label,
    }
}

fn heat(values: &[f32], stride: usize) -> Series {
    let values: Vec<f64> = values.iter().copied().map(f64::from).collect();
    let magnitudes = values
        .iter()
        .filter(|value| value.is_finite() && **value != 0.0)
        .map(|value| value.abs());
    let full = quantile(&Vec::from_iter(magnitudes), DARKEST).unwrap_or(1.0);
    let range = [if range(&values)[0] < 0.0 { -full } else { 0.0 }, full];
    Series::Heat {
        stride,
        values: Packed::within(&values, range),
        range: range.map(|end| end as f32),
    }
}

pub(super) fn of_unit(analysis: &Analysis, activity: &Activity, unit: usize) -> AllSeries {
    let (means, raster, stimuli) = (
        &activity.means[unit],
        &activity.rasters[unit],
        &activity.sample.stimuli,
    );
    let mut all = AllSeries::new();
    let stride = raster.stride;
    all.insert(
        "trials",
        match &raster.marks {
            Marks::Spikes(bytes) => Series::Spikes {
                stride,
                columns: COLUMNS,
                bytes: STANDARD.encode(bytes),
            },
            Marks::Bins(values) => heat(values, stride),
        },
    );
    let has_every_stimulus = means.by_stimulus.len() == stimuli.len();
    if !has_every_stimulus {
        all.insert("all", curve(&means.response, None));
    }
    for (index, (stimulus, rates)) in means.by_stimulus.iter().enumerate() {
        let rank = if has_every_stimulus {
            ""
        } else {
            ["strongest: ", "weakest: "][index]
        };
        all.insert(
            STIMULUS_CURVES[index],
            curve(rates, Some(format!("{rank}{}", stimuli[*stimulus]))),
        );
    }
    all.insert("early", curve(&means.tuning[0], None));
    all.insert("late", curve(&means.tuning[1], None));
    for (name, course) in COURSES.into_iter().zip(&means.courses) {
        all.insert(name, curve(course, None));
    }
    if let Some(baseline) = means.baseline {
        all.insert("baseline", Series::Horizontal(baseline as f32));
        all.insert("resting", curve(&means.resting, None));
    }
    match super::figure::predictions(analysis, unit) {
        Some(points) => {
            let points = points
                .iter()
                .step_by(points.len().div_ceil(MOST_POINTS).max(1));
            let (predicted, actual): (Vec<f64>, Vec<f64>) = points.copied().unzip();
            let ends = range(&[&predicted[..], &actual[..]].concat());
            all.insert("equal", Series::Lines([ends.map(|end| [end as f32; 2])]));
            all.insert(
                "fit",
                Series::Scatter {
                    x: Packed::new(&predicted),
                    y: Packed::new(&actual),
                },
            )
        }
        None => all.insert("fit", Series::Note("no prediction for this unit")),
    };
    all
}
