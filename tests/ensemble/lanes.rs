//! A run in a lane is the run solved alone.

use epiode::compartmental::{Schedule, Scheduled};
use epiode::ensemble::Vectors;
use epiode::methods::{Abm4, Auto, Dop853, Dopri5, Method, Rk4, Rodas5P};
use epiode::models::{Incidence, Patches, Sia, SiaFixedTotal, Sica, Sir};
use epiode::{Ensemble, Ivp, Model, State};
use proptest::prelude::*;

use crate::{SPAN, assert_close, epidemic, seeded};

/// More than two loads of the widest lanes, and no multiple of any width.
pub const RUNS: usize = 69;

/// Checks each level against single runs, and the levels that have vectors against each other.
#[track_caller]
pub fn assert_lanes_match<M: Model, Y: State<Real = f64> + PartialEq>(
    span: (f64, f64),
    run: impl Fn(usize) -> (M, Y) + Send + Sync,
    method: impl Method,
    tolerance: f64,
) {
    let alone = |(model, start)| Ivp::new(&model, span, start).final_state(method.clone());
    let expected: Vec<_> = (0..RUNS).map(|index| alone(run(index)).unwrap()).collect();
    let ensemble = Ensemble::new(0..RUNS, span, run);
    let widest = ensemble.final_states(method.clone());
    for vectors in Vectors::available() {
        let ends = ensemble.clone().vectors(vectors).final_states(method.clone());
        for (end, expected) in ends.iter().zip(&expected) {
            let tolerance = if vectors == Vectors::None { 0.0 } else { tolerance };
            assert_close(end.as_ref().unwrap().as_ref(), expected.as_ref(), tolerance);
        }
        assert!(vectors == Vectors::None || ends == widest, "{vectors:?} differs");
    }
}

#[test]
fn fixed_steps_match_with_a_short_last_step() {
    assert_lanes_match((0.0, 20.1), epidemic, Rk4.fixed(0.25), 1e-13);
    assert_lanes_match((0.0, 20.1), epidemic, Abm4.fixed(0.25), 1e-13);
    assert_lanes_match((0.0, 0.6), epidemic, Abm4.fixed(0.25), 1e-13);
}

#[test]
fn adaptive_steps_match() {
    assert_lanes_match(SPAN, epidemic, Dopri5.adaptive(), 1e-11);
    assert_lanes_match(SPAN, epidemic, Dopri5.adaptive().first_step(3.0).max_step(2.0), 1e-11);
    assert_lanes_match(SPAN, epidemic, Dop853.adaptive().atol([1e-6, 1e-12, 1e-6]), 1e-11);
    assert_lanes_match(SPAN, epidemic, Rodas5P.adaptive(), 1e-11);
    assert_lanes_match(SPAN, epidemic, Rodas5P.fixed(0.5), 0.0);
}

#[test]
fn time_may_run_backward_or_not_at_all() {
    for span in [(3.0, 0.0), (3.0, 3.0)] {
        assert_lanes_match(span, epidemic, Rk4.fixed(0.1), 1e-13);
        assert_lanes_match(span, epidemic, Dopri5.adaptive(), 1e-11);
    }
}

#[test]
fn stiff_runs_take_rosenbrock_steps_and_mild_ones_do_not() {
    let run = |index: usize| {
        let stiff = SiaFixedTotal::mass_action();
        (if index.is_multiple_of(3) { stiff } else { SiaFixedTotal::default() }, Sia::INITIAL)
    };
    // The stiff runs would take some 20,000 explicit steps.
    let (method, span) = (Auto.adaptive().max_steps(2000), (0.0, 100.0));
    let [stiff, mild] = [run(0), run(1)];
    let [stiff, mild] = [&stiff, &mild].map(|run| Ivp::new(&run.0, span, run.1));
    for vectors in Vectors::available() {
        let expected = match vectors {
            Vectors::None => stiff.final_state(method),
            _ => stiff.final_state(Rodas5P.adaptive()),
        };
        let expected = [expected.unwrap(), mild.final_state(method).unwrap()];
        let ends = Ensemble::new(0..RUNS, span, run).vectors(vectors).final_states(method);
        for (index, end) in ends.into_iter().enumerate() {
            assert_close(&end.unwrap(), &expected[(index % 3).min(1)], 1e-11);
        }
    }
    let end = Ensemble::new(0..1, (0.0, 100.0), run).final_states(method).remove(0).unwrap();
    assert_close(&end, &[0.796_379_788, 7_841.752_085_59, 4_847.380_053_75], 1e-8);
}

