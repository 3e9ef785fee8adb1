//! Ensembles: against single runs and closed forms, at every vector level that this processor has.

#[path = "../common/mod.rs"]
mod common;
mod failures;
mod lanes;
mod reductions;
mod sharing;
mod stops;

use std::ops::Range;

use epiode::Ensemble;
use epiode::models::Sir;

use crate::common::seeded;

const SPAN: (f64, f64) = (0.0, 160.0);

/// Epidemics whose speeds, and so whose numbers of steps, differ widely between neighbours.
fn epidemic(index: usize) -> (Sir, [f64; 3]) {
    let share = (index as f64 * 0.618_033_988_75).fract();
    (Sir { beta: 0.15 + 2.0 * share * share, gamma: 0.1 }, [999.0 - share, 1.0 + share, 0.0])
}

fn epidemics(runs: Range<usize>) -> Ensemble<'static, Sir, [f64; 3]> {
    Ensemble::new(runs, SPAN, epidemic)
}

#[track_caller]
fn assert_close(found: &[f64], expected: &[f64], tolerance: f64) {
    assert_eq!(found.len(), expected.len());
    let size = expected.iter().fold(0.0, |size, value| value.abs().max(size));
    for (a, b) in found.iter().zip(expected) {
        assert!((a - b).abs() <= tolerance * size, "{found:?} is not {expected:?}");
    }
}
