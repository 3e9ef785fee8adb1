//! The random numbers of one run's events, made ahead so that their logarithms fill vectors.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};

use crate::statistics::{Sequence, exponential, uniform};
use crate::stochastic::run::Run;

pub(super) const LENGTH: usize = 64;

/// For each event, a wait at unit rate, and a uniform number that picks the flow.
pub(super) struct Draws {
    level: Level,
    sequence: Sequence,
    /// The run's count of draws at the end of those that are held.
    end: u64,
    waits: [f64; LENGTH],
    picks: [f64; LENGTH],
}

impl Draws {
    /// The draws that `run` has yet to use.
    pub fn new(run: &Run, level: Level) -> Self {
        let (waits, picks) = ([0.0; LENGTH], [0.0; LENGTH]);
        Self { level, sequence: run.sequence, end: run.count as u64, waits, picks }
    }

    /// The waits and picks from the draw numbered `count` on: one at least. None may be skipped.
    #[inline]
    pub fn from(&mut self, count: u64) -> (&[f64], &[f64]) {
        if count == self.end {
            self.refill();
        }
        let used = LENGTH - (self.end - count) as usize;
        (&self.waits[used..], &self.picks[used..])
    }

    #[inline(never)]
    fn refill(&mut self) {
        self.end += LENGTH as u64;
        dispatch!(self.level, simd => self.fill(simd));
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn fill<S: Simd>(&mut self, simd: S) {
        let (mut sequence, width) = (self.sequence, S::f64s::LEN);
        for (wait, pick) in self.waits.iter_mut().zip(&mut self.picks) {
            *wait = f64::from_bits(sequence.next(u64::wrapping_add));
            *pick = f64::from_bits(sequence.next(u64::wrapping_add));
        }
        self.sequence = sequence;
        let vectors = self.waits.chunks_exact_mut(width).zip(self.picks.chunks_exact_mut(width));
        for (waits, picks) in vectors {
            exponential::<S>(S::f64s::from_slice(simd, waits).to_bits()).store_slice(waits);
            uniform::<S>(S::f64s::from_slice(simd, picks).to_bits()).store_slice(picks);
        }
    }
}
