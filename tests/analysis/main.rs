//! R0, equilibria, elasticities and bifurcations against closed forms.
#![cfg(feature = "analysis")]

mod bifurcations;
mod closed_forms;
mod declarations;
mod effective;
mod endemic;
mod models;
mod refusals;
mod reproduction;

/// Each value is within `tolerance` of the expected one, relatively; a zero is exact.
#[track_caller]
fn assert_close(found: &[f64], expected: &[f64], tolerance: f64) {
    let close = |(a, b): (&f64, &f64)| (a - b).abs() <= tolerance * b.abs();
    let agree = found.len() == expected.len() && found.iter().zip(expected).all(close);
    assert!(agree, "{found:?} is not {expected:?}");
}

/// The same cases at every run.
fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(2002);
    proptest::test_runner::Config { cases, rng_seed, failure_persistence: None, ..<_>::default() }
}
