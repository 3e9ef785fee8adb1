//! With priors, `solve` gives the mode.

use std::f64::consts::TAU;

use approx::assert_relative_eq;
use epiode::Series;
use epiode::fit::Observation;
use epiode::sampling::Distribution;

use crate::{COUNTS, TIMES, line, poisson, regression, seen};

#[test]
fn the_mode_is_found_and_named() {
    let fit = poisson().solve().unwrap();
    assert_relative_eq!(fit.model().rate, 78.0 / 38.0, max_relative = 1e-6);
    assert!(fit.is_posterior_mode() && fit.to_string().starts_with("POSTERIOR MODE"));
    let log_factorial = |n: f64| (1..=n as u32).map(|k| f64::from(k).ln()).sum::<f64>();
    let terms = TIMES.iter().zip(COUNTS).map(|(t, y)| {
        let mean = t * 78.0 / 38.0;
        y * mean.ln() - mean - log_factorial(y)
    });
    assert_relative_eq!(fit.log_likelihood(), terms.sum::<f64>(), max_relative = 1e-6);

    let plain = line().free("rate", 0.0..).observation(seen(COUNTS).poisson()).solve().unwrap();
    assert!(!plain.is_posterior_mode() && !plain.to_string().contains("POSTERIOR"));
}

#[test]
fn a_normal_posterior_has_exact_errors_and_intervals() {
    // One value and two unknowns: the priors make up for the data.
    let sum = Observation::formula(&Series::new([1.0], [3.0]).unwrap(), |_, y, p| y[0] + p["idle"]);
    let mut fit = line().observation(sum.standard_deviations([1.0]));
    for name in ["rate", "idle"] {
        fit = fit.free(name, ..).prior(name, Distribution::normal(0.0, 1.0));
    }
    let (fit, deviation) = (fit.solve().unwrap(), (2.0f64 / 3.0).sqrt());
    assert_relative_eq!(
        fit.estimate("rate").unwrap().standard_error.unwrap(),
        deviation,
        epsilon = 1e-6
    );
    let interval = fit.interval("rate", 0.95).unwrap();
    assert_relative_eq!(*interval.end(), 1.0 + 1.959964 * deviation, epsilon = 1e-3);
    let profile = fit.profile("rate", 0.95).unwrap();
    let top = profile.log_likelihoods().iter().copied().fold(f64::MIN, f64::max);
    assert_relative_eq!(top, -1.5 * (1.0 + TAU.ln()), epsilon = 1e-6);
}

#[test]
fn a_deviation_follows_its_prior() {
    let (_, squares, _) = regression();
    // Under a half-normal prior of scale 1, the variance v solves v² + 8v = squares.
    let expected = ((16.0 + squares).sqrt() - 4.0).sqrt();
    for (seen, name) in [(seen(COUNTS).normal(), "sd(y)"), (seen(COUNTS), "sd(least squares)")] {
        let fit = line().free("rate", ..).observation(seen);
        let fit = fit.prior(name, Distribution::normal(0.0, 1.0)).solve().unwrap();
        assert_relative_eq!(fit.estimate(name).unwrap().value, expected, max_relative = 1e-6);
    }
}

#[test]
fn bounds_where_the_prior_vanishes_are_kept_clear_of() {
    let cases = [
        (Distribution::gamma(1.5, 2.0), 1.0),
        (Distribution::log_normal(1e-6, 1.0), 1e-6 / std::f64::consts::E),
        (Distribution::beta(2.0, 3.0), 1.0 / 3.0),
        (Distribution::triangular(4.0, 5.0, 9.0), 5.0),
    ];
    for (prior, mode) in cases {
        let fit = poisson().free("idle", 0.0..).prior("idle", prior).solve().unwrap();
        assert_relative_eq!(fit.model().idle, mode, max_relative = 1e-3);
        assert_relative_eq!(fit.model().rate, 78.0 / 38.0, max_relative = 1e-3);
        let interval = fit.interval("idle", 0.95).unwrap();
        assert!(*interval.start() > 0.0 && interval.contains(&mode), "{prior:?}: {interval:?}");
    }
}

#[test]
fn an_infinite_density_has_no_mode() {
    let fit = poisson().free("idle", 0.0..).prior("idle", Distribution::gamma(0.5, 1.0));
    assert!(fit.solve().unwrap_err().to_string().contains("`idle` is infinite at 0.0"));
}
