//! The sine and the cosine.

use std::f64::consts::FRAC_2_PI;

use fearless_simd::prelude::*;

use super::{ROUNDER, or_standard, polynomial};

/// π/2 in pieces of 30 bits, and the rest, for Cody and Waite's reduction.
const QUARTER_TURN_PARTS: [f64; 4] =
    [1.570796325802803, 9.920935791635221e-10, 5.17018297889025e-19, 2.9038559739793605e-28];

/// Under 2²³ quarter turns, whose product with 30 bits is exact.
const LARGEST_FAST_ANGLE: f64 = 1e7;

/// (sin r − r) / r³ as a polynomial in r², for |r| ≤ π/4.
const SIN_TAIL: [f64; 6] = [
    -0.16666666666666666,
    0.008333333333330946,
    -0.000198412698367542,
    2.7557316100283695e-6,
    -2.5051131372218632e-8,
    1.5918095236696272e-10,
];

/// (cos r − 1 + ½r²) / r⁴ as a polynomial in r², for |r| ≤ π/4.
const COS_TAIL: [f64; 6] = [
    0.041666666666666664,
    -0.0013888888888887395,
    2.480158729876295e-5,
    -2.755731727031051e-7,
    2.087614597263508e-9,
    -1.1382611119025631e-11,
];

/// The sine, within 3 ulp of the standard library's.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn sin<S: Simd>(x: S::f64s) -> S::f64s {
    let valid = x.abs().simd_le(LARGEST_FAST_ANGLE);
    or_standard::<S>(advanced_sine::<S>(x, 0), valid, (x, x), |x, _| x.sin())
}

/// The cosine, within 3 ulp of the standard library's.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn cos<S: Simd>(x: S::f64s) -> S::f64s {
    let valid = x.abs().simd_le(LARGEST_FAST_ANGLE);
    or_standard::<S>(advanced_sine::<S>(x, 1), valid, (x, x), |x, _| x.cos())
}

/// sin(x + `quarter_turns`·π/2).
#[cfg_attr(not(debug_assertions), inline(always))]
fn advanced_sine<S: Simd>(x: S::f64s, quarter_turns: u64) -> S::f64s {
    let shifted = x * FRAC_2_PI + ROUNDER;
    let k = shifted - ROUNDER;
    let [first, second, third, rest] = QUARTER_TURN_PARTS;
    let r = x - k * first - k * second - k * third - k * rest;

    let r2 = r * r;
    // A product keeps the sign of zero, which a sum would lose.
    let sine = r * (r2 * polynomial::<S, 6>(r2, &SIN_TAIL) + 1.0);
    let cosine = (r2 * r2 * polynomial::<S, 6>(r2, &COS_TAIL) - r2 * 0.5) + 1.0;

    let quadrant = shifted.to_bits() + quarter_turns;
    let is_odd = S::f64s::from_bits(quadrant << 63).is_sign_negative();
    let sign = (quadrant >> 1) << 63;
    S::f64s::from_bits(is_odd.select(cosine, sine).to_bits() ^ sign)
}
