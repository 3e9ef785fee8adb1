//! What the property tests share. To search further, set `PROPTEST_CASES` and `PROPTEST_RNG_SEED`.
#![allow(dead_code, reason = "each test program uses a part")]

use std::ops::Range;

use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

/// The same cases at every run.
pub fn seeded(cases: u32) -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(1);
    ProptestConfig { cases, rng_seed, failure_persistence: None, ..ProptestConfig::default() }
}

/// Numbers of both signs and every size, with zeros, infinities and NaN.
pub fn odd_number() -> impl Strategy<Value = f64> + Clone {
    const SMALL: &[f64] = &[0.0, 5e-324, f64::MIN_POSITIVE, 1e-300, 1e-160, 1e-16];
    const LARGE: &[f64] = &[1.0, 1e11, 1e16, 1e160, 1e300, f64::MAX, f64::INFINITY, f64::NAN];
    let size = prop_oneof![
        2 => select(SMALL),
        3 => select(LARGE),
        1 => (-40.0..40.0).prop_map(f64::exp),
        1 => any::<u64>().prop_map(f64::from_bits),
        1 => prop::num::f64::ANY,
    ];
    (size, any::<bool>()).prop_map(|(size, negate)| if negate { -size } else { size })
}

/// Mostly `ordinary`, so that one odd number at a time reaches deep into the code.
pub fn number(ordinary: impl Strategy<Value = f64>) -> impl Strategy<Value = f64> {
    prop_oneof![6 => ordinary, 1 => odd_number()]
}

/// A [`number`] that is `usual` if it is not odd.
pub fn mostly(usual: f64) -> impl Strategy<Value = f64> {
    number(Just(usual))
}

/// A count or an index: mostly `ordinary`, or else at an edge of some integer type.
pub fn count(ordinary: Range<usize>) -> impl Strategy<Value = usize> {
    const HALF: usize = usize::MAX / 2;
    const EDGES: &[usize] = &[0, 1, u32::MAX as usize, HALF, HALF + 1, usize::MAX - 1, usize::MAX];
    prop_oneof![5 => ordinary, 1 => select(EDGES)]
}
