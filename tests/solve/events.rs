//! Events on conditions: where they are found, and the rule at the edges.

use std::f64::consts::{LN_2, TAU};
use std::sync::atomic::{AtomicU64, Ordering};

use epiode::scalar::Real;
use epiode::{Error, Event, Solution};

use crate::solvers::*;

fn height<T: Real>() -> Event<'static, T> {
    Event::when(|_, y: &[T]| y[0])
}

#[track_caller]
fn assert_fired<T: Real>(
    solution: &Solution<Vec<T>>,
    expected: &[(usize, f64)],
    allowed: f64,
    solver: &Solver<T>,
) {
    let fired: Vec<_> = solution.events().iter().map(|e| (e.event, e.time)).collect();
    assert!(fired.iter().map(|e| e.0).eq(expected.iter().map(|e| e.0)), "{solver:?}: {fired:?}");
    for (found, expected) in fired.into_iter().zip(expected) {
        assert_near(found.1, expected.1, allowed, solver);
    }
}

fn finds_three_roots<T: Real>(allowed: f64) {
    let of = |value: f64| T::from(value).unwrap();
    let cubic = scalar(|t: T, _| (of(3.0) * t - of(12.0)) * t + of(11.0));
    // From order 3 on one step is exact, and holds all three roots.
    for solver in all::<T>(4.0).iter().filter(|solver| solver.order >= 3) {
        let forward = problem(&cubic, (of(0.0), of(4.0)), &[of(-6.0)]);
        let backward = problem(&cubic, (of(4.0), of(0.0)), &[of(6.0)]);
        for (problem, event, roots) in [
            (&forward, height(), &[1.0, 2.0, 3.0][..]),
            (&forward, height().rising(), &[1.0, 3.0]),
            (&forward, height().falling().stop(), &[2.0]),
            (&backward, height(), &[3.0, 2.0, 1.0]),
            (&backward, height().rising(), &[2.0]),
        ] {
            let expected: Vec<_> = roots.iter().map(|&root| (0, root)).collect();
            assert_fired(&solver.solve(&problem.clone().event(event)), &expected, allowed, solver);
        }
    }
}

#[test]
fn several_roots_in_one_step() {
    finds_three_roots::<f64>(1e-9);
    finds_three_roots::<f32>(1e-3);
}

#[test]
fn a_condition_that_moves_faster_than_the_solution() {
    let still = scalar(|_, _| 0.0);
    let yearly = Event::when(|t: f64, _| (TAU * t).sin()).falling();
    let expected: Vec<_> = (0..50).map(|year| (0, f64::from(year) + 0.5)).collect();
    for solver in all(10.0) {
        let solution = solver.solve(&problem(&still, (0.0, 50.0), &[1.0]).event(yearly.clone()));
        assert_fired(&solution, &expected, 1e-12, &solver);
    }
}

#[test]
fn a_stop_ends_the_solution_there_in_either_direction() {
    let half = Event::when(|_, y: &[f64]| y[0] - 0.5).stop();
    for solver in all(0.01) {
        for (start, end) in [(0.0, 1.0), (1.0, 0.0)] {
            let problem = problem(&decay, (start, end), &[f64::exp(-start)]).event(half.clone());
            let solution = solver.solve(&problem);
            assert_fired(&solution, &[(0, LN_2)], solver.allowed(1e-9), &solver);
            assert_eq!(solution.times().last(), Some(&solution.events()[0].time));
            assert_near(solution.final_state()[0], 0.5, 1e-15, &solver);
            assert!(solution.at(end).is_err());
            assert_eq!(solver.solve(&problem.save_at([start, end])).times(), [start]);
        }
    }
}

#[test]
fn recording_leaves_the_steps_alone() {
    let plain = problem(&decay, (0.0, 1.0), &[1.0]);
    let watched = plain.clone().event(Event::when(|_, y: &[f64]| y[0] - 0.5));
    for solver in all(0.1) {
        assert_eq!(solver.solve(&plain).states(), solver.solve(&watched).states(), "{solver:?}");
    }
}

