//! Gamma draws across lanes, by Marsaglia and Tsang's (2000) method.

use std::f64::consts::TAU;

use fearless_simd::prelude::*;

use super::stream::{Purpose, Stream};
use crate::scalar::elementary::{cos, exp, ln};

/// Past this shape a draw's deviation is a millionth of its mean, and rounding would spoil the test.
const LARGEST_SHAPE: f64 = 1e12;
/// Below this shape every draw is 0 in any case.
const SMALLEST_SHAPE: f64 = 1e-200;

/// Draws with mean 1 and variance 1 / `shape`. Each is a function of the seed, its run and its counter.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn unit_gamma<S: Simd>(
    seed: u64,
    shape: S::f64s,
    run: S::u64s,
    counter: S::u64s,
) -> S::f64s {
    let one = S::f64s::splat(shape.token(), 1.0);
    let mut is_open = shape.simd_lt(LARGEST_SHAPE);
    let shape = is_open.select(shape.max(SMALLEST_SHAPE), one);
    // A shape below 1 is raised by 1, and a power of a uniform number brings the draw back.
    let is_small = shape.simd_lt(1.0);
    let d = is_small.select(shape + 1.0, shape) - 1.0 / 3.0;
    let (c, mut drawn, mut attempt) = (one / (d * 9.0).sqrt(), one, 0);
    while is_open.any_true() {
        let normal = Stream::new(seed, Purpose::Normal, attempt);
        let [[radius], [angle]] = normal.uniforms::<S, 1>([run], [counter]);
        let own = Stream::new(seed, Purpose::Gamma, attempt);
        let [[height], [lowering]] = own.uniforms::<S, 1>([run], [counter]);

        let x = (ln::<S>(radius) * -2.0).sqrt() * cos::<S>(angle * TAU);
        let root = c * x + 1.0;
        let cube = root.simd_gt(0.0).select(root * root * root, one);
        let bound = x * x * 0.5 + d * (one - cube + ln::<S>(cube));
        let is_kept = is_open & root.simd_gt(0.0) & ln::<S>(height).simd_lt(bound);
        let mut value = d * cube / shape;
        if is_small.any_true() {
            value *= is_small.select(exp::<S>(ln::<S>(lowering) / shape), one);
        }
        drawn = is_kept.select(value, drawn);
        is_open &= !is_kept;
        attempt += 1;
    }
    drawn
}
