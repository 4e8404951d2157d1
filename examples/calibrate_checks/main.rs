//! How often the checks find planted faults, and how often they raise a false alarm. docs/calibration.md has the results.
//!
//! ```text
//! calibrate_checks clean SEEDS            each synthetic world, in several designs
//! calibrate_checks planted RUNS           each fault, in synthetic recordings
//! calibrate_checks advice RUNS            the findings before a fault, with it, and after its repair
//! calibrate_checks real RUNS FOLDER...    each fault, in recordings that `spikecast convert` wrote
//! ```
//!
//! `FIRST_SEED` in the environment moves all seeds. Each miss and each false alarm is described on standard error.

mod follow;
mod plant;

use plant::{Plant, Planted};
use spikecast::analysis::checks::{self, Fault};
use spikecast::analysis::{Analysis, Standing};
use spikecast::io::{ReadOptions, read_recording};
use spikecast::synth::{Activity, Design, World, synthesize};
use spikecast::{Recording, Result};

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let runs = arguments
        .get(1)
        .and_then(|runs| runs.parse().ok())
        .unwrap_or(50);
    let first = std::env::var("FIRST_SEED").map_or(0, |seed| seed.parse().unwrap_or(0));
    let seeds = Vec::from_iter(first..first + runs);
    match arguments.first().map(String::as_str) {
        Some("clean") => clean(&seeds),
        Some("advice") => advice(&seeds),
        Some("real") => real(&seeds, arguments.get(2..).unwrap_or_default()),
        _ => planted(&seeds),
    }
}

/// The designs take turns with the seeds.
fn design(world: World, seed: u64) -> Design {
    let mut design = Design::new(world);
    match seed % 8 {
        1 => (design.n_units, design.n_trials) = (20, 30),
        2 => (design.n_stimuli, design.n_trials) = (60, 4),
        3 => design.block = 20,
        4 => design.phases = true,
        5 => design.half_repeats = Some(3.0),
        6 => (design.activity, design.n_trials) = (Activity::Counts, 50),
        7 => (design.activity, design.n_trials) = (Activity::Calcium, 50),
        _ => {}
    }
    design
}

fn clean(seeds: &[u64]) -> Result<()> {
    for (index, &world) in (0..).zip(World::ALL) {
        let mut alarms = Vec::new();
        for &seed in seeds {
            let recording = synthesize(&design(world, seed), 100 * seed + index)?.recording;
            let faults = checks::run(&recording);
            (faults.iter())
                .for_each(|fault| eprintln!("{} {seed}: {:?}", world.name(), fault.kind));
            alarms.extend(faults.first().map(|fault| fault.kind.key()));
        }
        println!(
            "{:20} {} of {} {alarms:?}",
            world.name(),
            alarms.len(),
            seeds.len()
        );
    }
    Ok(())
}

#[derive(Default)]
struct Tally {
    runs: usize,
    named: usize,
    measured: usize,
    /// Runs in which a further kind was named, which the clean recording does not have.
    others: usize,
}

impl Tally {
    fn add(&mut self, planted: &Planted, in_clean: &[Fault], name: &str) {
        let faults = checks::run(&planted.recording);
        let kinds = || faults.iter().map(|fault| &fault.kind);
        let is_measured = kinds().any(|kind| planted.is_measured_by(kind));
        let is_new = |key: &str| in_clean.iter().all(|fault| fault.kind.key() != key);
        let has_others = kinds().any(|kind| !planted.is_named_by(kind) && is_new(kind.key()));
        if !is_measured || has_others {
            eprintln!(
                "{name}: {} gave {:?}",
                planted.describe(),
                Vec::from_iter(kinds())
            );
        }
        self.runs += 1;
        self.named += usize::from(kinds().any(|kind| planted.is_named_by(kind)));
        self.measured += usize::from(is_measured);
        self.others += usize::from(has_others);
    }

