//! Predictive coding with error nodes (Whittington & Bogacz 2017).
//!
//! Layers are numbered from the input, where the paper numbers them from the output. Each predicts the next,
//! `μ = f(x)·W + b`, and an error node holds `ε = (x − μ) / Σ`. Inference moves the nodes that are not clamped up the
//! gradient of `F = −½ ∑ Σ ε²`. Each weight then changes by `f(x) ε`, the product of the two nodes that it joins.
//!
//! [`State`] runs inference, a step at a time if need be. [`Learner`] changes a [`Network`] from settled states.

mod inference;
mod layer;
mod learner;
mod network;
mod state;
#[cfg(test)]
mod tests;

pub(crate) use inference::{Halving, Inference};
pub(crate) use learner::{Learner, Teaching};
pub(crate) use network::{Activation, Network};
pub(crate) use state::State;
