//! Luczak, McNaughton & Kubo (2022), and Luczak & Kubo (2021).

mod adaptation;
mod cifar;
mod energy;
mod layers;
mod mnist;
mod mnist_seeds;
mod photographs;
mod probe;
mod surprise_change;
mod trainer;

pub use adaptation::Adaptation;
pub use cifar::{Cifar, Method as CifarMethod};
pub use energy::Energy;
pub use layers::MnistLayers;
pub use mnist::{Mnist, Variant as MnistVariant};
pub use mnist_seeds::{MnistSeeds, Setup as MnistSetup};
pub use surprise_change::SurpriseChange;
