//! `spikecast simulate`, run as a user would run it.

mod bad_input;
mod download;
mod experiments;
mod golden;
mod library;
mod repeatable;
mod support;
