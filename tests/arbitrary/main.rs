//! Valid input gives a finite answer. Hostile input gives one or an error: no panic, hang or NaN.

#[cfg(feature = "analysis")]
mod analysis;
mod chance;
#[path = "../common/mod.rs"]
mod common;
#[cfg(feature = "analysis")]
mod control;
mod ensembles;
#[cfg(feature = "plot")]
mod figures;
#[cfg(feature = "analysis")]
mod fits;
mod formulas;
mod input;
#[cfg(feature = "plot")]
mod names;
#[cfg(feature = "bayes")]
mod posteriors;
#[cfg(feature = "analysis")]
mod sampling;
mod solving;
#[cfg(feature = "data")]
mod tables;

use std::fmt::Debug;

use epiode::Result;
use input::Input;
use proptest::prelude::*;
use proptest::test_runner::{TestRunner, contextualize_config};

/// Runs `test` on seeded cases, every one of which must succeed.
#[track_caller]
fn for_valid<S: Strategy>(cases: u32, inputs: S, test: impl Fn(S::Value) -> Result<()>) {
    let config = contextualize_config(common::seeded(cases));
    let outcome = TestRunner::new(config).run(&inputs, |input| Ok(test(input)?));
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
}

/// Runs `test` on seeded cases that the library may refuse. Since it may refuse them all, the same
/// calls need a test with [`for_valid`] too.
#[track_caller]
fn for_any<S: Strategy>(cases: u32, inputs: S, test: impl Fn(S::Value) -> Result<()>) {
    for_valid(cases, inputs, |input| {
        Input::Hostile.accept(test(input));
        Ok(())
    });
}

/// Runs `test` on `cases` hostile inputs, and on a quarter as many valid ones.
#[track_caller]
fn for_both<S: Strategy>(
    cases: u32,
    inputs: impl Fn(Input) -> S,
    test: impl Fn(Input, S::Value) -> Result<()>,
) {
    for_valid(cases / 4, inputs(Input::Valid), |values| test(Input::Valid, values));
    for_any(cases, inputs(Input::Hostile), |values| test(Input::Hostile, values));
}

/// Asserts that every number in `value` is finite, however deep it lies.
#[track_caller]
fn assert_finite(value: impl Debug) {
    assert_lacks(&format!("{value:?}"), &["NaN", "inf"]);
}

#[track_caller]
fn assert_lacks(text: &str, words: &[&str]) {
    let mut found = text.split(|c: char| !c.is_alphabetic());
    assert!(!found.any(|word| words.contains(&word)), "{text:.2000}");
}
