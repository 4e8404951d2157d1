//! Luczak, McNaughton & Kubo (2022), and Luczak & Kubo (2021).

mod adaptation;
mod cifar;
mod energy;
mod mnist;
mod photographs;
mod probe;
mod surprise_change;
mod trainer;

pub(crate) use adaptation::Adaptation;
pub(crate) use cifar::Cifar;
pub(crate) use energy::Energy;
pub(crate) use mnist::Mnist;
pub(crate) use surprise_change::SurpriseChange;
