//! Stiff problems: solving them, noticing them, and refusing them.

use std::f64::consts::PI;

use epiode::methods::{Auto, Dopri5, Rodas5P};
use epiode::models::{SiaFixedTotal, Sica, Sir, TwoPatchMassAction};
use epiode::scalar::Real;
use epiode::{Error, Event};

use crate::solvers::*;

fn robertson<T: Real>(_t: T, y: &[T], dydt: &mut [T]) {
    let [slow, medium, fast] = [0.04, 1e4, 3e7].map(|rate| T::from(rate).unwrap());
    let (first, third) = (medium * y[1] * y[2] - slow * y[0], fast * y[1] * y[1]);
    dydt.copy_from_slice(&[first, -first - third, third]);
}

#[track_caller]
fn assert_digits(found: &[f64], expected: &[f64], share: f64, solver: &Solver) {
    for (&found, &expected) in found.iter().zip(expected) {
        assert_near(found, expected, share * expected.abs(), solver);
    }
}

#[test]
fn robertson_to_the_end() {
    let expected = [2.083340149701255e-8, 8.333360770334713e-14, 0.999999979166505];
    for rtol in [1e-4, 1e-6, 1e-8, 1e-10] {
        for solver in for_stiff(rtol, 1e-14 * rtol) {
            let problem = problem(&robertson, (0.0, 1e11), &[1.0, 0.0, 0.0]);
            let solution = solver.solve(&problem);
            assert_digits(&solver.final_state(&problem).unwrap(), &expected, 30.0 * rtol, &solver);
            assert_digits(solution.final_state(), &expected, 30.0 * rtol, &solver);
            assert!(solution.stats().steps < 5000, "{solver:?}: {:?}", solution.stats());
        }
    }
}

#[test]
fn robertson_in_single_precision() {
    for solver in for_stiff::<f32>(1e-4, 1e-10) {
        let solution = solver.solve(&problem(&robertson, (0.0, 40.0), &[1.0, 0.0, 0.0]));
        // Hairer and Wanner's value at t = 40.
        assert_near(solution.final_state()[0], 0.7158270687, 1e-3, &solver);
        assert!(solution.stats().steps < 500, "{solver:?}: {:?}", solution.stats());
    }
}

#[test]
fn van_der_pol() {
    let oscillator = |_t: f64, y: &[f64], dydt: &mut [f64]| {
        dydt.copy_from_slice(&[y[1], 1000.0 * (1.0 - y[0] * y[0]) * y[1] - y[0]]);
    };
    for rtol in [1e-4, 1e-6, 1e-8, 1e-10] {
        for solver in for_stiff(rtol, 1e-3 * rtol) {
            let solution = solver.solve(&problem(&oscillator, (0.0, 2000.0), &[2.0, 0.0]));
            let expected = [1.706167732170469, -8.928097010248125e-4];
            assert_digits(solution.final_state(), &expected, 30.0 * rtol, &solver);
            assert!(solution.stats().steps < 10_000, "{solver:?}: {:?}", solution.stats());
        }
    }
}

#[test]
fn a_stiff_problem_that_depends_on_time_is_right_between_steps() {
    for sign in DIRECTIONS {
        let tracking = scalar(|t: f64, y: f64| -1e6 * sign * (y - t.cos()) - t.sin());
        for digits in 4..=10 {
            let tolerance = 10.0_f64.powi(-digits);
            for solver in for_stiff(tolerance, tolerance) {
                let problem = problem(&tracking, (0.0, 10.0 * sign), &[1.0]);
                let (solution, end) =
                    (solver.solve(&problem), solver.final_state(&problem).unwrap());
                assert_near(end[0], 10.0_f64.cos(), 30.0 * tolerance, (&solver, tolerance));
                for t in (0..=200).map(|k| sign * f64::from(k) / 20.0) {
                    let found = solution.at(t).unwrap()[0];
                    assert_near(found, t.cos(), 30.0 * tolerance, (&solver, tolerance, t));
                }
                assert!(solution.stats().evaluations < 30_000, "{solver:?}, {tolerance}");
            }
        }
    }
}

