//! Saponati & Vinck (2023).

mod anticipation;
mod asymmetry;
mod favoured;
mod initial_weight;
mod neuron;
mod pattern;
mod protocols;
mod recall;
mod sequence;
mod sequence_adam;
#[cfg(test)]
mod tests;
mod window;

pub(crate) use anticipation::Anticipation;
pub(crate) use asymmetry::Asymmetry;
pub(crate) use favoured::FavouredUnits;
pub(crate) use initial_weight::InitialWeight;
pub(crate) use protocols::StdpProtocols;
pub(crate) use recall::Recall;
pub(crate) use sequence::Sequence;
pub(crate) use sequence_adam::SequenceAdam;
pub(crate) use window::StdpWindow;
