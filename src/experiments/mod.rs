//! The published simulations.
