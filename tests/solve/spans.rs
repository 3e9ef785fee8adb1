//! Where steps end, and spans of every length, place and direction.

use epiode::scalar::Real;

use crate::solvers::*;

fn real<T: Real>(value: f64) -> T {
    T::from(value).unwrap()
}

fn grid_is_exact<T: Real>() {
    for sign in DIRECTIONS {
        for (step, end, count) in [(0.1, 1.0, 10), (0.01, 7.0, 700), (0.1, 0.3, 3), (0.7, 2.1, 3)] {
            for solver in fixed::<T>(real::<T>(step).into()) {
                let span = (T::zero(), real(sign * end));
                let solution = solver.solve(&problem(&decay, span, &[T::one()]));
                assert_eq!(solution.times().len(), count + 1, "{solver:?}");
                assert_eq!(solution.times()[count], span.1, "{solver:?}");
                for (k, &time) in solution.times().iter().enumerate() {
                    let allowed = 2.0 * end * T::epsilon().into();
                    assert_near(time, sign * step * k as f64, allowed, &solver);
                }
            }
        }
    }
}

#[test]
fn fixed_steps_neither_drift_nor_leave_a_sliver() {
    grid_is_exact::<f64>();
    grid_is_exact::<f32>();
}

#[test]
fn only_the_last_step_is_short() {
    for solver in fixed(0.3) {
        for sign in DIRECTIONS {
            let solution = solver.solve(&problem(&decay, (0.0, sign), &[1.0]));
            assert_eq!(solution.times(), [0.0, 0.3, 0.6, 3.0 * 0.3, 1.0].map(|t| sign * t));
        }
    }
}

#[test]
fn a_short_step_costs_no_order() {
    for solver in fixed(0.1) {
        // A method of order p integrates t^(p − 1) exactly; Adams methods start with RK4.
        let power = if solver.name == "Abm5" { 4 } else { solver.order };
        let monomial = scalar(|t: f64, _| f64::from(power) * t.powi(power - 1));
        for end in [1.05, 0.05, 0.1, 0.15, 0.25, 0.35, 0.45, -0.25, -1.05] {
            let solution = solver.solve(&problem(&monomial, (0.0, end), &[0.0]));
            // Rodas5P takes ∂f/∂t from differences.
            let allowed = if solver.name == "Rodas5P" { 1e-10 } else { 1e-14 };
            assert_near(solution.final_state()[0], end.powi(power), allowed, (&solver, end));
        }
    }
}

fn stays_inside<T: Real>() {
    for (start, length) in [(0.0, 1.0), (0.1, 0.7), (0.0, 1e-12), (1.0, 1e-12), (-3.0, 1e-5)] {
        for sign in DIRECTIONS {
            let span: (T, T) = (real(start), real(start + sign * length));
            let guarded = scalar(|t: T, y: T| {
                assert!(span.0.min(span.1) <= t && t <= span.0.max(span.1), "{t} in {span:?}");
                t.cos() - y
            });
            for solver in all(0.3 * length).into_iter().chain(fixed(0.3)) {
                let solution = solver.solve(&problem(&guarded, span, &[T::one()]));
                assert_eq!(solution.final_time(), span.1);
            }
        }
    }
}

#[test]
fn the_system_is_never_called_outside_the_span() {
    stays_inside::<f64>();
    stays_inside::<f32>();
}

fn runs_backward<T: Real>(floor: f64) {
    for solver in all::<T>(0.01) {
        let backward = problem(&decay, (T::one(), T::zero()), &[real((-1.0_f64).exp())]);
        let solution = solver.solve(&backward);
        let times = [1.0, 0.555, 0.555, 0.001, 0.0];
        let table = solver.solve(&backward.save_at(times.map(real::<T>)));
        assert_eq!(table.times(), times.map(real::<T>));
        for (time, saved) in times.into_iter().zip(table.states()) {
            assert_near(saved[0], (-time).exp(), solver.allowed(floor), &solver);
            assert_eq!(&solution.at(real(time)).unwrap(), saved, "{solver:?}");
        }
    }
}

#[test]
fn time_runs_backward_too() {
    runs_backward::<f64>(1e-9);
    runs_backward::<f32>(2e-5);
}

