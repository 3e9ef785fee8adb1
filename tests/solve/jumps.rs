//! Jumps at known times, in the state and in the right-hand side.

use epiode::Event;
use epiode::scalar::Real;

use crate::solvers::*;

#[test]
fn nothing_from_before_a_jump_is_used_after_it() {
    for solver in all(0.01).into_iter().chain(fixed(0.03)) {
        for sign in DIRECTIONS {
            let mirrored = scalar(|_, y: f64| -sign * y);
            let on_condition = Event::when(move |t, _| t - sign);
            for event in [Event::at([sign]), on_condition] {
                let dose = event.then(|_, y| y[0] += 1.0);
                let solution =
                    solver.solve(&problem(&mirrored, (0.0, 2.0 * sign), &[1.0]).event(dose));
                assert_near(solution.final_state()[0], 0.5032147244, solver.allowed(1e-9), &solver);
            }
        }
    }
}

#[test]
fn both_sides_of_a_jump_are_kept() {
    let doses = Event::at([2.0, 0.0, 1.0]).then(|_, y| y[0] += 1.0).then(|_, y| y[0] *= 2.0);
    let problem = problem(&decay, (0.0, 2.0), &[1.0]).event(doses);
    for solver in all(0.3) {
        let solution = solver.solve(&problem);
        let table = solver.solve(&problem.clone().save_at([0.0, 1.0, 2.0]));
        for (event, saved) in solution.events().iter().zip(table.states()) {
            let row = solution.times().iter().position(|&time| time == event.time).unwrap();
            let after = vec![2.0 * (event.state[0] + 1.0)];
            assert_eq!(solution.times()[row + 1], event.time);
            assert_eq!(solution.states()[row..row + 2], [event.state.clone(), after.clone()]);
            assert_eq!((&solution.at(event.time).unwrap(), saved), (&after, &after));
        }
        let just_before = solution.at(1.0_f64.next_down()).unwrap()[0];
        assert_near(just_before, solution.events()[1].state[0], 1e-14, &solver);
        assert_eq!(solution.events().len(), 3);
    }
}

#[test]
fn a_timed_event_can_stop_the_solve_even_at_the_start() {
    for solver in all(0.3) {
        for time in [0.0, 0.5] {
            let event = Event::at([time, 0.75]).then(|_, y| y[0] = 7.0).stop();
            let solution = solver.solve(&problem(&decay, (0.0, 1.0), &[1.0]).event(event));
            assert_eq!((solution.final_time(), solution.final_state()[0]), (time, 7.0));
        }
    }
}

fn catches_a_pulse<T: Real>(allowed: f64) {
    let [on, off, end] = [50.0, 50.01, 100.0].map(|time| T::from(time).unwrap());
    let rate = (off - on).recip();
    for (includes_on, includes_off) in [(true, false), (false, true), (true, true), (false, false)]
    {
        let pulse = scalar(|t: T, _| {
            let inside =
                (on < t && t < off) || (includes_on && t == on) || (includes_off && t == off);
            if inside { rate } else { T::zero() }
        });
        for solver in all(0.3).into_iter().chain(fixed(10.0)) {
            for (span, expected) in
                [((T::zero(), end), 1.0), ((end, T::zero()), -1.0), ((on, off), 1.0)]
            {
                let solution =
                    solver.solve(&problem(&pulse, span, &[T::zero()]).breakpoints([off, on]));
                assert_near(solution.final_state()[0], expected, allowed, (&solver, span));
            }
        }
    }
}

#[test]
fn a_short_pulse_is_exact_whichever_side_owns_its_edges() {
    catches_a_pulse::<f64>(1e-13);
    catches_a_pulse::<f32>(1e-5);
}

#[test]
fn breakpoints_may_be_repeated_outside_or_one_float_apart() {
    let half = 0.5_f64;
    let times = [half, half.next_up(), half, half.next_down(), -3.0, 7.0, 0.0, -0.0, 5e-324, 1.0];
    for solver in all(0.01) {
        for (start, end) in [(0.0, 1.0), (1.0, 0.0)] {
            let problem = problem(&decay, (start, end), &[f64::exp(-start)]).breakpoints(times);
            let solution = solver.solve(&problem);
            assert_near(solution.final_state()[0], f64::exp(-end), solver.allowed(1e-9), &solver);
            assert!(solution.times().contains(&half) && solution.times().contains(&half.next_up()));
        }
    }
}

#[test]
fn a_breakpoint_costs_few_steps() {
    let plain = problem(&decay, (0.0, 10.0), &[1.0]);
    let broken =
        plain.clone().breakpoints((1..10).flat_map(|k| [0.0, 1e-9].map(|d| f64::from(k) + d)));
    for solver in adaptive(1e-8, 1e-14) {
        let [without, with] = [&plain, &broken].map(|problem| solver.solve(problem).stats().steps);
        assert!(with <= without + 18 + 2, "{solver:?}: {with} steps, against {without}");
    }
}

#[test]
fn adaptive_steps_cross_a_jump_that_was_not_announced() {
    let switch = scalar(|t: f64, y: f64| if t < 1.0 { -y } else { 1.0 - y });
    for solver in adaptive(1e-8, 1e-12) {
        let solution = solver.solve(&problem(&switch, (0.0, 2.0), &[1.0]));
        let exact = 1.0 - (-1.0_f64).exp() + (-2.0_f64).exp();
        assert_near(solution.final_state()[0], exact, 1e-5, &solver);
    }
}
