//! The rows of docs/measured/learning.csv: the test of specificity, the limits of k, sensitivity and plans.

mod planted;
mod reading;

use std::error::Error;
use std::io::Stdout;
use std::ops::Range;

use rayon::prelude::*;
use spikecast::analysis::learning::{self, Basis, Course};
use spikecast::analysis::{Align, Settings, analyze, responses};
use spikecast::compare::virtual_recording;
use spikecast::synth::{Design, Rule, World, synthesize};
use spikecast::{Recording, Silent, Time, plan};

use planted::{Change, Pace, Trials};
use reading::{Reading, Row, Truth};

type Result<T = ()> = std::result::Result<T, Box<dyn Error>>;

/// Runs rows, and prints them as CSV.
pub struct Runs {
    seeds: Range<u64>,
    /// Only the rows whose table and case, joined by ": ", hold this text.
    only: String,
    output: csv::Writer<Stdout>,
    /// The cells that have missed their limit.
    pub misses: usize,
}

/// How the recordings of a table are analysed. Each recording serves all of the `settings`.
struct Table<'a> {
    name: &'a str,
    settings: &'a [Settings],
    basis: Basis,
}

impl<'a> Table<'a> {
    fn within_units(name: &'a str, settings: &'a [Settings]) -> Self {
        Self {
            name,
            settings,
            basis: Basis::WithinUnits,
        }
    }
}

impl Runs {
    pub fn new(seeds: Range<u64>, only: String) -> Self {
        Self {
            seeds,
            only,
            output: csv::Writer::from_writer(std::io::stdout()),
            misses: 0,
        }
    }

    fn row(
        &mut self,
        table: &Table,
        case: &str,
        truth: Truth,
        make: impl Fn(u64) -> spikecast::Result<Recording> + Sync,
    ) -> Result {
        if !format!("{}: {case}", table.name).contains(&self.only) {
            return Ok(());
        }
        let read = |seed: u64| {
            let recording = make(seed)?;
            table
                .settings
                .iter()
                .map(|settings| Reading::of(&recording, settings, table.basis, seed))
                .collect()
        };
        let mut runs: Vec<Vec<Reading>> = self
            .seeds
            .clone()
            .into_par_iter()
            .map(read)
            .collect::<spikecast::Result<_>>()?;
        for settings in table.settings {
            let readings = runs.iter_mut().map(|readings| readings.remove(0)).collect();
            let row = Row::new(table.name, case, settings.auto, truth, readings);
            self.misses += row.misses(truth);
            self.output.serialize(row)?;
        }
        Ok(self.output.flush()?)
    }

    /// Every table that needs no outside data.
    pub fn synthetic(&mut self) -> Result {
        self.worlds()?;
        self.circuits()?;
        self.designs()?;
        self.courses()?;
        self.promises()?;
        self.across_units()
    }

    /// At the paper's size: 55 units, 12 conditions, 100 trials.
    fn worlds(&mut self) -> Result {
        let settings = with_and_without_auto();
        let table = Table::within_units("worlds", &settings);
        for k in [0.25, 0.5, 1.0] {
            let truth = Truth::Planted(k, Course::Steady);
            self.row(
                &table,
                &format!("surprise at k = {k}"),
                truth,
                recordings_of(learning_by(k)),
            )?;
        }
        for &world in World::ALL {
            self.row(
                &table,
                world.name(),
                truth_of(world),
                recordings_of(without_packets(world)),
            )?;
        }
        Ok(())
    }

    fn circuits(&mut self) -> Result {
        let settings = with_and_without_auto();
        let table = Table::within_units("circuits", &settings);
        let like = analyze(
            &synthesize(&without_packets(World::Static), 0)?.recording,
            &settings[0],
            0,
            &Silent,
        )?;
        for (rule, truth) in [
            (Rule::Hebbian, Truth::Rival),
            (Rule::Bcm, Truth::Rival),
            (Rule::Predictive, Truth::Unjudged),
        ] {
            self.row(&table, rule.name(), truth, |seed| {
                virtual_recording(&like, rule, seed)
            })?;
        }
        Ok(())
    }

