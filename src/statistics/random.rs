//! Seeded random numbers.

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

/// A seeded generator. Only the raw bits come from outside, from a published algorithm, so a
/// seed gives the same numbers on every platform and with every version of the dependency.
#[derive(Clone, Debug)]
pub(crate) struct Random(Xoshiro256PlusPlus);

impl Random {
    pub(crate) fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    pub(crate) fn bits(&mut self) -> u64 {
        self.0.next_u64()
    }

    /// Uniform, and never 0 or 1, where quantile functions are infinite.
    pub(crate) fn uniform(&mut self) -> f64 {
        ((self.bits() >> 12) as f64 + 0.5) * f64::EPSILON
    }

    /// Uniform on `0..count`.
    fn below(&mut self, count: usize) -> usize {
        ((u128::from(self.bits()) * count as u128) >> 64) as usize
    }

    /// `count` points inside the unit cube, one after another, with one in each of the `count`
    /// equal slices of every axis (McKay, Beckman and Conover 1979).
    pub(crate) fn latin_hypercube(&mut self, count: usize, dimension: usize) -> Vec<f64> {
        let mut points = vec![0.0; count * dimension];
        for axis in 0..dimension {
            for slice in 0..count {
                let (here, other) = (slice * dimension, self.below(slice + 1) * dimension);
                let position = (slice as f64 + self.uniform()) / count as f64;
                points[here + axis] = position.min(1.0f64.next_down());
                points.swap(here + axis, other + axis);
            }
        }
        points
    }
}
