//! Runs with their own schedules, dates and pulses share the lanes, and are the runs solved alone.

use std::sync::atomic::{AtomicUsize, Ordering};

use epiode::compartmental::{Along, Schedule, Scheduled};
use epiode::ensemble::Vectors;
use epiode::methods::{Abm4, Auto, Dopri5, Method, Rk4, Rodas5P};
use epiode::{Ensemble, Error, Model};

use crate::assert_close;
use crate::lanes::{RUNS, assert_lanes_match};

const SPAN: (f64, f64) = (0.0, 30.0);

epiode::model! {
    /// A lockdown, school terms, a campaign that grows, two rounds of vaccine and an arrival.
    struct Town {
        parameters {
            beta = 0.6, gamma = 0.2, lockdown = 10.0, term = 7.0, campaign = 20.0, round = 5.0,
            share = 0.2, cases = 1.0,
        }
        compartments { s, e, i, r }
        infected { e, i }
        time { t }
        flows {
            let school = t.rem_euclid(term).switch_at(5.0, 1.0, 0.8);
            s -> e: t.switch_at(lockdown, beta, 0.5 * beta) * school * s * i / 1000.0;
            e -> i: 0.5 * e;
            i -> r: gamma * i;
            s -> r: 0.02 * s / (1.0 + (4.0 * (campaign - t)).exp());
        }
        pulses {
            s -> r: share * s, at [round, 2.0 * round];
            _ -> e: cases, at [0.5 * round];
        }
    }
}

/// Dates fall before, at and after both ends, on the grid of fixed steps, off it, and on each other.
fn town(index: usize) -> (Scheduled<Town>, [f64; 4]) {
    let date = |stride: usize| {
        [0.0, 30.0, -1.0, 15.0, 31.0, 4.0 + 0.173 * index as f64][index / stride % 6]
    };
    let town = Town {
        lockdown: date(1),
        round: date(2),
        term: 7.0 + (index / 20) as f64,
        campaign: 20.0 + (index % 3) as f64,
        ..Town::default()
    };
    let (model, points) = (Scheduled::new(town), [(date(3), 0.5), (date(3) + 6.5, 1.5)]);
    let ramp = Schedule::linear(points).unwrap().relative();
    let model = match index % 4 {
        0 => Ok(model),
        1 => model.with("gamma", ramp),
        2 => model.with("beta", Schedule::steps(points).unwrap()),
        _ => model.with(["share", "beta", "cases"][index / 4 % 3], ramp),
    };
    (model.unwrap(), [990.0, 0.0, if index.is_multiple_of(5) { 0.0 } else { 10.0 }, 0.0])
}

/// How many times a run is stated a second time, as it is to be solved alone or by other steps.
fn repeats<M: Model, const N: usize>(
    run: impl Fn(usize) -> (M, [f64; N]) + Sync,
    method: impl Method,
) -> usize {
    let calls = AtomicUsize::new(0);
    let counted = |index| {
        calls.fetch_add(1, Ordering::Relaxed);
        run(index)
    };
    assert!(Ensemble::new(0..RUNS, SPAN, counted).final_states(method).iter().all(Result::is_ok));
    calls.into_inner() - RUNS
}

#[test]
fn final_states_match() {
    assert_lanes_match(SPAN, town, Dopri5.adaptive(), 1e-10);
    assert_lanes_match(SPAN, town, Rodas5P.adaptive().rtol(1e-6), 1e-10);
    assert_lanes_match(SPAN, town, Rk4.fixed(0.25), 1e-13);
    assert_lanes_match(SPAN, town, Abm4.fixed(0.25), 1e-13);
}

#[test]
fn no_such_run_leaves_the_lanes() {
    assert_eq!(repeats(town, Dopri5.adaptive()), 0);
    assert_eq!(repeats(town, Rodas5P.adaptive().rtol(1e-6)), 0);
    assert_eq!(repeats(town, Rk4.fixed(0.25)), 0);
}

fn assert_reductions_match(method: impl Method + Copy, tolerance: f64) {
    let (times, vaccinated) = ([0.0, 3.3, 7.5, 15.0, 30.0], Along::flow("s", "r"));
    let reduce = |ensemble: Ensemble<'_, _, _>| -> Vec<Vec<f64>> {
        let (curves, peaks) = (ensemble.trajectories(method, times), ensemble.peaks(method, "e"));
        let all = curves.into_iter().zip(peaks).zip(ensemble.amounts(method, &vaccinated));
        all.map(|((curve, peak), amount)| {
            let curve: Vec<[f64; 4]> = curve.unwrap();
            [curve.as_flattened(), &[peak.unwrap().value, amount.unwrap()]].concat()
        })
        .collect()
    };
    let all = reduce(Ensemble::new(0..RUNS, SPAN, town));
    let alone = reduce(Ensemble::new(0..RUNS, SPAN, town).vectors(Vectors::None));
    all.iter().zip(&alone).for_each(|(own, expected)| assert_close(own, expected, tolerance));
    for runs in [5..6, 11..30] {
        let some = Ensemble::new(runs.clone(), SPAN, town).vectors(Vectors::Avx2);
        assert_eq!(reduce(some), all[runs], "a run depends on its neighbours");
    }
}

