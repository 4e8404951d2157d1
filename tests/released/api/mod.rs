//! Code that uses every public Rust item of each release. Nothing in it runs: it is a test by compiling.
#![allow(
    unused,
    clippy::all,
    reason = "it is generated, and spells out what a person would leave to the compiler"
)]

#[rustfmt::skip]
mod v0_1_0;
#[rustfmt::skip]
mod v0_2_0;
#[rustfmt::skip]
mod v0_3_0;
