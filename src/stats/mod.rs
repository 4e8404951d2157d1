//! Statistics that know no neuroscience.

pub(crate) mod cloud;
mod count_matrix;
mod describe;
pub(crate) mod inference;
pub(crate) mod kmeans;
mod least_squares;
pub(crate) mod means;
pub(crate) mod network;
pub(crate) mod pca;
pub(crate) mod permutations;
pub(crate) mod random;
pub(crate) mod shuffle;
mod shuffle_kernel;

pub(crate) use count_matrix::CountMatrix;
pub(crate) use describe::{mean, median, pearson, quantile, sample_sd, standard_error};
pub(crate) use least_squares::{LinearModel, Predictor, dot, sum};