    /// Two stimuli of 300 trials, and four stimuli in blocks of 75.
    fn designs(&mut self) -> Result {
        use World::*;
        let settings = [Settings::default()];
        let sized = |mut design: Design, n_stimuli: usize| {
            (design.n_stimuli, design.n_trials) = (n_stimuli, 300);
            recordings_of(design)
        };
        let table = Table::within_units("two stimuli", &settings);
        self.row(
            &table,
            "surprise at k = 0.5",
            Truth::Planted(0.5, Course::Steady),
            sized(learning_by(0.5), 2),
        )?;
        for world in [
            Static,
            Sharpening,
            Depression,
            RandomWalk,
            StateChange,
            UnequalAdaptation,
        ] {
            self.row(
                &table,
                world.name(),
                truth_of(world),
                sized(without_packets(world), 2),
            )?;
        }
        let table = Table::within_units("blocks", &settings);
        for world in [Habituation, Drift, Adaptation, StateChange] {
            let interleaved = sized(without_packets(world), 4);
            self.row(&table, world.name(), Truth::Rival, |seed| {
                in_blocks(&interleaved(seed)?, 4)
            })?;
        }
        Ok(())
    }

    /// k = 0.5 on each course, planted in the onsets of 12 stimuli in a static world.
    fn courses(&mut self) -> Result {
        let mut design = without_packets(World::Static);
        design.n_stimuli = 12;
        let plain = [Settings::default()];
        let mut phased = plain.clone();
        phased[0].phases = Some("phase=before:after".into());
        let step: Pace = |time| f64::from(time >= 0.5);
        let cases: [(_, _, _, Pace); 5] = [
            (
                "steady",
                &plain,
                Truth::Planted(0.5, Course::Steady),
                |time| time,
            ),
            ("fast", &plain, Truth::Planted(0.5, Course::Fast), |time| {
                1.0 - (-time / 0.05).exp()
            }),
            (
                "over in a fifth",
                &plain,
                Truth::Planted(0.5, Course::Fast),
                |time| (5.0 * time).min(1.0),
            ),
            (
                "a step with its phases named",
                &phased,
                Truth::Planted(0.5, Course::Named),
                step,
            ),
            ("a step taken as steady", &plain, Truth::Unjudged, step),
        ];
        for (case, settings, truth, course) in cases {
            self.row(
                &Table::within_units("courses", settings),
                case,
                truth,
                |seed| {
                    let still = synthesize(&design, seed)?.recording;
                    Trials::new(&still, &plain[0], Time::ZERO)
                        .plant(Change::Surprise(0.5, course), seed)
                },
            )?;
        }
        Ok(())
    }

    /// Whether what is promised to be found 8 times in 10 is: a plan's k at its size, and a recording's detectable k.
    fn promises(&mut self) -> Result {
        let settings = [Settings::default()];
        let table = Table::within_units("promises", &settings);
        if !table
            .name
            .contains(self.only.split(':').next().unwrap_or_default())
        {
            return Ok(());
        }
        let still = |seed| {
            responses::measure(
                &synthesize(&without_packets(World::Static), seed)?.recording,
                &Default::default(),
                &Silent,
            )
        };
        let mut asked = plan::Settings::from_pilot(&learning::pilot(&still(self.seeds.end)?)?);
        for (k, n_units, n_stimuli) in [(0.5, 55, 6), (1.0, 25, 6), (0.3, 50, 12)] {
            (asked.k, asked.units, asked.stimuli) = (k, vec![n_units], vec![n_stimuli]);
            let planned =
                plan::plan(&asked, self.seeds.start, &Silent)?.experiments[0].trials_needed;
            let n_trials = planned.ok_or("the plan has no size")?;
            let mut design = learning_by(k);
            (design.n_units, design.n_stimuli, design.n_trials) = (n_units, n_stimuli, n_trials);
            let case = format!(
                "plan for k = {k}: {n_units} units and {n_stimuli} stimuli need {n_trials} trials"
            );
            self.row(&table, &case, Truth::Promised, recordings_of(design))?;
        }
        let mut detectable = Vec::new();
        for seed in self.seeds.clone().take(21) {
            let sensitivity =
                learning::sensitivity(&still(seed)?, &Default::default(), seed, &Silent)?;
            detectable.push(sensitivity.detectable_k.unwrap_or(f64::INFINITY));
        }
        let k = reading::median(detectable).ok_or("there is no run")?;
        let case = format!("the median sensitivity is k = {k:.2}");
        self.row(
            &table,
            &case,
            Truth::Promised,
            recordings_of(learning_by(k)),
        )
    }

