//! The promise: whatever was written against a release keeps working. fixtures/released/README.md says how to add one.

mod api;
#[allow(dead_code, reason = "only its images are needed here")]
#[path = "../simulate/support.rs"]
mod desk;
mod folders;
mod interface;
#[path = "../support/mod.rs"]
mod support;