#[test]
fn nothing_to_do_is_no_error() {
    for solver in all(0.1) {
        let still = solver.solve(&problem(&decay, (2.0, 2.0), &[3.0]));
        assert_eq!((still.times(), still.states()), (&[2.0][..], &[vec![3.0]][..]));
        assert_eq!(still.at(2.0), Ok(vec![3.0]));
        let saved = solver.solve(&problem(&decay, (2.0, 2.0), &[3.0]).save_at([2.0]));
        assert_eq!(saved.states(), [vec![3.0]]);

        let unsaved = solver.solve(&problem(&decay, (0.0, 1.0), &[1.0]).save_at([0.0; 0]));
        assert!(unsaved.times().is_empty() && unsaved.states().is_empty());
        assert_near(unsaved.final_state()[0], (-1.0_f64).exp(), solver.allowed(1e-9), &solver);

        let empty = solver.solve(&problem(&|_: f64, _: &[f64], _: &mut [f64]| (), (0.0, 1.0), &[]));
        assert_eq!((empty.final_time(), empty.at(0.55)), (1.0, Ok(vec![])));
    }
}

fn any_unit_of_time<T: Real>(floor: f64) {
    for exponent in (-15..=15).step_by(3) {
        let tau = 10.0_f64.powi(exponent);
        for (solver, unit) in all::<T>(0.01 * tau).iter().zip(all::<T>(0.01)) {
            let steps =
                unit.solve(&problem(&decay, (T::zero(), T::one()), &[T::one()])).stats().steps;
            for tau in DIRECTIONS.map(|sign| real::<T>(sign * tau)) {
                let scaled = scalar(|_, y: T| -y / tau);
                let solution = solver.solve(&problem(&scaled, (T::zero(), tau), &[T::one()]));
                let end = solution.final_state()[0];
                assert_near(end, (-1.0_f64).exp(), unit.allowed(floor), (solver, tau));
                assert!(solution.stats().steps <= steps + steps / 4 + 1, "{solver:?} at {tau}");
            }
        }
    }
}

#[test]
fn the_unit_of_time_changes_neither_the_answer_nor_the_work() {
    any_unit_of_time::<f64>(1e-9);
    any_unit_of_time::<f32>(2e-5);
}

#[test]
fn a_late_start_loses_little() {
    for solver in all(0.01) {
        for sign in DIRECTIONS {
            let solution =
                solver.solve(&problem(&decay, (1.7e9, 1.7e9 + sign), &[(sign - 1.0).exp()]));
            assert_near(solution.final_state()[0], (-1.0_f64).exp(), solver.allowed(1e-8), &solver);
        }
    }
}

#[test]
fn time_that_cannot_advance_is_an_error() {
    for solver in all::<f32>(0.01) {
        let error = solver.refuse(&problem(&decay, (1e8, 1e8 + 64.0), &[1.0]));
        assert!(matches!(error, epiode::Error::StepTooSmall { .. }), "{solver:?}: {error}");
    }
}

fn solves_zeros<T: Real>(rtol: f64, floor: f64) {
    let system =
        |_: T, y: &[T], dydt: &mut [T]| dydt.copy_from_slice(&[T::zero(), T::one(), -y[2]]);
    for solver in
        fixed::<T>(0.1).into_iter().chain(adaptive(rtol, 1e-12)).chain(adaptive(rtol, 0.0))
    {
        for sign in DIRECTIONS {
            let span = (T::zero(), real(sign));
            let still = solver.solve(&problem(&decay, span, &[T::zero()]));
            assert_eq!(still.at(real(0.55 * sign)), Ok(vec![T::zero()]));
            let solution = solver.solve(&problem(&system, span, &[T::zero(); 3]));
            for (&found, expected) in solution.final_state().iter().zip([0.0, sign, 0.0]) {
                assert_near(found, expected, floor, &solver);
            }
            // In single precision Vern9's estimate is all rounding, and its steps grow slowly.
            let most = if solver.name == "Vern9" && size_of::<T>() == 4 { 40 } else { 20 };
            let steps = [still.stats().steps, solution.stats().steps];
            assert!(steps[0] <= 20 && steps[1] <= most, "{solver:?}: {steps:?}");
        }
    }
}

#[test]
fn zeros_are_solved_quickly() {
    solves_zeros::<f64>(1e-8, 1e-13);
    solves_zeros::<f32>(1e-4, 2e-5);
}

#[test]
fn a_chain_of_empty_compartments_fills_under_purely_relative_control() {
    let chain = |_: f64, y: &[f64], dydt: &mut [f64]| {
        (0..y.len()).for_each(|i| dydt[i] = if i == 0 { 0.0 } else { y[i - 1] } - y[i]);
    };
    for solver in adaptive(1e-8, 0.0) {
        let solution = solver.solve(&problem(&chain, (0.0, 1.0), &[1.0, 0.0, 0.0, 0.0]));
        assert_near(solution.final_state()[3], (-1.0_f64).exp() / 6.0, 1e-8, &solver);
    }
}
