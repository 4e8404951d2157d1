//! One seed, and a stream of its own for every task, so that the thread count cannot change a result.

use rand::{RngCore, SeedableRng};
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

/// `rand`'s shuffle, draw for draw, for fewer than 2³² items.
///
/// It rejects up to half of its draws. Here a rejected one swaps an item with itself, which takes no branch.
pub(crate) fn shuffle<T>(items: &mut [T], generator: &mut Generator) {
    let mut own = generator.clone();
    let mut n_left = items.len() as u32;
    while n_left > 1 {
        let product = u64::from(own.next_u32()) * u64::from(n_left);
        let is_accepted = (product as u32) < n_left << n_left.leading_zeros();
        let last = n_left as usize - 1;
        let other = std::hint::select_unpredictable(is_accepted, (product >> 32) as usize, last);
        items.swap(last, other);
        n_left -= u32::from(is_accepted);
    }
    *generator = own;
}

#[cfg(test)]
mod tests {
    use rand::seq::SliceRandom;

    use super::*;

    #[test]
    fn the_shuffle_is_that_of_rand() {
        let [mut fast_generator, mut slow_generator] = [(); 2].map(|()| stream(0, "test", 0));
        for length in 0..300 {
            let [mut fast, mut slow] = [(); 2].map(|()| Vec::from_iter(0..length));
            shuffle(&mut fast, &mut fast_generator);
            slow.shuffle(&mut slow_generator);
            assert_eq!(fast, slow);
        }
    }
}
