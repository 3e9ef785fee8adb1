//! Refusals, and draws that are not to be trusted.

use std::ops::ControlFlow;
use std::sync::Mutex;
use std::time::Duration;

use epiode::error::FitError;
use epiode::fit::Observation;
use epiode::sampling::Distribution;
use epiode::{Error, Interruption, Series};

use crate::{COUNTS, LineFit, TIMES, assert_moments, line, poisson, quadrature, seen};

#[track_caller]
fn assert_says(text: impl ToString, words: &[&str]) {
    let text = text.to_string();
    assert!(words.iter().all(|part| text.contains(part)), "{text}");
}

#[test]
fn faults_of_the_statement_are_named() {
    let normal = Distribution::normal(0.0, 1.0);
    let idle = |prior| poisson().free("idle", 10.0..).prior("idle", prior);
    let lone = Series::new([1.0], [1.0]).unwrap();
    let cases: [(LineFit, &str); _] = [
        (poisson().free("idle", 0.0..), "`idle` has an open bound"),
        (poisson().observation(seen(COUNTS).normal()), "`sd(y)` has an open bound"),
        (line().free("rate", 0.0..=9.0).observe(&lone, |y| y[0]), "`sd(least squares)` has an"),
        (poisson().prior("idle", normal), "idle"),
        (poisson().prior("rate", normal), "rate"),
        (idle(normal), "for the prior of `idle`"),
        (idle(Distribution::beta(2.0, 2.0)), "within the bounds"),
        (idle(Distribution::normal(11.0, -1.0)), "the standard deviation"),
        (line().free("rate", 0.0..=1.0), "no data"),
        (poisson().chains(0), "chains"),
        (poisson().chains(26), "4 for each chain"),
        (poisson().warm_up(0), "warm_up"),
        (poisson().target_acceptance(1.0), "target_acceptance"),
    ];
    for (fit, words) in cases {
        assert_says(fit.posterior(100).unwrap_err(), &[words]);
    }
    assert!(matches!(poisson().posterior(usize::MAX), Err(Error::TooLarge { .. })));
    let missing = poisson().free("idle", ..).prior_draws(10).unwrap_err();
    assert!(matches!(missing, Error::Fit(FitError::MissingPrior { name, .. }) if name == "idle"));
}

#[test]
fn too_few_draws_are_not_trusted() {
    let posterior = poisson().posterior(101).unwrap();
    assert!(!posterior.converged());
    assert_says(&posterior, &["NOT CONVERGED", "under 400 effective draws of rate", "ask for"]);
    let lengths: Vec<usize> = posterior.draws("rate").unwrap().chains().map(<[f64]>::len).collect();
    assert_eq!(lengths, [26, 25, 25, 25]);
}

#[test]
fn rival_optima_get_chains_and_are_named() {
    let fit = |low: f64| {
        let fit =
            line().free("idle", low..=3.0).parameter_formula("rate", |p| p["idle"] * p["idle"]);
        fit.observation(seen(COUNTS).poisson())
    };
    let posterior = fit(-3.0).posterior(1000).unwrap();
    assert!((posterior.rivals()[0][0].abs() - (76.0f64 / 36.0).sqrt()).abs() < 0.02);
    let draws = posterior.draws("idle").unwrap();
    assert!(draws.iter().any(|&x| x < -1.0) && draws.iter().any(|&x| x > 1.0));
    assert_says(
        &posterior,
        &["NOT CONVERGED", "a rival optimum", "1.00 times", "disagree about idle"],
    );
    // One chain agrees with itself, but has missed half of the posterior.
    assert_says(
        fit(-3.0).chains(1).posterior(2000).unwrap(),
        &["NOT CONVERGED", "a rival optimum"],
    );
    assert!(fit(0.0).posterior(100).unwrap().rivals().is_empty());
}

