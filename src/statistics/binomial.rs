//! Exact binomial and Poisson draws, many at a time.
//!
//! A small mean is drawn by inversion, and a large one by Hörmann's (1993) transformed rejection,
//! BTRS. Draws that need the same work are packed together, so lanes do not wait for each other.

use fearless_simd::prelude::*;

use super::queue::Queue;
use super::stream::{GROUP, Purpose, Stream, as_integers};
use crate::scalar::elementary::{exp, ln};
use crate::scalar::{Lane, Lanes};

/// Transformed rejection holds from this mean on.
const LARGE_MEAN: f64 = 10.0;
/// With this many trials, a binomial draw is a Poisson one to within 10⁻¹⁴ for any mean up to 2⁵³.
pub(crate) const POISSON_TRIALS: f64 = (1_u128 << 100) as f64;
/// Inversion stops at a probability this small, which rounding could otherwise carry it past.
const NEGLIGIBLE: f64 = 1e-17;

/// What Stirling's formula lacks of ln k!, for the k at which its series is too coarse.
const STIRLING_ERRORS: [f64; 10] = [
    0.08106146679532726,
    0.0413406959554093,
    0.02767792568499834,
    0.020790672103765093,
    0.016644691189821193,
    0.013876128823070748,
    0.01189670994589177,
    0.010411265261972096,
    0.009255462182712733,
    0.00833056343336287,
];

// The columns of a draw. Its chance is at most ½, and negative if the failures are what is drawn.
const TRIALS: usize = 0;
const CHANCE: usize = 1;
const RUN: usize = 2;
const COUNTER: usize = 3;
const PLACE: usize = 4;
// A candidate has its value too, and the height under the hat at which it lies.
const VALUE: usize = 5;
const HEIGHT: usize = 6;

/// Draws that have been asked for, and room to make them.
pub(crate) struct Binomials<S: Simd> {
    simd: S,
    seed: u64,
    small: Queue<5>,
    large: Queue<5>,
    candidates: Queue<7>,
    uniforms: Vec<[S::f64s; 2]>,
    /// The draw at each place. Padding goes to the one past them, at `nowhere`.
    drawn: Vec<f64>,
    nowhere: f64,
    lane_numbers: S::f64s,
}

impl<S: Simd> Binomials<S> {
    /// Room for so many vectors of draws.
    pub fn new(simd: S, seed: u64, vectors: usize) -> Self {
        let (places, zero) = (vectors * S::f64s::LEN, S::f64s::splat(simd, 0.0));
        Self {
            simd,
            seed,
            small: Queue::new::<S>(places),
            large: Queue::new::<S>(places),
            candidates: Queue::new::<S>(places),
            uniforms: vec![[zero; 2]; vectors.next_multiple_of(GROUP)],
            drawn: vec![0.0; places + 1],
            nowhere: places as f64,
            lane_numbers: S::f64s::from_fn(simd, |lane| lane as f64),
        }
    }

    /// Asks for a vector of draws at `place`. Each is a function of the seed, its run and its counter.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn ask(&mut self, place: usize, n: S::f64s, p: S::f64s, run: S::u64s, counter: S::u64s) {
        let (first, zero) = (place * S::f64s::LEN, S::f64s::splat(self.simd, 0.0));
        let is_flipped = p.simd_gt(0.5);
        let mean = n * is_flipped.select(-p + 1.0, p);
        is_flipped.select(n, zero).store_slice(&mut self.drawn[first..][..S::f64s::LEN]);

