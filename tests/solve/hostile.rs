//! Any numbers at all give a finite answer or an error: no panic, hang or silent NaN.

use epiode::methods::{Abm4, Auto, Dop853, Rodas5P};
use epiode::{Event, Result, Solution};
use proptest::prelude::*;

use crate::common::{number, seeded};
use crate::solvers::*;

fn assert_sound(outcome: Result<Solution<Vec<f64>>>, probe: f64) {
    let Ok(solution) = outcome else { return };
    let (times, end) = (solution.times(), solution.final_time());
    assert!(times.is_sorted() || times.iter().rev().is_sorted());
    let mut numbers = solution.states().concat();
    numbers.extend(times.iter().chain(solution.final_state()).chain([&end]));
    numbers.extend(solution.events().iter().flat_map(|event| [event.time, event.state[0]]));
    let inside = times.windows(2).map(|pair| pair[0].midpoint(pair[1]));
    numbers.extend(inside.chain([probe]).filter_map(|time| solution.at(time).ok()).flatten());
    numbers.extend(solution.peak(0).into_iter().flat_map(|peak| [peak.time, peak.value]));
    numbers.extend(solution.crossing(1, probe).into_iter().flatten());
    numbers.extend(solution.values([0, 1]).into_iter().flatten());
    numbers.extend(solution.peak([0, 1]).into_iter().flat_map(|peak| [peak.time, peak.value]));
    numbers.extend(solution.crossing([0, 1], probe).into_iter().flatten());
    assert!(numbers.iter().all(|number| number.is_finite()));
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn any_problem_with_any_settings(
        span in (number(-2.0..2.0), number(-2.0..2.0)),
        start in [number(-1.0..1.0), number(-1.0..1.0)],
        [rate, level, jump, probe] in prop::array::uniform4(number(-2.0..2.0)),
        [breakpoint, timed] in prop::array::uniform2(prop::option::of(number(-2.0..2.0))),
        [step, longest] in prop::array::uniform2(number(0.05..2.0)),
        [rtol, atol] in prop::array::uniform2(number(1e-6..1e-3)),
        (watches, saves) in any::<(bool, bool)>(),
    ) {
        let system = |t: f64, y: &[f64], dydt: &mut [f64]| {
            dydt.copy_from_slice(&[rate * y[1], t.cos() - y[0] * y[1]]);
        };
        let mut problem = problem(&system, span, &start)
            .breakpoints(breakpoint)
            .event(Event::at(timed).then(move |_, y| y[1] += jump));
        if watches {
            let condition = Event::when(move |_, y: &[f64]| y[0] - level);
            problem = problem.event(condition.then(move |_, y| y[1] *= jump));
        }
        if saves {
            problem = problem.save_at([span.0, span.0.midpoint(span.1), span.1]);
        }
        macro_rules! tuned {
            ($Method:ident) => {
                $Method.adaptive().rtol(rtol).atol(atol).max_step(longest).max_steps(600)
            };
        }
        assert_sound(problem.solve_until_failure(Abm4.fixed(step).max_steps(600)), probe);
        assert_sound(problem.solve_until_failure(Rodas5P.fixed(step).max_steps(600)), probe);
        assert_sound(problem.solve_until_failure(tuned!(Auto)), probe);
        assert_sound(problem.solve_until_failure(tuned!(Rodas5P)), probe);
        assert_sound(problem.solve_until_failure(tuned!(Dop853).first_step(step)), probe);
    }
}
