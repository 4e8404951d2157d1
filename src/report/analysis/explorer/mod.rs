//! The explorer of units: a table, one figure with places for a unit's marks, and each unit's marks.
//!
//! The page's script and Python both draw from this description, which is also written as `explorer.json`.

mod figure;
mod series;
mod table;

use rayon::prelude::*;
use serde::Serialize;

use crate::analysis::explorer::{Activity, UnitMeans};
use crate::analysis::{Analysis, Standing};
use crate::io::saved::Versioned;
use crate::report::figure::{Colour, Figure};
use crate::report::finding::Words;
use crate::report::page::{Opening, Page};
use crate::report::words::{capitalised, count};

pub(super) const FILE: &str = "explorer.json";

#[derive(Serialize)]
struct Description<'a> {
    header: Vec<String>,
    units: Vec<UnitEntry<'a>>,
    /// The unit that is shown first.
    first: usize,
    /// Of which the rasters may be a sample.
    n_trials: usize,
    figure: Option<Figure>,
    shades: [Colour; 5],
    rerun: Rerun,
}

#[derive(Serialize)]
struct UnitEntry<'a> {
    name: &'a str,
    cells: Vec<String>,
    /// Why values are missing, and whether the raster is thinned.
    note: String,
    series: series::AllSeries,
}

/// What a command needs, to run the analysis again without some units.
#[derive(Serialize)]
struct Rerun {
    /// Whether `config.toml` names the recording's files. It does not if the recording came from memory.
    has_files: bool,
    /// Those of this run. The flag replaces them, so they have to be given again.
    filters: Vec<String>,
}

impl Rerun {
    fn new(config: &str) -> Self {
        let config: toml::Table = config.parse().unwrap_or_default();
        let filters = config
            .get("reading")
            .and_then(|reading| reading.get("unit_filter"));
        Self {
            has_files: config.contains_key("recording"),
            filters: filters
                .and_then(|filters| filters.clone().try_into().ok())
                .unwrap_or_default(),
        }
    }
}

/// The description as JSON. `config` is the text of `config.toml`.
pub(super) fn describe(analysis: &Analysis, config: &str) -> String {
    let activity = analysis.explorer.activity.as_ref();
    let table::Cells { header, rows } = table::cells(analysis);
    let entry = |(unit, cells): (usize, Vec<String>)| UnitEntry {
        name: &analysis.units[unit].name,
        cells,
        note: note(analysis, unit),
        series: activity
            .map(|activity| series::of_unit(analysis, activity, unit))
            .unwrap_or_default(),
    };
    let description = Description {
        header,
        units: rows.into_par_iter().enumerate().map(entry).collect(),
        first: activity
            .and_then(|activity| typical_unit(analysis, activity))
            .unwrap_or(0),
        n_trials: activity.map_or(0, |activity| activity.sample.n_trials),
        figure: activity.map(|activity| figure::of_any_unit(analysis, &activity.sample)),
        shades: Colour::shades(),
        rerun: Rerun::new(config),
    };
    serde_json::to_string(&Versioned::new(description)).expect("its keys are text")
}

pub(super) fn add(page: &mut Page, analysis: &Analysis, description: &str) {
    let activity = analysis.explorer.activity.as_ref();
    let typical = activity.and_then(|activity| Some((activity, typical_unit(analysis, activity)?)));
    let sentence = match typical {
        Some((_, unit)) => format!(
            "Open this for every unit's single trials, tuning and course over the session. Pictured is unit {}, the \
             median by strength of response{}.",
            analysis.units[unit].name,
            if analysis.units[unit].responsive { " among responsive units" } else { "" }
        ),
        None => "Open this for a table of the units. Without trials or packets there is no raster to draw.".into(),
    };
    let opening = Opening {
        id: "units".into(),
        standing: Standing::NotTested,
        badge: String::new(),
        words: Words::new("Units", sentence).asking("What do the data look like?"),
        picture: typical.map(|(activity, unit)| figure::small(analysis, activity, unit)),
        is_open: false,
    };
    page.open(opening, |page| page.explorer(description));
}

/// A rule chooses it, so that the report does not open on its best unit.
fn typical_unit(analysis: &Analysis, activity: &Activity) -> Option<usize> {
    let strength = |means: &UnitMeans| {
        let rest = means.baseline.unwrap_or(means.response[0].mean);
        let scores = means
            .response
            .iter()
            .map(|rate| ((rate.mean - rest) / rate.sem).powi(2));
        scores.filter(|score| score.is_finite()).sum::<f64>()
    };
    let any_responds = analysis.units.iter().any(|unit| unit.responsive);
    let candidates =
        (0..analysis.units.len()).filter(|&unit| analysis.units[unit].responsive == any_responds);
    let mut ranked: Vec<(usize, f64)> = candidates
        .map(|unit| (unit, strength(&activity.means[unit])))
        .collect();
    ranked.sort_by(|a, b| a.1.total_cmp(&b.1));
    Some(ranked.get(ranked.len() / 2)?.0)
}

fn note(analysis: &Analysis, unit: usize) -> String {
    let stride =
        (analysis.explorer.activity.as_ref()).map_or(1, |activity| activity.rasters[unit].stride);
    let thinned = (stride > 1).then(|| {
        format!(
            "To keep the page small, this raster shows one row in {}.",
            count(stride)
        )
    });
    let reasons = analysis.units[unit]
        .left_out
        .iter()
        .map(|reason| format!("{}.", capitalised(reason)));
    Vec::from_iter(thinned.into_iter().chain(reasons)).join(" ")
}