#[test]
fn reductions_match_whatever_the_neighbours() {
    assert_reductions_match(Dopri5.adaptive(), 1e-9);
    assert_reductions_match(Rodas5P.adaptive().rtol(1e-6), 1e-9);
    assert_reductions_match(Rk4.fixed(0.25), 1e-12);
}

#[test]
fn a_schedule_may_move_a_switch() {
    let run = |index: usize| {
        let moving = Schedule::linear([(0.0, 25.0), (30.0, 0.1 * index as f64)]).unwrap();
        (Scheduled::new(Town::default()).with("lockdown", moving).unwrap(), town(1).1)
    };
    assert_lanes_match(SPAN, run, Dopri5.adaptive(), 1e-10);
}

#[test]
fn a_refused_pulse_fails_its_run_alone() {
    let run = |index: usize| {
        (Scheduled::new(Town { share: [0.5, 1.5][index % 2], ..Town::default() }), town(1).1)
    };
    let ensemble = Ensemble::new(0..20, SPAN, run);
    for ends in [ensemble.final_states(Dopri5.adaptive()), ensemble.final_states(Rk4.fixed(0.25))] {
        assert!(ends.chunks(2).all(|pair| matches!(pair, [Ok(_), Err(Error::Pulse { .. })])));
    }
}

epiode::model! {
    /// A tank that fills from a date on, and drains at a capped rate.
    struct Tank {
        parameters { inflow = 1.0, drain = 1.0, date = 0.0, cap = 1e9 }
        compartments { y }
        time { t }
        flows {
            _ -> y: t.switch_at(date, 0.0, inflow);
            y -> _: (drain * y).min(t.switch_at(date, 0.0, cap));
        }
    }
}

#[test]
fn a_stiff_tank_follows_its_ramp() {
    // With an inflow of a + b·t, y settles on (a + b·t) / k − b / k².
    let (drain, slope) = (|index| 1e4 + 1e3 * index as f64, |index| 0.1 * index as f64);
    let run = |index| {
        let ramp = Schedule::linear([(10.0, 1.0), (40.0, 1.0 + 30.0 * slope(index))]).unwrap();
        let tank = Tank { drain: drain(index), date: 0.01 * index as f64, ..Tank::default() };
        (Scheduled::new(tank).with("inflow", ramp).unwrap(), [0.0])
    };
    let ends = Ensemble::new(0..RUNS, SPAN, run).final_states(Auto.adaptive().max_steps(1000));
    for (index, end) in ends.into_iter().enumerate() {
        let (k, b) = (drain(index), slope(index));
        assert_close(&end.unwrap(), &[(1.0 + 20.0 * b) / k - b / (k * k)], 1e-9);
    }
    assert!(repeats(run, Auto.adaptive()) <= RUNS);
}

#[test]
fn frozen_and_nested_schedules_match() {
    let ramp = |end: f64| Schedule::linear([(2.0, 1.0), (end, 3.0)]).unwrap().relative();
    let tank =
        |index: usize| Tank { drain: 0.1 + 0.001 * index as f64, date: -9.0, ..Tank::default() };
    let inner = |index| Scheduled::new(tank(index)).with("inflow", ramp(9.0)).unwrap();
    let nested = |index| {
        (Scheduled::new(inner(index)).with("inflow", ramp(5.0 + index as f64)).unwrap(), [1.0])
    };
    let frozen = |index| {
        (inner(index).frozen_at(0.1 * index as f64).with("drain", ramp(4.0)).unwrap(), [1.0])
    };
    for run in [&nested as &(dyn Fn(usize) -> _ + Sync), &frozen] {
        assert_lanes_match(SPAN, run, Rodas5P.adaptive(), 1e-10);
        assert_lanes_match((8.0, 1.0), run, Rodas5P.adaptive(), 1e-10);
    }
}

epiode::model! {
    /// The difference of the two is kept while both decay.
    struct Charges {
        parameters { rate = 1e3 }
        compartments { plus, minus }
        flows {
            plus -> _: rate * plus * minus;
            minus -> _: rate * plus * minus;
        }
    }
}

#[test]
fn a_difference_of_large_terms_is_left_to_a_run_alone() {
    let run = |index| (Charges { rate: 1e3 + index as f64 }, [1.0 + 1e-9, 1.0]);
    assert_lanes_match((0.0, 1e9), run, Rodas5P.adaptive(), 0.0);
}
