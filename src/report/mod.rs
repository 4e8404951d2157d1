//! Figures, pages and methods text, made from results alone.

pub(crate) mod figure;
pub(crate) mod page;
pub(crate) mod simulation;
pub(crate) mod words;
