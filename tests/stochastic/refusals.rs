//! Input that cannot be run by chance.

use epiode::Error;
use epiode::compartmental::Along;
use epiode::error::StochasticError;
use epiode::models::Sir;
use epiode::stochastic::{EulerMultinomial, Gillespie};

use crate::*;

/// Both methods refuse every run, in lanes and alone, and bands too, with all these words.
#[track_caller]
fn assert_refused<const N: usize>(model: impl Model + 'static, start: [f64; N], words: &[&str]) {
    let (exact, steps) = (Gillespie.seed(1), EulerMultinomial.fixed(0.1).seed(1));
    let ensemble = repeat(20, model, 100.0, start);
    let ends = ensemble.final_states(exact).into_iter().chain(ensemble.final_states(steps));
    for error in ends.map(Result::unwrap_err).chain(Some(ensemble.bands(exact, [1.0]).unwrap_err()))
    {
        assert!(words.iter().all(|word| error.to_string().contains(word)), "{error}");
    }
}

#[test]
fn a_start_must_be_whole() {
    for value in [0.5, -1.0, 1e17, f64::NAN, f64::INFINITY] {
        assert_refused(Sir::default(), [9.0, value, 0.0], &["`I`", "whole number"]);
    }
}

epiode::model! {
    struct Faults {
        parameters { room = 1e9, doses = 0.0, greed = 0.0, pole = 1e9 }
        compartments { X, Y }
        flows {
            _ -> Y: room.min(5.0 + room - 2.0 * Y).min(10.0) + 1e-9 / (pole - Y).abs();
            X -> _: doses;
            X -> Y: greed * Y;
        }
    }
}

epiode::model! {
    struct Fading {
        parameters { end = 50.0, greed = 0.0 }
        compartments { X, Y }
        time { t }
        flows {
            _ -> Y: end - t;
            X -> Y: greed * Y * t;
        }
    }
}

#[test]
fn a_rate_must_be_that_of_events() {
    let sound = Faults::default();
    assert_refused(Sir { beta: -0.3, gamma: 0.1 }, Sir::INITIAL, &["S -> I: beta", "not negative"]);
    assert_refused(Faults { room: 10.0, ..sound }, [0.0; 2], &["_ -> Y", "not negative"]);
    assert_refused(Faults { pole: 0.0, ..sound }, [0.0; 2], &["_ -> Y", "inf"]);
    assert_refused(Faults { doses: 1.0, ..sound }, [1e6, 0.0], &["X -> _: doses", "`X` is empty"]);
    assert_refused(Faults { greed: 1.0, ..sound }, [3.0, 1.0], &["X -> Y: greed", "`X` is empty"]);
    assert_refused(Fading::default(), [0.0; 2], &["_ -> Y: end - t", "not negative"]);
    assert_refused(Fading { end: 200.0, greed: 1.0 }, [3.0, 0.0], &["X -> Y", "`X` is empty"]);
}

macro_rules! seir {
    ($Name:ident, |$S:ident, $E:ident, $I:ident, $beta:ident, $sigma:ident, $p:ident| $($flows:tt)*) => {
        epiode::model! {
            struct $Name {
                parameters { $beta = 0.001, $sigma = 0.2, $p = 0.5 }
                compartments { $S, $E, $I, C }
                infected { $E, $I }
                flows {
                    $S -> $E: $beta * $S * $I;
                    $($flows)*
                }
            }
        }
    };
}

seir!(Counted, |S, E, I, beta, sigma, p| _ -> C: I * S * beta;);
seir!(Reported, |S, E, I, beta, sigma, p| E -> I: sigma * E; _ -> C: p * sigma * E;);
seir!(Imported, |S, E, I, beta, sigma, p| _ -> I: p; _ -> C: p;);
seir!(Halves, |S, E, I, beta, sigma, p| E -> _: sigma * E; _ -> I: sigma * E;);
seir!(Shared, |S, E, I, beta, sigma, p| E -> _: sigma * E; _ -> I: p * sigma * E; _ -> S: (1.0 - p) * sigma * E;);
seir!(Open, |S, E, I, beta, sigma, p| _ -> S: p * (S + I); S -> _: p * S; I -> _: p * I; _ -> C: sigma * I;);

#[test]
fn a_flow_must_not_repeat_another() {
    let start = [99.0, 0.0, 1.0, 0.0];
    assert_refused(Counted::default(), start, &["_ -> C", "S -> E", "`amounts`"]);
    assert_refused(Reported::default(), start, &["_ -> C", "E -> I"]);
    assert_refused(Imported::default(), start, &["_ -> C", "_ -> I"]);
    assert_refused(Halves::default(), start, &["_ -> I", "E -> _", "one flow"]);
    assert_refused(Shared::default(), start, &["_ -> I", "E -> _"]);
    // Births that balance deaths, and shedding, are events of their own.
    assert!(Gillespie.seed(1).path(&Open::default(), (0.0, 1.0), start).is_ok());
}

#[test]
fn a_billion_people_are_refused_before_any_event() {
    for end in repeat(50, Sir::default(), 1000.0, [1e9, 1.0, 0.0]).final_states(Gillespie.seed(1)) {
        let error = end.unwrap_err();
        assert!(matches!(error, Error::Stochastic(StochasticError::TooManyEvents { .. })));
        assert!(error.to_string().contains("EulerMultinomial"));
    }
    // It is events that count, not people.
    all(repeat(50, Sir { beta: 0.05, gamma: 0.1 }, 1000.0, [1e9, 1.0, 0.0])
        .final_states(Gillespie.seed(1)));
}

#[test]
fn a_run_may_have_just_its_limit_of_events() {
    let deaths = repeat(20, BirthAndDeath { death: 1.0, ..Default::default() }, 100.0, [70.0]);
    assert_eq!(all(deaths.final_states(Gillespie.seed(1).max_events(70))), [[0.0]; 20]);
    let fading = repeat(1, Fading { end: 200.0, greed: 0.0 }, 100.0, [0.0; 2]);
    let limited = Gillespie.seed(1).max_events(69);
    for error in [
        deaths.final_states(limited)[3].clone().err(),
        fading.final_states(limited)[0].clone().err(),
    ] {
        assert!(matches!(
            error,
            Some(Error::Stochastic(StochasticError::EventLimit { limit: 69, .. }))
        ));
    }
}

#[test]
fn settings_and_spans_must_make_sense() {
    let (sir, start) = (Sir::default(), Sir::INITIAL);
    for step in [0.0, -1.0, f64::NAN, 1e-9] {
        assert!(EulerMultinomial.fixed(step).seed(1).path(&sir, (0.0, 1.0), start).is_err());
    }
    for span in [(1.0, 0.0), (0.0, f64::INFINITY), (f64::NAN, 1.0)] {
        assert!(Gillespie.seed(1).path(&sir, span, start).is_err());
    }
    for (along, intensity) in [(Along::inflow("S"), 0.1), (Along::inflow("I"), -0.1)] {
        let noisy = EulerMultinomial.fixed(0.1).noise(along, intensity).seed(1);
        assert!(noisy.path(&sir, (0.0, 1.0), start).is_err());
    }
    assert!(Gillespie.seed(1).path(&sir, (0.0, 1.0), [9.0, 1.0]).is_err());

    let growth = BirthAndDeath { birth: 1.0, ..Default::default() };
    let error =
        EulerMultinomial.fixed(1.0).seed(1).path(&growth, (0.0, 100.0), [50.0]).unwrap_err();
    assert!(matches!(error, Error::Stochastic(StochasticError::Overflow { .. })));
}
