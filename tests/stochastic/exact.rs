//! Gillespie's method has the model's law.

use epiode::compartmental::{Along, Schedule, Scheduled};
use epiode::models::Sir;
use epiode::stochastic::Gillespie;

use crate::*;

/// The law of SIR's final size from one case, by following the chance of every state.
pub fn final_sizes(people: usize, r0: f64) -> Vec<f64> {
    let (mut sizes, mut chances) = (vec![0.0], vec![0.0; people + 2]);
    chances[1] = 1.0;
    for size in 1..=people {
        let odds = r0 * (people - size) as f64 / people as f64;
        let mut next = vec![0.0; people + 2];
        for ill in (1..=size).rev() {
            next[ill + 1] = chances[ill] * odds / (1.0 + odds);
            chances[ill - 1] += chances[ill] / (1.0 + odds);
        }
        sizes.push(chances[0]);
        chances = next;
    }
    sizes
}

#[test]
fn the_final_size_has_its_exact_law() {
    let law = final_sizes(1000, 3.0);
    let exact_mean: f64 = law.iter().enumerate().map(|(size, p)| size as f64 * p).sum();
    assert!((exact_mean - 626.4339).abs() < 1e-4);
    assert!((law[101..].iter().sum::<f64>() - 0.665910).abs() < 1e-6);

    let outbreaks = repeat(4000, Sir::default(), 1000.0, Sir::INITIAL);
    let sizes = last_counts(&outbreaks, Gillespie.seed(1), Sir::R);
    assert_moments(&sizes, 626.4339, 442.7417_f64.powi(2));
    assert_law(&sizes, &law);
}

epiode::model! {
    struct Reset {
        parameters { arrival = 1.0, death = 0.1 }
        compartments { X }
        flows {
            _ -> X: arrival;
            X -> _: death * X;
        }
        pulses {
            X -> _: X, at [22.5];
            _ -> X: 20.0, at [22.5];
        }
    }
}

/// The Z and Y tests of the Discrete Stochastic Models Test Suite (Evans, Gillespie and Wilkinson
/// 2008), which allows a few failures among the 50 times. `moments` gives the mean and variance.
#[track_caller]
fn assert_passes_suite(
    runs: usize,
    model: impl Model + 'static,
    start: f64,
    moments: impl Fn(f64) -> [f64; 2],
) {
    let times: Vec<_> = (1..=50).map(f64::from).collect();
    let paths = all(repeat(runs, model, 50.0, [start]).trajectories(Gillespie.seed(2), &times));
    let failures = times.iter().enumerate().filter(|&(row, &time)| {
        let ([expected, variance], n) = (moments(time), paths.len() as f64);
        let errors: Vec<_> = paths.iter().map(|path| path[row][0] - expected).collect();
        let squares: Vec<_> = errors.iter().map(|error| error * error).collect();
        let z = n.sqrt() * mean(&errors) / variance.sqrt();
        let y = (n / 2.0).sqrt() * (mean(&squares) / variance - 1.0);
        !(z.abs() < 3.0 && y.abs() < 5.0)
    });
    assert!(failures.count() <= 3);
}

#[test]
fn birth_and_death_pass_the_standard_suite() {
    for start in [100.0, 10.0] {
        let model = BirthAndDeath { arrival: 0.0, birth: 0.1, death: 0.11 };
        assert_passes_suite(2000, model, start, |t| {
            let decay = (-0.01 * t).exp();
            [start * decay, start * 21.0 * decay * (1.0 - decay)]
        });
    }
}

#[test]
fn arrivals_and_death_pass_the_standard_suite() {
    let filled = |arrival: f64, t: f64| 10.0 * arrival * (1.0 - (-0.1 * t).exp());
    for (runs, arrival) in [(2000, 1.0), (64, 1000.0)] {
        let model = BirthAndDeath { arrival, birth: 0.0, death: 0.1 };
        assert_passes_suite(runs, model, 0.0, |t| [filled(arrival, t); 2]);
    }
    assert_passes_suite(2000, Reset::default(), 0.0, |t| {
        if t < 22.5 {
            return [filled(1.0, t); 2];
        }
        let (new, stay) = (filled(1.0, t - 22.5), (-0.1 * (t - 22.5)).exp());
        [new + 20.0 * stay, new + 20.0 * stay * (1.0 - stay)]
    });
}

epiode::model! {
    pub struct Arrivals {
        parameters { wave = 0.0, late = 0.0, weekly = 0.0, spike = 0.0, ramp = 0.0, plain = 0.0 }
        compartments { X }
        time { t }
        flows {
            _ -> X: wave * (1.0 + t.sin());
            _ -> X: spike * (-((t - 17.0) * 1e3).powi(2)).exp();
            _ -> X: t.switch_at(30.0, 0.0, late);
            _ -> X: t.rem_euclid(7.0).switch_at(5.0, 0.0, weekly);
            _ -> X: ramp * (t - 30.0).max(0.0);
            _ -> X: plain;
        }
    }
}

