//! Any numbers at all give a finite answer or an error: no panic, hang or silent NaN.

#[cfg(feature = "analysis")]
mod analysis;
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
#[cfg(feature = "plot")]
mod names;
#[cfg(feature = "analysis")]
mod sampling;
mod solving;
#[cfg(feature = "data")]
mod tables;

use std::cell::Cell;
use std::fmt::Debug;

use proptest::prelude::*;
use proptest::test_runner::{TestRunner, contextualize_config};

/// Runs `test` on seeded cases. It may leave early with the library's error, but a tenth of the
/// cases must reach its end, or it would prove nothing.
#[track_caller]
fn for_any<S: Strategy>(cases: u32, inputs: S, test: impl Fn(S::Value) -> epiode::Result<()>) {
    let config = contextualize_config(common::seeded(cases));
    let (cases, answered) = (config.cases, Cell::new(0));
    let outcome = TestRunner::new(config).run(&inputs, |input| {
        match test(input) {
            Ok(()) => answered.set(answered.get() + 1),
            Err(error) => prop_assert!(!error.to_string().is_empty()),
        }
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
    let answered = answered.get();
    println!("{answered} of {cases} cases were answered");
    assert!(10 * answered >= cases);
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

/// Asserts that a result's chart has finite coordinates, unless it is refused.
#[cfg(feature = "plot")]
#[track_caller]
fn assert_drawable(chart: &epiode::plot::Chart) {
    assert_lacks(&chart.to_svg().unwrap_or_default(), &["NaN", "inf"]);
}
