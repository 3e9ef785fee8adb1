//! The negative binomial distribution with variance `mean + dispersion * mean²`.
//!
//! Dispersion 0 is the Poisson distribution. The usual formula, in gamma functions of
//! `1 / dispersion`, loses all its digits near there, where fits often end; these do not.

use special::Gamma;

use crate::roots::invert_rising;
use crate::statistics::{beta_cdf, normal_quantile};

/// Terms summed one by one before the Euler–Maclaurin formula takes over.
const DIRECT_TERMS: f64 = 16.0;

#[derive(Clone, Copy, Debug)]
pub(crate) struct NegativeBinomial {
    pub mean: f64,
    pub dispersion: f64,
}

impl NegativeBinomial {
    pub fn variance(self) -> f64 {
        self.mean * (1.0 + self.dispersion * self.mean)
    }

    /// The log of the probability of `count`, and its derivative in the dispersion.
    pub fn log_probability(self, count: f64) -> (f64, f64) {
        let Self { mean, dispersion } = self;
        let z = dispersion * mean;
        let [log, ratio, remainder] = logarithms(z);
        let (product, product_slope) = log_rising_product(count, dispersion);
        let value =
            product - Gamma::ln_gamma(count + 1.0).0 + count * (mean.ln() - log) - mean * ratio;
        let slope = mean * (count + mean * (remainder - ratio)) / (1.0 + z);
        (value, product_slope - slope)
    }

    /// The least count whose cumulative probability reaches `probability`.
    pub fn quantile(self, probability: f64) -> f64 {
        let Self { mean, dispersion } = self;
        // The incomplete beta function is slow for large means, where the gamma limit is as good.
        if mean > 1e5 {
            let skew = self.variance() / (9.0 * mean * mean);
            if skew > 1e-4 {
                let shape = 1.0 / (9.0 * skew);
                let unit = invert_rising(|x| x.inc_gamma(shape), probability, 1e9);
                return (mean * unit / shape).round();
            }
            // Wilson and Hilferty (1931).
            let root = 1.0 - skew + normal_quantile(probability) * skew.sqrt();
            return (mean * root.powi(3)).round();
        }
        let cumulative = |count: f64| {
            if dispersion * mean.max(1.0) < 1e-4 {
                return 1.0 - mean.inc_gamma(count + 1.0);
            }
            let (size, chance) = (1.0 / dispersion, 1.0 / (1.0 + dispersion * mean));
            beta_cdf(chance, size, count + 1.0)
        };
        // Cantelli's inequality bounds the quantile.
        let reach = (self.variance() * probability / (1.0 - probability)).sqrt();
        let most = (mean + reach).ceil().min(1e15);
        invert_rising(|count| cumulative(count.floor()), probability, most).floor()
    }
}

/// The sum of `ln(1 + dispersion * j)` over `j < count`, and its derivative in the dispersion.
pub(super) fn log_rising_product(count: f64, dispersion: f64) -> (f64, f64) {
    let (mut value, mut slope, mut product) = (0.0, 0.0, 1.0f64);
    for j in (1..count.min(DIRECT_TERMS) as u32).map(f64::from) {
        // Logarithms are dear, so one is taken only before the product could overflow.
        if product > 1e40 {
            value += std::mem::replace(&mut product, 1.0).ln();
        }
        product *= 1.0 + dispersion * j;
        slope += j / (1.0 + dispersion * j);
    }
    value += product.ln();
    if count > DIRECT_TERMS {
        for (sign, x) in [(1.0, count), (-1.0, DIRECT_TERMS)] {
            let z = dispersion * x;
            let u = dispersion / (1.0 + z);
            let [log, ratio, remainder] = logarithms(z);
            let integral = x * ((1.0 + z) * ratio - 1.0);
            let correction = u / 12.0 - u.powi(3) / 360.0 + u.powi(5) / 1260.0;
            value += sign * (integral - 0.5 * log + correction);
            let correction = (1.0 / 12.0 - u * u / 120.0 + u.powi(4) / 252.0) / (1.0 + z);
            slope += sign * (x * x * remainder + (correction - 0.5 * x) / (1.0 + z));
        }
    }
    (value, slope)
}

/// `ln(1 + z)`, `ln(1 + z) / z` and `(z - ln(1 + z)) / z²`
fn logarithms(z: f64) -> [f64; 3] {
    let log = z.ln_1p();
    let ratio = if z == 0.0 { 1.0 } else { log / z };
    let series = || 0.5 - z * (1.0 / 3.0 - z * (0.25 - z * 0.2));
    [log, ratio, if z < 1e-3 { series() } else { (1.0 - ratio) / z }]
}

#[cfg(test)]
mod tests {
    use approx::assert_relative_eq;

    use super::*;

    #[test]
    fn log_probabilities_match_mpmath() {
        let cases = [
            (0.0, 2.5, 0.3, -1.86538595978e+00, 1.45604843738e+00),
            (7.0, 4.0, 0.0, -2.82110083323e+00, 1.00000000000e+00),
            (300.0, 280.0, 0.0, -4.46896899429e+00, 5.00000000000e+01),
            (300.0, 250.0, 1e-11, -8.46757457539e+00, 1.09999999378e+03),
            (17.0, 40.0, 25.0, -6.21144425060e+00, -3.51758073162e-02),
            (120000.0, 100000.0, 0.05, -1.14740712744e+01, -3.01293476237e+00),
        ];
        for (count, mean, dispersion, value, slope) in cases {
            let found = NegativeBinomial { mean, dispersion }.log_probability(count);
            assert_relative_eq!(found.0, value, max_relative = 1e-9);
            assert_relative_eq!(found.1, slope, max_relative = 1e-8);
        }
    }

    #[test]
    fn quantiles_match_scipy() {
        let cases: [(f64, f64, f64, f64); _] = [
            (0.01, 0.0, 0.0, 0.0),
            (4.0, 0.0, 1.0, 8.0),
            (90000.0, 0.0, 89412.0, 90588.0),
            (30.0, 0.2, 8.0, 64.0),
            (5000.0, 3.0, 0.0, 30207.0),
            (10000000.0, 0.0, 9993803.0, 10006198.0),
            (10000000.0, 0.1, 4795386.0, 17084807.0),
        ];
        for (mean, dispersion, lower, upper) in cases {
            let counts = NegativeBinomial { mean, dispersion };
            assert_relative_eq!(counts.quantile(0.025), lower, max_relative = 1e-5);
            assert_relative_eq!(counts.quantile(0.975), upper, max_relative = 1e-5);
        }
    }
}
