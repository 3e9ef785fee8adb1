//! Amounts along flows, and the conservation of closed populations.

use std::f64::consts::TAU;

use approx::assert_relative_eq;
use epiode::compartmental::{Along, Schedule, Scheduled};
use epiode::methods::{Abm4, Auto, Rk4, Rodas5P};
use epiode::{Error, Event, Ivp, OdeSystem, Solution};
use proptest::prelude::*;

use crate::{any_number, assert_derivatives_match, seeded};

epiode::model! {
    /// Linear, so that every amount has a closed form.
    struct Clinic {
        parameters { arrival = 3.0, exposure = 0.2, death = 0.1 }
        compartments { s, e, i }
        infected { e, i }
        time { t }
        flows {
            s -> e: 0.25 * exposure * s;
            s -> e: 0.75 * exposure * s;
            s -> _: death * s;
            _ -> e: arrival * (1.0 + (TAU * t).cos());
            e -> i: arrival * (1.0 + (TAU * t).cos());
            i -> _: arrival * (1.0 + (TAU * t).cos());
        }
    }
}

epiode::model! {
    struct Closed {
        parameters { beta = 1.0, sigma = 1.0, gamma = 1.0, waning = 1.0 }
        compartments { s, e, i, r }
        infected { e, i }
        flows {
            s -> e: beta * s * i / (s + e + i + r);
            e -> i: sigma * e;
            i -> r: gamma * i;
            r -> s: waning * r;
        }
    }
}

fn run(model: &dyn OdeSystem, span: (f64, f64)) -> Solution<[f64; 3]> {
    let start = [100.0 * (-0.3 * span.0).exp(), 1.0, 1.0];
    Ivp::new(model, span, start).solve(Auto.adaptive().rtol(1e-11)).unwrap()
}

/// How many leave `s` between two times.
fn leavers(from: f64, to: f64) -> f64 {
    100.0 * ((-0.3 * from).exp() - (-0.3 * to).exp()).abs()
}

#[test]
fn each_choice_of_flows_in_either_direction() {
    let (model, left) = (Clinic::default(), leavers(0.0, 10.0));
    for solution in [run(&model, (0.0, 10.0)), run(&model, (10.0, 0.0))] {
        for (along, expected) in [
            (Along::flow("s", "e"), left * 2.0 / 3.0),
            (Along::flow("s", "_"), left / 3.0),
            (Along::outflow("s"), left),
            (Along::inflow("i"), 30.0),
            (Along::inflow("_"), left / 3.0 + 30.0),
            (Along::new_infections(), left * 2.0 / 3.0 + 30.0),
        ] {
            let amount = solution.amount(&model, &along).unwrap();
            assert_relative_eq!(amount, expected, max_relative = 1e-9);
        }
    }
}

#[test]
fn intervals_need_not_meet_the_steps() {
    let model = Clinic::default();
    let mut times = [0.0, 1e-3, 2e-3, 2.5, 2.5, 9.0];
    for span in [(0.0, 10.0), (10.0, 0.0)] {
        let amounts = run(&model, span).amounts(&model, &Along::outflow("s"), times).unwrap();
        let expected: Vec<_> = times.windows(2).map(|pair| leavers(pair[0], pair[1])).collect();
        assert_relative_eq!(amounts[..], expected[..], max_relative = 1e-8);
        times.reverse();
    }
}

#[test]
fn flows_that_cancel_are_followed_through_long_steps() {
    let model = Clinic { exposure: 0.0, death: 0.0, ..Clinic::default() };
    let solution = run(&model, (0.0, 100.25));
    assert!(solution.stats().steps < 20);
    let amount = solution.amount(&model, &Along::flow("e", "i")).unwrap();
    assert_relative_eq!(amount, 3.0 * (100.25 + 1.0 / TAU), max_relative = 1e-10);
}

#[test]
fn schedules_count_and_actions_do_not() {
    let model = Scheduled::new(Clinic::default());
    let model = model.with("exposure", Schedule::steps([(2.0, 0.0)]).unwrap()).unwrap();
    let halve = Event::at([0.0, 1.0, 10.0]).then(|_, y| y[0] *= 0.5);
    let ivp = Ivp::new(&model as &dyn OdeSystem, (0.0, 10.0), [200.0, 1.0, 1.0]).event(halve);
    let solution = ivp.solve(Auto.adaptive().rtol(1e-11)).unwrap();
    let expected = (leavers(0.0, 1.0) + 0.5 * leavers(1.0, 2.0)) * 2.0 / 3.0;
    let amount = solution.amount(&model, &Along::flow("s", "e")).unwrap();
    assert_relative_eq!(amount, expected, max_relative = 1e-9);
}

