//! Statistics that know no neuroscience.

mod describe;
pub(crate) mod random;

pub(crate) use describe::{mean, median, pearson, quantile, sample_sd, standard_error};
