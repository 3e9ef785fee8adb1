//! The exponential, the logarithm, powers and the hyperbolic tangent.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};

use fearless_simd::prelude::*;

use super::{ROUNDER, or_standard, polynomial};

/// The first 30 bits of ln 2, whose product with any exponent is exact, and the rest.
const LN_2_PARTS: [f64; 2] = [0.6931471796706319, 8.893134238886677e-10];

/// (eʳ − 1 − r) / r² for |r| ≤ ½ ln 2.
const EXP_TAIL: [f64; 10] = [
    0.5000000000000001,
    0.16666666666666669,
    0.04166666666662404,
    0.008333333333330055,
    0.0013888888917258759,
    0.00019841269863088255,
    2.4801521225986432e-5,
    2.7557268406190795e-6,
    2.7620121717381933e-7,
    2.51004110820149e-8,
];

/// (2 artanh s − 2s) / s³ as a polynomial in s², for |s| ≤ 3 − 2√2.
const LN_TAIL: [f64; 8] = [
    0.6666666666666666,
    0.4000000000000088,
    0.28571428570803253,
    0.22222222391794727,
    0.18181795631498243,
    0.15386240172447838,
    0.13268760562036724,
    0.1308675766695207,
];

/// Beyond this, eˣ is zero or infinite.
const SATURATED: f64 = 750.0;

/// Beyond this, tanh x rounds to 1.
const LEVEL: f64 = 20.0;

/// A power magnifies the logarithm's rounding error by its exponent: to 4 ulp at this one.
const LARGEST_FAST_EXPONENT: f64 = 24.0;

const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
const ONE: u64 = 1.0_f64.to_bits();

/// eˣ, within 1 ulp of the standard library's.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn exp<S: Simd>(x: S::f64s) -> S::f64s {
    exp_of_sum::<S>(x, S::f64s::splat(x.token(), 0.0))
}

/// The natural logarithm, within 1 ulp of the standard library's.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn ln<S: Simd>(x: S::f64s) -> S::f64s {
    let [whole, fraction, rest] = ln_terms::<S>(x);
    or_standard::<S>(whole + (fraction + rest), is_positive_normal::<S>(x), (x, x), |x, _| x.ln())
}

/// The logarithm of a positive normal number, within 4 ulp, for less work.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn quick_ln<S: Simd>(x: S::f64s) -> S::f64s {
    let (k, f) = split::<S>(x);
    let s = f / (f + 2.0);
    k * LN_2 + s * (s * s * polynomial::<S, 8>(s * s, &LN_TAIL) + 2.0)
}

/// xʸ, within 4 ulp of the standard library's.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn powf<S: Simd>(x: S::f64s, y: S::f64s) -> S::f64s {
    // y ln x reaches 700, so it needs more than one number's digits: halves multiply exactly.
    let [whole, fraction, rest] = ln_terms::<S>(x);
    let ln_high = upper_half::<S>(whole + fraction + rest);
    let ln_low = (whole - ln_high) + fraction + rest;
    let y_high = upper_half::<S>(y);
    let power = exp_of_sum::<S>(y_high * ln_high, (y - y_high) * ln_high + y * ln_low);

    // An empty compartment is too common to leave to the slow path.
    let vanishes = x.simd_eq(0.0) & x.is_sign_positive();
    let power = vanishes.select(x, power);
    let ordinary = is_positive_normal::<S>(x) & y.abs().simd_le(LARGEST_FAST_EXPONENT);
    or_standard::<S>(power, ordinary | (vanishes & y.simd_gt(0.0)), (x, y), f64::powf)
}

/// The hyperbolic tangent, within 4 ulp of the standard library's.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn tanh<S: Simd>(x: S::f64s) -> S::f64s {
    let (zero, size) = (S::f64s::splat(x.token(), 0.0), x.abs());
    let (k, fraction) = reduce::<S>(size.simd_gt(LEVEL).select(zero + LEVEL, size) * -2.0, zero);
    // This is exp(−2|x|) − 1, summed so that a small x keeps its digits.
    let scale = power_of_two::<S>(k + ROUNDER);
    let change = scale * fraction + (scale - 1.0);
    (change / (change + 2.0)).copysign(x)
}

/// The whole number k and the small f for which exp(`x` + `correction`) = 2ᵏ(1 + f).
#[cfg_attr(not(debug_assertions), inline(always))]
fn reduce<S: Simd>(x: S::f64s, correction: S::f64s) -> (S::f64s, S::f64s) {
    let k = (x * LOG2_E + ROUNDER) - ROUNDER;
    let r = (x - k * LN_2_PARTS[0]) - (k * LN_2_PARTS[1] - correction);
    (k, r + r * r * polynomial::<S, 10>(r, &EXP_TAIL))
}

/// The exponential of `x` plus a far smaller `correction`, for any `x`.
#[cfg_attr(not(debug_assertions), inline(always))]
fn exp_of_sum<S: Simd>(x: S::f64s, correction: S::f64s) -> S::f64s {
    let limit = S::f64s::splat(x.token(), SATURATED).copysign(x);
    let (k, fraction) = reduce::<S>(x.abs().simd_gt(SATURATED).select(limit, x), correction);

    // Two factors, so that overflow and gradual underflow happen in the last product.
    let half = k * 0.5 + ROUNDER;
    let other_half = k - (half - ROUNDER) + ROUNDER;
    (fraction + 1.0) * power_of_two::<S>(half) * power_of_two::<S>(other_half)
}

/// 2ᵏ, given k + [`ROUNDER`].
#[cfg_attr(not(debug_assertions), inline(always))]
fn power_of_two<S: Simd>(shifted: S::f64s) -> S::f64s {
    S::f64s::from_bits((shifted.to_bits() << FRACTION_BITS) + ONE)
}

/// Three terms whose sum is ln x, for positive normal x. The first two hold no rounding error.
#[cfg_attr(not(debug_assertions), inline(always))]
fn ln_terms<S: Simd>(x: S::f64s) -> [S::f64s; 3] {
    let (k, f) = split::<S>(x);

    // ln(1 + f) = 2 artanh s, and 2s = f − ½f² + ½f²s.
    let s = f / (f + 2.0);
    let (s2, half_f2) = (s * s, f * f * 0.5);
    let tail = s * (half_f2 + s2 * polynomial::<S, 8>(s2, &LN_TAIL));
    [k * LN_2_PARTS[0], f, (tail + k * LN_2_PARTS[1]) - half_f2]
}

/// The k and f for which x = 2ᵏ(1 + f), with 1 + f between √½ and √2.
#[cfg_attr(not(debug_assertions), inline(always))]
fn split<S: Simd>(x: S::f64s) -> (S::f64s, S::f64s) {
    const LOWEST: u64 = FRAC_1_SQRT_2.to_bits();
    let bits = x.to_bits() + (ONE - LOWEST);
    let k = S::f64s::from_bits((bits >> FRACTION_BITS) + ROUNDER.to_bits()) - (ROUNDER + 1023.0);
    let f = S::f64s::from_bits((bits & ((1 << FRACTION_BITS) - 1)) + LOWEST) - 1.0;
    (k, f)
}

/// The first 26 bits of x.
#[cfg_attr(not(debug_assertions), inline(always))]
fn upper_half<S: Simd>(x: S::f64s) -> S::f64s {
    S::f64s::from_bits(x.to_bits() & (u64::MAX << 27))
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn is_positive_normal<S: Simd>(x: S::f64s) -> S::mask64s {
    x.simd_ge(f64::MIN_POSITIVE) & x.simd_le(f64::MAX)
}
