//! Achieved error follows the tolerance, on problems with known solutions.

use std::f64::consts::TAU;

use epiode::methods::{Auto, Dopri5};
use epiode::models::Sir;

use crate::solvers::*;

struct Known {
    name: &'static str,
    rhs: fn(f64, &[f64], &mut [f64]),
    end: f64,
    exact: fn(f64) -> Vec<f64>,
}

const KNOWN: [Known; 5] = [
    Known { name: "decay", rhs: decay, end: 5.0, exact: |t| vec![(-t).exp()] },
    Known {
        name: "logistic",
        rhs: |_, y, dydt| dydt[0] = y[0] * (1.0 - y[0]),
        end: 12.0,
        exact: |t| vec![1.0 / (1.0 + 999.0 * (-t).exp())],
    },
    Known {
        name: "swell",
        rhs: |t, y, dydt| dydt[0] = y[0] * t.cos(),
        end: 10.0,
        exact: |t| vec![t.sin().exp()],
    },
    Known {
        name: "spring",
        rhs: |_, y, dydt| dydt.copy_from_slice(&[y[1], -y[0]]),
        end: 2.0 * TAU,
        exact: |t| vec![t.cos(), -t.sin()],
    },
    Known {
        name: "limit cycle",
        rhs: |_, y, dydt| {
            let pull = 1.0 - y[0] * y[0] - y[1] * y[1];
            dydt.copy_from_slice(&[pull * y[0] - y[1], pull * y[1] + y[0]]);
        },
        end: 8.0,
        exact: |t| [t.cos(), t.sin()].map(|x| x / (1.0 + 3.0 * (-2.0 * t).exp()).sqrt()).to_vec(),
    },
];

fn norm(values: impl Iterator<Item = f64>) -> f64 {
    values.fold(0.0, f64::hypot)
}

/// The largest relative error, between steps too.
fn achieved(solver: &Solver, known: &Known, sign: f64) -> f64 {
    let mirrored = |t: f64, y: &[f64], dydt: &mut [f64]| {
        (known.rhs)(sign * t, y, dydt);
        dydt.iter_mut().for_each(|slope| *slope *= sign);
    };
    let solution = solver.solve(&problem(&mirrored, (0.0, sign * known.end), &(known.exact)(0.0)));
    let error_at = |t: f64| {
        let (found, exact) = (solution.at(sign * t).unwrap(), (known.exact)(t));
        norm(found.iter().zip(&exact).map(|(a, b)| a - b)) / norm(exact.iter().copied())
    };
    (1..=50).map(|k| error_at(known.end * (f64::from(k) / 50.0))).fold(0.0, f64::max)
}

#[test]
fn error_follows_the_tolerance_from_four_digits_to_twelve() {
    for known in &KNOWN {
        for digits in 4..=12 {
            let tolerance = 10.0_f64.powi(-digits);
            for solver in adaptive(tolerance, 1e-3 * tolerance) {
                let error = achieved(&solver, known, 1.0);
                assert_eq!(error, achieved(&solver, known, -1.0), "{solver:?} on {}", known.name);
                let most = match solver.name {
                    // It advances with the formula whose error it estimates, so its errors add up
                    // over a number of steps that grows as the fifth root.
                    "Dopri4" => 30.0_f64.max(3.0 * (1e-2 / tolerance).powf(0.2)),
                    _ => 30.0,
                };
                // Vern9's steps are sized for its formula of order 8, which errs far more.
                let least = if solver.name == "Vern9" { 0.005 } else { 0.05 };
                let ratio = error / tolerance;
                assert!(
                    (least..most).contains(&ratio),
                    "{solver:?}, {}, {digits}: {ratio}",
                    known.name
                );
            }
        }
    }
}

