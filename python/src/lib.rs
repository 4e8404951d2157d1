//! `spikecast._native`, the private part of the Python package.
//!
//! Settings come in and summaries go out as JSON, and whole jobs write their folder as the commands do. So a new
//! setting, key or table of the library needs no code here.

mod call;
mod convert;
mod days;
mod failure;
mod jobs;
mod recording;
mod rule;
mod stages;
mod trials;

use std::ffi::OsString;

use pyo3::prelude::*;

/// Runs the `spikecast` command, and returns its exit status.
#[pyfunction]
fn main(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| spikecast::cli::main_with(arguments))
}

#[pymodule]
mod _native {
    use pyo3::prelude::*;

    #[pymodule_export]
    use super::{
        call::Call,
        days::join,
        jobs::{
            analyze, batch, compare, defaults, draft_manifest, experiments, findings, inspect,
            merge, plan, plan_settings, read_folder, save_folder, simulate,
        },
        main,
        recording::{Recording, from_arrays, read, synthesize, unpack, virtual_recording},
        stages::{Stage, run_stage},
    };

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        spikecast::cli::hide_caught_panics();
        module.add("__version__", env!("CARGO_PKG_VERSION"))
    }
}