#[test]
fn models_of_run_time_size_may_differ_in_shape() {
    let run = |index: usize| {
        let count = 2 + index / 20 + usize::from(index == 7);
        let beta = vec![0.3 + 0.01 * index as f64; count];
        let patches = Patches::new(Incidence::Standard, &beta, 0.125, 0.02).unwrap();
        let model = patches.with_routes([(0, 1, 0.01 * (1 + index / 10) as f64)]).unwrap();
        (model, [1000.0, 10.0, 0.0].repeat(count))
    };
    assert_lanes_match((0.0, 10.0), run, Dopri5.adaptive(), 1e-11);
}

#[test]
fn many_patches_are_solved_alone() {
    let patches = Patches::new(Incidence::Standard, [0.3; 100], 0.125, 0.02).unwrap();
    let run = |index: usize| {
        let model = patches.clone().with_parameter("beta1", 0.01 * index as f64).unwrap();
        (model, [1000.0, 10.0, 0.0].repeat(100))
    };
    assert_lanes_match((0.0, 1.0), run, Dopri5.adaptive(), 0.0);
}

#[test]
fn schedules_keep_their_breakpoints() {
    let run = |index: usize| {
        let lockdown = Schedule::steps([(10.0 + 0.1 * index as f64, 0.05)]).unwrap();
        (Scheduled::new(Sir::default()).with("beta", lockdown).unwrap(), Sir::INITIAL)
    };
    assert_lanes_match((0.0, 30.0), run, Rk4.fixed(1.0), 1e-13);
}

epiode::model! {
    struct Formulas {
        parameters { a = 1.0 }
        compartments { x, y }
        time { t }
        flows {
            _ -> x: a * t.cos() * x + (a * t).sin().powi(2) + (-y).exp();
            _ -> y: (1.0 + x * x).ln().sqrt() + x.max(1.0).min(3.0).powf(a);
            y -> _: t.switch_at(1.03, 0.5, a) * y;
        }
    }
}

#[test]
fn every_function_works_in_lanes() {
    let run = |index| (Formulas { a: 0.5 + 0.03 * index as f64 }, [1.0, 0.5]);
    assert_lanes_match((0.0, 4.0), run, Rk4.fixed(0.1), 1e-13);
}

epiode::model! {
    struct Pulse {
        parameters { start = 50.0 }
        compartments { y }
        time { t }
        flows { _ -> y: t.switch_at(start, 0.0, t.switch_at(start + 0.01, 100.0, 0.0)); }
    }
}

#[test]
fn no_adaptive_run_steps_over_a_pulse() {
    let run = |index| (Pulse { start: 20.0 + index as f64 }, [0.0]);
    for end in Ensemble::new(0..RUNS, (0.0, 100.0), run).final_states(Dopri5.adaptive()) {
        assert_close(&end.unwrap(), &[1.0], 1e-11);
    }
}

#[test]
fn sica_reaches_its_converged_state() {
    let run = |index| (Sica { beta: 1.6 + index as f64 * 1e-5, ..Sica::default() }, Sica::INITIAL);
    let ends = Ensemble::new(0..3, (0.0, 50.0), run).final_states(Dopri5.adaptive().atol(1e-8));
    let converged = [0.157_418_558_73, 0.085_500_055_48, 0.750_766_211_79, 0.006_315_174];
    assert_close(ends[0].as_ref().unwrap(), &converged, 1e-8);
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn random_epidemics_match(
        runs in prop::collection::vec((0.0..3.0, 0.01..1.0, 0.0..1e6, 0.1..1e3), RUNS),
        end in 0.1..50.0,
    ) {
        let run = |index: usize| {
            let (beta, gamma, s, i) = runs[index];
            (Sir { beta, gamma }, [s, i, 0.0])
        };
        assert_lanes_match((0.0, end), run, Rk4.fixed(0.2), 1e-12);
        assert_lanes_match((0.0, end), run, Dopri5.adaptive(), 1e-10);
    }
}
