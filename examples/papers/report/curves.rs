//! Runs as curves.

use epiode::Solution;
use epiode::plot::{Chart, Curve, Marker};

use crate::runs::column;

/// One compartment of a run, through its steps.
pub fn curve<const N: usize>(label: &str, run: &Solution<[f64; N]>, compartment: usize) -> Curve {
    Curve::line(label, run.times(), column(run.states(), compartment))
}

/// Adds curves that may coincide, each with a marker of its own.
pub fn marked_lines(chart: Chart, curves: impl IntoIterator<Item = Curve>) -> Chart {
    let marked = curves.into_iter().enumerate().map(|(k, curve)| curve.marker(Marker::nth(k)));
    marked.fold(chart, Chart::curve)
}
