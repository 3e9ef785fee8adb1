//! Trouble in the middle of a solve: it is stepped round, or reported with the part before it.

use epiode::methods::{Dopri5, Rodas5P};
use epiode::scalar::Real;
use epiode::{Error, Event};

use crate::solvers::*;

fn retries_a_trial_step_that_gives_nan<T: Real>() {
    for sign in [T::one(), -T::one()] {
        let draining = scalar(|_, y: T| -sign * y.sqrt());
        let span = (T::zero(), sign * T::from(1.9).unwrap());
        for tolerance in [1e-2, 1e-3, 1e-4] {
            for solver in adaptive(tolerance, 1e-3 * tolerance) {
                let solution = solver.solve(&problem(&draining, span, &[T::one()]));
                assert_near(solution.final_state()[0], 0.0025, tolerance, &solver);
            }
        }
    }
}

#[test]
fn nan_in_a_trial_step_shortens_it() {
    retries_a_trial_step_that_gives_nan::<f64>();
    retries_a_trial_step_that_gives_nan::<f32>();

    let draining = scalar(|_, y: f64| -y.sqrt());
    let solution = problem(&draining, (0.0, 1.9), &[1.0]).solve(Dopri5.adaptive().first_step(1.9));
    assert!(solution.unwrap().stats().rejections > 0);
}

fn reports_a_blow_up<T: Real>() {
    for sign in [T::one(), -T::one()] {
        let explosive = scalar(|_, y: T| sign * y * y);
        let problem = problem(&explosive, (T::zero(), sign + sign), &[T::one()]);
        for solver in all(0.01).into_iter().chain(adaptive(1e-3, 1e-6)) {
            let (Error::NotFinite { time, .. } | Error::StepTooSmall { time, .. }) =
                solver.refuse(&problem)
            else {
                panic!("{solver:?}: {}", solver.refuse(&problem));
            };
            // Fixed steps pass the pole, and take some more to overflow.
            assert_near(time.abs(), 1.0, if solver.step.is_some() { 0.35 } else { 1e-2 }, &solver);
            let part = solver.solve_until_failure(&problem).unwrap();
            assert!(part.states().iter().all(|state| state[0].is_finite()), "{solver:?}");
            assert_eq!(part.times().last(), Some(&part.final_time()));
            assert_near(part.at(sign / (sign + sign).abs()).unwrap()[0], 2.0, 0.05, &solver);
        }
    }
}

#[test]
fn a_blow_up_says_where_and_keeps_what_came_before() {
    reports_a_blow_up::<f64>();
    reports_a_blow_up::<f32>();
}

#[test]
fn a_system_that_turns_to_nan_says_where() {
    for edge in [0.0, 0.55] {
        let broken = scalar(|t, y: f64| if t < edge { -y } else { f64::NAN });
        for solver in all(0.1) {
            let error = solver.refuse(&problem(&broken, (0.0, 1.0), &[1.0]));
            let (Error::NotFinite { time, .. } | Error::StepTooSmall { time, .. }) = error else {
                panic!("{solver:?}: {error}");
            };
            assert_near(time, edge, solver.step.unwrap_or(1e-9), &solver);
        }
    }
}

#[test]
fn an_event_that_gives_nan_is_named() {
    let condition = Event::when(|t: f64, _| (0.5 - t).sqrt() + 1.0);
    let action = Event::at([0.5]).then(|_, y| y[0] = f64::NAN);
    for solver in all(0.1) {
        for event in [&condition, &action] {
            let problem = problem(&decay, (0.0, 1.0), &[1.0]).event(event.clone());
            assert!(solver.refuse(&problem).to_string().contains("event"), "{solver:?}");
        }
    }
}

#[test]
fn the_step_limit_says_how_far_the_solve_came() {
    let wave = scalar(|t: f64, _| t.cos());
    let problem = problem(&wave, (0.0, 1e3), &[0.0]);
    let part = problem.solve_until_failure(Rodas5P.adaptive().max_steps(50)).unwrap();
    let Some(&Error::StepLimit { time, limit: 50, .. }) = part.failure() else {
        panic!("{:?}", part.failure());
    };
    assert_eq!((time, part.stats().steps + part.stats().rejections), (part.final_time(), 50));
    assert_near(part.final_state()[0], time.sin(), 1e-6, ());
}