fn fall<T: Real>(_t: T, y: &[T], dydt: &mut [T]) {
    dydt.copy_from_slice(&[y[1], T::from(-9.81).unwrap()]);
}

fn bounce<T: Real>(restitution: f64) -> Event<'static, T> {
    height().then(move |_, y| y[1] = y[1] * T::from(-restitution).unwrap())
}

/// The time of impact `k`, from 0.
fn impact(k: i32, restitution: f64) -> f64 {
    let flights = 2.0 * restitution * (1.0 - restitution.powi(k)) / (1.0 - restitution);
    (2.0_f64 / 9.81).sqrt() * (1.0 + flights)
}

fn bounces<T: Real>(impacts: i32, allowed: f64) {
    let start = [T::one(), T::zero()];
    for solver in all::<T>(0.1).iter().filter(|solver| solver.order >= 2) {
        for sign in DIRECTIONS {
            let end = sign * impact(impacts - 1, 0.5).midpoint(impact(impacts, 0.5));
            let ball = problem(&fall, (T::zero(), T::from(end).unwrap()), &start);
            let times = (0..impacts).map(|k| sign * impact(k, 0.5));
            let once: Vec<_> = times.clone().map(|time| (0, time)).collect();
            for event in [bounce(0.5), bounce(0.5).falling()] {
                assert_fired(&solver.solve(&ball.clone().event(event)), &once, allowed, solver);
            }
            let twice: Vec<_> = times.flat_map(|time| [(0, time), (1, time)]).collect();
            let witnessed = ball.event(height()).event(bounce(0.5));
            assert_fired(&solver.solve(&witnessed), &twice, allowed, solver);
        }
    }
}

#[test]
fn a_ball_hits_the_floor_once_for_each_bounce() {
    assert_near(impact(0, 0.5), 0.4515236410, 1e-10, ());
    bounces::<f64>(22, 1e-10);
    bounces::<f32>(7, 1e-4);
}

fn piles_up<T: Real>(allowed: f64) {
    for restitution in [0.001, 0.1, 0.5, 0.9] {
        let limit = impact(1000, restitution);
        for solver in all::<T>(0.1).iter().filter(|solver| solver.order >= 2) {
            for event in [bounce(restitution), bounce(restitution).falling()] {
                let span = (T::zero(), T::from(limit + 1.0).unwrap());
                match solver.refuse(&problem(&fall, span, &[T::one(), T::zero()]).event(event)) {
                    Error::EventsPileUp { event: 0, time, .. } => {
                        assert_near(time, limit, allowed, (solver, restitution));
                    }
                    error => panic!("{solver:?}, {restitution}: {error}"),
                }
            }
        }
    }
}

#[test]
fn impacts_that_pile_up_are_an_error() {
    assert_near(impact(1000, 0.5), 1.3545709230, 1e-10, ());
    piles_up::<f64>(1e-3);
    piles_up::<f32>(1e-2);
}

#[test]
fn a_relay_that_chatters_is_an_error() {
    let heater = |_t: f64, y: &[f64], dydt: &mut [f64]| dydt.copy_from_slice(&[y[1], 0.0]);
    let off = Event::when(|_, y: &[f64]| y[0] - 0.3).rising().then(|_, y| y[1] = -1.0);
    let on = Event::when(|_, y: &[f64]| y[0] - 0.3 + 1e-15).falling().then(|_, y| y[1] = 1.0);
    for solver in all(0.25) {
        let relay = problem(&heater, (0.0, 1.0), &[0.0, 1.0]).event(off.clone()).event(on.clone());
        let error = solver.refuse(&relay);
        assert!(matches!(error, Error::EventsPileUp { .. }), "{solver:?}: {error}");
    }
}

#[test]
fn roots_at_the_start_a_boundary_and_the_end() {
    for solver in all(0.25) {
        for sign in DIRECTIONS {
            let at = |time: f64| Event::when(move |t, _| t - sign * time);
            for acts in [false, true] {
                let events = [1.0, 0.5, 0.0, 0.5].map(at);
                let mut problem = problem(&decay, (0.0, sign), &[1.0]);
                for event in events {
                    problem =
                        problem.event(if acts { event.then(|_, y| y[0] += 1.0) } else { event });
                }
                let problem = problem.event(Event::at([0.0, 0.5, 0.5, 1.0, 2.0].map(|t| sign * t)));
                let expected = [(4, 0.0), (1, 0.5), (3, 0.5), (4, 0.5), (0, 1.0), (4, 1.0)];
                let expected = expected.map(|(event, time)| (event, sign * time));
                assert_fired(&solver.solve(&problem), &expected, 0.0, &solver);
            }
        }
    }
}

