//! Runs by chance, against exact laws and with fixed seeds.

mod exact;
mod large;
#[cfg(feature = "analysis")]
mod outbreaks;
mod paths;
mod refusals;
mod steps;
mod streams;

use epiode::ensemble::Simulator;
use epiode::{Ensemble, Model, Result, State};

/// A right method passes each test of a statistic but once in 16,000 seeds.
const DEVIATIONS: f64 = 4.0;

epiode::model! {
    pub struct BirthAndDeath {
        parameters { arrival = 0.0, birth = 0.0, death = 0.0 }
        compartments { X }
        infected { X }
        flows {
            _ -> X: arrival + birth * X;
            X -> _: death * X;
        }
    }
}

fn all<T>(results: Vec<Result<T>>) -> Vec<T> {
    results.into_iter().map(Result::unwrap).collect()
}

/// So many runs from one start, from time 0 to `end`.
fn repeat<M: Model + 'static, Y: State<Real = f64>>(
    runs: usize,
    model: M,
    end: f64,
    start: Y,
) -> Ensemble<'static, M, Y> {
    Ensemble::new(0..runs, (0.0, end), move |_| (model.clone(), start.clone()))
}

/// One compartment at the end of each run.
fn last_counts<M: Model, Y: State<Real = f64>>(
    ensemble: &Ensemble<'_, M, Y>,
    method: impl Simulator,
    compartment: usize,
) -> Vec<f64> {
    all(ensemble.final_states(method)).iter().map(|end| end.as_ref()[compartment]).collect()
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

/// Tests a sample's mean against its own scatter.
#[track_caller]
fn assert_mean(values: &[f64], expected: f64) {
    let errors: Vec<_> = values.iter().map(|value| value - expected).collect();
    let error = mean(&errors);
    let variance = mean(&errors.iter().map(|own| (own - error).powi(2)).collect::<Vec<_>>());
    let allowed = DEVIATIONS * (variance / values.len() as f64).sqrt();
    assert!(error.abs() <= allowed, "the mean is {error} from {expected}, not within {allowed}");
}

#[track_caller]
fn assert_moments(values: &[f64], expected: f64, variance: f64) {
    assert_mean(values, expected);
    assert_mean(
        &values.iter().map(|value| (value - expected).powi(2)).collect::<Vec<_>>(),
        variance,
    );
}

/// Pearson's test of counts against the probabilities of 0, 1, 2 and so on.
#[track_caller]
fn assert_law(values: &[f64], law: &[f64]) {
    let mut seen = vec![0.0; law.len()];
    for &value in values {
        assert!(value >= 0.0 && value.fract() == 0.0 && law[value as usize] > 0.0, "{value}");
        seen[value as usize] += 1.0;
    }
    let mut bins = vec![(0.0, 0.0)];
    for (seen, probability) in seen.into_iter().zip(law) {
        let last = bins.last_mut().unwrap();
        *last = (last.0 + seen, last.1 + probability * values.len() as f64);
        if last.1 >= 20.0 {
            bins.push((0.0, 0.0));
        }
    }
    let (rest, last) = (bins.pop().unwrap(), bins.last_mut().unwrap());
    *last = (last.0 + rest.0, last.1 + rest.1);
    let statistic: f64 = bins.iter().map(|(seen, due)| (seen - due).powi(2) / due).sum();
    // Wilson and Hilferty's cube root is nearly normal.
    let freedom = (bins.len() - 1).max(1) as f64;
    let variance = 2.0 / (9.0 * freedom);
    let z = ((statistic / freedom).cbrt() - 1.0 + variance) / variance.sqrt();
    assert!(z < DEVIATIONS, "chi-square is {statistic} with {freedom} degrees of freedom");
}

/// The law on `0..=last` in which the chance of k + 1 is `ratio(k)` times that of k.
fn law(last: usize, ratio: impl Fn(f64) -> f64) -> Vec<f64> {
    let mut logs = vec![0.0];
    (0..last).for_each(|k| logs.push(logs[k] + ratio(k as f64).ln()));
    let highest = logs.iter().copied().fold(0.0, f64::max);
    let sum: f64 = logs.iter().map(|log| (log - highest).exp()).sum();
    logs.iter().map(|log| (log - highest).exp() / sum).collect()
}

fn poisson(mean: f64) -> Vec<f64> {
    law(2 * mean as usize + 50, |k| mean / (k + 1.0))
}

fn binomial(n: f64, p: f64) -> Vec<f64> {
    law(n.min(2.0 * n * p + 50.0) as usize, |k| (n - k) / (k + 1.0) * p / (1.0 - p))
}
