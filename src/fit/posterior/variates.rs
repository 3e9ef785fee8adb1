//! Random values of the noise.

use crate::error::{Result, require};
use crate::fit::likelihood::beta_binomial::BetaBinomial;
use crate::fit::likelihood::distribution::Distribution;
use crate::fit::likelihood::negative_binomial::NegativeBinomial;
use crate::statistics::{Random, normal_quantile};

/// Less overdispersion than this changes no count.
const NEGLIGIBLE: f64 = 1e-20;

pub(super) fn normal(random: &mut Random) -> f64 {
    normal_quantile(random.uniform())
}

/// The logarithm of a gamma variate of scale 1 (Marsaglia and Tsang 2000). With a small shape the
/// variate itself would underflow.
fn log_gamma(shape: f64, random: &mut Random) -> f64 {
    if shape < 1.0 {
        return log_gamma(shape + 1.0, random) + random.uniform().ln() / shape;
    }
    let centre = shape - 1.0 / 3.0;
    loop {
        let z = normal(random);
        let log_cube = 3.0 * (z / (9.0 * centre).sqrt()).ln_1p();
        if random.uniform().ln() < 0.5 * z * z + centre * (log_cube - log_cube.exp_m1()) {
            return centre.ln() + log_cube;
        }
    }
}

/// A new value, as the data would hold it.
pub(super) fn new_value(distribution: Distribution, random: &mut Random) -> Result<f64> {
    Ok(match distribution {
        Distribution::Normal { mean, deviation } => mean + deviation * normal(random),
        Distribution::LogNormal { median, deviation } => {
            median * (deviation * normal(random)).exp()
        }
        Distribution::NegativeBinomial(NegativeBinomial { mut mean, dispersion }) => {
            if dispersion > NEGLIGIBLE {
                mean *= dispersion * log_gamma(dispersion.recip(), random).exp();
            }
            require(mean <= 1e14, "a predicted count", mean, "at most 1e14")?;
            NegativeBinomial { mean, dispersion: 0.0 }.quantile(random.uniform())
        }
        Distribution::BetaBinomial(BetaBinomial { trials, mut chance, correlation }) => {
            if correlation > NEGLIGIBLE {
                let size = correlation.recip() - 1.0;
                let [yes, no] = [chance, 1.0 - chance].map(|share| log_gamma(size * share, random));
                chance = (1.0 + (no - yes).exp()).recip();
            }
            let chance = chance.clamp(1e-300, 1.0 - 1e-16);
            BetaBinomial { trials, chance, correlation: 0.0 }.quantile(random.uniform())
        }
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
            beta(20.0, 0.6, 0.95),
        ];
        let (mut random, count) = (Random::new(1), 20_000.0);
        for (distribution, mean, variance) in cases {
            let (mut sum, mut squares) = (0.0, 0.0);
            for _ in 0..count as usize {
                let miss = new_value(distribution, &mut random).unwrap() - mean;
                (sum, squares) = (sum + miss, squares + miss * miss);
            }
            assert!(sum.abs() < 4.0 * (variance * count).sqrt(), "{distribution:?}");
            assert!((squares / count / variance - 1.0).abs() < 0.1, "{distribution:?}");
        }
    }
}