#[test]
fn one_root_written_two_ways_fires_both_events_once() {
    let first = Event::when(|_, y: &[f64]| y[0].ln() + LN_2).then(|_, y| y[0] = 1.0);
    let second = Event::when(|_, y: &[f64]| y[0] - 0.5);
    for solver in all(0.01) {
        let problem =
            problem(&decay, (0.0, 1.5), &[1.0]).event(first.clone()).event(second.clone());
        let expected = [(0, LN_2), (1, LN_2), (0, 2.0 * LN_2), (1, 2.0 * LN_2)];
        assert_fired(&solver.solve(&problem), &expected, solver.allowed(1e-9), &solver);
    }
}

#[test]
fn a_jump_across_zero_is_no_root() {
    let dose = Event::at([1.0]).then(|_, y| y[0] = 1.0);
    let half = Event::when(|_, y: &[f64]| y[0] - 0.5);
    for solver in all(0.01) {
        let problem = problem(&decay, (0.0, 2.0), &[1.0]).event(dose.clone()).event(half.clone());
        let expected = [(1, LN_2), (0, 1.0), (1, 1.0 + LN_2)];
        assert_fired(&solver.solve(&problem), &expected, solver.allowed(1e-9), &solver);
    }
}

#[test]
fn an_action_that_lets_the_condition_pass_fires_once_for_each_root() {
    // The last component counts; the condition's rounding is that of a large sum.
    let spring = |_t: f64, y: &[f64], dydt: &mut [f64]| dydt.copy_from_slice(&[y[1], -y[0], 0.0]);
    let count = Event::when(|_, y: &[f64]| (y[0] + 1e3) + y[1] - 1e3).then(|_, y| y[2] += 1.0);
    for solver in all(0.05).iter().filter(|solver| solver.order > 1) {
        let problem = problem(&spring, (0.0, 10.0 * TAU), &[1.0, 0.0, 0.0]).event(count.clone());
        assert_eq!(solver.solve(&problem).final_state()[2], 20.0, "{solver:?}");
    }
}

#[test]
fn a_condition_that_is_only_a_sign() {
    let wave = scalar(|t: f64, _| t.cos());
    let sign = Event::when(|_, y: &[f64]| if y[0] > 0.5 { 1.0 } else { -1.0 }).then(|_, _| ());
    for solver in all(0.01).iter().filter(|solver| solver.order > 1) {
        let solution = solver.solve(&problem(&wave, (0.0, 3.0), &[0.0]).event(sign.clone()));
        let expected = [(0, TAU / 12.0), (0, 5.0 * TAU / 12.0)];
        assert_fired(&solution, &expected, solver.allowed(1e-9), solver);
    }
}

#[test]
fn a_condition_that_settles_on_zero_costs_bounded_work() {
    let calls = AtomicU64::new(0);
    let logistic = scalar(|_, y: f64| y * (1.0 - y));
    let full = Event::when(|_, y: &[f64]| {
        calls.fetch_add(1, Ordering::Relaxed);
        y[0] - 1.0
    });
    for solver in all(0.5) {
        calls.store(0, Ordering::Relaxed);
        let problem = problem(&logistic, (0.0, 100.0), &[0.1]).event(full.clone());
        let steps = solver.solve_until_failure(&problem).unwrap().stats().steps;
        let calls = calls.load(Ordering::Relaxed);
        // Rounding noise must not draw out the whole search, of 16,000 calls a step.
        // Vern9 comes so close to the level that more of its steps are nothing but rounding.
        let most = if solver.name == "Vern9" { 4000 } else { 1000 };
        assert!(calls < most * steps, "{solver:?}: {calls} calls in {steps} steps");
    }
}
