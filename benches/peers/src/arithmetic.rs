//! The time that the arithmetic of RK4 on SICA would take if nothing else did.

use std::hint::black_box;

use fearless_simd::{Level, dispatch, prelude::*};

use crate::RK4_STEPS;

/// As declared, SICA's flows take 13 products and 15 sums. Four evaluations and 28 fused
/// multiply-adds for the stages make 80 products and 60 sums in a step: 20 groups of 4 and 3.
const GROUPS_PER_STEP: usize = 20;

/// Does the operations of `runs` runs, in chains that never wait for one another.
pub fn operations_of(level: Level, runs: usize) {
    let groups = runs * RK4_STEPS * GROUPS_PER_STEP;
    // As many chains as the registers hold.
    dispatch!(level, simd => if has_32_registers(simd) {
        chains::<_, 16, 12>(simd, groups)
    } else {
        chains::<_, 8, 6>(simd, groups)
    });
}

#[inline(always)]
fn has_32_registers<S: Simd>(_: S) -> bool {
    S::f64s::LEN == 8 || cfg!(target_arch = "aarch64")
}

#[inline(always)]
fn chains<S: Simd, const PRODUCTS: usize, const SUMS: usize>(simd: S, groups: usize) {
    let one = S::f64s::splat(simd, black_box(1.0));
    let (mut products, mut sums) = black_box(([one; PRODUCTS], [one; SUMS]));
    for _ in 0..groups / S::f64s::LEN / (PRODUCTS / 4) {
        for product in &mut products {
            *product *= one;
        }
        for sum in &mut sums {
            *sum += one;
        }
    }
    black_box((products, sums));
}
