//! Sampling and global sensitivity.
#![cfg(feature = "analysis")]

mod arbitrary;
#[path = "../common/mod.rs"]
mod common;
mod models;
mod prcc;
mod samples;
mod sobol;

use epiode::sampling::Inputs;

/// Inputs `x0`, `x1`, ..., each uniform from 0 to 1.
fn unit_cube(dimension: usize) -> Inputs {
    (0..dimension).fold(Inputs::new(), |inputs, k| inputs.vary(format!("x{k}"), 0.0..=1.0))
}

#[track_caller]
fn assert_says<T: std::fmt::Debug>(outcome: epiode::Result<T>, part: &str) {
    let message = outcome.expect_err(part).to_string();
    assert!(message.contains(part), "{message:?} lacks {part:?}");
}
