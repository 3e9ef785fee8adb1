//! Data made from closed forms give back the values that made them.

use approx::assert_relative_eq;
use epiode::Series;
use epiode::compartmental::{Along, Schedule, Scheduled};
use epiode::fit::{Fit, Observation, Period};

use crate::{Chain, Decay, Lockdown, Wave, days, exact, middle};

fn decay() -> Fit<'static, Decay, [f64; 2]> {
    Fit::new(&Decay::default(), 0.0, [1000.0, 0.0]).free("rate", 0.0..=5.0)
}

fn left(t: f64) -> f64 {
    1000.0 * (-0.3 * t).exp()
}

#[test]
fn amounts_in_every_kind_of_period() {
    let times = [2.0, 4.0, 8.0, 10.0];
    let with_gaps = Series::new(
        [-3.0, 2.0, 4.0, 7.0, 8.0],
        [f64::NAN, left(0.0) - left(2.0), left(2.0) - left(4.0), f64::NAN, left(7.0) - left(8.0)],
    );
    for (series, period) in [
        (exact(&times, |t| left(t - 2.0) - left(t)), Period::Ending(2.0)),
        (exact(&times, |t| left(t) - left(t + 2.0)), Period::Starting(2.0)),
        (exact(&times, |t| left(0.0) - left(t)), Period::SinceStart),
        (with_gaps.unwrap(), Period::SincePrevious),
    ] {
        let reported = series.scale_values(0.4).unwrap().named("cases");
        let cases = || Observation::flow(&reported, Along::flow("a", "b"), period);
        let known = decay().observation(cases().reporting(0.4)).solve().unwrap();
        assert_relative_eq!(known.model().rate, 0.3, epsilon = 1e-6);
        let free = decay().observation(cases().free_reporting(0.0..=1.0)).solve().unwrap();
        assert_relative_eq!(free.estimate("reporting(cases)").unwrap().value, 0.4, epsilon = 1e-6);
        let band = free.curve(0, 0.95).unwrap();
        assert_relative_eq!(
            band.fitted().last().unwrap(),
            reported.values().last().unwrap(),
            epsilon = 1e-3
        );
    }
}

#[test]
fn states_and_flows_together_at_different_times() {
    let share = exact(&[0.5, 1.5, 6.0], |t| middle(2.0, 0.5, t));
    let entered = exact(&days(3), |t| (-2.0 * (t - 1.0)).exp() - (-2.0 * t).exp());
    let finished = exact(&[2.5, 7.0], |t| 1.0 - (-2.0 * t).exp() - middle(2.0, 0.5, t));
    let fit = Fit::new(&Chain::default(), 0.0, [3.0, 0.0, 0.0])
        .free("first", 0.1..=10.0)
        .free("second", 0.1..=10.0)
        .free_start("a", 0.0..=10.0)
        .observation(Observation::flow(&entered, Along::inflow("b"), Period::SincePrevious))
        .observe(&share, |y| y[1] / (y[0] + y[1] + y[2]))
        .observation(Observation::flow(&finished, Along::outflow("b"), Period::SinceStart))
        .solve()
        .unwrap();
    for (estimate, truth) in fit.estimates().iter().zip([2.0, 0.5, 1.0]) {
        assert_relative_eq!(estimate.value, truth, max_relative = 1e-6);
    }
}

#[test]
fn a_stiff_model() {
    let times = [2e-8, 1e-7, 3e-7, 1.0, 10.0, 30.0, 100.0];
    let fit = Fit::new(&Chain { first: 1e6, second: 1.0 }, 0.0, [1.0, 0.0, 0.0])
        .free("first", 1e4..=1e9)
        .free("second", 1e-3..=10.0)
        .observe(&exact(&times, |t| middle(1e7, 0.05, t)), |y| y[1])
        .starts(3)
        .solve()
        .unwrap();
    assert_relative_eq!(fit.model().first, 1e7, max_relative = 1e-6);
    assert_relative_eq!(fit.model().second, 0.05, max_relative = 1e-6);
}

#[test]
fn the_date_of_a_jump() {
    let data = exact(&days(12), |t| (-0.05 * t.min(6.4) - 0.7 * (t - 6.4).max(0.0)).exp());
    let fit = Fit::new(&Lockdown::default(), 0.0, [1.0, 0.0])
        .free("before", 0.0..=2.0)
        .free("after", 0.0..=2.0)
        .free("date", 1.0..=11.0)
        .observe(&data, |y| y[0])
        .solve()
        .unwrap();
    for (estimate, truth) in fit.estimates().iter().zip([0.05, 0.7, 6.4]) {
        assert_relative_eq!(estimate.value, truth, max_relative = 1e-6);
    }
}

