//! Priors, and draws from the posterior.
#![cfg(feature = "bayes")]

#[path = "../common/calibration.rs"]
mod calibration;
mod diagnostics;
mod doubts;
mod exact;
mod mode;
#[cfg(feature = "plot")]
mod output;
mod questions;
mod school;

use epiode::Series;
use epiode::fit::{Draws, Fit, Observation};
use epiode::sampling::Distribution;

epiode::model! {
    /// `a` is rate·t, which makes many posteriors conjugate.
    pub struct Line {
        parameters { rate = 0.5, idle = 0.5 }
        compartments { a }
        flows { _ -> a: rate + 0.0 * idle; }
    }
}

type LineFit = Fit<'static, Line, [f64; 1]>;

const TIMES: [f64; 8] = [1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0];
/// They add up to 76, and the times to 36.
const COUNTS: [f64; 8] = [2.0, 5.0, 4.0, 9.0, 13.0, 10.0, 17.0, 16.0];

fn line() -> LineFit {
    Fit::new(&Line::default(), 0.0, [0.0])
}

fn seen(values: [f64; 8]) -> Observation<'static> {
    Observation::state(&Series::new(TIMES, values).unwrap().named("y"), |y| y[0])
}

/// The posterior of `rate` is gamma, with shape 79 and scale 1/38.
fn poisson() -> LineFit {
    let fit = line().free("rate", 0.0..).prior("rate", Distribution::gamma(3.0, 0.5));
    fit.observation(seen(COUNTS).poisson())
}

/// The slope of least squares through the origin, its sum of squares, and that of the times.
fn regression() -> (f64, f64, f64) {
    let sum = |term: &dyn Fn(f64, f64) -> f64| -> f64 {
        TIMES.into_iter().zip(COUNTS).map(|(t, y)| term(t, y)).sum()
    };
    let slope = sum(&|t, y| t * y) / sum(&|t, _| t * t);
    (slope, sum(&|t, y| (y - slope * t).powi(2)), sum(&|t, _| t * t))
}

/// Asserts that the mean and the variance are right to within four Monte Carlo errors, and that
/// those errors are small.
#[track_caller]
fn assert_moments(draws: &Draws, mean: f64, deviation: f64) {
    let squares = draws.chains().map(|chain| chain.iter().map(|x| (x - mean).powi(2)));
    let squares = Draws::from_chains(squares).unwrap();
    for (draws, expected, scale) in
        [(draws, mean, deviation), (&squares, deviation.powi(2), 2.0 * deviation.powi(2))]
    {
        let (found, error) = (draws.mean(), draws.monte_carlo_error());
        assert!((found - expected).abs() < 4.0 * error, "{found} ± {error} is not {expected}");
        assert!(error < 0.08 * scale, "{found} ± {error} is too vague");
    }
}

/// The mean and the deviation of a density on a range, by the midpoint rule.
fn quadrature(low: f64, high: f64, density: impl Fn(f64) -> f64) -> (f64, f64) {
    let nodes = (0..4000).map(|k| low + (high - low) * (f64::from(k) + 0.5) / 4000.0);
    let [mass, first, second] =
        [0, 1, 2].map(|power| nodes.clone().map(|x| x.powi(power) * density(x)).sum::<f64>());
    (first / mass, (second / mass - (first / mass).powi(2)).sqrt())
}
