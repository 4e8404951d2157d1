//! `analyze`, `demo` and `synth`, as users run them.

mod bad_input;
mod binned;
mod change;
#[path = "../checks/mod.rs"]
mod checks;
mod contrasts;
mod days;
mod designs;
mod findings;
mod folder;
mod golden;
mod learning;
mod planted;
mod real_recordings;
mod skipped;
mod stages;
#[path = "../support/mod.rs"]
mod support;
mod timescales;
