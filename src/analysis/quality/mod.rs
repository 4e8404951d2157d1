//! Checks for what fakes packets.
