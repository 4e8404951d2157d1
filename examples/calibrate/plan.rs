//! Which recordings are made, and for which tests each of them is null.

use spikecast::analysis::{Align, Settings};
use spikecast::synth::{Design, World};

use crate::tally::Test::{self, *};

/// The worlds that are not made to rival surprise.
const WORLDS: &[World] = &[
    World::NoLink,
    World::Static,
    World::Gain,
    World::Habituation,
    World::UnitChange,
    World::BaselineShift,
    World::Drift,
    World::Bursty,
    World::Surprise,
];

/// One table of the calibration.
pub struct Table {
    pub title: &'static str,
    pub tests: &'static [Test],
    pub settings: Settings,
    pub rows: Vec<(String, Design)>,
}

/// Whether the effect that `test` looks for is absent from `design`.
pub fn is_null(test: Test, design: &Design) -> bool {
    match test {
        Prediction | Transfer | PredictionSetsOnly | PredictionSameTrials | PredictionPublished
        | TransferPublished => !design.world.links_early_to_late(),
        // Spikes are independent given the condition, unless they come in bursts or packets come in kinds.
        SingleTrial => {
            design.world != World::Bursty && (design.n_stimuli > 0 || design.separation == 0.0)
        }
        Packets => design.packet_hz == 0.0,
        AcrossUnits | WithinUnits | Plasticity | PlasticityPublished => {
            design.world != World::Surprise
        }
    }
}

/// Power has a limit at the paper's number of units. With fewer it is only reported.
pub fn must_be_found(design: &Design) -> bool {
    design.n_units >= Design::default().n_units
}

fn rows(worlds: &[World], note: &str, change: impl Fn(&mut Design)) -> Vec<(String, Design)> {
    let row = |&world: &World| {
        let mut design = Design::new(world);
        change(&mut design);
        (format!("{}{note}", world.name()), design)
    };
    worlds.iter().map(row).collect()
}

pub fn tables() -> Vec<Table> {
    let mut onsets_only = Settings::default();
    onsets_only.align = Align::Onset;
    let spontaneous = |design: &mut Design| (design.n_stimuli, design.n_trials) = (0, 150);
    let without_packets = |design: &mut Design| {
        // About 200 spikes/s in all, the rate at which the rule is most often met by chance.
        (design.n_stimuli, design.n_trials, design.packet_hz) = (0, 60, 0.0);
        design.background_hz = if design.world == World::Bursty {
            2.5
        } else {
            3.5
        };
    };
    vec![
        Table {
            title: "The paper's size: 55 units, 12 conditions, 100 trials",
            tests: &[
                Prediction,
                Transfer,
                AcrossUnits,
                WithinUnits,
                Plasticity,
                PredictionSetsOnly,
                PredictionSameTrials,
                PredictionPublished,
                TransferPublished,
                PlasticityPublished,
            ],
            settings: Settings::default(),
            rows: rows(WORLDS, "", |_| {}),
        },
        Table {
            title: "The same size, with a link that gives about the paper's r for transfer",
            tests: &[Transfer, TransferPublished],
            settings: Settings::default(),
            rows: rows(&[World::Static], ", link 0.33", |design| design.link = 0.33),
        },
        Table {
            title: "One stimulus: 25 units, 600 trials",
            tests: &[SingleTrial, AcrossUnits, PlasticityPublished],
            settings: onsets_only,
            rows: [
                rows(&WORLDS[1..], "", |design| {
                    (design.n_units, design.n_stimuli, design.n_trials) = (25, 1, 600)
                }),
                rows(&[World::Bursty, World::Surprise], ", 55 units", |design| {
                    (design.n_stimuli, design.n_trials) = (1, 600)
                }),
            ]
            .concat(),
        },
        Table {
            title: "No stimuli, for packets: 55 units, 2 minutes",
            tests: &[Packets],
            settings: Settings::default(),
            rows: [
                rows(
                    &[
                        World::Static,
                        World::BaselineShift,
                        World::Drift,
                        World::Bursty,
                    ],
                    ", no packets",
                    without_packets,
                ),
                rows(&[World::Static], ", packets", |design| {
                    without_packets(design);
                    design.packet_hz = 1.0;
                }),
            ]
            .concat(),
        },
        Table {
            title: "No stimuli, for single packets: 55 units, 5 minutes",
            tests: &[SingleTrial],
            settings: Settings::default(),
            rows: [
                rows(
                    &[World::Static, World::Drift],
                    ", packets all alike",
                    |design| {
                        spontaneous(design);
                        design.separation = 0.0;
                    },
                ),
                rows(&[World::Static], ", 10 kinds", spontaneous),
            ]
            .concat(),
        },
    ]
}