        let (run, counter) = (S::f64s::from_bits(run), S::f64s::from_bits(counter));
        let places = self.lane_numbers + first as f64;
        let draws = [n, is_flipped.select(p - 1.0, p), run, counter, places];
        let is_large = mean.simd_ge(LARGE_MEAN);
        let is_small = mean.simd_gt(0.0) & !is_large;
        if is_large.any_true() {
            self.large.push::<S>(is_large, draws);
        }
        if is_small.any_true() {
            self.small.push::<S>(is_small, draws);
        }
    }

    /// The draws at `place`, once they are made.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn at(&self, place: usize) -> S::f64s {
        S::f64s::from_slice(self.simd, &self.drawn[place * S::f64s::LEN..][..S::f64s::LEN])
    }

    /// Makes the draws that were asked for.
    #[inline(never)]
    pub fn draw(&mut self) {
        Lanes::<S, 1>::zero(self.simd).vectorize(
            #[inline(always)]
            || {
                if self.small.len > 0 {
                    self.invert();
                }
                let mut attempt = 0;
                while self.large.len > 0 {
                    self.propose(attempt);
                    if self.candidates.len > 0 {
                        self.judge();
                    }
                    attempt += 1;
                }
            },
        );
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn invert(&mut self) {
        let simd = self.simd;
        let count = self.small.drain(simd, [0.0, 0.0, 0.0, 0.0, self.nowhere]);
        fill(simd, (self.seed, 0), &self.small, count, &mut self.uniforms);
        for vector in 0..count {
            let n = self.small.read(simd, vector, TRIALS);
            let p = self.small.read(simd, vector, CHANCE).abs();
            self.uniforms[vector][1] = exp::<S>(n * ln_1p::<S>(-p));
        }
        for vector in 0..count {
            let n = self.small.read(simd, vector, TRIALS);
            let chance = self.small.read(simd, vector, CHANCE);
            let odds = chance.abs() / (-chance.abs() + 1.0);
            let [mut excess, mut mass] = self.uniforms[vector];
            let (mut value, mut passed) = (S::f64s::splat(simd, 0.0), 0.0);
            loop {
                excess -= mass;
                mass *= (n - passed) * odds * (1.0 / (passed + 1.0));
                let goes_on = excess.simd_gt(0.0) & mass.simd_gt(NEGLIGIBLE);
                if !goes_on.any_true() {
                    break;
                }
                value = goes_on.select(value + 1.0, value);
                passed += 1.0;
            }
            self.keep(self.small.read(simd, vector, PLACE), n, chance, value);
        }
    }

    /// Proposes a value for each large draw. Most lie under the squeeze, and need no more work.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn propose(&mut self, attempt: u32) {
        let simd = self.simd;
        let count = self.large.drain(simd, [100.0, 0.5, 0.0, 0.0, self.nowhere]);
        fill(simd, (self.seed, attempt), &self.large, count, &mut self.uniforms);
        for vector in 0..count {
            let (n, chance) =
                (self.large.read(simd, vector, TRIALS), self.large.read(simd, vector, CHANCE));
            let (p, [u, v]) = (chance.abs(), self.uniforms[vector]);
            let (mean, u) = (n * p, u - 0.5);
            let deviation = (mean * (-p + 1.0)).sqrt();
            let b = deviation * 2.53 + 1.15;
            let a = b * 0.0248 + p * 0.01 - 0.0873;
            let margin = -u.abs() + 0.5;
            let over_margin = S::f64s::splat(simd, 1.0) / margin;
            // The whole part is added last, or a mean near 2⁵² would round the rest away.
            let whole = mean.floor();
            let value = whole + ((a * over_margin * 2.0 + b) * u + (mean - whole + 0.5)).floor();
            let places = self.large.read(simd, vector, PLACE);
            self.keep(places, n, chance, value);

            let is_squeezed = margin.simd_ge(0.07) & (v * b).simd_le(b * 0.92 - 4.2);
            let height =
                v * (b * 2.83 + 5.1) * deviation / (b * (a * over_margin * over_margin + b));
            let (run, counter) =
                (self.large.read(simd, vector, RUN), self.large.read(simd, vector, COUNTER));
            let is_open = !is_squeezed & places.simd_lt(self.nowhere);
            self.candidates.push::<S>(is_open, [n, chance, run, counter, places, value, height]);
        }
    }

    /// Compares each candidate with its probability, and asks again for those that it rejects.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn judge(&mut self) {
        let simd = self.simd;
        let count = self.candidates.drain(simd, [100.0, 0.5, 0.0, 0.0, self.nowhere, 50.0, 0.5]);
        for vector in 0..count {
            let mut draws = [self.lane_numbers; 5];
            for (column, values) in draws.iter_mut().enumerate() {
                *values = self.candidates.read(simd, vector, column);
            }
            let (n, p) = (draws[TRIALS], draws[CHANCE].abs());
            let (value, mode) =
                (self.candidates.read(simd, vector, VALUE), ((n + 1.0) * p).floor());
            let is_possible = value.simd_ge(0.0) & value.simd_le(n);
            let ratio = ln_ratio::<S>(n, p, is_possible.select(value, mode), mode);
            let is_under = ln::<S>(self.candidates.read(simd, vector, HEIGHT)).simd_le(ratio);
            self.large.push::<S>(!(is_possible & is_under), draws);
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn keep(&mut self, places: S::f64s, n: S::f64s, chance: S::f64s, value: S::f64s) {
        let values = chance.simd_lt(0.0).select(n - value, value);
        let places = as_integers::<S>(places);
        for (&place, &value) in places.as_slice().iter().zip(values.as_slice()) {
            self.drawn[place as usize] = value;
        }
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn fill<S: Simd>(
    simd: S,
    (seed, attempt): (u64, u32),
    draws: &Queue<5>,
    count: usize,
    uniforms: &mut [[S::f64s; 2]],
) {
    Stream::new(seed, Purpose::Binomial, attempt).fill::<S>(
        count,
        #[cfg_attr(not(debug_assertions), inline(always))]
        |vector| {
            (draws.read(simd, vector, RUN).to_bits(), draws.read(simd, vector, COUNTER).to_bits())
        },
        uniforms,
    );
}

/// The logarithm of the probability of `k` over that of `mode`. It is arranged so that no large
/// terms cancel: the usual form loses every digit by n = 10¹⁶.
#[cfg_attr(not(debug_assertions), inline(always))]
fn ln_ratio<S: Simd>(n: S::f64s, p: S::f64s, k: S::f64s, mode: S::f64s) -> S::f64s {
    let (one, distance) = (S::f64s::splat(n.token(), 1.0), k - mode);
    let (over_mode, over_rest) = (one / (mode + 1.0), one / (n - mode + 1.0));
    let balance = p * over_mode / ((one - p) * over_rest);
    let errors = (stirling_error::<S>(mode, over_mode) + stirling_error::<S>(n - mode, over_rest))
        - (stirling_error::<S>(k, one / (k + 1.0))
            + stirling_error::<S>(n - k, one / (n - k + 1.0)));
    distance * ln::<S>(balance)
        - (k + 0.5) * ln_1p::<S>(distance * over_mode)
        - (n - k + 0.5) * ln_1p::<S>(-distance * over_rest)
        + errors
}

/// ln(1 + x), whose error is a few roundings of x.
#[cfg_attr(not(debug_assertions), inline(always))]
fn ln_1p<S: Simd>(x: S::f64s) -> S::f64s {
    let sum = x + 1.0;
    ln::<S>(sum) + (x - (sum - 1.0))
}

/// ln k! − (k + ½) ln(k + 1) + (k + 1) − ½ ln 2π, given 1 / (k + 1).
#[cfg_attr(not(debug_assertions), inline(always))]
fn stirling_error<S: Simd>(k: S::f64s, inverse: S::f64s) -> S::f64s {
    let square = inverse * inverse;
    let tail = (square * (-1.0 / 1680.0) + 1.0 / 1260.0) * (square * square);
    let mut errors = (square * (-1.0 / 360.0) + 1.0 / 12.0 + tail) * inverse;
    if k.simd_lt(STIRLING_ERRORS.len() as f64).any_true() {
        for (error, &k) in errors.as_mut_slice().iter_mut().zip(k.as_slice()) {
            *error = STIRLING_ERRORS.get(k as usize).copied().unwrap_or(*error);
        }
    }
    errors
}
