//! Image data sets for the simulations.