    fn print(&self, name: &str, plant: Plant) {
        let Self {
            runs,
            named,
            measured,
            others,
        } = self;
        println!(
            "{name:18} {:13} of {runs}: named {named}, measured {measured}, another fault {others}",
            format!("{plant:?}")
        );
    }
}

fn world_of(seed: u64) -> World {
    [
        World::Static,
        World::Surprise,
        World::Habituation,
        World::Drift,
    ][seed as usize % 4]
}

fn planted(seeds: &[u64]) -> Result<()> {
    let mut tallies = plant::ALL.map(|_| Tally::default());
    for &seed in seeds {
        let clean = synthesize(&Design::new(world_of(seed)), seed)?.recording;
        for (plant, tally) in plant::ALL.into_iter().zip(&mut tallies) {
            tally.add(&plant.plant(&clean, seed), &[], &format!("seed {seed}"));
        }
    }
    (plant::ALL.into_iter().zip(tallies))
        .for_each(|(plant, tally)| tally.print("synthetic", plant));
    Ok(())
}

fn real(seeds: &[u64], folders: &[String]) -> Result<()> {
    for (index, folder) in (0..).zip(folders) {
        let clean = read_recording(folder, &ReadOptions::default())?;
        let in_clean = checks::run(&clean);
        let name = folder.rsplit('/').next().unwrap_or_default();
        for plant in plant::ALL
            .into_iter()
            .filter(|&plant| applies(plant, &clean))
        {
            let mut tally = Tally::default();
            for &seed in seeds {
                tally.add(&plant.plant(&clean, 100 * seed + index), &in_clean, name);
            }
            tally.print(name, plant);
        }
    }
    Ok(())
}

/// Labels can only be shifted where they differ, and a clock can only be off where the spikes have one.
fn applies(plant: Plant, recording: &Recording) -> bool {
    let events = recording.events();
    match plant {
        Plant::LostPulse | Plant::DoubledPulse => events
            .iter()
            .any(|event| event.stimulus != events[0].stimulus),
        Plant::OtherZero => 2 * recording.observed().windows().len() < events.len(),
        // Where observation begins with each event, a moved event would no longer be observed.
        Plant::Drift | Plant::Jump => recording
            .observed()
            .windows()
            .iter()
            .all(|window| window.start != events[1].onset),
        _ => true,
    }
}

/// Which questions were answered with a yes, qualified or not.
fn answers(analysis: &Analysis) -> Vec<String> {
    let findings = analysis.summary().findings().into_iter();
    let found = findings.filter(|finding| finding.standing <= Standing::Qualified);
    found.map(|finding| finding.key).collect()
}

fn advice(seeds: &[u64]) -> Result<()> {
    let mut tallies = plant::ALL.map(|_| [0; 3]);
    for &seed in seeds {
        let clean = synthesize(&Design::new(world_of(seed % 2)), seed)?.recording;
        let truth = answers(&follow::analysed(&clean)?);
        for (plant, [spoilt, restored, silent]) in plant::ALL.into_iter().zip(&mut tallies) {
            let faulty = plant.plant(&clean, seed).recording;
            let before = follow::analysed(&faulty)?;
            let after = follow::analysed(&follow::repaired(&faulty, &before)?)?;
            *spoilt += usize::from(answers(&before) != truth);
            *restored += usize::from(answers(&after) == truth);
            *silent += usize::from(after.summary().recording.checks.is_empty());
            if answers(&after) != truth {
                eprintln!(
                    "seed {seed}, {plant:?}: {truth:?} became {:?}",
                    answers(&after)
                );
            }
        }
    }
    for (plant, [spoilt, restored, silent]) in plant::ALL.into_iter().zip(tallies) {
        println!(
            "{plant:?}, of {}: the fault changes an answer in {spoilt}; after the repair all answers are the clean ones in \
             {restored}, and no check fires in {silent}",
            seeds.len()
        );
    }
    Ok(())
}
