//! Random values of the noise.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};

use crate::error::{Result, require};
use crate::fit::likelihood::beta_binomial::BetaBinomial;
use crate::fit::likelihood::distribution::Distribution;
use crate::fit::likelihood::negative_binomial::NegativeBinomial;
use crate::statistics::{Binomials, POISSON_TRIALS, Random, normal_quantile, unit_gamma};

pub(super) fn normal(random: &mut Random) -> f64 {
    normal_quantile(random.uniform())
}

/// A new value from each of the `laws`, which are of one family.
pub(super) fn new_values(laws: &[Distribution], random: &mut Random) -> Result<Vec<f64>> {
    let continuous = |law: &Distribution| match *law {
        Distribution::Normal { mean, deviation } => Some(mean + deviation * normal(random)),
        Distribution::LogNormal { median, deviation } => {
            Some(median * (deviation * normal(random)).exp())
        }
        Distribution::NegativeBinomial(_) | Distribution::BetaBinomial(_) => None,
    };
    match laws.iter().map(continuous).collect() {
        Some(values) => Ok(values),
        None => dispatch!(Level::baseline(), simd => counts(simd, laws, random)),
    }
}

/// Each count is binomial, with a chance that gamma variates scatter.
fn counts<S: Simd>(simd: S, laws: &[Distribution], random: &mut Random) -> Result<Vec<f64>> {
    let (seed, width) = (random.bits(), S::f64s::LEN);
    let mut binomials = Binomials::new(simd, seed, laws.len().div_ceil(width));
    for (place, group) in laws.chunks(width).enumerate() {
        let run = S::u64s::from_fn(simd, |lane| (place * width + lane) as u64);
        let counter = |side: usize| S::u64s::splat(simd, side as u64);
        let [yes, no] = [0, 1].map(|side| {
            let shape = |lane| group.get(lane).map_or(f64::INFINITY, |&law| shapes(law)[side]);
            unit_gamma::<S>(seed, S::f64s::from_fn(simd, shape), run, counter(side))
        });
        let (mut trials, mut chances) = (S::f64s::splat(simd, 0.0), S::f64s::splat(simd, 0.0));
        for (lane, &law) in group.iter().enumerate() {
            (trials[lane], chances[lane]) = binomial(law, [yes[lane], no[lane]], random)?;
        }
        binomials.ask(place, trials, chances, run, counter(2));
    }
    binomials.draw();
    Ok((0..laws.len()).map(|k| binomials.at(k / width)[k % width]).collect())
}

/// The shapes of the gamma variates for successes and for failures. An infinite one does not vary.
fn shapes(law: Distribution) -> [f64; 2] {
    match law {
        Distribution::NegativeBinomial(counts) => [counts.dispersion.abs().recip(), f64::INFINITY],
        Distribution::BetaBinomial(BetaBinomial { chance, correlation, .. }) => {
            [chance, 1.0 - chance].map(|share| share * (correlation.abs().recip() - 1.0))
        }
        Distribution::Normal { .. } | Distribution::LogNormal { .. } => [f64::INFINITY; 2],
    }
}

/// The trials and the chance, given those variates with means of 1.
fn binomial(law: Distribution, [yes, no]: [f64; 2], random: &mut Random) -> Result<(f64, f64)> {
    Ok(match law {
        Distribution::NegativeBinomial(NegativeBinomial { mean, .. }) => {
            require(mean * yes <= 1e15, "a predicted count", mean * yes, "at most 1e15")?;
            (POISSON_TRIALS, mean * yes / POISSON_TRIALS)
        }
        Distribution::BetaBinomial(BetaBinomial { trials, chance, .. }) => {
            let total = chance * yes + (1.0 - chance) * no;
            // If both have underflowed, one was all but surely far the larger.
            let is_all = total == 0.0 && random.uniform() < chance;
            (trials, if total > 0.0 { chance * yes / total } else { f64::from(is_all) })
        }
        Distribution::Normal { .. } | Distribution::LogNormal { .. } => (0.0, 0.0),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_have_their_means_and_variances() {
        let negative = |mean, dispersion| {
            let counts = Distribution::NegativeBinomial(NegativeBinomial { mean, dispersion });
            (counts, mean, mean + dispersion * mean * mean)
        };
        let beta = |trials: f64, chance: f64, correlation: f64| {
            let counts = Distribution::BetaBinomial(BetaBinomial { trials, chance, correlation });
            let binomial = trials * chance * (1.0 - chance);
            (counts, trials * chance, binomial * (1.0 + (trials - 1.0) * correlation))
        };
        let cases = [
            negative(4.0, 0.0),
            negative(30.0, 0.2),
            negative(10.0, 2.0),
            negative(50.0, 1e-18),
            beta(20.0, 0.3, 0.0),
            beta(20.0, 0.3, 0.1),
            beta(20.0, 0.6, 0.99),
        ];
        let (mut random, count) = (Random::new(1), 20_001.0);
        for (distribution, mean, variance) in cases {
            let (mut sum, mut squares) = (0.0, 0.0);
            for value in new_values(&vec![distribution; count as usize], &mut random).unwrap() {
                let miss = value - mean;
                (sum, squares) = (sum + miss, squares + miss * miss);
            }
            assert!(sum.abs() < 4.0 * (variance * count).sqrt(), "{distribution:?}");
            assert!((squares / count / variance - 1.0).abs() < 0.1, "{distribution:?}");
        }
    }
}