#[test]
fn a_parameter_under_a_schedule() {
    let halved = Schedule::steps([(2.0, 0.5)]).unwrap().relative();
    let model = Scheduled::new(Decay::default()).with("rate", halved).unwrap();
    let data = exact(&days(6), |t| left(t.min(2.0) + 0.5 * (t - 2.0).max(0.0)));
    let fit = Fit::new(&model, 0.0, [1000.0, 0.0]).free("rate", 0.0..=5.0).observe(&data, |y| y[0]);
    assert_relative_eq!(fit.solve().unwrap().model().unscheduled().rate, 0.3, epsilon = 1e-7);
}

#[test]
fn units_do_not_matter() {
    for (size, tau) in [(1e-6, 1.0), (1e9, 1.0), (1.0, 1e9), (1.0, 1e-9)] {
        let times: Vec<f64> = days(8).iter().map(|t| t * tau).collect();
        let data = exact(&times, |t| size * left(t / tau));
        let fit = Fit::new(&Decay { rate: 1.0 / tau, ..Decay::default() }, 0.0, [size * 50.0, 0.0])
            .free("rate", 0.0..=10.0 / tau)
            .free_start("a", 0.0..=f64::INFINITY)
            .observe(&data, |y| y[0])
            .starts(1)
            .solve()
            .unwrap();
        assert_relative_eq!(fit.model().rate * tau, 0.3, max_relative = 1e-6);
        assert_relative_eq!(fit.start()[0] / size, 1000.0, max_relative = 1e-6);
    }
}

epiode::model! {
    /// y = 1 / (1 − growth·t), which blows up.
    pub struct Runaway {
        parameters { growth = 0.06 }
        compartments { y }
        flows { _ -> y: growth * y * y; }
    }
}

#[test]
fn trial_points_that_blow_up_do_not_end_the_fit() {
    // Anything from 0.1 up blows up within the data: a step from 0.06, and a guess of 0.5.
    let data = exact(&days(10), |t| 1.0 / (1.0 - 0.099 * t));
    for (growth, starts) in [(0.06, 1), (0.5, 10)] {
        let fit = Fit::new(&Runaway { growth }, 0.0, [1.0]).free("growth", 0.0..=1.0);
        let fit = fit.observe(&data, |y| y[0]).starts(starts).solve().unwrap();
        assert_relative_eq!(fit.model().growth, 0.099, max_relative = 1e-6);
    }
}

#[test]
fn more_starts_escape_a_local_optimum_and_a_seed_repeats() {
    let data = exact(&days(12), |t| (2.2 * t).sin());
    let fit = Fit::new(&Wave::default(), 0.0, [0.0])
        .free("frequency", 0.1..=3.0)
        .observe(&data, |y| y[0]);
    assert!(fit.clone().starts(1).solve().unwrap().sum_of_squares() > 1.0);
    let fit = fit.starts(30).seed(5);
    let (once, again) = (fit.solve().unwrap(), fit.solve().unwrap());
    assert_relative_eq!(once.model().frequency, 2.2, epsilon = 1e-6);
    assert_eq!(once.estimates(), again.estimates());
}

/// With a running total for each series, this would need over 100 million sensitivities.
#[test]
fn thousands_of_series_share_the_totals_of_their_flows() {
    let fit = Fit::new(&Chain { first: 1.0, second: 0.5 }, 0.0, [1.0, 0.0, 0.0]);
    let fit = (1..=8000).fold(fit.free("first", 0.6..=5.0), |fit, k| {
        let t = f64::from(k) / 1000.0;
        let entered = 1.0 - (-2.0 * t).exp();
        let (along, amount) = match k % 2 {
            0 => (Along::flow("a", "b"), entered),
            _ => (Along::flow("b", "c"), entered - middle(2.0, 0.5, t)),
        };
        fit.observation(Observation::flow(&exact(&[t], |_| amount), along, Period::SinceStart))
    });
    assert_relative_eq!(fit.starts(1).solve().unwrap().model().first, 2.0, max_relative = 1e-6);
}
