//! Reading recordings, and writing tables and result folders.

pub(crate) mod config;
pub(crate) mod csv_out;
pub(crate) mod datasets;
pub(crate) mod folder;
pub(crate) mod groups;
pub(crate) mod inputs;
mod parse;
pub mod read;
pub(crate) mod saved;
pub(crate) mod tidy;
