//! Fixed steps, and the samplers under them.

use epiode::Ivp;
use epiode::compartmental::{Along, Schedule, Scheduled};
use epiode::methods::Auto;
use epiode::models::Sir;
use epiode::stochastic::EulerMultinomial;

use crate::exact::Stepwise;
use crate::*;

const LARGEST: f64 = (1_u64 << 53) as f64;

epiode::model! {
    struct Exits {
        parameters { a = 0.0, b = 0.0, c = 0.0 }
        compartments { X, A, B }
        flows {
            X -> A: a * X;
            X -> _: c * X;
            X -> B: b * X;
        }
    }
}

/// Draws of how many of `n` leave in a step, each with the chance `p`.
fn leavers(runs: usize, n: f64, p: f64) -> Vec<f64> {
    let model = Exits { a: (-(-p).ln_1p()).min(1e3), ..Exits::default() };
    last_counts(&repeat(runs, model, 1.0, [n, 0.0, 0.0]), EulerMultinomial.fixed(1.0).seed(1), 1)
}

#[test]
fn draws_are_binomial_on_each_side_of_each_change_of_algorithm() {
    let series = 1.0 - (-0.0625_f64).exp();
    for (n, p) in [
        (1.0, 0.5),
        (1.0, 0.9),
        (19.0, 0.5),
        (20.0, 0.5),
        (21.0, 0.4999),
        (21.0, 0.5001),
        (100.0, 0.0999),
        (100.0, 0.1001),
        (100.0, 0.8999),
        (100.0, 0.9001),
        (1000.0, 0.999 * series),
        (1000.0, 1.001 * series),
        (20_000.0, 0.3),
        (LARGEST, 1e-16),
        (LARGEST, 9.9 / LARGEST),
        (LARGEST, 10.1 / LARGEST),
        (LARGEST, 1e-13),
    ] {
        println!("{n} trials with chance {p}");
        assert_law(&leavers(40_000, n, p), &binomial(n, p));
    }
}

#[test]
fn certain_draws_are_certain() {
    for n in [0.0, 1.0, 1000.0, LARGEST] {
        for (p, expected) in [(0.0, 0.0), (1e-300, 0.0), (1.0, n)] {
            assert_eq!(leavers(50, n, p), [expected; 50]);
        }
    }
    assert_eq!(leavers(50, 0.0, 0.5), [0.0; 50]);
}

#[test]
fn the_most_trials_give_a_normal_law_with_odd_counts_too() {
    // The chances of a normal variable's lying in 0..½, ½..1, … 2½.. deviations from its mean.
    let half = [0.191_462_5, 0.149_882_3, 0.091_848_1, 0.044_057_1, 0.016_540_5, 0.006_209_7];
    let law: Vec<_> = half.iter().rev().chain(&half).copied().collect();
    for p in [0.5, 0.1, 0.9] {
        let (draws, deviation) = (leavers(40_000, LARGEST, p), (LARGEST * p * (1.0 - p)).sqrt());
        let bin =
            |draw: &f64| (2.0 * (draw - LARGEST * p) / deviation + 6.0).floor().clamp(0.0, 11.0);
        assert_law(&draws.iter().map(bin).collect::<Vec<_>>(), &law);
        assert_law(&draws.iter().map(|draw| draw % 4.0).collect::<Vec<_>>(), &[0.25; 4]);
    }
}

#[test]
fn arrivals_are_poisson() {
    let arrivals = |arrival| {
        let ensemble = repeat(40_000, BirthAndDeath { arrival, ..Default::default() }, 1.0, [0.0]);
        last_counts(&ensemble, EulerMultinomial.fixed(1.0).seed(2), 0)
    };
    for expected in [0.01, 9.99, 10.01, 3000.0] {
        assert_law(&arrivals(expected), &poisson(expected));
    }
    assert_moments(&arrivals(1e15), 1e15, 1e15);
}

#[test]
fn competing_exits_are_multinomial_in_a_step_longer_than_the_stay() {
    let (model, n) = (Exits { a: 0.3, b: 0.5, c: 0.2 }, 6);
    let ensemble = repeat(40_000, model, 2.0, [n as f64, 0.0, 0.0]);
    let ends = all(ensemble.final_states(EulerMultinomial.fixed(2.0).seed(3)));
    // Each person in turn adds to a code whose digits are the three counts.
    let leaves = 1.0 - (-2.0_f64).exp();
    let fates = [(1, 1.0 - leaves), (7, 0.3 * leaves), (49, 0.5 * leaves), (0, 0.2 * leaves)];
    let mut law = vec![1.0];
    for _ in 0..n {
        let mut next = vec![0.0; law.len() + 49];
        for (code, chance) in law.iter().enumerate() {
            fates.iter().for_each(|(digit, own)| next[code + digit] += chance * own);
        }
        law = next;
    }
    assert_law(&ends.iter().map(|y| y[0] + 7.0 * y[1] + 49.0 * y[2]).collect::<Vec<_>>(), &law);
}

#[test]
fn steps_end_at_switches_and_corners() -> Result<()> {
    let steps = EulerMultinomial.fixed(7.0).seed(4);
    assert_law(
        &last_counts(&repeat(4000, Stepwise::default(), 40.0, [0.0]), steps, 0),
        &poisson(15.0),
    );
    let weekends = Stepwise { late: 0.0, weekly: 0.7, ..Stepwise::default() };
    assert_law(&last_counts(&repeat(4000, weekends, 40.0, [0.0]), steps, 0), &poisson(7.0));
    let ramp = Schedule::linear([(10.0, 0.0), (30.0, 2.0), (34.0, 0.0)])?;
    let model = Scheduled::new(BirthAndDeath::default()).with("arrival", ramp)?;
    assert_law(&last_counts(&repeat(4000, model, 40.0, [0.0]), steps, 0), &poisson(24.0));
    Ok(())
}

#[test]
fn noisy_arrivals_are_negative_binomial_at_any_step() {
    let arrivals = repeat(10_000, BirthAndDeath { arrival: 5.0, ..Default::default() }, 4.0, [0.0]);
    // The noise adds up to a gamma variable of this shape, however the time is divided.
    let (intensity, shape, expected) = (0.8, 4.0 / 0.64, 20.0);
    let law = law(400, |k| (k + shape) / (k + 1.0) * expected / (expected + shape));
    for step in [4.0, 0.64, 0.25] {
        let noisy = EulerMultinomial.fixed(step).noise(Along::inflow("X"), intensity);
        assert_law(&last_counts(&arrivals, noisy.seed(5), 0), &law);
    }
    let steps = EulerMultinomial.fixed(1.0);
    let quiet = steps.noise(Along::inflow("X"), 0.0).noise(Along::outflow("X"), 0.5);
    assert_eq!(arrivals.final_states(quiet.seed(5)), arrivals.final_states(steps.seed(5)));
}

#[test]
fn the_mean_of_a_large_population_approaches_the_equations_as_steps_shrink() -> Result<()> {
    let (sir, start) = (Sir::default(), [9.99e11, 1e9, 0.0]);
    let exact = Ivp::new(&sir, (0.0, 30.0), start).final_state(Auto.adaptive())?[1];
    let errors = [0.4, 0.1, 0.025].map(|step| {
        let ill =
            last_counts(&repeat(8, sir, 30.0, start), EulerMultinomial.fixed(step).seed(6), 1);
        (mean(&ill) / exact - 1.0).abs()
    });
    assert!(errors[2] < 0.01, "{errors:?}");
    assert!(errors.windows(2).all(|pair| (3.5..4.5).contains(&(pair[0] / pair[1]))), "{errors:?}");
    Ok(())
}