#[test]
fn events_are_found_in_stiff_steps() {
    let tracking = scalar(|t: f64, y: f64| -1e6 * (y - t.cos()) - t.sin());
    let problem = problem(&tracking, (0.0, 6.0), &[1.0])
        .event(Event::at([3.0]).then(|_, y| y[0] -= 1.0))
        .event(Event::when(|_, y: &[f64]| y[0]));
    for solver in for_stiff(1e-8, 1e-8) {
        let solution = solver.solve(&problem);
        let times: Vec<_> = solution.events().iter().map(|event| event.time).collect();
        assert_eq!(times.len(), 3);
        assert_digits(&times, &[0.5 * PI, 3.0, 1.5 * PI], 1e-7, &solver);
    }
}

#[test]
fn an_explicit_method_gives_up_early_and_names_the_remedy() {
    let problem = problem(&robertson, (0.0, 1e11), &[1.0, 0.0, 0.0]);
    for (rtol, atol) in [(1e-4, 1e-8), (1e-8, 1e-14), (1e-12, 1e-18)] {
        for solver in &adaptive(rtol, atol)[..5] {
            let part = solver.solve_until_failure(&problem).unwrap();
            assert!(matches!(part.failure(), Some(Error::Stiff { .. })), "{solver:?}, {rtol}");
            assert!(part.stats().steps < 5000, "{solver:?}, {rtol}: {:?}", part.stats());
        }
    }
    let message = problem.final_state(Dopri5.adaptive()).unwrap_err().to_string();
    assert!(message.contains("stiff") && message.contains("Auto"), "{message}");
}

#[test]
fn an_explicit_method_finishes_a_stiff_problem_that_is_within_its_budget() {
    for solver in adaptive(1e-6, 1e-12) {
        let solution = solver.solve(&problem(&robertson, (0.0, 40.0), &[1.0, 0.0, 0.0]));
        assert_near(solution.final_state()[0], 0.7158270687, 1e-5, &solver);
    }
}

#[test]
fn auto_switches_to_stiff_steps_and_back() {
    let stiffness = |t: f64| if (10.0..20.0).contains(&t) { 1e6 } else { 0.5 };
    let tracking = scalar(|t: f64, y: f64| -stiffness(t) * (y - t.cos()) - t.sin());
    let problem = problem(&tracking, (0.0, 60.0), &[1.0]).breakpoints([10.0, 20.0]);
    let mut integrator = problem.integrator(Auto.adaptive().atol(1e-8)).unwrap();
    let (mut stiff_times, mut jacobians) = (Vec::new(), 0);
    while integrator.step().unwrap() {
        if std::mem::replace(&mut jacobians, integrator.stats().jacobians) < jacobians {
            stiff_times.push(integrator.time());
        }
        assert_near(integrator.state()[0], integrator.time().cos(), 1e-6, integrator.time());
    }
    assert!((10.0..10.01).contains(&stiff_times[0]), "{stiff_times:?}");
    assert!((20.0..25.0).contains(stiff_times.last().unwrap()), "{stiff_times:?}");
}

#[test]
fn auto_is_tsit5_where_nothing_is_stiff() {
    let (sir, sica) = (Sir::default(), Sica::default());
    for problem in
        [problem(&sir, (0.0, 160.0), &Sir::INITIAL), problem(&sica, (0.0, 50.0), &Sica::INITIAL)]
    {
        for rtol in [1e-4, 1e-6, 1e-8, 1e-10, 1e-12] {
            let solvers = adaptive(rtol, 1e-14);
            let [tsit5, auto] = [2, 6].map(|method| solvers[method].solve(&problem).stats());
            assert_eq!(auto, tsit5, "{rtol}");
        }
    }
}

#[test]
fn the_stiff_readings_of_the_papers_take_few_evaluations() {
    let (sia, patches) = (SiaFixedTotal::mass_action(), TwoPatchMassAction::default());
    let method = Auto.adaptive().rtol(1e-6);
    let one = problem(&sia, (0.0, 100.0), &SiaFixedTotal::INITIAL).solve(method).unwrap();
    let two = problem(&patches, (0.0, 100.0), &TwoPatchMassAction::INITIAL).solve(method).unwrap();
    for (solution, time, expected) in [
        (one, 100.0, &[0.796379788, 7841.75208559, 4847.38005375][..]),
        (two, 10.0, &[0.0, 852542.13, 1917296.04, 0.0, 913877.15, 2055773.56]),
    ] {
        assert!(solution.stats().evaluations < 10_000, "{:?}", solution.stats());
        for (found, &expected) in solution.at(time).unwrap().into_iter().zip(expected) {
            assert_near(found, expected, 1e-5 * expected + 1e-9, ());
        }
    }
}

