//! Posteriors that are known in closed form or by quadrature.

use std::f64::consts::PI;

use epiode::Series;
use epiode::compartmental::{Along, Schedule, Scheduled};
use epiode::fit::{Condition, Fit, Observation, Period};
use epiode::sampling::Distribution;
use epiode::strata::{Strata, Stratified};

use crate::{COUNTS, Line, TIMES, assert_moments, line, poisson, quadrature, regression, seen};

#[test]
fn gamma_and_poisson() {
    let posterior = poisson().posterior(2000).unwrap();
    assert!(posterior.converged() && posterior.warnings().is_empty(), "{posterior}");
    assert_moments(posterior.draws("rate").unwrap(), 79.0 / 38.0, 79f64.sqrt() / 38.0);

    // With no cases, the density stays infinite at the bound.
    let fit = line().free("rate", 0.0..).prior("rate", Distribution::gamma(0.5, 0.5));
    let posterior = fit.observation(seen([0.0; 8]).poisson()).posterior(4000).unwrap();
    assert_moments(posterior.draws("rate").unwrap(), 0.5 / 38.0, 0.5f64.sqrt() / 38.0);
}

#[test]
fn beta_and_binomial_with_a_missing_prior_uniform() {
    let positives = Observation::state(&Series::new([1.0], [9.0]).unwrap(), |y| y[0]);
    let fit = line().free("rate", 0.0..=1.0).observation(positives.binomial([10.0]));
    let with_prior = fit.clone().prior("rate", Distribution::beta(2.0, 5.0));
    for (fit, a, b) in [(fit, 10.0, 2.0f64), (with_prior, 11.0, 6.0)] {
        let deviation = (a * b / (a + b + 1.0)).sqrt() / (a + b);
        assert_moments(fit.posterior(2000).unwrap().draws("rate").unwrap(), a / (a + b), deviation);
    }
}

#[test]
fn normal_and_normal_within_any_distant_bounds() {
    let (slope, _, times) = regression();
    let precision = times / 4.0 + 25.0;
    for (low, high) in [(f64::NEG_INFINITY, f64::INFINITY), (-1e30, 1e30), (f64::NEG_INFINITY, 9.0)]
    {
        let fit = line().free("rate", low..=high).prior("rate", Distribution::normal(1.0, 0.2));
        let fit = fit.observation(seen(COUNTS).standard_deviations([2.0; 8]));
        let mean = (slope * times / 4.0 + 25.0) / precision;
        assert_moments(
            fit.posterior(2000).unwrap().draws("rate").unwrap(),
            mean,
            precision.powf(-0.5),
        );
    }
}

#[test]
fn least_squares_gives_students_t() {
    let (slope, squares, times) = regression();
    let posterior =
        line().free("rate", -9.0..=9.0).observation(seen(COUNTS)).posterior(4000).unwrap();
    assert_moments(posterior.draws("rate").unwrap(), slope, (squares / (5.0 * times)).sqrt());
    let ratio = posterior.evaluate(|draw| Ok(squares / draw["sd(least squares)"].powi(2)));
    assert_moments(&ratio.unwrap(), 7.0, 14f64.sqrt());
}

#[test]
fn a_deep_funnel_is_followed_to_its_neck() {
    // One value says nothing of the deviation, which pins the rate ever more tightly as it falls.
    let lone = Observation::state(&Series::new([1.0], [1.0]).unwrap().named("y"), |y| y[0]);
    let fit = line().free("rate", -1e6..=1e6).observation(lone.normal());
    let posterior = fit.prior("sd(y)", Distribution::log_normal(1.0, 2.0)).posterior(2000).unwrap();
    assert!(posterior.converged(), "{posterior}");
    assert_moments(&posterior.evaluate(|draw| Ok(draw["sd(y)"].ln())).unwrap(), 0.0, 2.0);
    let standardised = posterior.evaluate(|draw| Ok((draw["rate"] - 1.0) / draw["sd(y)"]));
    assert_moments(&standardised.unwrap(), 0.0, 1.0);
}

#[test]
fn the_noise_may_be_the_only_unknown() {
    let fit = line().observation(seen(COUNTS));
    let squares: f64 = TIMES.iter().zip(COUNTS).map(|(t, y)| (y - 0.5 * t).powi(2)).sum();
    let posterior =
        fit.prior("sd(least squares)", Distribution::log_uniform(0.01, 1e3)).posterior(2000);
    let ratio = posterior.unwrap().evaluate(|draw| Ok(squares / draw["sd(least squares)"].powi(2)));
    assert_moments(&ratio.unwrap(), 8.0, 4.0);
}

#[test]
fn log_normal_and_log_normal_at_a_tiny_scale() {
    let fit = line().free("rate", 0.0..).prior("rate", Distribution::log_normal(1e-9, 0.5));
    let fit = fit.observation(seen(COUNTS.map(|y| 1e-9 * y)).log_normal_with(0.5));
    let logarithm = fit.posterior(2000).unwrap().evaluate(|draw| Ok((1e9 * draw["rate"]).ln()));
    let sum: f64 = COUNTS.iter().zip(TIMES).map(|(y, t)| (y / t).ln()).sum();
    assert_moments(&logarithm.unwrap(), sum / 9.0, 0.5 / 3.0);
}

