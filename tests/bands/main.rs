//! Streaming means and quantiles: accuracy, exact merging and the text format.

mod accuracy;
#[path = "../common/mod.rs"]
mod common;
mod ensembles;
mod merging;
mod text;

use std::ops::Range;

use epiode::ensemble::Bands;
use proptest::prelude::*;

use crate::common::seeded;

/// Bands of one compartment `x` at one time, over some of `values`. NaN stands for a failed run.
fn bands_of(values: &[f64], runs: impl IntoIterator<Item = usize>) -> Bands {
    let mut bands = Bands::new([0.0], ["x"]).unwrap();
    for run in runs {
        match values[run] {
            value if value.is_nan() => bands.insert_failure(run).unwrap(),
            value => bands.insert(run, &[[value]]).unwrap(),
        }
    }
    bands
}

fn all(values: &[f64]) -> Range<usize> {
    0..values.len()
}

/// Lists from nearly constant to spread over every size, of both signs, with zeros and failures.
fn awkward_values() -> impl Strategy<Value = Vec<f64>> {
    use proptest::collection::vec;
    use proptest::num::f64::{NEGATIVE, NORMAL, POSITIVE, QUIET_NAN, SUBNORMAL, ZERO};
    let spread = (vec(0.0..1.0, 1..200), -14.0..2.5_f64).prop_map(|(points, width)| {
        points.iter().map(|point: &f64| 0.7 * (point * 10_f64.powf(width)).exp()).collect()
    });
    let any = vec(POSITIVE | NEGATIVE | NORMAL | SUBNORMAL | ZERO | QUIET_NAN, 1..100);
    prop_oneof![spread, vec(-1.0..3.0, 1..200), any]
}