#[test]
fn a_thousand_equations_of_heat() {
    const POINTS: usize = 1000;
    let spacing = 1.0 / (POINTS + 1) as f64;
    let heat = |_t: f64, y: &[f64], dydt: &mut [f64]| {
        let at = |i: usize| y.get(i).copied().unwrap_or(0.0);
        for (i, slope) in dydt.iter_mut().enumerate() {
            *slope = (at(i.wrapping_sub(1)) - 2.0 * y[i] + at(i + 1)) / (spacing * spacing);
        }
    };
    // Each sine is an eigenvector of the difference operator.
    let mode = |k: f64, i: usize, t: f64| {
        let rate = (2.0 * (0.5 * k * PI * spacing).sin() / spacing).powi(2);
        (k * PI * (i + 1) as f64 * spacing).sin() * (-rate * t).exp()
    };
    let exact = |t| (0..POINTS).map(|i| mode(1.0, i, t) + mode(3.0, i, t)).collect::<Vec<_>>();
    let problem = problem(&heat, (0.0, 0.1), &exact(0.0));
    let solution = problem.solve(Rodas5P.adaptive().rtol(1e-5).atol(1e-6)).unwrap();
    assert!(solution.stats().steps < 30, "{:?}", solution.stats());
    for (found, expected) in solution.at(0.07).unwrap().into_iter().zip(exact(0.07)) {
        assert_near(found, expected, 1e-5, ());
    }
}

#[test]
fn too_many_equations_for_a_dense_matrix_are_refused() {
    let outcome = problem(&decay, (0.0, 1.0), &[0.0; 5001]).final_state(Rodas5P.adaptive());
    assert!(matches!(outcome, Err(Error::TooLarge { limit: 5000, .. })));
}

/// E5 of the stiff test set, with a `source` of y₂ from t = 100 to 200 that breaks its invariant.
struct Pyrolysis {
    has_jacobian: bool,
    source: f64,
}

impl epiode::OdeSystem for Pyrolysis {
    fn rhs(&self, t: f64, y: &[f64], dydt: &mut [f64]) {
        let (a, b) = (7.89e-10 * y[0], 1.1e7 * y[0] * y[2]);
        let (second, fourth) = (a - 1.13e9 * y[1] * y[2], b - 1.13e3 * y[3]);
        let source = if (100.0..200.0).contains(&t) { self.source } else { 0.0 };
        dydt.copy_from_slice(&[-a - b, second + source, second - fourth, fourth]);
    }

    fn jacobian(&self, _t: f64, y: &[f64], jacobian: &mut [f64]) -> bool {
        let first = [-7.89e-10 - 1.1e7 * y[2], 0.0, -1.1e7 * y[0], 0.0];
        let second = [7.89e-10, -1.13e9 * y[2], -1.13e9 * y[1], 0.0];
        let fourth = [1.1e7 * y[2], 0.0, 1.1e7 * y[0], -1.13e3];
        let third = std::array::from_fn(|j| second[j] - fourth[j]);
        jacobian.copy_from_slice([first, second, third, fourth].as_flattened());
        self.has_jacobian
    }

    fn breakpoints(&self) -> &[f64] {
        if self.source > 0.0 { &[100.0, 200.0] } else { &[] }
    }
}

/// In the end y₂ = y₃ and y₂′ = −1.13e9 y₂², so both are 1 / (1.13e9 t) but for a late start of
/// some 0.1%. The test set's values, 8.868e-23 and 8.855e-23, have drifted by as much.
#[test]
fn an_invariant_of_cancelling_terms_outlasts_them() {
    for (rtol, has_jacobian) in [(1e-4, true), (1e-8, true), (1e-6, false)] {
        for solver in for_stiff(rtol, 1.7e-24) {
            let end = |source| {
                let system = Pyrolysis { has_jacobian, source };
                solver
                    .final_state(&problem(&system, (0.0, 1e13), &[1.76e-3, 0.0, 0.0, 0.0]))
                    .unwrap()
            };
            assert_digits(&end(0.0)[1..], &[8.868e-23, 8.855e-23], 2e-3, &solver);
            assert_digits(&end(1e-20)[1..], &[1e-18], 2e-2, &solver);
        }
    }
}
