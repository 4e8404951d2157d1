//! The recurrent network of Luczak, McNaughton & Kubo (2022): inputs, one hidden layer, and outputs that feed back.
//!
//! A [`Presentation`] steps a few examples through time. A [`Trial`] runs the free and the clamped phase and keeps what
//! the units expected and what they got. A [`Learner`] hands that to a [`Rule`] and changes the weights.
//!
//! Activity is one row for each example: the hidden units, padding, then the outputs. [`Network::hidden_of`] and
//! [`Network::outputs_of`] pick the two layers out.

mod learner;
mod network;
mod presentation;
mod rules;
mod shortcut;
mod spiking;
#[cfg(test)]
mod tests;
mod trial;

pub use learner::FeedbackLearning;
pub(crate) use learner::{BiasLearning, Learner, Plasticity};
pub(crate) use network::{Dynamics, Feedback, Network, Shape};
pub(crate) use presentation::Presentation;
pub use rules::Rule;
pub(crate) use trial::{Expectation, Protocol, Trial};