#[test]
fn questions_that_cannot_be_answered() {
    let (model, along) = (Clinic::default(), Along::new_infections());
    let solution = run(&model, (0.0, 1.0));
    for (outcome, words) in [
        (solution.amounts(&model, &Along::flow("s", "i"), [0.0, 1.0]), "s -> e, s -> _, _ -> e"),
        (solution.amounts(&model, &Along::inflow("I"), [0.0, 1.0]), "no compartment `I`"),
        (solution.amounts(&model, &along, [0.5]), "at least 2"),
        (solution.amounts(&model, &along, [0.5, 0.25]), "sorted"),
        (solution.amounts(&model, &along, [0.0, 2.0]), "within"),
        (solution.amounts(&Closed::default(), &along, [0.0, 1.0]), "has 3 values, but needs 4"),
    ] {
        assert!(outcome.unwrap_err().to_string().contains(words), "{words}");
    }
    assert_eq!(run(&model, (1.0, 1.0)).amount(&model, &along), Ok(0.0));
    let table = Ivp::new(&model as &dyn OdeSystem, (0.0, 1.0), [1.0; 3]).save_at([0.0; 0]);
    let table = table.solve(Auto.adaptive()).unwrap();
    assert_eq!(table.amount(&model, &along), Err(Error::NoDenseOutput));
}

#[test]
fn only_the_model_that_was_solved_gives_amounts() {
    let (own, along) = (Clinic::default(), Along::flow("s", "_"));
    let with_deaths_times = |factor| {
        let schedule = Schedule::steps([(0.5, factor)]).unwrap().relative();
        Scheduled::new(own).with("death", schedule).unwrap()
    };
    let model = with_deaths_times(2.0);
    for span in [(0.0, 1.0), (0.75, 0.25)] {
        let cull = Event::at([0.625]).then(|_, y: &mut [f64]| y[0] *= 0.5);
        let ivp = Ivp::new(&model as &dyn OdeSystem, span, [1.0; 3]).event(cull);
        for solution in
            [ivp.solve(Auto.adaptive()), ivp.solve(Rodas5P.adaptive()), ivp.solve(Abm4.fixed(0.1))]
        {
            let solution = solution.unwrap();
            assert!(solution.amount(&model, &along).is_ok());
            for outcome in [
                solution.amount(&own, &along),
                solution.amount(&with_deaths_times(2.000_001), &along),
            ] {
                let first_difference = f64::max(span.0, 0.5);
                assert!(
                    matches!(outcome, Err(Error::OtherModel { time, .. }) if time == first_difference)
                );
            }
        }
    }
}

proptest! { #![proptest_config(seeded(64))]

    #[test]
    fn a_closed_population_keeps_its_total(
        [beta, sigma, gamma, waning] in prop::array::uniform4(0.05..3.0),
        start in prop::array::uniform4(0.01..10.0),
    ) {
        let model = Closed { beta, sigma, gamma, waning };
        assert_derivatives_match(&model, 0.0, start);
        let ivp = Ivp::new(&model, (0.0, 20.0), start);
        let solution = ivp.solve(Auto.adaptive()).unwrap();
        for state in [
            ivp.final_state(Rk4.fixed(0.1)),
            ivp.final_state(Abm4.fixed(0.07)),
            ivp.final_state(Rodas5P.adaptive().rtol(1e-4)),
            solution.at(7.7),
        ] {
            let [before, after] = [start, state.unwrap()].map(|state| state.iter().sum::<f64>());
            assert_relative_eq!(before, after, max_relative = 1e-13);
        }
        let [gained, lost] = [Along::new_infections(), Along::outflow("e")]
            .map(|along| solution.amount(&model, &along).unwrap());
        assert_relative_eq!(start[1] + gained, solution.final_state()[1] + lost, max_relative = 1e-6);
    }

    #[test]
    fn any_times_and_rates_give_finite_amounts_or_an_error(
        times in prop::collection::vec(prop_oneof![0.0..1.0, any_number()], 0..4),
        arrival in any_number(),
    ) {
        let solution = run(&Clinic::default(), (0.0, 1.0));
        let amounts = solution.amounts(&Clinic { arrival, ..Clinic::default() }, &Along::inflow("e"), times);
        assert!(amounts.into_iter().flatten().all(f64::is_finite));
    }
}
