//! Saponati & Vinck (2023).

mod anticipation;
mod asymmetry;
mod favoured;
mod initial_weight;
mod neuron;
mod pattern;
mod protocols;
mod recall;
mod recall_groups;
mod sequence;
mod sequence_adam;
mod sequence_sweep;
#[cfg(test)]
mod tests;
mod window;

pub use anticipation::Anticipation;
pub use asymmetry::Asymmetry;
pub use favoured::FavouredUnits;
pub use initial_weight::InitialWeight;
pub use protocols::StdpProtocols;
pub use recall::{Connections, Recall};
pub use recall_groups::RecallGroups;
pub use sequence::Sequence;
pub use sequence_adam::SequenceAdam;
pub use sequence_sweep::{SequenceSweep, Swept};
pub use window::StdpWindow;
