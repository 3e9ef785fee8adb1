//! A run that fails gives the error that it would give alone, and spoils no other.

use epiode::ensemble::Vectors;
use epiode::methods::{Dopri5, Method, Rk4};
use epiode::models::{Sia, SiaFixedTotal, Sir};
use epiode::{Ensemble, Error, Ivp};
use proptest::prelude::*;

use crate::common::number;
use crate::{SPAN, epidemic, epidemics, seeded};

epiode::model! {
    /// From 1, y = 1 / (1 − rate·t).
    struct Pole {
        parameters { rate = 1.0 }
        compartments { y }
        flows { _ -> y: rate * y * y; }
    }
}

fn assert_failures_are_isolated(method: impl Method) {
    let rate = |index: usize| [0.1, 1.0, 0.25, f64::NAN, 0.4][index % 5];
    let run = |index| (Pole { rate: rate(index) }, [1.0]);
    for vectors in Vectors::available() {
        let ends =
            Ensemble::new(0..43, (0.0, 2.0), run).vectors(vectors).final_states(method.clone());
        for (index, end) in ends.into_iter().enumerate() {
            if rate(index) < 0.5 {
                assert!((end.unwrap()[0] * (1.0 - 2.0 * rate(index)) - 1.0).abs() < 1e-6);
            } else {
                let alone = Ivp::new(&run(index).0, (0.0, 2.0), [1.0]).final_state(method.clone());
                assert_eq!(end.unwrap_err().to_string(), alone.unwrap_err().to_string());
            }
        }
    }
}

#[test]
fn blow_ups_and_bad_parameters_spoil_no_neighbour() {
    assert_failures_are_isolated(Rk4.fixed(0.01));
    assert_failures_are_isolated(Dopri5.adaptive());
}

#[test]
fn the_step_limit_holds_for_each_run() {
    let tries = |index| {
        let (model, start) = epidemic(index);
        let stats = Ivp::new(&model, SPAN, start).solve(Dopri5.adaptive()).unwrap().stats();
        stats.steps + stats.rejections
    };
    let limit = tries(3);
    let ends = epidemics(0..40).final_states(Dopri5.adaptive().max_steps(limit));
    assert!(ends.iter().any(Result::is_err));
    for (index, end) in ends.iter().enumerate() {
        assert_eq!(matches!(end, Err(Error::StepLimit { .. })), tries(index) > limit, "{index}");
    }
}

#[test]
fn a_hopelessly_stiff_run_says_so() {
    let run = |_| (SiaFixedTotal::mass_action(), Sia::INITIAL);
    let ends = Ensemble::new(0..2, (0.0, 1e7), run).final_states(Dopri5.adaptive());
    assert!(matches!(ends[..], [Err(Error::Stiff { .. }), Err(Error::Stiff { .. })]));
}

#[test]
fn senseless_settings_fail_every_run() {
    let refused = |ends: Vec<Result<_, _>>, name: &str| {
        ends.len() == 3 && ends.iter().all(|end| matches!(end, Err(Error::InvalidArgument { argument, .. }) if argument.contains(name)))
    };
    assert!(refused(epidemics(0..3).final_states(Rk4.fixed(0.0)), "step"));
    assert!(refused(epidemics(0..3).final_states(Dopri5.adaptive().rtol(-1.0)), "rtol"));
    assert!(refused(
        Ensemble::new(0..3, (0.0, f64::NAN), epidemic).final_states(Rk4.fixed(1.0)),
        "span"
    ));
}

#[test]
fn too_many_results_are_refused_at_once() {
    let ends = epidemics(0..usize::MAX).final_states(Rk4.fixed(1.0));
    assert!(matches!(ends[..], [Err(Error::TooLarge { .. })]));
    let curves = epidemics(0..1_000_000).trajectories(Dopri5.adaptive(), vec![1.0; 10_000]);
    assert!(matches!(curves[..], [Err(Error::TooLarge { .. })]));
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn hostile_numbers_give_errors_or_finite_results(
        numbers in prop::array::uniform8(number(0.0..2.0)),
    ) {
        let [beta, gamma, s, i, start, end, step, time] = numbers;
        let run = |index| (Sir { beta: beta * index as f64, gamma }, [s, i, 0.0]);
        let ensemble = Ensemble::new(0..3, (start, end), run);
        let adaptive = Dopri5.adaptive().max_steps(300);
        let mut states = ensemble.final_states(Rk4.fixed(step).max_steps(300));
        states.extend(ensemble.final_states(adaptive.first_step(step)));
        states.extend(ensemble.map_trajectories(adaptive, [time], |_, states| states[0]));
        prop_assert!(states.iter().flatten().flatten().all(|value| value.is_finite()));
        let peaks = ensemble.peaks(adaptive, 1);
        prop_assert!(peaks.iter().flatten().all(|peak| peak.time.is_finite() && peak.value.is_finite()));
    }
}
