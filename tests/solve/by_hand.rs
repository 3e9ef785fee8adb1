//! Stepping by hand.

use epiode::methods::{Abm4, Auto, Dop853, Method, Rodas5P};
use epiode::{Error, Event};

use crate::solvers::*;

fn retraces_solve(method: impl Method) {
    let dose = Event::when(|_, y: &[f64]| y[0] - 0.5).then(|_, y| y[0] = 1.0);
    let problem = problem(&decay, (0.0, 2.0), &[1.0]).event(dose).event(Event::at([0.0, 1.0]));
    let solution = problem.solve(method.clone()).unwrap();
    let mut integrator = problem.integrator(method).unwrap();
    let (mut events, mut last) = (integrator.events().to_vec(), integrator.time());
    assert_eq!(integrator.at(0.0), Ok(vec![1.0]));
    while integrator.step().unwrap() {
        let now = integrator.time();
        assert_eq!(Ok(integrator.state()), solution.at(now).as_ref());
        for time in [last, last.midpoint(now), now] {
            assert_eq!(integrator.at(time), solution.at(time));
        }
        for time in [last.next_down(), now.next_up(), f64::NAN] {
            assert!(matches!(integrator.at(time), Err(Error::OutsideSolution { .. })));
        }
        events.extend_from_slice(integrator.events());
        last = now;
    }
    assert_eq!((integrator.step(), integrator.time()), (Ok(false), 2.0));
    assert_eq!((&events[..], integrator.stats()), (solution.events(), solution.stats()));
}

#[test]
fn steps_by_hand_are_those_of_a_solve() {
    retraces_solve(Abm4.fixed(0.1));
    retraces_solve(Dop853.adaptive().rtol(1e-8).atol(1e-12));
    retraces_solve(Rodas5P.adaptive().rtol(1e-8).atol(1e-12));
}

#[test]
fn a_failure_leaves_the_last_good_state_and_repeats() {
    let explosive = scalar(|_, y: f64| y * y);
    let spoil = Event::at([0.5]).then(|_, y| y[0] = f64::NAN);
    let plain = problem(&explosive, (0.0, 2.0), &[1.0]);
    for problem in [plain.clone(), plain.event(spoil)] {
        let mut integrator = problem.integrator(Auto.adaptive()).unwrap();
        let error = loop {
            if let Err(error) = integrator.step() {
                break error;
            }
        };
        let (time, state) = (integrator.time(), integrator.state().clone());
        assert_near(1.0 / state[0], 1.0 - time, 1e-7, &error);
        assert_eq!((integrator.step(), integrator.at(time)), (Err(error), Ok(state)));
    }
}
