//! One reader for each format. To add one, implement [`source::Source`] and give it a line in `file` or `detect`.

mod alf;
mod archive;
mod catgt;
pub(super) mod detect;
mod evt;
mod file;
mod folder;
mod klusters;
mod loose;
mod mat;
mod nex;
mod npy;
mod npz;
pub(super) mod nwb;
mod open_ephys;
mod phy;
mod plain;
mod probes;
pub(super) mod source;
mod spikeinterface;
mod suite2p;
mod unit_files;
