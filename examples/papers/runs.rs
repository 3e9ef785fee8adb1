//! What every paper does with its runs.

use epiode::compare::pointwise_errors;
use epiode::methods::{Dop853, Method};
use epiode::{Result, Solution};

/// A method so accurate that its solution can stand for the exact one.
pub fn converged() -> impl Method {
    Dop853.adaptive().rtol(1e-14).atol(1e-16).max_step(0.25)
}

/// One compartment's value in each state.
pub fn column<const N: usize>(states: &[[f64; N]], compartment: usize) -> Vec<f64> {
    states.iter().map(|state| state[compartment]).collect()
}

/// How far one compartment lies from `reference` at each time of `run`.
pub fn errors<const N: usize>(
    run: &Solution<[f64; N]>,
    reference: &Solution<[f64; N]>,
    compartment: usize,
) -> Result<Vec<f64>> {
    let expected: Vec<_> = run.times().iter().map(|&t| reference.at(t)).collect::<Result<_>>()?;
    pointwise_errors(&column(run.states(), compartment), &column(&expected, compartment))
}

/// The ends of `intervals` equal parts of the range from `first` to `last`.
pub fn evenly(first: f64, last: f64, intervals: u32) -> Vec<f64> {
    (0..=intervals)
        .map(|k| first + (last - first) * (f64::from(k) / f64::from(intervals)))
        .collect()
}
