//! Whittington & Bogacz (2017).

mod angle;
mod directions;
mod mnist;

pub use angle::CodingAngle;
pub use directions::CodingDirections;
pub use mnist::CodingMnist;
