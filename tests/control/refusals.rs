//! Problems that have no answer, or are stated wrongly.

use epiode::Error;
use epiode::control::{OptimalControl, Plan};
use epiode::error::{ControlError, Obstacle};
use epiode::models::{Incidence, Patches, Siat};
use proptest::prelude::*;

use crate::common::{number, seeded};
use crate::{Linear, STEERED};

fn bare() -> OptimalControl<'static> {
    OptimalControl::new(&STEERED, (0.0, 1.0), [1.0])
}

fn priced(problem: OptimalControl) -> OptimalControl {
    problem.running_cost(|_, x, u| x[0] * x[0] + u[0] * u[0])
}

#[track_caller]
fn assert_refused(problem: OptimalControl, words: &str) {
    let message = problem.solve().unwrap_err().to_string();
    assert!(message.contains(words), "{message}");
}

#[test]
fn a_misstated_problem_is_refused_with_the_cause() {
    assert_refused(priced(bare()), "nothing to control");
    assert_refused(bare().control("u", ..), "nothing to minimise");
    assert_refused(priced(bare()).control("v", ..), "no parameter `v`; choose from: a, b, u");
    assert_refused(priced(bare()).control("u", ..).control("u", ..), "twice");
    assert_refused(priced(bare()).control("u", 1.0..=0.0), "bounds of `u` are 1.0..=0.0");
    assert_refused(priced(bare()).control("u", f64::NAN..), "bounds of `u` are NaN");
    assert_refused(priced(bare()).control("u", f64::INFINITY..), "a finite one between");

    let sound = || priced(bare()).control("u", ..);
    assert_refused(sound().tolerance(0.0), "tolerance is 0,");
    assert_refused(sound().breakpoints([f64::NAN]), "a breakpoint");
    assert_refused(sound().breakpoints((1..6000).map(|k| f64::from(k) / 6e3)), "limit of 5000");
    assert_refused(sound().starting_from(|_, u| u[0] = f64::NAN), "the guess");

    let stated = |model, span, start: &[f64]| {
        priced(OptimalControl::new(model, span, start)).control("u", ..)
    };
    assert_refused(stated(&STEERED, (1.0, 0.0), &[1.0]), "the end time");
    assert_refused(stated(&STEERED, (1.0, 1.0), &[1.0]), "the end time");
    assert_refused(stated(&STEERED, (0.0, 1.0), &[1.0, 2.0]), "has 2 values, but needs 1");
    assert_refused(stated(&STEERED, (0.0, 1.0), &[f64::NAN]), "the start state");
    assert_refused(stated(&Linear { a: f64::NAN, ..STEERED }, (0.0, 1.0), &[1.0]), "`a`");

    let huge = Patches::new(Incidence::Standard, [0.1; 400], 0.1, 0.1).unwrap();
    let problem = OptimalControl::new(&huge, (0.0, 1.0), [1.0; 1200]).control("gamma", ..);
    assert_refused(priced(problem), "limit of 1000");
}

#[test]
fn a_cost_that_is_not_a_number_is_an_error() {
    let problem = bare().control("u", 0.0..=1.0);
    assert_refused(problem.clone().running_cost(|_, x, _| (-x[0]).ln()), "running cost");
    assert_refused(problem.terminal_cost(|x| (-x[0]).ln()), "terminal cost");
}

#[test]
fn a_cost_without_a_minimum_is_an_error() {
    assert_refused(bare().control("u", 0.0..).terminal_cost(|x| -x[0]), "no minimum");
    assert_refused(bare().control("a", 0.0..).terminal_cost(|x| -x[0]), "no minimum");
}

#[test]
fn too_few_iterations_are_an_error() {
    let outcome = OptimalControl::new(&Siat::default(), (0.0, 50.0), Siat::INITIAL)
        .control("u", 0.0..=1.0)
        .running_cost(|_, y, u| y[1] + 0.1 * u[0] * u[0])
        .max_iterations(2)
        .solve();
    assert!(matches!(
        outcome,
        Err(Error::Control(ControlError::NotConverged { obstacle: Obstacle::Iterations(2), .. }))
    ));
}

#[test]
fn an_optimum_on_a_kink_is_an_error() {
    let kinked = bare().control("u", -2.0..=2.0).running_cost(|t, _, u| (u[0] - t.sin()).abs());
    assert_refused(kinked.max_iterations(20), "no optimum was reached");
}

#[test]
fn a_cost_that_belies_its_gradient_is_an_error() {
    // The cost steps up at u = ½, short of where its slope points.
    let stepped = bare().control("u", 0.0..=2.0).starting_from(|_, u| u[0] = 0.5_f64.next_down());
    assert_refused(stepped.running_cost(|_, _, u| u[0].switch_at(0.5, 0.0, 9.0) - u[0]), "smooth");
}

#[test]
fn a_plan_answers_only_within_its_span() {
    fn shareable<T: Send + Sync + Clone + std::fmt::Debug>(_: &T) {}
    let problem = priced(bare()).control("u", ..);
    let plan = problem.solve().unwrap();
    shareable(&problem);
    shareable(&plan);
    for read in [Plan::control_at, Plan::state_at, Plan::adjoint_at] {
        assert!(read(&plan, 0.0).is_ok() && read(&plan, 1.0).is_ok());
        for time in [-0.1, 1.1, f64::NAN] {
            assert!(matches!(read(&plan, time), Err(Error::OutsideSolution { .. })));
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { max_shrink_iters: 0, ..seeded(100) })]

    #[test]
    fn any_numbers_give_a_finite_plan_or_an_error(x in prop::array::uniform9(number(0.0..2.0))) {
        let [a, b, start, end, initial, low, high, weight, jump] = x;
        let outcome = OptimalControl::new(&Linear { a: -a, b, u: 0.0 }, (-start, end), [initial])
            .control("u", -low..=high)
            .running_cost(|_, x, u| x[0] * x[0] + weight * u[0] * u[0])
            .breakpoints([jump])
            .max_iterations(100)
            .solve();
        if let Ok(plan) = outcome {
            let rows = plan.controls().iter().chain(plan.states()).chain(plan.adjoints());
            prop_assert!(plan.cost().is_finite() && rows.flatten().all(|value| value.is_finite()));
            prop_assert!(plan.residual() <= 1e-5);
            prop_assert!(plan.controls().iter().all(|u| (-low..=high).contains(&u[0])));
        }
    }
}
