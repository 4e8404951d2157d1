//! What the stages of learning say of many recordings, as a row of the table.

use serde::Serialize;
use spikecast::analysis::learning::{self, Basis, Course, Reach};
use spikecast::analysis::predictor::Predictor;
use spikecast::analysis::{Settings, auto, groups, packets, plasticity, responses};
use spikecast::{ErrorKind, Recording, Result, Silent};

use crate::MOST_FALSE_POSITIVES;

const LEAST_COVERAGE: f64 = 0.92;
const ALPHA: f64 = 0.05;

/// What is true of a row's recordings.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Truth {
    /// This share of surprise becomes change, on this course.
    Planted(f64, Course),
    /// Something else changes the tuning, so k may be anything.
    Rival,
    /// The effect should be found about 8 times in 10.
    Promised,
    /// Only reported.
    Unjudged,
}

impl Truth {
    pub const NO_CHANGE: Self = Self::Planted(0.0, Course::Steady);

    /// The shares of recordings that may get the specific answer.
    fn allowed(self) -> std::ops::RangeInclusive<f64> {
        match self {
            Self::Rival | Self::Planted(0.0, _) => 0.0..=MOST_FALSE_POSITIVES,
            Self::Promised => 0.7..=0.92,
            _ => 0.0..=1.0,
        }
    }
}

/// k in one window and on one course.
struct Size {
    window: Reach,
    course: Course,
    k: Option<f64>,
    ci_k: Option<[f64; 2]>,
    upper_k: Option<f64>,
}

/// One recording. A stage that does not apply leaves nothing.
#[derive(Default)]
pub struct Reading {
    sizes: Vec<Size>,
    follows_surprise: bool,
    is_step: bool,
    /// The plasticity test and its r across units, which are run only beside k across units.
    link: Option<(bool, f64)>,
}

impl Reading {
    pub fn of(recording: &Recording, settings: &Settings, basis: Basis, seed: u64) -> Result<Self> {
        let mut settings = crate::tally::trimmed(settings.clone(), &[]);
        if settings.auto {
            settings = auto::fit(recording, &settings, &Silent)?.settings;
        }
        let reading = match basis {
            Basis::AcrossUnits => Self::across_units(recording, &settings, seed),
            _ => Self::within_units(recording, &settings),
        };
        match reading {
            Err(error) if error.kind() == ErrorKind::NotApplicable => Ok(Self::default()),
            other => other,
        }
    }

    fn within_units(recording: &Recording, settings: &Settings) -> Result<Self> {
        let responses = responses::measure(recording, &settings.responses(), &Silent)?;
        let estimate = learning::estimate(&responses, &Default::default(), &Silent)?;
        let size = |limit: &learning::Limit| Size {
            window: limit.window,
            course: limit.course,
            k: limit.k,
            ci_k: limit.ci_k,
            upper_k: limit.upper_k,
        };
        Ok(Self {
            sizes: estimate.limits.iter().map(size).collect(),
            follows_surprise: estimate.specific.p <= ALPHA,
            is_step: estimate.step.is_some(),
            link: None,
        })
    }

    fn across_units(recording: &Recording, settings: &Settings, seed: u64) -> Result<Self> {
        let responses = responses::measure(recording, &settings.responses(), &Silent)?;
        let packets = packets::detect(
            recording,
            &settings.packets(responses.latency()),
            seed,
            &Silent,
        )?;
        let groups = groups::cluster(&packets, &settings.groups(), seed, &Silent)?;
        let predictor =
            Predictor::fit_to_packets(recording, &packets, &groups, &settings.predictor())?;
        let effect = learning::effect_across_units(&responses, &predictor)?;
        let link = plasticity::test(
            &responses,
            Some(&predictor),
            &settings.tests(),
            seed,
            &Silent,
        )?;
        Ok(Self {
            sizes: vec![Size {
                window: Reach::Late,
                course: effect.course,
                k: effect.k,
                ci_k: effect.ci_k,
                upper_k: effect.upper_k,
            }],
            link: link
                .summary()
                .across_units
                .ok()
                .map(|test| (test.p <= ALPHA, test.r)),
            ..Self::default()
        })
    }
}

/// A line of the CSV file. Rates are shares of the runs, and sizes are medians. An unbounded limit covers every k.
#[derive(Serialize)]
pub struct Row {
    table: String,
    case: String,
    auto: bool,
    /// Those in which k could be measured.
    runs: usize,
    true_k: Option<f64>,
    /// That of the sizes below.
    course: Course,
    follows_surprise: Option<f64>,
    step_reported: Option<f64>,
    late_k: Option<f64>,
    late_width: Option<f64>,
    late_covers: Option<f64>,
    whole_k: Option<f64>,
    whole_width: Option<f64>,
    whole_covers: Option<f64>,
    plasticity_test: Option<f64>,
    controlled_r: Option<f64>,
}

impl Row {
    pub fn new(
        table: &str,
        case: &str,
        auto: bool,
        truth: Truth,
        mut readings: Vec<Reading>,
    ) -> Self {
        readings.retain(|reading| !reading.sizes.is_empty());
        let (true_k, course) = match truth {
            Truth::Planted(k, course) => (Some(k), course),
            _ => (None, Course::Steady),
        };
        let sizes = |window: Reach| {
            let all = readings.iter().flat_map(|reading| &reading.sizes);
            all.filter(move |size| size.window == window && size.course == course)
        };
        let k = |window| median(sizes(window).filter_map(|size| size.k).collect());
        let width = |window| {
            median(
                sizes(window)
                    .map(|size| size.ci_k.map_or(f64::INFINITY, |[low, high]| high - low))
                    .collect(),
            )
        };
        let covers = |window| {
            let k = true_k?;
            share(sizes(window).map(|size| size.upper_k.is_none_or(|upper| upper >= k)))
        };
        let within_units = || readings.iter().filter(|reading| reading.link.is_none());
        let links = || readings.iter().filter_map(|reading| reading.link);
        Self {
            table: table.into(),
            case: case.into(),
            auto,
            runs: readings.len(),
            true_k,
            course,
            follows_surprise: share(within_units().map(|reading| reading.follows_surprise)),
            step_reported: share(within_units().map(|reading| reading.is_step)),
            late_k: k(Reach::Late),
            late_width: width(Reach::Late),
            late_covers: covers(Reach::Late),
            whole_k: k(Reach::Whole),
            whole_width: width(Reach::Whole),
            whole_covers: covers(Reach::Whole),
            plasticity_test: share(links().map(|(fired, _)| fired)),
            controlled_r: median(links().map(|(_, r)| r).collect()),
        }
    }

    /// How many of its cells miss their limit.
    pub fn misses(&self, truth: Truth) -> usize {
        let wrong_rate = self
            .follows_surprise
            .filter(|found| !truth.allowed().contains(found));
        let coverages = self.late_covers.into_iter().chain(self.whole_covers);
        wrong_rate.into_iter().count()
            + coverages
                .filter(|&covered| covered < LEAST_COVERAGE)
                .count()
    }
}

fn share(values: impl Iterator<Item = bool>) -> Option<f64> {
    let values: Vec<bool> = values.collect();
    let count = values.iter().filter(|&&value| value).count();
    (!values.is_empty()).then(|| rounded(count as f64 / values.len() as f64))
}

pub fn median(mut values: Vec<f64>) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied().map(rounded)
}

fn rounded(value: f64) -> f64 {
    (value * 1000.0).round() / 1000.0 + 0.0
}
