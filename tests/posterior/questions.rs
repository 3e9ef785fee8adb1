//! Bands, ensembles and leave-one-out, beside their closed forms.

use approx::assert_relative_eq;
use epiode::compartmental::{Along, Schedule, Scheduled};
use epiode::error::FitError;
use epiode::fit::Observation;
use epiode::methods::Auto;
use epiode::sampling::Distribution;
use epiode::{Error, Series};

use crate::{COUNTS, TIMES, assert_moments, line, poisson, regression, seen};

#[test]
fn forecasts_of_counts_are_gamma_and_negative_binomial() {
    let posterior = poisson().posterior(4000).unwrap();
    let curve = posterior.curve_at("y", [1.0, 100.0], 0.9).unwrap();
    // The quantiles are SciPy's.
    assert_relative_eq!(curve.median()[1], 207.02, max_relative = 0.015);
    assert_relative_eq!(curve.credible().0[1], 170.97, max_relative = 0.025);
    assert_relative_eq!(curve.credible().1[1], 247.80, max_relative = 0.025);
    assert_eq!((curve.prediction().0[0], curve.prediction().1[0]), (0.0, 5.0));
    assert_relative_eq!(curve.prediction().0[1], 165.0, epsilon = 4.0);
    assert_relative_eq!(curve.prediction().1[1], 255.0, epsilon = 5.0);
    assert_eq!(posterior.curve(0, 0.9).unwrap().times().len(), 201);
    for times in [[2.0, 1.0], [-1.0, 1.0], [1.0, f64::NAN]] {
        assert!(!posterior.curve_at(0, times, 0.9).unwrap_err().to_string().contains("at draw"));
    }
}

#[test]
fn a_forecast_of_positives_is_beta_binomial() {
    let positives = Observation::state(&Series::new([1.0], [30.0]).unwrap(), |y| y[0]);
    let fit = line().free("rate", 0.0..=1.0).observation(positives.binomial([100.0]));
    let curve = fit.posterior(4000).unwrap().curve_at(0, [1.0], 0.9).unwrap();
    assert_eq!(curve.trials(), Some(&[100.0][..]));
    // The quantiles are SciPy's.
    assert_relative_eq!(curve.credible().1[0], 38.07, epsilon = 0.8);
    assert_relative_eq!(curve.prediction().0[0], 20.0, epsilon = 1.0);
    assert_relative_eq!(curve.prediction().1[0], 41.0, epsilon = 1.0);
}

#[test]
fn a_forecast_by_least_squares_is_students_t() {
    let (slope, squares, times) = regression();
    let posterior =
        line().free("rate", -9.0..=9.0).observation(seen(COUNTS)).posterior(4000).unwrap();
    let curve = posterior.curve_at(0, [10.0], 0.8).unwrap();
    let reach = 1.414924 * (squares / 7.0 * (1.0 + 100.0 / times)).sqrt();
    assert_relative_eq!(curve.prediction().0[0], 10.0 * slope - reach, epsilon = 0.1 * reach);
    assert_relative_eq!(curve.prediction().1[0], 10.0 * slope + reach, epsilon = 0.1 * reach);
}

#[test]
fn what_a_policy_averts_has_an_interval() {
    let posterior = poisson().posterior(2000).unwrap();
    let (method, arrivals) = (Auto.adaptive(), Along::inflow("a"));
    let halved = |model, start| {
        let schedule = Schedule::steps([(10.0, 0.5)])?.relative();
        Ok((Scheduled::new(model).with("rate", schedule)?, start))
    };
    let without = posterior.ensemble(30.0).unwrap().amounts(method, &arrivals);
    let mut with = posterior.ensemble_with(30.0, halved).unwrap().amounts(method, &arrivals);
    let averted = posterior.difference(&without, &with).unwrap();
    for (averted, rate) in averted.iter().zip(posterior.draws("rate").unwrap()) {
        assert_relative_eq!(*averted, 10.0 * rate, max_relative = 1e-9);
    }

    assert!(
        posterior.difference(&without, &with[1..]).is_err() && posterior.ensemble(-1.0).is_err()
    );
    with[7] = Err(Error::Cancelled);
    let failure = posterior.difference(&without, &with).unwrap_err();
    assert!(matches!(failure, Error::Fit(FitError::AtDraw { index: 7, .. })));
    assert!(posterior.evaluate(|draw| Ok((2.0 - draw["rate"]).ln())).is_err());
}

#[test]
fn the_priors_alone_need_no_data() {
    let fit = line().free("rate", 0.0..).prior("rate", Distribution::gamma(3.0, 0.5));
    let prior = fit.prior_draws(4000).unwrap();
    assert_moments(&prior.evaluate(|draw| Ok(draw.model()?.rate)).unwrap(), 1.5, 0.75f64.sqrt());
    assert!(prior.to_string().ends_with("4000 draws from the priors alone"));
    assert!(prior.leave_one_out().is_err());

    let prior = poisson().prior_draws(4000).unwrap();
    assert_relative_eq!(
        prior.curve_at(0, [10.0], 0.9).unwrap().prediction().1[0],
        33.0,
        epsilon = 2.0
    );
    let unsized_noise = fit.observation(seen(COUNTS)).prior_draws(10).unwrap();
    assert!(unsized_noise.curve(0, 0.9).unwrap_err().to_string().contains("sd(least squares)"));
}

#[test]
fn leave_one_out_matches_exact_refits() {
    let found = poisson().posterior(4000).unwrap().leave_one_out().unwrap();
    assert!(found.is_reliable() && (0.3..1.0).contains(&found.effective_parameters()), "{found}");
    for (point, (time, count)) in found.points().iter().zip(TIMES.into_iter().zip(COUNTS)) {
        // Without this value the rate is gamma, so the value is negative binomial.
        let (shape, chance) = (79.0 - count, time / 38.0);
        let orders: f64 =
            (0..count as u32).map(|j| ((shape + f64::from(j)) / f64::from(j + 1)).ln()).sum();
        let exact = orders + count * chance.ln() + shape * (1.0 - chance).ln();
        assert_relative_eq!(point.elpd, exact, epsilon = 0.03);
    }

    let other = |seen| line().free("rate", 0.0..=99.0).observation(seen).posterior(2000).unwrap();
    let vague = other(seen(COUNTS).negative_binomial_with(5.0)).leave_one_out().unwrap();
    let comparison = found.compare(&vague).unwrap();
    assert!(comparison.to_string().starts_with("the first model predicts better"), "{comparison}");
    assert!(found.compare(&found).unwrap().to_string().starts_with("the data do not choose"));
    assert!(found.compare(&other(seen(COUNTS)).leave_one_out().unwrap()).is_err());

    let mut stray = COUNTS;
    stray[7] = 160.0;
    let swayed = other(seen(stray).poisson()).leave_one_out().unwrap();
    assert!(!swayed.is_reliable() && swayed.to_string().contains("y at t = 8"), "{swayed}");
    assert!(found.compare(&swayed).is_err());
}