epiode::model! {
    pub struct Stepwise {
        parameters { day = 30.0, late = 1.5, weekly = 0.0 }
        compartments { X }
        time { t }
        flows {
            _ -> X: t.switch_at(day, 0.0, late) + t.rem_euclid(7.0).switch_at(5.0, 0.0, weekly);
        }
    }
}

#[track_caller]
fn assert_poisson_by_day_40(model: impl Model + 'static, expected: f64) {
    let counts = last_counts(&repeat(2000, model, 40.0, [0.0]), Gillespie.seed(3), 0);
    assert_moments(&counts, expected, expected);
    assert_law(&counts, &poisson(expected));
}

#[test]
fn arrivals_that_vary_in_time_are_poisson() -> Result<()> {
    let none = Arrivals::default();
    assert_poisson_by_day_40(Arrivals { wave: 0.2, ..none }, 0.2 * (41.0 - 40.0_f64.cos()));
    assert_poisson_by_day_40(Arrivals { spike: 4e3, ..none }, 4.0 * std::f64::consts::PI.sqrt());
    assert_poisson_by_day_40(Arrivals { late: 1.5, ..none }, 15.0);
    assert_poisson_by_day_40(Arrivals { weekly: 0.7, ..none }, 7.0);
    assert_poisson_by_day_40(Arrivals { ramp: 0.1, ..none }, 5.0);
    assert_poisson_by_day_40(Stepwise::default(), 15.0);
    assert_poisson_by_day_40(Stepwise { weekly: 0.7, ..Stepwise::default() }, 22.0);

    let points = [(10.0, 0.0), (30.0, 2.0), (35.0, 0.0)];
    for (schedule, expected) in
        [(Schedule::steps(points)?, 10.0), (Schedule::linear(points)?, 25.0)]
    {
        let model = Scheduled::new(BirthAndDeath::default()).with("arrival", schedule)?;
        assert_poisson_by_day_40(model, expected);
    }
    Ok(())
}

#[test]
fn a_wave_is_followed_within_its_period() {
    let waves = repeat(4000, Arrivals { wave: 2.0, ..Arrivals::default() }, 6.0, [0.0]);
    let paths = all(waves.trajectories(Gillespie.seed(4), [1.0, 3.0, 5.5]));
    for (row, t) in [1.0_f64, 3.0, 5.5].into_iter().enumerate() {
        let counts: Vec<_> = paths.iter().map(|path| path[row][0]).collect();
        assert_law(&counts, &poisson(2.0 * (t + 1.0 - t.cos())));
    }
}

epiode::model! {
    struct Ageing {
        parameters { frailty = 0.02, cap = 1e9 }
        compartments { alive, dead }
        time { t }
        flows { alive -> dead: dead.switch_at(cap, frailty * t * alive, 0.0); }
    }
}

#[test]
fn a_hazard_that_rises_gives_binomial_deaths_until_a_switch_on_the_state() {
    let deaths =
        |model| last_counts(&repeat(1000, model, 10.0, [200.0, 0.0]), Gillespie.seed(5), 1);
    assert_law(&deaths(Ageing::default()), &binomial(200.0, 1.0 - (-1.0_f64).exp()));
    assert!(deaths(Ageing { cap: 70.0, ..Ageing::default() }).iter().all(|&dead| dead == 70.0));
}

#[test]
fn extinction_has_the_law_of_the_last_death() {
    let deaths = repeat(4000, BirthAndDeath { death: 0.5, ..Default::default() }, 8.0, [5.0]);
    let times = all(deaths.extinction_times(Gillespie.seed(6), "X"));
    let by = |t: f64| (1.0 - (-0.5 * t).exp()).powi(5);
    let days: Vec<_> = times.iter().map(|time| time.unwrap_or(8.0).floor()).collect();
    let law = (0..8).map(f64::from).map(|day| by(day + 1.0) - by(day)).chain([1.0 - by(8.0)]);
    assert_law(&days, &law.collect::<Vec<_>>());
}

epiode::model! {
    struct Campaign {
        parameters { share = 0.25 }
        compartments { S, V, W }
        flows {}
        pulses {
            S -> V: share * S, at [0.0];
            S -> W: (1.0 - share) * S, at [0.0];
            _ -> S: 0.3, at [1.0];
        }
    }
}

#[test]
fn pulses_are_rounded_without_bias_and_take_no_more_than_there_is() {
    let campaigns = repeat(2000, Campaign::default(), 1.0, [10.0, 0.0, 0.0]);
    let ends = all(campaigns.final_states(Gillespie.seed(7)));
    assert!(ends.iter().all(|end| end[1] + end[2] == 10.0));
    assert_law(&ends.iter().map(|end| end[1]).collect::<Vec<_>>(), &[0.0, 0.0, 0.5, 0.5]);
    assert_law(&all(campaigns.amounts(Gillespie.seed(7), &Along::inflow("S"))), &[0.7, 0.3]);
}
