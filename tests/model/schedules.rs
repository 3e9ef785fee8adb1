//! Parameters that follow schedules.

use approx::assert_relative_eq;
use epiode::compartmental::{Schedule, Scheduled};
use epiode::ensemble::Ensemble;
use epiode::methods::{Auto, Rk4};
use epiode::{Ivp, Model, OdeSystem};
use proptest::prelude::*;

use crate::{any_number, assert_derivatives_match, seeded};

epiode::model! {
    /// `gathered` is the integral of `rate`, and `left` the exponential of minus that of `loss`.
    struct Gauge {
        parameters { rate = 2.0, loss = 0.5 }
        compartments { gathered, left }
        flows {
            _ -> gathered: rate;
            left -> _: loss * left;
        }
    }
}

fn on_rate(schedule: Schedule) -> Scheduled<Gauge> {
    Scheduled::new(Gauge::default()).with("rate", schedule).unwrap()
}

/// The integral of `rate` from 0 to 100, by long fixed steps, by adaptive ones, and backward.
#[track_caller]
fn assert_gathers(model: &impl Model, expected: f64) {
    let ivp = |span| Ivp::new(model as &dyn OdeSystem, span, [0.0, 0.0]);
    for found in [
        ivp((0.0, 100.0)).final_state(Rk4.fixed(30.0)).unwrap()[0],
        ivp((0.0, 100.0)).final_state(Auto.adaptive()).unwrap()[0],
        -ivp((100.0, 0.0)).final_state(Auto.adaptive()).unwrap()[0],
    ] {
        assert_relative_eq!(found, expected, max_relative = 1e-13);
    }
}

#[test]
fn steps_start_from_the_models_own_value_and_no_pulse_is_missed() {
    let pulse = Schedule::steps([(10.0, 0.0), (50.0, 1024.0), (50.0 + 1.0 / 1024.0, 0.0)]).unwrap();
    assert_gathers(&on_rate(pulse), 2.0 * 10.0 + 1.0);
}

#[test]
fn lines_hold_their_end_values() {
    let ramp = Schedule::linear([(10.0, 1.0), (20.0, 3.0), (70.0, 0.5)]).unwrap();
    assert_gathers(&on_rate(ramp), 10.0 + 20.0 + 87.5 + 15.0);
}

#[test]
fn a_relative_schedule_follows_the_parameter() {
    let halved = on_rate(Schedule::steps([(40.0, 0.5)]).unwrap().relative());
    assert_gathers(&halved, 2.0 * 70.0);
    assert_gathers(&halved.with_parameter("rate", 3.0).unwrap(), 3.0 * 70.0);
}

#[test]
fn schedules_combine_replace_and_nest() {
    let from = |time: f64| Schedule::steps([(time, 1.0)]).unwrap();
    let model =
        on_rate(from(5.0)).with("loss", from(7.0)).unwrap().with("rate", from(9.0)).unwrap();
    assert_eq!(model.breakpoints(), [7.0, 9.0]);
    assert!(model.shares_flows_with(&model.clone().with_parameter("rate", 0.0).unwrap()));
    assert!(!model.shares_flows_with(&on_rate(from(9.0))));

    let nested = Scheduled::new(model).with("rate", from(3.0)).unwrap();
    assert_eq!(nested.breakpoints(), [3.0, 7.0, 9.0]);
    assert_gathers(&nested, 2.0 * 3.0 + 97.0);
}

#[test]
fn a_point_for_each_day_of_many_years() {
    let zigzag = (0..=10_000).map(|k| (f64::from(k) / 64.0, f64::from(k % 2)));
    assert_gathers(&on_rate(Schedule::linear(zigzag).unwrap()), 50.0);
}

#[test]
fn each_run_of_an_ensemble_follows_its_own_schedule() {
    let run = |index: usize| {
        let day = 10.0 + (index / 4) as f64;
        let model = on_rate(Schedule::steps([(day, 0.0)]).unwrap().relative());
        (model.with_parameter("rate", index as f64).unwrap(), [0.0, 0.0])
    };
    let ends = Ensemble::new(0..20, (0.0, 100.0), run).final_states(Rk4.fixed(30.0));
    for (index, end) in ends.into_iter().enumerate() {
        assert_relative_eq!(
            end.unwrap()[0],
            (index * (10 + index / 4)) as f64,
            max_relative = 1e-13
        );
    }
}

#[test]
fn derivatives_include_the_schedules_slope() {
    let ramp = Schedule::linear([(0.0, 1.0), (2.0, 4.0)]).unwrap();
    let model = on_rate(ramp.clone()).with("loss", ramp.relative()).unwrap();
    for t in [-1.0, 0.7, 3.0] {
        assert_derivatives_match(&model, t, [1.0, 2.0]);
    }
}

#[test]
fn senseless_schedules_are_refused_by_name() {
    for (outcome, words) in [
        (Schedule::steps([]), "number of a schedule's points"),
        (Schedule::steps([(2.0, 1.0), (1.0, 1.0)]), "time is 1, but must be later"),
        (Schedule::linear([(1.0, 1.0), (1.0, 2.0)]), "time is 1, but must be later"),
        (Schedule::linear([(1.0, f64::NAN)]), "value is NaN"),
        (Schedule::linear([(0.0, 0.0), (5e-324, 1.0)]), "slope is inf"),
    ] {
        assert!(outcome.unwrap_err().to_string().contains(words), "{words}");
    }
    let misspelt =
        Scheduled::new(Gauge::default()).with("rat", Schedule::steps([(0.0, 1.0)]).unwrap());
    assert!(misspelt.unwrap_err().to_string().contains("rate, loss"));
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn any_points_give_finite_values_or_an_error(
        mut points in prop::collection::vec((any_number(), any_number()), 0..4),
        time in any_number(),
    ) {
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        for schedule in [Schedule::steps(points.clone()), Schedule::linear(points.clone())] {
            let Ok(schedule) = schedule else { continue };
            assert_eq!(schedule.value_at(time, 1.0).is_finite(), !time.is_nan());
            assert!(points.iter().all(|&(time, value)| schedule.value_at(time, 1.0) == value));
            let Ok(model) = Scheduled::new(Gauge::default()).with("rate", schedule) else { continue };
            let ivp = Ivp::new(&model as &dyn OdeSystem, (0.0, 1.0), [0.0, 1.0]);
            assert!(ivp.final_state(Rk4.fixed(0.5)).into_iter().flatten().all(f64::is_finite));
        }
    }
}

#[test]
fn corners_are_those_of_the_schedules_in_force() {
    let at = |times: [f64; 2]| Schedule::steps(times.map(|time| (time, 1.0))).unwrap();
    let both = on_rate(at([1.0, 3.0])).with("loss", at([2.0, 3.0])).unwrap();
    assert_eq!(both.breakpoints(), [1.0, 2.0, 3.0]);
    assert_eq!(both.with("rate", at([0.0, 4.0])).unwrap().breakpoints(), [0.0, 2.0, 3.0, 4.0]);
}
