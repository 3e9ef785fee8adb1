//! Random numbers that are used strictly in turn, from xoroshiro128++ (Blackman and Vigna 2021).
//!
//! A number costs a quarter of what the cipher's does. The cipher gives each run its first state.

use std::ops::{BitOr, BitXor, Shl, Shr};

use super::stream::{Purpose, Stream};

/// The state of one generator, or of one in each lane.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Sequence<W = u64>(pub [W; 2]);

impl Sequence {
    /// Every state but zero lies on one cycle, and one key in 2¹²⁸ gives zero.
    pub fn new(seed: u64, run: u64) -> Self {
        Self(Stream::new(seed, Purpose::Event, 0).bits(run, 0))
    }
}

impl<W> Sequence<W>
where
    W: Copy + BitOr<Output = W> + BitXor<Output = W>,
    W: Shl<u32, Output = W> + Shr<u32, Output = W>,
{
    /// The next 64 bits. `add` must wrap.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn next(&mut self, add: impl Fn(W, W) -> W) -> W {
        let [first, second] = self.0;
        let (sum, mixed) = (add(first, second), first ^ second);
        self.0 = [(first << 49 | first >> 15) ^ mixed ^ (mixed << 21), mixed << 28 | mixed >> 36];
        add(sum << 17 | sum >> 47, first)
    }
}

#[cfg(all(test, feature = "analysis"))]
mod tests {
    use rand_xoshiro::Xoroshiro128PlusPlus;
    use rand_xoshiro::rand_core::{Rng, SeedableRng};

    use super::Sequence;

    #[test]
    fn the_numbers_are_those_of_another_implementation() {
        let mut own = Sequence::new(1, 2);
        let bytes = own.0.map(u64::to_le_bytes).concat();
        let mut other = Xoroshiro128PlusPlus::from_seed(bytes.try_into().unwrap());
        (0..100).for_each(|_| assert_eq!(own.next(u64::wrapping_add), other.next_u64()));
    }
}
