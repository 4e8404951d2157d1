//! The tables on learning in docs/calibration.md: the test of specificity, the upper limit of k, sensitivity and plans.

mod planted;
mod reading;

use spikecast::analysis::learning::{self, Basis};
use spikecast::analysis::{Align, Settings, analyze, responses};
use spikecast::compare::virtual_recording;
use spikecast::synth::{Design, Rule, World, synthesize};
use spikecast::{Recording, Result, Silent, plan};

use reading::{Readings, Truth};

/// Which rows to run, and on which seeds.
pub struct Runs {
    pub seeds: std::ops::Range<u64>,
    /// Only the tables whose title holds this text.
    pub only: String,
    /// Whether the settings are fitted to each recording.
    pub auto: bool,
}

impl Runs {
    /// Prints the table's header, if it is wanted.
    fn begin(&self, title: &str, header: &str) -> bool {
        let is_wanted = title.contains(&self.only);
        if is_wanted {
            println!(
                "\n### {title}\n\n| | {header} |\n|---|{}",
                "--:|".repeat(header.split('|').count())
            );
        }
        is_wanted
    }

    /// Prints one row, and returns how many of its cells miss their limit.
    fn row(
        &self,
        name: &str,
        truth: Truth,
        settings: &Settings,
        basis: Basis,
        make: impl Fn(u64) -> Result<Recording> + Sync,
    ) -> Result<usize> {
        let mut settings = settings.clone();
        settings.auto = self.auto;
        let readings = Readings::of(self.seeds.clone(), &settings, basis, make)?;
        println!("| {name} | {} |", readings.cells(truth).join(" | "));
        Ok(readings.misses(truth))
    }
}

/// Packets play no part within units, and leaving them out halves the work.
fn without_packets(world: World) -> Design {
    let mut design = Design::new(world);
    design.packet_hz = 0.0;
    design
}

fn with_k(mut design: Design, k: f64) -> Design {
    design.k = Some(k);
    design
}

fn recordings_of(design: &Design) -> impl Fn(u64) -> Result<Recording> + Sync {
    move |seed| Ok(synthesize(design, seed)?.recording)
}

/// What is true of a world that has no planted k. Its k counts as 0 only where tuning keeps its shape.
fn truth_of(world: World) -> Truth {
    use World::*;
    match world {
        Surprise | LateInput => Truth::Unjudged,
        Static | NoLink | Bursty | Gain | Drift | StateSwitch | ElectrodeDrift => {
            Truth::Planted(0.0)
        }
        _ => Truth::Rival,
    }
}

/// Returns the number of cells that miss their limit.
pub fn synthetic(runs: &Runs) -> Result<usize> {
    let settings = Settings::default();
    let mut misses = 0;
    if runs.begin(
        "Worlds: 55 units, 12 conditions, 100 trials",
        Readings::HEADER,
    ) {
        for &world in World::ALL {
            let design = without_packets(world);
            misses += runs.row(
                world.name(),
                truth_of(world),
                &settings,
                Basis::WithinUnits,
                recordings_of(&design),
            )?;
        }
        for k in [0.25, 0.5, 1.0] {
            let design = with_k(without_packets(World::Surprise), k);
            misses += runs.row(
                &format!("surprise, k = {k}"),
                Truth::Planted(k),
                &settings,
                Basis::WithinUnits,
                recordings_of(&design),
            )?;
        }
    }
    if runs.begin("Circuits", Readings::HEADER) {
        let like = analyze(
            &synthesize(&without_packets(World::Static), 0)?.recording,
            &settings,
            0,
            &Silent,
        )?;
        for (rule, truth) in [
            (Rule::Hebbian, Truth::Rival),
            (Rule::Bcm, Truth::Rival),
            (Rule::Predictive, Truth::Unjudged),
        ] {
            misses += runs.row(rule.name(), truth, &settings, Basis::WithinUnits, |seed| {
                virtual_recording(&like, rule, seed)
            })?;
        }
    }
    if runs.begin(
        "Across units: 55 units, one stimulus, 600 trials",
        Readings::HEADER,
    ) {
        let mut onsets = settings.clone();
        onsets.align = Align::Onset;
        for (world, k) in [
            (World::Static, 0.0),
            (World::Gain, 0.0),
            (World::Surprise, 0.5),
            (World::Surprise, 1.0),
        ] {
            let mut design = Design::new(world);
            (design.n_stimuli, design.n_trials, design.k) = (1, 600, Some(k).filter(|&k| k > 0.0));
            misses += runs.row(
                &format!("{}, k = {k}", world.name()),
                Truth::Planted(k),
                &onsets,
                Basis::AcrossUnits,
                recordings_of(&design),
            )?;
        }
    }
    Ok(misses + promises(runs)?)
}

