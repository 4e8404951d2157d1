//! Statistics that know no neuroscience.

pub(crate) mod cloud;
mod describe;
pub(crate) mod inference;
pub(crate) mod kmeans;
mod least_squares;
pub(crate) mod means;
pub(crate) mod network;
pub(crate) mod pca;
pub(crate) mod random;
pub(crate) mod shuffle;

pub(crate) use describe::{mean, median, pearson, quantile, sample_sd, standard_error};
pub(crate) use least_squares::{LinearModel, Predictor, dot};
