//! One seed, and a stream of its own for every task, so that the thread count cannot change a result.

use rand::SeedableRng;
use sha2::{Digest, Sha256};

pub(crate) type Generator = rand_xoshiro::Xoshiro256PlusPlus;

/// The generator for the `index`th task of the kind `purpose`.
pub(crate) fn stream(seed: u64, purpose: &str, index: u64) -> Generator {
    let hash = Sha256::new()
        .chain_update(seed.to_le_bytes())
        .chain_update(index.to_le_bytes())
        .chain_update(purpose);
    Generator::from_seed(hash.finalize().into())
}