#[test]
fn the_arenstorf_orbit_closes() {
    const MOON: f64 = 0.012277471;
    let orbit = |_t: f64, s: &[f64], dsdt: &mut [f64]| {
        let (from_earth, from_moon) = (s[0] + MOON, s[0] - 1.0 + MOON);
        let earth = (1.0 - MOON) / from_earth.hypot(s[1]).powi(3);
        let moon = MOON / from_moon.hypot(s[1]).powi(3);
        let along = s[0] + 2.0 * s[3] - earth * from_earth - moon * from_moon;
        dsdt.copy_from_slice(&[s[2], s[3], along, s[1] - 2.0 * s[2] - (earth + moon) * s[1]]);
    };
    let start = [0.994, 0.0, 0.0, -2.001_585_106_379_082_4];
    for solver in adaptive(1e-12, 1e-12) {
        for sign in DIRECTIONS {
            let solution =
                solver.solve(&problem(&orbit, (0.0, sign * 17.065_216_560_157_964), &start));
            for (&found, expected) in solution.final_state().iter().zip(start) {
                assert_near(found, expected, 1e-6, &solver);
            }
        }
    }
}

#[test]
fn a_vanishing_compartment_comes_back_on_time() {
    let sir = |_t: f64, y: &[f64], dydt: &mut [f64]| {
        let (infection, mu) = (0.5 * y[0] * y[1], 1.0 / 25550.0);
        dydt.copy_from_slice(&[mu - infection - mu * y[0], infection - (0.1 + mu) * y[1]]);
    };
    let turning = epiode::Event::when(|_, y: &[f64]| 0.5 * y[0] - 0.1 - 1.0 / 25550.0);
    let problem = problem(&sir, (0.0, 12_000.0), &[0.99, 0.01]).event(turning);
    for solver in adaptive(1e-10, 0.0) {
        let solution = solver.solve(&problem);
        let [_, trough, peak] = solution.events() else { panic!("{:?}", solution.events()) };
        assert_near(trough.time, 5562.603, 1e-3, &solver);
        assert_near(trough.state[1], 1.90231e-113, 1e-118, &solver);
        assert_near(peak.time, 11529.076, 1e-3, &solver);
        assert_near(peak.state[1], 0.0452467, 1e-7, &solver);
    }
}

#[test]
fn default_tolerances_suit_fractions_and_head_counts() {
    let logistic = |total: f64| scalar(move |_, y: f64| y * (1.0 - y / total));
    for total in [1.0, 1e6, 1e9] {
        let system = logistic(total);
        let end = problem(&system, (0.0, 14.0), &[1e-6 * total]).final_state(Auto.adaptive());
        let exact = 1.0 / (1.0 + 999_999.0 * (-14.0_f64).exp());
        assert_near(end.unwrap()[0] / total, exact, 5e-8, total);
    }
}

#[test]
fn each_component_can_have_its_own_absolute_tolerance() {
    let pair = |_t: f64, y: &[f64], dydt: &mut [f64]| dydt.copy_from_slice(&[0.0, -y[1]]);
    let error = |atol: [f64; 2]| {
        let end =
            problem(&pair, (0.0, 20.0), &[1.0, 1e-9]).final_state(Dopri5.adaptive().atol(atol));
        (end.unwrap()[1] / (1e-9 * (-20.0_f64).exp()) - 1.0).abs()
    };
    assert!(error([1e-6, 1e-30]) < 1e-6 && error([1e-30, 1e-6]) > 1.0);
}

#[test]
fn the_first_and_longest_steps_can_be_set() {
    let method = Dopri5.adaptive().rtol(1e-3).first_step(0.125).max_step(0.5);
    let solution = problem(&Sir::default(), (0.0, 20.2), &Sir::INITIAL).solve(method).unwrap();
    assert_eq!(solution.times()[1], 0.125);
    assert!(solution.times().windows(2).all(|pair| pair[1] - pair[0] <= 0.5 + 1e-12));
}

#[test]
fn every_evaluation_is_counted() {
    let calls = std::cell::Cell::new(0);
    let counted = scalar(|t: f64, y: f64| {
        calls.set(calls.get() + 1);
        y * t.cos()
    });
    for solver in all(0.1) {
        calls.set(0);
        let problem = problem(&counted, (0.0, 3.05), &[1.0]).breakpoints([1.0]);
        let solution = solver.solve_until_failure(&problem).unwrap();
        assert_eq!(solution.stats().evaluations, calls.get(), "{solver:?}");
        assert_eq!(solution.stats().steps + 1, solution.times().len() as u64, "{solver:?}");
    }
}