#[test]
fn a_point_at_which_the_model_fails_is_rejected() {
    let fit = poisson().parameter_formula("idle", |p| (2.3 - p["rate"]).ln());
    let posterior = fit.warm_up(100).target_acceptance(0.7).posterior(2000).unwrap();
    let (mean, deviation) = quadrature(0.0, 2.3, |x| x.powi(78) * (-38.0 * x).exp());
    assert_moments(posterior.draws("rate").unwrap(), mean, deviation);
    assert!(posterior.divergences() > 0 && !posterior.converged());
    assert_says(&posterior, &["values at which the model fails", "the value of `idle`"]);
}

#[test]
fn a_narrow_ridge_is_reported_as_divergences() {
    // Only the product is seen, so the posterior thins as it curves away along a hyperbola.
    let product =
        Observation::formula(&Series::new([1.0], [0.1]).unwrap(), |_, y, p| y[0] * p["idle"]);
    let fit = line().free("rate", 0.0..=9.0).free("idle", -9.0..=9.0);
    let fit = fit.observation(product.standard_deviations([0.02]));
    let posterior = fit.warm_up(100).target_acceptance(0.6).posterior(1000).unwrap();
    assert_says(&posterior, &["NOT CONVERGED", "trajectories diverged", "target_acceptance(0.99)"]);
}

#[test]
fn the_solver_is_as_exact_as_precise_data_need() {
    epiode::model! {
        pub struct Growth {
            parameters { rate = 1.0 }
            compartments { a }
            flows { _ -> a: rate * a; }
        }
    }
    let values = Series::new([8.0], [8f64.exp()]).unwrap();
    let seen = Observation::state(&values, |y| y[0]).log_normal_with(8e-7);
    let fit = epiode::fit::Fit::new(&Growth::default(), 0.0, [1.0]).free("rate", 0.5..=2.0);
    let fit = fit.observation(seen).chains(2);
    assert_moments(fit.posterior(1000).unwrap().draws("rate").unwrap(), 1.0, 1e-7);
    assert_says(fit.rtol(1e-4).posterior(100).unwrap(), &["the solver's error", "smaller `.rtol"]);
}

#[test]
fn a_model_that_misses_the_data_is_doubted() {
    let fit =
        line().free("rate", 0.0..=99.0).observation(seen(TIMES.map(|t| 9.0 * t * t)).poisson());
    assert_says(fit.posterior(100).unwrap(), &["times the variance"]);
}

#[test]
fn a_cancelled_run_keeps_its_draws() {
    let last = Mutex::new(None);
    let whole = poisson().progress(|progress| {
        *last.lock().unwrap() = Some(progress);
        ControlFlow::Continue(())
    });
    let whole = whole.posterior(2000).unwrap();
    let last = last.lock().unwrap().unwrap();
    assert!(last.draws == 2000 && last.warm_up_draws >= 600 && whole.interruption().is_none());

    let stop_at = |most: u64| {
        poisson().progress(move |progress| match progress.draws < most {
            true => ControlFlow::Continue(()),
            false => ControlFlow::Break(()),
        })
    };
    for most in [1, 700] {
        let stopped = stop_at(most).posterior(2000).unwrap();
        assert_eq!(stopped.interruption(), Some(Interruption::Cancelled));
        assert_says(&stopped, &["NOT CONVERGED", "was cancelled after"]);
        assert!(!stopped.to_string().contains("NaN"));
        let draws = stopped.draws("rate").unwrap();
        assert!((most..most + 4).contains(&(draws.len() as u64)));
        for kept in draws.chains() {
            assert!(whole.draws("rate").unwrap().chains().any(|chain| chain.starts_with(kept)));
        }
        assert!(stopped.leave_one_out().unwrap().elpd().is_finite());
    }
    assert_eq!(stop_at(0).posterior(2000).unwrap_err(), Error::Cancelled);
    assert_eq!(poisson().time_limit(Duration::ZERO).posterior(2000).unwrap_err(), Error::TimeLimit);
}
