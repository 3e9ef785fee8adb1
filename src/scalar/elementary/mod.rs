//! `exp`, `ln`, `powf`, `tanh`, `sin` and `cos` across vector lanes.
//!
//! Only additions, products and quotients are used, never a fused multiply-add, so that a lane's
//! result is the same to the bit at every vector width and on every processor. The polynomials are
//! Chebyshev interpolants on the reduced ranges, computed in 60 digits.

mod exponential;
#[cfg(test)]
mod tests;
mod trigonometric;

use fearless_simd::prelude::*;

pub(crate) use exponential::{exp, ln, powf, quick_ln, tanh};
pub(crate) use trigonometric::{cos, sin};

/// 1.5 × 2⁵². Adding it rounds a number to a whole one, which then stands in the lowest bits.
const ROUNDER: f64 = 6_755_399_441_055_744.0;

/// `c[0] + c[1]·x + …` for 6, 8 or 10 coefficients. Estrin's scheme has a far shorter chain of
/// dependent operations than Horner's, and that chain is what a Runge–Kutta stage waits for.
#[cfg_attr(not(debug_assertions), inline(always))]
fn polynomial<S: Simd, const N: usize>(x: S::f64s, c: &[f64; N]) -> S::f64s {
    const { assert!(matches!(N, 6 | 8 | 10)) };
    let c = c.as_slice();
    let x2 = x * x;
    let x4 = x2 * x2;
    let low = (x * c[1] + c[0]) + (x * c[3] + c[2]) * x2;
    let mut high = x * c[5] + c[4];
    if N >= 8 {
        high += (x * c[7] + c[6]) * x2;
    }
    if N == 10 {
        high += (x * c[9] + c[8]) * x4;
    }
    low + high * x4
}

/// `fast` in the lanes where it is `valid`, and `standard(x, y)` in the others.
#[cfg_attr(not(debug_assertions), inline(always))]
fn or_standard<S: Simd>(
    fast: S::f64s,
    valid: S::mask64s,
    (x, y): (S::f64s, S::f64s),
    standard: fn(f64, f64) -> f64,
) -> S::f64s {
    if valid.all_true() {
        return fast;
    }
    // Copies made here, so that the usual path keeps its vectors in registers.
    let (mut mended, x, y) = (fast.to_array(), x.to_array(), y.to_array());
    mend(mended.as_mut(), valid.to_bitmask(), x.as_ref(), y.as_ref(), standard);
    S::f64s::load_array(fast.token(), mended)
}

#[cold]
#[inline(never)]
fn mend(results: &mut [f64], valid: u64, x: &[f64], y: &[f64], standard: fn(f64, f64) -> f64) {
    for (lane, result) in results.iter_mut().enumerate() {
        if valid >> lane & 1 == 0 {
            *result = standard(x[lane], y[lane]);
        }
    }
}
