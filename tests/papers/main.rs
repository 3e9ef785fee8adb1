//! The five papers' models, against published tables and values recomputed with SciPy.

mod closed_forms;
#[path = "../common/mod.rs"]
mod common;
mod compare;
#[path = "../../examples/papers/report/printed.rs"]
mod printed;
#[path = "../../examples/papers/runs.rs"]
#[allow(dead_code, reason = "it also serves the figures")]
mod runs;
mod sia;
mod siat;
mod sica;
mod sir;
mod two_patch;

use common::{odd_number, seeded};
use epiode::Solution;
use printed::rounds_to;
use proptest::prelude::*;
use runs::{column, converged, errors};

/// Asserts that each value rounds to its entry in `expected`, a list with spaces between.
#[track_caller]
fn assert_digits(values: &[f64], expected: &str) {
    let expected: Vec<_> = expected.split_whitespace().collect();
    assert_eq!(values.len(), expected.len());
    for (&value, printed) in values.iter().zip(expected) {
        assert_eq!(rounds_to(value, printed), Some(true), "{value} is not {printed}");
    }
}

/// The largest error in the second compartment, which is I in every paper.
fn largest_error_in_i<const N: usize>(run: &Solution<[f64; N]>, exact: &Solution<[f64; N]>) -> f64 {
    errors(run, exact, 1).unwrap().into_iter().fold(0.0, f64::max)
}

/// Ordinary numbers mixed with zeros, extremes, infinities and NaN.
fn any_number() -> impl Strategy<Value = f64> {
    prop_oneof![12 => 0.0..2.0, 3 => Just(0.0), 5 => odd_number()]
}

#[test]
fn numbers_are_compared_at_their_printed_precision() {
    for (computed, printed, verdict) in [
        (0.005_492_975_7, "0.005493", Some(true)),
        (0.005_492_4, "0.005493", Some(false)),
        (7e-8, "0.0000", Some(true)),
        (6e-5, "0.0000", Some(false)),
        (7.04e-8, "7.0e-8", Some(true)),
        (7.06e-8, "7.0e-8", Some(false)),
        (33_333.3, "33333", Some(true)),
        (-615.772, "-615.722", Some(false)),
        (f64::NAN, "1", Some(false)),
        (0.08, "0,08", None),
    ] {
        assert_eq!(rounds_to(computed, printed), verdict, "{computed} against {printed}");
    }
}
