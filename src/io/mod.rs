//! Reading recordings, and writing tables and result folders.

pub(crate) mod csv_out;
pub(crate) mod datasets;
pub(crate) mod folder;
pub mod read;
pub(crate) mod tidy;
