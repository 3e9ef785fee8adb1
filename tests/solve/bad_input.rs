//! Senseless input and too much work are refused by name, before any step.

use epiode::methods::{Dopri5, Rk4};
use epiode::models::Sir;
use epiode::{Error, Event, Ivp};

use crate::solvers::*;

const NOT_FINITE: [f64; 3] = [f64::NAN, f64::INFINITY, f64::NEG_INFINITY];

fn untouched(_t: f64, _y: &[f64], _dydt: &mut [f64]) {
    panic!("a step was taken");
}

fn unit() -> Problem<'static> {
    problem(&untouched, (0.0, 1.0), &[1.0])
}

#[track_caller]
fn assert_names(solvers: Vec<Solver>, problem: &Problem<'_>, words: &str) {
    for solver in solvers {
        let message = solver.refuse(problem).to_string();
        assert!(message.contains(words), "{solver:?}: {message}");
    }
}

#[test]
fn numbers_that_are_not_finite() {
    for bad in NOT_FINITE {
        assert_names(all(0.1), &problem(&untouched, (bad, 1.0), &[1.0]), "span's start");
        assert_names(all(0.1), &problem(&untouched, (0.0, bad), &[1.0]), "span's end");
        assert_names(all(0.1), &problem(&untouched, (0.0, 1.0), &[1.0, bad]), "start state");
        assert_names(all(0.1), &unit().breakpoints([bad]), "breakpoint");
        assert_names(all(0.1), &unit().event(Event::at([bad])), "event's time");
        assert_names(all(0.1), &unit().save_at([bad]), "save_at");
        let sir = Sir { gamma: bad, ..Sir::default() };
        assert_names(all(0.1), &problem(&sir, (0.0, 1.0), &Sir::INITIAL), "`gamma`");
    }
    assert_names(all(0.1), &problem(&untouched, (-f64::MAX, f64::MAX), &[1.0]), "span's length");
}

#[test]
fn steps_and_tolerances() {
    for bad in NOT_FINITE.into_iter().chain([-0.1]) {
        assert_names(fixed(bad), &unit(), "step is");
        assert_names(adaptive(bad, 1e-6), &unit(), "rtol is");
        assert_names(adaptive(1e-6, bad), &unit(), "atol is");
    }
    assert_names(fixed(0.0), &unit(), "step is 0,");
    assert_names(adaptive(0.0, 0.0), &unit(), "atol is 0,");
    assert_names(adaptive(1e-20, 1e-6), &unit(), "rtol is 1e-20");

    let method = Dopri5.adaptive();
    for (outcome, words) in [
        (unit().final_state(method.first_step(0.0)), "first_step"),
        (unit().final_state(method.max_step(f64::NAN)), "max_step"),
        (unit().final_state(method.atol([1e-6; 2])), "atol has 2 values, but needs 1"),
    ] {
        assert!(outcome.unwrap_err().to_string().contains(words), "{words}");
    }
}

#[test]
fn save_times_out_of_order_or_outside() {
    assert_names(all(0.1), &unit().save_at([0.5, 0.25]), "save_at is 0.25, but must be sorted");
    assert_names(all(0.1), &unit().save_at([1.5]), "save_at is 1.5, but must be within");
    let backward = problem(&untouched, (1.0, 0.0), &[1.0]).save_at([0.25, 0.5]);
    assert_names(all(0.1), &backward, "save_at is 0.5, but must be sorted");
}

#[test]
fn a_state_of_the_wrong_length() {
    for start in [&[1.0; 2][..], &[1.0; 4], &[]] {
        assert_names(all(0.1), &problem(&Sir::default(), (0.0, 1.0), start), "but needs 3");
    }
}

#[test]
fn too_many_steps() {
    assert_names(fixed(1e-300), &unit(), "max_steps");
    assert_names(fixed(5e-324), &unit(), "max_steps");
    let error = unit().final_state(Dopri5.adaptive().max_step(1e-300)).unwrap_err();
    assert!(matches!(error, Error::TooLarge { limit: 10_000_000, .. }), "{error}");
}

#[test]
fn too_much_output() {
    let wide = Ivp::new(&untouched, (0.0, 1.0), vec![1.0; 1000]);
    let message = wide.solve(Rk4.fixed(1e-6)).unwrap_err().to_string();
    assert!(message.contains("100000000") && message.contains("max_output"), "{message}");

    for solver in all(0.01) {
        let tight = problem(&decay, (0.0, 10.0), &[1.0]).max_output(50);
        let error = match solver.solve_until_failure(&tight) {
            Ok(solution) => solution.failure().cloned(),
            Err(error) => Some(error),
        };
        assert!(matches!(error, Some(Error::TooLarge { limit: 50, .. })), "{solver:?}");
        assert_eq!(solver.solve(&tight.save_at([1.0, 2.0])).times().len(), 2);
    }
}

#[test]
fn times_that_a_solution_does_not_hold() {
    let (solver, problem) = (&all(0.1)[0], problem(&decay, (0.0, 1.0), &[1.0]));
    for time in NOT_FINITE.into_iter().chain([-1e-300, 1.0_f64.next_up()]) {
        assert!(matches!(solver.solve(&problem).at(time), Err(Error::OutsideSolution { .. })));
    }
    let table = solver.solve(&problem.save_at([0.5]));
    assert_eq!([0.25, 0.75].map(|t| table.at(t)), [const { Err(Error::NoDenseOutput) }; 2]);
    assert_eq!(table.at(0.5).as_ref(), Ok(&table.states()[0]));
}
