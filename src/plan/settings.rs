//! What a plan is asked, and what it assumes.

use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::analysis::Summary;
use crate::analysis::learning::{FEWEST_STIMULI, FEWEST_TRIALS, FEWEST_UNITS, Pilot, Population};
use crate::io::saved::read_json;
use crate::{Error, Result};

/// The effect to find, the experiments to try, and how the units fire.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Settings {
    /// The effect to find: the share of the starting surprise that becomes change over the session.
    pub k: f64,
    /// The wanted chance of finding it.
    pub power: f64,
    /// The significance level.
    pub alpha: f64,
    /// The numbers of responsive units to try.
    pub units: Vec<usize>,
    /// The numbers of stimuli to try.
    pub stimuli: Vec<usize>,
    /// The trials of each stimulus that a session can hold. The number of animals is for such sessions.
    pub trials: usize,
    /// Whether each stimulus gives a response to its offset too, as good as that to its onset.
    pub offsets: bool,
    /// The standard deviation of k between animals, as a share of k.
    pub animal_spread: f64,
    /// The simulated recordings for each experiment.
    pub runs: usize,
    /// How the units fire.
    pub population: Population,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            k: 0.5,
            power: 0.8,
            alpha: 0.05,
            units: vec![25, 50, 100],
            stimuli: vec![6, 12, 24],
            trials: 100,
            offsets: false,
            animal_spread: 0.5,
            runs: 300,
            population: Population::default(),
        }
    }
}

impl Settings {
    /// For units that fire like the pilot's, in experiments of its size and of twice and four times its units, with
    /// its stimuli and twice as many.
    pub fn from_pilot(pilot: &Pilot) -> Self {
        Self {
            units: [1, 2, 4].map(|times| times * pilot.n_units).into(),
            stimuli: [1, 2].map(|times| times * pilot.n_stimuli).into(),
            trials: pilot.n_trials,
            offsets: pilot.uses_offsets,
            population: pilot.population.clone(),
            ..Self::default()
        }
    }

    /// [`Self::from_pilot`], for the result folder of an analysis.
    ///
    /// # Errors
    /// If the folder cannot be read, or its recording does not show how the units are tuned.
    pub fn from_result(folder: impl AsRef<Path>) -> Result<Self> {
        let folder = folder.as_ref();
        let summary: Summary = read_json(folder, "summary.json")?.content;
        let pilot = summary
            .plasticity
            .learning
            .pilot
            .as_result()
            .map_err(|skip| {
                let remedy = format!(
                    "{}; or give no pilot, and state the rates with --early-hz and --late-hz",
                    skip.remedy
                );
                Error::not_applicable(&skip.reason, remedy)
                    .during(format!("cannot plan from {}", folder.display()))
            })?;
        Ok(Self::from_pilot(pilot))
    }

    pub(super) fn check(&self) -> Result<()> {
        /// A simulated recording takes about 200 bytes for each.
        const MOST_RESPONSES: usize = 2_000_000;
        let population = &self.population;
        Error::unless_in_range([
            ("k", self.k, 0.01, 3.0),
            ("power", self.power, 0.1, 0.99),
            ("alpha", self.alpha, 1e-5, 0.5),
            ("trials", self.trials as f64, FEWEST_TRIALS as f64, 1e5),
            ("animal-spread", self.animal_spread, 0.0, 3.0),
            ("runs", self.runs as f64, 10.0, 1e5),
            ("early-hz", population.early_hz, 0.001, 1e4),
            ("late-hz", population.late_hz, 0.001, 1e4),
            ("early-ms", population.early_ms, 0.1, 1e5),
            ("late-ms", population.late_ms, 0.1, 1e5),
            ("rate-spread", population.rate_spread, 0.0, 5.0),
            ("early-tuning", population.early_tuning, 0.001, 20.0),
            ("late-tuning", population.late_tuning, 0.001, 20.0),
            ("link", population.link, -1.0, 1.0),
            ("fano", population.fano, 0.01, 1e3),
            ("whole-ratio", population.whole_ratio, 1.0, 100.0),
        ])?;
        for (flag, sizes, fewest) in [
            ("units", &self.units, FEWEST_UNITS),
            ("stimuli", &self.stimuli, FEWEST_STIMULI),
        ] {
            if sizes.is_empty() {
                return Err(
                    Error::usage(format!("cannot use --{flag}"), "it lists no number")
                        .remedy("give one or more, with commas between them"),
                );
            }
            Error::unless_in_range(
                sizes
                    .iter()
                    .map(|&size| (flag, size as f64, fewest as f64, 1e4)),
            )?;
        }
        let [units, stimuli] =
            [&self.units, &self.stimuli].map(|sizes| sizes.iter().copied().fold(0, usize::max));
        if units * stimuli > MOST_RESPONSES {
            let cause =
                format!("{units} units times {stimuli} stimuli is more than {MOST_RESPONSES}");
            return Err(
                Error::usage("cannot simulate so large an experiment", cause)
                    .remedy("lower --units or --stimuli"),
            );
        }
        Ok(())
    }
}
