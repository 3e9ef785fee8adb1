//! Random numbers that are a function of the seed, the run and a counter.
//!
//! The generator is Threefry-2×64 (Salmon, Moraes, Dror and Shaw 2011). It has no state, so a
//! vector may hold many runs, or many draws of one run, and a rejected draw disturbs no other.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};

use crate::scalar::elementary::quick_ln;
use crate::scalar::unroll;

/// Its authors found that 13 rounds pass BigCrush.
const ROUNDS: usize = 16;
const ROTATIONS: [u32; 8] = [16, 42, 12, 31, 16, 32, 24, 21];
const PARITY: u64 = 0x1bd1_1bda_a9fc_1a22;
/// This many vectors are enciphered together, which hides the latency of each round.
pub(super) const GROUP: usize = 4;
/// Adding 2⁵² leaves a whole number in the lowest bits.
const CARRIER: f64 = (1_u64 << 52) as f64;

/// What a draw is for. Each purpose has streams of its own.
#[derive(Clone, Copy)]
pub(crate) enum Purpose {
    Event,
    Pulse,
    Binomial,
    Normal,
    Gamma,
}

/// One seed's numbers for a purpose and an attempt.
#[derive(Clone, Copy)]
pub(crate) struct Stream {
    seed: u64,
    word: u64,
}

impl Stream {
    pub fn new(seed: u64, purpose: Purpose, attempt: u32) -> Self {
        Self { seed, word: (purpose as u64) << 32 | u64::from(attempt) }
    }

    /// Two [`uniform`] numbers for each run and counter.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn uniforms<S: Simd, const K: usize>(
        self,
        runs: [S::u64s; K],
        counters: [S::u64s; K],
    ) -> [[S::f64s; K]; 2] {
        let bits = encipher::<S, K, ROUNDS>(self.seed, runs, counters, self.word);
        let mut uniforms = [[S::f64s::from_bits(runs[0]); K]; 2];
        for (value, &bits) in uniforms.as_flattened_mut().iter_mut().zip(bits.as_flattened()) {
            *value = uniform::<S>(bits);
        }
        uniforms
    }

    /// Fills `pairs`, a multiple of [`GROUP`] long, from the run and counter that `place` gives for
    /// each of the first `count`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn fill<S: Simd>(
        self,
        count: usize,
        place: impl Fn(usize) -> (S::u64s, S::u64s),
        pairs: &mut [[S::f64s; 2]],
    ) {
        for first in (0..count).step_by(GROUP) {
            let (run, counter) = place(first);
            let (mut runs, mut counters) = ([run; GROUP], [counter; GROUP]);
            unroll!(k < GROUP, [1 2 3], { (runs[k], counters[k]) = place((first + k).min(count - 1)); });
            let [u, v] = self.uniforms::<S, GROUP>(runs, counters);
            let group = &mut pairs[first..first + GROUP];
            unroll!(k < GROUP, [0 1 2 3], { group[k] = [u[k], v[k]]; });
        }
    }

    /// The 128 bits of one run and counter.
    pub fn bits(self, run: u64, counter: u64) -> [u64; 2] {
        #[inline(always)]
        fn first<S: Simd>(simd: S, stream: Stream, run: u64, counter: u64) -> [u64; 2] {
            let (run, counter) = (S::u64s::splat(simd, run), S::u64s::splat(simd, counter));
            let [[left], [right]] =
                encipher::<S, 1, ROUNDS>(stream.seed, [run], [counter], stream.word);
            [left[0], right[0]]
        }
        dispatch!(Level::baseline(), simd => first(simd, self, run, counter))
    }

    /// One uniform number, which is below 1.
    pub fn uniform(self, run: u64, counter: u64) -> f64 {
        (self.bits(run, counter)[0] >> 12) as f64 * f64::EPSILON
    }
}

/// Random bits as numbers that are uniform between 0 and 1, and never either.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn uniform<S: Simd>(bits: S::u64s) -> S::f64s {
    S::f64s::from_bits((bits >> 12) | 1.0_f64.to_bits()) - 1.0_f64.next_down()
}

/// Random bits as exponential numbers with mean 1.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn exponential<S: Simd>(bits: S::u64s) -> S::f64s {
    -quick_ln::<S>(uniform::<S>(bits))
}

/// Whole numbers below 2⁵² as integers. AVX2 has no instruction for this.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn as_integers<S: Simd>(counts: S::f64s) -> S::u64s {
    (counts + CARRIER).to_bits() ^ CARRIER.to_bits()
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn encipher<S: Simd, const K: usize, const ROUNDS: usize>(
    seed: u64,
    runs: [S::u64s; K],
    counters: [S::u64s; K],
    word: u64,
) -> [[S::u64s; K]; 2] {
    let seeds = S::u64s::splat(runs[0].token(), seed);
    let (mut keys, mut left, mut right) = ([[seeds; 3]; K], counters, runs);
    for k in 0..K {
        keys[k] = [seeds, runs[k], runs[k] ^ (seed ^ PARITY)];
        left[k] += seeds;
        right[k] += word;
    }
    unroll!(round < ROUNDS, [0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15], {
        let (turn, injection) = (ROTATIONS[round % 8], round / 4 + 1);
        for k in 0..K {
            left[k] += right[k];
            right[k] = ((right[k] << turn) | (right[k] >> (64 - turn))) ^ left[k];
            if round % 4 == 3 {
                left[k] += keys[k][injection % 3];
                right[k] += keys[k][(injection + 1) % 3] + injection as u64;
            }
        }
    });
    [left, right]
}

#[cfg(test)]
mod tests {
    use super::*;

    fn thirteen_rounds<S: Simd>(simd: S, counter: [u64; 2], key: [u64; 2]) -> [u64; 2] {
        let splat = |value| [S::u64s::splat(simd, value)];
        encipher::<S, 1, 13>(key[0], splat(key[1]), splat(counter[0]), counter[1]).map(|x| x[0][0])
    }

    /// The known answers that come with the authors' library, Random123.
    #[test]
    fn the_cipher_gives_its_known_answers() {
        let counter = [0x243f_6a88_85a3_08d3, 0x1319_8a2e_0370_7344];
        let key = [0xa409_3822_299f_31d0, 0x082e_fa98_ec4e_6c89];
        for (counter, key, expected) in [
            ([0; 2], [0; 2], [0xf167_b032_c3b4_80bd, 0xe91f_9fee_4b7a_6fb5]),
            (counter, key, [0xc3aa_c715_6104_2993, 0x3fe7_ae88_01af_f316]),
        ] {
            assert_eq!(
                dispatch!(Level::new(), simd => thirteen_rounds(simd, counter, key)),
                expected
            );
        }
    }
}
