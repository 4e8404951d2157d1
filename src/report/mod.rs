//! Figures, pages and methods text, made from results alone.

mod analysis;
pub(crate) mod checks;
pub(crate) mod comparison;
pub(crate) mod figure;
pub(crate) mod finding;
pub(crate) mod inspection;
mod limits;
pub(crate) mod page;
pub(crate) mod plan;
pub(crate) mod simulation;
pub(crate) mod split;
mod split_answers;
pub(crate) mod study;
pub(crate) mod synthetic;
pub(crate) mod words;

pub use analysis::write_analysis;
pub(crate) use analysis::{Origin, headlines, write_analysis_into};
pub use comparison::write_comparison;
pub use plan::write_plan;
