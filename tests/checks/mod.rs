//! Faults that are planted in synthetic recordings are found, and their repairs work. Sound recordings raise nothing.
//!
//! These tests are part of `tests/analyze`.

mod advice;
mod finding;
#[path = "../../examples/calibrate_checks/follow.rs"]
#[allow(dead_code)]
mod follow;
#[path = "../../examples/calibrate_checks/plant.rs"]
mod plant;

use spikecast::Recording;
use spikecast::synth::{Design, World, synthesize};

/// 24 units, and 300 trials in ten minutes.
fn design(world: World) -> Design {
    let mut design = Design::new(world);
    (design.n_units, design.n_trials) = (24, 50);
    design
}

fn small(world: World, seed: u64) -> Recording {
    synthesize(&design(world), seed).unwrap().recording
}