/// Whether what is promised to be found 8 times in 10 is: a plan's k at its size, and a recording's detectable k.
fn promises(runs: &Runs) -> Result<usize> {
    if !runs.begin("Promises of 80%", "Units | Stimuli | Trials | k | Found") {
        return Ok(0);
    }
    let pilot_design = without_packets(World::Static);
    let pilot = responses::measure(
        &synthesize(&pilot_design, runs.seeds.end)?.recording,
        &Default::default(),
        &Silent,
    )?;
    let from_pilot = plan::Settings::from_pilot(&learning::pilot(&pilot)?);
    let mut stated = plan::Settings::default();
    stated.offsets = true;

    let mut designs = Vec::new();
    for (name, given, k, n_units, n_stimuli) in [
        ("Plan from a pilot", &from_pilot, 0.5, 55, 6),
        ("Plan from a pilot", &from_pilot, 1.0, 25, 6),
        ("Plan from a pilot", &from_pilot, 0.3, 50, 12),
        ("Plan from the default rates", &stated, 0.5, 30, 12),
    ] {
        let mut settings = given.clone();
        (settings.k, settings.units, settings.stimuli) = (k, vec![n_units], vec![n_stimuli]);
        let n_trials =
            plan::plan(&settings, runs.seeds.start, &Silent)?.experiments[0].trials_needed;
        let mut design = with_k(without_packets(World::Surprise), k);
        (design.n_units, design.n_stimuli, design.n_trials) = (
            n_units,
            n_stimuli,
            n_trials.expect("these sizes are enough"),
        );
        designs.push((name, design));
    }
    let mut detectable = Vec::new();
    for seed in runs.seeds.clone().take(11) {
        let responses = responses::measure(
            &synthesize(&pilot_design, seed)?.recording,
            &Default::default(),
            &Silent,
        )?;
        let sensitivity = learning::sensitivity(&responses, &Default::default(), seed, &Silent)?;
        detectable.push(sensitivity.detectable_k.unwrap_or(f64::INFINITY));
    }
    let typical = reading::median(detectable).expect("there is a run");
    designs.push((
        "The median recording's sensitivity",
        with_k(without_packets(World::Surprise), typical),
    ));

    let mut misses = 0;
    for (name, design) in designs {
        let found = Readings::of(
            runs.seeds.clone(),
            &Settings::default(),
            Basis::WithinUnits,
            recordings_of(&design),
        )?
        .specific();
        let Design {
            n_units,
            n_stimuli,
            n_trials,
            k,
            ..
        } = design;
        println!(
            "| {name} | {n_units} | {n_stimuli} | {n_trials} | {:.2} | {} |",
            k.unwrap_or(0.0),
            reading::percent(found)
        );
        misses += usize::from(!found.is_some_and(|found| (0.7..=0.9).contains(&found)));
    }
    Ok(misses)
}

/// A real recording with its trials in a random order, as it is and with change planted in it.
pub fn real(name: &str, recording: &Recording, settings: &Settings, runs: &Runs) -> Result<usize> {
    let mut settings = settings.clone();
    settings.align = Align::Onset;
    let responses = responses::measure(recording, &settings.responses(), &Silent)?;
    if learning::effect(&responses).is_err() {
        return bias_across_units(name, recording, &settings, runs);
    }
    if !runs.begin(name, Readings::HEADER) {
        return Ok(0);
    }
    let tuning = planted::Tuning::new(&responses, &settings);
    let mut misses = 0;
    for (row, truth, change) in [
        ("permuted", Truth::Planted(0.0), planted::Change::None),
        (
            "permuted, sharpened",
            Truth::Rival,
            planted::Change::Sharpening,
        ),
        (
            "resampled, k = 0.5",
            Truth::Resampled(0.5),
            planted::Change::Surprise(0.5),
        ),
    ] {
        misses += runs.row(row, truth, &settings, Basis::WithinUnits, |seed| {
            tuning.plant(recording, change, seed)
        })?;
    }
    Ok(misses)
}

/// For a recording of one stimulus: the controlled r across units and k, as they are and with the trials permuted.
fn bias_across_units(
    name: &str,
    recording: &Recording,
    settings: &Settings,
    runs: &Runs,
) -> Result<usize> {
    if !runs.begin(
        name,
        "Runs | Controlled r | Its SD | Median k | Upper limit covers 0",
    ) {
        return Ok(0);
    }
    let as_recorded = Readings::of(
        0..1,
        settings,
        Basis::AcrossUnits,
        |_| Ok(recording.clone()),
    )?;
    let permuted = Readings::of(runs.seeds.clone(), settings, Basis::AcrossUnits, |seed| {
        crate::nulls::shuffle_order(recording, seed)
    })?;
    println!("| as recorded | {} |", as_recorded.bias_cells().join(" | "));
    println!("| permuted | {} |", permuted.bias_cells().join(" | "));
    Ok(permuted.misses(Truth::Planted(0.0)))
}