    /// 55 units, one stimulus, 600 trials.
    fn across_units(&mut self) -> Result {
        let mut settings = [Settings::default()];
        settings[0].align = Align::Onset;
        let table = Table {
            name: "across units",
            settings: &settings,
            basis: Basis::AcrossUnits,
        };
        for (world, k) in [
            (World::Static, 0.0),
            (World::Gain, 0.0),
            (World::Surprise, 0.5),
            (World::Surprise, 1.0),
        ] {
            let mut design = Design::new(world);
            (design.n_stimuli, design.n_trials, design.k) = (1, 600, Some(k).filter(|&k| k > 0.0));
            let case = format!("{} at k = {k}", world.name());
            self.row(
                &table,
                &case,
                Truth::Planted(k, Course::Steady),
                recordings_of(design),
            )?;
        }
        Ok(())
    }

    /// A real recording with its trials in a random order, as it is and with change planted in it.
    pub fn real(&mut self, name: &str, recording: &Recording, settings: &Settings) -> Result {
        let mut settings = [settings.clone()];
        settings[0].align = Align::Onset;
        let responses = responses::measure(recording, &settings[0].responses(), &Silent)?;
        if learning::effect(&responses).is_err() {
            let table = Table {
                name,
                settings: &settings,
                basis: Basis::AcrossUnits,
            };
            return self.row(&table, "permuted", Truth::NO_CHANGE, |seed| {
                crate::nulls::shuffle_order(recording, seed)
            });
        }
        let trials = Trials::new(recording, &settings[0], responses.latency());
        for (case, truth, change) in [
            ("permuted", Truth::NO_CHANGE, Change::None),
            ("permuted and sharpened", Truth::Rival, Change::Sharpening),
            (
                "resampled with k = 0.5",
                Truth::Planted(0.5, Course::Steady),
                Change::Surprise(0.5, |time| time),
            ),
        ] {
            self.row(&Table::within_units(name, &settings), case, truth, |seed| {
                trials.plant(change, seed)
            })?;
        }
        Ok(())
    }
}

fn with_and_without_auto() -> [Settings; 2] {
    [false, true].map(|auto| {
        let mut settings = Settings::default();
        settings.auto = auto;
        settings
    })
}

/// Packets play no part within units, and leaving them out halves the work.
fn without_packets(world: World) -> Design {
    let mut design = Design::new(world);
    design.packet_hz = 0.0;
    design
}

fn learning_by(k: f64) -> Design {
    let mut design = without_packets(World::Surprise);
    design.k = Some(k);
    design
}

fn recordings_of(design: Design) -> impl Fn(u64) -> spikecast::Result<Recording> + Sync {
    move |seed| Ok(synthesize(&design, seed)?.recording)
}

/// Keeps the events of the first tone in the first part of the session, those of the second in the next, and so on.
fn in_blocks(recording: &Recording, n_stimuli: usize) -> spikecast::Result<Recording> {
    let events = recording.events();
    let kept = events.iter().enumerate().filter_map(|(index, event)| {
        let block = index * n_stimuli / events.len();
        (*event.stimulus == *format!("tone{}", block + 1)).then(|| event.clone())
    });
    Recording::new(
        recording.units().to_vec(),
        kept.collect(),
        Some(recording.observed().clone()),
    )
}

/// What is true of a world that has no planted k. Its k counts as 0 only where tuning keeps its shape.
fn truth_of(world: World) -> Truth {
    use World::*;
    match world {
        Surprise | LateInput => Truth::Unjudged,
        Static | NoLink | Bursty | Gain | Drift | StateSwitch | ElectrodeDrift | LatencySlide
        | Turnover => Truth::NO_CHANGE,
        _ => Truth::Rival,
    }
}