#[test]
fn an_unknown_with_no_effect_keeps_its_prior() {
    let (open, half) = (f64::INFINITY, (2.0 / PI).sqrt());
    let log_uniform = quadrature(0.1, 10.0, f64::recip);
    let cut_gamma = quadrature(1.0, 4.0, |x| x * (-x).exp());
    let cases = [
        (Distribution::uniform(-3.0, 9.0), 0.0, open, (4.5, 9.0 / 12f64.sqrt())),
        (Distribution::log_uniform(0.1, 10.0), 0.0, open, log_uniform),
        (Distribution::triangular(1.0, 2.0, 6.0), -open, open, (3.0, (21.0f64 / 18.0).sqrt())),
        (Distribution::normal(0.0, 1.0), -open, 0.0, (-half, (1.0 - half * half).sqrt())),
        (Distribution::gamma(2.0, 1.0).truncated(1.0..), 0.0, 4.0, cut_gamma),
        (Distribution::beta(0.5, 0.5), 0.0, 1.0, (0.5, 0.125f64.sqrt())),
    ];
    for (prior, low, high, (mean, deviation)) in cases {
        let fit = poisson().free("idle", low..=high).prior("idle", prior);
        for draws in [fit.posterior(2000), fit.prior_draws(2000)] {
            assert_moments(draws.unwrap().draws("idle").unwrap(), mean, deviation);
        }
    }
}

#[test]
fn beta_binomial_noise_and_values_below_a_limit() {
    let rising = |from: f64, count: u32| (0..count).map(|j| from + f64::from(j)).product::<f64>();
    let positives = Observation::state(&Series::new([1.0], [3.0]).unwrap(), |y| y[0]);
    let fit = line().free("rate", 0.0..=1.0).observation(positives.beta_binomial_with([12.0], 0.2));
    let (mean, deviation) = quadrature(0.0, 1.0, |p| rising(4.0 * p, 3) * rising(4.0 - 4.0 * p, 9));
    assert_moments(fit.posterior(2000).unwrap().draws("rate").unwrap(), mean, deviation);

    let few = Observation::state(&Series::new([1.0], [0.0]).unwrap(), |y| y[0]);
    let fit = line().free("rate", 0.0..=6.0).observation(few.poisson().detection_limit(3.0));
    let (mean, deviation) = quadrature(0.0, 6.0, |m| (-m).exp() * (1.0 + m + 0.5 * m * m));
    assert_moments(fit.posterior(2000).unwrap().draws("rate").unwrap(), mean, deviation);
}

#[test]
fn flows_under_a_schedule() {
    let halved = Schedule::steps([(4.5, 0.5)]).unwrap().relative();
    let model = Scheduled::new(Line::default()).with("rate", halved).unwrap();
    let daily = Series::new(TIMES, COUNTS).unwrap();
    let posterior = Fit::new(&model, 0.0, [0.0])
        .free("rate", 0.0..)
        .prior("rate", Distribution::gamma(3.0, 0.5))
        .observation(Observation::flow(&daily, Along::inflow("a"), Period::Ending(1.0)).poisson())
        .posterior(1200);
    // The exposure is 4.5 + 3.5 / 2.
    assert_moments(posterior.unwrap().draws("rate").unwrap(), 79.0 / 8.25, 79f64.sqrt() / 8.25);
}

#[test]
fn the_date_of_a_switch() {
    epiode::model! {
        pub struct Onset {
            parameters { date = 2.0 }
            compartments { a }
            time { t }
            flows { _ -> a: t.switch_at(date, 1.0, 3.0); }
        }
    }
    let fit = Fit::new(&Onset::default(), 0.0, [0.0]).free("date", 0.0..=8.0);
    let posterior = fit.observation(seen(COUNTS).standard_deviations([3.0; 8])).posterior(1200);
    let (mean, deviation) = quadrature(0.0, 8.0, |date| {
        let misses = TIMES.iter().zip(COUNTS).map(|(t, y)| y - t - 2.0 * (t - date).max(0.0));
        (-misses.map(|miss| miss * miss).sum::<f64>() / 18.0).exp()
    });
    assert_moments(posterior.unwrap().draws("date").unwrap(), mean, deviation);
}

#[test]
fn a_total_over_strata() {
    let ages = Strata::new("age", ["young", "old"]).factors("rate", [1.0, 3.0]);
    let model = Stratified::new(Line::default()).by(ages).unwrap();
    let posterior = Fit::new(&model, 0.0, vec![0.0; 2])
        .free("rate", 0.0..)
        .prior("rate", Distribution::gamma(3.0, 0.5))
        .observation(Observation::total(&Series::new(TIMES, COUNTS).unwrap(), "a").poisson())
        .posterior(1200);
    assert_moments(posterior.unwrap().draws("rate").unwrap(), 79.0 / 146.0, 79f64.sqrt() / 146.0);
}

#[test]
fn each_condition_has_its_own_model() {
    let place = |name: &str, factor: f64| {
        let counts = seen(COUNTS.map(|y| factor * y)).poisson();
        Condition::new(name).free("rate", 0.0..=100.0).observation(counts)
    };
    let fit = line().condition(place("north", 1.0)).condition(place("south", 2.0));
    let posterior =
        fit.prior("rate in north", Distribution::gamma(3.0, 0.5)).posterior(2000).unwrap();
    assert_moments(posterior.draws("rate in north").unwrap(), 79.0 / 38.0, 79f64.sqrt() / 38.0);
    let south = posterior.condition("south").unwrap().evaluate(|draw| Ok(draw.model()?.rate));
    assert_moments(&south.unwrap(), 153.0 / 36.0, 153f64.sqrt() / 36.0);
    assert!(posterior.ensemble(1.0).unwrap_err().to_string().contains(".condition(name)"));
}
