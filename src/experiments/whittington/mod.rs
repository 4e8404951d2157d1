//! Whittington & Bogacz (2017).

mod angle;
mod directions;
mod mnist;

pub(crate) use angle::CodingAngle;
pub(crate) use directions::CodingDirections;
pub(crate) use mnist::CodingMnist;
